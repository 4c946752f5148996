//! A corecursive call unfolds only where a pattern or a `case` looks at it.

use proptest::{
    prelude::*,
    test_runner::{RngSeed, TestRunner},
};

use super::{build::*, evaluation::assert_normal_forms};

fn folded(term: &Term) -> (Term, Term) {
    (term.clone(), term.clone())
}

impl Signature {
    /// `From n -> Next n (From (n + 1))`.
    fn counting(&mut self, Streams { ty, next, .. }: &Streams) -> Term {
        let n = &var(NAT);
        let rules = |f: &Term| vec![rule([bind(n)], &app(next, &[n, &app(f, &[&plus(n, 1)])]))];
        self.program(arrow([NAT, ty.clone()]), rules).unwrap()
    }

    /// `Skip Zero s -> s`, `Skip (Succ n) s -> Skip n s`, made corecursive by a third argument that calls for zeros.
    fn skipping(&mut self, Streams { ty, next, .. }: &Streams) -> impl Fn(&Term, &Term) -> Term + use<> {
        let (n, s, [no, yes]) = (&var(NAT), &var(ty.clone()), [false, true].map(Term::boolean));
        let rules = |f: &Term| {
            vec![
                rule([con(0, []), bind(n), bind(s)], &app(next, &[&num(0), &app(f, &[&yes, n, s])])),
                rule([con(1, []), zero(), bind(s)], s),
                rule([con(1, []), succ(n), bind(s)], &app(f, &[&no, n, s])),
            ]
        };
        let skip = self.program(arrow([Type::boole(), NAT, ty.clone(), ty.clone()]), rules).unwrap();
        move |count, stream| app(&skip, &[&no, count, stream])
    }

    /// `Nth Zero s -> Head s` and `Nth (Succ n) s -> Nth n (Tail s)`.
    fn nth(&mut self, Streams { ty, head, tail, .. }: &Streams) -> Term {
        let (n, s) = (&var(NAT), &var(ty.clone()));
        let rules = |f: &Term| {
            vec![rule([zero(), bind(s)], &app(head, &[s])), rule([succ(n), bind(s)], &app(f, &[n, &app(tail, &[s])]))]
        };
        self.program(arrow([NAT, ty.clone(), NAT]), rules).unwrap()
    }
}

#[test]
fn a_call_stays_folded_until_it_is_observed() {
    let mut signature = Signature::default();
    let streams @ Streams { ty, next, head, tail, .. } = &signature.streams();
    let (from, [n, m], s) = (&signature.counting(streams), &vars(NAT), &var(ty.clone()));
    let (open, closed, later) = (&app(from, &[n]), &app(from, &[&num(3)]), &app(from, &[&plus(n, 1)]));
    let unfolded = &app(next, &[n, later]);
    let rebuilt = case(ty.clone(), ty.clone(), &[open, &lam(&[m, s], &app(next, &[m, s]))]);
    assert_normal_forms(
        &signature,
        &[
            folded(open),
            folded(unfolded),
            (app(from, &[&plus(&num(1), 2)]), closed.clone()),
            (app(head, &[open]), n.clone()),
            (app(tail, &[open]), later.clone()),
            (app(tail, &[&app(tail, &[closed])]), app(from, &[&num(5)])),
            (rebuilt, unfolded.clone()),
            folded(&Term::equation(ty, open, unfolded)),
        ],
    );
    for different in [unfolded, later, closed, s] {
        let machine = &mut signature.machine();
        assert!(!machine.convertible(open, different).unwrap() && !machine.convertible(different, open).unwrap());
    }
}

#[test]
fn a_call_stays_folded_however_often_it_was_observed() {
    let mut signature = Signature::default();
    let streams @ Streams { ty, next, head, tail, .. } = &signature.streams();
    let (from, skip, s) = (&signature.counting(streams), signature.skipping(streams), &var(ty.clone()));
    let (first, second) = (app(head, &[s]), app(head, &[&app(tail, &[s])]));
    for call in [app(from, &[&num(3)]), skip(&num(2), &app(from, &[&num(3)]))] {
        let shared = let_in(s, &call, ty.clone(), &app(next, &[&first, &app(next, &[&second, s])]));
        let before = |rest: &Term| app(next, &[&num(3), &app(next, &[&num(4), rest])]);
        assert_normal_forms(&signature, &[(shared.clone(), before(&call))]);
        let unfolded = app(next, &[&num(3), &app(from, &[&num(4)])]);
        assert!(!signature.machine().convertible(&shared, &before(&unfolded)).unwrap());
    }
}

