//! Classical reasoning in intuitionistic logic, and the A-translation that makes a constructive proof of it.
//!
//! Nothing here is trusted, and no rule is added: the kernel checks every proof that comes out.

mod binding;
mod decidable;
mod formula;
mod kept;
mod motive;
mod stable;
mod translation;
pub mod weak;

pub use decidable::{decide, is_decidable};
pub use formula::opaque_part;
pub use stable::{Mark, stability, unstable_part};
pub use translation::{Obstacle, Replay, translate};
