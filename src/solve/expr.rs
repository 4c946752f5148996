//! The theory's `expr`, with parts shared so that a name costs nothing until it is written out.

use std::{ops, sync::Arc};

use crate::{
    driver::{Location, Value},
    guard::deep,
    number::Rational,
};

/// The longest number in a problem.
pub const MAX_BITS: u64 = 400_000;

#[derive(Clone)]
pub struct Expr(Arc<Node>);

struct Node {
    form: Form,
    size: usize,
    depth: usize,
    /// One more than its last variable.
    reach: usize,
    /// Whether it has a call on a rational outside the domain.
    is_void: bool,
}

pub enum Form {
    Constant(Rational),
    Pi,
    Variable(usize),
    Negation(Expr),
    Binary(Operator, Expr, Expr),
    Power(Expr, u32),
    Call(Unary, Expr, Arc<Origin>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Operator {
    Plus,
    Minus,
    Times,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Unary {
    Exp,
    Sin,
    Cos,
    ArcTan,
    Sqrt,
    Log,
    Inverse,
}

/// The text that a call comes from.
pub struct Origin {
    pub location: Location,
    /// What a message calls it, if not by that text.
    pub name: Option<String>,
}

/// A constructor with its fields.
pub fn constructor<const N: usize>(name: &str, fields: [Value; N]) -> Value {
    Value::Constructor(name.to_owned(), fields.into())
}

/// The name and the fields of a constructor. Other values have neither.
pub fn parts(value: &Value) -> (&str, &[Value]) {
    if let Value::Constructor(name, fields) = value { (name, fields) } else { ("", &[]) }
}

impl Form {
    fn operands(&self) -> impl Iterator<Item = &Expr> {
        let operands = match self {
            Self::Constant(_) | Self::Pi | Self::Variable(_) => [None, None],
            Self::Negation(operand) | Self::Power(operand, _) | Self::Call(_, operand, _) => [Some(operand), None],
            Self::Binary(_, left, right) => [Some(left), Some(right)],
        };
        operands.into_iter().flatten()
    }
}

impl From<Form> for Expr {
    fn from(form: Form) -> Self {
        let (mut size, mut reach) = match &form {
            Form::Constant(number) => (1 + number.bits() as usize / 256, 0),
            Form::Variable(index) => (1, index + 1),
            _ => (1, 0),
        };
        let mut depth = 1;
        let mut is_void = matches!(&form, Form::Call(unary, x, _) if x.rational().is_some_and(|x| !unary.admits(x)));
        for Expr(operand) in form.operands() {
            size = size.saturating_add(operand.size);
            (depth, reach) = (depth.max(operand.depth + 1), reach.max(operand.reach));
            is_void |= operand.is_void;
        }
        Self(Arc::new(Node { form, size, depth, reach, is_void }))
    }
}

impl From<Rational> for Expr {
    fn from(number: Rational) -> Self {
        Form::Constant(number).into()
    }
}

impl From<i64> for Expr {
    fn from(number: i64) -> Self {
        Rational::from(number).into()
    }
}

impl Expr {
    pub fn variable(index: usize) -> Self {
        Form::Variable(index).into()
    }

    pub fn form(&self) -> &Form {
        &self.0.form
    }

    /// Its operations once it is written out. A long number counts as several.
    pub fn size(&self) -> usize {
        self.0.size
    }

    pub fn depth(&self) -> usize {
        self.0.depth
    }

    /// Whether it has a variable with this index or a later one.
    pub fn reaches(&self, index: usize) -> bool {
        self.0.reach > index
    }

    pub fn is_void(&self) -> bool {
        self.0.is_void
    }

    pub fn rational(&self) -> Option<&Rational> {
        if let Form::Constant(number) = self.form() { Some(number) } else { None }
    }

    pub fn power(self, count: u32) -> Self {
        if count == 1 { self } else { Form::Power(self, count).into() }
    }

    /// Folds what is rational, so that the root of 0 needs no operand away from zero.
    pub fn call(self, unary: Unary, origin: &Arc<Origin>) -> Self {
        let root = |number: &Rational| {
            let [above, below] = [number.numerator(), number.denominator()].map(|it| it.to_big().to_integer().sqrt());
            Some(Rational::from(above).div_or_zero(&below.into())).filter(|root| root * root == *number)
        };
        match self.rational().filter(|number| unary == Unary::Sqrt && !number.is_negative()).and_then(root) {
            Some(root) => root.into(),
            None => Form::Call(unary, self, origin.clone()).into(),
        }
    }

    pub fn over(self, divisor: Self, origin: &Arc<Origin>) -> Self {
        match divisor.rational().filter(|number| !number.is_zero()) {
            Some(number) => Self::from(Rational::ONE.div_or_zero(number)) * self,
            None => self * divisor.call(Unary::Inverse, origin),
        }
    }

    fn join(self, operator: Operator, other: Self) -> Self {
        match (self.rational(), operator, other.rational()) {
            (Some(a), _, Some(b)) if a.bits().max(b.bits()) <= MAX_BITS => Self::from(match operator {
                Operator::Plus => a + b,
                Operator::Minus => a - b,
                Operator::Times => a * b,
            }),
            (Some(one), Operator::Times, _)
                if one.is_one() && !matches!(other.form(), Form::Call(Unary::Inverse, ..)) =>
            {
                other
            }
            (_, Operator::Times, Some(one)) if one.is_one() => self,
            _ => Form::Binary(operator, self, other).into(),
        }
    }

    /// It and all its parts, as often as they occur, but for the insides of those that are not `wanted`.
    pub fn walk(&self, wanted: impl Fn(&Self) -> bool) -> impl Iterator<Item = &Self> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || {
            let next = waiting.pop()?;
            waiting.extend(next.form().operands().filter(|operand| wanted(operand)));
            Some(next)
        })
    }

    /// The variables from `first` on, counted from there, as often as they occur.
    pub fn variables(&self, first: usize) -> impl Iterator<Item = usize> {
        let index =
            move |part: &Self| if let Form::Variable(index) = part.form() { index.checked_sub(first) } else { None };
        self.walk(move |part| part.reaches(first)).filter_map(index)
    }

    /// Replaces the variables from `first` on, counted from there, where there is a value. It folds nothing.
    pub fn substitute(&self, first: usize, values: &[Option<Self>]) -> Self {
        let part = |part: &Self| deep(|| part.substitute(first, values));
        match self.form() {
            _ if !self.reaches(first) => self.clone(),
            Form::Constant(_) | Form::Pi => self.clone(),
            Form::Variable(index) => values.get(index - first).and_then(Option::as_ref).unwrap_or(self).clone(),
            Form::Negation(operand) => Form::Negation(part(operand)).into(),
            Form::Binary(operator, left, right) => Form::Binary(*operator, part(left), part(right)).into(),
            Form::Power(base, count) => Form::Power(part(base), *count).into(),
            Form::Call(unary, operand, origin) => Form::Call(*unary, part(operand), origin.clone()).into(),
        }
    }

    /// Its constructor, and the one field that is no expression.
    fn head(&self) -> (&'static str, Option<Value>) {
        match self.form() {
            Form::Constant(number) => ("ExprConst", Some(number.to_big().into())),
            Form::Pi => ("ExprPi", None),
            Form::Variable(index) => ("Var", Some((*index).into())),
            Form::Negation(_) => ("ExprNeg", None),
            Form::Binary(Operator::Plus, ..) => ("ExprPlus", None),
            Form::Binary(Operator::Minus, ..) => ("ExprMinus", None),
            Form::Binary(Operator::Times, ..) => ("ExprTimes", None),
            Form::Power(_, count) => ("ExprPower", Some((*count).into())),
            Form::Call(unary, ..) => ("ExprCall", Some(constructor(unary.name(), []))),
        }
    }

    pub fn value(&self) -> Value {
        let (name, own) = self.head();
        let mut fields: Vec<Value> = self.form().operands().map(|operand| deep(|| operand.value())).collect();
        let place = if matches!(self.form(), Form::Power(..)) { 1 } else { 0 };
        fields.splice(place..place, own);
        Value::Constructor(name.to_owned(), fields)
    }

    /// Whether this is its value.
    pub fn is(&self, value: &Value) -> bool {
        let ((name, own), (other, fields)) = (self.head(), parts(value));
        let operands = fields.iter().filter(|field| own.as_ref() != Some(field));
        name == other
            && own.as_ref().is_none_or(|own| fields.contains(own))
            && self.form().operands().zip(operands).all(|(operand, field)| deep(|| operand.is(field)))
    }
}

impl Unary {
    fn name(self) -> &'static str {
        match self {
            Self::Exp => "UnaryExp",
            Self::Sin => "UnarySin",
            Self::Cos => "UnaryCos",
            Self::ArcTan => "UnaryArcTan",
            Self::Sqrt => "UnarySqrt",
            Self::Log => "UnaryLog",
            Self::Inverse => "UnaryInverse",
        }
    }

    /// Whether the call is defined at a rational whose root, if it has one, is folded.
    fn admits(self, number: &Rational) -> bool {
        match self {
            Self::Sqrt | Self::Log => number.is_positive(),
            Self::Inverse => !number.is_zero(),
            _ => true,
        }
    }
}

impl ops::Neg for Expr {
    type Output = Self;

    fn neg(self) -> Self {
        match self.form() {
            Form::Constant(number) => (&Rational::ZERO - number).into(),
            Form::Negation(operand) => operand.clone(),
            _ => Form::Negation(self).into(),
        }
    }
}

macro_rules! operators {
    ($($name:ident $method:ident $operator:ident),*) => {$(
        impl ops::$name for Expr {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                self.join(Operator::$operator, other)
            }
        }
    )*};
}

operators!(Add add Plus, Sub sub Minus, Mul mul Times);
