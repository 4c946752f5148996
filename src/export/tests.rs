use num_bigint::BigInt;
use num_rational::BigRational;
use proptest::{prelude::*, test_runner::RngSeed};

use super::{
    names::{Names, Style, spell},
    runtime::{self, Num},
};
use crate::number::{Rational, tests::ratio};

proptest! {
    #![proptest_config(ProptestConfig { cases: 4000, rng_seed: RngSeed::Fixed(2104), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn exported_numbers_agree_with_the_kernels(a in ratio(), b in ratio(), k in -5..=5i64) {
        let ((x, y), (a, b)) = ((Num::from(a.clone()), Num::from(b.clone())), (Rational::from(a), Rational::from(b)));
        let pairs = [
            (&x + &y, &a + &b),
            (&x - &y, &a - &b),
            (&x * &y, &a * &b),
            (&x / &y, a.div_or_zero(&b)),
            (-&x, -&a),
            (runtime::abs(&x), a.abs()),
            (runtime::floor(&x), a.floor()),
            (runtime::div(&x, &y), a.div_floor(&b)),
            (runtime::modulo(&runtime::floor(&x), &runtime::floor(&y)), a.floor().modulo(&b.floor())),
            (runtime::pow(&x, &k.into()), a.pow(&k.into()).unwrap()),
        ];
        for (found, expected) in pairs {
            prop_assert_eq!(found.to_big().into_raw(), expected.to_big().into_raw());
            prop_assert_eq!(found, Num::from(expected.to_big()));
        }
        prop_assert_eq!(x.cmp(&y), a.cmp(&b));
    }
}

#[test]
fn a_trivial_base_takes_a_huge_exponent() {
    let odd = Num::from(BigRational::from((BigInt::from(1) << 100) + 1));
    assert_eq!(runtime::pow(&(-1).into(), &odd), Num::from(-1));
}

#[test]
fn names_become_plain_and_distinct() {
    let styles = [Style::Snake, Style::Lower, Style::Upper];
    assert_eq!(styles.map(|style| spell("cEulerMap'", style)), ["c_euler_map", "cEulerMap", "CEulerMap"]);
    assert_eq!(["φ0", "Größe", "_", "_1"].map(|name| spell(name, Style::Snake)), ["phi0", "gruf6udfe", "x", "x_1"]);
    let mut names = Names::reserving("type");
    assert_eq!(
        ["type", "x", "x'", "x2", "X"].map(|name| names.fresh(name, Style::Snake)),
        ["type2", "x", "x2", "x2v2", "x3"]
    );
}
