use super::build::*;

/// Both strategies give each term the normal form beside it, and conversion agrees.
pub fn assert_normal_forms(signature: &Signature, table: &[(Term, Term)]) {
    let machine = &mut signature.machine();
    for (row, (term, normal)) in table.iter().enumerate() {
        assert!(signature.type_of(term).is_ok(), "row {row}");
        assert_eq!(machine.run(term).unwrap(), *normal, "row {row}");
        assert_eq!(machine.normalize(term, &|_| false).unwrap(), *normal, "row {row}");
        assert!(machine.convertible(term, normal).unwrap(), "row {row}");
    }
}

#[test]
fn primitives_compute_at_their_edges() {
    let (signature, n) = (Signature::default(), &var(NAT));
    let binary = |operation: Primitive, a, b| operation.of([&num(a), &num(b)]);
    let ty = Type::pair(NAT, NAT);
    let pair = |a: &Term, b| Term::construct(&ty, 0, &[a.clone(), num(b)]);
    let equal = |a, b| Term::constant(Const::Primitive(Equal), [ty.clone()]).apply([a, b]);
    assert_normal_forms(
        &signature,
        &[
            (binary(Multiply, 3, -4), num(-12)),
            (binary(Divide, 3, 0), num(0)),
            (binary(Power, 0, 0), num(1)),
            (binary(Power, 0, -1), num(0)),
            (binary(Power, -2, -3), ratio(-1, 8)),
            (binary(Div, -7, 2), num(-4)),
            (binary(Mod, 7, -2), num(-1)),
            (binary(Mod, 7, 0), num(7)),
            (Less.of([&num(0), &binary(Add, i64::MAX, 1)]), Term::boolean(true)),
            (equal(pair(&num(1), 2), pair(&num(1), 2)), Term::boolean(true)),
            (equal(pair(n, 2), pair(&num(1), 3)), Term::boolean(false)),
            (equal(pair(n, 2), pair(&num(1), 2)), equal(pair(n, 2), pair(&num(1), 2))),
        ],
    );
}

#[test]
fn open_numbers_match_constructors() {
    let mut signature = Signature::default();
    let (double, n, p) = (&signature.double(), &var(NAT), &var(POS));
    let [even, odd] = &vars(arrow([POS, NAT]));
    let digits =
        |subject: &Term| case(POS, NAT, &[subject, &num(0), &lam(&[p], &app(even, &[p])), &lam(&[p], &app(odd, &[p]))]);
    let twice = |term| Multiply.of([&num(2), term]);
    let stuck = |term: Term| (term.clone(), term);
    assert_normal_forms(
        &signature,
        &[
            (app(double, &[&plus(n, 2)]), plus(&plus(&app(double, &[n]), 2), 2)),
            stuck(app(double, &[&plus(n, 0)])),
            stuck(app(double, &[&Add.of([&num(1), n])])),
            (digits(&num(6)), app(even, &[&num(3)])),
            (digits(&twice(p)), app(even, &[p])),
            (digits(&plus(&twice(p), 1)), app(odd, &[p])),
            // This one may be `One`.
            stuck(digits(&plus(&twice(n), 1))),
            stuck(digits(&plus(&twice(p), 2))),
            stuck(digits(&Multiply.of([&num(3), p]))),
        ],
    );
}

#[test]
fn functions_take_any_number_of_arguments_at_a_time() {
    let mut signature = Signature::default();
    let ([n, m], b, [f, g]) = (&vars(NAT), &var(Type::boole()), &vars(arrow([NAT, NAT])));
    let add = &signature.def(&[n, m], NAT, &Add.of([n, m])).unwrap();
    let rules = |iterate: &Term| {
        vec![rule([bind(f), zero()], f), rule([bind(f), succ(n)], &lam(&[m], &app(iterate, &[f, n, &app(f, &[m])])))]
    };
    let iterate = &signature.program(arrow([arrow([NAT, NAT]), NAT, NAT, NAT]), rules).unwrap();
    let choose = |test| case(Type::boole(), arrow([NAT, NAT]), &[test, f, g]);
    assert_normal_forms(
        &signature,
        &[
            (app(add, &[n]), lam(&[m], &Add.of([n, m]))),
            (app(iterate, &[&app(add, &[&num(5)]), &num(2), &num(1)]), num(16)),
            (app(iterate, &[f, &num(1), n]), app(f, &[&app(f, &[n])])),
            (app(iterate, &[f, n, &plus(&num(1), 1)]), app(iterate, &[f, n, &num(2)])),
            (app(&choose(&Term::boolean(false)), &[n]), app(g, &[n])),
            (app(&choose(b), &[n]), app(&choose(b), &[n])),
            (app(&let_in(n, &num(1), arrow([NAT, NAT]), &app(add, &[n])), &[&num(2)]), num(3)),
            (
                case(NAT, NAT, &[n, &app(add, &[m, m]), f]),
                case(NAT, NAT, &[n, &Add.of([m, m]), &lam(&[n], &app(f, &[n]))]),
            ),
        ],
    );
}

