//! Goals and tactics. Every tactic builds a proof term for the kernel to check.

mod arithmetic;
mod induct;
mod machinery;
mod rewriting;
mod role;
mod search;
mod steps;

pub use machinery::{
    goal::Goal,
    script::{Proved, View, prove, trail, view},
    side_condition::follows_by_rules,
    toolkit::Toolkit,
};
pub use role::roles_of_rule;
