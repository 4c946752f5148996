//! Files as people save them, and names across files.

use crate::support::Folder;

const CLEAN: &str = "// Größe\nconst Größe' : list 'a => int\n  | Größe' Nil -> 0\n  | Größe' (x :: xs) -> Größe' xs - 1\neval Größe' (5 :: Nil)\n";
const WRONG: &str = "eval Größe' Nil - True\n";

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

/// Other ways to save a text that starts with a comment.
fn variants(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{text}");
    vec![
        ("clean", text.into()),
        ("byte-order mark", marked.clone().into()),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 without a mark", utf16(text, u16::to_le_bytes)),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("tabs", text.replace(' ', "\t").into()),
        ("no final newline", text.trim_end().into()),
        ("no-break spaces", text.replace(' ', "\u{a0}").into()),
        ("decomposed accents", text.replace('ö', "o\u{308}").into()),
        ("accents both ways", text.replacen('ö', "o\u{308}", 2).into()),
        ("pasted minus", text.replace('-', "−").into()),
        ("pasted apostrophe", text.replace('\'', "’").into()),
        ("legacy comment", [b"// Gr\xf6\xdfe", &text.as_bytes()[text.find('\n').unwrap()..]].concat()),
    ]
}

#[test]
fn a_file_means_the_same_however_it_is_saved() {
    let (folder, path) = (Folder::with(&[]), "mes théories/ma théorie.mlg");
    for (how, bytes) in variants(CLEAN) {
        folder.write(path, bytes);
        assert_eq!(folder.mlr(&["check", path]).stdout, "-1\nok: proved nothing in 1 file\n", "{how}");
    }
    for (how, bytes) in variants(&format!("{CLEAN}def Größe := Größe' Nil + Unknown\n{WRONG}")) {
        folder.write(path, bytes);
        let errors = folder.mlr(&["check", path]).stderr;
        assert!(errors.contains(&format!("{path}:6:27")) && errors.contains(&format!("{path}:7:6")), "{how}: {errors}");
    }
}

#[test]
fn an_empty_file_says_that_it_proved_nothing() {
    assert_eq!(Folder::with(&[("a.mlg", "")]).mlr(&["check", "a.mlg"]).result(), "ok: proved nothing in 1 file");
}

#[test]
fn misleading_characters_are_named() {
    let check = |bytes: &[u8], fragments: &[&str]| {
        let folder = Folder::with(&[]);
        folder.write("a.mlg", bytes);
        folder.mlr(&["check", "a.mlg"]).fails(1, fragments);
    };
    check(b"def Gr\xf6sse := 1", &["a.mlg:1:7", "save the file as UTF-8"]);
    check("def a\u{200b}b := 1".as_bytes(), &["a.mlg:1:6", "invisible character U+200B"]);
    check("def a\u{3164} := 1".as_bytes(), &["a.mlg:1:6", "invisible character U+3164"]);
    check("def a\u{fe0f} := 1".as_bytes(), &["a.mlg:1:6", "invisible character U+FE0F"]);
    check("def א := 1".as_bytes(), &["a.mlg:1:5", "right-to-left"]);
    check("theorem T : True // \u{202e}\nby ng;".as_bytes(), &["a.mlg:1:21", "U+202E changes the direction"]);
    check("theorem T : True // \u{2028}& False\nby ng;".as_bytes(), &["a.mlg:1:21", "U+2028"]);
    check(b"axiom A : False // \x1b[2K", &["a.mlg:1:20", "control character U+001B"]);
    check("eval 2 – 1".as_bytes(), &["a.mlg:1:8", "write `-`"]);
}

