//! Exports share work as the evaluator does. Without that, these never end.

use super::batch::{Export, assert_agreement};
use crate::{
    sharing::{THEORY, VALUES},
    support::accepted,
};

#[test]
fn stored_functions_remember_and_repeated_calls_are_made_once() {
    let (checker, id) = accepted(THEORY);
    let export = |(name, value): (&str, &str)| {
        Export::expecting(&format!("shared_{}", name.to_lowercase()), &checker.theory(id), name, value.to_owned())
    };
    assert_agreement("sharing", &VALUES.map(export));
}
