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
fn finitary_types_hide_no_function() {
    let mut signature = Signature::default();
    let (list, boxed) = (signature.list(), signature.data(&[], |_| vec![vec![arrow([NAT, NAT])]]).unwrap());
    let is_finitary = |item| signature.is_finitary(&Type::Algebra(list, [item].into()));
    assert!(is_finitary(Type::pair(RAT, Type::boole())));
    assert!(!is_finitary(Type::Algebra(boxed, [].into())));
    assert!(!is_finitary(generic()));
}
