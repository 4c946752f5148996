//! What a check tells of itself while it runs.

use std::{fmt, path::Path, sync::Arc};

use super::{Checker, unit::Unit};
use crate::syntax::ast;

/// Called from any thread that takes part in a check.
pub type Observer = Arc<dyn Fn(&Checker, Activity) + Send + Sync>;

pub enum Activity<'c> {
    /// Of several tasks that run at once, this is the oldest.
    At(Task<'c>),
    /// There is a new error, warning or value.
    Found,
}

/// The work on one declaration.
pub struct Task<'c> {
    pub(super) unit: &'c Unit,
    pub(super) declaration: &'c ast::Declaration,
    /// How many proofs and evaluations have ended, and how many there are. The first pass does not know.
    pub done: Option<(usize, usize)>,
}

impl fmt::Display for Task<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (source, declaration) = (&self.unit.source, self.declaration);
        // An editor names files by their whole paths, and has little room.
        let path = Path::new(&source.name);
        let name = path.file_name().filter(|_| path.is_absolute()).unwrap_or(path.as_os_str());
        write!(f, "{}:{}", name.display(), source.line_prefix(declaration.span.range().start).0)?;
        declaration.kind.names().first().map_or(Ok(()), |name| write!(f, " {}", name.text))
    }
}

impl Checker {
    pub(crate) fn set_observer(&mut self, observer: Option<Observer>) {
        self.observer = observer;
    }

    pub(super) fn tell(&self, activity: Activity) {
        if let Some(observer) = &self.observer {
            observer(self, activity);
        }
    }
}
