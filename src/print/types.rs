//! Types as text, always on one line.

use super::Names;
use crate::{
    guard::deep,
    kernel::{AlgebraId, Type, TypeVar},
};

/// Loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Arrow,
    Sum,
    Product,
    Application,
    Atom,
}

pub fn text(names: &dyn Names, ty: &Type) -> String {
    text_at(names, ty, Level::Arrow)
}

/// In brackets, unless it is one word.
pub fn atom(names: &dyn Names, ty: &Type) -> String {
    text_at(names, ty, Level::Atom)
}

fn text_at(names: &dyn Names, ty: &Type, place: Level) -> String {
    let mut text = String::new();
    write(names, ty, place, &mut text);
    text
}

pub fn mentions(ty: &Type, var: &TypeVar) -> bool {
    ty.any(&mut |part| matches!(part, Type::Var(other) if other == var))
}

fn write(names: &dyn Names, ty: &Type, place: Level, text: &mut String) {
    let infix = |level, left_level, left, symbol, right| {
        (level, String::new(), vec![("", left, left_level), (symbol, right, level)])
    };
    let word = |word: &str| (Level::Atom, word.to_owned(), Vec::new());
    let (level, head, parts) = match ty {
        Type::Number(_) | Type::Formula(_) => word(&names.type_name(ty)),
        Type::Var(unknown) if unknown.0.starts_with('?') => word(&unknown.0),
        Type::Var(var) => word(&format!("'{}", var.0)),
        Type::Arrow(from, to) => infix(Level::Arrow, Level::Sum, &**from, " => ", &**to),
        Type::Algebra(id, arguments) => match (*id, &**arguments) {
            (AlgebraId::SUM, [left, right]) => infix(Level::Sum, Level::Product, left, " + ", right),
            (AlgebraId::PAIR, [left, right]) => infix(Level::Product, Level::Application, left, " * ", right),
            (_, []) => word(&names.type_name(ty)),
            _ => (Level::Application, names.type_name(ty), arguments.iter().map(|ty| (" ", ty, Level::Atom)).collect()),
        },
    };
    text.extend((level < place).then_some('('));
    text.push_str(&head);
    for (separator, part, place) in parts {
        text.push_str(separator);
        deep(|| write(names, part, place, text));
    }
    text.extend((level < place).then_some(')'));
}
