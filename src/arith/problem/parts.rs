//! What a problem is made of.

use std::{
    ops::{Not, Range},
    rc::Rc,
};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{
    arith::lemma::Lemma,
    derived::Known,
    kernel::{Constraint, Numeric, Polynomial, Proof, Term},
    number::Rational,
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Theory {
    /// Atoms obey congruence alone. The lemmas that the other theories rest on are proved in this one.
    Bare,
    Linear,
    Nonlinear,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Laws {
    Usual,
    /// Also the signs of written factors, more laws of powers, and calls unrolled at a natural number.
    Further,
}

#[derive(Clone, Copy)]
pub struct Settings {
    pub laws: Laws,
    pub theory: Theory,
    pub unfolding: Unfolding,
    pub steps: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    Fact,
    /// A product of facts brought in the monomial.
    Product,
    /// A multiple of an equation did.
    Multiple,
}

/// A monomial as a variable of the simplex.
pub struct Column {
    pub variable: usize,
    pub origin: Origin,
}

/// How far atoms are computed, beyond abbreviations and closed terms.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd)]
pub enum Unfolding {
    None,
    Rules,
    /// Rules, and the definitions that the atom itself mentions.
    OneLevel,
    Everything,
}

/// Whether the search has the cases of an `abs`, `min` or `max`. Its convex bounds need no split, and are all that
/// matters while no comparison gains from pushing the atom away from them.
#[derive(Clone, PartialEq, Eq)]
pub enum Cases {
    /// The range holds the propositions of the atom's own bounds.
    Withheld(Range<usize>),
    Stated,
}

pub struct Atom {
    pub ty: Numeric,
    /// The rule that removes the atom, or a product that begins with it.
    pub rewrite: Option<usize>,
    pub cases: Cases,
}

pub struct Rewrite {
    /// The monomial that the rule removes.
    pub left: Vec<usize>,
    /// The right side minus the left.
    pub change: Polynomial,
    pub equation: Known,
}

/// A proposition `A`, or `not A`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Literal {
    pub proposition: usize,
    pub truth: bool,
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self { truth: !self.truth, ..self }
    }
}

/// What gives a proposition its truth value in a model, while the branch gives it none.
pub enum Meaning {
    Comparison(Constraint),
    All([Literal; 2]),
    Any([Literal; 2]),
    Opaque,
}

pub struct Proposition {
    pub formula: Term,
    pub meaning: Meaning,
    pub truth: Option<bool>,
    /// Proofs of the negation and of the formula that hold in every branch.
    pub facts: [Option<Proof>; 2],
}

/// Proves `False` from proofs of some literals.
type Contradiction = Box<dyn Fn(&[Proof]) -> Proof>;

/// Literals that cannot all hold.
pub struct Clause {
    pub literals: Vec<Literal>,
    pub contradiction: Contradiction,
}

/// A monomial that equals `base ** exponent`.
#[derive(Clone)]
pub struct Power {
    pub atoms: Vec<usize>,
    pub base: Polynomial,
    pub exponent: Polynomial,
}

#[derive(Default)]
pub struct Powers {
    pub all: Vec<Power>,
    /// The instances of monotonicity that were stated: two powers and a shift.
    pub ordered: FxHashSet<(usize, usize, i64)>,
}

/// An atom with its outermost number arguments taken out.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Shape {
    pub skeleton: Term,
    pub arguments: Vec<Polynomial>,
}

#[derive(Default)]
pub struct Congruences {
    pub by_shape: FxHashMap<Shape, usize>,
    pub applications: Vec<(usize, Shape)>,
    /// The equations between data.
    pub equations: Vec<Literal>,
    /// The pairs of terms or formulas that have their clause.
    pub linked: FxHashSet<(Term, Term)>,
    /// The pairs of formulas that do not convert.
    pub distinct: FxHashSet<(usize, usize)>,
}

/// A constraint in normal form, and why it holds.
pub struct Derived {
    pub constraint: Constraint,
    pub reason: Reason,
}

pub enum Reason {
    Literal(Literal),
    /// A hypothesis of a proof that is being written.
    Assumed(Known),
    /// The polynomial is this multiple of the other, with its constant rounded down to an integer.
    Rounded(Rational, Rc<Derived>),
    Square(Polynomial),
    Multiple(Polynomial, Rc<Derived>),
    Product([Rc<Derived>; 2]),
}

/// Where the proof of a named step comes from.
pub enum Source {
    /// From the caller, so it uses no named step.
    Given(Proof),
    Derived(Proof),
    Lemma(Lemma),
    /// An equation of two terms that so many rewrite rules bring to one normal form.
    Identity {
        left: Term,
        right: Term,
        rules: usize,
        trichotomy: Proof,
    },
}
