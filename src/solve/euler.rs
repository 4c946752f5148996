//! The paper's method, which `solvers.solve` runs on polynomials with rational data.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::{
    Accuracy, Interval, Problem, Request, Row,
    expr::{Expr, Form, Operator, constructor, parts},
    solver::{Account, Calls, Standing},
};
use crate::{
    driver::{Diagnostic, Value},
    guard::deep,
    number::Rational,
};

/// The operations in a right side once its powers are written out.
const MAX_SIZE: usize = 8000;

/// The theory's `poly`, unless there is none within the `room`.
fn poly(expr: &Expr, room: &mut usize) -> Option<Value> {
    *room = room.checked_sub(1)?;
    let mut join = |name, left: &Expr, right: &Expr| {
        // A constant goes to the left, where the method takes it for a factor.
        let (left, right) = if right.rational().is_some() { (right, left) } else { (left, right) };
        deep(|| Some(constructor(name, [poly(left, room)?, poly(right, room)?])))
    };
    match expr.form() {
        Form::Constant(number) => Some(constructor("PolyConst", [number.to_big().into()])),
        Form::Variable(index) => Some(constructor("PolyVar", [(*index).into()])),
        Form::Negation(operand) => join("PolyTimes", &(-1).into(), operand),
        Form::Binary(Operator::Plus, left, right) => join("PolyPlus", left, right),
        Form::Binary(Operator::Minus, left, right) => join("PolyPlus", left, &-right.clone()),
        Form::Binary(Operator::Times, left, right) => join("PolyTimes", left, right),
        Form::Power(_, 0) => poly(&1.into(), room),
        Form::Power(base, n) => join("PolyTimes", &base.clone().power(n / 2), &base.clone().power(n - n / 2)),
        Form::Pi | Form::Call(..) => None,
    }
}

pub fn calls(problem: &Problem, request: &Request) -> Result<Calls, Diagnostic> {
    let refusal =
        |what: &str| Diagnostic::new(format!("Euler's method takes only {what}")).note("leave out `--method`");
    let number = |number: &Rational| Value::from(number.to_big());
    let is_plain = |expr: &Expr| expr.walk(|_| true).all(|part| !matches!(part.form(), Form::Call(..)));
    let field = problem.field.iter().map(|expr| poly(expr, &mut { MAX_SIZE }).filter(|_| is_plain(expr)));
    let field: Vec<Value> =
        field.collect::<Option<_>>().ok_or_else(|| refusal("short polynomials over the rationals"))?;
    let start: Option<Vec<Value>> = problem.start.iter().map(|expr| expr.rational().map(number)).collect();
    let (start, (begin, finish)) =
        start.zip(problem.times.rational()).ok_or_else(|| refusal("exact rational initial values and times"))?;
    let (Accuracy::Places(digits), true) = (request.accuracy, problem.shown.len() == field.len()) else {
        return Err(refusal("`--digits`, and shows only the variables"));
    };
    let first = vec![number(begin), start.into(), number(finish), request.samples.into(), digits.into()];
    let spacing = (finish - begin).abs().div_or_zero(&i64::from(request.points).into());
    let next = [&first[..], &[constructor("ByEuler", []), field.into(), number(&spacing)]].concat();
    Ok(Calls { first: ("SolveFirst", first), next: ("SolveNext", next), first_moves: 1, read })
}

/// The theory's `report`.
fn read(report: &Value, problem: &Problem, request: &Request) -> Option<Account> {
    let (("Report", [status, rows, points]), Accuracy::Places(digits)) = (parts(report), request.accuracy) else {
        return None;
    };
    let ((begin, finish), unit) = (problem.times.rational()?, BigRational::new(1.into(), BigInt::from(10).pow(digits)));
    let share = |time: &BigRational| (&Rational::from(time.clone()) - begin).div_or_zero(&(finish - begin)).to_big();
    let row = |(time, state): (BigRational, Vec<BigRational>)| Row {
        share: share(&time),
        time: Interval::point(time),
        clock: None,
        values: state.iter().map(|value| Interval { low: value - &unit, high: value + &unit }).collect(),
    };
    let [rows, points] = [rows, points].map(|rows| Some(rows.to::<Vec<_>>().ok()?.into_iter().map(row).collect()));
    let ("Status", [stage, Value::Number(time), ..]) = parts(status) else { return None };
    let standing = match parts(stage) {
        ("Stopped", [obstacle]) => Standing::Stranded(obstacle.clone()),
        // The method's own time always runs forward.
        _ => Standing::Underway(status.clone(), share(&if finish < begin { -time } else { time.clone() }).to_f64()?),
    };
    Some(Account { standing, rows: rows?, points: points? })
}
