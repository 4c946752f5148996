//! Running a proof script: the list of goals, blocks and `then`.

use super::goal::{Goal, Refinement, Step};
use crate::{
    elab::{Context, Scope},
    fault::{Fault, Outcome},
    kernel::{Hypothesis, Limits, Machine, Proof, Rule, Side, Statement},
    stack::deep,
    syntax::{
        Span,
        ast::{self, Justification, Tactic, TacticKind},
    },
};

/// A proof term, not yet checked.
pub struct Proved {
    pub proof: Proof,
    /// The error that each `admit` is, unless holes are allowed.
    pub holes: Vec<Fault>,
}

pub fn prove(scope: Scope, statement: &Statement, script: &ast::Proof) -> Result<Proved, Vec<Fault>> {
    let machine = Machine::new(scope.signature, Limits::PROOF);
    let mut runner = Runner { scope, machine, builders: vec![None], holes: Vec::new(), faults: Vec::new() };
    let goal = Goal { context: Context::default().with_vars(&statement.parameters), target: statement.formula.clone() };
    runner.close(Open { id: 0, goal }, &script.tactics, script.end);
    if !runner.faults.is_empty() {
        return Err(runner.faults);
    }

    // A goal is numbered after the one it came from, so its proof is ready when that one needs it.
    let mut proofs: Vec<Option<Proof>> = vec![None; runner.builders.len()];
    for (id, builder) in runner.builders.into_iter().enumerate().rev() {
        proofs[id] = builder.map(|(parts, build)| build(parts.filter_map(|part| proofs[part].take()).collect()));
    }
    Ok(Proved { proof: proofs.swap_remove(0).expect("every goal was closed"), holes: runner.holes })
}

pub(super) struct Open {
    id: usize,
    pub goal: Goal,
}

type Builder = (std::ops::Range<usize>, Box<dyn FnOnce(Vec<Proof>) -> Proof>);

pub(super) struct Runner<'a> {
    scope: Scope<'a>,
    machine: Machine<'a>,
    /// For each goal that has been worked on, the goals it led to and how to build its proof from theirs.
    builders: Vec<Option<Builder>>,
    holes: Vec<Fault>,
    faults: Vec<Fault>,
}

impl<'a> Runner<'a> {
    /// Runs `tactics`, which must leave no goal by `end`. What follows does not depend on how, so it is checked even if
    /// they fail.
    fn close(&mut self, open: Open, tactics: &[Tactic], end: Span) {
        if let Err(fault) = self.try_close(open, tactics, end) {
            self.faults.push(fault);
        }
    }

    fn try_close(&mut self, open: Open, tactics: &[Tactic], end: Span) -> Outcome<()> {
        let mut goals = vec![open];
        for tactic in tactics {
            let Some(first) = goals.pop() else {
                return Err(match &tactic.kind {
                    TacticKind::Invalid(message) => Fault::new(tactic.span, message),
                    _ => Fault::new(tactic.span, "no goal is left for this step")
                        .note("the steps before it finish the proof; remove it"),
                });
            };
            goals.extend(self.run(first, tactic)?.into_iter().rev());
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
        let mut step = Step { scope: self.scope, machine: &mut self.machine, goal: open.goal.clone(), span };
        let Refinement { goals, build } = tactic(&mut step).map_err(|fault| fault.note(open.goal.show(self.scope)))?;
        let ids = self.builders.len()..self.builders.len() + goals.len();
        self.builders.resize_with(ids.end, || None);
        self.builders[open.id] = Some((ids.clone(), build));
        Ok(ids.zip(goals).map(|(id, goal)| Open { id, goal }).collect())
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
        self.close(goals.remove(0), std::slice::from_ref(justification), justification.span);
        Ok(goals.remove(0))
    }

    fn run(&mut self, open: Open, tactic: &Tactic) -> Outcome<Vec<Open>> {
        let span = tactic.span;
        deep(|| match &tactic.kind {
            TacticKind::Invalid(message) => Err(Fault::new(span, message)),
            TacticKind::Block(tactics, end) => {
                self.close(open, tactics, *end);
                Ok(Vec::new())
            }
            TacticKind::Then(first, rest) => {
                let results = self.run(open, first)?.into_iter().map(|open| self.run(open, rest));
                Ok(results.collect::<Outcome<Vec<_>>>()?.into_iter().flatten().collect())
            }
            TacticKind::Have(have) => match (&have.justification, &have.statement) {
                (Justification::Expr(expr), statement) => {
                    self.refine(open, span, |step| step.have(&have.name, statement.as_ref(), expr))
                }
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
            TacticKind::Calc(first, steps) => self.calc(open, first, steps, span),
            TacticKind::Admit => {
                self.holes.push(Fault::new(span, "`admit` leaves this goal unproved").note(open.goal.show(self.scope)));
                self.refine(open, span, |step| Ok(Refinement::closed(Rule::Admit(step.goal.target.clone()).into())))
            }
            TacticKind::Assume(names) => self.refine(open, span, |step| step.assume(names)),
            TacticKind::Use(expr) => self.refine(open, span, |step| step.use_fact(expr)),
            TacticKind::Obtain(names, expr) => self.refine(open, span, |step| step.obtain(names, expr)),
            TacticKind::Witness(exprs) => self.refine(open, span, |step| step.witness(exprs)),
            TacticKind::Split => self.refine(open, span, |step| step.split()),
            TacticKind::Left => self.refine(open, span, |step| step.choose(Side::Left)),
            TacticKind::Right => self.refine(open, span, |step| step.choose(Side::Right)),
            TacticKind::Ind => self.refine(open, span, |step| step.induction()),
            TacticKind::IndMeasure(size) => self.refine(open, span, |step| step.induction_by_measure(size)),
            TacticKind::ElimTogether => self.refine(open, span, |step| step.eliminate_together()),
            TacticKind::Cases(expr) => self.refine(open, span, |step| step.cases(expr)),
            TacticKind::Elim(expr) => self.refine(open, span, |step| step.eliminate(expr)),
            TacticKind::Rewrite(exprs, target) => self.refine(open, span, |step| step.rewrite(exprs, target)),
            TacticKind::Unfold(names, target) => self.refine(open, span, |step| step.unfold(names, target)),
            TacticKind::Ng(target) => self.refine(open, span, |step| step.normalize(target)),
            TacticKind::Simp(exprs, target) => self.refine(open, span, |step| step.simp(exprs, target)),
            TacticKind::Ring => self.refine(open, span, |step| step.ring()),
            TacticKind::Arith(exprs) => self.refine(open, span, |step| step.arith(exprs)),
            TacticKind::Auto(exprs) => self.refine(open, span, |step| step.auto(exprs)),
            TacticKind::Set(name, expr) => self.refine(open, span, |step| step.set(name, expr)),
            TacticKind::Revert(names) => self.refine(open, span, |step| step.revert(names)),
        })
    }
}
