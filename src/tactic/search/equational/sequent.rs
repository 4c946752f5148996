//! The facts of one branch, each simplified by the others.
//!
//! Equations without variables are turned so that they make terms smaller, and a new one is applied to those before it.
//! That decides what follows from them by congruence.

use std::rc::Rc;

use super::{
    Prover,
    general::{General, as_test, compare, contains, has_comparison, is_call},
};
use crate::{
    derived::{
        Known,
        branch::as_constructed,
        budget::Effort,
        build::{assuming, hypothesis, unpack},
        equality::{self, Equality},
    },
    kernel::{Formula, Hypothesis, Proof, Rule, Signature, Term, Type, Var},
    tactic::{machinery::goal::Path, steps::reflect},
};

/// A fact without a leading quantifier.
#[derive(Clone)]
pub struct Literal {
    pub hypothesis: Hypothesis,
    pub rules: Vec<Equality>,
}

#[derive(Clone, Default)]
pub struct Sequent {
    pub literals: Vec<Literal>,
    /// The quantified facts, with those apart that have been instantiated and no longer rewrite.
    pub rules: Vec<Rc<General>>,
    pub dormant: Vec<Rc<General>>,
    pub instances: Vec<Term>,
    /// The variables that the search has brought in, each with the splits that led to it.
    pub vars: Vec<(Var, usize)>,
}

impl Literal {
    /// Whether it only gives the value of a variable, which is gone from all else.
    pub fn is_definition(&self) -> bool {
        self.rules.iter().any(|rule| rule.left.as_var().is_some())
    }
}

impl Sequent {
    pub fn formulas(&self) -> impl Iterator<Item = &Term> {
        self.literals.iter().map(|literal| literal.hypothesis.formula())
    }

    pub fn look_up(&self, formula: &Term) -> Option<Proof> {
        let own = self.literals.iter().find(|literal| literal.hypothesis.formula() == formula);
        equality::evident(formula).or_else(|| Some(own?.hypothesis.proof()))
    }

    /// A variable whose name no other has, so that terms can be ordered.
    pub fn fresh(&mut self, name: &str, ty: &Type, splits: usize) -> Var {
        let var = Var::new(format!("{}{}", name.trim_end_matches(char::is_numeric), self.vars.len()), ty.clone());
        self.vars.push((var.clone(), splits));
        var
    }
}

/// Which side of an equation replaces the other: a constructor stays, and a variable or else the larger side goes.
fn oriented(signature: &Signature, equality: Equality) -> Option<Equality> {
    let ty = if equality.ty.fits(&Type::NAT) { Type::NAT } else { equality.ty.clone() };
    let urge = |side: &Term, other: &Term| match side {
        _ if contains(other, side) || side.as_number().is_some() => 0,
        _ if as_constructed(signature, &ty, side).is_some() => {
            u8::from(contains(side, other) && ty.numeric().is_none())
        }
        _ if side.as_var().is_some() => 3,
        _ if is_call(side) || ty.numeric().is_none() => 2,
        _ => u8::from(as_constructed(signature, &ty, other).is_some()),
    };
    let (left, right) = (&equality.left, &equality.right);
    let urges = [urge(left, right), urge(right, left)];
    let is_forward = urges[0].cmp(&urges[1]).then_with(|| compare(left, right)).is_ge();
    (urges != [0, 0]).then(|| if is_forward { equality.clone() } else { equality.turned() })
}

/// The rewrite rules of a literal.
fn rules(signature: &Signature, known: &Known) -> Vec<Equality> {
    let (test, truth) = match known.formula.formula() {
        Formula::Implies(denied, conclusion) if conclusion == Term::falsity() => (as_test(signature, &denied), false),
        _ => (as_test(signature, &known.formula), true),
    };
    let mut rules = Vec::from_iter(test.iter().map(|test| Equality::of_truth_value(test, truth, known.proof.clone())));
    if truth && known.formula.as_equation().is_some() {
        rules.extend(Equality::of(signature, known).and_then(|equality| oriented(signature, equality)));
    } else if let Some(turned) = test.and_then(|test| equality::turned_formula(&test.holds().formula())) {
        let denial = assuming(turned.clone(), |proof| {
            let back = equality::turned(signature, &Known { formula: turned.clone(), proof });
            Ok(Rule::ImpliesElim(known.proof.clone(), back.proof).into())
        });
        rules.extend(
            as_test(signature, &turned).zip(denial.ok()).map(|(it, proof)| Equality::of_truth_value(&it, false, proof)),
        );
    }
    rules
}

impl Prover<'_, '_, '_> {
    /// Takes in facts, the last first. Gives a proof of `False` if they contradict each other.
    pub(super) fn learn(
        &mut self,
        sequent: &mut Sequent,
        mut pending: Vec<Known>,
        goal: &Term,
        path: &mut Path,
    ) -> Option<Proof> {
        let signature = self.matcher.signature();
        while let Some(known) = pending.pop() {
            self.spend(5)?;
            let Known { formula, proof } = self.simplified(sequent, known);
            if formula == Term::falsity() {
                return Some(proof);
            } else if sequent.look_up(&formula).is_some() {
                continue;
            }
            let named = hypothesis(formula.clone());
            let (known, stored) = (Known::from(&named), named.clone());
            path.push(|body| Rule::Have(stored, proof, body));
            match formula.formula() {
                Formula::And(..) => pending.extend(known.conjuncts(signature).into_iter().flatten()),
                Formula::Exists(mode, binder, body) => {
                    let (var, goal) = (sequent.fresh(&binder.name, &binder.ty, 0), goal.clone());
                    let inner = hypothesis(body.instantiate(&var.term()));
                    pending.push((&inner).into());
                    path.push(move |body| unpack(&goal, known.proof, (mode, &var), &inner, &body).rule().clone());
                }
                Formula::All(..) => sequent.rules.extend(General::of(signature, &known).into_iter().map(Rc::new)),
                Formula::Implies(premise, _) if premise == Term::falsity() => {}
                Formula::Implies(_, conclusion) if sequent.look_up(&conclusion).is_some() => {}
                Formula::Implies(premise, _) if let Some(proof) = sequent.look_up(&premise) => {
                    pending.push(known.given(signature, proof));
                }
                _ if let Some(fields) = reflect::injected(signature, &known) => pending.push(fields),
                _ => {
                    let rules = rules(signature, &known);
                    let is_stale = |other: &Term| {
                        rules.iter().any(|rule| contains(other, &rule.left))
                            || rules.is_empty() && contains(other, &formula)
                    };
                    let stale = sequent.literals.extract_if(.., |other| is_stale(other.hypothesis.formula()));
                    pending.extend(stale.map(|other| Known::from(&other.hypothesis)));
                    let stale =
                        sequent.rules.extract_if(.., |it| it.known.formula.has_free() && is_stale(&it.known.formula));
                    pending.extend(stale.map(|other| other.known.clone()));
                    sequent.literals.push(Literal { hypothesis: named, rules });
                    // From facts that contradict each other, the condition for unfolding a call would always follow.
                    if has_comparison(&formula)
                        && self.unfoldings(sequent).next().is_some()
                        && let Some(falsity) = self.by_arith(sequent, &Term::falsity(), Effort::Quick)
                    {
                        return Some(falsity);
                    }
                }
            }
        }
        None
    }
}
