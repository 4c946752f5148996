//! What a check tolerates, demands and may spend.

use std::{
    num::NonZeroUsize,
    path::PathBuf,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::Duration,
};

use crate::{
    derived::budget::Effort,
    guard::MAX_BITS,
    guard::{self, Interrupt},
    kernel,
    syntax::{Bounds, MAX_TEXT_BYTES},
};

/// How a [`Checker`](super::Checker) works. Start from [`Options::default`], and set the fields that you need.
///
/// Options are equal if all but their `cancel` is.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// `admit` is no error.
    pub allow_admit: bool,
    /// `axiom` is an error.
    pub no_axioms: bool,
    /// A program without a soundness proof is an error even if nothing uses that proof.
    pub soundness: bool,
    /// How many proofs are checked at a time. `None` means one for each core.
    pub threads: Option<NonZeroUsize>,
    /// How many constructors a result has of each coinductive value. `None` means 20, or all if it ends within 500.
    pub cells: Option<NonZeroUsize>,
    /// What the work may spend.
    pub limits: Limits,
    /// A folder in which checks of imports are remembered, so that later runs of this binary skip them. What it holds
    /// is trusted. With `None`, everything is checked and no file is written.
    pub cache: Option<PathBuf>,
    /// Keep a clone of this to stop the work from another thread.
    pub cancel: Cancel,
}

impl PartialEq for Options {
    fn eq(&self, other: &Self) -> bool {
        let Self { allow_admit, no_axioms, soundness, threads, cells, limits, ref cache, cancel: _ } = *self;
        (allow_admit, no_axioms, soundness) == (other.allow_admit, other.no_axioms, other.soundness)
            && (threads, cells, limits, cache) == (other.threads, other.cells, other.limits, &other.cache)
    }
}

impl Eq for Options {}

/// Going past any of these is an error like any other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Limits {
    /// The size of a file, in bytes.
    pub file_size: usize,
    /// The words and signs on the way into an expression.
    pub nesting: usize,
    /// The decimal digits of a numeral, or of a computed numerator or denominator. At most 20 million take effect.
    pub digits: usize,
    /// The function calls of the computations in one proof or `eval` declaration.
    pub steps: u64,
    /// The steps of one `arith` or `auto`; `induct` takes four times as many.
    pub search: usize,
    /// The bytes that one evaluation holds.
    pub memory: u64,
    /// The time for one proof, or one run of a program.
    pub time: Duration,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            file_size: 64 << 20,
            nesting: 100_000,
            digits: 1_000_000,
            steps: 100_000_000,
            search: Effort::USUAL_STEPS,
            memory: 1 << 30,
            time: Duration::from_secs(600),
        }
    }
}

/// A flag that its clones share. While it is raised, checks and runs end with an error. It equals only its clones.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl PartialEq for Cancel {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Cancel {}

impl Cancel {
    /// Stops the work in progress, and any that starts later.
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Lets programs run again. A check that was stopped keeps its error until it is repeated.
    pub fn lower(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    /// Whether the work is to stop.
    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    /// As [`Self::is_raised`], but the interrupt of this thread counts too.
    pub(crate) fn is_due(&self) -> bool {
        guard::is_cancelled(&self.0)
    }

    /// Runs `work` on this thread until the flag is raised, whatever the options of the checkers that it uses.
    pub(crate) fn guard<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        Interrupt::on(self.0.clone()).run(work).filter(|_| !self.is_raised())
    }
}

impl Options {
    pub(super) fn bounds(&self) -> Bounds {
        Bounds { nesting: self.limits.nesting, digits: self.limits.digits }
    }

    pub(crate) fn file_size(&self) -> usize {
        self.limits.file_size.min(MAX_TEXT_BYTES)
    }

    pub(super) fn effort(&self) -> Effort {
        Effort::Full(self.limits.search)
    }

    pub(super) fn for_proofs(&self) -> kernel::Limits {
        let Limits { digits, steps, memory, time, .. } = self.limits;
        let bits = ((digits as f64 * std::f64::consts::LOG2_10).ceil() as u64).clamp(256, MAX_BITS);
        // A shared part counts each time it occurs, since tactics and the printer walk it each time.
        let term_size = usize::try_from(memory / 512).unwrap_or(usize::MAX);
        kernel::Limits { steps, term_size, bits, memory, time, cancel: self.cancel.0.clone() }
    }

    pub(super) fn for_programs(&self) -> kernel::Limits {
        let limits = self.for_proofs();
        kernel::Limits { steps: u64::MAX, term_size: limits.term_size.saturating_mul(4), ..limits }
    }
}
