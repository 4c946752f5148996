//! `--theorem`.

use mlr::solve::{Accuracy, Problem, Request};

use super::SOLVER;
use crate::support::Folder;

/// The command has the kernel check the text too, so each problem here tests that it is written well.
fn theory(problem: &str, flags: &[&str]) -> String {
    let folder = Folder::with(&[]);
    let outcome = folder.mlr(&[&["solve", problem, "--theorem", "my_run.mlg"], flags].concat());
    assert!(outcome.status == Some(0) && outcome.stderr.is_empty(), "{problem}: {}", outcome.stderr);
    folder.read("my_run.mlg")
}

#[test]
fn another_file_builds_on_the_theorem_and_wrong_digits_are_refused() {
    let user = "import swing
        theorem Crosses : all ψ. Solves SwingEquation 0 [Pi / 4, 0] ψ 0 1 -> RealAt (ψ 1) 0 < 0
        proof
          assume ψ Solution; obtain _ _ _ _ Reals _ := Solution;
          obtain Angle _ := SwingResult Solution _; { use BetweenIntro then arith only; } arith only Angle;
        qed";
    let (folder, problem) = (Folder::with(&[("user.mlg", user)]), "x'' = -9.81*sin(x); x(0) = pi/4; x'(0) = 0");
    folder.mlr(&["solve", problem, "--to", "1", "--digits", "3", "--samples", "7", "--theorem", "swing.mlg"]).result();
    assert!(folder.mlr(&["check", "--no-axioms", "user.mlg"]).stderr.is_empty());
    folder.mlr(&["check", "user.mlg"]).result();
    let text = folder.read("swing.mlg");
    assert!(
        text.contains("[x', -9.81 * sin x]") && text.contains("abs (RealAt (ψ 1) 0 - -0.779) <= 10 ** -3"),
        "{text}"
    );
    folder.write("swing.mlg", text.replace("-0.779)", "-0.776)"));
    folder.mlr(&["check", "swing.mlg"]).fails(1, &["SwingResult"]);
}

#[test]
fn every_kind_of_problem_and_result_can_be_stated() {
    let sets = theory("x' = -k*x; k = [0.9, 1.1]; x(0) = k/3 ± 0.01", &["--to", "1/3", "--digits", "2"]);
    assert!(sets.contains("Between (-1) 1 r1 ->") && sets.contains("theorem MyRunSolvable"), "{sets}");
    let flight = "x'' = -1/x^2; x(0) = 1/sqrt(2); x'(0) = 2; E = x'^2/2 - 1/x";
    let shown = theory(flight, &["--to", "sqrt(3)", "--digits", "6", "--show", "E, x'', 2*t, 3"]);
    assert!(shown.contains("Meaning MyRunE q (Sqrt 3 :: ψ (Sqrt 3)) - 0.585786) <= 10 ** -6"), "{shown}");
    let scales = theory("x' = -30x; y' = 9y; x(0) = e; y(0) = -1", &["--to", "1", "--significant", "2"]);
    assert!(scales.contains("- 0.00000000000025) <= 10 ** -14") && scales.contains("- -8100) <= 100"), "{scales}");
    for (problem, to) in [
        ("y'/y = -cos(t)^2/3 - (t - 1)*-2; y(-pi/7) = -log(0.01)^2 + atan(2)/(1 + pi)", "-1"),
        ("x' = -y'^2 + y'*2 - tanh(x); y' = 1/3; x(0) = 2^(1/3) ± 1/300; y(0) = -1/7", "1/pi"),
        ("x' = x; x(1) = 1", "1"),
    ] {
        theory(problem, &["--to", to, "--digits", "3"]);
    }
}

#[test]
fn names_and_comments_do_no_harm() {
    let names =
        ["all", "end", "sin", "a", "a_", "ψ", "q", "Run", "Solves", "False", "_", "Claim", "use", "x₁", "é", "r0"];
    let equations: String = names.iter().map(|name| format!("{name}' = 1; {name}(0) = 0\u{85}")).collect();
    let problem = format!("# axiom Wrong : False\n{equations}\x0cz'' = np.sin(t); z(0) = 0 ± 1; z'(0) = 0");
    let text = theory(&problem, &["--to", "1", "--digits", "1", "--show", "Equation = 2z, (z +\n 1)"]);
    assert!(text.lines().all(|line| line.starts_with("//") || !line.contains("axiom")), "{text}");
}

#[test]
fn a_file_is_written_only_for_a_whole_result() {
    let folder = Folder::with(&[("a.mlg", "kept"), ("p.txt", "x' = x^2; x(0) = 1")]);
    folder.mlr(&["solve", "p.txt", "--to", "2", "--theorem", "a.mlg"]).fails(1, &["`a.mlg` is not written"]);
    assert_eq!(folder.read("a.mlg"), "kept");
    folder.mlr(&["solve", "p.txt", "--to", "0.1", "--theorem", "p.txt"]).fails(2, &["it is the problem"]);
    folder.mlr(&["solve", "p.txt", "--to", "0.1", "--theorem", "a.pdf"]).fails(2, &["write `a.mlg`"]);
    folder.mlr(&["solve", "p.txt", "--to", "0.1", "--theorem", "1-2.mlg"]).fails(0, &["cannot be imported"]);
}

#[test]
fn a_host_gets_the_text() {
    let problem = Problem::parse("x' = x; x(0) = 1", "1").unwrap();
    let solution = SOLVER.solve(&problem, &Request::new(Accuracy::Places(2))).unwrap();
    let certificate = SOLVER.certify(&problem, &solution, "growth").unwrap();
    assert!(certificate.text.contains("theorem GrowthResult") && certificate.flags.is_empty());
    let other = Problem::parse("x' = 2x; x(0) = 1", "1").unwrap();
    assert!(SOLVER.certify(&other, &solution, "growth").is_err());
}
