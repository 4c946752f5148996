//! The exact solution: its programs against closed forms, and that its proofs depend on what they claim.

use std::fs;

use mlr::Numerals;

use crate::support::{accepted, assert_near, errors, in_project, mlr};

const EXACT: &str = "theories/ode/exact.mlg";
const CONTINUATION: &str = "theories/ode/continuation.mlg";
const ROOT_OF_E: &str = "theories/examples/root_of_e.mlg";

fn read(path: &str) -> String {
    fs::read_to_string(in_project(path)).unwrap()
}

#[test]
fn the_theories_need_no_axiom() {
    let outcome = mlr(&["check", "--no-axioms", "--soundness", ROOT_OF_E]);
    assert!(outcome.result().starts_with("ok: proved") && outcome.result().ends_with("programs sound"));
}

#[test]
fn the_exponential_comes_to_the_precision_asked_for() {
    let (checker, id) = accepted("import examples.root_of_e");
    for (p, t) in [(1, 0.5), (4, 0.0), (6, 0.3), (9, 0.5)] {
        let arguments = [p.to_string(), t.to_string()];
        let value = checker.theory(id).run("ExpValue", &arguments, Numerals::Decimals(9)).unwrap().value;
        assert_near(&value, &[f64::exp(t)], 0.5f64.powi(p));
    }
}

#[test]
fn the_programs_handle_time_proper_reals_and_the_plane() {
    let solve = |theorem, t: f64| {
        let outcome =
            mlr(&["extract", "tests/theories/exact_values.mlg", theorem, "6", &t.to_string(), "--digits", "9"]);
        outcome.result().to_owned()
    };
    let (t, tolerance) = (0.4, 0.5f64.powi(6));
    assert_near(&solve("ExactChase", 1.0 + t), &[t + (-t).exp()], tolerance);
    assert_near(&solve("ExactBlurred", t), &[(t / 2.0).exp()], tolerance);
    assert_near(&solve("ExactTurn", t), &[t.cos(), t.sin()], tolerance);
}

#[test]
fn the_bound_on_the_exponential_is_tight() {
    let (checker, id) = accepted("import std.exp_bound");
    for exponent in [0.0, 0.001, 0.5, 1.0, 2.0, 7.3, 40.0] {
        let bound = checker.theory(id).eval(&format!("ExpAbove {exponent}"), Numerals::Decimals(12)).unwrap();
        let bound: f64 = bound.value.parse().unwrap();
        assert!(f64::exp(exponent) <= bound && bound <= f64::exp(1.004 * exponent) + 1e-6, "{exponent}: {bound}");
    }
}

/// Changes `from` to `to` wherever it stands in the statement of `theorem`, whose proof must be the first to fail.
#[track_caller]
fn assert_has_teeth(file: &str, theorem: &str, from: &str, to: &str) {
    let text = read(file);
    let start = text.find(&format!("theorem {theorem} ")).unwrap();
    let end = start + text[start..].find("\nproof").unwrap();
    let close = end + text[end..].find("\nqed").unwrap() + "\nqed".len();
    assert!(text[start..end].contains(from), "`{from}` is not in the statement of {theorem}");
    let errors = errors(&[&text[..start], &text[start..end].replace(from, to), &text[end..close]].concat());
    assert!(
        errors.first().is_some_and(|error| error.message.starts_with(&format!("in `{theorem}`"))),
        "{to}: {errors:#?}"
    );
}

#[test]
fn a_tighter_bound_is_refused() {
    assert_has_teeth(EXACT, "Gronwall", "η * E +", "η +");
    assert_has_teeth(EXACT, "EulerError", "(E - 1)", "(E - 1) / 2");
    assert_has_teeth(EXACT, "ExactValue", "(2 ** -p)", "(2 ** -(p + 3))");
    assert_has_teeth("theories/std/exp_bound.mlg", "ExpBoundSmall", "1 / (1 - a)", "1 + a");
}

/// `True` takes the place of the hypothesis, so that the proof does not fail merely by counting.
#[test]
fn a_dropped_hypothesis_is_missed() {
    assert_has_teeth(EXACT, "ExactSolUnique", "t1 <= t0 + ta", "True");
    assert_has_teeth(CONTINUATION, "SolutionExtends", "B < ρ", "True");
}

#[test]
fn another_value_for_the_root_of_e_is_refused() {
    let errors = errors(&read(ROOT_OF_E).replace("1.649", "1.651").replace("1.650", "1.652").replace("1.648", "1.650"));
    assert!(errors.first().is_some_and(|error| error.message.starts_with("in `RootOfEEnclosed`")), "{errors:#?}");
}
