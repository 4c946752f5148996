//! The part of `auto` that reasons with equations: it simplifies a goal with its facts, and distinguishes cases.
//!
//! `induct` closes each of its cases by this, and reads its lemmas off the goals at which this is stuck.

pub mod general;
mod sequent;
mod simplify;
pub mod split;
pub mod vocabulary;

use std::rc::Rc;

use self::{
    general::{General, as_test, has_comparison, is_built, is_call, parts},
    sequent::Sequent,
    simplify::PREMISE_DEPTH,
    split::{deciding, tested},
    vocabulary::stays_folded,
};
use super::chaining::Chaining;
use crate::{
    arith,
    derived::{
        Known,
        budget::{Budget, Effort},
        build::{Introduced, Steps, hypothesis, terms},
    },
    elab::Context,
    guard::deep,
    kernel::{Formula, Proof, Rule, Side, Term, Type, Var},
    syntax::Span,
    tactic::{
        machinery::{
            citation::Citation,
            goal::{Goal, Path, Step},
            matcher::Matcher,
        },
        rewriting::formula::{Direction, Rewriting},
        steps::reflect,
    },
};

/// How often a variable and then its parts are split.
const SPLITS_OF_A_VARIABLE: usize = 2;
const MAX_INSTANCES: usize = 5;
/// For `arith` and for the chaining of facts, on one goal.
const STEPS_OF_A_SEARCH: usize = 60_000;

/// What the search may still try on one branch, beside the splits that it is asked for by `if` and `case`.
#[derive(Clone, Copy)]
struct Room {
    splits: usize,
    instantiations: usize,
    depth: usize,
}

/// A simplified goal that nothing more applied to.
pub struct Stuck {
    pub premises: Vec<Term>,
    pub target: Term,
}

pub struct Prover<'p, 'm, 'a> {
    pub matcher: &'p mut Matcher<'m, 'a>,
    given: &'p [Citation],
    /// The variables of the goal.
    context: Context,
    span: Span,
    pub budget: Budget,
    /// Those on the way to the branch that failed.
    pub stuck: Vec<Stuck>,
}

impl<'p, 'm, 'a> Prover<'p, 'm, 'a> {
    pub fn new(matcher: &'p mut Matcher<'m, 'a>, given: &'p [Citation], span: Span, steps: usize) -> Self {
        Self { matcher, given, context: Context::default(), span, budget: Budget::new(steps), stuck: Vec::new() }
    }

    fn spend(&mut self, steps: usize) -> Option<()> {
        let outcome = self.budget.spend(steps, self.matcher.machine).ok();
        if outcome.is_none() {
            self.budget = Budget::new(0);
        }
        outcome
    }

    /// `background` has the given facts and the declared rules.
    pub fn prove(&mut self, goal: &Goal, background: &[Known]) -> Option<Proof> {
        let (mut sequent, mut local) = (Sequent::default(), Vec::new());
        self.context = Context::default().with_vars(&goal.context.vars());
        self.matcher.assume(goal.context.clone());
        for known in background.iter().cloned().chain(goal.hypotheses().into_iter().rev()) {
            // A lemma is not simplified by the others, which may follow from it.
            match self.normal_form(&known.formula) {
                Some(normal) if !normal.has_free() && is_general(&normal) => {
                    sequent.rules.extend(
                        General::of(self.matcher.signature(), &known.converted(&normal)).into_iter().map(Rc::new),
                    );
                }
                _ => local.push(known),
            }
        }
        self.solve(sequent, local, goal.target.clone(), Room { splits: 5, instantiations: 2, depth: 60 })
    }

