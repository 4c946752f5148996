mod loops;
mod numbers;

use std::{sync::Arc, time::Duration};

use proptest::{prelude::*, test_runner::RngSeed};

use super::{Runner, Stop};
use crate::kernel::tests::{
    build::*,
    random::{random_term, reference},
    twins,
};

/// The usual runner, then some that trace early and collect often.
fn runners(signature: &Signature) -> [Runner<'_>; 3] {
    let usual = || Runner::new(signature, Limits::default());
    [
        usual(),
        Runner { warm_up: 0, growth: |bytes| bytes + bytes / 16, ..usual() },
        Runner { warm_up: 4, growth: |bytes| bytes + bytes / 16, ..usual() },
    ]
}

/// Each runner gives the kernel's normal form, without the kernel's help.
fn assert_agreement(signature: &Signature, terms: &[Term]) {
    for (row, term) in terms.iter().enumerate() {
        assert!(signature.type_of(term).is_ok(), "row {row}");
        let expected = signature.machine().run(term).unwrap();
        for runner in runners(signature) {
            assert!(runner.attempt(term).unwrap() == expected, "row {row}");
        }
    }
}

/// `Build n` is the list of `entry` for each number below `n`.
fn list_of(signature: &mut Signature, list: AlgebraId, ty: Type, entry: impl Fn(&Term) -> Term) -> (Type, Term) {
    let (list, n) = (Type::Algebra(list, [ty].into()), &var(NAT));
    let cons = |rest| Term::construct(&list, 1, &[entry(n), rest]);
    let rules = |f: &Term| vec![rule([zero()], &Term::construct(&list, 0, &[])), rule([succ(n)], &cons(app(f, &[n])))];
    (list.clone(), signature.program(arrow([NAT, list.clone()]), rules).unwrap())
}

#[test]
fn numbers_cross_the_size_of_a_word() {
    let edges = [0, 1, -1, 1 << 30, (1 << 60) - 1, 1 << 60, -(1 << 60), -(1 << 60) - 1, i64::MAX, i64::MIN].map(num);
    let (n, p) = (&var(NAT), &var(POS));
    let mut terms = Vec::new();
    for (a, b) in edges.iter().flat_map(|a| edges.iter().map(move |b| (a, b))) {
        terms.extend([Add, Subtract, Multiply, Divide, Div, Mod, AtMost, Less, Equal].map(|it| it.of([a, b])));
        terms.push(Equal.of([&Subtract.of([&Add.of([a, b]), b]), a]));
    }
    for edge in &edges {
        terms.push(case(NAT, INT, &[&Abs.of([edge]), &num(-1), &lam(&[n], n)]));
        let positive = &plus(&Abs.of([edge]), 1);
        terms.push(case(POS, INT, &[positive, &num(0), &lam(&[p], p), &lam(&[p], &Negate.of([p]))]));
    }
    assert_agreement(&Signature::default(), &terms);
}

#[test]
fn equality_tells_constructors_apart() {
    let ty = Type::sum(Type::boole(), Type::boole());
    let values =
        [(0, true), (0, false), (1, true)].map(|(index, field)| Term::construct(&ty, index, &[Term::boolean(field)]));
    let equal = |a, b| app(&Term::constant(Const::Primitive(Equal), [ty.clone()]), &[a, b]);
    assert_agreement(&Signature::default(), &values.each_ref().map(|value| equal(&values[0], value)));
}

