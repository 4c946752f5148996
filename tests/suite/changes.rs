//! A verdict is about the present text of all that it rests on: in the library and the REPL.

use std::{
    fs,
    io::{BufRead, BufReader, Write},
    process::Stdio,
    sync::{Arc, Mutex},
};

use mlr::{Checker, Options};
use serde_json::Value;

use crate::support::{Folder, MLR};

const USER: &str = "import b\nlemma L : B = 1 by ng;";

/// The files in which checking `name` again leaves errors.
fn faulty(checker: &mut Checker, folder: &Folder, name: &str) -> Vec<String> {
    checker.check_file(folder.path().join(name)).unwrap();
    let file = |error: mlr::Diagnostic| error.location.unwrap().file().rsplit(['/', '\\']).next().unwrap().to_owned();
    checker.errors().into_iter().map(file).collect()
}

#[test]
fn a_file_is_checked_as_it_is_now() {
    let (folder, mut checker) = (Folder::with(&[]), Checker::new(Options::default()));
    let mut ids = Vec::new();
    for (value, errors) in [(1, 0), (2, 1), (1, 0), (1, 0)] {
        folder.write("a.mlg", format!("def A := {value} lemma L : A = 1 by ng;"));
        ids.push(checker.check_file(folder.path().join("a.mlg")).unwrap());
        assert_eq!(
            (checker.errors().len(), checker.summary().theorems, checker.summary().files),
            (errors, 1 - errors, 1)
        );
        assert_eq!(checker.theory(ids[0]).call("A", &[]).unwrap().value, value.into());
    }
    assert!(ids.iter().all(|id| *id == ids[0]));
    fs::remove_file(folder.path().join("a.mlg")).unwrap();
    assert!(checker.check_file(folder.path().join("a.mlg")).is_err() && checker.summary().theorems == 0);
}

#[test]
fn an_import_counts_as_it_is_now() {
    let folder = Folder::with(&[("a.mlg", USER), ("b.mlg", "import c def B := C"), ("c.mlg", "def C := 1")]);
    let checker = &mut Checker::new(Options::default());
    assert!(faulty(checker, &folder, "a.mlg").is_empty());
    for (file, text, checked, wanted) in [
        ("c.mlg", "def C := 2", "a.mlg", &["a.mlg"][..]),
        ("c.mlg", "def C := 1", "c.mlg", &[]),
        ("b.mlg", "import d def B := D", "a.mlg", &["b.mlg"]),
        ("d.mlg", "def D := 1 def Wrong := Unknown", "a.mlg", &["d.mlg"]),
        ("b.mlg", "import a def B := 1", "a.mlg", &["b.mlg"]),
        ("a.mlg", "def A := 1", "b.mlg", &[]),
    ] {
        folder.write(file, text);
        assert_eq!(faulty(checker, &folder, checked), wanted, "{text}");
    }
}

#[test]
fn a_file_that_appears_takes_the_place_of_a_bundled_one() {
    let folder = Folder::with(&[("a.mlg", "import std.list lemma L : Length (1 :: Nil) = 1 by ng;")]);
    let checker = &mut Checker::new(Options::default());
    assert!(faulty(checker, &folder, "a.mlg").is_empty());
    folder.write("std/list.mlg", "def Length (xs : list nat) := 7");
    assert_eq!(faulty(checker, &folder, "a.mlg"), ["a.mlg"]);
    fs::remove_file(folder.path().join("std/list.mlg")).unwrap();
    assert!(faulty(checker, &folder, "a.mlg").is_empty() && checker.warnings().is_empty());
}

#[test]
fn generated_names_mean_the_same_in_a_second_check() {
    let text = "algebra tree := Leaf | Node tree tree
        theorem Size : all t : tree. ex n : nat. 0 <= n proof ind; { witness 0; arith; } { assume l r H _; use H; } qed
        def Zero2 := TreeRec Leaf@own_a 0 ([l, r, m, n] m)";
    let (folder, checker) = (Folder::with(&[]), &mut Checker::new(Options::default()));
    for padding in ["", " "] {
        folder.write("own/a.mlg", format!("{padding}{text}"));
        assert!(faulty(checker, &folder, "own/a.mlg").is_empty(), "{:?}", checker.errors());
    }
}

