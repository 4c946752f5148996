//! Running the theory's solver some moves at a time, so that a run that is stopped keeps its rows.
//!
//! The loop is the theory's `SolverCalls`, of which the cited theorem speaks however the moves are divided.

use std::{
    fmt,
    time::{Duration, Instant},
};

use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};

use super::{
    Accuracy, Cause, Interval, Problem, Request, Row, Shortfall, Solution, euler,
    expr::{Expr, constructor, parts},
    times::towards,
};
use crate::{
    driver::{Checker, Diagnostic, DiagnosticKind, FromValue, Options, Summary, Theory, TheoryId, Value},
    number::Rational,
};

/// A call is to take a share of the time so far, within these bounds. An interruption loses its work.
const SHORTEST_CALL: Duration = Duration::from_millis(400);
const LONGEST_CALL: Duration = Duration::from_secs(2);
const CALLS_PER_RUN: u32 = 16;
/// But it takes so many times as long as the first, which shows what passing a large problem costs.
const OVERHEADS_PER_CALL: u32 = 10;
/// The most by which the moves of a call exceed those of the last.
const MAX_SPEEDUP: f64 = 16.0;
/// The work of a first call, where a move costs the size of the field times the square of the digits.
const FIRST_WORK: u64 = 3_000_000;

/// Solves problems. One solver serves any number of them, from any number of threads.
pub struct Solver {
    checker: Checker,
    id: TheoryId,
    pub(super) options: Options,
    method: Method,
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Solver").field("options", &self.options).finish_non_exhaustive()
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Method {
    Taylor,
    Euler,
}

impl Method {
    /// The theory, and the theorem in it.
    fn source(self) -> (&'static str, &'static str) {
        match self {
            Self::Taylor => ("import ivp.solve", "SolverCertified"),
            Self::Euler => ("import solvers.solve", "SolveCertified"),
        }
    }
}

/// The two calls of a method on one problem.
pub struct Calls {
    pub first: (&'static str, Vec<Value>),
    /// It also takes the number of moves and the state.
    pub next: (&'static str, Vec<Value>),
    pub first_moves: u64,
    pub read: fn(&Value, &Problem, &Request) -> Option<Account>,
}

/// What a call returns.
pub struct Account {
    pub standing: Standing,
    pub rows: Vec<Row>,
    pub points: Vec<Row>,
}

pub enum Standing {
    /// The state for the next call, and its share of the way.
    Underway(Value, f64),
    Arrived,
    Stranded(Value),
}

impl Solver {
    /// Checks the solver's proofs. That takes some seconds, unless [`Options::cache`] remembers them.
    pub fn new(options: Options) -> Result<Self, Diagnostic> {
        Self::with_method(options, Method::Taylor)
    }

    pub(crate) fn with_method(options: Options, method: Method) -> Result<Self, Diagnostic> {
        let ((import, theorem), mut checker) = (method.source(), Checker::new(options.clone()));
        let id = checker.check_text("<solve>", import);
        checker.errors().into_iter().next().map_or(Ok(()), Err)?;
        let Summary { axioms, admitted, .. } = checker.summary();
        match axioms.iter().chain(&admitted).next() {
            Some(name) => Err(Diagnostic::new(format!("`{theorem}` may rest on `{name}`, which is not proved"))
                .of_kind(DiagnosticKind::Unproved)),
            None => Ok(Self { checker, id, options, method }),
        }
    }

    /// Solves as far as it can within the limits, whose time is for the whole run. It fails only if it has no row at
    /// all, so look at [`Solution::shortfall`].
    pub fn solve(&self, problem: &Problem, request: &Request) -> Result<Solution, Diagnostic> {
        self.solve_reporting(problem, request, |_| {})
    }

    /// Tells `report` now and then what share of the way the present pass has done.
    pub(crate) fn solve_reporting(
        &self,
        problem: &Problem,
        request: &Request,
        report: impl Fn(f64),
    ) -> Result<Solution, Diagnostic> {
        check(problem, request)?;
        let calls =
            if self.method == Method::Euler { euler::calls(problem, request)? } else { calls(problem, request) };
        let began = Instant::now();
        let call = |name: &str, arguments: &[Value]| {
            let time = self.options.limits.time.saturating_sub(began.elapsed());
            let value = self.theory().call_within(name, arguments, time).map_err(|error| self.stopped(error))?.value;
            (calls.read)(&value, problem, request).ok_or_else(|| {
                self.stopped(Diagnostic::new("the solver gave no account").of_kind(DiagnosticKind::Unsolved))
            })
        };
        let first = call(calls.first.0, &calls.first.1).map_err(|shortfall| shortfall.explanation)?;
        let (Account { mut standing, mut rows, mut points }, (next, mut arguments)) = (first, calls.next);
        let (mut moves, fixed, least) = (calls.first_moves, arguments.len(), began.elapsed() * OVERHEADS_PER_CALL);
        let outcome = loop {
            let state = match standing {
                _ if rows.len() > request.samples as usize => break Ok(None),
                Standing::Arrived => break Ok(None),
                Standing::Stranded(trouble) => break Ok(Some(trouble)),
                Standing::Underway(state, share) => {
                    report(share);
                    state
                }
            };
            arguments.splice(fixed.., [moves.into(), state]);
            let called = Instant::now();
            let mut more = match call(next, &arguments) {
                Ok(more) => more,
                Err(shortfall) => break Err(shortfall),
            };
            let wanted = (began.elapsed() / CALLS_PER_RUN).clamp(SHORTEST_CALL, LONGEST_CALL).max(least);
            moves = ((moves as f64 * wanted.div_duration_f64(called.elapsed()).min(MAX_SPEEDUP)).ceil() as u64).max(1);
            standing = more.standing;
            rows.append(&mut more.rows);
            points.append(&mut more.points);
            if request.points == 0 {
                points = points.into_iter().max_by(|a, b| a.share.cmp(&b.share)).into_iter().collect();
            }
        };

        // A step may pass the end, and a later pass goes over the same times again.
        points.retain(|point| point.share < BigRational::one());
        points.extend(rows.iter().filter(|_| request.points > 0).cloned());
        points.sort_by_cached_key(|point| Rational::from(point.share.clone()));
        points.dedup_by(|a, b| a.share == b.share);
        rows.extend(points.last().filter(|point| rows.last().is_some_and(|row| point.share > row.share)).cloned());
        points.retain(|_| request.points > 0);
        let shortfall = outcome.map_or_else(Some, |trouble| Some(explain(&trouble?, problem, rows.last())));
        match shortfall {
            Some(shortfall) if rows.is_empty() => Err(shortfall.explanation),
            shortfall => {
                Ok(Solution { rows, points, shortfall, theorem: self.method.source().1, request: request.clone() })
            }
        }
    }

    fn theory(&self) -> Theory<'_> {
        self.checker.theory(self.id)
    }

    /// Why a call has failed.
    fn stopped(&self, explanation: Diagnostic) -> Shortfall {
        match explanation.kind {
            // The call had only what was left of the time.
            DiagnosticKind::Timeout => Shortfall::out_of_time(self.options.limits.time),
            DiagnosticKind::Cancelled => Shortfall { cause: Cause::Cancelled, explanation },
            _ => Shortfall { cause: Cause::Limit, explanation },
        }
    }
}

fn check(problem: &Problem, request: &Request) -> Result<(), Diagnostic> {
    match request.accuracy {
        _ if request.samples == 0 => Err(Diagnostic::new("there must be at least one sample")),
        Accuracy::Significant { digits: 0, .. } => Err(Diagnostic::new("there must be at least one significant digit")),
        Accuracy::Places(_) | Accuracy::Significant { .. } if problem.has_sets() => {
            Err(Diagnostic::new("a set of solutions has no digits of its own, only bounds")
                .note("ask for those, or give exact values"))
        }
        _ => Ok(()),
    }
}

fn explain(trouble: &Value, problem: &Problem, last: Option<&Row>) -> Shortfall {
    // An obstacle of Euler's method has a share of its own, since a rough pass foresees it.
    let foreseen = parts(trouble).1.first().and_then(BigRational::from_value).zip(problem.times.rational());
    let foreseen = foreseen
        .and_then(|(share, (begin, _))| Some(format!("= {}", towards(&problem.times.at(&share.into())?, begin))));
    Shortfall::of(trouble, problem, foreseen.or_else(|| Some(problem.times.reached(last?))).as_deref())
}

fn calls(problem: &Problem, request: &Request) -> Calls {
    let (accuracy, digits) = match request.accuracy {
        Accuracy::Places(places) => (constructor("Places", [places.into()]), places),
        Accuracy::Significant { digits, places } => {
            (constructor("Significant", [digits.into(), places.into()]), digits)
        }
        Accuracy::Bounds(places) => (constructor("Bounds", [places.into()]), places),
    };
    let shared = || vec![problem.value(), accuracy.clone(), request.samples.into()];
    let spacing =
        if request.points == 0 { BigRational::zero() } else { BigRational::new(1.into(), request.points.into()) };
    let size = problem.field.iter().map(Expr::size).sum::<usize>() + problem.field.len().pow(2);
    let cost = (size as u64).saturating_mul((u64::from(digits) + 10).saturating_pow(2));
    let next = ("SolverNext", shared().into_iter().chain([spacing.into()]).collect());
    Calls { first: ("SolverFirst", shared()), next, first_moves: (FIRST_WORK / cost).max(1), read }
}

/// The theory's `account`.
fn read(account: &Value, problem: &Problem, _: &Request) -> Option<Account> {
    let interval = |value: &Value| match parts(value) {
        ("Interval", [low, high]) => Some(Interval { low: low.to().ok()?, high: high.to().ok()? }),
        _ => None,
    };
    let row = |value: &Value| {
        let ("Row", [Value::Number(share), Value::List(values)]) = parts(value) else { return None };
        let mut values = values.iter().map(interval).collect::<Option<Vec<_>>>()?;
        let clock = if problem.times.rational().is_none() { values.pop() } else { None };
        let exact = problem.times.at(&share.clone().into()).map(|time| Interval::point(time.to_big()));
        Some(Row { share: share.clone(), time: exact.or(clock.clone())?, values, clock })
    };
    let ("Account", [state, Value::List(rows), Value::List(points)]) = parts(account) else { return None };
    let standing = match parts(state) {
        ("Underway", [_, Value::Number(share), ..]) => Standing::Underway(state.clone(), share.to_f64()?),
        ("Arrived", []) => Standing::Arrived,
        ("Stranded", [trouble]) => Standing::Stranded(trouble.clone()),
        _ => return None,
    };
    let [rows, points] = [rows, points].map(|rows| rows.iter().map(row).collect::<Option<Vec<_>>>());
    Some(Account { standing, rows: rows?, points: points? })
}
