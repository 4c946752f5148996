//! Decides intuitionistic propositional logic.
//!
//! The search keeps a growing set of known subformulas. Once it is closed under `&`, modus ponens and case distinction,
//! anything new must come from proving some `A -> B` with `A` added to the set. If no such attempt succeeds, the set is
//! the root of a Kripke countermodel, whose other worlds are the failed attempts.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::{
    derived::{
        Known,
        budget::{Budget, Effort},
        equality,
    },
    guard::deep,
    kernel::{Formula, Hypothesis, Machine, Proof, Rule, Side, Signature, Term},
};

/// Beyond this many subformulas, definitions are no longer looked into.
const MAX_SUBFORMULAS: usize = 20_000;

pub enum Verdict {
    Proved(Proof),
    Unprovable,
    GaveUp,
}

/// Formulas that are not built by connectives are atoms. Only `True` and `t = t` are known of those.
pub fn decide(effort: Effort, signature: &Signature, machine: &mut Machine, facts: &[Known], goal: &Term) -> Verdict {
    let steps = if let Effort::Full(steps) = effort { steps.saturating_mul(100) } else { 200_000 };
    let (ids, shapes, names, countermodels) = Default::default();
    let mut search = Search { ids, shapes, names, countermodels, budget: Budget::new(steps), machine };
    search.intern(signature, &Term::falsity());
    let given =
        facts.iter().map(|fact| (search.intern(signature, &fact.formula), Derivation::given(fact.proof.clone())));
    let mut given: Vec<_> = given.collect();
    let goal = search.intern(signature, goal);
    let evident = |(id, name): (Id, &Hypothesis)| Some((id, Derivation::given(equality::evident(name.formula())?)));
    given.extend(search.names.iter().enumerate().filter_map(evident));
    match search.with(vec![false; search.shapes.len()], given, goal) {
        Ok(derivation) => Verdict::Proved(derivation.proof),
        Err(Failure::Refuted) => Verdict::Unprovable,
        Err(Failure::OutOfSteps) => Verdict::GaveUp,
    }
}

/// The number of a subformula, which is greater than those of its parts.
type Id = usize;
const FALSE: Id = 0;
/// Tells of each subformula whether it is in the set.
type Set = Vec<bool>;

#[derive(Clone, Copy)]
enum Shape {
    Atom,
    And(Id, Id),
    Or(Id, Id),
    Implies(Id, Id),
}

struct Derivation {
    proof: Proof,
    /// The known subformulas that the proof cites.
    uses: BTreeSet<Id>,
}

impl Derivation {
    fn given(proof: Proof) -> Self {
        Self { proof, uses: BTreeSet::new() }
    }

    fn map(self, rule: impl FnOnce(Proof) -> Rule) -> Self {
        Self { proof: rule(self.proof).into(), uses: self.uses }
    }

    fn join(mut self, mut other: Self, rule: impl FnOnce(Proof, Proof) -> Rule) -> Self {
        self.uses.append(&mut other.uses);
        self.map(|proof| rule(proof, other.proof))
    }
}

enum Failure {
    Refuted,
    OutOfSteps,
}

type Outcome = Result<Derivation, Failure>;

struct Search<'m, 's> {
    ids: FxHashMap<Term, Id>,
    shapes: Vec<Shape>,
    /// The hypothesis that stands for a subformula while it is known.
    names: Vec<Hypothesis>,
    /// For a goal, the sets from which it does not follow.
    countermodels: FxHashMap<Id, Vec<Set>>,
    budget: Budget,
    machine: &'m mut Machine<'s>,
}

