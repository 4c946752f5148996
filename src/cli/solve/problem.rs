//! From equations to the theory's polynomials. An equation of higher order gets a variable for each lower derivative.

use std::{collections::HashMap, ops::Range, sync::Arc};

use super::{
    ambiguity::Names,
    syntax::{Expr, Kind, Parser, Symbol},
};
use crate::{BigInt, Diagnostic, Value, driver::Source, guard::deep, number::Rational};

const TIME: &str = "t";
/// The operations in a right-hand side once its powers and names are written out.
const MAX_SIZE: usize = 4000;
const MAX_BITS: u64 = 400_000;
const MAX_VARIABLES: usize = 1000;
const WITH_MORE_VARIABLES: &str = "bring it in with a variable of its own: for `e = exp(x)`, add `e' = e * x'` with `x'` written out, \
                                   and the initial value of `e`";

pub struct Problem {
    pub names: Vec<String>,
    pub field: Vec<Value>,
    pub from: Rational,
    pub start: Vec<Rational>,
    pub to: Rational,
}

type Read<T> = Result<T, Diagnostic>;

#[derive(Clone)]
enum Poly {
    Constant(Rational),
    /// With its size.
    Varying(Value, usize),
}

impl Poly {
    fn variable(index: usize) -> Self {
        Self::Varying(Value::Constructor("PolyVar".to_owned(), vec![index.into()]), 1)
    }

    fn size(&self) -> usize {
        if let Self::Varying(_, size) = self { *size } else { 1 }
    }

    fn value(self) -> Value {
        match self {
            Self::Constant(number) => Value::Constructor("PolyConst".to_owned(), vec![number.to_big().into()]),
            Self::Varying(value, _) => value,
        }
    }

    /// A constant goes to the left, where the solver takes it for a factor.
    fn join(self, other: Self, constructor: &str, compute: fn(&Rational, &Rational) -> Rational) -> Self {
        let size = self.size() + other.size() + 1;
        match (self, other) {
            (Self::Constant(a), Self::Constant(b)) => Self::Constant(compute(&a, &b)),
            (right, left @ Self::Constant(_)) | (left, right) => {
                Self::Varying(Value::Constructor(constructor.to_owned(), vec![left.value(), right.value()]), size)
            }
        }
    }

    fn plus(self, other: Self) -> Self {
        self.join(other, "PolyPlus", |a, b| a + b)
    }

    fn times(self, other: Self) -> Self {
        self.join(other, "PolyTimes", |a, b| a * b)
    }
}

struct Reader<'p> {
    /// The problem, or the text of `--to`.
    source: &'p Arc<Source>,
    /// The state, in order. Its variables count from 1, after the time.
    variables: Vec<Symbol>,
    definitions: HashMap<&'p str, &'p Expr>,
    /// `None` while a definition is being read.
    defined: HashMap<&'p str, Option<Poly>>,
}

impl Problem {
    pub fn read(source: &Arc<Source>, to: &Arc<Source>) -> Read<Self> {
        let mentioned = Names::of(&source.text);
        let equations = Parser::new(source, &mentioned)?.equations()?;
        let mut reader = Reader { source, variables: Vec::new(), definitions: HashMap::new(), defined: HashMap::new() };
        let (mut slopes, mut initial) = (Vec::new(), Vec::new());
        for (left, right) in &equations {
            match (derivative(left), &left.kind) {
                (Some(symbol), _) => slopes.push((reader.declare(&symbol, left)?, left, right)),
                (_, Kind::Applied(symbol, time)) => initial.push((symbol, time, left, right)),
                (_, Kind::Symbol(symbol)) => {
                    reader.check_new(&symbol.name, left)?;
                    reader.definitions.insert(&symbol.name, right);
                }
                _ => {
                    return Err(reader.fault(
                        &left.span,
                        "the left side must be a derivative `x'`, an initial value `x(0)` or a name",
                    ));
                }
            }
        }
        if slopes.is_empty() {
            return Err(reader
                .fault(&(0..source.text.len()), "there is no differential equation")
                .note("write one as `x' = -x; x(0) = 1`"));
        }
        for (left, _) in
            equations.iter().filter(|(left, _)| matches!(&left.kind, Kind::Symbol(symbol) if symbol.order == 0))
        {
            reader.poly(left)?;
        }
        let mut field = Vec::new();
        for (own, _, right) in &slopes {
            field.extend((own.start + 1..own.end).map(|next| Poly::variable(next + 1).value()));
            field.push(reader.poly(right)?.value());
        }

        let (mut from, mut start) = (None, vec![None; field.len()]);
        for (symbol, time, left, right) in initial {
            let index = reader.variables.iter().position(|variable| variable == symbol);
            let index = index.ok_or_else(|| {
                reader.fault(
                    &left.span,
                    format!("there is no equation for `{symbol}'`, so `{symbol}` takes no initial value"),
                )
            })?;
            let own = reader.constant(time)?;
            if *from.get_or_insert(own.clone()) != own {
                return Err(reader.fault(&time.span, "all initial values must be at one time"));
            } else if start[index].replace(reader.constant(right)?).is_some() {
                return Err(reader.fault(&left.span, format!("`{symbol}` has an initial value already")));
            }
        }
        let from = from.unwrap_or(Rational::ZERO);
        for (own, left, _) in &slopes {
            if let Some(symbol) =
                own.clone().find(|&index| start[index].is_none()).map(|index| &reader.variables[index])
            {
                return Err(reader
                    .fault(&left.span, format!("`{symbol}` has no initial value"))
                    .note(format!("add `{symbol}({from}) = …`")));
            }
        }
        let names = reader.variables.iter().map(Symbol::to_string).collect();
        let end = Parser::new(to, &mentioned)?.expression()?;
        let to = Reader { source: to, ..reader }.constant(&end)?;
        Ok(Self { names, field, from, start: start.into_iter().flatten().collect(), to })
    }
}

