//! Which coinductive algebras there are, and which rules may make or consume their values.

use super::build::*;

type Field<'a> = &'a dyn Fn(Type) -> Type;
/// The value of a rule, given the constant that it defines.
type Value<'a> = &'a dyn Fn(&Term) -> Term;

fn of(id: AlgebraId, item: Type) -> Type {
    Type::Algebra(id, [item].into())
}

#[test]
fn coinductive_algebras_are_positive_regular_and_inhabited() {
    let mut signature = Signature::default();
    let (list, stream) = (signature.list(), signature.streams().id);
    let sink = signature.fixed_point(Greatest, &[alpha()], |sink| vec![vec![arrow([generic(), sink])]]).unwrap();
    let at = |this, ty| if let Type::Algebra(id, _) = this { of(id, ty) } else { unreachable!() };
    twins! { |field: Field| signature.fixed_point(Greatest, &[alpha()], |this| vec![vec![field(this)]]);
        &|this| arrow([NAT, this]), &|this| arrow([this, NAT]) => NegativeAlgebra(_),
        &|this| of(stream, this), &|this| of(sink, this) => NegativeAlgebra(_),
        &|this| of(list, of(stream, this)), &|this| of(stream, arrow([this, NAT])) => NegativeAlgebra(_),
        &|this| at(this, generic()), &|this| at(this, of(list, generic())) => NegativeAlgebra(_),
    }
    twins! { |fixpoint| signature.fixed_point(fixpoint, &[], |this| vec![vec![this]]); Greatest, Least => EmptyAlgebra }
    twins! { |count| signature.fixed_point(Greatest, &[], |this| vec![vec![this]; count]); 1, 0 => EmptyAlgebra }
}

#[test]
fn an_inductive_algebra_does_not_recur_through_coinductive_data() {
    let mut signature = Signature::default();
    let (list, stream) = (signature.list(), signature.streams().id);
    let wrapper = signature.data(&[alpha()], |_| vec![vec![of(stream, generic())]]).unwrap();
    let fields: [Field; 4] =
        [&|this| of(stream, this), &|this| of(wrapper, this), &|this| of(list, of(stream, of(list, this))), &|this| {
            arrow([NAT, of(stream, this)])
        }];
    for field in fields {
        twins! { |fixpoint| signature.fixed_point(fixpoint, &[], |this| vec![vec![], vec![field(this)]]);
            Greatest, Least => NegativeAlgebra(_),
        }
    }
    twins! { |field: Field| signature.data(&[], |this| vec![vec![], vec![field(this)]]);
        &|this| Type::pair(of(stream, NAT), this), &|this| of(stream, Type::pair(NAT, this)) => NegativeAlgebra(_),
    }
}

#[test]
fn a_group_has_one_kind_of_algebra_and_no_empty_one() {
    let define = |(first, second, count): (Fixpoint, Fixpoint, usize)| {
        let mut signature = Signature::default();
        let types: Vec<Type> = signature.next_algebras().take(2).map(|id| Type::Algebra(id, [].into())).collect();
        let second = algebra(second, &[], vec![vec![types[0].clone()]; count]);
        signature.define_algebras(vec![algebra(first, &[], vec![vec![], vec![types[1].clone()]]), second])
    };
    twins! { define;
        (Least, Least, 1), (Least, Greatest, 1) => Malformed(_),
        (Greatest, Greatest, 1), (Greatest, Least, 1) => Malformed(_),
        (Greatest, Greatest, 1), (Greatest, Greatest, 0) => EmptyAlgebra,
    }
}