#[test]
fn conversion_has_eta_and_nothing_more() {
    let mut signature = Signature::default();
    let ([n, m], f, yes) = (&vars(NAT), &var(arrow([NAT, NAT])), &Term::truth());
    let (double, x) = (&signature.double(), &var(generic()));
    let single = signature.define("Single".into(), vec![alpha()], &[], NCPROP, &all(Hidden, x, yes)).unwrap();
    let single = |ty| Term::constant(Const::Defined(single), [ty]);
    let on = |branch: &Term| case(NAT, NAT, &[n, m, branch]);
    for (term, same, different) in [
        (f.clone(), lam(&[n], &app(f, &[n])), lam(&[n], &app(f, &[m]))),
        (double.clone(), lam(&[n], &app(double, &[n])), lam(&[n], &Add.of([n, n]))),
        (Add.of([n, m]), let_in(n, n, NAT, &Add.of([n, m])), Add.of([m, n])),
        (on(f), on(&lam(&[m], &app(f, &[m]))), on(double)),
        (single(NAT), all(Hidden, n, yes), single(POS)),
        (ex(Hidden, n, yes), ex(Hidden, n, &le(&num(0), &num(1))), ex(Computational, n, yes)),
    ] {
        assert!(signature.machine().convertible(&term, &same).unwrap(), "{term:?}");
        assert!(!signature.machine().convertible(&term, &different).unwrap(), "{term:?}");
    }
}

#[test]
fn work_that_is_not_needed_is_not_done() {
    let mut signature = Signature::default();
    let (double, n) = (&signature.double(), &var(NAT));
    let alias = &signature.def(&[n], NAT, &app(double, &[n])).unwrap();
    let (huge, machine) = (&num(1 << 40), &mut Machine::new(&signature, Limits { steps: 10_000, ..Limits::default() }));
    let slow = &app(double, &[huge]);
    assert!(machine.convertible(&app(alias, &[&plus(huge, 0)]), slow).unwrap());
    assert_eq!(machine.run(&case(Type::boole(), NAT, &[&Term::boolean(true), &num(1), slow])).unwrap(), num(1));
    let shared = let_in(n, &app(double, &[&num(6000)]), NAT, &Add.of([n, n]));
    assert_eq!(machine.run(&shared).unwrap(), num(24_000));
    let open = app(alias, &[n]);
    assert_eq!(machine.normalize(&open, &|_| true).unwrap(), open);
    assert_eq!(machine.normalize(&app(alias, &[&num(2)]), &|_| true).unwrap(), num(4));
}

#[test]
fn deep_values_need_no_deep_stack() {
    let mut signature = Signature::default();
    let (list, n) = (Type::Algebra(signature.list(), [NAT].into()), &var(NAT));
    let cons = |rest: Term| Term::construct(&list, 1, &[n.clone(), rest]);
    let rules = |f: &Term| vec![rule([zero()], &Term::construct(&list, 0, &[])), rule([succ(n)], &cons(app(f, &[n])))];
    let [first, second] =
        [0, 1].map(|_| app(&signature.program(arrow([NAT, list.clone()]), rules).unwrap(), &[&num(100_000)]));
    let value = signature.machine().run(&first).unwrap();
    assert_eq!(signature.type_of(&value).unwrap(), list);
    assert!(signature.machine().convertible(&value, &second).unwrap());
}

#[test]
fn limits_end_an_evaluation() {
    let mut signature = Signature::default();
    let (double, n) = (&signature.double(), &var(NAT));
    let count = &signature
        .program(arrow([NAT, NAT]), |f| vec![rule([zero()], &num(0)), rule([succ(n)], &app(f, &[n]))])
        .unwrap();
    let small = Limits { steps: 10_000, memory: 50_000, term_size: 100, bits: 1000, ..Limits::default() };
    let power = |base, exponent| Power.of([&num(base), &num(exponent)]);
    twins! { |term: Term| Machine::new(&signature, small.clone()).run(&term);
        app(count, &[&num(5000)]), app(count, &[&num(50_000)]) => Limit(TooManySteps(10_000)),
        app(double, &[&num(50)]), app(double, &[&num(5000)]) => Limit(TooMuchMemory(50_000)),
        app(double, &[&plus(n, 5)]), app(double, &[&plus(n, 50)]) => Limit(TermTooLarge),
        power(1, 1 << 40), power(2, 1 << 40) => Limit(NumberTooLarge),
        power(2, 999), power(2, 1000) => Limit(NumberTooLarge),
        power(3, 630), power(3, 631) => Limit(NumberTooLarge),
        num(0), Term::new(Kind::Bound(0)) => Malformed(_),
    }
    twins! { |limits| Machine::new(&signature, limits).run(&app(count, &[&num(5000)]));
        small.clone(), Limits { time: std::time::Duration::ZERO, ..small.clone() } => Limit(OutOfTime(_)),
        small.clone(), Limits { cancel: std::sync::Arc::new(true.into()), ..small.clone() } => Limit(Cancelled),
    }
}

