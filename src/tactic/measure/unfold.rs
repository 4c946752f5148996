//! What `unfold` and `simp` do with a function that recurses by a measure.

use super::branch::{Branch, Split, reduce};
use crate::{
    derived::{
        Known,
        build::{Introduced, Steps, closing, hypothesis, open_clause},
        equality::Equality,
    },
    elab::Outcome,
    guard::deep,
    kernel::{Const, ConstantId, Formula, Kind, Rule, Signature, Term, TheoremId, Var},
    tactic::{goal::Step, rewriting::Rewriting},
};

/// The defining equation, split until no `case` has a recursive call. Rewriting with these lowers the measure, so it
/// comes to an end.
pub fn cases(signature: &Signature, constant: ConstantId, equation: Known) -> Known {
    let (introduced, conclusion) = open_clause(signature, &equation.formula);
    let Some((ty, call, mut value)) = conclusion.as_equation() else { return equation };
    while let Some(reduced) = reduce(signature, &value) {
        value = reduced;
    }
    let says = |value: &Term| Term::equation(&ty, &call, value);
    let equation = equation.converted(&closing(&introduced, &says(&value)));
    let mut is_recursive = false;
    value.visit(&mut |part, _| {
        is_recursive |= part.as_const() == Some(Const::Defined(constant));
        !is_recursive
    });
    let Some(split) = Split::of(signature, &value).filter(|_| is_recursive) else { return equation };
    let general = hypothesis(equation.formula);
    let narrowed = split.branches.iter().map(|branch| {
        let own = if let Some(var) = split.variable() {
            instance(&Known::from(&general), &introduced, (var, branch), &says(&branch.value))
        } else {
            let z = Var::new("z", split.ty.clone());
            let motive = Term::lambda(&z, &says(&split.with_subject(&z.term())));
            let proof = split.equality(signature, branch).transport(motive, general.proof().with(&introduced));
            let introduced = [&introduced[..], &branch.introduced()].concat();
            let formula = closing(&introduced, &says(&branch.value));
            Known::new(formula.clone(), Rule::Convert(formula, proof.under(&introduced)))
        };
        deep(|| cases(signature, constant, own))
    });
    let both = |left: Known, right: Known| {
        Known::new(left.formula.and(&right.formula), Rule::AndIntro(left.proof, right.proof))
    };
    let all = narrowed.reduce(both).expect("an algebra has a constructor");
    Known::new(all.formula, Rule::Have(general, equation.proof, all.proof))
}

/// `general` with the pattern of a branch for `var`. Its conclusion is then `conclusion`.
fn instance(general: &Known, introduced: &[Introduced], (var, branch): (&Var, &Branch), conclusion: &Term) -> Known {
    let narrow = |term: &Term| term.substitute(std::slice::from_ref(var), std::slice::from_ref(&branch.pattern));
    let (mut proof, mut narrowed) = (general.proof.clone(), Vec::new());
    for part in introduced {
        match part {
            Introduced::Var(_, own) => {
                proof = proof.at(&narrow(&own.term()));
                let vars = if own == var { &branch.fields[..] } else { std::slice::from_ref(own) };
                narrowed.extend(vars.iter().map(Introduced::var));
            }
            Introduced::Premise(condition) => {
                let condition = hypothesis(narrow(condition.formula()));
                proof = proof.given(condition.proof());
                narrowed.push(Introduced::Premise(condition));
            }
        }
    }
    let formula = closing(&narrowed, &narrow(conclusion));
    Known::new(formula.clone(), Rule::Convert(formula, proof.under(&narrowed)))
}

impl Step<'_, '_> {
    /// Replaces each call in the formula by the right side of `equation`.
    pub fn unfold_calls(&mut self, rewriting: &mut Rewriting, equation: TheoremId) -> Outcome<()> {
        if !matches!(rewriting.formula.formula(), Formula::Holds(_) | Formula::Applied(_)) {
            return rewriting.descend(&mut |part| self.unfold_calls(part, equation));
        }
        let signature = self.signature();
        let statement = &signature.theorem(equation).statement;
        let Some((_, general, _)) = open_clause(signature, &statement.formula).1.as_equation() else { return Ok(()) };
        let (constant, arity, mut calls) = (general.head().as_const(), general.spine().1.len(), Vec::new());
        rewriting.formula.visit(&mut |part, _| {
            let is_call = part.loose() == 0 && part.head().as_const() == constant && part.spine().1.len() == arity;
            if is_call && !calls.contains(part) {
                calls.push(part.clone());
            }
            true
        });
        // A call that another one holds is smaller, and one that another one unfolds to is mostly larger.
        calls.sort_by_key(|call| std::cmp::Reverse(call.size()));
        for call in calls {
            let (head, arguments) = call.spine();
            let Kind::Const(_, types) = head.kind() else { continue };
            let cited = Known::new(statement.instance(types, &[]), Rule::Theorem(equation, types.to_vec(), Vec::new()));
            let instance = arguments.into_iter().fold(cited, |known, argument| known.at(signature, argument));
            let Some((ty, _, value)) = instance.formula.as_equation() else { continue };
            let value = self.machine.normalize(&value, &|_| true).map_err(|error| self.explain(&error))?;
            if let Some(equality) = Equality::of(signature, &instance.converted(&Term::equation(&ty, &call, &value))) {
                rewriting.substitute(signature, &equality);
            }
        }
        Ok(())
    }
}
