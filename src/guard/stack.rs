//! Recursion whose depth the user controls.

use std::cell::Cell;

/// The stack that must be left for the work between two calls of [`deep`]. That includes comparing and dropping
/// types and patterns, whose depth elaboration bounds.
const RED_ZONE: usize = 512 * 1024;
const SEGMENT: usize = 8 * 1024 * 1024;

thread_local! {
    /// Addresses on the stack below which the red zone is known to be free.
    static ROOM: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
}

/// Runs `f`, on a new stack segment if this one is nearly full. Every recursion on user-sized data goes through here.
#[inline]
pub fn deep<R>(f: impl FnOnce() -> R) -> R {
    super::pulse();
    deep_drop(f)
}

/// As [`deep`], for a destructor, which must not be stopped.
#[inline]
pub fn deep_drop<R>(f: impl FnOnce() -> R) -> R {
    let mark = 0u8;
    let (here, (low, high)) = ((&raw const mark).addr(), ROOM.get());
    if (low..high).contains(&here) || has_room(here) {
        return f();
    }
    stacker::grow(SEGMENT, f)
}

/// Asking costs as much as a small step of recursion, so the answer is kept. A new segment may lie where an old one
/// lay, so nothing is kept on the way into one.
#[cold]
fn has_room(here: usize) -> bool {
    let spare = stacker::remaining_stack().and_then(|left| left.checked_sub(RED_ZONE));
    ROOM.set(spare.map_or((0, 0), |spare| (here.saturating_sub(spare), here + 1)));
    spare.is_some()
}
