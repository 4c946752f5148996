//! The laws that a theory declares of its `===`, `<=` and `<`, and replacing a term by one that is `===` to it.

use super::{
    citation::{Citation, Cited},
    matcher::{Likeness, Matcher, has_unknowns},
    shape::{clash, premises_and_rest},
};
use crate::{
    derived::{Known, equality::replace},
    elab::{FactRef, Role},
    guard::deep,
    kernel::{Formula, Hypothesis, Proof, Rule, Term},
    syntax::ast::Operator,
};

const MAX_INSTANCES: usize = 40;

impl Matcher<'_, '_> {
    /// A rule with unknowns for its leading variables, and its premises open.
    pub fn opened(&mut self, rule: FactRef) -> Citation {
        let mut citation = self.cite_fact(rule);
        for is_wanted in
            [|form: &Formula| matches!(form, Formula::All(..)), |form: &Formula| matches!(form, Formula::Implies(..))]
        {
            while is_wanted(&citation.formula.formula())
                && let Some(passed) = Self::pass(citation.clone(), citation.formula.formula())
            {
                citation = passed;
            }
        }
        citation
    }

    /// The sides of a formula that is written with `===`.
    pub fn equivalence<'t>(&self, formula: &'t Term) -> Option<[&'t Term; 2]> {
        self.elaborator.scope.relation(formula).filter(|it| it.0 == Operator::Equivalent).map(|it| it.1)
    }

    /// The instances of the laws that conclude `goal`. Premises that the goal leaves open are found among `facts`.
    fn instances_of_laws(&mut self, goal: &Term, facts: &[Known]) -> Vec<Cited> {
        let scope = self.elaborator.scope;
        let instance = |this: &mut Self, law: FactRef| {
            let law = this.opened(law);
            this.unify(&law.formula, goal, Likeness::Written).then_some(())?;
            for premise in law.premises().into_iter().rev() {
                if has_unknowns(&this.resolve(&premise)) {
                    facts.iter().rfind(|fact| this.unify(&premise, &fact.formula, Likeness::Written))?;
                }
            }
            Some(this.complete(&law).ok()?.using(facts))
        };
        let may_fit = |law: &FactRef| !clash(&premises_and_rest(&scope.statement(*law).formula).1, goal);
        scope.rules(Role::Law).filter(may_fit).filter_map(|law| self.probing(|this| instance(this, law))).collect()
    }

    /// Adds the instances of an opened law at which each pattern is one of `terms`, and that say something.
    pub fn matching(&mut self, law: &Citation, patterns: &[Term], terms: &[Term], found: &mut Vec<Cited>) {
        let Some((first, rest)) = patterns.split_first() else {
            let (scope, instance) = (self.elaborator.scope, self.probing(|this| this.complete(law).ok()));
            return found
                .extend(instance.filter(|it| scope.relation(&it.known.formula).is_some_and(|(_, [a, b])| a != b)));
        };
        for term in terms.iter().filter(|term| term.head() == first.head()) {
            if found.len() < MAX_INSTANCES {
                self.probing(|it| {
                    it.unify(first, term, Likeness::Written).then(|| it.matching(law, rest, terms, found))
                });
            }
        }
    }

    /// Proves `goal` by one law, from `facts` and side conditions.
    pub fn by_law(&mut self, goal: &Term, facts: &[Known]) -> Option<Known> {
        let instance = self.instances_of_laws(goal, facts).into_iter().find(|instance| instance.premises.is_empty())?;
        Some(instance.known.converted(goal))
    }

    /// Proves `goal` from `facts` by congruence. The side conditions that cannot be proved go to `open`.
    pub fn by_congruence(&mut self, goal: &Term, facts: &[Known], open: &mut Vec<Hypothesis>) -> Option<Proof> {
        if let Some(fact) = facts.iter().find(|fact| fact.formula == *goal) {
            return Some(fact.proof.clone());
        }
        let (equation, is_equivalence) = (&facts[..1], self.equivalence(goal).is_some() && facts.len() == 1);
        let mut instances = self.instances_of_laws(goal, facts);
        instances.sort_by_key(|instance| instance.premises.len());
        let by_instance = instances.into_iter().find_map(|Cited { known, premises }| {
            let mut own = Vec::new();
            let proof = premises.into_iter().try_fold(known.converted(goal).proof, |body, premise| {
                let formula = premise.formula().clone();
                if self.is_side_condition(&formula) {
                    own.push(premise);
                    return Some(body);
                }
                self.equivalence(&formula).filter(|_| !is_equivalence || formula.size() < goal.size())?;
                Some(Rule::Have(premise, deep(|| self.by_congruence(&formula, equation, &mut own))?, body).into())
            })?;
            open.append(&mut own);
            Some(proof)
        });
        by_instance.or_else(|| {
            // A definition respects `===` if its body does.
            let [left, right] = self.equivalence(goal).filter(|[a, b]| is_equivalence && a.head() == b.head())?;
            let [a, b] = [left, right].map(|side| self.signature().unfold_head(side));
            let unfolded = replace(&replace(goal, left, &a?), right, &b?);
            Some(Rule::Convert(goal.clone(), deep(|| self.by_congruence(&unfolded, equation, open))?).into())
        })
    }
}
