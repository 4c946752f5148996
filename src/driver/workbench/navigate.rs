//! What an editor asks about a place in a file.

use std::{path::PathBuf, sync::Arc};

use rustc_hash::FxHashSet;

use super::{Document, Occurrence, Target, Wording, index::Typing};
use crate::{
    driver::{
        Checker, Location, Source,
        classical::Inquiry,
        file::File,
        unit::{Record, Unit},
    },
    elab::{Context, Entry, Local, Meaning, Namespace, Scope},
    kernel::{Binder, Body, Const, Kind, Term},
    print::Names,
    syntax::{FileId, KEYWORDS, Span, ast::DeclarationKind, canonical, is_in_name, tactic_names},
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
    Module,
}

pub struct Symbol {
    pub name: String,
    pub kind: SymbolKind,
    /// The type or the statement.
    pub detail: Option<String>,
}

pub struct Place {
    pub location: Location,
    /// `None` for a theory that is compiled in, or a text that is not saved.
    pub path: Option<PathBuf>,
    pub source: Arc<Source>,
}

impl Place {
    pub(super) fn new(file: &File, source: &Arc<Source>, span: Span) -> Self {
        Self {
            location: Location::new(source, span.range()),
            path: file.path().map(Into::into),
            source: source.clone(),
        }
    }
}

impl Checker {
    pub(super) fn place(&self, span: Span) -> Place {
        let unit = self.unit(span.file);
        Place::new(&unit.file, &unit.source, span)
    }

    /// The name at a place, however its accents were saved.
    pub(super) fn spelling(&self, span: Span) -> String {
        canonical(&self.unit(span.file).source.text[span.range()])
    }

    /// The variables in what the kernel holds of a declaration, in order.
    pub(super) fn binders(&self, unit: &Unit, record: &Record) -> Vec<Binder> {
        let (scope, mut terms, mut binders) = (self.scope(unit.module), Vec::<Term>::new(), Vec::new());
        for declared in record.declaration.kind.names() {
            match scope.declared_at(declared).next().map(|entry| &entry.meaning) {
                Some(Meaning::Fact(fact)) => terms.push(scope.statement(*fact).formula),
                Some(Meaning::Constant(Const::Defined(id))) => match &scope.signature.constant(*id).body {
                    Body::Definition(body) => terms.push(body.clone()),
                    Body::Rules(equations, _) => terms.extend(equations.iter().map(|it| it.value.clone())),
                    Body::Opaque => {}
                },
                _ => {}
            }
        }
        for term in &terms {
            term.visit(&mut |part, _| {
                binders.extend(match part.kind() {
                    Kind::Lambda(binder, _) => Some(binder.clone()),
                    _ => part.as_var().map(|var| var.binder().clone()),
                });
                true
            });
        }
        binders
    }
}

impl Document {
    /// The declaration of the name at `offset`, and its doc comment.
    pub fn describe_at(&self, offset: usize) -> Option<String> {
        let Occurrence { span, target, declares, .. } = self.name_at(offset)?;
        let name = self.checker.spelling(span);
        match target {
            Target::Local(_) => Some(format!("{name} : {}", self.local(&name, offset, declares)?)),
            Target::File(file) => Some(self.introduction(file)),
            Target::Global(_) | Target::BuiltIn => match self.entry(&name, target, offset) {
                Some(entry) => Some(self.documented(&name, entry, Wording::Usual, Inquiry::Quick)),
                // A field has no entry, so its algebra is shown.
                None => {
                    let span = target.span()?;
                    let unit = self.checker.unit(span.file);
                    let record =
                        unit.records.iter().find(|it| it.declaration.span.range().contains(&span.range().start));
                    Some(unit.source.text[record?.declaration.span.range()].to_owned())
                }
            },
            Target::Unknown => None,
        }
    }

    pub fn definition_at(&self, offset: usize) -> Option<Place> {
        Some(self.checker.place(match self.name_at(offset)? {
            Occurrence { typing: Typing::Var(span), .. } => span,
            Occurrence { target: Target::File(file), .. } => Span { file, start: 0, end: 0 },
            Occurrence { target, .. } => target.span()?,
        }))
    }

    /// The name that touches `offset`.
    pub(super) fn name_at(&self, offset: usize) -> Option<Occurrence> {
        // At the end of a declaration the next may begin, but with a keyword.
        let names = self.checker.names_in(self.id(), self.record_at(offset.checked_sub(1)?)?);
        names.into_iter().rfind(|it| (it.span.range().start..=it.span.range().end).contains(&offset))
    }

