//! Questions about many files at once: where a name is used, and what is declared.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use rustc_hash::FxHashSet;

use super::{Document, Home, Occurrence, Pace, Place, SymbolKind, Target, index::Typing};
use crate::{
    driver::{
        Checker, Options, Project, Source,
        file::File,
        folders::{resolved, sources},
        unit::Text,
    },
    guard::pulse,
    syntax::{
        FileId, Span,
        ast::{self, DeclarationKind, TypeKind},
        canonical, parse_file,
    },
};

/// The texts that an editor has open, and the folders that it shows.
pub struct Survey {
    options: Options,
    folders: Vec<PathBuf>,
    open: Vec<(File, Arc<str>)>,
}

/// Files with their texts, each read once.
#[derive(Clone)]
pub(super) struct Texts {
    pub found: Vec<(File, Arc<str>)>,
    pub unreadable: Vec<(File, String)>,
}

pub struct Declared {
    pub name: String,
    pub kind: SymbolKind,
    /// The algebra of a constructor, the predicate of a clause, and else the module.
    pub container: String,
    pub place: Place,
}

impl Survey {
    pub fn new(options: Options, folders: &[PathBuf], open: impl Iterator<Item = (Home, Arc<str>)>) -> Self {
        let folders = folders.iter().map(|folder| resolved(folder)).collect();
        Self { options, folders, open: open.map(|(home, text)| (home.0, text)).collect() }
    }

    /// The root of a file's project, else the editor's folder that holds it, else its own folder.
    pub(super) fn root_of(&self, path: &Path) -> Option<PathBuf> {
        let folder = self.folders.iter().filter(|folder| path.starts_with(folder)).min().map(PathBuf::as_path);
        Project::of(path).map(|project| project.root).or_else(|| Some(folder.or(path.parent())?.to_owned()))
    }

    /// The open files, and all in the editor's folders, in the projects of either, and in their libraries.
    fn files(&self) -> Vec<File> {
        let mut roots: Vec<PathBuf> = self.open.iter().filter_map(|(file, _)| self.root_of(file.path()?)).collect();
        roots.extend(self.folders.iter().cloned());
        let projects: Vec<Project> = roots.iter().filter_map(|root| Project::of(root)).collect();
        roots.extend(projects.iter().flat_map(Project::roots).map(Path::to_owned));
        roots.sort();
        roots.dedup();
        let stored = roots.iter().flat_map(|root| sources(root)).inspect(|_| pulse()).map(|path| File::at(&path));
        self.open.iter().map(|(file, _)| file.clone()).chain(stored).collect()
    }

    fn read(&self, files: impl Iterator<Item = File>, is_wanted: impl Fn(&File, &str) -> bool) -> Texts {
        let (mut texts, mut seen) = (Texts { found: Vec::new(), unreadable: Vec::new() }, FxHashSet::default());
        for file in files.filter(|file| seen.insert(identity(file))) {
            pulse();
            let open = self.open.iter().find(|(own, _)| identity(own) == identity(&file)).map(|(_, text)| text.clone());
            match open.map_or_else(|| file.read(self.options.file_size()).map(Arc::from), Ok) {
                Ok(text) if is_wanted(&file, &text) => texts.found.push((file, text)),
                Ok(_) => {}
                Err(error) => texts.unreadable.push((file, error.to_string())),
            }
        }
        texts
    }

    /// The file of `document`, and then those that can have one of `words` in a name, unless `target` is local.
    pub(super) fn texts(&self, document: &Document, target: Target, words: &[&str]) -> Texts {
        let (own, words) = (&document.unit().file, Vec::from_iter(words.iter().map(|word| word.to_lowercase())));
        let home = if let Target::Global(span) = target { Some(document.checker.unit(span.file)) } else { None };
        let others = if let Target::Local(_) = target { Vec::new() } else { self.files() };
        let files = [own].into_iter().chain(home.map(|unit| &unit.file).filter(|file| file.path().is_some()));
        self.read(files.cloned().chain(others), |file, text| {
            let text = canonical(text).to_lowercase();
            identity(file) == identity(own) || words.iter().any(|word| text.contains(word))
        })
    }

    /// Reads the texts into one checker, and runs no proof. The same files get the same ids each time.
    pub(super) fn sketch(&self, texts: &Texts) -> (Checker, Vec<FileId>) {
        let mut checker = Checker::new(self.options.clone());
        checker.pace = Pace::Sketch;
        // Else a text would be recalled from the cache before an edit, and read after it.
        checker.named.extend(texts.found.iter().map(|(file, _)| file.key()));
        for (file, text) in self.open.iter().chain(&texts.found) {
            file.path().inspect(|path| checker.buffers.set(path, Some(text.clone())));
        }
        let load = |(file, text): &(File, Arc<str>)| {
            pulse();
            let stored = file.path().and_then(|_| checker.load(file.clone()).ok());
            stored.unwrap_or_else(|| checker.load_text(file.clone(), text, Text::Given))
        };
        let ids = texts.found.iter().map(load).collect();
        (checker, ids)
    }

