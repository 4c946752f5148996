//! What `mlr show` and `mlr eval` print means what was proved, whatever a file declares.

use crate::support::Folder;

/// Shows `T`, and checks that the text states it: each of the two proves the other.
#[track_caller]
fn statement(file: &str, text: &str, flags: &[&str]) -> String {
    let folder = Folder::with(&[(file, text)]);
    let shown = folder.mlr(&[&["show", file, "T"], flags].concat()).result().to_owned();
    let copy = shown.replacen("theorem T", "theorem Copy", 1);
    folder.write(file, format!("{text}\n{copy} by use T;"));
    folder.mlr(&["check", file]).result();
    shown
}

#[test]
fn an_embedding_is_printed_where_the_text_would_mean_something_else() {
    let up = "def Up (a : rat) : pos := 1 notation _ := Up theorem T : (0 : pos) = 1 by simp Up;";
    assert_eq!(statement("a.mlg", up, &[]), "theorem T : Up 0 = 1");
    let clamp = "notation _ := toNat
        theorem T : all k : int. 0 <= toNat k by arith;
        theorem U : all k : int. ex n : nat. toNat k = n proof assume k; witness toNat k; ng; qed";
    assert_eq!(statement("a.mlg", clamp, &[]), "theorem T : all k : int. 0 <= toNat k");
    let sound = Folder::with(&[("a.mlg", clamp)]).mlr(&["show", "a.mlg", "USound"]);
    assert_eq!(sound.result(), "theorem USound : all k : int. toNat k = cU k");
}

#[test]
fn a_name_that_hides_a_built_in_is_warned_of_and_printed_with_its_module() {
    let text = "def False : ncprop := 0 = 0\ntheorem T : False proof unfold False; qed";
    for (file, module) in [("a.mlg", "a"), ("my-file.mlg", "my_file"), ("case.mlg", "_case_"), ("2.mlg", "_2_")] {
        assert_eq!(statement(file, text, &[]), format!("theorem T : False@{module}"));
    }
    let warnings = |text| {
        let outcome = Folder::with(&[("a.mlg", text)]).mlr(&["check", "a.mlg"]);
        outcome.result();
        outcome.stderr
    };
    assert!(warnings(text).contains("hides the built-in `False`") && warnings(text).contains("a.mlg:1:5"));
    assert!(warnings("algebra nat := Z | S nat").contains("hides the built-in `nat`"));
    assert_eq!(warnings("def nat := 0 def Falsity : ncprop := 0 = 0"), "");
    let entered = Folder::with(&[]).mlr_with_input(&["repl"], "def True := 0\n\ndef Other := 1\n");
    assert_eq!(entered.stderr.matches("hides the built-in `True`").count(), 1);
}

#[test]
fn types_are_printed_where_they_cannot_be_inferred() {
    let text = "def Single (xs : list 'a) : ncprop := all y z : 'a. y = z
        theorem T : Single (Nil : list unit) & not Single (Nil : list boole)
        proof
          split; { unfold Single; assume x y; cases x; assume _; cases y; assume _; ng; } { assume H; use H True False; }
        qed";
    assert_eq!(statement("a.mlg", text, &[]), "theorem T : Single (Nil : list unit) & not Single (Nil : list boole)");
}

#[test]
fn an_open_normal_form_on_a_number_subtype_reads_back() {
    let text = "def Pred (n : nat) : nat := case n of | Zero -> 0 | Succ m -> m end def F (p : pos) : nat := Pred p";
    let folder = Folder::with(&[("a.mlg", text)]);
    let function = folder.mlr(&["eval", "a.mlg", "F"]).result().to_owned();
    assert_eq!(folder.mlr(&["eval", "a.mlg", &format!("({function}) 6")]).result(), "5");
}

#[test]
fn raw_uses_no_notation() {
    let text = "import reals.real var x : real theorem T : all x. Real x -> x + 1 === 1 + x by ring;";
    assert_eq!(statement("a.mlg", text, &[]), "theorem T : all x. Real x -> x + 1 === 1 + x");
    let raw = statement("a.mlg", text, &["--raw"]);
    assert!(raw.contains("all x : real.") && raw.contains("RealPlus x (") && !raw.contains(['+', '=']), "{raw}");
}

#[test]
fn a_shown_declaration_declares_the_same_again() {
    let notations = "def Up (a : rat) : pos := 1 notation _ := Up var n : nat\n";
    for (name, declaration) in [
        ("tree", "algebra tree 'a := Leaf | Node (left : forest 'a) 'a and forest 'a := Trees (list (tree 'a))"),
        ("Is", "inductive Is (P : pos => ncprop) : pos => ncprop | Base : P (0 : pos) -> Is P (0 : pos)"),
        ("F", "const F : nat => pos | F Zero -> 0 | F (Succ n) -> F n"),
        ("G", "def G n : pos := if n = 0 then 0 else G (monus n 1) measure n"),
    ] {
        let show = |declaration: &str| {
            let folder = Folder::with(&[("a.mlg", &format!("{notations}{declaration}"))]);
            folder.mlr(&["check", "a.mlg"]).result();
            folder.mlr(&["show", "a.mlg", name, "--raw"]).result().to_owned()
        };
        let shown = show(declaration);
        assert_eq!(show(&shown), shown);
        assert!(name == "tree" || shown.contains("Up "), "{shown}");
    }
}
