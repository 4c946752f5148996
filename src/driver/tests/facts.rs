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
