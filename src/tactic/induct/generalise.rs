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

/// Over the variables that are mentioned, in the order of their first mention. A test is stated as itself.
pub fn conjecture(mut premises: Vec<Term>, mut conclusion: Term) -> Conjecture {
    if let Some((_, test, value)) = conclusion.as_equation()
        && let Some(truth) = [true, false].into_iter().find(|truth| value == Term::boolean(*truth))
    {
        conclusion = if truth { test.holds() } else { test.holds().negation() };
    } else if conclusion == Term::falsity()
        && let Some(Formula::Implies(test, _)) = premises.last().map(Term::formula)
    {
        conclusion = test;
        premises.pop();
    }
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
    let goal = conjecture(literals.cloned().collect(), target.clone());
    if target.size() + premises.iter().map(Term::size).sum::<usize>() <= MAX_SIZE && passes(tester, &goal) {
        let mut guess = Guess { signature, tester, best: goal.clone() };
        guess.drop_premises();
        guesses.push(guess.best.clone());
        while peeled(signature, &guess.best).is_some_and(|inner| guess.improve(inner)) {}
        guess.drop_parts();
        // A premise that is true anyway, as the induction hypothesis is, says something once its parts are variables.
        guesses.push(std::mem::replace(&mut guess.best, goal));
        guess.drop_parts();
        guess.drop_premises();
        guesses.push(guess.best);
    }
    guesses.iter().filter_map(statement).collect()
}

struct Guess<'g, 'a> {
    signature: &'g Signature,
    tester: &'g mut Tester<'a>,
    best: Conjecture,
}

impl Guess<'_, '_> {
    fn improve(&mut self, other: Conjecture) -> bool {
        passes(self.tester, &other).then(|| self.best = other).is_some()
    }

    fn drop_premises(&mut self) {
        if !self.best.premises.is_empty() {
            self.improve(conjecture(self.best.premises.clone(), Term::falsity()));
        }
        for place in (0..self.best.premises.len()).rev() {
            let others = self.best.premises.iter().enumerate().filter(|it| it.0 != place).map(|it| it.1.clone());
            self.improve(conjecture(others.collect(), self.best.conclusion.clone()));
        }
    }

    fn drop_parts(&mut self) {
        for part in compound_parts(&self.best) {
            if let Some(general) = without(self.signature, &self.best, &part) {
                self.improve(general);
            }
        }
    }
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
