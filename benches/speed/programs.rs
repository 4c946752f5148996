//! Running programs.

use std::time::Instant;

use mlr::{Checker, Numerals, Options};

use crate::timing::{Bench, Timing, fastest, in_project, row};

const STEPS: &str = "257360";
const EXPECTED: &str = "135251017/134217728";

const MANIFEST: &str = r#"
[package]
name = "loops"
edition = "2021"
[workspace]
[dependencies]
num-bigint = "0.4"
num-rational = "0.4"
num-traits = "0.2"
"#;

const HOST: &str = r#"
mod circle;
fn main() {
    let steps: i64 = std::env::args().nth(1).unwrap().parse().unwrap();
    let start = std::time::Instant::now();
    let result = circle::circle_run(&steps.into());
    println!("{result:?} {}", start.elapsed().as_secs_f64());
}
"#;

pub fn circle(bench: &Bench) {
    let euler = in_project("theories/euler.mlg");
    bench.write("Cargo.toml", MANIFEST);
    bench.copy("Cargo.lock", "Cargo.lock");
    bench.copy("benches/baselines/circle.rs", "src/bin/ratio.rs");
    bench.write("src/bin/exported/main.rs", HOST);
    let export = bench.mlr(&["extract", &euler, "CircleRun", "--to", "rust"]).unwrap();
    bench.write("src/bin/exported/circle.rs", export.output);
    bench
        .once(&[env!("CARGO"), "build", "--release", "--offline", "--target-dir", "target"])
        .expect("the loops compile");

    let run = |steps: &str| bench.mlr(&["eval", &euler, &format!("CircleRun {steps}")]);
    let [start_up, ours, tenfold, exported, ratio, chez] = fastest([
        &|| run("0"),
        &|| run(STEPS),
        &|| run(&format!("{STEPS}0")),
        &|| bench.reported(&["target/release/exported", STEPS]),
        &|| bench.reported(&["target/release/ratio", STEPS]),
        &|| bench.reported(&["scheme", "--script", &in_project("benches/baselines/circle.ss"), STEPS]),
    ]);
    assert!([&ours, &exported].iter().all(|run| run.as_ref().is_some_and(|run| run.output.contains(EXPECTED))));
    let [ours, tenfold] = [ours, tenfold].map(|run| Some(run?.without(start_up.as_ref()?)));
    row(&format!("`CircleRun {STEPS}`"), &ours, "num-rational loop", &ratio);
    row(&format!("`CircleRun {STEPS}`"), &ours, "Chez Scheme loop", &chez);
    row(&format!("`CircleRun {STEPS}0`"), &tenfold, "a tenth of the steps", &ours);
    row(&format!("`CircleRun {STEPS}`, exported to Rust"), &exported, "Chez Scheme loop", &chez);
}

/// Timed inside the process, as Coq times them. The two files have the same algorithms.
pub fn others(bench: &Bench) {
    let mut checker = Checker::new(Options::default());
    let id = checker.check_file(in_project("benches/baselines/programs.mlg")).unwrap();
    assert!(checker.errors().is_empty(), "{:?}", checker.errors());
    bench.copy("benches/baselines/Programs.v", "Programs.v");
    let has_coq = bench.once(&["coqc", "Programs.v"]).is_some();
    // The first runs in a process warm it up, on both sides. Long tasks need none.
    let tasks = [
        ("Sorting 10,000 numbers", "Sorting", 3),
        ("20 gcds of 1,000 digits, with coefficients", "Gcds", 1),
        ("√2 to 10,000 digits", "Root", 1),
        ("The Church numeral for 2^17, normalised", "Numeral", 3),
        ("A Church tree of depth 16, normalised", "Tree", 3),
    ];
    for (task, name, runs) in tasks {
        bench.write(
            "Task.v",
            format!("Require Import Programs. Goal True. {}Abort.", format!("Time Run{name}. ").repeat(runs)),
        );
        let run = |_| {
            let start = Instant::now();
            checker.theory(id).eval(name, Numerals::Fractions).unwrap();
            start.elapsed().as_secs_f64()
        };
        let [ours, theirs] =
            fastest([&|| Some(Timing { seconds: (0..runs).map(run).reduce(f64::min)?, ..Timing::default() }), &|| {
                has_coq.then(|| bench.coq("Task.v", f64::min).expect("Coq runs the task"))
            }]);
        row(task, &ours, "Coq `vm_compute`", &theirs);
    }
}
