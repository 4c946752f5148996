//! Formulas as propositions, and facts as clauses over them.

use super::{
    parts::{Clause, Literal, Meaning, Origin, Proposition, Source},
    state::Problem,
};
use crate::{
    arith::{
        build::{absurd, apply, assuming},
        failure::Result,
        lemma::Lemma,
    },
    derived::Known,
    guard::deep,
    kernel::{Constraint, Fact, Formula, Proof, Rule, Side, Term},
};

/// `A`, if the formula is written `not A`.
fn denied(formula: &Term) -> Option<Term> {
    match formula.formula() {
        Formula::Implies(premise, conclusion) if conclusion == Term::falsity() => Some(premise),
        _ => None,
    }
}

impl Problem<'_, '_> {
    pub fn formula_of(&self, literal: Literal) -> Term {
        let formula = &self.propositions[literal.proposition].formula;
        if literal.truth { formula.clone() } else { formula.negation() }
    }

    pub fn truth(&self, literal: Literal) -> Option<bool> {
        self.propositions[literal.proposition].truth.map(|truth| truth == literal.truth)
    }

    pub fn proof_of_unit(&self, literal: Literal) -> Option<&Proof> {
        self.propositions[literal.proposition].facts[usize::from(literal.truth)].as_ref()
    }

    pub fn forbid(&mut self, literals: &[Literal], contradiction: impl Fn(&[Proof]) -> Proof + 'static) {
        self.clauses.push(Clause { literals: literals.to_vec(), contradiction: Box::new(contradiction) });
    }

    pub fn add_unit(&mut self, literal: Literal, proof: Proof) {
        if self.proof_of_unit(literal).is_none() {
            let proof = self.share(&self.formula_of(literal), Source::Derived(proof));
            self.propositions[literal.proposition].facts[usize::from(literal.truth)] = Some(proof);
            self.units.push(literal);
        }
    }

    pub fn assume(&mut self, known: &Known) -> Result<()> {
        let Known { formula, proof } = known;
        self.budget.spend(1, self.machine)?;
        if let Some(unfolded) = self.signature.unfold_head(formula) {
            // Taking the body apart here is cheaper than the clauses that would tie it to the name.
            let name = self.by_formula.get(formula).copied().unwrap_or_else(|| self.new_proposition(formula));
            self.add_unit(Literal { proposition: name, truth: true }, proof.clone());
            return deep(|| self.assume(&Known { formula: unfolded, proof: proof.clone() }));
        }
        if let Some(parts) = known.conjuncts(self.signature) {
            return parts.iter().try_for_each(|part| deep(|| self.assume(part)));
        }
        let (mut literals, mut conclusion) = (Vec::new(), formula.clone());
        while let Formula::Implies(premise, rest) = conclusion.formula()
            && denied(&conclusion).is_none()
        {
            literals.push(self.literal(&premise)?);
            conclusion = rest;
        }
        if literals.is_empty() {
            let literal = self.literal(formula)?;
            self.add_unit(literal, proof.clone());
            return Ok(());
        }
        let conclusion = self.literal(&conclusion)?;
        let (count, proof) = (literals.len(), proof.clone());
        literals.push(!conclusion);
        self.forbid(&literals, move |proofs| {
            let concluded = proofs[..count].iter().fold(proof.clone(), |proof, premise| apply(&proof, premise));
            if conclusion.truth { apply(&proofs[count], &concluded) } else { apply(&concluded, &proofs[count]) }
        });
        Ok(())
    }

    /// The search looks at the last facts first.
    pub fn assume_given(&mut self, facts: &[Known]) -> Result<()> {
        for Known { formula, proof } in facts {
            let proof = self.share(formula, Source::Given(proof.clone()));
            self.assume(&Known { formula: formula.clone(), proof })?;
        }
        Ok(())
    }

    pub fn assume_fact(&mut self, fact: Fact, terms: &[&Term]) -> Result<()> {
        self.assume(&self.fact(fact, terms))
    }

    pub fn assume_lemma(&mut self, lemma: Lemma, terms: &[&Term]) -> Result<()> {
        let instance = self.lemma(lemma, terms);
        self.assume(&instance)
    }

    /// The literal whose formula this is.
    fn literal(&mut self, formula: &Term) -> Result<Literal> {
        match denied(formula) {
            Some(denied) => Ok(!self.proposition(&denied)?),
            None => self.proposition(formula),
        }
    }

