//! Gathering the facts for the search, and reporting its failure.

use crate::{
    arith::Failure,
    derived::{Known, budget::Effort, equality},
    elab::{Fault, Outcome},
    kernel::{Formula, Proof, Rule, Term, Var},
    print::Notation,
    syntax::{
        Span,
        ast::{Expr, Operator},
    },
    tactic::{
        machinery::{
            citation::Citation,
            goal::{Goal, Step, TOO_LARGE},
            matcher::Matcher,
        },
        steps::reflect,
    },
};

/// Among many hypotheses, so many of the newest and of the oldest are tried first. Else a long proof takes square time.
const LIKELY_HYPOTHESES: usize = 8;
const MANY_HYPOTHESES: usize = 64;

/// What `arith` works with, through the goals that it reduces its own to.
pub struct Arithmetic<'m, 'a> {
    pub matcher: Matcher<'m, 'a>,
    given: Vec<Citation>,
    span: Span,
}

impl<'a> Arithmetic<'_, 'a> {
    pub fn step(&mut self, goal: &Goal) -> Step<'_, 'a> {
        let (scope, toolkit, span) = (self.matcher.elaborator.scope, self.matcher.toolkit, self.span);
        Step { scope, machine: self.matcher.machine, toolkit, goal: goal.clone(), span }
    }

    /// The terms that say which instances of a fact are wanted.
    fn formulas(goal: &Goal) -> Vec<Term> {
        let hypotheses = goal.context.hypotheses().map(|hypothesis| hypothesis.formula().clone());
        let values = goal.context.vars().into_iter().filter_map(|var| var.value().cloned());
        [goal.target.clone()].into_iter().chain(hypotheses).chain(values).collect()
    }

    /// The instances of the given facts that the goal calls for.
    pub fn instances(&mut self, goal: &Goal) -> Vec<Known> {
        self.matcher.assumed = goal.context.clone();
        self.matcher.instances(self.given.clone(), &Self::formulas(goal))
    }

    fn search_likely(&mut self, goal: &Goal) -> Option<Proof> {
        let all: Vec<_> = goal.context.hypotheses().collect();
        if all.len() < MANY_HYPOTHESES {
            return None;
        }
        let likely = all[..LIKELY_HYPOTHESES].iter().chain(&all[all.len() - LIKELY_HYPOTHESES..]);
        let facts: Vec<Known> = likely.copied().map(Known::from).collect();
        self.matcher.by_arith(Effort::Quick, &facts, &goal.target).ok()
    }

    pub fn search(&mut self, goal: &Goal) -> Result<Proof, Failure> {
        if let Some(proof) = self.search_likely(goal) {
            return Ok(proof);
        }
        let (hypotheses, signature, effort) =
            (goal.hypotheses(), self.matcher.signature(), self.matcher.toolkit.effort);
        let search = |instances: Vec<Known>, matcher: &mut Matcher| {
            let injected = hypotheses.iter().filter_map(|hypothesis| reflect::injected(signature, hypothesis));
            let facts: Vec<Known> = instances.into_iter().chain(hypotheses.iter().cloned()).chain(injected).collect();
            let (facts, target) = fold_definitions(signature, &goal.context.vars(), facts, &goal.target);
            matcher
                .by_arith(effort, &facts, &target)
                .map(|proof| Proof::from(Rule::Convert(goal.target.clone(), proof)))
        };
        let instances = self.instances(goal);
        let (count, outcome) = (instances.len(), search(instances, &mut self.matcher));
        let general = hypotheses.iter().filter(|hypothesis| matches!(hypothesis.formula.formula(), Formula::All(..)));
        if outcome.is_err() && general.clone().next().is_some() {
            let all = self.given.iter().cloned().chain(general.cloned().map(Citation::from)).collect();
            let more = self.matcher.instances(all, &Self::formulas(goal));
            if more.len() > count {
                return search(more, &mut self.matcher);
            }
        }
        outcome
    }
}

impl<'a> Step<'_, 'a> {
    pub(super) fn arithmetic(&mut self, exprs: &[Expr]) -> Outcome<Arithmetic<'_, 'a>> {
        let span = self.span;
        let mut matcher = self.matcher();
        let given = exprs.iter().map(|expr| matcher.cite(expr)).collect::<Outcome<_>>()?;
        Ok(Arithmetic { matcher, given, span })
    }

    /// Advice for a goal that ends in `=` at a type that has an equality of its own.
    pub(super) fn equivalence_hint(&self) -> Option<String> {
        let mut rest = self.goal.target.clone();
        while let Formula::All(_, _, next) | Formula::Implies(_, next) = self.signature().expose(&rest) {
            rest = next;
        }
        let (ty, ..) = rest.as_equation()?;
        let compares =
            |constant| self.signature().scheme(constant).is_some_and(|it| it.1.uncurry().0.first() == Some(&&ty));
        self.scope.overloads(&Notation::Infix(Operator::Equivalent)).into_iter().any(compares).then(|| {
            format!(
                "at `{}`, `=` says that both sides are built alike; did you mean `===`?",
                self.scope.printer().ty(&ty)
            )
        })
    }

    pub(super) fn report(&self, failure: Failure) -> Fault {
        match failure {
            Failure::Counterexample(_) | Failure::NotFound if let Some(hint) = self.equivalence_hint() => {
                self.fault("`arith` cannot prove this").note(hint)
            }
            Failure::Counterexample(values) => {
                let lines: Vec<String> =
                    values.iter().map(|(term, value)| format!("{} = {value}", self.show(term))).collect();
                let fault = self.fault("`arith` cannot prove this");
                if lines.is_empty() {
                    fault
                } else {
                    fault.note(format!("for all that it knows, these could be the values:\n{}", lines.join("\n")))
                }
            }
            Failure::NotFound => {
                self.fault("`arith` cannot prove this").note("give it facts to use: `arith Lemma a b, H`")
            }
            Failure::GaveUp => self.fault("`arith` gave up: the search is too large").note(TOO_LARGE),
            Failure::Kernel(error) => self.explain(&error),
        }
    }
}

/// Writes the name from each `set` for its value, so that a term reads the same in the facts and in the goal.
fn fold_definitions(
    signature: &crate::kernel::Signature,
    vars: &[Var],
    facts: Vec<Known>,
    goal: &Term,
) -> (Vec<Known>, Term) {
    let mut definitions: Vec<(Term, &Var)> = Vec::new();
    let fold = |term: &Term, definitions: &[(Term, &Var)]| {
        let folded =
            definitions.iter().fold(term.clone(), |term, (value, var)| equality::replace(&term, value, &var.term()));
        if folded == *term || signature.type_of(&folded).is_ok() { folded } else { term.clone() }
    };
    for var in vars {
        if let Some(value) = var.value().filter(|value| value.size() > 1) {
            definitions.push((fold(value, &definitions), var));
        }
    }
    (facts.iter().map(|fact| fact.converted(&fold(&fact.formula, &definitions))).collect(), fold(goal, &definitions))
}
