//! The data that a host program passes to a theory's programs and gets back.

use std::fmt;

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

use super::{Diagnostic, DiagnosticKind};
use crate::{derived::finite_part::OMITTED, guard::deep};

/// An argument or a result. Make one with [`From`], and take one apart with [`Value::to`] or [`TryFrom`].
///
/// It displays as a term that reads back, unless a part is [`Value::Omitted`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Value {
    /// A `pos`, `nat`, `int` or `rat`.
    Number(BigRational),
    /// A `boole`.
    Bool(bool),
    /// A `list`.
    List(Vec<Value>),
    /// A pair. `(a, b, c)` is `(a, (b, c))`.
    Pair(Box<Value>, Box<Value>),
    /// Any other constructor by its name, such as `Inl` or `Unit`, with its fields.
    Constructor(String, Vec<Value>),
    /// The rest of a coinductive result, beyond [`Options::cells`](super::Options::cells). It is refused as an argument.
    /// Results that have it and are equal may differ in what it stands for.
    Omitted,
}

impl Value {
    /// The value as a Rust type, if it has that shape and fits.
    pub fn to<T: FromValue>(&self) -> Result<T, Diagnostic> {
        T::from_value(self).ok_or_else(|| misfit(format!("the value is no `{}`", std::any::type_name::<T>())))
    }

    fn constructor<const N: usize>(name: &str, fields: [Self; N]) -> Self {
        Self::Constructor(name.to_owned(), fields.into())
    }

    /// The fields, if it is built by this built-in constructor, whose name is qualified where a theory hides it.
    fn fields<const N: usize>(&self, name: &str) -> Option<&[Self; N]> {
        let Self::Constructor(own, fields) = self else { return None };
        fields.as_array().filter(|_| own.strip_suffix("@prelude").unwrap_or(own) == name)
    }

    /// Writes it where a blank would end it.
    fn write_atom(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let is_atom = match self {
            Self::Number(number) => number.is_integer() && !number.is_negative(),
            Self::Bool(_) | Self::Pair(..) | Self::Omitted => true,
            Self::List(parts) | Self::Constructor(_, parts) => parts.is_empty(),
        };
        if is_atom { write!(f, "{self}") } else { write!(f, "({self})") }
    }
}

fn misfit(message: String) -> Diagnostic {
    Diagnostic::new(message).of_kind(DiagnosticKind::Conversion)
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        deep(|| match self {
            Self::Number(number) => number.fmt(f),
            Self::Bool(truth) => f.pad(if *truth { "True" } else { "False" }),
            Self::Omitted => f.pad(OMITTED),
            Self::List(items) => {
                for item in items {
                    if matches!(item, Self::List(_)) { item.write_atom(f) } else { write!(f, "{item}") }?;
                    f.write_str(" :: ")?;
                }
                f.write_str("Nil")
            }
            Self::Pair(..) => {
                let mut rest = self;
                f.write_str("(")?;
                while let Self::Pair(left, right) = rest {
                    write!(f, "{left}, ")?;
                    rest = right;
                }
                write!(f, "{rest})")
            }
            Self::Constructor(name, fields) => {
                f.write_str(name)?;
                fields.iter().try_for_each(|field| f.write_str(" ").and_then(|()| field.write_atom(f)))
            }
        })
    }
}

/// A Rust type that a [`Value`] can be read as.
pub trait FromValue: Sized {
    /// `None` if the value has another shape, or does not fit.
    fn from_value(value: &Value) -> Option<Self>;
}

impl FromValue for Value {
    fn from_value(value: &Value) -> Option<Self> {
        Some(value.clone())
    }
}

/// `TryFrom`, for a type that has [`FromValue`].
macro_rules! try_from {
    ([$($generics:tt)*] $target:ty) => {
        impl<$($generics)*> TryFrom<&Value> for $target {
            type Error = Diagnostic;

            fn try_from(value: &Value) -> Result<Self, Diagnostic> {
                value.to()
            }
        }

        impl<$($generics)*> TryFrom<Value> for $target {
            type Error = Diagnostic;

            fn try_from(value: Value) -> Result<Self, Diagnostic> {
                value.to()
            }
        }
    };
}

try_from!([] BigRational);
try_from!([] bool);
try_from!([]());
try_from!([T: FromValue] Vec<T>);
try_from!([T: FromValue, const N: usize] [T; N]);
try_from!([A: FromValue, B: FromValue] (A, B));

macro_rules! borrowed {
    ($($owner:ty),*) => {$(
        impl From<&$owner> for Value {
            fn from(borrowed: &$owner) -> Self {
                borrowed.clone().into()
            }
        }
    )*};
}

// Not for every `&T`, which would clash with a host's own `From<&Its>`.
borrowed!(BigInt, BigUint, BigRational);

impl From<BigRational> for Value {
    fn from(number: BigRational) -> Self {
        Self::Number(number)
    }
}

impl FromValue for BigRational {
    fn from_value(value: &Value) -> Option<Self> {
        if let Value::Number(number) = value { Some(number.clone()) } else { None }
    }
}

