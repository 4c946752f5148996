//! Whatever the cache holds or lacks, the answers are those of a fresh check.

use std::{
    fs,
    path::{Path, PathBuf},
    time::{Duration, SystemTime},
};

use mlr::{Checker, Options, TheoryId};

use crate::{
    examples::theories,
    support::{Folder, MLR, Outcome},
};

const BASE: &str = "def Two := 2\nlemma TwoIsTwo : Two = 2 by arith;";
const MIDDLE: &str = "import base
    lemma Double : all n : nat. Two * n = n + n by arith;
    /// Counts up.
    theorem Above : all n : nat. ex m : nat. n < m
    proof ind; { witness 1; arith; } { assume n IH; obtain m H := IH; witness m + 1; arith; } qed
    def Down (n : nat) : nat := if n = 0 then 0 else Down (toNat (n - 1)) measure n
    eval Down 3";
const TOP: &str = "import middle\neval cAbove 4\nlemma Use : Two * 3 = 3 + 3 by use Double;";

fn project() -> Folder {
    Folder::with(&[("base.mlg", BASE), ("middle.mlg", MIDDLE), ("top.mlg", TOP)])
}

fn cache(folder: &Folder) -> PathBuf {
    folder.path().join("cache")
}

fn entries(folder: &Folder) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(cache(folder)).into_iter().flatten().map(|it| it.unwrap().path()).collect();
    paths.sort();
    paths
}

fn remembering(folder: &Folder) -> Checker {
    let mut options = Options::default();
    options.cache = Some(cache(folder));
    Checker::new(options)
}

/// Checks `top.mlg` with the cache and without, and gives the numbers of recalled theorems and of errors.
#[track_caller]
fn check(folder: &Folder) -> (usize, usize) {
    let [(recalled, errors, said), (_, _, fresh)] =
        [remembering(folder), Checker::new(Options::default())].map(|mut it| {
            let id = it.check_file(folder.path().join("top.mlg")).unwrap();
            let (summary, texts) = (it.summary(), [it.errors(), it.warnings()].concat());
            let texts: Vec<String> = texts.iter().map(ToString::to_string).collect();
            let counts = (summary.theorems, summary.sound_programs, summary.axioms, summary.admitted);
            (summary.recalled, it.errors().len(), (texts, counts, it.theory(id).evaluations().join(" ")))
        });
    assert_eq!(said, fresh);
    (recalled, errors)
}

fn run(folder: &Folder, arguments: &[&str]) -> Outcome {
    Outcome::of(folder.command(&MLR, arguments).env("MLR_CACHE_DIR", cache(folder)))
}

#[test]
fn a_missing_cache_is_filled_and_then_used() {
    let folder = project();
    assert_eq!([check(&folder), check(&folder)], [(0, 0), (4, 0)]);
    fs::remove_dir_all(cache(&folder)).unwrap();
    assert_eq!([check(&folder), check(&folder)], [(0, 0), (4, 0)]);
}

#[test]
fn a_change_in_anything_that_an_import_rests_on_is_noticed() {
    let folder = project();
    check(&folder);
    let base = folder.path().join("base.mlg");
    let time = base.metadata().unwrap().modified().unwrap();
    folder.write("base.mlg", BASE.replace('2', "3"));
    fs::File::options().write(true).open(base).unwrap().set_modified(time).unwrap();
    assert_eq!([check(&folder), check(&folder)], [(0, 1), (1, 1)]);

    folder.write("base.mlg", BASE);
    assert_eq!([check(&folder).1, check(&folder).0], [0, 4]);
    folder.write("middle.mlg", MIDDLE.replace("n + n", "n * n"));
    assert_eq!(check(&folder), (1, 2));
    folder.write("middle.mlg", MIDDLE);
    fs::remove_file(folder.path().join("base.mlg")).unwrap();
    assert_eq!(check(&folder), (0, 1));
}

#[test]
fn an_import_that_now_leads_elsewhere_is_noticed() {
    let middle = "import std.nat\nlemma Six : Factorial 3 = 6 by arith;";
    let folder = Folder::with(&[("middle.mlg", middle), ("top.mlg", "import middle")]);
    assert!(check(&folder) == (0, 0) && check(&folder).0 > 1);
    folder.write("std/nat.mlg", "def Factorial (n : nat) := n");
    assert_eq!(check(&folder), (0, 1));
}

