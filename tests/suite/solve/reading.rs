//! The ways to write a problem. The values come from closed forms.

use std::f64::consts::{E, PI};

use mlr::solve::Problem;

use super::{assert_ends_at, assert_within, json};
use crate::support::{Folder, mlr};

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
        ("5 // [k]", "5"),
        ("k^3/2", "4"),
    ];
    let equation = |(index, (slope, _)): (usize, &(&str, &str))| format!("x{index}(0) = 0; x{index}' = {slope}\n");
    let problem = slopes.iter().enumerate().map(equation).collect::<String>() + "k = 2";
    let result = json(&mlr(&["solve", &problem, "--to", "1", "--json"]));
    for (index, (_, value)) in slopes.iter().enumerate() {
        assert_within(&result["values"][format!("x{index}")], value, 15);
    }
}

#[test]
fn each_notation_gives_the_oscillator() {
    for problem in [
        "d2x/dt2 = -x; x(0) = 1; dx/dt(0) = 0",
        "d^2x/dt^2 = -x; x(0) = 1; x'(0) = 0",
        "d²x/dt² + x = 0; x(0) = 1; x'(0) = 0",
        "d^2 y(x)/dx^2 = -y(x); y(0) = 1; y'(0) = 0",
        "y''(s) = -y(s); y(0) = 1; y'(0) = 0",
        "dx/dt = v; dv/dt = -x; dt = 0.01; x(0) = 1; v(0) = 0",
        "d/dt x = v; d/dt(v(t)) = -x; x(0) = 1; v(0) = 0",
        "x' = -e^t sin(t)/e^t; x(0) = 1",
        "v = dx/dt; dv/dt = -x; x(0) = 1; v(0) = 0",
        "m*x'' + c*x' + k*x = 0; m = 2; c = 0; k = 2; x(0) = 1; x'(0) = 0",
        "m x'' + k x = 0; m = pi; k = π; x(0) = 1; x'(0) = 0",
        "a = x''; m*a = -m*x; m = 3; x(0) = 1; x'(0) = 0",
        "x = -x''; x(0) = 1; x'(0) = 0",
        "{x''[t] == -x[t],\n x[0] == 1, x'[0] == 0}",
        "{D[x[t], {t, 2}] == k (0 - x[t])}, {x[0] == 1, x'[0] == 0}; k = 1",
        "diff(x(t), t, 2) = -x(t), x(0) = 1, D(x)(0) = 0",
        "diff(x(t), t$2) + x(t) = 0, x(0) = 1, D(x)(0) = 0",
        "[diff(diff(x, t), t) == -x, x(0) == 1, x'(0) == 0]",
        "diff(y(x), x, x) = -y(x); y(0) = 1; y'(0) = 0",
        "ẍ = -x; x(0) = 1; ẋ(0) = 0",
        "x\u{308} + 0*x\u{307} = -x; x(0) = 1; x'(0) = 0",
        "θ\u{307} = ω; ω\u{307} = -θ; θ(0) = 1; ω(0) = 0",
        "ż = y; ẏ = -z; z(0) = 1; y(0) = 0",
        "x' = u(t); u(t) := -sin(t); x(0) = 1",
    ] {
        assert_ends_at(problem, "1", 1f64.cos());
    }
}

#[test]
fn an_equation_is_solved_for_its_highest_derivative() {
    for (problem, value) in [
        ("(1 + t^2) y' = y; y(0) = 1", (PI / 4.0).exp()),
        ("y'/y = 2t; y(0) = 1", E),
        ("y' = 3 - 2y'; y(0) = 1", 2.0),
        ("exp(y) = 1/2 * y' * exp(2y); y(0) = 0", 3f64.ln()),
        ("y' = x'^2 + dx/dt; x' = 2t; x(0) = 0; y(0) = 0", 7.0 / 3.0),
        ("x' + y' = 1; y' = t; x(0) = 0; y(0) = 0", 0.5),
        ("dt/dx = x; t(0) = 0", 0.5),
    ] {
        assert_ends_at(problem, "1", value);
    }
}

