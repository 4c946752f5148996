//! Schoolbook arithmetic on natural numbers, each a slice of limbs with the lowest first. Nothing here allocates.

use crate::runner::word::Span;

/// Adds `factor * limbs` to `total`, which is as long, and gives the carry.
#[inline(always)]
fn add_multiple(total: &mut [u64], limbs: &[u64], factor: u64) -> u64 {
    let mut carry = 0;
    for (total, limb) in total.iter_mut().zip(limbs) {
        (*total, carry) = limb.carrying_mul_add(factor, *total, carry);
    }
    carry
}

/// Subtracts `factor * limbs` from `total`, which is as long, and gives the borrow.
#[inline(always)]
fn subtract_multiple(total: &mut [u64], limbs: &[u64], factor: u64) -> u64 {
    let mut borrow = 0;
    for (total, limb) in total.iter_mut().zip(limbs) {
        let (low, high) = limb.carrying_mul(factor, borrow);
        let (rest, is_short) = total.overflowing_sub(low);
        (*total, borrow) = (rest, high + u64::from(is_short));
    }
    borrow
}

/// Writes `factor * limbs` to the start of `product`, with one limb more.
#[inline(always)]
pub fn scale(product: &mut [u64], limbs: &[u64], factor: u64) {
    let (product, mut carry) = (&mut product[..=limbs.len()], 0);
    for (product, limb) in product.iter_mut().zip(limbs) {
        (*product, carry) = limb.carrying_mul(factor, carry);
    }
    product[limbs.len()] = carry;
}

/// Writes `short * long` to the start of `product`, with as many limbs as both have. Neither is empty.
#[inline(always)]
fn multiply(product: &mut [u64], short: &[u64], long: &[u64]) {
    scale(product, long, short[0]);
    for (place, factor) in short.iter().enumerate().skip(1) {
        let row = &mut product[place..=place + long.len()];
        row[long.len()] = add_multiple(row, long, *factor);
    }
}

/// Like [`multiply`], in either order.
#[inline(never)]
pub fn long_product(product: &mut [u64], a: &[u64], b: &[u64]) {
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    // A row whose length is known is unrolled.
    match long.len() {
        4 => multiply(product, short, &long[..4]),
        5 => multiply(product, short, &long[..5]),
        6 => multiply(product, short, &long[..6]),
        _ => multiply(product, short, long),
    }
}

/// A number of one to `N` limbs, with zeros after it. Lengths are hard to predict, so this beats a loop.
#[inline(always)]
pub fn padded<const N: usize>(limbs: &[u64], span: Span) -> [u64; N] {
    let (limbs, mut padded) = (&limbs[span.start..span.start + N], [0; N]);
    padded[0] = limbs[0];
    for place in 1..N {
        padded[place] = std::hint::select_unpredictable(place < span.length, limbs[place], 0);
    }
    padded
}

/// Where the limbs start and end without the zeros at either end.
#[inline(never)]
pub fn significant(limbs: &[u64]) -> (usize, usize) {
    let end = limbs.iter().rposition(|limb| *limb != 0).map_or(0, |last| last + 1);
    (limbs.iter().position(|limb| *limb != 0).unwrap_or(0), end)
}

/// The product of two numbers of up to `N` limbs, in twice as many.
#[inline(always)]
pub fn short_product<const N: usize, const TWICE: usize>(limbs: &[u64], a: Span, b: Span) -> [u64; TWICE] {
    let mut product = [0; TWICE];
    multiply(&mut product, &padded::<N>(limbs, a), &padded::<N>(limbs, b));
    product
}

/// Adds `limbs` to `total`, or subtracts them, and tells whether the result has wrapped around.
#[inline(always)]
pub fn add_signed(total: &mut [u64], limbs: &[u64], is_difference: bool) -> bool {
    // Signs are hard to predict, so a difference is the sum with the complement.
    let (complement, mut carry) = (u64::from(is_difference).wrapping_neg(), is_difference);
    let (low, high) = total.split_at_mut(limbs.len());
    for (total, limb) in low.iter_mut().zip(limbs) {
        (*total, carry) = total.carrying_add(limb ^ complement, carry);
    }
    for total in high {
        (*total, carry) = total.carrying_add(complement, carry);
        if carry == is_difference {
            break;
        }
    }
    carry != is_difference
}

/// Adds one, and drops the carry.
#[inline(always)]
pub fn increment(limbs: &mut [u64]) {
    for limb in limbs {
        *limb = limb.wrapping_add(1);
        if *limb != 0 {
            return;
        }
    }
}

/// Takes the two's complement.
#[inline(always)]
pub fn negate(limbs: &mut [u64]) {
    let mut borrow = false;
    for limb in limbs {
        (*limb, borrow) = 0u64.borrowing_sub(*limb, borrow);
    }
}

/// Knuth's algorithm D. It leaves the remainder in as many low limbs as the divisor has, and the quotient above them.
///
/// The divisor's highest bit is set, and its highest limb exceeds that of the dividend.
pub fn divide(limbs: &mut [u64], divisor: &[u64]) {
    let joined = |high: u64, low: u64| u128::from(high) << 64 | u128::from(low);
    let length = divisor.len();
    let first = u128::from(divisor[length - 1]);
    for place in (0..limbs.len() - length).rev() {
        let (rest, [high]) = limbs[place..=place + length].split_at_mut(length) else { unreachable!("one is left") };
        let leading = joined(*high, rest[length - 1]);
        let mut digit = (leading / first).min(u64::MAX.into());
        if let ([.., third, _], [.., second, _]) = (&*rest, divisor)
            && let Ok(left) = u64::try_from(leading - digit * first)
            && digit * u128::from(*second) > joined(left, *third)
        {
            digit -= 1;
        }
        let mut digit = digit as u64;
        let mut debt = subtract_multiple(rest, divisor, digit) - *high;
        while debt > 0 {
            (digit, debt) = (digit - 1, debt - add_multiple(rest, divisor, 1));
        }
        *high = digit;
    }
}
