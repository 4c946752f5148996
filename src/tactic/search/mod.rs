//! Searching for a proof in logic.

mod auto;
mod propositional;
