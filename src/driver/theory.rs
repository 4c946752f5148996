//! Evaluating terms, and printing and running programs, with the names that one file sees.

use std::{collections::BTreeSet, fmt, sync::Arc, time::Duration};

use super::{
    Checker, Diagnostic, Reliance, Value, marshal, premise,
    source::Source,
    unit::{Standing, Unit},
};
use crate::{
    elab::{Context, DiagnosticKind, Elaborator, FactRef, Fault, Meaning, Outcome, Scope, Typed},
    extract::{Premise, premises},
    kernel::{Assumption, Body, Const, ConstantId, Kind, Limits, Machine, Term, TheoremId, Type},
    print::Numerals,
    runner::Runner,
    syntax::{
        FileId, Span,
        ast::{Expr, ExprKind},
        is_in_name, parse_expression,
    },
    tactic::follows_by_rules,
};

/// A checked file with its imports.
#[derive(Clone, Copy)]
pub struct Theory<'c> {
    pub(super) checker: &'c Checker,
    pub(super) file: FileId,
    pub(super) unit: &'c Unit,
    pub(super) scope: Scope<'c>,
}

impl fmt::Debug for Theory<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Theory").field("file", &self.unit.file.name).finish_non_exhaustive()
    }
}

/// A theorem with content, and the type of its program.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ProgramType {
    /// The name, qualified if another hides it.
    pub theorem: String,
    /// The type as it is written in a theory.
    pub ty: String,
}

impl fmt::Display for ProgramType {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} : {}", self.theorem, self.ty)
    }
}

/// The result of a program, and what its theorem needs in order to speak of it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Run<T> {
    /// The result, as text or as a [`Value`].
    pub value: T,
    /// The premises that evaluation could neither confirm nor refute.
    pub undecided: Vec<String>,
    /// The axioms and holes that the program or its theorem rests on.
    pub unproved: Vec<Reliance>,
}

/// The value, and then a line for each thing that it is not proved without.
impl<T: fmt::Display> fmt::Display for Run<T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.value.fmt(f)?;
        self.unproved.iter().try_for_each(|reliance| write!(f, "\n  = it rests on: {reliance}"))?;
        self.undecided.iter().try_for_each(|premise| write!(f, "\n  = it needs the premise: {premise}"))
    }
}

impl<T> Run<T> {
    fn then<U>(self, step: impl FnOnce(T) -> Answer<U>) -> Answer<Run<U>> {
        Ok(Run { value: step(self.value)?, undecided: self.undecided, unproved: self.unproved })
    }
}

pub(super) type Answer<T> = Result<T, Diagnostic>;

/// What can be run.
#[derive(Clone, Copy)]
pub(super) enum Callee {
    Theorem(TheoremId),
    Function(Const),
}

impl Callee {
    pub fn meaning(self) -> Meaning {
        match self {
            Self::Theorem(id) => Meaning::Fact(FactRef::Theorem(id)),
            Self::Function(function) => Meaning::Constant(function),
        }
    }
}

/// Gives an error its place in the texts that `FileId`s count.
fn located<T>(sources: &[Arc<Source>], outcome: Outcome<T>) -> Answer<T> {
    outcome.map_err(|fault| match fault {
        Fault::Error(report) => {
            let source = &sources[report.span.file.0 as usize];
            Diagnostic::in_source(*report, source)
        }
        Fault::Echo => Diagnostic::new("this needs a declaration that has an error").of_kind(DiagnosticKind::Unproved),
    })
}

fn argument_sources<'t>(texts: impl Iterator<Item = &'t str>) -> Vec<Arc<Source>> {
    texts.zip(1..).map(|(text, number): (_, usize)| Source::new(format!("<argument {number}>"), text)).collect()
}

