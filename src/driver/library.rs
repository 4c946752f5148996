//! The bundled theories: those compiled in, or a checkout's own copies.

use std::{
    fs,
    path::{MAIN_SEPARATOR, Path, PathBuf},
    sync::LazyLock,
};

use rustc_hash::FxHashMap;

use super::former_names;
use crate::syntax::{Bounds, FileId, ast::Visibility, parse_file};

const COMPILED: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/theories.rs"));
pub const PRELUDE: &str = "std/prelude.mlg";

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Library {
    Compiled,
    /// The `theories` folder of a checkout of this project, so that editing a theory needs no rebuild.
    Checkout(PathBuf),
}

impl Library {
    /// The library for a file, given by its canonical path.
    pub fn for_file(file: &Path) -> Self {
        let is_checkout = |folder: &&Path| {
            let name_line = concat!("name = \"", env!("CARGO_PKG_NAME"), "\"");
            folder.join("theories").join(PRELUDE).is_file()
                && fs::read_to_string(folder.join("Cargo.toml")).is_ok_and(|manifest| manifest.contains(name_line))
        };
        file.ancestors().skip(1).find(is_checkout).map_or(Self::Compiled, |root| Self::Checkout(root.join("theories")))
    }

    /// The path of a file among a checkout's theories, if it is one.
    pub fn place_of(&self, file: &Path) -> Option<String> {
        let Self::Checkout(folder) = self else { return None };
        Some(file.strip_prefix(folder).ok()?.to_string_lossy().replace(MAIN_SEPARATOR, "/"))
    }
}

/// The compiled-in theory at a path such as `reals/real.mlg`, present or former.
pub fn compiled(path: &str) -> Option<(&'static str, &'static str)> {
    let path = former_names::present(path).unwrap_or(path);
    COMPILED.iter().copied().find(|(own, _)| *own == path)
}

pub fn file_name(import: &str) -> String {
    import.replace('.', "/") + ".mlg"
}

/// The name of the bundled theory that a path such as `theories/euler.mlg` would be in a checkout.
pub fn name_for_path(path: &Path) -> Option<String> {
    let parts: Vec<&str> = path.iter().filter_map(|part| part.to_str()).filter(|part| *part != ".").collect();
    let start = parts.iter().rposition(|part| *part == "theories").map_or(0, |folder| folder + 1);
    compiled(&parts[start..].join("/")).map(|(path, _)| import_name(path))
}

pub fn import_name(path: &str) -> String {
    path.trim_end_matches(".mlg").replace('/', ".")
}

/// What follows `import` for each compiled-in theory.
pub fn import_names() -> impl Iterator<Item = String> {
    COMPILED.iter().map(|(path, _)| import_name(path))
}

/// The imports of the compiled-in theories that declare each public name.
pub static OWNERS: LazyLock<FxHashMap<String, Vec<String>>> = LazyLock::new(owners);

fn owners() -> FxHashMap<String, Vec<String>> {
    let mut index = FxHashMap::<String, Vec<String>>::default();
    for (path, text) in COMPILED.iter().rev() {
        let declarations = parse_file(text, FileId(0), Bounds::NONE);
        for declaration in declarations.iter().filter(|declaration| declaration.visibility == Visibility::Public) {
            for name in declaration.kind.names() {
                index.entry(name.text.to_string()).or_default().push(import_name(path));
            }
        }
    }
    index
}
