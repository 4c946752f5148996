use super::build::*;

type Rules<'a> = &'a dyn Fn(&Term) -> Vec<Equation>;

#[test]
fn rules_cover_each_case_once() {
    let ([n, m], one) = (&vars(NAT), &num(1));
    let any = || rule([bind(n), bind(m)], one);
    twins! { |rules: Vec<Equation>| Signature::default().program(arrow([NAT, NAT, NAT]), |_| rules);
        vec![any()], vec![] => MissingCase(_),
        vec![any()], vec![any(), any()] => Overlap { first: 0, second: 1 },
        vec![rule([zero(), bind(m)], one), rule([succ(n), zero()], one), rule([succ(n), succ(m)], one)],
        vec![rule([zero(), bind(m)], one), rule([succ(n), zero()], one)] => MissingCase(_),
        vec![rule([zero(), bind(m)], one), rule([succ(n), succ(m)], one), rule([succ(n), zero()], one)],
        vec![rule([zero(), bind(m)], one), rule([succ(n), succ(m)], one), rule([bind(n), zero()], one)]
            => Overlap { first: 0, second: 2 },
        vec![any()], vec![rule([bind(n), bind(n)], one)] => Rebound(_),
        vec![any()], vec![rule([bind(n), bind(&var(POS))], one)] => Malformed(_),
        vec![any()], vec![rule([bind(n), con(2, [])], one)] => Malformed(_),
        vec![any()], vec![rule([bind(n), con(1, [])], one)] => Malformed(_),
        vec![any()], vec![rule([bind(n), bind(m), zero()], one)] => Malformed(_),
        vec![rule([bind(n)], &lam(&[m], m))], vec![rule([bind(n)], m)] => OutOfScope(_),
        vec![any()], vec![rule([bind(n), bind(m)], &num(-1))] => TypeMismatch { .. },
    }
}

#[test]
fn a_huge_call_graph_is_refused() {
    // A rotation and a swap of the other arguments generate all their permutations.
    let define = |count: usize| {
        let (n, others): (_, Vec<Term>) = (&var(NAT), (0..count).map(|_| var(NAT)).collect());
        let (mut rotated, mut swapped) = (others.clone(), others.clone());
        rotated.rotate_left(1);
        swapped.swap(0, 1);
        let row =
            |first, value| Equation { patterns: [first].into_iter().chain(others.iter().map(bind)).collect(), value };
        Signature::default().program(Type::arrows(vec![NAT; count + 1], NAT), |f| {
            let f = app(f, &[n]);
            vec![row(zero(), num(0)), row(succ(n), Add.of([&f.apply(rotated), &f.apply(swapped)]))]
        })
    };
    twins! { define; 4, 8 => RulesTooComplex }
}

#[test]
fn recursion_shrinks_an_argument() {
    let ([n, m, k], g) = (&vars(NAT), &var(arrow([NAT, NAT, NAT])));
    let step = |value: &dyn Fn(&Term) -> Term| {
        Signature::default().program(arrow([NAT, NAT, NAT]), |f| {
            vec![rule([zero(), bind(m)], m), rule([succ(n), zero()], n), rule([succ(n), succ(m)], &value(f))]
        })
    };
    let (n1, m1) = (&plus(n, 1), &plus(m, 1));
    let on = |subject: &Term, branch: Term| case(NAT, NAT, &[subject, n, &lam(&[k], &branch)]);
    twins! { step;
        &|f| app(f, &[n, m1]), &|f| app(f, &[n1, m1]) => NotStructural { equation: 2 },
        &|f| app(f, &[n, &app(f, &[n1, m])]), &|f| app(f, &[n, &app(f, &[n1, m1])]) => NotStructural { .. },
        &|f| app(f, &[n1, m]), &|f| app(f, &[&plus(n, 2), m1]) => NotStructural { .. },
        &|f| app(f, &[m1, n]), &|f| app(f, &[m1, n1]) => NotStructural { .. },
        &|f| app(f, &[n, &plus(m, 5)]),
        &|f| Add.of([&app(f, &[n, &plus(m, 5)]), &app(f, &[&plus(n, 5), m])]) => NotStructural { .. },
        &|f| let_in(k, n, NAT, &app(f, &[n, k])), &|f| let_in(g, f, NAT, &app(g, &[n1, m1])) => NotStructural { .. },
        &|f| app(&lam(&[k], &app(f, &[n, k])), &[n1]),
        &|f| app(&lam(&[n], &app(f, &[n, m1])), &[n1]) => NotStructural { .. },
        &|f| on(n, app(f, &[k, m1])), &|f| on(n1, app(f, &[k, m1])) => NotStructural { .. },
        &|f| on(&app(f, &[n, m]), num(0)), &|f| on(&app(f, &[n1, m1]), num(0)) => NotStructural { .. },
    }
    twins! { |rules: Rules| Signature::default().program(NAT, rules);
        &|_| vec![rule([], &num(1))], &|c| vec![rule([], &plus(c, 1))] => NotStructural { .. },
    }
}

