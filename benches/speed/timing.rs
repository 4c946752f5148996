//! Running and timing commands, and printing the rows.

use std::{
    fs,
    path::Path,
    process::{Command, Stdio},
    time::{Duration, Instant},
};

use tempfile::TempDir;

pub const MLR: &str = env!("CARGO_BIN_EXE_mlr");
const MIN_ROUNDS: usize = 3;
const MAX_ROUNDS: usize = 25;
/// Rounds beyond the least number start only within this time.
const PATIENCE: Duration = Duration::from_secs(20);
/// GNU time, which reports the peak memory of a command.
const TIME: &str = "/usr/bin/time";

#[derive(Clone, Default)]
pub struct Timing {
    pub seconds: f64,
    pub megabytes: Option<f64>,
    pub output: String,
}

/// One run of a task, or `None` if its tool is missing.
pub type Attempt<'a> = &'a dyn Fn() -> Option<Timing>;

/// A folder in which commands run.
pub struct Bench(TempDir);

pub fn in_project(path: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path).display().to_string()
}

/// The fastest run of each. They take turns, so that a slow spell of a shared machine meets them all.
pub fn fastest<const N: usize>(attempts: [Attempt; N]) -> [Option<Timing>; N] {
    let (start, mut best) = (Instant::now(), attempts.map(|attempt| attempt()));
    for _ in (1..MAX_ROUNDS).take_while(|&round| round < MIN_ROUNDS || start.elapsed() < PATIENCE) {
        for (attempt, best) in attempts.iter().zip(&mut best) {
            if let Some(best) = best
                && let Some(timing) = attempt().filter(|timing| timing.seconds < best.seconds)
            {
                *best = timing;
            }
        }
    }
    best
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
        let output = Command::new(words[0])
            .args(&words[1..])
            .current_dir(self.0.path())
            .env("MLR_CACHE_DIR", self.0.path().join("cache"))
            .stdin(Stdio::null())
            .output()
            .ok()?;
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

    pub fn on_one_core(&self, words: &[&str]) -> Option<Timing> {
        self.once(&[&["taskset", "-c", "0"], words].concat())
    }

    /// Never `None`: only a peer may be missing.
    pub fn mlr(&self, arguments: &[&str]) -> Option<Timing> {
        let timing = self.once(&[&[MLR], arguments].concat());
        assert!(timing.is_some(), "`mlr {}` failed", arguments.join(" "));
        timing
    }

    /// With the seconds that a command prints last, for its work without start-up.
    pub fn reported(&self, words: &[&str]) -> Option<Timing> {
        let timing = self.once(words)?;
        Some(Timing { seconds: timing.output.split_whitespace().last()?.parse().ok()?, ..timing })
    }

    /// With the seconds of the `Time` commands of a Coq file, which `combine` makes one figure.
    pub fn coq(&self, file: &str, combine: fn(f64, f64) -> f64) -> Option<Timing> {
        let seconds = |line: &str| line.strip_prefix("Finished transaction in ")?.split(' ').next()?.parse().ok();
        let timing = self.once(&["sh", "-c", "ulimit -s unlimited; exec coqc $0", file])?;
        Some(Timing { seconds: timing.output.lines().filter_map(seconds).reduce(combine)?, ..timing })
    }
}

fn milliseconds(seconds: f64) -> String {
    format!("{:.1$} ms", seconds * 1e3, usize::from(seconds < 0.01))
}

/// A ratio below 1 means that `mlr` is faster.
pub fn row(task: &str, ours: &Option<Timing>, peer: &str, theirs: &Option<Timing>) {
    let ours = ours.as_ref().expect("`mlr` ran");
    let memory = ours.megabytes.map(|size| format!("{size:.0} MB")).unwrap_or_default();
    let (time, ratio) = match theirs {
        Some(theirs) => (milliseconds(theirs.seconds), format!("{:.3}", ours.seconds / theirs.seconds)),
        None => ("skipped: not installed".to_owned(), String::new()),
    };
    println!("| {task} | {} | {memory} | {peer} | {time} | {ratio} |", milliseconds(ours.seconds));
}
