//! Instances of a `prop` predicate at a formula without content.
//!
//! The witnesses of such an instance hold a `Unit` wherever the general ones hold the parameter's content. They are
//! the content of the padded clauses, which have `ex u : unit. A` for each such `A`. A padded formula is equivalent to
//! the plain one, and the program of that equivalence converts between the two.

use crate::{
    derived::build::{Introduced, Steps, anonymous, assuming, hypothesis, unexpected, unit, unpack},
    guard::deep,
    kernel::{
        Error, Formula, Instance, Kind, Mode, Proof, Quantifier, Rule, Side, Signature, Sort, Term, Type, TypeMap, Var,
    },
};

/// The instance that `formula` applies, with its clauses padded.
pub fn padded_instance<'s>(signature: &'s Signature, formula: &Term) -> Result<Instance<'s>, Error> {
    let instance = signature.instance(formula)?;
    let (predicate, (head, given)) = (instance.predicate, instance.applied.spine());
    let Kind::Const(_, types) = head.kind() else { return Err(unexpected(formula)) };
    let arguments: Vec<Term> = given.into_iter().cloned().collect();
    let emptied = (predicate.parameters.iter().zip(&arguments))
        .filter(|(parameter, argument)| parameter.ty().sort() == Some(Sort::Prop) && !signature.has_content(argument));
    let emptied: Vec<&Var> = emptied.map(|(parameter, _)| parameter).collect();
    let clauses = predicate.clauses.iter().map(|clause| {
        let general = clause.formula.substitute_types(TypeMap(&predicate.type_parameters, types));
        pad(signature, &emptied, &general).substitute(&predicate.parameters, &arguments)
    });
    Ok(Instance { clauses: clauses.collect(), ..instance })
}

fn pad(signature: &Signature, emptied: &[&Var], formula: &Term) -> Term {
    if !emptied.iter().any(|var| formula.mentions(var)) || !signature.has_content(formula) {
        return formula.clone();
    }
    let part = |part: &Term| deep(|| pad(signature, emptied, part));
    let quantify = |quantifier, mode, x: Var, body: Term| {
        Term::quantify(quantifier, mode, &x, &part(&body.instantiate(&x.term())))
    };
    match signature.expose(formula) {
        Formula::Implies(premise, conclusion) => part(&premise).implies(&part(&conclusion)),
        Formula::And(left, right) => part(&left).and(&part(&right)),
        Formula::Or(left, right) => part(&left).or(&part(&right)),
        Formula::All(mode, binder, body) => quantify(Quantifier::All, mode, binder.fresh(), body),
        Formula::Exists(mode, binder, body) => quantify(Quantifier::Exists, mode, binder.fresh(), body),
        Formula::Applied(applied) if applied.head().as_var().is_some_and(|var| emptied.contains(&var)) => {
            Term::quantify(Quantifier::Exists, Mode::Computational, &anonymous(&Type::unit()), &applied)
        }
        Formula::Applied(_) | Formula::Holds(_) => formula.clone(),
    }
}

/// Proves `to` from a proof of `from`, where the two differ only in padding.
pub fn coerce(signature: &Signature, from: &Term, to: &Term, proof: Proof) -> Result<Proof, Error> {
    coerce_with(signature, from, to, proof, &|_, _, _| None)
}

/// As [`coerce`], where the two may also differ in parts that `direct` leads from one to the other.
pub fn coerce_with(
    signature: &Signature,
    from: &Term,
    to: &Term,
    proof: Proof,
    direct: &impl Fn(&Term, &Term, &Proof) -> Option<Proof>,
) -> Result<Proof, Error> {
    if from == to {
        return Ok(proof);
    }
    if let Some(proof) = direct(from, to, &proof) {
        return Ok(proof);
    }
    let part = |from: &Term, to: &Term, proof| deep(|| coerce_with(signature, from, to, proof, direct));
    let exists = |witness, proof| Proof::from(Rule::ExistsIntro { formula: to.clone(), witness, proof });
    Ok(match (signature.expose(from), signature.expose(to)) {
        (_, Formula::Exists(Mode::Computational, ..)) if !signature.has_content(from) => exists(unit(), proof),
        (Formula::Exists(mode @ Mode::Computational, binder, _), _) if !signature.has_content(to) => {
            let premise = hypothesis(to.clone());
            unpack(to, proof, (mode, &binder.fresh()), &premise, &premise.proof())
        }
        (Formula::Implies(from_premise, from), Formula::Implies(to_premise, to)) => {
            assuming(to_premise.clone(), |given| {
                part(&from, &to, proof.given(part(&to_premise, &from_premise, given)?))
            })?
        }
        (Formula::All(_, _, from), Formula::All(mode, binder, to)) => {
            let var = binder.fresh();
            let x = var.term();
            part(&from.instantiate(&x), &to.instantiate(&x), proof.at(&x))?.under(&[Introduced::Var(mode, var)])
        }
        (Formula::And(a, b), Formula::And(c, d)) => {
            let both = hypothesis(from.clone());
            let side = |side, from, to| part(from, to, both.proof().conjunct(side));
            let body = Rule::AndIntro(side(Side::Left, &a, &c)?, side(Side::Right, &b, &d)?);
            Rule::Have(both, proof, body.into()).into()
        }
        (Formula::Or(a, b), Formula::Or(c, d)) => {
            let side = |side, own: &Term, image| {
                assuming(own.clone(), |given| {
                    Ok(Rule::OrIntro { formula: to.clone(), side, proof: part(own, image, given)? }.into())
                })
            };
            let (left, right) = (side(Side::Left, &a, &c)?, side(Side::Right, &b, &d)?);
            Rule::OrElim { goal: to.clone(), major: proof, left, right }.into()
        }
        (Formula::Exists(mode, binder, own), Formula::Exists(_, _, image)) => {
            let x = binder.fresh();
            let premise = hypothesis(own.instantiate(&x.term()));
            let body = part(premise.formula(), &image.instantiate(&x.term()), premise.proof())?;
            unpack(to, proof, (mode, &x), &premise, &exists(x.term(), body))
        }
        _ => proof,
    })
}
