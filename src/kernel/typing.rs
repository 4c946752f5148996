//! The type checker for terms and formulas.

use rustc_hash::FxHashSet;

use super::{Connective, Const, Error, Kind, Numeric, Primitive, Signature, Sort, Term, Type, TypeMap, TypeVar, Var};
use crate::guard::deep;

/// The variables that terms may mention.
pub(super) struct Scope<'s> {
    pub signature: &'s Signature,
    /// `None` admits any type variable and free variable.
    known: Option<(Vec<TypeVar>, FxHashSet<Var>)>,
    bound: Vec<Type>,
}

impl Signature {
    /// The least type of a term, whatever its free variables.
    pub fn type_of(&self, term: &Term) -> Result<Type, Error> {
        Scope { signature: self, known: None, bound: Vec::new() }.infer(term)
    }

    /// Whether the values of a type are finite trees of numbers, so that a program can compare them.
    pub fn is_finitary(&self, ty: &Type) -> bool {
        let (mut pending, mut seen) = (vec![ty.clone()], FxHashSet::default());
        while let Some(ty) = pending.pop() {
            match &ty {
                Type::Number(_) => {}
                Type::Algebra(..) if seen.contains(&ty) => {}
                Type::Algebra(..) if !self.is_coinductive(&ty) => {
                    let constructors = self.constructors(&ty).into_iter().flatten();
                    pending.extend(constructors.flat_map(|constructor| constructor.fields).map(|field| field.ty));
                    seen.insert(ty);
                }
                _ => return false,
            }
        }
        true
    }
}

impl<'s> Scope<'s> {
    /// The scope of a declaration. Its parameters are data or predicates of data.
    pub fn new(signature: &'s Signature, type_parameters: &[TypeVar], parameters: &[Var]) -> Result<Self, Error> {
        let mut scope =
            Self { signature, known: Some((type_parameters.to_vec(), FxHashSet::default())), bound: vec![] };
        let mut seen = FxHashSet::default();
        if let Some(var) = type_parameters.iter().find(|var| !seen.insert(*var)) {
            return Err(Error::Rebound(var.0.clone()));
        }
        for parameter in parameters {
            scope.check_parameter_type(parameter.ty())?;
            if parameter.value().is_some() {
                return Err(Error::Malformed("a parameter is a local definition"));
            }
            scope.enter(parameter)?;
        }
        Ok(scope)
    }

    /// Brings a variable into scope. It must be new, which is the eigenvariable condition.
    pub fn enter(&mut self, var: &Var) -> Result<(), Error> {
        let is_new = self.known.as_mut().is_none_or(|(_, vars)| vars.insert(var.clone()));
        if is_new { Ok(()) } else { Err(Error::Rebound(var.name().clone())) }
    }

    pub fn leave(&mut self, var: &Var) {
        self.known.as_mut().map(|(_, vars)| vars.remove(var));
    }

    /// Checks a type without `prop` or `ncprop` in it. Only these are quantified over, bound or put for type variables.
    pub fn check_data_type(&self, ty: &Type) -> Result<(), Error> {
        deep(|| match ty {
            Type::Number(_) => Ok(()),
            Type::Var(var) if self.known.as_ref().is_none_or(|(vars, _)| vars.contains(var)) => Ok(()),
            Type::Var(var) => Err(Error::HiddenTypeVariable(var.0.clone())),
            Type::Algebra(id, types) => {
                let algebra = self.signature.algebras.get(id.0).ok_or(Error::Malformed("an unknown algebra"))?;
                self.check_type_arguments(algebra.type_parameters.len(), types)
            }
            Type::Arrow(from, to) => self.check_data_type(from).and_then(|()| self.check_data_type(to)),
            Type::Formula(_) => Err(Error::NotData(ty.clone())),
        })
    }

    pub fn check_parameter_type(&self, ty: &Type) -> Result<(), Error> {
        let (arguments, result) = ty.uncurry();
        arguments.into_iter().try_for_each(|argument| self.check_data_type(argument))?;
        if result.sort().is_some() { Ok(()) } else { self.check_data_type(result) }
    }

    pub fn check_type_arguments(&self, count: usize, types: &[Type]) -> Result<(), Error> {
        if types.len() != count {
            return Err(Error::Malformed("a wrong number of type arguments"));
        }
        types.iter().try_for_each(|ty| self.check_data_type(ty))
    }

    pub fn check(&mut self, term: &Term, expected: &Type) -> Result<(), Error> {
        let found = self.infer(term)?;
        if !found.fits(expected) {
            return Err(Error::TypeMismatch { term: term.clone(), expected: expected.clone(), found });
        }
        if expected.sort() == Some(Sort::NcProp) && self.signature.has_content(term) {
            return Err(Error::UnexpectedContent(term.clone()));
        }
        Ok(())
    }

