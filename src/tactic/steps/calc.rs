//! `calc`: a chain of relations.

use crate::{
    derived::{
        Known,
        budget::Effort,
        equality::{self, Equality},
    },
    elab::{FactRef, Fault, Outcome},
    kernel::{Formula, Hypothesis, Kind, Rule, Term, TheoremId, Var},
    syntax::{
        Span,
        ast::{CalcStep, Expr, ExprKind},
    },
    tactic::machinery::{
        citation::{Citation, Cited},
        goal::{Refinement, Step},
        matcher::{Likeness, Matcher},
        script::{Open, Runner},
        shape::premises_and_rest,
    },
};

impl Runner<'_> {
    pub fn calc(&mut self, mut open: Open, first: &Expr, steps: &[CalcStep], span: Span) -> Outcome<Vec<Open>> {
        let (mut left, mut links) = (first, Vec::new());
        for step in steps {
            let kind = ExprKind::Binary(step.relation, Box::new(left.clone()), Box::new(step.right.clone()));
            open = self.have(open, step.span, &step.justification, |at| {
                let link = Hypothesis::new("_", at.elaborator().closed_formula(&Expr { kind, span: step.span })?);
                links.push(Known::from(&link));
                Ok(link)
            })?;
            left = &step.right;
        }
        self.refine(open, span, |step| step.join(links))
    }
}

impl Step<'_, '_> {
    /// Proves the goal from the links of a chain. Side conditions of transitivity that are no hypotheses become goals.
    fn join(&mut self, links: Vec<Known>) -> Outcome<Refinement> {
        let target = self.goal.target.clone();
        // On a theory's own relation `arith` seldom helps, and takes long to fail.
        let is_own = matches!(target.formula(), Formula::Applied(_));
        let early = match is_own.then(|| self.chain(&links)) {
            Some(Ok(chain)) if chain.goals.is_empty() => return Ok(chain),
            early => early,
        };
        match self.matcher().by_arith(Effort::USUAL, &links, &target) {
            Ok(proof) => Ok(Refinement::closed(proof)),
            Err(_) => early.unwrap_or_else(|| self.chain(&links)),
        }
    }

    fn chain(&mut self, links: &[Known]) -> Outcome<Refinement> {
        let target = self.goal.target.clone();
        let (mut links, mut premises) = (links.iter().cloned(), Vec::new());
        let mut chain = links.next().ok_or(Fault::Echo)?;
        for link in links {
            let joined = self.by_substitution(&chain, &link).or_else(|| {
                let Cited { known, premises: more } = self.by_transitivity(&chain, &link)?;
                premises.extend(more);
                Some(known)
            });
            chain = joined.ok_or_else(|| {
                let fault =
                    self.fault("the chain does not give the goal, and no theorem in scope joins these two steps");
                fault.note(format!("{}\n{}", self.show(&chain.formula), self.show(&link.formula)))
            })?;
        }
        if !self.machine.convertible(&chain.formula, &target).map_err(|error| self.explain(&error))? {
            return Err(self
                .fault("the chain does not give the goal")
                .note(format!("it proves: {}", self.show(&chain.formula))));
        }
        let Cited { known, premises } = Cited { known: chain, premises }.using(&self.goal.hypotheses());
        Ok(Refinement::closed(known.proof).with_premises(0, premises, &self.goal.context))
    }

    /// `a R c` from `a R b` and `b = c`, or from `a = b` and `b R c`.
    fn by_substitution(&self, first: &Known, second: &Known) -> Option<Known> {
        let signature = self.signature();
        let (relation, equality, from_end) = match Equality::of(signature, second) {
            Some(equality) => (first, equality, 1),
            None => (second, Equality::of(signature, first)?.turned(), 2),
        };
        let test = if let Formula::Holds(test) = relation.formula.formula() { Some(test) } else { None };
        let (head, arguments) = test.as_ref().unwrap_or(&relation.formula).spine();
        let (x, position) = (Var::new("x", equality.ty.clone()), arguments.len().checked_sub(from_end)?);
        let side = equality::replace(arguments[position], &equality.left, &x.term());
        let body = head.apply(
            arguments
                .iter()
                .enumerate()
                .map(|(i, &argument)| if i == position { side.clone() } else { argument.clone() }),
        );
        let motive = Term::lambda(&x, &if test.is_some() { body.holds() } else { body });
        let is_joined = side.mentions(&x) && signature.type_of(&motive).is_ok();
        is_joined.then(|| Known {
            formula: motive.beta([equality.right.clone()]),
            proof: equality.transport(motive, relation.proof.clone()),
        })
    }

    fn by_transitivity(&mut self, first: &Known, second: &Known) -> Option<Cited> {
        let theorems: Vec<TheoremId> = self
            .scope
            .theorems()
            .filter(|id| is_transitivity(&self.signature().theorem(*id).statement.formula))
            .collect();
        let mut matcher = self.matcher();
        theorems.into_iter().find_map(|id| {
            matcher.probing(|matcher| {
                let mut citation: Citation = matcher.cite_fact(FactRef::Theorem(id));
                while let Some(passed) = Matcher::pass(citation.clone(), citation.formula.formula()) {
                    citation = passed;
                }
                let [.., a, b] = &citation.premises()[..] else { return None };
                let fits = matcher.unify(a, &first.formula, Likeness::Written)
                    && matcher.unify(b, &second.formula, Likeness::Written);
                let Cited { mut known, mut premises } = fits.then(|| matcher.complete(&citation).ok()).flatten()?;
                for link in [second, first] {
                    known.proof = Rule::Have(premises.pop()?, link.proof.clone(), known.proof).into();
                }
                Some(Cited { known, premises })
            })
        })
    }
}

/// Whether a formula ends in `R x y -> S y z -> T x z`.
fn is_transitivity(formula: &Term) -> bool {
    let (parts, rest) = premises_and_rest(formula);
    let ends = |relation: &Term| {
        let relation = if let Formula::Holds(test) = relation.formula() { test } else { relation.clone() };
        let [.., a, b] = relation.spine().1[..] else { return None };
        if let (Kind::Bound(a), Kind::Bound(b)) = (a.kind(), b.kind()) { Some((*a, *b)) } else { None }
    };
    let [.., first, second] = &parts[..] else { return false };
    matches!((ends(first), ends(second), ends(&rest)), (Some((x, y)), Some((y2, z)), Some(outer)) if y == y2 && outer == (x, z) && x != z)
}
