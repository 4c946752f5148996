use std::rc::Rc;

use num_rational::BigRational;
use num_traits::{One, Pow, Zero};
use proptest::{prelude::*, test_runner::RngSeed};

use super::*;
use crate::guard::MAX_BITS;

/// Integers near the powers of two at which a number changes its form, and arbitrary ones.
fn integer() -> impl Strategy<Value = BigInt> {
    let edge = prop::sample::select(vec![0u32, 1, 2, 31, 32, 33, 61, 62, 63, 64, 65, 126, 127, 128, 200]);
    let magnitude = prop_oneof![
        3 => (edge.clone(), -2..=2).prop_map(|(twos, offset)| (BigInt::one() << twos) + offset),
        1 => (any::<i16>(), edge).prop_map(|(factor, twos)| BigInt::from(factor) << twos),
        1 => (0..20).prop_map(BigInt::from),
        1 => any::<i64>().prop_map(BigInt::from),
        1 => prop::collection::vec(any::<u32>(), 3..12).prop_map(|words| BigInt::new(num_bigint::Sign::Plus, words)),
    ];
    (magnitude, any::<bool>()).prop_map(|(value, negate)| if negate { -value } else { value })
}

pub fn ratio() -> impl Strategy<Value = BigRational> {
    let denominator = prop_oneof![Just(BigInt::one()), (0..130u32).prop_map(|twos| BigInt::one() << twos), integer()];
    (integer(), denominator).prop_map(|(n, d)| if d.is_zero() { n.into() } else { BigRational::new(n, d) })
}

/// Checks the value, and that it has its one canonical form.
#[track_caller]
fn assert_is(actual: Rational, expected: impl Into<BigRational>) {
    let (numerator, denominator) = expected.into().into_raw();
    assert_eq!(actual.to_big().into_raw(), (numerator.clone(), denominator.clone()));
    assert_eq!(actual, Rational::from_big(Big::new(numerator, denominator, 0)));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 10_000,
        rng_seed: RngSeed::Fixed(2104),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn binary_operations_agree_with_big_rationals(a in ratio(), b in ratio()) {
        let (x, y) = (Rational::from(a.clone()), Rational::from(b.clone()));
        assert_is(&x + &y, &a + &b);
        assert_is(&x - &y, &a - &b);
        assert_is(&x * &y, &a * &b);
        assert_is(x.div_or_zero(&y), if b.is_zero() { b.clone() } else { &a / &b });
        assert_is(x.div_floor(&y), if b.is_zero() { b.clone() } else { (&a / &b).floor() });
        assert_eq!((x.cmp(&y), x == y), (a.cmp(&b), a == b));
    }

    #[test]
    fn unary_operations_agree_with_big_rationals(a in ratio(), k in -5..=5i32) {
        let x = Rational::from(a.clone());
        assert_is(-&x, -&a);
        assert_is(x.abs(), a.abs());
        assert_is(x.floor(), a.floor());
        assert_is(x.numerator(), a.numer().clone());
        assert_is(x.denominator(), a.denom().clone());
        assert_is(x.pow(&i64::from(k).into()).unwrap(), if a.is_zero() && k < 0 { a.clone() } else { Pow::pow(&a, k) });
        assert_eq!((x.is_zero(), x.is_one(), x.is_integer()), (a.is_zero(), a.is_one(), a.is_integer()));
        assert_eq!((x.is_positive(), x.is_negative()), (a.is_positive(), a.is_negative()));
        assert_eq!(x.to_i64(), a.numer().to_i64().filter(|_| a.is_integer()));
        assert_eq!(x.bits(), a.numer().bits().max(a.denom().bits()));
        assert_eq!(x.to_string(), a.to_string());
    }

    #[test]
    fn common_factors_cancel(a in integer(), b in integer(), c in integer()) {
        let (x, y) = (Rational::from(&a * &c), Rational::from(&b * &c));
        assert_is(x.gcd(&y), (&a * &c).gcd(&(&b * &c)));
        prop_assume!(!y.is_zero());
        assert_is(x.div_or_zero(&y), BigRational::new(a, b));
    }

    #[test]
    fn integer_operations_agree_with_big_integers(a in integer(), b in integer()) {
        let x = Rational::from(a.clone());
        assert_is(x.gcd(&b.clone().into()), a.gcd(&b));
        assert_is(x.modulo(&b.clone().into()), if b.is_zero() { a.clone() } else { a.mod_floor(&b) });
        let (half, parity) = x.halve();
        assert_is(half, a.div_floor(&2.into()));
        assert_eq!(parity == Parity::Odd, a.is_odd());
    }
}

#[test]
fn powers_of_two_are_exact_across_the_word_edge() {
    for k in -130..130i32 {
        assert_is(
            Rational::from(2).pow(&i64::from(k).into()).unwrap(),
            Pow::pow(BigRational::from(BigInt::from(2)), k),
        );
    }
}

#[test]
fn only_trivial_bases_take_huge_exponents() {
    let even = Rational::from(BigInt::one() << 100);
    let (odd, minus_one) = (&even + &Rational::ONE, Rational::from(-1));
    assert_eq!(Rational::ZERO.pow(&-&even), Ok(Rational::ZERO));
    assert_eq!(Rational::ONE.pow(&odd), Ok(Rational::ONE));
    assert_eq!(minus_one.pow(&even), Ok(Rational::ONE));
    assert_eq!(minus_one.pow(&odd), Ok(minus_one));

    let (two, limit) = (Rational::from(2), Rational::from(MAX_BITS as i64));
    assert_eq!(two.pow(&(&limit - &Rational::ONE)).map(|power| power.bits()), Ok(MAX_BITS));
    for exponent in [-&limit, limit, even] {
        assert_eq!(two.pow(&exponent), Err(TooLarge));
    }
    assert_eq!(Rational::from(3).pow(&50_000_000.into()), Err(TooLarge));
}

#[test]
fn a_number_leaves_room_for_the_tag_of_an_enclosing_enum() {
    type Value = Result<Result<Result<Rational, Rc<u8>>, Rc<u16>>, u32>;
    assert_eq!(size_of::<Rational>(), 16);
    assert_eq!(size_of::<Value>(), 16);
}