    /// Each place that means the same as the name at `offset`, and whether it is the declaration.
    pub fn references(&self, document: &Document, offset: usize) -> Option<Vec<(Place, bool)>> {
        let name = document.name_at(offset)?;
        let word = match name.target {
            Target::Unknown => return None,
            Target::Local(_) => return document.highlights(offset),
            Target::Global(span) => document.checker.spelling(span),
            Target::File(file) => document.checker.unit(file).file.module_names(None).file,
            Target::BuiltIn => document.checker.spelling(name.span),
        };
        let (checker, files) = self.sketch(&self.texts(document, name.target, &[&word]));
        let mut names: Vec<Occurrence> = files.iter().flat_map(|file| checker.names(*file)).collect();
        let own = *names.iter().find(|it| it.span == Span { file: files[0], ..name.span })?;
        if let Some(span) = own.target.span().filter(|span| !files.contains(&span.file)) {
            names.push(Occurrence { span, declares: true, ..own });
        }
        Some(checker.same_as(&own, &names))
    }

    /// The declarations whose names have the letters of `query` in order, the closest first.
    pub fn declarations(&self, query: &str) -> Vec<Declared> {
        let (query, mut found) = (canonical(query.trim()).to_lowercase(), Vec::new());
        for (file, text) in self.read(self.files().into_iter(), |_, _| true).found {
            let source = Source::new(&file.name, &text);
            for declaration in parse_file(&source.text, FileId(0), self.options.bounds()) {
                for (name, kind, container) in declared_by(&declaration.kind) {
                    let lower = name.text.to_lowercase();
                    let mut letters = lower.chars();
                    if query.chars().all(|wanted| letters.any(|letter| letter == wanted)) {
                        let place = Place::new(&file, &source, name.span);
                        let container =
                            container.map_or_else(|| file.module_names(None).file, |it| it.text.to_string());
                        let distance = [lower != query, !lower.starts_with(&query), !lower.contains(&query)];
                        found.push((distance, Declared { name: name.text.to_string(), kind, container, place }));
                    }
                }
            }
        }
        found.sort_by_key(|(distance, _)| *distance);
        found.into_iter().map(|(_, declared)| declared).collect()
    }
}

/// Texts that are not saved differ only by their names.
fn identity(file: &File) -> Result<PathBuf, String> {
    file.path().map(Path::to_owned).ok_or_else(|| file.name.clone())
}

/// Each name with its kind, as far as the text shows it, and with what it is a part of.
fn declared_by(declaration: &DeclarationKind) -> Vec<(&ast::Name, SymbolKind, Option<&ast::Name>)> {
    let (whole, part) = match declaration {
        DeclarationKind::Algebra(_) => (SymbolKind::Type, SymbolKind::Constructor),
        DeclarationKind::Inductive(_) => (SymbolKind::Predicate, SymbolKind::Fact),
        DeclarationKind::Def(it) if it.result.as_ref().is_some_and(is_predicate) => {
            (SymbolKind::Predicate, SymbolKind::Predicate)
        }
        DeclarationKind::Theorem(..) | DeclarationKind::Axiom(_) => (SymbolKind::Fact, SymbolKind::Fact),
        _ => (SymbolKind::Function, SymbolKind::Function),
    };
    let heads: Vec<&ast::Name> = match declaration {
        DeclarationKind::Algebra(group) => group.iter().map(|it| &it.name).collect(),
        DeclarationKind::Inductive(group) => group.iter().map(|it| &it.name).collect(),
        _ => declaration.names(),
    };
    let with_kind = |name: &ast::Name| match heads.binary_search_by_key(&name.span, |head| head.span) {
        Ok(_) => (whole, None),
        Err(next) => (part, Some(heads[next - 1])),
    };
    declaration.names().into_iter().map(|name| (name, with_kind(name).0, with_kind(name).1)).collect()
}

fn is_predicate(mut ty: &ast::Type) -> bool {
    while let TypeKind::Function(_, result) = &ty.kind {
        ty = result;
    }
    matches!(&ty.kind, TypeKind::Named(reference, _) if ["prop", "ncprop"].contains(&&*reference.name.text))
}

/// A target, and if that is a name in a `var` declaration, the binders that take their type from it.
pub(super) fn family(target: Target, names: &[Occurrence]) -> FxHashSet<Target> {
    let covered = names.iter().filter(|it| matches!(it.typing, Typing::Var(span) if Target::Local(span) == target));
    covered.map(|it| it.target).chain([target]).collect()
}

impl Checker {
    fn same_as(&self, own: &Occurrence, names: &[Occurrence]) -> Vec<(Place, bool)> {
        let (targets, word) = (family(own.target, names), self.spelling(own.span));
        let is_same = |it: &&Occurrence| {
            targets.contains(&it.target) && (it.target != Target::BuiltIn || self.spelling(it.span) == word)
        };
        names.iter().filter(is_same).map(|it| (self.place(it.span), own.target.span() == Some(it.span))).collect()
    }
}

impl Document {
    /// As [`Survey::references`], in this file alone.
    pub fn highlights(&self, offset: usize) -> Option<Vec<(Place, bool)>> {
        let own = self.name_at(offset).filter(|it| it.target != Target::Unknown)?;
        Some(self.checker.same_as(&own, &self.checker.names(self.id())))
    }
}