macro_rules! integers {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Value {
            fn from(number: $integer) -> Self {
                Self::Number(BigRational::from_integer(number.into()))
            }
        }

        impl FromValue for $integer {
            fn from_value(value: &Value) -> Option<Self> {
                BigRational::from_value(value).filter(BigRational::is_integer)?.to_integer().try_into().ok()
            }
        }

        try_from!([] $integer);
    )*};
}

integers!(BigInt, BigUint, i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);

macro_rules! floats {
    ($($float:ty: $round:ident),*) => {$(
        /// Exactly, so `0.1` is not `1/10`. An infinity or a NaN is refused.
        impl TryFrom<$float> for Value {
            type Error = Diagnostic;

            fn try_from(float: $float) -> Result<Self, Diagnostic> {
                BigRational::from_float(float).map(Self::Number).ok_or_else(|| misfit(format!("{float} is no rational")))
            }
        }

        /// Rounded, unless it is too large.
        impl FromValue for $float {
            fn from_value(value: &Value) -> Option<Self> {
                BigRational::from_value(value)?.$round().filter(|float| float.is_finite())
            }
        }

        try_from!([] $float);
    )*};
}

floats!(f32: to_f32, f64: to_f64);

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        Self::Bool(truth)
    }
}

impl FromValue for bool {
    fn from_value(value: &Value) -> Option<Self> {
        if let Value::Bool(truth) = value { Some(*truth) } else { None }
    }
}

impl<T: Into<Self>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Self {
        items.into_iter().collect()
    }
}

impl<T: Clone + Into<Self>> From<&[T]> for Value {
    fn from(items: &[T]) -> Self {
        items.to_vec().into()
    }
}

impl<T: Into<Self>, const N: usize> From<[T; N]> for Value {
    fn from(items: [T; N]) -> Self {
        items.into_iter().collect()
    }
}

impl<T: Into<Self>> FromIterator<T> for Value {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self::List(items.into_iter().map(T::into).collect())
    }
}

impl<T: FromValue, const N: usize> FromValue for [T; N] {
    fn from_value(value: &Value) -> Option<Self> {
        Vec::from_value(value)?.try_into().ok()
    }
}

impl<T: FromValue> FromValue for Vec<T> {
    fn from_value(value: &Value) -> Option<Self> {
        if let Value::List(items) = value { items.iter().map(T::from_value).collect() } else { None }
    }
}

impl<A: Into<Self>, B: Into<Self>> From<(A, B)> for Value {
    fn from((left, right): (A, B)) -> Self {
        Self::Pair(Box::new(left.into()), Box::new(right.into()))
    }
}

impl<A: FromValue, B: FromValue> FromValue for (A, B) {
    fn from_value(value: &Value) -> Option<Self> {
        if let Value::Pair(left, right) = value { A::from_value(left).zip(B::from_value(right)) } else { None }
    }
}

macro_rules! tuples {
    ($(($first:ident: $First:ident, $($rest:ident: $Rest:ident),*)),*) => {$(
        impl<$First: Into<Self>, $($Rest: Into<Self>),*> From<($First, $($Rest),*)> for Value {
            fn from(($first, $($rest),*): ($First, $($Rest),*)) -> Self {
                ($first, ($($rest),*)).into()
            }
        }

        impl<$First: FromValue, $($Rest: FromValue),*> FromValue for ($First, $($Rest),*) {
            fn from_value(value: &Value) -> Option<Self> {
                FromValue::from_value(value).map(|($first, ($($rest),*))| ($first, $($rest),*))
            }
        }

        try_from!([$First: FromValue, $($Rest: FromValue),*] ($First, $($Rest),*));
    )*};
}

tuples!((a: A, b: B, c: C), (a: A, b: B, c: C, d: D), (a: A, b: B, c: C, d: D, e: E), (a: A, b: B, c: C, d: D, e: E, f: F));

impl From<()> for Value {
    fn from((): ()) -> Self {
        Self::constructor("Unit", [])
    }
}

impl FromValue for () {
    fn from_value(value: &Value) -> Option<Self> {
        value.fields("Unit").map(|[]| ())
    }
}

/// `Err` is `Inl`, and `Ok` is `Inr`.
impl<T: Into<Self>, E: Into<Self>> From<Result<T, E>> for Value {
    fn from(result: Result<T, E>) -> Self {
        match result {
            Err(left) => Self::constructor("Inl", [left.into()]),
            Ok(right) => Self::constructor("Inr", [right.into()]),
        }
    }
}

impl<T: FromValue, E: FromValue> FromValue for Result<T, E> {
    fn from_value(value: &Value) -> Option<Self> {
        match value.fields("Inl") {
            Some([left]) => E::from_value(left).map(Err),
            None => value.fields("Inr").and_then(|[right]| T::from_value(right)).map(Ok),
        }
    }
}

/// `None` is `Inl Unit`, and `Some` is `Inr`.
impl<T: Into<Self>> From<Option<T>> for Value {
    fn from(option: Option<T>) -> Self {
        option.ok_or(()).into()
    }
}

impl<T: FromValue> FromValue for Option<T> {
    fn from_value(value: &Value) -> Option<Self> {
        Result::<T, ()>::from_value(value).map(Result::ok)
    }
}
