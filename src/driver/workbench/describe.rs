//! What a name stands for, as text.

use super::Document;
use crate::{
    driver::{
        Diagnostic,
        theory::Answer,
        unit::{Record, Unit},
    },
    elab::{Entry, FactRef, Meaning, Namespace},
    fault::Fault,
    kernel::{Const, Fact, Primitive},
    syntax::ast::{DeclarationKind, ExprKind},
};

impl Document {
    /// The declaration of a name, after its doc comment.
    pub fn show(&self, name: &str) -> Answer<String> {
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
                texts.push(self.documented(name, entry));
            }
            Ok(())
        })?;
        Ok(texts.join("\n\n"))
    }

    /// The proof of a theorem as a tree. Its script is run again, since the kernel keeps only proofs with content.
    pub fn show_proof(&self, name: &str) -> Answer<String> {
        let id = self.theory().theorem(name)?;
        let mut records =
            self.checker.units.iter().flat_map(|unit| unit.records.iter().map(move |record| (unit, record)));
        let found = records.find(|(_, record)| record.findings.claim.is_some_and(|(claim, _)| claim == id));
        let Some((unit, record @ Record { declaration, .. })) = found else { return Err(no_script(name)) };
        let DeclarationKind::Theorem(_, script) = &declaration.kind else { return Err(no_script(name)) };
        let (scope, statement) = (self.checker.scope_of(unit, record), &self.checker.signature.theorem(id).statement);
        let proved =
            crate::tactic::prove(scope, statement, script, self.checker.options.effort()).map_err(|faults| {
                let first = faults.into_iter().find_map(|fault| self.checker.diagnose(fault));
                first.unwrap_or_else(|| {
                    Diagnostic::new(format!("the proof of `{name}` needs a declaration that has an error"))
                })
            })?;
        if !self.checker.signature.theorem(id).is_proved() {
            self.checker.signature.prove(id, proved.proof.clone()).map_err(Diagnostic::of_kernel)?;
        }
        super::tree::draw(scope, &proved.proof).map_err(Diagnostic::of_kernel)
    }

    fn origin(&self, entry: &Entry) -> Option<(&Unit, &Record)> {
        let unit = self.checker.unit(entry.span?.file);
        let index = unit.records.binary_search_by_key(&entry.birth.stamp, |record| record.stamp).ok()?;
        Some((unit, &unit.records[index]))
    }

    pub(super) fn documented(&self, name: &str, entry: &Entry) -> String {
        let doc = self.origin(entry).and_then(|(_, record)| record.declaration.doc.as_deref());
        let lines = doc.into_iter().flat_map(str::lines).map(|line| format!("/// {line}\n"));
        lines.collect::<String>() + &self.declaration(name, entry)
    }

    /// Statements and plain definitions are printed from what the kernel holds, and the others as they were written.
    fn declaration(&self, name: &str, entry: &Entry) -> String {
        let (scope, origin) = (self.theory().scope, self.origin(entry));
        let is_encoded = origin.is_some_and(|(_, record)| match &record.declaration.kind {
            DeclarationKind::Const(group) => group.iter().any(|constant| constant.measure.is_some()),
            DeclarationKind::Def(definition) => definition.measure.is_some(),
            kind => matches!(kind, DeclarationKind::Inductive(_)),
        });
        match (&entry.meaning, origin) {
            (Meaning::Fact(fact), _) => {
                let keyword = match (fact, origin.map(|(_, record)| &record.declaration.kind)) {
                    (FactRef::Clause(..), _) => "clause",
                    (FactRef::Theorem(id), _) if Fact::ALL.map(Fact::theorem).contains(id) => "built-in",
                    (_, Some(DeclarationKind::Axiom(_))) => "axiom",
                    _ => "theorem",
                };
                format!("{keyword} {}", scope.printer().statement(name, &scope.statement(*fact)))
            }
            (Meaning::Constant(Const::Defined(id)), _) if !is_encoded => scope.printer().constant(*id),
            (_, Some((unit, record))) => unit.source.text[record.declaration.span.range()].to_owned(),
            _ => format!("built-in {name}{}", self.type_of(entry).map(|ty| format!(" : {ty}")).unwrap_or_default()),
        }
    }

    /// The type of a constant, or the statement of a fact.
    pub(super) fn type_of(&self, entry: &Entry) -> Option<String> {
        let scope = self.theory().scope;
        Some(match &entry.meaning {
            Meaning::Fact(fact) => scope.show(&scope.statement(*fact).formula),
            Meaning::Constant(Const::Primitive(Primitive::Floor)) => "rat => int".to_owned(),
            Meaning::Constant(Const::Primitive(Primitive::Div | Primitive::Mod)) => "int => int => int".to_owned(),
            Meaning::Constant(Const::Primitive(primitive)) => "rat => ".repeat(primitive.arity()) + "rat",
            Meaning::Constant(constant) => scope.printer().ty(&scope.signature.scheme(*constant)?.1),
            _ => return None,
        })
    }
}

fn no_script(name: &str) -> Diagnostic {
    Diagnostic::new(format!("`{name}` has no written proof: it is an axiom, built in or generated"))
}
