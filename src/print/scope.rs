//! The names under which variables are printed.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Names, Notation, Spelling};
use crate::{
    derived::finite_part::OMITTED,
    kernel::{Binder, Const, Kind, Name, Primitive, Term, Type, Var},
    syntax::is_name,
};

/// Where a variable is bound, which limits its name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Site {
    Binder,
    /// A capital would be read as a constructor.
    Pattern,
}

#[derive(Clone)]
pub struct Scope<'a> {
    names: &'a dyn Names,
    free: FxHashMap<Var, Name>,
    /// Outermost first, under their printed names.
    bound: Vec<Binder>,
    /// Every name that a variable has been given. Any other cannot capture one, which spares a search.
    given: FxHashSet<Name>,
}

impl<'a> Scope<'a> {
    /// Names the locals, newest first, and then the other free variables of `term`.
    pub fn new(names: &'a dyn Names, locals: &[Var], term: Option<&Term>) -> Self {
        let mut scope = Self { names, free: FxHashMap::default(), bound: Vec::new(), given: FxHashSet::default() };
        let mut vars: Vec<Var> = locals.iter().rev().cloned().collect();
        if let Some(term) = term {
            term.for_each_var(&mut |var| vars.push(var.clone()));
        }
        let written: FxHashSet<&Name> = vars.iter().map(Var::name).collect();
        for var in &vars {
            if &**var.name() == OMITTED {
                scope.free.insert(var.clone(), var.name().clone());
            }
            if scope.free.contains_key(var) {
                continue;
            }
            let (mut name, mut suffix) = (var.name().clone(), 0);
            while !name.starts_with('?') && (scope.given.contains(&name) || suffix > 0 && written.contains(&name)) {
                suffix += 1;
                name = format!("{}_{suffix}", var.name()).into();
            }
            scope.given.insert(name.clone());
            scope.free.insert(var.clone(), name);
        }
        scope
    }

    /// This scope with names that parse, a variable for each of those, and `term` in those variables.
    pub fn for_reading(&self, term: &Term) -> (Self, Vec<Var>, Term) {
        let (mut scope, mut images) = (self.clone(), FxHashMap::default());
        for (index, (var, name)) in scope.free.iter_mut().enumerate() {
            if !is_name(name) {
                *name = format!("unnamed'{index}").into();
            }
            images.insert(var, Var::new(name.clone(), var.ty().clone()));
        }
        let bound: Vec<Var> = self.bound.iter().map(Binder::fresh).collect();
        let closed = term.replace(&mut |part, depth| match part.kind() {
            Kind::Free(var) => images.get(var).map(Var::term),
            Kind::Bound(index) => bound.iter().rev().nth(index.checked_sub(depth)?).map(Var::term),
            _ => (!part.has_free() && part.loose() <= depth).then(|| part.clone()),
        });
        let locals = images.into_values().chain(bound).collect();
        (scope, locals, closed)
    }

    /// Whether a free variable hides the global of this name. A bound one is renamed instead.
    pub fn hides(&self, name: &str) -> bool {
        self.given.contains(name) && self.free.values().any(|own| **own == *name)
    }

    pub fn free_name(&self, var: &Var) -> Name {
        self.free.get(var).unwrap_or(var.name()).clone()
    }

    pub fn bound(&self, index: usize) -> Option<&Binder> {
        self.bound.iter().rev().nth(index)
    }

    pub fn depth(&self) -> usize {
        self.bound.len()
    }

    /// The variables that were bound since the scope had this depth.
    pub fn since(&self, depth: usize) -> &[Binder] {
        &self.bound[depth..]
    }

    pub fn leave(&mut self, depth: usize) {
        self.bound.truncate(depth);
    }

    /// Takes the variable that was just entered out of scope, until it is pushed back.
    pub fn pop(&mut self) -> Binder {
        self.bound.pop().expect("a variable was entered")
    }

    pub fn push(&mut self, binder: Binder) {
        self.bound.push(binder);
    }

    /// Names the variable of a lambda with this `body`. It differs from those bound since depth `run`, which are
    /// written side by side with it.
    pub fn enter(&mut self, binder: &Binder, body: &Term, site: Site, run: usize) {
        let stem: Name = match binder.name.chars().next() {
            Some('_') if &*binder.name == "_" && !uses_variable(body) => return self.bound.push(binder.clone()),
            Some(first) if first.is_uppercase() && site == Site::Pattern => first.to_lowercase().to_string().into(),
            _ => binder.name.clone(),
        };
        let is_fit = is_name(&stem) && !(site == Site::Pattern && stem.starts_with(char::is_uppercase));
        let stem = if is_fit { stem } else { "x".into() };
        let (mut name, mut suffix) = (stem.clone(), 0);
        let (mut variables, mut globals) = (None, None);
        while self.given.contains(&name)
            && variables.get_or_insert_with(|| self.variables_in(body, run)).contains(&name)
            || self.names.is_global(&name) && globals.get_or_insert_with(|| self.globals_in(body)).contains(&name)
        {
            suffix += 1;
            name = format!("{}{suffix}", stem.trim_end_matches(|letter: char| letter.is_ascii_digit())).into();
        }
        self.given.insert(name.clone());
        self.bound.push(Binder { name, ty: binder.ty.clone() });
    }

    /// The names of the outer variables in the body of a lambda, and of those bound since depth `run`.
    fn variables_in(&self, body: &Term, run: usize) -> FxHashSet<Name> {
        let mut found: FxHashSet<Name> = self.since(run).iter().map(|binder| binder.name.clone()).collect();
        body.visit(&mut |term, depth| {
            found.extend(match term.kind() {
                Kind::Free(var) => Some(self.free_name(var)),
                Kind::Bound(index) if *index > depth => self.bound(index - depth - 1).map(|outer| outer.name.clone()),
                _ => None,
            });
            term.has_free() || term.loose() > depth + 1
        });
        found
    }

    fn globals_in(&self, term: &Term) -> FxHashSet<Name> {
        let mut constants = FxHashSet::default();
        term.visit(&mut |term, _| {
            constants.extend(term.as_const().filter(|&constant| has_name(constant)));
            true
        });
        let mut found = FxHashSet::default();
        for constant in constants {
            found.insert(self.names.constant(constant, Spelling::Shortest).into());
            if let Some(Notation::Function(name)) = self.names.notation(constant) {
                found.insert(name);
            }
        }
        found
    }

    /// Whether a `var` declaration gives this variable its type.
    pub fn has_default_type(&self, name: &str, ty: &Type) -> bool {
        self.names.default_type(name).as_ref() == Some(ty)
    }
}

/// Whether [`Names::constant`] knows the constant. The others are symbols and keywords.
pub fn has_name(constant: Const) -> bool {
    use Primitive::{Abs, Div, Floor, Max, Min, Mod};
    matches!(
        constant,
        Const::Constructor(..)
            | Const::Defined(_)
            | Const::Predicate(_)
            | Const::Primitive(Abs | Min | Max | Floor | Div | Mod)
    )
}

/// Whether the body of a lambda mentions its variable.
fn uses_variable(body: &Term) -> bool {
    let mut used = false;
    body.visit(&mut |term, depth| {
        used |= matches!(term.kind(), Kind::Bound(index) if *index == depth);
        !used && term.loose() > depth
    });
    used
}
