//! What the user sees of a long run, and how it is stopped.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::{Cancel, cli::terminal};

const STEPS: u64 = 1000;
const TICK: Duration = Duration::from_millis(250);
/// One Ctrl-C may arrive twice. Only after this time does another end the process.
const GRACE: Duration = Duration::from_secs(1);
const INTERRUPTED_STATUS: i32 = 130;

/// The share of the way that the present pass has done. It is drawn only if standard error is a terminal.
pub struct Progress(ProgressBar);

impl Progress {
    /// From now on, Ctrl-C raises `cancel`.
    pub fn start(cancel: Cancel) -> Self {
        let mut first: Option<Instant> = None;
        let handler = move || {
            if first.get_or_insert_with(Instant::now).elapsed() > GRACE {
                std::process::exit(INTERRUPTED_STATUS);
            }
            cancel.raise();
        };
        if let Err(error) = ctrlc::set_handler(handler) {
            terminal::plain_warning(&format!("Ctrl-C will lose the rows so far: {error}"));
        }
        let style = ProgressStyle::with_template("{wide_bar} {percent:>3}% {elapsed}")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = where_it_shows(ProgressBar::new(STEPS)).with_style(style);
        if !bar.is_hidden() {
            bar.enable_steady_tick(TICK);
        }
        Self(bar)
    }

    pub fn show(&self, share: f64) {
        self.0.set_position((share * STEPS as f64) as u64);
    }
}

fn where_it_shows(bar: ProgressBar) -> ProgressBar {
    if terminal::takes_escapes() { bar } else { ProgressBar::hidden() }
}

/// A sign of life while the kernel checks a theorem.
pub fn waiting() -> ProgressBar {
    let spinner = where_it_shows(ProgressBar::new_spinner()).with_message("the kernel is checking the theorem");
    spinner.enable_steady_tick(TICK);
    spinner
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