fn is_time(expr: &Expr) -> bool {
    matches!(&expr.kind, Kind::Symbol(Symbol { name, order: 0 }) if name == TIME)
}

/// The derivative that `x'`, `x'(t)` or `dx/dt` stands for.
fn derivative(expr: &Expr) -> Option<Symbol> {
    let differential = |expr: &Expr| match &expr.kind {
        Kind::Symbol(Symbol { name, order: 0 }) => {
            name.strip_prefix('d').filter(|rest| !rest.is_empty()).map(String::from)
        }
        _ => None,
    };
    match &expr.kind {
        Kind::Symbol(symbol) => Some(symbol.clone()),
        Kind::Applied(symbol, time) => is_time(time).then(|| symbol.clone()),
        Kind::Product(parts) if let [above, Expr { kind: Kind::Reciprocal(below), .. }] = &parts[..] => {
            differential(above)
                .filter(|_| differential(below).as_deref() == Some(TIME))
                .map(|name| Symbol { name, order: 1 })
        }
        _ => None,
    }
    .filter(|symbol| symbol.order > 0)
}

impl<'p> Reader<'p> {
    fn fault(&self, span: &Range<usize>, message: impl Into<String>) -> Diagnostic {
        Diagnostic::at(self.source, span.clone(), message)
    }

    fn check_new(&self, name: &str, left: &Expr) -> Read<()> {
        if name == TIME {
            Err(self.fault(&left.span, "`t` is the time; choose another name"))
        } else if self.definitions.contains_key(name) || self.variables.iter().any(|variable| variable.name == name) {
            Err(self
                .fault(&left.span, format!("`{name}` has an equation already"))
                .note(format!("an initial value is written `{name}(0) = …`")))
        } else {
            Ok(())
        }
    }

    /// Adds the derivatives below this one to the state, and gives their places.
    fn declare(&mut self, symbol: &Symbol, left: &Expr) -> Read<Range<usize>> {
        self.check_new(&symbol.name, left)?;
        let own = self.variables.len()..self.variables.len() + symbol.order;
        if own.end > MAX_VARIABLES {
            return Err(self.fault(&left.span, format!("a problem may have at most {MAX_VARIABLES} variables")));
        }
        self.variables.extend((0..symbol.order).map(|order| Symbol { order, ..symbol.clone() }));
        Ok(own)
    }

    fn constant(&mut self, expr: &'p Expr) -> Read<Rational> {
        match self.poly(expr)? {
            Poly::Constant(number) => Ok(number),
            Poly::Varying(..) => Err(self.fault(&expr.span, "this must be a constant")),
        }
    }

    fn poly(&mut self, expr: &'p Expr) -> Read<Poly> {
        let poly = deep(|| match &expr.kind {
            Kind::Number(text) => number(text).map(Poly::Constant).ok_or_else(|| self.too_large(expr)),
            Kind::Symbol(symbol) => self.symbol(symbol, expr),
            Kind::Applied(symbol, time) if is_time(time) && self.variables.contains(symbol) => {
                self.symbol(symbol, expr)
            }
            Kind::Applied(symbol, _)
                if self.variables.contains(symbol)
                    || self.definitions.contains_key(&*symbol.name)
                    || symbol.name == TIME =>
            {
                Err(self.fault(&expr.span, format!("`{symbol}` takes no argument here")).note(format!(
                    "for a product, write `{symbol} * (…)`; a value at another time, as in a delay, cannot be used"
                )))
            }
            Kind::Applied(symbol, _) => Err(self.not_polynomial(expr, &format!("the function `{symbol}`"))),
            Kind::Sum(terms) => self.joined(terms, Poly::plus, expr),
            Kind::Product(_)
                if let Some(Symbol { name, .. }) = derivative(expr)
                    && self.variables.iter().any(|variable| variable.name == name) =>
            {
                Err(self
                    .fault(&expr.span, "on a right side, this could be a derivative or a quotient")
                    .note(format!("write `{name}'` or its right side; for a quotient, choose other names")))
            }
            Kind::Product(factors) => self.joined(factors, Poly::times, expr),
            Kind::Negation(operand) => Ok(Poly::Constant((-1).into()).times(self.poly(operand)?)),
            Kind::Reciprocal(divisor) => match self.poly(divisor)? {
                Poly::Constant(number) if number.is_zero() => Err(self.fault(&expr.span, "this divides by zero")),
                Poly::Constant(number) => Ok(Poly::Constant(Rational::ONE.div_or_zero(&number))),
                Poly::Varying(..) => Err(self.not_polynomial(expr, "division by a variable")),
            },
            Kind::Power(base, exponent) => self.power(base, exponent, expr),
        })?;
        self.bounded(poly, expr)
    }

