//! The operations on numbers: their types and their values.

use super::{Const, Error, Numeric, Term, Type};
use crate::{
    guard::{Budget, Excess, cost::Work},
    number::{Rational, TooLarge},
};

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
    fn compute(self, left: &Rational, right: &Rational) -> Result<Outcome, TooLarge> {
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

    #[inline(always)]
    fn work(self) -> Work {
        match self {
            Self::Negate | Self::Abs | Self::Equal => Work::Linear,
            Self::Add | Self::Subtract => Work::Sum,
            Self::Multiply => Work::Product,
            Self::Divide => Work::Quotient,
            Self::Div | Self::Mod => Work::Division,
            Self::Floor => Work::Floor,
            Self::Power => Work::Power,
            Self::AtMost | Self::Less | Self::Min | Self::Max => Work::Comparison,
        }
    }
}

impl Budget {
    /// Runs a primitive, and pays for long operands before it starts.
    #[inline(always)]
    pub fn compute(&mut self, primitive: Primitive, left: &Rational, right: &Rational) -> Result<Outcome, Error> {
        if left.as_short().is_some() && right.as_short().is_some() && primitive != Primitive::Power {
            return primitive.compute(left, right).map_err(|_| Error::Limit(Excess::NumberTooLarge));
        }
        self.compute_long(primitive, left, right)
    }

    #[inline(never)]
    fn compute_long(&mut self, primitive: Primitive, left: &Rational, right: &Rational) -> Result<Outcome, Error> {
        self.pay(primitive.work(), left.size(), right.size())?;
        let outcome = primitive.compute(left, right).map_err(|_| Excess::NumberTooLarge)?;
        if let Outcome::Number(number) = &outcome {
            self.admit_number(number.bits())?;
        }
        Ok(outcome)
    }
}
