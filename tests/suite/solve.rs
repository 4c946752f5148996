//! `mlr solve`.

use mlr::BigRational;
use num_traits::Signed;
use serde_json::Value;

use crate::support::{Folder, MLR, Outcome, accepted, decimal, errors, in_project, mlr};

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
        assert_eq!((&result["theorem"], &result["partial"]), (&"SolveCertified".into(), &Value::Null));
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
fn text_with_two_readings_is_refused() {
    for (problem, place, cause) in [
        ("x' = x; x(0) = 1//10", "1:17", "`//` could divide or start a comment"),
        ("x' = x // k\nk = 2; x(0) = 1", "1:8", "`//` could divide"),
        ("x' = (x + 1)//(2*k); k = 2; x(0) = 1", "1:13", "`//` could divide"),
        ("x(0) = 1; x' = x // k; k = 2", "1:18", "`//` could divide"),
        ("x' = x; x(0) = 1#10", "1:17", "`#` could divide"),
        ("x' = x; x(0) = 1 +- 0.1", "1:18", "plus or minus"),
        ("x' = (2-+0.1)*x; x(0) = 1", "1:8", "plus or minus"),
        ("x' = x; x(0) = 1 +/- 0.1", "1:18", "plus or minus"),
        ("x' = x; x(0) = 1 ± 0.1", "1:18", "plus or minus"),
        ("x' = x; x(0) = 1.25(3)", "1:16", "could repeat, give an uncertainty or be a factor"),
        ("x' = x; x(0) = 1,5", "1:16", "the comma could be a decimal point"),
        ("x' = x; x(0) = 1·5", "1:16", "`·` could be a decimal point"),
        ("x' = x; x(0) = 1 1/2", "1:16", "two numbers in a row"),
        ("x' = x; x(0) = 1_000", "1:16", "cannot be grouped"),
        ("x' = x; x(0) = 1'000", "1:16", "cannot be grouped"),
        ("e' = 2e-1; e(0) = 1", "1:6", "could be a number, or hold the name `e`"),
        ("x' = x^1/2; x(0) = 1", "1:8", "could belong to the exponent"),
        ("x' = -2^3t; x(0) = 1", "1:9", "could belong to the exponent"),
        ("x' = x^2^3; x(0) = 1", "1:9", "from the left or from the right"),
        ("x' = 1/2x; x(0) = 1", "1:9", "of the divisor or of the whole fraction"),
        ("x' = 1; y' = dx/dt; x(0) = 0; y(0) = 0", "1:14", "a derivative or a quotient"),
        ("x' = x(t - 1); x(0) = 1", "1:6", "takes no argument"),
        ("x' = 1\n - x\nx(0) = 0", "2:2", "could go on with the part before it"),
        ("x(0) = 1; x' = 1 # \u{202e}x -", "1:20", "changes the direction of text"),
    ] {
        mlr(&["solve", problem, "--to", "1"]).fails(1, &[&format!("<problem>:{place}"), cause]);
    }
    for (to, cause) in [("1//2", "could divide"), ("1+-0.1", "plus or minus"), ("1,5", "the comma")] {
        mlr(&["solve", "x' = x; x(0) = 1", "--to", to]).fails(1, &["<--to>:1:", cause]);
    }
}

#[test]
fn text_that_only_resembles_a_doubtful_one_is_read() {
    let slopes = [
        ("1 // 10 metres a second", "1"),
        ("2 // k is not used here", "2"),
        ("3 # k", "3"),
        ("4 // (1)", "4"),
        ("1 + -0.25", "0.75"),
        ("1+-4*t", "-1"),
        ("2e-1", "0.2"),
        ("2·10^2", "200"),
        ("k^2/8", "0.5"),
        ("-t^2x0", "-0.25"),
        ("-k^2", "-4"),
        ("2**3**2", "512"),
        ("10⁻²", "0.01"),
    ];
    let equation = |(index, (slope, _)): (usize, &(&str, &str))| format!("x{index}(0) = 0; x{index}' = {slope}\n");
    let problem = slopes.iter().enumerate().map(equation).collect::<String>() + "k = 2";
    let result = json(&mlr(&["solve", &problem, "--to", "1", "--json"]));
    for (index, (_, value)) in slopes.iter().enumerate() {
        assert_within(&result["values"][format!("x{index}")], value, 15);
    }
}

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
fn a_solution_that_blows_up_says_how_far_it_got_and_leaves_files_alone() {
    let folder = Folder::with(&[("a.csv", "kept")]);
    folder
        .mlr(&["solve", "x' = x^2; x(0) = 1", "--to", "2", "--csv", "a.csv"])
        .fails(1, &["certified only up to t = 0.9999"]);
    assert_eq!((folder.read("a.csv"), folder.path().read_dir().unwrap().count()), ("kept".to_owned(), 1));
}

/// The JSON of a run that stops short, whose samples must all be those of `exact`.
fn partial(outcome: &Outcome, digits: u64, exact: fn(BigRational) -> BigRational) -> Value {
    outcome.fails(1, &["certified only up to t = "]);
    let result: Value = serde_json::from_str(&outcome.stdout).unwrap();
    assert_eq!((&result["partial"], &result["theorem"]), (&true.into(), &"SolveCertified".into()));
    let number = |text: &Value| decimal(text.as_str().unwrap());
    for sample in result["samples"].as_array().unwrap() {
        let distance = (number(&sample["values"]["x"]) - exact(number(&sample["t"]))).abs();
        assert!(distance <= BigRational::new(1.into(), mlr::BigInt::from(10).pow(digits as u32)), "{sample}");
    }
    result
}

