use super::build::*;

#[test]
fn every_result_lies_in_the_type_of_its_operation() {
    let signature = Signature::default();
    let samples = [num(3), num(1), num(0), num(-2), ratio(-7, 2), ratio(1, 2)];
    let types = [Numeric::Pos, Numeric::Nat, Numeric::Int, Numeric::Rat];
    let typed = |term: &Term| {
        let least = Numeric::of(term.as_number().unwrap());
        types.into_iter().filter(move |ty| least <= *ty)
    };
    for operation in [Add, Subtract, Multiply, Divide, Negate, Power, Abs, Min, Max, Floor, Div, Mod] {
        for (a, b) in samples.iter().flat_map(|a| samples.iter().map(move |b| (a, b))) {
            for (left, right) in typed(a).flat_map(|left| typed(b).map(move |right| (left, right))) {
                let is_unary = operation.arity() == 1;
                let Some(ty) = operation.result(left, if is_unary { left } else { right }) else { continue };
                let term = if is_unary { operation.of([a]) } else { operation.of([a, b]) };
                let value = signature.machine().run(&term).unwrap();
                for term in [term, value] {
                    assert!(signature.type_of(&term).unwrap().fits(&ty), "{operation:?} {left:?} {right:?}: {term:?}");
                }
            }
        }
    }
}

#[test]
fn only_numbers_and_results_are_subtypes() {
    let pair = |ty: Type| Type::pair(ty.clone(), ty);
    for (small, large, fits) in [
        (POS, RAT, true),
        (INT, NAT, false),
        (arrow([NAT, NAT]), arrow([NAT, RAT]), true),
        (arrow([NAT, RAT]), arrow([NAT, NAT]), false),
        (arrow([NAT, NAT]), arrow([RAT, NAT]), false),
        (pair(NAT), pair(RAT), false),
        (Type::boole(), PROP, false),
    ] {
        assert_eq!(small.fits(&large), fits, "{small:?} in {large:?}");
    }
}

#[test]
fn ill_formed_terms_have_no_type() {
    let signature = Signature::default();
    let (n, f, yes) = (&var(NAT), &var(arrow([NAT, NAT])), &Term::boolean(true));
    let bound = |index| Term::new(Kind::Lambda(raw(n).binder().clone(), Term::new(Kind::Bound(index))));
    let inhabitant = |types: &[Type]| Term::constant(Const::Defined(ConstantId::INHABITANT), types.to_vec());
    let equal = |ty, x: &Term| app(&Term::constant(Const::Primitive(Equal), [ty]), &[x, x]);
    let connective = |connective, parts: &[&Term]| app(&Term::constant(Const::Connective(connective), []), parts);
    let every = Connective::Quantifier(Quantifier::All, Computational);
    let (predicate, unknown) = (&var(arrow([NAT, PROP])), Term::constant(Const::Constructor(AlgebraId::BOOLE, 2), []));
    twins! { |term: Term| signature.type_of(&term);
        app(f, &[&num(0)]), app(f, &[&num(-1)]) => TypeMismatch { .. },
        app(f, &[&plus(n, 1)]), app(f, &[&Subtract.of([n, &num(0)])]) => TypeMismatch { .. },
        app(f, &[n]), app(f, &[n, n]) => Malformed(_),
        bound(0), bound(1) => Malformed(_),
        yes.clone(), unknown => Malformed(_),
        Add.of([n, n]), Add.of([n]) => Malformed(_),
        Add.of([n, n]), Add.of([n, yes]) => TypeMismatch { .. },
        Power.of([n, &num(-1)]), Power.of([n, &ratio(1, 2)]) => Malformed(_),
        Mod.of([&num(-1), n]), Mod.of([&ratio(1, 2), n]) => Malformed(_),
        inhabitant(&[NAT]), inhabitant(&[]) => Malformed(_),
        inhabitant(&[NAT]), inhabitant(&[PROP]) => NotData(_),
        inhabitant(&[Type::unit()]), inhabitant(&[Type::Algebra(AlgebraId(99), [].into())]) => Malformed(_),
        lam(&[n], n), lam(&[predicate], n) => NotData(_),
        case(NAT, NAT, &[n, n, f]), case(NAT, NAT, &[n, n]) => Malformed(_),
        case(NAT, NAT, &[n, n, f]), case(INT, NAT, &[n, n, f]) => Malformed(_),
        case(NAT, RAT, &[n, n, f]), case(NAT, POS, &[n, n, f]) => TypeMismatch { .. },
        let_in(n, n, NAT, n), let_in(n, n, PROP, &Term::truth()) => NotData(_),
        equal(Type::boole(), yes), equal(arrow([NAT, NAT]), f) => UndecidableEquality(_),
        equal(generic(), &var(generic())).holds(), equal(generic(), &var(generic())) => UndecidableEquality(_),
        equal(NAT, n).holds(), equal(NAT, yes).holds() => TypeMismatch { .. },
        yes.holds(), n.holds() => TypeMismatch { .. },
        yes.holds().and(&choice()), yes.and(&choice()) => TypeMismatch { .. },
        connective(Connective::Or, &[&choice(), &choice()]), connective(Connective::Or, &[&choice()]) => Malformed(_),
        all(Computational, n, &app(predicate, &[n])), connective(every, &[predicate]) => Malformed(_),
    }
}

