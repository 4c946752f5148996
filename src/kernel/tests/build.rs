//! Short ways to write kernel objects.

use crate::number::Rational;
pub use crate::{
    guard::Excess::*,
    kernel::{Error::*, Fixpoint::*, Mode::*, Primitive::*, *},
};

pub const POS: Type = Type::POS;
pub const NAT: Type = Type::NAT;
pub const INT: Type = Type::INT;
pub const RAT: Type = Type::RAT;
pub const PROP: Type = Type::PROP;
pub const NCPROP: Type = Type::NCPROP;

pub fn alpha() -> TypeVar {
    TypeVar("a".into())
}

pub fn generic() -> Type {
    Type::Var(alpha())
}

/// The function type through the given types.
pub fn arrow<const N: usize>(types: [Type; N]) -> Type {
    types.into_iter().rev().reduce(|to, from| Type::arrow(from, to)).unwrap()
}

pub fn num(value: i64) -> Term {
    Term::number(value)
}

pub fn ratio(numerator: i64, denominator: i64) -> Term {
    Term::number(Rational::from(numerator).div_or_zero(&denominator.into()))
}

/// A new variable. Variables are passed around as terms.
pub fn var(ty: Type) -> Term {
    Var::new("x", ty).term()
}

pub fn vars<const N: usize>(ty: Type) -> [Term; N] {
    std::array::from_fn(|_| var(ty.clone()))
}

pub fn raw(var: &Term) -> Var {
    var.as_var().unwrap().clone()
}

pub fn raws(vars: &[&Term]) -> Vec<Var> {
    vars.iter().copied().map(raw).collect()
}

pub fn app(function: &Term, arguments: &[&Term]) -> Term {
    function.apply(arguments.iter().copied().cloned())
}

pub fn lam(vars: &[&Term], body: &Term) -> Term {
    Term::lambdas(&raws(vars), body)
}

pub fn plus(term: &Term, value: i64) -> Term {
    Add.of([term, &num(value)])
}

pub fn case(subject: Type, result: Type, arguments: &[&Term]) -> Term {
    app(&Term::constant(Const::Case, [subject, result]), arguments)
}

pub fn let_in(var: &Term, value: &Term, result: Type, body: &Term) -> Term {
    app(&Term::constant(Const::Let, [raw(var).ty().clone(), result]), &[value, &lam(&[var], body)])
}

pub fn eq(left: &Term, right: &Term) -> Term {
    Equal.of([left, right]).holds()
}

pub fn le(left: &Term, right: &Term) -> Term {
    AtMost.of([left, right]).holds()
}

pub fn lt(left: &Term, right: &Term) -> Term {
    Less.of([left, right]).holds()
}

pub fn all(mode: Mode, var: &Term, body: &Term) -> Term {
    Term::quantify(Quantifier::All, mode, &raw(var), body)
}

pub fn ex(mode: Mode, var: &Term, body: &Term) -> Term {
    Term::quantify(Quantifier::Exists, mode, &raw(var), body)
}

/// `True or True`, the simplest formula with content.
pub fn choice() -> Term {
    Term::truth().or(&Term::truth())
}

pub fn bind(var: &Term) -> Pattern {
    Pattern::Var(raw(var))
}

pub fn con<const N: usize>(index: usize, fields: [Pattern; N]) -> Pattern {
    Pattern::Constructor(index, fields.into())
}

pub fn zero() -> Pattern {
    con(0, [])
}

pub fn succ(var: &Term) -> Pattern {
    con(1, [bind(var)])
}

pub fn rule<const N: usize>(patterns: [Pattern; N], value: &Term) -> Equation {
    Equation { patterns: patterns.into(), value: value.clone() }
}

pub fn truth() -> Proof {
    Rule::Truth.into()
}

/// A proof of anything, for the parts that a test is not about.
pub fn given(formula: &Term) -> Proof {
    Rule::Admit(formula.clone()).into()
}

pub fn assume(formula: &Term, body: impl FnOnce(Proof) -> Proof) -> Proof {
    let hypothesis = Hypothesis::new("H", formula.clone());
    Rule::ImpliesIntro(hypothesis.clone(), body(hypothesis.proof())).into()
}

pub fn fix(mode: Mode, var: &Term, body: impl Into<Proof>) -> Proof {
    Rule::AllIntro(mode, raw(var), body.into()).into()
}

pub fn witness(formula: &Term, witness: &Term, proof: Proof) -> Proof {
    Rule::ExistsIntro { formula: formula.clone(), witness: witness.clone(), proof }.into()
}

pub fn statement(parameters: &[&Term], formula: &Term) -> Statement {
    Statement { type_parameters: vec![], parameters: raws(parameters), formula: formula.clone() }
}

/// An algebra whose constructors have fields of these types.
pub fn algebra(fixpoint: Fixpoint, parameters: &[TypeVar], constructors: Vec<Vec<Type>>) -> Algebra {
    let field = |ty| Binder { name: "x".into(), ty };
    let constructor =
        |types: Vec<Type>| Constructor { name: "C".into(), fields: types.into_iter().map(field).collect() };
    let constructors = constructors.into_iter().map(constructor).collect();
    Algebra { name: "t".into(), fixpoint, type_parameters: parameters.to_vec(), constructors }
}

