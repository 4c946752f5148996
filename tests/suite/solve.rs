//! `mlr solve`.

use mlr::BigRational;
use num_traits::Signed;
use serde_json::Value;

use crate::support::{Folder, Outcome, decimal, errors, in_project, mlr};

fn assert_within(printed: &Value, expected: &str, digits: u64) {
    let distance = (decimal(printed.as_str().unwrap()) - decimal(expected)).abs();
    let bound = BigRational::new(1.into(), mlr::BigInt::from(10).pow(digits as u32));
    assert!(distance <= bound, "{printed} is not {expected}");
}

fn json(outcome: &Outcome) -> Value {
    serde_json::from_str(outcome.result()).unwrap()
}

#[test]
fn the_reference_problems_give_their_digits() {
    let problems: Vec<Value> = serde_json::from_str(include_str!("../odes.json")).unwrap();
    for problem in &problems {
        let (text, digits) = (|key: &str| problem[key].as_str().unwrap(), problem["digits"].as_u64().unwrap());
        let result =
            json(&mlr(&["solve", text("problem"), "--to", text("to"), "--digits", &digits.to_string(), "--json"]));
        for (name, expected) in problem["values"].as_object().unwrap() {
            assert_within(&result["values"][name], expected.as_str().unwrap(), digits);
        }
        assert_eq!(result["theorem"], "TaylorDigits");
        assert_eq!(result["error"], format!("0.{}1", "0".repeat(digits as usize - 1)));
    }
    assert_eq!(problems.len(), 6);
}

/// `x = cos (2 * (t - 1))` and `θ = t ** 3 / 1000`, backward from 1.
#[test]
fn a_problem_is_read_as_people_type_it() {
    let problem = "\u{feff}# a spring\r\nx’’ = −ω**2 *\r\n  x(t)\r\nω = 2 // radians\r\ndθ/dt = 3e-3t²; x(1) = 1., x'(1) = 0\r\nθ(1) = .001";
    let result =
        json(&Folder::with(&[]).mlr_with_input(&["solve", "--to", "-1/2", "--digits", "12", "--json"], problem));
    assert_eq!(result["t"], "-0.5");
    for (name, expected) in [("x", 3f64.cos()), ("x'", 2.0 * 3f64.sin()), ("θ", -0.000125)] {
        assert_within(&result["values"][name], &format!("{expected:.15}"), 12);
    }
}

#[test]
fn a_fault_in_a_problem_is_pointed_at() {
    let deep = format!("x' = {}x", "(".repeat(5000));
    for (problem, place, cause) in [
        ("x' = sin(x); x(0) = 1", "1:6", "`sin` is not polynomial"),
        ("x' = 1/x; x(0) = 1", "1:7", "not polynomial"),
        ("x' = x^0.5; x(0) = 1", "1:6", "not polynomial"),
        ("x' = k*x; x(0) = 1", "1:6", "unknown name `k`"),
        ("x' = y\ny' = x; x(0) = 1", "2:1", "`y` has no initial value"),
        ("x'' = x; x(0) = 1", "1:1", "`x'` has no initial value"),
        ("x'' = x; x(0) = 1; x'(1) = 0", "1:23", "at one time"),
        ("x' = x; x(0) = 1; x(0) = 2", "1:19", "already"),
        ("x' = x; x = 1", "1:9", "`x(0) = …`"),
        ("x' = a; a = b; b = a; x(0) = 1", "1:20", "defined by itself"),
        ("x' = 1/2x; x(0) = 1", "1:9", "expected an operator"),
        ("x' = x/(1-1); x(0) = 1", "1:7", "divides by zero"),
        ("x' = x^99999999; x(0) = 1", "1:6", "too large"),
        ("x' = 1e999999999; x(0) = 1", "1:6", "too large"),
        (&deep, "1:206", "nested"),
    ] {
        mlr(&["solve", problem, "--to", "1"]).fails(1, &[&format!("<problem>:{place}"), cause]);
    }
    mlr(&["solve", "x' = x; x(0) = 1", "--to", "x"]).fails(1, &["<--to>:1:1", "constant"]);
    mlr(&["solve", "absent.txt", "--to", "1"]).fails(2, &["cannot read"]);
    mlr(&["solve", "x' = x; x(0) = 1", "--to", "1", "--plot", "a.svg", "--phase", "x,y"])
        .fails(1, &["variables are x"]);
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
fn a_solution_that_blows_up_says_how_far_it_got_and_leaves_files_alone() {
    let folder = Folder::with(&[("a.csv", "kept")]);
    folder
        .mlr(&["solve", "x' = x^2; x(0) = 1", "--to", "2", "--csv", "a.csv"])
        .fails(1, &["certified only up to t = 0.9999"]);
    assert_eq!((folder.read("a.csv"), folder.path().read_dir().unwrap().count()), ("kept".to_owned(), 1));
}

#[test]
fn the_euler_method_meets_its_bound_or_refuses() {
    let common = ["solve", "x' = t - x; x(0) = 1", "--to", "1/2", "--method", "euler"];
    let result = json(&mlr(&[&common[..], &["--json"]].concat()));
    assert_within(&result["values"]["x"], &format!("{:.15}", 2.0 * (-0.5f64).exp() - 0.5), 2);
    assert_eq!((&result["theorem"], &result["error"]), (&"EulerDigits".into(), &"0.01".into()));
    mlr(&[&common[..], &["--digits", "30"]].concat()).fails(1, &["up to t = 0", "fewer digits"]);
}

/// The proof needs each check that the program makes.
#[test]
fn a_step_that_skips_a_check_is_refused() {
    let text = std::fs::read_to_string(in_project("theories/taylor.mlg")).unwrap();
    let changed = text.replace("(η + Norm (x - Point qs 0)) h", "η h");
    assert!(errors(&changed).first().is_some_and(|error| error.message.starts_with("in `CertifyHolds`")));
}
