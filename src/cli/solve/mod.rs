//! `mlr solve`: it reads a problem into the theory's datatype, runs the proved solver, and prints what that returns.

mod ambiguity;
mod obstacle;
mod output;
mod plot;
mod problem;
mod solver;
mod syntax;
mod table;
mod words;

use std::{
    io::{self, Read},
    path::{Path, PathBuf},
    sync::Arc,
};

use self::{
    output::{Existing, Format},
    problem::Problem,
    solver::{Method, Request},
    table::{Extent, Table},
};
use super::{Failure, Status, if_checked, terminal, unreadable};
use crate::{
    Checker, Diagnostic, Options,
    driver::{Source, decode},
};

const EXAMPLES: &str = "\
Examples:
  mlr solve \"x' = x; x(0) = 1\" --to 1 --digits 50
  mlr solve \"x'' = -x; x(0) = 1; x'(0) = 0\" --to 10 --samples 20
  mlr solve lorenz.txt --to 5 --plot lorenz.svg --phase x,z";

const MAX_PROBLEM_BYTES: u64 = 1 << 20;
/// The samples in a CSV file unless a number is given.
const CSV_SAMPLES: u32 = 100;
/// The fewest points in a plot. The theory adds more where the solution can turn quickly.
const PLOT_POINTS: u32 = 1000;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Equations and initial values, or a file that holds them [default: standard input]
    problem: Option<String>,
    /// The time at which to end; it may lie before the start
    #[arg(long, value_name = "TIME", allow_hyphen_values = true)]
    to: String,
    /// Every value is within 10^-N of the exact one [default: 15, or 2 for euler]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=100_000))]
    digits: Option<u32>,
    #[arg(long, value_enum, default_value_t = Method::Taylor)]
    method: Method,
    /// Give the solution at the start and after each of N equal parts of the time
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    samples: Option<u32>,
    /// Write the samples to a CSV file
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Draw the solution as an SVG picture
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Draw one variable against another, and not against the time
    #[arg(long, value_name = "X,Y", requires = "plot")]
    phase: Option<String>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments, options: Options) -> Status {
    let problem = Problem::read(&read(arguments.problem.as_deref())?, &Source::new("<--to>", &arguments.to))?;
    let axes = arguments.phase.as_deref().map(|phase| plot::axes(phase, &problem.names)).transpose()?;
    let files = [(&arguments.csv, Format::Csv), (&arguments.plot, Format::Svg)];
    let files: Vec<_> = files.into_iter().filter_map(|(path, format)| Some((path.as_deref()?, format))).collect();
    output::check(&files, arguments.problem.as_deref().map(Path::new))?;
    let request = Request {
        method: arguments.method,
        digits: arguments.digits.unwrap_or(arguments.method.usual_digits()),
        samples: arguments.samples.unwrap_or(if arguments.csv.is_some() { CSV_SAMPLES } else { 1 }),
        points: arguments.plot.as_ref().map(|_| PLOT_POINTS),
    };

    let mut checker = Checker::new(options.clone());
    let id = checker.check_text("<solve>", "import solvers.solve");
    if_checked(checker, id, |theory| {
        let table = solver::solve(theory, &problem, &request, &options)?;
        let saved = save(&table, &files, axes);
        // Partial rows may not have been written to the file.
        let shows_rows = if arguments.csv.is_some() { table.shortfall.is_some() } else { arguments.samples.is_some() };
        let extent = if shows_rows { Extent::All } else { Extent::End };
        if arguments.json { terminal::print_json(&table.json(extent)) } else { terminal::print(&table.text(extent)) }?;
        saved.and(table.failure().map_or(Ok(()), |failure| Err(failure.into())))
    })
}

fn save(table: &Table, files: &[(&Path, Format)], axes: Option<[usize; 2]>) -> Status {
    let text = |&(path, format)| match format {
        Format::Csv => Ok((path, table.csv())),
        Format::Svg => plot::svg(table, axes).map(|picture| (path, picture)),
    };
    let texts = files.iter().map(text).collect::<Result<Vec<_>, _>>()?;
    output::write(&texts, if table.shortfall.is_some() { Existing::Keep } else { Existing::Replace })
}

fn read(problem: Option<&str>) -> Result<Arc<Source>, Failure> {
    let (name, reader): (&str, io::Result<Box<dyn Read>>) = match problem {
        None | Some("-") => ("<stdin>", Ok(Box::new(io::stdin()))),
        Some(text) if text.contains(['=', '\'']) && !Path::new(text).exists() => {
            return Ok(Source::new("<problem>", text));
        }
        Some(path) => (path, std::fs::File::open(path).map(|file| Box::new(file) as _)),
    };
    let mut bytes = Vec::new();
    let length = reader.and_then(|reader| reader.take(MAX_PROBLEM_BYTES + 1).read_to_end(&mut bytes));
    if length.map_err(|error| unreadable(Path::new(name), &error))? as u64 > MAX_PROBLEM_BYTES {
        return Err(Diagnostic::new(format!(
            "`{name}` has more than {MAX_PROBLEM_BYTES} bytes, which is too long for a problem"
        ))
        .into());
    }
    Ok(Source::new(name, &decode(&bytes)))
}
