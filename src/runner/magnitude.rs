//! Schoolbook arithmetic on natural numbers, each a slice of limbs with the lowest first. Nothing here allocates.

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
pub fn multiply(product: &mut [u64], short: &[u64], long: &[u64]) {
    #[inline(always)]
    fn by_rows(product: &mut [u64], short: &[u64], long: &[u64]) {
        scale(product, long, short[0]);
        for (place, factor) in short.iter().enumerate().skip(1) {
            let row = &mut product[place..=place + long.len()];
            row[long.len()] = add_multiple(row, long, *factor);
        }
    }
    // A row whose length is known is unrolled.
    match long.len() {
        1 => by_rows(product, &short[..1], long),
        2 => by_rows(product, short, long),
        3 => by_rows(product, short, long),
        4 => by_rows(product, short, long),
        _ => by_rows(product, short, long),
    }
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
