//! Well-typed terms and formulas, built without the elaborator, so that they need not be ones that it would choose.

use crate::{
    elab::{Meaning, Namespace, Scope},
    kernel::{AlgebraId, Const, ConstantId, Mode, Numeric, Primitive, Quantifier, Term, Type, TypeMap, TypeVar, Var},
    number::Rational,
};

const NUMBERS: [Numeric; 4] = [Numeric::Pos, Numeric::Nat, Numeric::Int, Numeric::Rat];
const NAMES: [&str; 9] = ["x", "y", "x1", "n", "x'", "abs", "Nil", "Same", "_"];

pub struct Generator<'a> {
    scope: Scope<'a>,
    /// Each decides one choice. Small ones choose what is simple, so that a failure shrinks well.
    choices: std::slice::Iter<'a, u8>,
    constants: Vec<Const>,
    algebras: Vec<AlgebraId>,
    vars: Vec<Var>,
}

/// Chooses the type variables of `pattern` such that it fits `ty`, if its shape allows that.
fn bind(pattern: &Type, ty: &Type, chosen: &mut Vec<(TypeVar, Type)>) {
    match (pattern, ty) {
        (Type::Var(var), _) if ty.sort().is_none() => chosen.push((var.clone(), ty.clone())),
        (Type::Algebra(_, these), Type::Algebra(_, those)) => {
            these.iter().zip(those.iter()).for_each(|(this, that)| bind(this, that, chosen));
        }
        (Type::Arrow(a, b), Type::Arrow(c, d)) => [(a, c), (b, d)].into_iter().for_each(|(p, t)| bind(p, t, chosen)),
        _ => {}
    }
}

impl<'a> Generator<'a> {
    /// It uses all that `scope` has, hidden names too.
    pub fn new(scope: Scope<'a>, choices: &'a [u8]) -> Self {
        let mut entries: Vec<_> = scope.entries(Namespace::Terms).chain(scope.entries(Namespace::Types)).collect();
        entries.sort_by_key(|(name, entry)| (entry.birth.stamp, *name));
        let (mut constants, mut algebras) = (Vec::new(), vec![AlgebraId::BOOLE, AlgebraId::PAIR, AlgebraId::SUM]);
        for (_, entry) in entries {
            match entry.meaning {
                Meaning::Constant(constant) if scope.signature.scheme(constant).is_some() => constants.push(constant),
                Meaning::Algebra(id) => algebras.push(id),
                _ => {}
            }
        }
        Self { scope, choices: choices.iter(), constants, algebras, vars: Vec::new() }
    }

