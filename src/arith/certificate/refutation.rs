//! The proof of `False` for a tree of splits.

use std::rc::Rc;

use crate::{
    arith::{
        build::{apply, by_contradiction, constant_term, difference, less, monomial, scaled},
        failure::{Failure, Result},
        problem::{Derived, Literal, Problem, Reason},
        search::{Tree, satisfies},
        simplex::{Conflict, Value},
    },
    derived::{Known, budget::Budget},
    guard::deep,
    kernel::{Atoms, Certificate, Constraint, Fact, Hypothesis, Polynomial, Primitive, Proof, Rule, Sign, Term},
    number::Rational,
};

/// The literals of the splits above a node.
type Path = Vec<(Literal, Proof)>;

fn weighted(weight: &Rational, sign: Sign, certificate: Certificate) -> Certificate {
    match sign {
        _ if weight.is_one() => certificate,
        Sign::Zero => Certificate::Multiple(Polynomial::constant(weight.clone()), certificate.into()),
        _ => Certificate::Product(vec![Certificate::Constant(weight.clone()), certificate]),
    }
}

fn assumed(hypothesis: &Hypothesis, polynomial: Polynomial, sign: Sign) -> Rc<Derived> {
    Rc::new(Derived { constraint: Constraint { polynomial, sign }, reason: Reason::Assumed(hypothesis.into()) })
}

/// Takes back each rounding that the contradiction does not need, since it would cost a proof.
fn without_idle_roundings(conflict: &Conflict<Rc<Derived>>) -> Conflict<Rc<Derived>> {
    let mut conflict = conflict.clone();
    for index in 0..conflict.len() {
        let (weight, derived) = conflict[index].clone();
        let Reason::Rounded(scale, exact) = &derived.reason else { continue };
        conflict[index] = (&weight * scale, exact.clone());
        let constants = conflict.iter().map(|(weight, part)| weight * &constant_term(&part.constraint.polynomial));
        let sum = Value { real: constants.fold(Rational::ZERO, |sum, constant| &sum + &constant), ..Value::ZERO };
        if satisfies(&sum, conflict.iter().fold(Sign::Zero, |sign, (_, part)| sign.max(part.constraint.sign))) {
            conflict[index] = (weight, derived.clone());
        }
    }
    conflict
}

/// Rewrites the polynomials of a certificate.
fn map_polynomials(
    certificate: &mut Certificate,
    image: &mut impl FnMut(&Polynomial) -> Result<Polynomial>,
) -> Result<()> {
    match certificate {
        Certificate::Premise(_) | Certificate::Constant(_) => {}
        Certificate::Square(root) => *root = image(root)?,
        Certificate::Multiple(factor, part) => {
            *factor = image(factor)?;
            map_polynomials(part, image)?;
        }
        Certificate::Sum(parts) | Certificate::Product(parts) => {
            parts.iter_mut().try_for_each(|part| map_polynomials(part, image))?;
        }
    }
    Ok(())
}

fn premise(premises: &mut Vec<Known>, known: Known) -> Certificate {
    Certificate::Premise(premises.iter().position(|other| other.formula == known.formula).unwrap_or_else(|| {
        premises.push(known);
        premises.len() - 1
    }))
}

impl Problem<'_, '_> {
    pub fn certify(&mut self, tree: &Tree) -> Result<Proof> {
        // The work that is left is in proportion to what the search has done.
        self.budget = Budget::new(usize::MAX);
        self.certify_node(tree, &mut Path::new())
    }

    fn proof_of(&self, literal: Literal, path: &Path) -> Result<Proof> {
        let assumed = || path.iter().find(|step| step.0 == literal).map(|step| &step.1);
        self.proof_of_unit(literal).or_else(assumed).cloned().ok_or(Failure::NotFound)
    }

    fn certify_node(&mut self, tree: &Tree, path: &mut Path) -> Result<Proof> {
        match tree {
            Tree::Clash(proposition) => {
                let literal = Literal { proposition: *proposition, truth: true };
                Ok(apply(&self.proof_of(!literal, path)?, &self.proof_of(literal, path)?))
            }
            Tree::Clause(index) => {
                let clause = &self.clauses[*index];
                let proofs = clause.literals.iter().map(|literal| self.proof_of(*literal, path));
                Ok((clause.contradiction)(&proofs.collect::<Result<Vec<_>>>()?))
            }
            Tree::Sum(conflict) => self.certify_sum(&without_idle_roundings(conflict), self.rewrites.len(), path),
            Tree::Split(first, trees) => {
                let mut branch = |truth: bool| -> Result<(Hypothesis, Proof)> {
                    let literal = Literal { truth, ..*first };
                    let hypothesis = Hypothesis::new("H", self.formula_of(literal));
                    path.push((literal, hypothesis.proof()));
                    let proof = deep(|| self.certify_node(&trees[usize::from(literal != *first)], path))?;
                    path.pop();
                    Ok((hypothesis, proof))
                };
                // The refutation of the proposition is the proof of its negation.
                let ((holds, if_true), (fails, if_false)) = (branch(true)?, branch(false)?);
                Ok(Rule::Have(fails, Rule::ImpliesIntro(holds, if_true).into(), if_false).into())
            }
        }
    }

