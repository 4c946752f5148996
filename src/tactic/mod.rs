//! Goals and tactics. Every tactic builds a proof term for the kernel to check.

mod apply;
mod arithmetic;
mod auto;
mod calc;
mod citation;
mod eliminate;
mod eventually;
mod goal;
mod instances;
mod introduce;
mod matcher;
mod measure;
mod mutual;
mod obtain;
mod propositional;
mod reflect;
mod rewrite;
mod rewriting;
mod rules;
mod script;
mod side_condition;
mod simp;

pub use goal::Goal;
pub use measure::{Defined, Termination};
pub use rules::role_of_rule;
pub use script::{Proved, View, prove, view};
