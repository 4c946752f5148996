//! How much a text spells out. Notation and inference can make the short text of one term mean another, and only the
//! reader knows when. So each text is read back, and written more fully until it means what it should.

use rustc_hash::FxHashSet;

use super::{Notation, Numerals, Printer, Writer, form::Place};
use crate::{
    guard::deep,
    kernel::{Binder, Const, Kind, Primitive, Signature, Term, Type},
};

/// Which `notation` declarations are used, from the most to the fewest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Notations {
    All,
    /// Embeddings are written by name.
    Operators,
    /// Only operators that no types decide on, such as `::`.
    Unambiguous,
    None,
}

/// Which types are shown, beside those of bound variables.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Annotations {
    Few,
    /// Those that the arguments of a constant leave open, as in `Nil` and `Inl 1`.
    Open,
    /// All that would be inferred.
    All,
}

#[derive(Clone, Copy)]
pub struct Style {
    pub notations: Notations,
    pub annotations: Annotations,
}

impl Writer<'_, '_> {
    /// Writes a term that is read by itself, in the shortest style that reads back.
    pub fn whole(&mut self, term: &Term, place: Place) {
        self.style = self.faithful_style(term, &place);
        self.term(term, place);
    }

    fn faithful_style(&self, term: &Term, place: &Place) -> Style {
        let usual = self.printer.usual_style();
        if self.is_plain(term) {
            return usual;
        }
        let printer = Printer { numerals: Numerals::Fractions, ..self.printer.clone() };
        let (scope, locals, closed) = self.scope.for_reading(term);
        // No text means an ill-typed or half-inferred term.
        let Some(own) = printer.signature.type_of(&closed).ok().filter(|_| !has_unknown_type(&closed)) else {
            return usual;
        };
        let reads_back = |style: &Style| {
            let write = |writer: &mut Writer| writer.on_one_line(|writer| writer.term(term, place.clone()));
            let text = printer.write_in(scope.clone(), *style, write).0;
            let is_meant = |read: &Term| are_same_as_written(printer.signature, read, &closed);
            printer.names.reads_as(&text, &locals, place.ty.as_ref().unwrap_or(&own), &is_meant)
        };
        let mut notations = vec![Notations::All, Notations::Operators, Notations::Unambiguous];
        notations.iter_mut().for_each(|notations| *notations = usual.notations.max(*notations));
        notations.dedup();
        let styles = |annotations| notations.iter().map(move |&notations| Style { notations, annotations });
        let fullest = Style { notations: Notations::None, annotations: Annotations::All };
        [Annotations::Few, Annotations::Open, Annotations::All]
            .into_iter()
            .flat_map(styles)
            .find(reads_back)
            .unwrap_or(fullest)
    }

    /// Whether the type of a term settles its reading. Most large results are of this kind, and are spared the trial.
    fn is_plain(&self, term: &Term) -> bool {
        let mut constants = FxHashSet::default();
        term.visit(&mut |part, _| {
            constants.extend(part.as_const());
            true
        });
        let names = self.printer.names;
        constants.into_iter().all(|constant| {
            matches!(constant, Const::Constructor(..))
                && names.notation(constant).is_none_or(|notation| names.is_unambiguous(&notation))
        })
    }

    /// The notation of a constant at these types, if the style allows it.
    pub fn notation(&self, constant: Const, types: &[Type]) -> Option<Notation> {
        // A symbol cannot show its type.
        let is_silent = !types.is_empty() && self.style.annotations == Annotations::All;
        self.printer.names.notation(constant).filter(|notation| match self.style.notations {
            _ if is_silent => false,
            Notations::All => true,
            Notations::Operators => *notation != Notation::Embedding,
            Notations::Unambiguous => self.printer.names.is_unambiguous(notation),
            Notations::None => false,
        })
    }
}

fn has_unknown_type(term: &Term) -> bool {
    let is_open = |ty: &Type| ty.any(&mut |part| matches!(part, Type::Var(var) if var.0.starts_with('?')));
    let mut found = false;
    term.visit(&mut |part, _| {
        found |= match part.kind() {
            Kind::Const(_, types) => types.iter().any(is_open),
            Kind::Lambda(binder, _) => is_open(&binder.ty),
            Kind::Free(var) => is_open(var.ty()),
            _ => false,
        };
        !found
    });
    found
}

/// Equality up to what no text can show, and no value depends on: whether `-1` and `1/2` are numerals or operations;
/// the type that is noted for the result of a `case` or `let`, and whether their branches are lambdas; and the type
/// arguments that a program inherits from parts of its theorem without content.
pub fn are_same_as_written(signature: &Signature, left: &Term, right: &Term) -> bool {
    left == right || as_written(signature, left) == as_written(signature, right)
}

fn as_written(signature: &Signature, term: &Term) -> Term {
    let inner = |part: &Term| deep(|| as_written(signature, part));
    term.replace(&mut |part, _| match (part.head().kind(), part.as_primitive()) {
        (Kind::Const(form @ (Const::Case | Const::Let), types), _) => {
            let mut variables = vec![Vec::new()];
            match signature.constructors(&types[0]).filter(|_| *form == Const::Case) {
                Some(constructors) => variables.extend(constructors.into_iter().map(|it| it.fields)),
                None => variables.push(vec![Binder { name: "x".into(), ty: types[0].clone() }]),
            }
            let arguments = part.spine().1.into_iter().enumerate().map(|(index, argument)| {
                inner(&with_lambdas(argument, variables.get(index).map_or(&[], Vec::as_slice)))
            });
            Some(Term::constant(*form, [types[0].clone()]).apply(arguments))
        }
        (Kind::Const(constant @ Const::Defined(_), types), _) if part.as_const().is_some() => {
            let (parameters, ty) = signature.scheme(*constant)?;
            let shown = types.iter().zip(parameters).filter(|(_, var)| super::types::mentions(&ty, var));
            Some(Term::constant(*constant, shown.map(|(ty, _)| ty.clone())))
        }
        (_, Some((Primitive::Negate, operand, _))) => {
            let operand = inner(operand);
            Some(operand.as_number().map_or_else(|| Primitive::Negate.of([&operand]), |value| Term::number(-value)))
        }
        (_, Some((Primitive::Divide, left, right))) => {
            let (left, right) = (inner(left), inner(right));
            let quotient = left.as_number().zip(right.as_number()).map(|(a, b)| Term::number(a.div_or_zero(b)));
            Some(quotient.unwrap_or_else(|| Primitive::Divide.of([&left, &right])))
        }
        _ => None,
    })
}

/// A function of these variables, with a lambda for each.
fn with_lambdas(function: &Term, variables: &[Binder]) -> Term {
    let [first, rest @ ..] = variables else { return function.clone() };
    let body = match function.kind() {
        Kind::Lambda(_, body) => body.clone(),
        _ => function.lift(1).apply([Term::new(Kind::Bound(0))]),
    };
    Term::new(Kind::Lambda(first.clone(), deep(|| with_lambdas(&body, rest))))
}
