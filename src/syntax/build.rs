//! What the grammar's actions need to build the tree.

use num_bigint::BigInt;
use num_traits::Pow;

use super::ast::{Binder, Expr, ExprKind, Name, Node, Operator, Reference, Type};
use super::{FileId, Span};
use crate::number::Rational;

/// The text being parsed.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub text: &'a str,
    pub file: FileId,
}

impl<'a> Source<'a> {
    pub fn span(self, start: u32, end: u32) -> Span {
        Span { file: self.file, start, end }
    }

    pub fn slice(self, span: Span) -> &'a str {
        &self.text[span.range()]
    }

    pub fn node<Kind: Default>(self, start: u32, kind: Kind, end: u32) -> Node<Kind> {
        Node { kind, span: self.span(start, end) }
    }

    pub fn name(self, span: Span) -> Name {
        let text = self.slice(span);
        Name { text: if text.is_ascii() { text.into() } else { super::characters::canonical(text).into() }, span }
    }

    pub fn numeral(self, span: Span) -> Rational {
        let text = self.slice(span);
        let (whole, decimals) = text.split_once('.').unwrap_or((text, ""));
        let digits: BigInt = [whole, decimals].concat().parse().expect("a numeral token consists of digits");
        Rational::from(digits).div_or_zero(&Pow::pow(BigInt::from(10), decimals.len()).into())
    }
}

pub fn apply(mut head: Expr, argument: Expr) -> ExprKind {
    if let ExprKind::Apply(_, arguments) = &mut head.kind {
        arguments.push(argument);
        return head.into_kind();
    }
    ExprKind::Apply(head.into(), vec![argument])
}

/// One or more expressions in the parentheses at `span`.
pub fn tuple(parts: Vec<Expr>, span: Span) -> Expr {
    let is_tuple = parts.len() > 1;
    let pair = |rest: Expr, first: Expr| Expr {
        span: first.span.to(rest.span),
        kind: ExprKind::Pair(first.into(), rest.into()),
    };
    let mut whole = parts.into_iter().rev().reduce(pair).expect("the grammar has no empty parentheses");
    if is_tuple {
        whole.span = span;
    }
    whole
}

/// `[a, b]` is `a :: b :: Nil`, whatever else is called `Nil`.
pub fn list(items: Vec<Expr>, span: Span) -> Expr {
    let empty = Expr { kind: ExprKind::Name(Reference::new("Nil@prelude", span)), span };
    let cons = |rest: Expr, item: Expr| Expr { kind: ExprKind::Binary(Operator::Cons, item.into(), rest.into()), span };
    items.into_iter().rfold(empty, cons)
}

/// Joins runs of binders. The type after a run goes to every earlier name that has none yet.
pub fn binders(runs: Vec<(Vec<Binder>, Option<Type>)>) -> Vec<Binder> {
    let (mut annotated, mut waiting) = (Vec::new(), Vec::new());
    for (run, ty) in runs {
        waiting.extend(run);
        if ty.is_some() {
            annotated.extend(waiting.drain(..).map(|binder| Binder { ty: binder.ty.or_else(|| ty.clone()), ..binder }));
        }
    }
    annotated.extend(waiting);
    annotated
}
