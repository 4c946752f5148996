//! Elimination of mutual inductive predicates, through the one predicate that the kernel has for them.

use super::goal::{Refinement, Step};
use crate::{
    derived::{
        Known,
        build::{Introduced, Steps, arguments, closing, conjunct, conjunction, hypothesis, open_clause, terms},
    },
    elab::{Family, Fault, Outcome, tag},
    extract::coerce_with,
    kernel::{Const, Error, Formula, Instance, Mode, Proof, Rule, Signature, Term, Type, Var},
};

/// The parts of a conjunction that nests to the right, as it is written.
pub fn conjuncts(formula: &Term) -> Vec<Term> {
    let (mut parts, mut rest) = (Vec::new(), formula.clone());
    while let Formula::And(left, right) = rest.formula() {
        parts.push(left);
        rest = right;
    }
    parts.push(rest);
    parts
}

/// `number = member`, which is `True` or `False` at a numeral.
fn is_member(number: &Term, member: usize) -> Term {
    Term::equation(&Type::NAT, number, &tag(member))
}

/// A step of the kernel's elimination, waiting for the proof of the user's goal if it has one.
struct Bridge {
    goal: Option<Term>,
    build: Builder,
}

type Builder = Box<dyn FnOnce(&mut dyn Iterator<Item = Proof>) -> Proof>;

struct Elimination<'a> {
    signature: &'a Signature,
    family: &'a Family,
    instance: Instance<'a>,
    /// What is to be shown of some of the members.
    motives: Vec<(usize, Term)>,
    /// For each of those: if the number is this member's, its motive holds.
    joint: Term,
}

impl Elimination<'_> {
    fn position(&self, member: usize) -> Option<usize> {
        self.motives.iter().position(|(other, _)| *other == member)
    }

    /// A premise with each member's own motive, or `True` where there is none; `None` if that leaves no motive. Inside
    /// another inductive predicate the joint motive must stay.
    fn hypothesis(&self, premise: &Term) -> Option<Term> {
        let (this, mut is_informative) = (&self.instance.predicate.this, false);
        let formula = premise.replace(&mut |part, _| {
            let (head, indices) = part.spine();
            if matches!(head.as_const(), Some(Const::Predicate(_))) && part.mentions(this) {
                is_informative = true;
                return Some(self.instance.read(part, &self.joint));
            }
            let indices: Vec<Term> = indices.into_iter().cloned().collect();
            let member = self.family.layout.member(&indices).filter(|_| head.as_var() == Some(this))?;
            let Some(position) = self.position(member) else { return Some(Term::truth()) };
            is_informative = true;
            Some(self.motives[position].1.beta(indices[self.family.layout.own(member)].iter().cloned()))
        });
        is_informative.then_some(formula)
    }

    /// Proves `wanted`, a member's own motive or `True`, if `joint` is the joint motive at that member.
    fn select(&self, joint: &Term, wanted: &Term, proof: &Proof) -> Option<Proof> {
        if *wanted == Term::truth() {
            return Some(Rule::Truth.into());
        }
        let is_own =
            |(part, (member, _)): (&Term, &(usize, Term))| *part == is_member(&tag(*member), *member).implies(wanted);
        let position = conjuncts(joint).iter().zip(&self.motives).position(is_own)?;
        Some(conjunct(proof, position, self.motives.len()).given(Rule::Truth.into()))
    }

    fn bridge(&self, clause: &Term) -> Result<Bridge, Error> {
        let (instance, (parts, conclusion)) = (&self.instance, open_clause(self.signature, clause));
        let (mut outer, mut inner, mut given) = (Vec::new(), Vec::new(), Vec::new());
        for part in parts {
            let premise = match &part {
                Introduced::Premise(premise) if premise.formula().mentions(&instance.predicate.this) => {
                    premise.formula()
                }
                _ => {
                    outer.push(part.clone());
                    inner.push(part);
                    continue;
                }
            };
            let stated = Introduced::Premise(hypothesis(self.family.fold(&instance.read(premise, &instance.applied))));
            let joint = hypothesis(instance.read(premise, &self.joint));
            outer.extend([stated.clone(), Introduced::Premise(joint.clone())]);
            inner.push(stated);
            if let Some(own) = self.hypothesis(premise).map(hypothesis) {
                let select = |from: &Term, to: &Term, proof: &Proof| self.select(from, to, proof);
                let proof = coerce_with(self.signature, joint.formula(), own.formula(), joint.proof(), &select)?;
                inner.push(Introduced::Premise(own.clone()));
                given.push((own, proof));
            }
        }
        let goal = self.hypothesis(&conclusion).map(|goal| closing(&inner, &goal));
        let cases = conjuncts(&instance.read(&conclusion, &self.joint));
        let build = move |proofs: &mut dyn Iterator<Item = Proof>| {
            let case = |case: Term| {
                let Formula::Implies(test, claim) = case.formula() else { return Rule::Truth.into() };
                let is_own = test.as_equation().is_some_and(|(_, left, right)| left == right);
                let test = hypothesis(test);
                let proof = match is_own.then(|| proofs.next()).flatten() {
                    Some(own) => given.iter().cloned().rfold(own.with(&inner), |body, (hypothesis, proof)| {
                        Rule::Have(hypothesis, proof, body).into()
                    }),
                    None => Rule::Absurd(claim, test.proof()).into(),
                };
                proof.under(&[Introduced::Premise(test)])
            };
            conjunction(cases.into_iter().map(case).collect::<Vec<_>>().into_iter()).under(&outer)
        };
        Ok(Bridge { goal, build: Box::new(build) })
    }
}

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
