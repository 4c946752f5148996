//! Evaluating terms, and printing and running programs, with the names that one file sees.

use std::sync::Arc;

use super::{Checker, Diagnostic, Reliance, premise, reliance, source::Source};
use crate::{
    elab::{Context, Elaborator, FactRef, Meaning, Scope, Typed},
    extract::{Premise, premises},
    fault::{Fault, Outcome},
    kernel::{Body, Const, ConstantId, Kind, Limits, Machine, Term, TheoremId, Type},
    print::Numerals,
    syntax::{
        FileId,
        ast::{Expr, ExprKind},
        parse_expression,
    },
};

/// A checked file with its imports.
#[derive(Clone, Copy)]
pub struct Theory<'c> {
    pub(super) checker: &'c Checker,
    pub(super) scope: Scope<'c>,
}

/// A theorem with content, and the type of its program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ProgramType {
    pub theorem: String,
    pub ty: String,
}

/// The result of a program, and what its theorem needs in order to speak of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    pub value: String,
    /// The premises that evaluation could neither confirm nor refute.
    pub undecided: Vec<String>,
    /// The axioms and holes that the theorem rests on.
    pub unproved: Vec<Reliance>,
}

type Answer<T> = Result<T, Diagnostic>;

/// Terms that were given as text, numbered by `FileId`.
struct Inputs(Vec<Arc<Source>>);

impl Inputs {
    fn one(name: &str, text: &str) -> Self {
        Self(vec![Source::new(name, text)])
    }

    fn parse<T>(&self, consume: impl FnOnce(Vec<Expr>) -> Outcome<T>) -> Answer<T> {
        let exprs = self.0.iter().zip(0..).map(|(source, id)| Ok(parse_expression(&source.text, FileId(id))?));
        exprs.collect::<Outcome<_>>().and_then(consume).map_err(|fault| match fault {
            Fault::Error(report) => {
                let source = &self.0[report.span.file.0 as usize];
                Diagnostic::in_source(*report, source)
            }
            Fault::Echo => Diagnostic::new("this needs a declaration that has an error"),
        })
    }
}