#[test]
fn a_proof_that_needs_a_helper_of_another_file_is_not_remembered() {
    let user = "lemma Uses : True proof have H : NatRec 0 1 ([(n : nat), (r : nat)] r) = 1 by arith; auto; qed";
    let folder = project();
    folder.write("user.mlg", user);
    folder.write("top.mlg", "import middle\nimport user");
    assert_eq!(check(&folder), (0, 0));
    folder.write("top.mlg", "import user");
    assert_eq!(check(&folder), (0, 1));
}

#[test]
fn a_damaged_entry_is_checked_and_written_anew() {
    let folder = project();
    check(&folder);
    let [first, second] = &entries(&folder)[..] else { panic!("there is an entry for each import") };
    for (entry, other) in [(first, second), (second, first)] {
        let whole = fs::read(entry).unwrap();
        let flipped = (0..whole.len()).step_by(7).map(|at| [&whole[..at], &[whole[at] ^ 1], &whole[at + 1..]].concat());
        let others = [vec![], whole[..whole.len() / 2].to_vec(), whole.repeat(2), fs::read(other).unwrap()];
        for damaged in flipped.chain(others) {
            fs::write(entry, damaged).unwrap();
            assert!(matches!(check(&folder), (1 | 3, 0)));
            assert_eq!(fs::read(entry).unwrap(), whole);
        }
    }
}

#[test]
fn a_cache_that_cannot_be_written_changes_nothing() {
    let folder = project();
    check(&folder);
    let before = entries(&folder);
    before.iter().for_each(|entry| fs::remove_file(entry).and_then(|()| fs::create_dir(entry)).unwrap());
    assert_eq!([check(&folder), check(&folder)], [(0, 0); 2]);
    assert_eq!(entries(&folder), before);

    fs::remove_dir_all(cache(&folder)).unwrap();
    folder.write("cache", "a file in the way");
    let outcome = run(&folder, &["check", "top.mlg"]);
    assert_eq!((outcome.result(), &*outcome.stderr), (run(&folder, &["check", "--fresh", "top.mlg"]).result(), ""));
    assert_eq!(folder.read("cache"), "a file in the way");
}

#[test]
fn checks_that_race_for_an_entry_each_get_their_own_verdict() {
    let folder = project();
    let race = |two: &'static str| {
        let resolver = move |name: &str| Some(if name == "base" { BASE.replace('2', two) } else { MIDDLE.to_owned() });
        let mut checker = remembering(&folder).with_resolver(resolver);
        checker.check_text("top.mlg", TOP);
        assert_eq!(checker.errors().len(), usize::from(two != "2"));
    };
    std::thread::scope(|scope| {
        for two in ["2", "3", "2", "4", "2", "2"] {
            scope.spawn(move || (0..20).for_each(|_| race(two)));
        }
    });
    assert_eq!(entries(&folder).len(), 2);

    let expected = run(&folder, &["check", "--fresh", "top.mlg"]);
    std::thread::scope(|scope| {
        for _ in 0..8 {
            scope.spawn(|| assert_eq!(run(&folder, &["check", "top.mlg"]).result(), expected.result()));
        }
    });
}

#[test]
fn a_named_file_is_checked_even_if_it_was_recalled_as_an_import() {
    let folder = project();
    check(&folder);
    let mut checker = remembering(&folder);
    checker.check_file(folder.path().join("top.mlg")).unwrap();
    assert_eq!(checker.summary().recalled, 4);
    let id = checker.check_file(folder.path().join("middle.mlg")).unwrap();
    assert_eq!((checker.summary().recalled, checker.theory(id).evaluations()), (1, vec!["0"]));

    run(&folder, &["check", "top.mlg"]).result();
    assert!(run(&folder, &["check", "top.mlg", "middle.mlg"]).result().starts_with("5\n0\n"));
}

#[test]
fn what_passed_under_other_options_is_checked_again() {
    let folder = project();
    folder.write("base.mlg", format!("{BASE}\naxiom Guess : 0 < 1\nlemma Hole : 1 < 0 by admit;"));
    for flags in [&["--no-axioms", "--allow-admit"][..], &[], &["--allow-admit", "--max-steps", "300"]] {
        run(&folder, &["check", "--allow-admit", "top.mlg"]).result();
        let [usual, fresh] =
            [&[][..], &["--fresh"]].map(|more| run(&folder, &[&["check", "top.mlg"], flags, more].concat()));
        assert_eq!((usual.status, usual.stdout, usual.stderr), (Some(1), fresh.stdout, fresh.stderr));
    }
}

