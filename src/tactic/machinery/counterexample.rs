//! Telling the user that a goal is false.

use super::goal::{Goal, Path, Step};
use crate::{
    derived::build::type_vars,
    kernel::{Term, Var},
    number::Rational,
    testing::{Conjecture, Finding, Purpose, Tester, concrete},
};

impl Step<'_, '_> {
    /// A note with values at which the hypotheses compute to true and the goal to false, if `steps` find some.
    pub fn counterexample(&self, goal: &Goal, hints: &[(Term, Rational)], steps: usize) -> Option<String> {
        let mut goal = goal.clone();
        while goal.introduce(self.signature().expose(&goal.target), None, &mut Path::default()) {}
        let (named, mut vars): (Vec<Var>, Vec<Var>) =
            goal.context.vars().into_iter().partition(|it| it.value().is_some());
        let expanded = |formula: &Term| {
            named
                .iter()
                .rfold(formula.clone(), |it, var| it.map_vars(&|other| var.value().filter(|_| other == var).cloned()))
        };
        let mut premises: Vec<Term> = goal.context.hypotheses().map(|it| expanded(it.formula())).collect();
        premises.reverse();
        let conclusion = expanded(&goal.target);
        vars.retain(|var| conclusion.mentions(var) || premises.iter().any(|premise| premise.mentions(var)));
        let conjecture = Conjecture { vars, premises, conclusion };
        let Finding::Counterexample(values) =
            Tester::new(self.signature(), Purpose::Report).refute(&conjecture, hints, steps)
        else {
            return None;
        };
        let printer = self.scope.printer().with_locals(&goal.context.vars());
        let types = type_vars(conjecture.vars.iter().map(Var::ty)).into_iter().map(|var| format!("'{} = nat", var.0));
        let line = |(var, value): (&Var, &Term)| {
            let shown = printer.value(value, &concrete(var.ty())).ok().filter(|_| var.ty().sort().is_none());
            format!("{} = {}", printer.term(&var.term()), shown.unwrap_or_else(|| printer.term(value)))
        };
        let lines: Vec<String> = types.chain(conjecture.vars.iter().zip(&values).map(line)).collect();
        Some(match lines.is_empty() {
            true => "it computes to `False`, so it is its own counterexample".to_owned(),
            false => format!("counterexample:\n  {}", lines.join("\n  ")),
        })
    }
}
