//! Running a proof script: the list of goals, blocks and `then`.

use std::time::Duration;

use super::{
    goal::{Goal, Logic, Refinement, Remark, Step},
    matcher::Reading,
    toolkit::Toolkit,
};
use crate::{
    classical::Replay,
    elab::{Context, DiagnosticKind, Fault, Outcome, Scope},
    guard::deep,
    kernel::{Hypothesis, Limits, Machine, Proof, Rule, Side, Statement},
    syntax::{
        Span,
        ast::{self, Justification, Tactic, TacticKind},
    },
};

const STEPS_OF_A_TACTIC: u64 = 200;
/// For the goal at which a proof was stopped, whose size may be the cause.
const TIME_TO_SHOW: Duration = Duration::from_millis(200);

/// A proof term, not yet checked.
pub struct Proved {
    pub proof: Proof,
    /// The error that each `admit` is, unless holes are allowed.
    pub holes: Vec<Fault>,
    /// What the script has asked to see.
    pub notices: Vec<Fault>,
}

/// The goals at a place in a script.
pub struct View {
    cursor: u32,
    /// The offset from which the goals are these.
    since: u32,
    /// The one that the next tactic acts on comes first.
    pub goals: Vec<Goal>,
    /// The errors in the steps before the place.
    pub faults: Vec<Fault>,
}

/// Runs a script as far as `cursor`.
pub fn view(scope: Scope, statement: &Statement, script: &ast::Proof, toolkit: &Toolkit, cursor: u32) -> View {
    let run = |reading| {
        let view = View { cursor, since: 0, goals: Vec::new(), faults: Vec::new() };
        Runner::start(scope, statement, script, toolkit, reading, Some(view))
    };
    let mut runner = run(Reading::Narrow);
    if runner.could_widen && Runner::settle(scope, statement, script, toolkit).reading == Reading::Wide {
        runner = run(Reading::Wide);
    }
    let Runner { view, mut faults, .. } = runner;
    faults.retain(|fault| matches!(fault, Fault::Error(report) if report.span.start < cursor));
    View { faults, ..view.expect("the runner keeps its view") }
}

/// The goal that each step was given, by the offset of the step. One behind `then` or `repeat` may come several times.
pub fn trail(scope: Scope, statement: &Statement, script: &ast::Proof, toolkit: &Toolkit) -> Vec<(u32, Goal)> {
    Runner::settle(scope, statement, script, toolkit).trail
}

pub fn prove(
    scope: Scope,
    statement: &Statement,
    script: &ast::Proof,
    toolkit: &Toolkit,
    replay: Replay,
) -> Result<Proved, Vec<Fault>> {
    if let Some(error) = &script.error {
        return Err(vec![error.clone().into()]);
    }
    let mut runner = Runner::settle(scope, statement, script, toolkit);
    if !runner.faults.is_empty() {
        return Err(runner.faults);
    }

    // A goal is numbered after the one it came from, so its proof is ready when that one needs it.
    let mut proofs: Vec<Option<Proof>> = vec![None; runner.builders.len()];
    for (id, builder) in runner.builders.into_iter().enumerate().rev() {
        let Some(Builder { parts, build, translated }) = builder else { continue };
        let mut proof = build(parts.filter_map(|part| proofs[part].take()).collect());
        if let Some((span, goal)) = translated {
            let step = Step::new(scope, &mut runner.machine, toolkit, goal, span);
            proof = step.translate(&proof, replay).map_err(|fault| vec![fault])?;
        }
        proofs[id] = Some(proof);
    }
    Ok(Proved {
        proof: proofs.swap_remove(0).expect("every goal was closed"),
        holes: runner.holes,
        notices: runner.notices,
    })
}

#[derive(Clone)]
pub struct Open {
    id: usize,
    logic: Logic,
    pub goal: Goal,
}

struct Builder {
    parts: std::ops::Range<usize>,
    build: Box<dyn FnOnce(Vec<Proof>) -> Proof>,
    /// The step and its goal, if that is `classical`.
    translated: Option<(Span, Goal)>,
}