    /// The name of a file, and the comment that it opens with.
    fn introduction(&self, file: FileId) -> String {
        let source = &self.checker.unit(file).source;
        let comment = source.text.lines().take_while(|line| line.starts_with("//") && !line.starts_with("///"));
        comment.fold(format!("// {}", source.name), |text, line| text + "\n" + line)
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
        let is_over = |record: &&Record| {
            let is_proof = matches!(&record.declaration.kind, DeclarationKind::Theorem(_, it) if it.error.is_none());
            is_proof && record.declaration.span.range().end <= offset
        };
        let record = self.record_at(offset).filter(|record| !is_over(record));
        let mut bound = record.map(|it| self.checker.locals_at(self.id(), it, offset as u32)).unwrap_or_default();
        let mut seen = FxHashSet::from_iter(context.names());
        bound.retain(|name| fits(name) && seen.insert(name.clone()));
        let bound =
            bound.iter().map(|name| Symbol { name: name.to_string(), kind: SymbolKind::Variable, detail: None });
        let entries = scope.entries(Namespace::Terms).chain(scope.entries(Namespace::Types));
        let globals = entries.filter(|(name, _)| fits(name)).filter_map(|(name, entry)| self.symbol(name, entry));
        let words = tactic_names().chain(KEYWORDS.split_whitespace()).filter(|word| fits(word));
        let words = words.map(|word| Symbol { name: word.to_owned(), kind: SymbolKind::Keyword, detail: None });
        locals.chain(bound).chain(globals).chain(words).collect()
    }

    /// The start of the path that is being typed at `offset`, if that is in an import, and the theories that fit it.
    pub fn import_completions(&self, offset: usize) -> Option<(Location, Vec<Symbol>)> {
        let (unit, start) = (self.unit(), self.record_at(offset)?.declaration.span.range().start);
        let typed = unit.source.text[start..offset].strip_prefix("import")?.strip_prefix(char::is_whitespace)?;
        let (typed, prefix) = (typed.trim_start(), canonical(typed.trim_start()).to_lowercase());
        prefix.chars().all(|c| is_in_name(c) || c == '.').then_some(())?;
        let mut names = unit.file.importable();
        names.retain(|name| format!(".{}", name.to_lowercase()).contains(&format!(".{prefix}")));
        let symbols = names.into_iter().map(|name| Symbol { name, kind: SymbolKind::Module, detail: None });
        Some((Location::new(&unit.source, offset - typed.len()..offset), symbols.collect()))
    }

    /// Each name that the file declares, with the place of the name and that of its whole declaration.
    pub fn outline(&self) -> Vec<(Symbol, [Location; 2])> {
        let (unit, scope) = (self.unit(), self.theory().scope);
        let names = unit
            .records
            .iter()
            .flat_map(|record| record.declaration.kind.names().into_iter().map(|name| (name, record.declaration.span)));
        let symbols = names.filter_map(|(name, whole)| {
            let entry = scope.declared_at(name).next()?;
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

    /// What the declaration at `offset` sees, itself included.
    fn scope_at(&self, offset: usize) -> Scope<'_> {
        let next = self.unit().records.iter().find(|record| record.declaration.span.range().start > offset);
        next.map_or(self.theory().scope, |record| self.checker.scope_of(self.unit(), record))
    }

    fn context_at(&self, offset: usize) -> Context {
        self.quick_view_at(offset).and_then(|(_, view)| Some(view.goals.first()?.context.clone())).unwrap_or_default()
    }

    /// What has this name and target, hidden or not.
    fn entry(&self, name: &str, target: Target, offset: usize) -> Option<&Entry> {
        let scope = self.scope_at(offset);
        let entries = scope.entries(Namespace::Terms).chain(scope.entries(Namespace::Types));
        let mut namesakes = entries.filter(|(own, _)| ***own == *name).map(|(_, entry)| entry);
        namesakes.find(|entry| entry.span == target.span() || entry.is_helper())
    }

    /// The type of a variable, or the formula of a hypothesis. A binder is in the context only after its step.
    fn local(&self, name: &str, offset: usize, is_binder: bool) -> Option<String> {
        let after_step = self.source().text[offset..].find(';').map(|length| offset + length);
        let in_context = |offset| self.context_at(offset).find(name).map(|it| local_type(self.scope_at(offset), it));
        let places = if is_binder { [after_step, Some(offset)] } else { [Some(offset), after_step] };
        places.into_iter().flatten().find_map(in_context).or_else(|| self.bound_type(name, offset))
    }

    /// The type of the first variable of this name that the declaration at `offset` binds.
    fn bound_type(&self, name: &str, offset: usize) -> Option<String> {
        let (record, scope) = (self.record_at(offset)?, self.scope_at(offset));
        let ty = match record.declaration.kind {
            DeclarationKind::Var(..) => scope.default_type(name)?,
            _ => self.checker.binders(self.unit(), record).into_iter().find(|it| *it.name == *name)?.ty,
        };
        Some(scope.printer().ty(&ty))
    }
}

fn local_type(scope: Scope, local: &Local) -> String {
    match local {
        Local::Var(var) => scope.printer().ty(var.ty()),
        Local::Hypothesis(hypothesis) => scope.show(hypothesis.formula()),
    }
}
