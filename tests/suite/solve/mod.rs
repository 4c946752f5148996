//! `mlr solve`, and the library's solver on which it is built.

mod host;
mod output;
mod partial;
mod reading;
mod refusals;
mod theorem;

use std::sync::LazyLock;

use mlr::{
    BigRational, Options,
    solve::{Accuracy, Problem, Request, Solver},
};
use num_traits::Signed;
use serde_json::Value;

use crate::support::{Outcome, accepted, decimal, errors, in_project, mlr};

static SOLVER: LazyLock<Solver> = LazyLock::new(|| Solver::new(options()).unwrap());

fn options() -> Options {
    let mut options = Options::default();
    options.cache = Some(concat!(env!("CARGO_TARGET_TMPDIR"), "/cache").into());
    options
}

fn unit(digits: u64) -> BigRational {
    BigRational::new(1.into(), mlr::BigInt::from(10).pow(digits as u32))
}

#[track_caller]
fn assert_within(printed: &Value, expected: &str, digits: u64) {
    let distance = (decimal(printed.as_str().unwrap()) - decimal(expected)).abs();
    assert!(distance <= unit(digits), "{printed} is not {expected}");
}

/// Asserts the first value at the end, to 12 places.
#[track_caller]
fn assert_ends_at(text: &str, end: &str, expected: f64) {
    let problem = Problem::parse(text, end).unwrap_or_else(|error| panic!("{text}: {error}"));
    let solution = SOLVER.solve(&problem, &Request::new(Accuracy::Places(13))).unwrap();
    let found = solution.last().values[0].centre();
    let distance = (&found - decimal(&format!("{expected:.15}"))).abs();
    assert!(solution.shortfall.is_none() && distance <= unit(12), "{text} gives {found}, not {expected}");
}

fn json(outcome: &Outcome) -> Value {
    serde_json::from_str(outcome.result()).unwrap()
}

/// Gives the number of problems that were solved.
fn assert_digits(problems: &str) -> usize {
    let mut problems: Vec<Value> = serde_json::from_str(problems).unwrap();
    problems.retain(|problem| problem["seconds"].as_u64().is_none_or(|seconds| seconds <= 5));
    for problem in &problems {
        let (text, digits) = (|key: &str| problem[key].as_str().unwrap(), problem["digits"].as_u64().unwrap());
        let result =
            json(&mlr(&["solve", text("problem"), "--to", text("to"), "--digits", &digits.to_string(), "--json"]));
        for (name, expected) in problem["values"].as_object().unwrap() {
            assert_within(&result["values"][name], expected.as_str().unwrap(), digits);
        }
        assert_eq!((&result["theorem"], &result["partial"]), (&"SolverCertified".into(), &Value::Null));
        assert_eq!(result["error"], format!("0.{}1", "0".repeat(digits as usize - 1)));
    }
    problems.len()
}

#[test]
fn the_reference_problems_give_their_digits() {
    assert_eq!(assert_digits(include_str!("../../odes.json")), 6);
}

#[test]
fn the_quick_standard_problems_give_their_digits() {
    assert_eq!(assert_digits(include_str!("../../odes_standard.json")), 30);
}

#[test]
fn the_cited_theorem_rests_on_no_axiom() {
    let outcome = mlr(&["axioms", "ivp.solve", "SolverCertified"]);
    assert!(!outcome.result().lines().any(|line| line.starts_with("axiom") || line.starts_with("admitted")));
}

#[test]
fn the_euler_method_takes_only_polynomials_with_rational_data() {
    for (problem, flags, cause) in [
        ("x' = sin(x); x(0) = 1", &["--to", "1"][..], "polynomials"),
        ("x' = log(x)^0; x(0) = 1", &["--to", "1"], "polynomials"),
        ("x' = x; x(0) = pi", &["--to", "1"], "rational initial values"),
        ("x' = x; x(0) = 1 ± 0.1", &["--to", "1"], "exact"),
        ("x' = x; x(0) = 1", &["--to", "pi"], "times"),
        ("x' = x; x(0) = 1", &["--to", "1", "--show", "2x"], "only the variables"),
        ("x' = x; x(0) = 1", &["--to", "1", "--theorem", "a.mlg"], "no theorem"),
    ] {
        mlr(&[&["solve", problem, "--method", "euler"], flags].concat()).fails(1, &[cause, "leave out `--method`"]);
    }
    let backward = mlr(&["solve", "2x' + x^2 = 0; x(0) = 1", "--to", "-1/4", "--method", "euler", "--json"]);
    assert_within(&json(&backward)["values"]["x"], "1.142857", 2);
}

/// What `SolveCertified` says is false of a table that is empty, or that has a row at a time that was not asked for.
#[test]
fn the_cited_statement_is_false_of_a_wrong_table() {
    accepted(
        "import solvers.solve
        var es : list poly
        var x0 v : list rat
        var points : list (rat * list rat)
        var now : status
        lemma NoRows : all es x0 now points. not Certified es 0 x0 1 1 15 (Report now Nil points)
        proof assume es x0 now points Claim; obtain Some _ := Claim; use Some; qed
        lemma StandsStill : all es x0 v now points. not Certified es 0 x0 1 1 15 (Report now ((0, v) :: (0, v) :: Nil) points)
        proof assume es x0 v now points Claim; obtain _ _ Times _ := Claim; use Times; qed",
    );
}

#[test]
fn the_euler_method_meets_its_bound_or_refuses() {
    let common = ["solve", "x' = t - x; x(0) = 1", "--to", "1/2", "--method", "euler"];
    let result = json(&mlr(&[&common[..], &["--json"]].concat()));
    assert_within(&result["values"]["x"], &format!("{:.15}", 2.0 * (-0.5f64).exp() - 0.5), 2);
    assert_eq!((&result["theorem"], &result["error"]), (&"SolveCertified".into(), &"0.01".into()));
    mlr(&[&common[..], &["--digits", "30"]].concat()).fails(1, &["up to t = 0", "fewer digits"]);
}

/// The proof needs each check that the program makes.
#[test]
fn a_step_that_skips_a_check_is_refused() {
    let text = std::fs::read_to_string(in_project("theories/solvers/taylor.mlg")).unwrap();
    let changed = text.replace("(η + Norm (x - Point qs 0)) h", "η h");
    assert!(errors(&changed).first().is_some_and(|error| error.message.starts_with("in `CertifyHolds`")));
}
