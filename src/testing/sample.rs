//! Random values of a type, smaller ones, and their terms.

use std::rc::Rc;

use super::Tester;
use crate::{
    derived::build::case,
    guard::{deep, pulse},
    kernel::{
        Const, Numeric, Primitive, Signature, Term, Type, Var,
        code::{FunctionId, Value},
    },
    number::Rational,
};

const FUNCTIONS_OF_A_TYPE: usize = 32;
/// A type whose least value is higher than this gets no values.
const MAX_HEIGHT: usize = 8;

/// The type with `nat` for each variable.
pub fn concrete(ty: &Type) -> Type {
    ty.map_vars(&|_| Some(Type::NAT))
}

struct Alternative {
    function: FunctionId,
    /// Each with whether it leads back to the algebra, and so shares its size.
    fields: Vec<(Type, bool)>,
}

/// The constructors of an algebra.
pub(super) struct Shape {
    alternatives: Vec<Alternative>,
    /// Those to choose from once the size is used up, and before. A likelier one is listed more often.
    choices: [Vec<usize>; 2],
}

/// Whether a type has a value of at most this height.
fn has_value(signature: &Signature, ty: &Type, height: usize) -> bool {
    let result = ty.uncurry().1;
    let Some(constructors) = signature.constructors(result).filter(|_| result.numeric().is_none()) else { return true };
    pulse();
    height > 0
        && constructors.iter().any(|it| it.fields.iter().all(|field| has_value(signature, &field.ty, height - 1)))
}

fn leads_to(signature: &Signature, ty: &Type, whole: &Type, seen: &mut Vec<Type>) -> bool {
    let ty = ty.uncurry().1;
    if ty == whole || seen.contains(ty) || seen.len() > 8 * MAX_HEIGHT {
        return ty == whole;
    }
    seen.push(ty.clone());
    let mut fields = signature.constructors(ty).into_iter().flatten().flat_map(|constructor| constructor.fields);
    fields.any(|field| leads_to(signature, &field.ty, whole, seen))
}

