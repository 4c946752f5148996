//! Cancels the work of one thread, and leaves others that share its data and its limits alone.

use std::{
    cell::{Cell, RefCell},
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::{Duration, Instant},
};

/// What cancels a thread's work, besides the flag in its limits.
#[derive(Clone, Default)]
pub struct Interrupt {
    flag: Option<Arc<AtomicBool>>,
    deadline: Option<Instant>,
}

thread_local! {
    static CURRENT: RefCell<Interrupt> = RefCell::default();
    /// Whether the work has been told to stop.
    static HAS_STRUCK: Cell<bool> = const { Cell::new(false) };
}

/// Puts the outer state back, also when the work unwinds.
struct Outer(Interrupt, bool);

impl Drop for Outer {
    fn drop(&mut self) {
        CURRENT.set(std::mem::take(&mut self.0));
        HAS_STRUCK.set(self.1);
    }
}

impl Interrupt {
    /// That of this thread, which the threads that it starts should take on.
    pub fn current() -> Self {
        CURRENT.with_borrow(Self::clone)
    }

    pub fn on(flag: Arc<AtomicBool>) -> Self {
        Self { flag: Some(flag), ..Self::current() }
    }

    pub fn after(time: Duration) -> Self {
        let current = Self::current();
        Self { deadline: current.deadline.into_iter().chain(Instant::now().checked_add(time)).min(), ..current }
    }

    /// `None` if `work` was told to stop, since its result may then be due to that.
    pub fn run<T>(self, work: impl FnOnce() -> T) -> Option<T> {
        let _outer = Outer(CURRENT.replace(self), HAS_STRUCK.replace(false));
        Some(work()).filter(|_| !HAS_STRUCK.get())
    }
}

/// Whether `flag` or this thread's interrupt says to stop.
pub fn is_cancelled(flag: &AtomicBool) -> bool {
    let is_due = CURRENT.with_borrow(|Interrupt { flag, deadline }| {
        flag.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
            || deadline.is_some_and(|it| it <= Instant::now())
    });
    HAS_STRUCK.set(HAS_STRUCK.get() || is_due);
    is_due || flag.load(Ordering::Relaxed)
}