impl<'c> Theory<'c> {
    /// What the file's own `eval` declarations printed.
    pub fn evaluations(&self) -> Vec<&'c str> {
        self.unit.records.iter().filter_map(|record| record.findings.value.as_deref()).collect()
    }

    /// The normal form of a term.
    pub fn eval(&self, term: &str, numerals: Numerals) -> Result<Run<String>, Diagnostic> {
        let typed = self.read("<term>", term, |expr| self.elaborator().closed_term(expr, None))?;
        let run = self.evaluate(self.runner(), &typed.term, None)?;
        run.then(|value| self.show(&value, &typed.natural_type(), numerals))
    }

    /// The theorems with content, those of imports first.
    pub fn programs(&self) -> Vec<ProgramType> {
        let listed = self.scope.theorems().filter_map(|id| {
            let ty = &self.scope.signature.constant(self.checker.extractor.program(id)?.0).ty;
            Some(ProgramType { theorem: self.scope.theorem_name(id), ty: self.scope.printer().ty(ty) })
        });
        listed.collect()
    }

    /// Runs the program of a theorem on terms, unless a premise is false of them. Without arguments, a program that
    /// takes some is printed.
    pub fn run(
        &self,
        theorem: &str,
        arguments: &[impl AsRef<str>],
        numerals: Numerals,
    ) -> Result<Run<String>, Diagnostic> {
        let theorem = self.theorem(theorem)?;
        let program = self.program(theorem)?;
        let constant = self.scope.signature.constant(program);
        if let (Body::Definition(body), Type::Arrow(..), []) = (&constant.body, &constant.ty, arguments) {
            let unproved = self.unproved(self.roots(theorem))?;
            return Ok(Run { value: self.show(body, &constant.ty, numerals)?, undecided: Vec::new(), unproved });
        }
        let sources = argument_sources(arguments.iter().map(AsRef::as_ref));
        let call =
            self.read_all(&sources, |exprs| self.elaborator().closed_application(Const::Defined(program), exprs))?;
        let run = self.evaluate(self.runner(), &call.term, Some(theorem))?;
        run.then(|value| self.show(&value, &call.natural_type(), numerals))
    }

    /// Runs a function, or the program of a theorem, on Rust values. A premise that is false of them refuses the run.
    pub fn call(&self, name: &str, arguments: &[Value]) -> Result<Run<Value>, Diagnostic> {
        self.call_on(self.runner(), name, arguments)
    }

    /// As [`Self::call`], with another limit on the time.
    pub(crate) fn call_within(&self, name: &str, arguments: &[Value], time: Duration) -> Answer<Run<Value>> {
        let limits = Limits { time, ..self.checker.options.for_programs() };
        self.call_on(Runner::new(self.scope.signature, limits), name, arguments)
    }

    /// Whether the text is a plain name that means nothing yet.
    pub(crate) fn is_free(&self, name: &str) -> bool {
        let is_new = |expr: &Expr| matches!(&expr.kind, ExprKind::Name(it) if self.scope.lookup(it).is_none());
        let is_word = name.chars().all(is_in_name);
        is_word && self.read("<name>", name, |expr| Ok(is_new(expr))).unwrap_or(false)
    }

    /// Everything that a theorem rests on, beyond the rules of the logic.
    pub fn reliances(&self, theorem: &str) -> Result<Vec<Reliance>, Diagnostic> {
        let id = self.theorem(theorem)?;
        let assumptions = self.assumptions(self.roots(id))?;
        Ok(assumptions.into_iter().map(|it| self.reliance(it)).chain(self.built_in_facts(id)).collect())
    }

    fn call_on(&self, runner: Runner, name: &str, arguments: &[Value]) -> Answer<Run<Value>> {
        let callee = self.callee(name)?;
        let span = |index: usize| Span { file: FileId(index as u32), start: 0, end: 0 };
        let exprs = arguments.iter().enumerate().map(|(index, it)| marshal::expression(it, span(index)));
        let exprs = exprs.collect::<Answer<Vec<Expr>>>()?;
        let (function, sources) = (self.function(callee)?, argument_sources(arguments.iter().map(|_| "")));
        let Typed { term, .. } =
            self.watch(|| located(&sources, self.elaborator().closed_application(function, &exprs)))?;
        let theorem = if let Callee::Theorem(id) = callee { Some(id) } else { None };
        self.evaluate(runner, &term, theorem)?.then(|value| self.watch(|| marshal::value(self.scope, &value)))
    }

    /// Runs a term, which may be a call of the program of `theorem`.
    fn evaluate(&self, runner: Runner, term: &Term, theorem: Option<TheoremId>) -> Answer<Run<Term>> {
        let unproved = self.unproved(self.programs_in([term]))?;
        let undecided = theorem.map_or(Ok(Vec::new()), |theorem| self.watch(|| self.check_premises(theorem, term)))?;
        let runner = runner.observing(self.checker.options.cells);
        Ok(Run { value: self.watch(|| runner.run(term).map_err(Diagnostic::of_kernel))?, undecided, unproved })
    }

    /// Runs one stage of an answer under the limits.
    pub(super) fn watch<T>(&self, stage: impl FnOnce() -> Answer<T>) -> Answer<T> {
        self.scope.signature.limits.watch(stage).map_err(Diagnostic::of_kernel)?
    }

    /// What the theorems assume. A proof that failed or was never checked is no assumption, but an error.
    fn assumptions(&self, roots: BTreeSet<TheoremId>) -> Answer<BTreeSet<Assumption>> {
        let assumptions = self.checker.assumptions(roots);
        let claims =
            self.checker.units.iter().flat_map(|unit| &unit.records).filter_map(|record| record.findings.claim);
        let mut unproved = claims.filter(|(_, standing)| matches!(standing, Standing::Failed | Standing::Waiting));
        match unproved.find(|(id, _)| assumptions.contains(&Assumption::Axiom(*id))) {
            Some((id, _)) => {
                let message = format!("this rests on `{}`, which is not proved", self.scope.theorem_name(id));
                Err(Diagnostic::new(message).of_kind(DiagnosticKind::Unproved))
            }
            None => Ok(assumptions),
        }
    }

    pub(super) fn unproved(&self, roots: BTreeSet<TheoremId>) -> Answer<Vec<Reliance>> {
        let assumptions = self.assumptions(roots)?.into_iter().filter(|it| *it != Assumption::Invariance);
        Ok(assumptions.map(|assumption| self.reliance(assumption)).collect())
    }

    pub(super) fn read<T>(&self, name: &str, text: &str, consume: impl FnOnce(&Expr) -> Outcome<T>) -> Answer<T> {
        self.read_all(&[Source::new(name, text)], |exprs| consume(&exprs[0]))
    }

    fn read_all<T>(&self, sources: &[Arc<Source>], consume: impl FnOnce(&[Expr]) -> Outcome<T>) -> Answer<T> {
        let parse = |(source, id): (&Arc<Source>, u32)| {
            Ok(parse_expression(&source.text, FileId(id), self.checker.options.bounds())?)
        };
        let exprs = || sources.iter().zip(0..).map(parse).collect::<Outcome<Vec<_>>>();
        self.watch(|| located(sources, exprs().and_then(|exprs| consume(&exprs))))
    }

    fn runner(&self) -> Runner<'c> {
        Runner::new(self.scope.signature, self.checker.options.for_programs())
    }

    pub(super) fn elaborator(&self) -> Elaborator<'c> {
        Elaborator::new(self.scope, Context::default())
    }

    pub(super) fn callee(&self, name: &str) -> Answer<Callee> {
        self.read("<name>", name, |expr| match &expr.kind {
            ExprKind::Name(reference) => match self.scope.resolve(reference, &Vec::new)? {
                Meaning::Fact(FactRef::Theorem(id)) => Ok(Callee::Theorem(*id)),
                Meaning::Constant(function @ Const::Defined(id))
                    if self.scope.signature.constant(*id).ty.sort().is_none() =>
                {
                    Ok(Callee::Function(*function))
                }
                _ => Err(Fault::new(expr.span, format!("`{name}` is neither a theorem nor a defined function"))),
            },
            _ => Err(Fault::new(expr.span, format!("`{name}` is not a name")).note("`mlr eval` evaluates a term")),
        })
    }

    pub(super) fn theorem(&self, name: &str) -> Answer<TheoremId> {
        match self.callee(name)? {
            Callee::Theorem(id) => Ok(id),
            Callee::Function(_) => {
                Err(Diagnostic::new(format!("`{name}` is not the name of a theorem"))
                    .note("`mlr eval` evaluates a term"))
            }
        }
    }

    pub(super) fn function(&self, callee: Callee) -> Answer<Const> {
        match callee {
            Callee::Theorem(id) => self.program(id).map(Const::Defined),
            Callee::Function(function) => Ok(function),
        }
    }

    /// A program that has been proved sound.
    fn program(&self, theorem: TheoremId) -> Answer<ConstantId> {
        let (name, signature) = (self.scope.theorem_name(theorem), self.scope.signature);
        let refusal = |message: String| Diagnostic::new(message).of_kind(DiagnosticKind::Extraction);
        match self.checker.extractor.program(theorem) {
            Some((_, Err(error))) => Err(refusal(format!("the program of `{name}` has no soundness proof: {error}"))),
            Some((program, Ok(_))) => Ok(*program),
            None if signature.has_content(&signature.theorem(theorem).statement.formula) => {
                Err(refusal(format!("the program of `{name}` could not be extracted")).note("`--soundness` tells why"))
            }
            None => Err(refusal(format!("`{name}` has no content, so it has no program"))
                .note("content comes from `ex`, `or` and `prop` predicates; `mlr extract FILE` lists the theorems that have some")),
        }
    }

    /// Refuses a call that violates a premise, and gives the premises that cannot be decided.
    fn check_premises(&self, theorem: TheoremId, call: &Term) -> Answer<Vec<String>> {
        let (signature, (head, arguments)) = (self.scope.signature, call.spine());
        let types = if let Kind::Const(_, types) = head.kind() { &types[..] } else { &[] };
        let premises = premises(signature, theorem, types, &arguments.into_iter().cloned().collect::<Vec<_>>());
        let (mut machine, mut undecided) = (Machine::new(signature, self.checker.options.for_programs()), Vec::new());
        for Premise { stated, condition } in premises.map_err(Diagnostic::of_kernel)? {
            match condition.as_ref().and_then(|condition| premise::evaluate(signature, &mut machine, condition)) {
                Some(true) => {}
                None if condition.is_some_and(|it| follows_by_rules(self.scope, &self.checker.toolkit, &it)) => {}
                None => undecided.push(self.scope.show(&stated)),
                Some(false) => {
                    let name = self.scope.theorem_name(theorem);
                    let message =
                        format!("the premise `{}` of `{name}` fails for these arguments", self.scope.show(&stated));
                    return Err(Diagnostic::new(message)
                        .of_kind(DiagnosticKind::Premise)
                        .note(self.statement(theorem)));
                }
            }
        }
        Ok(undecided)
    }

    fn show(&self, term: &Term, ty: &Type, numerals: Numerals) -> Answer<String> {
        let printer = self.scope.printer().numerals(numerals);
        self.watch(|| {
            printer.value(term, ty).map_err(|error| Diagnostic::new(error.to_string()).of_kind(DiagnosticKind::Limit))
        })
    }
}
