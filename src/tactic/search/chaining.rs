//! The part of `auto` that chains facts backward, to a bounded depth.

use super::propositional::{self, Verdict};
use crate::{
    arith,
    derived::{Known, budget::Effort, equality},
    elab::Local,
    guard::deep,
    kernel::{Const, ConstantId, Formula, Hypothesis, Proof, Rule, Side, Term, Var},
    tactic::machinery::{
        citation::{Citation, Cited},
        goal::{Goal, Path},
        matcher::{Likeness, Matcher, collect_unknowns, has_unknowns, unknown},
    },
};

/// How many facts may be chained, one for a premise of the other.
const MAX_DEPTH: usize = 7;
/// Bounds the guesses at the unknowns of one fact.
const MAX_CHOICES: usize = 150;
/// What it costs to look at a goal, in the steps of [`Effort`].
const STEPS_OF_A_GOAL: usize = 500;

#[derive(Clone, Copy)]
pub enum Failure {
    NotFound,
    GaveUp,
}

pub struct Chaining<'c, 'm, 'a> {
    matcher: &'c mut Matcher<'m, 'a>,
    given: &'c [Citation],
    /// For `arith` on the first goals.
    effort: Effort,
    /// The given facts that need no unknown.
    ground: Vec<Known>,
    goals_left: usize,
    /// Whether a bound, and not the facts, ended a branch.
    was_cut_off: bool,
}

impl<'c, 'm, 'a> Chaining<'c, 'm, 'a> {
    pub fn new(matcher: &'c mut Matcher<'m, 'a>, given: &'c [Citation], steps: usize) -> Self {
        let ground = given.iter().filter_map(|fact| matcher.probing(|matcher| matcher.complete(fact).ok()));
        let (ground, goals_left) = (ground.map(Cited::discharged).collect(), steps / STEPS_OF_A_GOAL);
        Self { matcher, given, effort: Effort::Full(steps), ground, goals_left, was_cut_off: false }
    }

    pub fn deepen(&mut self, goal: &Goal) -> Result<Proof, Failure> {
        for depth in 0..=MAX_DEPTH {
            self.was_cut_off = false;
            match self.prove(goal.clone(), depth, &mut Vec::new()) {
                Some(proof) => return Ok(proof),
                None if !self.was_cut_off => return Err(Failure::NotFound),
                None => {}
            }
        }
        Err(Failure::GaveUp)
    }

    pub fn facts(&self, goal: &Goal) -> Vec<Known> {
        [goal.hypotheses(), self.ground.clone()].concat()
    }

    /// `trail` has the goals on the way here, each with the number of its hypotheses, so that none is tried twice.
    fn prove(&mut self, mut goal: Goal, depth: usize, trail: &mut Vec<(Term, usize)>) -> Option<Proof> {
        let (signature, mut path) = (self.matcher.signature(), Path::default());
        if let Some(fact) = self.facts(&goal).into_iter().find(|fact| fact.formula == goal.target) {
            return Some(fact.proof);
        }
        while goal.introduce(goal.target.formula(), None, &mut path) {}
        self.take_apart(&mut goal, &mut path);
        let state = (
            goal.target.clone(),
            goal.context.hypotheses().map(Hypothesis::formula).collect::<rustc_hash::FxHashSet<_>>().len(),
        );
        self.was_cut_off |= self.goals_left == 0;
        self.goals_left = self
            .goals_left
            .checked_sub(1)
            .filter(|_| self.matcher.machine.spend(1).is_ok())
            .filter(|_| !trail.contains(&state))?;
        trail.push(state);
        let facts = self.facts(&goal);
        self.matcher.assume(goal.context.clone());
        let proof = deep(|| {
            (equality::evident(&goal.target))
                .or_else(|| self.matcher.side_condition(&goal.target))
                .or_else(|| {
                    match propositional::decide(Effort::Quick, signature, self.matcher.machine, &facts, &goal.target) {
                        Verdict::Proved(proof) => Some(proof),
                        _ => None,
                    }
                })
                .or_else(|| self.by_computation(&goal, &facts, depth, trail.len()))
                .or_else(|| self.by_chaining(&goal, &goal.target, depth, trail))
                .or_else(|| self.by_introduction(&goal, depth, trail))
                .or_else(|| self.by_elimination(&goal, depth, trail))
        });
        trail.pop();
        Some(path.wrap(proof?))
    }

