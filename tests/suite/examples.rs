//! The bundled theories, and the programs of the examples on random inputs.

use std::{fs, path::Path};

use mlr::{BigInt, BigRational, Value};
use num_integer::Integer;
use num_traits::Signed;
use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed, TestRunner},
};

use crate::support::{accepted, in_project, mlr};

/// The paths of all bundled theories, relative to their folder.
pub fn theories(folder: &Path) -> Vec<String> {
    let mut found = Vec::new();
    for entry in fs::read_dir(in_project("theories").join(folder)).unwrap() {
        let path = folder.join(entry.as_ref().unwrap().file_name());
        found.extend(if entry.unwrap().path().is_dir() { theories(&path) } else { vec![path.display().to_string()] });
    }
    found.sort();
    found
}

#[test]
fn every_bundled_theory_is_sound_and_has_no_axiom() {
    let paths: Vec<String> = theories(Path::new("")).iter().map(|path| format!("theories/{path}")).collect();
    let arguments: Vec<&str> =
        ["check", "--soundness", "--no-axioms"].into_iter().chain(paths.iter().map(|it| &**it)).collect();
    assert!(paths.len() > 30 && mlr(&arguments).result().ends_with("programs sound"));
}

/// Runs a theorem's program on random arguments, and has `meets` judge each result.
fn sample<Input: std::fmt::Debug>(
    module: &str,
    theorem: &str,
    inputs: impl Strategy<Value = Input>,
    arguments: impl Fn(&Input) -> Vec<Value>,
    meets: impl Fn(Input, Value) -> bool,
) {
    let (checker, id) = accepted(&format!("import {module}"));
    let config = Config { cases: 64, rng_seed: RngSeed::Fixed(2104), failure_persistence: None, ..Config::default() };
    let outcome = TestRunner::new(config).run(&inputs, |input| {
        let result = checker.theory(id).call(theorem, &arguments(&input)).unwrap().value;
        prop_assert!(meets(input, result.clone()), "{result:?}");
        Ok(())
    });
    outcome.unwrap();
}

fn rational() -> impl Strategy<Value = BigRational> {
    (-50..50i64, 1..9i64).prop_map(|(above, below)| BigRational::new(above.into(), below.into()))
}

fn power_of_half(exponent: u32) -> BigRational {
    BigRational::new(1.into(), BigInt::from(1) << exponent)
}

#[test]
fn quotient_and_remainder() {
    let meets = |(d, n): (u32, u32), result: Value| result.to::<(u32, u32)>().unwrap() == (n / d, n % d);
    sample("examples.quotient", "QuotientRemainder", (1..50u32, 0..2000u32), |&(d, n)| vec![d.into(), n.into()], meets);
}

#[test]
fn gcd_with_its_coefficients() {
    let inputs =
        (any::<u64>(), any::<u64>(), 0..1000u32).prop_map(|(a, b, c)| (BigInt::from(a) * c, BigInt::from(b) * c));
    sample(
        "examples.gcd",
        "Bezout",
        inputs,
        |(n, m)| vec![n.clone().into(), m.clone().into()],
        |(n, m), result| {
            let (d, x, y): (BigInt, BigInt, BigInt) = result.to().unwrap();
            d == n.gcd(&m) && d == x * n + y * m
        },
    );
}

#[test]
fn a_prime_above_any_number() {
    sample(
        "examples.primes",
        "PrimeAbove",
        0..11u64,
        |&n| vec![n.into()],
        |n, result| {
            let p: u64 = result.to().unwrap();
            p > n && p >= 2 && (2..p).all(|divisor| !p.is_multiple_of(divisor))
        },
    );
}

#[test]
fn sorting() {
    let lists = prop::collection::vec(rational(), 0..200);
    sample(
        "examples.sorting",
        "Sort",
        lists,
        |list| vec![list.clone().into()],
        |mut list, result| {
            list.sort();
            result.to::<Vec<BigRational>>().unwrap() == list
        },
    );
}

#[test]
fn the_root_of_two_to_a_thousand_digits() {
    sample(
        "examples.intermediate_value",
        "RootOfTwo",
        prop_oneof![15 => 1..200u32, 1 => Just(3330)],
        |&p| vec![p.into()],
        |p, result| {
            let (root, two): (BigRational, BigRational) = (result.to().unwrap(), BigInt::from(2).into());
            (&root - power_of_half(p)).pow(2) <= two && two <= (&root + power_of_half(p)).pow(2)
        },
    );
}

#[test]
fn a_bound_on_a_rational() {
    sample(
        "std.rat",
        "RatLeAbsBound",
        rational(),
        |a| vec![a.clone().into()],
        |a, result| {
            let scaled = a.abs() * power_of_half(result.to().unwrap());
            scaled <= BigInt::from(1).into() && (result == 1.into() || scaled > power_of_half(1))
        },
    );
}