    fn solve(
        &mut self,
        mut sequent: Sequent,
        mut facts: Vec<Known>,
        mut target: Term,
        mut room: Room,
    ) -> Option<Proof> {
        let (mut path, stuck) = (Path::default(), self.stuck.len());
        room.depth = room.depth.checked_sub(1)?;
        let proof = loop {
            self.spend(10)?;
            target = match target.formula() {
                Formula::All(mode, binder, body) => {
                    let var = sequent.fresh(&binder.name, &binder.ty, 0);
                    let body = body.instantiate(&var.term());
                    path.push(move |proof| Rule::AllIntro(mode, var, proof));
                    body
                }
                Formula::Implies(premise, conclusion) => {
                    let premise = hypothesis(premise);
                    facts.push((&premise).into());
                    path.push(|proof| Rule::ImpliesIntro(premise, proof));
                    conclusion
                }
                _ => {
                    // A quantified fact that came first would hide what the others say.
                    facts.sort_by_key(|fact| !is_general(&fact.formula));
                    if let Some(falsity) = self.learn(&mut sequent, std::mem::take(&mut facts), &target, &mut path) {
                        break Rule::Absurd(target, falsity).into();
                    }
                    let mut rewriting = Rewriting::new(target, Direction::Backward);
                    self.simplify(&sequent, &mut rewriting, PREMISE_DEPTH);
                    let simple = rewriting.formula.clone();
                    path.push(|proof| rewriting.justify(proof).rule().clone());
                    if !matches!(simple.formula(), Formula::All(..) | Formula::Implies(..)) {
                        break deep(|| self.take_apart(sequent, simple, room))?;
                    }
                    simple
                }
            };
        };
        self.stuck.truncate(stuck);
        Some(path.wrap(proof))
    }

    /// The steps that lose nothing, on a simplified goal.
    fn take_apart(&mut self, mut sequent: Sequent, target: Term, room: Room) -> Option<Proof> {
        let signature = self.matcher.signature();
        if let Some(proof) = sequent.look_up(&target) {
            return Some(proof);
        } else if let Formula::And(left, right) = target.formula() {
            let left = self.solve(sequent.clone(), Vec::new(), left, room)?;
            return Some(Rule::AndIntro(left, self.solve(sequent, Vec::new(), right, room)?).into());
        } else if let Some((fields, rest)) = reflect::congruence(signature, &target) {
            let proof = self.solve(sequent, Vec::new(), fields.formula().clone(), room)?;
            return Some(Rule::Have(fields, proof, rest).into());
        } else if let Some((subject, ty)) = tested(&target) {
            return self.by_cases(&sequent, &target, (subject, ty), room);
        } else if let Some(proof) = self.by_numbers(&sequent, &target, Effort::Quick) {
            return Some(proof);
        } else if let Some(test) = sequent.formulas().find_map(tested) {
            return self.by_cases(&sequent, &target, test, room);
        }
        if let Some(test) = self.first_unfolding(&sequent, &target) {
            return self.by_cases(&sequent, &target, (test, Type::boole()), room);
        }
        let is_disjunction = |formula: &Term| matches!(formula.formula(), Formula::Or(..));
        let place = sequent.formulas().position(is_disjunction);
        if let Some(place) = place
            && let major = sequent.literals.remove(place).hypothesis
            && let Formula::Or(a, b) = major.formula().formula()
        {
            let left = self.solve(sequent.clone(), Vec::new(), a.implies(&target), room)?;
            let right = self.solve(sequent, Vec::new(), b.implies(&target), room)?;
            return Some(Rule::OrElim { goal: target, major: major.proof(), left, right }.into());
        }
        if let Formula::Or(a, b) = target.formula() {
            let mut sides = [(Side::Left, a), (Side::Right, b)].into_iter();
            let chosen =
                sides.find_map(|(side, part)| Some((side, self.solve(sequent.clone(), Vec::new(), part, room)?)));
            if let Some((side, proof)) = chosen {
                return Some(Rule::OrIntro { formula: target, side, proof }.into());
            }
        }
        let premises = sequent.literals.iter().filter(|it| it.rules.is_empty()).filter_map(|literal| {
            if let Formula::Implies(premise, _) = literal.hypothesis.formula().formula() { Some(premise) } else { None }
        });
        let mut open = premises.chain(is_disjunction(&target).then(|| target.clone()));
        match open.find_map(|premise| deciding(signature, &premise)) {
            Some(test) => self.by_cases(&sequent, &target, (test, Type::boole()), room),
            None => self.guess(sequent, target, room),
        }
    }

