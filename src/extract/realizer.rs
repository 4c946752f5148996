//! Reasoning with "t realizes A": building it for a connective, taking it apart, and getting back to `A`.

use crate::{
    derived::build::{
        Introduced, SIDES, Steps, anonymous, assuming, case, component, content, fields, hypothesis, identity, terms,
        unexpected, unit, unpack,
    },
    guard::deep,
    kernel::{Error, Formula, Mode, Proof, Quantifier, Rule, Side, Signature, Term, Type, Var},
};

/// A term, and a proof that it realizes some formula. If that has no content, the term is of no account.
#[derive(Clone)]
pub struct Realized {
    pub term: Term,
    pub proof: Proof,
}

/// A premise that is at hand.
pub enum Given {
    Realized(Realized),
    /// One that the program does not read, with a proof of the formula itself.
    Proved(Proof),
}

impl Given {
    /// The variable for its content, if it was [introduced](introduce) with one.
    pub fn var(&self) -> Option<&Var> {
        if let Self::Realized(realized) = self { realized.term.as_var() } else { None }
    }
}

/// Introduces a variable for the content of `premise`, if it has any, and the fact that this realizes it.
pub fn introduce(
    signature: &Signature,
    name: &str,
    premise: &Term,
    introduced: &mut Vec<Introduced>,
) -> Result<Given, Error> {
    let var = signature.content_type(premise)?.map(|ty| Var::new(name, ty));
    let term = var.as_ref().map_or_else(unit, Var::term);
    let fact = hypothesis(signature.realizes(&term, premise)?);
    introduced.extend(var.iter().map(Introduced::var).chain([Introduced::Premise(fact.clone())]));
    Ok(if var.is_some() {
        Given::Realized(Realized { term, proof: fact.proof() })
    } else {
        Given::Proved(fact.proof())
    })
}

/// The predicate of `indices` that `witness` realizes just when `condition` holds.
pub fn explicit(indices: &[Var], witness: &Var, condition: &Term) -> Term {
    Term::lambdas(indices, &Term::quantify(Quantifier::Exists, Mode::Computational, witness, condition))
}

impl Realized {
    /// The instance of an `all` or `allnc`.
    pub fn at(&self, mode: Mode, term: &Term) -> Self {
        Self { term: self.term.apply((mode == Mode::Computational).then(|| term.clone())), proof: self.proof.at(term) }
    }

    /// The conclusion of an implication whose premise has no content.
    pub fn given(&self, premise: Proof) -> Self {
        Self { term: self.term.clone(), proof: self.proof.given(premise) }
    }

    /// The conclusion of an implication whose premise has content.
    pub fn applied(&self, premise: Self) -> Self {
        self.at(Mode::Computational, &premise.term).given(premise.proof)
    }

    /// The conclusion of any implication.
    pub fn passed(&self, premise: &Given) -> Self {
        match premise {
            Given::Realized(premise) => self.applied(premise.clone()),
            Given::Proved(premise) => self.given(premise.clone()),
        }
    }

    /// A side of `formula`, which this realizes.
    pub fn conjunct(&self, signature: &Signature, formula: &Term, side: Side) -> Result<Self, Error> {
        let Formula::And(left, right) = signature.expose(formula) else { return Err(unexpected(formula)) };
        let is_pair = signature.has_content(&left) && signature.has_content(&right);
        let term = if is_pair { component(side, &content(signature, formula)?, &self.term) } else { self.term.clone() };
        Ok(Self { term, proof: self.proof.conjunct(side) })
    }
}

pub fn disjuncts(signature: &Signature, formula: &Term) -> Result<[Term; 2], Error> {
    if let Formula::Or(left, right) = signature.expose(formula) { Ok([left, right]) } else { Err(unexpected(formula)) }
}

/// Realizes a disjunction by one of its sides.
pub fn inject(signature: &Signature, formula: &Term, side: Side, part: Realized) -> Result<Realized, Error> {
    let (ty, [left, right]) = (content(signature, formula)?, disjuncts(signature, formula)?);
    let (index, (own, other)) = (side.pick(0, 1), side.pick((&left, &right), (&right, &left)));
    let fields = fields(signature, &ty);
    let (term, chosen, refuted) = if let ([w], [v]) = (&fields[index][..], &fields[1 - index][..]) {
        let term = Term::construct(&ty, index, std::slice::from_ref(&part.term));
        let is = |index, field: &Var| Term::equation(&ty, &term, &Term::construct(&ty, index, &[field.term()]));
        // Constructors are injective, since `case` gets their fields back.
        let (z, get, default) = (anonymous(&ty), Term::lambda(w, &w.term()), Term::lambda(v, &part.term));
        let field = case(&ty, w.ty(), &z.term(), side.pick([&get, &default], [&default, &get]).map(Term::clone));
        let motive = Term::lambda(&z, &signature.realizes(&field, own)?);
        let chosen =
            assuming(is(index, w), |equation| Ok(Rule::Substitute { motive, equation, proof: part.proof }.into()))?;
        let claim = signature.realizes(&v.term(), other)?;
        let refuted = assuming(is(1 - index, v), |equation| Ok(Rule::Absurd(claim, equation).into()))?;
        (term, chosen.under(&[Introduced::var(w)]), refuted.under(&[Introduced::var(v)]))
    } else {
        let term = Term::construct(&ty, index, &[]);
        let test = |side: Side| side.pick(term.holds(), term.holds().negation());
        let refuted = assuming(test(side.pick(Side::Right, Side::Left)), |wrong| {
            Ok(Rule::Absurd(other.clone(), side.pick(wrong.given(Rule::Truth.into()), wrong)).into())
        })?;
        (term.clone(), assuming(test(side), |_| Ok(part.proof))?, refuted)
    };
    let (left, right) = side.pick((&chosen, &refuted), (&refuted, &chosen));
    Ok(Realized { term, proof: Rule::AndIntro(left.clone(), right.clone()).into() })
}

