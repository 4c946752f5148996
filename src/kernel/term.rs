//! Terms and formulas: shared trees with de Bruijn indices for bound variables and identities for free ones.

use std::{
    hash::{BuildHasher, Hash, Hasher},
    mem,
    sync::Arc,
};

use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::{AlgebraId, ConstantId, Mode, Name, PredicateId, Primitive, Quantifier, Side, Type};
use crate::{
    guard::{Held, deep, deep_drop},
    number::Rational,
};

/// The type of a variable, and a name for printing it.
#[derive(Clone, Debug)]
pub struct Binder {
    pub name: Name,
    pub ty: Type,
}

/// A free variable. It equals only its own clones, so it can never be captured.
#[derive(Clone, Debug)]
pub struct Var(Arc<(Binder, Option<Term>)>);

impl Var {
    pub fn new(name: impl Into<Name>, ty: Type) -> Self {
        Self(Arc::new((Binder { name: name.into(), ty }, None)))
    }

    /// A local definition: the variable converts to `value`.
    pub fn defined(name: impl Into<Name>, ty: Type, value: Term) -> Self {
        Self(Arc::new((Binder { name: name.into(), ty }, Some(value))))
    }

    pub fn binder(&self) -> &Binder {
        &self.0.0
    }

    pub fn name(&self) -> &Name {
        &self.binder().name
    }

    pub fn ty(&self) -> &Type {
        &self.binder().ty
    }

    pub fn value(&self) -> Option<&Term> {
        self.0.1.as_ref()
    }

    pub fn term(&self) -> Term {
        Term::new(Kind::Free(self.clone()))
    }
}

impl Binder {
    pub fn fresh(&self) -> Var {
        Var::new(self.name.clone(), self.ty.clone())
    }
}

impl PartialEq for Var {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Var {}

impl Hash for Var {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0).hash(state);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Connective {
    /// Makes a formula of a boolean term.
    Holds,
    Implies,
    And,
    Or,
    /// Takes a lambda.
    Quantifier(Quantifier, Mode),
}

/// A constant. Primitives, connectives, `Case` and `Let` always have all their arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Const {
    Primitive(Primitive),
    Connective(Connective),
    Constructor(AlgebraId, usize),
    /// Takes the types of scrutinee and result, then the scrutinee and a function of the fields for each constructor.
    Case,
    /// Takes the types of value and result, then the value and a function of it.
    Let,
    Defined(ConstantId),
    Predicate(PredicateId),
}

#[derive(Debug)]
pub enum Kind {
    Bound(usize),
    Free(Var),
    Const(Const, Arc<[Type]>),
    Number(Rational),
    App(Term, Term),
    Lambda(Binder, Term),
}

#[derive(Debug)]
struct Node {
    kind: Kind,
    hash: u64,
    /// One more than the largest index that no lambda of this term binds.
    loose: usize,
    size: u32,
    has_free: bool,
    _held: Held<96>,
}

impl Drop for Node {
    fn drop(&mut self) {
        // Lists and iterated functions are deep in their last part, which a loop follows.
        while self.size > 256 {
            let (first, last) = match mem::replace(&mut self.kind, Kind::Bound(0)) {
                Kind::App(function, argument) => (Some(function), argument),
                Kind::Lambda(_, body) => (None, body),
                _ => return,
            };
            deep_drop(|| drop(first));
            let Some(mut last) = Arc::into_inner(last.0) else { return };
            mem::swap(self, &mut last);
        }
    }
}

/// Terms are equal when they differ only in the names of bound variables.
#[derive(Clone, Debug)]
pub struct Term(Arc<Node>);

impl Term {
    pub fn new(mut kind: Kind) -> Self {
        // All numbers share one equality, so equations that print alike are the same.
        if let Kind::Const(Const::Primitive(Primitive::Equal), types) = &mut kind
            && matches!(**types, [Type::Number(_)])
        {
            *types = [Type::RAT].into();
        }
        let hasher = FxBuildHasher;
        let (hash, loose, size, has_free) = match &kind {
            Kind::Bound(index) => (hasher.hash_one((0, index)), index + 1, 0, false),
            Kind::Free(var) => (hasher.hash_one((1, var.name())), 0, 0, true),
            Kind::Const(constant, _) => (hasher.hash_one((2, constant)), 0, 0, false),
            Kind::Number(value) => (hasher.hash_one((3, value)), 0, 0, false),
            Kind::App(Self(function), Self(argument)) => (
                hasher.hash_one((4, function.hash, argument.hash)),
                function.loose.max(argument.loose),
                function.size.saturating_add(argument.size),
                function.has_free || argument.has_free,
            ),
            Kind::Lambda(_, Self(body)) => {
                (hasher.hash_one((5, body.hash)), body.loose.saturating_sub(1), body.size, body.has_free)
            }
        };
        Self(Arc::new(Node { kind, hash, loose, size: size.saturating_add(1), has_free, _held: Held::default() }))
    }

