//! Steps a pendulum under a controller, which sees the state and sets a torque ten times a second.
//!
//! Each step is certified: from the state that it starts in, the exact solution ends within 10^-12 of the next one.

use std::error::Error;

use mlr::{
    BigRational, Options,
    solve::{Accuracy, Problem, Request, Solver},
};

fn main() -> Result<(), Box<dyn Error>> {
    let (solver, request) = (Solver::new(Options::default())?, Request::new(Accuracy::Places(12)));
    let number = |whole: i32| BigRational::from_integer(whole.into());
    let (mut t, mut x, mut v) = (number(0), number(1), number(0));
    for _ in 0..10 {
        let torque = -(&x * number(3)) - &v * number(2);
        let plant = format!("x'' + x'/2 + sin(x) = {torque}; x({t}) = {x}; x'({t}) = {v}");
        let solution = solver.solve(&Problem::parse(&plant, &format!("{t} + 0.1"))?, &request)?;
        if let Some(shortfall) = solution.shortfall {
            return Err(shortfall.explanation.into());
        }
        let end = solution.last();
        (t, x, v) = (end.time.centre(), end.values[0].centre(), end.values[1].centre());
        println!("t = {t}, x = {x}, v = {v}");
    }
    Ok(())
}

#[test]
fn it_runs() {
    main().unwrap();
}