    /// The steps that may lead nowhere.
    fn guess(&mut self, sequent: Sequent, target: Term, room: Room) -> Option<Proof> {
        let premises =
            sequent.literals.iter().filter(|it| !it.is_definition()).map(|it| it.hypothesis.formula().clone());
        self.stuck.push(Stuck { premises: premises.collect(), target: target.clone() });
        (self.by_implication(&sequent, &target, room))
            .or_else(|| self.by_instances(&sequent, &target, room))
            .or_else(|| self.by_numbers(&sequent, &target, Effort::Full(STEPS_OF_A_SEARCH / 10)))
            .or_else(|| self.by_search(&sequent, &target))
            .or_else(|| {
                let subject = self.to_split(&sequent, &target, SPLITS_OF_A_VARIABLE)?;
                self.by_cases(&sequent, &target, subject, Room { splits: room.splits.checked_sub(1)?, ..room })
            })
    }

    fn by_cases(&mut self, sequent: &Sequent, goal: &Term, (subject, ty): (Term, Type), room: Room) -> Option<Proof> {
        if ty == Type::boole() {
            let mut branch = |case: Term| self.solve(sequent.clone(), Vec::new(), case.implies(goal), room);
            let (if_true, if_false) = (branch(subject.holds())?, branch(subject.holds().negation())?);
            return Some(Rule::Decide { goal: goal.clone(), test: subject, if_true, if_false }.into());
        }
        let splits = sequent.vars.iter().find(|(var, _)| subject.as_var() == Some(var)).map_or(1, |it| it.1 + 1);
        let step = |value: &Term| Term::equation(&ty, &subject, value).implies(goal);
        let constructors = self.matcher.signature().constructors(&ty)?.into_iter().enumerate();
        let steps = constructors.map(|(index, constructor)| {
            let mut sequent = sequent.clone();
            let fields: Vec<Var> =
                constructor.fields.iter().map(|it| sequent.fresh(&it.name, &it.ty, splits)).collect();
            let proof = self.solve(sequent, Vec::new(), step(&Term::construct(&ty, index, &terms(&fields))), room)?;
            Some(proof.under(&fields.iter().map(Introduced::var).collect::<Vec<_>>()))
        });
        let (steps, x) = (steps.collect::<Option<_>>()?, Var::new("x", ty.clone()));
        let cases = Rule::Cases { motive: Term::lambda(&x, &step(&x.term())), subject: subject.clone(), steps };
        Some(Proof::from(cases).given(Rule::Reflexivity(ty, subject).into()))
    }

    /// Proves the premise of a fact that no test decides.
    fn by_implication(&mut self, sequent: &Sequent, target: &Term, room: Room) -> Option<Proof> {
        let inner = Room { splits: 0, instantiations: room.instantiations.min(1), depth: room.depth.min(12) / 2 };
        let stuck = self.stuck.len();
        let found =
            sequent.literals.iter().enumerate().filter(|it| it.1.rules.is_empty()).find_map(|(place, literal)| {
                let Formula::Implies(premise, _) = literal.hypothesis.formula().formula() else { return None };
                let mut rest = sequent.clone();
                rest.literals.remove(place);
                let proof = self.solve(rest.clone(), Vec::new(), premise, inner)?;
                Some((rest, Known::from(&literal.hypothesis).given(self.matcher.signature(), proof)))
            });
        self.stuck.truncate(stuck);
        found.and_then(|(rest, known)| self.solve(rest, vec![known], target.clone(), Room { splits: 0, ..room }))
    }

    /// Goes on with instances in place of the quantified facts, but for the lemmas that only rewrite.
    fn by_instances(&mut self, sequent: &Sequent, target: &Term, room: Room) -> Option<Proof> {
        let room = Room { splits: 0, instantiations: room.instantiations.checked_sub(1)?, ..room };
        let (mut sequent, mut calls, mut instances) = (sequent.clone(), Vec::new(), Vec::new());
        for formula in [target].into_iter().chain(sequent.formulas()) {
            parts(formula, &mut |part| {
                calls.extend(((is_call(part) || is_built(part)) && !calls.contains(part)).then(|| part.clone()))
            });
        }
        let scope = self.matcher.elaborator.scope;
        let is_spent = |it: &mut Rc<General>| {
            let is_unfolding = it.rule.as_ref().is_some_and(|rule| scope.unfolding(rule.0.head()).is_some());
            it.known.formula.has_free()
                || !is_unfolding
                    && (it.rule.is_none()
                        || !it.premises.is_empty()
                        || has_comparison(&it.conclusion) && it.conclusion.as_equation().is_none())
        };
        let spent: Vec<_> = sequent.rules.extract_if(.., is_spent).collect();
        sequent.dormant.extend(spent);
        for general in &sequent.dormant {
            self.spend(20 + 4 * calls.len())?;
            let tolerance = if general.known.formula.has_free() { usize::MAX } else { 1 };
            let all = general.instances(self.matcher.signature(), &calls, tolerance).into_iter();
            let new: Vec<Known> =
                all.filter(|it| !sequent.instances.contains(&it.formula)).take(MAX_INSTANCES).collect();
            sequent.instances.extend(new.iter().map(|it| it.formula.clone()));
            instances.extend(new);
        }
        (!instances.is_empty()).then(|| self.solve(sequent, instances, target.clone(), room))?
    }

