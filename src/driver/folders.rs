//! The theories in a folder, and what paths are called.

use std::{
    collections::VecDeque,
    ffi::OsStr,
    fs,
    path::{Component, Path, PathBuf},
};

use rustc_hash::FxHashSet;

use crate::syntax::{canonical, is_name};

/// Advice must come at once, also for a file that lies in a home folder.
const MAX_ENTRIES_FOR_NAMES: usize = 10_000;

/// The `.mlg` files under a folder, sorted, each once and none hidden. A folder that cannot be listed is among them, so
/// that reading it fails and nothing is left out in silence.
pub fn sources(folder: &Path) -> Vec<PathBuf> {
    walk(folder, usize::MAX, |name| !name.as_encoded_bytes().starts_with(b"."))
}

/// What follows `import` for the theories under a folder. In a huge one, the deepest are left out.
pub fn import_names(folder: &Path) -> Vec<String> {
    let files = walk(folder, MAX_ENTRIES_FOR_NAMES, |name| Path::new(name).file_stem().and_then(as_name).is_some());
    files.iter().filter_map(|file| import_name(file.strip_prefix(folder).ok()?)).collect()
}

/// `lib.base` for `lib/base.mlg`.
pub fn import_name(relative: &Path) -> Option<String> {
    let stem = is_theory(relative).then(|| relative.with_extension(""))?;
    Some(stem.iter().map(as_name).collect::<Option<Vec<_>>>()?.join("."))
}

fn as_name(part: &OsStr) -> Option<&str> {
    part.to_str().filter(|part| is_name(part) && canonical(part) == *part)
}

fn is_theory(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending == "mlg")
}

fn walk(top: &Path, mut budget: usize, is_wanted: impl Fn(&OsStr) -> bool) -> Vec<PathBuf> {
    // A link to a folder above would lead round to this one.
    let mut seen: FxHashSet<PathBuf> = resolved(top).ancestors().skip(1).map(Path::to_owned).collect();
    // Links wait, so that a file goes by its own path if it has one here.
    let (mut found, mut plain, mut links) = (Vec::new(), VecDeque::from([top.to_owned()]), VecDeque::new());
    while let Some(path) = plain.pop_front().or_else(|| links.pop_front()) {
        if !path.is_dir() {
            // Reading a pipe or a device might never end. A link to nothing is a theory that cannot be read.
            let is_file = is_theory(&path) && (path.is_file() || !path.exists());
            found.extend((is_file && seen.insert(resolved(&path))).then_some(path));
        } else if budget > 0 && seen.insert(resolved(&path)) {
            let Ok(entries) = fs::read_dir(&path) else {
                found.push(path);
                continue;
            };
            let mut entries: Vec<_> = entries.flatten().take(budget).collect();
            budget -= entries.len();
            entries.retain(|entry| is_wanted(&entry.file_name()));
            entries.sort_by_cached_key(fs::DirEntry::file_name);
            for entry in entries {
                match entry.file_type() {
                    Ok(kind) if kind.is_symlink() => links.push_back(entry.path()),
                    Ok(kind) if kind.is_file() && !is_theory(&entry.path()) => {}
                    _ => plain.push_back(entry.path()),
                }
            }
        }
    }
    found.sort();
    found
}

/// The canonical path, as far as there is one. A pipe has none, and an editor's file may not be saved yet.
pub fn resolved(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let by_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(by_folder).unwrap_or(path)
}

/// A canonical path as errors give it: from the current folder, unless the two have nothing in common.
pub fn shown(path: &Path) -> PathBuf {
    let here = resolved(Path::new("."));
    let shared =
        here.ancestors().enumerate().find_map(|(up, it)| Some((up, it.parent().and(path.strip_prefix(it).ok())?)));
    match shared {
        Some((0, rest)) if rest.as_os_str().is_empty() => ".".into(),
        Some((up, rest)) => std::iter::repeat_n(Component::ParentDir, up).chain(rest.components()).collect(),
        None => path.to_owned(),
    }
}
