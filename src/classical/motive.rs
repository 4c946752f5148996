//! The rules that have a motive. Its computation takes its place.

use super::{
    formula::Forms,
    translation::{Argument, Exit, Meaning, Obstacle, Result, Translation, hypothesis, pending},
};
use crate::{
    derived::build::{ANONYMOUS, Introduced, Steps, arguments, open_clause, subject, terms},
    kernel::{Hypothesis, Proof, Rule, Term, Type, Var},
};

impl Translation<'_> {
    /// Any other rule is taken for a fact without a proof.
    pub(super) fn with_motive(&mut self, proof: &Proof, pending: Vec<Argument>, exit: &Exit) -> Result<Proof> {
        let (signature, formula) = (self.forms.signature, self.conclusion(proof)?);
        match proof.rule() {
            Rule::Substitute { motive, equation, proof: inner } if !self.is_kept(equation) => {
                let (motive, equation) = (motive.clone(), self.own_value(equation)?);
                self.run(&Rule::Substitute { motive, equation, proof: inner.clone() }.into(), pending, exit)
            }
            Rule::Substitute { motive, equation, proof: inner } => {
                let before = self.conclusion(inner)?;
                let (motive, proof) = (self.motive(motive)?.target, self.abstraction(inner, &before, Vec::new())?);
                self.call(
                    Rule::Substitute { motive, equation: equation.clone(), proof }.into(),
                    &formula,
                    pending,
                    exit,
                )
            }
            Rule::Cases { motive, subject: term, steps } => {
                let (x, motive) = (subject(signature, motive)?, self.motive(motive)?);
                let schemes = signature.case_steps(x.ty(), &motive.stand_in.term())?;
                let steps = self.steps(steps, &schemes, std::slice::from_ref(&motive))?;
                let cases = Rule::Cases { motive: motive.target, subject: term.clone(), steps };
                self.call(cases.into(), &formula, pending, exit)
            }
            Rule::Induction { motives, steps } => {
                let motives = motives.iter().map(|motive| self.motive(motive)).collect::<Result<Vec<_>>>()?;
                let typed = |it: &Motive| Ok((subject(signature, &it.source)?.ty().clone(), it.stand_in.term()));
                let schemes = signature.induction_steps(&motives.iter().map(typed).collect::<Result<Vec<_>>>()?)?;
                let steps = self.steps(steps, &schemes, &motives)?;
                let motives = motives.into_iter().map(|motive| motive.target).collect();
                self.resume(Rule::Induction { motives, steps }.into(), &formula, pending, exit)
            }
            Rule::Eliminate { motive, major, steps } => {
                let (predicate, motive) = (self.conclusion(major)?, self.motive(motive)?);
                let schemes = signature.elimination_steps(&signature.instance(&predicate)?, &motive.stand_in.term());
                let passes = |part: &Introduced| motive.passes(&self.forms, part);
                let is_simple = |scheme: &Term| open_clause(signature, scheme).0.iter().all(passes);
                let Some(schemes) = schemes.ok().filter(|schemes| schemes.iter().all(is_simple)) else {
                    let known = self.kept(proof, &pending)?.ok_or(Obstacle::Induction(predicate))?;
                    return self.embed(known, exit);
                };
                let (major, steps) =
                    (self.own_value(major)?, self.steps(steps, &schemes, std::slice::from_ref(&motive))?);
                self.call(Rule::Eliminate { motive: motive.target, major, steps }.into(), &formula, pending, exit)
            }
            _ => self.without_proof(proof, pending, exit),
        }
    }

    fn motive(&self, source: &Term) -> Result<Motive> {
        let vars = arguments(&self.forms.signature.type_of(source)?);
        let target = Term::lambdas(&vars, &self.forms.computation(&source.beta(terms(&vars))));
        let sort = if self.forms.signature.has_content(&target) { Type::PROP } else { Type::NCPROP };
        let stand_in = Var::new(ANONYMOUS, Type::arrows(vars.iter().map(|var| var.ty().clone()), sort));
        Ok(Motive { source: source.clone(), target, stand_in })
    }

    /// The steps of an induction or a case distinction, whose `schemes` speak of the stand-ins of the motives.
    fn steps(&mut self, steps: &[Proof], schemes: &[Term], motives: &[Motive]) -> Result<Vec<Proof>> {
        let source = |scheme: &Term| motives.iter().fold(scheme.clone(), |it, motive| motive.put(&motive.source, &it));
        let step = |(step, scheme): (&Proof, &Term)| {
            let (mut own, conclusion) = open_clause(self.forms.signature, scheme);
            let mut introduced = own.clone();
            for (own, introduced) in own.iter_mut().zip(&mut introduced) {
                if let Introduced::Premise(name) = own
                    && motives.iter().any(|motive| name.formula().mentions(&motive.stand_in))
                {
                    *name = hypothesis(source(name.formula()));
                    let function = Hypothesis::new("IH", self.forms.computation(name.formula()));
                    let meaning =
                        if self.forms.is_function(name.formula()) { Meaning::Value } else { Meaning::Computation };
                    self.meanings.insert(name.clone(), meaning(function.proof()));
                    *introduced = Introduced::Premise(function);
                }
            }
            Ok(self.abstraction(step, &source(&conclusion), pending(&own))?.under(&introduced))
        };
        steps.iter().zip(schemes).map(step).collect()
    }
}

struct Motive {
    source: Term,
    /// Its computation.
    target: Term,
    /// A predicate variable that shows where the kernel puts a motive.
    stand_in: Var,
}

impl Motive {
    fn put(&self, predicate: &Term, scheme: &Term) -> Term {
        scheme.substitute(std::slice::from_ref(&self.stand_in), std::slice::from_ref(predicate))
    }

    /// Whether a part of a step is no induction hypothesis, or one that the kernel gives as its computation.
    fn passes(&self, forms: &Forms, part: &Introduced) -> bool {
        let Introduced::Premise(premise) = part else { return true };
        let [source, target] = [&self.source, &self.target].map(|it| self.put(it, premise.formula()));
        source == target || forms.computation(&source) == target
    }
}
