//! Products of facts. Monomials are variables of the simplex, and those that occur say which products are of use.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::model::{Step, satisfies};
use crate::{
    arith::{
        build::{atoms_of, constant_term, difference, less, monomial, quotient, reciprocal, scaled, variable_terms},
        failure::Result,
        problem::{Derived, Literal, Meaning, Origin, Problem, Reason},
        simplex::Value,
    },
    kernel::{Constraint, Polynomial, Primitive, Sign, Term},
    number::Rational,
};

/// How many consequences one step may add.
const BATCH: usize = 60;
/// With no more facts than this, the last resort multiplies every pair.
const FEW_FACTS: usize = 16;

/// For each atom, those that it is worth multiplying with.
type Partners = FxHashMap<usize, FxHashSet<usize>>;

impl Derived {
    /// How many facts were multiplied.
    fn factors(&self) -> usize {
        match &self.reason {
            Reason::Literal(_) | Reason::Assumed(_) | Reason::Rounded(..) => 1,
            Reason::Square(_) | Reason::Multiple(..) => 2,
            Reason::Product([a, b]) => a.factors() + b.factors(),
        }
    }
}

impl Problem<'_, '_> {
    fn products_up_to(&self, origin: Origin) -> Vec<Vec<usize>> {
        let columns = self.columns.iter().filter(|(atoms, column)| atoms.len() > 1 && column.origin <= origin);
        columns.map(|(atoms, _)| atoms.clone()).collect()
    }

    fn partners(&self, origin: Origin) -> Partners {
        let mut partners = Partners::default();
        for atoms in self.products_up_to(origin) {
            for (index, &atom) in atoms.iter().enumerate() {
                let others = atoms[..index].iter().chain(&atoms[index + 1..]).copied();
                partners.entry(atom).or_default().extend(others);
            }
        }
        for (&atom, others) in &mut partners {
            others.extend(self.powers.opposite(atom));
        }
        partners
    }

    /// The inequalities of the branch that are products of so many facts.
    fn inequalities(&self, factors: usize) -> Vec<Rc<Derived>> {
        let is_wanted = |derived: &&Rc<Derived>| derived.constraint.sign != Sign::Zero && derived.factors() == factors;
        let mut seen = FxHashSet::default();
        self.asserted
            .iter()
            .rev()
            .filter(is_wanted)
            .filter(|derived| seen.insert(&derived.constraint))
            .cloned()
            .collect()
    }

    pub(super) fn derive(&mut self, factors: [&Polynomial; 2], sign: Sign, reason: Reason) -> Result<Rc<Derived>> {
        self.budget.spend(1 + factors[0].terms().len() * factors[1].terms().len() / 2, self.machine)?;
        let polynomial = self.reduce(factors[0].times(factors[1])?, self.rewrites.len())?.0;
        Ok(Rc::new(Derived { constraint: Constraint { polynomial, sign }, reason }))
    }

    /// The products of two lists of facts, for the pairs that have partners.
    pub(super) fn products(
        &mut self,
        left: &[Rc<Derived>],
        right: &[Rc<Derived>],
        partners: Option<&Partners>,
    ) -> Result<Vec<Rc<Derived>>> {
        let mut products = Vec::new();
        for (index, a) in left.iter().enumerate() {
            let wanted: Option<FxHashSet<usize>> = partners.map(|partners| {
                atoms_of(&a.constraint.polynomial).filter_map(|atom| partners.get(&atom)).flatten().copied().collect()
            });
            if wanted.as_ref().is_some_and(FxHashSet::is_empty) {
                continue;
            }
            self.budget.spend(1 + right.len() / 8, self.machine)?;
            for b in &right[if std::ptr::eq(left, right) { index } else { 0 }..] {
                let (f, g) = (&a.constraint, &b.constraint);
                if wanted.as_ref().is_none_or(|wanted| atoms_of(&g.polynomial).any(|atom| wanted.contains(&atom))) {
                    let reason = Reason::Product([a.clone(), b.clone()]);
                    products.push(self.derive([&f.polynomial, &g.polynomial], f.sign.min(g.sign), reason)?);
                }
            }
        }
        Ok(products)
    }

    fn equations(&self) -> Vec<Rc<Derived>> {
        self.asserted
            .iter()
            .filter(|derived| derived.constraint.sign == Sign::Zero && derived.factors() == 1)
            .cloned()
            .collect()
    }

    fn multiple(&mut self, atoms: &[usize], equation: &Rc<Derived>) -> Result<Rc<Derived>> {
        let reason = Reason::Multiple(monomial(atoms), equation.clone());
        self.derive([&monomial(atoms), &equation.constraint.polynomial], Sign::Zero, reason)
    }

