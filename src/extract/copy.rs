//! Copying a proof under a substitution: instances of theorems, and the parts that a soundness proof keeps.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::{survey::Survey, translate::Translator};
use crate::{
    derived::build::{Steps, open_clause},
    guard::deep,
    kernel::{Error, Hypothesis, Proof, Rule, Signature, Statement, Term, TheoremId, Type, TypeMap, TypeVar, Var},
};

/// What the type variables, variables and hypotheses of the source become. Those not listed stay.
#[derive(Default)]
pub struct Renaming {
    type_parameters: Vec<TypeVar>,
    types: Vec<Type>,
    pub vars: FxHashMap<Var, Term>,
    pub hypotheses: FxHashMap<Hypothesis, Hypothesis>,
    /// What other parts of terms become, before anything else is renamed.
    pub parts: Option<Replacement>,
}

type Replacement = Box<dyn Fn(&Term) -> Option<Term>>;

impl Renaming {
    fn ty(&self, ty: &Type) -> Type {
        TypeMap(&self.type_parameters, &self.types).apply(ty)
    }

    pub fn of_vars(images: impl IntoIterator<Item = (Var, Term)>) -> Self {
        Self { vars: images.into_iter().collect(), ..Self::default() }
    }

    /// Takes the proof of a statement to that of an instance.
    pub fn of_instance(statement: &Statement, types: &[Type], predicates: &[Term]) -> Self {
        let images = statement.parameters.iter().cloned().zip(predicates.iter().cloned());
        Self { type_parameters: statement.type_parameters.clone(), types: types.to_vec(), ..Self::of_vars(images) }
    }

    pub fn term(&self, term: &Term) -> Term {
        let replaced = self.parts.as_ref().map(|image| term.replace(&mut |part, _| image(part)));
        let term = replaced.as_ref().unwrap_or(term);
        term.substitute_types(TypeMap(&self.type_parameters, &self.types)).map_vars(&|var| self.vars.get(var).cloned())
    }

    pub fn hypothesis<'h>(&'h self, hypothesis: &'h Hypothesis) -> &'h Hypothesis {
        self.hypotheses.get(hypothesis).unwrap_or(hypothesis)
    }

    pub fn fresh_hypothesis(&self, hypothesis: &Hypothesis) -> Hypothesis {
        Hypothesis::new(hypothesis.name().clone(), self.term(hypothesis.formula()))
    }
}

fn restore<K: Clone + Eq + Hash, V>(map: &mut FxHashMap<K, V>, key: &K, previous: Option<V>) {
    match previous {
        Some(value) => map.insert(key.clone(), value),
        None => map.remove(key),
    };
}

impl Translator<'_> {
    /// The proof of an instance of a theorem, ready to be translated: no variable or hypothesis is bound twice in it.
    pub fn instance(&mut self, id: TheoremId, types: &[Type], predicates: &[Term]) -> Result<Proof, Error> {
        let theorem = self.signature.theorem(id);
        let proof = theorem
            .evidence()
            .and_then(|it| it.proof.clone())
            .ok_or(Error::Malformed("an axiom has no proof to copy"))?;
        let renaming = Renaming::of_instance(&theorem.statement, types, predicates);
        let instance = self.renamed(renaming, &proof)?;
        self.survey.note_reads(self.signature, &instance)?;
        Ok(instance)
    }

    /// The same conjunct of the fact that a hypothesis is realized. If it has no content, it is the very same formula.
    pub fn realized_conjunct(&self, proof: &Proof) -> Option<Proof> {
        match proof.rule() {
            Rule::AndElim(side, major) => Some(deep(|| self.realized_conjunct(major))?.conjunct(*side)),
            Rule::Hypothesis(hypothesis) => Some(self.realizer(hypothesis)?.proof.clone()),
            _ => None,
        }
    }
}

