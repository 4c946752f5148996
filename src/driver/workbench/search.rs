//! Finding facts by name or by shape. Shapes are compared as they are written, so `_ + _` finds every kind of sum.

use std::mem::discriminant;

use super::Document;
use crate::{
    driver::theory::Answer,
    elab::{Meaning, Namespace, Outcome, Scope},
    guard::deep,
    print::Spelling,
    syntax::{
        Bounds, FileId,
        ast::{Expr, ExprKind, Operator},
        is_in_name, parse_expression,
    },
};

impl Document {
    /// The statements that fit, in the order of their declarations.
    pub fn search(&self, pattern: &str) -> Answer<Vec<String>> {
        let (theory, words) = (self.theory(), pattern.to_lowercase());
        let scope = theory.scope;
        let is_word = |word: &str| word != "_" && word.chars().all(is_in_name);
        let by_name = words.split_whitespace().all(is_word);
        let shape = theory.read("<pattern>", pattern, |expr| check_names(scope, expr).map(|()| expr.clone()));
        let shape = if by_name { shape.ok().filter(|shape| !is_variable(scope, head(shape))) } else { Some(shape?) };

        let mut entries: Vec<_> = scope.entries(Namespace::Terms).collect();
        entries.sort_by_key(|(name, entry)| (entry.birth.stamp, entry.span, *name));
        let found = entries.into_iter().filter_map(|(name, entry)| {
            let Meaning::Fact(fact) = &entry.meaning else { return None };
            let (statement, lower) = (scope.statement(*fact), name.to_lowercase());
            let has_shape = |shape| {
                let written = parse_expression(&scope.show(&statement.formula), FileId(0), Bounds::NONE);
                written.is_ok_and(|written| occurs(scope, shape, &written))
            };
            (by_name && words.split_whitespace().all(|word| lower.contains(word))
                || shape.as_ref().is_some_and(has_shape))
            .then(|| scope.spell(Namespace::Terms, name, &entry.meaning, Spelling::Shortest))
            .map(|name| scope.printer().statement(&name, &statement))
        });
        theory.watch(|| Ok(found.collect()))
    }
}

fn head(expr: &Expr) -> &Expr {
    if let ExprKind::Apply(head, _) = &expr.kind { head } else { expr }
}

/// A name without a capital that means nothing stands for any one expression.
fn is_variable(scope: Scope, expr: &Expr) -> bool {
    matches!(&expr.kind, ExprKind::Name(it) if !it.name.text.starts_with(char::is_uppercase) && scope.lookup(it).is_none())
}

fn check_names(scope: Scope, pattern: &Expr) -> Outcome<()> {
    match &pattern.kind {
        ExprKind::Name(reference) if !is_variable(scope, pattern) => scope.resolve(reference, &Vec::new).map(drop),
        kind => kind.parts().into_iter().try_for_each(|part| deep(|| check_names(scope, part))),
    }
}

fn occurs(scope: Scope, pattern: &Expr, expr: &Expr) -> bool {
    fits(Some(scope), pattern, expr, &mut Vec::new())
        || expr.kind.parts().into_iter().any(|part| deep(|| occurs(scope, pattern, part)))
}

/// The operator and operands, with `>` and `>=` turned round.
fn oriented(kind: &ExprKind) -> (Option<Operator>, Vec<&Expr>) {
    match kind {
        ExprKind::Binary(Operator::Greater, a, b) => (Some(Operator::Less), vec![b, a]),
        ExprKind::Binary(Operator::GreaterEqual, a, b) => (Some(Operator::LessEqual), vec![b, a]),
        ExprKind::Binary(operator, ..) => (Some(*operator), kind.parts()),
        _ => (None, kind.parts()),
    }
}

/// Without a scope, the pattern has no variables.
fn fits<'e>(scope: Option<Scope>, pattern: &'e Expr, expr: &'e Expr, bound: &mut Vec<(&'e str, &'e Expr)>) -> bool {
    let is_alike = match (&pattern.kind, &expr.kind) {
        (ExprKind::Hole, _) => return true,
        (ExprKind::Name(variable), _) if scope.is_some_and(|scope| is_variable(scope, pattern)) => {
            let earlier = bound.iter().find(|(name, _)| **name == *variable.name.text).map(|(_, value)| *value);
            bound.push((&variable.name.text, expr));
            return earlier.is_none_or(|earlier| fits(None, earlier, expr, bound));
        }
        (ExprKind::Name(a), ExprKind::Name(b)) => a.name.text == b.name.text,
        (ExprKind::Numeral(a), ExprKind::Numeral(b)) => a == b,
        (a, b) => discriminant(a) == discriminant(b),
    };
    let ((this, these), (that, those)) = (oriented(&pattern.kind), oriented(&expr.kind));
    // A pattern may leave out the last arguments.
    let has_room = these.len() == those.len() || scope.is_some() && these.len() < those.len();
    is_alike && this == that && has_room && these.into_iter().zip(those).all(|(a, b)| deep(|| fits(scope, a, b, bound)))
}