    /// The multiples of equations that speak of a monomial of this origin.
    fn multiples(&mut self, origin: Origin) -> Result<Vec<Rc<Derived>>> {
        let (targets, mut multiples) = (self.products_up_to(origin), Vec::new());
        for equation in self.equations() {
            self.budget.spend(1 + targets.len() / 4, self.machine)?;
            let cofactors = variable_terms(&equation.constraint.polynomial)
                .flat_map(|(atoms, _)| targets.iter().filter_map(|target| quotient(target, atoms)));
            for cofactor in cofactors.filter(|atoms| !atoms.is_empty()).collect::<FxHashSet<_>>() {
                multiples.push(self.multiple(&cofactor, &equation)?);
            }
        }
        Ok(multiples)
    }

    /// The squares of monomials and of their sums and differences, and those that complete the squares in a fact.
    fn squares(&mut self) -> Result<Vec<Rc<Derived>>> {
        let halves: Vec<Vec<usize>> =
            self.products_up_to(Origin::Product).iter().filter_map(|atoms| half(atoms)).collect();
        let mut roots = Vec::new();
        for (index, a) in halves.iter().enumerate() {
            roots.push(monomial(a));
            for b in &halves[..index] {
                roots.extend([1, -1].map(|sign| monomial(a).plus(&sign.into(), &monomial(b))));
            }
        }
        for fact in self.asserted.iter().filter(|fact| fact.factors() == 1) {
            let Constraint { polynomial, sign } = &fact.constraint;
            complete_squares(scaled(&Rational::from(-1), polynomial), &mut roots)?;
            if *sign == Sign::Zero {
                complete_squares(polynomial.clone(), &mut roots)?;
            }
        }
        roots.iter().map(|root| self.derive([root, root], Sign::NonNegative, Reason::Square(root.clone()))).collect()
    }

    fn new_monomials(&self, derived: &Derived) -> usize {
        variable_terms(&derived.constraint.polynomial).filter(|(atoms, _)| !self.columns.contains_key(*atoms)).count()
    }

    fn is_violated(&self, derived: &Derived) -> bool {
        !satisfies(&self.value(&derived.constraint.polynomial), derived.constraint.sign)
    }

    /// Asserts the simplest candidates that the model violates, or that bring up to `room` new monomials.
    pub(super) fn select(&self, mut candidates: Vec<Rc<Derived>>, room: usize) -> Option<Step> {
        candidates.retain(|derived| match self.new_monomials(derived) {
            0 => self.is_violated(derived),
            count => count <= room,
        });
        candidates
            .sort_by_cached_key(|derived| (self.new_monomials(derived), derived.constraint.polynomial.terms().len()));
        candidates.truncate(BATCH);
        (!candidates.is_empty()).then_some(Step::Assert(candidates))
    }

    /// Consequences that the model violates, and that need no new monomial.
    pub(super) fn violated_products(&mut self) -> Result<Option<Step>> {
        let (facts, partners) = (self.inequalities(1), self.partners(Origin::Product));
        let mut candidates = self.products(&facts, &facts, Some(&partners))?;
        candidates.extend(self.multiples(Origin::Multiple)?);
        candidates.extend(self.squares()?);
        Ok(self.select(candidates, 0))
    }

    /// Splits that bring signs to multiply, and then consequences with new monomials.
    pub(super) fn speculative_products(&mut self) -> Result<Option<Step>> {
        let partners = self.partners(Origin::Fact);
        if let Some(literal) = self.open_literal(&partners, Sign::Zero) {
            return Ok(Some(Step::Split(literal)));
        }
        let facts = self.inequalities(1);
        let mut candidates = self.multiples(Origin::Product)?;
        candidates.extend(self.squares()?);
        let mut products = self.products(&facts, &facts, Some(&partners))?;
        products.retain(|product| self.is_promising(product));
        candidates.extend(products);
        Ok(self.select(candidates, 2))
    }

    /// Whether a product has a monomial that a fact has too, or a multiple of one that an equation removes.
    fn is_promising(&self, product: &Derived) -> bool {
        variable_terms(&product.constraint.polynomial).any(|(atoms, _)| {
            let is_stated =
                |atoms: &[usize]| self.columns.get(atoms).is_some_and(|column| column.origin == Origin::Fact);
            let is_inverse = |atom: usize| {
                self.numbering.terms()[atom]
                    .as_primitive()
                    .is_some_and(|(operation, ..)| operation == Primitive::Divide)
            };
            atoms.len() > 1 && (is_stated(atoms) || atoms.len() == 3 && atoms.iter().any(|&atom| is_inverse(atom)))
        })
    }