impl Copying for Translator<'_> {
    fn parts(&mut self) -> (&Signature, &mut Survey, &mut Renaming) {
        (self.signature, &mut self.survey, &mut self.renaming)
    }

    fn term(&self, source: &Term) -> Term {
        Translator::term(self, source)
    }

    /// The hypotheses that the proof mentions are noted as needed.
    fn copy(&mut self, proof: &Proof) -> Result<Proof, Error> {
        if let Rule::AndElim(..) = proof.rule()
            && let Some(conjunct) = self.realized_conjunct(proof)
            && !self.has_content(proof)?
        {
            return Ok(conjunct);
        }
        if let Rule::Hypothesis(hypothesis) = proof.rule() {
            self.needed.insert(self.renaming.hypothesis(hypothesis).clone());
        }
        deep(|| self.copy_rule(proof.rule())).map(Proof::from)
    }
}

/// Whatever takes proofs into a renamed scope. Each variable and hypothesis that a copy binds is new.
pub trait Copying {
    fn parts(&mut self) -> (&Signature, &mut Survey, &mut Renaming);

    fn term(&self, source: &Term) -> Term;

    fn renaming(&mut self) -> &mut Renaming {
        self.parts().2
    }

    /// The same proof in the renamed scope.
    fn copy(&mut self, proof: &Proof) -> Result<Proof, Error> {
        deep(|| self.copy_rule(proof.rule())).map(Proof::from)
    }

    /// A copy under `renaming` alone.
    fn renamed(&mut self, renaming: Renaming, proof: &Proof) -> Result<Proof, Error> {
        let outer = std::mem::replace(self.renaming(), renaming);
        let copy = self.copy(proof);
        *self.renaming() = outer;
        copy
    }

    fn copy_all(&mut self, proofs: &[Proof]) -> Result<Vec<Proof>, Error> {
        proofs.iter().map(|proof| self.copy(proof)).collect()
    }

    fn copy_fixing(&mut self, var: &Var, body: &Proof) -> Result<(Var, Proof), Error> {
        let (name, ty) = (var.name().clone(), self.renaming().ty(var.ty()));
        let fresh = match var.value() {
            Some(value) => Var::defined(name, ty, self.term(value)),
            None => Var::new(name, ty),
        };
        let previous = self.renaming().vars.insert(var.clone(), fresh.term());
        let body = self.copy(body)?;
        restore(&mut self.renaming().vars, var, previous);
        Ok((fresh, body))
    }

    fn copy_assuming(&mut self, hypothesis: &Hypothesis, body: &Proof) -> Result<(Hypothesis, Proof), Error> {
        let fresh = self.renaming().fresh_hypothesis(hypothesis);
        let previous = self.renaming().hypotheses.insert(hypothesis.clone(), fresh.clone());
        let body = self.copy(body)?;
        restore(&mut self.renaming().hypotheses, hypothesis, previous);
        Ok((fresh, body))
    }

