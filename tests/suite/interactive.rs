//! `mlr goal`, `search`, `show` and `repl`, and the advice in errors.

use std::{
    io::{BufRead, BufReader, Write},
    process::Stdio,
};

use crate::support::{Folder, MLR};

const THEORY: &str = "import std.rat
/// Twice a number.
def Twice (α : nat) := α + α
/// Both hold.
theorem Both : all α : nat. 0 <= α & α <= Twice α
proof
  assume α; split;
  { have Small : α <= α by arith; arith; }
  { unfold Twice;
    arith; }
qed
lemma Unfinished : all n : nat. n < n + 1
proof
  assume n; use (
";

#[test]
fn goals_are_shown_at_a_line_or_column() {
    let folder = Folder::with(&[("a.mlg", THEORY)]);
    let at = |place: &str| folder.mlr(&["goal", &format!("a.mlg:{place}")]);
    assert_eq!(at("7").result(), "⊢ all α : nat. 0 <= α & α <= Twice α");
    assert_eq!(at("7:13").result(), "α : nat\n⊢ 0 <= α & α <= Twice α");
    assert_eq!(at("8").result(), "goal 1 of 2\nα : nat\n⊢ 0 <= α\n\ngoal 2 of 2\nα : nat\n⊢ α <= Twice α");
    assert_eq!(at("8:28").result(), "α : nat\n⊢ α <= α");
    assert_eq!(at("8:35").result(), "α : nat\nSmall : α <= α\n⊢ 0 <= α");
    assert_eq!(at("10").result(), "α : nat\n⊢ α <= α + α");
    assert_eq!(at("11").result(), "no goals");
    assert_eq!(at("14:14").result(), "n : nat\n⊢ n < n + 1");
    at("3").fails(1, &["not in a theorem"]);
    at("99").fails(1, &["no line 99"]);
    at("0").fails(2, &["counting from 1"]);
}

#[test]
fn facts_are_found_by_name_and_by_shape() {
    let folder = Folder::with(&[("a.mlg", "import reals.real")]);
    let names = |pattern| {
        let found = folder.mlr(&["search", "a.mlg", pattern]);
        found
            .result()
            .lines()
            .filter_map(|line| line.split_once(" :").filter(|_| !line.starts_with(' ')))
            .map(|it| it.0.to_owned())
            .collect::<Vec<_>>()
    };
    assert_eq!(names("abs (_ + _) <= _"), ["RealAbsTriangle"]);
    assert_eq!(names("x + y === y + x"), ["RealPlusComm"]);
    assert_eq!(names("length append"), ["LengthAppend"]);
    assert!(
        names("Reverse (Reverse _)") == ["ReverseReverse"]
            && names("-a <= _").contains(&"TimesAlmostNonNeg".to_owned())
    );
    folder.mlr(&["search", "a.mlg", "Lenght _"]).fails(1, &["did you mean `Length`"]);
}

#[test]
fn show_prints_declarations_and_proof_trees() {
    let text = format!(
        "{THEORY}\ntheorem Swap (A B : prop) : A & B -> B & A proof assume H; split; {{ use H; }} {{ use H; }} qed"
    );
    let folder = Folder::with(&[("a.mlg", &text)]);
    let show = |arguments: &[&str]| folder.mlr(&[&["show", "a.mlg"], arguments].concat());
    assert_eq!(show(&["Twice"]).result(), "/// Twice a number.\ndef Twice (α : nat) : nat := α + α");
    assert!(show(&["list"]).result().starts_with("/// Finite lists.\nalgebra list 'a"));
    let tree = "theorem Swap (A B : prop) : A & B -> B & A

A & B -> B & A    [ImpliesIntro H]
└ B & A    [AndIntro]
  ├ B    [AndElim]
  │ └ A & B    [H]
  └ A    [AndElim]
    └ A & B    [H]";
    assert_eq!(show(&["Swap", "--proof"]).result(), tree);
    show(&["Twyce"]).fails(1, &["did you mean `Twice`"]);
}

#[test]
fn errors_point_to_the_import_or_the_parts_that_differ() {
    let check = |text| Folder::with(&[("a.mlg", text)]).mlr(&["check", "a.mlg"]);
    check("eval Reverse Nil").fails(1, &["`import std.list` brings it"]);
    check("lemma L : all a b : rat. a <= b -> a <= b + 0 proof assume a b H; use H; qed")
        .fails(1, &["these differ: b\n", "and: b + 0"]);
    check("import reals.real lemma L : all x : real. x + 0 === x by ring;").fails(1, &["this needs `Real (x + 0)`"]);
    check("lemma L : True by auto; stray").fails(1, &["expected a declaration", "`stray`"]);
    check("const F : nat => nat | F N -> 0").fails(1, &["a variable starts with a small letter"]);
}

#[test]
fn a_proof_sees_nothing_that_comes_after_it() {
    let text = "lemma First : 1 < 0 by use Second;\nlemma Second : 1 < 0 by use First;\nlemma Own : 1 < 0 by use Own;";
    Folder::with(&[("a.mlg", text)])
        .mlr(&["check", "a.mlg"])
        .fails(1, &["unknown name `Second`", "unknown name `Own`"]);
}

#[test]
fn the_repl_proves_step_by_step_with_undo() {
    let session = "const Double : nat => nat
          | Double Zero -> 0
          | Double (Succ n) -> Double n + 2

        Double 21
        def Wrong := Unknown
        theorem Half : all n : nat. ex m : nat. Double m = 2 * n
        assume n
        witness 0
        :undo
        nonsense
        witness n; revert n; ind;
        { arith; } {
        assume n IH; arith }
        assume n IH; arith; }
        qed
        cHalf 4
        :save b.mlg
        :save b.mlg";
    let folder = Folder::with(&[("a.mlg", "private def Hidden := 1")]);
    let outcome = folder.mlr_with_input(&["repl", "a.mlg"], format!("{session}\nHidden"));
    outcome.fails(1, &["unknown name `Unknown`", "no tactic `nonsense`", "expected `;`", "cannot write `b.mlg`"]);
    let script = "theorem Half : all n : nat. ex m : nat. Double m = 2 * n
proof
  assume n;
  witness n; revert n; ind;
  { arith; } {
  assume n IH; arith; }
qed
4
1
";
    assert!(outcome.stdout.starts_with("42\n⊢ all") && outcome.stdout.ends_with(script), "{}", outcome.stdout);
    assert_eq!(folder.mlr(&["extract", "b.mlg", "Half", "5"]).result(), "5");
}

#[cfg(unix)]
#[test]
fn an_interrupt_keeps_the_work_in_the_repl() {
    let folder = Folder::with(&[]);
    let mut repl = folder.command(&MLR, &["repl"]).stdin(Stdio::piped()).spawn().unwrap();
    let (mut input, mut output) = (repl.stdin.take().unwrap(), BufReader::new(repl.stdout.take().unwrap()).lines());
    writeln!(
        input,
        "const Spin : nat => nat | Spin Zero -> 7 | Spin (Succ n) -> Spin n\nSpin 1\nSpin (10 ** 15)\nSpin 2 + 1"
    )
    .unwrap();
    assert_eq!(output.next().unwrap().unwrap(), "7");
    let (id, reader) = (repl.id().to_string(), std::thread::spawn(move || output.next().unwrap().unwrap()));
    while !reader.is_finished() {
        std::thread::sleep(std::time::Duration::from_millis(300));
        folder.command("sh", &["-c", "kill -INT $0", &id]).status().unwrap();
    }
    drop(input);
    assert_eq!(reader.join().unwrap(), "8");
    assert!(String::from_utf8_lossy(&repl.wait_with_output().unwrap().stderr).contains("interrupted"));
}
