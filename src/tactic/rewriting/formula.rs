//! A formula being changed step by step, with the proof that each step is allowed.

use crate::{
    derived::{
        Known,
        equality::{self, Equality},
    },
    elab::Outcome,
    guard::deep,
    kernel::{Formula, Hypothesis, Proof, Quantifier, Rule, Side, Signature, Term},
};

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    /// The old formula proves the new one, as for a hypothesis.
    Forward,
    /// The new formula proves the old one, as for a goal.
    Backward,
}

impl Direction {
    fn flipped(self) -> Self {
        if self == Self::Forward { Self::Backward } else { Self::Forward }
    }

    /// The formula that is given, and the one that is proved from it.
    fn order<T>(self, old: T, new: T) -> (T, T) {
        if self == Self::Forward { (old, new) } else { (new, old) }
    }
}

pub struct Rewriting {
    pub formula: Term,
    pub direction: Direction,
    links: Vec<Box<dyn FnOnce(Proof) -> Proof>>,
}

impl Rewriting {
    pub fn new(formula: Term, direction: Direction) -> Self {
        Self { formula, direction, links: Vec::new() }
    }

    pub fn steps(&self) -> usize {
        self.links.len()
    }

    /// Turns a proof of the old formula into one of the new, or the other way round, as the direction says.
    pub fn justify(mut self, proof: Proof) -> Proof {
        if self.direction == Direction::Backward {
            self.links.reverse();
        }
        self.links.into_iter().fold(proof, |proof, link| link(proof))
    }

    /// Moves on to `new`. `link` gets the formula that is given, its proof, and the formula to prove.
    fn step(&mut self, new: Term, link: impl FnOnce(Term, Proof, Term) -> Rule + 'static) {
        let (given, wanted) = self.direction.order(std::mem::replace(&mut self.formula, new.clone()), new);
        self.links.push(Box::new(|proof| link(given, proof, wanted).into()));
    }

    /// Moves on to a formula that converts to this one.
    pub fn convert(&mut self, new: Term) {
        if new != self.formula {
            self.step(new, |_, proof, wanted| Rule::Convert(wanted, proof));
        }
    }

    /// Replaces each occurrence of the left side by the right. Fails if the result would be ill-typed.
    pub fn substitute(&mut self, signature: &Signature, equality: &Equality) -> bool {
        let Some(motive) = equality::motive(signature, &self.formula, &equality.left, &equality.ty) else {
            return false;
        };
        let oriented = if self.direction == Direction::Forward { equality.clone() } else { equality.turned() };
        self.step(motive.beta([equality.right.clone()]), move |_, proof, wanted| {
            Rule::Convert(wanted, oriented.transport(motive, proof))
        });
        true
    }

    /// Replaces the whole formula, which is the left side of `equivalence`, by its right side.
    pub fn exchange(&mut self, right: Term, equivalence: Known) {
        let side = if self.direction == Direction::Forward { Side::Left } else { Side::Right };
        self.step(right, move |_, proof, _| Rule::ImpliesElim(Rule::AndElim(side, equivalence.proof).into(), proof));
    }

    /// Moves on to `new`, if `prove` has a proof of the implication between the two formulas that it is given.
    pub fn through(&mut self, new: Term, prove: impl FnOnce(Term, Term) -> Option<Proof>) {
        let (given, wanted) = self.direction.order(self.formula.clone(), new.clone());
        if let Some(implication) = prove(given, wanted) {
            self.step(new, move |_, proof, _| Rule::ImpliesElim(implication, proof));
        }
    }

    /// Lets `change` work on each immediate subformula, with a quantifier's variable free.
    pub fn descend(&mut self, change: &mut dyn FnMut(&mut Self) -> Outcome<()>) -> Outcome<()> {
        let direction = self.direction;
        let mut part = |formula: &Term, direction| {
            let mut part = Self::new(formula.clone(), direction);
            deep(|| change(&mut part)).map(|()| part)
        };
        match self.formula.formula() {
            Formula::Implies(a, b) => {
                let (premise, conclusion) = (part(&a, direction.flipped())?, part(&b, direction)?);
                if premise.steps() + conclusion.steps() > 0 {
                    let assumed = Hypothesis::new("h", direction.order(a, premise.formula.clone()).1);
                    self.step(premise.formula.implies(&conclusion.formula), |_, proof, _| {
                        let applied = Rule::ImpliesElim(proof, premise.justify(assumed.proof()));
                        Rule::ImpliesIntro(assumed, conclusion.justify(applied.into()))
                    });
                }
            }
            Formula::And(a, b) => {
                let (left, right) = (part(&a, direction)?, part(&b, direction)?);
                if left.steps() + right.steps() > 0 {
                    self.step(left.formula.and(&right.formula), |given, proof, _| {
                        let both = Hypothesis::new("h", given);
                        let side = |side, part: Self| part.justify(Rule::AndElim(side, both.proof()).into());
                        Rule::Have(
                            both.clone(),
                            proof,
                            Rule::AndIntro(side(Side::Left, left), side(Side::Right, right)).into(),
                        )
                    });
                }
            }
            Formula::Or(a, b) => {
                let (left, right) = (part(&a, direction)?, part(&b, direction)?);
                if left.steps() + right.steps() > 0 {
                    self.step(left.formula.or(&right.formula), move |_, major, goal| {
                        let branch = |side, old, part: Self| {
                            let assumed = Hypothesis::new("h", direction.order(old, part.formula.clone()).0);
                            let proof =
                                Rule::OrIntro { formula: goal.clone(), side, proof: part.justify(assumed.proof()) };
                            Rule::ImpliesIntro(assumed, proof.into()).into()
                        };
                        Rule::OrElim {
                            left: branch(Side::Left, a, left),
                            right: branch(Side::Right, b, right),
                            goal,
                            major,
                        }
                    });
                }
            }
            Formula::All(mode, binder, body) => {
                let x = binder.fresh();
                let body = part(&body.instantiate(&x.term()), direction)?;
                if body.steps() > 0 {
                    self.step(Term::quantify(Quantifier::All, mode, &x, &body.formula), move |_, proof, _| {
                        Rule::AllIntro(mode, x.clone(), body.justify(Rule::AllElim(proof, x.term()).into()))
                    });
                }
            }
            Formula::Exists(mode, binder, body) => {
                let x = binder.fresh();
                let old = body.instantiate(&x.term());
                let body = part(&old, direction)?;
                if body.steps() > 0 {
                    let assumed = Hypothesis::new("h", direction.order(old, body.formula.clone()).0);
                    self.step(Term::quantify(Quantifier::Exists, mode, &x, &body.formula), move |_, major, goal| {
                        let proof = Rule::ExistsIntro {
                            formula: goal.clone(),
                            witness: x.term(),
                            proof: body.justify(assumed.proof()),
                        };
                        let step = Rule::AllIntro(mode, x, Rule::ImpliesIntro(assumed, proof.into()).into()).into();
                        Rule::ExistsElim { goal, major, step }
                    });
                }
            }
            Formula::Holds(_) | Formula::Applied(_) => {}
        }
        Ok(())
    }
}