#[test]
fn each_function_has_its_value_in_a_start_and_in_a_right_side() {
    let x = 0.3f64;
    for (call, value) in [
        ("sqrt(#) + √# + √(#) + 2√#", 5.0 * x.sqrt()),
        ("exp(#) + e^# + e^(#) + np.exp(#) + Exp[#]", 5.0 * x.exp()),
        ("log(#) + ln(#) + math.log(#)", 3.0 * x.ln()),
        ("log10(#) + 2log2(#)", x.log10() + 2.0 * x.log2()),
        ("sin^2(#) + sin(#)^2 + sin²(#) + Sin[#]", 3.0 * x.sin().powi(2) + x.sin()),
        ("cos(#) + 2tan(#) + 3cot(#)", x.cos() + 2.0 * x.tan() + 3.0 / x.tan()),
        ("sec(#) + 2csc(#)", 1.0 / x.cos() + 2.0 / x.sin()),
        ("asin(#) + 2acos(#) + 3arcsin(-#)", 2.0 * x.acos() - 2.0 * x.asin()),
        ("atan(#) + arctan(#) + ArcTan[#]", 3.0 * x.atan()),
        ("sinh(#) + 2cosh(#) + 3tanh(#)", x.sinh() + 2.0 * x.cosh() + 3.0 * x.tanh()),
        ("csch(#) + 2sech(#) + 3coth(#)", 1.0 / x.sinh() + 2.0 / x.cosh() + 3.0 / x.tanh()),
        ("arsinh(#) + 2acosh(1 + #) + 3atanh(#)", x.asinh() + 2.0 * (1.0 + x).acosh() + 3.0 * x.atanh()),
        ("#^(3/2) + #^-1.5 + #^-0.5 + #^2.5", x.powf(1.5) + x.powf(-1.5) + x.powf(-0.5) + x.powf(2.5)),
        ("(-#)^-3 + #^0 + 1/# - 2/3/#", (-x).powi(-3) + 1.0 + 1.0 / (3.0 * x)),
        ("#^(1/3) + 2^# + pow(#, pi) + #^#", x.cbrt() + x.exp2() + x.powf(PI) + x.powf(x)),
    ] {
        assert_ends_at(&format!("y' = 0; y(0) = {}", call.replace('#', "(0.3)")), "1", value);
        assert_ends_at(&format!("y' = {}; y(0) = 0; x' = 0; x(0) = 0.3", call.replace('#', "x")), "1", value);
    }
    assert_ends_at("x' = 0; x(0) = asin(1) + acos(-1) + sqrt(0) + acosh(1) + 0^0.5", "1", 1.5 * PI);
}

#[test]
fn times_may_be_irrational_and_use_constants() {
    assert_ends_at("x' = cos(t); x(pi/6) = 1/2", "-π/2", -1.0);
    assert_ends_at("x' = x; x(t0) = e; t0 = log(2); T = sqrt(2)", "t0 + T", (1.0 + 2f64.sqrt()).exp());
    assert_ends_at("x' = 1; x(pi) = 1", "pi", 1.0);
}

#[test]
fn a_name_that_the_problem_defines_wins() {
    for (problem, value) in [
        ("x' = pi + e^2 + sin + log^2; x(0) = 0; pi = 3; e = 2; sin = 5; log = 3", 21.0),
        ("e' = e; e(0) = 1", E),
        ("x' = exp(t); exp(t) = 2t; x(0) = 0", 1.0),
        ("x' = √(4 + sqrt); sqrt = 5; x(0) = 0", 3.0),
        ("x' = 2.5e-1 + 0*e^t; x(0) = 0", 0.25),
        ("a' = ä*länge; ä = 2; länge = 3; a(0) = 0", 6.0),
        ("ż' = 2; ż(0) = 0", 2.0),
        ("x' = dy/dx; dy = 1; dx = 4; x(0) = 0", 0.25),
        ("x' = d^2x/dt^2; d = 2; dt = 2; x(0) = 1", E),
    ] {
        assert_ends_at(problem, "1", value);
    }
}

#[test]
fn long_problems_are_read() {
    let chain: String = (1..=500).map(|i| format!("y{i}' = y{} - 2y{i} + y{}; y{i}(0) = 0\n", i - 1, i + 1)).collect();
    assert_eq!(Problem::parse(&(chain + "y0 = 1; y501 = 0"), "1").unwrap().names().len(), 500);
    assert_ends_at(&format!("x' = 0{}; x(0) = 0", " + t - t*2/3".repeat(1500)), "1", 250.0);
    let nested: String = (0..1000).map(|i| format!("a{i} = a{} + t\n", i + 1)).collect();
    assert_ends_at(&(nested + "a1000 = 0; x' = a0; x(0) = 0"), "1", 500.0);
    let names: String = (0..20_000).map(|i| format!("a{i} = a{} + 1\n", i + 1)).collect();
    assert_ends_at(&(names + "a20000 = 0; x' = a0; x(0) = 0"), "1", 20_000.0);
}
