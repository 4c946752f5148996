//! Checks a theory from a string, reports its errors, and runs one of its programs.

use mlr::{Checker, Diagnostic, Options};

const THEORY: &str = "
    theorem Split : all n : nat. ex a b : nat. n = a + b & a <= b & b <= a + 1
    proof assume n; witness toNat (div n 2), toNat (n - div n 2); arith; qed

    theorem Wrong : all a : rat. 0 < a -> 1 <= a by arith;
";

fn main() -> Result<(), Diagnostic> {
    let mut checker = Checker::new(Options::default());
    let id = checker.check_text("split.mlg", THEORY);
    for error in checker.errors() {
        println!("{error}\n{}\n", error.notes.join("\n"));
    }

    // `Split` does not rest on the proof that failed, so it may run.
    let (small, large): (u32, u32) = checker.theory(id).call("Split", &[7.into()])?.value.to()?;
    println!("7 = {small} + {large}");
    Ok(())
}

#[test]
fn it_runs() {
    main().unwrap();
}
