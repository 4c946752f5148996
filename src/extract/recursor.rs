//! Recursion operators: ordinary constants, defined by rules when a program first needs one.

use rustc_hash::FxHashMap;

use super::build::{anonymous, case, fields, inhabitant, terms};
use crate::{
    kernel::{
        AlgebraId, Const, ConstantId, Equation, Error, Name, Numeric, Pattern, Signature, Term, Type, TypeVar, Var,
    },
    stack::deep,
};

/// The principle whose steps a recursion operator takes.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Scheme {
    /// A step takes all fields, then the results for those that are of the type or functions into it.
    Induction,
    /// On the witnesses of a predicate. A step takes each field that holds witnesses, then a copy with the results.
    Elimination { predicate: Name, clauses: usize },
}

#[derive(Default)]
pub struct Recursors {
    defined: FxHashMap<(Type, Scheme), ConstantId>,
    new: Vec<ConstantId>,
}

/// A recursion operator with its steps.
pub struct Recursion<'s> {
    pub signature: &'s Signature,
    pub subject: &'s Type,
    pub result: &'s Type,
    /// From `subject` to `result`.
    pub function: &'s Term,
}

impl Recursors {
    pub fn take_new(&mut self) -> Vec<ConstantId> {
        std::mem::take(&mut self.new)
    }

    /// The function from `ty` to `result` that recurses with `steps`.
    pub fn function(
        &mut self,
        signature: &mut Signature,
        scheme: Scheme,
        (subject, result): (&Var, &Type),
        steps: impl IntoIterator<Item = Term>,
    ) -> Result<Term, Error> {
        let (general, types) = match subject.ty() {
            Type::Algebra(id, types) => {
                let parameters = signature.algebra(*id).type_parameters.iter().cloned();
                (Type::Algebra(*id, parameters.map(Type::Var).collect()), &types[..])
            }
            number => (number.clone(), &[][..]),
        };
        let key = (general, scheme);
        if !self.defined.contains_key(&key) {
            let id = define(signature, &key.0, &key.1)?;
            self.new.push(id);
            self.defined.insert(key.clone(), id);
        }
        let operator = Term::constant(Const::Defined(self.defined[&key]), types.iter().chain([result]).cloned());
        Ok(Term::lambda(subject, &operator.apply([subject.term()]).apply(steps)))
    }
}

/// Whether induction on `subject` has a hypothesis for a field.
pub fn is_inductive(subject: &Type, field: &Var) -> bool {
    field.ty().uncurry().1 == subject
}

fn holds(subject: &Type, ty: &Type) -> bool {
    ty.any(&mut |part| part == subject)
}

/// `ty` with `result` for `subject`.
fn image_type(subject: &Type, result: &Type, ty: &Type) -> Type {
    let image = |ty: &Type| deep(|| image_type(subject, result, ty));
    match ty {
        _ if ty == subject => result.clone(),
        Type::Arrow(from, to) => Type::arrow(Type::clone(from), image(to)),
        Type::Algebra(id @ (AlgebraId::PAIR | AlgebraId::SUM), types) => {
            Type::Algebra(*id, types.iter().map(image).collect())
        }
        _ => ty.clone(),
    }
}

impl Recursion<'_> {
    /// `term`, of type `ty`, with the result of the recursion in place of each subject that it holds. Pairs are taken
    /// apart by `case`, since the termination check does not see through projections.
    pub fn image(&self, ty: &Type, term: &Term) -> Term {
        let image = |var: &Var| deep(|| self.image(var.ty(), &var.term()));
        match ty {
            _ if ty == self.subject => self.function.beta([term.clone()]),
            _ if !holds(self.subject, ty) => term.clone(),
            Type::Arrow(from, to) => {
                let x = anonymous(from);
                Term::lambda(&x, &deep(|| self.image(to, &term.apply([x.term()]))))
            }
            _ => {
                let result = image_type(self.subject, self.result, ty);
                let branches = fields(self.signature, ty).into_iter().enumerate().map(|(index, fields)| {
                    let images: Vec<Term> = fields.iter().map(image).collect();
                    Term::lambdas(&fields, &Term::construct(&result, index, &images))
                });
                case(ty, &result, term, branches)
            }
        }
    }
}

/// What a step is given.
enum Input<'v> {
    Field(&'v Var),
    Image(&'v Var),
}

impl Scheme {
    fn inputs<'v>(&self, subject: &Type, fields: &'v [Var]) -> Vec<Input<'v>> {
        if *self == Self::Induction {
            let images = fields.iter().filter(|field| is_inductive(subject, field)).map(Input::Image);
            return fields.iter().map(Input::Field).chain(images).collect();
        }
        let both =
            |field: &'v Var| [Some(Input::Field(field)), holds(subject, field.ty()).then_some(Input::Image(field))];
        fields.iter().flat_map(both).flatten().collect()
    }

    fn name(&self, signature: &Signature, subject: &Type) -> Name {
        let stem = match (self, subject) {
            (Self::Elimination { predicate, .. }, _) => predicate,
            (_, Type::Algebra(id, _)) => &*signature.algebra(*id).name,
            (_, Type::Number(Numeric::Pos)) => "pos",
            _ => "nat",
        };
        let mut letters = stem.chars();
        let capital: String = letters.next().into_iter().flat_map(char::to_uppercase).collect();
        format!("{capital}{}Rec", letters.as_str()).into()
    }
}

fn define(signature: &mut Signature, subject: &Type, scheme: &Scheme) -> Result<ConstantId, Error> {
    let mut type_parameters = Vec::new();
    subject.collect_vars(&mut type_parameters);
    let result_parameter = TypeVar::fresh("r", &type_parameters);
    type_parameters.push(result_parameter.clone());
    let (result, constructors) = (&Type::Var(result_parameter), fields(signature, subject));

    let step = |fields: &Vec<Var>| {
        let types = scheme.inputs(subject, fields).into_iter().map(|input| match input {
            Input::Field(field) => field.ty().clone(),
            Input::Image(field) => image_type(subject, result, field.ty()),
        });
        Var::new("step", Type::arrows(types, result.clone()))
    };
    let count = if let Scheme::Elimination { clauses, .. } = scheme { *clauses } else { constructors.len() };
    let steps: Vec<Var> = constructors[..count].iter().map(step).collect();
    let ty = Type::arrows([subject].into_iter().chain(steps.iter().map(Var::ty)).cloned(), result.clone());
    let id = signature.declare(scheme.name(signature, subject), type_parameters.clone(), ty)?;

    let (x, operator) =
        (anonymous(subject), Term::constant(Const::Defined(id), type_parameters.into_iter().map(Type::Var)));
    let function = &Term::lambda(&x, &operator.apply([x.term()]).apply(terms(&steps)));
    let recursion = Recursion { signature, subject, result, function };
    let equation = |(index, fields): (usize, &Vec<Var>)| {
        let arguments = scheme.inputs(subject, fields).into_iter().map(|input| match input {
            Input::Field(field) => field.term(),
            Input::Image(field) => recursion.image(field.ty(), &field.term()),
        });
        // Only the dummy witness has no step.
        let value = steps.get(index).map_or_else(|| inhabitant(result.clone()), |step| step.term().apply(arguments));
        let pattern = Pattern::Constructor(index, fields.iter().cloned().map(Pattern::Var).collect());
        Equation { patterns: [pattern].into_iter().chain(steps.iter().cloned().map(Pattern::Var)).collect(), value }
    };
    let equations = constructors.iter().enumerate().map(equation).collect();
    signature.define_rules(vec![(id, equations)]).map(|()| id)
}
