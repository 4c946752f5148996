//! Choosing instances of quantified facts by matching their terms with those at hand.

use rustc_hash::FxHashSet;

use crate::{
    derived::Known,
    kernel::{Const, Formula, Kind, Primitive, Term},
    tactic::machinery::{
        citation::Citation,
        matcher::{Likeness, Matcher, collect_unknowns, has_unknowns},
    },
};

const MAX_INSTANCES_OF_A_FACT: usize = 48;
/// The terms of one round's instances serve the next.
const ROUNDS: usize = 2;

/// Whether a term is one that arithmetic looks into, so that it says nothing of where a fact is wanted.
fn is_transparent(term: &Term) -> bool {
    use Primitive::{Add, AtMost, Divide, Equal, Less, Multiply, Negate, Subtract};
    matches!(
        term.head().as_const(),
        Some(
            Const::Connective(_)
                | Const::Case
                | Const::Primitive(Add | Subtract | Multiply | Divide | Negate | AtMost | Less | Equal)
        )
    )
}

/// Calls `found` with each full application in `term` that has no loose variable; it tells whether to look inside.
fn applications(term: &Term, found: &mut impl FnMut(&Term) -> bool) {
    let mut pending = vec![term];
    while let Some(term) = pending.pop() {
        let is_candidate = matches!(term.kind(), Kind::App(..)) && term.loose() == 0 && !is_transparent(term);
        if !is_candidate || found(term) {
            pending.extend(term.spine().1.into_iter().rev());
        }
    }
}

impl Matcher<'_, '_> {
    /// The conclusions of a fact, with an unknown for each quantifier on the way. A premise is passed only on the way to
    /// a further quantifier or unknown.
    fn conclusions(&self, citation: Citation) -> Vec<Citation> {
        let (mut pending, mut found) = (vec![citation], Vec::new());
        while let Some(citation) = pending.pop() {
            let has_quantifier = |formula: &Term| {
                let mut parts = vec![formula.clone()];
                while let Some(part) = parts.pop() {
                    match self.signature().expose(&part) {
                        Formula::All(..) => return true,
                        Formula::Implies(_, conclusion) => parts.push(conclusion),
                        Formula::And(left, right) => parts.extend([left, right]),
                        _ => {}
                    }
                }
                false
            };
            let formula = self.resolve(&citation.formula);
            let is_written = !matches!(formula.formula(), Formula::Applied(_));
            let is_open = has_unknowns(&formula)
                && matches!(formula.formula(), Formula::Implies(_, rest) if rest != Term::falsity());
            let goes_on = is_open || has_quantifier(&formula);
            // A definition that a quantified fact concludes is wanted as it stands, and not for what it says.
            if goes_on && (is_written || !has_unknowns(&formula)) {
                pending.extend(self.inward(citation.clone()).into_iter().rev());
            }
            if !goes_on || !is_written {
                found.push(citation);
            }
        }
        found
    }

    /// The facts themselves if they have no quantifier, and else their instances for terms of `formulas`.
    pub fn instances(&mut self, facts: Vec<Citation>, formulas: &[Term]) -> Vec<Known> {
        let conclusions = facts.into_iter().flat_map(|fact| self.conclusions(fact)).collect::<Vec<_>>();
        let (ground, general): (Vec<_>, Vec<_>) =
            conclusions.into_iter().partition(|fact| self.unknowns(fact).is_empty());
        let mut known: Vec<Known> =
            ground.iter().filter_map(|fact| Some(self.complete(fact).ok()?.discharged())).collect();
        let (mut terms, mut seen_terms, mut seen_facts) = (Vec::new(), FxHashSet::default(), FxHashSet::default());
        let mut fresh: Vec<Term> = formulas.iter().chain(known.iter().map(|fact| &fact.formula)).cloned().collect();
        for _ in 0..if general.is_empty() { 0 } else { ROUNDS } {
            for formula in fresh.drain(..) {
                applications(&formula, &mut |term| {
                    seen_terms.insert(term.clone()) && {
                        terms.push(term.clone());
                        true
                    }
                });
            }
            for fact in &general {
                let mut found = Vec::new();
                self.match_triggers(fact, &terms, &mut found, &mut 20_000);
                found.retain(|instance| seen_facts.insert(instance.formula.clone()));
                fresh.extend(found.iter().map(|instance| instance.formula.clone()));
                known.extend(found);
            }
        }
        known
    }

    /// Matches the terms of `fact` that have the most unknowns, until none is left.
    fn match_triggers(&mut self, fact: &Citation, terms: &[Term], found: &mut Vec<Known>, budget: &mut usize) {
        let mut triggers: Vec<(usize, Term)> = Vec::new();
        for formula in std::iter::once(fact.formula.clone()).chain(fact.premises()) {
            let is_premise = !triggers.is_empty();
            let most = triggers.iter().map(|(count, _)| *count).max().unwrap_or(0);
            applications(&self.resolve(&formula), &mut |term| {
                let mut unknowns = Vec::new();
                collect_unknowns(term, &mut unknowns);
                if unknowns.len() > if is_premise { most } else { 0 }
                    && !triggers.iter().any(|(_, other)| other == term)
                {
                    triggers.push((unknowns.len(), term.clone()));
                }
                // `abs (f ?x)` need not occur as it stands for the fact to be of use.
                term.as_primitive().is_some()
            });
        }
        let Some(most) = triggers.iter().map(|(count, _)| *count).max() else {
            found.extend(self.probing(|this| this.complete(fact).ok()).map(|cited| cited.discharged()));
            return;
        };
        for (_, trigger) in triggers.iter().filter(|(count, _)| *count == most) {
            for term in terms {
                if found.len() >= MAX_INSTANCES_OF_A_FACT || *budget == 0 {
                    return;
                }
                if trigger.head().as_const() == term.head().as_const() {
                    *budget -= 1;
                    self.probing(|this| {
                        this.unify(trigger, term, Likeness::Written)
                            .then(|| this.match_triggers(fact, terms, found, budget))
                    });
                }
            }
        }
    }
}