impl Tester<'_> {
    /// A number from 0 to `most`.
    pub(super) fn roll(&mut self, most: usize) -> usize {
        self.dice = self.dice.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.dice >> 33) as usize % (most + 1)
    }

    fn shape(&mut self, ty: &Type) -> Option<Rc<Shape>> {
        if let Some(shape) = self.shapes.get(ty) {
            return Some(shape.clone());
        }
        let (signature, mut alternatives, mut choices) = (self.signature, Vec::new(), [Vec::new(), Vec::new()]);
        let height = (0..MAX_HEIGHT).find(|height| has_value(signature, ty, height + 1))?;
        for (index, constructor) in signature.constructors(ty)?.into_iter().enumerate() {
            let function = match self.compile(&[], &Term::construct(ty, index, &[]))? {
                Value::Tag(function, _) => function,
                Value::Closure(node) => node.function,
                _ => return None,
            };
            let field = |ty_of_field: Type| {
                let is_recursive = leads_to(signature, &ty_of_field, ty, &mut Vec::new());
                (ty_of_field, is_recursive)
            };
            let fields: Vec<(Type, bool)> = constructor.fields.into_iter().map(|it| field(it.ty)).collect();
            if fields.iter().all(|(ty, is_recursive)| !is_recursive || has_value(signature, ty, height)) {
                choices[0].extend(vec![index; 1 + 2 * fields.len().min(1)]);
            }
            choices[1].extend(fields.iter().any(|field| field.1).then_some(index));
            alternatives.push(Alternative { function, fields });
        }
        Some(self.shapes.entry(ty.clone()).or_insert(Rc::new(Shape { alternatives, choices })).clone())
    }

    /// A value of a type without variables, with up to `size` recursive constructors.
    pub fn sample(&mut self, ty: &Type, size: usize) -> Option<Value> {
        let own = self.roll(size);
        self.spent += own / 4;
        self.sized(ty, own, size)
    }

    /// `scale` bounds the parts of other types.
    fn sized(&mut self, ty: &Type, size: usize, scale: usize) -> Option<Value> {
        match ty {
            Type::Number(numeric) => Some(Value::Number(self.number(*numeric, size))),
            Type::Arrow(from, to) => self.function(ty, from, to),
            _ => {
                let shape = self.shape(ty)?;
                let choices = &shape.choices[usize::from(size > 0 && !shape.choices[1].is_empty())];
                let index = choices[self.roll(choices.len().checked_sub(1)?)];
                let Alternative { function, fields } = &shape.alternatives[index];
                let (mut left, mut sharers) = (size.saturating_sub(1), fields.iter().filter(|it| it.1).count());
                let mut values = Vec::with_capacity(fields.len());
                for (ty, is_recursive) in fields {
                    values.push(if *is_recursive {
                        let share = if sharers == 1 { left } else { self.roll(left) };
                        (left, sharers) = (left - share, sharers - 1);
                        deep(|| self.sized(ty, share, scale))?
                    } else {
                        let scale = if shape.choices[1].is_empty() { scale } else { scale.div_ceil(2) };
                        deep(|| self.sample(ty, scale))?
                    });
                }
                Some(construct(*function, index, &values))
            }
        }
    }

    fn number(&mut self, numeric: Numeric, size: usize) -> Rational {
        let (whole, sign) = (size as i64, 1 - 2 * self.roll(1) as i64);
        match numeric {
            Numeric::Pos => (whole + 1).into(),
            Numeric::Nat => whole.into(),
            Numeric::Int => (sign * whole).into(),
            Numeric::Rat => {
                Rational::from(sign * whole).div_or_zero(&(1 + self.roll(1) as i64 * self.roll(size + 1) as i64).into())
            }
        }
    }

    /// A function that is the identity or constant, but at a few arguments.
    fn function(&mut self, ty: &Type, from: &Type, to: &Type) -> Option<Value> {
        let (index, known) = (self.roll(FUNCTIONS_OF_A_TYPE - 1), self.functions.entry(ty.clone()).or_default());
        if let Some((value, _)) = known.get(index) {
            return Some(value.clone());
        }
        let (x, exceptions) = (Var::new("x", from.clone()), known.len() % 4);
        // A result that holds a function of this type must not need a new one again.
        let mut fields = self.signature.constructors(to.uncurry().1).into_iter().flatten().flat_map(|it| it.fields);
        let size = if fields.any(|field| !self.signature.is_finitary(&field.ty)) { 0 } else { 3 };
        let term = |this: &mut Self, ty: &Type, size| this.sample(ty, size).and_then(|it| this.term_of(ty, &it));
        let mut body = if from.fits(to) && self.roll(1) == 0 { x.term() } else { term(self, to, size)? };
        for _ in 0..if self.signature.is_finitary(from) { exceptions } else { 0 } {
            let equation = Term::constant(Const::Primitive(Primitive::Equal), [from.clone()]);
            let test = equation.apply([x.term(), term(self, from, 3)?]);
            body = case(&Type::boole(), to, &test, [term(self, to, size)?, body]);
        }
        let function = Term::lambda(&x, &body);
        let value = self.compile(&[], &function)?;
        self.functions.entry(ty.clone()).or_default().push((value.clone(), function));
        Some(value)
    }

    pub(super) fn term_of(&self, ty: &Type, value: &Value) -> Option<Term> {
        let (index, parts) = match value {
            Value::Number(number) => return Some(Term::number(number.clone())),
            Value::Tag(_, tag) => (*tag as usize, &[][..]),
            Value::Data(node) => (node.tag as usize, &node.arguments[..]),
            _ => return Some(self.functions.get(ty)?.iter().find(|it| it.0.address() == value.address())?.1.clone()),
        };
        let fields = self.signature.constructors(ty)?.swap_remove(index).fields;
        let parts = fields.iter().zip(parts).map(|(field, part)| deep(|| self.term_of(&field.ty, part)));
        Some(Term::construct(ty, index, &parts.collect::<Option<Vec<_>>>()?))
    }

    /// Values that are a step simpler, the simplest first.
    pub(super) fn simpler(&mut self, ty: &Type, value: &Value) -> Vec<Value> {
        match (value, ty) {
            (Value::Number(number), Type::Number(numeric)) => {
                let toward_zero = number - &Rational::from(if number.is_negative() { -1 } else { 1 });
                let rank = |it: &Rational| (it.denominator(), it.abs(), it.is_negative());
                let others = [Rational::ZERO, Rational::ONE, number.abs(), number.floor(), toward_zero].into_iter();
                others.filter(|it| Numeric::of(it) <= *numeric && rank(it) < rank(number)).map(Value::Number).collect()
            }
            (Value::Data(node), _) if let Some(shape) = self.shape(ty) => {
                let parts = || shape.alternatives[node.tag as usize].fields.iter().zip(&node.arguments);
                let mut found: Vec<Value> =
                    parts().filter(|(field, _)| field.0 == *ty).map(|it| it.1.clone()).collect();
                for (position, ((field, _), part)) in parts().enumerate() {
                    found.extend(deep(|| self.simpler(field, part)).into_iter().map(|simpler| {
                        let mut values = node.arguments.to_vec();
                        values[position] = simpler;
                        construct(node.function, node.tag as usize, &values)
                    }));
                }
                found
            }
            _ => Vec::new(),
        }
    }
}

fn construct(function: FunctionId, index: usize, fields: &[Value]) -> Value {
    if fields.is_empty() {
        Value::Tag(function, index as u32)
    } else {
        Value::node(function, Some(index as u32), fields.iter())
    }
}
