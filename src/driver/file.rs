//! Finding and reading files.

use std::{
    ffi::OsStr,
    fs,
    io::{self, Read},
    path::{Path, PathBuf},
};

use super::{
    folders::{resolved, shown},
    former_names,
    library::{self, Library},
    project::Project,
    source::decode,
};
use crate::elab::{ModuleNames, Provenance};

const COMPILED_FOLDER: &str = "<bundled>";

/// What makes two files the same.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Origin {
    /// The canonical path.
    Disk(PathBuf),
    /// The path among the compiled-in theories, and the text.
    Compiled(&'static str, &'static str),
    /// The name under which the host's resolver gave it.
    Resolved(String),
    Text(usize),
}

pub type Key = (Library, Origin);

#[derive(Clone)]
pub struct File {
    pub library: Library,
    pub origin: Origin,
    /// What errors call it.
    pub name: String,
}

impl File {
    fn on_disk(library: Library, path: &Path, canonical: PathBuf) -> Self {
        Self { library, origin: Origin::Disk(canonical), name: path.display().to_string() }
    }

    /// A file that the user names.
    pub fn at(path: &Path) -> Self {
        let canonical = resolved(path);
        let file = Self::on_disk(Library::for_file(&canonical), path, canonical);
        file.place().filter(|_| !path.exists()).and_then(|former| file.bundled(&former)).unwrap_or(file)
    }

    /// As [`Self::at`], but where there is no such file, the bundled theory with this name.
    pub fn named(path: &Path) -> Self {
        // Who has `euler.mlg` and forgets the ending must not get the verdict on another text.
        let is_free = path.symlink_metadata().is_err() && !path.with_added_extension("mlg").exists();
        let name = path.to_str().filter(|name| is_free && !name.contains('/'));
        let relative = name.map(library::file_name);
        let as_in_errors = path.to_str().and_then(|path| path.strip_prefix(COMPILED_FOLDER)?.strip_prefix('/'));
        relative.as_deref().or(as_in_errors).and_then(Self::compiled).unwrap_or_else(|| Self::at(path))
    }

    pub fn compiled(relative: &str) -> Option<Self> {
        let (path, text) = library::compiled(relative)?;
        Some(Self {
            library: Library::Compiled,
            origin: Origin::Compiled(path, text),
            name: format!("{COMPILED_FOLDER}/{path}"),
        })
    }

    /// Its path among the bundled theories, if it is one.
    pub fn place(&self) -> Option<String> {
        match &self.origin {
            Origin::Compiled(path, _) => Some((*path).to_owned()),
            _ => self.library.place_of(self.path()?),
        }
    }

    pub fn path(&self) -> Option<&Path> {
        if let Origin::Disk(path) = &self.origin { Some(path) } else { None }
    }

    /// The folder of a user's file.
    pub fn folder(&self) -> Option<&Path> {
        self.path().filter(|_| self.provenance() == Provenance::User)?.parent()
    }

    /// A pipe gives its text only once.
    pub fn can_be_read_again(&self) -> bool {
        matches!(self.origin, Origin::Resolved(_)) || self.path().is_some_and(Path::is_file)
    }

    pub fn key(&self) -> Key {
        (self.library.clone(), self.origin.clone())
    }

    pub fn provenance(&self) -> Provenance {
        if self.place().is_some() { Provenance::Bundled } else { Provenance::User }
    }

    /// The file at `relative` beside this one, or else in the library. A bundled theory sees the library alone.
    pub fn find(&self, relative: &str) -> Option<Self> {
        let Origin::Disk(own) = &self.origin else { return self.bundled(relative) };
        let beside = own.with_file_name(relative).canonicalize().ok();
        // So a user's `euler.mlg` can import the bundled one.
        match beside.filter(|path| self.provenance() == Provenance::User && path != own) {
            Some(path) => {
                Some(Self::on_disk(self.library.clone(), &Path::new(&self.name).with_file_name(relative), path))
            }
            None => self.bundled(relative),
        }
    }

    /// The file at `relative` from a root, as this one would import it.
    pub fn find_under(&self, root: &Path, relative: &str) -> Option<Self> {
        let path = root.join(relative);
        let canonical = path.canonicalize().ok()?;
        let name = if Path::new(&self.name).is_absolute() { path } else { shown(&path) };
        Some(Self::on_disk(self.library.clone(), &name, canonical))
    }

    pub fn bundled(&self, relative: &str) -> Option<Self> {
        let Library::Checkout(folder) = &self.library else { return Self::compiled(relative) };
        let path = [Some(relative), former_names::present(relative)]
            .into_iter()
            .find_map(|it| folder.join(it?).canonicalize().ok())?;
        let here = std::env::current_dir().and_then(fs::canonicalize).unwrap_or_default();
        Some(Self::on_disk(self.library.clone(), path.strip_prefix(here).unwrap_or(&path), path.clone()))
    }

    pub fn module_names(&self, project: Option<&Project>) -> ModuleNames {
        let text = |name: Option<&OsStr>| name.unwrap_or_default().display().to_string();
        let folder = |path: &Path| text(path.parent().and_then(Path::file_name));
        let (path, former) = (Path::new(&self.name), self.place().and_then(|place| former_names::former(&place)));
        let top = Path::new(if self.library == Library::Compiled { COMPILED_FOLDER } else { "theories" });
        let from_project = || self.path()?.strip_prefix(project?.root.parent().unwrap_or(&project?.root)).ok();
        let parts = from_project().map(|path| path.with_extension("")).unwrap_or_default();
        ModuleNames {
            path: parts.iter().map(|part| text(Some(part))).collect(),
            file: text(path.file_stem()),
            folder: folder(path),
            former_folder: former.map(|it| folder(&top.join(it))),
        }
    }

    /// The text, of which at most a little more than `max_bytes` is read.
    pub fn read(&self, max_bytes: usize) -> io::Result<String> {
        match &self.origin {
            Origin::Disk(path) => read_text(path, max_bytes),
            Origin::Compiled(_, text) => Ok((*text).to_owned()),
            Origin::Text(_) | Origin::Resolved(_) => Err(io::ErrorKind::NotFound.into()),
        }
    }
}

/// Paths that [`File::named`] takes for the compiled-in theories, whatever the current folder holds.
pub fn bundled_paths() -> Vec<PathBuf> {
    library::import_names().map(|name| format!("{COMPILED_FOLDER}/{}", library::file_name(&name)).into()).collect()
}

pub fn read_text(path: &Path, max_bytes: usize) -> io::Result<String> {
    read_stream(fs::File::open(path)?, max_bytes)
}

pub fn read_stream(stream: impl Read, max_bytes: usize) -> io::Result<String> {
    let mut bytes = Vec::new();
    if stream.take(max_bytes as u64 + 1).read_to_end(&mut bytes)? > max_bytes {
        return Err(io::Error::new(io::ErrorKind::FileTooLarge, too_large(max_bytes)));
    }
    Ok(decode(&bytes))
}

pub fn too_large(max_bytes: usize) -> String {
    format!("the file has more than {max_bytes} bytes; split it, or raise `--max-file-size`")
}
