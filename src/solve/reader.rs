//! From trees to expressions: what the names stand for, and how large the result may be.

use std::{
    collections::{HashMap, HashSet},
    ops::Range,
    sync::Arc,
};

use num_bigint::BigInt;

use super::{
    expr::{Expr, Form, MAX_BITS, Origin, Unary},
    functions::{self, Constant},
    text::{Kind, Names, Sense, Symbol, Tree},
};
use crate::{
    driver::{Diagnostic, DiagnosticKind, Location, Source},
    guard::deep,
    number::Rational,
};

/// The operations in a problem once its names are written out.
const MAX_SIZE: usize = 500_000;
/// A value is dropped by recursion on a stack that cannot grow.
const MAX_DEPTH: usize = 2048;
const MAX_EXPONENT: u64 = 10_000;
/// Arithmetic on a fraction takes about the square of its length. This allows a few of the longest.
const MAX_WORK: u64 = 32 * MAX_BITS * MAX_BITS;
/// So many operands are joined from the left, as they are typed. Longer runs go in groups, to stay shallow.
const RUN: usize = 32;

pub type Read<T> = Result<T, Diagnostic>;

/// What a problem's names stand for.
#[derive(Clone)]
pub struct Scope {
    pub names: Names,
    pub meanings: HashMap<Symbol, Expr>,
    /// The variables and inputs, which may be followed by `(t)`.
    pub of_time: HashSet<String>,
    /// The size of all that has been kept for the solver.
    pub size: usize,
    work: u64,
}

impl Scope {
    /// With only the time.
    pub fn new(names: Names) -> Self {
        let meanings = HashMap::from([(Symbol::new(&names.time, 0), Expr::variable(0))]);
        Self { names, meanings, of_time: HashSet::new(), size: 0, work: 0 }
    }
}

pub struct Reader<'p> {
    pub source: &'p Arc<Source>,
    pub scope: &'p mut Scope,
    /// The definitions that have no meaning yet. One that is being read has `None`.
    pub waiting: HashMap<&'p str, Option<&'p Tree>>,
}

impl<'p> Reader<'p> {
    pub fn new(source: &'p Arc<Source>, scope: &'p mut Scope) -> Self {
        Self { source, scope, waiting: HashMap::new() }
    }

    pub fn fault(&self, span: &Range<usize>, message: impl Into<String>) -> Diagnostic {
        Diagnostic::at(self.source, span.clone(), message)
    }

    pub fn origin(&self, span: &Range<usize>, name: Option<String>) -> Arc<Origin> {
        Arc::new(Origin { location: Location::new(self.source, span.clone()), name })
    }

    /// Counts an expression that is to be walked or written out.
    pub fn keep(&mut self, expr: Expr, span: &Range<usize>) -> Read<Expr> {
        self.scope.size = self.scope.size.saturating_add(expr.size());
        if self.scope.size > MAX_SIZE { Err(self.too_large(span)) } else { self.bounded(expr, span) }
    }

    pub fn expr(&mut self, tree: &'p Tree) -> Read<Expr> {
        let span = &tree.span;
        let expr = deep(|| match &tree.kind {
            Kind::Number(text) => number(text).map(Expr::from).ok_or_else(|| self.too_large(span)),
            Kind::Symbol(symbol) => self.symbol(symbol, span),
            Kind::Applied(symbol, arguments) => self.applied(symbol, arguments, span),
            Kind::Sum(terms) => self.sum(terms, span),
            Kind::Product(factors) => self.product(factors, span),
            Kind::Negation(operand) => Ok(-self.expr(operand)?),
            Kind::Power(base, exponent) => self.power(base, exponent, span),
            Kind::Around(..) | Kind::Between(..) => {
                let what = if matches!(tree.kind, Kind::Around(..)) { "\"plus or minus\"" } else { "an interval" };
                Err(self
                    .fault(span, format!("this reads as {what}, which must be a whole initial value or constant"))
                    .note("give the set a name, as in `k = 1 ± 0.1; x' = k*x`; to subtract, write `-` alone"))
            }
        })?;
        self.bounded(expr, span)
    }

    fn bounded(&mut self, expr: Expr, span: &Range<usize>) -> Read<Expr> {
        if expr.is_void() {
            return Err(self.fault(span, "this has no real value").note("an operand is outside its function's domain"));
        }
        let bits = expr.rational().map_or(0, Rational::bits);
        self.scope.work = self.scope.work.saturating_add(bits.saturating_mul(bits));
        let fits = bits <= MAX_BITS && self.scope.work <= MAX_WORK && expr.size() <= MAX_SIZE;
        if fits && expr.depth() <= MAX_DEPTH { Ok(expr) } else { Err(self.too_large(span)) }
    }

