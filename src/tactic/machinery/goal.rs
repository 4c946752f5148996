//! Goals, and what a tactic makes of one.

use rustc_hash::FxHashSet;

use super::{
    matcher::{Matcher, Reading},
    toolkit::Toolkit,
};
use crate::{
    derived::Known,
    elab::{Context, DiagnosticKind, Elaborator, Fault, Local, Outcome, Scope},
    kernel::{Error, Formula, Hypothesis, Machine, Name, Proof, Rule, Signature, Term, Var},
    print::Printer,
    syntax::{Span, ast},
};

/// The advice when a search gives up.
/// The error of a search that has run out of steps.
pub fn gave_up(span: Span, tactic: &str) -> Fault {
    Fault::new(span, format!("`{tactic}` gave up: the search is too large"))
        .of_kind(DiagnosticKind::Limit)
        .note("prove a part of it first with `have`, or raise `--max-search`")
}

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

    /// Moves the leading variable or premise of `form`, the target's, to the context. `None` keeps a variable's name.
    pub fn introduce(&mut self, form: Formula, name: Option<Name>, path: &mut Path) -> bool {
        match form {
            Formula::All(mode, binder, body) => {
                let var = Var::new(name.unwrap_or(binder.name), binder.ty);
                *self = Self { context: self.context.with_var(&var), target: body.instantiate(&var.term()) };
                path.push(move |proof| Rule::AllIntro(mode, var, proof));
            }
            Formula::Implies(premise, conclusion) => {
                let hypothesis = Hypothesis::new(name.unwrap_or("_".into()), premise);
                *self = self.assuming(&hypothesis).with_target(conclusion);
                path.push(|proof| Rule::ImpliesIntro(hypothesis, proof));
            }
            _ => return false,
        }
        true
    }

    /// The inverse of [`Self::introduce`].
    pub fn revert(&mut self, local: &Local, path: &mut Path) {
        self.context = self.context.without(local);
        match local.clone() {
            Local::Hypothesis(hypothesis) => {
                self.target = hypothesis.formula().implies(&self.target);
                path.push(move |proof| Rule::ImpliesElim(proof, hypothesis.proof()));
            }
            Local::Var(var) => {
                self.target = Term::all(std::slice::from_ref(&var), &self.target);
                path.push(move |proof| Rule::AllElim(proof, var.term()));
            }
        }
    }

    /// Whether the two have the same variables, hypotheses and target, in any order.
    pub fn reads_as(&self, other: &Self) -> bool {
        let formulas = |goal: &Self| FxHashSet::from_iter(goal.context.hypotheses().map(|it| it.formula().clone()));
        self.target == other.target && self.context.vars() == other.context.vars() && formulas(self) == formulas(other)
    }

    /// The newest first.
    pub fn hypotheses(&self) -> Vec<Known> {
        self.context.hypotheses().map(Known::from).collect()
    }

    /// The variables and hypotheses, one to a line, and then the target.
    pub fn show(&self, scope: Scope) -> String {
        let printer = scope.printer().with_locals(&self.context.vars());
        let lines = self.locals(&printer, |term| printer.term(term));
        let lines = lines.into_iter().map(|(names, text)| format!("{names} : {text}"));
        let lines = lines.chain([format!("⊢ {}", printer.term(&self.target))]);
        lines.map(|line| line.replace('\n', "\n    ")).collect::<Vec<_>>().join("\n")
    }

    /// The names of the variables and hypotheses, the oldest first, with their types or formulas.
    pub fn locals(&self, printer: &Printer, mut show: impl FnMut(&Term) -> String) -> Vec<(String, String)> {
        let mut line = |local: &Local| match local {
            Local::Hypothesis(hypothesis) => (hypothesis.name().to_string(), show(hypothesis.formula())),
            Local::Var(var) => {
                let value = var.value().map(|value| format!(" := {}", show(value)));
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
        lines.into_iter().map(|(names, text, _)| (names, text)).collect()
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

/// The rules that lead from a goal to a simpler one, the outermost first.
#[derive(Default)]
pub struct Path(Vec<Box<dyn FnOnce(Proof) -> Rule>>);

impl Path {
    pub fn push(&mut self, rule: impl FnOnce(Proof) -> Rule + 'static) {
        self.0.push(Box::new(rule));
    }

    pub fn wrap(self, proof: Proof) -> Proof {
        self.0.into_iter().rfold(proof, |proof, rule| rule(proof).into())
    }

    pub fn to(self, goal: Goal) -> Refinement {
        Refinement::single(goal, |proof| self.wrap(proof))
    }
}

/// One tactic at work on one goal.
pub struct Step<'m, 'a> {
    pub scope: Scope<'a>,
    pub machine: &'m mut Machine<'a>,
    pub toolkit: &'a Toolkit,
    pub goal: Goal,
    pub span: Span,
    pub reading: Reading,
    pub logic: Logic,
    pub remark: Option<Remark>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Logic {
    Intuitionistic,
    /// Below `classical`, whose translation makes good any step by contradiction.
    Classical,
}

/// What a tactic has to say beside its result.
pub enum Remark {
    /// For the user.
    Notice(Fault),
    /// In the wide reading it might have done more.
    CouldWiden,
}

impl<'m, 'a> Step<'m, 'a> {
    pub fn new(scope: Scope<'a>, machine: &'m mut Machine<'a>, toolkit: &'a Toolkit, goal: Goal, span: Span) -> Self {
        Self {
            scope,
            machine,
            toolkit,
            goal,
            span,
            reading: Reading::Narrow,
            logic: Logic::Intuitionistic,
            remark: None,
        }
    }

    /// Tries the wide reading only where the narrow one fails, so that a script keeps the goals that it had.
    pub fn widening(&mut self, tactic: impl Fn(&mut Self) -> Outcome<Refinement>) -> Outcome<Refinement> {
        let goal = self.goal.clone();
        tactic(self).or_else(|fault| {
            (self.goal, self.reading) = (goal, Reading::Wide);
            tactic(self).map_err(|_| fault)
        })
    }

    pub fn signature(&self) -> &'a Signature {
        self.scope.signature
    }

    pub fn elaborator(&self) -> Elaborator<'a> {
        Elaborator::new(self.scope, self.goal.context.clone())
    }

    pub fn matcher(&mut self) -> Matcher<'_, 'a> {
        let mut matcher = Matcher::new(self.elaborator(), self.toolkit, self.machine);
        matcher.reading = self.reading;
        matcher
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
