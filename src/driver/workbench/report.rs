//! What a check has found so far in the file of a document.

use std::collections::BTreeSet;

use crate::driver::{Checker, Diagnostic, Location};

#[derive(Clone, Default)]
pub struct Report {
    /// One in another file stands at the import that first led there.
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    pub evaluations: Vec<Evaluation>,
}

#[derive(Clone)]
pub struct Evaluation {
    /// The whole declaration.
    pub location: Location,
    pub value: String,
}

impl Report {
    /// `checker` is that of a document, and may be at work.
    pub fn of(checker: &Checker) -> Self {
        let Some(id) = checker.latest() else { return Self::default() };
        let (unit, mut seen) = (checker.unit(id), BTreeSet::from([id]));
        let mut report = Self::default();
        for record in &unit.records {
            let location = Location::new(&unit.source, record.declaration.span.range());
            // A flaw of the manifest has its place there.
            let in_place = |it: &Diagnostic| match &it.location {
                Some(place) if place.file() != unit.source.name => {
                    Diagnostic { location: Some(location.clone()), message: it.to_string(), ..it.clone() }
                }
                _ => it.clone(),
            };
            for findings in record.findings.with_late() {
                report.errors.extend(findings.errors.iter().map(in_place));
                report.warnings.extend(findings.warnings.iter().map(in_place));
                report
                    .evaluations
                    .extend(findings.value.clone().map(|value| Evaluation { location: location.clone(), value }));
            }
        }
        report.errors.extend(unit.stop.clone());
        for (place, target) in unit.imports() {
            let reached = checker.reached([target], &seen);
            for error in reached.iter().filter_map(|id| checker.unit(*id).errors().next()) {
                let message = format!("an import has an error: {error}");
                report.errors.push(Diagnostic::at(&unit.source, place.clone(), message));
            }
            seen.extend(reached);
        }
        report
    }
}
