//! Realizability: the type of a formula's content, and the formula "t realizes A".

use super::{
    Const, ConstantId, Error, Formula, Kind, Mode, Name, Proof, Quantifier, Side, Signature, Sort, Statement, Term,
    TheoremId, Type, TypeVar, Var, Witness,
};
use crate::guard::deep;

/// The meaning of a `prop` variable: the type of its content, and the predicate "this content realizes it".
pub struct Realizer {
    pub var: Var,
    pub ty: Type,
    pub realized: Var,
}

impl Realizer {
    pub fn new(var: &Var, ty: Type) -> Self {
        let arguments = std::iter::once(&ty).chain(var.ty().uncurry().0).cloned();
        let realized = Var::new(format!("{}Realized", var.name()), Type::arrows(arguments, Type::NCPROP));
        Self { var: var.clone(), ty, realized }
    }

    /// One for each `prop` parameter, each with a new type variable that is added to `type_parameters`.
    pub fn for_parameters(parameters: &[Var], type_parameters: &mut Vec<TypeVar>) -> Vec<Self> {
        let realizer = |var: &Var| {
            let content = TypeVar::fresh(var.name(), type_parameters);
            type_parameters.push(content.clone());
            Self::new(var, Type::Var(content))
        };
        parameters.iter().filter(|var| var.ty().sort() == Some(Sort::Prop)).map(realizer).collect()
    }
}

pub(super) struct Realizability<'a> {
    pub signature: &'a Signature,
    pub realizers: &'a [Realizer],
}

