//! The data that a host program passes to a theory's programs and gets back.

use num_bigint::BigInt;
use num_rational::BigRational;

use super::Diagnostic;

/// An argument or a result. Make one with [`From`], and take one apart with [`Value::to`].
#[derive(Clone, Debug, PartialEq, Eq)]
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
}

impl Value {
    /// The value as a Rust type, if it has that shape and fits.
    pub fn to<T: FromValue>(&self) -> Result<T, Diagnostic> {
        T::from_value(self).ok_or_else(|| Diagnostic::new(format!("the value is no `{}`", std::any::type_name::<T>())))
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
    )*};
}

integers!(BigInt, i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);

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
        Self::List(items.into_iter().map(T::into).collect())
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

impl<A: Into<Self>, B: Into<Self>, C: Into<Self>> From<(A, B, C)> for Value {
    fn from((a, b, c): (A, B, C)) -> Self {
        (a, (b, c)).into()
    }
}

impl<A: FromValue, B: FromValue, C: FromValue> FromValue for (A, B, C) {
    fn from_value(value: &Value) -> Option<Self> {
        <(A, (B, C))>::from_value(value).map(|(a, (b, c))| (a, b, c))
    }
}