#[test]
fn coinductive_data_have_cases_but_no_induction_and_no_boolean_equality() {
    let mut signature = Signature::default();
    let [list, colist] = [Least, Greatest].map(|fixpoint| {
        Type::Algebra(signature.fixed_point(fixpoint, &[], |this| vec![vec![], vec![this]]).unwrap(), [].into())
    });
    let equality = |ty: Type| {
        let sides: [Term; 2] = vars(ty.clone());
        signature.type_of(&Term::constant(Const::Primitive(Equal), [ty]).apply(sides))
    };
    twins! { equality;
        list.clone(), colist.clone() => UndecidableEquality(_),
        Type::pair(NAT, list.clone()), Type::pair(NAT, colist.clone()) => UndecidableEquality(_),
    }
    let motive = |ty: &Type| (ty.clone(), var(arrow([ty.clone(), NCPROP])));
    twins! { |types: &[&Type]| signature.induction_steps(&Vec::from_iter(types.iter().copied().map(motive)));
        &[&list], &[&colist] => Malformed(_),
        &[&NAT, &list], &[&NAT, &colist] => Malformed(_),
    }
    assert_eq!(signature.case_steps(&colist, &motive(&colist).1).unwrap().len(), 2);
}

#[test]
fn a_corecursive_call_stands_directly_under_a_constructor() {
    let mut signature = Signature::default();
    let Streams { ty, next, head, tail, .. } = &signature.streams();
    let ([n, m], [s, t]) = (&vars(NAT), &vars(ty.clone()));
    let same = &signature.def(&[s], ty.clone(), s).unwrap();
    let call = |f: &Term| app(f, &[&plus(n, 1)]);
    let cons = |rest: &Term| app(next, &[n, rest]);
    let branch = |zero: &Term, other: &Term| case(NAT, ty.clone(), &[n, zero, &lam(&[m], other)]);
    let open = |subject: &Term, body: &Term| case(ty.clone(), ty.clone(), &[subject, &lam(&[m, t], body)]);
    let (named, bound) = (|value: &Term, body: &Term| let_in(t, value, ty.clone(), body), &app(tail, &[t]));
    let mut define = |value: Value| {
        let rules = |f: &Term| vec![rule([bind(s), bind(n)], &value(&app(f, &[s])))];
        signature.program(arrow([ty.clone(), NAT, ty.clone()]), rules)
    };
    twins! { define;
        &|f| cons(&call(f)), &|f| call(f) => NotStructural { .. },
        &|f| cons(&cons(&call(f))), &|f| cons(&app(tail, &[&call(f)])) => NotStructural { .. },
        &|f| app(next, &[&app(head, &[s]), &call(f)]),
        &|f| app(next, &[&app(head, &[&call(f)]), s]) => NotStructural { .. },
        &|f| cons(&call(f)), &|f| app(tail, &[&cons(&call(f))]) => NotStructural { .. },
        &|f| cons(&call(f)), &|f| cons(&app(same, &[&call(f)])) => NotStructural { .. },
        &|f| cons(&app(f, &[&app(head, &[s])])), &|f| cons(&app(f, &[&app(head, &[&call(f)])])) => NotStructural { .. },
        &|f| branch(s, &cons(&call(f))), &|f| branch(&cons(&call(f)), &call(f)) => NotStructural { .. },
        &|f| cons(&branch(&call(f), &call(f))), &|f| branch(&call(f), &cons(&call(f))) => NotStructural { .. },
        &|f| open(s, &cons(&call(f))), &|f| open(&cons(&call(f)), t) => NotStructural { .. },
        &|f| cons(&open(s, &call(f))), &|f| cons(&open(&call(f), t)) => NotStructural { .. },
        &|f| named(s, &cons(&call(f))), &|f| named(&cons(&call(f)), bound) => NotStructural { .. },
        &|f| cons(&named(s, &call(f))), &|f| cons(&named(&call(f), bound)) => NotStructural { .. },
        &|f| named(s, &cons(&call(f))), &|f| named(s, &call(f)) => NotStructural { .. },
        &|f| app(&lam(&[t], &cons(&call(f))), &[s]),
        &|f| app(&lam(&[t], bound), &[&cons(&call(f))]) => NotStructural { .. },
        &|f| cons(&app(&lam(&[t], &call(f)), &[s])), &|f| app(&lam(&[t], &call(f)), &[s]) => NotStructural { .. },
    }
    let (g, cons) = (&var(arrow([ty.clone(), ty.clone()])), |rest: &Term| app(next, &[&num(0), rest]));
    let mut define = |value: Value| {
        let rules = |f: &Term| vec![rule([bind(g), bind(s)], &value(&app(f, &[g])))];
        signature.program(arrow([raw(g).ty().clone(), ty.clone(), ty.clone()]), rules)
    };
    twins! { define;
        &|f| cons(&app(f, &[s])), &|f| cons(&app(f, &[&app(f, &[s])])) => NotStructural { .. },
        &|f| cons(&app(f, &[&app(g, &[s])])), &|f| cons(&app(g, &[&app(f, &[s])])) => NotStructural { .. },
    }
}

