//! Projects, their libraries, and `mlr check` on folders and standard input.

use std::{
    fs,
    io::{BufRead, BufReader},
    process::Child,
    sync::mpsc::{Receiver, channel},
    time::Duration,
};

use mlr::{Checker, Numerals, Options};
use serde_json::Value;

use crate::support::{Folder, MLR, Outcome};

const MAIN: &str = "import lib.v\nlemma L : V = 2 by ng;";

fn project() -> Folder {
    Folder::with(&[
        ("mlr.toml", ""),
        ("lib/base.mlg", "def Base := 1"),
        ("lib/v.mlg", "import lib.base\nimport base\ndef V := Base + 1"),
        ("app/main.mlg", MAIN),
    ])
}

fn mlr_in(folder: &Folder, inner: &str, arguments: &[&str]) -> Outcome {
    Outcome::of(folder.command(&MLR, arguments).current_dir(folder.path().join(inner)))
}

#[track_caller]
fn warned(outcome: &Outcome, result: &str, warning: &str) {
    assert!(outcome.result() == result && outcome.stderr.contains(warning), "{outcome:?}");
}

#[test]
fn every_command_imports_from_the_root_wherever_it_runs() {
    let folder = project();
    for (inner, file) in [("", "app/main.mlg"), ("app", "main.mlg"), ("lib", "../app/main.mlg")] {
        let outcome = mlr_in(&folder, inner, &["check", file]);
        assert_eq!((outcome.result(), &*outcome.stderr), ("ok: proved 1 theorem in 3 files", ""));
    }
    assert_eq!(folder.mlr(&["eval", "app/main.mlg", "V"]).result(), "2");
    assert_eq!(folder.mlr(&["show", "app/main.mlg", "Base"]).result(), "def Base : nat := 1");
    assert!(folder.mlr_with_input(&["repl"], "import lib.v\nV + 40\n").result().ends_with("42"));
    folder.write("lib/base.mlg", "def Base := Unknown");
    mlr_in(&folder, "app", &["check", "main.mlg"]).fails(1, &["[ ../lib/base.mlg:1:13"]);
}

#[test]
fn a_manifest_changes_no_import_that_works_without_it() {
    let folder = Folder::with(&[
        ("mlr.toml", ""),
        ("b.mlg", "def B := 1"),
        ("std/list.mlg", "def Mine := 0"),
        ("app/b.mlg", "def B := 2"),
        ("app/near.mlg", "import b"),
        ("app/bundled.mlg", "import std.list"),
    ]);
    warned(&folder.mlr(&["eval", "app/near.mlg", "B"]), "2", "this imports `app/b.mlg`, and not `b.mlg`");
    let outcome = folder.mlr(&["eval", "app/bundled.mlg", "Mine"]);
    outcome.fails(1, &["this imports the bundled `std.list`, and not `std/list.mlg`", "unknown name `Mine`"]);
    let mut checker = Checker::new(Options::default()).with_resolver(|name| (name == "b").then(|| "def B := 3".into()));
    let id = checker.check_file(folder.path().join("app/near.mlg")).unwrap();
    assert_eq!(checker.theory(id).eval("B", Numerals::Fractions).unwrap().value, "3");
}

#[test]
fn a_library_imports_from_its_own_root_and_libraries() {
    let folder = Folder::with(&[
        ("p/mlr.toml", "\u{feff}# mine\r\nlibraries = ['../la bibliothèque', '.', '../r/../q']\r\n"),
        ("p/core/n.mlg", "def Mine := 1"),
        ("p/main.mlg", "import geo.area\nimport twin"),
        ("p/deep.mlg", "import far"),
        ("la bibliothèque/mlr.toml", "libraries = ['../r', '../p']"),
        ("la bibliothèque/inner/n.mlg", "def N := 20"),
        ("la bibliothèque/geo/area.mlg", "import inner.n\nimport core.n\nimport far\ndef Area := N + Far + Mine"),
        ("la bibliothèque/twin.mlg", "def Twin := 4000"),
        ("p/inner/n.mlg", "def N := 0"),
        ("q/twin.mlg", "def Twin := 0"),
        ("r/far.mlg", "def Far := 300"),
    ]);
    warned(&folder.mlr(&["eval", "p/main.mlg", "Area + Twin"]), "4321", "and not `q/twin.mlg`");
    folder
        .mlr(&["check", "p/deep.mlg"])
        .fails(1, &["in the library `q`", "one in `r`; add that folder to `libraries`"]);
}

