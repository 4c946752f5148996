//! What an editor asks about a place in a file.

use std::path::Path;

use super::Document;
use crate::{
    driver::Location,
    elab::{Context, Entry, Local, Meaning, Namespace, Scope},
    kernel::{Body, Const, Kind, Term},
    syntax::{
        KEYWORDS,
        ast::{DeclarationKind, Reference},
        reference_at, tactic_names,
    },
};

#[derive(Clone, Copy, PartialEq)]
pub enum SymbolKind {
    Type,
    Constructor,
    Function,
    Predicate,
    Fact,
    Variable,
    Keyword,
}

pub struct Symbol {
    pub name: String,
    pub kind: SymbolKind,
    /// The type or the statement.
    pub detail: Option<String>,
}

pub struct Definition<'d> {
    pub location: Location,
    /// `None` for a theory that is compiled in, or a text that is not saved.
    pub path: Option<&'d Path>,
    pub text: &'d str,
}

impl Document {
    /// The declaration of the name at `offset`, and its doc comment.
    pub fn describe_at(&self, offset: usize) -> Option<String> {
        let reference = self.reference_at(offset)?;
        if let Some(local) = self.local(&reference, offset) {
            return Some(format!("{} : {local}", reference.name.text));
        }
        let entry = self.global(&reference, offset)?;
        Some(self.documented(&reference.name.text, entry, super::Wording::Usual))
    }

