//! The operations on numbers: their types and their values.

use super::{Const, Numeric, Term, Type};
use crate::number::{MAX_BITS, Rational, TooLarge};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,
    Power,
    Abs,
    Min,
    Max,
    Floor,
    Div,
    Mod,
    AtMost,
    Less,
    /// The one primitive with a type argument: it also compares data.
    Equal,
}

/// What a primitive gives on numbers.
pub enum Outcome {
    Number(Rational),
    Truth(bool),
}

impl Primitive {
    pub fn arity(self) -> usize {
        if matches!(self, Self::Negate | Self::Abs | Self::Floor) { 1 } else { 2 }
    }

    /// The operation applied to numbers.
    pub fn of<const N: usize>(self, operands: [&Term; N]) -> Term {
        Term::constant(Const::Primitive(self), (self == Self::Equal).then_some(Type::RAT))
            .apply(operands.map(Term::clone))
    }

    /// The result type, if the operands fit. Smaller operand types never give a larger result, so substitution
    /// preserves typing. A unary operation is given its operand twice.
    pub fn result(self, left: Numeric, right: Numeric) -> Option<Type> {
        use Numeric::{Int, Nat, Pos, Rat};
        let (least, most) = (left.min(right), left.max(right));
        Some(Type::Number(match self {
            Self::AtMost | Self::Less | Self::Equal => return Some(Type::boole()),
            Self::Add if most <= Nat => least,
            Self::Max if most <= Int => least,
            Self::Add | Self::Multiply | Self::Min | Self::Max => most,
            Self::Subtract | Self::Negate => most.max(Int),
            Self::Power if right <= Nat => left,
            Self::Power if right == Rat => return None,
            Self::Power | Self::Divide => Rat,
            Self::Abs if matches!(left, Pos | Rat) => left,
            Self::Abs => Nat,
            Self::Floor => left.min(Int),
            Self::Div | Self::Mod if most == Rat => return None,
            Self::Div | Self::Mod => most.max(Nat),
        }))
    }

    #[inline(always)]
    pub(super) fn compute(self, left: &Rational, right: &Rational) -> Result<Outcome, TooLarge> {
        let value = match self {
            Self::AtMost => return Ok(Outcome::Truth(left <= right)),
            Self::Less => return Ok(Outcome::Truth(left < right)),
            Self::Equal => return Ok(Outcome::Truth(left == right)),
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => left * right,
            Self::Divide => left.div_or_zero(right),
            Self::Negate => -left,
            Self::Power => left.pow(right)?,
            Self::Abs => left.abs(),
            Self::Min => left.min(right).clone(),
            Self::Max => left.max(right).clone(),
            Self::Floor => left.floor(),
            Self::Div => left.div_floor(right),
            Self::Mod => left.modulo(right),
        };
        Ok(Outcome::Number(value))
    }

    /// A rough count of the function calls that take as long as [`Self::compute`].
    #[inline(always)]
    pub(super) fn cost(self, left: &Rational, right: &Rational) -> u64 {
        let (a, b) = (left.size(), right.size());
        let is_dyadic = a.denominator == 1 && b.denominator == 1;
        // In operations on words. Long products are split, so their cost grows slower than the area.
        let area = |x: u64, y: u64| (x / 64 + 1) * (y / 64 + 1);
        let product = |x: u64, y: u64| if x.min(y) < 16384 { area(x, y) } else { x.max(y) / 32 * x.min(y).isqrt() };
        let work = match self {
            Self::Negate | Self::Abs | Self::Equal => 0,
            Self::Power => {
                let count = right.to_i64().map_or(0, i64::unsigned_abs);
                let length = (a.numerator + a.denominator).saturating_sub(2).saturating_mul(count);
                // A power that is too large is refused at no cost.
                if length < MAX_BITS { product(length, length) / 2 } else { 0 }
            }
            Self::Div | Self::Mod => 2 * product(a.bits.saturating_sub(b.bits), b.bits),
            Self::Floor => 2 * product(a.bits, a.denominator),
            Self::Multiply if is_dyadic => product(a.numerator, b.numerator),
            Self::Divide if is_dyadic => 16 * area(a.numerator, b.numerator),
            _ if is_dyadic => 0,
            Self::AtMost | Self::Less | Self::Min | Self::Max => 2 * product(a.bits, b.bits),
            Self::Divide => 16 * area(a.bits, b.bits),
            _ => 16 * (area(a.bits, b.denominator) + area(b.bits, a.denominator)),
        };
        (work + (a.bits + b.bits) / 64) / 32
    }
}
