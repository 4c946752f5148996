//! Corecursion operators. One takes a state, and a step from a state to a layer: the fields of some constructor, with a
//! choice in place of each witness, between one that is done and a state to go on from.

use super::recursor::{Recursion, Target, with_steps};
use crate::{
    derived::build::{anonymous, case, component, fields, terms, tuple, tuple_type, type_vars},
    guard::deep,
    kernel::{AlgebraId, Const, ConstantId, Equation, Error, Name, Pattern, Side, Signature, Term, Type, TypeVar, Var},
};

pub struct Corecursor {
    pub whole: Type,
    state: Type,
    /// The fields of each constructor, as a layer has them.
    layers: Vec<Vec<Var>>,
    /// The inductive types that hold witnesses. Each has an operator that goes on at all its choices.
    nested: Vec<Type>,
}

impl Corecursor {
    pub fn new(signature: &Signature, whole: &Type, state: &Type) -> Self {
        let mut this = Self { whole: whole.clone(), state: state.clone(), layers: Vec::new(), nested: Vec::new() };
        let constructors = fields(signature, whole);
        constructors.iter().flatten().for_each(|field| this.find_nested(signature, field.ty()));
        let layer = |fields: &Vec<Var>| fields.iter().map(|field| anonymous(&this.staged(field.ty()))).collect();
        this.layers = constructors.iter().map(layer).collect();
        this
    }

    fn find_nested(&mut self, signature: &Signature, ty: &Type) {
        let ty = ty.uncurry().1;
        if *ty == self.whole || self.nested.contains(ty) || !ty.any(&mut |part| *part == self.whole) {
            return;
        }
        if !matches!(ty, Type::Algebra(AlgebraId::PAIR | AlgebraId::SUM, _)) {
            self.nested.push(ty.clone());
        }
        fields(signature, ty).iter().flatten().for_each(|field| deep(|| self.find_nested(signature, field.ty())));
    }

    pub fn choice(&self) -> Type {
        Type::sum(self.whole.clone(), self.state.clone())
    }

    /// `ty` with a choice for each witness.
    fn staged(&self, ty: &Type) -> Type {
        deep(|| match ty {
            _ if *ty == self.whole => self.choice(),
            Type::Arrow(from, to) => Type::arrow(Type::clone(from), self.staged(to)),
            Type::Algebra(id, types) => Type::Algebra(*id, types.iter().map(|ty| self.staged(ty)).collect()),
            _ => ty.clone(),
        })
    }

    /// The sum of the layers from number `first` on.
    pub fn layer_type(&self, first: usize) -> Type {
        let layers = self.layers[first..].iter().rev().map(|fields| tuple_type(fields));
        layers.reduce(|rest, layer| Type::sum(layer, rest)).unwrap_or_else(Type::unit)
    }

    /// The function from the fields of a constructor to their layer.
    pub fn layer(&self, index: usize) -> Term {
        let fields = &self.layers[index];
        let mut layer = packed(fields);
        if index + 1 < self.layers.len() {
            layer = Term::construct(&self.layer_type(index), 0, &[layer]);
        }
        let layer = (0..index).rfold(layer, |layer, first| Term::construct(&self.layer_type(first), 1, &[layer]));
        Term::lambdas(fields, &layer)
    }

    pub fn step_type(&self) -> Type {
        Type::arrow(self.state.clone(), self.layer_type(0))
    }