pub struct Runner<'a> {
    scope: Scope<'a>,
    machine: Machine<'a>,
    toolkit: &'a Toolkit,
    view: Option<View>,
    trail: Vec<(u32, Goal)>,
    /// That of `simp`. It seldom fails, so it is the whole proof that tells whether the narrow one will do.
    reading: Reading,
    could_widen: bool,
    /// Whether the proof has run into a limit, which is reported once.
    is_spent: bool,
    /// The step that began last, and its goal.
    latest: (Span, Goal),
    /// For each goal that has been worked on, the goals it led to and how to build its proof from theirs.
    builders: Vec<Option<Builder>>,
    holes: Vec<Fault>,
    notices: Vec<Fault>,
    faults: Vec<Fault>,
}

impl<'a> Runner<'a> {
    fn start(
        scope: Scope<'a>,
        statement: &Statement,
        script: &ast::Proof,
        toolkit: &'a Toolkit,
        reading: Reading,
        view: Option<View>,
    ) -> Self {
        let (machine, holes, faults) = (scope.signature.machine(), Vec::new(), Vec::new());
        let context = Context::default().with_vars(&statement.parameters);
        let (goal, builders) = (Goal { context, target: statement.formula.clone() }, vec![None]);
        let latest = (script.end, goal.clone());
        let mut runner = Self {
            scope,
            machine,
            toolkit,
            view,
            trail: Vec::new(),
            reading,
            could_widen: false,
            is_spent: false,
            latest,
            builders,
            holes,
            notices: Vec::new(),
            faults,
        };
        let limits = &scope.signature.limits;
        if let Err(error) = limits
            .watch(|| runner.close(Open { id: 0, logic: Logic::Intuitionistic, goal }, 0, &script.tactics, script.end))
            && !runner.is_spent
        {
            let (span, goal) = &runner.latest;
            let shown = Limits { time: limits.time.min(TIME_TO_SHOW), ..limits.clone() }.watch(|| goal.show(scope));
            runner.faults.push(shown.into_iter().fold(scope.explain(*span, &error), Fault::note));
        }
        runner
    }

    /// Runs a script in the narrow reading, and if it fails there, in the wide one, unless that fails sooner.
    fn settle(scope: Scope<'a>, statement: &Statement, script: &ast::Proof, toolkit: &'a Toolkit) -> Self {
        let narrow = Self::start(scope, statement, script, toolkit, Reading::Narrow, None);
        if !narrow.could_widen || narrow.faults.is_empty() || narrow.is_spent {
            return narrow;
        }
        let wide = Self::start(scope, statement, script, toolkit, Reading::Wide, None);
        let reach = |runner: &Self| match runner.faults.first() {
            Some(Fault::Error(report)) => report.span.start,
            _ => u32::MAX,
        };
        if reach(&wide) < reach(&narrow) { narrow } else { wide }
    }

    /// Notes that these are the goals from `offset` on, the next one last.
    fn look(&mut self, offset: u32, goals: &[Open]) {
        if let Some(view) = self.view.as_mut().filter(|view| (view.since..=view.cursor).contains(&offset)) {
            (view.since, view.goals) = (offset, goals.iter().rev().map(|open| open.goal.clone()).collect());
        }
    }

    /// Runs `tactics`, which must leave no goal by `end`. What follows does not depend on how, so it is checked even if
    /// they fail.
    fn close(&mut self, open: Open, start: u32, tactics: &[Tactic], end: Span) {
        if let Err(fault) = self.try_close(open, start, tactics, end) {
            self.faults.push(fault);
        }
    }

    fn try_close(&mut self, open: Open, start: u32, tactics: &[Tactic], end: Span) -> Outcome<()> {
        let (mut goals, mut has_failed_block) = (vec![open], false);
        self.look(start, &goals);
        for tactic in tactics {
            if self.view.as_ref().is_some_and(|view| view.cursor <= tactic.span.start) {
                return Ok(());
            }
            let Some(first) = goals.pop() else {
                return Err(match &tactic.kind {
                    TacticKind::Invalid(message) => Fault::new(tactic.span, message).of_kind(DiagnosticKind::Syntax),
                    // The block that failed may have been meant for a goal that was never there.
                    _ if has_failed_block => Fault::Echo,
                    _ => Fault::new(tactic.span, "no goal is left for this step")
                        .note("the steps before it finish the proof; remove it"),
                });
            };
            self.trail.push((tactic.span.start, first.goal.clone()));
            let earlier_faults = self.faults.len();
            goals.extend(self.run(first, tactic)?.into_iter().rev());
            has_failed_block |= matches!(tactic.kind, TacticKind::Block(..)) && self.faults.len() > earlier_faults;
            self.look(tactic.end(), &goals);
        }
        let message = match goals.len() {
            0 => return Ok(()),
            1 => "a goal is left open".to_owned(),
            count => format!("{count} goals are left open"),
        };
        Err(goals
            .iter()
            .rev()
            .take(3)
            .fold(Fault::new(end, message), |fault, open| fault.note(open.goal.show(self.scope))))
    }

