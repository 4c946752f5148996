//! Computing, and rewriting with the facts of a sequent.

use rustc_hash::FxHashSet;

use super::{
    Prover,
    general::{Effect, General, as_test, compare, has_comparison, is_call, parts},
    sequent::Sequent,
};
use crate::{
    derived::{
        Known,
        budget::Effort,
        build::assuming,
        equality::{self, Equality},
    },
    guard::deep,
    kernel::{Formula, Primitive, Proof, Rule, Term},
    tactic::rewriting::formula::{Direction, Rewriting},
};

const MAX_REWRITES: usize = 200;
/// A larger formula is not worked on.
const MAX_SIZE: usize = 4000;
/// How deep the premise of a rule may need the premise of another.
pub const PREMISE_DEPTH: usize = 2;

impl Prover<'_, '_, '_> {
    /// Definitions are unfolded, but for those that have a notation or a measure.
    pub fn normal_form(&mut self, term: &Term) -> Option<Term> {
        self.spend(10 + term.size())?;
        let scope = self.matcher.elaborator.scope;
        let normal = self.matcher.machine.normalize(term, &|head| super::stays_folded(scope, head)).ok()?;
        self.spend(normal.size() / 2).filter(|()| normal.size() <= MAX_SIZE.max(term.size())).map(|()| normal)
    }

    pub(super) fn simplify(&mut self, sequent: &Sequent, rewriting: &mut Rewriting, depth: usize) {
        let (mut seen, mut settled) = (FxHashSet::default(), FxHashSet::default());
        for _ in 0..MAX_REWRITES {
            let Some(normal) = self.normal_form(&rewriting.formula) else { return };
            rewriting.convert(normal.clone());
            if !seen.insert(normal.clone()) {
                return;
            }
            let mut is_changed = false;
            parts(&normal, &mut |part| {
                if !is_changed && !settled.contains(part) {
                    let equality = self.step(sequent, part, depth);
                    is_changed = equality.is_some_and(|it| rewriting.substitute(self.matcher.signature(), &it));
                    settled.extend((!is_changed).then(|| part.clone()));
                }
            });
            if !is_changed {
                return;
            }
        }
    }

    /// An equation that makes `term` simpler.
    fn step(&mut self, sequent: &Sequent, term: &Term, depth: usize) -> Option<Equality> {
        let signature = self.matcher.signature();
        if let Some(equality) = sequent.literals.iter().flat_map(|it| &it.rules).find(|rule| rule.left == *term) {
            return Some(equality.clone());
        } else if let Some((Primitive::Equal, left, right)) = term.as_primitive()
            && left == right
            && as_test(signature, &term.holds()).is_some()
        {
            return Some(Equality::of_truth_value(term, true, equality::evident(&term.holds())?));
        } else if !is_call(term) && term.as_primitive().is_none() {
            return None;
        }
        self.spend(1 + sequent.rules.len() / 8)?;
        sequent.rules.iter().rev().find_map(|general| {
            let (left, effect) = general.rule.as_ref().filter(|(left, _)| left.head() == term.head())?;
            let values = general.match_rule(signature, left, term)?;
            self.by_rule(sequent, general, (*effect, &values), term, depth)
        })
    }

    fn by_rule(
        &mut self,
        sequent: &Sequent,
        general: &General,
        (effect, values): (Effect, &[Term]),
        term: &Term,
        depth: usize,
    ) -> Option<Equality> {
        let (signature, conclusion) = (self.matcher.signature(), general.at(&general.conclusion, values));
        self.spend(10 + conclusion.size())?;
        if effect == Effect::Sorting && compare(&conclusion.as_equation()?.2, term).is_ge() {
            return None;
        }
        let mut known = general.instance(values);
        for premise in &general.premises[..general.premises.len() - usize::from(effect == Effect::Truth(false))] {
            let proof = deep(|| self.premise(sequent, &general.at(premise, values), depth.checked_sub(1)?))?;
            known = known.given(signature, proof);
        }
        let mut equality = match effect {
            Effect::Truth(truth) => return Some(Equality::of_truth_value(term, truth, known.proof)),
            Effect::Backward => Equality::of(signature, &equality::turned(signature, &known))?,
            Effect::Forward | Effect::Sorting => Equality::of(signature, &known)?,
        };
        // A numeral matches `n + 1`, so the left side may only convert to the term.
        equality.left = term.clone();
        Some(equality)
    }

    /// Proves a formula without splitting it.
    pub(super) fn premise(&mut self, sequent: &Sequent, formula: &Term, depth: usize) -> Option<Proof> {
        let mut rewriting = Rewriting::new(formula.clone(), Direction::Backward);
        self.simplify(sequent, &mut rewriting, depth);
        let simple = rewriting.formula.clone();
        let proof = sequent.look_up(&simple).or_else(|| match simple.formula() {
            Formula::Implies(premise, conclusion) if premise == Term::falsity() => {
                assuming(premise, |falsity| Ok(Rule::Absurd(conclusion, falsity).into())).ok()
            }
            Formula::Applied(_) => self.matcher.side_condition(&simple),
            _ if has_comparison(&simple) => self.by_arith(sequent, &simple, Effort::Quick),
            _ => None,
        })?;
        Some(rewriting.justify(proof))
    }

    pub(super) fn simplified(&mut self, sequent: &Sequent, known: Known) -> Known {
        let mut rewriting = Rewriting::new(known.formula, Direction::Forward);
        self.simplify(sequent, &mut rewriting, PREMISE_DEPTH);
        Known { formula: rewriting.formula.clone(), proof: rewriting.justify(known.proof) }
    }
}
