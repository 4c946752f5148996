//! The search for a refutation: depth first, splitting on what the model violates, and dropping unused splits.

use std::{cmp::Ordering, collections::BTreeSet, rc::Rc};

use super::{
    Failure, Result,
    build::{constant_term, monomial, reciprocal, scaled, variable_terms},
    compute::as_conditional,
    lemma::Lemma,
    logic::{Literal, Meaning},
    problem::{Origin, Problem, Theory},
    simplex::{Bound, Conflict, End, Form, Value},
};
use crate::{
    derived::Known,
    guard::deep,
    kernel::{Constraint, Polynomial, Sign, Term},
    number::Rational,
};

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

/// Why to believe the premises of a law that the model violates.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Evidence {
    /// They follow from the branch, so the law costs no search.
    Entailed,
    /// They happen to hold in the model.
    Model,
}

/// What to do about a model.
pub enum Step {
    /// There are new clauses or units.
    Resume,
    Split(Literal),
    Assert(Vec<Rc<Derived>>),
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

pub fn satisfies(value: &Value, sign: Sign) -> bool {
    matches!(
        (value.cmp(&Value::ZERO), sign),
        (Ordering::Equal, Sign::Zero | Sign::NonNegative) | (Ordering::Greater, Sign::NonNegative | Sign::Positive)
    )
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

    /// The variable, end, value and scale of the bound that says `0 <= polynomial` or `0 < polynomial`.
    fn bound(
        &mut self,
        polynomial: &Polynomial,
        sign: Sign,
        origin: Origin,
    ) -> Result<Option<(usize, End, Value, Rational)>> {
        self.add_columns(polynomial, origin)?;
        let column = |(atoms, value): (&[usize], &Rational)| (self.columns[atoms].variable, value.clone());
        let mut form: Form = variable_terms(polynomial).map(column).collect();
        form.sort_unstable_by_key(|entry| entry.0);
        let Some(scale) = form.first().map(|entry| reciprocal(&entry.1)) else { return Ok(None) };
        form.iter_mut().for_each(|entry| entry.1 = &entry.1 * &scale);
        let (end, inward) = if scale.is_positive() { (End::Lower, 1) } else { (End::Upper, -1) };
        let tiny = Rational::from(if sign == Sign::Positive { inward } else { 0 });
        let value = Value { real: -&(&constant_term(polynomial) * &scale), tiny };
        Ok(Some((self.simplex.variable_for(&form), end, value, scale.abs())))
    }

    /// Whether the linear part of the branch allows an inequality that the model violates.
    pub fn admits(&mut self, polynomial: &Polynomial, sign: Sign) -> Result<bool> {
        let constraint = Constraint { polynomial: polynomial.clone(), sign };
        // The probe enters no proof, so any reason will do.
        let probe = Rc::new(Derived { constraint, reason: Reason::Square(Polynomial::default()) });
        let reason = self.rounded(probe).swap_remove(0);
        match self.bound(&reason.constraint.polynomial, reason.constraint.sign, Origin::Fact)? {
            Some((variable, end, value, scale)) => {
                self.simplex.admits(variable, end, Bound { value, scale, reason }, &mut self.budget, self.machine)
            }
            None => Ok(satisfies(&self.value(polynomial), sign)),
        }
    }

    /// The value in the model. A monomial without a column is 0, as it would be on getting one.
    pub fn value(&self, polynomial: &Polynomial) -> Value {
        let mut value = Value { real: constant_term(polynomial), tiny: Rational::ZERO };
        for (atoms, coefficient) in variable_terms(polynomial) {
            if let Some(column) = self.columns.get(atoms) {
                value.add(coefficient, self.simplex.value(column.variable));
            }
        }
        value
    }

    /// Whether a literal holds in the branch, or else in the model.
    pub fn holds(&self, literal: Literal) -> bool {
        let proposition = &self.propositions[literal.proposition];
        let truth = proposition.truth.unwrap_or_else(|| match &proposition.meaning {
            Meaning::Comparison(Constraint { polynomial, sign }) => satisfies(&self.value(polynomial), *sign),
            Meaning::All([a, b]) => deep(|| self.holds(*a) && (a == b || self.holds(*b))),
            Meaning::Any(parts) => deep(|| parts.iter().any(|part| self.holds(*part))),
            Meaning::Opaque => false,
        });
        truth == literal.truth
    }

    /// The cheapest way to rule out the model.
    fn next_step(&mut self, level: Level) -> Result<Option<Step>> {
        let violated = self.violated_literal()?;
        let is_nonlinear = self.settings.theory != Theory::Linear;
        if level == Level::Root || violated.is_none() {
            if self.split_disequality()? || self.state_laws(Evidence::Entailed)? {
                return Ok(Some(Step::Resume));
            }
            if is_nonlinear && let Some(step) = self.violated_products()? {
                return Ok(Some(step));
            }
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

    /// The model's values of the atoms that arithmetic does not determine.
    fn counterexample(&self) -> Vec<(Term, Rational)> {
        // The infinitesimal becomes a number so small that no comparison changes.
        let mut delta = Rational::ONE;
        for proposition in &self.propositions {
            if let Meaning::Comparison(constraint) = &proposition.meaning {
                let Value { real, tiny } = self.value(&constraint.polynomial);
                while !real.is_zero() && (&tiny * &delta).abs() >= real.abs() {
                    delta = delta.div_or_zero(&Rational::from(2));
                }
            }
        }
        let terms = self.numbering.terms().iter().enumerate().filter(|(atom, term)| {
            self.columns.contains_key(&[*atom][..]) && term.as_primitive().is_none() && as_conditional(term).is_none()
        });
        let values = terms.map(|(atom, term)| {
            let Value { real, tiny } = self.value(&monomial(&[atom]));
            (term.clone(), &real + &(&tiny * &delta))
        });
        values.collect()
    }
}
