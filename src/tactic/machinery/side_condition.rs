//! Side conditions: inductive predicates that have closure rules, and that tactics prove without being asked.

use super::{
    assumed::Assumed,
    citation::{Citation, Cited},
    matcher::{Likeness, Matcher, Premises, has_unknowns},
    shape::{clash, last_conclusion},
    toolkit::Toolkit,
};
use crate::{
    derived::{Known, budget::Effort, build::hypothesis},
    elab::{Context, Elaborator, FactRef, Role, Scope},
    guard::deep,
    kernel::{Const, Formula, Limits, Machine, Proof, Rule, Term},
};

/// Bounds the subgoals of one side condition.
const MAX_GOALS: usize = 500;
const STEPS_OF_A_PREMISE: u64 = 200_000;

/// Whether a closed formula is a side condition that the closure rules prove.
pub fn follows_by_rules(scope: Scope, toolkit: &Toolkit, formula: &Term) -> bool {
    // The arguments are those of a run, and the kernel's machine would be far too slow to compute them.
    let limits = Limits { steps: STEPS_OF_A_PREMISE, ..scope.signature.limits.clone() };
    let mut machine = Machine::new(scope.signature, limits);
    let mut matcher = Matcher::new(Elaborator::new(scope, Context::default()), toolkit, &mut machine);
    matcher.premises = Premises::General;
    matcher.side_condition(formula).is_some()
}

/// What is proved on the way to such a goal may rest on its premises, and is not remembered.
fn is_general(goal: &Term) -> bool {
    matches!(goal.formula(), Formula::All(..) | Formula::Implies(..))
}

impl Matcher<'_, '_> {
    /// Has side conditions proved in this context from now on.
    pub fn assume(&mut self, context: Context) {
        self.assumed = Assumed::new(context);
    }

    pub fn assumed(&self) -> Context {
        self.assumed.context.clone()
    }

    /// Proves a side condition from the hypotheses and the closure rules.
    pub fn side_condition(&mut self, formula: &Term) -> Option<Proof> {
        if !self.is_side_condition(formula) {
            return None;
        } else if let Some(given) = self.assumed.context.hypotheses().find(|it| it.formula() == formula) {
            return Some(given.proof());
        }
        let facts = self.assumed.facts(self.elaborator.scope.signature);
        self.derive(formula, &facts, &mut Vec::new(), &mut { MAX_GOALS })
    }

    /// `trail` has the goals on the way here.
    fn derive(&mut self, goal: &Term, facts: &[Known], trail: &mut Vec<Term>, budget: &mut usize) -> Option<Proof> {
        if let Some(fact) = facts.iter().find(|fact| fact.formula == *goal) {
            return Some(fact.proof.clone());
        } else if let Some((proof, cost)) = self.assumed.proved.get(goal).filter(|(_, cost)| cost <= budget) {
            *budget -= cost;
            return Some(proof.clone());
        }
        let before = *budget;
        *budget = budget.checked_sub(1).filter(|_| !trail.contains(goal))?;
        let Some(head @ Const::Predicate(predicate)) = goal.head().as_const() else {
            return self
                .by_arith(Effort::Quick, facts, goal)
                .ok()
                .or_else(|| self.generally(goal, facts, trail, budget));
        };
        let general = facts.iter().filter(|fact| last_conclusion(&fact.formula).head().as_const() == Some(head));
        let mut clauses: Vec<Citation> = general.cloned().map(Citation::from).collect();
        let scope = self.elaborator.scope;
        let may_fit = |rule: &FactRef| !clash(&last_conclusion(&scope.statement(*rule).formula), goal);
        clauses.extend(scope.rules(Role::Closure(predicate)).filter(may_fit).map(|rule| self.cite_fact(rule)));
        trail.push(goal.clone());
        let proof = deep(|| {
            let applied = clauses.into_iter().find_map(|clause| {
                let Cited { known, premises } = self.probing(|this| this.instance_for(clause, goal, facts))?;
                premises.into_iter().try_fold(known.converted(goal).proof, |body, premise| {
                    let proof = self.derive(premise.formula(), facts, trail, budget)?;
                    Some(Rule::Have(premise, proof, body).into())
                })
            });
            applied.or_else(|| {
                let unfolded = self.with_argument_unfolded(goal)?;
                Some(Rule::Convert(goal.clone(), self.derive(&unfolded, facts, trail, budget)?).into())
            })
        });
        trail.pop();
        if let Some(proof) = proof.as_ref().filter(|_| !has_unknowns(goal) && !trail.iter().any(is_general)) {
            self.assumed.proved.insert(goal.clone(), (proof.clone(), before - *budget));
        }
        proof
    }

    /// Proves a premise such as `all x. Real x -> Real (f x)`.
    fn generally(&mut self, goal: &Term, facts: &[Known], trail: &mut Vec<Term>, budget: &mut usize) -> Option<Proof> {
        (self.premises == Premises::General && self.is_side_condition(&last_conclusion(goal))).then_some(())?;
        trail.push(goal.clone());
        let proof = deep(|| match goal.formula() {
            Formula::All(mode, binder, body) => {
                let var = binder.fresh();
                let proof = self.derive(&body.instantiate(&var.term()), facts, trail, budget)?;
                Some(Rule::AllIntro(mode, var, proof).into())
            }
            Formula::Implies(premise, conclusion) => {
                let given = hypothesis(premise);
                let proof = self.derive(&conclusion, &[facts, &[(&given).into()]].concat(), trail, budget)?;
                Some(Rule::ImpliesIntro(given, proof).into())
            }
            _ => None,
        });
        trail.pop();
        proof
    }

    /// The first clause of an inductive predicate that concludes `goal` as it is written. Its premises are left open.
    pub fn clause_for(&mut self, goal: &Term) -> Option<Cited> {
        let Const::Predicate(predicate) = goal.head().as_const()? else { return None };
        (0..self.signature().predicate(predicate).clauses.len()).find_map(|index| {
            let clause = self.cite_fact(FactRef::Clause(predicate, index));
            self.probing(|this| this.instance_for(clause, goal, &[]))
        })
    }

    fn instance_for(&mut self, mut clause: Citation, goal: &Term, facts: &[Known]) -> Option<Cited> {
        while let form @ (Formula::All(..) | Formula::Implies(..)) = clause.formula.formula() {
            clause = Self::pass(clause, form)?;
        }
        self.unify(&clause.formula, goal, Likeness::Written).then_some(())?;
        for premise in clause.premises() {
            if has_unknowns(&self.resolve(&premise)) {
                facts.iter().find(|fact| self.unify(&premise, &fact.formula, Likeness::Written))?;
            }
        }
        self.assemble(&clause).ok()
    }

    /// The formula with its last argument one step further computed.
    fn with_argument_unfolded(&mut self, formula: &Term) -> Option<Term> {
        let (head, arguments) = formula.spine();
        let (last, others) = arguments.split_last()?;
        let computed = self.signature().unfold_head(last).or_else(|| self.machine.normalize(last, &|_| true).ok())?;
        (computed != **last).then(|| head.apply(others.iter().copied().cloned().chain([computed])))
    }
}