    fn too_large(&self, span: &Range<usize>) -> Diagnostic {
        self.fault(span, "this is too large").of_kind(DiagnosticKind::Limit).note(format!(
            "with its names written out, a problem may have {MAX_SIZE} operations, {MAX_DEPTH} deep; \
             an exponent may be {MAX_EXPONENT}, and a few numbers may have {MAX_BITS} bits"
        ))
    }

    fn sum(&mut self, terms: &'p [(Sense, Tree)], span: &Range<usize>) -> Read<Expr> {
        let group = terms.len().div_ceil(RUN);
        let mut sum: Option<Expr> = None;
        for terms in terms.chunks(group) {
            let (sense, term) = match terms {
                [(sense, term)] => (*sense, self.expr(term)?),
                _ => (Sense::Direct, self.sum(terms, span)?),
            };
            let next = match (sum, sense) {
                (None, Sense::Direct) => term,
                (None, Sense::Inverse) => -term,
                (Some(sum), Sense::Direct) => sum + term,
                (Some(sum), Sense::Inverse) => sum - term,
            };
            sum = Some(self.bounded(next, span)?);
        }
        Ok(sum.unwrap_or_else(|| 0.into()))
    }

    fn product(&mut self, factors: &'p [(Sense, Range<usize>, Tree)], span: &Range<usize>) -> Read<Expr> {
        let (group, mut product) = (factors.len().div_ceil(RUN), Expr::from(1));
        for factors in factors.chunks(group) {
            let next = match factors {
                [(Sense::Direct, _, factor)] => product * self.expr(factor)?,
                [(Sense::Inverse, place, divisor)] => {
                    let divisor = self.expr(divisor)?;
                    if divisor.rational().is_some_and(Rational::is_zero) {
                        return Err(self.fault(place, "this divides by zero"));
                    }
                    product.over(divisor, &self.origin(&(span.start..place.end), None))
                }
                _ => product * self.product(factors, span)?,
            };
            product = self.bounded(next, span)?;
        }
        Ok(product)
    }

    fn power(&mut self, base: &'p Tree, exponent: &'p Tree, span: &Range<usize>) -> Read<Expr> {
        let at = self.origin(span, None);
        if matches!(&base.kind, Kind::Symbol(symbol) if matches!(self.constant(symbol), Some(Constant::E))) {
            return Ok(self.expr(exponent)?.call(Unary::Exp, &at));
        }
        let (base, exponent) = (self.expr(base)?, self.expr(exponent)?);
        let halves = exponent.rational().map(|number| number + number).filter(Rational::is_integer);
        let Some(halves) = halves else {
            return Ok((exponent * base.call(Unary::Log, &at)).call(Unary::Exp, &at));
        };
        let halves = halves.to_i64().ok_or_else(|| self.too_large(span))?;
        let whole = |base: Expr| {
            let count = halves.unsigned_abs() / 2;
            match base.rational() {
                Some(number) => rational_power(number, count.cast_signed()).map(Expr::from),
                None => (count <= MAX_EXPONENT).then(|| base.power(count as u32)),
            }
        };
        let inverse = |expr: Expr| Expr::from(1).over(expr, &at);
        let root = || base.clone().call(Unary::Sqrt, &at);
        let power = match halves {
            ..=-1 if base.rational().is_some_and(Rational::is_zero) => {
                return Err(self.fault(span, "this divides by zero"));
            }
            1 => Some(root()),
            -1 => Some(inverse(root())),
            ..=-1 if halves % 2 == 0 => whole(inverse(base.clone())),
            ..=-1 => whole(base.clone()).map(|power| inverse(power * root())),
            _ if halves % 2 == 0 => whole(base.clone()),
            _ => whole(base.clone()).map(|power| power * root()),
        };
        power.ok_or_else(|| self.too_large(span))
    }

    fn is_own(&self, name: &str) -> bool {
        self.waiting.contains_key(name) || self.scope.meanings.contains_key(&Symbol::new(name, 0))
    }

    fn constant(&self, symbol: &Symbol) -> Option<Constant> {
        functions::constant(&symbol.name, &self.scope.names).filter(|_| symbol.order == 0 && !self.is_own(&symbol.name))
    }

