//! The machine against evaluation by substitution, on random well-typed terms.

use proptest::{prelude::*, test_runner::RngSeed};

use super::build::*;

/// Builds a term from a tape of choices.
struct Generator<'s> {
    signature: &'s Signature,
    tape: std::vec::IntoIter<u8>,
    /// Variables and constants, with their types.
    heads: Vec<(Term, Type)>,
}

impl Generator<'_> {
    fn pick(&mut self, count: usize) -> usize {
        usize::from(self.tape.next().unwrap_or(0)) % count
    }

    fn ty(&mut self) -> Type {
        [NAT, POS, Type::boole(), arrow([NAT, NAT]), arrow([NAT, NAT, NAT]), Type::pair(NAT, arrow([NAT, NAT]))]
            [self.pick(6)]
        .clone()
    }

    fn terms(&mut self, types: impl IntoIterator<Item = Type>, depth: usize) -> Vec<Term> {
        types.into_iter().map(|ty| self.term(&ty, depth)).collect()
    }

    fn term(&mut self, ty: &Type, depth: usize) -> Term {
        let (other, inner) = (self.ty(), depth.saturating_sub(1));
        match (self.pick(if depth == 0 { 2 } else { 7 }), self.signature.constructors(&other)) {
            (1 | 2, _) => self.call(ty, depth).unwrap_or_else(|| self.introduction(ty, inner)),
            (3, _) => self.term(&arrow([other.clone(), ty.clone()]), inner).apply([self.term(&other, inner)]),
            (4, _) => {
                let parts = self.terms([other.clone(), arrow([other.clone(), ty.clone()])], inner);
                Term::constant(Const::Let, [other, ty.clone()]).apply(parts)
            }
            (5 | 6, Some(constructors)) => {
                let branch = |constructor: Constructor| {
                    Type::arrows(constructor.fields.into_iter().map(|field| field.ty), ty.clone())
                };
                let parts = self.terms([other.clone()].into_iter().chain(constructors.into_iter().map(branch)), inner);
                Term::constant(Const::Case, [other, ty.clone()]).apply(parts)
            }
            _ => self.introduction(ty, depth),
        }
    }

    /// A variable or constant with as many arguments as make it fit, and with none at depth zero.
    fn call(&mut self, ty: &Type, depth: usize) -> Option<Term> {
        let counts = 0..if depth == 0 { 1 } else { 5 };
        let candidates = self.heads.iter().flat_map(|head| counts.clone().map(move |count| (head.clone(), count)));
        let fitting: Vec<_> =
            candidates.filter(|(head, count)| head.1.after(*count).is_some_and(|rest| rest.fits(ty))).collect();
        let ((head, own), count) = fitting.get(self.pick(fitting.len().max(1)))?;
        Some(head.apply(self.terms(own.uncurry().0.into_iter().take(*count).cloned(), depth.saturating_sub(1))))
    }

    fn introduction(&mut self, ty: &Type, depth: usize) -> Term {
        let inner = depth.saturating_sub(1);
        match ty {
            Type::Arrow(from, to) => {
                let x = var(Type::clone(from));
                self.heads.push((x.clone(), Type::clone(from)));
                let body = self.term(to, depth);
                self.heads.pop();
                lam(&[&x], &body)
            }
            Type::Algebra(AlgebraId::PAIR, parts) => Term::construct(ty, 0, &self.terms(parts.to_vec(), inner)),
            Type::Algebra(..) if depth == 0 => Term::boolean(self.pick(2) == 0),
            Type::Algebra(..) => [Less, Equal][self.pick(2)].of([&self.term(&NAT, inner), &self.term(&NAT, inner)]),
            _ if depth == 0 => num(self.pick(3) as i64 + i64::from(*ty == POS)),
            _ => Term::construct(ty, 1 + self.pick(2), &[self.term(ty, inner)]),
        }
    }
}

