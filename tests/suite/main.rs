//! Tests of the `mlr` command and of the library as users see them. One binary links faster than many.

mod analysis;
mod architecture;
mod arith;
mod cache;
mod cases;
mod changes;
mod commands;
mod conjectures;
mod differential;
mod docs;
mod editor;
mod embedding;
mod euler;
mod exact;
mod examples;
mod export;
mod files;
mod interactive;
mod language;
mod limits;
mod messages;
mod printing;
mod released;
mod sharing;
mod solve;
mod support;
