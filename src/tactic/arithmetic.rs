//! The tactics `arith` and `ring`: gathering the facts for the search, and reporting its failure.

use super::{
    Known,
    arith::{self, Failure},
    citation::Citation,
    equality,
    goal::{Refinement, Step},
    introduce::Path,
    reflect,
};
use crate::{
    fault::{Fault, Outcome},
    kernel::{Formula, Proof, Rule, Term, Var},
    syntax::ast::Expr,
};

pub const TOO_LARGE: &str = "prove a part of it first with `have`, or raise `--max-search`";

impl Step<'_, '_> {
    pub fn ring(&mut self) -> Outcome<Refinement> {
        let proof = arith::ring(self.signature(), self.machine, &self.goal.target);
        proof.map(Refinement::closed).map_err(|failure| match failure {
            Failure::Kernel(error) => self.explain(&error),
            _ => self
                .fault("the goal is no identity of polynomials")
                .note("`arith` also uses hypotheses and inequalities"),
        })
    }

    pub fn arith(&mut self, exprs: &[Expr]) -> Outcome<Refinement> {
        let (mut goal, mut path) = (self.goal.clone(), Path::default());
        while goal.introduce(self.signature().expose(&goal.target), None, &mut path) {}
        let (hypotheses, signature, effort) = (goal.hypotheses(), self.signature(), self.effort);
        let mut formulas = vec![goal.target.clone()];
        formulas.extend(hypotheses.iter().map(|hypothesis| hypothesis.formula.clone()));
        formulas.extend(goal.context.vars().iter().filter_map(Var::value).cloned());

        let mut matcher = self.matcher();
        let mut given = exprs.iter().map(|expr| matcher.cite(expr)).collect::<Outcome<Vec<_>>>()?;
        let instances = matcher.instances(given.clone(), &formulas);
        let general = hypotheses.iter().filter(|hypothesis| matches!(hypothesis.formula.formula(), Formula::All(..)));
        given.extend(general.cloned().map(Citation::from));
        let search = |instances: Vec<Known>, machine: &mut _| {
            let injected = hypotheses.iter().filter_map(|hypothesis| reflect::injected(signature, hypothesis));
            let facts: Vec<Known> = instances.into_iter().chain(hypotheses.iter().cloned()).chain(injected).collect();
            let (facts, target) = fold_definitions(signature, &goal.context.vars(), facts, &goal.target);
            arith::prove_with(effort, signature, machine, &facts, &target)
                .map(|proof| Proof::from(Rule::Convert(goal.target.clone(), proof)))
        };
        let (count, mut outcome) = (instances.len(), search(instances, matcher.machine));
        if outcome.is_err() && given.len() > exprs.len() {
            let more = matcher.instances(given, &formulas);
            if more.len() > count {
                outcome = search(more, matcher.machine);
            }
        }
        outcome.map(|proof| Refinement::closed(path.wrap(proof))).map_err(|failure| self.on(goal).report(failure))
    }

    fn report(&self, failure: Failure) -> Fault {
        match failure {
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
