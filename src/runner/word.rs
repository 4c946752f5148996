//! Values in 64 bits.

use crate::kernel::code::FunctionId;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    Integer,
    /// Any number that is no `Integer`, by its index among the heap's numbers.
    Number,
    /// A constructor. The index is that of its fields in the heap.
    Data,
    /// A function, with a count and that many arguments. The count's index is 0, or the number of its table.
    Closure,
    /// A suspended call, with a place for the result and then the arguments.
    Thunk,
    /// A call that cannot be computed, with its arguments.
    Neutral,
    /// The variable of a lambda that is being read back. The index is the number of lambdas outside that one.
    Variable,
    /// No value: the word that stood here has moved to this index.
    Moved,
}

/// From the lowest bit: three for the kind, then an integer, or a function and 32 bits of index.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Word(i64);

impl Word {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(8);
    /// In place of a thunk's result, until there is one.
    pub const PENDING: Self = Self::new(Kind::Moved, FunctionId(1), 0);

    #[inline(always)]
    pub const fn new(kind: Kind, function: FunctionId, index: usize) -> Self {
        Self((index as i64) << 32 | (function.0 as i64) << 3 | kind as i64)
    }

    /// A word of a kind that has no function.
    #[inline(always)]
    pub const fn indexed(kind: Kind, index: usize) -> Self {
        Self::new(kind, FunctionId(0), index)
    }

    #[inline(always)]
    pub fn integer(value: i64) -> Option<Self> {
        value.checked_mul(8).map(Self)
    }

    #[inline(always)]
    pub fn count(count: usize) -> Self {
        Self((count as i64) << 3)
    }

    /// The count that a closure starts with.
    #[inline(always)]
    pub fn counted(self) -> usize {
        (self.0 as u32 >> 3) as usize
    }

    #[inline(always)]
    pub fn boolean(truth: bool) -> Self {
        Self::new(Kind::Data, if truth { FunctionId::TRUE } else { FunctionId::FALSE }, 0)
    }

    #[inline(always)]
    pub fn kind(self) -> Kind {
        use Kind::*;
        [Integer, Number, Data, Closure, Thunk, Neutral, Variable, Moved][self.0 as usize & 7]
    }

    #[inline(always)]
    pub fn is(self, kind: Kind) -> bool {
        self.0 & 7 == kind as i64
    }

    /// The value of an `Integer`.
    #[inline(always)]
    pub fn value(self) -> i64 {
        self.0 >> 3
    }

    #[inline(always)]
    pub fn function(self) -> FunctionId {
        FunctionId(self.0 as u32 >> 3)
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        (self.0 >> 32) as u32 as usize
    }

    /// The same kind and function at another index.
    #[inline(always)]
    pub fn at(self, index: usize) -> Self {
        Self((index as i64) << 32 | i64::from(self.0 as u32))
    }
}
