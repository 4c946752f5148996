//! Reading facts into a problem.
//!
//! [`logic`] turns them into clauses over propositions, and [`normal`] turns comparisons into polynomials. The other
//! files state what is known of each atom. That is a fact again, so the reading recurses through all of them.

mod atom;
mod compute;
mod congruence;
mod further;
mod logic;
mod normal;
mod parts;
mod power;
mod state;

pub use compute::as_conditional;
pub use congruence::{Context, Hole};
pub use parts::{Derived, Laws, Literal, Meaning, Origin, Power, Reason, Settings, Source, Theory, Unfolding};
pub use power::MAX_SHIFT;
pub use state::Problem;