    /// Proves `False` from constraints whose sum the first `rules` rewrite to a false constant.
    fn certify_sum(&mut self, conflict: &[(Rational, Rc<Derived>)], rules: usize, path: &Path) -> Result<Proof> {
        let (mut premises, mut parts) = (Vec::new(), Vec::new());
        for (weight, derived) in conflict {
            parts.push(weighted(weight, derived.constraint.sign, self.certificate(derived, &mut premises, path)?));
        }
        if rules > 0 {
            let written = premises.iter().map(|known| self.numbering.constraint(&known.formula));
            let written = written.collect::<std::result::Result<Vec<_>, _>>()?;
            let sum = Certificate::Sum(parts.clone()).evaluate(&written)?.polynomial;
            for (rule, cofactor) in self.reduce(sum, rules)?.1 {
                if cofactor != Polynomial::default() {
                    let equation = premise(&mut premises, self.rewrites[rule].equation.clone());
                    parts.push(Certificate::Multiple(cofactor, equation.into()));
                }
            }
        }
        let mut certificate = Certificate::Sum(parts);
        self.renumber(&mut certificate, &premises)?;
        Ok(Rule::Arithmetic(premises.into_iter().map(|known| known.proof).collect(), certificate).into())
    }

    /// Changes to the numbers that the kernel will give the atoms.
    fn renumber(&self, certificate: &mut Certificate, premises: &[Known]) -> Result<()> {
        let (mut numbering, mut unread) = (Atoms::default(), premises.iter());
        map_polynomials(certificate, &mut |polynomial| {
            if polynomial.as_constant().is_some() {
                return Ok(polynomial.clone());
            }
            unread.try_for_each(|known| numbering.constraint(&known.formula).map(drop))?;
            Ok(numbering.polynomial(&self.term_of(polynomial))?)
        })
    }

    fn certificate(&mut self, derived: &Derived, premises: &mut Vec<Known>, path: &Path) -> Result<Certificate> {
        Ok(match &derived.reason {
            Reason::Literal(literal) => {
                premise(premises, Known { formula: self.formula_of(*literal), proof: self.proof_of(*literal, path)? })
            }
            Reason::Assumed(known) => premise(premises, known.clone()),
            Reason::Rounded(scale, exact) => {
                premise(premises, self.certify_rounding(&derived.constraint.polynomial, scale, exact, path)?)
            }
            Reason::Square(root) => Certificate::Square(root.clone()),
            Reason::Multiple(factor, part) => {
                Certificate::Multiple(factor.clone(), self.certificate(part, premises, path)?.into())
            }
            Reason::Product([a, b]) => {
                Certificate::Product(vec![self.certificate(a, premises, path)?, self.certificate(b, premises, path)?])
            }
        })
    }

    /// Proves `-1 + 1 <= rounded` from `-1 < rounded`.
    fn certify_rounding(
        &mut self,
        rounded: &Polynomial,
        scale: &Rational,
        exact: &Rc<Derived>,
        path: &Path,
    ) -> Result<Known> {
        let (below, term) = (Term::number(-1), self.term_of(rounded));
        let denial = Hypothesis::new("H", less(&below, &term).negation());
        let opposite = difference(&scaled(&Rational::from(-1), rounded), &monomial(&[]));
        let conflict = [(Rational::ONE, assumed(&denial, opposite, Sign::NonNegative)), (scale.clone(), exact.clone())];
        let falsity = self.certify_sum(&conflict, self.rewrites.len(), path)?;
        let strict = by_contradiction(&Primitive::Less.of([&below, &term]), denial, falsity);
        Ok(self.fact(Fact::IntDiscrete, &[&below, &term]).given(self.signature, strict))
    }

    /// Proves `left = right` from `trichotomy`, where the first `rules` give both one normal form.
    pub(super) fn certify_identity(
        &mut self,
        left: &Term,
        right: &Term,
        rules: usize,
        trichotomy: Proof,
    ) -> Result<Proof> {
        let mut proof = Rule::AllElim(Rule::AllElim(trichotomy, left.clone()).into(), right.clone()).into();
        for order in [less(left, right), less(right, left)] {
            let order = Hypothesis::new("H", order);
            let conflict = [(Rational::ONE, assumed(&order, Polynomial::default(), Sign::Positive))];
            proof = apply(&proof, &Rule::ImpliesIntro(order, self.certify_sum(&conflict, rules, &Path::new())?).into());
        }
        Ok(proof)
    }
}
