//! `t.name`, which the type of `t` gives its meaning.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{Basis, Target, walk::Walk};
use crate::{
    driver::Checker,
    elab::{Meaning, Namespace},
    kernel::{AlgebraId, Name, Type, TypeMap},
    syntax::{
        FileId, Span,
        ast::{self, DeclarationKind, Reference},
    },
};

/// For each name, the algebras that have such a field in every constructor, and its place in the first.
#[derive(Default)]
pub struct Fields(FxHashMap<Name, Vec<(AlgebraId, Span)>>);

pub struct Access {
    pub record: Type,
    pub name: ast::Name,
    pub result: Type,
}

impl Fields {
    pub fn seen_from(checker: &Checker, file: FileId) -> Self {
        let mut fields = Self::default();
        for unit in checker.reached([file], &BTreeSet::new()).into_iter().map(|id| checker.unit(id)) {
            for record in &unit.records {
                let DeclarationKind::Algebra(group) = &record.declaration.kind else { continue };
                for ast::Algebra { name, constructors, .. } in group {
                    let reference = Reference { name: name.clone(), module: None };
                    let entry = checker.scope(unit.module).entry(Namespace::Types, &reference);
                    let Some(&Meaning::Algebra(id)) = entry.map(|entry| &entry.meaning) else { continue };
                    for field in field_names(&constructors[0]) {
                        if constructors.iter().all(|other| field_names(other).any(|it| it.text == field.text)) {
                            fields.0.entry(field.text.clone()).or_default().push((id, field.span));
                        }
                    }
                }
            }
        }
        fields
    }
}

pub fn field_names(constructor: &ast::Constructor) -> impl Iterator<Item = &ast::Name> {
    constructor.fields.iter().filter_map(|field| field.name.as_ref())
}

impl Walk<'_> {
    /// Notes the field, if it is known by now which one is meant.
    pub fn try_field(&mut self, Access { record, name, result }: &Access) -> Option<()> {
        let (owners, signature) = (self.fields.0.get(&name.text)?, self.scope.signature);
        let &(id, span) = match (&owners[..], self.types.shallow(record)) {
            ([only], _) => only,
            (_, Type::Algebra(id, _)) => owners.iter().find(|owner| owner.0 == id)?,
            _ => return None,
        };
        self.note(name.span, Target::Global(span));
        let algebra = signature.algebra(id);
        let arguments: Vec<Type> = algebra.type_parameters.iter().map(|_| self.types.fresh()).collect();
        if let Some(field) = algebra.constructors[0].fields.iter().find(|field| field.name == name.text) {
            self.types.unify(result, &TypeMap(&algebra.type_parameters, &arguments).apply(&field.ty));
        }
        self.types.unify(record, &Type::Algebra(id, arguments.into_iter().collect()));
        Some(())
    }

    pub fn settle_fields(&mut self) {
        let mut open = std::mem::take(&mut self.accesses);
        open.retain(|access| self.try_field(access).is_none());
        for (ty, hint) in self.hints.iter().filter(|_| !open.is_empty()) {
            self.types.unify(ty, hint);
        }
        // One field may tell the type of the record of an earlier one.
        while open.extract_if(.., |access| self.try_field(access).is_some()).count() > 0 {}
        open.iter().for_each(|access| self.note(access.name.span, Target::Unknown).basis = Basis::Likelihood);
    }
}
