//! `mlr solve`, start-up included: against peers without theirs, against the time allowed, and over a longer span.

use serde_json::Value;

use crate::timing::{Bench, Timing, fastest, in_project, row};

fn problems(json: &str) -> Vec<Value> {
    serde_json::from_str(json).unwrap()
}

fn text<'p>(problem: &'p Value, key: &str) -> &'p str {
    problem[key].as_str().unwrap()
}

fn solve(bench: &Bench, problem: &str, end: &str, digits: &str) -> Option<Timing> {
    bench.mlr(&["solve", problem, "--to", end, "--digits", digits])
}

/// heyoka compiles each problem, and that counts. Neither peer guarantees a digit.
pub fn peers(bench: &Bench) {
    let problems = problems(include_str!("../../tests/odes.json"));
    let tasks =
        [("circle", "710/113", "100"), ("van der Pol", "10", "30"), ("Lorenz", "1", "30"), ("Lorenz", "10", "30")];
    for (name, end, digits) in tasks {
        let problem = text(problems.iter().find(|problem| problem["name"] == name).unwrap(), "problem");
        let peer = |script| bench.reported(&["python3", &in_project(script), name, end, digits]);
        let [ours, heyoka] =
            fastest([&|| solve(bench, problem, end, digits), &|| peer("benches/baselines/taylor_adaptive.py")]);
        let task = format!("{name}, {digits} digits at {end}");
        row(&task, &ours, "heyoka", &heyoka);
        row(&task, &ours, "mpmath `odefun`", &peer("benches/baselines/odefun.py"));
    }
}

pub fn standard(bench: &Bench) {
    for problem in problems(include_str!("../../tests/odes_standard.json")) {
        let (digits, seconds) = (problem["digits"].to_string(), problem["seconds"].as_f64().unwrap());
        let run = || solve(bench, text(&problem, "problem"), text(&problem, "to"), &digits);
        // Twice, since the very first run also checks the solver's proofs.
        let ours = run().into_iter().chain(run()).min_by(|a, b| a.seconds.total_cmp(&b.seconds));
        let task = format!("{}, {digits} digits", text(&problem, "name"));
        row(&task, &ours, "the time allowed", &Some(Timing { seconds, ..Timing::default() }));
    }
}

/// A stable problem should take ten times as long for ten times the span, in the same memory.
pub fn spans(bench: &Bench) {
    let run = |end| solve(bench, "x'' + x'/2 + sin(x) = cos(t)/2; x(0) = 0; x'(0) = 0", end, "10");
    let [short, long] = fastest([&|| run("300"), &|| run("3000")]);
    row("A damped, driven pendulum to 300", &short, "itself", &short);
    row("the same to 3000", &long, "to 300", &short);
}
