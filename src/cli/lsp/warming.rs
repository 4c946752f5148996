//! The checks of open files pass by the library's proofs, and so never fill the cache. This does, behind them.

use std::{collections::BTreeSet, num::NonZeroUsize, sync::Mutex};

use super::spawn;
use crate::{Checker, Options, driver::workbench::Document, guard::lock};

/// The theories that have been seen to.
static TAKEN: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
/// One at a time, so that each finds what the last has left.
static TURN: Mutex<()> = Mutex::new(());

/// Lets the next file that has the same imports open sooner.
pub fn remember_library(document: &Document, options: &Options) {
    let mut taken = lock(&TAKEN);
    let new = document.unproved_library().filter(|name| taken.insert(name.clone()));
    let imports: String = new.map(|name| format!("import {name}\n")).collect();
    if options.cache.is_some() && !imports.is_empty() {
        let options = Options { threads: Some(NonZeroUsize::MIN), ..options.clone() };
        // Without a thread, files only open as slowly as before.
        let _ = spawn(move || {
            let _turn = TURN.lock();
            Checker::new(options).check_text("<library>", &imports);
        });
    }
}
