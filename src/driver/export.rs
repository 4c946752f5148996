//! A program in another language, with what its caller needs to know.

use super::{Diagnostic, DiagnosticKind, Theory, marshal::list_algebra, theory::Callee};
use crate::{
    elab::Namespace,
    export::{Entry, Language, Request, export},
    kernel::{Const, Formula, Term, TheoremId},
};

impl Theory<'_> {
    /// The source text of a function, or of the program of a theorem, with all that it calls. The translation is
    /// tested, not proved.
    pub fn export(&self, name: &str, language: Language) -> Result<String, Diagnostic> {
        self.export_all(&[name], language)
    }

    /// As [`Self::export`], for several functions in one module. What they share is there once. In Haskell, the first
    /// gives the module its name.
    pub fn export_all(&self, names: &[impl AsRef<str>], language: Language) -> Result<String, Diagnostic> {
        let mut entries: Vec<Entry> = Vec::new();
        for name in names {
            let entry = self.entry(name.as_ref())?;
            if entries.iter().all(|other| other.function != entry.function) {
                entries.push(entry);
            }
        }
        let (signature, list) = (self.scope.signature, list_algebra(self.scope));
        let text = |entries: &[Entry]| {
            self.watch(|| Ok(export(&Request { signature, entries, list }, language)))?.map_err(|refusal| {
                let names: Vec<_> = entries.iter().map(|entry| format!("`{}`", entry.name)).collect();
                Diagnostic::new(format!("{} cannot be exported: {refusal}", names.join(" with ")))
                    .of_kind(DiagnosticKind::Export)
            })
        };
        match &entries[..] {
            [] => Err(Diagnostic::new("there is nothing to export").note("name a theorem or a function")),
            [_] => text(&entries),
            // A refusal names the one function that is at fault, if one is.
            _ => text(&entries).map_err(|error| entries.chunks(1).find_map(|one| text(one).err()).unwrap_or(error)),
        }
    }

    fn entry(&self, name: &str) -> Result<Entry, Diagnostic> {
        let (signature, callee) = (self.scope.signature, self.callee(name)?);
        let Const::Defined(function) = self.function(callee)? else { unreachable!("a callee is a defined constant") };
        let (name, mut paragraphs) = match callee {
            Callee::Theorem(id) => (&signature.theorem(id).name, self.specification(id)),
            Callee::Function(_) => (&signature.constant(function).name, Vec::new()),
        };
        let mut declarations =
            self.checker.units.iter().flat_map(|unit| &unit.records).map(|record| &record.declaration);
        let span = self
            .scope
            .entries(Namespace::Terms)
            .find(|(_, entry)| entry.meaning == callee.meaning())
            .and_then(|(_, entry)| entry.span);
        let doc = declarations
            .find(|it| it.kind.names().iter().any(|own| Some(own.span) == span))
            .and_then(|it| it.doc.clone());
        paragraphs.splice(..0, doc);
        paragraphs.push(format!("Type: {}", self.scope.printer().ty(&signature.constant(function).ty)));
        let unproved = self.unproved(self.programs_in([&Term::constant(Const::Defined(function), [])]))?;
        paragraphs.extend(unproved.iter().map(|reliance| format!("It rests on: {reliance}")));
        paragraphs.push("Exported by mlr. The translation is tested, not proved.".to_owned());
        Ok(Entry { function, name: name.clone(), description: paragraphs.join("\n\n") })
    }

    /// The statement of a theorem, and its premises one by one.
    fn specification(&self, id: TheoremId) -> Vec<String> {
        let statement = &self.scope.signature.theorem(id).statement;
        let (mut rest, mut vars, mut premises) =
            (statement.formula.clone(), statement.parameters.clone(), String::new());
        loop {
            rest = match self.scope.signature.expose(&rest) {
                Formula::All(_, binder, body) => {
                    vars.push(binder.fresh());
                    body.instantiate(&vars[vars.len() - 1].term())
                }
                Formula::Implies(premise, conclusion) => {
                    premises += &format!(
                        "\n  {}",
                        self.scope.printer().with_locals(&vars).term(&premise).replace('\n', "\n  ")
                    );
                    conclusion
                }
                _ => break,
            };
        }
        let premises = (!premises.is_empty())
            .then(|| format!("The caller must meet these premises, which are not checked:{premises}"));
        [format!("theorem {}", self.statement(id))].into_iter().chain(premises).collect()
    }
}