#[test]
fn a_text_replaces_its_namesake_and_the_resolver_is_asked_again() {
    let served = Arc::new(Mutex::new("def B := 1"));
    let shared = served.clone();
    let mut checker = Checker::new(Options::default()).with_resolver(move |_| Some(shared.lock().unwrap().to_string()));
    let first = checker.check_text("a", "def A := 5 lemma L : 0 = 1 by ng;");
    assert_eq!(checker.errors().len(), 1);
    checker.check_text("a", USER);
    assert!(checker.errors().is_empty() && checker.theory(first).call("A", &[]).unwrap().value == 5.into());
    *served.lock().unwrap() = "def B := 2";
    checker.check_text("other", "import b");
    assert_eq!(checker.errors().iter().map(|it| it.location.as_ref().unwrap().file()).collect::<Vec<_>>(), ["a"]);
}

#[test]
fn a_check_that_was_stopped_can_be_repeated() {
    let (folder, options) = (Folder::with(&[("a.mlg", USER), ("b.mlg", "def B := 1")]), Options::default());
    let (cancel, checker) = (options.cancel.clone(), &mut Checker::new(options));
    cancel.raise();
    assert_eq!(faulty(checker, &folder, "a.mlg").len(), 1);
    cancel.lower();
    assert!(faulty(checker, &folder, "a.mlg").is_empty() && checker.summary().theorems == 1);
}

#[test]
fn json_lists_a_file_that_cannot_be_read() {
    let outcome = Folder::with(&[("a.mlg", "")]).mlr(&["check", "--json", "a.mlg", "gone.mlg"]);
    outcome.fails(2, &["cannot read `gone.mlg`"]);
    let report: Value = serde_json::from_str(&outcome.stdout).unwrap();
    let [error] = &report["errors"].as_array().unwrap()[..] else { panic!("{report}") };
    assert!(report["ok"] == false && error["file"] == "gone.mlg" && error["line"].is_null());
}

#[test]
fn watch_sees_a_file_appear_and_an_import_change() {
    let folder = Folder::with(&[("b.mlg", "def B := 1")]);
    let mut watch = folder.command(&MLR, &["check", "--json", "--watch", "a.mlg"]).spawn().unwrap();
    let mut lines = BufReader::new(watch.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert!(lines.next().unwrap().contains("cannot read"));
    folder.write("a.mlg", USER);
    assert!(lines.any(|line| line.contains("\"theorems\":1")));
    folder.write("b.mlg", "def B := 2");
    assert!(lines.any(|line| line.contains("in `L`")));
    watch.kill().unwrap();
    watch.wait().unwrap();
}

#[test]
fn the_repl_checks_again_when_an_import_changes() {
    let folder = Folder::with(&[("a.mlg", USER), ("b.mlg", "def B := 1")]);
    let mut repl = folder.command(&MLR, &["repl", "a.mlg"]).stdin(Stdio::piped()).spawn().unwrap();
    let (mut input, mut output) = (repl.stdin.take().unwrap(), BufReader::new(repl.stdout.take().unwrap()).lines());
    for (entry, answer, next) in
        [("B", "1", "2"), ("lemma M : B = B", "⊢ B = B", "3"), (":show B", "def B : nat := 3", "3")]
    {
        writeln!(input, "{entry}").unwrap();
        assert_eq!(output.next().unwrap().unwrap(), answer);
        folder.write("b.mlg", format!("def B := {next}"));
    }
    drop(input);
    let errors = String::from_utf8(repl.wait_with_output().unwrap().stderr).unwrap();
    assert!(errors.matches("in `L`").count() == 2 && !errors.contains("in `M`"), "{errors}");
}
