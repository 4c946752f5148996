//! Times `mlr` beside its peers in one run: `cargo bench`, or `cargo bench -- WORD` for the groups with that word.
//!
//! A peer that is not installed is skipped, and its row says so.

mod checking;
mod digits;
mod programs;
mod solving;
mod timing;

use timing::Bench;

/// That of the command, for the tasks that are timed in this process.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() {
    let wanted = std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    let groups = [
        ("circle", programs::circle as fn(&Bench)),
        ("programs", programs::others),
        ("streams", programs::streams),
        ("checking", checking::all),
        ("digits", digits::all),
        ("solving", solving::peers),
        ("solving standard problems", solving::standard),
        ("solving over long spans", solving::spans),
    ];
    for (name, run) in groups.into_iter().filter(|(name, _)| name.contains(&wanted)) {
        println!("\n{name}\n\n| Task | mlr | Memory | Peer | Its time | Ratio |\n|---|---|---|---|---|---|");
        run(&Bench::new());
    }
}
