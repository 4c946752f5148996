//! A small proof checker and program extractor in the manner of Minlog.

#![forbid(unsafe_code)]

pub mod elab;
pub mod fault;
pub mod kernel;
pub mod number;
pub mod print;
pub mod stack;
pub mod syntax;
pub mod tactic;
