//! The form of a theorem that its program is extracted from. The kernel checks a soundness proof for any statement.

use super::realizer::explicit;
use crate::kernel::{Realizer, Signature, Sort, Statement, Term, TheoremId, Var};

/// A theorem with each `prop` parameter `P` replaced by `[xs] ex w. PRealized w xs`, where the type of `w` is a new
/// type parameter and `PRealized` a new `ncprop` one. Its content is as general as the theorem's.
pub struct RealizableForm {
    pub statement: Statement,
    /// What stands for each parameter of the theorem.
    pub predicates: Vec<Term>,
}

impl Signature {
    /// Whether the shape of a theorem's program depends on the instance.
    pub fn is_generic(&self, theorem: TheoremId) -> bool {
        self.theorem(theorem).statement.parameters.iter().any(|var| var.ty().sort() == Some(Sort::Prop))
    }

    pub fn realizable_form(&self, theorem: TheoremId) -> RealizableForm {
        let mut statement = self.theorem(theorem).statement.clone();
        let mut predicates: Vec<Term> = statement.parameters.iter().map(Var::term).collect();
        let originals = statement.parameters.clone();
        let mut realizers = Realizer::for_parameters(&originals, &mut statement.type_parameters).into_iter().peekable();
        for (parameter, predicate) in statement.parameters.iter_mut().zip(&mut predicates) {
            if let Some(Realizer { ty, realized, .. }) = realizers.next_if(|realizer| realizer.var == *parameter) {
                let vars: Vec<Var> =
                    parameter.ty().uncurry().0.into_iter().map(|ty| Var::new("x", ty.clone())).collect();
                let w = Var::new("w", ty);
                let body = realized.term().apply([&w].into_iter().chain(&vars).map(Var::term));
                *predicate = explicit(&vars, &w, &body);
                *parameter = realized;
            }
        }
        statement.formula = statement.formula.substitute(&originals, &predicates);
        RealizableForm { statement, predicates }
    }
}
