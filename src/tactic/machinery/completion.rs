//! Finishing a citation: its side conditions are proved, and what is still unknown is an error or is quantified.

use super::{
    citation::{Citation, Cited},
    matcher::Matcher,
};
use crate::{
    derived::Known,
    elab::{Fault, Outcome},
    kernel::{Mode, Quantifier, Rule, Term, Var},
    syntax::Span,
};

impl Matcher<'_, '_> {
    /// The proof, with the side conditions that can be proved, if every unknown that matters is known.
    pub fn complete(&mut self, citation: &Citation) -> Result<Cited, Var> {
        let Cited { mut known, mut premises } = self.assemble(citation)?;
        premises.retain(|premise| {
            let proof = self.side_condition(premise.formula());
            proof.map(|proof| known.proof = Rule::Have(premise.clone(), proof, known.proof.clone()).into()).is_none()
        });
        Ok(Cited { known, premises })
    }

    pub fn complete_at(&mut self, citation: &Citation, span: Span) -> Outcome<Cited> {
        self.complete(citation).map_err(|var| {
            let name = var.name().trim_start_matches('?');
            Fault::new(span, format!("cannot infer `{name}`; give it as an argument"))
                .note(format!("so far this proves: {}", self.show(&citation.formula)))
        })
    }

    /// The proof, with unknown terms quantified and open premises assumed.
    pub fn generalize(&mut self, citation: &Citation, span: Span) -> Outcome<Known> {
        if !self.retry_postponed() || self.has_postponed() {
            let fault =
                Fault::new(span, "the facts given do not fit the premises; give more of the terms as arguments");
            return Err(fault.note(format!("so far this proves: {}", self.show(&citation.formula))));
        }
        let mut vars = Vec::new();
        for unknown in self.unknowns(citation).iter().filter(|var| var.ty().sort().is_none()) {
            vars.push(Var::new(unknown.name().trim_start_matches('?'), self.elaborator.types.finish(unknown.ty())));
            self.set(unknown, vars[vars.len() - 1].term());
        }
        let known = self.complete_at(citation, span)?.discharged();
        Ok(vars.into_iter().rfold(known, |known, var| {
            let formula = Term::quantify(Quantifier::All, Mode::Computational, &var, &known.formula);
            Known::new(formula, Rule::AllIntro(Mode::Computational, var, known.proof))
        }))
    }
}