impl Search<'_, '_> {
    fn intern(&mut self, signature: &Signature, formula: &Term) -> Id {
        if let Some(&id) = self.ids.get(formula) {
            return id;
        }
        let unfolded = signature.unfold_head(formula).filter(|_| self.ids.len() < MAX_SUBFORMULAS);
        let mut part = |part: &Term| deep(|| self.intern(signature, part));
        let shape = match (unfolded, formula.formula()) {
            (Some(unfolded), _) => {
                let id = part(&unfolded);
                self.ids.insert(formula.clone(), id);
                return id;
            }
            (_, Formula::And(a, b)) => Shape::And(part(&a), part(&b)),
            (_, Formula::Or(a, b)) => Shape::Or(part(&a), part(&b)),
            (_, Formula::Implies(a, b)) => Shape::Implies(part(&a), part(&b)),
            _ => Shape::Atom,
        };
        self.ids.insert(formula.clone(), self.shapes.len());
        self.shapes.push(shape);
        self.names.push(Hypothesis::new("h", formula.clone()));
        self.shapes.len() - 1
    }

    fn formula(&self, id: Id) -> Term {
        self.names[id].formula().clone()
    }

    fn cite(&self, id: Id) -> Derivation {
        Derivation { proof: self.names[id].proof(), uses: [id].into() }
    }

    fn spend(&mut self, steps: usize) -> Result<(), Failure> {
        self.budget.spend(steps, self.machine).map_err(|_| Failure::OutOfSteps)
    }

    /// What follows from `known` by introduction rules that assume nothing.
    fn evident(&self, known: &Set) -> Set {
        let mut evident = known.clone();
        for (id, shape) in self.shapes.iter().enumerate() {
            evident[id] |= match *shape {
                Shape::Atom => false,
                Shape::And(a, b) => evident[a] && evident[b],
                Shape::Or(a, b) => evident[a] || evident[b],
                Shape::Implies(_, b) => evident[b],
            };
        }
        evident
    }

    fn introduce(&self, known: &Set, evident: &Set, id: Id) -> Derivation {
        let part = |part| deep(|| self.introduce(known, evident, part));
        match self.shapes[id] {
            Shape::And(a, b) if !known[id] => part(a).join(part(b), Rule::AndIntro),
            Shape::Or(a, b) if !known[id] => {
                let side = if evident[a] { Side::Left } else { Side::Right };
                part(side.pick(a, b)).map(|proof| Rule::OrIntro { formula: self.formula(id), side, proof })
            }
            Shape::Implies(a, b) if !known[id] => {
                part(b).map(|proof| Rule::ImpliesIntro(Hypothesis::new("h", self.formula(a)), proof))
            }
            _ => self.cite(id),
        }
    }

    /// What `&` and modus ponens give in one round.
    fn consequences(&self, known: &Set, evident: &Set) -> Vec<(Id, Derivation)> {
        let mut found = Vec::new();
        for id in (0..known.len()).filter(|&id| known[id]) {
            match self.shapes[id] {
                Shape::And(a, b) => {
                    let parts = [(a, Side::Left), (b, Side::Right)].into_iter().filter(|(part, _)| !evident[*part]);
                    found.extend(parts.map(|(part, side)| (part, self.cite(id).map(|both| Rule::AndElim(side, both)))));
                }
                Shape::Implies(a, b) if evident[a] && !evident[b] => {
                    found.push((b, self.cite(id).join(self.introduce(known, evident, a), Rule::ImpliesElim)));
                }
                _ => {}
            }
        }
        found
    }

    /// Proves `goal` with `lemmas` known too. The proof names only those that it uses.
    fn with(&mut self, mut known: Set, mut lemmas: Vec<(Id, Derivation)>, goal: Id) -> Outcome {
        lemmas.retain(|(id, _)| !std::mem::replace(&mut known[*id], true));
        let body = deep(|| self.prove(known, goal))?;
        Ok(lemmas.into_iter().rfold(body, |mut body, (id, lemma)| match body.uses.remove(&id) {
            true => lemma.join(body, |lemma, body| Rule::Have(self.names[id].clone(), lemma, body)),
            false => body,
        }))
    }

    fn assuming(&mut self, known: &Set, premise: Id, goal: Id) -> Outcome {
        let mut known = known.clone();
        known[premise] = true;
        deep(|| self.prove(known, goal))
    }

    fn discharge(&self, premise: Id, mut body: Derivation) -> Derivation {
        body.uses.remove(&premise);
        body.map(|proof| Rule::ImpliesIntro(self.names[premise].clone(), proof))
    }

