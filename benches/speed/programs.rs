//! Running programs.

use std::time::Instant;

use mlr::{Checker, Numerals, Options, Theory};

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

const HASKELL_HOST: &str = r#"
import Data.Ratio (numerator)
import GHC.Clock (getMonotonicTime)
import QuotientDigits (quotientDigits)

main :: IO ()
main = do
  start <- getMonotonicTime
  let digits = quotientDigits (1001 / 3001) (10001 / 20001) 1000
  putStrLn (concatMap (\digit -> show (numerator digit) ++ " :: ") digits ++ "Nil")
  end <- getMonotonicTime
  print (end - start)
"#;

pub fn with_theory(path: &str, work: impl FnOnce(&Theory)) {
    let mut checker = Checker::new(Options::default());
    let id = checker.check_file(in_project(path)).unwrap();
    assert!(checker.errors().is_empty(), "{:?}", checker.errors());
    work(&checker.theory(id));
}

/// Timed inside the process, as the peers time themselves.
fn evaluate(theory: &Theory, term: &str) -> Timing {
    let start = Instant::now();
    let output = theory.eval(term, Numerals::Fractions).unwrap().value;
    Timing { seconds: start.elapsed().as_secs_f64(), megabytes: None, output }
}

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

    let terms = [format!("CircleRun {STEPS}"), format!("CircleRun {STEPS}0")];
    let megabytes = terms.each_ref().map(|term| bench.mlr(&["eval", &euler, term])?.megabytes);
    with_theory("theories/euler.mlg", |theory| {
        let run = |index: usize| Some(Timing { megabytes: megabytes[index], ..evaluate(theory, &terms[index]) });
        let [ours, tenfold, exported, ratio, chez] = fastest([
            &|| run(0),
            &|| run(1),
            &|| bench.reported(&["target/release/exported", STEPS]),
            &|| bench.reported(&["target/release/ratio", STEPS]),
            &|| bench.reported(&["scheme", "--script", &in_project("benches/baselines/circle.ss"), STEPS]),
        ]);
        assert!([&ours, &exported].iter().all(|run| run.as_ref().is_some_and(|run| run.output.contains(EXPECTED))));
        let [short, long] = terms.each_ref().map(|term| format!("`{term}`"));
        row(&short, &ours, "num-rational loop", &ratio);
        row(&short, &ours, "Chez Scheme loop", &chez);
        row(&long, &tenfold, "a tenth of the steps", &ours);
        row(&format!("{short}, exported to Rust"), &exported, "Chez Scheme loop", &chez);
    });
}

/// A thousand signed digits of a quotient.
pub fn streams(bench: &Bench) {
    let (path, term) = ("theories/examples/signed_digits.mlg", "QuotientDigits (1001/3001) (10001/20001) 1000");
    let export = bench.mlr(&["extract", &in_project(path), "QuotientDigits", "--to", "haskell"]).unwrap();
    bench.write("QuotientDigits.hs", export.output);
    bench.write("Main.hs", HASKELL_HOST);
    if bench.once(&["ghc", "--version"]).is_some() {
        bench.once(&["ghc", "-O2", "Main.hs", "-o", "exported"]).expect("the export compiles");
    }

    let megabytes = bench.mlr(&["eval", &in_project(path), term]).unwrap().megabytes;
    with_theory(path, |theory| {
        let run = || Some(Timing { megabytes, ..evaluate(theory, term) });
        let [ours, exported] = fastest([&run, &|| bench.reported(&["./exported"])]);
        if let (Some(ours), Some(exported)) = (&ours, &exported) {
            assert_eq!(exported.output.lines().next(), Some(ours.output.as_str()));
        }
        row(&format!("`{term}`"), &ours, "its exported Haskell", &exported);
    });
}

/// The two files have the same algorithms.
pub fn others(bench: &Bench) {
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
    with_theory("benches/baselines/programs.mlg", |theory| {
        for (task, name, runs) in tasks {
            let timings = format!("Time Run{name}. ").repeat(runs);
            bench.write("Task.v", format!("Require Import Programs. Goal True. {timings}Abort."));
            let ours = || (0..runs).map(|_| evaluate(theory, name)).min_by(|a, b| a.seconds.total_cmp(&b.seconds));
            let theirs = || has_coq.then(|| bench.coq("Task.v", f64::min).expect("Coq runs the task"));
            let [ours, theirs] = fastest([&ours, &theirs]);
            row(task, &ours, "Coq `vm_compute`", &theirs);
        }
    });
}