/// The value of a closed term, by name and by substitution.
pub fn reference(signature: &Signature, term: &Term) -> Term {
    let value = |term: &Term| crate::guard::deep(|| reference(signature, term));
    if let Some((operation, left, right)) = term.as_primitive() {
        return signature.machine().run(&operation.of([&value(left), &value(right)])).unwrap();
    }
    let (head, arguments) = term.spine();
    let from = |start: usize| arguments[start..].iter().copied().cloned();
    let next = match head.kind() {
        Kind::Const(Const::Let, _) => app(arguments[1], &[arguments[0]]).apply(from(2)),
        Kind::Const(Const::Case, types) => {
            let (index, fields) = constructor(&types[0], &value(arguments[0]));
            arguments[1 + index].apply(fields).apply(from(1 + signature.constructors(&types[0]).unwrap().len()))
        }
        // The one constant with rules recurses on its first argument, and takes variables for the others.
        Kind::Const(Const::Defined(id), _) if let Body::Rules(equations, _) = &signature.constant(*id).body => {
            let (index, fields) = constructor(&NAT, &value(arguments[0]));
            let (mut vars, Equation { patterns, value }) = (Vec::new(), &equations[index]);
            for pattern in patterns {
                let whole = signature.pattern_term(pattern, &NAT, &mut |part| vars.push(raw(part)));
                vars.extend(whole.as_var().cloned());
            }
            Term::lambdas(&vars, value).apply(fields).apply(from(1))
        }
        _ if let Some(unfolded) = signature.unfold_head(term) => unfolded,
        _ => return term.clone(),
    };
    value(&next)
}

fn constructor(ty: &Type, value: &Term) -> (usize, Vec<Term>) {
    match (value.as_number().and_then(|number| number.to_i64()), value.head().as_const()) {
        (Some(n), _) if n == i64::from(*ty == POS) => (0, vec![]),
        (Some(n), _) if *ty == NAT => (1, vec![num(n - 1)]),
        (Some(p), _) => (1 + p as usize % 2, vec![num(p / 2)]),
        (_, Some(Const::Constructor(_, index))) => (index, value.spine().1.into_iter().cloned().collect()),
        _ => panic!("{value:?} is no value"),
    }
}

/// A term of type `nat` in the variable `n`, and the signature that it needs.
pub fn random_term(tape: Vec<u8>, n: &Term) -> (Signature, Term) {
    let mut signature = Signature::default();
    let (base, step) = (&var(NAT), &var(arrow([NAT, NAT, NAT])));
    let rules = |f: &Term| {
        vec![
            rule([zero(), bind(base), bind(step)], base),
            rule([succ(n), bind(base), bind(step)], &app(step, &[n, &app(f, &[n, base, step])])),
        ]
    };
    let recursor = signature.program(arrow([NAT, NAT, arrow([NAT, NAT, NAT]), NAT]), rules).unwrap();
    // Capping the count keeps nested recursions short.
    let capped = &app(&recursor, &[&Min.of([n, &num(2)])]);
    let bounded = signature.def(&[n], signature.type_of(capped).unwrap(), capped).unwrap();
    let add = signature.def(&[n, base], NAT, &Add.of([n, base])).unwrap();
    let heads = [n.clone(), bounded, add].map(|head| (head.clone(), signature.type_of(&head).unwrap())).into();
    let open = Generator { signature: &signature, tape: tape.into_iter(), heads }.term(&NAT, 4);
    (signature, open)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, rng_seed: RngSeed::Fixed(2104), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn all_evaluations_agree(tape in prop::collection::vec(any::<u8>(), 400), input in 0..3i64) {
        let n = &var(NAT);
        let (signature, open) = random_term(tape, n);
        let close = |term: &Term| app(&lam(&[n], term), &[&num(input)]);

        let (machine, expected) = (&mut signature.machine(), reference(&signature, &close(&open)));
        let normal_forms =
            [machine.run(&open), machine.normalize(&open, &|_| false), machine.normalize(&open, &|_| true)];
        for term in normal_forms.map(Result::unwrap).iter().chain([&open]) {
            prop_assert!(signature.type_of(term).unwrap().fits(&NAT));
            prop_assert_eq!(&machine.run(&close(term)).unwrap(), &expected);
            prop_assert!(machine.convertible(&close(term), &expected).unwrap());
            prop_assert!(!machine.convertible(&close(term), &plus(&expected, 1)).unwrap());
            prop_assert!(machine.convertible(term, &open).unwrap());
        }
    }
}
