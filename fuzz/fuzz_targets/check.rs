//! Any text is parsed, elaborated and checked without a crash or a hang. Seed the corpus with `.mlg` files.
#![no_main]

use std::time::Duration;

use mlr::{Checker, Options};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut options = Options::default();
    options.soundness = true;
    options.limits.time = Duration::from_secs(1);
    options.limits.memory = 200 << 20;
    Checker::new(options).check_text("fuzz.mlg", text);
});