    /// An open literal of a clause that could give the branch a comparison with this sign about a factor.
    fn open_literal(&self, partners: &Partners, sign: Sign) -> Option<Literal> {
        let is_about_factor = |literal: &Literal| match &self.propositions[literal.proposition].meaning {
            Meaning::Comparison(constraint) => {
                constraint.sign == sign && atoms_of(&constraint.polynomial).any(|atom| partners.contains_key(&atom))
            }
            _ => false,
        };
        let is_product = |literal: &Literal| match &self.propositions[literal.proposition].meaning {
            Meaning::Comparison(constraint) => constraint.polynomial.terms().any(|(atoms, _)| atoms.len() > 1),
            _ => false,
        };
        self.clauses.iter().rev().map(|clause| &clause.literals).find_map(|literals| {
            let is_open = literals.iter().all(|literal| self.truth(*literal) != Some(false));
            let is_useful =
                literals.iter().any(|literal| is_about_factor(literal) && (sign != Sign::Zero || is_product(literal)));
            literals.iter().copied().find(|literal| is_open && is_useful && self.truth(*literal).is_none())
        })
    }

    pub(super) fn last_resort(&mut self) -> Result<Option<Step>> {
        let (facts, pairs) = (self.inequalities(1), self.inequalities(2));
        let triples = self.products(&pairs, &facts, Some(&self.partners(Origin::Product)))?;
        if let Some(step) = self.select(triples, 0) {
            return Ok(Some(step));
        }
        let partners = self.partners(Origin::Fact);
        let open = [Sign::NonNegative, Sign::Positive].into_iter().find_map(|sign| self.open_literal(&partners, sign));
        if let Some(literal) = open.map_or_else(|| self.open_sign(&partners), |literal| Ok(Some(literal)))? {
            return Ok(Some(Step::Split(literal)));
        }
        let is_small = facts.len() <= FEW_FACTS;
        let mut candidates = self.products(&facts, &facts, (!is_small).then_some(&partners))?;
        for equation in self.equations().iter().filter(|_| is_small) {
            for &atom in partners.keys() {
                candidates.push(self.multiple(&[atom], equation)?);
            }
        }
        match self.select(candidates, usize::MAX) {
            None => Ok(self.integer_split()?.map(Step::Split)),
            step => Ok(step),
        }
    }

    /// A split on the sign of a factor, where no fact about it alone settles that.
    fn open_sign(&mut self, partners: &Partners) -> Result<Option<Literal>> {
        let zero = Term::number(0);
        for &atom in partners.keys() {
            let (term, value) = (self.numbering.terms()[atom].clone(), self.value(&monomial(&[atom])));
            let is_settled = self.asserted.iter().any(|fact| {
                let Constraint { polynomial, sign } = &fact.constraint;
                let at_zero = Value { real: constant_term(polynomial), ..Value::ZERO };
                variable_terms(polynomial).all(|(atoms, _)| atoms == [atom]) && !satisfies(&at_zero, *sign)
            });
            if is_settled {
                continue;
            }
            let mut signs = [self.proposition(&less(&zero, &term))?, self.proposition(&less(&term, &zero))?];
            if value < Value::ZERO {
                signs.reverse();
            }
            if let Some(literal) = signs.into_iter().find(|literal| self.truth(*literal).is_none()) {
                return Ok(Some(literal));
            }
        }
        Ok(None)
    }
}

/// The square root of a monomial.
fn half(atoms: &[usize]) -> Option<Vec<usize>> {
    atoms.chunks(2).map(|pair| (pair.len() == 2 && pair[0] == pair[1]).then_some(pair[0])).collect()
}

/// Collects the roots of squares that, taken from `polynomial`, leave no square with a positive coefficient.
fn complete_squares(mut polynomial: Polynomial, roots: &mut Vec<Polynomial>) -> Result<()> {
    let rounds = polynomial.terms().len();
    for _ in 0..rounds {
        let squares = variable_terms(&polynomial).filter(|term| term.1.is_positive());
        let squares = squares.filter_map(|(atoms, weight)| Some((half(atoms)?, weight.clone())));
        let Some((lead, weight)) = squares.max_by_key(|(lead, _)| lead.len()) else { break };
        let factor = reciprocal(&(&weight + &weight));
        let mut root = monomial(&lead);
        for (atoms, value) in polynomial.terms() {
            if let Some(rest) = quotient(atoms, &lead).filter(|rest| *rest != lead && rest.len() <= lead.len()) {
                root = root.plus(&(value * &factor), &monomial(&rest));
            }
        }
        polynomial = difference(&polynomial, &scaled(&weight, &root.times(&root)?));
        roots.push(root);
    }
    Ok(())
}
