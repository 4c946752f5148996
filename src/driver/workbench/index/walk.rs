//! The state of a walk through one declaration: what is bound, and what has been found.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Basis, Occurrence, Target, Typing,
    fields::{Access, Fields},
};
use crate::{
    driver::{
        Checker,
        unit::{Record, Unit},
    },
    elab::{Context, Local, Namespace, Scope, TypeUnknowns},
    guard::pulse,
    kernel::{Name, Type, Var},
    syntax::{
        Span,
        ast::{self, DeclarationKind, Reference},
        references, tactic_names,
    },
};

pub struct Binding {
    pub var: Var,
    pub span: Span,
    /// That of a use which could also mean an older binding.
    pub basis: Basis,
}

pub struct Walk<'a> {
    pub checker: &'a Checker,
    pub unit: &'a Unit,
    pub record: &'a Record,
    pub scope: Scope<'a>,
    pub fields: &'a Fields,
    /// The names of the declaration itself that it sees by now.
    pub own: Vec<(Namespace, Name)>,
    /// Hypotheses are here as variables.
    pub context: Context,
    /// The variables that the goal still quantifies.
    pub goal: Context,
    /// All so far, in order.
    pub bindings: Vec<Binding>,
    positions: FxHashMap<Var, usize>,
    pub type_variables: FxHashMap<Name, Span>,
    /// Inferred roughly, and only to tell fields of one name apart.
    pub types: TypeUnknowns,
    /// Those whose record had no type yet.
    pub accesses: Vec<Access>,
    /// The variables that tactics have bound, each with the type that its name suggests.
    pub hints: Vec<(Type, Type)>,
    /// Whether a part of the text is missing from the tree.
    pub has_gaps: bool,
    cursor: u32,
    /// The context at the cursor, and the offset from which it holds.
    pub at_cursor: (u32, Context),
    pub found: Vec<Occurrence>,
}

impl<'a> Walk<'a> {
    pub fn new(checker: &'a Checker, unit: &'a Unit, record: &'a Record, fields: &'a Fields, cursor: u32) -> Self {
        let (own, context, goal, bindings, positions, type_variables) = Default::default();
        let (types, accesses, hints, has_gaps, at_cursor, found) = Default::default();
        Self {
            checker,
            unit,
            record,
            scope: checker.scope_of(unit, record),
            fields,
            own,
            context,
            goal,
            bindings,
            positions,
            type_variables,
            types,
            accesses,
            hints,
            has_gaps,
            cursor,
            at_cursor,
            found,
        }
    }

    pub fn note(&mut self, span: Span, target: Target) -> &mut Occurrence {
        let declares = target.span() == Some(span);
        self.found.push_mut(Occurrence { span, target, declares, basis: Basis::Scope, typing: Typing::Given })
    }

    /// Notes that the present context holds from `offset` on.
    pub fn look(&mut self, offset: u32) {
        if (self.at_cursor.0..=self.cursor).contains(&offset) {
            self.at_cursor = (offset, self.context.clone());
        }
    }

    /// Runs `inner`, and then forgets what it has bound.
    pub fn scoped<T>(&mut self, inner: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (self.context.clone(), self.goal.clone());
        let result = inner(self);
        (self.context, self.goal) = outer;
        result
    }

    pub fn bind(&mut self, name: &ast::Name, ty: Type, typing: Typing) -> Var {
        let var = Var::new(name.text.clone(), ty);
        if !name.is_wildcard() {
            self.note(name.span, Target::Local(name.span)).typing = typing;
            self.context = self.context.with_var(&var);
            self.positions.insert(var.clone(), self.bindings.len());
            self.bindings.push(Binding { var: var.clone(), span: name.span, basis: Basis::Scope });
        }
        var
    }

    /// Notes a use of the newest variable of this name in `context`, if there is one.
    pub fn local_in(&mut self, context: &Context, name: &ast::Name) -> Option<Var> {
        let mut vars = namesakes(context, &name.text);
        let var = vars.next()?;
        let Binding { span, basis, .. } = self.bindings[self.positions[var]];
        let is_open = basis != Basis::Scope && vars.next().is_some();
        self.note(name.span, Target::Local(span)).basis = if is_open { basis } else { Basis::Scope };
        Some(var.clone())
    }

    /// The last binder of this name before it, in force or not.
    pub fn earlier_binder(&self, name: &ast::Name) -> Option<(Span, Basis)> {
        let earlier = self.bindings.iter().rev().inspect(|_| pulse()).filter(|it| it.span.start < name.span.start);
        let mut namesakes = earlier.filter(|it| *it.var.name() == name.text);
        Some((namesakes.next()?.span, if namesakes.next().is_some() { Basis::Likelihood } else { Basis::Scope }))
    }

    /// The name in a `var` declaration that covers a variable.
    pub fn var_declaration(&self, name: &str) -> Option<Span> {
        let declared = |name: &str| {
            let earlier = self.unit.records.iter().take_while(|record| record.stamp < self.record.stamp);
            let names = earlier.flat_map(|record| match &record.declaration.kind {
                DeclarationKind::Var(names, _) => &names[..],
                _ => &[],
            });
            Some(names.filter(|own| *own.text == *name).last()?.span)
        };
        declared(name).or_else(|| declared(name.trim_end_matches(|c: char| c.is_numeric() || c == '\'')))
    }

    pub fn finish(mut self) -> Vec<Occurrence> {
        self.settle_fields();
        if self.has_gaps {
            self.fill_gaps();
        }
        // The tree repeats what several binders or targets share.
        self.found.sort_by_key(|it| it.span);
        self.found.dedup_by_key(|it| it.span);
        self.found
    }

    fn fill_gaps(&mut self) {
        let (known, count) = (FxHashSet::from_iter(self.found.iter().map(|it| it.span)), self.found.len());
        for reference in references(&self.unit.source.text, self.record.declaration.span) {
            let Reference { name, module } = &reference;
            if known.contains(&name.span) || tactic_names().any(|word| *word == *name.text) {
                continue;
            }
            match self.earlier_binder(name).filter(|_| module.is_none()) {
                Some((binder, _)) => _ = self.note(name.span, Target::Local(binder)),
                None => {
                    let is_type = self.scope.lookup(&reference).is_none()
                        && self.scope.entry(Namespace::Types, &reference).is_some();
                    self.global(if is_type { Namespace::Types } else { Namespace::Terms }, &reference);
                }
            }
        }
        self.found[count..].iter_mut().for_each(|it| it.basis = Basis::Spelling);
    }
}

/// The newest first.
pub fn namesakes<'c>(context: &'c Context, name: &'c str) -> impl Iterator<Item = &'c Var> {
    context.iter().inspect(|_| pulse()).filter_map(move |local| match local {
        Local::Var(var) if **var.name() == *name => Some(var),
        _ => None,
    })
}
