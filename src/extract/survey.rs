//! What must be known of a checked proof before it is translated: what each part proves, and what its program reads.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{
    derived::build::{subject, unexpected},
    guard::deep,
    kernel::{Error, Formula, Hypothesis, Proof, Quantifier, Rule, Signature, Term},
};

#[derive(Default)]
pub struct Survey {
    /// By address. The proofs are kept so that their addresses are not reused.
    conclusions: FxHashMap<*const Rule, (Term, Proof)>,
    read: FxHashSet<Hypothesis>,
}

impl Survey {
    pub fn conclusion(&mut self, signature: &Signature, proof: &Proof) -> Result<Term, Error> {
        let address = std::ptr::from_ref(proof.rule());
        if let Some((formula, _)) = self.conclusions.get(&address) {
            return Ok(formula.clone());
        }
        let formula = deep(|| self.infer(signature, proof.rule()))?;
        self.conclusions.insert(address, (formula.clone(), proof.clone()));
        Ok(formula)
    }

    fn infer(&mut self, signature: &Signature, rule: &Rule) -> Result<Term, Error> {
        let mut of = |proof| self.conclusion(signature, proof);
        Ok(match rule {
            Rule::Hypothesis(hypothesis) => hypothesis.formula().clone(),
            Rule::Theorem(id, types, predicates) => signature.theorem(*id).statement.instance(types, predicates),
            Rule::Convert(formula, _)
            | Rule::OrIntro { formula, .. }
            | Rule::OrElim { goal: formula, .. }
            | Rule::ExistsIntro { formula, .. }
            | Rule::ExistsElim { goal: formula, .. }
            | Rule::Absurd(formula, _)
            | Rule::Decide { goal: formula, .. }
            | Rule::Invariance { formula, .. }
            | Rule::Admit(formula) => formula.clone(),
            Rule::Have(_, _, body) => of(body)?,
            Rule::Define(var, body) => of(body)?.map_vars(&|other| var.value().filter(|_| other == var).cloned()),
            Rule::ImpliesIntro(hypothesis, body) => hypothesis.formula().implies(&of(body)?),
            Rule::AllIntro(mode, var, body) => Term::quantify(Quantifier::All, *mode, var, &of(body)?),
            Rule::AndIntro(left, right) => of(left)?.and(&of(right)?),
            Rule::ImpliesElim(major, _) | Rule::AllElim(major, _) | Rule::AndElim(_, major) => {
                let formula = of(major)?;
                match (rule, signature.expose(&formula)) {
                    (Rule::ImpliesElim(..), Formula::Implies(_, conclusion)) => conclusion,
                    (Rule::AllElim(_, term), Formula::All(_, _, body)) => body.instantiate(term),
                    (Rule::AndElim(side, _), Formula::And(left, right)) => side.pick(left, right),
                    _ => return Err(unexpected(&formula)),
                }
            }
            Rule::Truth => Term::truth(),
            Rule::Arithmetic(..) => Term::falsity(),
            Rule::Reflexivity(ty, term) => Term::equation(ty, term, term),
            Rule::Substitute { motive, equation, .. } => {
                let formula = of(equation)?;
                let Formula::Holds(test) = signature.expose(&formula) else { return Err(unexpected(&formula)) };
                motive.beta([test.holds().as_equation().ok_or_else(|| unexpected(&formula))?.2])
            }
            Rule::Cases { motive, subject, .. } => motive.beta([subject.clone()]),
            Rule::Induction { motives, .. } => {
                let typed = |motive: &Term| Ok((subject(signature, motive)?.ty().clone(), motive.clone()));
                Term::everywhere(&motives.iter().map(typed).collect::<Result<Vec<_>, Error>>()?)
            }
            Rule::Clause(predicate, index) => {
                let instance = signature.instance(predicate)?;
                instance.read(&instance.clauses[*index], &instance.applied)
            }
            Rule::Eliminate { motive, major, .. } => motive.beta(signature.instance(&of(major)?)?.indices),
            Rule::Coinduction { predicate, stages, claim, .. } => {
                claim.substitute(&stages[..1], std::slice::from_ref(predicate))
            }
        })
    }

    pub fn is_read(&self, hypothesis: &Hypothesis) -> bool {
        self.read.contains(hypothesis)
    }

    /// Notes the hypotheses that the program of `proof` reads, by the kernel's account.
    pub fn note_reads(&mut self, signature: &Signature, proof: &Proof) -> Result<(), Error> {
        if !signature.has_content(&self.conclusion(signature, proof)?) {
            return Ok(());
        }
        let parts: Vec<&Proof> = match proof.rule() {
            Rule::Hypothesis(hypothesis) => {
                self.read.insert(hypothesis.clone());
                Vec::new()
            }
            Rule::Have(hypothesis, proof, body) => {
                deep(|| self.note_reads(signature, body))?;
                self.is_read(hypothesis).then_some(proof).into_iter().collect()
            }
            Rule::Substitute { proof, .. } => vec![proof],
            Rule::Invariance { .. } => Vec::new(),
            rule => rule.subproofs(),
        };
        parts.into_iter().try_for_each(|part| deep(|| self.note_reads(signature, part)))
    }
}
