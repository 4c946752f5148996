//! Types as text, always on one line.

use super::Names;
use crate::{
    kernel::{AlgebraId, Numeric, Sort, Type},
    stack::deep,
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
    let mut text = String::new();
    write(names, ty, Level::Arrow, &mut text);
    text
}

fn write(names: &dyn Names, ty: &Type, place: Level, text: &mut String) {
    let infix = |level, left_level, left, symbol, right| {
        (level, String::new(), vec![("", left, left_level), (symbol, right, level)])
    };
    let word = |word: &str| (Level::Atom, word.to_owned(), Vec::new());
    let (level, head, parts) = match ty {
        Type::Number(Numeric::Pos) => word("pos"),
        Type::Number(Numeric::Nat) => word("nat"),
        Type::Number(Numeric::Int) => word("int"),
        Type::Number(Numeric::Rat) => word("rat"),
        Type::Formula(Sort::Prop) => word("prop"),
        Type::Formula(Sort::NcProp) => word("ncprop"),
        Type::Var(unknown) if unknown.0.starts_with('?') => word(&unknown.0),
        Type::Var(var) => word(&format!("'{}", var.0)),
        Type::Arrow(from, to) => infix(Level::Arrow, Level::Sum, &**from, " => ", &**to),
        Type::Algebra(id, arguments) => match (*id, &**arguments) {
            (AlgebraId::SUM, [left, right]) => infix(Level::Sum, Level::Product, left, " + ", right),
            (AlgebraId::PAIR, [left, right]) => infix(Level::Product, Level::Application, left, " * ", right),
            (_, []) => word(&names.algebra(*id)),
            _ => (Level::Application, names.algebra(*id), arguments.iter().map(|ty| (" ", ty, Level::Atom)).collect()),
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