/// The algebra of streams, and its instance at `nat` with the constructor and the two selectors.
pub struct Streams {
    pub id: AlgebraId,
    pub ty: Type,
    pub next: Term,
    pub head: Term,
    pub tail: Term,
}

impl Signature {
    /// An algebra with the fields that `constructors` gives for the algebra itself.
    pub(crate) fn fixed_point(
        &mut self,
        fixpoint: Fixpoint,
        parameters: &[TypeVar],
        constructors: impl FnOnce(Type) -> Vec<Vec<Type>>,
    ) -> Result<AlgebraId, Error> {
        let id = self.next_algebra();
        let this = Type::Algebra(id, parameters.iter().cloned().map(Type::Var).collect());
        self.define_algebras(vec![algebra(fixpoint, parameters, constructors(this))]).map(|()| id)
    }

    pub(crate) fn data(
        &mut self,
        parameters: &[TypeVar],
        constructors: impl FnOnce(Type) -> Vec<Vec<Type>>,
    ) -> Result<AlgebraId, Error> {
        self.fixed_point(Least, parameters, constructors)
    }

    pub(crate) fn list(&mut self) -> AlgebraId {
        self.data(&[alpha()], |list| vec![vec![], vec![generic(), list]]).unwrap()
    }

    pub(crate) fn streams(&mut self) -> Streams {
        let id = self.fixed_point(Greatest, &[alpha()], |stream| vec![vec![generic(), stream]]).unwrap();
        let ty = Type::Algebra(id, [NAT].into());
        let (n, s) = (&var(NAT), &var(ty.clone()));
        let [head, tail] = [n, s].map(|part| {
            let rules = |_: &Term| vec![rule([con(0, [bind(n), bind(s)])], part)];
            self.program(arrow([ty.clone(), raw(part).ty().clone()]), rules).unwrap()
        });
        Streams { id, next: Term::construct(&ty, 0, &[]), ty, head, tail }
    }

    /// Constants of these types, with the equations that `rules` gives for them.
    pub(crate) fn programs<const N: usize>(
        &mut self,
        types: [Type; N],
        rules: impl FnOnce(&[Term; N]) -> [Vec<Equation>; N],
    ) -> Result<[Term; N], Error> {
        let ids = types.map(|ty| self.declare("F".into(), vec![], ty).unwrap());
        let constants = ids.map(|id| Term::constant(Const::Defined(id), []));
        self.define_rules(ids.into_iter().zip(rules(&constants)).collect()).map(|()| constants)
    }

    pub(crate) fn def(&mut self, parameters: &[&Term], result: Type, body: &Term) -> Result<Term, Error> {
        Ok(Term::constant(Const::Defined(self.define("D".into(), vec![], &raws(parameters), result, body)?), []))
    }

    /// A constant with the equations that `rules` gives for the constant itself.
    pub(crate) fn program(&mut self, ty: Type, rules: impl FnOnce(&Term) -> Vec<Equation>) -> Result<Term, Error> {
        let id = self.declare("F".into(), vec![], ty)?;
        let constant = Term::constant(Const::Defined(id), []);
        self.define_rules(vec![(id, rules(&constant))]).map(|()| constant)
    }

    /// `Double Zero -> 0` and `Double (Succ n) -> Double n + 2`.
    pub(crate) fn double(&mut self) -> Term {
        let n = &var(NAT);
        let rules = |f: &Term| vec![rule([zero()], &num(0)), rule([succ(n)], &plus(&app(f, &[n]), 2))];
        self.program(arrow([NAT, NAT]), rules).unwrap()
    }

    pub(crate) fn predicate_of(
        &mut self,
        fixpoint: Fixpoint,
        parameters: &[&Term],
        this: &Term,
        clauses: &[Term],
    ) -> Result<Term, Error> {
        let clauses = clauses.iter().map(|formula| Clause { name: "Intro".into(), formula: formula.clone() }).collect();
        let id = self.define_predicate(fixpoint, vec![], raws(parameters), raw(this), clauses)?;
        Ok(Term::constant(Const::Predicate(id), []))
    }

    pub(crate) fn inductive(&mut self, parameters: &[&Term], this: &Term, clauses: &[Term]) -> Result<Term, Error> {
        self.predicate_of(Least, parameters, this, clauses)
    }

    /// `Even 0` and `allnc n. Even n -> Even (n + 2)`.
    pub(crate) fn even(&mut self, sort: Type) -> Term {
        let (this, n) = (&var(arrow([NAT, sort])), &var(NAT));
        let step = all(Hidden, n, &app(this, &[n]).implies(&app(this, &[&plus(n, 2)])));
        self.inductive(&[], this, &[app(this, &[&num(0)]), step]).unwrap()
    }

    pub(crate) fn theorem_of(&mut self, formula: &Term, proof: impl Into<Proof>) -> Result<TheoremId, Error> {
        self.add_theorem("T".into(), statement(&[], formula), proof.into())
    }
}

pub fn prove(formula: &Term, proof: impl Into<Proof>) -> Result<TheoremId, Error> {
    Signature::default().theorem_of(formula, proof)
}