    /// Applies one tactic to `open`. If it fails, the error shows the goal.
    pub fn refine(
        &mut self,
        open: Open,
        span: Span,
        tactic: impl FnOnce(&mut Step<'_, 'a>) -> Outcome<Refinement>,
    ) -> Outcome<Vec<Open>> {
        if self.is_spent {
            return Err(Fault::Echo);
        }
        let (scope, toolkit) = (self.scope, self.toolkit);
        self.latest = (span, open.goal.clone());
        let mut step = Step::new(scope, &mut self.machine, toolkit, open.goal.clone(), span);
        step.logic = open.logic;
        let outcome = tactic(&mut step);
        match step.remark {
            Some(Remark::Notice(notice)) => self.notices.push(notice),
            Some(Remark::CouldWiden) => self.could_widen = true,
            None => {}
        }
        // A tactic takes a computation that is cut short for one that fails, so the true cause is asked for here.
        let budget = self.machine.spend(STEPS_OF_A_TACTIC).map_err(|error| scope.explain(span, &error));
        let is_spent = budget.is_err();
        let outcome = budget.and(outcome).map_err(|fault| fault.note(open.goal.show(scope)));
        self.is_spent = is_spent;
        let Refinement { goals, build } = outcome?;
        let ids = self.builders.len()..self.builders.len() + goals.len();
        self.builders.resize_with(ids.end, || None);
        self.builders[open.id] = Some(Builder { parts: ids.clone(), build, translated: None });
        Ok(ids.zip(goals).map(|(id, goal)| Open { id, logic: open.logic, goal }).collect())
    }

    fn classical(&mut self, open: Open, span: Span, fact: Option<&ast::Expr>) -> Outcome<Vec<Open>> {
        let (id, goal) = (open.id, open.goal.clone());
        let goals = self.refine(Open { logic: Logic::Classical, ..open }, span, |step| step.classical(fact))?;
        if let Some(builder) = &mut self.builders[id] {
            builder.translated = Some((span, goal));
        }
        Ok(goals)
    }

    /// Runs a tactic, and takes back all that it did if it fails. A limit is no such failure, and ends the proof.
    pub fn attempt(&mut self, open: &Open, tactic: &Tactic) -> Outcome<Outcome<Vec<Open>>> {
        let [goals, faults, holes, notices, steps] =
            [self.builders.len(), self.faults.len(), self.holes.len(), self.notices.len(), self.trail.len()];
        let outcome = self.run(open.clone(), tactic);
        let outcome = if self.faults.len() > faults && !self.is_spent {
            Err(self.faults.split_off(faults).remove(0))
        } else {
            outcome
        };
        if self.is_spent {
            return outcome.and(Err(Fault::Echo));
        } else if outcome.is_err() {
            self.builders.truncate(goals);
            self.builders[open.id] = None;
            self.holes.truncate(holes);
            self.notices.truncate(notices);
            self.trail.truncate(steps);
        }
        Ok(outcome)
    }

    /// Adds the hypothesis that `state` gives, once `justification` has proved it, and returns the remaining goal.
    pub fn have(
        &mut self,
        open: Open,
        span: Span,
        justification: &Tactic,
        state: impl FnOnce(&mut Step) -> Outcome<Hypothesis>,
    ) -> Outcome<Open> {
        let mut goals = self.refine(open, span, |step| {
            let hypothesis = state(step)?;
            Ok(Refinement::unchanged(&step.goal.assuming(&hypothesis)).with_premises(
                0,
                vec![hypothesis],
                &step.goal.context,
            ))
        })?;
        self.close(goals.remove(0), justification.span.start, std::slice::from_ref(justification), justification.span);
        Ok(goals.remove(0))
    }