impl Realizability<'_> {
    fn realizer(&self, var: &Var) -> Result<&Realizer, Error> {
        let found = self.realizers.iter().find(|realizer| realizer.var == *var);
        found.ok_or(Error::Malformed("the content of a `prop` parameter is unknown"))
    }

    pub fn content_type(&self, formula: &Term) -> Result<Option<Type>, Error> {
        if matches!(formula.formula(), Formula::Applied(_)) && !self.signature.has_content(formula) {
            return Ok(None);
        }
        let content = |part: &Term| deep(|| self.content_type(part));
        let both = |left, right| match (left, right) {
            (Some(left), Some(right)) => Some(Type::pair(left, right)),
            (left, right) => left.or(right),
        };
        let function = |from: Option<Type>, to: Option<Type>| to.map(|to| Type::arrows(from, to));
        Ok(match self.signature.expose(formula) {
            Formula::Holds(_) => None,
            Formula::Implies(premise, conclusion) => match content(&conclusion)? {
                None => None,
                result => function(content(&premise)?, result),
            },
            Formula::And(left, right) => both(content(&left)?, content(&right)?),
            Formula::Or(left, right) => Some(match (content(&left)?, content(&right)?) {
                (None, None) => Type::boole(),
                (left, right) => Type::sum(left.unwrap_or_else(Type::unit), right.unwrap_or_else(Type::unit)),
            }),
            Formula::All(Mode::Hidden, _, body) | Formula::Exists(Mode::Hidden, _, body) => content(&body)?,
            Formula::All(Mode::Computational, binder, body) => function(Some(binder.ty), content(&body)?),
            Formula::Exists(Mode::Computational, binder, body) => both(Some(binder.ty), content(&body)?),
            Formula::Applied(applied) => match applied.head().kind() {
                Kind::Free(var) => Some(self.realizer(var)?.ty.clone()),
                _ => {
                    let (witness, types, _) = self.witness_instance(&applied)?;
                    Some(Type::Algebra(witness.algebra, types.into()))
                }
            },
        })
    }

    /// For an applied inductive predicate with content: the type arguments of its witness, and the realizability
    /// predicates of its `prop` arguments. An argument without content is realized by `Unit`.
    fn witness_instance(&self, applied: &Term) -> Result<(Witness, Vec<Type>, Vec<Term>), Error> {
        let (head, arguments) = applied.spine();
        let wrong_form = || Error::WrongForm("an inductive predicate with content", applied.clone());
        let Kind::Const(Const::Predicate(id), types) = head.kind() else { return Err(wrong_form()) };
        let predicate = self.signature.predicate(*id);
        let (mut witness_types, mut realized) = (types.to_vec(), Vec::new());
        for (parameter, argument) in predicate.parameters.iter().zip(arguments) {
            if parameter.ty().sort() == Some(Sort::Prop) {
                let ty = super::TypeMap(&predicate.type_parameters, types).apply(parameter.ty());
                let mut vars: Vec<Var> = ty.uncurry().0.into_iter().map(|ty| Var::new("x", ty.clone())).collect();
                let formula = argument.beta(vars.iter().map(Var::term));
                vars.insert(0, Var::new("w", self.content_type(&formula)?.unwrap_or_else(Type::unit)));
                witness_types.push(vars[0].ty().clone());
                realized.push(Term::lambdas(&vars, &self.realizes(&vars[0].term(), &formula)?));
            }
        }
        Ok((predicate.witness.ok_or_else(wrong_form)?, witness_types, realized))
    }

    /// "`term` realizes `formula`", which has no content. For a formula without content it is the formula itself.
    pub fn realizes(&self, term: &Term, formula: &Term) -> Result<Term, Error> {
        let Some(ty) = self.content_type(formula)? else { return Ok(formula.clone()) };
        let realizes = |term: &Term, part: &Term| deep(|| self.realizes(term, part));
        let has_content = |part: &Term| self.signature.has_content(part);
        let arguments = if let Type::Algebra(_, arguments) = &ty { &arguments[..] } else { &[] };
        let part = |side| Term::project(side, [arguments[0].clone(), arguments[1].clone()], term.clone());
        Ok(match self.signature.expose(formula) {
            Formula::Holds(_) => formula.clone(),
            Formula::Implies(premise, conclusion) => match self.content_type(&premise)? {
                None => premise.implies(&realizes(term, &conclusion)?),
                Some(ty) => {
                    let w = Var::new("w", ty);
                    let body = realizes(&w.term(), &premise)?.implies(&realizes(&term.apply([w.term()]), &conclusion)?);
                    Term::all(&[w], &body)
                }
            },
            Formula::And(left, right) if has_content(&left) && has_content(&right) => {
                realizes(&part(Side::Left), &left)?.and(&realizes(&part(Side::Right), &right)?)
            }
            Formula::And(left, right) => realizes(term, &left)?.and(&realizes(term, &right)?),
            Formula::Or(left, right) if arguments.is_empty() => {
                term.holds().implies(&left).and(&term.holds().negation().implies(&right))
            }
            Formula::Or(left, right) => {
                let side = |index: usize, part: &Term| {
                    let w = Var::new("w", arguments[index].clone());
                    let chosen = Term::equation(&ty, term, &Term::construct(&ty, index, &[w.term()]));
                    realizes(&w.term(), part).map(|realized| Term::all(&[w], &chosen.implies(&realized)))
                };
                side(0, &left)?.and(&side(1, &right)?)
            }
            Formula::All(mode, binder, body) => {
                let x = binder.fresh();
                let term = term.apply((mode == Mode::Computational).then(|| x.term()));
                let body = realizes(&term, &body.instantiate(&x.term()))?;
                Term::all(&[x], &body)
            }
            Formula::Exists(Mode::Hidden, binder, body) => {
                let x = binder.fresh();
                Term::quantify(Quantifier::Exists, Mode::Hidden, &x, &realizes(term, &body.instantiate(&x.term()))?)
            }
            Formula::Exists(_, _, body) if has_content(&body) => {
                realizes(&part(Side::Right), &body.instantiate(&part(Side::Left)))?
            }
            Formula::Exists(_, _, body) => body.instantiate(term),
            Formula::Applied(applied) => {
                let (head, given) = applied.spine();
                let mut given: Vec<Term> = given.into_iter().cloned().collect();
                if let Kind::Free(var) = head.kind() {
                    return Ok(self.realizer(var)?.realized.term().apply([term.clone()]).apply(given));
                }
                let (witness, types, realized) = self.witness_instance(&applied)?;
                let parameters = self.signature.predicate(witness.realized).parameters.len() - realized.len();
                given.splice(parameters..parameters, realized.into_iter().chain([term.clone()]));
                Term::constant(Const::Predicate(witness.realized), types).apply(given)
            }
        })
    }
}

impl Signature {
    /// The type of the content of a formula without `prop` parameters, if it has any.
    pub fn content_type(&self, formula: &Term) -> Result<Option<Type>, Error> {
        Realizability { signature: self, realizers: &[] }.content_type(formula)
    }

    /// "`term` realizes `formula`", for a formula without `prop` parameters.
    pub fn realizes(&self, term: &Term, formula: &Term) -> Result<Term, Error> {
        Realizability { signature: self, realizers: &[] }.realizes(term, formula)
    }

    /// Accepts "`program` realizes `statement`" as a theorem, or as an axiom if there is no proof. The program has the
    /// statement's type parameters.
    pub fn add_soundness(
        &mut self,
        name: Name,
        statement: &Statement,
        program: ConstantId,
        proof: Option<Proof>,
    ) -> Result<TheoremId, Error> {
        let program = Term::constant(Const::Defined(program), statement.type_parameters.iter().cloned().map(Type::Var));
        let mut scope = self.check_statement(statement)?;
        let content = self.content_type(&statement.formula)?;
        // The formula alone would let an `int` stand for the witness of `ex n : nat`.
        scope.check(
            &program,
            &content.ok_or_else(|| Error::WrongForm("one with content", statement.formula.clone()))?,
        )?;
        let statement = Statement { formula: self.realizes(&program, &statement.formula)?, ..statement.clone() };
        match proof {
            Some(proof) => self.add_theorem(name, statement, proof),
            None => self.claim(name, statement),
        }
    }
}