    /// Splits the hypotheses that are conjunctions or existential.
    fn take_apart(&self, goal: &mut Goal, path: &mut Path) {
        let is_compound =
            |hypothesis: &&Hypothesis| matches!(hypothesis.formula().formula(), Formula::And(..) | Formula::Exists(..));
        loop {
            let Some(hypothesis) = goal.context.hypotheses().find(is_compound).cloned() else { return };
            goal.context = goal.context.without(&Local::Hypothesis(hypothesis.clone()));
            if let Formula::Exists(mode, binder, body) = hypothesis.formula().formula() {
                let (x, target) = (binder.fresh(), goal.target.clone());
                let inner = Hypothesis::new("h", body.instantiate(&x.term()));
                goal.context = goal.context.with_var(&x).with_hypothesis(&inner);
                path.push(move |proof| {
                    let step = Rule::AllIntro(mode, x, Rule::ImpliesIntro(inner, proof).into()).into();
                    Rule::ExistsElim { goal: target, major: hypothesis.proof(), step }
                });
                continue;
            }
            for part in Known::from(&hypothesis).conjuncts(self.matcher.signature()).into_iter().flatten() {
                let named = Hypothesis::new("h", part.formula);
                *goal = goal.assuming(&named);
                path.push(|proof| Rule::Have(named, part.proof, proof));
            }
        }
    }

    /// Conversion and arithmetic, for a comparison. The full search for a certificate is kept for the first goals.
    fn by_computation(&mut self, goal: &Goal, facts: &[Known], depth: usize, level: usize) -> Option<Proof> {
        let signature = self.matcher.signature();
        let Formula::Holds(test) = signature.expose(&goal.target) else { return None };
        if let Some((ty, left, right)) = test.holds().as_equation()
            && self.matcher.machine.convertible(&left, &right).unwrap_or(false)
        {
            return Some(Rule::Convert(goal.target.clone(), Rule::Reflexivity(ty, left).into()).into());
        }
        let effort = if level <= 2 && depth <= 1 { self.effort } else { Effort::Quick };
        self.goals_left = self.goals_left.saturating_sub(8);
        let outcome = self.matcher.by_arith(effort, facts, &goal.target);
        self.was_cut_off |= effort != Effort::Quick
            && effort != self.matcher.toolkit.effort
            && matches!(outcome, Err(arith::Failure::GaveUp));
        outcome.ok()
    }

    /// Matches a conclusion of some fact with `target`, and proves its premises.
    fn by_chaining(
        &mut self,
        goal: &Goal,
        target: &Term,
        depth: usize,
        trail: &mut Vec<(Term, usize)>,
    ) -> Option<Proof> {
        let facts = self.facts(goal);
        self.matcher.assume(goal.context.clone());
        let citations: Vec<Citation> =
            goal.hypotheses().into_iter().map(Citation::from).chain(self.given.iter().cloned()).collect();
        let mut instances = Vec::new();
        for citation in citations {
            self.matcher.conclude(citation, target, &mut |matcher, instance| {
                if matcher.retry_postponed() {
                    instances.extend(completions(matcher, instance, goal, &facts, &mut { MAX_CHOICES }));
                }
                false
            });
        }
        self.goals_left = self.goals_left.saturating_sub(instances.len() / 8);
        instances.sort_by_key(|instance| instance.premises.len());
        instances.into_iter().find_map(|Cited { known, premises }| {
            self.was_cut_off |= depth == 0 && !premises.is_empty();
            premises.into_iter().try_fold(known.converted(target).proof, |body, premise| {
                let proof = self.prove(goal.with_target(premise.formula().clone()), depth.checked_sub(1)?, trail)?;
                Some(Rule::Have(premise, proof, body).into())
            })
        })
    }