#[test]
fn two_modules_with_one_name_for_different_things_are_kept_apart() {
    let module = |value| format!("def Limit : nat := {value}\ntheorem LimitIs : Limit = {value} by ng;");
    let folder = Folder::with(&[("one.mlg", &module(1)), ("two.mlg", &module(2))]);
    let check = |text: &str| {
        folder.write("a.mlg", format!("import one\nimport two\n{text}"));
        folder.mlr(&["check", "a.mlg"])
    };
    check("eval Limit").fails(1, &["ambiguous", "`Limit@two` or `Limit@one`"]);
    assert!(check("eval (Limit@one, Limit@two)").result().starts_with("(1, 2)"));
    check("theorem Mixed : Limit@one = 2 by use LimitIs@two;").fails(1, &["in `Mixed`", "Limit@one"]);
}

#[test]
fn modules_with_one_file_name_are_told_apart_by_their_folders() {
    let folder = Folder::with(&[("p/util.mlg", "def Limit := 1"), ("q/util.mlg", "def Limit := 2")]);
    folder.write("a.mlg", "import p.util\nimport q.util\neval Limit@util");
    folder.mlr(&["check", "a.mlg"]).fails(1, &["ambiguous", "`Limit@q_util` or `Limit@p_util`"]);
    folder.write("a.mlg", "import p.util\nimport q.util\neval (Limit@p_util, Limit@q_util)");
    assert!(folder.mlr(&["check", "a.mlg"]).result().starts_with("(1, 2)"));
}

#[test]
fn a_users_files_do_not_change_what_a_bundled_theorem_says() {
    let folder = Folder::with(&[
        ("list.mlg", "def Length (xs : list rat) : nat := 7"),
        ("std/list.mlg", "def Norm (xs : list rat) : rat := -1"),
        ("std/prelude.mlg", "def toNat := 0"),
        (
            "a.mlg",
            "import list\nimport std.list\nimport std.vec\neval (Length Nil, Norm Nil, Norm@vec (2 :: Nil), toNat 3)",
        ),
    ]);
    let outcome = folder.mlr(&["check", "a.mlg"]);
    assert!(outcome.result().starts_with("(7, -1, 2, 3)"));
    assert!(outcome.stderr.contains("a.mlg:2:1") && outcome.stderr.contains("in place of the bundled"), "{outcome:?}");
    folder.write("a.mlg", "import std.list\nimport std.vec\ntheorem Wrong : 0 <= Norm Nil by use NormNonNeg;");
    folder.mlr(&["check", "a.mlg"]).fails(1, &["in `Wrong`", "Norm@vec"]);
}

#[test]
fn an_import_cycle_is_one_error() {
    let folder = Folder::with(&[("a.mlg", "import b\neval B"), ("b.mlg", "import a\ndef B := A")]);
    let outcome = folder.mlr(&["check", "a.mlg"]);
    outcome.fails(1, &["b.mlg:1:1", "a.mlg -> b.mlg -> a.mlg"]);
    assert!(outcome.stdout.contains("failed: 1 error;"));
}

#[cfg(unix)]
#[test]
fn a_file_is_checked_once_through_diamonds_and_links() {
    let folder = Folder::with(&[
        ("base.mlg", "algebra colour := Red\ntheorem Once : 0 < 1 by arith;"),
        ("left.mlg", "import base\ndef Left := Red"),
        ("right.mlg", "import link\ndef Right := Red"),
        ("a.mlg", "import left\nimport right\neval Left = Right"),
    ]);
    std::os::unix::fs::symlink("base.mlg", folder.path().join("link.mlg")).unwrap();
    assert_eq!(folder.mlr(&["check", "a.mlg", "./base.mlg"]).result(), "True\nok: proved 1 theorem in 4 files");
    std::os::unix::fs::symlink("loop.mlg", folder.path().join("loop.mlg")).unwrap();
    folder.mlr(&["check", "loop.mlg"]).fails(2, &["cannot read `loop.mlg`"]);
}

