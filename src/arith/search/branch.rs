//! The search for a refutation: depth first, splitting on what the model violates, and dropping unused splits.

use std::{collections::BTreeSet, rc::Rc};

use super::model::{Evidence, Step, satisfies};
use crate::{
    arith::{
        build::scaled,
        failure::{Failure, Result},
        lemma::Lemma,
        problem::{Derived, Literal, Meaning, Origin, Problem, Reason, Theory},
        simplex::{Bound, Conflict, Value},
    },
    guard::deep,
    kernel::{Constraint, Sign},
    number::Rational,
};

pub enum Tree {
    /// A proposition and its negation both hold.
    Clash(usize),
    Clause(usize),
    Sum(Conflict<Rc<Derived>>),
    /// What refutes the literal, and what refutes its negation.
    Split(Literal, Box<[Tree; 2]>),
}

struct Refutation {
    tree: Tree,
    /// The literals of the branch that the tree relies on.
    uses: BTreeSet<Literal>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Level {
    Root,
    Branch,
}

#[derive(Clone, Copy)]
struct Mark {
    units: usize,
    assigned: usize,
    asserted: usize,
    bounds: usize,
}

impl Problem<'_, '_> {
    pub fn solve(&mut self) -> Result<Tree> {
        let (start, theory) = (self.mark(), self.settings.theory);
        if theory == Theory::Nonlinear {
            self.settings.theory = Theory::Linear;
        }
        let mut refutation = self.search(Level::Root)?;
        if refutation.is_none() && theory == Theory::Nonlinear && !self.is_linear() {
            self.undo(start);
            self.settings.theory = theory;
            self.split_absolute_products()?;
            refutation = self.search(Level::Root)?;
        }
        match refutation {
            Some(refutation) => Ok(refutation.tree),
            None if self.is_linear() && self.powers.is_empty() => Err(Failure::Counterexample(self.counterexample())),
            None => Err(Failure::NotFound),
        }
    }

    fn is_linear(&self) -> bool {
        self.columns.keys().all(|atoms| atoms.len() == 1)
    }

    fn mark(&self) -> Mark {
        let (assigned, asserted) = (self.assigned.len(), self.asserted.len());
        Mark { units: self.units_assigned, assigned, asserted, bounds: self.simplex.mark() }
    }

    fn undo(&mut self, mark: Mark) {
        self.units_assigned = mark.units;
        self.assigned.drain(mark.assigned..).for_each(|proposition| self.propositions[proposition].truth = None);
        self.asserted.truncate(mark.asserted);
        self.simplex.undo(mark.bounds);
    }

    /// Refutes the current branch, or stops at a model in which it finds no fault.
    fn search(&mut self, level: Level) -> Result<Option<Refutation>> {
        loop {
            self.budget.spend(1 + self.clauses.len() / 32, self.machine)?;
            while let Some(&unit) = self.units.get(self.units_assigned) {
                self.units_assigned += 1;
                if let Some(refutation) = self.assign(unit)? {
                    return Ok(Some(refutation));
                }
            }
            match self.forced_clause() {
                Some((clause, None)) => return Ok(Some(self.leaf(Tree::Clause(clause)))),
                Some((clause, Some(last))) => return self.otherwise(last, self.leaf(Tree::Clause(clause)), level),
                None => {}
            }
            if let Some(conflict) = self.simplex.check(&mut self.budget, self.machine)? {
                return Ok(Some(self.leaf(Tree::Sum(conflict))));
            }
            match self.next_step(level)? {
                None => return Ok(None),
                Some(Step::Resume) => {}
                Some(Step::Split(literal)) => return self.split(literal),
                Some(Step::Assert(consequences)) => {
                    for consequence in consequences {
                        if let Some(refutation) = self.assert(consequence)? {
                            return Ok(Some(refutation));
                        }
                    }
                }
            }
        }
    }

    fn split(&mut self, literal: Literal) -> Result<Option<Refutation>> {
        match self.branch(literal, Level::Branch)? {
            Some(first) if first.uses.contains(&literal) => self.otherwise(literal, first, Level::Branch),
            outcome => Ok(outcome),
        }
    }