#[test]
fn an_inductive_constructor_keeps_a_guard_and_is_none_itself() {
    let mut signature = Signature::default();
    let list = signature.list();
    let tree = signature.fixed_point(Greatest, &[], |tree| vec![vec![of(list, arrow([NAT, tree]))]]).unwrap();
    let (tree, n) = (Type::Algebra(tree, [].into()), &var(NAT));
    let forest = of(list, arrow([NAT, tree.clone()]));
    let (node, nil) = (|forest: Term| Term::construct(&tree, 0, &[forest]), &Term::construct(&forest, 0, &[]));
    let cons = |first: &Term, rest: &Term| Term::construct(&forest, 1, &[lam(&[n], first), rest.clone()]);
    let mut define = |value: &dyn Fn(&Term, &Term) -> Term| {
        let rules = |[t, ts]: &[Term; 2]| [vec![rule([], &node(ts.clone()))], vec![rule([], &value(t, ts))]];
        signature.programs([tree.clone(), forest.clone()], rules)
    };
    twins! { define;
        &|t, _| cons(t, &cons(t, nil)), &|t, ts| cons(t, ts) => NotStructural { equation: 1 },
        &|t, _| cons(&node(cons(t, nil)), nil), &|_, ts| cons(&node(ts.clone()), nil) => NotStructural { .. },
    }
    twins! { |value: Value| signature.program(tree.clone(), |t| vec![rule([], &value(t))]);
        &|t| node(cons(t, nil)), &|t| t.clone() => NotStructural { .. },
    }
    let wrap = |fixpoint| {
        let mut signature = Signature::default();
        let ty = Type::Algebra(signature.fixed_point(fixpoint, &[], |this| vec![vec![], vec![this]])?, [].into());
        signature.program(ty.clone(), |c| vec![rule([], &Term::construct(&ty, 1, std::slice::from_ref(c)))])
    };
    twins! { wrap; Greatest, Least => NotStructural { .. } }
}

#[test]
fn only_a_call_of_coinductive_type_can_wait() {
    let mut signature = Signature::default();
    let Streams { ty, next, .. } = &signature.streams();
    let (n, from) = (&var(NAT), arrow([NAT, ty.clone()]));
    let body = |f: &Term| app(next, &[n, &app(f, &[&plus(n, 1)])]);
    type Rule<'a> = &'a dyn Fn(&Term) -> Equation;
    let (matched, abstracted): (Rule, Rule) = (&|f| rule([bind(n)], &body(f)), &|f| rule([], &lam(&[n], &body(f))));
    twins! { |rule: Rule| signature.program(from.clone(), |f| vec![rule(f)]);
        matched, abstracted => NotStructural { .. },
    }
    let types = || [from.clone(), from.clone()];
    // It does not help that another constant of the group can wait.
    twins! { |second: Rule| signature.programs(types(), |[f, g]| [vec![matched(f)], vec![second(g)]]);
        matched, abstracted => NotStructural { equation: 1 },
    }
    // But a cycle may pass through one that cannot.
    twins! { |first: Rule| signature.programs(types(), |[f, g]| [vec![first(g)], vec![abstracted(f)]]);
        matched, &|g| rule([bind(n)], &app(g, &[n])) => NotStructural { .. },
    }
}

