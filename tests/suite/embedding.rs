//! The library as a host program uses it.

use std::{thread, time::Duration};

use mlr::{BigRational, Checker, Numerals, Options, Value};

use crate::support::accepted;

const SPIN: &str = "const Spin : nat => nat | Spin Zero -> 0 | Spin (Succ n) -> Spin n";

#[test]
fn values_go_in_and_come_back() {
    let (checker, id) = accepted(
        "import reals.real
        algebra tree := Leaf | Node tree int tree
        def Mixed (n : nat) (p : rat * boole) (t : tree) := (Node t n Leaf, lft p :: Nil, not rht p)
        def Adder (n : nat) := [m : nat] n + m",
    );
    let (theory, half) = (checker.theory(id), BigRational::new(1.into(), 2.into()));
    let leaf = || Value::Constructor("Leaf".into(), vec![]);
    let result = theory.call("Mixed", &[3.into(), (half.clone(), true).into(), leaf()]).unwrap().value;
    assert_eq!(
        result.to::<(Value, Vec<BigRational>, bool)>().unwrap(),
        (Value::Constructor("Node".into(), vec![leaf(), 3.into(), leaf()]), vec![half.clone()], false)
    );
    assert_eq!(theory.call("Reverse", &[vec![1, 2].into()]).unwrap().value, vec![2, 1].into());
    assert_eq!(theory.call("RealApprox", &[half.clone().into(), 5.into()]).unwrap().value, half.into());
    assert!(result.to::<u8>().is_err() && Value::from(256).to::<u8>().is_err());
    let refusal = |name, arguments: &[Value]| theory.call(name, arguments).unwrap_err().to_string();
    assert!(refusal("Adder", &[(-1).into()]).starts_with("<argument 1>:1:1: expected `nat`"));
    assert!(refusal("Adder", &[1.into()]).contains("holds a function"));
}

#[test]
fn a_host_resolves_imports_but_not_those_of_the_library() {
    let resolve = |name: &str| match name {
        "plant.gain" => Some("import std.vec def Gain := Norm (2 :: Nil)".to_owned()),
        "std.list" | "cycle" => Some("import cycle".to_owned()),
        _ => None,
    };
    let mut checker = Checker::new(Options::default()).with_resolver(resolve);
    let id = checker.check_text("main", "import plant.gain");
    assert_eq!((checker.errors().len(), checker.theory(id).call("Gain", &[]).unwrap().value), (0, 2.into()));
    checker.check_text("other", "import cycle");
    assert!(checker.errors()[0].message.contains("cycle.mlg -> cycle.mlg"));
}

#[test]
fn a_program_whose_proof_failed_does_not_run() {
    let mut checker = Checker::new(Options::default());
    let text = "lemma False1 : 1 < 0 by arith;\ntheorem Bad : ex n : nat. n < 0 proof witness 1; use False1; qed";
    let id = checker.check_text("bad.mlg", text);
    assert_eq!(checker.errors()[0].location.as_ref().unwrap().start().column, 25);
    assert!(checker.theory(id).call("Bad", &[]).unwrap_err().message.contains("`False1`, which is not proved"));
}

#[test]
fn another_thread_cancels_a_run_and_a_check() {
    let options = Options::default();
    let (cancel, mut checker) = (options.cancel.clone(), Checker::new(options));
    let id = checker.check_text("spin.mlg", SPIN);
    let run = thread::scope(|scope| {
        let run = scope.spawn(|| checker.theory(id).call("Spin", &[u64::MAX.into()]));
        thread::sleep(Duration::from_millis(50));
        cancel.raise();
        run.join().unwrap()
    });
    assert!(run.unwrap_err().message.contains("interrupted"));
    checker.check_text("late.mlg", "lemma L : 0 < 1 by arith;");
    cancel.lower();
    assert_eq!(checker.theory(id).eval("Spin 5", Numerals::Fractions).unwrap().value, "0");
    assert!(checker.errors()[0].message.contains("interrupted") && checker.summary().theorems == 0);
}

#[test]
fn two_checkers_work_side_by_side() {
    let run = |value: u32| {
        let (checker, id) = accepted(&format!("import std.rat def Own := {value} lemma Is : Own = {value} by arith;"));
        checker.theory(id).call("Own", &[]).unwrap().value
    };
    assert_eq!(
        [1, 2].map(|value| thread::spawn(move || run(value))).map(|thread| thread.join().unwrap()),
        [1.into(), 2.into()]
    );
}

#[test]
fn errors_come_in_one_order_on_any_number_of_threads() {
    let text: String =
        (0..60).map(|n| format!("lemma L{n} : all a : rat. abs (a * {}) < {n} by arith;\n", n % 2)).collect();
    let errors = |threads: usize| {
        let mut options = Options::default();
        options.threads = threads.try_into().ok();
        let mut checker = Checker::new(options);
        checker.check_text("a.mlg", &text);
        format!("{:?}", checker.errors())
    };
    assert!(errors(1) == errors(4) && errors(1).contains("L59"));
}
