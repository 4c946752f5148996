//! The global names, notation and rules that one file sees.

use super::{
    Family, Unfolding,
    module::{FactRef, Meaning, Module, ModuleId, Modules, Namespace, primitive_name},
};
use crate::{
    fault::{Fault, Outcome},
    kernel::{AlgebraId, Const, Name, Signature, Statement, Term, TheoremId, Type},
    print::{Names, Notation, Printer},
    syntax::ast::{Reference, Visibility},
};

#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub signature: &'a Signature,
    pub modules: &'a Modules,
    pub module: ModuleId,
}

impl<'a> Scope<'a> {
    /// The file itself, then its imports from the last to the first.
    fn visible(self) -> impl DoubleEndedIterator<Item = (ModuleId, &'a Module)> {
        let ids = self.modules[self.module].imports.iter().copied().chain([self.module]);
        ids.rev().map(move |id| (id, &self.modules[id]))
    }

    /// Whether this file sees what `owner` declares with `visibility`.
    fn sees(self, owner: ModuleId, visibility: Visibility) -> bool {
        owner == self.module || visibility == Visibility::Public
    }

    /// The notations in force, the latest first.
    fn notations(self) -> impl Iterator<Item = (&'a Notation, Const)> {
        self.visible().flat_map(move |(id, module)| {
            let seen = module.notations.iter().rev().filter(move |(.., visibility)| self.sees(id, *visibility));
            seen.map(|(notation, constant, _)| (notation, *constant))
        })
    }

    /// The declarations of `name` that no other hides. More than one means that it is ambiguous.
    fn candidates(self, namespace: Namespace, name: &str, qualifier: Option<&str>) -> Vec<(&'a Module, &'a Meaning)> {
        let in_reach = self.visible().filter(|(_, module)| qualifier.is_none_or(|wanted| *module.name == *wanted));
        let declared = in_reach.filter_map(|(id, module)| Some((id, module, module.names(namespace).get(name)?)));
        let found: Vec<_> = declared.filter(|(id, _, entry)| self.sees(*id, entry.visibility)).collect();
        let is_hidden = |id: &ModuleId, module: &Module| {
            found.iter().any(|(_, other, _)| other.imports.contains(id) || other.provenance > module.provenance)
        };
        found
            .iter()
            .filter(|(id, module, _)| !is_hidden(id, module))
            .map(|(_, module, entry)| (*module, &entry.meaning))
            .collect()
    }

