//! Runs that stop short.

use mlr::BigRational;
use num_traits::Signed;
use serde_json::Value;

use super::unit;
use crate::support::{Folder, MLR, Outcome, decimal, mlr};

#[test]
fn a_solution_that_blows_up_says_how_far_it_got_and_leaves_files_alone() {
    let folder = Folder::with(&[("a.csv", "kept")]);
    folder
        .mlr(&["solve", "x' = x^2; x(0) = 1", "--to", "2", "--csv", "a.csv"])
        .fails(1, &["certified only up to t = 0.9999"]);
    assert_eq!((folder.read("a.csv"), folder.path().read_dir().unwrap().count()), ("kept".to_owned(), 1));
}

/// The JSON of a run that stops short, whose samples must all be those of `exact`.
fn partial(outcome: &Outcome, digits: u64, exact: fn(BigRational) -> BigRational) -> Value {
    outcome.fails(1, &["certified only up to t = "]);
    let result: Value = serde_json::from_str(&outcome.stdout).unwrap();
    assert_eq!((&result["partial"], &result["theorem"]), (&true.into(), &"SolverCertified".into()));
    let number = |text: &Value| decimal(text.as_str().unwrap());
    for sample in result["samples"].as_array().unwrap() {
        let distance = (number(&sample["values"]["x"]) - exact(number(&sample["t"]))).abs();
        assert!(distance <= unit(digits), "{sample}");
    }
    result
}

fn sample_times(result: &Value) -> Vec<&str> {
    result["samples"].as_array().unwrap().iter().map(|sample| sample["t"].as_str().unwrap()).collect()
}

#[test]
fn a_run_that_gives_up_has_accurate_rows_in_both_directions() {
    let flags = ["--samples", "5", "--json"];
    let forward = mlr(&[&["solve", "x' = x^2; x(0) = 1", "--to", "2"], &flags[..]].concat());
    forward.fails(1, &["may blow up"]);
    let result = partial(&forward, 15, |t| (decimal("1") - t).recip());
    assert!(matches!(sample_times(&result)[..], ["0", "0.4", "0.8", last] if last.starts_with("0.9999")), "{result}");
    let backward = mlr(&[&["solve", "x' = -x^2; x(0) = 1", "--to", "-2"], &flags[..]].concat());
    let result = partial(&backward, 15, |t| (decimal("1") + t).recip());
    assert!(
        matches!(sample_times(&result)[..], ["0", "-0.4", "-0.8", last] if last.starts_with("-0.9999")),
        "{result}"
    );
}

#[test]
fn every_form_of_a_partial_result_is_marked() {
    let (folder, mark) = (Folder::with(&[]), "partial: certified only up to t = 0.9999");
    let common = ["solve", "x' = x^2; x(0) = 1", "--to", "2", "--digits", "3"];
    let table = folder.mlr(&[&common[..], &["--samples", "4", "--csv", "a.csv", "--plot", "a.svg"]].concat());
    table.fails(1, &[]);
    assert!(folder.read("a.csv").starts_with("t,x\n0,1.000\n0.5,2.000\n0.9999"));
    for text in [folder.mlr(&common).stdout, table.stdout, folder.read("a.csv"), folder.read("a.svg")] {
        assert!(text.contains(mark), "{text}");
    }
}

#[test]
fn a_bounded_solution_is_not_said_to_blow_up() {
    let outcome = mlr(&["solve", "x' = 1 - x; x(0) = 0", "--to", "1e15"]);
    outcome.fails(1, &["certified only up to", "too many steps away"]);
    assert!(!outcome.stderr.contains("blow up"), "{}", outcome.stderr);
}

#[test]
fn the_edge_of_a_domain_is_named_as_it_was_typed() {
    for (problem, to, words) in [
        ("x' = t - t - 1/x; x(0) = 1", "1", ["<problem>:1:14", "t = 0.4999", "domain of `1/x`, or may not be unique"]),
        ("x' = 0*sqrt(x) + tan(x); x(0) = 1", "pi", ["<problem>:1:18", "t ≈ 0.1726", "domain of `tan(x)`"]),
        ("r = x^(1/2)\nx' = r; x(0) = 1", "-3", ["<problem>:1:5", "t = -1.99", "domain of `x^(1/2)`"]),
        ("(1 - x) dy/dx = 1; y(0) = 0", "2", ["<problem>:1:1", "x = 0.9999", "the factor of `y'`"]),
        ("x' = sqrt(x); x(0) = 0", "1", ["<problem>:1:6", "the start", "domain of `sqrt(x)`"]),
        ("x' = 1; x(0) = log(3 - pi)", "1", ["<problem>:1:16", "`log(3 - pi)`", "cannot be shown to have a value"]),
    ] {
        mlr(&["solve", problem, "--to", to]).fails(1, &words);
    }
}

#[test]
fn other_causes_are_told_apart() {
    mlr(&["solve", "x' = 1; x(pi) = 0", "--to", "4*atan(1)"]).fails(1, &["before or after the start"]);
    mlr(&["solve", "x'' = -x^3; x(0) = 2 ± 1; x'(0) = 0", "--to", "100"]).fails(1, &["spreads too far"]);
}

const COSTLY: &str = "x' = 2t; y'' = -y^3; x(0) = 0; y(0) = 1; y'(0) = 0";
/// Far more work than any test waits for.
const LONG_RUN: [&str; 9] = ["solve", COSTLY, "--to", "50000", "--digits", "600", "--samples", "1000", "--json"];

#[test]
fn a_run_that_times_out_gives_the_rows_that_it_has() {
    let outcome = mlr(&[&LONG_RUN[..], &["--timeout", "5"]].concat());
    outcome.fails(1, &["takes more than 5s", "`--timeout`"]);
    assert_eq!(sample_times(&partial(&outcome, 600, |t| &t * &t))[0], "0");
}

#[test]
#[cfg(target_os = "linux")]
fn a_run_that_is_interrupted_gives_the_rows_that_it_has() {
    let folder = Folder::with(&[]);
    let child = folder.command(&MLR, &LONG_RUN).spawn().unwrap();
    let catches_interrupts = || {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        assert!(!status.contains("zombie"));
        let mask = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
        u64::from_str_radix(mask.trim(), 16).unwrap() & 2 != 0
    };
    while !catches_interrupts() {
        std::thread::sleep(std::time::Duration::from_millis(50));
    }
    Outcome::of(&mut folder.command("sh", &["-c", &format!("kill -INT {}", child.id())])).result();
    let output = child.wait_with_output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    let outcome = Outcome { status: output.status.code(), stdout, stderr };
    outcome.fails(1, &["interrupted"]);
    assert_eq!(sample_times(&partial(&outcome, 600, |t| &t * &t))[0], "0");
}