impl<'c> Theory<'c> {
    /// What the file's own `eval` declarations printed.
    pub fn evaluations(&self) -> &'c [String] {
        self.checker.evaluations.get(&self.scope.module).map_or(&[], Vec::as_slice)
    }

    /// The normal form of a term.
    pub fn eval(&self, term: &str, numerals: Numerals) -> Answer<String> {
        let typed = Inputs::one("<term>", term).parse(|exprs| self.elaborator().closed_term(&exprs[0], None))?;
        self.value(&typed, numerals)
    }

    /// The theorems with content, those of imports first.
    pub fn programs(&self) -> Vec<ProgramType> {
        let listed = self.scope.theorems().filter_map(|id| {
            let ty = &self.scope.signature.constant(self.checker.extractor.program(id)?.0).ty;
            Some(ProgramType { theorem: self.scope.theorem_name(id), ty: self.scope.printer().ty(ty) })
        });
        listed.collect()
    }

    /// Runs the program of a theorem, unless a premise is false of the arguments. Without arguments, a program that
    /// takes some is printed.
    pub fn run(&self, theorem: &str, arguments: &[impl AsRef<str>], numerals: Numerals) -> Answer<Run> {
        let (theorem, signature) = (self.theorem(theorem)?, self.scope.signature);
        let program = self.program(theorem)?;
        let mut unproved = reliance::assumptions(self.scope, theorem);
        unproved.retain(|reliance| *reliance != Reliance::Invariance);
        let constant = signature.constant(program);
        if let (Body::Definition(body), Type::Arrow(..), []) = (&constant.body, &constant.ty, arguments) {
            return Ok(Run { value: self.show(body, &constant.ty, numerals)?, undecided: Vec::new(), unproved });
        }
        let source = |(text, number): (&_, usize)| Source::new(format!("<argument {number}>"), AsRef::as_ref(text));
        let inputs = Inputs(arguments.iter().zip(1..).map(source).collect());
        let call = inputs.parse(|exprs| self.elaborator().closed_application(Const::Defined(program), &exprs))?;
        let undecided = self.check_premises(theorem, &call.term)?;
        Ok(Run { value: self.value(&call, numerals)?, undecided, unproved })
    }

    /// Everything that a theorem rests on, beyond the rules of the logic.
    pub fn reliances(&self, theorem: &str) -> Answer<Vec<Reliance>> {
        let id = self.theorem(theorem)?;
        Ok([reliance::assumptions(self.scope, id), reliance::built_in_facts(self.scope, id)].concat())
    }

    fn elaborator(&self) -> Elaborator<'c> {
        Elaborator::new(self.scope, Context::default())
    }

    fn theorem(&self, name: &str) -> Answer<TheoremId> {
        Inputs::one("<theorem>", name).parse(|exprs| {
            let no_theorem = || Fault::new(exprs[0].span, format!("`{name}` is not the name of a theorem"));
            let ExprKind::Name(reference) = &exprs[0].kind else { return Err(no_theorem()) };
            match self.scope.resolve(reference, &Vec::new)? {
                Meaning::Fact(FactRef::Theorem(id)) => Ok(*id),
                Meaning::Constant(_) => Err(no_theorem().note("`mlr eval` evaluates a term")),
                _ => Err(no_theorem()),
            }
        })
    }

    /// A program that has been proved sound.
    fn program(&self, theorem: TheoremId) -> Answer<ConstantId> {
        let (name, signature) = (self.checker.theorem_name(theorem), self.scope.signature);
        match self.checker.extractor.program(theorem) {
            Some((_, Err(error))) => Err(Diagnostic::new(format!("the program of `{name}` has no soundness proof: {error}"))),
            Some((program, Ok(_))) => Ok(*program),
            None if signature.has_content(&signature.theorem(theorem).statement.formula) => {
                Err(Diagnostic::new(format!("the program of `{name}` could not be extracted")).note("`--soundness` tells why"))
            }
            None => Err(Diagnostic::new(format!("`{name}` has no content, so it has no program"))
                .note("content comes from `ex`, `or` and `prop` predicates; `mlr extract FILE` lists the theorems that have some")),
        }
    }

    /// Refuses a call that violates a premise, and gives the premises that cannot be decided.
    fn check_premises(&self, theorem: TheoremId, call: &Term) -> Answer<Vec<String>> {
        let (signature, (head, arguments)) = (self.scope.signature, call.spine());
        let types = if let Kind::Const(_, types) = head.kind() { &types[..] } else { &[] };
        let premises = premises(signature, theorem, types, &arguments.into_iter().cloned().collect::<Vec<_>>());
        let (mut machine, mut undecided) = (Machine::new(signature, Limits::PROGRAM), Vec::new());
        for Premise { stated, condition } in premises.map_err(|error| Diagnostic::new(error.to_string()))? {
            match condition.and_then(|condition| premise::evaluate(signature, &mut machine, &condition)) {
                Some(true) => {}
                None => undecided.push(self.scope.show(&stated)),
                Some(false) => {
                    let name = self.checker.theorem_name(theorem);
                    let statement = self.scope.printer().statement(&name, &signature.theorem(theorem).statement);
                    let message =
                        format!("the premise `{}` of `{name}` fails for these arguments", self.scope.show(&stated));
                    return Err(Diagnostic::new(message).note(statement));
                }
            }
        }
        Ok(undecided)
    }

    fn value(&self, typed: &Typed, numerals: Numerals) -> Answer<String> {
        let value = Machine::new(self.scope.signature, Limits::PROGRAM).run(&typed.term);
        self.show(&value.map_err(|error| Diagnostic::new(error.to_string()))?, &typed.natural_type(), numerals)
    }

    fn show(&self, term: &Term, ty: &Type, numerals: Numerals) -> Answer<String> {
        self.scope.quote(term, ty, numerals).map_err(|error| Diagnostic::new(error.to_string()))
    }
}