    fn by_introduction(&mut self, goal: &Goal, depth: usize, trail: &mut Vec<(Term, usize)>) -> Option<Proof> {
        let formula = goal.target.clone();
        match formula.formula() {
            Formula::And(left, right) => Some(
                Rule::AndIntro(
                    self.prove(goal.with_target(left), depth, trail)?,
                    self.prove(goal.with_target(right), depth, trail)?,
                )
                .into(),
            ),
            Formula::Or(left, right) => {
                [(Side::Left, left), (Side::Right, right)].into_iter().find_map(|(side, part)| {
                    Some(
                        Rule::OrIntro {
                            formula: formula.clone(),
                            side,
                            proof: self.prove(goal.with_target(part), depth, trail)?,
                        }
                        .into(),
                    )
                })
            }
            Formula::Exists(_, binder, body) => {
                let x = unknown(&binder);
                candidates(self.matcher, &x, &[body.instantiate(&x.term())], goal).into_iter().find_map(|witness| {
                    let proof = self.prove(goal.with_target(body.instantiate(&witness)), depth, trail)?;
                    Some(Rule::ExistsIntro { formula: formula.clone(), witness, proof }.into())
                })
            }
            Formula::Applied(_) => {
                let unfolded = self.matcher.signature().unfold_head(&formula)?;
                self.was_cut_off |= depth == 0;
                self.prove(goal.with_target(unfolded), depth.checked_sub(1)?, trail)
            }
            _ => None,
        }
    }

    /// Ex falso, a case distinction, or a disjunctive or existential instance of a fact.
    fn by_elimination(&mut self, goal: &Goal, depth: usize, trail: &mut Vec<(Term, usize)>) -> Option<Proof> {
        let target = goal.target.clone();
        if target != Term::falsity()
            && let Some(proof) = self.by_chaining(goal, &Term::falsity(), depth, trail)
        {
            return Some(Rule::Absurd(target, proof).into());
        }
        if let Some((hypothesis, (a, b))) =
            goal.context.hypotheses().find_map(|it| Some((it, disjuncts(it.formula())?)))
        {
            let rest =
                Goal { context: goal.context.without(&Local::Hypothesis(hypothesis.clone())), target: target.clone() };
            let mut branch = |part: Term| self.prove(rest.with_target(part.implies(&target)), depth, trail);
            return Some(
                Rule::OrElim { left: branch(a)?, right: branch(b)?, goal: target, major: hypothesis.proof() }.into(),
            );
        }
        let (facts, mut instances) = (self.facts(goal), Vec::new());
        self.matcher.assume(goal.context.clone());
        let mut pending: Vec<Citation> =
            goal.hypotheses().into_iter().map(Citation::from).chain(self.given.iter().cloned()).collect();
        while let Some(citation) = pending.pop() {
            match self.matcher.resolve(&citation.formula).formula() {
                Formula::Or(..) | Formula::Exists(..) => {
                    instances.extend(completions(self.matcher, &citation, goal, &facts, &mut { MAX_CHOICES }))
                }
                Formula::Applied(_) if has_unknowns(&citation.formula) => {}
                _ => pending.extend(self.matcher.inward(citation)),
            }
        }
        instances.into_iter().find_map(|Cited { known, premises }| {
            self.was_cut_off |= depth == 0;
            let rest = self.prove(goal.with_target(known.formula.implies(&target)), depth.checked_sub(1)?, trail)?;
            premises.into_iter().try_fold(Rule::ImpliesElim(rest, known.proof).into(), |body, premise| {
                Some(
                    Rule::Have(
                        premise.clone(),
                        self.prove(goal.with_target(premise.formula().clone()), depth - 1, trail)?,
                        body,
                    )
                    .into(),
                )
            })
        })
    }
}