    /// How the `operators` go on at each choice. The first of them is the corecursion, and the others are for `nested`.
    pub fn recursion<'s>(&self, signature: &'s Signature, operators: &[Term], step: &Term) -> Recursion<'s> {
        let with_step =
            |operator, subject: &Type| with_steps(operator, &anonymous(subject), std::slice::from_ref(step));
        let (choice, done) = (anonymous(&self.choice()), anonymous(&self.whole));
        let branches = [Term::lambda(&done, &done.term()), with_step(&operators[0], &self.state)];
        let function = Term::lambda(&choice, &case(choice.ty(), &self.whole, &choice.term(), branches));
        let nested = self.nested.iter().zip(&operators[1..]).map(|(result, operator)| {
            let subject = self.staged(result);
            Target { function: with_step(operator, &subject), subject, result: result.clone() }
        });
        let own = Target { subject: self.choice(), result: self.whole.clone(), function };
        Recursion { signature, targets: [own].into_iter().chain(nested).collect() }
    }

    /// The function from a layer to the witness that begins with it.
    pub fn building(&self, recursion: &Recursion) -> Term {
        let own = |(index, fields): (usize, &Vec<Var>)| {
            let layer = anonymous(&tuple_type(fields));
            let parts = unpacked(fields, &layer).into_iter().zip(fields);
            let images: Vec<Term> = parts.map(|(part, field)| recursion.image(field.ty(), &part)).collect();
            (index, Term::lambda(&layer, &Term::construct(&self.whole, index, &images)))
        };
        let either = |(_, rest), (index, own)| {
            let layer = anonymous(&self.layer_type(index));
            (index, Term::lambda(&layer, &case(layer.ty(), &self.whole, &layer.term(), [own, rest])))
        };
        self.layers.iter().enumerate().map(own).rev().reduce(either).expect("an algebra has a constructor").1
    }

    /// Defines the operators into `whole`. Their last type parameter is that of the state.
    pub fn define(
        signature: &mut Signature,
        whole: &Type,
        mut name: impl FnMut(&str) -> Name,
    ) -> Result<Vec<ConstantId>, Error> {
        let mut parameters = type_vars([whole]);
        let state = TypeVar::fresh("s", &parameters);
        parameters.push(state.clone());
        let this = Self::new(signature, whole, &Type::Var(state));
        let (state, step) = (Var::new("state", this.state.clone()), Var::new("step", this.step_type()));
        let nested = this.nested.iter().map(|result| ("Resume", this.staged(result), result));
        let (mut ids, mut operators) = (Vec::new(), Vec::new());
        for (suffix, subject, result) in [("Corec", this.state.clone(), whole)].into_iter().chain(nested) {
            let ty = Type::arrows([subject, this.step_type()], result.clone());
            let id = *ids.push_mut(signature.declare(name(suffix), parameters.clone(), ty)?);
            operators.push(Term::constant(Const::Defined(id), parameters.iter().cloned().map(Type::Var)));
        }

        let recursion = this.recursion(signature, &operators, &step.term());
        let rule = |first, value| Equation { patterns: vec![first, Pattern::Var(step.clone())], value };
        let value = Term::constant(Const::Let, [this.layer_type(0), whole.clone()])
            .apply([step.term().apply([state.term()]), this.building(&recursion)]);
        let mut rules = vec![vec![rule(Pattern::Var(state), value)]];
        for Target { subject, result, .. } in &recursion.targets[1..] {
            let own = fields(signature, subject).into_iter().enumerate().map(|(index, fields)| {
                let images: Vec<Term> = fields.iter().map(|field| recursion.image(field.ty(), &field.term())).collect();
                let pattern = Pattern::Constructor(index, fields.into_iter().map(Pattern::Var).collect());
                rule(pattern, Term::construct(result, index, &images))
            });
            rules.push(own.collect());
        }
        signature.define_rules(ids.iter().copied().zip(rules).collect()).map(|()| ids)
    }
}

pub fn packed(vars: &[Var]) -> Term {
    tuple(vars.iter().map(|var| var.ty().clone()).zip(terms(vars)))
}

/// The components of `whole`, which is a tuple like that of `vars`.
pub fn unpacked(vars: &[Var], whole: &Var) -> Vec<Term> {
    let mut rest = whole.term();
    let part = |index: usize| {
        if index + 1 == vars.len() {
            return rest.clone();
        }
        let [first, others] = [Side::Left, Side::Right].map(|side| component(side, &tuple_type(&vars[index..]), &rest));
        rest = others;
        first
    };
    (0..vars.len()).map(part).collect()
}
