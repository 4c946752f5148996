//! The tactics that change a formula into an equal or equivalent one.

mod congruence;
pub mod formula;
mod rewrite;
mod rule;
mod rule_set;
mod simp;
