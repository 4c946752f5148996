//! An error names its true cause, and is reported once.

use crate::support::{accepted, errors};

/// The message and notes of the only error in a text.
#[track_caller]
fn only_error(text: &str) -> String {
    let [error] = &errors(text)[..] else { panic!("{:#?}", errors(text)) };
    format!("{}\n{}", error.message, error.notes.join("\n"))
}

#[test]
fn a_looping_simp_names_its_rules() {
    let count = "algebra Nat := Z | S Nat
        const count : (nat => boole) => list nat => Nat
          | count p Nil -> Z
          | count p (z :: ys) -> if p z then S (count p ys) else count p ys
        lemma T : all p x y xs. S (count p xs) = count p (x :: xs) -> S (count p (y :: xs)) = count p (x :: y :: xs)
        proof assume p x y xs H; simp H; qed";
    assert!(only_error(count).contains("it loops on `H`"));
    let growing = "lemma T : all f g : nat => nat. (all n. f n = g (n + 1)) -> (all n. g n = f (n + 1)) -> f 0 = 0
        proof assume f g Down Up; simp Down, Up; qed";
    assert!(only_error(growing).contains("it loops on `Down`, `Up`"));
}

#[test]
fn simp_unrolls_a_rule_for_as_long_as_that_is_of_use() {
    accepted(
        "const Has : nat => list nat => boole
           | Has Zero xs -> True | Has (Succ n) Nil -> False | Has (Succ n) (x :: xs) -> Has n xs
         const Push : (nat => list nat) => nat => list nat | Push f n -> 1 :: f n
         lemma Long : all f : nat => list nat. f 0 = Push f 0 -> Has 40 (f 0) proof assume f H; simp H; qed",
    );
}

#[test]
fn a_failed_block_makes_no_later_step_an_error() {
    let proof = |steps| format!("lemma L : ex n : nat. n * n = 49 proof {steps} witness 7; arith; qed");
    assert!(only_error(&proof("{ arith; }")).contains("`arith`"));
    assert!(only_error(&proof("{ witness 7; arith; }")).contains("no goal is left"));
    assert_eq!(errors(&proof("have H : 1 < 0 by arith; witness 7; arith;")).len(), 2);
}

#[test]
fn plain_equality_on_reals_gets_a_hint() {
    let lemma = |sign, tactic| {
        format!("import reals.real lemma L : all x y : real. Real x -> Real y -> x + y {sign} y + x by {tactic};")
    };
    for tactic in ["ring", "arith"] {
        assert!(only_error(&lemma("=", tactic)).contains("did you mean `===`?"));
    }
    assert!(!only_error("import reals.real lemma L : all a : rat. a + 1 = a by ring;").contains("==="));
}

#[test]
fn a_lambda_that_is_read_as_a_list_gets_a_hint() {
    assert!(only_error("import std.list eval Map [z] z + 1").contains("a lambda needs parentheses"));
    assert!(!only_error("eval [1, z]").contains("lambda"));
}