#[test]
fn work_on_long_numbers_is_paid_for() {
    let signature = Signature::default();
    let long =
        |base: i64, exponent: i64| Term::number(crate::number::Rational::from(base).pow(&exponent.into()).unwrap());
    let run = |term: Term| Machine::new(&signature, Limits { steps: 1000, ..Limits::default() }).run(&term);
    for operation in [Multiply, Divide, Div, Mod] {
        let of = |digits| operation.of([&long(3, 4 * digits), &long(5, digits)]);
        twins! { run; of(100), of(10_000) => Limit(TooManySteps(_)) }
    }
    twins! { run; Power.of([&num(3), &num(1000)]), Power.of([&num(3), &num(100_000)]) => Limit(TooManySteps(_)) }
}

#[test]
fn data_converts_only_with_the_same_constructor_and_fields() {
    let (signature, ty) = (Signature::default(), Type::sum(NAT, NAT));
    let inject = |index, value: Term| Term::construct(&ty, index, &[value]);
    let converts = |other: Term| signature.machine().convertible(&inject(0, num(2)), &other).unwrap();
    assert!(converts(inject(0, plus(&num(1), 1))));
    assert!(!converts(inject(1, num(2))) && !converts(inject(0, num(3))));
}

#[test]
fn only_the_double_of_a_positive_number_is_a_digit() {
    let (signature, n, p, b) = (Signature::default(), &var(NAT), &var(POS), &var(Type::boole()));
    let applied = |result: Type| app(&var(arrow([NAT, result])), &[n]);
    let chosen = |result: Type| case(Type::boole(), result, &[b, p, &num(2)]);
    let is_odd_digit = |half: &Term| {
        let subject = &plus(&Multiply.of([&num(2), half]), 1);
        let digit = case(POS, NAT, &[subject, &num(0), &lam(&[p], &num(1)), &lam(&[p], &num(2))]);
        signature.machine().convertible(&digit, &num(2)).unwrap()
    };
    for (positive, natural) in [
        (Multiply.of([p, p]), Multiply.of([p, n])),
        (plus(n, 1), plus(n, 0)),
        (Abs.of([p]), Abs.of([n])),
        (applied(POS), applied(NAT)),
        (chosen(POS), chosen(NAT)),
    ] {
        assert!(is_odd_digit(&positive) && !is_odd_digit(&natural), "{positive:?}");
    }
}

#[test]
fn a_branch_has_its_fields_after_the_variables_around_it() {
    let (signature, [a, b, x, y]) = (Signature::default(), &vars(NAT));
    let (ty, pair) = (Type::pair(NAT, NAT), &var(Type::pair(NAT, NAT)));
    let body = &case(ty.clone(), INT, &[pair, &lam(&[x, y], &Subtract.of([&Add.of([a, y]), &Multiply.of([b, x])]))]);
    let function = &lam(&[a, b, pair], body);
    let call = app(function, &[&num(100), &num(10), &Term::construct(&ty, 0, &[num(3), num(4)])]);
    assert_normal_forms(&signature, &[(function.clone(), function.clone()), (call, num(74))]);
}

#[test]
fn a_machine_charges_for_compiling_and_for_the_work_of_its_caller() {
    let signature = Signature::default();
    let machine = || Machine::new(&signature, Limits { steps: 1000, ..Limits::default() });
    twins! { |steps| machine().spend(steps); 1000, 1001 => Limit(TooManySteps(1000)) }
    let sum = |count: i64| (0..count).fold(num(0), |sum, next| plus(&sum, next));
    twins! { |count| machine().run(&sum(count)); 10, 100 => Limit(TooManySteps(1000)) }
}

#[test]
fn equality_tells_constructors_apart() {
    let (ty, boole) = (Type::sum(Type::boole(), Type::boole()), Term::boolean);
    let equal = |[left, right]: [(usize, bool); 2]| {
        let sides = [left, right].map(|(index, field)| Term::construct(&ty, index, &[boole(field)]));
        Term::constant(Const::Primitive(Equal), [ty.clone()]).apply(sides)
    };
    assert_normal_forms(
        &Signature::default(),
        &[
            (equal([(0, true), (0, true)]), boole(true)),
            (equal([(0, true), (1, true)]), boole(false)),
            (equal([(0, true), (0, false)]), boole(false)),
        ],
    );
}

#[test]
fn memory_counts_what_is_kept_and_not_what_was_freed() {
    let mut signature = Signature::default();
    let (list, n) = (Type::Algebra(signature.list(), [NAT].into()), &var(NAT));
    let (nil, xs) = (&Term::construct(&list, 0, &[]), &var(list.clone()));
    let machine = |signature: &Signature, term: &Term| {
        Machine::new(signature, Limits { memory: 100_000, ..Limits::default() }).run(term)
    };
    let mut pile_on = |rest: &Term| {
        let pile = Term::construct(&list, 1, &[n.clone(), rest.clone()]);
        let rules = |f: &Term| vec![rule([zero(), bind(xs)], &num(0)), rule([succ(n), bind(xs)], &app(f, &[n, &pile]))];
        let function = signature.program(arrow([NAT, list.clone(), NAT]), rules).unwrap();
        machine(&signature, &app(&function, &[&num(10_000), nil]))
    };
    twins! { pile_on; nil, xs => Limit(TooMuchMemory(100_000)) }
}
