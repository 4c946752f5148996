//! Finding and reading files, and following their imports.

use std::{
    fs,
    io::{self, Read},
    path::{Path, PathBuf},
};

use super::{
    Checker,
    library::{self, Library, PRELUDE},
    source::{Source, decode},
};
use crate::{
    elab::{ModuleId, Provenance},
    fault::{Fault, Outcome},
    stack::deep,
    syntax::{
        FileId, Span,
        ast::{self, DeclarationKind},
        parse_file,
    },
};

const MAX_FILE_BYTES: u64 = 64 << 20;

/// What makes two files the same.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Origin {
    /// The canonical path.
    Disk(PathBuf),
    /// The path among the compiled-in theories, and the text.
    Compiled(&'static str, &'static str),
    Text(usize),
}

#[derive(Clone, Copy)]
pub enum Progress {
    Checking,
    Checked(ModuleId),
}

pub struct File {
    pub library: Library,
    pub origin: Origin,
    /// What errors call it.
    pub name: String,
}

impl File {
    pub fn on_disk(library: Library, path: &Path, canonical: PathBuf) -> Self {
        Self { library, origin: Origin::Disk(canonical), name: path.display().to_string() }
    }

    fn key(&self) -> (Library, Origin) {
        (self.library.clone(), self.origin.clone())
    }

    fn provenance(&self) -> Provenance {
        match &self.origin {
            Origin::Compiled(..) => Provenance::Bundled,
            Origin::Disk(path) if self.library.contains(path) => Provenance::Bundled,
            Origin::Disk(_) | Origin::Text(_) => Provenance::User,
        }
    }

    /// The file at `relative` beside this one, or else in the library. A bundled theory sees the library alone.
    fn find(&self, relative: &str) -> Option<Self> {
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

    fn bundled(&self, relative: &str) -> Option<Self> {
        let Library::Checkout(folder) = &self.library else {
            let (path, text) = library::compiled(relative)?;
            return Some(Self {
                library: Library::Compiled,
                origin: Origin::Compiled(path, text),
                name: format!("<bundled>/{path}"),
            });
        };
        let path = folder.join(relative).canonicalize().ok()?;
        let here = std::env::current_dir().and_then(fs::canonicalize).unwrap_or_default();
        Some(Self::on_disk(self.library.clone(), path.strip_prefix(here).unwrap_or(&path), path.clone()))
    }

    fn read(&self) -> io::Result<String> {
        let path = match &self.origin {
            Origin::Disk(path) => path,
            Origin::Compiled(_, text) => return Ok((*text).to_owned()),
            Origin::Text(_) => return Err(io::ErrorKind::NotFound.into()),
        };
        let mut bytes = Vec::new();
        if fs::File::open(path)?.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)? as u64 > MAX_FILE_BYTES {
            return Err(io::Error::other(format!("it is larger than {} MB; split it", MAX_FILE_BYTES >> 20)));
        }
        Ok(decode(&bytes))
    }
}

impl Checker {
    /// Checks a file unless that has been done. `chain` names the files whose imports lead here.
    pub(super) fn load(&mut self, file: &File, chain: &mut Vec<String>) -> io::Result<ModuleId> {
        match self.files.get(&file.key()) {
            Some(Progress::Checked(module)) => Ok(*module),
            Some(Progress::Checking) => {
                let start = chain.iter().position(|name| *name == file.name).unwrap_or(0);
                Err(io::Error::other(format!(
                    "the imports form a cycle: {} -> {}",
                    chain[start..].join(" -> "),
                    file.name
                )))
            }
            None => file.read().map(|text| deep(|| self.check_source(file, &text, chain))),
        }
    }

    pub(super) fn check_source(&mut self, file: &File, text: &str, chain: &mut Vec<String>) -> ModuleId {
        let (source, id) = (Source::new(&file.name, text), FileId(self.sources.len() as u32));
        self.sources.push(source.clone());
        self.files.insert(file.key(), Progress::Checking);
        chain.push(file.name.clone());
        let stem = Path::new(&file.name).file_stem().unwrap_or_default().to_string_lossy();
        let module = self.modules.add(stem.into(), file.provenance());
        if let Some(prelude) = file.bundled(PRELUDE).filter(|prelude| prelude.origin != file.origin) {
            self.summary.files += 1;
            self.import(module, Ok(prelude), Span { file: id, start: 0, end: 0 }, chain);
        }

        let (declarations, errors) = parse_file(&source.text, id);
        let mut errors = errors.into_iter().peekable();
        for declaration in &declarations {
            while let Some(error) = errors.next_if(|error| error.span.start <= declaration.span.end) {
                self.report(error.into());
            }
            match &declaration.kind {
                DeclarationKind::Import(path) => {
                    self.import(module, locate(file, path, declaration.span), declaration.span, chain)
                }
                _ => self.declare(module, declaration),
            }
        }
        errors.for_each(|error| self.report(error.into()));
        chain.pop();
        self.files.insert(file.key(), Progress::Checked(module));
        module
    }

    fn import(&mut self, module: ModuleId, file: Outcome<File>, span: Span, chain: &mut Vec<String>) {
        let imported = file.and_then(|file| {
            self.load(&file, chain).map_err(|error| Fault::new(span, format!("cannot import `{}`: {error}", file.name)))
        });
        match imported {
            Ok(imported) => self.modules.import(module, imported),
            Err(fault) => {
                self.modules[module].lacks_import = true;
                self.report(fault);
            }
        }
    }
}

fn locate(importer: &File, path: &[ast::Name], span: Span) -> Outcome<File> {
    let parts: Vec<&str> = path.iter().map(|part| &*part.text).collect();
    let (relative, dotted) = (parts.join("/") + ".mlg", parts.join("."));
    importer.find(&relative).ok_or_else(|| {
        let fault =
            Fault::new(span, format!("there is no `{relative}` beside this file, and no bundled theory `{dotted}`"));
        let last = |name: &str| name.rsplit('.').next().unwrap_or_default().to_lowercase();
        match library::import_names().min_by_key(|name| strsim::damerau_levenshtein(&last(name), &last(&dotted))) {
            Some(near) if strsim::damerau_levenshtein(&last(&near), &last(&dotted)) <= 2 => {
                fault.note(format!("did you mean `import {near}`?"))
            }
            _ => fault
                .note(format!("the bundled theories are {}", library::import_names().collect::<Vec<_>>().join(", "))),
        }
    })
}