#[test]
fn a_broken_manifest_fails_only_the_imports_that_need_it() {
    let folder = project();
    folder.write("alone.mlg", "import lib.base\neval Base");
    for (manifest, place, message) in [
        ("libraries = [", "mlr.toml:1:", "this is not TOML"),
        ("\nlibrarys = []", "mlr.toml:2:1", "unknown key `librarys`"),
        ("libraries = '..'", "mlr.toml:1:13", "must be a list"),
        ("[libraries]\na = '..'", "mlr.toml:1:1", "must be a list"),
        ("libraries = [1]", "mlr.toml:1:14", "a path in quotes"),
        ("libraries = ['lib', 'gone']", "mlr.toml:1:21", "cannot read the library `gone`"),
        ("libraries = ['alone.mlg']", "mlr.toml:1:14", "cannot read the library"),
        (&format!("a = {}", "[".repeat(100_000)), "mlr.toml:1:", "this is not TOML"),
        (&"#".repeat(2 << 20), "mlr.toml:1:1", "too large"),
    ] {
        folder.write("mlr.toml", manifest);
        let outcome = folder.mlr(&["check", "."]);
        outcome.fails(1, &[place, message]);
        assert!(outcome.stdout.contains("failed: 1 error;") && !outcome.stderr.contains("Warning"), "{outcome:?}");
        warned(&folder.mlr(&["eval", "alone.mlg", "Base"]), "1", message);
    }
}

#[test]
fn a_missing_import_gets_a_way_forward() {
    let folder = project();
    for (import, advice) in [
        ("lib.bsae", "did you mean `import lib.base`?"),
        ("base", "did you mean `import lib.base`?"),
        ("nowhere", "no `nowhere.mlg` beside this file or in the project `.`, and no bundled"),
        ("app.main", "the imports form a cycle"),
    ] {
        folder.write("app/main.mlg", format!("import {import}"));
        folder.mlr(&["check", "app/main.mlg"]).fails(1, &[advice]);
    }
    folder.write("app/main.mlg", MAIN);
    fs::remove_file(folder.path().join("mlr.toml")).unwrap();
    mlr_in(&folder, "app", &["check", "main.mlg"]).fails(1, &["there is one in `..`; put an empty `mlr.toml` there"]);
}

#[test]
fn files_of_one_name_are_told_apart_however_a_run_comes_to_them() {
    let theory = |n| format!("def F := {n}\ntheorem T : ex k : nat. k = F proof witness F; ng; qed");
    let folder = Folder::with(&[
        ("mlr.toml", ""),
        ("a/util/x.mlg", &theory(1)),
        ("b/util/x.mlg", &theory(20)),
        ("b/util/one.mlg", "import x\nlemma One : F@util_x = 20 by ng;"),
        ("both.mlg", "import b.util.x\nimport a.util.x\neval F@a_util_x + cT@b_util_x"),
    ]);
    for _cached in 0..2 {
        assert_eq!(folder.mlr(&["check", "."]).result(), "21\nok: proved 3 theorems in 4 files");
        assert_eq!(folder.mlr(&["check", "both.mlg"]).result(), "21\nok: proved 2 theorems in 3 files");
        mlr_in(&folder, "b/util", &["check", "one.mlg"]).result();
    }
    folder.mlr(&["eval", "both.mlg", "F"]).fails(1, &["`F@a_util_x` or `F@b_util_x`"]);
}

#[test]
fn the_cache_and_a_checker_follow_the_manifest() {
    let folder = Folder::with(&[
        ("p/mlr.toml", "libraries = ['../one']"),
        ("p/main.mlg", "import claim"),
        ("p/claim.mlg", "import b\nlemma L : B = 1 by ng;"),
        ("one/b.mlg", "def B := 1"),
        ("two/b.mlg", "def B := 2"),
    ]);
    let mut checker = Checker::new(Options::default());
    for (manifest, errors) in [("libraries = ['../one']", 0), ("libraries = ['../two']", 1), ("?", 1)].repeat(2) {
        folder.write("p/mlr.toml", manifest);
        checker.check_file(folder.path().join("p/main.mlg")).unwrap();
        assert_eq!(checker.errors().len(), errors, "{manifest}");
        assert_eq!(folder.mlr(&["check", "p/main.mlg"]).status, Some(errors as i32), "{manifest}");
    }
}

