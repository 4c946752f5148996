//! Calls whose results go to a closure's table.
//!
//! Such a call has a *note* below its frame, and returns to `Remember`. A note holds the closure, the key for the
//! result, and the steps taken before. Traces know nothing of this: they are short, so what they repeat is bounded.

use super::{
    Stop,
    code::{Operand, Sequel},
    execute::{Place, Runtime, push_operands},
    table::Recall,
    word::Word,
};
use crate::kernel::code::FunctionId;

/// A closure gets a table once a call of it has taken so many steps.
const WORTH_A_TABLE: u64 = 32;
const NOTE_WORDS: usize = 3;
/// The key of a result that is not wanted. Any word that is no number would do.
const NO_KEY: Word = Word::PENDING;

impl Runtime<'_> {
    /// Enters a closure whose frame is ready, unless its table has the result.
    #[inline(always)]
    pub(super) fn recall(&mut self, closure: Word, base: usize, top: usize) -> Result<Place, Stop> {
        let argument = self.settle(top - 1);
        let key = match self.heap.recall(closure, argument) {
            Recall::Known(value) => return Ok(self.give(value, base)),
            // One note in a row is enough, and a loop of tail calls must not pile them up.
            _ if self.has_note() => return self.enter(closure.function(), base),
            Recall::Wanted => argument,
            Recall::Unwanted => NO_KEY,
        };
        self.enter_with_note(closure.function(), [closure, key], base, top)
    }

    /// Makes a call that depends only on what a closure of `owner` has captured, unless its table has the result.
    #[inline(never)]
    pub(super) fn invariant(
        &mut self,
        [owner, function]: [FunctionId; 2],
        operands: &[Operand],
        top: usize,
        here: Place,
    ) -> Result<Place, Stop> {
        let then = Place { next: here.next + 1, ..here };
        // After a tail call, the note is that of another closure.
        let closure = self.has_note().then(|| self.stack[here.base - NOTE_WORDS]).filter(|&closure| {
            closure.function() == owner
                && self.heap.has_table(closure)
                && self.heap.captured(closure).iter().zip(&self.stack[here.base..]).all(|(own, slot)| own == slot)
        });
        // No argument is negative.
        let key = -(then.next as i64);
        if let Some(value) = closure.and_then(|closure| self.heap.table(closure)?.get(&key.into())) {
            self.stack[top] = value;
            return Ok(then);
        }
        push_operands(&mut self.stack, operands, here.base, top);
        self.push_return(then);
        match closure.zip(Word::integer(key)) {
            Some(note) => self.enter_with_note(function, note.into(), top, top + operands.len()),
            None => self.enter(function, top),
        }
    }

    /// Returns the result that lies above the note at `base`.
    #[inline(never)]
    pub(super) fn remember(&mut self, base: usize) -> Place {
        let [closure, key, start, value] = std::array::from_fn(|slot| self.stack[base + slot]);
        if key != NO_KEY && (self.heap.has_table(closure) || self.steps() >= start.value() as u64 + WORTH_A_TABLE) {
            self.heap.remember(closure, key, value);
        }
        self.give(value, base)
    }

    #[inline(always)]
    fn has_note(&self) -> bool {
        self.returns_to(self.code.sequel(Sequel::Remember))
    }

    #[inline(always)]
    fn enter_with_note(
        &mut self,
        function: FunctionId,
        [closure, key]: [Word; 2],
        base: usize,
        top: usize,
    ) -> Result<Place, Stop> {
        let note = [closure, key, Word::count(self.steps() as usize)];
        self.reserve(top + NOTE_WORDS);
        (base..top).rev().for_each(|slot| self.stack[slot + NOTE_WORDS] = self.stack[slot]);
        self.stack[base..base + NOTE_WORDS].copy_from_slice(&note);
        self.push_return(Place { next: self.code.sequel(Sequel::Remember), base });
        self.enter(function, base + NOTE_WORDS)
    }
}