#[test]
fn only_a_constant_that_makes_a_guarded_call_waits() {
    let mut signature = Signature::default();
    let streams @ Streams { ty, next, .. } = &signature.streams();
    let (from, n, function) = (&signature.counting(streams), &var(NAT), arrow([NAT, ty.clone()]));
    let rules = |[waiting, alias, down]: &[Term; 3]| {
        [
            vec![rule([bind(n)], &app(next, &[n, &app(alias, &[n])]))],
            vec![rule([bind(n)], &app(waiting, &[&plus(n, 1)]))],
            vec![rule([zero()], &app(next, &[&num(9), &app(from, &[&num(0)])])), rule([succ(n)], &app(down, &[n]))],
        ]
    };
    let [waiting, alias, down] = &signature.programs([function.clone(), function.clone(), function], rules).unwrap();
    assert_normal_forms(
        &signature,
        &[
            folded(&app(waiting, &[n])),
            (app(alias, &[&num(1)]), app(waiting, &[&num(2)])),
            (app(down, &[&num(2)]), app(next, &[&num(9), &app(from, &[&num(0)])])),
        ],
    );
}

#[test]
fn a_call_waits_only_if_some_cycle_needs_its_guard() {
    let mut signature = Signature::default();
    let Streams { ty, next, .. } = &signature.streams();
    let (n, s, cons) = (&var(NAT), &var(ty.clone()), |rest: &Term| app(next, &[&num(0), rest]));
    let mut waits = |at_zero: &dyn Fn(&Term) -> Term, order: [usize; 2]| {
        let rules = |f: &Term| {
            let rules = [rule([zero(), bind(s)], &at_zero(f)), rule([succ(n), bind(s)], &cons(&app(f, &[n, s])))];
            order.map(|at| rules[at].clone()).into()
        };
        let call = app(&signature.program(arrow([NAT, ty.clone(), ty.clone()]), rules).unwrap(), &[&num(2), s]);
        let normal = Machine::new(&signature, Limits { steps: 10_000, ..Limits::default() }).run(&call).unwrap();
        assert!(normal == call || normal == cons(&cons(s)));
        normal == call
    };
    for order in [[0, 1], [1, 0]] {
        assert!(!waits(&|_| s.clone(), order));
        assert!(waits(&|f| cons(&app(f, &[&num(0), s])), order));
    }
}

#[test]
fn cyclic_constants_are_compared_by_name() {
    let mut signature = Signature::default();
    let streams @ Streams { ty, next, tail, .. } = &signature.streams();
    let (nth, cons) = (&signature.nth(streams), |value, rest: &Term| app(next, &[&num(value), rest]));
    let [ones, twin] = &[0, 1].map(|_| signature.program(ty.clone(), |c| vec![rule([], &cons(1, c))]).unwrap());
    let rules = |[even, odd]: &[Term; 2]| [vec![rule([], &cons(0, odd))], vec![rule([], &cons(1, even))]];
    let [even, odd] = &signature.programs([ty.clone(), ty.clone()], rules).unwrap();
    assert_normal_forms(
        &signature,
        &[
            (app(nth, &[&num(1000), ones]), num(1)),
            folded(ones),
            (app(tail, &[ones]), ones.clone()),
            (app(nth, &[&num(1001), even]), num(1)),
            (app(tail, &[&app(tail, &[even])]), even.clone()),
            (app(tail, &[even]), odd.clone()),
            folded(&Term::equation(ty, ones, twin)),
            (Term::equation(ty, &cons(0, ones), &cons(1, ones)), Term::falsity()),
        ],
    );
    let machine = &mut Machine::new(&signature, Limits { steps: 10_000, ..Limits::default() });
    for stream in [ones, twin] {
        machine.run(&app(nth, &[&num(5), stream])).unwrap();
    }
    for different in [twin, &cons(1, ones), &app(tail, &[twin])] {
        assert!(!machine.convertible(ones, different).unwrap(), "{different:?}");
    }
}

#[test]
fn a_chain_of_calls_is_followed_once_and_not_kept() {
    const LENGTH: i64 = 20_000;
    let mut signature = Signature::default();
    let streams @ Streams { ty, head, .. } = &signature.streams();
    let (from, skip, nth) = (&signature.counting(streams), signature.skipping(streams), &signature.nth(streams));
    let (length, s) = (&num(LENGTH), &var(ty.clone()));
    let first = &app(head, &[s]);
    let twice = &let_in(s, &skip(length, &app(from, &[&num(3)])), NAT, &Add.of([first, first]));
    // Walking the chain again at each link would need the links, for which there is no room.
    let limits = |steps| Limits { steps, memory: 100_000, ..Limits::default() };
    twins! { |steps| Machine::new(&signature, limits(steps)).run(twice).map(|sum| assert_eq!(sum, num(6)));
        3 * LENGTH as u64, LENGTH as u64 => Limit(TooManySteps(_)),
    }
    assert!(Machine::new(&signature, limits(5 * LENGTH as u64)).convertible(twice, &num(6)).unwrap());
    // This stream is kept, and then dropped without recursion.
    let kept = let_in(s, &app(from, &[&num(0)]), NAT, &Add.of([&app(nth, &[length, s]), first]));
    assert_eq!(signature.machine().run(&kept).unwrap(), *length);
}

