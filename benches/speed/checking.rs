//! Checking proofs.

use crate::timing::{Bench, MLR, fastest, in_project, row};

const COQ_IMPORTS: &str = "Require Import ZArith QArith Qabs Qminmax Lia Lqa.\n";

pub fn all(bench: &Bench) {
    let checking = |name: &'static str, text: String| {
        bench.write(name, text);
        move || bench.mlr(&["check", name])
    };
    let theorem = |n: usize| format!("theorem T{n} : all a b : rat. abs (a - b) <= {n} -> a <= b + {n} by arith;\n");
    let theorems = |count: usize| (0..count).map(theorem).collect();
    bench.write("Imports.v", "Require Import QArith Lqa Lia.\n");
    let euler = in_project("theories/euler.mlg");
    let [cold, alone] = fastest([&|| bench.on_one_core(&[MLR, "check", "--fresh", &euler]), &|| {
        bench.on_one_core(&["coqc", "Imports.v"])
    }]);
    let peer = "`coqc`, importing QArith, Lqa and Lia";
    row(
        "`theories/euler.mlg --fresh`, on one core",
        &cold.or_else(|| bench.mlr(&["check", "--fresh", &euler])),
        peer,
        &alone,
    );
    let [warm, solver, one, imports] = fastest([
        &|| bench.mlr(&["check", &euler]),
        &|| bench.mlr(&["solve", "x' = x; x(0) = 1", "--to", "0"]),
        &checking("one.mlg", theorems(1)),
        &|| bench.once(&["coqc", "Imports.v"]),
    ]);
    row("`theories/euler.mlg`, its imports remembered", &warm, "the same", &imports);
    row("`mlr solve --to 0`, its imports remembered", &solver, "the same", &imports);
    row("One theorem", &one, "the same", &imports);

    let goals: Vec<&str> = include_str!("../../tests/cases/arith.cases").split("=== ").filter_map(valid_goal).collect();
    let text = goals.iter().enumerate().map(|(n, goal)| format!("theorem G{n} : {goal} by arith;\n")).collect();
    let preamble = format!("{COQ_IMPORTS}{}", include_str!("../baselines/Split.v"));
    bench.write("Goals.v", goals.iter().fold(preamble, |text, goal| text + &in_coq(goal)));
    let [ours, theirs] = fastest([&checking("goals.mlg", text), &|| bench.coq("Goals.v", |sum, next| sum + next)]);
    row(&format!("The {} valid goals of `arith.cases`", goals.len()), &ours, "Coq `lra` and `lia`", &theirs);

    let [small, large] = fastest([&checking("small.mlg", theorems(1000)), &checking("large.mlg", theorems(10_000))]);
    row("1,000 theorems", &small, "one theorem", &one);
    row("10,000 theorems", &large, "1,000 theorems", &small);
    let proof = |steps: usize| {
        let step = |n: usize| format!("have H{n} : a <= b + {n} by arith;\n");
        format!(
            "theorem T : all a b : rat. a <= b -> True proof assume a b H;\n{} auto; qed",
            (0..steps).map(step).collect::<String>()
        )
    };
    let [short, long] = fastest([&checking("short.mlg", proof(100)), &checking("long.mlg", proof(1000))]);
    row("A proof of 100 `arith` steps", &short, "one theorem", &one);
    row("A proof of 1,000 `arith` steps", &long, "100 steps", &short);
}

fn valid_goal(case: &str) -> Option<&str> {
    let (title, theory) = case.split_once('\n')?;
    title.ends_with(" valid").then_some(theory.split_once("Goal :")?.1.split_once("by arith")?.0)
}

fn in_coq(goal: &str) -> String {
    let (binders, body) = goal.split_once('.').unwrap();
    let (ty, solver) = if binders.ends_with("rat") { ("Q", "split_cases; lra") } else { ("Z", "lia") };
    let word = |word: &str| match (word, ty) {
        ("abs" | "min" | "max", "Q") => format!("Q{word}"),
        ("abs" | "min" | "max", _) => format!("Z.{word}"),
        ("div", _) => "Z.div".to_owned(),
        ("mod", _) => "Z.modulo".to_owned(),
        ("=", "Q") => "==".to_owned(),
        _ => word.replace("!=", "<>").replace('&', "/\\").replace("not", "~").replace("or", "\\/"),
    };
    let body: Vec<String> = body.replace('(', "( ").split_whitespace().map(word).collect();
    let variables = binders.trim().trim_start_matches("all").split(':').next().unwrap();
    // `lia` does not finish on every goal, so each gets five seconds and none a `Qed`.
    let proof = format!("Time try timeout 5 (intros; {solver}). Abort.");
    format!("Goal forall {variables} : {ty}, ({})%{ty}. {proof}\n", body.join(" "))
}
