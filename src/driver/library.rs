//! The bundled theories: those compiled in, or a checkout's own copies.

use std::{
    fs,
    path::{Path, PathBuf},
};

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

    pub fn contains(&self, file: &Path) -> bool {
        matches!(self, Self::Checkout(folder) if file.starts_with(folder))
    }
}

/// The compiled-in theory at a path such as `std/real.mlg`.
pub fn compiled(path: &str) -> Option<(&'static str, &'static str)> {
    COMPILED.iter().copied().find(|(own, _)| *own == path)
}

/// What follows `import` for each compiled-in theory.
pub fn import_names() -> impl Iterator<Item = String> {
    COMPILED.iter().map(|(path, _)| path.trim_end_matches(".mlg").replace('/', "."))
}
