//! Goals and tactics. Every tactic builds a proof term for the kernel to check.

mod known;

pub use known::Known;
