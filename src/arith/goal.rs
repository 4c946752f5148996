//! The introduction rules, which reduce a goal to refutations.

use super::{
    build::{absurd, apply, by_contradiction, if_then_else},
    certificate::outline::Outline,
    failure::{Failure, Result},
    lemma::{Lemma, Lemmas, mentioned, trichotomy, variables},
    problem::{Laws, Problem, Settings, Theory, Unfolding},
    search::Tree,
};
use crate::{
    derived::{Known, budget::Effort},
    guard::deep,
    kernel::{Formula, Hypothesis, Machine, Mode, Proof, Rule, Side, Signature, Term, Type, Var},
};

/// The steps of a quick search, and of each first attempt of a full one.
const SHORT_SEARCH: usize = 40_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Method {
    Search(Effort),
    /// Searches in the bare theory.
    Bootstrap,
    /// Compares normal forms.
    Normalize,
}

pub struct Prover<'a, 's> {
    signature: &'a Signature,
    lemmas: &'a Lemmas,
    machine: &'a mut Machine<'s>,
    method: Method,
    facts: Vec<Known>,
    steps_left: usize,
    /// The short searches are made even when no steps are left, so this may exceed what was given.
    pub spent: usize,
}

impl<'a, 's> Prover<'a, 's> {
    pub fn new(
        signature: &'a Signature,
        lemmas: &'a Lemmas,
        machine: &'a mut Machine<'s>,
        method: Method,
        facts: Vec<Known>,
    ) -> Self {
        let steps_left = if let Method::Search(effort) = method { effort.steps() } else { Effort::USUAL_STEPS };
        Self { signature, lemmas, machine, method, facts, steps_left, spent: 0 }
    }

    pub fn prove(&mut self, goal: &Term) -> Result<Proof> {
        if let Some(known) = self.facts.iter().find(|known| known.formula == *goal) {
            return Ok(known.proof.clone());
        }
        let is_opaque = match goal.formula() {
            Formula::Applied(_) | Formula::Exists(..) | Formula::Or(..) | Formula::All(..) => true,
            Formula::Holds(_) => self.test(goal).is_none(),
            Formula::And(..) | Formula::Implies(..) => false,
        };
        if is_opaque && let Some(proof) = self.look_up(goal) {
            return Ok(proof);
        }
        deep(|| match self.signature.expose(goal) {
            Formula::All(mode, binder, body) => {
                let var = binder.fresh();
                Ok(Rule::AllIntro(mode, var.clone(), self.prove(&body.instantiate(&var.term()))?).into())
            }
            Formula::Implies(premise, conclusion) => self.assuming(premise, |this| this.prove(&conclusion)),
            Formula::And(left, right) => Ok(Rule::AndIntro(self.prove(&left)?, self.prove(&right)?).into()),
            _ if self.method == Method::Normalize => self.normalize(goal),
            Formula::Or(left, right) => self.prove_disjunction(goal, &left, &right),
            Formula::Holds(test) if test == Term::boolean(false) => self.refute(),
            Formula::Holds(test) if self.test(&test.holds()).is_some() => {
                let (denial, falsity) = self.under(test.holds().negation(), Self::refute)?;
                Ok(by_contradiction(&test, denial, falsity))
            }
            _ => self.prove_opaque(goal),
        })
    }

    fn assuming(&mut self, premise: Term, body: impl FnOnce(&mut Self) -> Result<Proof>) -> Result<Proof> {
        self.under(premise, body).map(|(hypothesis, body)| Rule::ImpliesIntro(hypothesis, body).into())
    }

    fn under(&mut self, premise: Term, body: impl FnOnce(&mut Self) -> Result<Proof>) -> Result<(Hypothesis, Proof)> {
        let hypothesis = Hypothesis::new("H", premise);
        self.facts.push((&hypothesis).into());
        let body = body(self);
        self.facts.pop();
        Ok((hypothesis, body?))
    }

