//! What cannot be read, and what is said of it.

use mlr::solve::Problem;
use proptest::prelude::*;

use crate::support::mlr;

#[test]
fn a_fault_in_a_problem_is_pointed_at() {
    let deep = format!("x' = {}x", "(".repeat(5000));
    for (problem, place, cause) in [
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
        ("x' = x +- 0.1; x(0) = 1", "1:8", "plus or minus"),
        ("x' = (2-+0.1)*x; x(0) = 1", "1:8", "minus or plus"),
        ("x' = (2 +/- 0.1)*x; x(0) = 1", "1:9", "`k = 1 ± 0.1; x' = k*x`"),
        ("x' = x; x(0) = ±0.1", "1:16", "has no centre"),
        ("x' = x; x(0) = 1 ± 0.1 + 2", "1:24", "to the centre or to the radius"),
        ("x' = sin^-1(x); x(0) = 1", "1:10", "or the inverse function"),
        ("x' = √2x; x(0) = 1", "1:8", "under the root or after it"),
        ("x' = e^-k t; k = 1; x(0) = 1", "1:9", "could belong to the exponent"),
        ("x' = 1/k x; k = 1; x(0) = 1", "1:10", "of the divisor or of the whole fraction"),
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
        ("x' = 1; y' = dx/dt; dx = 1; dt = 2; x(0) = 0; y(0) = 0", "1:14", "a derivative or a quotient"),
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
fn what_cannot_be_solved_gets_the_right_form() {
    let doubling: String = (0..60).map(|i| format!("a{} = a{i}*sin(a{i});", i + 1)).collect();
    for (problem, column, words) in [
        ("x' = abs(x); x(0) = 1", 6, "`abs` is not smooth"),
        ("x' = |x|; x(0) = 1", 6, "write `x` or `-x`"),
        ("x' = erf(x); x(0) = 1", 6, "the functions are sqrt"),
        ("x' = sin x; x(0) = 1", 6, "write `sin(x)`"),
        ("x' = log(x, 2); x(0) = 1", 6, "`log(x)/log(b)`"),
        ("x' = k(1 - x); k = 2; x(0) = 1", 6, "write `k * (…)`"),
        ("x' = f(x); f(x) = x^2; x(0) = 1", 12, "write `f = …`"),
        ("y' = x*y; y(0) = 1", 6, "`dy/dx`"),
        ("x' = 1; y' = d/dt(2x); x(0) = 1; y(0) = 0", 14, "`dx/dt`"),
        ("x' = E; x(0) = 1", 6, "unknown name `E`"),
        ("dy/dx = 1; dz/dt = 1", 12, "the independent variable is `x`"),
        ("dy/dx = 1; x = 2", 12, "choose another name"),
        ("x'^2 = x; x(0) = 1", 1, "not linear in `x'`"),
        ("x' = sin(x'); x(0) = 1", 1, "write `x' = …`"),
        ("m*x'' + x = 0; m = 0; x(0) = 1; x'(0) = 0", 1, "the factor of `x''` is zero"),
        ("x' = y'; y' = x' + 1; x(0) = 0; y(0) = 0", 1, "both `x'` and `y'`"),
        ("x' = 1; x + y = 1; y = 2; x(0) = 0", 9, "no highest derivative"),
        ("x' = 1; y' = x''; x(0) = 0; y(0) = 0", 14, "no equation gives `x''`"),
        ("x'' = -x; x(0) = 0; x(1) = 1", 23, "boundary values"),
        ("x' = x; x(0) = y(0) = 1", 21, "only one `=`"),
        ("x' = x; x(0) = (1, 2)", 16, "an interval is `[0.9, 1.1]`"),
        ("x' = x; x(0) = [2, 1]", 16, "the lower end"),
        ("x' = x; x(0) = 1 ± -1", 18, "cannot be negative"),
        ("x' = k; k = x ± 1; x(0) = 1", 13, "must be a constant"),
        ("x' = a; a = b ± 1; b = a ± 1; x(0) = 1", 15, "defined by itself"),
        ("x' = x; x(a) = 1; a = 0 ± 1", 11, "a time must be a constant, and no set"),
        ("x' = x; x(0) = sin(1]", 21, "expected `)`"),
        ("x' = x; x(0) = log(0)", 16, "no real value"),
        ("x' = x; x(0) = (-8)^(1/3)", 16, "no real value"),
        (&format!("x' = a60; a0 = x; x(0) = 1; {doubling}"), 0, "too large"),
        (&format!("x' = {}x{}; x(0) = 1", "tan(".repeat(90), ")".repeat(90)), 0, "too large"),
        (&format!("x' = {}x; x(0) = 1", "√".repeat(100_000)), 0, "nested"),
        (&format!("x' = {}; x(0) = 1", "1e100000 + ".repeat(10_000) + "1"), 0, "too large"),
    ] {
        let error = Problem::parse(problem, "1").unwrap_err();
        let (start, text) = (error.location.unwrap().start(), format!("{}\n{}", error.message, error.notes.join("\n")));
        assert!(text.contains(words) && [0, start.column].contains(&column), "{problem:.60}: {start:?} {text}");
    }
}

const PIECES: [&str; 44] = [
    "x", "y", "t", "k", "x'", "x''", "ẋ", "ä", "dx", "dt", "d", "d2x", "dt2", "diff", "D", "sin", "pow", "e", "(", ")",
    "(t)", "(0)", "[", "]", "{", "}", ",", ";", "\n", " ", "=", "+", "-", "*", "/", "^", "²", "√", "±", "$", "0", "2",
    " in ", "//",
];

proptest! {
    #![proptest_config(ProptestConfig { cases: 20_000, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_text_makes_the_reader_panic(pieces in prop::collection::vec(prop::sample::select(&PIECES[..]), 0..9)) {
        let (text, whole) = (pieces.concat(), "x'' = -k*x; k = 1; x(0) = 1; x'(0) = 0");
        for problem in [format!("x(0) = 1; x' = {text}"), format!("{text} = 1; {whole}"), format!("{whole}; {text}")] {
            let _ = Problem::parse(&problem, "1");
        }
        let _ = (Problem::parse(whole, &text), Problem::parse(whole, "1").unwrap().show(&text));
    }
}