    fn new_proposition(&mut self, formula: &Term) -> usize {
        let (formula, index) = (formula.clone(), self.propositions.len());
        self.by_formula.insert(formula.clone(), index);
        self.propositions.push(Proposition { formula, meaning: Meaning::Opaque, truth: None, facts: [None, None] });
        index
    }

    /// The positive literal for a formula.
    pub fn proposition(&mut self, formula: &Term) -> Result<Literal> {
        if let Some(&proposition) = self.by_formula.get(formula) {
            return Ok(Literal { proposition, truth: true });
        }
        self.budget.spend(4, self.machine)?;
        // The atoms of a comparison bring facts, which may mention this very comparison.
        let comparison = self.comparison(formula)?;
        if let Some(&proposition) = self.by_formula.get(formula) {
            return Ok(Literal { proposition, truth: true });
        }
        let this = Literal { proposition: self.new_proposition(formula), truth: true };
        if let Some(constraint) = comparison {
            let polynomial = constraint.polynomial.clone();
            self.propositions[this.proposition].meaning = Meaning::Comparison(constraint);
            self.add_columns(&polynomial, Origin::Fact)?;
        } else {
            self.propositions[this.proposition].meaning = deep(|| self.define(this, formula))?;
        }
        Ok(this)
    }

    fn comparison(&mut self, formula: &Term) -> Result<Option<Constraint>> {
        if !matches!(formula.formula(), Formula::Holds(_)) {
            return Ok(None);
        }
        let Ok(Constraint { polynomial, sign }) = self.numbering.constraint(formula) else { return Ok(None) };
        Ok(Some(Constraint { polynomial: self.normalize(polynomial)?, sign }))
    }

    /// Ties a proposition to its parts.
    fn define(&mut self, this: Literal, formula: &Term) -> Result<Meaning> {
        if let Some(unfolded) = self.signature.unfold_head(formula) {
            return self.define_as(this, &unfolded);
        }
        match formula.formula() {
            Formula::And(left, right) => {
                let parts = [self.proposition(&left)?, self.proposition(&right)?];
                for (side, part) in [Side::Left, Side::Right].into_iter().zip(parts) {
                    self.forbid(&[this, !part], move |p| apply(&p[1], &Rule::AndElim(side, p[0].clone()).into()));
                }
                let both = |p: &[Proof]| apply(&p[0], &Rule::AndIntro(p[1].clone(), p[2].clone()).into());
                self.forbid(&[!this, parts[0], parts[1]], both);
                Ok(Meaning::All(parts))
            }
            Formula::Or(left, right) => {
                let parts = [self.proposition(&left)?, self.proposition(&right)?];
                for (side, part) in [Side::Left, Side::Right].into_iter().zip(parts) {
                    let formula = formula.clone();
                    self.forbid(&[!this, part], move |p| {
                        apply(&p[0], &Rule::OrIntro { formula: formula.clone(), side, proof: p[1].clone() }.into())
                    });
                }
                self.forbid(&[this, !parts[0], !parts[1]], |p| {
                    let [major, left, right] = [0, 1, 2].map(|index| p[index].clone());
                    Rule::OrElim { goal: Term::falsity(), major, left, right }.into()
                });
                Ok(Meaning::Any(parts))
            }
            Formula::Implies(premise, conclusion) => {
                let (a, b) = (self.proposition(&premise)?, self.proposition(&conclusion)?);
                self.forbid(&[this, a, !b], |p| apply(&p[2], &apply(&p[0], &p[1])));
                let ignored = premise.clone();
                self.forbid(&[!this, b], move |p| apply(&p[0], &assuming(&ignored, |_| p[1].clone())));
                self.forbid(&[!this, !a], move |p| {
                    apply(&p[0], &assuming(&premise, |proof| absurd(&conclusion, apply(&p[1], &proof))))
                });
                Ok(Meaning::Any([!a, b]))
            }
            Formula::Holds(test) => self.define_boolean(this, &test),
            _ => Ok(Meaning::Opaque),
        }
    }

    /// Ties a proposition to a formula that it converts to.
    pub fn define_as(&mut self, this: Literal, formula: &Term) -> Result<Meaning> {
        let other = self.proposition(formula)?;
        self.forbid(&[this, !other], |p| apply(&p[1], &p[0]));
        self.forbid(&[other, !this], |p| apply(&p[1], &p[0]));
        // An older proposition may itself be defined as this one.
        let is_cycle = other.proposition <= this.proposition
            && !matches!(self.propositions[other.proposition].meaning, Meaning::Comparison(_));
        Ok(if is_cycle { Meaning::Opaque } else { Meaning::All([other; 2]) })
    }
}
