//! Declarations as a user writes them, from the simpler ones that the kernel holds.

use super::{Entry, FactRef, Meaning, Namespace, Scope};
use crate::{
    derived::build::{open_clause, terms},
    kernel::{AlgebraId, Clause, Const, ConstantId, Formula, PredicateId, Term, Var},
    print::{Member, Printer},
};

impl Scope<'_> {
    pub fn show_constant(self, printer: &Printer, id: ConstantId) -> String {
        if let Some(family) = self.families().find(|family| family.members.contains(&id)) {
            return self.show_predicate(printer, family.predicate);
        }
        let Some(unfolding) = self.unfolding(&Term::constant(Const::Defined(id), [])) else {
            return printer.constant(id);
        };
        let mut equation = self.signature.theorem(unfolding.equation).statement.formula.clone();
        let mut parameters: Vec<Var> = Vec::new();
        while let Formula::All(_, binder, body) = equation.formula() {
            equation = body.instantiate(&parameters.push_mut(binder.fresh()).term());
        }
        let Some((_, _, body)) = equation.as_equation() else { return printer.constant(id) };
        printer.measured(id, &parameters, &body, &unfolding.size.beta(terms(&parameters)))
    }

    pub fn show_predicate(self, printer: &Printer, id: PredicateId) -> String {
        let (predicate, family) = (self.signature.predicate(id), self.families().find(|it| it.predicate == id));
        let count = predicate.parameters.len();
        let member = |id: &ConstantId| {
            let constant = self.signature.constant(*id);
            (constant.name.clone(), constant.ty.after(count).unwrap_or(&constant.ty).clone())
        };
        let heads = match family {
            Some(family) => family.members.iter().map(member).collect(),
            None => vec![(predicate.name.clone(), predicate.this.ty().clone())],
        };
        let mut group: Vec<Member> = heads.into_iter().map(|(name, ty)| Member { name, ty, clauses: vec![] }).collect();
        for (index, Clause { name, formula }) in predicate.clauses.iter().enumerate() {
            let conclusion = open_clause(self.signature, formula).1;
            let indices: Vec<Term> = conclusion.spine().1.into_iter().cloned().collect();
            let owner = family.and_then(|family| family.layout.member(&indices)).unwrap_or(0);
            let formula = self.statement(FactRef::Clause(id, index)).formula;
            group[owner].clauses.push(Clause { name: name.clone(), formula });
        }
        printer.predicates(predicate.fixpoint, &predicate.parameters, &group)
    }

    /// The algebras that come from the same declaration as `entry`, in their order.
    pub fn algebras_declared_with(self, entry: &Entry) -> Vec<AlgebraId> {
        let mut siblings: Vec<&Entry> = self.entries(Namespace::Types).map(|(_, other)| other).collect();
        siblings.retain(|other| other.birth.stamp == entry.birth.stamp);
        siblings.sort_by_key(|other| other.span);
        siblings.iter().filter_map(|it| if let Meaning::Algebra(id) = it.meaning { Some(id) } else { None }).collect()
    }
}
