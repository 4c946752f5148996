//! The built-in facts agree with evaluation.

use num_bigint::BigInt;
use proptest::{prelude::*, test_runner::TestRunner};

use super::{Checked, seeded};
use crate::{
    kernel::{Fact, Formula, Numeric, Primitive, Term},
    number::Rational,
};

/// Small integers, and those at the edges of machine words.
fn integer() -> impl Strategy<Value = Rational> {
    let near_edge = (prop::sample::select(vec![31, 32, 62, 63, 64, 127]), -2i64..=2, prop::sample::select(vec![1, -1]));
    prop_oneof![
        3 => (-4i64..=4).prop_map(Rational::from),
        1 => near_edge.prop_map(|(bits, offset, sign)| Rational::from(((BigInt::from(1) << bits) + offset) * sign)),
    ]
}

fn at_type(numerator: &Rational, denominator: &Rational, ty: Numeric) -> Rational {
    match ty {
        Numeric::Rat => numerator.div_or_zero(denominator),
        Numeric::Int => numerator.clone(),
        Numeric::Nat => numerator.abs(),
        Numeric::Pos => numerator.abs().max(Rational::ONE),
    }
}

fn has_power(formula: &Term) -> bool {
    let mut found = false;
    formula.visit(&mut |part, _| {
        found |= matches!(part.as_primitive(), Some((Primitive::Power, ..)));
        true
    });
    found
}

#[test]
fn every_fact_holds_of_random_values() {
    let theory = Checked::new("");
    for fact in Fact::ALL {
        let general = &theory.checker.signature.theorem(fact.theorem()).statement.formula;
        let values = prop::collection::vec((integer(), integer(), -9i64..=9), 3);
        let outcome = TestRunner::new(seeded(400)).run(&values, |values| {
            let mut formula = general.clone();
            for (numerator, denominator, exponent) in values {
                let Formula::All(_, binder, body) = formula.formula() else { break };
                let ty = binder.ty.numeric().unwrap();
                let numerator = if ty != Numeric::Rat && has_power(general) { exponent.into() } else { numerator };
                formula = body.instantiate(&Term::number(at_type(&numerator, &denominator, ty)));
            }
            prop_assert_eq!(theory.evaluate(&formula), Some(true), "{}", theory.scope().show(&formula));
            Ok(())
        });
        outcome.unwrap();
    }
}

/// The types of the primitives are facts too: `NatNonNegative` speaks of every term of type `nat`.
#[test]
fn every_operation_stays_within_its_type() {
    use Primitive::{Abs, Add, Div, Divide, Floor, Max, Min, Mod, Multiply, Negate, Power, Subtract};
    let theory = Checked::new("");
    let signature = &theory.checker.signature;
    let types = [Numeric::Pos, Numeric::Nat, Numeric::Int, Numeric::Rat];
    let values = [(-7, 2), (-3, 1), (-1, 1), (-1, 3), (0, 1), (1, 2), (1, 1), (2, 1), (5, 1)];
    let values = values.map(|(numerator, denominator)| Rational::from(numerator).div_or_zero(&denominator.into()));
    let typed: Vec<_> = values
        .iter()
        .flat_map(|value| types.map(|ty| (value, ty)))
        .filter(|(value, ty)| Numeric::of(value) <= *ty)
        .collect();
    let mut machine = crate::kernel::Machine::new(signature, crate::kernel::Limits::PROOF);
    for primitive in [Add, Subtract, Multiply, Divide, Negate, Power, Abs, Min, Max, Floor, Div, Mod] {
        for (left, right) in typed.iter().flat_map(|left| typed.iter().map(move |right| (left, right))) {
            let right = if primitive.arity() == 1 { left } else { right };
            let Some(ty) = primitive.result(left.1, right.1) else { continue };
            let (a, b) = (Term::number(left.0.clone()), Term::number(right.0.clone()));
            let term = if primitive.arity() == 1 { primitive.of([&a]) } else { primitive.of([&a, &b]) };
            let value = machine.run(&term).unwrap();
            assert!(signature.type_of(&value).unwrap().fits(&ty), "{primitive:?} {left:?} {right:?}");
        }
    }
}
