//! The basic steps: each follows one rule of the logic, or one of a definition.

mod apply;
mod calc;
mod classical;
mod coinduction;
mod eliminate;
pub mod induction;
mod introduce;
mod measure;
mod mutual;
mod obtain;
pub mod reflect;
mod steering;
