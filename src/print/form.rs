//! Which form of the grammar a term is written in, and where that form needs brackets.

use super::{Notation, Writer, style::Annotations};
use crate::{
    derived::finite_part::is_omitted,
    kernel::{AlgebraId, Connective, Const, Constructor, Kind, Mode, Name, Primitive, Quantifier, Term, Type},
    syntax::ast::Operator,
};

/// The levels of the expression grammar, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Level {
    Iff,
    Implies,
    Or,
    And,
    Not,
    Comparison,
    List,
    Sum,
    Product,
    Signed,
    Application,
    Atom,
}

/// The levels of an operator's left operand, of the whole, and of its right operand.
pub fn levels(operator: Operator) -> [Level; 3] {
    use Operator::*;
    match operator {
        Iff => [Level::Implies, Level::Iff, Level::Iff],
        Implies => [Level::Or, Level::Implies, Level::Implies],
        Or => [Level::And, Level::Or, Level::Or],
        And => [Level::Not, Level::And, Level::And],
        Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual | Equivalent => {
            [Level::List, Level::Comparison, Level::List]
        }
        Cons | Append => [Level::Sum, Level::List, Level::List],
        Add | Subtract => [Level::Sum, Level::Sum, Level::Product],
        Multiply | Divide => [Level::Product, Level::Product, Level::Signed],
        Power => [Level::Application, Level::Signed, Level::Signed],
    }
}

/// What the surroundings of a term ask of it and tell about it.
#[derive(Clone)]
pub struct Place {
    pub level: Level,
    /// Nothing follows that a form which reaches to the right would swallow.
    pub is_last: bool,
    /// The reader knows the type here, so an embedding goes without saying.
    pub is_forced: bool,
    /// The static type, which decides how a number is written.
    pub ty: Option<Type>,
}

impl Place {
    pub const TOP: Self = Self { level: Level::Iff, is_last: true, is_forced: false, ty: None };

    /// A place that more text follows.
    pub fn inner(level: Level) -> Self {
        Self { level, is_last: false, ..Self::TOP }
    }

    /// The place of the last operand of a form that stands here.
    pub fn last_operand(&self, level: Level) -> Self {
        Self { level, is_last: self.is_last, ..Self::TOP }
    }

    pub fn expecting(self, ty: Option<Type>) -> Self {
        Self { ty, ..self }
    }

    pub fn forced(self, is_forced: bool) -> Self {
        Self { is_forced, ..self }
    }
}