#[test]
fn the_values_of_a_function_in_a_constructor_are_parts() {
    let mut signature = Signature::default();
    let ordinal = Type::Algebra(signature.data(&[], |this| vec![vec![], vec![arrow([NAT, this])]]).unwrap(), [].into());
    let [inner, outer] = &vars(arrow([NAT, ordinal.clone()]));
    let ty = arrow([ordinal, raw(outer).ty().clone(), NAT]);
    let rules = |f: &Term, function| {
        let call = app(f, &[&app(function, &[&num(0)]), outer]);
        vec![rule([con(0, []), bind(outer)], &num(0)), rule([con(1, [bind(inner)]), bind(outer)], &call)]
    };
    twins! { |function| signature.program(ty.clone(), |f| rules(f, function)); inner, outer => NotStructural { .. } }
}

#[test]
fn mutual_recursion_is_checked_as_a_group() {
    let n = &var(NAT);
    let define = |(argument, order): (&Term, &[usize])| {
        let mut signature = Signature::default();
        let ids = [0, 1].map(|_| signature.declare("F".into(), vec![], arrow([NAT, NAT])).unwrap());
        let [f, g] = &ids.map(|id| Term::constant(Const::Defined(id), []));
        let rules = [
            vec![rule([bind(n)], &app(g, &[n]))],
            vec![rule([zero()], &num(0)), rule([succ(n)], &app(f, &[argument]))],
        ];
        signature.define_rules(order.iter().map(|&at| (ids[at], rules[at].clone())).collect())
    };
    twins! { define;
        (n, &[0, 1]), (&plus(n, 1), &[0, 1]) => NotStructural { .. },
        (n, &[1]), (n, &[0]) => Malformed(_),
        (n, &[0, 1]), (n, &[1, 0]) => Malformed(_),
    }
}

#[test]
fn rules_are_given_once_and_not_to_built_ins() {
    let mut signature = Signature::default();
    let own = Term::constant(Const::Defined(ConstantId::INHABITANT), [generic()]);
    assert!(matches!(signature.define_rules(vec![(ConstantId::INHABITANT, vec![rule([], &own)])]), Err(Malformed(_))));
    let id = signature.declare("c".into(), vec![], NAT).unwrap();
    twins! { |value| signature.define_rules(vec![(id, vec![rule([], &num(value))])]); 0, 1 => Malformed(_) }
}

#[test]
fn recursion_does_not_grow_types() {
    let n = &var(NAT);
    let define = |ty: Type| {
        let mut signature = Signature::default();
        let id = signature.declare("F".into(), vec![alpha()], arrow([NAT, NAT]))?;
        let call = app(&Term::constant(Const::Defined(id), [ty]), &[n]);
        signature.define_rules(vec![(id, vec![rule([zero()], &num(0)), rule([succ(n)], &call)])])
    };
    twins! { define; Type::pair(NAT, NAT), Type::pair(generic(), NAT) => Malformed(_) }
}
