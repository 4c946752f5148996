//! Output, errors and exit statuses of `check`, `extract`, `eval` and `axioms`.

use crate::support::Folder;

const ABOVE: &str = "theorem Above : all a : rat. ex k : int. a < k\nproof assume a; witness floor a + 1; arith; qed\n";

fn file(text: &str) -> Folder {
    Folder::with(&[("a.mlg", text)])
}

#[test]
fn each_kind_of_error_has_a_position_and_a_cause() {
    let check = |text| file(text).mlr(&["check", "a.mlg"]);
    check("def One1 := 1\ndef Two := (1 + ) * 2").fails(1, &["a.mlg:2:17", "expected"]);
    check("\n\ndef Half : nat := 1/2").fails(1, &["a.mlg:3:19", "expected `nat`, but this is `rat`"]);
    let wrong = "theorem Wrong : all α : rat. 0 < α -> 1 <= α\nproof\n  assume α Positive; arith;\nqed";
    check(wrong).fails(1, &["a.mlg:3:22", "in `Wrong`", "Positive : 0 < α", "⊢ 1 <= α", "α = 1/2"]);
}

#[test]
fn an_unreadable_file_or_wrong_usage_gives_status_two() {
    let folder = file("");
    for command in [&["check", "b.mlg"][..], &["eval", "b.mlg", "1"], &["extract", "."], &["check", "a.mlg", "b.mlg"]] {
        folder.mlr(command).fails(2, &["cannot read"]);
    }
    folder.mlr(&["check"]).fails(2, &["Usage"]);
    folder.mlr(&["eval", "a.mlg", "1", "--digits", "-1"]).fails(2, &["-1"]);
}

#[test]
fn independent_errors_are_all_reported_and_cause_no_others() {
    let text = "def Broken := 1 + True
        def UsesBroken := Broken + 1
        theorem Failed : ex n : nat. n < 0 proof witness 0; arith; qed
        theorem UsesFailed : ex n : nat. n < 0 by use Failed;
        theorem Computes : cUsesFailed = 0 by ng;
        theorem Twice : 1 < 0 & 2 < 0 proof split; { arith; } { arith; } qed
        theorem Fine : 0 < 1 by arith;";
    let lines: Vec<usize> =
        crate::support::errors(text).iter().map(|error| error.location.as_ref().unwrap().start().line).collect();
    assert_eq!(lines, [1, 3, 6, 6]);
}

#[test]
fn json_holds_the_errors_and_the_summary() {
    let outcome = file("eval 1 + 1\naxiom Given : 0 < 1\ndef x := y").mlr(&["check", "--json", "a.mlg"]);
    assert_eq!((outcome.status, &*outcome.stderr), (Some(1), ""));
    let report: serde_json::Value = serde_json::from_str(&outcome.stdout).unwrap();
    let error = serde_json::json!({
        "file": "a.mlg", "line": 3, "column": 10, "end_line": 3, "end_column": 11,
        "kind": "unknown-name", "message": "unknown name `y`", "notes": [],
    });
    let expected = serde_json::json!({
        "ok": false, "errors": [error], "warnings": [], "evaluations": ["2"], "files": 1, "theorems": 0, "sound_programs": 0,
        "axioms": ["Given"], "admitted": [],
    });
    assert_eq!(report, expected);
}

#[test]
fn axioms_and_holes_are_named_and_can_be_refused() {
    let text = "axiom Given : all n : nat. n < 5
        theorem Hole : 1 < 0 by admit;
        theorem Both : ex n : nat. n < 5 & 1 < 0 proof witness 7; split; { use Given; } { use Hole; } qed";
    let folder = file(text);
    folder.mlr(&["check", "a.mlg"]).fails(1, &["a.mlg:2:33", "`admit`"]);
    folder.mlr(&["check", "--allow-admit", "--no-axioms", "a.mlg"]).fails(1, &["a.mlg:1:7", "`Given` is an axiom"]);
    assert_eq!(
        folder.mlr(&["check", "--allow-admit", "a.mlg"]).result(),
        "ok: proved 1 theorem in 1 file; axioms: Given; admitted: Hole"
    );
    let listed = folder.mlr(&["axioms", "--allow-admit", "a.mlg", "Both"]);
    assert_eq!(listed.result(), "axiom Given : all n : nat. n < 5\nadmitted Hole : 1 < 0");
    let run = folder.mlr(&["extract", "--allow-admit", "a.mlg", "Both"]);
    assert!(
        run.result() == "7" && run.stderr.contains("axiom Given") && run.stderr.contains("admitted Hole"),
        "{run:?}"
    );
}