#[test]
fn a_recalled_theorem_still_tells_its_axioms_its_comment_and_its_proof() {
    let folder = project();
    folder.write(
        "base.mlg",
        "def Two := 2\naxiom Guess : 1 < 0\nlemma Hole : 2 < 0 by admit;\nlemma Rash : 3 < 0 by arith Guess, Hole;",
    );
    folder.write(
        "middle.mlg",
        format!("{MIDDLE}\ntheorem Any : ex k : int. k < 0 & 3 < 0 proof witness -1; arith Rash; qed"),
    );
    for (command, part) in [
        (&["axioms", "top.mlg", "AnySound"][..], "Guess"),
        (&["extract", "top.mlg", "Any"], "the result rests on"),
        (&["extract", "top.mlg", "Above", "--to", "scheme"], "Counts up."),
        (&["show", "top.mlg", "Above", "--proof"], "Induction"),
    ] {
        let [first, second] = [(); 2].map(|()| run(&folder, &[command, &["--allow-admit"]].concat()));
        let fresh = run(&folder, &[command, &["--allow-admit", "--fresh"]].concat());
        let [first, second, fresh] = [first, second, fresh].map(|it| format!("{}{}", it.result(), it.stderr));
        assert!(fresh.contains(part) && first == fresh && second == fresh, "{second}\n{fresh}");
    }
}

#[test]
fn the_library_is_the_same_when_recalled_in_another_order() {
    let folder = Folder::with(&[]);
    let mut imports: Vec<String> = theories(Path::new(""))
        .iter()
        .map(|path| format!("import {}\n", path.replace(".mlg", "").replace('/', ".")))
        .collect();
    remembering(&folder).check_text("first.mlg", &imports.concat());
    imports.reverse();
    let [(recalled, a), (fresh, b)] = [remembering(&folder), Checker::new(Options::default())].map(|mut checker| {
        let id = checker.check_text("second.mlg", &imports.concat());
        assert!(checker.errors().is_empty());
        (checker, id)
    });
    let summary = recalled.summary();
    assert!(
        summary.theorems == fresh.summary().theorems && summary.recalled * 100 > summary.theorems * 97,
        "{summary:?}"
    );
    let described = |checker: &Checker, id: TheoryId| -> Vec<String> {
        let theory = checker.theory(id);
        let describe = |name: &str| {
            let program = theory.export(name, mlr::Language::Haskell).map_err(|error| error.message);
            format!("{name}: {:?} {program:?}", theory.reliances(name).unwrap())
        };
        let programs = theory.programs().into_iter().map(|program| program.theorem);
        programs.chain(["SolveCertified".to_owned()]).map(|name| describe(&name)).collect()
    };
    described(&recalled, a).into_iter().zip(described(&fresh, b)).for_each(|(left, right)| assert_eq!(left, right));
}

#[test]
fn the_command_remembers_for_its_own_binary_unless_told_not_to() {
    let folder = project();
    run(&folder, &["check", "--fresh", "top.mlg"]).result();
    assert!(!cache(&folder).exists());
    let times = || entries(&folder).iter().map(|it| it.metadata().unwrap().modified().unwrap()).collect::<Vec<_>>();
    let [first, second] = [(); 2].map(|()| run(&folder, &["check", "top.mlg"]).status.map(|_| times()));
    assert!(first == second && entries(&folder).len() == 2);

    // Another process makes the copy, since a file that this one has open for writing could not be run.
    if cfg!(unix) {
        let script = "cp \"$0\" other && ./other check top.mlg";
        Outcome::of(folder.command("sh", &["-c", script, &MLR]).env("MLR_CACHE_DIR", cache(&folder))).result();
        assert_eq!(entries(&folder).len(), 4);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_usual_place_is_the_platforms_cache_folder() {
    let folder = project();
    let mut command = folder.command(&MLR, &["check", "top.mlg"]);
    Outcome::of(command.env_remove("MLR_CACHE_DIR").env("XDG_CACHE_HOME", cache(&folder))).result();
    assert_eq!(fs::read_dir(cache(&folder).join("mlr")).unwrap().count(), 2);
    assert!(Options::default().cache.is_none());
}

#[test]
fn old_entries_are_removed_and_other_files_are_left() {
    let folder = project();
    let long_ago = SystemTime::now() - Duration::from_secs(40 * 24 * 3600);
    let [old, other] = ["cache/0.mlr-cache", "cache/notes.txt"].map(|name| {
        folder.write(name, "");
        fs::File::options().write(true).open(folder.path().join(name)).unwrap().set_modified(long_ago).unwrap();
        folder.path().join(name)
    });
    check(&folder);
    assert!(!old.exists() && other.exists());
}
