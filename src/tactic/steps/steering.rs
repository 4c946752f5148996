//! `try`, `first` and `repeat`.

use crate::{
    elab::{DiagnosticKind, Fault, Outcome},
    guard::deep,
    syntax::ast::{Justification, Tactic, TacticKind},
    tactic::machinery::script::{Open, Runner},
};

const MAX_REPETITIONS: usize = 1000;

/// Refuses a misspelt tactic, which would otherwise pass for one that does not apply.
fn check_spelling(tactic: &Tactic) -> Outcome<()> {
    deep(|| match &tactic.kind {
        TacticKind::Invalid(message) => Err(Fault::new(tactic.span, message).of_kind(DiagnosticKind::Syntax)),
        TacticKind::Try(inner) | TacticKind::Repeat(inner) => check_spelling(inner),
        TacticKind::Then(first, rest) => check_spelling(first).and_then(|()| check_spelling(rest)),
        TacticKind::Block(tactics, _) | TacticKind::First(tactics) => tactics.iter().try_for_each(check_spelling),
        TacticKind::Have(have) if let Justification::Tactic(inner) = &have.justification => check_spelling(inner),
        TacticKind::Calc(_, steps) => steps.iter().try_for_each(|step| check_spelling(&step.justification)),
        _ => Ok(()),
    })
}

impl Runner<'_> {
    pub fn try_tactic(&mut self, open: Open, tactic: &Tactic) -> Outcome<Vec<Open>> {
        check_spelling(tactic)?;
        Ok(self.attempt(&open, tactic)?.unwrap_or_else(|_| vec![open]))
    }

    /// If all fail, the error is that of the last.
    pub fn first(&mut self, open: Open, choices: &[Tactic]) -> Outcome<Vec<Open>> {
        choices.iter().try_for_each(check_spelling)?;
        let mut outcome = Err(Fault::Echo);
        for choice in choices {
            outcome = self.attempt(&open, choice)?;
            if outcome.is_ok() {
                break;
            }
        }
        outcome
    }

    /// Goes on with each goal that the tactic leaves, until it fails or changes nothing.
    pub fn repeat(&mut self, open: Open, tactic: &Tactic) -> Outcome<Vec<Open>> {
        check_spelling(tactic)?;
        let (mut pending, mut left) = (vec![open], Vec::new());
        for _ in 0..MAX_REPETITIONS {
            let Some(open) = pending.pop() else { return Ok(left) };
            match self.attempt(&open, tactic)? {
                Ok(goals) if matches!(&goals[..], [only] if only.goal.reads_as(&open.goal)) => left.extend(goals),
                Ok(goals) => pending.extend(goals.into_iter().rev()),
                Err(_) => left.push(open),
            }
        }
        Err(Fault::new(tactic.span, format!("`repeat` does not come to an end in {MAX_REPETITIONS} turns"))
            .note("repeat a tactic that fails in the end, or write out its steps"))
    }
}
