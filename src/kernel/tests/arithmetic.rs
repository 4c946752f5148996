use super::build::*;
use crate::{kernel::Certificate::*, number::Rational};

fn constant(value: i64) -> Polynomial {
    Polynomial::constant(value.into())
}

#[test]
fn certificates_yield_a_false_constant() {
    let ([a, b], [origin, one]) = (&vars(RAT), &[0, 1].map(num));
    let refute = |(premises, certificate): (Vec<Term>, Certificate)| {
        let close = |body: &Term| all(Hidden, a, &all(Hidden, b, body));
        let proof = Rule::Arithmetic(premises.iter().map(given).collect(), certificate);
        prove(&close(&Term::falsity()), fix(Hidden, a, fix(Hidden, b, proof)))
    };
    let sum = |count| Sum((0..count).map(Premise).collect());
    let negated = |index| Multiple(constant(-1), Box::new(Premise(index)));
    let scaled = |factor: i64| Product(vec![Certificate::Constant(factor.into()), Premise(0)]);
    let square = || Sum(vec![Premise(0), Square(Polynomial::monomial(Rational::ONE, vec![0]))]);
    let product = || Sum(vec![Product(vec![Premise(0), Premise(1)]), Premise(2)]);
    let (ab, aa, yes) = (&Multiply.of([a, b]), &Power.of([a, &num(2)]), &Term::boolean(true));
    twins! { refute;
        (vec![lt(a, b), le(b, a)], sum(2)), (vec![le(a, b), le(b, a)], sum(2)) => BadCertificate,
        (vec![le(a, b).negation(), le(a, b)], sum(2)), (vec![lt(a, b).negation(), le(a, b)], sum(2)) => BadCertificate,
        (vec![lt(a, a)], sum(1)), (vec![lt(a, b)], sum(1)) => BadCertificate,
        (vec![lt(a, a)], sum(1)), (vec![lt(a, a)], sum(2)) => BadCertificate,
        (vec![lt(a, a)], sum(1)), (vec![lt(a, a)], sum(0)) => BadCertificate,
        (vec![eq(origin, one)], negated(0)), (vec![le(origin, one)], negated(0)) => BadCertificate,
        (vec![eq(origin, one)], sum(1)), (vec![eq(one, one)], sum(1)) => BadCertificate,
        (vec![lt(a, a)], scaled(2)), (vec![lt(origin, one)], scaled(0)) => BadCertificate,
        (vec![le(one, origin)], scaled(2)), (vec![lt(origin, one)], scaled(-1)) => BadCertificate,
        (vec![lt(aa, origin)], square()), (vec![le(aa, origin)], square()) => BadCertificate,
        (vec![lt(origin, a), lt(origin, b), le(ab, origin)], product()),
        (vec![lt(origin, a), le(origin, b), le(ab, origin)], product()) => BadCertificate,
        (vec![lt(&Divide.of([a, one]), a)], sum(1)), (vec![lt(&Divide.of([a, a]), one)], sum(1)) => BadCertificate,
        (vec![lt(&Divide.of([a, origin]), origin)], sum(1)),
        (vec![lt(&Divide.of([a, origin]), a)], sum(1)) => BadCertificate,
        (vec![lt(&Power.of([a, origin]), one)], sum(1)),
        (vec![lt(&Power.of([a, &num(-1)]), one)], sum(1)) => BadCertificate,
        (vec![eq(origin, one)], sum(1)), (vec![eq(origin, one).negation()], sum(1)) => WrongForm(..),
        (vec![eq(origin, one)], sum(1)), (vec![Term::equation(&Type::boole(), yes, yes)], sum(1)) => WrongForm(..),
        (vec![lt(origin, one).negation()], sum(1)),
        (vec![lt(origin, one).implies(&Term::truth())], sum(1)) => WrongForm(..),
    }
}

