use std::{
    cell::RefCell,
    cmp::Ordering,
    collections::BTreeMap,
    fmt,
    ops::{Add, Div, Mul, Neg, Sub},
    rc::Rc,
};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Pow, Signed, ToPrimitive};

/// An exact rational number. It stays in two machine words while it fits.
#[derive(Clone, PartialEq, Eq)]
pub struct Num(Form);

/// In lowest terms, with a positive denominator, and `Big` only if need be.
#[derive(Clone, PartialEq, Eq)]
enum Form {
    Words(i64, i64),
    Big(Rc<BigRational>),
}

/// A function as a value.
pub struct Fun<A, B>(Rc<dyn Fn(&A) -> B>);

impl<A, B> Fun<A, B> {
    pub fn new(function: impl Fn(&A) -> B + 'static) -> Self {
        Self(Rc::new(function))
    }

    pub fn call(&self, argument: &A) -> B {
        (self.0)(argument)
    }
}

impl<B: Clone + 'static> Fun<Num, B> {
    /// A function that keeps its values, so that sequences which are built on one another share their work.
    pub fn remembering(function: impl Fn(&Num) -> B + 'static) -> Self {
        let table = RefCell::new(Table { first: None, scanned: None, others: BTreeMap::new() });
        Self::new(move |argument| {
            let known = table.borrow().get(argument).cloned();
            known.unwrap_or_else(|| {
                let value = function(argument);
                table.borrow_mut().offer(argument, &value);
                value
            })
        })
    }
}

struct Table<B> {
    first: Option<(Num, B)>,
    /// The least and the greatest argument, as long as each has been one of them. Such a scan never comes back.
    scanned: Option<(Num, Num)>,
    others: BTreeMap<Num, B>,
}

impl<B: Clone> Table<B> {
    const CAPACITY: usize = 4096;

    fn get(&self, argument: &Num) -> Option<&B> {
        let (first, value) = self.first.as_ref()?;
        if first == argument { Some(value) } else { self.others.get(argument) }
    }

    fn offer(&mut self, argument: &Num, value: &B) {
        match &mut self.scanned {
            None if self.first.is_none() => {
                self.first = Some((argument.clone(), value.clone()));
                self.scanned = Some((argument.clone(), argument.clone()));
            }
            Some((_, high)) if argument > high => *high = argument.clone(),
            Some((low, _)) if argument < low => *low = argument.clone(),
            _ => {
                if self.others.len() == Self::CAPACITY {
                    self.others.clear();
                }
                self.scanned = None;
                self.others.insert(argument.clone(), value.clone());
            }
        }
    }
}

impl<A, B> Clone for Fun<A, B> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

pub fn unmet_premise<T>() -> T {
    panic!("the arguments do not meet the premises of the theorem")
}

#[inline(always)]
pub const fn int(value: i64) -> Num {
    Num(Form::Words(value, 1))
}

/// The quotient, or 0 if the denominator is 0.
#[inline(always)]
pub fn ratio(numerator: i64, denominator: i64) -> Num {
    int(numerator) / int(denominator)
}

/// A literal such as `-3/4` that is too long for words.
pub fn long(literal: &str) -> Num {
    literal.parse::<BigRational>().expect("a literal is a fraction").into()
}

impl Num {
    /// The denominator is positive.
    #[inline(always)]
    fn from_words(numerator: i128, denominator: i128) -> Self {
        let twos = (numerator | denominator).trailing_zeros();
        let (numerator, denominator) = (numerator >> twos, denominator >> twos);
        match (i64::try_from(numerator), i64::try_from(denominator)) {
            (Ok(numerator), Ok(denominator)) if denominator & (denominator - 1) == 0 => {
                Self(Form::Words(numerator, denominator))
            }
            _ => Self::reduced(numerator, denominator),
        }
    }

    fn reduced(numerator: i128, denominator: i128) -> Self {
        let (mut divisor, mut rest) = (denominator, numerator.rem_euclid(denominator));
        while rest != 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
        match (i64::try_from(numerator / divisor), i64::try_from(denominator / divisor)) {
            (Ok(numerator), Ok(denominator)) => Self(Form::Words(numerator, denominator)),
            _ => BigRational::new_raw((numerator / divisor).into(), (denominator / divisor).into()).into(),
        }
    }

    /// The denominator is positive. A power of two needs no gcd.
    fn from_big(numerator: BigInt, denominator: BigInt) -> Self {
        let twos = denominator.trailing_zeros().unwrap_or(0);
        let common = numerator.trailing_zeros().map_or(twos, |own| own.min(twos));
        let (numerator, odd) = (numerator >> common, &denominator >> twos);
        let divisor = BigRational::new(&numerator % &odd, odd.clone());
        let divisor = odd / divisor.denom();
        Self::from_lowest(BigRational::new_raw(numerator / &divisor, (denominator >> common) / divisor))
    }

    fn from_lowest(value: BigRational) -> Self {
        match (value.numer().to_i64(), value.denom().to_i64()) {
            (Some(numerator), Some(denominator)) => Self(Form::Words(numerator, denominator)),
            _ => Self(Form::Big(Rc::new(value))),
        }
    }

