//! Tests of the `mlr` command and of the library as users see them. One binary links faster than many.

mod arith;
mod automation;
mod cases;
mod commands;
mod docs;
mod editor;
mod euler;
mod exact;
mod examples;
mod files;
mod interactive;
mod language;
mod support;
mod taylor;
