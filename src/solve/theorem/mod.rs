//! From a solution to a theory that states its last row. No text is given out before the kernel has accepted it.

mod draft;
mod layout;
mod terms;

use std::{fmt, time::Instant};

use self::draft::{Draft, IMPORT, Run};
use super::{Problem, Request, Solution, Solver};
use crate::{
    driver::{Checker, Diagnostic, DiagnosticKind, Limits, Options, Theory},
    elab::limit_advice,
    guard::Excess,
    kernel::Error,
};

/// So many that only the time ends a check. Imports are remembered for each set of limits, so there is just one step up.
const MANY_STEPS: u64 = 1_000_000_000_000;
const WITNESSES: u32 = 20;

/// A theory that the kernel has accepted.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Certificate {
    /// For a `.mlg` file.
    pub text: String,
    /// The flags that `mlr check` needs for it, and for a file that imports it. Its head comment gives them too.
    pub flags: Vec<String>,
}

impl fmt::Display for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl Solver {
    /// States the last row of a whole `solution` of `problem` in the theorems `TitleResult` and `TitleSolvable`, and
    /// checks them. The kernel solves the problem again, which takes far longer.
    pub fn certify(&self, problem: &Problem, solution: &Solution, title: &str) -> Result<Certificate, Diagnostic> {
        if solution.shortfall.is_some() {
            return Err(Diagnostic::new("a partial result gives no theorem").note("ask for an end that is reached"));
        }
        // Other samples cost the kernel time, but may have raised the precision and so changed the last digit.
        let (Request { accuracy, samples, .. }, last) = (solution.request.clone(), solution.last());
        let is_same = |other: Solution| other.last().values == last.values && other.last().clock == last.clock;
        let samples = if samples > 1 && is_same(self.solve(problem, &Request::new(accuracy))?) { 1 } else { samples };

        let mut checker = Checker::new(self.options.clone());
        let id = checker.check_text("<theorem>", IMPORT);
        checker.errors().into_iter().next().map_or(Ok(()), Err)?;
        let run = Run { problem, accuracy, samples, witness: witness(checker.theory(id), problem)?, last };
        let draft = Draft::new(run, checker.theory(id), title);

        let (mut limits, mut began) = (self.options.limits, Instant::now());
        let mut error = first_error(checker, &draft.text(&[]));
        let advice = limit_advice(&Error::Limit(Excess::TooManySteps(0)));
        if error.as_ref().is_some_and(|error| error.notes.iter().any(|note| Some(&**note) == advice)) {
            (limits.steps, began) = (limits.steps.max(MANY_STEPS), Instant::now());
            error = first_error(Checker::new(Options { limits, ..self.options.clone() }), &draft.text(&[]));
        }
        if let Some(error) = error {
            let advice = "it runs the solver far more slowly; fewer digits or a nearer end take less";
            let refusal =
                Diagnostic::new("the kernel could not check the theorem").of_kind(error.kind).note(error.message);
            return Err(error
                .notes
                .into_iter()
                .filter(|note| note.starts_with("`--"))
                .fold(refusal, Diagnostic::note)
                .note(advice));
        }
        // A machine that is a few times slower must get through too.
        limits.time = began.elapsed().saturating_mul(4);
        let flags = flags(limits);
        Ok(Certificate { text: draft.text(&flags), flags })
    }
}

fn first_error(mut checker: Checker, text: &str) -> Option<Diagnostic> {
    checker.check_text("<theorem>", text);
    checker.errors().into_iter().next()
}

fn witness(theory: Theory, problem: &Problem) -> Result<u32, Diagnostic> {
    for witness in (0..WITNESSES).map(|exponent| 1 << exponent) {
        if theory.call("WitnessServes", &[problem.value(), witness.into()])?.value.to()? {
            return Ok(witness);
        }
    }
    Err(Diagnostic::new("an initial value or a time is too near the edge of a domain to be stated")
        .of_kind(DiagnosticKind::Unsolved))
}

/// Those of the limits that are above the usual ones.
fn flags(limits: Limits) -> Vec<String> {
    let figures = |limits: Limits| {
        let Limits { file_size, nesting, digits, steps, search, memory, time } = limits;
        [
            ("max-file-size", file_size as u64 >> 20),
            ("max-nesting", nesting as u64),
            ("max-digits", digits as u64),
            ("max-steps", steps),
            ("max-search", search as u64),
            ("max-memory", memory.div_ceil(1 << 20)),
            ("timeout", time.as_secs()),
        ]
    };
    let raised = figures(limits).into_iter().zip(figures(Limits::default())).filter(|(own, usual)| own.1 > usual.1);
    raised.map(|((flag, figure), _)| format!("--{flag} {figure}")).collect()
}

#[test]
fn only_raised_limits_become_flags() {
    let limits =
        Limits { steps: MANY_STEPS, memory: 1, time: std::time::Duration::from_secs(900), ..Limits::default() };
    assert_eq!(flags(limits), ["--max-steps 1000000000000", "--timeout 900"]);
}