    pub fn symbol(&mut self, symbol: &'p Symbol, span: &Range<usize>) -> Read<Expr> {
        if let Some(meaning) = self.scope.meanings.get(symbol) {
            return Ok(meaning.clone());
        }
        let name = &*symbol.name;
        match (self.constant(symbol), self.waiting.get_mut(name).filter(|_| symbol.order == 0).map(Option::take)) {
            (Some(Constant::Pi), _) => Ok(Form::Pi.into()),
            (Some(Constant::E), _) => Ok(Expr::from(1).call(Unary::Exp, &self.origin(span, None))),
            (_, Some(Some(definition))) => {
                let meaning = self.expr(definition)?;
                self.scope.meanings.insert(symbol.clone(), meaning.clone());
                Ok(meaning)
            }
            (_, Some(None)) => Err(self.fault(span, format!("`{name}` is defined by itself"))),
            _ if self.is_own(name) => Err(self
                .fault(span, format!("no equation gives `{symbol}`"))
                .note("write out that derivative; nothing is differentiated for you")),
            _ => Err(self.unknown(symbol, span)),
        }
    }

    fn unknown(&self, symbol: &Symbol, span: &Range<usize>) -> Diagnostic {
        let name = &symbol.name;
        let fault = self.fault(span, format!("unknown name `{symbol}`")).of_kind(DiagnosticKind::UnknownName).note(format!(
            "define it as `{name} = …`, or give it an equation `{name}' = …`; a product is written `x * y`, and a power `x^2`"
        ));
        match name.strip_prefix('d').map(|rest| rest.trim_start_matches(|c: char| c.is_ascii_digit())) {
            Some(rest) if rest.is_empty() || self.is_own(rest) => {
                fault.note("a derivative is written `x'`, `dx/dt` or `d^2x/dt^2`")
            }
            _ if matches!(&**name, "x" | "t") => {
                let time = &self.scope.names.time;
                fault.note(format!(
                    "the independent variable is `{time}`; for `{name}`, write derivatives as `dy/d{name}`"
                ))
            }
            _ => fault,
        }
    }

    fn applied(&mut self, symbol: &'p Symbol, arguments: &'p [Tree], span: &Range<usize>) -> Read<Expr> {
        let (name, time) = (&*symbol.name, &self.scope.names.time);
        if self.scope.of_time.contains(name) {
            if matches!(arguments, [only] if only.is_name(time)) {
                return self.symbol(symbol, span);
            }
            return Err(self.fault(span, format!("`{symbol}` takes no argument here but `{time}`")).note(format!(
                "for a product, write `{symbol} * (…)`; a value at another time, as in a delay, cannot be used"
            )));
        } else if self.is_own(name) || self.constant(symbol).is_some() {
            return Err(self
                .fault(span, format!("`{symbol}` takes no argument"))
                .note(format!("for a product, write `{symbol} * (…)`; an input is defined as `u({time}) = …`")));
        }
        match (functions::unary(name), arguments) {
            (Some(definition), [argument]) => Ok(definition(self.expr(argument)?, &self.origin(span, None))),
            (Some(_), _) => Err(self
                .fault(span, format!("`{name}` takes one argument"))
                .note("a logarithm to the base `b` is `log(x)/log(b)`, and an angle is `atan(y/x)`")),
            (_, [base, exponent]) if functions::is_power(name) => self.power(base, exponent, span),
            _ if functions::is_power(name) => Err(self.fault(span, format!("`{name}` takes two arguments"))),
            _ if functions::is_rough(name) => Err(self.fault(span, format!("`{name}` is not smooth")).note(
                "write the case that holds, such as `x` or `-x` for `abs(x)`, and solve up to where that changes",
            )),
            _ if matches!(name, "diff" | "D") => Err(self
                .fault(span, "this is no derivative of a variable")
                .note("write `diff(x(t), t)` or `diff(x(t), t, 2)`; nothing is differentiated for you")),
            _ => Err(self
                .fault(span, format!("unknown function `{symbol}`"))
                .of_kind(DiagnosticKind::UnknownName)
                .note(format!("the functions are {}; an input is defined as `{name}({time}) = …`", functions::KNOWN))),
        }
    }
}

fn rational_power(base: &Rational, count: i64) -> Option<Rational> {
    let bits = base.bits().saturating_sub(1).saturating_mul(count.unsigned_abs());
    (bits <= MAX_BITS).then(|| base.pow(&count.into()).ok()).flatten()
}

/// The exact value of `1.5e-3`.
fn number(text: &str) -> Option<Rational> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits: BigInt =
        (text.len() as u64 <= MAX_BITS / 3).then(|| [whole, decimals].concat().parse().ok()).flatten()?;
    let places = exponent.parse::<i64>().ok()?.checked_sub(decimals.len() as i64)?;
    Some(&Rational::from(digits) * &rational_power(&10.into(), places)?)
}
