//! The library as a host program uses it.

use std::{
    fmt::Debug,
    sync::{Arc, Mutex},
    thread,
    time::Duration,
};

use mlr::{
    BigInt, BigRational, Checker, DiagnosticKind as Kind, FromValue, Language, Limits, Numerals, Options, Value,
};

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
    assert_eq!(run.unwrap_err().kind, Kind::Cancelled);
    checker.check_text("late.mlg", "lemma L : 0 < 1 by arith;");
    cancel.lower();
    assert_eq!(checker.theory(id).eval("Spin 5", Numerals::Fractions).unwrap().value, "0");
    assert!(checker.errors()[0].kind == Kind::Cancelled && checker.summary().theorems == 0);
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

fn checker_with(change: impl FnOnce(&mut Options)) -> Checker {
    let mut options = Options::default();
    change(&mut options);
    Checker::new(options)
}

fn kinds(mut checker: Checker, text: &str) -> Vec<Kind> {
    checker.check_text("a.mlg", text);
    checker.errors().iter().chain(&checker.warnings()).map(|it| it.kind).collect()
}

#[test]
fn each_error_of_a_check_has_its_kind() {
    for (text, kind) in [
        ("def A := (", Kind::Syntax),
        ("lemma L : True proof use (; qed", Kind::Syntax),
        ("lemma L : True by nonsense;", Kind::Syntax),
        ("lemma L : True by try nonsense;", Kind::Syntax),
        ("def A := B", Kind::UnknownName),
        ("lemma L : True by use M;", Kind::UnknownName),
        ("def A := 1 + True", Kind::Invalid),
        ("const F : nat => nat | F Zero -> 0", Kind::Invalid),
        ("import nowhere", Kind::Import),
        ("lemma L : 1 < 0 by arith;", Kind::Proof),
        ("theorem T : ex n : nat. n = n proof witness 0; qed", Kind::Proof),
        ("def F (n : nat) : nat := F (n + 1) measure n", Kind::Proof),
        ("lemma L : 1 < 0 by admit;", Kind::Admit),
        ("axiom A : 0 < 1", Kind::Axiom),
        ("def Zero := 1", Kind::Warning),
        ("lemma L : all n : nat. n = n by induct?;", Kind::Warning),
    ] {
        assert_eq!(kinds(checker_with(|it| it.no_axioms = true), text), [kind], "{text}");
    }
}

#[test]
fn a_limit_keeps_its_kind_inside_any_tactic() {
    let limited = |change: fn(&mut Limits)| checker_with(|options| change(&mut options.limits));
    let claim = "Spin 1000000000000000 = 0";
    let scripts = ["ng", "try ng", "simp", "arith", "auto", "first { ng; } { arith; }", "have H : A by ng"];
    let lemmas =
        scripts.map(|script| format!("lemma L : A proof {script}; qed").replace('A', claim).replace("};", "}"));
    for declaration in lemmas.iter().cloned().chain([format!("eval {claim}")]) {
        let text = format!("{SPIN}\n{declaration}");
        assert_eq!(kinds(limited(|it| it.steps = 100_000), &text)[0], Kind::Limit, "{text}");
    }
    for declaration in [lemmas[1].clone(), format!("eval {claim}")] {
        let checker = limited(|it| (it.steps, it.time) = (u64::MAX, Duration::from_secs(1)));
        assert_eq!(kinds(checker, &format!("{SPIN}\n{declaration}")), [Kind::Timeout]);
    }
    let mut checker = limited(|it| it.time = Duration::from_secs(1));
    let id = checker.check_text("a.mlg", SPIN);
    assert_eq!(checker.theory(id).call("Spin", &[u64::MAX.into()]).unwrap_err().kind, Kind::Timeout);
    let search = "lemma L : all x y : int. 3 ** 600000 * x = 7 ** 300000 * y + 1 -> x <= 0 by arith;";
    assert_eq!(kinds(limited(|it| it.search = 1000), search), [Kind::Limit]);
    assert_eq!(kinds(limited(|it| it.digits = 100), "eval 10 ** 1000"), [Kind::Limit]);
    assert_eq!(kinds(limited(|it| it.file_size = 3), "eval 1"), [Kind::Limit]);
    assert_eq!(kinds(limited(|it| it.nesting = 200), &format!("eval {}1", "- ".repeat(300))), [Kind::Limit]);
}

#[test]
fn each_error_of_a_run_has_its_kind() {
    let mut checker = Checker::new(Options::default());
    let text = "theorem Half : all n : nat. 0 < n -> ex m : nat. m < n proof assume n H; witness 0; arith; qed
        lemma Wrong : 1 < 0 by arith;
        theorem Bad : ex n : nat. n < 0 proof witness 1; use Wrong; qed
        axiom Oracle : ex n : nat. 0 < n";
    let id = checker.check_text("a.mlg", text);
    let theory = checker.theory(id);
    let call = |name, arguments: &[Value]| theory.call(name, arguments).unwrap_err().kind;
    assert_eq!(call("Half", &[0.into()]), Kind::Premise);
    assert_eq!(call("Half", &[true.into()]), Kind::Invalid);
    assert_eq!(call("Half", &[]), Kind::Conversion);
    assert_eq!(call("Nothing", &[]), Kind::UnknownName);
    assert_eq!(call("Bad", &[]), Kind::Unproved);
    assert_eq!(call("Wrong", &[]), Kind::Extraction);
    let eval = |term| theory.eval(term, Numerals::Constructors).unwrap_err().kind;
    assert_eq!(["1 +", "10 ** 10 ** 9", "10 ** 9"].map(eval), [Kind::Syntax, Kind::Limit, Kind::Limit]);
    let export = |name| theory.export(name, Language::Rust).unwrap_err().kind;
    assert_eq!(["Oracle", "Bad"].map(export), [Kind::Export, Kind::Unproved]);

    let refusal = theory.call("Half", &[0.into()]).unwrap_err();
    assert_eq!(refusal.to_string(), "the premise `0 < 0` of `Half` fails for these arguments");
    assert_eq!(
        refusal.with_notes().to_string(),
        format!("{refusal}\n  = Half : all n : nat. 0 < n -> ex m : nat. m < n")
    );
    assert_eq!(theory.call("Half", &[0.into()]), Err(refusal));
    assert_eq!(theory.call("Half", &[1.into()]).unwrap().to_string(), "0");
    assert!(theory.eval("cOracle", Numerals::Fractions).unwrap().to_string().contains("rests on: axiom Oracle"));
}

