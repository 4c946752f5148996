//! The entries of earlier sessions: a file with one JSON string on each line, to which each session appends at once.

use std::{
    env,
    fs::{self, File, OpenOptions},
    io::{self, Read, Seek, SeekFrom, Write},
    path::{Path, PathBuf},
};

use crate::cli::terminal;

/// A file that grows past this loses its older half.
const MAX_BYTES: u64 = 1 << 20;
/// So that one paste cannot push out all else.
const MAX_ENTRY_BYTES: usize = 64 << 10;

/// Without a path, nothing is kept.
#[derive(Default)]
pub struct History(Option<PathBuf>);

impl History {
    pub fn of_user() -> Self {
        let usual = || Some(dirs::state_dir().or_else(dirs::data_local_dir)?.join("mlr").join("history"));
        let path = env::var_os("MLR_HISTORY").map(PathBuf::from).or_else(usual);
        // Opening a pipe could block, and `/dev/null` asks for no history.
        let is_device = |path: &Path| path.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir());
        Self(path.filter(|path| !path.as_os_str().is_empty() && !is_device(path)))
    }

    /// The oldest first. What is damaged, or could control the terminal, is passed by.
    pub fn entries(&self) -> Vec<String> {
        let bytes = self.0.as_ref().and_then(|path| last_lines(&mut File::open(path).ok()?, MAX_BYTES).ok());
        let lines = bytes.iter().flat_map(|bytes| bytes.split(|byte| *byte == b'\n'));
        let entries = lines.filter_map(|line| serde_json::from_slice::<String>(line).ok());
        entries.filter(|entry| !entry.contains(terminal::is_harmful)).collect()
    }

    pub fn add(&mut self, entry: &str) {
        let Some(path) = self.0.as_ref().filter(|_| entry.len() <= MAX_ENTRY_BYTES) else { return };
        if let Err(error) = append(path, entry) {
            let advice = "`MLR_HISTORY` names another file, or none if it is empty";
            terminal::plain_warning(&format!("cannot keep the history in `{}`: {error}; {advice}", path.display()));
            self.0 = None;
        }
    }
}

fn append(path: &Path, entry: &str) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    let mut file = options.read(true).append(true).create(true).open(path)?;
    // Where there are no locks, only a session that shortens the file can lose another's entry.
    let _ = file.lock();
    let mut bytes = Vec::new();
    if file.metadata()?.len() > MAX_BYTES {
        bytes = last_lines(&mut file, MAX_BYTES / 2)?;
        OpenOptions::new().write(true).open(path)?.set_len(0)?;
    }
    let mut last = [bytes.last().copied().unwrap_or(b'\n')];
    if file.seek(SeekFrom::End(-1)).is_ok() {
        file.read_exact(&mut last)?;
    }
    if last != *b"\n" {
        bytes.push(b'\n');
    }
    writeln!(bytes, "{}", serde_json::Value::from(entry))?;
    file.write_all(&bytes)
}

/// The whole lines in the last `most` bytes.
fn last_lines(file: &mut File, most: u64) -> io::Result<Vec<u8>> {
    let (start, mut bytes) = (file.metadata()?.len().saturating_sub(most), Vec::new());
    file.seek(SeekFrom::Start(start))?;
    file.take(most).read_to_end(&mut bytes)?;
    if start > 0 {
        bytes.drain(..bytes.iter().position(|byte| *byte == b'\n').map_or(bytes.len(), |end| end + 1));
    }
    Ok(bytes)
}
