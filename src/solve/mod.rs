//! Initial value problems, solved by the proved solver that `mlr solve` runs.
//!
//! [`Problem::parse`] reads one, [`Request`] says what to compute, and [`Solver::solve`] gives a [`Solution`].

mod euler;
mod expr;
mod functions;
mod linear;
mod parts;
mod problem;
mod reader;
mod shortfall;
mod solution;
mod solver;
mod starts;
mod text;
mod theorem;
pub(crate) mod times;

pub use problem::Problem;
pub use shortfall::{Cause, Shortfall};
pub use solution::{Accuracy, Interval, Request, Row, Solution};
pub(crate) use solver::Method;
pub use solver::Solver;
pub use theorem::Certificate;
