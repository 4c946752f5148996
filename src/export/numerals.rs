//! A numeral pattern is a tower of `case`s, one for each unit, which compilers do not take. A comparison does its work.

use crate::{
    derived::build::case,
    kernel::{Const, Kind, Numeric, Primitive, Term, Type, Var},
};

/// If the branch for a successor only splits again, and gives `low` for zero, its own branch for a successor.
fn next_storey(successor: &Term, low: &Term) -> Option<Term> {
    let Kind::Lambda(binder, body) = successor.kind() else { return None };
    let var = binder.fresh();
    let body = body.instantiate(&var.term());
    let (head, arguments) = body.spine();
    let (Some(Const::Case), &[subject, zero, next]) = (head.as_const(), &arguments[..]) else { return None };
    (subject.as_var() == Some(&var) && zero == low && !next.mentions(&var)).then(|| next.clone())
}

/// A `case` on a `nat` that treats several of the least values alike, as `if n < count then … else …`.
pub fn as_comparison(types: &[Type], arguments: &[Term]) -> Option<Term> {
    let ([Type::Number(Numeric::Nat), result], [subject, low, successor, rest @ ..]) = (types, arguments) else {
        return None;
    };
    let storeys = std::iter::successors(next_storey(successor, low), |successor| next_storey(successor, low));
    let (high, count) = storeys.zip(2i64..).last()?;
    let (var, count) = (Var::new("subject", Type::NAT), Term::number(count));
    let [is_low, excess] = [Primitive::Less, Primitive::Subtract].map(|it| it.of([&var.term(), &count]));
    let body = case(&Type::boole(), result, &is_low, [low.clone(), high.apply([excess])]);
    Some(Term::lambda(&var, &body).apply([subject].into_iter().chain(rest).cloned()))
}