    /// What a term name means, if that is plain.
    pub fn lookup(self, reference: &Reference) -> Option<&'a Meaning> {
        let qualifier = reference.module.as_ref().map(|module| &*module.text);
        self.candidates(Namespace::Terms, &reference.name.text, qualifier).first().map(|(_, meaning)| *meaning)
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
            [(_, Meaning::Broken)] => Err(Fault::Echo),
            [(_, Meaning::Unavailable(why))] => Err(Fault::new(span, format!("`{text}` is not available: {why}"))),
            [(_, meaning)] => Ok(meaning),
            [] if self.modules[self.module].lacks_import || self.stems_from_broken(text) => Err(Fault::Echo),
            [] if let Some((_, owner)) = self.visible().find(|(_, owner)| {
                owner.names(namespace).get(text).is_some_and(|entry| entry.visibility == Visibility::Private)
                    && module.as_ref().is_none_or(|wanted| wanted.text == owner.name)
            }) =>
            {
                Err(Fault::new(span, format!("`{text}` is private to `{}`", owner.name))
                    .note("use what that file says of it in public, or remove `private` there"))
            }
            [] => {
                let what = if namespace == Namespace::Terms { "name" } else { "type" };
                let place = module.as_ref().map(|module| format!(" in an imported module `{}`", module.text));
                let fault = Fault::new(span, format!("unknown {what} `{text}`{}", place.unwrap_or_default()));
                let globals = self.visible().flat_map(|(id, module)| {
                    let seen = module.names(namespace).iter().filter(move |(_, entry)| self.sees(id, entry.visibility));
                    seen.map(|(name, _)| name.clone())
                });
                Err(match near_names(text, locals().into_iter().chain(globals)) {
                    near if near.is_empty() => fault,
                    near => fault.note(format!("did you mean {}?", near.join(" or "))),
                })
            }
            several => {
                let choices: Vec<_> = several.iter().map(|(module, _)| format!("`{text}@{}`", module.name)).collect();
                Err(Fault::new(span, format!("`{text}` is ambiguous")).note(format!("write {}", choices.join(" or "))))
            }
        }
    }

    /// Whether a declaration with an error would have generated this name.
    fn stems_from_broken(self, name: &str) -> bool {
        let suffixes = ["Sound", "Equation", "Witness", "Realized"].map(|suffix| name.strip_suffix(suffix));
        let mut stems = suffixes.into_iter().chain([name.strip_prefix(['c', 'C'])]).flatten();
        stems.any(|stem| matches!(self.candidates(Namespace::Terms, stem, None)[..], [(_, Meaning::Broken)]))
    }

    /// The constants that carry `notation`, the latest first.
    pub(super) fn overloads(self, notation: &Notation) -> Vec<Const> {
        self.notations().filter(|(other, _)| *other == notation).map(|(_, constant)| constant).collect()
    }

    /// The facts that `rule` declarations name, the latest first.
    pub fn rules(self) -> impl Iterator<Item = FactRef> {
        self.visible().flat_map(move |(id, module)| {
            module.rules.iter().rev().filter(move |(_, visibility)| self.sees(id, *visibility)).map(|(fact, _)| *fact)
        })
    }

    /// All theorems and axioms, in the order of their declarations.
    pub fn theorems(self) -> impl Iterator<Item = TheoremId> {
        self.visible().rev().flat_map(move |(id, module)| {
            module.theorems.iter().copied().filter(move |theorem| {
                let entry = module.terms.get(&self.signature.theorem(*theorem).name);
                entry.is_none_or(|entry| self.sees(id, entry.visibility))
            })
        })
    }

    /// How to unfold `head`, if it is a function that recurses by a measure.
    pub fn unfolding(self, head: &Term) -> Option<Unfolding> {
        let Const::Defined(id) = head.as_const()? else { return None };
        self.visible().find_map(|(_, module)| module.unfoldings.get(&id).copied())
    }

    /// The mutual predicates whose joint predicate `formula` applies.
    pub fn family(self, formula: &Term) -> Option<&'a Family> {
        self.families().find(|family| formula.head().as_const() == Some(Const::Predicate(family.predicate)))
    }

    fn families(self) -> impl Iterator<Item = &'a Family> {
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

    pub fn printer(&'a self) -> Printer<'a> {
        Printer::new(self.signature, self)
    }

    /// How to write the name of a theorem.
    pub fn theorem_name(self, id: TheoremId) -> String {
        self.spell(Namespace::Terms, &self.signature.theorem(id).name, &Meaning::Fact(FactRef::Theorem(id)))
    }

    /// `name`, qualified by its module if it would otherwise mean something else.
    fn spell(self, namespace: Namespace, name: &str, meaning: &Meaning) -> String {
        let is_plain = matches!(self.candidates(namespace, name, None)[..], [(_, found)] if found == meaning);
        let declares =
            |module: &Module| module.names(namespace).get(name).is_some_and(|entry| entry.meaning == *meaning);
        match self.visible().find(|(_, module)| !is_plain && declares(module)) {
            Some((_, module)) => format!("{name}@{}", module.name),
            None => name.to_owned(),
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

impl Names for Scope<'_> {
    fn constant(&self, constant: Const) -> String {
        let name = match constant {
            Const::Constructor(id, index) => self.signature.algebra(id).constructors[index].name.clone(),
            Const::Defined(id) => self.signature.constant(id).name.clone(),
            Const::Predicate(id) => self.signature.predicate(id).name.clone(),
            Const::Primitive(primitive) => primitive_name(primitive),
            Const::Connective(_) | Const::Case | Const::Let => format!("{constant:?}").into(),
        };
        self.spell(Namespace::Terms, &name, &Meaning::Constant(constant))
    }

    fn algebra(&self, id: AlgebraId) -> String {
        self.spell(Namespace::Types, &self.signature.algebra(id).name, &Meaning::Algebra(id))
    }

    fn notation(&self, constant: Const) -> Option<Notation> {
        self.notations().find(|(_, other)| *other == constant).map(|(notation, _)| notation.clone())
    }

    fn is_global(&self, name: &str) -> bool {
        self.visible().any(|(_, module)| module.terms.contains_key(name))
    }

    /// `var n` also covers `n1` and `n'`.
    fn default_type(&self, name: &str) -> Option<Type> {
        let var_types = &self.modules[self.module].var_types;
        let stem = name.trim_end_matches(|c: char| c.is_numeric() || c == '\'');
        var_types.get(name).or_else(|| var_types.get(stem)).cloned()
    }
}
