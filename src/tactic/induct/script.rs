//! The proof that `induct` has found, with only the lemmas that it needs, and as text.

use rustc_hash::FxHashSet;

use super::{Search, Solution, plan::Plan};
use crate::{
    elab::Local,
    kernel::{Proof, Term},
    print::{Names, Spelling},
};

impl Search<'_, '_> {
    /// Which lemmas a proof rests on.
    fn used_lemmas(&self, proof: &Proof) -> Vec<bool> {
        let (mut assumed, mut used) = (FxHashSet::default(), vec![false; self.lemmas.len()]);
        proof.add_assumed(&mut assumed);
        for (place, lemma) in self.lemmas.iter().enumerate().rev() {
            used[place] = assumed.contains(&lemma.hypothesis);
            if used[place] {
                lemma.solution.proof.add_assumed(&mut assumed);
            }
        }
        used
    }

    pub(super) fn drop_unused_lemmas(&mut self, proof: &Proof) {
        let mut used = self.used_lemmas(proof).into_iter();
        self.lemmas.retain(|_| used.next() == Some(true));
    }

    /// Drops each lemma without which the later steps still go through, so that the script does what the search did.
    pub(super) fn shorten(&mut self, statement: &Term, solution: &mut Solution) {
        self.steps = usize::MAX;
        for place in (0..self.lemmas.len()).rev() {
            let dropped = self.lemmas.remove(place);
            let later =
                self.lemmas[place..].iter().map(|it| (it.hypothesis.formula().clone(), it.solution.plan.clone()));
            let steps: Vec<(Term, Plan)> = later.chain([(statement.clone(), solution.plan.clone())]).collect();
            let proofs =
                steps.iter().zip(place..).map(|((statement, plan), lemmas)| self.attempt(statement, plan, lemmas).ok());
            match proofs.collect::<Option<Vec<Proof>>>() {
                Some(proofs) => {
                    let solutions = self.lemmas[place..].iter_mut().map(|it| &mut it.solution).chain([&mut *solution]);
                    solutions.zip(proofs).for_each(|(solution, proof)| solution.proof = proof);
                }
                None => self.lemmas.insert(place, dropped),
            }
        }
    }

    /// `facts` are the arguments of `induct`.
    pub(super) fn script(&self, reverted: &[Local], plan: &Plan, facts: &str) -> String {
        let (scope, vars) = (self.matcher.elaborator.scope, self.context.vars());
        let steps = |plan: &Plan| match plan {
            Plan::Direct => format!("auto{facts};"),
            Plan::Induction(_, subject) => {
                let (head, arguments) = subject.spine();
                let word = |term: &Term| match (term.as_var(), term.as_const()) {
                    (Some(var), _) => var.name().to_string(),
                    (_, Some(constant)) if term.is(head) => scope.constant(constant, Spelling::Shortest),
                    _ => "_".to_owned(),
                };
                let words: Vec<String> = [head].into_iter().chain(arguments).map(word).collect();
                format!("ind {} then auto{facts};", words.join(" "))
            }
        };
        let names: Vec<&str> = reverted.iter().map(|local| &**local.name()).filter(|name| *name != "_").collect();
        let mut lines = Vec::from_iter((!names.is_empty()).then(|| format!("revert {};", names.join(" "))));
        let is_free = |name: &String| self.context.find(name).is_none() && !scope.is_global(name);
        for (lemma, name) in self.lemmas.iter().zip((1..).map(|number| format!("L{number}")).filter(is_free)) {
            let statement = scope.printer().with_locals(&vars).term(lemma.hypothesis.formula());
            lines.push(format!(
                "have {name} : {}\n  by {}",
                statement.replace('\n', "\n  "),
                steps(&lemma.solution.plan)
            ));
        }
        lines.push(steps(plan));
        lines.join("\n")
    }
}
