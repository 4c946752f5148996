//! Formulas that a program can test: boolean terms under connectives.

use crate::{
    derived::build::{Steps, identity, supposing},
    guard::deep,
    kernel::{Formula, Proof, Rule, Side, Signature, Term},
};

pub fn is_decidable(signature: &Signature, formula: &Term) -> bool {
    deep(|| match signature.expose(formula) {
        Formula::Holds(test) => test.holds().as_equation().is_none_or(|(ty, ..)| signature.is_finitary(&ty)),
        Formula::Implies(a, b) | Formula::And(a, b) | Formula::Or(a, b) => {
            is_decidable(signature, &a) && is_decidable(signature, &b)
        }
        _ => false,
    })
}

pub fn is_false(signature: &Signature, formula: &Term) -> bool {
    matches!(signature.expose(formula), Formula::Holds(test) if test == Term::boolean(false))
}

/// Proves `goal` from `formula -> goal` and `not formula -> goal`, for a decidable formula.
pub fn decide(signature: &Signature, formula: &Term, goal: &Term, yes: Proof, no: Proof) -> Proof {
    let goal = goal.clone();
    match signature.expose(formula) {
        _ if is_false(signature, formula) => no.given(identity(Term::falsity())),
        Formula::Holds(test) => Rule::Decide { goal, test, if_true: yes, if_false: no }.into(),
        _ => Rule::OrElim { goal, major: deep(|| decision(signature, formula)), left: yes, right: no }.into(),
    }
}

/// Proves `formula or not formula` for a connective. Its right side is tested only if that matters.
fn decision(signature: &Signature, formula: &Term) -> Proof {
    let goal = formula.or(&formula.negation());
    let choose = |side, proof| Proof::from(Rule::OrIntro { formula: goal.clone(), side, proof });
    let holds = |proof| choose(Side::Left, proof);
    let fails = |refute: &dyn Fn(Proof) -> Proof| choose(Side::Right, supposing(formula, refute));
    let test = |part: &Term, yes: &dyn Fn(Proof) -> Proof, no: &dyn Fn(Proof) -> Proof| {
        decide(signature, part, &goal, supposing(part, yes), supposing(&part.negation(), no))
    };
    match signature.expose(formula) {
        Formula::And(a, b) => {
            let without = |side, denial: Proof| fails(&|both| denial.given(both.conjunct(side)));
            let given = |left: Proof| {
                test(&b, &|right| holds(Rule::AndIntro(left.clone(), right).into()), &|no| without(Side::Right, no))
            };
            test(&a, &given, &|no| without(Side::Left, no))
        }
        Formula::Or(a, b) => {
            let with = |side, proof| holds(Rule::OrIntro { formula: formula.clone(), side, proof }.into());
            let neither = |left: &Proof, right: Proof| {
                fails(&|major| {
                    Rule::OrElim { goal: Term::falsity(), major, left: left.clone(), right: right.clone() }.into()
                })
            };
            let denied = |left: Proof| test(&b, &|yes| with(Side::Right, yes), &|right| neither(&left, right));
            test(&a, &|yes| with(Side::Left, yes), &denied)
        }
        Formula::Implies(a, b) => {
            let given = |premise: Proof| {
                let denied = |no: Proof| fails(&|whole| no.given(whole.given(premise.clone())));
                test(&b, &|yes| holds(supposing(&a, |_| yes)), &denied)
            };
            test(&a, &given, &|no| holds(supposing(&a, |yes| Rule::Absurd(b.clone(), no.given(yes)).into())))
        }
        _ => test(formula, &holds, &|no| choose(Side::Right, no)),
    }
}
