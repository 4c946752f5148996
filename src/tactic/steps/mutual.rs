//! `elim` on mutual inductive predicates.

use crate::{
    define::mutual::{Bridge, Elimination, conjuncts, is_member},
    derived::{
        Known,
        build::{Introduced, Steps, arguments, closing, conjunct, conjunction, hypothesis, terms},
    },
    elab::{Family, Fault, Outcome},
    kernel::{Formula, Mode, Proof, Rule, Term, Var},
    tactic::machinery::goal::{Refinement, Step},
};

/// A fact about a member, and what is to be concluded from it.
pub struct Use {
    pub known: Known,
    /// A predicate of the member's own indices.
    pub motive: Term,
}

impl Step<'_, '_> {
    /// A goal for each clause of the members in `uses`. `finish` is given what follows from each use.
    pub fn eliminate_members(
        &self,
        family: &Family,
        uses: Vec<Use>,
        finish: impl FnOnce(Vec<Proof>) -> Proof + 'static,
    ) -> Outcome<Refinement> {
        let (signature, explain) = (self.signature(), |error| self.explain(&error));
        let instance = signature.instance(&uses[0].known.formula).map_err(explain)?;
        let (mut motives, mut majors) = (Vec::<(usize, Term)>::new(), Vec::new());
        for Use { known, motive } in uses {
            let own = signature.instance(&known.formula).map_err(explain)?;
            let is_new = |member: &usize| motives.iter().all(|(other, _)| other != member);
            let member = family.layout.member(&own.indices).filter(|it| own.applied == instance.applied && is_new(it));
            let fault =
                || self.fault("each part must be about another predicate of one group, with the same parameters");
            motives.push((member.ok_or_else(fault)?, motive));
            majors.push((own.indices, known.proof));
        }
        let vars = arguments(&signature.type_of(&instance.applied).map_err(explain)?);
        let claims = motives.iter().map(|(member, motive)| {
            is_member(&vars[0].term(), *member).implies(&motive.beta(terms(&vars[family.layout.own(*member)])))
        });
        let claim = claims.rev().reduce(|rest, claim| claim.and(&rest)).ok_or(Fault::Echo)?;
        let joint = Term::lambdas(&vars, &claim);
        signature.elimination_steps(&instance, &joint).map_err(explain)?;

        let major = hypothesis(instance.applied.apply(terms(&vars)));
        let mut introduced: Vec<_> = vars.into_iter().map(|var| Introduced::Var(Mode::Hidden, var)).collect();
        introduced.push(Introduced::Premise(major.clone()));
        let general = hypothesis(closing(&introduced, &claim));
        let count = motives.len();
        let conclusion = |(position, (indices, major)): (usize, (Vec<Term>, Proof))| {
            let instance = indices.iter().fold(general.proof(), |proof, index| proof.at(index));
            conjunct(&instance.given(major), position, count).given(Rule::Truth.into())
        };
        let conclusions = majors.into_iter().enumerate().map(conclusion).collect();

        let elimination = Elimination { signature, family, instance, motives, joint: joint.clone() };
        let bridges = elimination.instance.clauses.iter().map(|clause| elimination.bridge(clause));
        let bridges: Vec<Bridge> = bridges.collect::<Result<_, _>>().map_err(explain)?;
        let goals = bridges.iter().filter_map(|bridge| Some(self.goal.with_target(bridge.goal.clone()?))).collect();
        Ok(Refinement::new(goals, move |proofs| {
            let mut proofs = proofs.into_iter();
            let steps = bridges.into_iter().map(|bridge| (bridge.build)(&mut proofs)).collect();
            let proof = Proof::from(Rule::Eliminate { motive: joint, major: major.proof(), steps });
            Rule::Have(general, proof.under(&introduced), finish(conclusions))
        }))
    }

    /// `elim;`, on `(all xs. P xs -> A) & (all ys. Q ys -> B)`.
    pub fn eliminate_together(&mut self) -> Outcome<Refinement> {
        let (signature, mut family, mut uses, mut openings) = (self.signature(), None, Vec::new(), Vec::new());
        let malformed = || {
            self.fault("`elim;` needs a goal `(all x. P x -> A) & (all y. Q y -> B)`, for predicates joined by `and`")
                .note("the arguments of each predicate must be distinct variables; to take one fact apart, write `elim H`")
        };
        for part in conjuncts(&self.goal.target) {
            let (mut bound, mut rest) = (Vec::new(), part);
            while let Formula::All(mode, binder, body) = signature.expose(&rest) {
                let (_, var) = bound.push_mut((mode, binder.fresh()));
                rest = body.instantiate(&var.term());
            }
            let Formula::Implies(premise, claim) = signature.expose(&rest) else { return Err(malformed()) };
            let instance = signature.instance(&premise).map_err(|_| malformed())?;
            let own = *family.insert(self.scope.family(&instance.applied).ok_or_else(malformed)?);
            let member = own.layout.member(&instance.indices).ok_or_else(malformed)?;
            if bound.iter().any(|(_, var)| instance.applied.mentions(var)) {
                return Err(malformed());
            }
            let (mut others, mut indices) = (bound.clone(), Vec::new());
            let types = arguments(&signature.type_of(&instance.applied).map_err(|error| self.explain(&error))?);
            for index in own.layout.own(member) {
                let is_index = |(_, var): &(Mode, Var)| {
                    instance.indices[index].as_var() == Some(var) && var.ty() == types[index].ty()
                };
                indices.push(others.remove(others.iter().position(is_index).ok_or_else(malformed)?).1);
            }
            let introduce = |vars: Vec<_>| vars.into_iter().map(|(mode, var)| Introduced::Var(mode, var)).collect();
            let (mut bound, others): (Vec<_>, Vec<_>) = (introduce(bound), introduce(others));
            let premise = hypothesis(premise);
            uses.push(Use { known: Known::from(&premise), motive: Term::lambdas(&indices, &closing(&others, &claim)) });
            bound.push(Introduced::Premise(premise));
            openings.push((bound, others));
        }
        self.eliminate_members(family.ok_or_else(malformed)?, uses, move |conclusions| {
            let parts = conclusions.iter().zip(&openings);
            conjunction(parts.map(|(conclusion, (bound, others))| conclusion.with(others).under(bound)))
        })
    }
}
