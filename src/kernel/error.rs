//! Why the kernel refuses something.

use super::{Name, Term, Type};
use crate::guard::Excess;

#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    #[error("`{0}` is not in scope here")]
    OutOfScope(Name),
    #[error("`{0}` is bound a second time")]
    Rebound(Name),
    #[error("the type variable `'{0}` does not occur in the declared type or parameters")]
    HiddenTypeVariable(Name),
    #[error("a predicate stands where only data may")]
    NotData(Type),
    #[error("a term has the wrong type")]
    TypeMismatch { term: Term, expected: Type, found: Type },
    #[error("a formula with content stands where only one without (`ncprop`) may")]
    UnexpectedContent(Term),
    #[error("boolean `=` exists only at types without functions, type variables or coinductive data")]
    UndecidableEquality(Type),
    #[error("ill-formed: {0}")]
    Malformed(&'static str),

    #[error(
        "the algebra occurs in constructor `{0}` left of `=>`, with other parameters, where another algebra takes it as input, or inside coinductive data without being coinductive"
    )]
    NegativeAlgebra(Name),
    #[error("the algebra is empty: it needs a constructor that does not already need one of its elements")]
    EmptyAlgebra,
    #[error("the predicate does not occur strictly positively in the premises of `{0}`")]
    NegativePredicate(Name),
    #[error(
        "in `{0}`, a `prop` predicate is nested in another; only a coinductive one may be, in an inductive `prop` one"
    )]
    NestedContent(Name),
    #[error("the clause `{0}` does not conclude the predicate that is being defined")]
    ForeignConclusion(Name),
    #[error("no rule covers this case")]
    MissingCase(Term),
    /// Equations are counted through the whole group, from zero.
    #[error("two rules apply to the same arguments")]
    Overlap { first: usize, second: usize },
    #[error(
        "the recursion is not structural: some argument must be a part of its pattern, and those before it unchanged"
    )]
    NotStructural { equation: usize },
    #[error("the rules are too intricate to check; split the constant into several")]
    RulesTooComplex,

    #[error("a proof proves the wrong formula")]
    Mismatch { expected: Term, found: Term },
    #[error("a rule is applied to a formula that is not {0}")]
    WrongForm(&'static str, Term),
    #[error("`{0}` has no computational meaning here (`allnc`, `exnc` or `ncprop`), but the program would need it")]
    HiddenInContent(Name),
    #[error("a goal with content cannot eliminate this `ncprop` predicate")]
    ContentFromNcPredicate(Term),
    #[error("the certificate yields no contradiction")]
    BadCertificate,

    #[error(transparent)]
    Limit(#[from] Excess),
}