#[test]
fn extract_lists_prints_and_runs() {
    let folder = file(&format!("{ABOVE}theorem Plain : 0 < 1 by arith;"));
    assert_eq!(folder.mlr(&["extract", "a.mlg"]).result(), "Above : rat => int");
    assert_eq!(folder.mlr(&["extract", "a.mlg", "Above"]).result(), "[a : rat] floor a + 1");
    assert_eq!(folder.mlr(&["extract", "a.mlg", "Above", "-7/2", "--digits", "2"]).result(), "-3");
    folder.mlr(&["extract", "a.mlg", "Plain"]).fails(1, &["has no content"]);
    folder.mlr(&["extract", "a.mlg", "Abov"]).fails(1, &["did you mean `Above`"]);
    folder.mlr(&["extract", "a.mlg", "Above", "True"]).fails(1, &["<argument 1>:1:1", "expected `rat`"]);
    folder.mlr(&["extract", "a.mlg", "Above", "1", "2"]).fails(1, &["<argument 2>:1:1", "too many"]);
}

#[test]
fn an_undecided_premise_is_named() {
    let text = "theorem Bound : all f : nat => nat. (all n : nat. f n < 3) -> ex m : nat. f 0 < m
        proof assume f H; witness 3; use H; qed";
    let run = file(text).mlr(&["extract", "a.mlg", "Bound", "[n] 1"]);
    assert!(run.result() == "3" && run.stderr.contains("all n : nat. 1 < 3"), "{run:?}");
}

#[test]
fn eval_normalises_under_lambdas_and_prints_decimals() {
    let folder = file("def Twice (f : nat => nat) (n : nat) := f (f n)");
    assert_eq!(folder.mlr(&["eval", "a.mlg", "Twice ([m] m * m)"]).result(), "[n : nat] n * n * (n * n)");
    assert_eq!(folder.mlr(&["eval", "--digits", "3", "a.mlg", "-2/3 :: Nil"]).result(), "-0.667 :: Nil");
}

#[test]
fn imports_are_found_beside_the_file_and_then_in_the_library() {
    let folder = Folder::with(&[
        ("in/a.mlg", "import sub.b\nimport std.rat\neval cAbove (cRatLeAbsBound 0)"),
        ("in/sub/b.mlg", ABOVE),
    ]);
    assert!(folder.mlr(&["check", "in/a.mlg"]).result().starts_with("2\nok"));
    let missing = file("import real\ndef x := Seq").mlr(&["check", "a.mlg"]);
    missing.fails(1, &["a.mlg:1:1", "did you mean `import reals.real`"]);
    assert!(missing.stdout.starts_with("failed: 1 error;"));
}

#[test]
fn a_checkouts_own_theories_win() {
    let folder = Folder::with(&[
        ("Cargo.toml", "[package]\nname = \"mlr\""),
        ("theories/std/prelude.mlg", "def Edited := 7"),
        ("elsewhere/a.mlg", "eval Edited"),
    ]);
    assert!(folder.mlr(&["check", "elsewhere/a.mlg"]).result().starts_with("7\n"));
    folder.write("Cargo.toml", "[package]\nname = \"other\"");
    folder.mlr(&["check", "elsewhere/a.mlg"]).fails(1, &["unknown name `Edited`"]);
}

#[test]
fn text_cannot_control_the_terminal() {
    let outcome = file("def x := 1 // \u{1b}[2J \u{202e}").mlr(&["check", "a.mlg"]);
    assert!(outcome.status == Some(1) && !outcome.stderr.contains(['\u{1b}', '\u{202e}']), "{outcome:?}");
}
