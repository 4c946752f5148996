//! A count of the bytes that long numbers and the evaluator's values hold, kept for each thread.

use std::cell::Cell;

thread_local! {
    static HELD: Cell<i64> = const { Cell::new(0) };
}

/// A number may be freed by another thread than the one that made it, so only differences mean anything.
pub fn held() -> i64 {
    HELD.get()
}

#[inline(always)]
pub fn hold(bytes: usize) {
    HELD.with(|held| held.set(held.get() + bytes as i64));
}

#[inline(always)]
pub fn release(bytes: usize) {
    HELD.with(|held| held.set(held.get() - bytes as i64));
}