#[test]
fn a_stuck_case_has_unfolded_its_subject_and_nothing_more() {
    let mut signature = Signature::default();
    let streams @ Streams { ty, next, head, .. } = &signature.streams();
    let (skip, [n, m], [s, t]) = (signature.skipping(streams), &vars(NAT), &vars(ty.clone()));
    let open = |subject: &Term, body: &Term| case(ty.clone(), ty.clone(), &[subject, &lam(&[m, t], body)]);
    let copied = |f: &Term, stream: &Term| open(stream, &app(next, &[m, &app(f, &[t])]));
    let copy = &signature.program(arrow([ty.clone(), ty.clone()]), |f| vec![rule([bind(s)], &copied(f, s))]).unwrap();
    let (call, rest) = (&app(copy, &[s]), |subject: &Term| open(subject, t));
    assert_normal_forms(
        &signature,
        &[
            (rest(call), rest(&copied(copy, s))),
            (rest(&skip(&num(2), call)), rest(&copied(copy, s))),
            (rest(&skip(&num(2), s)), rest(s)),
            (rest(&skip(&plus(n, 2), s)), rest(&skip(n, s))),
            folded(&open(s, call)),
            folded(&app(head, &[call])),
            (let_in(t, call, ty.clone(), &open(t, call)), open(&copied(copy, s), call)),
        ],
    );
    assert!(!signature.machine().convertible(&rest(call), &rest(s)).unwrap());
}

/// Writes a term over `F` and `G : nat => stream => stream`, taking each decision from `choices`.
struct Writer<'a> {
    streams: &'a Streams,
    constants: &'a [Term; 2],
    choices: std::slice::Iter<'a, u8>,
}

impl Writer<'_> {
    fn choose(&mut self, count: usize) -> usize {
        self.choices.next().map_or(0, |choice| usize::from(*choice) % count)
    }

    fn number(&mut self, depth: usize, n: &Term, s: &Term) -> Term {
        match self.choose(5) {
            1 => plus(n, 1),
            2 if depth > 0 => app(&self.streams.head, &[&self.stream(depth - 1, n, s)]),
            _ => n.clone(),
        }
    }

    fn stream(&mut self, depth: usize, n: &Term, s: &Term) -> Term {
        let Streams { ty, next, tail, .. } = self.streams;
        let Some(depth) = depth.checked_sub(1) else { return s.clone() };
        let (m, t) = (&var(NAT), &var(ty.clone()));
        let (first, rest) = (&self.number(depth, n, s), &self.stream(depth / 2, n, s));
        match self.choose(12) {
            0 => s.clone(),
            1..4 => app(next, &[first, &self.stream(depth, n, s)]),
            4..8 => app(&self.constants[self.choose(2)], &[first, rest]),
            8 => app(tail, &[&self.stream(depth, n, s)]),
            9 => case(NAT, ty.clone(), &[first, rest, &lam(&[m], &self.stream(depth, m, s))]),
            10 => case(ty.clone(), ty.clone(), &[rest, &lam(&[m, t], &self.stream(depth, m, t))]),
            _ => let_in(t, rest, ty.clone(), &self.stream(depth, n, t)),
        }
    }
}

#[test]
fn random_rules_that_are_accepted_are_productive_and_have_normal_forms() {
    let (rng_seed, waiting) = (RngSeed::Fixed(2104), std::cell::Cell::new(0));
    let config = ProptestConfig { cases: 1000, rng_seed, failure_persistence: None, ..ProptestConfig::default() };
    let outcome = TestRunner::new(config).run(&prop::collection::vec(any::<u8>(), 100), |choices| {
        let mut signature = Signature::default();
        let streams @ Streams { ty, .. } = &signature.streams();
        let (from, nth) = (&signature.counting(streams), &signature.nth(streams));
        let (n, s, function) = (&var(NAT), &var(ty.clone()), arrow([NAT, ty.clone(), ty.clone()]));
        let defined = signature.programs([function.clone(), function], |constants| {
            let mut writer = Writer { streams, constants, choices: choices.iter() };
            [0, 1].map(|_| {
                let base = rule([zero(), bind(s)], &writer.stream(2, &num(0), s));
                vec![base, rule([succ(n), bind(s)], &writer.stream(3, n, s))]
            })
        });
        let limits = Limits { steps: 100_000, ..Limits::default() };
        for constant in defined.iter().flatten() {
            let machine = &mut Machine::new(&signature, limits.clone());
            let closed = app(nth, &[&num(3), &app(constant, &[&num(2), &app(from, &[&num(0)])])]);
            let value = machine.run(&closed)?;
            prop_assert!(matches!(value.kind(), Kind::Number(_)) && machine.convertible(&closed, &value)?);
            let open = case(ty.clone(), ty.clone(), &[&app(constant, &[&plus(n, 1), s]), &lam(&[n, s], s)]);
            let normal = machine.normalize(&open, &|_| false)?;
            prop_assert!(machine.convertible(&open, &normal)?);
            let Some(Const::Defined(id)) = constant.as_const() else { unreachable!() };
            waiting.update(|count| count + usize::from(signature.constant(id).is_corecursive));
        }
        Ok(())
    });
    outcome.unwrap();
    assert!(waiting.get() > 50, "{waiting:?}");
}