fn sample_times(result: &Value) -> Vec<&str> {
    result["samples"].as_array().unwrap().iter().map(|sample| sample["t"].as_str().unwrap()).collect()
}

#[test]
fn a_run_that_gives_up_has_accurate_rows_in_both_directions() {
    let flags = ["--samples", "5", "--json"];
    let forward = mlr(&[&["solve", "x' = x^2; x(0) = 1", "--to", "2"], &flags[..]].concat());
    forward.fails(1, &["may blow up"]);
    let result = partial(&forward, 15, |t| (decimal("1") - t).recip());
    assert!(matches!(sample_times(&result)[..], ["0", "0.4", "0.8", last] if last.starts_with("0.9999")), "{result}");
    let backward = mlr(&[&["solve", "x' = -x^2; x(0) = 1", "--to", "-2"], &flags[..]].concat());
    let result = partial(&backward, 15, |t| (decimal("1") + t).recip());
    assert!(
        matches!(sample_times(&result)[..], ["0", "-0.4", "-0.8", last] if last.starts_with("-0.9999")),
        "{result}"
    );
}

#[test]
fn every_form_of_a_partial_result_is_marked() {
    let (folder, mark) = (Folder::with(&[]), "partial: certified only up to t = 0.9999");
    let common = ["solve", "x' = x^2; x(0) = 1", "--to", "2", "--digits", "3"];
    let table = folder.mlr(&[&common[..], &["--samples", "4", "--csv", "a.csv", "--plot", "a.svg"]].concat());
    table.fails(1, &[]);
    assert!(folder.read("a.csv").starts_with("t,x\n0,1.000\n0.5,2.000\n0.9999"));
    for text in [folder.mlr(&common).stdout, table.stdout, folder.read("a.csv"), folder.read("a.svg")] {
        assert!(text.contains(mark), "{text}");
    }
}

#[test]
fn a_bounded_solution_is_not_said_to_blow_up() {
    for (to, cause) in [("20000", "the bound on the error grows"), ("1e15", "billions of steps away")] {
        let outcome = mlr(&["solve", "x' = 1 - x; x(0) = 0", "--to", to]);
        outcome.fails(1, &["certified only up to", cause]);
        assert!(!outcome.stderr.contains("blow up"), "{}", outcome.stderr);
    }
}

const COSTLY: &str = "x' = 2t; y'' = -y^3; x(0) = 0; y(0) = 1; y'(0) = 0";
/// Far more work than any test waits for.
const LONG_RUN: [&str; 9] = ["solve", COSTLY, "--to", "50", "--digits", "600", "--samples", "1000", "--json"];

#[test]
fn a_run_that_times_out_gives_the_rows_that_it_has() {
    let outcome = mlr(&[&LONG_RUN[..], &["--timeout", "5"]].concat());
    outcome.fails(1, &["takes more than 5s", "`--timeout`"]);
    assert_eq!(sample_times(&partial(&outcome, 600, |t| &t * &t))[0], "0");
}

#[test]
#[cfg(target_os = "linux")]
fn a_run_that_is_interrupted_gives_the_rows_that_it_has() {
    let folder = Folder::with(&[]);
    let child = folder.command(&MLR, &LONG_RUN).spawn().unwrap();
    let catches_interrupts = || {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        assert!(!status.contains("zombie"));
        let mask = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
        u64::from_str_radix(mask.trim(), 16).unwrap() & 2 != 0
    };
    while !catches_interrupts() {
        std::thread::sleep(std::time::Duration::from_millis(50));
    }
    Outcome::of(&mut folder.command("sh", &["-c", &format!("kill -INT {}", child.id())])).result();
    let output = child.wait_with_output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    let outcome = Outcome { status: output.status.code(), stdout, stderr };
    outcome.fails(1, &["interrupted"]);
    assert_eq!(sample_times(&partial(&outcome, 600, |t| &t * &t))[0], "0");
}

/// What `SolveCertified` says is false of a table that is empty, or that has a row at a time that was not asked for.
#[test]
fn the_cited_statement_is_false_of_a_wrong_table() {
    accepted(
        "import solvers.solve
        var es : list poly
        var x0 v : list rat
        var points : list (rat * list rat)
        var now : status
        lemma NoRows : all es x0 now points. not Certified es 0 x0 1 1 15 (Report now Nil points)
        proof assume es x0 now points Claim; obtain Some _ := Claim; use Some; qed
        lemma StandsStill : all es x0 v now points. not Certified es 0 x0 1 1 15 (Report now ((0, v) :: (0, v) :: Nil) points)
        proof assume es x0 v now points Claim; obtain _ _ Times _ := Claim; use Times; qed",
    );
}

#[test]
fn the_euler_method_meets_its_bound_or_refuses() {
    let common = ["solve", "x' = t - x; x(0) = 1", "--to", "1/2", "--method", "euler"];
    let result = json(&mlr(&[&common[..], &["--json"]].concat()));
    assert_within(&result["values"]["x"], &format!("{:.15}", 2.0 * (-0.5f64).exp() - 0.5), 2);
    assert_eq!((&result["theorem"], &result["error"]), (&"SolveCertified".into(), &"0.01".into()));
    mlr(&[&common[..], &["--digits", "30"]].concat()).fails(1, &["up to t = 0", "fewer digits"]);
}

/// The proof needs each check that the program makes.
#[test]
fn a_step_that_skips_a_check_is_refused() {
    let text = std::fs::read_to_string(in_project("theories/solvers/taylor.mlg")).unwrap();
    let changed = text.replace("(η + Norm (x - Point qs 0)) h", "η h");
    assert!(errors(&changed).first().is_some_and(|error| error.message.starts_with("in `CertifyHolds`")));
}
