//! The files of the cache. No failure here is an error: what cannot be read is checked, and what cannot be written is not.

use std::{
    fs,
    hash::{Hash, Hasher},
    io::{self, Write},
    path::{Path, PathBuf},
    sync::LazyLock,
    time::{Duration, SystemTime},
};

pub const MAX_ENTRY_BYTES: usize = 256 << 20;
/// Entries of old binaries and of files that have gone would pile up.
const MAX_AGE: Duration = Duration::from_secs(30 * 24 * 3600);
const EXTENSION: &str = "mlr-cache";

pub type Digest = [u8; 32];

struct Blake(blake2b_simd::State);

impl Hasher for Blake {
    fn write(&mut self, bytes: &[u8]) {
        self.0.update(bytes);
    }

    fn finish(&self) -> u64 {
        self.0.finalize().as_bytes().iter().fold(0, |word, byte| word << 8 | u64::from(*byte))
    }
}

/// The same in every run of one binary. Nobody can write a second text for it.
pub fn digest(value: impl Hash) -> Digest {
    let mut state = Blake(blake2b_simd::State::new());
    value.hash(&mut state);
    let hash = state.0.finalize();
    std::array::from_fn(|index| hash.as_bytes()[index])
}

/// Tells this binary from any other without reading it, which would take longer than a small check.
static BINARY: LazyLock<Option<Digest>> = LazyLock::new(|| {
    let path = std::env::current_exe().ok()?;
    let file = path.metadata().ok()?;
    // Unlike the time of modification, these cannot be copied from another file.
    #[cfg(unix)]
    let path = {
        use std::os::unix::fs::MetadataExt;
        (path, file.ino(), file.ctime(), file.ctime_nsec())
    };
    Some(digest((env!("CARGO_PKG_VERSION"), path, file.len(), file.modified().ok()?)))
});

/// The place of an entry, and the text that it is for. A new text of a file takes the place of the old.
#[derive(Clone, Copy)]
pub struct Slot {
    name: Digest,
    pub seal: Digest,
}

impl Slot {
    pub fn new(subject: impl Hash, text: &str) -> Option<Self> {
        let name = digest(((*BINARY)?, subject));
        Some(Self { name, seal: digest((name, text)) })
    }

    fn path(&self, folder: &Path) -> PathBuf {
        let name: String = self.name[..16].iter().map(|byte| format!("{byte:02x}")).collect();
        folder.join(name).with_extension(EXTENSION)
    }

    /// What was written for this very text, if it is whole.
    pub fn read(&self, folder: &Path) -> Option<Vec<u8>> {
        let path = self.path(folder);
        path.metadata().ok().filter(|file| file.is_file() && file.len() <= 2 * MAX_ENTRY_BYTES as u64)?;
        let mut bytes = fs::read(path).ok()?;
        let sum = bytes.split_off(bytes.len().checked_sub(size_of::<Digest>())?);
        (sum == digest((self.seal, &bytes))).then_some(bytes)
    }

    pub fn write(&self, folder: &Path, bytes: &[u8]) -> io::Result<()> {
        fs::create_dir_all(folder)?;
        let (path, writer) = (self.path(folder), (std::process::id(), std::thread::current().id(), SystemTime::now()));
        let draft = Self { name: digest((self.name, writer)), ..*self }.path(folder);
        let written = fs::File::create_new(&draft)?.write_all(&[bytes, &digest((self.seal, bytes))].concat());
        written.and_then(|()| fs::rename(&draft, path)).inspect_err(|_| _ = fs::remove_file(&draft))
    }
}

/// Removes the entries that are old. One that is still in use is written again.
pub fn prune(folder: &Path) {
    let is_old = |entry: &fs::DirEntry| {
        entry
            .metadata()
            .and_then(|file| file.modified())
            .is_ok_and(|time| time.elapsed().is_ok_and(|age| age > MAX_AGE))
    };
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry.path().extension().is_some_and(|it| it == EXTENSION) && is_old(&entry) {
            let _ = fs::remove_file(entry.path());
        }
    }
}
