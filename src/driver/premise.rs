//! Telling by computation whether a premise holds of a program's arguments.

use crate::{
    guard::deep,
    kernel::{Formula, Machine, Signature, Term},
};

/// The truth value of a closed formula, where evaluating its boolean terms settles that.
pub fn evaluate(signature: &Signature, machine: &mut Machine, formula: &Term) -> Option<bool> {
    let mut part = |part: &Term| deep(|| evaluate(signature, machine, part));
    let either = |left: Option<bool>, right: Option<bool>| match (left, right) {
        (Some(true), _) | (_, Some(true)) => Some(true),
        _ => left.and(right),
    };
    let not = |truth: Option<bool>| truth.map(|truth| !truth);
    match signature.expose(formula) {
        Formula::And(a, b) => not(either(not(part(&a)), not(part(&b)))),
        Formula::Or(a, b) => either(part(&a), part(&b)),
        Formula::Implies(a, b) => either(not(part(&a)), part(&b)),
        Formula::Holds(test) => {
            let value = machine.run(&test.holds()).ok()?;
            [true, false].into_iter().find(|truth| value == Term::boolean(*truth).holds())
        }
        Formula::All(..) | Formula::Exists(..) | Formula::Applied(_) => None,
    }
}
