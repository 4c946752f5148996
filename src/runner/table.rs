//! The values that a function on numbers remembers. Without them, streams that are built on one another, and ask each
//! other twice, take exponential time.

use rustc_hash::FxHashMap;

use super::word::Word;
use crate::{guard::meter, number::Rational};

/// A table with so many values starts again.
const CAPACITY: usize = 4096;
/// What a value takes, with its share of the table.
const ENTRY_BYTES: usize = 128;

#[derive(Default)]
pub struct Table {
    values: FxHashMap<Rational, Word>,
    /// The span of the arguments, as long as each has widened it. Such a scan never comes back, so only its first value
    /// is kept.
    scanned: Option<(Rational, Rational)>,
}

pub enum Recall {
    Known(Word),
    /// The value is to be computed and offered to the table.
    Wanted,
    Unwanted,
}

impl Table {
    pub fn new(argument: Rational, value: Word) -> Self {
        let mut table = Self { values: FxHashMap::default(), scanned: Some((argument.clone(), argument.clone())) };
        table.insert(argument, value);
        table
    }

    pub fn get(&self, key: &Rational) -> Option<Word> {
        self.values.get(key).copied()
    }

    pub fn recall(&mut self, argument: &Rational) -> Recall {
        if let Some(value) = self.get(argument) {
            return Recall::Known(value);
        }
        match &mut self.scanned {
            Some((_, high)) if argument > high => *high = argument.clone(),
            Some((low, _)) if argument < low => *low = argument.clone(),
            _ => {
                self.scanned = None;
                return Recall::Wanted;
            }
        }
        Recall::Unwanted
    }

    pub fn insert(&mut self, argument: Rational, value: Word) {
        if self.values.len() == CAPACITY {
            self.clear();
        }
        if self.values.insert(argument, value).is_none() {
            meter::hold(ENTRY_BYTES);
        }
    }

    pub fn clear(&mut self) {
        meter::release(self.values.len() * ENTRY_BYTES);
        self.values = FxHashMap::default();
    }

    pub fn words(&mut self) -> impl Iterator<Item = &mut Word> {
        self.values.values_mut()
    }
}

impl Drop for Table {
    fn drop(&mut self) {
        self.clear();
    }
}
