//! Shorthands for building terms and proofs.

use crate::kernel::{
    Connective, Const, ConstantId, Error, Formula, Hypothesis, Mode, Proof, Quantifier, Rule, Side, Signature, Term,
    Theorem, Type, TypeVar, Var,
};

/// The name of a variable that the user did not name. It gives way to any other.
pub const ANONYMOUS: &str = "w";

pub const SIDES: [Side; 2] = [Side::Left, Side::Right];

/// A variable or a premise that a proof begins by introducing.
#[derive(Clone)]
pub enum Introduced {
    Var(Mode, Var),
    Premise(Hypothesis),
}

impl Introduced {
    pub fn var(var: &Var) -> Self {
        Self::Var(Mode::Computational, var.clone())
    }
}

impl Term {
    pub fn or(&self, other: &Self) -> Self {
        Self::constant(Const::Connective(Connective::Or), []).apply([self.clone(), other.clone()])
    }
}

impl Hypothesis {
    pub fn proof(&self) -> Proof {
        Rule::Hypothesis(self.clone()).into()
    }
}

impl Theorem {
    pub fn is_proved(&self) -> bool {
        self.evidence().is_some()
    }
}

/// Forward steps, in the order in which they are read.
pub trait Steps {
    fn at(&self, term: &Term) -> Proof;
    fn given(&self, premise: Proof) -> Proof;
    fn conjunct(&self, side: Side) -> Proof;
    /// Discharges `introduced`, the first outermost.
    fn under(&self, introduced: &[Introduced]) -> Proof;
    /// Instantiates with `introduced`: the inverse of [`Steps::under`].
    fn with(&self, introduced: &[Introduced]) -> Proof;
}

impl Steps for Proof {
    fn at(&self, term: &Term) -> Proof {
        Rule::AllElim(self.clone(), term.clone()).into()
    }

    fn given(&self, premise: Proof) -> Proof {
        Rule::ImpliesElim(self.clone(), premise).into()
    }

    fn conjunct(&self, side: Side) -> Proof {
        Rule::AndElim(side, self.clone()).into()
    }

    fn under(&self, introduced: &[Introduced]) -> Proof {
        introduced.iter().cloned().rfold(self.clone(), |body, introduced| match introduced {
            Introduced::Var(mode, var) => Rule::AllIntro(mode, var, body).into(),
            Introduced::Premise(hypothesis) => Rule::ImpliesIntro(hypothesis, body).into(),
        })
    }

    fn with(&self, introduced: &[Introduced]) -> Proof {
        introduced.iter().fold(self.clone(), |major, introduced| match introduced {
            Introduced::Var(_, var) => major.at(&var.term()),
            Introduced::Premise(hypothesis) => major.given(hypothesis.proof()),
        })
    }
}

/// Part `index` of a conjunction of `count` parts.
pub fn conjunct(whole: &Proof, index: usize, count: usize) -> Proof {
    let rest = (0..index).fold(whole.clone(), |rest, _| rest.conjunct(Side::Right));
    if index + 1 == count { rest } else { rest.conjunct(Side::Left) }
}

pub fn conjunction(parts: impl DoubleEndedIterator<Item = Proof>) -> Proof {
    parts.rev().reduce(|rest, part| Rule::AndIntro(part, rest).into()).unwrap_or_else(|| Rule::Truth.into())
}

/// What [`Steps::under`] proves from a proof of `formula`.
pub fn closing(introduced: &[Introduced], formula: &Term) -> Term {
    introduced.iter().rfold(formula.clone(), |body, introduced| match introduced {
        Introduced::Var(mode, var) => Term::quantify(Quantifier::All, *mode, var, &body),
        Introduced::Premise(hypothesis) => hypothesis.formula().implies(&body),
    })
}

pub fn hypothesis(formula: Term) -> Hypothesis {
    Hypothesis::new("H", formula)
}

pub fn anonymous(ty: &Type) -> Var {
    Var::new(ANONYMOUS, ty.clone())
}

/// The type variables of `types`, in order of first occurrence.
pub fn type_vars<'t>(types: impl IntoIterator<Item = &'t Type>) -> Vec<TypeVar> {
    let mut found = Vec::new();
    for ty in types {
        ty.any(&mut |part| {
            if let Type::Var(var) = part
                && !found.contains(var)
            {
                found.push(var.clone());
            }
            false
        });
    }
    found
}

pub fn terms(vars: &[Var]) -> Vec<Term> {
    vars.iter().map(Var::term).collect()
}

/// Proves `premise -> …` by what `body` makes of the premise.
pub fn assuming(premise: Term, body: impl FnOnce(Proof) -> Result<Proof, Error>) -> Result<Proof, Error> {
    let premise = hypothesis(premise);
    Ok(Rule::ImpliesIntro(premise.clone(), body(premise.proof())?).into())
}