    fn below(&mut self, count: usize) -> usize {
        self.choices.next().map_or(0, |choice| usize::from(*choice) % count)
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    pub fn ty(&mut self, depth: usize) -> Type {
        match self.below(if depth == 0 { 4 } else { 9 }) {
            index @ 0..4 => Type::Number(NUMBERS[index]),
            4 => Type::Var(TypeVar("a".into())),
            5 => Type::arrow(self.ty(depth - 1), self.ty(depth - 1)),
            _ => {
                let id = self.pick(&self.algebras.clone());
                let parameters = &self.scope.signature.algebra(id).type_parameters;
                Type::Algebra(id, parameters.iter().map(|_| self.ty(depth - 1)).collect())
            }
        }
    }

    fn under(&mut self, ty: &Type, body: impl FnOnce(&mut Self) -> Term) -> (Var, Term) {
        let var = Var::new(self.pick(&NAMES), ty.clone());
        self.vars.push(var.clone());
        let body = body(self);
        self.vars.pop();
        (var, body)
    }

    /// A term whose type fits `ty`.
    pub fn term(&mut self, ty: &Type, depth: usize) -> Term {
        let found = (0..3).find_map(|_| match self.below(if depth == 0 { 1 } else { 10 }) {
            0 | 1 => self.variable(ty, depth),
            2..5 => self.application(ty, depth - 1),
            5..8 => self.operation(ty, depth - 1),
            8 => self.case(ty, depth - 1),
            _ => self.binding(ty, depth - 1),
        });
        found.unwrap_or_else(|| self.simple(ty, depth))
    }

    fn simple(&mut self, ty: &Type, depth: usize) -> Term {
        match ty {
            Type::Number(numeric) => {
                let (above, below) =
                    self.pick(&[(1, 1), (2, 1), (0, 1), (-1, 1), (1, 2), (-7, 3)][..3 + *numeric as usize]);
                let number = Rational::from(above).div_or_zero(&below.into());
                Term::number(if Numeric::of(&number) <= *numeric { number } else { 3.into() })
            }
            Type::Arrow(from, to) => {
                let (var, body) = self.under(from, |this| this.term(to, depth));
                Term::lambda(&var, &body)
            }
            Type::Formula(_) => self.term(&Type::boole(), depth).holds(),
            _ => match self.scope.signature.constructors(ty) {
                Some(constructors) => {
                    let fields: Vec<Term> =
                        constructors[0].fields.iter().map(|field| self.term(&field.ty, 0)).collect();
                    Term::construct(ty, 0, &fields)
                }
                None => Term::constant(Const::Defined(ConstantId::INHABITANT), [ty.clone()]),
            },
        }
    }

    /// `head`, of type `own`, with as many arguments as make it fit.
    fn applied(&mut self, head: Term, own: &Type, ty: &Type, depth: usize) -> Option<Term> {
        let parameters = own.uncurry().0;
        let count = (0..=parameters.len()).find(|count| own.after(*count).is_some_and(|rest| rest.fits(ty)))?;
        Some(head.apply(parameters[..count].iter().map(|ty| self.term(ty, depth))))
    }

    fn variable(&mut self, ty: &Type, depth: usize) -> Option<Term> {
        let mut vars = self.vars.clone();
        vars.retain(|var| depth > 0 || var.ty().fits(ty));
        let skipped = self.below(vars.len() + 1);
        vars.iter().skip(skipped).find_map(|var| self.applied(var.term(), var.ty(), ty, depth.saturating_sub(1)))
    }

    fn application(&mut self, ty: &Type, depth: usize) -> Option<Term> {
        (0..8).find_map(|_| {
            let constant = self.pick(&self.constants.clone());
            let ((parameters, general), mut chosen) = (self.scope.signature.scheme(constant)?, Vec::new());
            let smaller = ty.numeric().map(|most| Type::Number(self.pick(&NUMBERS).min(most)));
            bind(general.uncurry().1, smaller.as_ref().unwrap_or(ty).uncurry().1, &mut chosen);
            let choose = |var| chosen.iter().find(|(own, _)| own == var).map_or_else(|| self.ty(1), |it| it.1.clone());
            let types: Vec<Type> = parameters.iter().map(choose).collect();
            let own = TypeMap(parameters, &types).apply(&general);
            self.applied(Term::constant(constant, types), &own, ty, depth)
        })
    }

    fn operation(&mut self, ty: &Type, depth: usize) -> Option<Term> {
        use Primitive::*;
        if let Type::Formula(_) = ty {
            return Some(self.connective(depth));
        }
        if *ty == Type::boole() && self.below(3) == 0 {
            let compared = Some(self.ty(1)).filter(|ty| self.scope.signature.is_finitary(ty))?;
            let sides = [(); 2].map(|()| self.term(&compared, depth));
            return Some(Term::constant(Const::Primitive(Equal), [compared]).apply(sides));
        }
        let all = [Add, Multiply, Subtract, Divide, Negate, Abs, Min, Max, Floor, Div, Mod, Power, AtMost, Less];
        (0..8).find_map(|_| {
            let (primitive, left) = (self.pick(&all), self.pick(&NUMBERS));
            let right = if primitive.arity() == 1 { left } else { self.pick(&NUMBERS) };
            primitive.result(left, right).filter(|result| result.fits(ty))?;
            // Towers of powers would not fit in memory.
            let operands = [(left, depth), (right, if primitive == Power { 0 } else { depth })];
            let operands =
                operands[..primitive.arity()].iter().map(|(ty, depth)| self.term(&Type::Number(*ty), *depth));
            Some(Term::constant(Const::Primitive(primitive), []).apply(operands))
        })
    }

    fn connective(&mut self, depth: usize) -> Term {
        let (ty, choice) = (self.ty(2), self.below(9));
        let mut two = |ty: &Type| [(); 2].map(|()| self.term(ty, depth));
        match choice {
            0 => self.term(&Type::boole(), depth + 1).holds(),
            1 | 2 => {
                let [left, right] = two(&ty);
                Term::equation(&ty, &left, &right)
            }
            3..6 => {
                let [a, b] = two(&Type::PROP);
                self.pick(&[a.implies(&b), a.and(&b), a.or(&b), a.negation(), a.implies(&b).and(&b.implies(&a))])
            }
            _ => {
                let (var, body) = self.under(&ty, |this| this.term(&Type::PROP, depth));
                let quantifier = self.pick(&[Quantifier::All, Quantifier::Exists]);
                Term::quantify(quantifier, self.pick(&[Mode::Computational, Mode::Hidden]), &var, &body)
            }
        }
    }

    fn case(&mut self, ty: &Type, depth: usize) -> Option<Term> {
        let subject = if self.below(3) == 0 { Type::boole() } else { self.ty(1) };
        let constructors = self.scope.signature.constructors(&subject).filter(|_| ty.sort().is_none())?;
        let head = Term::constant(Const::Case, [subject.clone(), ty.clone()]).apply([self.term(&subject, depth)]);
        let branch = |it: crate::kernel::Constructor| Type::arrows(it.fields.into_iter().map(|it| it.ty), ty.clone());
        Some(head.apply(constructors.into_iter().map(|constructor| self.term(&branch(constructor), depth))))
    }

    /// A `let`, or an applied function of any form.
    fn binding(&mut self, ty: &Type, depth: usize) -> Option<Term> {
        let own = self.ty(1);
        let (value, function) = (self.term(&own, depth), self.term(&Type::arrow(own.clone(), ty.clone()), depth));
        Some(match ty.sort().is_none() && self.below(2) == 0 {
            true => Term::constant(Const::Let, [own, ty.clone()]).apply([value, function]),
            false => function.apply([value]),
        })
    }
}
