//! Recursion operators: ordinary constants, defined by rules when a program first needs one.

use rustc_hash::{FxHashMap, FxHashSet};

use super::corecursor::Corecursor;
use crate::{
    derived::build::{anonymous, case, fields, inhabitant, terms, type_vars, unit},
    guard::{Excess, deep},
    kernel::{
        AlgebraId, Const, ConstantId, Equation, Error, Name, Numeric, Pattern, Signature, Term, Type, TypeVar, Var,
    },
};

/// The kernel takes no instance of a type with more arrows, and the rules would grow as the square of their number.
const MAX_STEPS: usize = 4000;

/// The principle whose steps a recursion operator takes.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Scheme {
    /// A step takes all fields, then the results for those that are of the type or functions into it.
    Induction,
    /// On the witnesses of a predicate. A step takes each field that holds witnesses, then a copy with the results.
    Elimination { predicate: Name, clauses: usize },
    /// Into the witnesses of a coinductive predicate: see [`Corecursor`].
    Corecursion { predicate: Name },
}

/// What determines a group of operators, one for each subject.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Recursor {
    pub subjects: Vec<Type>,
    pub scheme: Scheme,
}

/// Groups with their operators, in the order of their first use.
pub type Uses = Vec<(Recursor, Vec<ConstantId>)>;

#[derive(Default)]
pub struct Recursors {
    defined: FxHashMap<Recursor, Vec<ConstantId>>,
    /// By the program that is being made.
    pub used: Uses,
    pub names: FxHashSet<Name>,
    new: Vec<ConstantId>,
}

/// One of the types that a recursion runs over.
pub struct Target {
    pub subject: Type,
    pub result: Type,
    /// From `subject` to `result`.
    pub function: Term,
}

/// Recursion operators that call each other, with their steps.
pub struct Recursion<'s> {
    pub signature: &'s Signature,
    pub targets: Vec<Target>,
}

impl Recursors {
    pub fn take_new(&mut self) -> Vec<ConstantId> {
        std::mem::take(&mut self.new)
    }

    /// The functions that recurse with `steps`: one for each of `shapes`, from its variable to its type.
    pub fn functions(
        &mut self,
        signature: &mut Signature,
        scheme: Scheme,
        shapes: &[(Var, Type)],
        steps: &[Term],
    ) -> Result<Vec<Term>, Error> {
        let mut subjects: Vec<Type> = shapes.iter().map(|(subject, _)| subject.ty().clone()).collect();
        let mut types: Vec<Type> = type_vars(&subjects).into_iter().map(Type::Var).collect();
        // One operator serves all instances of a single algebra. Among several, the instance tells which fields recur.
        if let [Type::Algebra(id, given)] = &mut subjects[..] {
            types = given.to_vec();
            *given = signature.algebra(*id).type_parameters.iter().cloned().map(Type::Var).collect();
        }
        types.extend(shapes.iter().map(|(_, result)| result.clone()));
        let ids = self.operators(signature, Recursor { subjects, scheme })?;
        let operators = ids.into_iter().map(|id| Term::constant(Const::Defined(id), types.clone()));
        Ok(operators.zip(shapes).map(|(operator, (subject, _))| with_steps(&operator, subject, steps)).collect())
    }

    pub fn operators(&mut self, signature: &mut Signature, recursor: Recursor) -> Result<Vec<ConstantId>, Error> {
        if !self.defined.contains_key(&recursor) {
            let ids = match (&recursor.scheme, &recursor.subjects[..]) {
                (Scheme::Corecursion { predicate }, [whole]) => {
                    Corecursor::define(signature, whole, |suffix| self.fresh_name(format!("{predicate}{suffix}")))?
                }
                (scheme, subjects) => self.define(signature, subjects, scheme)?,
            };
            self.new.extend(&ids);
            self.defined.insert(recursor.clone(), ids);
        }
        let ids = self.defined[&recursor].clone();
        if self.used.iter().all(|(_, other)| *other != ids) {
            self.used.push((recursor, ids.clone()));
        }
        Ok(ids)
    }

    /// A name that no other operator has, so that a printed program reads back.
    fn fresh_name(&mut self, mut name: String) -> Name {
        while !self.names.insert(name.as_str().into()) {
            name.push('\'');
        }
        name.into()
    }