#[test]
fn values_survive_collections() {
    let mut signature = Signature::default();
    let (list, double, [m, k]) = (signature.list(), &signature.double(), &vars(NAT));
    let long = |n: &Term| Divide.of([&Power.of([&num(3), n]), &num(7)]);
    let (ty, numbers) = &list_of(&mut signature, list, RAT, long);
    let (_, others) = &list_of(&mut signature, list, RAT, |n| Max.of([&long(n), &num(1)]));
    let function = |n: &Term| lam(&[m, k], &Add.of([&app(double, &[n]), &Multiply.of([m, k])]));
    let (_, functions) = &list_of(&mut signature, list, arrow([NAT, NAT, NAT]), function);
    let equal = |a: &Term, b: &Term| {
        Term::constant(Const::Primitive(Equal), [ty.clone()]).apply([a, b].map(|it| app(it, &[&num(400)])))
    };
    let (built, closures) = (app(numbers, &[&num(400)]), app(functions, &[&num(300)]));
    // Both signs share the limbs of each number, and the last numbers are too long for limbs.
    let (x, halved) = (&var(RAT), |n: &Term| Divide.of([&Power.of([&num(1001), n]), &Power.of([&num(2), n])]));
    let twice = |n: &Term| let_in(x, &halved(n), RAT, &Min.of([&Negate.of([x]), &Add.of([x, &app(double, &[n])])]));
    let dyadics = app(&list_of(&mut signature, list, RAT, twice).1, &[&num(450)]);
    assert_agreement(&signature, &[built, closures, dyadics, equal(numbers, numbers), equal(numbers, others)]);
}

#[test]
fn thunks_are_run_once_and_only_when_needed() {
    let mut signature = Signature::default();
    let ([n, m], step) = (&vars(NAT), &var(arrow([NAT, NAT, NAT])));
    let rules = |f: &Term| {
        vec![rule([zero(), bind(step)], &num(1)), rule([succ(n), bind(step)], &app(step, &[n, &app(f, &[n, step])]))]
    };
    let recursor = &signature.program(arrow([NAT, arrow([NAT, NAT, NAT]), NAT]), rules).unwrap();
    let recurse = |count: i64, body: &Term| app(recursor, &[&num(count), &lam(&[n, m], body)]);
    assert_agreement(&signature, &[recurse(2000, &Add.of([m, m])), recurse(1 << 50, n), recurse(100_000, m)]);
}

#[test]
fn an_unknown_value_is_carried_along_or_left_to_the_kernel() {
    let mut signature = Signature::default();
    let (double, n, f) = (&signature.double(), &var(NAT), &var(arrow([NAT, NAT])));
    let unknown = &Term::constant(Const::Defined(ConstantId::INHABITANT), [NAT]);
    let twice = lam(&[f, n], &app(f, &[&app(f, &[&plus(n, 1)])]));
    assert_agreement(&signature, &[twice, Negate.of([unknown]), double.clone(), all(Hidden, n, &le(n, unknown))]);
    for blocked in [app(double, &[&plus(unknown, 2)]), lam(&[n], &Equal.of([n, &num(0)]))] {
        let [first, second, _] = runners(&signature);
        assert!(matches!(first.attempt(&blocked), Err(Stop::Blocked)));
        assert_eq!(second.run(&blocked).unwrap(), signature.machine().run(&blocked).unwrap());
    }
}

#[test]
fn limits_end_a_run() {
    let mut signature = Signature::default();
    let (double, [n, m]) = (&signature.double(), &vars(NAT));
    let tree = Type::Algebra(signature.data(&[], |tree| vec![vec![], vec![tree.clone(), tree]]).unwrap(), [].into());
    let t = &var(tree.clone());
    let fork = |f: &Term| let_in(t, &app(f, &[n]), tree.clone(), &Term::construct(&tree, 1, &[t.clone(), t.clone()]));
    let rules = |f: &Term| vec![rule([zero()], &Term::construct(&tree, 0, &[])), rule([succ(n)], &fork(f))];
    let full = &signature.program(arrow([NAT, tree.clone()]), rules).unwrap();
    let rules = |f: &Term| vec![rule([zero(), bind(m)], m), rule([succ(n), bind(m)], &app(f, &[n, &plus(m, 1)]))];
    let count = &signature.program(arrow([NAT, NAT, NAT]), rules).unwrap();
    let count = |steps: i64| app(count, &[&num(steps), &Power.of([&num(3), &num(600)])]);
    let small = Limits { steps: 100_000, memory: 50_000, term_size: 1 << 20, bits: 1000, ..Limits::default() };
    twins! { |term: Term| Runner::new(&signature, small.clone()).run(&term);
        // Its garbage is many times the limit.
        count(10_000), count(1_000_000) => Limit(TooManySteps(100_000)),
        app(double, &[&num(50)]), app(double, &[&num(5000)]) => Limit(TooMuchMemory(50_000)),
        app(full, &[&num(17)]), app(full, &[&num(60)]) => Limit(TermTooLarge),
        Power.of([&num(2), &num(999)]), Power.of([&num(2), &num(1000)]) => Limit(NumberTooLarge),
    }
    twins! { |limits| Runner::new(&signature, limits).run(&count(5000));
        small.clone(), Limits { time: Duration::ZERO, ..small.clone() } => Limit(OutOfTime(_)),
        small.clone(), Limits { cancel: Arc::new(true.into()), ..small.clone() } => Limit(Cancelled),
    }
}

