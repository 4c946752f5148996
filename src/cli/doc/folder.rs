//! Writing the pages among files that may be a user's.
//!
//! Each file of ours ends in a seal: a digest of its name and its text. Only a file whose seal holds is ever replaced or
//! removed, so a page that was edited or copied is safe too.

use std::{
    fs,
    io::{self, Write},
    path::Path,
};

use unicode_normalization::UnicodeNormalization;

use crate::cli::{Failure, Status, terminal};

const ENDINGS: [&str; 3] = [".html", ".css", ".js"];

fn seal(name: &str, text: &str) -> String {
    let name: String = name.nfc().collect();
    let digest = blake2b_simd::Params::new().hash_length(8).hash(format!("{name}/{text}").as_bytes()).to_hex();
    let (open, close) = if name.ends_with(".html") { ("<!--", "-->") } else { ("/*", "*/") };
    format!("{open} Written by mlr doc: {digest} {close}\n")
}

fn is_ours(folder: &Path, name: &str) -> bool {
    let path = folder.join(name);
    let may_be = ENDINGS.iter().any(|it| name.ends_with(it)) && path.symlink_metadata().is_ok_and(|it| it.is_file());
    // Git may have changed the line ends.
    let whole = may_be.then(|| fs::read_to_string(path).ok()).flatten().unwrap_or_default().replace("\r\n", "\n");
    let (text, last) = whole.split_at(whole.trim_end().rfind('\n').map_or(0, |end| end + 1));
    last == seal(name, text)
}

fn unwritable(path: &Path, error: impl std::fmt::Display) -> Failure {
    terminal::plain_error(&format!("cannot write `{}`: {error}", path.display()));
    Failure::Environment
}

/// Refuses to go on if a file of the user's has one of these names.
pub fn check<'n>(folder: &Path, mut names: impl Iterator<Item = &'n str>) -> Status {
    if folder.symlink_metadata().is_ok() && !folder.is_dir() {
        return Err(unwritable(folder, "it is not a folder; choose another `--out`"));
    }
    let reason = "it was not written by `mlr doc`, or has been changed since; move it, or choose another `--out`";
    let foreign = names.find(|name| folder.join(name).symlink_metadata().is_ok() && !is_ours(folder, name));
    foreign.map_or(Ok(()), |name| Err(unwritable(&folder.join(name), reason)))
}

/// Writes the files, each whole or not at all, and removes the others of ours.
pub fn write(folder: &Path, files: &[(&str, String)]) -> Status {
    check(folder, files.iter().map(|(name, _)| *name))?;
    let entries =
        fs::create_dir_all(folder).and_then(|()| fs::read_dir(folder)).map_err(|it| unwritable(folder, it))?;
    for name in entries.filter_map(|entry| entry.ok()?.file_name().into_string().ok()) {
        if !files.iter().any(|(own, _)| *own == name) && is_ours(folder, &name) {
            fs::remove_file(folder.join(&name)).map_err(|error| unwritable(&folder.join(&name), error))?;
        }
    }
    files
        .iter()
        .try_for_each(|(name, text)| replace(folder, name, text).map_err(|it| unwritable(&folder.join(name), it)))
}

fn replace(folder: &Path, name: &str, text: &str) -> io::Result<()> {
    let text = text.replace("\r\n", "\n");
    // The usual temporary file could be read by its owner alone.
    let mut file = tempfile::Builder::new().make_in(folder, |path| fs::File::create_new(path))?;
    file.write_all(format!("{text}{}", seal(name, &text)).as_bytes())?;
    file.persist(folder.join(name)).map(drop).map_err(|error| error.error)
}
