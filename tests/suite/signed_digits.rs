//! The programs of `examples.signed_digits`, against exact fractions.

use mlr::{BigInt, BigRational, Numerals, Theory};
use num_traits::Signed;

use crate::support::{accepted, mlr};

/// From -1 to 1: both ends, the least divisor, numbers next to those, and numbers with two expansions.
const OPERANDS: &str = "-1 -999/1000 -5/7 -1/2 -1/3 -1/4 -1/1024 0 1/100000 1/8 1/4 251/1000 1/3 1/2 113/355 3/4 1";

fn fraction(text: &str) -> BigRational {
    text.parse().unwrap()
}

fn pairs() -> impl Iterator<Item = (BigRational, BigRational)> {
    OPERANDS.split(' ').flat_map(|a| OPERANDS.split(' ').map(move |b| (fraction(a), fraction(b))))
}

/// Asserts that a function gives `count` digits, and that each prefix of `n` is within `2 ** -n` of `exact`.
#[track_caller]
fn assert_digits(theory: &Theory, name: &str, [a, b]: [&BigRational; 2], count: u32, exact: BigRational) {
    let run = theory.call(name, &[a.clone().into(), b.clone().into(), count.into()]).unwrap();
    let digits: Vec<i64> = run.value.to().unwrap();
    assert_eq!(digits.len(), count as usize);
    let mut rest = exact;
    for (place, &digit) in digits.iter().enumerate() {
        rest = rest * BigInt::from(2) - BigInt::from(digit);
        assert!(digit.abs() <= 1 && rest.abs() <= fraction("1"), "{name} ({a}) ({b}) is wrong at {place}: {digits:?}");
    }
}

#[test]
fn averages_products_and_quotients() {
    let (checker, id) = accepted("import examples.signed_digits");
    let theory = checker.theory(id);
    for (a, b) in pairs() {
        assert_digits(&theory, "AverageDigits", [&a, &b], 24, (&a + &b) / BigInt::from(2));
        assert_digits(&theory, "ProductDigits", [&a, &b], 24, &a * &b);
        if a.abs() <= b && fraction("1/4") <= b {
            assert_digits(&theory, "QuotientDigits", [&a, &b], 24, &a / &b);
        }
    }

    let (a, b) = (fraction("-1001/3001"), fraction("10001/20001"));
    for count in [0, 1, 1000] {
        assert_digits(&theory, "AverageDigits", [&a, &b], count, (&a + &b) / BigInt::from(2));
        assert_digits(&theory, "ProductDigits", [&a, &b], count, &a * &b);
        assert_digits(&theory, "QuotientDigits", [&a, &b], count, &a / &b);
    }
}

#[test]
fn an_irrational_real_goes_to_digits_and_back() {
    let (checker, id) = accepted(
        "import examples.signed_digits
        import analysis.sqrt
        def Root := cDigitsOfReal (Sqrt (1/2))",
    );
    let approximate = |stream: &str| {
        fraction(
            &checker.theory(id).eval(&format!("cDigitsApproximate ({stream}) 100"), Numerals::Fractions).unwrap().value,
        )
    };
    let (half, error) = (fraction("1/2"), fraction("1/2").pow(100));
    for root in ["Root", "cAverage Root Root", "cQuotient (cDigitsOfReal (1/2)) Root"].map(approximate) {
        assert!((&root - &error).pow(2) <= half && half <= (&root + &error).pow(2), "{root}");
    }
    assert!((approximate("cProduct Root Root") - half).abs() <= error);
}

#[test]
fn the_bounds_on_the_digits_need_no_invariance() {
    for theorem in ["AverageDigitsNear", "ProductDigitsNear", "QuotientDigitsNear"] {
        let outcome = mlr(&["axioms", "theories/examples/signed_digits.mlg", theorem]);
        assert!(outcome.result().lines().all(|line| line.starts_with("built-in")), "{}", outcome.stdout);
    }
}
