//! `induct`: automatic induction.
//!
//! Each statement is proved by one induction, whose cases the equational part of `auto` closes. Where that is stuck,
//! lemmas are guessed from the stuck goal, tested, and proved in the same way; then the statement is tried again. So
//! the proof is a flat list of lemmas, and can be written as a script.

mod generalise;
mod order;
mod plan;
mod script;
mod synthesis;

use rustc_hash::FxHashMap;

use self::{plan::Plan, synthesis::Synthesiser};
use super::{
    machinery::{
        citation::Citation,
        goal::{Goal, Path, Refinement, Remark, Step, gave_up},
        matcher::Matcher,
    },
    search::equational::{Prover, Stuck},
};
use crate::{
    derived::Known,
    elab::{Context, Fault, Local, Outcome},
    guard::deep,
    kernel::{Hypothesis, Limits, Machine, Proof, Rule, Term},
    syntax::{
        Span,
        ast::{Disclosure, Expr},
    },
    testing::{Purpose, Tester},
};

/// `induct` may search so many times as long as `auto`.
const PATIENCE: usize = 4;
/// One induction with its cases gets this fraction of the steps of `auto`, and at first that fraction again.
const SHARE_OF_AN_ATTEMPT: usize = 16;
/// How deep a lemma may need lemmas.
const MAX_DEPTH: usize = 4;
/// Bounds the lemmas that are added for one statement, and the guesses for each.
const MAX_ROUNDS: usize = 12;
const MAX_GUESSES: usize = 10;
/// The guesses come from so many of the likeliest inductions.
const PLANS_TO_LEARN_FROM: usize = 3;

struct Solution {
    plan: Plan,
    proof: Proof,
}

struct Lemma {
    hypothesis: Hypothesis,
    solution: Solution,
}

struct Search<'m, 'a> {
    matcher: Matcher<'m, 'a>,
    given: Vec<Citation>,
    background: Vec<Known>,
    context: Context,
    span: Span,
    tester: Tester<'a>,
    synthesiser: Synthesiser,
    lemmas: Vec<Lemma>,
    /// The statements that wait for a lemma.
    trail: Vec<Term>,
    /// For each statement that was not proved, the depth and the number of lemmas at that time.
    failures: FxHashMap<Term, (usize, usize)>,
    /// Beside those of the tester.
    spent: usize,
    steps: usize,
    steps_of_an_attempt: usize,
}

impl Step<'_, '_> {
    pub fn induct(&mut self, exprs: &[Expr], disclosure: &Disclosure) -> Outcome<Refinement> {
        let (steps, signature, span) = (self.toolkit.effort.steps(), self.signature(), self.span);
        let mut machine = signature.machine();
        let mut matcher = Matcher::new(self.elaborator(), self.toolkit, &mut machine);
        let given = exprs.iter().map(|expr| matcher.cite(expr)).collect::<Outcome<Vec<_>>>()?;
        let falsity = |note| self.fault("`induct` finds no proof: the goal is false").note(note);
        let background = matcher.background(&self.goal, &given, span);
        let (mut path, mut goal) = (Path::default(), self.goal.clone());
        let reverted = generalise_context(&mut goal, &given, &matcher, &mut path);
        let mut search = Search {
            synthesiser: Synthesiser::new(self.scope, &goal.target),
            matcher,
            given,
            background,
            context: goal.context.clone(),
            span,
            tester: Tester::new(signature, Purpose::Screening),
            lemmas: Vec::new(),
            trail: Vec::new(),
            failures: FxHashMap::default(),
            spent: 0,
            steps: steps.saturating_mul(PATIENCE),
            steps_of_an_attempt: steps / SHARE_OF_AN_ATTEMPT,
        };
        let solution = match search.at_first_sight(&goal.target) {
            None if let Some(note) = self.counterexample(&self.goal, &[], steps / 20) => return Err(falsity(note)),
            None => search.establish(&goal.target, MAX_DEPTH),
            found => found,
        };
        let Some(mut solution) = solution else {
            let fault = match self.counterexample(&self.goal, &[], steps) {
                Some(note) => return Err(falsity(note)),
                None if search.is_spent() => gave_up(span, "induct"),
                None => self.fault("`induct` finds no proof").note("give it lemmas to use: `induct Lemma, Other`"),
            };
            return Err(search.matcher.missing_predicates(&search.given).into_iter().fold(fault, Fault::note));
        };
        if let Disclosure::Script(facts) = disclosure {
            search.shorten(&goal.target, &mut solution);
            let script = search.script(&reverted, &solution.plan, facts);
            self.remark = Some(Remark::Notice(self.fault("`induct` found this proof").note(script)));
        }
        search.drop_unused_lemmas(&solution.proof);
        let lemmas = search.lemmas.into_iter();
        let proof = lemmas.rfold(solution.proof, |body, it| Rule::Have(it.hypothesis, it.solution.proof, body).into());
        Ok(Refinement::closed(path.wrap(proof)))
    }
}

/// Moves the variables of the goal back into it, with the hypotheses about them, and gives what it has moved. A variable
/// stays if a `set` or a given fact mentions it.
fn generalise_context(goal: &mut Goal, given: &[Citation], matcher: &Matcher, path: &mut Path) -> Vec<Local> {
    let (vars, given) = (goal.context.vars(), Vec::from_iter(given.iter().map(|it| matcher.resolve(&it.formula))));
    let fixed = || given.iter().chain(vars.iter().filter_map(|var| var.value()));
    let free = vars.iter().filter(|var| var.value().is_none() && var.ty().sort().is_none());
    let free: Vec<_> = free.filter(|var| !fixed().any(|term| term.mentions(var))).collect();
    let mut moved: Vec<Local> =
        goal.context.iter().filter(|it| free.iter().any(|var| it.is_about(var))).cloned().collect();
    moved.iter().for_each(|local| goal.revert(local, path));
    moved.reverse();
    moved
}