fn disjuncts(formula: &Term) -> Option<(Term, Term)> {
    if let Formula::Or(left, right) = formula.formula() { Some((left, right)) } else { None }
}

/// The instances of `citation` for each likely choice of its remaining unknowns.
fn completions(
    matcher: &mut Matcher,
    citation: &Citation,
    goal: &Goal,
    facts: &[Known],
    choices: &mut usize,
) -> Vec<Cited> {
    const MAX_COMPLETIONS: usize = 32;
    let formulas: Vec<Term> =
        citation.premises().iter().chain([&citation.formula]).map(|it| matcher.resolve(it)).collect();
    let mut unknowns = Vec::new();
    formulas.iter().for_each(|formula| collect_unknowns(formula, &mut unknowns));
    let Some(x) = unknowns.first().filter(|x| x.ty().sort().is_none()) else {
        let is_settled = matcher.retry_postponed() && !matcher.has_postponed();
        return matcher
            .probing(|matcher| matcher.complete(citation).ok())
            .filter(|_| is_settled)
            .map(|it| it.using(facts))
            .into_iter()
            .collect();
    };
    let mut found = Vec::new();
    for value in candidates(matcher, x, &formulas, goal) {
        if found.len() < MAX_COMPLETIONS && *choices > 0 {
            *choices -= 1;
            found.extend(matcher.probing(|matcher| {
                let fits = matcher.unify(&x.term(), &value, Likeness::Written) && matcher.retry_postponed();
                if fits { completions(matcher, citation, goal, facts, choices) } else { Vec::new() }
            }));
        }
    }
    found
}

/// Values for `x`: those that make a part of `formulas` like a part of the goal or its hypotheses, then the variables.
fn candidates(matcher: &mut Matcher, x: &Var, formulas: &[Term], goal: &Goal) -> Vec<Term> {
    const MAX_CANDIDATES: usize = 12;
    let mut values: Vec<Term> = Vec::new();
    let (mut patterns, mut terms) = (Vec::new(), Vec::new());
    let is_telling = |part: &Term| {
        part.loose() == 0 && part.size() > 1 && !matches!(part.head().as_const(), Some(Const::Connective(_)))
    };
    for formula in formulas {
        formula.visit(&mut |part, _| {
            if let Some((_, left, right)) = part.as_equation().filter(|_| part.loose() == 0) {
                values.extend(
                    [(&left, &right), (&right, &left)]
                        .into_iter()
                        .filter(|(side, _)| side.as_var() == Some(x))
                        .map(|(_, other)| other.clone()),
                );
            }
            patterns.extend((is_telling(part) && part.mentions(x)).then(|| part.clone()));
            true
        });
    }
    for formula in goal.context.hypotheses().map(Hypothesis::formula).chain([&goal.target]) {
        formula.visit(&mut |part, _| {
            terms.extend(is_telling(part).then(|| part.clone()));
            true
        });
    }
    for (pattern, term) in patterns.iter().flat_map(|pattern| terms.iter().map(move |term| (pattern, term))) {
        if pattern.head() == term.head()
            || pattern.head().as_const().is_some_and(|head| Some(head) == term.head().as_const())
        {
            values.extend(
                matcher.probing(|matcher| {
                    matcher.unify(pattern, term, Likeness::Written).then(|| matcher.finish(&x.term()))
                }),
            );
        }
    }
    values.extend(goal.context.vars().iter().rev().filter(|var| var.ty().sort().is_none()).map(Var::term));
    let mut chosen: Vec<Term> = Vec::new();
    for value in values {
        let is_new = chosen.len() < MAX_CANDIDATES && !has_unknowns(&value) && !chosen.contains(&value);
        if is_new && matcher.probing(|matcher| matcher.unify(&x.term(), &value, Likeness::Written)) {
            chosen.push(value);
        }
    }
    if chosen.is_empty() {
        chosen.push(Term::constant(Const::Defined(ConstantId::INHABITANT), [matcher.elaborator.types.finish(x.ty())]));
    }
    chosen
}
