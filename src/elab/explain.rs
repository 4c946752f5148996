//! The kernel's refusals, in the user's notation.

use super::{DiagnosticKind, Fault, Scope};
use crate::{
    guard::Excess,
    kernel::{
        Error,
        Numeric::{Nat, Pos},
        Primitive, Term, Var,
    },
    print::Names,
    syntax::Span,
};

impl Scope<'_> {
    pub fn show(&self, term: &Term) -> String {
        self.printer().term(term)
    }

    /// A term that stands for a pattern, written as one.
    pub(super) fn show_case(&self, case: &Term) -> String {
        let named = |name: &str| Var::new(name, crate::kernel::Type::NAT).term();
        let word = |numeric, index| named(&self.numeral(numeric, index));
        let (wildcard, successor, even, odd) = (named("_"), word(Nat, 1), word(Pos, 1), word(Pos, 2));
        fn respell(term: &Term, words: &[&Term; 4]) -> Term {
            term.replace(&mut |part, _| {
                let wrap = |word: &Term, inner: &Term| Some(word.apply([crate::guard::deep(|| respell(inner, words))]));
                match part.as_primitive() {
                    Some((Primitive::Multiply, _, half)) => wrap(words[2], half),
                    Some((_, inner, _)) if let Some((Primitive::Multiply, _, half)) = inner.as_primitive() => {
                        wrap(words[3], half)
                    }
                    Some((_, inner, _)) => wrap(words[1], inner),
                    None => part.as_var().map(|_| words[0].clone()),
                }
            })
        }
        self.printer().pattern(&respell(case, &[&wildcard, &successor, &even, &odd]))
    }

    pub fn explain(&self, span: Span, error: &Error) -> Fault {
        let fault = Fault::new(span, error.to_string()).of_kind(DiagnosticKind::of_kernel(error));
        match error {
            Error::MissingCase(case) => Fault::new(span, format!("no rule covers `{}`", self.show_case(case))),
            Error::TypeMismatch { term, expected, found } => {
                let (expected, found) = (self.printer().ty(expected), self.printer().ty(found));
                fault.note(format!("`{}` is `{found}`, where `{expected}` is needed", self.show(term)))
            }
            Error::Mismatch { expected, found } => {
                fault.note(format!("needed: {}\nproved: {}", self.show(expected), self.show(found)))
            }
            Error::UnexpectedContent(formula) => fault
                .note(format!("this has content: {}", self.show(formula)))
                .note("declare it `prop`, or use `exnc` and boolean connectives in place of `ex` and `or`"),
            Error::WrongForm(_, formula) => fault.note(format!("it is: {}", self.show(formula))),
            Error::HiddenInContent(_) => {
                fault.note("bind it with `all` or `ex`, or keep it out of witnesses and case distinctions")
            }
            Error::ContentFromNcPredicate(_) => {
                fault.note("declare the predicate `prop`, or eliminate it inside a `have` without content")
            }
            Error::NotStructural { .. } => {
                fault.note("if some number gets smaller at each call, add `measure [x, …] …` after the rules")
            }
            Error::NestedContent(_) => fault
                .note("declare it `ncprop`, or write out the other predicate; two inductive ones are joined by `and`"),
            Error::EmptyAlgebra => fault.note("for infinite data, write `coinductive algebra`"),
            Error::HiddenTypeVariable(_) => {
                fault.note("add a parameter of that type, or use a type that the declaration shows")
            }
            _ => limit_advice(error).into_iter().fold(fault, Fault::note),
        }
    }
}

/// How to get past the limit that an error speaks of.
pub fn limit_advice(error: &Error) -> Option<&'static str> {
    let Error::Limit(excess) = error else { return None };
    Some(match excess {
        Excess::NumberTooLarge => "`--max-digits` raises the limit",
        Excess::TooManySteps(_) => "state the result as a lemma and prove it by induction, or raise `--max-steps`",
        Excess::TermTooLarge | Excess::TooMuchMemory(_) => "`--max-memory` raises the limit",
        Excess::TypeTooLarge => {
            "each instance of a definition or algebra here makes it larger; use one of a fixed type"
        }
        Excess::PolynomialTooLarge => "state it for a variable in place of the long sum or the large number",
        Excess::OutOfTime(_) => "`--timeout` raises the limit",
        Excess::Cancelled => return None,
    })
}
