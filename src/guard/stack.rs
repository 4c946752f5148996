//! Recursion whose depth the user controls.

/// The stack that must be left for the work between two calls of [`deep`]. That includes comparing and dropping
/// types and patterns, whose depth elaboration bounds.
const RED_ZONE: usize = 512 * 1024;
const SEGMENT: usize = 8 * 1024 * 1024;

/// Runs `f`, on a new stack segment if this one is nearly full. Every recursion on user-sized data goes through here.
#[inline]
pub fn deep<R>(f: impl FnOnce() -> R) -> R {
    super::pulse();
    deep_drop(f)
}

/// As [`deep`], for a destructor, which must not be stopped.
#[inline]
pub fn deep_drop<R>(f: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(RED_ZONE, SEGMENT, f)
}
