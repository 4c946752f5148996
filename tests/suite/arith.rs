//! What `arith` and `ring` prove, and what they do not.

use crate::support::errors;

const PREAMBLE: &str = "
    var a b c d e s A B T : rat
    var i j k l : int
    var n m : nat
    var p q : pos
    var t : boole
    var f g : nat => rat
    var M : pos => nat
    var N : (nat => rat) => rat
    def Clamp a := max 0 (min a 1)
    def Twice a := Clamp a + Clamp a
";

/// A theory that states the goal for all values of its variables.
fn theorem(tactic: &str, goal: &str) -> String {
    let is_variable = |word: &&str| word.trim_end_matches(char::is_numeric).len() == 1 && *word != "P";
    let mut variables: Vec<&str> = goal.split(|c: char| !c.is_alphanumeric()).filter(is_variable).collect();
    variables.sort_unstable();
    variables.dedup();
    let (long, variables) = (["a"; 30].join(" + "), variables.join(" "));
    format!(
        "{PREAMBLE} def Long a := {long} theorem Goal (P : rat => prop) : all {variables} (z : unit). {goal} by {tactic};"
    )
}

fn proves(tactic: &str, goals: &str) {
    let failure = |goal: &str| Some(format!("{goal}: {}", errors(&theorem(tactic, goal)).first()?));
    let failures: Vec<String> = goals.split(';').filter_map(failure).collect();
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
fn linear() {
    proves(
        "arith",
        "abs (a - c) <= abs (a - b) + abs (b - c); abs (abs a - abs b) <= abs (b - a); min a b + max a b = a + b;
        a < b or b <= a; a < b or a = b or b < a; (0 <= a & a <= 1) or a < 0 or 1 < a; not a = b <-> a < b or b < a;
        0 <= a - floor (a * 8) / 8 & a - floor (a * 8) / 8 < 1/8; abs (-3) = 3;
        abs (a1 - a2) <= e -> abs (a3 - a2) <= e -> abs (a3 - a4) <= e -> abs (a5 - a4) <= e -> abs (a5 - a6) <= e ->
          e <= abs (b1 - a1) -> e <= abs (b2 - a2) -> e <= abs (b3 - a3) -> e <= abs (b4 - a4) -> abs (a1 - a6) <= 5 * e",
    );
}

#[test]
fn logic() {
    proves(
        "arith",
        "P a -> (P a -> a <= b) -> a < b + 1 & P a; a < a -> P b; (0 < a -> P a) -> 1 < a -> P a; P a or P b -> not P a -> not not P b;
        (if a < b then a else b) = min a b; t1 = t2 -> t1 -> t2; (t1 <-> t2) -> t1 = t2; t or not t;
        0 < (if t & a < b then b - a else 1); P (a + 1) -> (P (1 + a) -> b < 0) -> b < 1; P a -> P a or P b",
    );
}

#[test]
fn integers() {
    proves(
        "arith",
        "n < m -> n + 1 <= m; not 2 * k = 2 * l + 1; i = 2 * k -> not i = 2 * l + 1; 0 <= n * m & 1 <= p * q;
        mod k 2 = 0 or mod k 2 = 1; 2 * div n 2 <= n; floor a + floor b <= floor (a + b); floor (a + k) = floor a + k;
        0 < m -> mod n m < m; mod (k + 2) 2 = mod k 2; k <= k * k; 1 <= min p q; floor k = k;
        27 <= 11 * k + 13 * l -> 11 * k + 13 * l <= 45 -> -10 <= 7 * k - 9 * l -> 4 < 7 * k - 9 * l",
    );
}

#[test]
fn powers() {
    proves(
        "arith",
        "0 < (1#2) ** p; 2 ** -p <= 1/2; 1 <= 2 ** n; p <= q -> 2 ** -q <= 2 ** -p; p + 2 <= q -> 4 * 2 ** -q <= 2 ** -p;
        2 ** -(max p q) <= 2 ** -p; M p <= n -> 2 ** -n <= 2 ** -(M p); 2 ** -(p + q) <= 2 ** -p / 2; 0 < 2 ** (k - l);
        2 ** k < 2 ** l -> k < l; k = 3 -> 2 ** k = 8; 0 < a -> 0 < a ** k; 0 <= a -> 0 <= a ** n; p <= q + 3 -> 2 ** p <= 8 * 2 ** q;
        1 <= a -> n <= m -> a ** n <= a ** m; 0 < a -> a ** (k + 1) = a * a ** k; 2 ** (min n m) = min (2 ** n) (2 ** m);
        a <= 2 ** q -> a * 2 ** -(p + q) <= 2 ** -p; 0 < a -> 1 / a <= 2 ** p -> 2 ** -p <= a; 1 <= a -> 1 <= a ** n",
    );
}

#[test]
fn identities() {
    proves(
        "ring",
        "(a + b) * (a - b) = a ** 2 - b ** 2; 2 ** -(p + 1) + 2 ** -(p + 1) = 2 ** -p; 2 ** (1 - k) = 2 * 2 ** -k;
        2 ** -n * 2 ** n = 1; 2 ** -(p + q) = 2 ** -p * 2 ** -q; a / 2 ** n = a * 2 ** -n; (1/2) ** p = 2 ** -p;
        a ** (n + 1) = a ** n * a; 4 ** n = 2 ** (2 * n); (a * b) ** n = b ** n * a ** n; a / (2 * b * c) = a / c / b / 2;
        f (M (p + 1 + 1)) * a = a * f (M (2 + p)); (2/3) ** n * 3 ** n = 2 ** n; a ** -2 = 1 / a / a; a / 2 ** (n + 1) = a / 2 ** n / 2",
    );
    assert!(!errors(&theorem("ring", "a / a = 1")).is_empty());
}

#[test]
fn congruence_and_computation() {
    proves(
        "arith",
        "n <= m -> m <= n -> f n = f m; f = g -> N f = N g; g = f -> f n = g n; p = q -> f (M p) = f (M q);
        f 0 = 1 -> f 1 = 1 -> n < 2 -> f n = 1; a = b -> floor a = floor b; Twice a <= 2; Long a = 30 * a; Long 1 = 30",
    );
}

#[test]
fn nonlinear() {
    proves(
        "arith",
        "0 <= c -> a <= b -> a * c <= b * c; 0 < c -> a <= b / c -> a * c <= b; not a = 0 -> a / a = 1;
        0 < c -> a <= b * c -> a / c <= b; abs (a * b) = abs a * abs b; 0 <= c -> abs (c * a) = c * abs a;
        0 <= a -> a <= 1 -> a * a <= 1; abs a <= A -> abs b <= B -> abs (a * b) <= A * B; 2 * a * b <= a * a + b * b;
        abs (floor (a * 2 ** n) / 2 ** n - a) <= 2 ** -n; 0 <= a * a - 6 * a + 9; a * b = 0 -> a = 0 or b = 0;
        0 <= a -> a <= 2 -> 0 <= b -> b <= 2 -> abs (a * a - b * b) <= 4 * abs (a - b); 0 < a -> a <= b -> 1 / b <= 1 / a;
        0 < a -> 0 < b -> 0 < c -> 0 < a * b * c; a * b + b * c + c * a <= a * a + b * b + c * c; 0 < c -> a * c <= b * c -> a <= b;
        0 < d -> floor (s / d) * d <= s & s < floor (s / d) * d + d; 0 < b -> b / (2 * b) = 1/2; 0 <= a -> 0 <= 1 / a;
        0 < d -> n * d <= s -> s < n * d + d -> floor (s / d) = n; 0 < a -> 0 < b -> 0 < a / b; 1 / (1 / a) = a;
        0 <= c -> 0 < d -> n < m -> m * d <= T -> c * (n * d) + c * d <= c * T; 0 < c -> abs (a / c) = abs a / c;
        0 <= a -> 0 <= b -> a * a <= b * b -> a <= b; 0 < T -> p * (T / p) = T; 0 <= a -> a / (1 + a) < 1",
    );
}

#[test]
fn false_goals_fail() {
    for goal in
        ["a / a = 1", "P a or not P a", "a <= a * a", "2 ** -p <= 2 ** -q", "f n = f m", "0 <= a * b * c + n * m / d"]
    {
        let errors = errors(&theorem("arith", goal));
        assert!(
            matches!(&errors[..], [error] if error.message.starts_with("in `Goal`: `arith`")),
            "{goal}: {errors:?}"
        );
    }
}
