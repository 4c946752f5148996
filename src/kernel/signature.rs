//! The store of all that has been accepted. It only grows, and hands out shared references alone.

use std::{collections::BTreeSet, sync::OnceLock};

use super::{
    Binder, Const, Equation, Limits, Name, Numeric, Primitive, Proof, Term, Type, TypeMap, TypeVar, Var,
    define::Decision,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AlgebraId(pub(super) usize);

impl AlgebraId {
    pub const BOOLE: Self = Self(0);
    pub const UNIT: Self = Self(1);
    pub const PAIR: Self = Self(2);
    pub const SUM: Self = Self(3);
}

/// Ordered by age: a definition mentions only smaller ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ConstantId(pub(super) usize);

impl ConstantId {
    pub const LEFT: Self = Self(0);
    pub const RIGHT: Self = Self(1);
    /// Some element of any type: the content of ex falso.
    pub const INHABITANT: Self = Self(2);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PredicateId(pub(super) usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TheoremId(pub(super) usize);

#[derive(Clone, Debug)]
pub struct Constructor {
    pub name: Name,
    pub fields: Vec<Binder>,
}

/// Which of the sets that its constructors or clauses generate an algebra or a predicate is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixpoint {
    Least,
    /// Coinductive: a value or a derivation may be infinite.
    Greatest,
}

#[derive(Debug)]
pub struct Algebra {
    pub name: Name,
    pub fixpoint: Fixpoint,
    pub type_parameters: Vec<TypeVar>,
    pub constructors: Vec<Constructor>,
}

#[derive(Debug)]
pub enum Body {
    /// Nothing is known of the constant.
    Opaque,
    Definition(Term),
    Rules(Vec<Equation>, Decision),
}

#[derive(Debug)]
pub struct Constant {
    pub name: Name,
    pub type_parameters: Vec<TypeVar>,
    pub ty: Type,
    pub body: Body,
    /// A call unfolds only when a pattern or a `case` observes it.
    pub is_corecursive: bool,
}

#[derive(Clone, Debug)]
pub struct Clause {
    pub name: Name,
    pub formula: Term,
}

/// What a `prop` predicate brings along. After the predicate's own type parameters, both take one for the content of
/// each `prop` parameter.
#[derive(Clone, Copy, Debug)]
pub struct Witness {
    /// Has a constructor for each clause, and a dummy after them if those leave it empty.
    pub algebra: AlgebraId,
    /// Takes the parameters, a realizability predicate for each `prop` parameter, the witness, and the indices.
    pub realized: PredicateId,
}

#[derive(Debug)]
pub struct Predicate {
    pub name: Name,
    pub fixpoint: Fixpoint,
    pub type_parameters: Vec<TypeVar>,
    pub parameters: Vec<Var>,
    /// Stands in the clauses for the predicate applied to its parameters.
    pub this: Var,
    pub clauses: Vec<Clause>,
    pub witness: Option<Witness>,
}

/// A formula, general in its type variables and predicate parameters.
#[derive(Clone, Debug)]
pub struct Statement {
    pub type_parameters: Vec<TypeVar>,
    pub parameters: Vec<Var>,
    pub formula: Term,
}

impl Statement {
    pub fn instance(&self, types: &[Type], predicates: &[Term]) -> Term {
        self.formula.substitute_types(TypeMap(&self.type_parameters, types)).substitute(&self.parameters, predicates)
    }
}

/// Something beyond the rules and built-in facts that a theorem rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Assumption {
    Axiom(TheoremId),
    /// The proof of this theorem has a hole.
    Admitted(TheoremId),
    /// What has a realizer holds.
    Invariance,
}

/// A claim. It counts as an axiom for as long as it has no evidence.
#[derive(Debug)]
pub struct Theorem {
    pub name: Name,
    pub statement: Statement,
    pub(super) evidence: OnceLock<Evidence>,
}

/// What is left of a checked proof. That of a built-in fact is empty.
#[derive(Debug, Default)]
pub struct Evidence {
    /// The proof itself, if it has content.
    pub proof: Option<Proof>,
    /// All are older than the theorem.
    pub cited: BTreeSet<TheoremId>,
    /// Without those of the cited theorems.
    pub assumptions: BTreeSet<Assumption>,
}

impl Theorem {
    pub fn evidence(&self) -> Option<&Evidence> {
        self.evidence.get()
    }
}

pub struct Signature {
    /// For the computations in each proof.
    pub limits: Limits,
    pub(super) algebras: Vec<Algebra>,
    pub(super) constants: Vec<Constant>,
    pub(super) predicates: Vec<Predicate>,
    pub(super) theorems: Vec<Theorem>,
}

impl Signature {
    pub fn algebra(&self, id: AlgebraId) -> &Algebra {
        &self.algebras[id.0]
    }

    pub fn constant(&self, id: ConstantId) -> &Constant {
        &self.constants[id.0]
    }

    pub fn predicate(&self, id: PredicateId) -> &Predicate {
        &self.predicates[id.0]
    }

    pub fn theorem(&self, id: TheoremId) -> &Theorem {
        &self.theorems[id.0]
    }

    /// The theorems that these rest on, themselves included.
    pub fn dependencies(&self, roots: impl IntoIterator<Item = TheoremId>) -> BTreeSet<TheoremId> {
        let (mut found, mut pending) = (BTreeSet::new(), Vec::from_iter(roots));
        while let Some(id) = pending.pop() {
            if found.insert(id) {
                pending.extend(self.theorem(id).evidence.get().into_iter().flat_map(|evidence| &evidence.cited));
            }
        }
        found
    }

    pub fn assumptions(&self, roots: impl IntoIterator<Item = TheoremId>) -> BTreeSet<Assumption> {
        let own =
            |id| self.theorem(id).evidence.get().map_or([Assumption::Axiom(id)].into(), |it| it.assumptions.clone());
        self.dependencies(roots).into_iter().flat_map(own).collect()
    }

    pub fn is_coinductive(&self, ty: &Type) -> bool {
        matches!(ty, Type::Algebra(id, _) if self.algebra(*id).fixpoint == Fixpoint::Greatest)
    }

    /// The constructors of a type with the types of their fields, if it has any. `nat` and `pos` are seen as algebras.
    pub fn constructors(&self, ty: &Type) -> Option<Vec<Constructor>> {
        let unary = |name: &str, field: &str| Constructor {
            name: name.into(),
            fields: vec![Binder { name: field.into(), ty: ty.clone() }],
        };
        let nullary = |name: &str| Constructor { name: name.into(), fields: Vec::new() };
        match ty {
            Type::Number(Numeric::Nat) => Some(vec![nullary("Zero"), unary("Succ", "n")]),
            Type::Number(Numeric::Pos) => Some(vec![nullary("One"), unary("SZero", "p"), unary("SOne", "p")]),
            Type::Algebra(id, types) => {
                let algebra = self.algebra(*id);
                let mut constructors = algebra.constructors.clone();
                for field in constructors.iter_mut().flat_map(|constructor| &mut constructor.fields) {
                    field.ty = TypeMap(&algebra.type_parameters, types).apply(&field.ty);
                }
                Some(constructors)
            }
            _ => None,
        }
    }

    /// The type of a constructor, defined constant or inductive predicate, with its type parameters.
    pub fn scheme(&self, constant: Const) -> Option<(&[TypeVar], Type)> {
        Some(match constant {
            Const::Constructor(id, index) => {
                let Algebra { type_parameters, constructors, .. } = self.algebras.get(id.0)?;
                let result = Type::Algebra(id, type_parameters.iter().cloned().map(Type::Var).collect());
                let fields = constructors.get(index)?.fields.iter().map(|field| field.ty.clone());
                (type_parameters, Type::arrows(fields, result))
            }
            Const::Defined(id) => {
                let constant = self.constants.get(id.0)?;
                (&constant.type_parameters, constant.ty.clone())
            }
            Const::Predicate(id) => {
                let Predicate { type_parameters, parameters, this, .. } = self.predicates.get(id.0)?;
                (type_parameters, Type::arrows(parameters.iter().map(|var| var.ty().clone()), this.ty().clone()))
            }
            _ => return None,
        })
    }
}

impl Term {
    /// Constructor number `index` of `ty`, applied to all its fields. Those of `nat` and `pos` are plain arithmetic.
    pub fn construct(ty: &Type, index: usize, fields: &[Self]) -> Self {
        let successor = |term: &Self| Primitive::Add.of([term, &Self::number(1)]);
        let double = |term: &Self| Primitive::Multiply.of([&Self::number(2), term]);
        match (ty, index, fields) {
            (Type::Algebra(id, types), ..) => {
                Self::constant(Const::Constructor(*id, index), types.iter().cloned()).apply(fields.iter().cloned())
            }
            (Type::Number(Numeric::Nat), _, [n]) => successor(n),
            (Type::Number(Numeric::Nat), ..) => Self::number(0),
            (_, 1, [p]) => double(p),
            (_, _, [p]) => successor(&double(p)),
            _ => Self::number(1),
        }
    }
}
