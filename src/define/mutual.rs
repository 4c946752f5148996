//! The elimination rule of mutual inductive predicates, derived from that of the one predicate that the kernel has for them.

use crate::{
    derived::build::{Introduced, Steps, closing, conjunct, conjunction, hypothesis, open_clause},
    elab::{Family, tag},
    extract::coerce_with,
    kernel::{Const, Error, Formula, Instance, Proof, Rule, Signature, Term, Type},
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
pub fn is_member(number: &Term, member: usize) -> Term {
    Term::equation(&Type::NAT, number, &tag(member))
}

/// A step of the kernel's elimination, waiting for the proof of the user's goal if it has one.
pub struct Bridge {
    pub goal: Option<Term>,
    pub build: Builder,
}

pub type Builder = Box<dyn FnOnce(&mut dyn Iterator<Item = Proof>) -> Proof>;

pub struct Elimination<'a> {
    pub signature: &'a Signature,
    pub family: &'a Family,
    pub instance: Instance<'a>,
    /// What is to be shown of some of the members.
    pub motives: Vec<(usize, Term)>,
    /// For each of those: if the number is this member's, its motive holds.
    pub joint: Term,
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

    pub fn bridge(&self, clause: &Term) -> Result<Bridge, Error> {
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
