//! Opening documents.

use std::path::Path;

use super::{Buffers, Document, Pace, Place};
use crate::driver::{
    Checker, Observer, Options,
    file::{File, Origin},
    library::Library,
};

/// What the documents of one tool have in common.
#[derive(Clone)]
pub struct Bench {
    pub options: Options,
    pub buffers: Buffers,
    pub observer: Option<Observer>,
}

/// The file that a text stands for, from which its imports are looked up.
#[derive(Clone)]
pub struct Home(pub(super) File);

impl Home {
    pub fn at(path: &Path) -> Self {
        Self(File::at(path))
    }

    /// A compiled-in theory, by a path such as `reals/real.mlg`.
    pub fn bundled(relative: &str) -> Option<Self> {
        File::compiled(relative).map(Self)
    }

    pub fn holds(&self, place: &Place) -> bool {
        self.0.path() == place.path.as_deref() && (place.path.is_some() || self.0.name == place.location.file())
    }

    /// For a text that has no place on disk.
    pub fn nowhere(name: &str) -> Self {
        Self(File { library: Library::Compiled, origin: Origin::Text(0), name: name.to_owned() })
    }
}

impl Bench {
    pub fn new(options: Options) -> Self {
        Self { options, buffers: Buffers::default(), observer: None }
    }

    pub(super) fn of(checker: &Checker) -> Self {
        Self { options: checker.options.clone(), buffers: checker.buffers.clone(), observer: checker.observer.clone() }
    }

    pub fn open(&self, home: &Home, text: &str, pace: Pace) -> Document {
        let mut checker = Checker::new(self.options.clone());
        (checker.buffers, checker.observer, checker.pace) = (self.buffers.clone(), self.observer.clone(), pace);
        // It begins empty, so that the observer can tell it from its imports.
        let mut document = Document { theory: checker.declare_text(home.0.clone(), ""), checker, replaced: 0 };
        document.checker.revise(document.id(), text);
        document
    }
}
