//! Goals, and what a tactic makes of one.

use super::matcher::Matcher;
use crate::{
    derived::{Known, budget::Effort},
    elab::{Context, Elaborator, Fault, Local, Outcome, Scope},
    kernel::{Error, Formula, Hypothesis, Machine, Proof, Rule, Signature, Term},
    syntax::{Span, ast},
};

#[derive(Clone)]
pub struct Goal {
    pub context: Context,
    pub target: Term,
}

impl Goal {
    pub fn with_target(&self, target: Term) -> Self {
        Self { context: self.context.clone(), target }
    }

    pub fn assuming(&self, hypothesis: &Hypothesis) -> Self {
        Self { context: self.context.with_hypothesis(hypothesis), target: self.target.clone() }
    }

    /// The newest first.
    pub fn hypotheses(&self) -> Vec<Known> {
        self.context.hypotheses().map(Known::from).collect()
    }

    /// The variables and hypotheses, one to a line, and then the target.
    pub fn show(&self, scope: Scope) -> String {
        let printer = scope.printer().with_locals(&self.context.vars());
        let line = |local: &Local| match local {
            Local::Hypothesis(hypothesis) => (hypothesis.name().to_string(), printer.term(hypothesis.formula())),
            Local::Var(var) => {
                let value = var.value().map(|value| format!(" := {}", printer.term(value)));
                (printer.term(&var.term()), printer.ty(var.ty()) + &value.unwrap_or_default())
            }
        };
        let locals: Vec<&Local> = self.context.iter().collect();
        let mut lines: Vec<(String, String, bool)> = Vec::new();
        for local in locals.into_iter().rev() {
            let ((name, text), is_plain_var) = (line(local), matches!(local, Local::Var(var) if var.value().is_none()));
            match lines.last_mut() {
                Some((names, last, true)) if is_plain_var && *last == text => *names += &format!(" {name}"),
                _ => lines.push((name, text, is_plain_var)),
            }
        }
        let lines = lines.into_iter().map(|(names, text, _)| format!("{names} : {text}"));
        let lines = lines.chain([format!("⊢ {}", printer.term(&self.target))]);
        lines.map(|line| line.replace('\n', "\n    ")).collect::<Vec<_>>().join("\n")
    }
}

type Builder = Box<dyn FnOnce(Vec<Proof>) -> Proof>;

/// The goals that a tactic leaves, and how their proofs make a proof of the goal it was given.
pub struct Refinement {
    pub goals: Vec<Goal>,
    pub build: Builder,
}

impl Refinement {
    pub fn new(goals: Vec<Goal>, build: impl FnOnce(Vec<Proof>) -> Rule + 'static) -> Self {
        Self { goals, build: Box::new(|proofs| build(proofs).into()) }
    }

    pub fn closed(proof: Proof) -> Self {
        Self { goals: Vec::new(), build: Box::new(|_| proof) }
    }

    pub fn single(goal: Goal, build: impl FnOnce(Proof) -> Proof + 'static) -> Self {
        Self { goals: vec![goal], build: Box::new(|mut proofs| build(proofs.remove(0))) }
    }

    pub fn unchanged(goal: &Goal) -> Self {
        Self::single(goal.clone(), |proof| proof)
    }

    /// Puts `wrap` around the proof.
    pub fn wrapped(self, wrap: impl FnOnce(Proof) -> Proof + 'static) -> Self {
        Self { goals: self.goals, build: Box::new(|proofs| wrap((self.build)(proofs))) }
    }

    /// Makes a goal of each of `premises`, which the proof assumes. They come at position `at` among the goals.
    pub fn with_premises(mut self, at: usize, premises: Vec<Hypothesis>, context: &Context) -> Self {
        let goals = premises.iter().map(|premise| Goal { context: context.clone(), target: premise.formula().clone() });
        self.goals.splice(at..at, goals);
        let build = move |mut proofs: Vec<Proof>| {
            let own: Vec<Proof> = proofs.drain(at..at + premises.len()).collect();
            let steps = premises.into_iter().zip(own);
            steps.rfold((self.build)(proofs), |body, (premise, proof)| Rule::Have(premise, proof, body).into())
        };
        Self { goals: self.goals, build: Box::new(build) }
    }
}

/// One tactic at work on one goal.
pub struct Step<'m, 'a> {
    pub scope: Scope<'a>,
    pub machine: &'m mut Machine<'a>,
    /// For the searches that the user asks for.
    pub effort: Effort,
    pub goal: Goal,
    pub span: Span,
}

impl<'a> Step<'_, 'a> {
    pub fn signature(&self) -> &'a Signature {
        self.scope.signature
    }

    pub fn elaborator(&self) -> Elaborator<'a> {
        Elaborator::new(self.scope, self.goal.context.clone())
    }

    pub fn matcher(&mut self) -> Matcher<'_, 'a> {
        Matcher::new(self.elaborator(), self.machine)
    }

    pub fn form(&self) -> Formula {
        self.signature().expose(&self.goal.target)
    }

    pub fn show(&self, term: &Term) -> String {
        self.scope.printer().with_locals(&self.goal.context.vars()).term(term)
    }

    pub fn fault(&self, message: impl Into<String>) -> Fault {
        Fault::new(self.span, message)
    }

    pub fn explain(&self, error: &Error) -> Fault {
        self.scope.explain(self.span, error)
    }

    pub fn hypothesis(&self, name: &ast::Name) -> Outcome<Hypothesis> {
        match self.goal.context.find(&name.text) {
            Some(Local::Hypothesis(hypothesis)) => Ok(hypothesis.clone()),
            _ => Err(Fault::new(name.span, format!("there is no hypothesis `{}`", name.text))),
        }
    }

    /// Goes on with `known` as a hypothesis.
    pub fn add_hypothesis(&self, goal: &Goal, name: &str, known: Known) -> Refinement {
        let hypothesis = Hypothesis::new(name, known.formula);
        Refinement::single(goal.assuming(&hypothesis), |body| Rule::Have(hypothesis, known.proof, body).into())
    }
}
