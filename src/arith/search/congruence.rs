//! Clauses for the terms that have equal arguments and different values in the model.

use rustc_hash::FxHashMap;

use super::model::Evidence;
use crate::{
    arith::{
        build::{apply, difference, equal, monomial, scaled, symmetric},
        failure::Result,
        problem::{Context, Literal, Meaning, Problem},
        simplex::Value,
    },
    kernel::{Formula, Proof, Rule, Sign, Term, Type},
    number::Rational,
};

/// What two opaque formulas must share to be compared.
fn head_of(formula: &Term) -> Term {
    if let Formula::Holds(test) = formula.formula() { test.head().clone() } else { formula.head().clone() }
}

impl Problem<'_, '_> {
    /// Adds a clause for each pair of atoms or opaque formulas that have equal arguments and different values in the
    /// model. Tells whether there was one.
    pub(super) fn link_congruent(&mut self, evidence: Evidence) -> Result<bool> {
        let before = self.clauses.len();
        for (from, to) in self.suspect_atoms()? {
            if let Some(context) = self.context_of_equals(&from, &to, evidence)? {
                let conclusion = self.proposition(&equal(&from, &to))?;
                self.link(context, &[!conclusion], move |context, equations, denial| {
                    let start = Rule::Reflexivity(Type::RAT, from.clone()).into();
                    apply(&denial[0], &context.transport(|term| equal(&from, term), start, equations))
                })?;
            }
        }
        for [holding, failing] in self.suspect_formulas()? {
            let (from, to) = (self.formula_of(holding), self.formula_of(failing));
            if let Some(context) = self.context_of_equals(&from, &to, evidence)? {
                self.link(context, &[holding, !failing], |context, equations, ends| {
                    apply(&ends[1], &context.transport(Term::clone, ends[0].clone(), equations))
                })?;
            } else if self.congruences.distinct.insert((holding.proposition, failing.proposition))
                && self.machine.convertible(&from, &to).unwrap_or(false)
            {
                self.forbid(&[holding, !failing], |proofs| apply(&proofs[1], &proofs[0]));
            }
        }
        Ok(self.clauses.len() > before)
    }

    fn suspect_atoms(&mut self) -> Result<Vec<(Term, Term)>> {
        let has_equations = self.congruences.equations.iter().any(|equation| self.truth(*equation) == Some(true));
        let mut groups: FxHashMap<Term, Vec<(usize, Value, Vec<Value>)>> = FxHashMap::default();
        let mut pairs = Vec::new();
        for index in 0..self.congruences.applications.len() {
            let atom = self.congruences.applications[index].0;
            let normal = self.normalize(monomial(&[atom]))?;
            let (value, shape) = (self.value(&normal), &self.congruences.applications[index].1);
            let arguments: Vec<Value> = shape.arguments.iter().map(|argument| self.value(argument)).collect();
            let is_operation = shape.skeleton.as_primitive().is_some();
            let is_loose = has_equations && !is_operation;
            let group = groups.entry(if is_loose { Term::truth() } else { shape.skeleton.clone() }).or_default();
            let suspects = group.iter().filter(|other| other.1 != value && (is_loose || other.2 == arguments));
            let terms = self.numbering.terms();
            pairs.extend(suspects.map(|other| (terms[other.0].clone(), terms[atom].clone())));
            group.push((atom, value, arguments));
        }
        Ok(pairs)
    }

    /// Pairs of a true and a false formula with one head.
    fn suspect_formulas(&mut self) -> Result<Vec<[Literal; 2]>> {
        self.budget.spend(self.propositions.len() / 4, self.machine)?;
        let (mut holding, mut failing) = (Vec::new(), Vec::new());
        for (index, proposition) in self.propositions.iter().enumerate() {
            let is_named = matches!(proposition.formula.formula(), Formula::Applied(_));
            if is_named || matches!(proposition.meaning, Meaning::Opaque) {
                let literal = Literal { proposition: index, truth: true };
                let side = if self.holds(literal) { &mut holding } else { &mut failing };
                side.push((literal, head_of(&proposition.formula)));
            }
        }
        let pairs = failing.iter().flat_map(|(failing, head)| {
            holding.iter().filter(move |other| other.1 == *head).map(|other| [other.0, *failing])
        });
        Ok(pairs.collect())
    }

    /// The context of two terms that have no clause yet, if there is such evidence that its holes are equal.
    fn context_of_equals(&mut self, from: &Term, to: &Term, evidence: Evidence) -> Result<Option<Context>> {
        let pair = (from.clone(), to.clone());
        self.budget.spend(2, self.machine)?;
        if self.congruences.linked.contains(&pair) {
            return Ok(None);
        }
        let Some(context) = self.context(from, to) else { return Ok(None) };
        for hole in context.holes.iter().filter(|hole| hole.equation.is_none()) {
            let gap = difference(&self.normal_form(&hole.from)?, &self.normal_form(&hole.to)?);
            if self.value(&gap) != Value::ZERO
                || evidence == Evidence::Entailed
                    && (self.admits(&scaled(&Rational::from(-1), &gap), Sign::Positive)?
                        || self.admits(&gap, Sign::Positive)?)
            {
                return Ok(None);
            }
        }
        self.congruences.linked.insert(pair);
        Ok(Some(context))
    }

    /// Forbids the equations of the holes together with `ends`. `contradiction` gets the proofs of both.
    fn link(
        &mut self,
        context: Context,
        ends: &[Literal],
        contradiction: impl Fn(&Context, &[Proof], &[Proof]) -> Proof + 'static,
    ) -> Result<()> {
        let (mut literals, mut reversed) = (Vec::new(), Vec::new());
        for hole in &context.holes {
            let forward = Term::equation(hole.var.ty(), &hole.from, &hole.to);
            let literal = hole.equation.map_or_else(|| self.proposition(&forward), Ok)?;
            reversed.push(self.formula_of(literal) != forward);
            literals.push(literal);
        }
        literals.extend(ends);
        self.forbid(&literals, move |proofs| {
            let oriented = context.holes.iter().zip(&reversed).zip(proofs).map(|((hole, &is_reversed), proof)| {
                if is_reversed { symmetric(hole.var.ty(), &hole.to, proof.clone()) } else { proof.clone() }
            });
            contradiction(&context, &oriented.collect::<Vec<_>>(), &proofs[reversed.len()..])
        });
        Ok(())
    }
}
