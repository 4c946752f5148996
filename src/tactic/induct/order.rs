//! Which side of a lemma is the simpler: a lexicographic path order, so that rewriting with all of them ends.

use crate::{
    guard::deep,
    kernel::{Body, Const, ConstantId, Kind, Pattern, Signature, Term},
    tactic::search::equational::general::contains,
};

/// A lemma may replace a function by those of a lower rank.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Constructor,
    Primitive,
    /// It combines two values of a type, so other functions tend to distribute over it.
    Operator(ConstantId),
    Function(ConstantId),
    /// It gathers its result in an argument, which gets in the way of an induction.
    Accumulator(ConstantId),
}

fn rank(signature: &Signature, head: &Term) -> Rank {
    let id = match head.kind() {
        Kind::Const(Const::Defined(id), _) => *id,
        Kind::Const(Const::Primitive(_), _) => return Rank::Primitive,
        _ => return Rank::Constructor,
    };
    let constant = signature.constant(id);
    let rules = if let Body::Rules(rules, _) = &constant.body { &rules[..] } else { &[] };
    let accumulates = rules.iter().any(|rule| {
        let (callee, arguments) = rule.value.spine();
        let grows = |(pattern, argument): (&Pattern, &&Term)| {
            matches!(pattern, Pattern::Var(var) if argument.as_var().is_none() && argument.mentions(var))
        };
        callee.as_const() == head.as_const() && rule.patterns.iter().zip(&arguments).any(grows)
    });
    match constant.ty.uncurry() {
        _ if accumulates => Rank::Accumulator(id),
        (arguments, result) if arguments[..] == [result, result] => Rank::Operator(id),
        _ => Rank::Function(id),
    }
}

pub fn is_greater(signature: &Signature, left: &Term, right: &Term) -> bool {
    if left.as_var().is_some() || right.as_var().is_some() {
        return left != right && contains(left, right);
    }
    let ((f, these), (g, those)) = (left.spine(), right.spine());
    let greater = |a: &Term, b: &Term| deep(|| is_greater(signature, a, b));
    let leads = || match f == g {
        true => these.iter().zip(&those).find(|(a, b)| a != b).is_some_and(|(a, b)| greater(a, b)),
        false => rank(signature, f) > rank(signature, g),
    };
    these.iter().any(|part| *part == right || greater(part, right))
        || leads() && those.iter().all(|part| greater(left, part))
}