    fn run(&mut self, open: Open, tactic: &Tactic) -> Outcome<Vec<Open>> {
        let (span, reading) = (tactic.span, self.reading);
        deep(|| match &tactic.kind {
            TacticKind::Invalid(message) => Err(Fault::new(span, message).of_kind(DiagnosticKind::Syntax)),
            TacticKind::Block(tactics, end) => {
                self.close(open, span.start.saturating_add(1), tactics, *end);
                Ok(Vec::new())
            }
            TacticKind::Then(first, rest) => {
                let results = self.run(open, first)?.into_iter().map(|open| self.run(open, rest));
                Ok(results.collect::<Outcome<Vec<_>>>()?.into_iter().flatten().collect())
            }
            TacticKind::Have(have) => match (&have.justification, &have.statement) {
                (Justification::Expr(expr), statement) => self
                    .refine(open, span, |step| step.widening(|step| step.have(&have.name, statement.as_ref(), expr))),
                (Justification::Tactic(tactic), Some(statement)) => {
                    let state = |step: &mut Step| {
                        Ok(Hypothesis::new(have.name.text.clone(), step.elaborator().closed_formula(statement)?))
                    };
                    Ok(vec![self.have(open, span, tactic, state)?])
                }
                (Justification::Tactic(_), None) => {
                    Err(Fault::new(span, "say what is to be proved: `have H : A by …`"))
                }
            },
            TacticKind::Try(tactic) => self.try_tactic(open, tactic),
            TacticKind::First(choices) => self.first(open, choices),
            TacticKind::Repeat(tactic) => self.repeat(open, tactic),
            TacticKind::Calc(first, steps) => self.calc(open, first, steps, span),
            TacticKind::Admit => {
                let hole = Fault::new(span, "`admit` leaves this goal unproved").of_kind(DiagnosticKind::Admit);
                self.holes.push(hole.note(open.goal.show(self.scope)));
                self.refine(open, span, |step| Ok(Refinement::closed(Rule::Admit(step.goal.target.clone()).into())))
            }
            TacticKind::Assume(names) => self.refine(open, span, |step| step.widening(|step| step.assume(names))),
            TacticKind::Use(expr) => self.refine(open, span, |step| step.widening(|step| step.use_fact(expr))),
            TacticKind::Obtain(names, expr) => self.refine(open, span, |step| step.obtain(names, expr)),
            TacticKind::Witness(exprs) => self.refine(open, span, |step| step.witness(exprs)),
            TacticKind::Split => self.refine(open, span, |step| step.widening(|step| step.split())),
            TacticKind::Left => self.refine(open, span, |step| step.widening(|step| step.choose(Side::Left))),
            TacticKind::Right => self.refine(open, span, |step| step.widening(|step| step.choose(Side::Right))),
            TacticKind::Ind => self.refine(open, span, |step| step.induction()),
            TacticKind::IndOn(subject) => self.refine(open, span, |step| step.induction_on_named(subject)),
            TacticKind::Induct(exprs, disclosure) => self.refine(open, span, |step| step.induct(exprs, disclosure)),
            TacticKind::Coind => self.refine(open, span, |step| step.coinduction()),
            TacticKind::Clear(names) => self.refine(open, span, |step| step.clear(names)),
            TacticKind::IndMeasure(size) => self.refine(open, span, |step| step.induction_by_measure(size)),
            TacticKind::ElimTogether => self.refine(open, span, |step| step.eliminate_together()),
            TacticKind::Cases(expr) => self.refine(open, span, |step| step.cases(expr)),
            TacticKind::Elim(expr) => self.refine(open, span, |step| step.widening(|step| step.eliminate(expr))),
            TacticKind::Rewrite(exprs, target) => self.refine(open, span, |step| step.rewrite(exprs, target)),
            TacticKind::Unfold(names, target) => self.refine(open, span, |step| step.unfold(names, target)),
            TacticKind::Ng(target) => self.refine(open, span, |step| step.normalize(target)),
            TacticKind::Simp(hypotheses, exprs, target) => self.refine(open, span, |step| {
                step.reading = reading;
                step.simp(*hypotheses, exprs, target)
            }),
            TacticKind::Ring => self.refine(open, span, |step| step.ring()),
            TacticKind::Arith(exprs) => self.refine(open, span, |step| step.arith(exprs)),
            TacticKind::Auto(exprs) => self.refine(open, span, |step| step.auto(exprs)),
            TacticKind::Contra(name) => self.refine(open, span, |step| step.contra(name)),
            TacticKind::Classical(fact) => self.classical(open, span, fact.as_ref()),
            TacticKind::Set(name, expr) => self.refine(open, span, |step| step.set(name, expr)),
            TacticKind::Revert(names) => self.refine(open, span, |step| step.revert(names)),
        })
    }
}
