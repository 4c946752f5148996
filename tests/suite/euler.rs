//! The Cauchy–Euler solver: its figures, and that its proofs depend on what they claim.

use std::fs;

use mlr::Numerals;

use crate::support::{accepted, assert_near, errors, in_project, mlr};

const EULER: &str = "theories/euler.mlg";

#[test]
fn the_theory_needs_no_axiom() {
    let outcome = mlr(&["check", "--no-axioms", "--soundness", EULER]);
    assert!(outcome.result().starts_with("ok: proved") && outcome.result().ends_with("programs sound"));
}

#[test]
fn programs_read_like_the_papers() {
    let (checker, id) = accepted("import euler");
    let program = |theorem| checker.theory(id).run(theorem, &[""; 0], Numerals::Fractions).unwrap().value;
    assert_eq!(program("RealApprox"), "[(x : real), (p : pos)] case x of | RealConstr as m -> as (m p) end");
    let solver = program("CauchyEulerApproxSolCorr");
    assert!(solver.contains("EulerMapFast") && solver.lines().count() < 25, "{solver}");
}

#[test]
fn the_runs_give_the_stated_figures() {
    let (checker, id) = accepted("import euler");
    let eval = |term| checker.theory(id).eval(term, Numerals::Fractions).unwrap().value;
    assert_eq!(eval("ExpRun 2048"), "55317227/33554432 :: Nil");
    assert_eq!(eval("CircleRun 25736"), "134320521/134217728 :: 2341/134217728 :: Nil");
}

#[test]
fn the_first_example_approximates_the_root_of_e() {
    assert_near(mlr(&["extract", EULER, "Example1", "10", "1/2", "--digits", "9"]).result(), &[0.5f64.exp()], 0.00064);
    mlr(&["extract", EULER, "Example1", "10", "3"]).fails(1, &["premise `3 <= 1/2`", "t <= 1/2"]);
}

#[test]
fn the_second_example_goes_round_the_circle() {
    assert_near(mlr(&["extract", EULER, "Example2", "10", "710/113", "--digits", "9"]).result(), &[1.0, 0.0], 0.005);
}

/// With defect `2 ** -10` and Lipschitz constant 1, the error after half a unit of time is at most 0.00064.
#[test]
fn the_solver_handles_time_and_proper_reals() {
    let (checker, id) = accepted(&fs::read_to_string(in_project("tests/theories/fields.mlg")).unwrap());
    let solve = |theorem, t: f64| {
        checker.theory(id).run(theorem, &["10", &t.to_string()], Numerals::Decimals(9)).unwrap().value
    };
    for t in [0.0, 0.1, 0.5] {
        assert_near(&solve("SolveChase", 1.0 + t), &[t + (-t).exp()], 0.00064);
        assert_near(&solve("SolveBlurred", t), &[(t / 2.0).exp()], 0.00064);
    }
}

/// Changes `from` to `to` wherever it stands in the statement of `theorem`, whose proof must be the first to fail.
fn assert_has_teeth(theorem: &str, from: &str, to: &str) {
    let text = fs::read_to_string(in_project(EULER)).unwrap();
    let start = text.find(&format!("theorem {theorem} ")).unwrap();
    let end = start + text[start..].find("\nproof").unwrap();
    assert!(text[start..end].contains(from), "`{from}` is not in the statement of {theorem}");
    let changed = [&text[..start], &text[start..end].replace(from, to), &text[end..]].concat();
    let errors = errors(&changed);
    assert!(
        errors.first().is_some_and(|error| error.message.starts_with(&format!("in `{theorem}`"))),
        "{to}: {errors:#?}"
    );
}

#[test]
fn a_tighter_error_is_refused() {
    assert_has_teeth("EulerSlopeClose", "2 ** -p", "2 ** -(p + 3)");
    assert_has_teeth("CauchyEulerApproxSolCorr", "C) p φ", "C) (p + 1) φ");
}

#[test]
fn a_longer_horizon_is_refused() {
    assert_has_teeth("CauchyEulerApproxSolCorr", "t0 + Horizon ta xb C", "t0 + 2 * Horizon ta xb C");
    assert_has_teeth("CauchyEulerApproxSolCorr", "t0 + Horizon ta xb C", "t0 + ta");
    assert_has_teeth("Example1", "t <= 1/2", "t <= 3");
}

/// `True` takes the place of the hypothesis, so that the proof does not fail merely by counting.
#[test]
fn a_dropped_hypothesis_is_missed() {
    assert_has_teeth("CauchyEulerApproxSolCorr", "ContVec f", "True");
    assert_has_teeth("CauchyEulerApproxSolCorr", "0 < C", "True");
    assert_has_teeth("CauchyEulerApproxSolCorr", "RealNorm (Value f (t :: x)) <= C", "True");
    assert_has_teeth("Example2", "0 <= t", "True");
}

#[test]
fn a_loop_of_another_length_is_refused() {
    assert_has_teeth("EulerMapFastEq", "EulerMap f a n d p", "EulerMap f a (n + 1) d p");
}