#[test]
fn each_operation_has_its_polynomial() {
    let ([a, b], [origin, one, two]) = (&vars(RAT), &[0, 1, 2].map(num));
    let same = |[left, right]: [Term; 2]| {
        let proof = Rule::Arithmetic(vec![given(&lt(&left, &right))], Premise(0));
        let turned = Rule::Arithmetic(vec![given(&lt(&right, &left))], Premise(0));
        let claim = all(Hidden, a, &all(Hidden, b, &Term::falsity()));
        [proof, turned].into_iter().try_for_each(|it| prove(&claim, fix(Hidden, a, fix(Hidden, b, it))).map(drop))
    };
    let (double, half) = (Multiply.of([two, a]), Divide.of([a, two]));
    twins! { same;
        [Add.of([a, a]), double.clone()], [Add.of([a, a]), origin.clone()] => BadCertificate,
        [Subtract.of([a, a]), origin.clone()], [Subtract.of([a, a]), double.clone()] => BadCertificate,
        [Negate.of([a]), Subtract.of([origin, a])], [Negate.of([a]), a.clone()] => BadCertificate,
        [Add.of([&half, &half]), a.clone()], [half.clone(), Power.of([a, two])] => BadCertificate,
        [Divide.of([a, b]), Multiply.of([a, &Divide.of([one, b])])],
        [Divide.of([a, b]), Multiply.of([a, b])] => BadCertificate,
    }
}

#[test]
fn a_product_has_a_bounded_number_of_terms() {
    let sum = |count: usize| {
        let atom = |index| Polynomial::monomial(Rational::ONE, vec![index]);
        (0..count).fold(Polynomial::default(), |sum, index| sum.plus(&Rational::ONE, &atom(index)))
    };
    twins! { |count| sum(count).times(&sum(count)); 30, 1100 => Limit(PolynomialTooLarge), }
    let power = |exponent: u64| Polynomial::constant(Rational::from(2).pow(&(exponent as i64).into()).unwrap());
    twins! { |exponent| power(500_000).times(&power(exponent)); 500_000, 600_000 => Limit(PolynomialTooLarge), }
    let longest = power(crate::guard::MAX_BITS - 2);
    twins! { |exponent| longest.times(&power(exponent)); 0, 1 => Limit(PolynomialTooLarge), }
}

#[test]
fn polynomials_are_bounded() {
    let power = |base: &Term, exponent| Power.of([base, &num(exponent)]);
    let high = &power(&power(&var(RAT), 64), 64);
    twins! { |term: Term| Atoms::default().polynomial(&term);
        high.clone(), power(high, 2) => Limit(PolynomialTooLarge),
        power(&num(2), 1 << 22), power(&num(2), (1 << 22) + 1) => Limit(PolynomialTooLarge),
        power(&num(3), 1000), power(&num(3), i64::MAX) => Limit(PolynomialTooLarge),
        power(&num(0), i64::MAX), power(&num(3), i64::MAX) => Limit(PolynomialTooLarge),
    }
}

/// The truth of a formula whose quantifiers range over a few numbers.
fn holds_on_samples(machine: &mut Machine, formula: &Term) -> bool {
    match formula.formula() {
        Formula::Holds(test) => machine.run(&test).unwrap() == Term::boolean(true),
        Formula::Implies(premise, conclusion) => {
            !holds_on_samples(machine, &premise) || holds_on_samples(machine, &conclusion)
        }
        Formula::And(left, right) => holds_on_samples(machine, &left) && holds_on_samples(machine, &right),
        Formula::All(_, binder, body) => (-3..=3)
            .map(num)
            .chain([ratio(1, 2), ratio(-7, 3), ratio(5, 4)])
            .filter(|sample| Type::Number(Numeric::of(sample.as_number().unwrap())).fits(&binder.ty))
            .all(|sample| holds_on_samples(machine, &body.instantiate(&sample))),
        other => panic!("no fact has the form {other:?}"),
    }
}

#[test]
fn the_facts_hold_on_samples() {
    let (signature, a) = (Signature::default(), &var(RAT));
    let machine = &mut signature.machine();
    for fact in Fact::ALL {
        let theorem = signature.theorem(fact.theorem());
        assert_eq!(*theorem.name, format!("{fact:?}"));
        assert!(holds_on_samples(machine, &theorem.statement.formula), "{fact:?}");
    }
    assert!(!holds_on_samples(machine, &all(Computational, a, &eq(&Divide.of([a, a]), &num(1)))));
}
