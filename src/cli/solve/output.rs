//! Writing files so that a failure leaves those that exist as they were.

use std::{
    fs,
    io::{self, Write},
    path::{Path, PathBuf},
};

use tempfile::NamedTempFile;

use crate::cli::{Failure, Status, terminal};

/// Endings that promise a format to whatever opens the file.
const ENDINGS: [&str; 19] = [
    "avif", "bmp", "csv", "eps", "gif", "gz", "jpeg", "jpg", "json", "ods", "pdf", "png", "ps", "svg", "svgz", "tif",
    "tiff", "webp", "xlsx",
];

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Csv,
    Svg,
    Mlg,
}

impl Format {
    fn check_name(self, path: &Path) -> Status {
        let own = match self {
            Self::Csv => "csv",
            Self::Svg => "svg",
            Self::Mlg => "mlg",
        };
        if path == "-" {
            return Err(unwritable(
                path,
                "it could mean standard output, but only files are written; for this one, write `./-`",
            ));
        }
        let ending = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let is_name = stem.starts_with(char::is_alphabetic) && stem.chars().all(|c| c.is_alphanumeric() || c == '_');
        if self == Self::Mlg && !(is_name && path.extension().is_some_and(|ending| ending == own)) {
            terminal::plain_warning(&format!(
                "`{}` cannot be imported; a name such as `my_result.mlg` can",
                path.display()
            ));
        }
        if ending == own || !ENDINGS.contains(&&*ending) {
            return Ok(());
        }
        let (format, name) = (own.to_uppercase(), path.with_extension(own));
        Err(unwritable(path, format!("it would hold {format}; write `{}`, and convert that", name.display())))
    }
}

/// What becomes of a file that is there already.
#[derive(Clone, Copy, PartialEq)]
pub enum Existing {
    Replace,
    /// A partial result must not take the place of a whole one.
    Keep,
}

fn unwritable(path: &Path, error: impl std::fmt::Display) -> Failure {
    terminal::plain_error(&format!("cannot write `{}`: {error}", path.display()));
    Failure::Environment
}

/// The file that a path means, through any links.
fn resolved(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize().or_else(|_| std::path::absolute(path))
}

/// Refuses, before a long run, what would surely fail or do harm after it.
pub fn check(files: &[(&Path, Format)], problem: Option<&Path>) -> Status {
    let mut taken: Vec<PathBuf> = problem.and_then(|path| path.canonicalize().ok()).into_iter().collect();
    for (path, format) in files {
        format.check_name(path)?;
        let target = resolved(path).map_err(|error| unwritable(path, error))?;
        if target.is_dir() || !target.parent().is_some_and(Path::is_dir) {
            return Err(unwritable(path, "it must be a file in a folder that exists"));
        } else if taken.contains(&target) {
            return Err(unwritable(path, "it is the problem, or another output; choose another name"));
        }
        taken.push(target);
    }
    Ok(())
}

/// Every text is written out in full before any file is replaced.
pub fn write(texts: &[(&Path, String)], existing: Existing) -> Status {
    let staged = texts.iter().map(|(path, text)| stage(path, text).map_err(|error| unwritable(path, error)));
    for (file, target) in staged.collect::<Result<Vec<_>, _>>()?.into_iter().flatten() {
        if existing == Existing::Keep && target.exists() {
            terminal::plain_warning(&format!("`{}` is left as it was, since the result is partial", target.display()));
        } else {
            file.persist(&target).map_err(|error| unwritable(&target, error.error))?;
        }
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
