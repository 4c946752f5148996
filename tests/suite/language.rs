//! What the language does across files, and the errors of its declarations.

use std::fs;

use crate::support::{Folder, accepted, errors, in_project};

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

#[test]
fn a_private_function_with_a_measure_hides_its_generated_names() {
    let half = "private def Log (n : nat) : nat := if n < 2 then 0 else Log (div n 2) + 1 measure n";
    for text in ["rule LogEquation", "eval LogFuel 1 1"] {
        let folder = importing(text);
        folder.write("lib.mlg", half);
        folder.mlr(&["check", "main.mlg"]).fails(1, &["is private to `lib`"]);
    }
}

#[test]
fn a_measure_that_does_not_decrease_is_one_error_with_its_goal() {
    let text = "def F (n : nat) : nat := if n < 5 then F (n + 1) else 0 measure n
        lemma Later : all n : nat. 5 <= n -> F n = 0 proof assume n H; simp F; qed";
    assert_eq!(errors(text).len(), 1);
    let folder = Folder::with(&[("a.mlg", text)]);
    folder.mlr(&["check", "a.mlg"]).fails(1, &["n < 5 -> n + 1 < n", "must get smaller at each recursive call"]);
}

#[test]
fn an_admitted_decrease_is_reported_with_what_rests_on_it() {
    let folder = Folder::with(&[("a.mlg", "def F (n : nat) : nat := F n + 1 measure n by admit;")]);
    assert!(folder.mlr(&["axioms", "--allow-admit", "a.mlg", "FEquation"]).result().contains("admitted FDecreases"));
}

#[test]
fn declarations_that_cannot_work_say_why() {
    let cases = [
        ("def F (n : nat) : nat := n measure n", "does not call itself"),
        ("def F (n : nat) := F n measure n", "needs its result type"),
        ("def F (n : nat) : ncprop := F n measure n", "computes data"),
        ("def F (P : ncprop) (n : nat) : nat := if n = 0 then 0 else F P 0 measure n", "predicate"),
        ("const F : nat => nat | F n -> F n measure 3", "a function of its 1 argument"),
        ("const F : nat => nat => nat | F Zero m -> F 0 m measure [n, m] n", "no branch covers `(Succ _, _)`"),
        ("const F : nat => nat | F n -> G n measure [n] n and G : nat => nat | G n -> 0", "cannot have a measure"),
        ("def FFuel := 1 def F (n : nat) : nat := if n = 0 then 0 else F 0 measure n", "declares `FEquation` and"),
        ("inductive P : prop and Q : ncprop", "all `prop` or all `ncprop`"),
        ("inductive P : 'a => prop and Q : prop", "the same type variables"),
        ("inductive P : prop and P : prop", "already declared"),
        ("algebra a := A and a := B", "already declared"),
        ("lemma L : all n : nat. n = n by ind measure 1;", "mentions no variable"),
        ("lemma L : (all n : nat. n = n) & (all n : nat. n = n) by ind;", "two parts of the goal range over `nat`"),
        ("lemma L : all n : nat. n = n -> n = n by elim;", "for predicates joined by `and`"),
    ];
    for (text, message) in cases {
        Folder::with(&[("a.mlg", text)]).mlr(&["check", "a.mlg"]).fails(1, &["a.mlg:1:", message]);
    }
}

#[test]
fn an_axiom_used_where_it_has_no_realizer_fails_only_the_soundness_check() {
    let text = "axiom Stable (A : prop) : not not A -> A
        theorem Some : all m : nat. ex n : nat. n = m proof use Stable; assume H; use H; assume m; witness m; arith; qed";
    let folder = Folder::with(&[("a.mlg", text)]);
    folder.mlr(&["check", "a.mlg"]).result();
    folder.mlr(&["check", "--soundness", "a.mlg"]).fails(1, &["make that instance an axiom"]);
}

#[test]
fn a_printed_case_keeps_the_names_of_fields() {
    let text = "algebra shape := Dot | Box (width : nat) (height : nat)
        theorem Area : all s : shape. s = Dot or ex a : nat. exnc w h : nat. s = Box w h & a = w * h
        proof assume s; cases s; { auto; } assume w h E; right; witness w * h, w, h; auto; qed
        theorem Sides (P : shape => prop) : P Dot -> (all w h : nat. P (Box w h)) -> all s : shape. P s
        proof assume D B s; cases s then auto; qed";
    let folder = Folder::with(&[("a.mlg", text)]);
    let printed = |theorem| folder.mlr(&["extract", "a.mlg", theorem]).result().to_owned();
    assert!(printed("Area").contains("Box w h ->"), "{}", printed("Area"));
    assert!(printed("Sides").contains("Box width height ->"), "{}", printed("Sides"));
}

/// Each program that takes an argument is printed, read again as a definition, and proved equal to the original.
#[test]
fn printed_programs_read_back() {
    let mut count = 0;
    for file in ["extraction", "measure", "mutual"] {
        let cases = fs::read_to_string(in_project(&format!("tests/cases/{file}.cases"))).unwrap();
        let theories = cases.split("=== ").filter_map(|case| Some(case.split_once('\n')?.1));
        for theory in theories.filter(|theory| !theory.contains("// twin:") && !theory.contains("// rejected")) {
            let (checker, id) = accepted(theory);
            let (checked, mut extended) = (checker.theory(id), theory.to_owned());
            for program in checked.programs() {
                let (name, ty) = (&program.theorem, &program.ty);
                let printed = checked.run(name, &[] as &[&str], Default::default());
                if let Some(text) = printed.ok().map(|run| run.value).filter(|text| text.starts_with(['[', 'l'])) {
                    extended += &format!("def {name}Back : {ty} := {text}\n");
                    extended += &format!("lemma {name}Same : ({name}Back : {ty}) = c{name} by ng;\n");
                    count += 1;
                }
            }
            assert!(errors(&extended).is_empty(), "{extended}\n{:#?}", errors(&extended));
        }
    }
    assert!(count > 40, "{count}");
}
