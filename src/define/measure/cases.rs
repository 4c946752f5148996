//! The equations by which `simp` computes a function that recurses by a measure.

use crate::{
    derived::{
        Known,
        branch::{Branch, Split, reduce},
        build::{Introduced, Steps, closing, hypothesis, open_clause},
    },
    guard::deep,
    kernel::{Const, ConstantId, Rule, Signature, Term, Var},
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