    /// The boolean term that decides a formula.
    fn test(&self, formula: &Term) -> Option<Term> {
        let test = |part: Term| deep(|| self.test(&part));
        Some(match self.signature.expose(formula) {
            Formula::Holds(term) => match term.holds().as_equation() {
                Some((ty, ..)) if !self.signature.is_finitary(&ty) => return None,
                _ => term,
            },
            Formula::And(a, b) => if_then_else(test(a)?, test(b)?, Term::boolean(false)),
            Formula::Or(a, b) => if_then_else(test(a)?, Term::boolean(true), test(b)?),
            Formula::Implies(a, b) => if_then_else(test(a)?, test(b)?, Term::boolean(true)),
            _ => return None,
        })
    }

    fn prove_disjunction(&mut self, goal: &Term, left: &Term, right: &Term) -> Result<Proof> {
        let prove_side = |this: &mut Self, side: Side| -> Result<Proof> {
            Ok(Rule::OrIntro { formula: goal.clone(), side, proof: this.prove(side.pick(left, right))? }.into())
        };
        let sides = [(Side::Left, Side::Right), (Side::Right, Side::Left)];
        let Some((test, side, other)) =
            sides.into_iter().find_map(|(side, other)| Some((self.test(side.pick(left, right))?, side, other)))
        else {
            return prove_side(self, Side::Left).or_else(|_| prove_side(self, Side::Right));
        };
        // A side that always holds gives a program that reads nothing.
        if let full @ Method::Search(Effort::Full(_)) = self.method {
            self.method = Method::Search(Effort::Quick);
            let constant = prove_side(self, side).or_else(|_| prove_side(self, other));
            self.method = full;
            if constant.is_ok() {
                return constant;
            }
        }
        let if_false = self.assuming(test.holds().negation(), |this| prove_side(this, other))?;
        let if_true = self.assuming(test.holds(), |this| prove_side(this, side))?;
        Ok(Rule::Decide { goal: goal.clone(), test, if_true, if_false }.into())
    }

    /// Finds the goal among the facts: in a conjunction, or as a conclusion whose premises can be proved.
    fn look_up(&mut self, goal: &Term) -> Option<Proof> {
        (0..self.facts.len()).rev().find_map(|index| {
            // A fact is out of use while its own premises are proved, which bounds the search.
            let known = std::mem::replace(&mut self.facts[index], Known::new(Term::truth(), Rule::Truth));
            let proof = self.extract(&known.formula, goal).map(|path| path(known.proof.clone()));
            self.facts[index] = known;
            proof
        })
    }

    /// The way from a proof of `formula` to one of `goal`.
    fn extract(&mut self, formula: &Term, goal: &Term) -> Option<Box<dyn FnOnce(Proof) -> Proof>> {
        self.steps_left = self.steps_left.checked_sub(1)?;
        if formula.head() == goal.head() && self.machine.convertible(formula, goal).unwrap_or(false) {
            return Some(Box::new(|proof| proof));
        }
        deep(|| match (self.signature.unfold_head(formula), formula.formula()) {
            (Some(unfolded), _) => self.extract(&unfolded, goal),
            (_, Formula::And(left, right)) => [Side::Left, Side::Right].into_iter().find_map(|side| {
                let rest = self.extract(side.pick(&left, &right), goal)?;
                Some(Box::new(move |proof| rest(Rule::AndElim(side, proof).into())) as Box<dyn FnOnce(_) -> _>)
            }),
            (_, Formula::Implies(premise, conclusion)) => {
                let (rest, premise) = (self.extract(&conclusion, goal)?, self.prove(&premise).ok()?);
                Some(Box::new(move |proof| rest(apply(&proof, &premise))) as Box<dyn FnOnce(_) -> _>)
            }
            _ => None,
        })
    }

    /// A goal that cannot be decided holds by reflexivity, or because the facts contradict each other.
    fn prove_opaque(&mut self, goal: &Term) -> Result<Proof> {
        if let Some((ty, left, right)) = goal.as_equation()
            && self.machine.convertible(&left, &right).unwrap_or(false)
        {
            return Ok(Rule::Reflexivity(ty, left).into());
        }
        match self.refute() {
            Err(Failure::Counterexample(_)) => Err(Failure::NotFound),
            outcome => Ok(absurd(goal, outcome?)),
        }
    }

