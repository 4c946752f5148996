//! What a name stands for, as text.

use super::Document;
use crate::{
    driver::{
        Diagnostic,
        classical::Inquiry,
        theory::Answer,
        unit::{Record, Unit},
    },
    elab::{Entry, FactRef, Fault, Meaning, Namespace, Scope},
    kernel::{Const, Fact, Primitive},
    print::Printer,
    syntax::ast::{DeclarationKind, ExprKind},
};

/// Whether `notation` and `var` declarations shorten what is shown.
#[derive(Clone, Copy)]
pub enum Wording {
    Usual,
    Raw,
}

impl Wording {
    fn printer<'a>(self, scope: &'a Scope) -> Printer<'a> {
        match self {
            Self::Usual => scope.printer(),
            Self::Raw => scope.printer().raw(),
        }
    }
}

impl Document {
    /// The declaration of a name, after its doc comment.
    pub fn show(&self, name: &str, wording: Wording) -> Answer<String> {
        let (theory, mut texts) = (self.theory(), Vec::new());
        theory.read("<name>", name, |expr| {
            let ExprKind::Name(reference) = &expr.kind else {
                return Err(Fault::new(expr.span, "this is not a name").note("`mlr search` finds facts by their shape"));
            };
            let ty = theory.scope.entry(Namespace::Types, reference);
            if ty.is_none() {
                theory.scope.resolve(reference, &Vec::new)?;
            }
            for entry in ty.into_iter().chain(theory.scope.entry(Namespace::Terms, reference)) {
                texts.push(self.documented(name, entry, wording, Inquiry::Thorough));
            }
            Ok(())
        })?;
        Ok(texts.join("\n\n"))
    }

    /// The proof of a theorem as a tree. Its script is run again, since the kernel keeps only proofs with content.
    pub fn show_proof(&self, name: &str, wording: Wording) -> Answer<String> {
        let id = self.theory().theorem(name)?;
        let (unit, record) = self.checker.record_of(id).ok_or_else(|| no_script(name))?;
        let scope = self.checker.scope_of(unit, record);
        let proof = self.checker.replay(id).ok_or_else(|| no_script(name))?.map_err(|faults| {
            let first = faults.into_iter().find_map(|fault| self.checker.diagnose(fault));
            first.unwrap_or_else(|| {
                Diagnostic::new(format!("the proof of `{name}` needs a declaration that has an error"))
            })
        })?;
        self.theory().watch(|| {
            if !self.checker.signature.theorem(id).is_proved() {
                self.checker.signature.prove(id, proof.clone()).map_err(Diagnostic::of_kernel)?;
            }
            super::tree::draw(scope, &wording.printer(&scope), &proof).map_err(Diagnostic::of_kernel)
        })
    }

    fn origin(&self, entry: &Entry) -> Option<(&Unit, &Record)> {
        let unit = self.checker.unit(entry.span?.file);
        let index = unit.records.binary_search_by_key(&entry.birth.stamp, |record| record.stamp).ok()?;
        Some((unit, &unit.records[index]))
    }

    pub(super) fn documented(&self, name: &str, entry: &Entry, wording: Wording, inquiry: Inquiry) -> String {
        let doc = self.origin(entry).and_then(|(_, record)| record.declaration.doc.as_deref());
        let lines = doc.into_iter().flat_map(str::lines).map(|line| format!("/// {line}\n"));
        let is_classical =
            matches!(entry.meaning, Meaning::Fact(FactRef::Theorem(id)) if self.checker.is_classical(id, inquiry));
        let mark = if is_classical { "// proved classically\n" } else { "" };
        lines.collect::<String>() + mark + &self.declaration(name, entry, wording)
    }

    /// From what the kernel holds, since the text as it was written may mean something else by now, or in this file.
    fn declaration(&self, name: &str, entry: &Entry, wording: Wording) -> String {
        let (scope, origin) = (self.theory().scope, self.origin(entry));
        let printer = wording.printer(&scope);
        match (&entry.meaning, origin) {
            (Meaning::Fact(fact), _) => {
                let keyword = match (fact, origin.map(|(_, record)| &record.declaration.kind)) {
                    (FactRef::Clause(..), _) => "clause",
                    (FactRef::Theorem(id), _) if Fact::ALL.map(Fact::theorem).contains(id) => "built-in",
                    (_, Some(DeclarationKind::Axiom(_))) => "axiom",
                    _ => "theorem",
                };
                format!("{keyword} {}", printer.statement(name, &scope.statement(*fact)))
            }
            (Meaning::Constant(Const::Defined(id)), _) => scope.show_constant(&printer, *id),
            (Meaning::Constant(Const::Predicate(id)), _) => scope.show_predicate(&printer, *id),
            (Meaning::Constant(Const::Constructor(..)) | Meaning::Algebra(_), Some(_)) => {
                printer.algebras(&scope.algebras_declared_with(entry))
            }
            (_, Some((unit, record))) => unit.source.text[record.declaration.span.range()].to_owned(),
            _ => format!("built-in {name}{}", self.type_of(entry).map(|ty| format!(" : {ty}")).unwrap_or_default()),
        }
    }

    pub(super) fn type_of(&self, entry: &Entry) -> Option<String> {
        type_of(self.theory().scope, entry)
    }
}

/// The type of a constant, or the statement of a fact.
pub(super) fn type_of(scope: Scope, entry: &Entry) -> Option<String> {
    Some(match &entry.meaning {
        Meaning::Fact(fact) => scope.show(&scope.statement(*fact).formula),
        Meaning::Constant(Const::Primitive(Primitive::Floor)) => "rat => int".to_owned(),
        Meaning::Constant(Const::Primitive(Primitive::Div | Primitive::Mod)) => "int => int => int".to_owned(),
        Meaning::Constant(Const::Primitive(primitive)) => "rat => ".repeat(primitive.arity()) + "rat",
        Meaning::Constant(constant) => scope.printer().ty(&scope.signature.scheme(*constant)?.1),
        _ => return None,
    })
}

fn no_script(name: &str) -> Diagnostic {
    Diagnostic::new(format!("`{name}` has no written proof: it is an axiom, built in or generated"))
}