/// As [`assuming`], for a body that cannot fail.
pub fn supposing(premise: &Term, body: impl FnOnce(Proof) -> Proof) -> Proof {
    let premise = hypothesis(premise.clone());
    Rule::ImpliesIntro(premise.clone(), body(premise.proof())).into()
}

/// Proves `formula -> formula`.
pub fn identity(formula: Term) -> Proof {
    supposing(&formula, |proof| proof)
}

/// Proves `goal` from `major`, which shows that there is a `var` with `premise`, and from a proof under these two.
pub fn unpack(goal: &Term, major: Proof, (mode, var): (Mode, &Var), premise: &Hypothesis, body: &Proof) -> Proof {
    let step = body.under(&[Introduced::Var(mode, var.clone()), Introduced::Premise(premise.clone())]);
    Rule::ExistsElim { goal: goal.clone(), major, step }.into()
}

/// A proof in which a variable stands for `term`, so that the kernel need not read a large term at each mention.
pub fn naming(term: &Term, ty: Type, body: impl FnOnce(&Term) -> Result<Proof, Error>) -> Result<Proof, Error> {
    let name = Var::defined(ANONYMOUS, ty, term.clone());
    Ok(Rule::Define(name.clone(), body(&name.term())?).into())
}

/// The variables and premises of a clause, and its conclusion.
pub fn open_clause(signature: &Signature, clause: &Term) -> (Vec<Introduced>, Term) {
    let (mut introduced, mut rest) = (Vec::new(), clause.clone());
    loop {
        match signature.expose(&rest) {
            Formula::All(mode, binder, body) => {
                let var = binder.fresh();
                rest = body.instantiate(&var.term());
                introduced.push(Introduced::Var(mode, var));
            }
            Formula::Implies(premise, conclusion) => {
                introduced.push(Introduced::Premise(hypothesis(premise)));
                rest = conclusion;
            }
            _ => return (introduced, rest),
        }
    }
}

pub fn inhabitant(ty: Type) -> Term {
    Term::constant(Const::Defined(ConstantId::INHABITANT), [ty])
}

pub fn unit() -> Term {
    Term::construct(&Type::unit(), 0, &[])
}

/// The parts, each with its type, as pairs that nest to the right.
pub fn tuple(parts: impl DoubleEndedIterator<Item = (Type, Term)>) -> Term {
    let pair = |(rest_type, rest): (Type, Term), (first_type, first): (Type, Term)| {
        let ty = Type::pair(first_type, rest_type);
        (ty.clone(), Term::construct(&ty, 0, &[first, rest]))
    };
    parts.rev().reduce(pair).map_or_else(unit, |(_, whole)| whole)
}

/// The type of the [`tuple`] of these variables.
pub fn tuple_type(vars: &[Var]) -> Type {
    vars.iter()
        .rev()
        .map(|var| var.ty().clone())
        .reduce(|rest, first| Type::pair(first, rest))
        .unwrap_or_else(Type::unit)
}

pub fn case(ty: &Type, result: &Type, subject: &Term, branches: impl IntoIterator<Item = Term>) -> Term {
    Term::constant(Const::Case, [ty.clone(), result.clone()]).apply([subject.clone()]).apply(branches)
}

/// A component of `pair`, which has type `ty`.
pub fn component(side: Side, ty: &Type, pair: &Term) -> Term {
    let types = if let Type::Algebra(_, types) = ty { types.to_vec() } else { Vec::new() };
    Term::constant(Const::Defined(side.pick(ConstantId::LEFT, ConstantId::RIGHT)), types).apply([pair.clone()])
}

/// For each constructor of `ty`, a new variable for each of its fields.
pub fn fields(signature: &Signature, ty: &Type) -> Vec<Vec<Var>> {
    let constructors = signature.constructors(ty).into_iter().flatten();
    constructors.map(|constructor| constructor.fields.iter().map(|field| anonymous(&field.ty)).collect()).collect()
}

/// A new variable for each argument of a function or predicate of type `ty`.
pub fn arguments(ty: &Type) -> Vec<Var> {
    ty.uncurry().0.into_iter().map(anonymous).collect()
}

/// A new variable for the argument of a motive.
pub fn subject(signature: &Signature, motive: &Term) -> Result<Var, Error> {
    arguments(&signature.type_of(motive)?).pop().ok_or_else(|| unexpected(motive))
}

/// The type of the content of a formula that has some.
pub fn content(signature: &Signature, formula: &Term) -> Result<Type, Error> {
    signature.content_type(formula)?.ok_or_else(|| Error::WrongForm("one with content", formula.clone()))
}

/// The error for a formula that no checked proof has at this place.
pub fn unexpected(formula: &Term) -> Error {
    Error::WrongForm("what extraction expects there", formula.clone())
}
