//! The runner's own arithmetic, against the kernel's.

use num_bigint::{BigInt, Sign};
use proptest::{collection::vec, prelude::*, sample::select, test_runner::RngSeed};

use super::assert_agreement;
use crate::{
    kernel::{
        code::{Budget, Outcome},
        tests::build::*,
    },
    number::{Rational, tests::ratio},
    runner::{heap::Heap, shortcuts::on_short_numbers, word::Word},
};

/// Dyadic numbers whose limbs make carries run far, with lengths and exponents near those at which the form changes.
fn dyadic() -> impl Strategy<Value = Rational> {
    let edges = vec![0, 1, 2, (1 << 60) - 1, 1 << 60, (1 << 63) - 1, 1 << 63, (1 << 63) + 1, u64::MAX - 1, u64::MAX];
    let limb = || prop_oneof![3 => select(edges.clone()), 1 => any::<u64>(), 1 => 0..100u64];
    let limbs = prop_oneof![8 => vec(limb(), 0..3), 8 => vec(limb(), 0..7), 1 => vec(limb(), 30..70)];
    let twos = prop_oneof![Just(0), (-4..4i64).prop_map(|limbs| 64 * limbs), -200..200i64, -4400..4400i64];
    (limbs, select(vec![Sign::Plus, Sign::Minus]), twos).prop_map(|(limbs, sign, twos)| {
        let halves = limbs.iter().flat_map(|limb| [*limb as u32, (limb >> 32) as u32]).collect();
        &Rational::from(BigInt::new(sign, halves)) * &power_of_two(twos)
    })
}

pub fn number() -> impl Strategy<Value = Rational> {
    prop_oneof![9 => dyadic(), 1 => ratio().prop_map(Rational::from)]
}

fn power_of_two(twos: i64) -> Rational {
    Rational::from(2).pow(&twos.into()).unwrap()
}

/// Each way to compute gives the kernel's result, in the one form that it has.
fn assert_computes(primitive: Primitive, left: &Rational, right: &Rational, bits: u64) {
    let limits = Limits { bits, steps: u64::MAX, ..Limits::default() };
    let (mut heap, mut budget) = (Heap::new(&limits, |bytes| bytes), Budget::new(limits));
    let right = if primitive.arity() == 1 { left } else { right };
    let [a, b] = [left, right].map(|number| heap.add_number(number.clone()));
    let found = heap.compute(&mut budget, primitive, a, b);
    let Ok(outcome) = budget.compute(primitive, left, right) else {
        // An operand may come back unchecked.
        let is_old = |word| left.bits().max(right.bits()) >= heap.number(word).unwrap().bits();
        return assert!(found.is_err() || found.is_ok_and(is_old), "{primitive:?} {left} {right}");
    };
    let mut results = vec![found.unwrap()];
    if let Some((a, b)) = left.as_short().zip(right.as_short()) {
        results.extend(on_short_numbers(primitive, a, b).map(|value| heap.store(value)));
    }
    for result in results {
        let expected = match &outcome {
            Outcome::Truth(truth) => Word::boolean(*truth),
            Outcome::Number(number) => {
                assert_eq!(*heap.number(result).unwrap(), *number, "{primitive:?} {left} {right}");
                heap.add_number(number.clone())
            }
        };
        assert!(result.at(0) == expected.at(0), "{primitive:?} {left} {right}");
        assert!(heap.is_same(heap.load(result), expected), "{primitive:?} {left} {right}");
    }
}

fn assert_all_compute(left: &Rational, right: &Rational, bits: u64) {
    for primitive in [Add, Subtract, Multiply, Divide, Negate, Abs, Min, Max, Floor, Div, AtMost, Less, Equal] {
        assert_computes(primitive, left, right, bits);
    }
    assert_computes(Mod, &left.floor(), &right.floor(), bits);
}

#[test]
fn exponents_end_at_the_limit_on_bits() {
    let bits = Limits::default().bits;
    let edges = [0, 1, 64, bits / 2 - 66 * 64 - 1, bits / 2 - 66 * 64, bits / 2 - 65 * 64, bits / 2, bits - 1]
        .map(|twos| twos as i64);
    let edges = edges.into_iter().flat_map(|twos| [twos, -twos]);
    for (first, second) in edges.clone().flat_map(|first| edges.clone().map(move |second| (first, second))) {
        let (left, right) = (&power_of_two(first), &power_of_two(second));
        for primitive in [Multiply, Divide, Less, Max] {
            assert_computes(primitive, left, right, bits);
        }
        assert_computes(Power, &2.into(), &(first + second).into(), bits);
        assert_computes(Power, left, &second.signum().into(), bits);
    }
    assert_computes(Power, &power_of_two(100), &(1 << 59).into(), bits);
}

#[test]
fn a_quotient_that_is_used_again_stays_exact() {
    let (x, y) = (&var(RAT), &var(RAT));
    let shared = |body: &Term| app(&lam(&[y], &let_in(x, &Divide.of([y, &num(3)]), RAT, body)), &[&num(-7)]);
    let floor = &Floor.of([x]);
    let later = &case(Type::boole(), RAT, &[&Less.of([floor, &num(0)]), x, y]);
    assert_agreement(&Signature::default(), &[shared(floor), shared(&Add.of([floor, x])), shared(later)]);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 5000, rng_seed: RngSeed::Fixed(2104), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn operations_agree_with_the_kernel(a in number(), b in number(), bits in select(vec![300, 4200, 6000, 1 << 26, 1 << 26])) {
        assert_all_compute(&a, &b, bits);
    }

    #[test]
    fn products_are_added_exactly(terms in vec((dyadic(), dyadic()), 1..5), cancels in any::<bool>()) {
        let mut heap = Heap::new(&Limits::default(), |bytes| bytes);
        let opposite = terms.first().filter(|_| cancels).map(|(a, b)| (-a, b.clone()));
        let mut sum = Rational::ZERO;
        for (a, b) in opposite.iter().chain(&terms) {
            let next = &sum + &(a * b);
            let [left, right, addend, expected] = [a, b, &sum, &next].map(|number| heap.add_number(number.clone()));
            heap.limbs().make_room();
            if let Some(found) = heap.limbs().multiply_add(left, right, addend) {
                prop_assert!(heap.is_same(heap.load(found), expected));
            }
            if heap.limbs().tally_product(left, right).is_some() {
                sum = next;
            }
        }
        let (found, expected) = (heap.limbs().take_total(), heap.add_number(sum));
        prop_assert!(heap.is_same(heap.load(found), expected));
    }

    #[test]
    fn close_numbers_cancel(a in dyadic(), gap in dyadic()) {
        for other in [a.clone(), -&a, &a + &gap, &gap - &a] {
            assert_all_compute(&a, &other, 1 << 26);
        }
    }

    #[test]
    fn quotients_near_an_integer_round_down(whole in dyadic(), divisor in dyadic(), twos in -300..1i64) {
        let multiple = &whole.floor() * &divisor;
        for dividend in [&multiple - &power_of_two(twos), &multiple + &power_of_two(twos), multiple] {
            assert_computes(Div, &dividend, &divisor, 1 << 26);
        }
    }

    #[test]
    fn powers_agree_with_the_kernel(factor in -3..4i64, twos in -130..130i64, exponent in -70..70i64) {
        assert_computes(Power, &(&Rational::from(factor) * &power_of_two(twos)), &exponent.into(), 6000);
    }
}
