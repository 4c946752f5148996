//! Types that are still to be inferred. Each is a type variable named `?` and a number.

use std::cell::Cell;

use crate::{
    guard::deep,
    kernel::{Binder, Kind, Numeric, Term, Type, TypeVar},
};

/// A few definitions can double a type again and again, past any memory.
pub const MAX_TYPE_PARTS: usize = 10_000;
/// Types are compared and dropped by plain recursion.
pub const MAX_TYPE_DEPTH: usize = 1_000;

/// What is known of a type that may yet be any of several number types.
#[derive(Clone, Copy, Default)]
struct Bounds {
    /// The least type that will do, and the one that a reader expects: `1` is a `pos`, but is read as a `nat`.
    lower: Option<(Numeric, Numeric)>,
    upper: Option<Numeric>,
}

impl Bounds {
    fn meet(self, other: Self) -> Option<Self> {
        let lower = self.lower.into_iter().chain(other.lower).reduce(|a, b| (a.0.max(b.0), a.1.max(b.1)));
        let upper = self.upper.into_iter().chain(other.upper).min();
        lower.zip(upper).is_none_or(|(lower, upper)| lower.0 <= upper).then_some(Self { lower, upper })
    }

    fn choice(self) -> Option<Numeric> {
        self.lower.map(|(_, natural)| natural).into_iter().chain(self.upper).min()
    }
}

#[derive(Clone)]
enum Unknown {
    Open(Bounds),
    Solved(Type),
}

/// A state to go back to.
#[derive(Clone, Copy)]
pub struct Mark(usize);

#[derive(Default)]
pub struct TypeUnknowns {
    unknowns: Vec<Unknown>,
    trail: Vec<(usize, Unknown)>,
    /// Whether a type was left unfinished for its size.
    overflowed: Cell<bool>,
}

fn number(ty: &Type) -> Option<usize> {
    if let Type::Var(var) = ty { var.0.strip_prefix('?')?.parse().ok() } else { None }
}

fn depth(ty: &Type) -> usize {
    deep(|| match ty {
        Type::Algebra(_, arguments) => 1 + arguments.iter().map(depth).max().unwrap_or(0),
        Type::Arrow(from, to) => 1 + depth(from).max(depth(to)),
        _ => 1,
    })
}

impl TypeUnknowns {
    pub fn fresh(&mut self) -> Type {
        self.unknowns.push(Unknown::Open(Bounds::default()));
        Type::Var(TypeVar(format!("?{}", self.unknowns.len() - 1).into()))
    }

    /// Makes sure that the first `count` unknowns exist, for terms that were made with those of another.
    pub fn reserve(&mut self, count: usize) {
        self.unknowns.resize(count.max(self.unknowns.len()), Unknown::Open(Bounds::default()));
    }

    pub fn is_empty(&self) -> bool {
        self.unknowns.is_empty()
    }

    pub fn mark(&self) -> Mark {
        Mark(self.trail.len())
    }

    pub fn undo(&mut self, mark: Mark) {
        for (index, old) in self.trail.drain(mark.0..).rev() {
            self.unknowns[index] = old;
        }
    }

    fn set(&mut self, index: usize, unknown: Unknown) {
        self.trail.push((index, std::mem::replace(&mut self.unknowns[index], unknown)));
    }

    /// The type with its outermost unknown replaced by what is known of it.
    pub fn shallow(&self, ty: &Type) -> Type {
        let mut ty = ty;
        while let Some(Unknown::Solved(solution)) = number(ty).map(|index| &self.unknowns[index]) {
            ty = solution;
        }
        ty.clone()
    }

    fn open(&self, ty: &Type) -> Option<(usize, Bounds)> {
        let index = number(ty)?;
        if let Unknown::Open(bounds) = self.unknowns[index] { Some((index, bounds)) } else { None }
    }

    pub fn is_unknown(&self, ty: &Type) -> bool {
        number(&self.shallow(ty)).is_some()
    }

    pub fn has_unknown(ty: &Type) -> bool {
        ty.any(&mut |part| number(part).is_some())
    }

    /// As [`Self::shallow`], but an unknown number type is settled now.
    pub fn settle(&mut self, ty: &Type) -> Type {
        let ty = self.shallow(ty);
        let Some((index, numeric)) = self.open(&ty).and_then(|(index, bounds)| Some((index, bounds.choice()?))) else {
            return ty;
        };
        self.set(index, Unknown::Solved(Type::Number(numeric)));
        Type::Number(numeric)
    }

    fn fill(&self, ty: &Type, open: &impl Fn(Bounds) -> Option<Numeric>) -> Type {
        let parts = Cell::new(0);
        let filled = if self.has_overflowed() { Type::unit() } else { self.fill_counting(ty, open, &parts) };
        if parts.get() > MAX_TYPE_DEPTH && depth(&filled) > MAX_TYPE_DEPTH {
            self.overflowed.set(true);
        }
        filled
    }