    pub fn kind(&self) -> &Kind {
        &self.0.kind
    }

    /// How many enclosing lambdas this term needs.
    pub fn loose(&self) -> usize {
        self.0.loose
    }

    /// The number of nodes when written out, up to `u32::MAX`.
    pub fn size(&self) -> usize {
        self.0.size as usize
    }

    pub fn has_free(&self) -> bool {
        self.0.has_free
    }

    /// Whether the two are one and the same allocation.
    pub fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    pub fn constant(constant: Const, types: impl IntoIterator<Item = Type>) -> Self {
        Self::new(Kind::Const(constant, types.into_iter().collect()))
    }

    pub fn number(value: impl Into<Rational>) -> Self {
        Self::new(Kind::Number(value.into()))
    }

    pub fn boolean(value: bool) -> Self {
        Self::constant(Const::Constructor(AlgebraId::BOOLE, usize::from(!value)), [])
    }

    /// The application as it stands; see [`Term::beta`] for one that reduces.
    pub fn apply(&self, arguments: impl IntoIterator<Item = Self>) -> Self {
        arguments.into_iter().fold(self.clone(), |function, argument| Self::new(Kind::App(function, argument)))
    }

    /// The component of `pair`, whose components have `types`.
    pub fn project(side: Side, types: [Type; 2], pair: Self) -> Self {
        Self::constant(Const::Defined(side.pick(ConstantId::LEFT, ConstantId::RIGHT)), types).apply([pair])
    }

    /// The head, which is no application, and its arguments.
    #[inline(always)]
    pub fn spine(&self) -> (&Self, SmallVec<[&Self; 4]>) {
        let (mut head, mut arguments) = (self, SmallVec::new());
        while let Kind::App(function, argument) = head.kind() {
            arguments.push(argument);
            head = function;
        }
        arguments.reverse();
        (head, arguments)
    }

    pub fn head(&self) -> &Self {
        let mut head = self;
        while let Kind::App(function, _) = head.kind() {
            head = function;
        }
        head
    }

    pub fn as_const(&self) -> Option<Const> {
        if let Kind::Const(constant, _) = self.kind() { Some(*constant) } else { None }
    }

    pub fn as_var(&self) -> Option<&Var> {
        if let Kind::Free(var) = self.kind() { Some(var) } else { None }
    }

    pub fn as_number(&self) -> Option<&Rational> {
        if let Kind::Number(value) = self.kind() { Some(value) } else { None }
    }

    /// A constant, the number of its arguments if that is one or two, and the first and last of them.
    pub(super) fn as_operation(&self) -> Option<(Const, usize, &Self, &Self)> {
        let Kind::App(function, last) = self.kind() else { return None };
        match function.kind() {
            Kind::App(head, first) => Some((head.as_const()?, 2, first, last)),
            _ => Some((function.as_const()?, 1, last, last)),
        }
    }

    /// The operation and operands of a primitive application. A unary one gives its operand twice.
    pub fn as_primitive(&self) -> Option<(Primitive, &Self, &Self)> {
        let (Const::Primitive(primitive), count, left, right) = self.as_operation()? else { return None };
        (count == primitive.arity()).then_some((primitive, left, right))
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        self.is(other)
            || self.0.hash == other.0.hash
                && match (self.kind(), other.kind()) {
                    (Kind::Bound(a), Kind::Bound(b)) => a == b,
                    (Kind::Free(a), Kind::Free(b)) => a == b,
                    (Kind::Const(a, a_types), Kind::Const(b, b_types)) => a == b && a_types == b_types,
                    (Kind::Number(a), Kind::Number(b)) => a == b,
                    (Kind::App(f, a), Kind::App(g, b)) => deep(|| f == g && a == b),
                    (Kind::Lambda(x, a), Kind::Lambda(y, b)) => x.ty == y.ty && deep(|| a == b),
                    _ => false,
                }
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}
