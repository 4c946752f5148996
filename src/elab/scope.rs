//! The global names, notation and rules that one file sees.

use super::{
    DiagnosticKind, Family, Fault, Outcome, Unfolding,
    module::{Birth, Entry, FactRef, Meaning, Module, ModuleId, Modules, Namespace, Stamp},
};
use crate::{
    kernel::{Const, Name, Signature, Statement, Term, TheoremId},
    print::Notation,
    syntax::ast::{self, Operator, Reference, Visibility},
};

#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub signature: &'a Signature,
    pub modules: &'a Modules,
    pub module: ModuleId,
    /// Nothing that was declared from here on is seen.
    pub before: Stamp,
    pub reach: Reach,
}

/// What a qualified name finds in another file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    Public,
    /// For reading printed text back, which may mention private names.
    Private,
}

impl<'a> Scope<'a> {
    /// All that the file has declared and imported.
    pub fn new(signature: &'a Signature, modules: &'a Modules, module: ModuleId) -> Self {
        Self { signature, modules, module, before: Stamp::END, reach: Reach::Public }
    }

    /// The file itself, then its imports from the last to the first.
    pub(super) fn visible(self) -> impl DoubleEndedIterator<Item = (ModuleId, &'a Module)> {
        let imports = self.modules[self.module].imports.iter().filter(move |(_, since)| *since < self.before);
        imports.map(|(id, _)| *id).chain([self.module]).rev().map(move |id| (id, &self.modules[id]))
    }

    /// Whether this file sees what `owner` has declared.
    fn sees(self, owner: ModuleId, birth: Birth) -> bool {
        birth.stamp < self.before && (owner == self.module || birth.visibility == Visibility::Public)
    }

    /// The items in force, the latest first.
    fn items<T: 'a>(self, list: fn(&Module) -> &[(T, Birth)]) -> impl DoubleEndedIterator<Item = &'a T> {
        self.visible().flat_map(move |(id, module)| {
            list(module).iter().rev().filter(move |(_, birth)| self.sees(id, *birth)).map(|(item, _)| item)
        })
    }

    pub(super) fn notations(self) -> impl Iterator<Item = (&'a Notation, Const)> {
        self.items(|module| &module.notations).map(|(notation, constant)| (notation, *constant))
    }

    /// Every name in force, hidden ones too, in no fixed order.
    pub fn entries(self, namespace: Namespace) -> impl Iterator<Item = (&'a Name, &'a Entry)> {
        self.visible().flat_map(move |(id, module)| {
            module.names(namespace).iter().filter(move |(_, entry)| self.sees(id, entry.birth))
        })
    }

    /// The visible modules that a qualifier may mean.
    pub fn qualified_by(self, qualifier: Option<&str>) -> impl Iterator<Item = (ModuleId, &'a Module)> {
        let path = qualifier.filter(|it| !self.visible().any(|(_, module)| module.answers_to(it)));
        self.visible().filter(move |(_, module)| match path {
            Some(path) => module.path_names.iter().any(|name| **name == *path),
            None => qualifier.is_none_or(|it| module.answers_to(it)),
        })
    }

    /// The declarations of `name` that no other hides. More than one means that it is ambiguous.
    pub(super) fn candidates(
        self,
        namespace: Namespace,
        name: &str,
        qualifier: Option<&str>,
    ) -> Vec<(&'a Module, &'a Entry)> {
        let in_reach = self.qualified_by(qualifier);
        let declared = in_reach.filter_map(|(id, module)| Some((id, module, module.names(namespace).get(name)?)));
        let is_open = qualifier.is_some() && self.reach == Reach::Private;
        let found: Vec<_> =
            declared.filter(|(id, _, entry)| self.sees(if is_open { self.module } else { *id }, entry.birth)).collect();
        let is_hidden = |id: ModuleId, module: &Module| {
            found
                .iter()
                .any(|(owner, other, _)| *owner != id && (other.imports(id) || other.provenance > module.provenance))
        };
        found
            .iter()
            .filter(|(id, module, _)| !is_hidden(*id, module))
            .map(|(_, module, entry)| (*module, *entry))
            .collect()
    }

