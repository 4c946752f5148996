//! Boolean connectives and equations between constructors, read as the formulas they amount to.

use crate::{
    derived::{Known, budget::Effort, equality::Equality},
    kernel::{Const, Formula, Hypothesis, Proof, Rule, Signature, Term, Type, Var},
    tactic::machinery::goal::{Path, Step},
};

/// The type of a field, and its value on either side.
type PairedField = (Type, Term, Term);

/// The fields of `left` and `right` with their types, if an equation has the same constructor on both sides.
fn paired_fields(signature: &Signature, equation: &Term) -> Option<(usize, Vec<PairedField>)> {
    let (ty, left, right) = equation.as_equation()?;
    let ((f, these), (g, those)) = (left.spine(), right.spine());
    let Const::Constructor(_, index) = f.as_const().filter(|_| f == g && !these.is_empty())? else { return None };
    let fields = signature.constructors(&ty)?.swap_remove(index).fields;
    Some((
        index,
        fields
            .into_iter()
            .zip(these.into_iter().zip(those))
            .map(|(field, (a, b))| (field.ty, a.clone(), b.clone()))
            .collect(),
    ))
}

pub fn conjunction(parts: Vec<Known>) -> Option<Known> {
    parts
        .into_iter()
        .rev()
        .reduce(|right, left| Known::new(left.formula.and(&right.formula), Rule::AndIntro(left.proof, right.proof)))
}

/// The equations of the fields, from an equation with the same constructor on both sides.
pub fn injected(signature: &Signature, known: &Known) -> Option<Known> {
    let equality = Equality::of(signature, known)?;
    let (index, fields) = paired_fields(signature, &Term::equation(&equality.ty, &equality.left, &equality.right))?;
    let constructors = signature.constructors(&equality.ty)?;
    let part = |(position, (ty, left, right)): (usize, (Type, Term, Term))| {
        let branch = |(other, constructor): (usize, &crate::kernel::Constructor)| {
            let vars: Vec<Var> = constructor.fields.iter().map(|field| field.fresh()).collect();
            Term::lambdas(&vars, &if other == index { vars[position].term() } else { left.clone() })
        };
        let x = Var::new("x", equality.ty.clone());
        let field = Term::constant(Const::Case, [x.ty().clone(), ty.clone()])
            .apply([x.term()])
            .apply(constructors.iter().enumerate().map(branch));
        let proof = equality.transport(
            Term::lambda(&x, &Term::equation(&ty, &left, &field)),
            Rule::Reflexivity(ty.clone(), left.clone()).into(),
        );
        let formula = Term::equation(&ty, &left, &right);
        Known::new(formula.clone(), Rule::Convert(formula, proof))
    };
    conjunction(fields.into_iter().enumerate().map(part).collect())
}

/// An equation between constructors, from the conjunction of the equations of their fields.
pub fn congruence(signature: &Signature, equation: &Term) -> Option<(Hypothesis, Proof)> {
    let ((ty, left, _), (index, fields)) = (equation.as_equation()?, paired_fields(signature, equation)?);
    let parts = fields.iter().map(|(ty, left, right)| Term::equation(ty, left, right));
    let assumed = Hypothesis::new("fields", parts.rev().reduce(|right, left| left.and(&right))?);
    let mut current: Vec<Term> = fields.iter().map(|field| field.1.clone()).collect();
    let (mut proof, mut rest) = (Rule::Reflexivity(ty.clone(), left.clone()).into(), Known::from(&assumed));
    for (position, (field_type, _, right)) in fields.into_iter().enumerate() {
        let [first, others] = rest.conjuncts(signature).unwrap_or([rest.clone(), rest]);
        let x = Var::new("x", field_type);
        current[position] = x.term();
        let motive = Term::lambda(&x, &Term::equation(&ty, &left, &Term::construct(&ty, index, &current)));
        (proof, current[position], rest) =
            (Rule::Substitute { motive, equation: first.proof, proof }.into(), right, others);
    }
    Some((assumed, proof))
}

impl Step<'_, '_> {
    /// What a boolean connective or an equation of constructors says; any other fact as it is.
    pub fn reflected(&mut self, known: Known) -> Known {
        let Formula::Holds(test) = self.signature().expose(&known.formula) else { return known };
        let logical = self.matcher().as_formula(&test).and_then(|formula| {
            let proof = self.matcher().by_arith(Effort::USUAL, std::slice::from_ref(&known), &formula).ok()?;
            Some(Known::new(formula.clone(), Rule::Convert(formula, proof)))
        });
        logical.or_else(|| injected(self.signature(), &known)).unwrap_or(known)
    }

    /// Replaces a goal that is a boolean connective or an equation of constructors by what it says, and gives its form.
    pub fn reflected_goal(&mut self, path: &mut Path) -> Formula {
        let form = self.form();
        let Formula::Holds(test) = &form else { return form };
        let logical = self.matcher().as_formula(test).and_then(|formula| {
            let assumed = Hypothesis::new("reflected", formula);
            Some((
                assumed.clone(),
                self.matcher().by_arith(Effort::USUAL, &[Known::from(&assumed)], &test.holds()).ok()?,
            ))
        });
        if let Some((assumed, rest)) = logical.or_else(|| congruence(self.signature(), &test.holds())) {
            self.goal.target = assumed.formula().clone();
            path.push(|proof| Rule::Have(assumed, proof, rest));
        }
        self.form()
    }
}
