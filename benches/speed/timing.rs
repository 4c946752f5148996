//! Running and timing commands, and printing the rows.

use std::{
    fs,
    path::Path,
    process::{Command, Stdio},
    time::{Duration, Instant},
};

use tempfile::TempDir;

pub const MLR: &str = env!("CARGO_BIN_EXE_mlr");
const MIN_RUNS: usize = 3;
const MAX_RUNS: usize = 21;
/// Short tasks vary most, so they are repeated for this long.
const PATIENCE: Duration = Duration::from_secs(5);
/// GNU time, which reports the peak memory of a command.
const TIME: &str = "/usr/bin/time";

#[derive(Clone)]
pub struct Timing {
    pub seconds: f64,
    pub megabytes: Option<f64>,
    pub output: String,
}

impl Timing {
    pub fn without(self, start_up: &Self) -> Self {
        Self { seconds: self.seconds - start_up.seconds, ..self }
    }
}

/// A folder in which commands run.
pub struct Bench(TempDir);

pub fn in_project(path: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path).display().to_string()
}

pub fn median<T>(mut attempt: impl FnMut() -> Option<T>, seconds: fn(&T) -> f64) -> Option<T> {
    let (mut runs, start) = (Vec::new(), Instant::now());
    while runs.len() < MIN_RUNS || runs.len() % 2 == 0 || runs.len() < MAX_RUNS && start.elapsed() < PATIENCE {
        runs.push(attempt()?);
    }
    runs.sort_by(|a, b| seconds(a).total_cmp(&seconds(b)));
    Some(runs.swap_remove(runs.len() / 2))
}

impl Bench {
    pub fn new() -> Self {
        Self(TempDir::new().expect("a temporary folder"))
    }

    pub fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).and_then(|()| fs::write(path, text)).unwrap();
    }

    pub fn copy(&self, from: &str, to: &str) {
        self.write(to, fs::read(in_project(from)).unwrap());
    }

    /// `None` if the command is missing or fails.
    pub fn once(&self, words: &[&str]) -> Option<Timing> {
        let prefix: &[&str] =
            if Path::new(TIME).exists() && cfg!(target_os = "linux") { &[TIME, "-f", "%M"] } else { &[] };
        let (words, start) = ([prefix, words].concat(), Instant::now());
        let output =
            Command::new(words[0]).args(&words[1..]).current_dir(self.0.path()).stdin(Stdio::null()).output().ok()?;
        let seconds = start.elapsed().as_secs_f64();
        let kilobytes =
            String::from_utf8_lossy(&output.stderr).lines().last().and_then(|line| line.parse::<f64>().ok());
        let text = String::from_utf8_lossy(&output.stdout).into_owned();
        output.status.success().then(|| Timing {
            seconds,
            megabytes: kilobytes.map(|size| size / 1024.0),
            output: text,
        })
    }

    pub fn time(&self, words: &[&str]) -> Option<Timing> {
        median(|| self.once(words), |timing| timing.seconds)
    }

    pub fn mlr(&self, arguments: &[&str]) -> Timing {
        self.time(&[&[MLR], arguments].concat()).unwrap_or_else(|| panic!("`mlr {}` failed", arguments.join(" ")))
    }

    /// The seconds that a command prints last, for its work without start-up.
    pub fn reported(&self, words: &[&str]) -> Option<f64> {
        median(|| self.once(words)?.output.split_whitespace().last()?.parse().ok(), |seconds| *seconds)
    }

    /// The seconds of each `Time` command of a Coq file, from one run, since that takes half a minute.
    pub fn coq(&self, file: &str) -> Option<Vec<f64>> {
        let seconds = |line: &str| line.strip_prefix("Finished transaction in ")?.split(' ').next()?.parse().ok();
        let output = self.once(&["sh", "-c", "ulimit -s unlimited; exec coqc $0", file])?.output;
        Some(output.lines().filter_map(seconds).collect())
    }
}

fn milliseconds(seconds: f64) -> String {
    format!("{:.1$} ms", seconds * 1e3, usize::from(seconds < 0.01))
}

/// A ratio below 1 means that `mlr` is faster.
pub fn row(task: &str, ours: &Timing, peer: &str, theirs: Option<f64>) {
    let memory = ours.megabytes.map(|size| format!("{size:.0} MB")).unwrap_or_default();
    let (time, ratio) = match theirs {
        Some(seconds) => (milliseconds(seconds), format!("{:.2}", ours.seconds / seconds)),
        None => ("skipped: not installed".to_owned(), String::new()),
    };
    println!("| {task} | {} | {memory} | {peer} | {time} | {ratio} |", milliseconds(ours.seconds));
}
