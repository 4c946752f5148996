//! Running `mlr`, and checking texts through the library.

use std::{
    fs,
    io::Write,
    path::{Path, PathBuf},
    process::{Command, Output, Stdio},
    sync::LazyLock,
};

use mlr::{BigRational, Checker, Diagnostic, Options, TheoryId};
use tempfile::TempDir;

/// The `mlr` under test: the one at the full path in `MLR_BINARY`, or else the one that was built with the tests.
pub static MLR: LazyLock<String> =
    LazyLock::new(|| std::env::var("MLR_BINARY").unwrap_or_else(|_| env!("CARGO_BIN_EXE_mlr").to_owned()));

pub fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

#[derive(Debug)]
pub struct Outcome {
    /// `None` after a signal.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    pub fn of(command: &mut Command) -> Self {
        Self::from(command.output().unwrap())
    }

    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }

    /// The standard output of a run that succeeded.
    #[track_caller]
    pub fn result(&self) -> &str {
        assert_eq!(self.status, Some(0), "{}{}", self.stdout, self.stderr);
        self.stdout.trim_end()
    }

    #[track_caller]
    pub fn fails(&self, status: i32, fragments: &[&str]) {
        assert_eq!(self.status, Some(status), "{}{}", self.stdout, self.stderr);
        for fragment in fragments {
            assert!(self.stderr.contains(fragment), "no `{fragment}` in:\n{}", self.stderr);
        }
    }
}

/// A temporary folder outside the project, in which `mlr` runs.
pub struct Folder(TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    pub fn mlr(&self, arguments: &[&str]) -> Outcome {
        Outcome::of(&mut self.command(&MLR, arguments))
    }

    pub fn mlr_with_input(&self, arguments: &[&str], input: impl AsRef<[u8]>) -> Outcome {
        let mut child = self.command(&MLR, arguments).stdin(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_ref()).unwrap();
        Outcome::from(child.wait_with_output().unwrap())
    }

    pub fn command(&self, program: &str, arguments: &[&str]) -> Command {
        command_in(self.path(), program, arguments)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path().join(name)).unwrap()
    }
}

/// The tests share a cache of their own, and leave the user's cache and history alone.
fn command_in(folder: &Path, program: &str, arguments: &[&str]) -> Command {
    let mut command = Command::new(program);
    command.args(arguments).current_dir(folder).stdout(Stdio::piped()).stderr(Stdio::piped());
    command.env("MLR_CACHE_DIR", concat!(env!("CARGO_TARGET_TMPDIR"), "/cache")).env("MLR_HISTORY", "");
    command
}

/// Runs `mlr` at the root of the project.
pub fn mlr(arguments: &[&str]) -> Outcome {
    Outcome::of(&mut command_in(&in_project(""), &MLR, arguments))
}

/// A checker that demands soundness proofs.
fn checker() -> Checker {
    let mut options = Options::default();
    options.soundness = true;
    Checker::new(options)
}

pub fn errors(text: &str) -> Vec<Diagnostic> {
    let mut checker = checker();
    checker.check_text("test.mlg", text);
    checker.errors()
}

/// Checks a text that must have no error.
#[track_caller]
pub fn accepted(text: &str) -> (Checker, TheoryId) {
    let mut checker = checker();
    let id = checker.check_text("test.mlg", text);
    assert!(checker.errors().is_empty(), "{:#?}", checker.errors());
    (checker, id)
}

/// Asserts that a list printed in decimals lies within `tolerance` of `expected`, in the 1-norm.
#[track_caller]
pub fn assert_near(list: &str, expected: &[f64], tolerance: f64) {
    let values: Vec<f64> =
        list.split("::").map(str::trim).filter(|item| *item != "Nil").map(|item| item.parse().unwrap()).collect();
    assert_eq!(values.len(), expected.len(), "{list}");
    let distance: f64 = values.iter().zip(expected).map(|(value, wanted)| (value - wanted).abs()).sum();
    assert!(distance <= tolerance, "{list} is {distance} from {expected:?}");
}

/// Whether a tool that a test needs is installed. If not, this says that the test is skipped, unless that is forbidden.
pub fn has_tool(tool: &str) -> bool {
    let is_there = Command::new(tool).arg("--version").output().is_ok();
    assert!(is_there || std::env::var_os("MLR_REQUIRE_TOOLS").is_none(), "`{tool}` is not installed");
    if !is_there {
        // The test harness would hide `eprintln!`.
        std::io::stderr().write_all(format!("skipped: a test that needs `{tool}`\n").as_bytes()).unwrap();
    }
    is_there
}

/// The exact value of a decimal.
pub fn decimal(text: &str) -> BigRational {
    let (whole, places) = text.split_once('.').unwrap_or((text, ""));
    format!("{whole}{places}/1{}", "0".repeat(places.len())).parse().unwrap()
}