    fn problem(&mut self, settings: Settings) -> Problem<'_, 's> {
        Problem::new(self.signature, self.lemmas, self.machine, settings)
    }

    fn normalize(&mut self, goal: &Term) -> Result<Proof> {
        let Formula::Holds(test) = self.signature.expose(goal) else { return Err(Failure::NotFound) };
        let Some((Type::Number(_), left, right)) = test.holds().as_equation() else { return Err(Failure::NotFound) };
        let mut problem = self.problem(plain(Theory::Linear, Effort::USUAL_STEPS));
        let proof = problem.identity(&left, &right)?.ok_or(Failure::NotFound)?;
        problem.close(proof, prove_lemma)
    }

    /// Proves `False` from the facts.
    fn refute(&mut self) -> Result<Proof> {
        self.machine.spend(1000)?;
        self.steps_left = self.steps_left.checked_sub(self.facts.len() * 16).ok_or(Failure::GaveUp)?;
        let certify: Finish<Proof> =
            |problem, tree| problem.certify(tree).and_then(|it| problem.close(it, prove_lemma));
        match self.method {
            Method::Search(Effort::Full(_)) => self.search_with_retries(certify),
            Method::Bootstrap => self.search(plain(Theory::Bare, Effort::USUAL_STEPS), certify, |_| {}),
            _ => self.search(plain(Theory::Linear, SHORT_SEARCH), certify, |_| {}),
        }
    }

    pub fn outline(&mut self) -> Result<Outline> {
        self.search_with_retries(|problem, tree| Ok(problem.outline(tree)))
    }

    /// Takes the facts through the lower layers. `review` sees the problem if that fails.
    fn search<T>(&mut self, settings: Settings, finish: Finish<T>, review: impl FnOnce(&mut Problem)) -> Result<T> {
        let mut problem = Problem::new(self.signature, self.lemmas, self.machine, settings);
        let tree = problem.assume_given(&self.facts).and_then(|()| {
            let is_worthwhile = settings.laws == Laws::Usual || problem.state_further_facts()?;
            if is_worthwhile { problem.solve() } else { Err(Failure::NotFound) }
        });
        let spent = settings.steps - problem.budget.left();
        self.spent += spent;
        let outcome = tree.and_then(|tree| finish(&mut problem, &tree)).inspect_err(|_| review(&mut problem));
        if outcome.is_err() && settings.theory == Theory::Nonlinear {
            self.steps_left = self.steps_left.saturating_sub(spent);
        }
        outcome
    }

    /// Searches briefly at each unfolding that shows something new, and with the further laws; then at length where that
    /// was too brief.
    fn search_with_retries<T>(&mut self, finish: Finish<T>) -> Result<T> {
        let mut further = [Unfolding::Rules, Unfolding::OneLevel, Unfolding::Everything].into_iter();
        let given = if let Method::Search(effort) = self.method { effort.steps() } else { SHORT_SEARCH };
        let brief = plain(Theory::Nonlinear, SHORT_SEARCH.min(given.saturating_mul(2)));
        let (mut pending, mut unfinished) = (vec![brief], Vec::new());
        let mut failure = Failure::NotFound;
        while let Some(settings) = pending.pop() {
            let review = |problem: &mut Problem| {
                if settings.laws == Laws::Usual {
                    let next = further.find(|&unfolding| problem.gains_from(unfolding));
                    let last = [settings.unfolding, Unfolding::Rules].map(|unfolding| Settings {
                        laws: Laws::Further,
                        unfolding,
                        ..settings
                    });
                    match next {
                        Some(unfolding) => pending.push(Settings { unfolding, ..settings }),
                        None => pending.extend(&last[usize::from(settings.unfolding <= Unfolding::Rules)..]),
                    }
                }
            };
            match self.search(settings, finish, review) {
                Ok(found) => return Ok(found),
                Err(Failure::GaveUp) => unfinished.push(settings),
                Err(other) if settings.laws == Laws::Usual => failure = other,
                Err(_) => {}
            }
        }
        for (index, &settings) in unfinished.iter().enumerate() {
            let rivals = unfinished[index..].iter().filter(|other| other.laws == settings.laws).count();
            match self.search(Settings { steps: self.steps_left / rivals, ..settings }, finish, |_| {}) {
                Ok(found) => return Ok(found),
                Err(other) => failure = other,
            }
        }
        Err(failure)
    }
}

