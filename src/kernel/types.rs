//! Simple types, with the number types as a chain of subtypes.

use std::sync::Arc;

use super::AlgebraId;
use crate::{
    guard::{Tree, bound_type, deep},
    number::Rational,
};

/// A name for printing. Only type variables are identified by theirs.
pub type Name = Arc<str>;

/// The number types, each a subset of the next. There are no embedding terms: a `nat` is a `rat`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Numeric {
    Pos,
    Nat,
    Int,
    Rat,
}

impl Numeric {
    /// The least type that holds `value`.
    pub fn of(value: &Rational) -> Self {
        if !value.is_integer() {
            Self::Rat
        } else if value.is_negative() {
            Self::Int
        } else if value.is_zero() {
            Self::Nat
        } else {
            Self::Pos
        }
    }
}

/// Whether a predicate may have computational content.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Prop,
    NcProp,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TypeVar(pub Name);

impl TypeVar {
    /// A variable named after `hint` that is none of `taken`.
    pub fn fresh(hint: &str, taken: &[TypeVar]) -> Self {
        let mut name = hint.to_lowercase();
        while taken.iter().any(|var| *var.0 == name) {
            name.push('\'');
        }
        Self(name.into())
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Number(Numeric),
    Var(TypeVar),
    Algebra(AlgebraId, Arc<[Type]>),
    Arrow(Arc<Type>, Arc<Type>),
    Formula(Sort),
}

impl Type {
    pub const POS: Self = Self::Number(Numeric::Pos);
    pub const NAT: Self = Self::Number(Numeric::Nat);
    pub const INT: Self = Self::Number(Numeric::Int);
    pub const RAT: Self = Self::Number(Numeric::Rat);
    pub const PROP: Self = Self::Formula(Sort::Prop);
    pub const NCPROP: Self = Self::Formula(Sort::NcProp);

    pub fn boole() -> Self {
        Self::Algebra(AlgebraId::BOOLE, Arc::default())
    }

    pub fn unit() -> Self {
        Self::Algebra(AlgebraId::UNIT, Arc::default())
    }

    pub fn pair(left: Self, right: Self) -> Self {
        Self::Algebra(AlgebraId::PAIR, [left, right].into())
    }

    pub fn sum(left: Self, right: Self) -> Self {
        Self::Algebra(AlgebraId::SUM, [left, right].into())
    }

    pub fn arrow(from: Self, to: Self) -> Self {
        Self::Arrow(from.into(), to.into())
    }

    pub fn arrows(from: impl IntoIterator<Item = Self, IntoIter: DoubleEndedIterator>, to: Self) -> Self {
        from.into_iter().rfold(to, |to, from| Self::arrow(from, to))
    }

    /// All argument types, and the result after them.
    pub fn uncurry(&self) -> (Vec<&Self>, &Self) {
        let (mut arguments, mut result) = (Vec::new(), self);
        while let Self::Arrow(from, to) = result {
            arguments.push(&**from);
            result = to;
        }
        (arguments, result)
    }

    /// The type that is left after `count` arguments.
    pub fn after(&self, count: usize) -> Option<&Self> {
        (0..count).try_fold(self, |ty, _| if let Self::Arrow(_, to) = ty { Some(&**to) } else { None })
    }

    /// The sort of a predicate type; `None` for any other type.
    pub fn sort(&self) -> Option<Sort> {
        match self {
            Self::Formula(sort) => Some(*sort),
            Self::Arrow(_, to) => to.sort(),
            _ => None,
        }
    }

    pub fn numeric(&self) -> Option<Numeric> {
        if let Self::Number(numeric) = self { Some(*numeric) } else { None }
    }

    /// Whether this type or a part of it passes `test`.
    pub fn any(&self, test: &mut impl FnMut(&Self) -> bool) -> bool {
        test(self) || deep(|| self.any_part(|part| part.any(test)))
    }

    /// Whether a term of this type may stand where `other` is expected. Sorts are not compared: content is a matter of
    /// the formula, not of its type.
    pub fn fits(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Number(small), Self::Number(large)) => small <= large,
            (Self::Formula(_), Self::Formula(_)) => true,
            (Self::Arrow(from, to), Self::Arrow(other_from, other_to)) => from == other_from && to.fits(other_to),
            _ => self == other,
        }
    }

    pub fn map_vars(&self, image: &impl Fn(&TypeVar) -> Option<Self>) -> Self {
        deep(|| match self {
            Self::Var(var) => image(var).unwrap_or_else(|| self.clone()),
            Self::Algebra(id, arguments) if !arguments.is_empty() => {
                Self::Algebra(*id, arguments.iter().map(|argument| argument.map_vars(image)).collect())
            }
            Self::Arrow(from, to) => Self::arrow(from.map_vars(image), to.map_vars(image)),
            _ => self.clone(),
        })
    }
}

impl Tree for Type {
    fn any_part(&self, mut test: impl FnMut(&Self) -> bool) -> bool {
        match self {
            Self::Algebra(_, arguments) => arguments.iter().any(test),
            Self::Arrow(from, to) => test(from) || test(to),
            _ => false,
        }
    }
}

/// A simultaneous substitution of types for type variables.
#[derive(Clone, Copy)]
pub struct TypeMap<'a>(pub &'a [TypeVar], pub &'a [Type]);

impl TypeMap<'_> {
    pub fn apply(self, ty: &Type) -> Type {
        if self.0.is_empty() {
            return ty.clone();
        }
        let ty = ty.map_vars(&|var| self.0.iter().zip(self.1).find(|(from, _)| *from == var).map(|it| it.1.clone()));
        bound_type(&ty);
        ty
    }
}
