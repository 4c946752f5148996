//! Formulas, and the connectives as boolean operations.

use super::{Elaborator, Outcome, Typed, expression::conditional};
use crate::{
    guard::deep,
    kernel::{Formula, Mode, Primitive, Quantifier, Term, Type},
    syntax::ast::{self, Expr, ExprKind, Operator},
};

impl Typed {
    /// A boolean term or a formula, as a formula.
    fn into_formula(self) -> Term {
        if self.ty.sort().is_some() { self.term } else { self.term.holds() }
    }

    pub(super) fn negated(self) -> Self {
        if self.ty.sort().is_some() {
            return Self::new(self.term.negation(), Type::PROP);
        }
        Self::new(conditional(&Type::boole(), self.term, Term::boolean(false), Term::boolean(true)), Type::boole())
    }
}

impl Elaborator<'_> {
    pub(super) fn formula(&mut self, expr: &Expr) -> Outcome<Term> {
        deep(|| match &expr.kind {
            ExprKind::Binary(
                operator @ (Operator::Iff | Operator::Implies | Operator::And | Operator::Or),
                left,
                right,
            ) => {
                let (left, right) = (self.formula(left)?, self.formula(right)?);
                Ok(match operator {
                    Operator::Iff => left.implies(&right).and(&right.implies(&left)),
                    Operator::Implies => left.implies(&right),
                    Operator::And => left.and(&right),
                    _ => left.or(&right),
                })
            }
            ExprKind::Binary(Operator::Equal, left, right) => Ok(self.equality([left, right], expr.span)?.0.holds()),
            ExprKind::Binary(Operator::NotEqual, left, right) => {
                Ok(self.equality([left, right], expr.span)?.0.holds().negation())
            }
            ExprKind::Not(operand) => Ok(self.formula(operand)?.negation()),
            ExprKind::Quantified(quantifier, binders, body) => self.scoped(|this| {
                let (quantifier, mode) = match quantifier {
                    ast::Quantifier::All => (Quantifier::All, Mode::Computational),
                    ast::Quantifier::AllNc => (Quantifier::All, Mode::Hidden),
                    ast::Quantifier::Ex => (Quantifier::Exists, Mode::Computational),
                    ast::Quantifier::ExNc => (Quantifier::Exists, Mode::Hidden),
                };
                let vars = binders.iter().map(|binder| this.bind_data(binder, None)).collect::<Outcome<Vec<_>>>()?;
                Ok(vars.iter().rfold(this.formula(body)?, |body, var| Term::quantify(quantifier, mode, var, &body)))
            }),
            ExprKind::Let(binder, value, body) => Ok(self.binding(binder, value, body, Some(&Type::PROP))?.term),
            ExprKind::If(test, yes, no) => {
                let (test, yes, no) = (self.check(test, &Type::boole())?, self.formula(yes)?, self.formula(no)?);
                Ok(match (as_boolean(&yes), as_boolean(&no)) {
                    (Some(yes), Some(no)) => conditional(&Type::boole(), test, yes, no).holds(),
                    _ => test.holds().implies(&yes).and(&test.holds().negation().implies(&no)),
                })
            }
            ExprKind::Hole => Ok(self.guided(expr, Some(&Type::PROP))?.term),
            _ => {
                let typed = self.guided(expr, None)?;
                Ok(self.coerce(typed, &Type::PROP, expr.span)?.term)
            }
        })
    }

    /// An operand of a connective where no formula is expected: a boolean term if it can be one.
    pub(super) fn truth_value(&mut self, expr: &Expr) -> Outcome<Typed> {
        let typed = self.term(expr, None)?;
        if matches!(typed.ty, Type::Formula(_)) { Ok(typed) } else { self.coerce(typed, &Type::boole(), expr.span) }
    }

    /// `&` or `or` inside a term. The right operand is evaluated only if it matters.
    pub(super) fn junction(&mut self, operator: Operator, operands: [&Expr; 2]) -> Outcome<Typed> {
        let (left, right) = (self.truth_value(operands[0])?, self.truth_value(operands[1])?);
        let is_and = operator == Operator::And;
        if left.ty.sort().is_some() || right.ty.sort().is_some() {
            let (left, right) = (left.into_formula(), right.into_formula());
            return Ok(Typed::new(if is_and { left.and(&right) } else { left.or(&right) }, Type::PROP));
        }
        let (yes, no) = if is_and { (right.term, Term::boolean(false)) } else { (Term::boolean(true), right.term) };
        Ok(Typed::new(conditional(&Type::boole(), left.term, yes, no), Type::boole()))
    }
}

/// The term that a formula says is true, if it is sure to be boolean on its own.
fn as_boolean(formula: &Term) -> Option<Term> {
    let Formula::Holds(term) = formula.formula() else { return None };
    let is_general_equation = term
        .as_primitive()
        .is_some_and(|(operation, a, b)| operation == Primitive::Equal && term != operation.of([a, b]));
    (!is_general_equation).then_some(term)
}