/// What is made of a refutation.
type Finish<T> = fn(&mut Problem, &Tree) -> Result<T>;

fn plain(theory: Theory, steps: usize) -> Settings {
    Settings { laws: Laws::Usual, theory, unfolding: Unfolding::None, steps }
}

fn prove_lemma(lemma: Lemma, signature: &Signature, lemmas: &Lemmas, machine: &mut Machine) -> Result<Proof> {
    let id = lemmas.theorem(lemma);
    let citation = Rule::Theorem(id, Vec::new(), Vec::new()).into();
    if signature.theorem(id).is_proved() {
        return Ok(citation);
    }
    let all = variables();
    let body = lemma.body(&all);
    let vars = mentioned(&all, &body);
    let proof = match lemma {
        Lemma::Trichotomy => trichotomy(signature, &all),
        Lemma::BooleanEquality => by_truth_table(signature, lemmas, machine, &vars, &body)?,
        _ if let Some(n) = vars.last().filter(|var| *var.ty() == Type::NAT) => {
            if lemma == Lemma::PowerDecreasing {
                prove_lemma(Lemma::PowerOfZero, signature, lemmas, machine)?;
            }
            let (motive, facts) = (Term::lambda(n, &body), lemma.facts(signature, &all, lemmas));
            let steps = signature.induction_steps(&[(Type::NAT, motive.clone())])?.into_iter().map(|step| {
                Prover::new(signature, lemmas, machine, Method::Search(Effort::USUAL), facts.clone()).prove(&step)
            });
            Rule::AllElim(
                Rule::Induction { steps: steps.collect::<Result<_>>()?, motives: vec![motive] }.into(),
                n.term(),
            )
            .into()
        }
        _ => Prover::new(signature, lemmas, machine, Method::Bootstrap, lemma.facts(signature, &all, lemmas))
            .prove(&body)?,
    };
    let proof = vars.into_iter().rfold(proof, |proof, var| Rule::AllIntro(Mode::Computational, var, proof).into());
    match signature.prove(id, proof) {
        // Another thread may have been faster.
        Err(error) if !signature.theorem(id).is_proved() => Err(error.into()),
        _ => Ok(citation),
    }
}

fn by_truth_table(
    signature: &Signature,
    lemmas: &Lemmas,
    machine: &mut Machine,
    vars: &[Var],
    formula: &Term,
) -> Result<Proof> {
    let Some((var, rest)) = vars.split_first() else {
        let computed = machine.normalize(formula, &|_| false)?;
        return Prover::new(signature, lemmas, machine, Method::Search(Effort::Quick), Vec::new()).prove(&computed);
    };
    let motive = Term::lambda(var, formula);
    let step = |value| by_truth_table(signature, lemmas, machine, rest, &motive.beta([Term::boolean(value)]));
    let steps = [true, false].into_iter().map(step).collect::<Result<_>>()?;
    Ok(Rule::Cases { motive, subject: var.term(), steps }.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_lemma_has_a_proof() {
        let mut signature = Signature::default();
        let lemmas = Lemmas::claim(&mut signature);
        for lemma in crate::arith::lemma::ALL {
            assert!(prove_lemma(lemma, &signature, &lemmas, &mut signature.machine()).is_ok(), "{lemma:?}");
            assert!(signature.assumptions([lemmas.theorem(lemma)]).is_empty(), "{lemma:?}");
        }
    }
}
