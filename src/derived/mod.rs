//! Derived rules and operations on the kernel's objects. Checking needs none of them, so none is trusted.

pub mod branch;
pub mod budget;
pub mod build;
pub mod equality;
pub mod finite_part;
mod known;
mod normal_form;
pub mod observation;
mod rational;
pub mod recursion;
mod subproofs;
mod watch;

pub use known::Known;