    fn copy_rule(&mut self, rule: &Rule) -> Result<Rule, Error> {
        Ok(match rule {
            Rule::Hypothesis(hypothesis) => Rule::Hypothesis(self.renaming().hypothesis(hypothesis).clone()),
            Rule::Theorem(id, types, predicates) => Rule::Theorem(
                *id,
                types.iter().map(|ty| self.renaming().ty(ty)).collect(),
                predicates.iter().map(|predicate| self.term(predicate)).collect(),
            ),
            Rule::Convert(formula, proof) => Rule::Convert(self.term(formula), self.copy(proof)?),
            Rule::Have(hypothesis, proof, body) => {
                let (hypothesis, body) = self.copy_assuming(hypothesis, body)?;
                Rule::Have(hypothesis, self.copy(proof)?, body)
            }
            Rule::Define(var, body) => self.copy_fixing(var, body).map(|(var, body)| Rule::Define(var, body))?,
            Rule::ImpliesIntro(hypothesis, body) => {
                self.copy_assuming(hypothesis, body).map(|(hypothesis, body)| Rule::ImpliesIntro(hypothesis, body))?
            }
            Rule::ImpliesElim(major, minor) => Rule::ImpliesElim(self.copy(major)?, self.copy(minor)?),
            Rule::AllIntro(mode, var, body) => {
                self.copy_fixing(var, body).map(|(var, body)| Rule::AllIntro(*mode, var, body))?
            }
            Rule::AllElim(major, term) => Rule::AllElim(self.copy(major)?, self.term(term)),
            Rule::AndIntro(left, right) => Rule::AndIntro(self.copy(left)?, self.copy(right)?),
            Rule::AndElim(side, major) => Rule::AndElim(*side, self.copy(major)?),
            Rule::OrIntro { formula, side, proof } => {
                Rule::OrIntro { formula: self.term(formula), side: *side, proof: self.copy(proof)? }
            }
            Rule::OrElim { goal, major, left, right } => Rule::OrElim {
                goal: self.term(goal),
                major: self.copy(major)?,
                left: self.copy(left)?,
                right: self.copy(right)?,
            },
            Rule::ExistsIntro { formula, witness, proof } => {
                Rule::ExistsIntro { formula: self.term(formula), witness: self.term(witness), proof: self.copy(proof)? }
            }
            Rule::ExistsElim { goal, major, step } => {
                Rule::ExistsElim { goal: self.term(goal), major: self.copy(major)?, step: self.copy(step)? }
            }
            Rule::Truth => Rule::Truth,
            Rule::Absurd(goal, proof) => Rule::Absurd(self.term(goal), self.copy(proof)?),
            Rule::Decide { goal, test, if_true, if_false } => Rule::Decide {
                goal: self.term(goal),
                test: self.term(test),
                if_true: self.copy(if_true)?,
                if_false: self.copy(if_false)?,
            },
            Rule::Reflexivity(ty, term) => Rule::Reflexivity(self.renaming().ty(ty), self.term(term)),
            Rule::Substitute { motive, equation, proof } => {
                Rule::Substitute { motive: self.term(motive), equation: self.copy(equation)?, proof: self.copy(proof)? }
            }
            Rule::Cases { motive, subject, steps } => {
                Rule::Cases { motive: self.term(motive), subject: self.term(subject), steps: self.copy_all(steps)? }
            }
            Rule::Induction { motives, steps } => Rule::Induction {
                motives: motives.iter().map(|motive| self.term(motive)).collect(),
                steps: self.copy_all(steps)?,
            },
            Rule::Clause(predicate, index) => Rule::Clause(self.term(predicate), *index),
            Rule::Eliminate { motive, major, steps } => self.copy_elimination(motive, major, steps)?,
            Rule::Coinduction { predicate, stages, claim, step } => {
                let fresh = stages.each_ref().map(|it| Var::new(it.name().clone(), self.renaming().ty(it.ty())));
                let previous = [0, 1].map(|at| self.renaming().vars.insert(stages[at].clone(), fresh[at].term()));
                let (claim, step) = (self.term(claim), self.copy(step)?);
                stages.iter().zip(previous).for_each(|(it, previous)| restore(&mut self.renaming().vars, it, previous));
                Rule::Coinduction { predicate: self.term(predicate), stages: fresh, claim, step }
            }
            Rule::Arithmetic(proofs, certificate) => Rule::Arithmetic(self.copy_all(proofs)?, certificate.clone()),
            Rule::Invariance { formula, realizer, proof } => Rule::Invariance {
                formula: self.term(formula),
                realizer: self.term(realizer),
                proof: self.copy(proof)?,
            },
            Rule::Admit(formula) => Rule::Admit(self.term(formula)),
        })
    }

    /// An `ncprop` predicate hides its variables only from a motive with content. So where the motive loses its
    /// content, the step must quantify them anew.
    fn copy_elimination(&mut self, source_motive: &Term, major: &Proof, steps: &[Proof]) -> Result<Rule, Error> {
        let (motive, mut steps) = (self.term(source_motive), self.copy_all(steps)?);
        let (signature, survey, renaming) = self.parts();
        if signature.has_content(source_motive) && !signature.has_content(&motive) {
            let instance = signature.instance(&renaming.term(&survey.conclusion(signature, major)?))?;
            if instance.predicate.witness.is_none() {
                let (introduced, _) = open_clause(signature, &instance.clauses[0]);
                steps[0] = steps[0].with(&introduced).under(&introduced);
            }
        }
        Ok(Rule::Eliminate { motive, major: self.copy(major)?, steps })
    }
}
