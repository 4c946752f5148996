//! What one run remembers of its imports for the next.
//!
//! A file's entry has a memo for each declaration that was costly to check. For a theorem that is its statement and
//! program as terms, so its text is not even parsed. All other declarations are read again, and the kernel takes the
//! terms as it takes any: only the proofs are skipped. A memo that does not fit is dropped, and its declaration checked.

mod memo;
mod recall;
mod remember;
mod store;
mod terms;
mod wire;

pub use memo::Memo;
pub use recall::{Program, Recalled};
pub use store::Digest;

/// How a file stands with the cache.
#[derive(Clone, Copy, Default)]
pub struct Memory {
    /// Of the binary, the options, the text, and the imports so far. `None` without a cache, or if an import failed.
    pub digest: Option<Digest>,
    /// `None` for a file that the caller named.
    slot: Option<store::Slot>,
    /// Whether its entry is known to be as it would be written.
    is_stored: bool,
    /// Whether a check was skipped.
    pub is_recalled: bool,
}

impl Memory {
    /// Makes what follows rest on an import too.
    pub fn import(&mut self, imported: Option<Digest>) {
        self.digest = self.digest.zip(imported).map(store::digest);
    }
}