#[test]
fn a_trace_spares_the_calls_on_arguments_that_never_change() {
    let mut signature = Signature::default();
    let (double, [n, fixed, total]) = (&signature.double(), &vars(NAT));
    let rules = |f: &Term| {
        let next = app(f, &[n, fixed, &Add.of([total, &app(double, &[fixed])])]);
        vec![rule([zero(), bind(fixed), bind(total)], total), rule([succ(n), bind(fixed), bind(total)], &next)]
    };
    let sum = &signature.program(arrow([NAT, NAT, NAT, NAT]), rules).unwrap();
    let sum = app(sum, &[&num(10_000), &num(100), &num(0)]);
    let limits = Limits { steps: 200_000, ..Limits::default() };
    twins! { |warm_up| Runner { warm_up, ..Runner::new(&signature, limits.clone()) }.run(&sum);
        64, u32::MAX => Limit(TooManySteps(200_000)),
    }
    assert_agreement(&signature, &[sum]);
}

#[test]
fn closures_keep_their_own_values_through_collections() {
    let mut signature = Signature::default();
    let (double, [n, m], f) = (&signature.double(), &vars(NAT), &var(arrow([NAT, NAT])));
    // Each layer asks the one below twice, and has a call that does not depend on its argument.
    let layer = lam(&[m], &Add.of([&Add.of([&app(f, &[m]), &app(f, &[&plus(m, 1)])]), &app(double, &[n])]));
    let rules = |layers: &Term| vec![rule([zero(), bind(f)], f), rule([succ(n), bind(f)], &app(layers, &[n, &layer]))];
    let layers = &signature.program(arrow([NAT, arrow([NAT, NAT]), NAT, NAT]), rules).unwrap();
    let at = |depth: i64, start: &Term| app(layers, &[&num(depth), &lam(&[m], m), start]);
    let long = &Power.of([&num(3), &num(100)]);
    assert_agreement(&signature, &[at(10, &num(0)), at(10, long), lam(&[m], &at(3, m))]);
    let slope = Subtract.of([&at(50, &plus(long, 1)), &at(50, long)]);
    for runner in runners(&signature) {
        assert_eq!(runner.attempt(&slope).unwrap(), num(1 << 50));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, rng_seed: RngSeed::Fixed(2104), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn runs_agree_with_substitution(tape in prop::collection::vec(any::<u8>(), 400)) {
        let [n, total] = &vars(NAT);
        let (mut signature, open) = random_term(tape, n);
        let function = &lam(&[n], &open);
        for runner in runners(&signature) {
            prop_assert_eq!(runner.run(function).unwrap(), signature.machine().run(function).unwrap());
        }

        // A loop that sums the term over its inputs, so that traces are recorded, replayed and missed.
        let summand = |index: &Term| app(function, &[&Mod.of([&Div.of([index, &num(5)]), &num(3)])]);
        let rules = |f: &Term| vec![
            rule([zero(), bind(total)], total),
            rule([succ(n), bind(total)], &app(f, &[n, &Add.of([total, &summand(n)])])),
        ];
        let values = (0..3).map(|input| reference(&signature, &app(function, &[&num(input)])));
        let expected: i64 = values.map(|value| 50 * value.as_number().unwrap().to_i64().unwrap()).sum();
        let sum = app(&signature.program(arrow([NAT, NAT, NAT]), rules).unwrap(), &[&num(150), &num(0)]);
        for runner in runners(&signature) {
            prop_assert_eq!(runner.attempt(&sum).unwrap(), num(expected));
        }
    }
}
