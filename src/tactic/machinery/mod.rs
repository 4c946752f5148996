//! What every tactic works with: goals, scripts, matching and citing.

pub mod citation;
mod citing;
mod completion;
pub mod goal;
pub mod matcher;
pub mod script;
pub mod shape;
mod side_condition;
pub mod toolkit;
