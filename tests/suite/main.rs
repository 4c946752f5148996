//! Tests of the `mlr` command and of the library as users see them. One binary links faster than many.

mod arith;
mod cases;
mod commands;
mod docs;
mod euler;
mod support;
