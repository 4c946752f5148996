//! What a check tells of itself while it runs.

use std::{fmt, sync::Arc};

use super::{Checker, unit::Unit};
use crate::syntax::ast;

/// Called from any thread that takes part in a check.
pub type Observer = Arc<dyn Fn(&Checker, Activity) + Send + Sync>;

pub enum Activity<'c> {
    Began(Task<'c>),
    /// There is a new error, warning or value.
    Found,
}

/// The work on one declaration.
pub struct Task<'c> {
    pub(super) unit: &'c Unit,
    pub(super) declaration: &'c ast::Declaration,
    /// How many proofs and evaluations came before this one, and how many there are. It is not known in the first pass.
    pub turn: Option<(usize, usize)>,
}

impl fmt::Display for Task<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (source, declaration) = (&self.unit.source, self.declaration);
        write!(f, "{}:{}", source.name, source.line_prefix(declaration.span.range().start).0)?;
        declaration.kind.names().first().map_or(Ok(()), |name| write!(f, " {}", name.text))
    }
}

impl Checker {
    pub(crate) fn with_observer(mut self, observer: Option<Observer>) -> Self {
        self.observer = observer;
        self
    }

    pub(super) fn tell(&self, activity: Activity) {
        if let Some(observer) = &self.observer {
            observer(self, activity);
        }
    }
}