/// Proves `claim whole.term` by cases on that term, which realizes `formula`. `step` is given the constructor's index
/// and fields, and a proof that the constructor with these realizes `formula`.
pub fn inspect(
    signature: &Signature,
    formula: &Term,
    whole: &Realized,
    claim: impl Fn(&Term) -> Result<Term, Error>,
    mut step: impl FnMut(usize, &[Term], Realized) -> Result<Proof, Error>,
) -> Result<Proof, Error> {
    let z = anonymous(&content(signature, formula)?);
    let motive = Term::lambda(&z, &signature.realizes(&z.term(), formula)?.implies(&claim(&z.term())?));
    let mut steps = Vec::new();
    for (index, vars) in fields(signature, z.ty()).iter().enumerate() {
        let term = Term::construct(z.ty(), index, &terms(vars));
        let premise = signature.realizes(&term, formula)?;
        let proof = assuming(premise, |proof| step(index, &terms(vars), Realized { term, proof }))?;
        steps.push(proof.under(&vars.iter().map(Introduced::var).collect::<Vec<_>>()));
    }
    Ok(Proof::from(Rule::Cases { motive, subject: whole.term.clone(), steps }).given(whole.proof.clone()))
}

/// As [`inspect`], for a disjunction: `step` is given a side and what realizes it.
pub fn split(
    signature: &Signature,
    formula: &Term,
    whole: &Realized,
    claim: impl Fn(&Term) -> Result<Term, Error>,
    mut step: impl FnMut(Side, Realized) -> Result<Proof, Error>,
) -> Result<Proof, Error> {
    let ty = content(signature, formula)?;
    inspect(signature, formula, whole, claim, |index, fields, Realized { term, proof }| {
        let (side, half) = (SIDES[index], proof.conjunct(SIDES[index]));
        let part = match fields {
            [w] => Realized { term: w.clone(), proof: half.at(w).given(Rule::Reflexivity(ty.clone(), term).into()) },
            _ => Realized { term: unit(), proof: half.given(side.pick(Rule::Truth.into(), identity(Term::falsity()))) },
        };
        step(side, part)
    })
}

/// Whether [`recover`] does without invariance.
pub fn is_recoverable(signature: &Signature, formula: &Term) -> bool {
    let part = |part: &Term| deep(|| is_recoverable(signature, part));
    !signature.has_content(formula)
        || match signature.expose(formula) {
            Formula::Implies(premise, conclusion) => !signature.has_content(&premise) && part(&conclusion),
            Formula::And(left, right) | Formula::Or(left, right) => part(&left) && part(&right),
            Formula::All(_, _, body) | Formula::Exists(_, _, body) => part(&body),
            Formula::Holds(_) | Formula::Applied(_) => false,
        }
}

/// Proves a formula from a realizer of it. Only premises with content and inductive predicates need invariance.
pub fn recover(signature: &Signature, formula: &Term, whole: &Realized) -> Result<Proof, Error> {
    if !signature.has_content(formula) {
        return Ok(whole.proof.clone());
    }
    let part = |formula: &Term, part: &Realized| deep(|| recover(signature, formula, part));
    let exists = |witness: Term, body: &Term, term: Term, proof: Proof| {
        let proof = part(&body.instantiate(&witness), &Realized { term, proof })?;
        Ok(Proof::from(Rule::ExistsIntro { formula: formula.clone(), witness, proof }))
    };
    let Realized { term, proof } = whole.clone();
    match signature.expose(formula) {
        Formula::Implies(premise, conclusion) if !signature.has_content(&premise) => {
            assuming(premise, |premise| part(&conclusion, &whole.given(premise)))
        }
        Formula::All(mode, binder, body) => {
            let x = binder.fresh();
            Ok(part(&body.instantiate(&x.term()), &whole.at(mode, &x.term()))?.under(&[Introduced::Var(mode, x)]))
        }
        Formula::And(left, right) => {
            let side = |side, own| part(own, &whole.conjunct(signature, formula, side)?);
            Ok(Rule::AndIntro(side(Side::Left, &left)?, side(Side::Right, &right)?).into())
        }
        Formula::Or(left, right) => {
            let step = |side: Side, own| {
                let proof = part(side.pick(&left, &right), &own)?;
                Ok(Rule::OrIntro { formula: formula.clone(), side, proof }.into())
            };
            split(signature, formula, whole, |_| Ok(formula.clone()), step)
        }
        Formula::Exists(Mode::Hidden, binder, body) => {
            let x = binder.fresh();
            let premise = hypothesis(signature.realizes(&term, &body.instantiate(&x.term()))?);
            let again = exists(x.term(), &body, term, premise.proof())?;
            Ok(unpack(formula, proof, (Mode::Hidden, &x), &premise, &again))
        }
        Formula::Exists(_, _, body) if signature.has_content(&body) => {
            let ty: Type = content(signature, formula)?;
            exists(component(Side::Left, &ty, &term), &body, component(Side::Right, &ty, &term), proof)
        }
        Formula::Exists(_, _, body) => exists(term, &body, unit(), proof),
        _ => Ok(Rule::Invariance { formula: formula.clone(), realizer: term, proof }.into()),
    }
}
