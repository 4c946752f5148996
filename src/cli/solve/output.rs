//! Writing files so that a failure leaves those that exist as they were.

use std::{
    fs,
    io::{self, Write},
    path::{Path, PathBuf},
};

use tempfile::NamedTempFile;

use crate::cli::{Failure, Status, terminal};

fn unwritable(path: &Path, error: impl std::fmt::Display) -> Failure {
    terminal::plain_error(&format!("cannot write `{}`: {error}", path.display()));
    Failure::Environment
}

/// The file that a path means, through any links.
fn resolved(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize().or_else(|_| std::path::absolute(path))
}

/// Refuses, before a long run, what would surely fail or do harm after it.
pub fn check(paths: &[&Path], problem: Option<&Path>) -> Status {
    let mut taken: Vec<PathBuf> = problem.and_then(|path| path.canonicalize().ok()).into_iter().collect();
    for path in paths {
        let target = resolved(path).map_err(|error| unwritable(path, error))?;
        if target.is_dir() || !target.parent().is_some_and(Path::is_dir) {
            return Err(unwritable(path, "it must be a file in a folder that exists"));
        } else if taken.contains(&target) {
            return Err(unwritable(path, "it is the problem, or the other output; choose another name"));
        }
        taken.push(target);
    }
    Ok(())
}

/// Every text is written out in full before any file is replaced.
pub fn write(paths: &[&Path], texts: &[String]) -> Status {
    let staged = paths.iter().zip(texts).map(|(path, text)| stage(path, text).map_err(|error| unwritable(path, error)));
    for (file, target) in staged.collect::<Result<Vec<_>, _>>()?.into_iter().flatten() {
        file.persist(&target).map_err(|error| unwritable(&target, error.error))?;
    }
    Ok(())
}

/// A finished copy beside the target. A device or pipe cannot be replaced, so it is written at once.
fn stage(path: &Path, text: &str) -> io::Result<Option<(NamedTempFile, PathBuf)>> {
    let (target, existing) = (resolved(path)?, fs::metadata(path).ok());
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return fs::write(path, text).map(|()| None);
    }
    let mut file =
        tempfile::Builder::new().make_in(target.parent().unwrap_or(&target), |path| fs::File::create_new(path))?;
    file.write_all(text.as_bytes())?;
    existing.map_or(Ok(()), |existing| file.as_file().set_permissions(existing.permissions()))?;
    Ok(Some((file, target)))
}
