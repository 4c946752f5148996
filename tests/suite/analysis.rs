//! The programs of calculus and stability, against values that are known by other means.

use std::{fs, path::Path};

use num_traits::ToPrimitive;

use crate::{
    examples::theories,
    support::{Folder, decimal, in_project, mlr},
};

fn program_files() -> Vec<String> {
    let entries = fs::read_dir(in_project("tests/programs")).unwrap();
    entries.map(|entry| entry.unwrap().path().display().to_string()).collect()
}

/// Each `eval` in `tests/programs` is a claim about what some program gives.
#[test]
fn every_claim_about_a_program_is_true() {
    for file in program_files() {
        let report: serde_json::Value = serde_json::from_str(mlr(&["check", "--json", &file]).result()).unwrap();
        let values = report["evaluations"].as_array().unwrap();
        let text = fs::read_to_string(&file).unwrap();
        assert_eq!(values.len(), text.lines().filter(|line| line.starts_with("eval")).count(), "{file}");
        assert!(values.iter().all(|value| value == "True"), "{file}: {values:?}");
    }
}

#[test]
fn every_theorem_with_content_is_run() {
    let programs = |imports: &str| -> Vec<String> {
        let listing = Folder::with(&[("all.mlg", imports)]).mlr(&["extract", "all.mlg"]);
        listing.result().lines().filter_map(|line| Some(line.split_once(" : ")?.0.to_owned())).collect()
    };
    let import = |path: &String| format!("import {}\n", path.trim_end_matches(".mlg").replace('/', "."));
    let new: String =
        [theories(Path::new("analysis")), theories(Path::new("control"))].concat().iter().map(import).collect();
    let old = programs("import solvers.solve\nimport analysis.cont\nimport std.nat\nimport std.int");
    let tests: String = program_files().iter().map(|file| fs::read_to_string(file).unwrap()).collect();
    let words: Vec<&str> = tests.split(|letter: char| !letter.is_alphanumeric()).collect();
    let mut idle = programs(&new);
    assert!(idle.len() > old.len());
    idle.retain(|name| !old.contains(name) && !words.contains(&&*format!("c{name}")));
    assert!(idle.is_empty(), "not run in tests/programs: {idle:?}");
}

#[test]
fn a_thousand_digits_agree_with_mpmath() {
    let numbers: Vec<(String, String)> = serde_json::from_str(include_str!("../digits.json")).unwrap();
    for (term, digits) in numbers {
        let outcome = mlr(&["digits", &term, "1000"]);
        assert_eq!((outcome.result(), &*outcome.stderr), (&*digits, ""), "{term}");
    }
}

#[test]
fn digits_of_terms_as_people_type_them() {
    assert_eq!(mlr(&["digits", "-Pi", "4"]).result(), "-3.1416");
    assert_eq!(mlr(&["digits", "2 / 3", "0"]).result(), "1");
    assert_eq!(mlr(&["digits", "Sin Pi", "3"]).result(), "0.000");
    assert_eq!(mlr(&["digits", "Sqrt 2"]).result(), "1.414213562373095048801688724210");
    assert_eq!(mlr(&["digits", "log 0.1 / pi", "10"]).result(), "-0.7329355989");
    mlr(&["digits", "1 / sin pi"]).fails(1, &["HasValue"]);
    mlr(&["digits", "1 / Pi"]).fails(1, &["small letters"]);
    mlr(&["digits", "True"]).fails(1, &["real"]);
    mlr(&["digits", "Pi", "2000000"]).fails(2, &["1000000"]);
    let unproved = mlr(&["digits", "RealConstr ([n] n) ([p] 0)"]);
    assert!(unproved.stderr.contains("only if this premise holds"), "{unproved:?}");
}

#[test]
fn a_hundred_steps_of_the_logistic_map() {
    let theory = "import analysis.elementary\nimport analysis.iterate
        const Rounded : nat => real
          | Rounded Zero -> Sqrt 2 / 2
          | Rounded (Succ n) -> RealCompress (15/4 * Rounded n * (1 - Rounded n))
        const Exact : nat => real | Exact Zero -> Sqrt 2 / 2 | Exact (Succ n) -> 15/4 * Exact n * (1 - Exact n)";
    let folder = Folder::with(&[("map.mlg", theory)]);
    let term = "Iterate ([x] 15/4 * x * (1 - x)) (Sqrt 2 / 2) 100";
    for term in [term, "Rounded 100"] {
        assert_eq!(folder.mlr(&["digits", term, "10", "--in", "map.mlg"]).result(), "0.6836879837");
    }
    folder.mlr(&["digits", "Exact 100", "10", "--in", "map.mlg"]).fails(1, &["too large", "`RealCompress`"]);
}

/// From the edge of the proved ball, the solver must find the state within `ε` at the settling time, but not at a quarter of it.
#[test]
fn settling_times_hold_against_the_solver() {
    let systems = [
        ("cubic", "CubicSettles", "x' = -x^3; x(0) = 1", 0.25),
        ("oscillator", "OscillatorSettles", "x' = y; y' = -x - y; x(0) = 0.6; y(0) = -0.8", 0.01),
        ("van_der_pol", "VanDerPolSettles", "x' = -y; y' = x + (x^2 - 1)*y; x(0) = 0.3; y(0) = -0.4", 0.01),
    ];
    for (file, theorem, problem, tolerance) in systems {
        let time = mlr(&["extract", &format!("examples.{file}"), theorem, &tolerance.to_string(), "--digits", "6"]);
        let distance = |time: &str| -> f64 {
            let state = mlr(&["solve", problem, "--to", time, "--digits", "6"]);
            let values = state.result().lines().filter(|line| !line.starts_with('#'));
            let values = values.map(|line| decimal(line.split_once(" = ").unwrap().1).to_f64().unwrap());
            values.fold(0.0, f64::hypot)
        };
        assert!(distance(time.result()) + 2e-6 <= tolerance, "{theorem}");
        // A time that is far too long would be safe, and of no use.
        let early = format!("{}/4", time.result());
        assert!(distance(&early) > tolerance, "{theorem} gives {}", time.result());
    }
}

fn notes_of(statement: &str) -> String {
    let text = format!("import analysis.numeric\nvar x y : real\nlemma Goal : {statement} by arith;");
    Folder::with(&[("goal.mlg", &text)]).mlr(&["check", "goal.mlg"]).stderr
}

#[test]
fn a_goal_on_reals_that_fails_says_why() {
    let goals = [
        ("all x y. Real x -> Real y -> x * x + y * y <= 1 -> x * y <= x * x", "counterexample"),
        ("Pi < 3.14", "the test of `LtByIntervals` does not confirm it"),
        ("all x. Real x -> 0 <= x -> Exp x <= 3", "would need: HasUpper x"),
        ("Derivative ([x] Log x 1) ([x] RealInverse x 1) 0 3", "would need: 1/2 <= x"),
    ];
    for (statement, note) in goals {
        assert!(notes_of(statement).contains(note), "{}", notes_of(statement));
    }
    // The call may have any value as far as `arith` knows, but the goal is true.
    let notes = notes_of("all x. Real x -> 0 <= x -> 1 + x + x * x / 2 <= Exp x");
    assert!(notes.contains("`arith`") && !notes.contains("counterexample"), "{notes}");
}
