//! What to distinguish cases on.

use super::{
    Prover,
    general::{General, as_test, is_built, is_call, parts},
    sequent::Sequent,
};
use crate::{
    derived::branch::awaited,
    guard::deep,
    kernel::{Const, Formula, Kind, Signature, Term, Type},
};

/// The subject of the outermost `if` or `case`, unless that holds one itself.
pub fn tested(formula: &Term) -> Option<(Term, Type)> {
    let mut found = None;
    formula.visit(&mut |part, _| {
        if let Kind::App(head, subject) = part.kind()
            && let Kind::Const(Const::Case, types) = head.kind()
            && found.is_none()
            && subject.loose() == 0
        {
            found = deep(|| tested(subject)).or(Some((subject.clone(), types[0].clone())));
        }
        found.is_none()
    });
    found
}

/// A test that decides whether the premise of a fact holds, or a part of it.
pub fn deciding(signature: &Signature, premise: &Term) -> Option<Term> {
    match premise.formula() {
        Formula::Implies(a, b) | Formula::And(a, b) | Formula::Or(a, b) => {
            deep(|| deciding(signature, &a).or_else(|| deciding(signature, &b)))
        }
        _ => as_test(signature, premise).filter(|test| test.as_const().is_none()),
    }
}

/// The variables and boolean terms that the calls in a formula wait for, once for each call.
pub fn awaited_in(signature: &Signature, formula: &Term) -> Vec<Term> {
    let mut found = Vec::new();
    parts(formula, &mut |part| {
        let is_simple = |it: &Term| it.as_var().is_some() || signature.type_of(it).is_ok_and(|ty| ty == Type::boole());
        found.extend(awaited(signature, part).filter(is_simple));
    });
    found
}

impl Prover<'_, '_, '_> {
    /// The rules of the functions with a measure, with their left sides.
    pub(super) fn unfoldings<'s>(&'s self, sequent: &'s Sequent) -> impl Iterator<Item = (&'s General, &'s Term)> {
        let rules = sequent.rules.iter().filter_map(|it| Some((&**it, &it.rule.as_ref()?.0)));
        let scope = self.matcher.elaborator.scope;
        rules.filter(move |(it, left)| !it.known.formula.has_free() && scope.unfolding(left.head()).is_some())
    }

    /// What keeps the calls of functions with a measure from unfolding: a condition, or else an argument.
    fn awaited_by_measures(&self, sequent: &Sequent, target: &Term) -> Vec<Term> {
        let (signature, mut found) = (self.matcher.signature(), Vec::new());
        parts(target, &mut |call| {
            for (general, left) in self.unfoldings(sequent).filter(|(_, left)| left.head() == call.head()) {
                match general.match_rule(signature, left, call) {
                    Some(values) => found.extend(general.premises.iter().filter_map(|premise| {
                        let test = deciding(signature, &general.at(premise, &values))?;
                        sequent.literals.iter().flat_map(|it| &it.rules).all(|rule| rule.left != test).then_some(test)
                    })),
                    None => {
                        let pairs = left.spine().1.into_iter().zip(call.spine().1);
                        found.extend(
                            pairs
                                .filter(|(pattern, it)| pattern.as_var().is_none() && it.as_var().is_some())
                                .map(|it| it.1.clone()),
                        );
                    }
                }
            }
        });
        found
    }

    /// The condition that such a call waits for, if its arguments are variables, as they are after an induction along it.
    pub(super) fn first_unfolding(&self, sequent: &Sequent, target: &Term) -> Option<Term> {
        let mut found = None;
        parts(target, &mut |call| {
            if found.is_none() && is_call(call) && call.spine().1.iter().all(|argument| argument.as_var().is_some()) {
                found = self.awaited_by_measures(sequent, call).into_iter().find(|it| it.as_var().is_none());
            }
        });
        found
    }

    /// The best term to split a stuck goal on. A variable that a quantified fact mentions comes late, since that fact
    /// may no longer match afterwards.
    pub(super) fn to_split(&self, sequent: &Sequent, target: &Term, most_splits: usize) -> Option<(Term, Type)> {
        let signature = self.matcher.signature();
        let formulas = [target].into_iter().chain(sequent.formulas());
        let mut subjects = self.awaited_by_measures(sequent, target);
        subjects.extend(formulas.flat_map(|formula| awaited_in(signature, formula)));
        subjects.extend(
            target
                .as_equation()
                .filter(|(ty, ..)| *ty == Type::boole())
                .map(|(_, left, right)| if left.as_const().is_some() { right } else { left }),
        );
        target.visit(&mut |part, _| {
            if let Some((_, left, right)) = part.as_equation() {
                let pairs = [(&left, &right), (&right, &left)].into_iter();
                subjects.extend(
                    pairs.filter(|(it, other)| it.as_var().is_some() && is_built(other)).map(|it| it.0.clone()),
                );
            }
            true
        });
        let rank = |subject: &Term| {
            let Some(var) = subject.as_var() else { return (0, false) };
            let splits = sequent.vars.iter().find(|(own, _)| own == var).map_or(0, |(_, splits)| *splits);
            (splits, sequent.rules.iter().any(|general| general.known.formula.mentions(var)))
        };
        let subject = subjects.into_iter().min_by_key(rank).filter(|subject| rank(subject).0 < most_splits)?;
        let ty = signature.type_of(&subject).ok().filter(|ty| signature.constructors(ty).is_some())?;
        Some((subject, ty))
    }
}
