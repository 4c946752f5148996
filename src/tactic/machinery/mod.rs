//! What every tactic works with: goals, scripts, matching and citing.

mod assumed;
mod boolean;
pub mod citation;
mod citing;
mod completion;
mod counterexample;
pub mod goal;
mod law;
pub mod matcher;
pub mod quote;
pub mod script;
pub mod shape;
pub mod side_condition;
pub mod toolkit;
