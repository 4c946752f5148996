//! Projects: the folders that an `mlr.toml` marks, and the libraries that it names.

use std::{
    fs,
    path::{Path, PathBuf},
    sync::Arc,
};

use toml::{
    Spanned,
    de::{DeTable, DeValue},
};

use super::{
    Diagnostic,
    file::read_text,
    folders::{import_name, resolved, shown},
    source::Source,
};

pub const MANIFEST: &str = "mlr.toml";
const MAX_MANIFEST_BYTES: usize = 1 << 20;
const FORM: &str = "an `mlr.toml` is empty, or has a line such as `libraries = [\"../shared\"]`";

pub struct Project {
    /// Canonical, as are the libraries.
    pub root: PathBuf,
    /// Only those that the manifest names itself, so a circle of libraries leads nowhere.
    pub libraries: Vec<PathBuf>,
    /// What is wrong with the manifest. The rest of it holds.
    pub flaws: Vec<Diagnostic>,
    manifest: Arc<Source>,
}

impl PartialEq for Project {
    fn eq(&self, other: &Self) -> bool {
        (&self.root, &self.libraries, &self.manifest.text, self.flaws.len())
            == (&other.root, &other.libraries, &other.manifest.text, other.flaws.len())
    }
}

impl Project {
    /// The project with the nearest manifest in a folder or above it, or above a file, which need not exist.
    pub fn of(path: &Path) -> Option<Self> {
        let root = resolved(path).ancestors().find(|folder| folder.join(MANIFEST).is_file())?.to_owned();
        let file = root.join(MANIFEST);
        let text = read_text(&file, MAX_MANIFEST_BYTES);
        let manifest = Source::new(shown(&file).display().to_string(), text.as_deref().unwrap_or_default());
        let mut project = Self { root, libraries: Vec::new(), flaws: Vec::new(), manifest };
        project.flaws = match text {
            Ok(_) => project.read_manifest(),
            Err(error) if error.kind() == std::io::ErrorKind::FileTooLarge => {
                vec![Diagnostic::at(&project.manifest, 0..0, "this is too large for a manifest").note(FORM)]
            }
            Err(error) => vec![Diagnostic::at(&project.manifest, 0..0, format!("cannot read the manifest: {error}"))],
        };
        Some(project)
    }

    /// The folders from which imports are looked up, in that order.
    pub fn roots(&self) -> impl Iterator<Item = &Path> {
        [&self.root].into_iter().chain(&self.libraries).map(PathBuf::as_path)
    }

    /// The name of a file from the root, such as `lib.base`, if an import can spell it.
    pub fn import_name(&self, file: &Path) -> Option<String> {
        import_name(resolved(file).strip_prefix(&self.root).ok()?)
    }

    /// Takes the libraries from the manifest, and gives its flaws.
    fn read_manifest(&mut self) -> Vec<Diagnostic> {
        let manifest = self.manifest.clone();
        let flaw = |range: std::ops::Range<usize>, message: String| {
            let [start, end] = [range.start, range.end].map(|offset| manifest.text.floor_char_boundary(offset));
            Diagnostic::at(&manifest, start..end, message).note(FORM)
        };
        let table = match DeTable::parse(&manifest.text) {
            Ok(table) => table.into_inner(),
            Err(error) => {
                return vec![flaw(error.span().unwrap_or(0..0), format!("this is not TOML: {}", error.message()))];
            }
        };
        let mut flaws = Vec::new();
        for (key, value) in &table {
            match (&**key.get_ref(), value.get_ref()) {
                ("libraries", DeValue::Array(paths)) => {
                    flaws.extend(paths.iter().filter_map(|path| self.add_library(path).err()));
                }
                ("libraries", _) => flaws.push(flaw(value.span(), "`libraries` must be a list of paths".to_owned())),
                (other, _) => flaws.push(flaw(key.span(), format!("unknown key `{}`", other.escape_debug()))),
            }
        }
        flaws.sort_by_key(|flaw| flaw.location.as_ref().map(|location| location.start()));
        flaws
    }

    fn add_library(&mut self, path: &Spanned<DeValue>) -> Result<(), Diagnostic> {
        let flaw = |message: String| Diagnostic::at(&self.manifest, path.span(), message);
        let written = path.get_ref().as_str();
        let written = written.ok_or_else(|| flaw("a library must be a path in quotes".to_owned()).note(FORM))?;
        let folder = self.root.join(written).canonicalize().and_then(|folder| fs::read_dir(&folder).map(|_| folder));
        let folder = folder.map_err(|error| {
            flaw(format!("cannot read the library `{}`: {error}", written.replace('\n', "\\n")))
                .note(format!("name the library's folder, by its path from `{}`", self.root.display()))
        })?;
        if !self.roots().any(|known| known == folder) {
            self.libraries.push(folder);
        }
        Ok(())
    }
}