#[test]
fn an_axiom_is_reported_however_it_is_reached() {
    let base = "def F (n : nat) : nat := n
        axiom Collapse : all n : nat. F n = 0
        rule Collapse
        axiom Oracle : ex n : nat. n < 0
        private axiom Secret : 1 < 0
        private lemma Behind : 2 < 0 by arith Secret;
        theorem Public : 3 < 0 by arith Behind;";
    let text = "import base
        theorem ByImport : 4 < 0 by arith Public;
        theorem ByRule : all n : nat. F n = 0 by simp;
        theorem ByProgram : ex m : nat. m = cOracle proof witness cOracle; ng; qed
        theorem Given : ex m : nat. 0 <= m proof obtain k H := Oracle; witness k; arith; qed
        def Indirect := cGiven + 1
        theorem ByDefinition : 0 < Indirect by arith;";
    let folder = Folder::with(&[("base.mlg", base), ("a.mlg", text)]);
    for (theorem, axiom) in
        [("ByImport", "Secret"), ("ByRule", "Collapse"), ("ByProgram", "Oracle"), ("ByDefinition", "Oracle")]
    {
        let listed = folder.mlr(&["axioms", "a.mlg", theorem]);
        assert!(listed.result().contains(&format!("axiom {axiom}")), "{theorem}: {listed:?}");
    }
    assert!(folder.mlr(&["check", "a.mlg"]).result().ends_with("axioms: Collapse, Oracle, Secret"));
    folder.mlr(&["check", "--no-axioms", "a.mlg"]).fails(1, &["`Collapse`", "`Oracle`", "`Secret`"]);
    for command in [["extract", "a.mlg", "ByProgram"], ["extract", "a.mlg", "Given"], ["eval", "a.mlg", "Indirect"]] {
        let run = folder.mlr(&command);
        assert!(run.stderr.contains("axiom Oracle"), "{command:?}: {run:?}");
    }
}

#[test]
fn a_former_name_is_the_same_theory_as_the_present_one() {
    let text = "import std.real\nimport reals.real\nimport taylor\nimport solvers.taylor\n\
        lemma Same : all x : real. Real@std_cauchy x -> Real@reals_cauchy x & Real@cauchy x by auto;";
    let folder = Folder::with(&[("both.mlg", text), ("one.mlg", "import solvers.taylor\nlemma One : True by auto;")]);
    assert_eq!(folder.mlr(&["check", "both.mlg"]).result(), folder.mlr(&["check", "one.mlg"]).result());
    let in_checkout = |path| crate::support::mlr(&["check", path]).result().to_owned();
    assert_eq!(in_checkout("theories/std/cauchy.mlg"), in_checkout("theories/reals/cauchy.mlg"));

    folder.write("std/real.mlg", "def Mine := 1");
    folder.write("own.mlg", "import std.real\neval Mine");
    let own = folder.mlr(&["check", "own.mlg"]);
    assert!(own.result().starts_with("1\n") && own.stderr.contains("in place of the bundled `std.real`"), "{own:?}");
}

#[test]
fn a_bundled_theory_can_be_named_where_no_such_file_exists() {
    let folder = Folder::with(&[]);
    assert_eq!(
        folder.mlr(&["check", "euler"]).result(),
        crate::support::mlr(&["check", "theories/euler.mlg"]).result()
    );
    assert_eq!(folder.mlr(&["extract", "examples.gcd", "Bezout", "4", "6"]).result(), "(2, -1, 1)");
    assert!(folder.mlr(&["show", "std.real", "RealApprox"]).result().contains("theorem RealApprox"));
    folder.mlr(&["check", "theories/euler.mlg"]).fails(2, &["cannot read `theories/euler.mlg`", "`mlr check euler`"]);
    folder.mlr(&["eval", "theories/std/real.mlg", "1"]).fails(2, &["`mlr check reals.real`"]);
    folder.mlr(&["check", "gauss"]).fails(2, &["cannot read `gauss`"]);

    folder.write("euler.mlg", "lemma Wrong : 1 < 0 by arith;");
    folder.mlr(&["check", "euler"]).fails(2, &["did you mean `euler.mlg`?"]);
    folder.write("euler", "eval 6 * 7");
    assert!(folder.mlr(&["check", "euler"]).result().starts_with("42\n"));
}
