//! Traversing terms, binding variables and substituting for them.

use super::{Binder, Kind, Term, Type, TypeMap, Var};
use crate::guard::{deep, pulse};

impl Term {
    /// Rebuilds the term from the outside in. `step` sees each subterm with the number of lambdas above it, and gives
    /// its replacement, or `None` to descend.
    pub fn replace(&self, step: &mut impl FnMut(&Self, usize) -> Option<Self>) -> Self {
        self.replace_at(0, step)
    }

    fn replace_at(&self, depth: usize, step: &mut impl FnMut(&Self, usize) -> Option<Self>) -> Self {
        step(self, depth).unwrap_or_else(|| match self.kind() {
            Kind::App(function, argument) => {
                let (f, a) = deep(|| (function.replace_at(depth, step), argument.replace_at(depth, step)));
                if f.is(function) && a.is(argument) { self.clone() } else { Self::new(Kind::App(f, a)) }
            }
            Kind::Lambda(binder, body) => {
                let new = deep(|| body.replace_at(depth + 1, step));
                if new.is(body) { self.clone() } else { Self::new(Kind::Lambda(binder.clone(), new)) }
            }
            _ => self.clone(),
        })
    }

    /// Visits subterms from the outside in, with the number of lambdas above each; descends where `enter` says so.
    pub fn visit<'t>(&'t self, enter: &mut impl FnMut(&'t Self, usize) -> bool) {
        let mut pending: smallvec::SmallVec<[_; 16]> = smallvec::smallvec![(self, 0)];
        while let Some((term, depth)) = pending.pop() {
            pulse();
            if enter(term, depth) {
                match term.kind() {
                    Kind::App(f, a) => [a, f].into_iter().for_each(|part| pending.push((part, depth))),
                    Kind::Lambda(_, body) => pending.push((body, depth + 1)),
                    _ => {}
                }
            }
        }
    }

    /// Calls `found` for each occurrence of a free variable.
    pub fn for_each_var(&self, found: &mut impl FnMut(&Var)) {
        self.visit(&mut |term, _| {
            term.as_var().map(&mut *found);
            term.has_free()
        });
    }

    pub fn mentions(&self, var: &Var) -> bool {
        let mut mentioned = false;
        self.for_each_var(&mut |other| mentioned |= other == var);
        mentioned
    }

    /// The term as seen from under `by` more lambdas.
    pub fn lift(&self, by: usize) -> Self {
        self.replace(&mut |term, depth| match term.kind() {
            _ if by == 0 || term.loose() <= depth => Some(term.clone()),
            Kind::Bound(index) => Some(Self::new(Kind::Bound(index + by))),
            _ => None,
        })
    }

    /// The function that binds `var` in `body`.
    pub fn lambda(var: &Var, body: &Self) -> Self {
        let body = body.lift(1).replace(&mut |term, depth| match term.kind() {
            _ if !term.has_free() => Some(term.clone()),
            Kind::Free(other) if other == var => Some(Self::new(Kind::Bound(depth))),
            _ => None,
        });
        Self::new(Kind::Lambda(var.binder().clone(), body))
    }

    pub fn lambdas(vars: &[Var], body: &Self) -> Self {
        vars.iter().rfold(body.clone(), |body, var| Self::lambda(var, &body))
    }

    /// The application, reduced as far as this term has lambdas.
    pub fn beta(&self, arguments: impl IntoIterator<Item = Self>) -> Self {
        arguments.into_iter().fold(self.clone(), |function, argument| match function.kind() {
            Kind::Lambda(_, body) => body.instantiate(&argument),
            _ => function.apply([argument]),
        })
    }

    /// The body of a lambda with `value` for its variable.
    pub fn instantiate(&self, value: &Self) -> Self {
        self.fill(0, &|term, depth| term.loose() > depth, &|term, depth| match term.kind() {
            Kind::Bound(index) if *index == depth => Some(value.lift(depth)),
            Kind::Bound(index) if *index > depth => Some(Self::new(Kind::Bound(index - 1))),
            _ => None,
        })
    }

    /// Replaces each free variable by its image, where it has one.
    pub fn map_vars(&self, image: &impl Fn(&Var) -> Option<Self>) -> Self {
        self.fill(0, &|term, _| term.has_free(), &|term, depth| Some(image(term.as_var()?)?.lift(depth)))
    }

    pub fn substitute(&self, vars: &[Var], values: &[Self]) -> Self {
        if vars.is_empty() {
            return self.clone();
        }
        self.map_vars(&|var| vars.iter().zip(values).find(|(other, _)| *other == var).map(|(_, value)| value.clone()))
    }

    /// Substitutes for variables in the parts that are `affected`. A lambda that lands at the head of an application is
    /// applied at once, so that instances of predicate parameters read as they would be written.
    fn fill(
        &self,
        depth: usize,
        affected: &impl Fn(&Self, usize) -> bool,
        image: &impl Fn(&Self, usize) -> Option<Self>,
    ) -> Self {
        if !affected(self, depth) {
            return self.clone();
        }
        let is_lambda = |term: &Self| matches!(term.kind(), Kind::Lambda(..));
        match self.kind() {
            Kind::App(function, argument) => {
                let (f, a) = deep(|| (function.fill(depth, affected, image), argument.fill(depth, affected, image)));
                if is_lambda(&f) && !is_lambda(function.head()) { f.beta([a]) } else { Self::new(Kind::App(f, a)) }
            }
            Kind::Lambda(x, body) => Self::new(Kind::Lambda(x.clone(), deep(|| body.fill(depth + 1, affected, image)))),
            _ => image(self, depth).unwrap_or_else(|| self.clone()),
        }
    }

    /// Changes the types of constants and lambdas. Free variables keep theirs.
    pub fn map_types(&self, image: &impl Fn(&Type) -> Type) -> Self {
        self.replace(&mut |term, _| match term.kind() {
            Kind::Const(constant, types) if !types.is_empty() => {
                Some(Self::constant(*constant, types.iter().map(image)))
            }
            Kind::Lambda(Binder { name, ty }, body) => {
                let binder = Binder { name: name.clone(), ty: image(ty) };
                Some(Self::new(Kind::Lambda(binder, deep(|| body.map_types(image)))))
            }
            _ => None,
        })
    }

    pub fn substitute_types(&self, map: TypeMap) -> Self {
        if map.0.is_empty() { self.clone() } else { self.map_types(&|ty| map.apply(ty)) }
    }
}
