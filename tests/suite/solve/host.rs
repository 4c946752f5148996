//! The solver as a host program uses it.

use std::{thread, time::Duration};

use mlr::{
    BigRational, DiagnosticKind,
    solve::{Accuracy, Cause, Problem, Request, Solver},
};

use super::{SOLVER, options, unit};
use crate::support::decimal;

#[test]
fn rows_are_exact_rationals() {
    let mut problem = Problem::parse("dy/dx = 2x; y(1) = 1", "0").unwrap();
    problem.show("z = 3y").unwrap();
    assert!(problem.show("y^2, w").is_err());
    assert_eq!((problem.time_name(), problem.names()), ("x", &["y".to_owned(), "z".to_owned()][..]));
    let mut request = Request::new(Accuracy::Places(3));
    (request.samples, request.points) = (3, 10);
    let solution = SOLVER.solve(&problem, &request).unwrap();
    let (row, third) = (&solution.rows[1], BigRational::new(1.into(), 3.into()));
    assert_eq!((&row.share, &row.time.low, &row.time.high), (&third, &(&third + &third), &(&third + &third)));
    assert_eq!((row.values[1].centre(), row.values[1].radius()), (decimal("1.333"), unit(3)));
    assert!(solution.rows.len() == 4 && solution.shortfall.is_none() && solution.theorem == "SolverCertified");
    assert!(solution.points.len() > 10 && solution.points.is_sorted_by(|a, b| a.share < b.share));
    assert_eq!(solution.rows[0].to_string(), "[1, 1] [999/1000, 1001/1000] [2999/1000, 3001/1000]");
    assert_eq!(SOLVER.solve(&problem, &request), Ok(solution));
    request.samples = 0;
    assert!(SOLVER.solve(&problem, &request).is_err());
}

#[test]
fn a_partial_result_has_a_cause() {
    let problem = Problem::parse("x' = -1/x; x(0) = 1", "1").unwrap();
    let shortfall = SOLVER.solve(&problem, &Request::new(Accuracy::Places(3))).unwrap().shortfall.unwrap();
    assert_eq!(shortfall.explanation.kind, DiagnosticKind::Unsolved);
    assert_eq!((shortfall.cause, shortfall.explanation.location.unwrap().start().column), (Cause::Leaves, 6));
}

#[test]
fn another_thread_cancels_a_run() {
    let (options, problem) = (options(), Problem::parse("x'' = -x^3; x(0) = 1; x'(0) = 0", "1e6").unwrap());
    let (cancel, solver) = (options.cancel.clone(), Solver::new(options).unwrap());
    let outcome = thread::scope(|scope| {
        let run = scope.spawn(|| solver.solve(&problem, &Request::new(Accuracy::Places(100))));
        thread::sleep(Duration::from_secs(1));
        cancel.raise();
        run.join().unwrap()
    });
    // On a busy machine even the first row may be missing.
    match outcome {
        Ok(solution) => assert_eq!(solution.shortfall.unwrap().cause, Cause::Cancelled),
        Err(error) => assert_eq!(error.kind, DiagnosticKind::Cancelled),
    }
}

#[test]
fn a_problem_is_refused_with_a_kind_and_compared_by_what_it_asks() {
    use DiagnosticKind::*;
    let parse = |text| Problem::parse(text, "1");
    let texts = ["x' = (; x(0) = 1", "x' = k; x(0) = 1", "x' = x", "x' = x^99999; x(0) = 1"];
    assert_eq!(texts.map(|text| parse(text).unwrap_err().kind), [Syntax, UnknownName, Invalid, Limit]);
    assert_eq!(parse("x' = 2x; x(0) = 1"), parse("x(0) = 1\nx' = 2 * x"));
    assert_ne!(parse("x' = 2x; x(0) = 1"), Problem::parse("x' = 2x; x(0) = 1", "2"));
}
