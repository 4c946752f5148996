//! Mutual inductive predicates. The kernel sees one predicate, whose first index numbers the member and whose others
//! are those of all the members in turn. Each member is a definition that fills in its number.

use std::ops::Range;

use crate::{
    derived::build::{arguments, inhabitant, terms},
    kernel::{Const, ConstantId, Kind, PredicateId, Term, Type},
};

#[derive(Clone)]
pub struct Family {
    pub predicate: PredicateId,
    pub members: Vec<ConstantId>,
    pub(super) parameters: usize,
    pub layout: Layout,
}

/// The types of the indices of each member.
#[derive(Clone)]
pub struct Layout(pub(super) Vec<Vec<Type>>);

impl Layout {
    pub(super) fn joint_type(&self, sort: Type) -> Type {
        Type::arrow(Type::NAT, Type::arrows(self.0.concat(), sort))
    }

    /// Where a member's own indices are among those of the joint predicate.
    pub fn own(&self, member: usize) -> Range<usize> {
        let start = 1 + self.0[..member].iter().map(Vec::len).sum::<usize>();
        start..start + self.0[member].len()
    }

    /// The member that these indices of the joint predicate speak of.
    pub fn member(&self, indices: &[Term]) -> Option<usize> {
        (0..self.0.len()).find(|member| indices.first() == Some(&tag(*member)))
    }

    /// A member, in terms of the joint predicate applied to its parameters.
    pub(super) fn select(&self, joint: &Term, member: usize) -> Term {
        let vars = arguments(&Type::arrows(self.0[member].clone(), Type::PROP));
        let mut indices = vec![tag(member)];
        indices.extend(self.0.concat().into_iter().map(inhabitant));
        indices.splice(self.own(member), terms(&vars));
        Term::lambdas(&vars, &joint.apply(indices))
    }
}

pub fn tag(member: usize) -> Term {
    Term::number(member as i64)
}

impl Family {
    /// Writes the members by their names.
    pub fn fold(&self, formula: &Term) -> Term {
        formula.replace(&mut |part, _| {
            let (head, given) = part.spine();
            let Kind::Const(Const::Predicate(id), types) = head.kind() else { return None };
            let given: Vec<Term> = given.into_iter().cloned().collect();
            let (parameters, indices) = given.split_at_checked(self.parameters).filter(|_| *id == self.predicate)?;
            let member = self.layout.member(indices)?;
            let own = parameters.iter().chain(indices.get(self.layout.own(member))?).cloned();
            Some(Term::constant(Const::Defined(self.members[member]), types.iter().cloned()).apply(own))
        })
    }
}
