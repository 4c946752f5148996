use super::build::*;

#[test]
fn algebras_are_positive_regular_and_inhabited() {
    let mut signature = Signature::default();
    let list = signature.list();
    let consumer = signature.data(&[alpha()], |_| vec![vec![arrow([generic(), NAT])]]).unwrap();
    let of = |id, ty| Type::Algebra(id, [ty].into());
    let at = |this, ty| if let Type::Algebra(id, _) = this { of(id, ty) } else { unreachable!() };
    type Field<'a> = &'a dyn Fn(Type) -> Type;
    twins! { |field: Field| signature.data(&[alpha()], |this| vec![vec![], vec![field(this)]]);
        &|this| arrow([NAT, this]), &|this| arrow([this, NAT]) => NegativeAlgebra(_),
        &|this| arrow([generic(), NAT, this]), &|this| arrow([arrow([this, NAT]), NAT]) => NegativeAlgebra(_),
        &|this| of(list, this), &|this| of(consumer, this) => NegativeAlgebra(_),
        &|this| of(list, arrow([NAT, this])), &|this| of(list, of(consumer, this)) => NegativeAlgebra(_),
        &|this| at(this, generic()), &|this| at(this, of(list, generic())) => NegativeAlgebra(_),
        &|_| generic(), &|_| Type::Var(TypeVar("b".into())) => HiddenTypeVariable(_),
        &|_| Type::boole(), &|_| NCPROP => NotData(_),
    }
    twins! { |field: Field| signature.data(&[], |this| vec![vec![field(this)]]);
        &|this| of(list, this), &|this| this => EmptyAlgebra,
        &|this| Type::sum(this, NAT), &|this| Type::pair(this, NAT) => EmptyAlgebra,
        &|this| arrow([NAT, of(list, this)]), &|this| arrow([NAT, this]) => EmptyAlgebra,
    }
}

#[test]
fn a_refused_algebra_leaves_no_trace() {
    let mut signature = Signature::default();
    let next = signature.next_algebra();
    assert!(matches!(signature.data(&[], |_| vec![]), Err(EmptyAlgebra)));
    assert_eq!(signature.list(), next);
}

#[test]
fn an_algebra_whose_check_is_stopped_leaves_no_trace() {
    let mut signature = Signature::default();
    let next = signature.next_algebra();
    let limits = Limits { cancel: std::sync::Arc::new(true.into()), ..Limits::default() };
    let stopped = limits.watch(|| signature.data(&[], |this| vec![vec![], vec![this; 100_000]]));
    assert!(matches!(stopped, Err(Limit(Cancelled))));
    assert_eq!(signature.list(), next);
}

#[test]
fn finitary_types_hide_no_function() {
    let mut signature = Signature::default();
    let (list, boxed) = (signature.list(), signature.data(&[], |_| vec![vec![arrow([NAT, NAT])]]).unwrap());
    let is_finitary = |item| signature.is_finitary(&Type::Algebra(list, [item].into()));
    assert!(is_finitary(Type::pair(RAT, Type::boole())));
    assert!(!is_finitary(Type::Algebra(boxed, [].into())));
    assert!(!is_finitary(generic()));
}

/// Two algebras with a parameter each, whose constructors' fields are given for the two.
fn pair_of(signature: &mut Signature, fields: impl FnOnce(Type, Type) -> [Vec<Vec<Type>>; 2]) -> Result<(), Error> {
    let types: Vec<Type> = signature.next_algebras().take(2).map(|id| Type::Algebra(id, [generic()].into())).collect();
    signature
        .define_algebras(fields(types[0].clone(), types[1].clone()).map(|own| algebra(Least, &[alpha()], own)).into())
}

