//! From kernel objects to text that reads back as them.

mod binders;
mod declaration;
mod form;
mod layout;
mod numeral;
mod scope;
mod style;
mod term;
#[cfg(test)]
mod tests;
mod types;

pub use declaration::Member;
pub use numeral::{Numerals, TooLong, decimal};
#[cfg(test)]
pub use style::are_same_as_written;

use crate::{
    kernel::{AlgebraId, Const, ConstantId, Fixpoint, Name, Numeric, Signature, Statement, Term, Type, Var},
    syntax::ast::Operator,
};
use form::{Place, is_data};
use layout::Layout;
use scope::Scope;
use style::{Annotations, Notations, Style};

/// How the full applications of a constant are written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Notation {
    Infix(Operator),
    Negation,
    /// An overloaded `abs`, `min` or `max`.
    Function(Name),
    Embedding,
}

/// When a name is written with its module.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spelling {
    /// If it would otherwise mean something else.
    Shortest,
    /// Also if it hides a built-in, which a reader would take it for.
    Distinct,
    Qualified,
}

/// The place where the text will be read.
pub trait Names {
    /// The name of a constructor, defined constant, predicate or named primitive.
    fn constant(&self, constant: Const, spelling: Spelling) -> String;
    /// The name of a constructor of `nat` or `pos`.
    fn numeral(&self, numeric: Numeric, index: usize) -> String;
    /// The name of a number type, a sort or an algebra.
    fn type_name(&self, ty: &Type) -> String;
    fn notation(&self, constant: Const) -> Option<Notation>;
    /// Whether a notation has one meaning, whatever the types of its operands.
    fn is_unambiguous(&self, notation: &Notation) -> bool;
    /// The name that a field of a constructor was given.
    fn field(&self, constructor: Const, position: usize) -> Option<Name>;
    fn is_global(&self, name: &str) -> bool;
    /// The type that a `var` declaration gives to a bound variable of this name.
    fn default_type(&self, variable_name: &str) -> Option<Type>;
    /// Whether a text, read where a `ty` is expected, is the term that is meant. The locals come oldest first.
    fn reads_as(&self, text: &str, locals: &[Var], ty: &Type, is_meant: &dyn Fn(&Term) -> bool) -> bool;
}

/// Prints anything, ill-typed terms too, since those appear in errors.
#[derive(Clone)]
pub struct Printer<'a> {
    signature: &'a Signature,
    names: &'a dyn Names,
    numerals: Numerals,
    spelling: Spelling,
    /// The most that may be used.
    notations: Notations,
    locals: Vec<Var>,
}

/// One run of a printer.
struct Writer<'a, 'd> {
    printer: &'a Printer<'a>,
    layout: Layout<'d>,
    scope: Scope<'a>,
    style: Style,
    /// Set when a number could not be written in the style that was asked for.
    refusal: Option<TooLong>,
}

impl<'a> Printer<'a> {
    pub fn new(signature: &'a Signature, names: &'a dyn Names) -> Self {
        let (numerals, spelling, notations) = (Numerals::Fractions, Spelling::Distinct, Notations::All);
        Self { signature, names, numerals, spelling, notations, locals: Vec::new() }
    }

    pub fn numerals(self, numerals: Numerals) -> Self {
        Self { numerals, ..self }
    }

    /// Takes nothing from `notation` and `var` declarations.
    pub fn raw(self) -> Self {
        Self { notations: Notations::None, ..self }
    }

    /// Sets the free variables in scope, oldest first. One that a newer one hides is shown with a suffix.
    pub fn with_locals(self, locals: &[Var]) -> Self {
        Self { locals: locals.to_vec(), ..self }
    }

    /// A term or formula. A number that is too long for the chosen numerals is written as a fraction.
    pub fn term(&self, term: &Term) -> String {
        let ty = term.as_number().map(|number| Type::Number(Numeric::of(number)));
        self.write(Some(term), |writer| writer.whole(term, Place::TOP.expecting(ty))).0
    }

    /// A result whose static type is `ty`, strictly in the chosen numerals.
    pub fn value(&self, term: &Term, ty: &Type) -> Result<String, TooLong> {
        // Data states nothing, and other programs parse it.
        let printer = Self { spelling: if is_data(term) { Spelling::Shortest } else { self.spelling }, ..self.clone() };
        let (text, refusal) =
            printer.write(Some(term), |writer| writer.whole(term, Place::TOP.expecting(Some(ty.clone()))));
        refusal.map_or(Ok(text), Err)
    }

    /// A term that stands for a pattern.
    pub fn pattern(&self, term: &Term) -> String {
        self.write(None, |writer| writer.pattern(term)).0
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

    /// The `def` of a function that equals `body` at `parameters`, and recurses by the measure `size`.
    pub fn measured(&self, id: ConstantId, parameters: &[Var], body: &Term, size: &Term) -> String {
        self.write(None, |writer| writer.measured(id, parameters, body, size)).0
    }

    /// The declaration of algebras that were defined together.
    pub fn algebras(&self, group: &[AlgebraId]) -> String {
        self.write(None, |writer| writer.algebras(group)).0
    }

    /// The declaration of inductive predicates that were defined together.
    pub fn predicates(&self, fixpoint: Fixpoint, parameters: &[Var], group: &[Member]) -> String {
        self.write(None, |writer| writer.predicates(fixpoint, parameters, group)).0
    }

    /// Runs `write` with the free variables of `term` in scope.
    fn write(&self, term: Option<&Term>, write: impl FnOnce(&mut Writer)) -> (String, Option<TooLong>) {
        self.write_in(Scope::new(self.names, &self.locals, term), self.usual_style(), write)
    }

    fn write_in(&self, scope: Scope, style: Style, write: impl FnOnce(&mut Writer)) -> (String, Option<TooLong>) {
        let arena = pretty::Arena::new();
        let mut writer = Writer { printer: self, layout: Layout::new(&arena), scope, style, refusal: None };
        write(&mut writer);
        (writer.layout.render(), writer.refusal)
    }

    fn usual_style(&self) -> Style {
        Style { notations: self.notations, annotations: Annotations::Few }
    }
}
