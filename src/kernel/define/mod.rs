//! The ways to extend a signature by definition, each with the checks that keep it consistent.

mod algebra;
mod constant;
mod predicate;
mod termination;

pub use constant::{Decision, Equation, Pattern};

use super::{AlgebraId, Binder, Constructor, Error, Signature, Type, TypeVar, Var};

impl Default for Signature {
    /// The built-in algebras, constants and facts, in the order of their identifiers.
    fn default() -> Self {
        let (limits, algebras, constants, predicates, theorems) = Default::default();
        let mut signature = Self { limits, algebras, constants, predicates, theorems };
        signature.define_built_ins().expect("the built-ins are well formed");
        signature
    }
}

impl Signature {
    fn define_built_ins(&mut self) -> Result<(), Error> {
        let parameters = vec![TypeVar("a".into()), TypeVar("b".into())];
        let [x, y] = [("x", 0), ("y", 1)].map(|(name, index)| Var::new(name, Type::Var(parameters[index].clone())));
        let constructor = |name: &str, fields: &[&Var]| Constructor {
            name: name.into(),
            fields: fields.iter().map(|field| Binder::clone(field.binder())).collect(),
        };
        self.define_algebra("boole".into(), vec![], vec![constructor("True", &[]), constructor("False", &[])])?;
        self.define_algebra("unit".into(), vec![], vec![constructor("Unit", &[])])?;
        self.define_algebra("pair".into(), parameters.clone(), vec![constructor("Pair", &[&x, &y])])?;
        self.define_algebra(
            "sum".into(),
            parameters.clone(),
            vec![constructor("Inl", &[&x]), constructor("Inr", &[&y])],
        )?;

        let pair = Type::Algebra(AlgebraId::PAIR, [x.ty().clone(), y.ty().clone()].into());
        for (name, part) in [("lft", &x), ("rht", &y)] {
            let id = self.declare(name.into(), parameters.clone(), Type::arrow(pair.clone(), part.ty().clone()))?;
            let pattern = Pattern::Constructor(0, vec![Pattern::Var(x.clone()), Pattern::Var(y.clone())]);
            self.define_rules(vec![(id, vec![Equation { patterns: vec![pattern], value: part.term() }])])?;
        }
        self.declare("Inhabitant".into(), parameters[..1].to_vec(), x.ty().clone())?;
        self.add_facts()
    }
}
