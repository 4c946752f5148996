//! `mlr solve`: it gives a problem to the library's solver, and prints and draws what that returns.

mod digits;
mod output;
mod plot;
mod progress;
mod table;

use std::{
    io::{self, Read},
    mem::ManuallyDrop,
    path::{Path, PathBuf},
    sync::Arc,
};

use self::{
    output::{Existing, Format},
    progress::Progress,
    table::{Extent, Table},
};
use super::{Failure, Status, terminal, unreadable};
use crate::{
    Diagnostic, Options,
    driver::{Source, decode},
    solve::{self, Accuracy, Certificate, Problem, Request, Solver},
};

const EXAMPLES: &str = "\
Examples:
  mlr solve \"x' = x; x(0) = 1\" --to 1 --digits 50
  mlr solve \"x'' + sin(x) = 0; x(0) = pi/4; x'(0) = 0\" --to 10 --samples 20
  mlr solve \"dy/dx = -k*y; k = 2 ± 0.1; y(0) = 1\" --to 3 --plot decay.svg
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
    /// Every value is within 10^-N of the exact one [default: 15; 6 for sets, 100 with --significant, 2 for euler]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=100_000))]
    digits: Option<u32>,
    /// Give N significant digits of every value, down to the place that --digits names
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    significant: Option<u32>,
    /// Also give these quantities: names that the problem defines, expressions, or `name = expression`
    #[arg(long, value_name = "NAME,…", allow_hyphen_values = true)]
    show: Vec<String>,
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
    /// Write a theory that states the last row, once the kernel has checked it
    #[arg(long, value_name = "FILE.mlg")]
    theorem: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Method {
    /// Taylor polynomials of a chosen order
    Taylor,
    /// The Cauchy–Euler method, for a few digits of a polynomial problem
    Euler,
}

impl Arguments {
    fn request(&self, problem: &Problem) -> Request {
        let places = |usual| self.digits.unwrap_or(usual);
        let mut request = Request::new(match (self.significant, self.method) {
            (Some(digits), _) => Accuracy::Significant { digits, places: places(digits.saturating_add(20).max(100)) },
            _ if problem.has_sets() => Accuracy::Bounds(places(6)),
            (_, Method::Taylor) => Accuracy::Places(places(15)),
            (_, Method::Euler) => Accuracy::Places(places(2)),
        });
        request.samples = self.samples.unwrap_or(if self.csv.is_some() { CSV_SAMPLES } else { 1 });
        request.points = if self.plot.is_some() { PLOT_POINTS } else { 0 };
        request
    }
}

pub fn run(arguments: &Arguments, options: Options) -> Status {
    let mut problem = Problem::read(&read(arguments.problem.as_deref())?, &Source::new("<--to>", &arguments.to))?;
    arguments.show.iter().try_for_each(|text| problem.read_shown(&Source::new("<--show>", text)))?;
    let axes = arguments.phase.as_deref().map(|phase| plot::axes(phase, problem.names())).transpose()?;
    let files = [(&arguments.csv, Format::Csv), (&arguments.plot, Format::Svg), (&arguments.theorem, Format::Mlg)];
    let files: Vec<_> = files.into_iter().filter_map(|(path, format)| Some((path.as_deref()?, format))).collect();
    output::check(&files, arguments.problem.as_deref().map(Path::new))?;

    let (request, cancel) = (arguments.request(&problem), options.cancel.clone());
    let method = match arguments.method {
        Method::Euler if arguments.theorem.is_some() => {
            return Err(Diagnostic::new("Euler's method gives no theorem").note("leave out `--method`").into());
        }
        Method::Taylor => solve::Method::Taylor,
        Method::Euler => solve::Method::Euler,
    };
    // The process is about to end, and freeing every proof would only delay that.
    let solver = ManuallyDrop::new(Solver::with_method(options, method)?);
    let progress = Progress::start(cancel);
    let solution = solver.solve_reporting(&problem, &request, |share| progress.show(share));
    drop(progress);

    let table = Table { problem: &problem, accuracy: request.accuracy, solution: solution? };
    let saved = save(&table, arguments, axes);
    // Partial rows may not have been written to the file.
    let shows_rows = if arguments.csv.is_some() { table.is_partial() } else { arguments.samples.is_some() };
    let extent = if shows_rows { Extent::All } else { Extent::End };
    if arguments.json { terminal::print_json(&table.json(extent)) } else { terminal::print(&table.text(extent)) }?;
    let stated = arguments.theorem.as_deref().map_or(Ok(()), |path| state(&solver, &table, path));
    saved.and(stated).and(table.failure().map_or(Ok(()), |failure| Err(failure.into())))
}

fn save(table: &Table, arguments: &Arguments, axes: Option<[usize; 2]>) -> Status {
    let csv = arguments.csv.as_deref().map(|path| (path, table.csv()));
    let plot =
        arguments.plot.as_deref().map(|path| plot::svg(table, axes).map(|picture| (path, picture))).transpose()?;
    let texts: Vec<_> = csv.into_iter().chain(plot).collect();
    output::write(&texts, if table.is_partial() { Existing::Keep } else { Existing::Replace })
}

/// Writes the theorem. That comes last, since its check takes longest.
fn state(solver: &Solver, table: &Table, path: &Path) -> Status {
    if table.is_partial() {
        terminal::plain_warning(&format!("`{}` is not written, since the result is partial", path.display()));
        return Ok(());
    }
    let (title, waiting) = (path.file_stem().unwrap_or_default().to_string_lossy(), progress::waiting());
    let certificate = solver.certify(table.problem, &table.solution, &title);
    waiting.finish_and_clear();
    let Certificate { text, flags } =
        certificate.map_err(|error| error.note(format!("`{}` is not written", path.display())))?;
    output::write(&[(path, text)], Existing::Replace)?;
    if !flags.is_empty() {
        let command = format!("mlr check {} {}", flags.join(" "), path.display());
        terminal::plain_warning(&format!("the theorem needs more than the usual limits; check it with `{command}`"));
    }
    Ok(())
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