    fn fill_counting(&self, ty: &Type, open: &impl Fn(Bounds) -> Option<Numeric>, parts: &Cell<usize>) -> Type {
        ty.any(&mut |part| {
            parts.set(parts.get() + usize::from(number(part).is_none()));
            false
        });
        if parts.get() > MAX_TYPE_PARTS {
            self.overflowed.set(true);
            return Type::unit();
        }
        ty.map_vars(&|var| match &self.unknowns[number(&Type::Var(var.clone()))?] {
            Unknown::Solved(solution) => Some(deep(|| self.fill_counting(solution, open, parts))),
            Unknown::Open(bounds) => open(*bounds).map(Type::Number),
        })
    }

    /// Whether any type has been too large or too deep. No result can be relied on after that.
    pub fn has_overflowed(&self) -> bool {
        self.overflowed.get()
    }

    /// The type as far as it is known.
    pub fn known(&self, ty: &Type) -> Type {
        self.fill(ty, &|_| None)
    }

    /// The type as far as it is known, with the likeliest choice for each unknown number type.
    pub fn likely(&self, ty: &Type) -> Type {
        self.fill(ty, &Bounds::choice)
    }

    /// The type with no unknown left. One that nothing constrains cannot matter, and becomes `nat`.
    pub fn finish(&self, ty: &Type) -> Type {
        self.fill(ty, &|bounds| bounds.choice().or(Some(Numeric::Nat)))
    }

    pub fn finish_term(&self, term: &Term) -> Term {
        if self.is_empty() { term.clone() } else { term.map_types(&|ty| self.finish(ty)) }
    }

    /// As [`Term::map_types`] for the types that have an unknown. The parts without one are not built again.
    pub fn map_unknown(&self, term: &Term, image: &dyn Fn(&Type) -> Type) -> Term {
        term.replace(&mut |part, _| match part.kind() {
            _ if self.is_empty() => Some(part.clone()),
            Kind::Const(constant, types) if types.iter().any(Self::has_unknown) => {
                Some(Term::constant(*constant, types.iter().map(image)))
            }
            Kind::Lambda(Binder { name, ty }, body) if Self::has_unknown(ty) => {
                let binder = Binder { name: name.clone(), ty: image(ty) };
                Some(Term::new(Kind::Lambda(binder, deep(|| self.map_unknown(body, image)))))
            }
            _ => None,
        })
    }

    /// Makes two types equal. A failure may leave a part of that done.
    pub fn unify(&mut self, left: &Type, right: &Type) -> bool {
        let (left, right) = (self.shallow(left), self.shallow(right));
        deep(|| match (&left, &right) {
            _ if self.has_overflowed() || left == right => true,
            _ if let Some((index, bounds)) = self.open(&left) => self.solve(index, bounds, &right),
            _ if let Some((index, bounds)) = self.open(&right) => self.solve(index, bounds, &left),
            (Type::Arrow(a, b), Type::Arrow(c, d)) => self.unify(a, c) && self.unify(b, d),
            (Type::Algebra(a, these), Type::Algebra(b, those)) => {
                a == b && these.iter().zip(those.iter()).all(|(this, that)| self.unify(this, that))
            }
            _ => false,
        })
    }

    fn solve(&mut self, index: usize, bounds: Bounds, solution: &Type) -> bool {
        let fits = match (solution, self.open(solution)) {
            (_, Some((other, _))) => self.narrow(other, bounds),
            (Type::Number(n), _) => bounds.meet(Bounds { lower: Some((*n, *n)), upper: Some(*n) }).is_some(),
            _ => {
                let is_unfit = &mut |part: &Type| number(part) == Some(index) || matches!(part, Type::Formula(_));
                bounds.choice().is_none() && !self.known(solution).any(is_unfit)
            }
        };
        if fits {
            self.set(index, Unknown::Solved(solution.clone()));
        }
        fits
    }

    fn narrow(&mut self, index: usize, more: Bounds) -> bool {
        let Unknown::Open(bounds) = self.unknowns[index] else { return false };
        bounds.meet(more).map(|bounds| self.set(index, Unknown::Open(bounds))).is_some()
    }

    /// Makes `found` fit where `expected` is needed. `natural` is the type that a reader would give the term.
    pub fn fit(&mut self, found: &Type, natural: Option<Numeric>, expected: &Type) -> bool {
        let (found, expected) = (self.shallow(found), self.shallow(expected));
        match (&found, &expected) {
            (Type::Number(small), Type::Number(large)) => small <= large,
            (Type::Formula(_), Type::Formula(_)) => true,
            (Type::Number(least), _) if let Some((index, _)) = self.open(&expected) => {
                self.narrow(index, Bounds { lower: Some((*least, natural.unwrap_or(*least))), upper: None })
            }
            (_, Type::Number(most)) if let Some((index, _)) = self.open(&found) => {
                self.narrow(index, Bounds { lower: None, upper: Some(*most) })
            }
            (Type::Arrow(a, b), Type::Arrow(c, d)) => self.unify(a, c) && deep(|| self.fit(b, natural, d)),
            _ => self.unify(&found, &expected),
        }
    }
}
