//! Running programs.

use std::time::Instant;

use mlr::{Checker, Numerals, Options};

use crate::timing::{Bench, Timing, in_project, median, row};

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
    let run = |steps: &str| bench.mlr(&["eval", &euler, &format!("CircleRun {steps}")]);
    let (start_up, whole) = (run("0"), run(STEPS));
    assert!(whole.output.contains(EXPECTED));
    let ours = whole.without(&start_up);

    bench.write("Cargo.toml", MANIFEST);
    bench.copy("Cargo.lock", "Cargo.lock");
    bench.copy("benches/baselines/circle.rs", "src/bin/ratio.rs");
    bench.write("src/bin/exported/main.rs", HOST);
    bench.write("src/bin/exported/circle.rs", bench.mlr(&["extract", &euler, "CircleRun", "--to", "rust"]).output);
    bench
        .once(&[env!("CARGO"), "build", "--release", "--offline", "--target-dir", "target"])
        .expect("the loops compile");
    let ratio = bench.reported(&["target/release/ratio", STEPS]);
    let chez = bench.reported(&["scheme", "--script", &in_project("benches/baselines/circle.ss"), STEPS]);
    row(&format!("`CircleRun {STEPS}`"), &ours, "num-rational loop", ratio);
    row(&format!("`CircleRun {STEPS}`"), &ours, "Chez Scheme loop", chez);
    row(
        &format!("`CircleRun {STEPS}0`"),
        &run(&format!("{STEPS}0")).without(&start_up),
        "a tenth of the steps",
        Some(ours.seconds),
    );

    let exported = bench
        .once(&["target/release/exported", STEPS])
        .filter(|run| run.output.contains(EXPECTED))
        .expect("the export agrees");
    let seconds = bench.reported(&["target/release/exported", STEPS]).expect("the export runs");
    row(&format!("`CircleRun {STEPS}`, exported to Rust"), &Timing { seconds, ..exported }, "Chez Scheme loop", chez);
}

/// Timed inside the process, as Coq times them. The two files have the same algorithms, in this order.
pub fn others(bench: &Bench) {
    let mut checker = Checker::new(Options::default());
    let id = checker.check_file(in_project("benches/baselines/programs.mlg")).unwrap();
    assert!(checker.errors().is_empty(), "{:?}", checker.errors());
    bench.copy("benches/baselines/Programs.v", "Programs.v");
    let mut coq = bench.coq("Programs.v").map(Vec::into_iter);
    let tasks = [
        ("Sorting 10,000 numbers", "Sorting", 3),
        ("20 gcds of 1,000 digits, with coefficients", "Gcds", 3),
        ("√2 to 10,000 digits", "Root", 1),
        ("The Church numeral for 2^17, normalised", "Numeral", 3),
        ("A Church tree of depth 16, normalised", "Tree", 3),
    ];
    for (task, name, coq_runs) in tasks {
        let theirs = coq.as_mut().map(|times| {
            let mut times: Vec<f64> = times.take(coq_runs).collect();
            times.sort_by(f64::total_cmp);
            times[coq_runs / 2]
        });
        let run = || {
            let start = Instant::now();
            let output = checker.theory(id).eval(name, Numerals::Fractions).unwrap().value;
            Some(Timing { seconds: start.elapsed().as_secs_f64(), megabytes: None, output })
        };
        row(task, &median(run, |timing| timing.seconds).unwrap(), "Coq `vm_compute`", theirs);
    }
}
