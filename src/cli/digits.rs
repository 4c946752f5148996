//! `mlr digits`: runs a theorem that approximates a number, and prints the result as a decimal.

use std::path::PathBuf;

use super::{Failure, Status, arguments::TermText, if_checked, print_run, with_theory};
use crate::{Checker, Diagnostic, Numerals, Options, Theory};

/// The import and the theorem for each kind of term. The second takes longer to load, so it is tried second.
const READINGS: [(&str, &str); 2] = [
    ("import analysis.elementary", "RealApprox@reals_real_complete"),
    ("import analysis.closed_value", "ExprApprox@analysis_closed_value"),
];
/// With these, the last place is the nearest one unless the number lies very close to a tie.
const SPARE_BITS: u64 = 32;

#[derive(clap::Args)]
pub struct Arguments {
    /// A real such as `Exp (Pi * Sqrt 163)`, or an expression such as `log 2 / pi`
    term: TermText,
    /// The places after the point; the error is below one unit in the last
    #[arg(default_value_t = 30, value_parser = clap::value_parser!(u32).range(..=1_000_000))]
    places: u32,
    /// Read the term, a real, in this theory
    #[arg(long = "in", value_name = "FILE")]
    file: Option<PathBuf>,
}

pub fn run(Arguments { term, places, file }: &Arguments, options: Options) -> Status {
    // 10 ** 3 < 2 ** 10
    let bits = ((u64::from(*places) * 10).div_ceil(3) + SPARE_BITS).to_string();
    let approximate = |theory: Theory, theorem| theory.run(theorem, &[term.text(), &bits], Numerals::Decimals(*places));
    let [(usual, of_real), (further, of_expression)] = READINGS;
    if let Some(file) = file {
        return with_theory(file, options, |theory| print_run(&approximate(theory, of_real).map_err(advised)?));
    }
    let mut checker = Checker::new(options);
    let id = checker.check_text("<digits>", usual);
    match approximate(checker.theory(id), of_real) {
        Err(first) if first.location.is_some() => {
            let id = checker.check_text("<expression>", further);
            if_checked(checker, id, |theory| match approximate(theory, of_expression) {
                Err(second) if second.location.is_some() => Err(unreadable(first, second)),
                outcome => print_run(&outcome?),
            })
        }
        outcome => if_checked(checker, id, |_| print_run(&outcome?)),
    }
}

/// A run that fails in a user's theory has mostly met a limit, and raising that would not help.
fn advised(error: Diagnostic) -> Diagnostic {
    if error.location.is_some() {
        return error;
    }
    error.note("in a recursion that multiplies, keep the numbers short: `Iterate`, or `RealCompress` at each step")
}

/// Reports the reading that got further.
fn unreadable(first: Diagnostic, second: Diagnostic) -> Failure {
    let end = |error: &Diagnostic| error.location.as_ref().map(|place| (place.end().line, place.end().column));
    let error = if end(&second) > end(&first) { second } else { first };
    error.note("for a quotient or a logarithm, write the whole term in small letters: `log 2 / pi`").into()
}