#[test]
fn a_folder_is_checked_with_all_that_is_under_it() {
    let folder = project();
    for name in [".git/a.mlg", "app/.#main.mlg", "app/notes.txt", "empty/.a.mlg"] {
        folder.write(name, "nonsense");
    }
    folder.write("z z/odd.mlg/é.mlg", "eval 7");
    assert_eq!(folder.mlr(&["check", ".", "z z"]).result(), "7\nok: proved 1 theorem in 4 files");
    assert_eq!(folder.mlr(&["check", "lib/"]).result(), "ok: proved nothing in 2 files");
    folder.mlr(&["check", "empty"]).fails(2, &["there is no `.mlg` file in `empty`"]);
    folder.write("lib/bad.mlg", "def Bad := Unknown");
    folder.mlr(&["check", "."]).fails(1, &["[ lib/bad.mlg:1:12"]);
}

#[cfg(unix)]
#[test]
fn links_in_a_folder_neither_loop_nor_repeat_a_file() {
    let folder = project();
    folder.write("bad.mlg", "nonsense");
    let link = |target, name| std::os::unix::fs::symlink(target, folder.path().join(name)).unwrap();
    for (target, name) in [("..", "app/up"), (".", "app/here"), ("loop", "app/loop"), ("main.mlg", "app/alias.mlg")] {
        link(target, name);
    }
    link("../lib", "app/shared");
    folder.write("lib/extra.mlg", "eval 5");
    assert_eq!(folder.mlr(&["check", "app"]).result(), "5\nok: proved 1 theorem in 4 files");
    link("gone", "app/lost.mlg");
    folder.mlr(&["check", "app"]).fails(2, &["cannot read `app/lost.mlg`"]);
}

#[test]
fn standard_input_imports_from_the_current_folder() {
    let folder = project();
    let outcome = folder.mlr_with_input(&["check", "-", "lib", "-"], format!("\u{feff}{MAIN}\r\neval V"));
    assert_eq!(outcome.result(), "2\nok: proved 1 theorem in 3 files");
    folder.mlr_with_input(&["check", "-"], "\ndef A := B").fails(1, &["<stdin>:2:10"]);
    folder.mlr_with_input(&["check", "-", "--max-file-size", "0"], "eval 1").fails(2, &["more than 0 bytes"]);
}

struct Watch(Child, Receiver<Value>);

impl Watch {
    fn of(folder: &Folder, path: &str) -> Self {
        let mut child = folder.command(&MLR, &["check", "--json", "--watch", path]).spawn().unwrap();
        let (lines, (sender, reports)) = (BufReader::new(child.stdout.take().unwrap()).lines(), channel());
        let mut parsed = lines.map_while(|line| serde_json::from_str(&line.ok()?).ok());
        std::thread::spawn(move || parsed.try_for_each(|report| sender.send(report)));
        Self(child, reports)
    }

    /// Waits for a report with these counts.
    #[track_caller]
    fn reports(&self, files: usize, errors: usize) {
        loop {
            let report = self.1.recv_timeout(Duration::from_secs(120)).expect("a report");
            if report["files"] == files && report["errors"].as_array().unwrap().len() == errors {
                return;
            }
        }
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

#[test]
fn watch_sees_files_come_and_go_in_new_folders() {
    let folder = Folder::with(&[]);
    let watch = Watch::of(&folder, ".");
    watch.reports(0, 1);
    folder.write("a.mlg", "def A := 1");
    watch.reports(1, 0);
    folder.write("new/deep/b.mlg", "import a\nlemma L : A = 1 by ng;");
    watch.reports(2, 1);
    folder.write("mlr.toml", "");
    watch.reports(2, 0);
    folder.write("a.mlg", "def A := 2");
    watch.reports(2, 1);
    fs::remove_dir_all(folder.path().join("new")).unwrap();
    watch.reports(1, 0);
}

#[test]
fn watch_on_a_file_sees_its_imports_and_libraries_appear() {
    let folder = Folder::with(&[("p/app/main.mlg", "import sub.a\nimport b"), ("p/mlr.toml", "")]);
    let watch = Watch::of(&folder, "p/app/main.mlg");
    watch.reports(1, 2);
    folder.write("p/app/sub/a.mlg", "def A := 1");
    watch.reports(2, 1);
    folder.write("p/mlr.toml", "libraries = ['../q']");
    folder.write("q/b.mlg", "def B := 1");
    watch.reports(3, 0);
    fs::remove_file(folder.path().join("p/mlr.toml")).unwrap();
    watch.reports(2, 1);
}