#[test]
fn each_cycle_of_calls_shrinks_an_argument_or_the_depth() {
    let mut signature = Signature::default();
    let Streams { ty, next, head, tail, .. } = &signature.streams();
    let (n, from) = (&var(NAT), arrow([NAT, ty.clone()]));
    let (cons, seven) = (|rest: &Term| app(next, &[&num(0), rest]), &num(7));
    twins! { |(at_zero, step): (Value, Value)|
            signature.program(from.clone(), |f| vec![rule([zero()], &at_zero(f)), rule([succ(n)], &step(f))]);
        (&|f| cons(&app(f, &[seven])), &|f| app(f, &[n])),
        (&|f| app(f, &[seven]), &|f| cons(&app(f, &[n]))) => NotStructural { .. },
        (&|f| cons(&app(f, &[&num(0)])), &|f| app(tail, &[&app(f, &[n])])),
        (&|f| cons(&app(f, &[seven])), &|f| app(tail, &[&app(f, &[n])])) => NotStructural { .. },
        (&|f| cons(&app(f, &[&num(0)])), &|f| app(next, &[&app(head, &[&app(f, &[n])]), &app(f, &[&plus(n, 1)])])),
        (&|f| cons(&app(f, &[&num(0)])), &|f| app(next, &[&app(head, &[&app(f, &[n])]), &app(f, &[&plus(n, 2)])]))
            => NotStructural { .. },
    }
    let mut define = |(forth, back): (Value, Value)| {
        signature.programs([ty.clone(), ty.clone()], |[a, b]| [vec![rule([], &forth(b))], vec![rule([], &back(a))]])
    };
    twins! { define;
        (&cons, &Term::clone), (&cons, &|a| app(tail, &[a])) => NotStructural { .. },
        (&Term::clone, &cons), (&Term::clone, &Term::clone) => NotStructural { .. },
    }
}

#[test]
fn what_coinductive_data_hold_is_no_part_of_them() {
    // The rules of a function on `list t`, where `t` has one constructor with a `list t` in it.
    type Rules<'a> = &'a dyn Fn(&Term, [&Term; 2], &Type) -> Vec<Equation>;
    let define = |(fixpoint, rules): (Fixpoint, Rules)| {
        let mut signature = Signature::default();
        let list = signature.list();
        let tree = Type::Algebra(signature.fixed_point(fixpoint, &[], |tree| vec![vec![of(list, tree)]])?, [].into());
        let (forest, empty) = (of(list, tree.clone()), rule([con(0, [])], &num(0)));
        let [inner, rest] = &vars(forest.clone());
        signature.program(arrow([forest, NAT]), |f| [vec![empty], rules(f, [inner, rest], &tree)].concat())
    };
    let first_is = |inner: Pattern, rest: &Term, value: Term| rule([con(1, [con(0, [inner]), bind(rest)])], &value);
    let by_pattern: Rules = &|f, [inner, rest], _| vec![first_is(bind(inner), rest, app(f, &[inner]))];
    let by_deep_pattern: Rules = &|f, [inner, rest], tree| {
        let longer = con(1, [bind(&var(tree.clone())), bind(inner)]);
        vec![first_is(con(0, []), rest, num(0)), first_is(longer, rest, app(f, &[inner]))]
    };
    let by_case: Rules = &|f, [inner, rest], tree| {
        let first = &var(tree.clone());
        let value = case(tree.clone(), NAT, &[first, &lam(&[inner], &app(f, &[inner]))]);
        vec![rule([con(1, [bind(first), bind(rest)])], &value)]
    };
    let beside: Rules = &|f, [inner, rest], _| vec![first_is(bind(inner), rest, app(f, &[rest]))];
    twins! { define;
        (Least, by_pattern), (Greatest, by_pattern) => NotStructural { .. },
        (Least, by_deep_pattern), (Greatest, by_deep_pattern) => NotStructural { .. },
        (Least, by_case), (Greatest, by_case) => NotStructural { .. },
        (Greatest, beside), (Greatest, by_pattern) => NotStructural { .. },
    }
    let length = |fixpoint| {
        let mut signature = Signature::default();
        let ty = Type::Algebra(signature.fixed_point(fixpoint, &[], |this| vec![vec![], vec![this]])?, [].into());
        let rest = &var(ty.clone());
        let rules = |f: &Term| vec![rule([zero()], &num(0)), rule([succ(rest)], &plus(&app(f, &[rest]), 1))];
        signature.program(arrow([ty, NAT]), rules)
    };
    twins! { length; Least, Greatest => NotStructural { .. } }
}
