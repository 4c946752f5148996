//! Any text is parsed, elaborated and checked without a crash or a hang. Seed the corpus with `.mlg` files.
#![no_main]

use std::{cell::RefCell, num::NonZeroUsize, time::Duration};

use mlr::{Checker, Options};

/// One checker takes this many texts, since checking the prelude takes far longer than most of them.
const BATCH: usize = 500;

fn checker() -> Checker {
    let mut options = Options::default();
    options.soundness = true;
    options.threads = Some(NonZeroUsize::MIN);
    options.limits.time = Duration::from_secs(1);
    options.limits.memory = 200 << 20;
    Checker::new(options)
}

thread_local! {
    static STATE: RefCell<(Checker, usize)> = RefCell::new((checker(), 0));
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    STATE.with_borrow_mut(|(current, count)| {
        *count += 1;
        if *count % BATCH == 0 {
            *current = checker();
        }
        current.check_text("fuzz.mlg", text);
    });
});