    fn prove(&mut self, known: Set, goal: Id) -> Outcome {
        self.spend(64 + 2 * known.len())?;
        if known[FALSE] {
            return Ok(self.cite(FALSE).map(|proof| Rule::Absurd(self.formula(goal), proof)));
        }
        let evident = self.evident(&known);
        if evident[goal] {
            return Ok(self.introduce(&known, &evident, goal));
        }
        let consequences = self.consequences(&known, &evident);
        if !consequences.is_empty() {
            self.spend(64 * consequences.len())?;
            return self.with(known, consequences, goal);
        }
        match self.shapes[goal] {
            Shape::And(a, b) => {
                Ok(deep(|| self.prove(known.clone(), a))?.join(deep(|| self.prove(known, b))?, Rule::AndIntro))
            }
            Shape::Implies(a, b) if evident[a] => {
                let unused = Hypothesis::new("h", self.formula(a));
                Ok(deep(|| self.prove(known, b))?.map(|proof| Rule::ImpliesIntro(unused, proof)))
            }
            Shape::Implies(a, b) => self.assuming(&known, a, b).map(|body| self.discharge(a, body)),
            _ => self.eliminate(known, evident, goal),
        }
    }

    /// Splits a disjunction, or else proves an implication that the goal or a premise needs.
    fn eliminate(&mut self, known: Set, evident: Set, goal: Id) -> Outcome {
        let worlds = self.countermodels.get(&goal).map_or(&[][..], Vec::as_slice);
        if worlds.iter().any(|world| known.iter().zip(world).all(|(is_known, holds)| *holds || !is_known)) {
            return Err(Failure::Refuted);
        }
        self.spend(worlds.len() * 8)?;
        let open = (0..known.len()).find_map(|id| match self.shapes[id] {
            Shape::Or(a, b) if known[id] && !evident[a] && !evident[b] => Some((id, [a, b])),
            _ => None,
        });
        if let Some((disjunction, sides)) = open {
            return self.split(&known, disjunction, sides, goal);
        }
        for (implication, a, b) in self.wanted(&known, &evident, goal) {
            match self.assuming(&known, a, b) {
                Ok(body) => return self.with(known, vec![(implication, self.discharge(a, body))], goal),
                Err(Failure::Refuted) => {}
                Err(Failure::OutOfSteps) => return Err(Failure::OutOfSteps),
            }
        }
        self.countermodels.entry(goal).or_default().push(evident);
        Err(Failure::Refuted)
    }

    fn split(&mut self, known: &Set, disjunction: Id, sides: [Id; 2], goal: Id) -> Outcome {
        let mut cases = self.cite(disjunction);
        let mut proofs = Vec::new();
        for side in sides {
            let case = self.assuming(known, side, goal)?;
            if !case.uses.contains(&side) {
                return Ok(case);
            }
            let mut case = self.discharge(side, case);
            cases.uses.append(&mut case.uses);
            proofs.push(case.proof);
        }
        let (left, right) = (proofs[0].clone(), proofs[1].clone());
        Ok(cases.map(|major| Rule::OrElim { goal: self.formula(goal), major, left, right }))
    }

    /// The implications, with their parts, that would help to make the goal or the premise of a known implication evident.
    fn wanted(&self, known: &Set, evident: &Set, goal: Id) -> Vec<(Id, Id, Id)> {
        let mut is_wanted = vec![false; known.len()];
        is_wanted[goal] = true;
        let mut found = Vec::new();
        for id in (0..known.len()).rev() {
            match self.shapes[id] {
                Shape::Implies(a, b) if known[id] => is_wanted[a] |= !evident[b],
                _ if !is_wanted[id] || evident[id] => {}
                Shape::And(a, b) | Shape::Or(a, b) => (is_wanted[a], is_wanted[b]) = (true, true),
                Shape::Implies(a, b) if evident[a] => is_wanted[b] = true,
                Shape::Implies(a, b) => found.push((id, a, b)),
                Shape::Atom => {}
            }
        }
        found
    }
}
