//! What the language does across files, and the errors of its declarations.

use crate::support::Folder;

const LIBRARY: &str = "
private def Twice (n : nat) : nat := n + n
private algebra box := Box nat
private axiom Guess : all n : nat. Twice n = 2 * n
private lemma Step : all n : nat. Twice n = 2 * n by use Guess;
private lemma Above : all n : nat. ex m : nat. n < m proof assume n; witness n + 1; arith; qed
private rule Step
private def Both (a b : boole) : boole := a & b
private notation * := Both
def Wrap (n : nat) := Box (Twice n)
theorem Doubles : all n : nat. Twice n = 2 * n by use Step;
";

fn importing(text: &str) -> Folder {
    Folder::with(&[("lib.mlg", LIBRARY), ("main.mlg", &format!("import lib\n{text}"))])
}

#[test]
fn importers_do_not_see_what_is_private() {
    for text in ["eval Twice 1", "eval Twice@lib 1", "eval Box 1", "var b : box", "eval cAbove 1", "rule Step"] {
        importing(text).mlr(&["check", "main.mlg"]).fails(1, &["is private to `lib`"]);
    }
    importing("eval True * True").mlr(&["check", "main.mlg"]).fails(1, &["main.mlg:2"]);
    assert_eq!(importing("").mlr(&["eval", "lib.mlg", "(Twice 2, True * True)"]).result(), "(4, True)");
}

#[test]
fn a_private_name_hides_no_other() {
    let folder = importing("import other");
    folder.write("other.mlg", "def Twice (n : nat) : nat := 7");
    assert_eq!(folder.mlr(&["eval", "main.mlg", "Twice 1"]).result(), "7");
}

#[test]
fn a_private_rule_serves_its_own_file_alone() {
    let theory = "const F : nat => nat | F Zero -> 0 | F (Succ n) -> F n
        lemma Flat : all n : nat. F n = 0 proof ind; ng; assume n H; use H; qed
        private rule Flat
        lemma Here : all n : nat. F n = 0 by simp;";
    let folder = importing("lemma There : all n : nat. F n = 0 by simp;");
    folder.write("lib.mlg", theory);
    folder.mlr(&["check", "lib.mlg"]).result();
    folder.mlr(&["check", "main.mlg"]).fails(1, &["There"]);
    folder.write("lib.mlg", theory.replace("private", ""));
    folder.mlr(&["check", "main.mlg"]).result();
}

#[test]
fn what_is_private_is_still_reported_and_printed() {
    let folder = importing("");
    assert!(folder.mlr(&["axioms", "main.mlg", "Doubles"]).result().contains("axiom Guess@lib"));
    assert_eq!(folder.mlr(&["eval", "main.mlg", "Wrap 2"]).result(), "Box@lib 4");
    assert!(!folder.mlr(&["extract", "main.mlg"]).result().contains("Above"));
}

#[test]
fn private_needs_a_declaration_with_a_name() {
    for text in ["private", "private var n : nat", "private private def A := 1"] {
        Folder::with(&[("a.mlg", text)]).mlr(&["check", "a.mlg"]).fails(1, &["`private` must be followed"]);
    }
}
