//! Steps a damped spring under a controller, which sees the state and sets a force ten times a second.
//!
//! Each step is certified: from the state that it starts in, the exact solution ends within 10^-12 of the next one.

use std::error::Error;

use mlr::{BigRational, Checker, Options};

const PLANT: &str = "
    import solvers.solve

    /// x' = v and v' = force - x - v / 2, where variable 0 is the time.
    def Spring (force : rat) : list poly :=
      PolyVar 2 :: PolyPlus (PolyConst force)
        (PolyPlus (PolyTimes (PolyConst (-1)) (PolyVar 1)) (PolyTimes (PolyConst (-1/2)) (PolyVar 2))) :: Nil

    theorem Step : all force t x v : rat. ex rows. Accurate (Spring force) t (x :: v :: Nil) (t + 1/10) 12 rows
    proof assume force t x v; use TaylorDigits _ _ _ _ 1; simp; qed
";

fn main() -> Result<(), Box<dyn Error>> {
    let mut checker = Checker::new(Options::default());
    let id = checker.check_text("plant.mlg", PLANT);
    checker.errors().into_iter().next().map_or(Ok(()), Err)?;

    let number = |above: i32, below: i32| BigRational::new(above.into(), below.into());
    let (mut t, mut x, mut v) = (number(0, 1), number(1, 1), number(0, 1));
    for _ in 0..10 {
        let (force, end) = (-(&x * number(3, 1)) - &v * number(2, 1), &t + number(1, 10));
        let run = checker.theory(id).call("Step", &[force.into(), t.into(), x.into(), v.into()])?;
        let rows: Vec<(BigRational, Vec<BigRational>)> = run.value.to()?;
        // A solver that gives up ends its table early.
        let (_, state) = rows.last().filter(|(time, _)| *time == end).ok_or("the step is not certified")?;
        (t, x, v) = (end, state[0].clone(), state[1].clone());
        println!("t = {t}, x = {x}, v = {v}");
    }
    Ok(())
}

#[test]
fn it_runs() {
    main().unwrap();
}
