//! Which file an import means, and what to say if there is none, or more than one.

use std::{path::Path, sync::Arc};

use super::{
    Checker,
    file::{File, Origin},
    folders::{import_names, shown},
    library::{self, file_name},
    project::{MANIFEST, Project},
};
use crate::{
    elab::{Fault, Provenance},
    guard::lock,
    syntax::Span,
};

/// The files that one import could mean.
pub struct Lookup {
    pub found: Option<File>,
    /// The other files of that name in the project and its libraries.
    pub passed: Vec<File>,
    /// Whether the search came as far as the project, so that its manifest matters.
    pub needs_project: bool,
}

impl Checker {
    /// The project comes last, so that a manifest changes no import that works without it.
    pub(super) fn look_up(&self, importer: &File, name: &str) -> Lookup {
        let relative = file_name(name);
        let near = if importer.provenance() == Provenance::User && self.resolve(name).is_some() {
            Some(File { origin: Origin::Resolved(name.to_owned()), name: relative.clone(), ..importer.clone() })
        } else {
            importer.find(&relative)
        };
        let project = self.project_of(importer);
        let far = project.iter().flat_map(|it| it.roots()).filter_map(|root| importer.find_under(root, &relative));
        let (own, mut others): (Vec<_>, Vec<_>) = far.partition(|file| file.origin == importer.origin);
        let needs_project = near.is_none();
        // A file that finds only itself is told of the cycle.
        let found = near.or_else(|| others.first().or(own.first()).cloned());
        others.retain(|other| found.as_ref().is_some_and(|found| found.origin != other.origin));
        Lookup { found, passed: others, needs_project }
    }

    /// Bundled theories and texts are in no project.
    pub(super) fn project_of(&self, file: &File) -> Option<Arc<Project>> {
        let folder = file.folder()?;
        let mut projects = lock(&self.round.projects);
        projects.entry(folder.to_owned()).or_insert_with(|| Project::of(folder).map(Arc::new)).clone()
    }
}

impl File {
    /// What may follow `import` in this file, sorted.
    pub fn importable(&self) -> Vec<String> {
        let mut names = self.importable_from_users(self.folder().and_then(Project::of).as_ref());
        names.extend(library::import_names());
        names.sort();
        names.dedup();
        names
    }

    fn importable_from_users(&self, project: Option<&Project>) -> Vec<String> {
        let mut folders: Vec<&Path> =
            self.folder().into_iter().chain(project.into_iter().flat_map(Project::roots)).collect();
        folders.dedup();
        let others = |folder: &Path| {
            let mut names = import_names(folder);
            names.retain(|name| Some(&*folder.join(file_name(name))) != self.path());
            names
        };
        folders.into_iter().flat_map(others).collect()
    }
}

/// The warning for a file of the project that an import passes by.
pub fn passed_by(found: &File, passed: &File, project: &Project, dotted: &str, span: Span) -> Fault {
    let taken = match found.provenance() {
        Provenance::Bundled => format!("the bundled `{dotted}`"),
        Provenance::User if found.path().is_none() => format!("the host's `{dotted}`"),
        Provenance::User => format!("`{}`", found.name),
    };
    let advice = match found.path().and_then(|path| project.import_name(path)) {
        Some(full) if full != dotted => {
            format!("write `import {full}` if you mean that one, or else rename one of them")
        }
        _ if found.provenance() == Provenance::Bundled => "rename yours, or move it into a folder".to_owned(),
        _ => "rename one of them, or move it into a folder".to_owned(),
    };
    Fault::new(span, format!("this imports {taken}, and not `{}`", passed.name))
        .note("an import is looked for beside the file, among the bundled theories, at the root, then in each library")
        .note(advice)
}

pub fn missing(importer: &File, project: Option<&Project>, dotted: &str, span: Span) -> Fault {
    let relative = file_name(dotted);
    let roots = project.into_iter().flat_map(Project::roots).zip(0..).map(|(root, index)| {
        format!(" or in the {} `{}`", if index == 0 { "project" } else { "library" }, shown(root).display())
    });
    let places = format!("beside this file{}", roots.collect::<String>());
    let fault = Fault::new(span, format!("there is no `{relative}` {places}, and no bundled theory `{dotted}`"));
    if let Some(advice) = way_to(importer, project, &relative) {
        return fault.note(advice);
    }
    let last = |name: &str| name.rsplit('.').next().unwrap_or_default().to_lowercase();
    let distance = |name: &String| {
        (strsim::damerau_levenshtein(&last(name), &last(dotted)), strsim::damerau_levenshtein(name, dotted))
    };
    let names = importer.importable_from_users(project).into_iter().chain(library::import_names());
    let near = names.filter(|name| name != dotted && last(name).len().abs_diff(last(dotted).len()) <= 8);
    match near.min_by_key(distance).filter(|near| distance(near).0 <= 2.min(last(dotted).len().saturating_sub(1))) {
        Some(near) => fault.note(format!("did you mean `import {near}`?")),
        None => {
            let bundled = library::import_names().collect::<Vec<_>>().join(", ");
            let hint = format!("to import from other folders, put an empty `{MANIFEST}` in the folder above them all");
            let hint = (project.is_none() && importer.folder().is_some()).then_some(hint);
            hint.into_iter().fold(fault.note(format!("the bundled theories are {bundled}")), Fault::note)
        }
    }
}

/// How a manifest would lead to a file at `relative` from a folder above, or from a library's library.
fn way_to(importer: &File, project: Option<&Project>, relative: &str) -> Option<String> {
    let libraries = project.iter().flat_map(|project| &project.libraries);
    let indirect = libraries.filter_map(|library| Project::of(library)).flat_map(|library| library.libraries);
    let mut folders = indirect.chain(importer.folder()?.ancestors().map(Path::to_owned));
    let is_other = |file: File| file.origin != importer.origin;
    let folder = folders.find(|folder| importer.find_under(folder, relative).is_some_and(is_other))?;
    let step = match project {
        Some(project) => {
            format!("add that folder to `libraries` in `{}`", shown(&project.root.join(MANIFEST)).display())
        }
        None => format!("put an empty `{MANIFEST}` there, to make it the root of a project"),
    };
    Some(format!("there is one in `{}`; {step}", shown(&folder).display()))
}