    fn define(
        &mut self,
        signature: &mut Signature,
        subjects: &[Type],
        scheme: &Scheme,
    ) -> Result<Vec<ConstantId>, Error> {
        let mut type_parameters = type_vars(subjects);
        let target = |subject: &Type| {
            let result = TypeVar::fresh("r", &type_parameters);
            type_parameters.push(result.clone());
            // The function is filled in once the operators are declared.
            Target { subject: subject.clone(), result: Type::Var(result), function: unit() }
        };
        let mut targets: Vec<Target> = subjects.iter().map(target).collect();
        let constructors: Vec<_> = subjects.iter().map(|subject| fields(signature, subject)).collect();

        let mut steps = Vec::new();
        for (target, fields) in
            targets.iter().zip(&constructors).flat_map(|(it, all)| all.iter().map(move |own| (it, own)))
        {
            let types = scheme.inputs(&targets, fields).into_iter().map(|input| match input {
                Input::Field(field) => field.ty().clone(),
                Input::Image(field) => image_type(&targets, field.ty()),
            });
            steps.push(Var::new("step", Type::arrows(types, target.result.clone())));
        }
        if let Scheme::Elimination { clauses, .. } = scheme {
            steps.truncate(*clauses);
        }
        if steps.len() > MAX_STEPS {
            return Err(Error::Limit(Excess::TypeTooLarge));
        }
        let mut ids = Vec::new();
        for Target { subject, result, function } in &mut targets {
            let ty = Type::arrows([&*subject].into_iter().chain(steps.iter().map(Var::ty)).cloned(), result.clone());
            let name = self.fresh_name(scheme.name(signature, subject, subjects));
            let id = *ids.push_mut(signature.declare(name, type_parameters.clone(), ty)?);
            let operator = Term::constant(Const::Defined(id), type_parameters.iter().cloned().map(Type::Var));
            *function = with_steps(&operator, &anonymous(subject), &terms(&steps));
        }

        let (recursion, mut unused, mut rules) = (Recursion { signature, targets }, steps.iter(), Vec::new());
        for ((id, target), constructors) in ids.iter().zip(&recursion.targets).zip(&constructors) {
            let equation = |(index, fields): (usize, &Vec<Var>)| {
                let arguments = scheme.inputs(&recursion.targets, fields).into_iter().map(|input| match input {
                    Input::Field(field) => field.term(),
                    Input::Image(field) => recursion.image(field.ty(), &field.term()),
                });
                crate::guard::pulses(steps.len() as u64);
                // Only the dummy witness has no step.
                let value = unused
                    .next()
                    .map_or_else(|| inhabitant(target.result.clone()), |step| step.term().apply(arguments));
                let pattern = Pattern::Constructor(index, fields.iter().cloned().map(Pattern::Var).collect());
                Equation {
                    patterns: [pattern].into_iter().chain(steps.iter().cloned().map(Pattern::Var)).collect(),
                    value,
                }
            };
            rules.push((*id, constructors.iter().enumerate().map(equation).collect()));
        }
        signature.define_rules(rules).map(|()| ids)
    }
}

pub fn with_steps(operator: &Term, subject: &Var, steps: &[Term]) -> Term {
    Term::lambda(subject, &operator.apply([subject.term()]).apply(steps.iter().cloned()))
}

fn find<'t>(targets: &'t [Target], ty: &Type) -> Option<&'t Target> {
    targets.iter().find(|target| target.subject == *ty)
}

fn holds(targets: &[Target], ty: &Type) -> bool {
    ty.any(&mut |part| find(targets, part).is_some())
}

/// `ty` with the result in place of each subject.
fn image_type(targets: &[Target], ty: &Type) -> Type {
    let image = |ty: &Type| deep(|| image_type(targets, ty));
    match ty {
        _ if let Some(target) = find(targets, ty) => target.result.clone(),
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
            _ if let Some(target) = find(&self.targets, ty) => target.function.beta([term.clone()]),
            _ if !holds(&self.targets, ty) => term.clone(),
            Type::Arrow(from, to) => {
                let x = anonymous(from);
                Term::lambda(&x, &deep(|| self.image(to, &term.apply([x.term()]))))
            }
            _ => {
                let result = image_type(&self.targets, ty);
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
    fn inputs<'v>(&self, targets: &[Target], fields: &'v [Var]) -> Vec<Input<'v>> {
        if *self == Self::Induction {
            let images = fields.iter().filter(|field| find(targets, field.ty().uncurry().1).is_some());
            return fields.iter().map(Input::Field).chain(images.map(Input::Image)).collect();
        }
        let both =
            |field: &'v Var| [Some(Input::Field(field)), holds(targets, field.ty()).then_some(Input::Image(field))];
        fields.iter().flat_map(both).flatten().collect()
    }

    /// `TreeRec`, or `TreeListRec` and `ListTreeRec` for a recursion over two types.
    fn name(&self, signature: &Signature, own: &Type, subjects: &[Type]) -> String {
        let stem = |subject: &Type| {
            let mut letters = match (self, subject) {
                (Self::Elimination { predicate, .. }, _) => predicate.chars(),
                (_, Type::Algebra(id, _)) => signature.algebra(*id).name.chars(),
                (_, Type::Number(Numeric::Pos)) => "pos".chars(),
                _ => "nat".chars(),
            };
            letters.next().into_iter().flat_map(char::to_uppercase).collect::<String>() + letters.as_str()
        };
        [own].into_iter().chain(subjects.iter().filter(|other| *other != own)).map(stem).collect::<String>() + "Rec"
    }
}
