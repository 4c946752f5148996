//! `mlr digits`: runs the theorem that approximates a number, and prints the result as a decimal.

use std::path::PathBuf;

use super::{Status, arguments::TermText, if_checked, print_run, with_theory};
use crate::{Checker, Numerals, Options, Theory};

const THEOREM: &str = "RealApprox@reals_real_complete";
const USUAL_IMPORT: &str = "import analysis.elementary";
/// With these, the last place is the nearest one unless the number lies very close to a tie.
const SPARE_BITS: u64 = 32;

#[derive(clap::Args)]
pub struct Arguments {
    term: TermText,
    /// The places after the point; the error is below one unit in the last
    #[arg(default_value_t = 30, value_parser = clap::value_parser!(u32).range(..=1_000_000))]
    places: u32,
    /// Read the term in this theory, and not in `analysis.elementary`
    #[arg(long = "in", value_name = "FILE")]
    file: Option<PathBuf>,
}

pub fn run(Arguments { term, places, file }: &Arguments, options: Options) -> Status {
    // 10 ** 3 < 2 ** 10
    let bits = (u64::from(*places) * 10).div_ceil(3) + SPARE_BITS;
    let print = |theory: Theory| {
        print_run(&theory.run(THEOREM, &[term.text(), &bits.to_string()], Numerals::Decimals(*places))?)
    };
    if let Some(file) = file {
        return with_theory(file, options, print);
    }
    let mut checker = Checker::new(options);
    let id = checker.check_text("<digits>", USUAL_IMPORT);
    if_checked(checker, id, print)
}
