//! Values in 64 bits.

use crate::kernel::code::FunctionId;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    Integer,
    /// A number among the heap's limbs, by its [`Span`].
    Dyadic,
    /// A number that fits neither kind above, by its index among the heap's numbers.
    Number,
    /// A constructor. The index is that of its fields in the heap.
    Data,
    /// A function, with a count and that many arguments. The count's index is 0, or the number of its table.
    Closure,
    /// A suspended call, with a place for the result and then the arguments.
    Thunk,
    /// A call that cannot be computed, with its arguments.
    Neutral,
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
    /// The variable of a lambda that is being read back, at the index that counts the lambdas outside that one. It borrows
    /// a function without arguments that no neutral call has.
    pub const VARIABLE: Self = Self::new(Kind::Neutral, FunctionId::TRUE, 0);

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
        const KINDS: &[Kind; 8] = &[Integer, Dyadic, Number, Data, Closure, Thunk, Neutral, Moved];
        KINDS[self.0 as usize & 7]
    }

    #[inline(always)]
    pub fn is(self, kind: Kind) -> bool {
        self.0 & 7 == kind as i64
    }

    #[inline(always)]
    pub fn is_number(self) -> bool {
        self.0 & 7 <= Kind::Number as i64
    }

    /// Where the limbs of a `Dyadic` are.
    #[inline(always)]
    pub fn span(self) -> Span {
        let (length, exponent) = ((self.0 >> 4) as u8 as usize, (self.0 as i32 >> 12) as isize);
        Span { start: self.index(), length, exponent, is_negative: self.0 & 8 != 0 }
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

    /// Whether data has any fields. No node is at the index 0.
    #[inline(always)]
    pub fn has_fields(self) -> bool {
        self.index() != 0
    }

    /// The same kind and function at another index.
    #[inline(always)]
    pub fn at(self, index: usize) -> Self {
        Self((index as i64) << 32 | i64::from(self.0 as u32))
    }
}

/// A run of limbs with a sign, times `2 ** (64 * exponent)`. In a word, the last three fields take the function's place.
#[derive(Clone, Copy)]
pub struct Span {
    pub start: usize,
    /// Zero has none, and then the rest means nothing.
    pub length: usize,
    pub exponent: isize,
    pub is_negative: bool,
}

impl Span {
    pub const MAX_EXPONENT: u64 = (1 << 19) - 1;

    /// The exponent of the place above the highest limb.
    #[inline(always)]
    pub fn end(self) -> isize {
        self.exponent + self.length as isize
    }

    #[inline(always)]
    pub fn negated(self) -> Self {
        Self { is_negative: !self.is_negative, ..self }
    }

    #[inline(always)]
    pub fn within(self, limbs: &[u64]) -> &[u64] {
        &limbs[self.start..self.start + self.length]
    }
}

impl From<Span> for Word {
    #[inline(always)]
    fn from(Span { start, length, exponent, is_negative }: Span) -> Self {
        let fields = (exponent as u32) << 12 | (length as u32) << 4 | u32::from(is_negative) << 3;
        Self((start as i64) << 32 | i64::from(fields) | Kind::Dyadic as i64)
    }
}