    /// The declaration that a name refers to, or one of them.
    pub fn entry(self, namespace: Namespace, reference: &Reference) -> Option<&'a Entry> {
        let qualifier = reference.module.as_ref().map(|module| &*module.text);
        self.candidates(namespace, &reference.name.text, qualifier).first().map(|(_, entry)| *entry)
    }

    /// What the declaration in which `name` stands has made of it: first a term, then a type.
    pub fn declared_at(self, name: &ast::Name) -> impl Iterator<Item = &'a Entry> {
        let reference = Reference { name: name.clone(), module: None };
        let entries = [Namespace::Terms, Namespace::Types].map(|namespace| self.entry(namespace, &reference));
        entries.into_iter().flatten().filter(|entry| entry.span == Some(name.span))
    }

    /// As [`Self::entry`], but none for a name that is ambiguous.
    pub fn only_entry(self, namespace: Namespace, Reference { name, module }: &Reference) -> Option<&'a Entry> {
        let candidates = self.candidates(namespace, &name.text, module.as_ref().map(|module| &*module.text));
        if let [(_, entry)] = candidates[..] { Some(entry) } else { None }
    }

    /// What a term name means, if that is plain.
    pub fn lookup(self, reference: &Reference) -> Option<&'a Meaning> {
        self.entry(Namespace::Terms, reference).map(|entry| &entry.meaning)
    }

    /// What a term name means. `locals` are offered too if it is misspelt.
    pub fn resolve(self, reference: &Reference, locals: &dyn Fn() -> Vec<Name>) -> Outcome<&'a Meaning> {
        self.resolve_in(Namespace::Terms, reference, locals)
    }

    pub(super) fn resolve_in(
        self,
        namespace: Namespace,
        Reference { name, module }: &Reference,
        locals: &dyn Fn() -> Vec<Name>,
    ) -> Outcome<&'a Meaning> {
        let (text, span) = (&name.text, name.span);
        match &self.candidates(namespace, text, module.as_ref().map(|module| &*module.text))[..] {
            [(_, entry)] => {
                match &entry.meaning {
                    Meaning::Broken => Err(Fault::Echo),
                    Meaning::Unavailable(why) => Err(Fault::new(span, format!("`{text}` is not available: {why}"))
                        .of_kind(DiagnosticKind::Extraction)),
                    meaning => Ok(meaning),
                }
            }
            [] if self.lacks_import() || self.stems_from_broken(text) => Err(Fault::Echo),
            [] if let Some((_, owner)) = self.visible().skip(1).find(|(_, owner)| {
                owner.names(namespace).get(text).is_some_and(|entry| entry.birth.visibility == Visibility::Private)
                    && module.as_ref().is_none_or(|wanted| wanted.text == owner.name)
            }) =>
            {
                Err(Fault::new(span, format!("`{text}` is private to `{}`", owner.name))
                    .note("use what that file says of it in public, or remove `private` there")
                    .of_kind(DiagnosticKind::UnknownName))
            }
            [] => {
                let what = if namespace == Namespace::Terms { "name" } else { "type" };
                let place = module.as_ref().map(|module| format!(" in an imported module `{}`", module.text));
                let fault = Fault::new(span, format!("unknown {what} `{text}`{}", place.unwrap_or_default()));
                let (fault, globals) = (fault.unknown(text), self.entries(namespace).map(|(name, _)| name.clone()));
                Err(match near_names(text, locals().into_iter().chain(globals)) {
                    near if near.is_empty() => fault,
                    near => fault.note(format!("did you mean {}?", near.join(" or "))),
                })
            }
            several => {
                let choices: Vec<_> =
                    several.iter().map(|(module, _)| format!("`{}`", self.qualify(namespace, text, module))).collect();
                Err(Fault::new(span, format!("`{text}` is ambiguous")).note(format!("write {}", choices.join(" or "))))
            }
        }
    }

    fn lacks_import(self) -> bool {
        self.modules[self.module].lacks_import.is_some_and(|since| since < self.before)
    }

    /// Whether a declaration with an error would have generated this name.
    fn stems_from_broken(self, name: &str) -> bool {
        let suffixes = ["Sound", "Equation", "Witness", "Realized"].map(|suffix| name.strip_suffix(suffix));
        let mut stems = suffixes.into_iter().chain([name.strip_prefix(['c', 'C'])]).flatten();
        stems.any(|stem| {
            matches!(self.candidates(Namespace::Terms, stem, None)[..], [(_, Entry { meaning: Meaning::Broken, .. })])
        })
    }

    /// The constants that carry `notation`, the latest first.
    pub fn overloads(self, notation: &Notation) -> Vec<Const> {
        self.notations().filter(|(other, _)| *other == notation).map(|(_, constant)| constant).collect()
    }

    /// The operator and sides of a formula that is written with a theory's `===`, `<=` or `<`.
    pub fn relation(self, formula: &Term) -> Option<(Operator, [&Term; 2])> {
        let (head, arguments) = formula.spine();
        let (&[left, right], constant @ (Const::Defined(_) | Const::Predicate(_))) = (&arguments[..], head.as_const()?)
        else {
            return None;
        };
        self.notations().find_map(|(notation, own)| match notation {
            Notation::Infix(operator) if own == constant && operator.is_comparison() => {
                Some((*operator, [left, right]))
            }
            _ => None,
        })
    }

    /// The facts that `rule` declarations name, the latest first.
    pub fn rules(self, role: super::Role) -> impl Iterator<Item = FactRef> {
        self.items(|module| &module.rules).filter(move |(_, own)| *own == role).map(|(fact, _)| *fact)
    }

    /// All theorems and axioms, in the order of their declarations.
    pub fn theorems(self) -> impl DoubleEndedIterator<Item = TheoremId> {
        self.items(|module| &module.theorems).rev().copied()
    }

    /// How to unfold `head`, if it is a function that recurses by a measure.
    pub fn unfolding(self, head: &Term) -> Option<&'a Unfolding> {
        let Const::Defined(id) = head.as_const()? else { return None };
        self.visible().find_map(|(_, module)| module.unfoldings.get(&id))
    }

    pub(super) fn field_names(self, constructor: Const) -> &'a [Option<Name>] {
        self.visible().find_map(|(_, module)| module.field_names.get(&constructor)).map_or(&[], Vec::as_slice)
    }

    /// The mutual predicates whose joint predicate `formula` applies.
    pub fn family(self, formula: &Term) -> Option<&'a Family> {
        self.families().find(|family| formula.head().as_const() == Some(Const::Predicate(family.predicate)))
    }

    pub(super) fn families(self) -> impl Iterator<Item = &'a Family> {
        self.visible().flat_map(|(_, module)| &module.families)
    }

    /// What a fact says, with mutual predicates written by their own names.
    pub fn statement(self, fact: FactRef) -> Statement {
        let statement = fact.statement(self.signature);
        let own = self.families().find(|family| matches!(fact, FactRef::Clause(id, _) if id == family.predicate));
        Statement {
            formula: own.map_or(statement.formula.clone(), |family| family.fold(&statement.formula)),
            ..statement
        }
    }
}

/// Up to three names that differ little from `text`, quoted.
fn near_names(text: &str, names: impl Iterator<Item = Name>) -> Vec<String> {
    let (lower, tolerance) = (text.to_lowercase(), text.chars().count().div_ceil(4).min(3));
    let distance = |name: &Name| strsim::damerau_levenshtein(&lower, &name.to_lowercase());
    let close = names.filter(|name| name.len().abs_diff(text.len()) <= 2 * tolerance && text.len() < 100);
    let mut near: Vec<_> = close.map(|name| (distance(&name), name)).collect();
    near.retain(|(distance, _)| *distance <= tolerance && *distance < text.chars().count());
    near.sort();
    near.dedup();
    near.iter().take(3).map(|(_, name)| format!("`{name}`")).collect()
}
