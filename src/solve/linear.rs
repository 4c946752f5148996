//! Solving the differential equations for their highest derivatives, one at a time.

use std::{collections::BTreeSet, ops::Range};

use super::{
    expr::{Expr, Form, Operator},
    reader::{Read, Reader},
    text::{Equation, Symbol},
};
use crate::{guard::deep, number::Rational};

/// `factor * unknown + rest`, where `None` is a part that is not there.
struct Linear {
    factor: Option<Expr>,
    rest: Option<Expr>,
}

fn combine(operator: Operator, left: Option<Expr>, right: Option<Expr>) -> Option<Expr> {
    match (left, right) {
        (Some(left), Some(right)) => Some(if operator == Operator::Plus { left + right } else { left - right }),
        (None, Some(right)) if operator == Operator::Minus => Some(-right),
        (left, right) => left.or(right),
    }
}

impl Linear {
    /// `None` if it is not linear in the one variable that it has from `first` on.
    fn of(expr: &Expr, first: usize) -> Option<Self> {
        let part = |part| deep(|| Self::of(part, first));
        match expr.form() {
            _ if !expr.reaches(first) => Some(Self { factor: None, rest: Some(expr.clone()) }),
            Form::Variable(_) => Some(Self { factor: Some(1.into()), rest: None }),
            Form::Negation(operand) => Some(part(operand)?.map(|it| -it)),
            Form::Binary(Operator::Times, left, right) => match [left, right].map(|it| it.reaches(first)) {
                [true, true] => None,
                [true, _] => Some(part(left)?.map(|it| it * right.clone())),
                _ => Some(part(right)?.map(|it| left.clone() * it)),
            },
            Form::Binary(operator, left, right) => {
                let (left, right) = (part(left)?, part(right)?);
                let factor = combine(*operator, left.factor, right.factor);
                Some(Self { factor, rest: combine(*operator, left.rest, right.rest) })
            }
            _ => None,
        }
    }

    fn map(self, change: impl Fn(Expr) -> Expr) -> Self {
        Self { factor: self.factor.map(&change), rest: self.rest.map(&change) }
    }
}

/// An equation that is not solved yet.
struct Open {
    sides: [Expr; 2],
    unknowns: BTreeSet<usize>,
    span: Range<usize>,
}

/// An expression for each of the `highest` derivatives, which are the variables from `first` on.
pub fn solve<'p>(
    reader: &mut Reader<'p>,
    equations: &[&'p Equation],
    highest: &[(&Symbol, &Range<usize>)],
    first: usize,
) -> Read<Vec<Expr>> {
    let mut open = Vec::new();
    for Equation { left, right } in equations {
        let mut side = |tree| reader.expr(tree).and_then(|expr| reader.keep(expr, &tree.span));
        let sides = [side(left)?, side(right)?];
        let unknowns = sides.iter().flat_map(|side| side.variables(first)).collect();
        open.push(Open { sides, unknowns, span: left.span.start..right.span.end });
    }

    let mut solved = vec![None; highest.len()];
    while let Some(index) = open.iter().position(|equation| equation.unknowns.len() < 2) {
        let Open { sides, unknowns, span } = open.remove(index);
        let Some(&unknown) = unknowns.first() else {
            return Err(reader.fault(&span, "this equation has no highest derivative of its own").note(
                "each variable has one equation, such as `m*x'' + k*x = 0`; \
                 a constant is written `k = 1`, and an initial value `x(0) = 1`",
            ));
        };
        let counted = sides[0].size() + sides[1].size();
        let sides = sides.map(|side| side.substitute(first, &solved));
        let expr = isolate(reader, &sides, first, highest[unknown].0, &span)?;
        reader.scope.size -= counted;
        solved[unknown] = Some(reader.keep(expr, &span)?);
        open.iter_mut().for_each(|equation| _ = equation.unknowns.remove(&unknown));
    }
    if let Some(Open { unknowns, span, .. }) = open.first() {
        let names: Vec<_> = unknowns.iter().take(2).map(|&index| format!("`{}`", highest[index].0)).collect();
        let message = format!("this equation has both {}, and no other gives one of them alone", names.join(" and "));
        return Err(reader.fault(span, message).note("solve the equations for them, and write `x' = …` for each"));
    }
    let given = |(expr, (symbol, span)): (Option<Expr>, &(&Symbol, &Range<usize>))| {
        expr.ok_or_else(|| {
            reader.fault(span, format!("no equation gives `{symbol}`")).note(format!("add `{symbol} = …`"))
        })
    };
    solved.into_iter().zip(highest).map(given).collect()
}

fn isolate(reader: &Reader, sides: &[Expr; 2], first: usize, unknown: &Symbol, span: &Range<usize>) -> Read<Expr> {
    let advice = || format!("solve it for that derivative, and write `{unknown} = …`");
    let [Some(left), Some(right)] = sides.each_ref().map(|side| Linear::of(side, first)) else {
        return Err(reader.fault(span, format!("this equation is not linear in `{unknown}`")).note(advice()));
    };
    let (left, right) = if left.factor.is_some() { (left, right) } else { (right, left) };
    let factor =
        combine(Operator::Minus, left.factor, right.factor).filter(|it| it.rational() != Some(&Rational::ZERO));
    let factor =
        factor.ok_or_else(|| reader.fault(span, format!("the factor of `{unknown}` is zero")).note(advice()))?;
    let above = right.rest.filter(|rest| rest.rational() != Some(&Rational::ZERO));
    let rest = combine(Operator::Minus, above, left.rest).unwrap_or_else(|| 0.into());
    Ok(rest.over(factor, &reader.origin(span, Some(format!("the division by the factor of `{unknown}`")))))
}