    fn by_arith(&mut self, sequent: &Sequent, goal: &Term, effort: Effort) -> Option<Proof> {
        let facts: Vec<Known> = sequent.literals.iter().map(|it| Known::from(&it.hypothesis)).collect();
        let (signature, lemmas) = (self.matcher.signature(), &self.matcher.toolkit.lemmas);
        let (outcome, spent) = arith::prove_counting(effort, signature, lemmas, self.matcher.machine, &facts, goal);
        self.spend(200 + spent).and(outcome.ok())
    }

    /// By arithmetic, or because the goal differs from a fact or from `t = t` only in numbers that are equal.
    fn by_numbers(&mut self, sequent: &Sequent, target: &Term, effort: Effort) -> Option<Proof> {
        let signature = self.matcher.signature();
        if has_comparison(target) || sequent.formulas().any(has_comparison) {
            let goal = if as_test(signature, target).is_some() { target.clone() } else { Term::falsity() };
            if let Some(proof) = self.by_arith(sequent, &goal, effort) {
                return Some(if goal == *target { proof } else { Rule::Absurd(target.clone(), proof).into() });
            }
        }
        let identity = target
            .as_equation()
            .filter(|it| it.0.numeric().is_none())
            .map(|(ty, left, _)| Term::equation(&ty, &left, &left));
        identity.iter().chain(sequent.formulas()).find_map(|source| {
            let context = arith::Difference::between(signature, source, target)?;
            let equations =
                context.pairs().map(|(from, to)| self.by_arith(sequent, &Term::equation(&Type::RAT, from, to), effort));
            Some(context.carry(sequent.look_up(source)?, &equations.collect::<Option<Vec<_>>>()?))
        })
    }

    /// Hands a goal that is no equation or test, or whose facts are not, to the other searches.
    fn by_search(&mut self, sequent: &Sequent, target: &Term) -> Option<Proof> {
        let is_logical =
            |formula: &Term| matches!(formula.formula(), Formula::Applied(_) | Formula::Exists(..) | Formula::Or(..));
        if !is_logical(target) && !sequent.formulas().any(is_logical) {
            return None;
        }
        self.spend(STEPS_OF_A_SEARCH / 2)?;
        let general =
            sequent.rules.iter().chain(&sequent.dormant).filter(|it| it.known.formula.has_free() || it.rule.is_none());
        let general: Vec<_> =
            general.map(|it| (hypothesis(it.known.formula.clone()), it.known.proof.clone())).collect();
        let mut context = sequent.vars.iter().fold(self.context.clone(), |context, (var, _)| context.with_var(var));
        for known in general.iter().map(|it| &it.0).chain(sequent.literals.iter().map(|it| &it.hypothesis)) {
            context = context.with_hypothesis(known);
        }
        let (goal, assumed) = (Goal { context, target: target.clone() }, self.matcher.assumed());
        let (scope, toolkit) = (self.matcher.elaborator.scope, self.matcher.toolkit);
        let proof = Chaining::new(self.matcher, self.given, STEPS_OF_A_SEARCH / 2).deepen(&goal).ok().or_else(|| {
            let mut step = Step::new(scope, self.matcher.machine, toolkit, goal.clone(), self.span);
            scope.relation(target).and_then(|_| step.arith_within(STEPS_OF_A_SEARCH))
        });
        self.matcher.assume(assumed);
        Some(general.into_iter().fold(proof?, |body, (known, proof)| Rule::Have(known, proof, body).into()))
    }
}

fn is_general(formula: &Term) -> bool {
    match formula.formula() {
        Formula::And(left, right) => deep(|| is_general(&left) && is_general(&right)),
        form => matches!(form, Formula::All(..)),
    }
}