#[test]
fn a_theory_answers_for_itself_and_its_imports_alone() {
    let shaky = |name: &str| (name == "shaky").then(|| "def Zero := 1 axiom A : True lemma L : 1 < 0 by arith;".into());
    let mut checker = Checker::new(Options::default()).with_resolver(shaky);
    let bad = checker.check_text("bad", "import shaky\ndef B := C");
    let good = checker.check_text("good", "lemma M : 0 < 1 by arith;");
    let files = |id| checker.theory(id).errors().into_iter().map(|it| it.location.unwrap().file().to_owned());
    assert!(files(bad).eq(["shaky.mlg", "bad"]) && files(good).count() == 0);
    assert_eq!([bad, good].map(|id| checker.theory(id).warnings().len()), [1, 0]);
    let summaries = [bad, good].map(|id| checker.theory(id).summary().to_string());
    assert_eq!(summaries, ["proved nothing in 2 files; axioms: A", "proved 1 theorem in 1 file"]);
    let before = checker.errors();
    checker.check_text("bad", "");
    assert_eq!((checker.errors(), checker.theory(bad).errors()), (vec![], before));
    assert_eq!(format!("{:?}", checker.theory(good)), r#"Theory { file: "good", .. }"#);
}

#[test]
fn the_error_of_a_resolver_stands_at_the_import_until_it_answers() {
    let answer = Arc::new(Mutex::new(Ok(None)));
    let shared = answer.clone();
    let mut checker = Checker::new(Options::default()).with_fallible_resolver(move |_| shared.lock().unwrap().clone());
    let folder = crate::support::Folder::with(&[("a.mlg", "\nimport gain\neval Gain"), ("gain.mlg", "def Gain := 1")]);
    for (given, expected) in [
        (Err("the store\nis down"), "2:1 import cannot import `gain`: the store is down"),
        (Err("no access"), "2:1 import cannot import `gain`: no access"),
        (Ok(Some("def Gain := 2".to_owned())), "2"),
        (Err("gone"), "2:1 import cannot import `gain`: gone"),
        (Ok(None), "1"),
    ] {
        *answer.lock().unwrap() = given;
        let id = checker.check_file(folder.path().join("a.mlg")).unwrap();
        let errors = checker
            .errors()
            .into_iter()
            .map(|it| format!("{} {} {}", it.location.unwrap().start(), it.kind, it.message));
        assert_eq!(errors.collect::<String>() + &checker.theory(id).evaluations().concat(), expected);
    }
}

#[test]
fn rust_values_come_back_from_a_theory_and_from_their_text() {
    fn trip<T: Into<Value> + FromValue + Clone + PartialEq + Debug>(ty: &str, rust: T, text: &str) {
        let (checker, id) = accepted(&format!("def Same (x : {ty}) := x def Written : {ty} := {text}"));
        let (theory, value) = (checker.theory(id), rust.clone().into());
        assert_eq!(value.to_string(), text);
        assert_eq!(theory.call("Written", &[]).unwrap().value, value);
        assert_eq!(theory.call("Same", &[value]).unwrap().value.to(), Ok(rust));
    }
    trip("list (list int)", [vec![-1, 2], vec![]], "(-1 :: 2 :: Nil) :: Nil :: Nil");
    trip("(nat * nat) * boole * unit * int", ((1, 2), true, (), BigInt::from(-3)), "((1, 2), True, Unit, -3)");
    trip("list (unit + int)", vec![None, Some(-1)], "Inl Unit :: Inr (-1) :: Nil");
    trip("rat + boole", Err::<bool, _>(BigRational::new(1.into(), 2.into())), "Inl (1/2)");

    assert_eq!(Value::from(&[1, 2][..]), (1..3).collect());
    assert_eq!(Value::try_from(0.1).unwrap().to_string(), "3602879701896397/36028797018963968");
    assert_eq!(Value::try_from(0.1).and_then(f64::try_from), Ok(0.1));
    assert_eq!(Value::try_from(f64::NAN).unwrap_err().kind, Kind::Conversion);
    assert!(f32::try_from(Value::from(BigInt::from(2).pow(200))).is_err());
    assert!(<[u8; 3]>::try_from(Value::from([1, 2])).is_err() && u8::try_from(&Value::from(-1)).is_err());
}

#[test]
fn options_are_equal_whatever_their_flag() {
    let (options, mut other) = (Options::default(), Options::default());
    assert!(options == other && options.cancel != other.cancel && options.cancel == options.clone().cancel);
    other.limits.steps += 1;
    assert_ne!(options, other);
}