    fn bounded(&self, poly: Poly, expr: &Expr) -> Read<Poly> {
        let is_long = matches!(&poly, Poly::Constant(number) if number.bits() > MAX_BITS);
        if is_long || poly.size() > MAX_SIZE { Err(self.too_large(expr)) } else { Ok(poly) }
    }

    /// Joins by halves, which keeps the tree shallow.
    fn joined(&mut self, parts: &'p [Expr], join: fn(Poly, Poly) -> Poly, whole: &Expr) -> Read<Poly> {
        if let [only] = parts {
            return self.poly(only);
        }
        let (left, right) = parts.split_at(parts.len() / 2);
        let poly = join(self.joined(left, join, whole)?, self.joined(right, join, whole)?);
        self.bounded(poly, whole)
    }

    fn power(&mut self, base: &'p Expr, exponent: &'p Expr, whole: &Expr) -> Read<Poly> {
        let count = match self.poly(exponent)? {
            Poly::Constant(count) if count.is_integer() => count.to_i64().ok_or_else(|| self.too_large(whole))?,
            _ => return Err(self.not_polynomial(whole, "a power whose exponent is no whole number")),
        };
        match self.poly(base)? {
            Poly::Constant(number) if number.is_zero() && count < 0 => {
                Err(self.fault(&whole.span, "this divides by zero"))
            }
            Poly::Constant(number) => power(&number, count).map(Poly::Constant).ok_or_else(|| self.too_large(whole)),
            Poly::Varying(..) if count < 0 => Err(self.not_polynomial(whole, "a negative power of a variable")),
            base if (base.size() as u64).saturating_mul(count.unsigned_abs()) > MAX_SIZE as u64 => {
                Err(self.too_large(whole))
            }
            base => Ok(repeated(&base, count)),
        }
    }

    fn symbol(&mut self, symbol: &'p Symbol, expr: &Expr) -> Read<Poly> {
        if let Some(index) = self.variables.iter().position(|variable| variable == symbol) {
            return Ok(Poly::variable(index + 1));
        } else if is_time(expr) {
            return Ok(Poly::variable(0));
        } else if self.variables.iter().any(|variable| variable.name == symbol.name) {
            return Err(self
                .fault(&expr.span, format!("`{symbol}` cannot stand on a right side"))
                .note("write its own right side in its place"));
        }
        let (name, unknown) = (&*symbol.name, || self.fault(&expr.span, format!("unknown name `{symbol}`")));
        let advice = format!(
            "define it as `{name} = …`, or give it an equation `{name}' = …`; a product is written `x * y`, and a power `x^2`"
        );
        let definition =
            *self.definitions.get(name).filter(|_| symbol.order == 0).ok_or_else(|| unknown().note(advice))?;
        if let Some(known) = self.defined.get(name) {
            return known.clone().ok_or_else(|| self.fault(&expr.span, format!("`{name}` is defined by itself")));
        }
        self.defined.insert(name, None);
        let poly = self.poly(definition)?;
        self.defined.insert(name, Some(poly.clone()));
        Ok(poly)
    }

    fn not_polynomial(&self, expr: &Expr, what: &str) -> Diagnostic {
        self.fault(&expr.span, format!("{what} is not polynomial")).note(WITH_MORE_VARIABLES)
    }

    fn too_large(&self, expr: &Expr) -> Diagnostic {
        let limits =
            format!("a right side may have {MAX_SIZE} operations once it is written out, and a number {MAX_BITS} bits");
        self.fault(&expr.span, "this is too large").note(limits)
    }
}

fn repeated(base: &Poly, count: i64) -> Poly {
    match count {
        0 => Poly::Constant(Rational::ONE),
        1 => base.clone(),
        _ => repeated(base, count / 2).times(repeated(base, count - count / 2)),
    }
}

fn power(base: &Rational, count: i64) -> Option<Rational> {
    ((base.bits() - 1).saturating_mul(count.unsigned_abs()) <= MAX_BITS).then(|| base.pow(&count.into()).ok()).flatten()
}

/// The exact value of `1.5e-3`.
fn number(text: &str) -> Option<Rational> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits: BigInt =
        (text.len() as u64 <= MAX_BITS / 3).then(|| [whole, decimals].concat().parse().ok()).flatten()?;
    Some(
        &Rational::from(digits)
            * &power(&10.into(), exponent.parse::<i64>().ok()?.checked_sub(decimals.len() as i64)?)?,
    )
}