    pub fn to_big(&self) -> BigRational {
        match &self.0 {
            Form::Words(numerator, denominator) => BigRational::new_raw((*numerator).into(), (*denominator).into()),
            Form::Big(value) => BigRational::clone(value),
        }
    }

    #[inline(always)]
    fn words(&self) -> Option<(i128, i128)> {
        if let Form::Words(numerator, denominator) = self.0 {
            Some((numerator.into(), denominator.into()))
        } else {
            None
        }
    }

    pub fn is_integer(&self) -> bool {
        floor(self) == *self
    }
}

impl From<i64> for Num {
    fn from(value: i64) -> Self {
        int(value)
    }
}

impl From<BigRational> for Num {
    fn from(value: BigRational) -> Self {
        let (numerator, denominator) = value.into_raw();
        Self::from_big(numerator * denominator.signum(), denominator.abs())
    }
}

/// An operator on `a / b` and `c / d`, for numbers and references alike. The formula serves words and big integers.
macro_rules! operator {
    ($trait:ident $method:ident |$a:ident, $b:ident, $c:ident, $d:ident| $formula:expr) => {
        impl<Other: std::borrow::Borrow<Num>> $trait<Other> for &Num {
            type Output = Num;

            #[inline(always)]
            fn $method(self, other: Other) -> Num {
                #[cold]
                fn big(left: &Num, right: &Num) -> Num {
                    let (($a, $b), ($c, $d)) = (&left.to_big().into_raw(), &right.to_big().into_raw());
                    let (numerator, denominator): (BigInt, BigInt) = $formula;
                    if denominator.is_positive() { Num::from_big(numerator, denominator) } else { int(0) }
                }
                let Some((($a, $b), ($c, $d))) = self.words().zip(other.borrow().words()) else {
                    return big(self, other.borrow());
                };
                let (numerator, denominator) = $formula;
                if denominator > 0 { Num::from_words(numerator, denominator) } else { int(0) }
            }
        }

        impl<Other: std::borrow::Borrow<Num>> $trait<Other> for Num {
            type Output = Num;

            #[inline(always)]
            fn $method(self, other: Other) -> Num {
                (&self).$method(other)
            }
        }
    };
}

operator!(Add add |a, b, c, d| (a * d + c * b, b * d));
operator!(Sub sub |a, b, c, d| (a * d - c * b, b * d));
operator!(Mul mul |a, b, c, d| (a * c, b * d));
operator!(Div div |a, b, c, d| (a * d * c.signum(), b * c.abs()));

impl Neg for &Num {
    type Output = Num;

    #[inline(always)]
    fn neg(self) -> Num {
        int(0) - self
    }
}

impl Neg for Num {
    type Output = Num;

    #[inline(always)]
    fn neg(self) -> Num {
        -&self
    }
}

impl Ord for Num {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        if let Some(((a, b), (c, d))) = self.words().zip(other.words()) {
            return (a * d).cmp(&(c * b));
        }
        let ((a, b), (c, d)) = (self.to_big().into_raw(), other.to_big().into_raw());
        (a * d).cmp(&(c * b))
    }
}

impl PartialOrd for Num {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Num {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(&self.to_big(), f)
    }
}

impl fmt::Debug for Num {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[inline(always)]
pub fn abs(a: &Num) -> Num {
    if *a < int(0) { -a } else { a.clone() }
}

pub fn min(a: &Num, b: &Num) -> Num {
    a.min(b).clone()
}

pub fn max(a: &Num, b: &Num) -> Num {
    a.max(b).clone()
}

#[inline(always)]
pub fn floor(a: &Num) -> Num {
    match &a.0 {
        Form::Words(numerator, denominator) => int(numerator.div_euclid(*denominator)),
        Form::Big(value) => {
            let is_above = value.is_negative() && !value.is_integer();
            Num::from_lowest((value.numer() / value.denom() - u8::from(is_above)).into())
        }
    }
}

/// The quotient rounded down, or 0 if the divisor is 0.
pub fn div(a: &Num, b: &Num) -> Num {
    floor(&(a / b))
}

pub fn modulo(a: &Num, b: &Num) -> Num {
    a - b * div(a, b)
}

/// The power with an integer exponent, where `0 ** 0 = 1` and `0 ** -k = 0`.
pub fn pow(base: &Num, exponent: &Num) -> Num {
    if *exponent < int(0) {
        return pow(&(int(1) / base), &-exponent);
    }
    let words = base.words().zip(exponent.words().and_then(|(count, _)| u32::try_from(count).ok()));
    match words.and_then(|((a, b), count)| {
        i64::try_from(a.checked_pow(count)?).ok().zip(b.checked_pow(count)?.try_into().ok())
    }) {
        Some((numerator, denominator)) => Num(Form::Words(numerator, denominator)),
        None => Num::from_lowest(Pow::pow(base.to_big(), exponent.to_big().numer().magnitude())),
    }
}