    /// Goes on with the negation of a literal that `first` refutes.
    fn otherwise(&mut self, literal: Literal, mut first: Refutation, level: Level) -> Result<Option<Refutation>> {
        let Some(mut second) = self.branch(!literal, level)? else { return Ok(None) };
        if second.uses.remove(&!literal) {
            first.uses.remove(&literal);
            second.uses.append(&mut first.uses);
            second.tree = Tree::Split(literal, Box::new([first.tree, second.tree]));
        }
        Ok(Some(second))
    }

    fn branch(&mut self, literal: Literal, level: Level) -> Result<Option<Refutation>> {
        let mark = self.mark();
        let mut refutation = self.assign(literal)?;
        if refutation.is_none() {
            refutation = deep(|| self.search(level))?;
        }
        if refutation.is_some() {
            self.undo(mark);
        }
        Ok(refutation)
    }

    fn leaf(&self, tree: Tree) -> Refutation {
        let mut uses = BTreeSet::new();
        match &tree {
            Tree::Clash(proposition) => {
                uses.extend([true, false].map(|truth| Literal { proposition: *proposition, truth }))
            }
            Tree::Clause(clause) => uses.extend(&self.clauses[*clause].literals),
            Tree::Sum(conflict) => {
                let mut pending: Vec<&Derived> = conflict.iter().map(|(_, derived)| &**derived).collect();
                while let Some(derived) = pending.pop() {
                    match &derived.reason {
                        Reason::Literal(literal) => _ = uses.insert(*literal),
                        Reason::Rounded(_, part) | Reason::Multiple(_, part) => pending.push(part),
                        Reason::Product(parts) => pending.extend(parts.iter().map(|part| &**part)),
                        Reason::Assumed(_) | Reason::Square(_) => {}
                    }
                }
            }
            Tree::Split(..) => {}
        }
        uses.retain(|literal| self.proof_of_unit(*literal).is_none());
        Refutation { tree, uses }
    }

    /// A clause whose literals all hold in the branch, or all but the given one.
    fn forced_clause(&self) -> Option<(usize, Option<Literal>)> {
        self.clauses.iter().enumerate().rev().find_map(|(index, clause)| {
            let mut open = None;
            for &literal in &clause.literals {
                match self.truth(literal) {
                    Some(true) => {}
                    None if open.is_none() => open = Some(literal),
                    _ => return None,
                }
            }
            Some((index, open))
        })
    }

    fn assign(&mut self, literal: Literal) -> Result<Option<Refutation>> {
        if let Some(holds) = self.truth(literal) {
            return Ok((!holds).then(|| self.leaf(Tree::Clash(literal.proposition))));
        }
        self.assigned.push(literal.proposition);
        let proposition = &mut self.propositions[literal.proposition];
        proposition.truth = Some(literal.truth);
        let Meaning::Comparison(Constraint { polynomial, sign }) = &proposition.meaning else { return Ok(None) };
        let opposite = |sign| Constraint { polynomial: scaled(&Rational::from(-1), polynomial), sign };
        let constraint = match (literal.truth, sign) {
            (true, _) => Constraint { polynomial: polynomial.clone(), sign: *sign },
            (false, Sign::Zero) => return Ok(None),
            (false, Sign::NonNegative) => opposite(Sign::Positive),
            (false, Sign::Positive) => opposite(Sign::NonNegative),
        };
        self.release_cases(literal.proposition, &constraint)?;
        let derived = Rc::new(Derived { constraint, reason: Reason::Literal(literal) });
        for rounded in self.rounded(derived) {
            if let Some(refutation) = self.assert(rounded)? {
                return Ok(Some(refutation));
            }
        }
        Ok(None)
    }

