//! `mlr solve`, start-up included, against mpmath without its start-up.

use serde_json::Value;

use crate::timing::{Bench, fastest, in_project, row};

pub fn all(bench: &Bench) {
    let problems: Vec<Value> = serde_json::from_str(include_str!("../../tests/odes.json")).unwrap();
    for problem in problems
        .iter()
        .filter(|problem| ["circle", "van der Pol", "Lorenz"].contains(&problem["name"].as_str().unwrap()))
    {
        let ([name, text, end], digits) =
            (["name", "problem", "to"].map(|key| problem[key].as_str().unwrap()), problem["digits"].to_string());
        let [ours, theirs] = fastest([&|| bench.mlr(&["solve", text, "--to", end, "--digits", &digits]), &|| {
            bench.reported(&["python3", &in_project("benches/baselines/odefun.py"), name, end, &digits])
        }]);
        row(&format!("{name}, {digits} digits at {end}"), &ours, "mpmath `odefun`", &theirs);
    }
}