    pub fn definition_at(&self, offset: usize) -> Option<Definition<'_>> {
        let reference = self.reference_at(offset).filter(|reference| self.local(reference, offset).is_none())?;
        let span = self.global(&reference, offset)?.span?;
        let unit = self.checker.unit(span.file);
        Some(Definition {
            location: Location::new(&unit.source, span.range()),
            path: unit.file.path(),
            text: &unit.source.text,
        })
    }

    /// The names that start with `prefix` and are in force at `offset`, the local ones first.
    pub fn completions(&self, offset: usize, prefix: &str) -> Vec<Symbol> {
        let (scope, prefix) = (self.scope_at(offset), prefix.to_lowercase());
        let fits = |name: &str| name != "_" && name.to_lowercase().starts_with(&prefix);
        let context = self.context_at(offset);
        let locals = context.iter().filter(|local| fits(local.name())).map(|local| Symbol {
            name: local.name().to_string(),
            kind: if matches!(local, Local::Var(_)) { SymbolKind::Variable } else { SymbolKind::Fact },
            detail: Some(local_type(scope, local)),
        });
        let entries = scope.entries(Namespace::Terms).chain(scope.entries(Namespace::Types));
        let globals = entries.filter(|(name, _)| fits(name)).filter_map(|(name, entry)| self.symbol(name, entry));
        let words = tactic_names().chain(KEYWORDS.split_whitespace()).filter(|word| fits(word));
        let words = words.map(|word| Symbol { name: word.to_owned(), kind: SymbolKind::Keyword, detail: None });
        locals.chain(globals).chain(words).collect()
    }

    /// Each name that the file declares, with the place of the name and that of its whole declaration.
    pub fn outline(&self) -> Vec<(Symbol, [Location; 2])> {
        let (unit, scope) = (self.unit(), self.theory().scope);
        let names = unit
            .records
            .iter()
            .flat_map(|record| record.declaration.kind.names().into_iter().map(|name| (name, record.declaration.span)));
        let symbols = names.filter_map(|(name, whole)| {
            let reference = Reference { name: name.clone(), module: None };
            let entries = [Namespace::Terms, Namespace::Types].map(|namespace| scope.entry(namespace, &reference));
            let entry = entries.into_iter().flatten().find(|entry| entry.span == Some(name.span))?;
            Some((
                self.symbol(&name.text, entry)?,
                [name.span, whole].map(|span| Location::new(&unit.source, span.range())),
            ))
        });
        symbols.collect()
    }

    fn symbol(&self, name: &str, entry: &Entry) -> Option<Symbol> {
        let kind = match entry.meaning {
            Meaning::Type(_) | Meaning::Algebra(_) => SymbolKind::Type,
            Meaning::Numeral(..) | Meaning::Constant(Const::Constructor(..)) => SymbolKind::Constructor,
            Meaning::Constant(constant) => {
                match self.checker.signature.scheme(constant).and_then(|(_, ty)| ty.sort()) {
                    Some(_) => SymbolKind::Predicate,
                    None => SymbolKind::Function,
                }
            }
            Meaning::Fact(_) => SymbolKind::Fact,
            Meaning::Broken | Meaning::Unavailable(_) => return None,
        };
        Some(Symbol { name: name.to_owned(), kind, detail: self.type_of(entry) })
    }

    fn reference_at(&self, offset: usize) -> Option<Reference> {
        reference_at(&self.source().text, self.id(), u32::try_from(offset).ok()?)
    }

    /// What the declaration at `offset` sees, itself included.
    fn scope_at(&self, offset: usize) -> Scope<'_> {
        let next = self.unit().records.iter().find(|record| record.declaration.span.range().start > offset);
        next.map_or(self.theory().scope, |record| self.checker.scope_of(self.unit(), record))
    }

    fn context_at(&self, offset: usize) -> Context {
        self.quick_view_at(offset).and_then(|(_, view)| Some(view.goals.first()?.context.clone())).unwrap_or_default()
    }

    fn global(&self, reference: &Reference, offset: usize) -> Option<&Entry> {
        let scope = self.scope_at(offset);
        scope.entry(Namespace::Terms, reference).or_else(|| scope.entry(Namespace::Types, reference))
    }

    /// The type of a variable, or the formula of a hypothesis, which the step at `offset` may only just introduce.
    fn local(&self, reference: &Reference, offset: usize) -> Option<String> {
        let (scope, name) = (self.scope_at(offset), &reference.name.text);
        let after_step = self.source().text[offset..].find(';').map(|length| offset + length);
        let in_context = |offset| self.context_at(offset).find(name).map(|local| local_type(scope, local));
        let is_global = self.global(reference, offset).is_some();
        (in_context(offset).filter(|_| reference.module.is_none()))
            .or_else(|| after_step.filter(|_| !is_global).and_then(in_context))
            .or_else(|| (!is_global).then(|| self.bound_type(name, offset)).flatten())
    }

    /// The type of the first variable of this name that the declaration at `offset` binds.
    fn bound_type(&self, name: &str, offset: usize) -> Option<String> {
        let (record, scope, mut terms) = (self.record_at(offset)?, self.scope_at(offset), Vec::<Term>::new());
        if matches!(record.declaration.kind, DeclarationKind::Var(..)) {
            return crate::print::Names::default_type(&scope, name).map(|ty| scope.printer().ty(&ty));
        }
        for declared in record.declaration.kind.names() {
            match scope.lookup(&Reference { name: declared.clone(), module: None }) {
                Some(Meaning::Fact(fact)) => terms.push(scope.statement(*fact).formula),
                Some(Meaning::Constant(Const::Defined(id))) => match &scope.signature.constant(*id).body {
                    Body::Definition(body) => terms.push(body.clone()),
                    Body::Rules(equations, _) => terms.extend(equations.iter().map(|it| it.value.clone())),
                    Body::Opaque => {}
                },
                _ => {}
            }
        }
        let mut found = None;
        for term in &terms {
            term.visit(&mut |part, _| {
                let binder = match part.kind() {
                    Kind::Lambda(binder, _) => Some(binder),
                    _ => part.as_var().map(|var| var.binder()),
                };
                found = found.or(binder.filter(|binder| *binder.name == *name));
                found.is_none()
            });
        }
        found.map(|binder| scope.printer().ty(&binder.ty))
    }
}

fn local_type(scope: Scope, local: &Local) -> String {
    match local {
        Local::Var(var) => scope.printer().ty(var.ty()),
        Local::Hypothesis(hypothesis) => scope.show(hypothesis.formula()),
    }
}
