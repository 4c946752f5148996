//! Stops work that is cancelled or goes past a limit, also in loops that have no error to return.
//!
//! Loops only report their progress here. The work is ended by unwinding to the nearest [`watch`], so nothing that it
//! calls can mistake the end for a result. Outside a watch, and where panics abort, nothing is ever stopped.

use std::{
    cell::{Cell, RefCell},
    panic::{AssertUnwindSafe, catch_unwind, resume_unwind},
    sync::{Arc, atomic::AtomicBool},
    time::{Duration, Instant},
};

/// The pulses between two looks at the limits.
const STRIDE: i64 = 4096;

/// Why work was stopped.
#[derive(Clone, Copy, Debug)]
pub enum Overrun {
    Cancelled,
    Time,
    Memory,
    TypeSize,
}

pub struct Allowance {
    pub time: Duration,
    /// In bytes that are [`Held`].
    pub memory: u64,
    pub cancel: Arc<AtomicBool>,
}

struct Watch {
    allowance: Allowance,
    start: Instant,
    held_before: i64,
}

thread_local! {
    static WATCH: RefCell<Option<Watch>> = const { RefCell::new(None) };
    static PULSES_LEFT: Cell<i64> = const { Cell::new(0) };
    /// What one thread makes another may free, so only differences mean anything.
    static HELD: Cell<i64> = const { Cell::new(0) };
}

/// Runs `work` within an allowance. The time that it takes does not count against an outer watch.
///
/// If it is stopped, whatever it was changing may be half changed.
pub fn watch<T>(allowance: Allowance, work: impl FnOnce() -> T) -> Result<T, Overrun> {
    let start = Instant::now();
    let outer = WATCH.replace(Some(Watch { allowance, start, held_before: HELD.get() }));
    PULSES_LEFT.set(STRIDE);
    let outcome = catch_unwind(AssertUnwindSafe(work));
    WATCH.set(outer.map(|outer| Watch { start: outer.start + start.elapsed(), ..outer }));
    // Else a loop of short inner watches would keep the outer one from ever looking.
    PULSES_LEFT.set(0);
    outcome.map_err(|payload| *payload.downcast().unwrap_or_else(|panic| resume_unwind(panic)))
}

/// Reports a small step of work.
#[inline]
pub fn pulse() {
    pulses(1);
}

/// Reports work that takes about as long as `count` small steps.
#[inline]
pub fn pulses(count: u64) {
    let left = PULSES_LEFT.get() - count.cast_signed();
    PULSES_LEFT.set(left);
    if left < 0 {
        look();
    }
}

#[cold]
fn look() {
    PULSES_LEFT.set(STRIDE);
    let overrun = WATCH.with_borrow(|watch| {
        let Watch { allowance: Allowance { time, memory, cancel }, start, held_before } = watch.as_ref()?;
        let overruns = [
            (super::is_cancelled(cancel), Overrun::Cancelled),
            (u64::try_from(HELD.get() - held_before).is_ok_and(|held| held > *memory), Overrun::Memory),
            (start.elapsed() > *time, Overrun::Time),
        ];
        overruns.into_iter().find(|(has_happened, _)| *has_happened)
    });
    if let Some((_, overrun)) = overrun {
        stop(overrun);
    }
}

/// Ends the watched work, if there is any.
#[cold]
pub fn stop(overrun: Overrun) {
    if cfg!(panic = "unwind") && !std::thread::panicking() && WATCH.with_borrow(Option::is_some) {
        // Unlike a panic, this prints nothing.
        resume_unwind(Box::new(overrun));
    }
}

/// A field that counts its owner as so many bytes, for as long as that lives. Making one is a pulse.
#[derive(Debug)]
pub struct Held<const BYTES: i64>(());

impl<const BYTES: i64> Default for Held<BYTES> {
    #[inline]
    fn default() -> Self {
        pulse();
        HELD.set(HELD.get() + BYTES);
        Self(())
    }
}

impl<const BYTES: i64> Drop for Held<BYTES> {
    #[inline]
    fn drop(&mut self) {
        HELD.set(HELD.get() - BYTES);
    }
}