#[test]
fn mutual_algebras_are_positive_regular_and_inhabited() {
    let mut signature = Signature::default();
    let list = signature.list();
    let consumer = signature.data(&[alpha()], |_| vec![vec![arrow([generic(), NAT])]]).unwrap();
    let of = |id, ty| Type::Algebra(id, [ty].into());
    let at = |this, ty| if let Type::Algebra(id, _) = this { of(id, ty) } else { unreachable!() };
    type Field<'a> = &'a dyn Fn(Type) -> Type;
    for side in [Side::Left, Side::Right] {
        let mut define = |field: Field| {
            pair_of(&mut signature, |a, b| {
                let (own, other) = side.pick((a.clone(), b.clone()), (b, a));
                let (tested, plain) = (vec![vec![], vec![field(other)]], vec![vec![own]]);
                side.pick([tested.clone(), plain.clone()], [plain, tested])
            })
        };
        twins! { define;
            &|other| arrow([NAT, other]), &|other| arrow([other, NAT]) => NegativeAlgebra(_),
            &|other| of(list, other), &|other| of(consumer, other) => NegativeAlgebra(_),
            &|other| at(other, generic()), &|other| at(other, of(list, generic())) => NegativeAlgebra(_),
        }
    }
    twins! { |field: Field| pair_of(&mut signature, |a, b| [vec![vec![b]], vec![vec![field(a)]]]);
        &|first| of(list, first), &|first| first => EmptyAlgebra,
    }
    twins! { |field: Field| pair_of(&mut signature, |_, b| [vec![vec![]], vec![vec![field(b)]]]);
        &|second| of(list, second), &|second| second => EmptyAlgebra,
    }
}

#[test]
fn a_refused_group_leaves_no_trace() {
    let mut signature = Signature::default();
    let next = signature.next_algebra();
    assert!(matches!(pair_of(&mut signature, |_, _| [vec![vec![]], vec![]]), Err(EmptyAlgebra)));
    assert_eq!(signature.list(), next);
}

#[test]
fn induction_on_several_types_has_a_step_for_every_constructor() {
    let mut signature = Signature::default();
    let list = signature.list();
    let tree = signature.data(&[], |tree| vec![vec![Type::Algebra(list, [tree].into())]]).unwrap();
    let tree = Type::Algebra(tree, [].into());
    let trees = Type::Algebra(list, [tree.clone()].into());
    let (t, ts) = (&var(tree.clone()), &var(trees.clone()));
    let (p, q) = (&var(arrow([tree.clone(), NCPROP])), &var(arrow([trees.clone(), NCPROP])));
    let (of_tree, of_trees) = (&app(p, &[t]), &app(q, &[ts]));
    let every = |x: &Term, body: &Term| all(Computational, x, body);
    let node = &app(p, &[&Term::construct(&tree, 0, std::slice::from_ref(ts))]);
    let nil = &app(q, &[&Term::construct(&trees, 0, &[])]);
    let cons = &app(q, &[&Term::construct(&trees, 1, &[t.clone(), ts.clone()])]);
    let node_step = &every(ts, &of_trees.implies(node));
    let cons_step = &every(t, &every(ts, &of_tree.implies(&of_trees.implies(cons))));
    let circular = &every(t, &every(ts, &of_tree.implies(&cons.implies(cons))));
    let (first, both) = (&every(t, of_tree), &every(t, of_tree).and(&every(ts, of_trees)));
    let mut induction = |(goal, motives, steps): (&Term, &[&Term], &[&Term])| {
        let motives = motives.iter().copied().cloned().collect();
        let rule = Rule::Induction { motives, steps: steps.iter().copied().map(given).collect() };
        signature.add_theorem("T".into(), statement(&[p, q], goal), rule.into())
    };
    let steps = &[node_step, nil, cons_step][..];
    twins! { induction;
        (both, &[p, q], steps), (both, &[p, q], &[node_step]) => Malformed(_),
        (both, &[p, q], steps), (both, &[p, q], &[node_step, nil, circular]) => Mismatch { .. },
        (both, &[p, q], steps), (both, &[q, p], steps) => Mismatch { .. },
        (first, &[p], &[&every(ts, node)]), (first, &[p], &[node_step]) => Mismatch { .. },
        (&Term::truth(), &[], &[]), (first, &[], &[]) => Mismatch { .. },
    }
}
