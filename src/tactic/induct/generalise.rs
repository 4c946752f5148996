//! Lemmas that are a stuck goal, made as general as the tests allow.

use crate::{
    derived::{build::terms, equality::replace},
    kernel::{Const, Formula, Signature, Term, Type, Var},
    tactic::search::equational::{
        Stuck,
        general::{is_call, parts},
    },
    testing::{Conjecture, Finding, Tester},
};

/// A larger goal makes no good lemma.
const MAX_SIZE: usize = 250;

/// Over the variables that are mentioned, in the order of their first mention.
pub fn conjecture(premises: Vec<Term>, conclusion: Term) -> Conjecture {
    let mut vars = Vec::new();
    for formula in [&conclusion].into_iter().chain(&premises) {
        formula.for_each_var(&mut |var| vars.extend((!vars.contains(var)).then(|| var.clone())));
    }
    Conjecture { vars, premises, conclusion }
}

/// The formula, with variables named by their places.
pub fn statement(Conjecture { vars, premises, conclusion }: &Conjecture) -> Option<Term> {
    let body = premises.iter().rfold(conclusion.clone(), |body, premise| premise.implies(&body));
    let name = |(place, var): (usize, &Var)| Var::new(format!("x{}", place + 1), var.ty().clone());
    let named: Vec<Var> = vars.iter().enumerate().map(name).collect();
    let body = body.substitute(vars, &terms(&named));
    vars.iter().all(|var| var.ty().sort().is_none()).then(|| Term::all(&named, &body))
}

pub fn passes(tester: &mut Tester, guess: &Conjecture) -> bool {
    match tester.screen(guess) {
        Finding::Confirmed(count) => count > 0 || guess.conclusion == Term::falsity(),
        Finding::Counterexample(_) | Finding::Untestable => false,
    }
}

pub fn guesses(signature: &Signature, tester: &mut Tester, Stuck { premises, target }: &Stuck) -> Vec<Term> {
    let mut guesses: Vec<Conjecture> = premises.iter().filter_map(|premise| as_equality(signature, premise)).collect();
    guesses.retain(|guess| passes(tester, guess));
    let literals = premises.iter().filter(|premise| match premise.formula() {
        Formula::Implies(_, conclusion) => conclusion == Term::falsity(),
        form => matches!(form, Formula::Holds(_)),
    });
    let mut guess = conjecture(literals.cloned().collect(), target.clone());
    if target.size() + premises.iter().map(Term::size).sum::<usize>() <= MAX_SIZE && passes(tester, &guess) {
        let mut improve =
            |guess: &mut Conjecture, other: Conjecture| passes(tester, &other).then(|| *guess = other).is_some();
        if !premises.is_empty() {
            let contradiction = conjecture(guess.premises.clone(), Term::falsity());
            improve(&mut guess, contradiction);
        }
        for place in (0..guess.premises.len()).rev() {
            let mut fewer = guess.premises.clone();
            fewer.remove(place);
            let other = conjecture(fewer, guess.conclusion.clone());
            improve(&mut guess, other);
        }
        guesses.push(guess.clone());
        while let Some(inner) = peeled(signature, &guess)
            && improve(&mut guess, inner)
        {}
        for part in compound_parts(&guess) {
            if let Some(general) = without(signature, &guess, &part) {
                improve(&mut guess, general);
            }
        }
        guesses.push(guess);
    }
    guesses.iter().filter_map(statement).collect()
}

/// For a test of two arguments, the guess that it is their equality.
fn as_equality(signature: &Signature, premise: &Term) -> Option<Conjecture> {
    let Formula::Holds(test) = premise.formula() else { return None };
    let ty = signature.type_of(test.head()).ok().filter(|_| is_call(&test) && !test.head().has_free())?;
    let [first, second] = ty.uncurry().0[..] else { return None };
    let [x, y] = [first, second].map(|ty| Var::new("x", ty.clone()).term());
    (first == second)
        .then(|| conjecture(vec![test.head().apply([x.clone(), y.clone()]).holds()], Term::equation(first, &x, &y)))
}

/// From `F a s = F a t`, the guess `s = t`.
fn peeled(signature: &Signature, guess: &Conjecture) -> Option<Conjecture> {
    let (_, left, right) = guess.conclusion.as_equation()?;
    let ((f, these), (g, those)) = (left.spine(), right.spine());
    let differing: Vec<_> = these.into_iter().zip(those).filter(|(a, b)| a != b).collect();
    let [(left, right)] = differing[..] else { return None };
    let ty = signature.type_of(left).ok().filter(|ty| f == g && !matches!(ty, Type::Arrow(..)))?;
    Some(conjecture(guess.premises.clone(), Term::equation(&ty, left, right)))
}

/// The parts that a variable might stand for, the largest first.
fn compound_parts(guess: &Conjecture) -> Vec<Term> {
    let mut found: Vec<Term> = Vec::new();
    for formula in guess.premises.iter().chain([&guess.conclusion]) {
        parts(formula, &mut |part| {
            let is_data = is_call(part) || matches!(part.head().as_const(), Some(Const::Constructor(..)));
            found.extend((is_data && !found.contains(part)).then(|| part.clone()));
        });
    }
    found.sort_by_key(|part| std::cmp::Reverse(part.size()));
    found
}

/// The guess with a new variable for a part.
fn without(signature: &Signature, guess: &Conjecture, part: &Term) -> Option<Conjecture> {
    let ty = signature.type_of(part).ok().filter(|ty| *ty != Type::boole() && ty.sort().is_none())?;
    let x = Var::new("x", ty);
    let general = |formula: &Term| replace(formula, part, &x.term());
    Some(conjecture(guess.premises.iter().map(general).collect(), general(&guess.conclusion)))
        .filter(|it| it.vars.contains(&x))
}
