//! Rust cannot make a value of a caller's type, not even one that is only passed round and dropped. So a polymorphic
//! program that needs one runs at `'a + unit`, and its arguments and result are converted.

use super::{Refusal, inhabitants::Inhabitants, program::Function, rules::Recursion};
use crate::{
    derived::build::{anonymous, case, fields, inhabitant, type_vars},
    guard::deep,
    kernel::{Const, ConstantId, Signature, Term, Type, Var},
};

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    In,
    Out,
}

impl Direction {
    fn reversed(self) -> Self {
        if self == Self::In { Self::Out } else { Self::In }
    }

    /// What a conversion takes and gives, if the caller's type is `ty`.
    fn ends(self, ty: &Type) -> [Type; 2] {
        if self == Self::In { [ty.clone(), widened(ty)] } else { [widened(ty), ty.clone()] }
    }
}

fn widened(ty: &Type) -> Type {
    ty.map_vars(&|var| Some(Type::sum(Type::Var(var.clone()), Type::unit())))
}

/// The functions that convert algebras.
#[derive(Default)]
struct Conversions(Vec<(Type, Direction, Var)>);

impl Conversions {
    fn convert(&mut self, term: Term, ty: &Type, direction: Direction) -> Term {
        let [source, target] = direction.ends(ty);
        match (ty, &target) {
            _ if type_vars([ty]).is_empty() => term,
            (Type::Var(_), _) if direction == Direction::In => Term::construct(&target, 0, &[term]),
            (Type::Var(_), _) => {
                let (value, nothing) = (anonymous(ty), anonymous(&Type::unit()));
                let branches = [Term::lambda(&value, &value.term()), Term::lambda(&nothing, &inhabitant(ty.clone()))];
                case(&source, ty, &term, branches)
            }
            (Type::Arrow(from, to), Type::Arrow(given, _)) => deep(|| {
                let (function, argument) = (anonymous(&source), anonymous(given));
                let call = function.term().apply([self.convert(argument.term(), from, direction.reversed())]);
                Term::lambdas(&[function, argument], &self.convert(call, to, direction)).apply([term])
            }),
            _ => {
                let known = self.0.iter().position(|(own, way, _)| own == ty && *way == direction);
                let index = known.unwrap_or_else(|| {
                    self.0.push((ty.clone(), direction, Var::new("Convert", Type::arrow(source, target))));
                    self.0.len() - 1
                });
                self.0[index].2.term().apply([term])
            }
        }
    }

    fn define(&mut self, signature: &Signature, index: usize) -> Recursion {
        let (ty, direction, this) = self.0[index].clone();
        let [source, result] = direction.ends(&ty);
        let (subject, shapes) = (anonymous(&source), fields(signature, &ty));
        let branches = fields(signature, &source).into_iter().zip(shapes).enumerate().map(|(index, (vars, shapes))| {
            let converted = vars.iter().zip(shapes).map(|(var, shape)| self.convert(var.term(), shape.ty(), direction));
            Term::lambdas(&vars, &Term::construct(&result, index, &converted.collect::<Vec<_>>()))
        });
        let body = case(&source, &result, &subject.term(), branches);
        Recursion { parameters: vec![subject], result, this, body }
    }
}

/// A new body for `function`, which is the code of `constant`, and the conversions that it calls.
pub fn with_placeholders(
    signature: &Signature,
    inhabitants: &mut Inhabitants,
    constant: ConstantId,
    function: &Function,
) -> Result<(Term, Vec<Recursion>), Refusal> {
    let (mut conversions, mut defined) = (Conversions::default(), Vec::new());
    let types = function.type_parameters.iter().map(|var| widened(&Type::Var(var.clone())));
    let arguments = function.parameters.iter().map(|var| conversions.convert(var.term(), var.ty(), Direction::In));
    let call = Term::constant(Const::Defined(constant), types).apply(arguments);
    let body = conversions.convert(call, &function.result, Direction::Out);
    while let Some((ty, ..)) = conversions.0.get(defined.len()) {
        inhabitants.pay_for(ty)?;
        defined.push(conversions.define(signature, defined.len()));
    }
    Ok((body, defined))
}