pub enum Form<'t> {
    Infix(Operator, &'t Term, &'t Term),
    Not(&'t Term),
    Negation(&'t Term),
    Pair(&'t Term, &'t Term),
    Embedding(&'t Term),
    /// A boolean connective as a formula, which without its type would be read as the logical one.
    Boolean(&'t Term),
    Overloaded(Name),
    Quantified(Quantifier, Mode, &'t Term),
    Lambda,
    /// The value, and the lambda that takes it.
    Let(&'t Term, &'t Term),
    If(&'t Term, &'t Term, &'t Term),
    Case(&'t Type, Vec<Constructor>),
    /// A `case` that only picks a named field.
    Field(&'t Term, Name),
    Application,
    Leaf,
}

impl Form<'_> {
    pub fn needs_brackets(&self, place: &Place) -> bool {
        let level = match self {
            Self::Infix(operator, ..) => levels(*operator)[1],
            Self::Not(_) => Level::Not,
            Self::Negation(_) => Level::Signed,
            Self::Quantified(..) | Self::Lambda | Self::Let(..) | Self::If(..) if !place.is_last => return true,
            Self::Quantified(..) | Self::Lambda | Self::Let(..) | Self::If(..) => Level::Signed,
            Self::Overloaded(_) | Self::Case(..) | Self::Application => Level::Application,
            Self::Pair(..) | Self::Embedding(_) | Self::Boolean(_) | Self::Field(..) | Self::Leaf => Level::Atom,
        };
        level < place.level
    }
}

impl Writer<'_, '_> {
    /// The form of a term, and the part of it that is written: `Holds` is not.
    pub fn form<'t>(&self, term: &'t Term) -> (Form<'t>, &'t Term) {
        let Kind::App(function, boolean) = term.kind() else { return (self.plain_form(term), term) };
        if function.as_const() != Some(Const::Connective(Connective::Holds)) {
            return (self.plain_form(term), term);
        }
        match self.plain_form(boolean) {
            Form::Not(_) | Form::Infix(Operator::And | Operator::Or, ..) => (Form::Boolean(boolean), term),
            form => (form, boolean),
        }
    }

    fn plain_form<'t>(&self, term: &'t Term) -> Form<'t> {
        let (head, arguments) = term.spine();
        let special = match head.kind() {
            Kind::Lambda(..) if arguments.is_empty() => Some(Form::Lambda),
            _ if arguments.is_empty() => Some(Form::Leaf),
            Kind::Const(constant, types) => self.special_form(*constant, types, &arguments),
            _ => None,
        };
        special.unwrap_or(Form::Application)
    }

    /// The name of the field that every branch picks.
    fn field(&self, types: &[Type], branches: &[&Term]) -> Option<Name> {
        let Type::Algebra(id, _) = types.first().filter(|_| self.style.annotations != Annotations::All)? else {
            return None;
        };
        let constructors = &self.printer.signature.algebra(*id).constructors;
        let mut names = constructors.iter().zip(branches).enumerate().map(|(index, (constructor, &branch))| {
            let body = constructor.fields.iter().try_fold(branch, |term, _| match term.kind() {
                Kind::Lambda(_, body) => Some(body),
                _ => None,
            });
            let Kind::Bound(distance) = body?.kind() else { return None };
            self.printer
                .names
                .field(Const::Constructor(*id, index), constructor.fields.len().checked_sub(distance + 1)?)
        });
        let first = names.next()??;
        (constructors.len() == branches.len() && names.all(|name| name.as_ref() == Some(&first))).then_some(first)
    }

    fn special_form<'t>(&self, constant: Const, types: &'t [Type], arguments: &[&'t Term]) -> Option<Form<'t>> {
        let is_lambda = |term: &Term| matches!(term.kind(), Kind::Lambda(..));
        Some(match (constant, arguments) {
            (Const::Primitive(Primitive::Negate), [operand]) => Form::Negation(operand),
            (Const::Primitive(primitive), [left, right]) => Form::Infix(operator(primitive)?, left, right),
            (Const::Connective(Connective::Implies), [a, b]) if **b == Term::falsity() => Form::Not(a),
            (Const::Connective(Connective::Implies), [a, b]) => Form::Infix(Operator::Implies, a, b),
            (Const::Connective(Connective::Or), [a, b]) => Form::Infix(Operator::Or, a, b),
            (Const::Connective(Connective::And), [a, b]) => match (implication(a), implication(b)) {
                (Some((a, b)), Some(converse)) if converse == (b, a) => Form::Infix(Operator::Iff, a, b),
                _ => Form::Infix(Operator::And, a, b),
            },
            (Const::Connective(Connective::Quantifier(quantifier, mode)), [lambda]) if is_lambda(lambda) => {
                Form::Quantified(quantifier, mode, lambda)
            }
            (Const::Constructor(AlgebraId::PAIR, _), [left, right]) => Form::Pair(left, right),
            (Const::Let, [value, function]) => Form::Let(value, function),
            (Const::Case, [test, yes, no]) if types.first() == Some(&Type::boole()) => conditional(test, yes, no),
            (Const::Case, [record, branches @ ..]) if let Some(name) = self.field(types, branches) => {
                Form::Field(record, name)
            }
            (Const::Case, [_, branches @ ..]) => {
                let ty = types.first()?;
                Form::Case(ty, self.printer.signature.constructors(ty).filter(|all| all.len() == branches.len())?)
            }
            (Const::Primitive(_) | Const::Connective(_) | Const::Let | Const::Case, _) => return None,
            _ => match (self.notation(constant, types)?, arguments) {
                (Notation::Infix(operator), [left, right]) => Form::Infix(operator, left, right),
                (Notation::Negation, [operand]) => Form::Negation(operand),
                (Notation::Embedding, [operand]) => Form::Embedding(operand),
                (Notation::Function(name), _)
                    if arguments.len() == if matches!(&*name, "abs" | "floor") { 1 } else { 2 } =>
                {
                    Form::Overloaded(name)
                }
                _ => return None,
            },
        })
    }
}

fn operator(primitive: Primitive) -> Option<Operator> {
    Some(match primitive {
        Primitive::Add => Operator::Add,
        Primitive::Subtract => Operator::Subtract,
        Primitive::Multiply => Operator::Multiply,
        Primitive::Divide => Operator::Divide,
        Primitive::Power => Operator::Power,
        Primitive::AtMost => Operator::LessEqual,
        Primitive::Less => Operator::Less,
        Primitive::Equal => Operator::Equal,
        _ => return None,
    })
}

fn implication(formula: &Term) -> Option<(&Term, &Term)> {
    let (head, arguments) = formula.spine();
    let &[premise, conclusion] = &arguments[..] else { return None };
    (head.as_const()? == Const::Connective(Connective::Implies)).then_some((premise, conclusion))
}

fn conditional<'t>(test: &'t Term, yes: &'t Term, no: &'t Term) -> Form<'t> {
    let literal = |term: &Term| match term.as_const() {
        Some(Const::Constructor(AlgebraId::BOOLE, index)) => Some(index == 0),
        _ => None,
    };
    match (literal(yes), literal(no)) {
        (Some(false), Some(true)) => Form::Not(test),
        (None, Some(false)) => Form::Infix(Operator::And, test, yes),
        (Some(true), None) => Form::Infix(Operator::Or, test, no),
        _ => Form::If(test, yes, no),
    }
}

/// Whether a term consists of numbers and constructors alone.
pub fn is_data(term: &Term) -> bool {
    let mut is_data = true;
    term.visit(&mut |part, _| {
        is_data &= matches!(part.kind(), Kind::App(..) | Kind::Number(_) | Kind::Const(Const::Constructor(..), _))
            || is_omitted(part);
        is_data
    });
    is_data
}