    pub fn infer(&mut self, term: &Term) -> Result<Type, Error> {
        deep(|| {
            let (head, arguments) = term.spine();
            let mut ty = match head.kind() {
                Kind::Const(Const::Primitive(primitive), types) => {
                    return self.primitive(*primitive, types, &arguments);
                }
                Kind::Const(Const::Connective(connective), types) if types.is_empty() => {
                    return self.connective(*connective, &arguments).map(|()| Type::PROP);
                }
                Kind::Const(constant, types) => self.constant(*constant, types, arguments.len())?,
                Kind::Number(value) => Type::Number(Numeric::of(value)),
                Kind::Bound(index) => {
                    self.bound.iter().rev().nth(*index).ok_or(Error::Malformed("a loose index"))?.clone()
                }
                Kind::Free(var) if self.known.as_ref().is_none_or(|(_, vars)| vars.contains(var)) => var.ty().clone(),
                Kind::Free(var) => return Err(Error::OutOfScope(var.name().clone())),
                Kind::Lambda(binder, body) => {
                    self.check_data_type(&binder.ty)?;
                    self.bound.push(binder.ty.clone());
                    let result = self.infer(body);
                    self.bound.pop();
                    Type::arrow(binder.ty.clone(), result?)
                }
                Kind::App(..) => unreachable!("the head of a spine is no application"),
            };
            for argument in arguments {
                let Type::Arrow(from, to) = ty else { return Err(Error::Malformed("too many arguments")) };
                self.check(argument, &from)?;
                ty = Type::clone(&to);
            }
            Ok(ty)
        })
    }

    fn constant(&self, constant: Const, types: &[Type], given: usize) -> Result<Type, Error> {
        if let Some((parameters, ty)) = self.signature.scheme(constant) {
            self.check_type_arguments(parameters.len(), types)?;
            return Ok(TypeMap(parameters, types).apply(&ty));
        }
        self.check_type_arguments(2, types)?;
        let (subject, result) = (&types[0], &types[1]);
        let mut arguments = vec![subject.clone()];
        match (constant, self.signature.constructors(subject)) {
            (Const::Let, _) => arguments.push(Type::arrow(subject.clone(), result.clone())),
            (Const::Case, Some(constructors)) => {
                arguments.extend(constructors.into_iter().map(|constructor| {
                    Type::arrows(constructor.fields.into_iter().map(|field| field.ty), result.clone())
                }))
            }
            _ => return Err(Error::Malformed("an unknown constant, or `case` on a type without constructors")),
        }
        if given < arguments.len() {
            return Err(Error::Malformed("`case` or `let` lacks an argument"));
        }
        Ok(Type::arrows(arguments, result.clone()))
    }

    fn primitive(&mut self, primitive: Primitive, types: &[Type], operands: &[&Term]) -> Result<Type, Error> {
        if operands.len() != primitive.arity() {
            return Err(Error::Malformed("a wrong number of operands"));
        }
        if primitive == Primitive::Equal {
            self.equation(types, operands)?;
            let decidable = self.signature.is_finitary(&types[0]);
            return if decidable { Ok(Type::boole()) } else { Err(Error::UndecidableEquality(types[0].clone())) };
        }
        self.check_type_arguments(0, types)?;
        let mut numeric = |term: &Term| {
            let found = self.infer(term)?;
            found.numeric().ok_or_else(|| Error::TypeMismatch { term: term.clone(), expected: Type::RAT, found })
        };
        let left = numeric(operands[0])?;
        let right = operands.get(1).map_or(Ok(left), |operand| numeric(operand))?;
        primitive.result(left, right).ok_or(Error::Malformed("a fraction where an integer is needed"))
    }

    fn equation(&mut self, types: &[Type], sides: &[&Term]) -> Result<(), Error> {
        self.check_type_arguments(1, types)?;
        sides.iter().try_for_each(|side| self.check(side, &types[0]))
    }

    fn connective(&mut self, connective: Connective, parts: &[&Term]) -> Result<(), Error> {
        match (connective, parts) {
            (Connective::Holds, [term]) => match (term.as_primitive(), term.head().kind()) {
                // As a formula, an equation exists at every type.
                (Some((Primitive::Equal, left, right)), Kind::Const(_, types)) => self.equation(types, &[left, right]),
                _ => self.check(term, &Type::boole()),
            },
            (Connective::Implies | Connective::And | Connective::Or, [_, _]) => {
                parts.iter().try_for_each(|part| self.check(part, &Type::PROP))
            }
            (Connective::Quantifier(..), [body]) if let Kind::Lambda(binder, _) = body.kind() => {
                self.check(body, &Type::arrow(binder.ty.clone(), Type::PROP))
            }
            _ => Err(Error::Malformed("a connective has the wrong arguments")),
        }
    }
}
