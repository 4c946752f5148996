//! Tables, files and pictures.

use std::f64::consts::PI;

use serde_json::json;

use super::json;
use crate::support::{Folder, mlr};

#[test]
fn a_file_name_must_not_promise_another_format() {
    let (folder, common) = (Folder::with(&[]), ["solve", "x' = x; x(0) = 1", "--to", "1"]);
    for (flag, name, advice) in
        [("--plot", "a.png", "`a.svg`"), ("--csv", "a.XLSX", "`a.csv`"), ("--csv", "-", "`./-`")]
    {
        folder.mlr(&[&common[..], &[flag, name]].concat()).fails(2, &[advice]);
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

fn picture(problem: &str, flags: &[&str]) -> String {
    let folder = Folder::with(&[]);
    folder.mlr(&[&["solve", problem, "--plot", "a.svg"], flags].concat()).result();
    folder.read("a.svg")
}

#[test]
fn ticks_are_round_numbers() {
    for (problem, flags) in [
        ("x' = 1; x(-1) = -1", &["--to", "1"][..]),
        ("x' = 1; x(-0.7) = -0.7", &["--to", "0.3"]),
        ("x'' = -x; x(0) = 1; x'(0) = 0", &["--to", "7", "--phase", "x,x'"]),
    ] {
        let picture = picture(problem, flags);
        let ticks: Vec<&str> = picture.lines().filter(|line| line.parse::<f64>().is_ok()).collect();
        assert_eq!(ticks.iter().filter(|tick| **tick == "0").count(), 2, "{ticks:?}");
        assert!(ticks.iter().all(|tick| tick.len() <= "-0.1".len()), "{ticks:?}");
    }
}

/// A thousand even samples of 500 periods would show a slow beat.
#[test]
fn a_plot_shows_every_swing_at_its_full_height() {
    let picture = picture("x'' = -x; x(0) = 1; x'(0) = 0", &["--to", "3140"]);
    let curve = picture.lines().find(|line| line.matches(',').count() > 1000).unwrap();
    let heights: Vec<f64> =
        curve.split(',').skip(1).map(|rest| rest.split(' ').next().unwrap().parse().unwrap()).collect();
    let (top, bottom) = (heights[0], heights.iter().copied().fold(0.0, f64::max));
    let troughs: Vec<f64> = heights.windows(3).filter(|it| it[0] < it[1] && it[1] >= it[2]).map(|it| it[1]).collect();
    assert_eq!(troughs.len(), 500);
    assert!(troughs.iter().all(|trough| trough - top > 0.98 * (bottom - top)), "{troughs:?}");
}

#[test]
fn samples_go_to_a_table_a_csv_file_and_a_picture() {
    let folder = Folder::with(&[("p.txt", "x' = -y; y' = x; x(0) = 1; y(0) = 0")]);
    let common = ["solve", "p.txt", "--to", "1", "--digits", "3", "--samples", "2"];
    let table = folder.mlr(&[&common[..], &["--plot", "time.svg"]].concat());
    assert!(
        table.result().starts_with("  t      x      y\n  0  1.000  0.000\n0.5  0.878  0.479\n  1  0.540  0.841\n#"),
        "{table:?}"
    );
    folder.mlr(&[&common[..], &["--csv", "a.csv", "--plot", "phase.svg", "--phase", "x,y"]].concat()).result();
    assert_eq!(folder.read("a.csv"), "t,x,y\n0,1.000,0.000\n0.5,0.878,0.479\n1,0.540,0.841\n");
    let curves = |name| folder.read(name).lines().filter(|line| line.matches(',').count() > 1000).count();
    assert_eq!((curves("time.svg"), curves("phase.svg")), (2, 1));
    folder.mlr(&[&common[..], &["--csv", "p.txt"]].concat()).fails(2, &["it is the problem"]);
}

#[test]
fn the_independent_variable_heads_the_table() {
    let common = ["solve", "dy/dx = x*y; y(0) = 1", "--to", "1", "--digits", "3"];
    assert!(mlr(&common).result().starts_with("y = 1.649\n# at x = 1, within 1e-3"));
    assert!(mlr(&[&common[..], &["--samples", "1"]].concat()).result().starts_with("x      y\n0  1.000\n1  1.649\n"));
    assert_eq!(json(&mlr(&[&common[..], &["--json"]].concat()))["t"], "1");
}

#[test]
fn an_irrational_time_has_digits_and_a_formula() {
    let result =
        json(&mlr(&["solve", "x' = cos(t); x(0) = 0", "--to", "pi", "--digits", "4", "--samples", "2", "--json"]));
    assert_eq!(
        result["samples"],
        json!([
            { "t": "0", "values": { "x": "0.0000" } },
            { "t": "1.5708", "exact_t": "1/2 * (pi)", "values": { "x": "1.0000" } },
            { "t": "3.1416", "exact_t": "pi", "values": { "x": "0.0000" } },
        ])
    );
}

#[test]
fn quantities_are_shown_beside_the_variables() {
    let folder = Folder::with(&[("p.txt", "x'' = -x; x(0) = 1; x'(0) = 0; E = (x^2 + x'^2)/2")]);
    let common = ["solve", "p.txt", "--to", "1", "--digits", "3", "--samples", "1", "--csv", "a.csv", "--show"];
    folder.mlr(&[&common[..], &["E, x, -x'', twice = 2E", "--show", "pow(t, 2)"]].concat()).result();
    let rows = "0,1.000,0.000,0.500,1.000,1.000,0.000\n1,0.540,-0.841,0.500,0.540,1.000,1.000\n";
    assert_eq!(folder.read("a.csv"), format!("t,x,x',E,(-x''),twice,\"pow(t, 2)\"\n{rows}"));
    folder.mlr(&[&common[..], &["H"]].concat()).fails(1, &["<--show>:1:1", "unknown name `H`"]);
    folder.mlr(&[&common[..], &["x = 2E"]].concat()).fails(1, &["`x` is taken"]);
}

/// `exp(-30 t)`, `-exp(30 t)` and 0.
#[test]
fn significant_digits_follow_the_size_of_a_value() {
    let problem = "x' = -30x; y' = 30y; z' = 0; x(0) = 1; y(0) = -1; z(0) = 0";
    let common = ["solve", problem, "--significant", "4", "--to"];
    let text = |flags: &[&str]| mlr(&[&common[..], flags].concat()).result().to_owned();
    assert!(text(&["1/4"]).starts_with("x = 0.0005531\ny = -1808\nz = 0e-100\n# at t = 1/4, each within one unit"));
    assert!(text(&["1"]).starts_with("x = 9.358e-14\ny = -1.069e13\n"));
    assert!(text(&["1", "--digits", "15"]).starts_with("x = 9.4e-14\ny = -1.069e13\nz = 0e-15\n"));
    let result = json(&mlr(&[&common[..], &["1", "--json"]].concat()));
    assert_eq!(result["errors"], json!({ "x": "1e-17", "y": "1e10", "z": "1e-100" }));
    assert_eq!(result["error"], "10000000000");
}

/// The bounds must hold `low` and `high`, and be at most twice as wide.
#[track_caller]
fn assert_bounds(problem: &str, low: f64, high: f64) {
    let result = json(&mlr(&["solve", problem, "--to", "1", "--json"]));
    let [from, to] = bounds(&result, "x");
    assert!(from <= low && high <= to && to - from <= 2.0 * (high - low) + 1e-5, "{problem}: {result}");
    assert_eq!((result["values"].as_object().unwrap().len(), result.get("error")), (1, None));
}

#[test]
fn a_set_gives_an_interval_that_holds_every_solution() {
    let decay = (-1f64).exp();
    for set in ["= 1 ± 0.01", "= 1+-0.01", "= 1 +/- 1e-2", "= [0.99, 1.01]", "in [0.99,1.01]", "∈ [0.99, 1.01]"] {
        assert_bounds(&format!("x' = -x; x(0) {set}"), 0.99 * decay, 1.01 * decay);
    }
    assert_bounds("x' = -k*x; k = 1 ± 0.01; x(0) = 1", (-1.01f64).exp(), (-0.99f64).exp());
    assert_bounds("x' = 0; x(0) = b; b = 2a ± 1; a = [1, 2]", 1.0, 5.0);
    assert_bounds("x' = a; x(0) = a; a = pi ± 1", 2.0 * (PI - 1.0), 2.0 * (PI + 1.0));
    mlr(&["solve", "x' = x; x(0) = 1 ± 1", "--to", "1", "--significant", "3"]).fails(1, &["only bounds"]);
}

/// The ends of a variable's interval.
fn bounds(result: &serde_json::Value, name: &str) -> [f64; 2] {
    [0, 1].map(|end| result["values"][name][end].as_str().unwrap().parse().unwrap())
}

#[test]
fn van_der_pols_set_is_not_much_wider_than_its_corners() {
    let solve = |x: &str, y: &str| {
        let problem = format!("x' = y; y' = (1 - x^2)*y - x; x(0) = {x}; y(0) = {y}");
        json(&mlr(&["solve", &problem, "--to", "7", "--digits", "8", "--json"]))
    };
    let set = solve("1.4 ± 0.001", "2.4 ± 0.001");
    let corners = ["1.399", "1.401"].map(|x| ["2.399", "2.401"].map(|y| solve(x, y))).concat();
    for name in ["x", "y"] {
        let values = || corners.iter().map(|corner| corner["values"][name].as_str().unwrap().parse::<f64>().unwrap());
        let (least, most) = (values().fold(f64::MAX, f64::min), values().fold(f64::MIN, f64::max));
        let [low, high] = bounds(&set, name);
        assert!(low <= least && most <= high && high - low <= 1.5 * (most - least), "{name}: {set}");
    }
}

#[test]
fn the_laub_loomis_set_reaches_its_end() {
    let problem = "x1' = 1.4*x3 - 0.9*x1; x2' = 2.5*x5 - 1.5*x2; x3' = 0.6*x7 - 0.8*x2*x3; x4' = 2 - 1.3*x3*x4
        x5' = 0.7*x1 - x4*x5; x6' = 0.3*x1 - 3.1*x6; x7' = 1.8*x6 - 1.5*x2*x7
        x1(0) = 1.2 ± 0.01; x2(0) = 1.05 ± 0.01; x3(0) = 1.5 ± 0.01; x4(0) = 2.4 ± 0.01
        x5(0) = 1 ± 0.01; x6(0) = 0.1 ± 0.01; x7(0) = 0.45 ± 0.01";
    let [low, high] = bounds(&json(&mlr(&["solve", problem, "--to", "20", "--json"])), "x4");
    assert!(low < 2.683279 && 2.683280 < high && high - low < 0.02, "{low} to {high}");
}

#[test]
fn intervals_go_to_text_csv_and_bands() {
    let folder = Folder::with(&[("p.txt", "x' = -y; y' = x; x(0) = 1 ± 0.1; y(0) = 0 ± 0.1")]);
    let common = ["solve", "p.txt", "--to", "1", "--digits", "2", "--samples", "1", "--csv", "a.csv", "--plot"];
    let text = folder.mlr(&[&common[..], &["time.svg"]].concat());
    assert!(text.result().starts_with("x = [0.40, 0.68]\ny = [0.70, 0.98]\n# at t = 1, every solution"), "{text:?}");
    let csv = folder.read("a.csv");
    assert!(csv.starts_with("t,x_low,x_high,y_low,y_high\n") && csv.ends_with("\n1,0.40,0.68,0.70,0.98\n"), "{csv}");
    folder.mlr(&[&common[..], &["phase.svg", "--phase", "x,y"]].concat()).result();
    let bands = |name| folder.read(name).matches("<polygon").count();
    assert!(bands("time.svg") == 2 && bands("phase.svg") >= 1000);
}
