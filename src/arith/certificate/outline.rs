//! A refutation without its numbers, to be followed in an ordered ring whose laws a theory gives.

use crate::{
    arith::{
        problem::{Derived, Problem, Reason},
        search::Tree,
    },
    guard::deep,
    kernel::{Sign, Term},
};

pub enum Outline {
    /// A formula, what refutes it, and what refutes its negation.
    Split(Term, Box<[Outline; 2]>),
    /// Products that contradict each other by linear arithmetic, given what else holds in the branch.
    Leaf(Vec<Vec<Factor>>),
}

#[derive(Clone, PartialEq)]
pub struct Factor {
    pub term: Term,
    /// Only the factor of an equation has none.
    pub sign: Option<Sign>,
}

impl Outline {
    /// Those of all leaves.
    pub fn products(&self) -> Vec<&Vec<Factor>> {
        match self {
            Self::Split(_, sides) => sides.iter().flat_map(|side| deep(|| side.products())).collect(),
            Self::Leaf(products) => products.iter().collect(),
        }
    }
}

impl Problem<'_, '_> {
    pub fn outline(&self, tree: &Tree) -> Outline {
        match tree {
            Tree::Clash(_) | Tree::Clause(_) => Outline::Leaf(Vec::new()),
            Tree::Sum(conflict) => Outline::Leaf(conflict.iter().map(|(_, part)| self.factors(part)).collect()),
            Tree::Split(literal, trees) => {
                let sides =
                    [!literal.truth, literal.truth].map(|side| deep(|| self.outline(&trees[usize::from(side)])));
                Outline::Split(self.propositions[literal.proposition].formula.clone(), sides.into())
            }
        }
    }

    fn factors(&self, derived: &Derived) -> Vec<Factor> {
        match &derived.reason {
            Reason::Product([a, b]) => [self.factors(a), self.factors(b)].concat(),
            Reason::Multiple(factor, part) => {
                [vec![Factor { term: self.term_of(factor), sign: None }], self.factors(part)].concat()
            }
            _ => {
                vec![Factor { term: self.term_of(&derived.constraint.polynomial), sign: Some(derived.constraint.sign) }]
            }
        }
    }
}
