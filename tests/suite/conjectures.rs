//! What `auto`, `induct` and `arith` tell of a goal: a counterexample, or the script that proves it.

use crate::support::{Folder, accepted, errors};

const LISTS: &str = "var xs ys : list nat
    const Turn : list 'a => list 'a | Turn [] -> [] | Turn (x :: rest) -> Turn rest :+: [x]
    const Count : list 'a => nat | Count [] -> 0 | Count (x :: rest) -> Count rest + 1
    const Onto : list 'a => list 'a => list 'a | Onto [] done -> done | Onto (x :: rest) done -> Onto rest (x :: done)
";

/// The lines `name = value` of the counterexample to a lemma, if it gets one.
fn counterexample(statement: &str, tactic: &str) -> Option<Vec<String>> {
    let [error] = &errors(&format!("{LISTS} lemma L : {statement} by {tactic};"))[..] else { panic!("{statement}") };
    let values = error.notes.iter().find_map(|note| note.strip_prefix("counterexample:\n"))?;
    Some(values.lines().map(|line| line.trim().to_owned()).collect())
}

#[test]
fn the_kernel_agrees_with_each_counterexample() {
    for (binders, claim, tactic) in [
        ("xs", "Turn xs = xs", "induct"),
        ("xs ys", "Turn (xs :+: ys) = Turn xs :+: Turn ys", "auto"),
        ("xs ys", "3 < Count xs -> Onto xs ys = ys :+: xs", "induct"),
        ("(f : nat => nat) (n : nat)", "f (f n) = f n", "auto"),
        ("a b : rat", "0 < a -> a < b -> 1 <= b", "arith"),
        ("a : rat", "a <= a * a", "arith"),
    ] {
        let values = counterexample(&format!("all {binders}. {claim}"), tactic).expect(claim);
        let values: Vec<String> =
            values.iter().map(|line| format!("({})", line.split_once(" = ").unwrap().1)).collect();
        let values = values.join(" ");
        accepted(&format!(
            "{LISTS} lemma L : not (all {binders}. {claim}) proof assume H; have At := H {values}; ng at At; auto; qed"
        ));
    }
}

#[test]
fn a_counterexample_is_small_and_in_the_names_of_the_user() {
    let values = counterexample("all (limit : nat) (queue : list nat). Count queue <= limit", "auto").unwrap();
    assert_eq!(values, ["limit = 0", "queue = 0 :: Nil"]);
}

#[test]
fn a_true_goal_that_is_too_hard_gets_no_counterexample() {
    assert_eq!(counterexample("all xs. Count (Turn xs) <= Count xs", "arith"), None);
    assert_eq!(counterexample("all xs. Turn (Turn xs) = xs", "auto"), None);
    assert_eq!(counterexample("all n : nat. ex m : nat. n + 1000 < Count (Turn [m]) * m * m", "arith"), None);
}

#[test]
fn the_script_of_induct_proves_the_goal() {
    for (statement, start, has_lemma) in [
        ("all xs ys. Count (xs :+: ys) = Count xs + Count ys", "", false),
        ("all xs. Turn (Turn xs) = xs", "assume xs;", true),
        ("all xs. Onto xs [] = Turn xs", "", true),
    ] {
        let text = |steps: &str| format!("{LISTS} lemma L : {statement} proof {start} {steps} qed");
        let report = Folder::with(&[("a.mlg", &text("induct?;"))]).mlr(&["check", "--json", "a.mlg"]);
        let report: serde_json::Value = serde_json::from_str(report.result()).unwrap();
        let script = report["warnings"][0]["notes"][0].as_str().unwrap();
        assert!(!script.contains("induct") && script.contains("have") == has_lemma, "{script}");
        accepted(&text(script));
    }
}

#[test]
fn a_predicate_that_cannot_be_inferred_is_named() {
    let text = |fact| {
        format!(
            "lemma Step (Claim : nat => ncprop) : Claim 0 -> (all n. Claim n -> Claim (n + 1)) -> Claim 2 by auto;
            lemma L (Q : nat => ncprop) : Q 0 -> (all n. Q n -> Q (n + 1)) -> True proof assume A B; have C := {fact}; auto; qed"
        )
    };
    let [error] = &errors(&text("Step"))[..] else { panic!() };
    assert!(format!("{} {:?}", error.message, error.notes).contains("`Claim`"), "{error:?}");
    accepted(&text("Step Q"));
}