#[test]
fn definitions_are_closed_and_honest_about_content() {
    let (n, m, p, q) = (&var(NAT), &var(NAT), &var(PROP), &var(NCPROP));
    let local = &Var::defined("x", NAT, num(0)).term();
    twins! { |(parameters, result, body): (&[&Term], Type, &Term)| Signature::default().def(parameters, result, body);
        (&[n], INT, n), (&[n], POS, n) => TypeMismatch { .. },
        (&[n], NAT, n), (&[n], NAT, m) => OutOfScope(_),
        (&[n, m], NAT, n), (&[n, n], NAT, n) => Rebound(_),
        (&[n], NAT, n), (&[local], NAT, local) => Malformed(_),
        (&[], PROP, &all(Hidden, n, &choice())),
        (&[], PROP, &all(Hidden, &var(generic()), &choice())) => HiddenTypeVariable(_),
        (&[p], PROP, p), (&[p], NAT, &num(0)) => NotData(_),
        (&[p], PROP, p), (&[&var(arrow([PROP, PROP]))], PROP, &choice()) => NotData(_),
        (&[q], NCPROP, q), (&[p], NCPROP, p) => UnexpectedContent(_),
        (&[], NCPROP, &choice().negation()), (&[], NCPROP, &choice()) => UnexpectedContent(_),
    }
    twins! { |(parameters, ty)| Signature::default().declare("c".into(), parameters, ty);
        (vec![alpha()], generic()), (vec![alpha(), alpha()], generic()) => Rebound(_),
        (vec![], NAT), (vec![], NCPROP) => NotData(_),
    }
}

#[test]
fn substitution_is_simultaneous_and_never_captures() {
    let ([x, y], f) = (&vars(NAT), &var(arrow([NAT, NAT])));
    let swapped = Subtract.of([x, y]).substitute(&raws(&[x, y]), &[y.clone(), x.clone()]);
    assert_eq!(swapped, Subtract.of([y, x]));
    assert_ne!(lam(&[x, y], x).beta([y.clone()]), lam(&[y], y));
    assert_eq!(lam(&[x, y], x).beta([y.clone(), x.clone()]), *y);
    let applied = lam(&[y], &app(f, &[y])).substitute(&raws(&[f]), &[lam(&[x], &Add.of([x, y]))]);
    assert_eq!(applied, lam(&[x], &Add.of([x, y])));
    assert_ne!(lam(&[x], &num(0)), lam(&[&var(RAT)], &num(0)));
}

#[test]
fn indices_shift_under_lambdas() {
    let (binder, bound) = (raw(&var(NAT)).binder().clone(), |index| Term::new(Kind::Bound(index)));
    let under = |body: Term| Term::new(Kind::Lambda(binder.clone(), body));
    let triple = |a, b, c| under(Add.of([&bound(a), &Add.of([&bound(b), &bound(c)])]));
    assert_eq!(triple(0, 1, 2).lift(3), triple(0, 4, 5));
    assert_eq!(triple(0, 1, 3).instantiate(&bound(7)), triple(0, 8, 2));
    assert_eq!(lam(&[&var(NAT)], &bound(0)), under(bound(1)));
}

#[test]
fn types_are_substituted_everywhere() {
    let inhabitant = |ty| Term::constant(Const::Defined(ConstantId::INHABITANT), [Type::pair(ty, NAT)]);
    let term = |ty: Type| lam(&[&var(ty.clone())], &inhabitant(ty));
    assert_eq!(term(generic()).substitute_types(TypeMap(&[alpha()], &[INT])), term(INT));
    let taken = [alpha(), TypeVar("a'".into())];
    assert_eq!((TypeVar::fresh("A", &[]), TypeVar::fresh("A", &taken)), (alpha(), TypeVar("a''".into())));
}

#[test]
fn an_instance_of_a_type_is_bounded_in_size_and_depth() {
    let instance = |(shape, times): (Type, usize)| {
        Limits::default().watch(|| (0..times).fold(NAT, |ty, _| TypeMap(&[alpha()], &[ty]).apply(&shape)))
    };
    let (doubling, deepening) = (Type::pair(generic(), generic()), arrow([NAT, generic()]));
    twins! { instance;
        (doubling.clone(), 21), (doubling.clone(), 22) => Limit(TypeTooLarge),
        (deepening.clone(), 4000), (deepening.clone(), 4001) => Limit(TypeTooLarge),
    }
}

#[test]
fn operations_have_their_least_types() {
    let (signature, [p, n, k]) = (Signature::default(), &[POS, NAT, INT].map(var));
    for (term, ty) in [(Max.of([p, k]), POS), (Power.of([k, n]), INT), (Power.of([n, k]), RAT), (Abs.of([k]), NAT)] {
        assert_eq!(signature.type_of(&term).unwrap(), ty, "{term:?}");
    }
}