    fn assert(&mut self, derived: Rc<Derived>) -> Result<Option<Refutation>> {
        let Constraint { polynomial, sign } = &derived.constraint;
        self.budget.spend(1 + polynomial.terms().len(), self.machine)?;
        let origin = if matches!(derived.reason, Reason::Multiple(..)) { Origin::Multiple } else { Origin::Product };
        let conflict = match self.bound(polynomial, *sign, origin)? {
            None if satisfies(&self.value(polynomial), *sign) => return Ok(None),
            None => Some(vec![(Rational::ONE, derived)]),
            Some((variable, end, value, scale)) => {
                self.asserted.push(derived.clone());
                let mut restrict = |end, scale| {
                    self.simplex.restrict(variable, end, Bound { value: value.clone(), scale, reason: derived.clone() })
                };
                let other = (*sign == Sign::Zero).then(|| -&scale);
                restrict(end, scale).or_else(|| restrict(end.opposite(), other?))
            }
        };
        Ok(conflict.map(|conflict| self.leaf(Tree::Sum(conflict))))
    }

    /// The cheapest way to rule out the model.
    fn next_step(&mut self, level: Level) -> Result<Option<Step>> {
        let violated = self.violated_literal()?;
        let is_nonlinear = self.settings.theory != Theory::Linear;
        if level == Level::Root || violated.is_none() {
            if self.split_disequality()? || self.state_laws(Evidence::Entailed)? {
                return Ok(Some(Step::Resume));
            }
            if is_nonlinear && let Some(step) = self.negative_square()? {
                return Ok(Some(step));
            }
            if is_nonlinear && let Some(step) = self.violated_products()? {
                return Ok(Some(step));
            }
        }
        if is_nonlinear
            && violated.is_none()
            && let Some(step) = self.sign_of_product()?
        {
            return Ok(Some(step));
        }
        if let Some(literal) = violated {
            return Ok(Some(Step::Split(literal)));
        }
        if self.release_all_cases()? {
            return Ok(Some(Step::Resume));
        }
        if !is_nonlinear && let Some(literal) = self.integer_split()? {
            return Ok(Some(Step::Split(literal)));
        }
        if is_nonlinear && let Some(step) = self.speculative_products()? {
            return Ok(Some(step));
        }
        if self.state_laws(Evidence::Model)? {
            return Ok(Some(Step::Resume));
        }
        if is_nonlinear { self.last_resort() } else { Ok(None) }
    }

    fn state_laws(&mut self, evidence: Evidence) -> Result<bool> {
        let units = self.units.len();
        Ok(self.order_powers(evidence)? | self.link_congruent(evidence)? || self.units.len() > units)
    }

    /// An open literal of a clause that the model violates.
    fn violated_literal(&mut self) -> Result<Option<Literal>> {
        self.budget.spend(self.clauses.len() / 4, self.machine)?;
        let open =
            self.clauses.iter().rev().filter(|clause| clause.literals.iter().all(|l| self.truth(*l) != Some(false)));
        let mut violated = open.filter(|clause| clause.literals.iter().all(|literal| self.holds(*literal)));
        Ok(violated.find_map(|clause| clause.literals.iter().copied().find(|literal| self.truth(*literal).is_none())))
    }

    /// States trichotomy for a denied equation that holds in the model. Tells whether there was one.
    fn split_disequality(&mut self) -> Result<bool> {
        let violated = self.assigned.iter().rev().copied().find(|&index| {
            let proposition = &self.propositions[index];
            proposition.truth == Some(false)
                && !self.trichotomies.contains(&index)
                && matches!(&proposition.meaning,
                    Meaning::Comparison(Constraint { polynomial, sign: Sign::Zero }) if self.value(polynomial) == Value::ZERO)
        });
        violated.map_or(Ok(false), |index| self.state_trichotomy(index).map(|()| true))
    }

    fn state_trichotomy(&mut self, equation: usize) -> Result<()> {
        self.trichotomies.insert(equation);
        match self.propositions[equation].formula.as_equation() {
            Some((_, a, b)) => self.assume_lemma(Lemma::Trichotomy, &[&a, &b]),
            None => Ok(()),
        }
    }
}
