//! From kernel objects to text that parses back to them.

mod binders;
mod declaration;
mod form;
mod layout;
mod numeral;
mod scope;
mod term;
#[cfg(test)]
mod tests;
mod types;

pub use form::is_data;
pub use numeral::{Numerals, TooLong, decimal};

use crate::{
    kernel::{AlgebraId, Const, ConstantId, Name, Numeric, Signature, Statement, Term, Type, Var},
    syntax::ast::Operator,
};
use form::Place;
use layout::Layout;
use scope::Scope;

/// How the full applications of a constant are written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Notation {
    Infix(Operator),
    Negation,
    /// An overloaded `abs`, `min` or `max`.
    Function(Name),
    Embedding,
}

/// What things are called where the text will be read.
pub trait Names {
    /// The name, qualified if need be, of a constructor, defined constant, predicate or named primitive.
    fn constant(&self, constant: Const) -> String;
    fn algebra(&self, id: AlgebraId) -> String;
    fn notation(&self, constant: Const) -> Option<Notation>;
    fn is_global(&self, name: &str) -> bool;
    /// The type that a `var` declaration gives to a bound variable of this name.
    fn default_type(&self, variable_name: &str) -> Option<Type>;
}

/// Whether a polymorphic constant shows the type at which it is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TypeArguments {
    Inferred,
    Shown,
}

/// Prints anything, ill-typed terms too, since those appear in errors.
#[derive(Clone)]
pub struct Printer<'a> {
    signature: &'a Signature,
    names: &'a dyn Names,
    numerals: Numerals,
    type_arguments: TypeArguments,
    locals: Vec<Var>,
}

/// One run of a printer.
struct Writer<'a, 'd> {
    printer: &'a Printer<'a>,
    layout: Layout<'d>,
    scope: Scope<'a>,
    /// The printer's, except in patterns.
    type_arguments: TypeArguments,
    /// Set when a number could not be written in the style that was asked for.
    refusal: Option<TooLong>,
}

impl<'a> Printer<'a> {
    pub fn new(signature: &'a Signature, names: &'a dyn Names) -> Self {
        Self {
            signature,
            names,
            numerals: Numerals::Fractions,
            type_arguments: TypeArguments::Inferred,
            locals: Vec::new(),
        }
    }

    pub fn numerals(self, numerals: Numerals) -> Self {
        Self { numerals, ..self }
    }

    pub fn type_arguments(self, type_arguments: TypeArguments) -> Self {
        Self { type_arguments, ..self }
    }

    /// Sets the free variables in scope, oldest first. One that a newer one hides is shown with a suffix.
    pub fn with_locals(self, locals: &[Var]) -> Self {
        Self { locals: locals.to_vec(), ..self }
    }

    /// A term or formula. A number that is too long for the chosen numerals is written as a fraction.
    pub fn term(&self, term: &Term) -> String {
        let ty = term.as_number().map(|number| Type::Number(Numeric::of(number)));
        self.write(Some(term), |writer| writer.term(term, Place::TOP.expecting(ty))).0
    }

    /// A result whose static type is `ty`, strictly in the chosen numerals.
    pub fn value(&self, term: &Term, ty: &Type) -> Result<String, TooLong> {
        let (text, refusal) =
            self.write(Some(term), |writer| writer.term(term, Place::TOP.expecting(Some(ty.clone()))));
        refusal.map_or(Ok(text), Err)
    }

    pub fn ty(&self, ty: &Type) -> String {
        types::text(self.names, ty)
    }

    /// `name (parameters) : formula`, as it stands after `theorem` or `axiom`.
    pub fn statement(&self, name: &str, statement: &Statement) -> String {
        self.write(None, |writer| writer.statement(name, statement)).0
    }

    /// The `def` or `const` declaration of a constant.
    pub fn constant(&self, id: ConstantId) -> String {
        self.write(None, |writer| writer.declaration(id)).0
    }

    /// Runs `write` with the free variables of `term` in scope.
    fn write(&self, term: Option<&Term>, write: impl FnOnce(&mut Writer)) -> (String, Option<TooLong>) {
        let arena = pretty::Arena::new();
        let scope = Scope::new(self.names, &self.locals, term);
        let mut writer = Writer {
            printer: self,
            layout: Layout::new(&arena),
            scope,
            type_arguments: self.type_arguments,
            refusal: None,
        };
        write(&mut writer);
        (writer.layout.render(), writer.refusal)
    }
}
