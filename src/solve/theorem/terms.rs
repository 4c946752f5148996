//! Expressions in the language of theories, such that they read back as the same `expr`, or as its meaning.

use crate::{
    guard::deep,
    number::Rational,
    solve::{
        expr::{Expr, Form, Operator, Unary},
        times::exact_decimal,
    },
};

/// How tightly a text holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Level {
    Sum,
    Product,
    Signed,
    Power,
    Call,
    Atom,
}

#[derive(Clone, Copy)]
pub enum Sort {
    Expr,
    /// With the witness for divisions and logarithms.
    Real(u32),
}

pub struct Writer<'n> {
    pub sort: Sort,
    /// By their index.
    pub variables: &'n [String],
}

fn bracketed((own, text): (Level, String), level: Level) -> String {
    if own < level { format!("({text})") } else { text }
}

fn numeral(number: &Rational) -> (Level, String) {
    match exact_decimal(number) {
        Some(text) => (if number.is_negative() { Level::Signed } else { Level::Atom }, text),
        None => (Level::Product, number.to_string()),
    }
}

pub fn number(number: &Rational, level: Level) -> String {
    bracketed(numeral(number), level)
}

/// The `n` of a factor `1/n` that reads better as a divisor.
fn divisor(factor: &Expr) -> Option<Rational> {
    let factor = factor.rational().filter(|it| it.numerator().is_one() && !it.is_one())?;
    Some(factor.denominator()).filter(|below| *below < 10.into() || exact_decimal(factor).is_none())
}

impl Writer<'_> {
    pub fn term(&self, expr: &Expr, level: Level) -> String {
        bracketed(deep(|| self.text(expr)), level)
    }

    /// An operand whose operation, if all the others are numerals too, would be taken for that of the rationals.
    fn operand(&self, expr: &Expr, others: Option<&Expr>, level: Level) -> String {
        match (expr.rational(), self.sort) {
            (Some(own), Sort::Expr) if others.is_none_or(|other| other.rational().is_some()) => {
                bracketed((Level::Call, format!("ExprConst {}", number(own, Level::Atom))), level)
            }
            _ => self.term(expr, level),
        }
    }

    fn text(&self, expr: &Expr) -> (Level, String) {
        let infix = |level, left, sign, right, next| {
            (level, format!("{} {sign} {}", self.operand(left, Some(right), level), self.term(right, next)))
        };
        match expr.form() {
            Form::Constant(number) => numeral(number),
            Form::Pi => (Level::Atom, if matches!(self.sort, Sort::Expr) { "pi" } else { "Pi" }.to_owned()),
            Form::Variable(index) => (Level::Atom, self.variables[*index].clone()),
            Form::Negation(operand) => (Level::Signed, format!("-{}", self.operand(operand, None, Level::Power))),
            Form::Power(base, count) => (Level::Power, format!("{} ** {count}", self.operand(base, None, Level::Call))),
            Form::Binary(Operator::Plus, left, right) => infix(Level::Sum, left, "+", right, Level::Product),
            Form::Binary(Operator::Minus, left, right) => infix(Level::Sum, left, "-", right, Level::Product),
            Form::Binary(Operator::Times, left, right) => match (right.form(), self.sort) {
                (Form::Call(Unary::Inverse, below, _), Sort::Expr) => {
                    infix(Level::Product, left, "/", below, Level::Signed)
                }
                (Form::Call(Unary::Inverse, below, _), Sort::Real(witness)) => {
                    let [above, below] = [left, below].map(|it| self.term(it, Level::Atom));
                    (Level::Call, format!("RealDivide {above} {below} {witness}"))
                }
                _ if let Some(below) = divisor(left) => {
                    (Level::Product, format!("{} / {below}", self.operand(right, None, Level::Product)))
                }
                _ => infix(Level::Product, left, "*", right, Level::Signed),
            },
            Form::Call(unary, operand, _) => (Level::Call, self.call(*unary, &self.term(operand, Level::Atom))),
        }
    }

    fn call(&self, unary: Unary, operand: &str) -> String {
        let (of_expr, of_real) = match unary {
            Unary::Exp => ("exp", "Exp"),
            Unary::Sin => ("sin", "Sin"),
            Unary::Cos => ("cos", "Cos"),
            Unary::ArcTan => ("atan", "ArcTan"),
            Unary::Sqrt => ("sqrt", "Sqrt"),
            Unary::Log => ("log", "Log"),
            Unary::Inverse => unreachable!("an inverse is always a divisor"),
        };
        match self.sort {
            Sort::Expr => format!("{of_expr} {operand}"),
            Sort::Real(witness) if unary == Unary::Log => format!("{of_real} {operand} {witness}"),
            Sort::Real(_) => format!("{of_real} {operand}"),
        }
    }
}
