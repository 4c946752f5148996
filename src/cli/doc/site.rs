//! Which page each file gets, and where each name is found.

use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::UnicodeNormalization;

use super::prose::{Comment, comments};
use crate::{
    Checker,
    driver::{
        Project,
        workbench::book::{Anchor, Chapter, Item, Mark, Origin},
    },
};

/// Of the name of a page, so that any file system takes it.
const MAX_NAME_BYTES: usize = 120;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shelf {
    Own,
    /// The user's, but outside of the project.
    Library,
    Bundled,
}

pub struct Page<'c> {
    pub chapter: &'c Chapter,
    pub shelf: Shelf,
    /// Such as `reals/real.mlg`.
    pub path: String,
    /// Such as `reals.real`.
    pub title: String,
    /// Such as `reals.real.html`. It needs no escape in a URL.
    pub file: String,
}

impl Page<'_> {
    pub fn folder(&self) -> &str {
        self.path.rsplit_once('/').map_or("", |(folder, _)| folder)
    }

    /// The comments before a declaration, or after the last.
    pub fn comments(&self, index: usize) -> Vec<Comment> {
        let item = self.chapter.items.get(index);
        comments(item.map_or(&self.chapter.closing, |item| &item.gap), item.is_some_and(|item| !item.doc.is_empty()))
    }

    pub fn opening(&self) -> String {
        self.comments(0).into_iter().next().map(|comment| comment.text).unwrap_or_default()
    }
}

pub struct Address {
    pub file: String,
    /// Empty for the page as a whole.
    pub id: String,
    pub is_local: bool,
}

impl Address {
    pub fn from(&self, here: Option<&str>) -> String {
        match &self.id[..] {
            "" => self.file.clone(),
            id if here == Some(&self.file) => format!("#{id}"),
            id => format!("{}#{id}", self.file),
        }
    }
}

pub struct Site<'c> {
    pub title: String,
    pub pages: Vec<Page<'c>>,
    checker: &'c Checker,
    addresses: FxHashMap<Anchor, Address>,
}

impl<'c> Site<'c> {
    /// `subject` is what the user has asked for, unless that is the whole library.
    pub fn new(checker: &'c Checker, chapters: &'c [Chapter], subject: Option<&Path>) -> Self {
        let root = subject
            .and_then(|path| path.canonicalize().or(Path::new(".").canonicalize()).ok())
            .map(|path| root_of(&path));
        let page = |chapter: &'c Chapter| {
            let (shelf, path) = shelve(&chapter.origin, subject.zip(root.as_deref()));
            let title = path.strip_suffix(".mlg").unwrap_or(&path).replace('/', ".");
            Page { chapter, shelf, path, title, file: String::new() }
        };
        let mut pages: Vec<Page> = chapters.iter().map(page).collect();
        pages.sort_by(|a, b| (a.shelf, a.folder(), &a.path).cmp(&(b.shelf, b.folder(), &b.path)));
        // Some file systems do not tell capitals from small letters.
        let mut taken = FxHashSet::from_iter(["index".to_owned()]);
        for page in &mut pages {
            page.file = unique(&stem(&page.title), |it| taken.insert(it.to_uppercase().to_lowercase())) + ".html";
        }
        let mut site = Self { title: title(subject), pages, checker, addresses: FxHashMap::default() };
        site.pages.iter().for_each(|page| add_addresses(page, &mut site.addresses));
        site
    }

    pub fn address(&self, anchor: &Anchor) -> Option<&Address> {
        self.addresses.get(anchor)
    }

    /// What a comment means by a word.
    pub fn mentioned(&self, page: &Page, word: &str) -> Option<Anchor> {
        let file = || self.pages.iter().find(|page| word.contains('.') && page.title == word)?.chapter.origin.file();
        self.checker.anchor(page.chapter.origin.file()?, word).or_else(|| file().map(Anchor::File))
    }

    /// The names that an item declares for the rest of its file, with their places.
    pub fn declared<'i>(&self, item: &'i Item) -> impl Iterator<Item = (&'i str, &Address)> {
        item.code.iter().filter(|_| item.keyword != "var").filter_map(|(word, mark)| match mark {
            Mark::Declares(anchor) => Some((&**word, self.address(anchor).filter(|address| !address.is_local)?)),
            _ => None,
        })
    }
}