impl Search<'_, '_> {
    fn is_spent(&self) -> bool {
        self.spent + self.tester.spent > self.steps
    }

    /// Most goals need no lemma and few steps, and should not wait for the wrong inductions to fail at length.
    fn at_first_sight(&mut self, statement: &Term) -> Option<Solution> {
        let (usual, mut plans) = (self.steps_of_an_attempt, self.plans(statement));
        if let [direct, likeliest, ..] = &mut plans[..] {
            std::mem::swap(direct, likeliest);
        }
        [usual / SHARE_OF_AN_ATTEMPT, usual].into_iter().find_map(|steps| {
            self.steps_of_an_attempt = steps;
            plans
                .iter()
                .find_map(|plan| Some(Solution { proof: self.attempt(statement, plan, 0).ok()?, plan: plan.clone() }))
        })
    }

    fn establish(&mut self, statement: &Term, depth: usize) -> Option<Solution> {
        let has_failed = |(tried, lemmas): &(usize, usize)| *tried >= depth && *lemmas == self.lemmas.len();
        if self.trail.contains(statement) || self.failures.get(statement).is_some_and(has_failed) {
            return None;
        }
        self.trail.push(statement.clone());
        let solution = deep(|| self.with_lemmas(statement, depth));
        self.trail.pop();
        if solution.is_none() {
            self.failures.insert(statement.clone(), (depth, self.lemmas.len()));
        }
        solution
    }

    fn with_lemmas(&mut self, statement: &Term, depth: usize) -> Option<Solution> {
        let plans = self.plans(statement);
        for _ in 0..MAX_ROUNDS {
            let mut stuck = Vec::new();
            for (rank, plan) in plans.iter().enumerate() {
                match self.attempt(statement, plan, self.lemmas.len()) {
                    Ok(proof) => return Some(Solution { plan: plan.clone(), proof }),
                    Err(goals) if rank < PLANS_TO_LEARN_FROM => stuck.push(goals),
                    Err(_) => {}
                }
            }
            let guesses = (depth > 0 && !self.is_spent()).then(|| self.guesses(&stuck))?;
            let (known, mut tries) =
                (self.lemmas.len(), (0..depth).flat_map(|it| guesses.iter().map(move |guess| (guess, it))));
            tries.find(|(guess, depth)| {
                if let Some(solution) = self.establish(guess, *depth) {
                    self.lemmas.push(Lemma { hypothesis: Hypothesis::new("L", (*guess).clone()), solution });
                }
                self.lemmas.len() > known
            })?;
        }
        None
    }

    /// Statements that pass the tests and would help some stuck goal on, the smallest first.
    fn guesses(&mut self, stuck: &[Vec<Stuck>]) -> Vec<Term> {
        let (signature, mut guesses) = (self.matcher.signature(), Vec::new());
        for (rank, goals) in stuck.iter().enumerate() {
            for (place, goal) in goals.iter().enumerate().take(4) {
                let equations =
                    self.synthesiser.equations(signature, &mut self.tester, goal).into_iter().map(|it| (it, 0));
                // The first plan has no induction, so its goal is the statement again.
                let general = generalise::guesses(signature, &mut self.tester, goal).into_iter().filter(|_| rank > 0);
                let found: Vec<_> = equations.chain(general.map(|it| (it, 4))).collect();
                guesses.extend(found.into_iter().map(|(it, penalty)| (it.size() + penalty + 2 * (rank + place), it)));
            }
        }
        guesses.sort_by_key(|(weight, _)| *weight);
        let mut chosen: Vec<Term> = Vec::new();
        for (_, guess) in guesses {
            let is_known = self.lemmas.iter().any(|lemma| *lemma.hypothesis.formula() == guess);
            if chosen.len() < MAX_GUESSES && !is_known && !chosen.contains(&guess) && !self.trail.contains(&guess) {
                chosen.push(guess);
            }
        }
        chosen
    }

    /// Carries out a plan with the first `lemmas`.
    fn attempt(&mut self, statement: &Term, plan: &Plan, lemmas: usize) -> Result<Proof, Vec<Stuck>> {
        if self.is_spent() {
            return Err(Vec::new());
        }
        let (scope, toolkit) = (self.matcher.elaborator.scope, self.matcher.toolkit);
        // A machine keeps all that it has compiled.
        *self.matcher.machine = Machine::new(scope.signature, Limits::clone(&scope.signature.limits));
        let context =
            self.lemmas[..lemmas].iter().fold(self.context.clone(), |it, lemma| it.with_hypothesis(&lemma.hypothesis));
        let mut step =
            Step::new(scope, self.matcher.machine, toolkit, Goal { context, target: statement.clone() }, self.span);
        let Refinement { goals, build } = plan.begin(&mut step).map_err(|_| Vec::new())?;
        let steps = self.steps_of_an_attempt;
        let mut prover = Prover::new(&mut self.matcher, &self.given, self.span, steps);
        let proofs: Option<Vec<Proof>> = goals.iter().map(|goal| prover.prove(goal, &self.background)).collect();
        self.spent += 200 + steps - prover.budget.left();
        proofs.map(build).ok_or(prover.stuck)
    }
}