/// The folder from which the paths of a file, or of those in a folder, are told.
fn root_of(canonical: &Path) -> PathBuf {
    let folder = if canonical.is_dir() { canonical } else { canonical.parent().unwrap_or(canonical) };
    Project::of(canonical).map_or(folder.to_owned(), |project| project.root)
}

fn title(subject: Option<&Path>) -> String {
    let path = match subject {
        None => return "The mlr library".to_owned(),
        Some(path) if path == "-" => return "Standard input".to_owned(),
        Some(path) => path.canonicalize().unwrap_or(path.to_owned()),
    };
    let name = path.file_name().map_or("Theories".into(), |name| name.to_string_lossy());
    name.strip_suffix(".mlg").unwrap_or(&name).to_owned()
}

fn shelve(origin: &Origin, subject_and_root: Option<(&Path, &Path)>) -> (Shelf, String) {
    let (name, path) = match origin {
        Origin::BuiltIn => return (Shelf::Bundled, "built-in".to_owned()),
        Origin::Bundled { place, .. } => return (Shelf::Bundled, place.clone()),
        Origin::User { name, path, .. } => (Path::new(name), path.as_deref().unwrap_or(Path::new(name))),
    };
    let told = |path: &Path| path.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/");
    // A symbolic link may lead out of the folder.
    let own = subject_and_root.and_then(|(subject, root)| path.strip_prefix(root).or(name.strip_prefix(subject)).ok());
    match own.filter(|own| own.file_name().is_some()) {
        Some(own) => (Shelf::Own, told(own)),
        None => {
            let root = root_of(path);
            (Shelf::Library, told(path.strip_prefix(root.parent().unwrap_or(&root)).unwrap_or(path)))
        }
    }
}

fn stem(title: &str) -> String {
    let is_safe = |c: char| c.is_alphanumeric() || "-.".contains(c);
    let safe: String = title.trim_start_matches('.').nfc().map(|c| if is_safe(c) { c } else { '_' }).collect();
    if safe.is_empty() { "_".to_owned() } else { safe[..safe.floor_char_boundary(MAX_NAME_BYTES)].to_owned() }
}

fn unique(name: &str, mut take: impl FnMut(&str) -> bool) -> String {
    let mut choices = (1..).map(|number| if number == 1 { name.to_owned() } else { format!("{name}-{number}") });
    choices.find(|choice| take(choice)).unwrap_or_default()
}

/// A global name is its own id. A local one gets a number, if anything refers to it.
fn add_addresses(page: &Page, addresses: &mut FxHashMap<Anchor, Address>) {
    let words = page.chapter.items.iter().flat_map(|item| {
        item.code.iter().chain(item.proof.iter().flat_map(|proof| &proof.steps).flat_map(|step| &step.code))
    });
    let used = words.clone().filter_map(|(_, mark)| if let Mark::Refers(it) = mark { Some(it) } else { None });
    let (used, mut taken) = (used.collect::<FxHashSet<_>>(), FxHashSet::default());
    let address = |id: String, is_local| Address { file: page.file.clone(), id, is_local };
    addresses.extend(page.chapter.origin.file().map(|file| (Anchor::File(file), address(String::new(), false))));
    for (number, (word, mark)) in words.filter(|(_, mark)| matches!(mark, Mark::Declares(_))).enumerate() {
        let Mark::Declares(anchor) = mark else { continue };
        if !matches!(anchor, Anchor::Local(_)) {
            let id = unique(&word.nfc().collect::<String>(), |id| taken.insert(id.to_owned()));
            addresses.insert(anchor.clone(), address(id, false));
        } else if used.contains(anchor) {
            addresses.insert(anchor.clone(), address(number.to_string(), true));
        }
    }
}
