//! Writing the forms that bind no variable.

use super::{
    Numerals, Spelling, Writer,
    form::{Form, Level, Place, is_data, levels},
    layout::{INDENT, MAX_BROKEN_SIZE},
    numeral,
    scope::has_name,
    style::Annotations,
    types::mentions,
};
use crate::{
    guard::deep,
    kernel::{Const, Kind, Name, Numeric, Primitive, Term, Type, TypeMap},
    number::Rational,
    syntax::ast::Operator,
};

impl Writer<'_, '_> {
    pub fn term(&mut self, term: &Term, place: Place) {
        if let Kind::Bound(index) = term.kind()
            && let Some(binder) = self.scope.bound(*index)
        {
            return self.layout.text(&binder.name);
        } else if !self.layout.is_flat() && (term.size() > MAX_BROKEN_SIZE || is_data(term)) {
            return self.on_one_line(|writer| writer.term(term, place));
        }
        deep(|| match self.form(term) {
            (Form::Embedding(inner), _) if place.is_forced => self.term(inner, place.forced(false).expecting(None)),
            (form, term) if let Some(ty) = self.annotation(&form, term) => {
                self.with_type(Some(ty), |writer| writer.write(form, term, Place::TOP.expecting(place.ty)));
            }
            (form, term) if form.needs_brackets(&place) => {
                self.bracketed(|writer| writer.write(form, term, Place::TOP.expecting(place.ty)));
            }
            (form, term) => self.write(form, term, place),
        });
    }

    /// The type of a term, if the style shows it.
    fn annotation(&self, form: &Form, term: &Term) -> Option<Type> {
        let is_shown = match (self.style.annotations, form) {
            (Annotations::All, Form::Pair(..) | Form::Let(..) | Form::If(..) | Form::Case(..)) => true,
            (Annotations::Open | Annotations::All, Form::Leaf) | (Annotations::Open, Form::Application) => {
                self.has_open_type(term)
            }
            _ => false,
        };
        is_shown.then(|| self.type_of(term))?
    }

    /// Whether the head of a term has a type parameter that none of its arguments tells.
    fn has_open_type(&self, term: &Term) -> bool {
        let (head, arguments) = term.spine();
        let Some((parameters, ty)) = head.as_const().and_then(|it| self.printer.signature.scheme(it)) else {
            return false;
        };
        let given: Vec<&Type> = (0..arguments.len()).map_while(|index| parameter(&ty, index)).collect();
        parameters.iter().any(|var| mentions(&ty, var) && !given.iter().any(|ty| mentions(ty, var)))
    }

    fn write(&mut self, form: Form, term: &Term, place: Place) {
        self.group(|writer| writer.ungrouped(form, term, place));
    }

    fn ungrouped(&mut self, form: Form, term: &Term, place: Place) {
        match form {
            Form::Infix(operator, left, right) => self.infix(term, operator, [left, right], &place),
            Form::Not(operand) => {
                self.text("not ");
                self.term(operand, place.last_operand(Level::Not));
            }
            Form::Negation(operand) => {
                self.text("-");
                self.term(operand, place.last_operand(Level::Signed));
            }
            Form::Pair(..) => self.bracketed(|writer| writer.components(term)),
            Form::Embedding(inner) => self.annotated(inner, self.type_of(term)),
            Form::Boolean(inner) => self.annotated(inner, Some(Type::boole())),
            Form::Overloaded(name) => self.overloaded(&name, term),
            Form::Quantified(quantifier, mode, lambda) => self.quantified(quantifier, mode, lambda),
            Form::Lambda => self.lambda(term, &place),
            Form::Let(value, function) => self.local_definitions(term, value, function),
            Form::If(test, yes, no) => self.conditional(test, yes, no, self.type_of(term)),
            Form::Case(ty, constructors) => self.case(term, ty, &constructors),
            Form::Field(record, name) => {
                self.term(record, Place::inner(Level::Atom));
                self.text(&format!(".{name}"));
            }
            Form::Application => self.application(term),
            Form::Leaf => self.leaf(term, &place),
        }
    }

    fn leaf(&mut self, term: &Term, place: &Place) {
        let name: Name = match term.kind() {
            Kind::Number(number) => return self.number(number, place),
            Kind::Free(var) => self.scope.free_name(var),
            Kind::Bound(index) if let Some(binder) = self.scope.bound(*index) => binder.name.clone(),
            Kind::Bound(index) => format!("?outer{}", index - self.scope.depth()).into(),
            Kind::Const(constant, _) if has_name(*constant) => {
                let (names, spelling) = (self.printer.names, self.printer.spelling);
                let name = names.constant(*constant, spelling);
                if self.scope.hides(&name) { names.constant(*constant, Spelling::Qualified) } else { name }.into()
            }
            // Only an ill-formed term has a symbol or keyword without its operands.
            Kind::Const(Const::Primitive(primitive), _) => format!("?{primitive:?}").into(),
            Kind::Const(Const::Connective(connective), _) => format!("?{connective:?}").into(),
            Kind::Const(constant, _) => format!("?{constant:?}").into(),
            Kind::App(..) | Kind::Lambda(..) => return self.term(term, place.clone()),
        };
        self.text(&name);
    }

    fn number(&mut self, number: &Rational, place: &Place) {
        let numerals = if self.refusal.is_some() { Numerals::Fractions } else { self.printer.numerals };
        let (text, level) = numerals.spell(number, place.ty.as_ref(), self.printer.names).unwrap_or_else(|refusal| {
            self.refusal = Some(refusal);
            numeral::fraction(number)
        });
        if level < place.level { self.bracketed(|writer| writer.text(&text)) } else { self.text(&text) }
    }

    pub fn annotated(&mut self, term: &Term, ty: Option<Type>) {
        self.with_type(ty, |writer| writer.term(term, Place::TOP));
    }

    fn with_type(&mut self, ty: Option<Type>, write: impl FnOnce(&mut Self)) {
        self.bracketed(|writer| {
            write(writer);
            writer.text(" : ");
            writer.text(&ty.map_or("_".to_owned(), |ty| writer.printer.ty(&ty)));
        });
    }

    /// Writes a chain of operators of one level in one group. A loop follows it to the right, where lists grow.
    fn infix<'t>(&mut self, mut term: &'t Term, mut operator: Operator, mut operands: [&'t Term; 2], place: &Place) {
        loop {
            let ([left_level, level, right_level], [left, right]) = (levels(operator), operands);
            let [left_place, right_place] =
                self.operand_places(term, operands, [Place::inner(left_level), place.last_operand(right_level)]);
            match self.link(left, level).filter(|_| left_level == level) {
                Some((operator, operands)) => deep(|| self.infix(left, operator, operands, &left_place)),
                // A function fits several types, and is compared at one of them.
                None if self.style.annotations == Annotations::All
                    && let Some((ty @ Type::Arrow(..), ..)) = term.holds().as_equation() =>
                {
                    self.annotated(left, Some(ty));
                }
                None => self.term(left, left_place),
            }
            self.text(" ");
            self.text(operator.symbol());
            if level == Level::Signed {
                self.text(" ");
            } else if level == Level::Comparison {
                return self.hang(|writer| writer.term(right, right_place));
            } else {
                self.line();
            }
            let Some(next) = self.link(right, level).filter(|_| right_level == level) else {
                return self.term(right, right_place);
            };
            (term, (operator, operands)) = (right, next);
        }
    }

    /// The operator and operands of `term`, if it continues a chain at `level`.
    fn link<'t>(&self, term: &'t Term, level: Level) -> Option<(Operator, [&'t Term; 2])> {
        let (Form::Infix(operator, left, right), _) = self.form(term) else { return None };
        (levels(operator)[1] == level).then_some((operator, [left, right]))
    }

    /// Adds to the places of two operands what is known of their types. An overloaded symbol is resolved by its
    /// operands, so one of two with the same type must show it.
    fn operand_places(&self, term: &Term, operands: [&Term; 2], [left, right]: [Place; 2]) -> [Place; 2] {
        let is_embedded = |operand| matches!(self.form(operand).0, Form::Embedding(_));
        let [left_type, right_type] = [0, 1].map(|index| self.parameter_type(term.head(), index));
        let are_alike = left_type == right_type;
        [
            left.forced(are_alike && !is_embedded(operands[1])).expecting(left_type),
            right.forced(are_alike).expecting(right_type),
        ]
    }

    fn components(&mut self, mut term: &Term) {
        let mut ty = None;
        while let (Form::Pair(first, rest), _) = self.form(term) {
            self.term(first, Place::TOP.expecting(self.parameter_type(term.head(), 0)));
            self.text(",");
            self.line();
            (ty, term) = (self.parameter_type(term.head(), 1), rest);
        }
        self.term(term, Place::TOP.expecting(ty));
    }

    fn overloaded(&mut self, name: &str, term: &Term) {
        let (_, operands) = term.spine();
        let places = [Level::Atom; 2].map(Place::inner);
        let places =
            if let [left, right] = operands[..] { self.operand_places(term, [left, right], places) } else { places };
        self.text(name);
        for (operand, place) in operands.into_iter().zip(places) {
            self.hang(|writer| writer.term(operand, place));
        }
    }

    /// On one line, a loop follows last arguments that are applications too, where iterated functions grow.
    fn application(&mut self, mut term: &Term) {
        let mut brackets = 0;
        while let Some(last) = self.application_start(term) {
            self.text("(");
            (term, brackets) = (last, brackets + 1);
        }
        (0..brackets).for_each(|_| self.text(")"));
    }

    /// Writes an application, or all of it up to a last argument that it gives back.
    fn application_start<'t>(&mut self, term: &'t Term) -> Option<&'t Term> {
        let (head, arguments) = term.spine();
        // `case` and `let` may yield functions, and are written before the arguments of those.
        let own = match head.kind() {
            Kind::Const(Const::Let, _) => 2,
            Kind::Const(Const::Case, types) => {
                types.first().and_then(|ty| self.printer.signature.constructors(ty)).map_or(0, |all| all.len() + 1)
            }
            _ => 0,
        };
        let arguments = &arguments[if own < arguments.len() { own } else { 0 }..];
        let function =
            arguments.iter().fold(term, |term, _| if let Kind::App(it, _) = term.kind() { it } else { term });
        match (self.style.annotations, function.kind()) {
            (Annotations::Open, Kind::Const(..)) => self.leaf(function, &Place::TOP),
            // Nothing else says that its body is a formula.
            (Annotations::All, Kind::Lambda(..)) if let Some(ty) = self.predicate_type(function) => {
                self.annotated(function, Some(ty));
            }
            _ => self.term(function, Place::inner(Level::Atom)),
        }
        // A variable is written the same at every type, and so is its application.
        let is_plain = |argument: &&Term| matches!(argument.head().kind(), Kind::Bound(_) | Kind::Free(_));
        let ty = if arguments.iter().all(is_plain) { None } else { self.type_of(function) };
        let scheme = head.as_const().and_then(|constant| self.printer.signature.scheme(constant));
        let is_nested = |last: &&Term| {
            self.layout.is_flat()
                && matches!(self.form(last), (Form::Application, whole) if whole.is(last))
                && self.annotation(&Form::Application, last).is_none()
        };
        let last = arguments.last().copied().filter(is_nested);
        self.indent(INDENT, |writer| {
            for (index, argument) in arguments[..arguments.len() - usize::from(last.is_some())].iter().enumerate() {
                let declared = scheme.as_ref().and_then(|(_, ty)| parameter(ty, index));
                let is_generic = declared.is_some_and(|ty| ty.any(&mut |part| matches!(part, Type::Var(_))));
                let expected = ty.as_ref().and_then(|ty| parameter(ty, index)).cloned();
                writer.line();
                writer.term(argument, Place::inner(Level::Atom).forced(!is_generic).expecting(expected));
            }
        });
        last.inspect(|_| self.line())
    }

    fn conditional<'t>(&mut self, mut test: &'t Term, mut yes: &'t Term, mut no: &'t Term, ty: Option<Type>) {
        loop {
            self.group(|writer| {
                writer.text("if ");
                writer.indent(INDENT, |writer| writer.term(test, Place::TOP));
                writer.text(" then");
                writer.hang(|writer| writer.term(yes, Place::TOP.expecting(ty.clone())));
            });
            self.line();
            self.text("else");
            let (Form::If(next_test, next_yes, next_no), _) = self.form(no) else { break };
            self.text(" ");
            (test, yes, no) = (next_test, next_yes, next_no);
        }
        self.group(|writer| writer.hang(|writer| writer.term(no, Place::TOP.expecting(ty))));
    }

    fn predicate_type(&self, lambda: &Term) -> Option<Type> {
        self.printer.signature.type_of(&self.scope.for_reading(lambda).2).ok().filter(|ty| ty.sort().is_some())
    }

    fn parameter_type(&self, head: &Term, index: usize) -> Option<Type> {
        let Kind::Const(constant, types) = head.kind() else { return None };
        let (parameters, ty) = self.printer.signature.scheme(*constant)?;
        Some(TypeMap(parameters, types).apply(parameter(&ty, index)?))
    }

    /// The type of a term as its head tells it. Unlike the kernel, this checks nothing and allows loose indices.
    pub fn type_of(&self, term: &Term) -> Option<Type> {
        if let Some((primitive, left, right)) = term.as_primitive() {
            let numeric = |operand| deep(|| self.type_of(operand))?.numeric();
            return match primitive {
                Primitive::Equal => Some(Type::boole()),
                _ if primitive.arity() == 1 => numeric(left).and_then(|operand| primitive.result(operand, operand)),
                _ => primitive.result(numeric(left)?, numeric(right)?),
            };
        }
        let (head, arguments) = term.spine();
        let (ty, own) = match head.kind() {
            Kind::Number(number) => (Type::Number(Numeric::of(number)), 0),
            Kind::Free(var) => (var.ty().clone(), 0),
            Kind::Bound(index) => (self.scope.bound(*index)?.ty.clone(), 0),
            Kind::Const(Const::Let, types) => (types.get(1)?.clone(), 2),
            Kind::Const(Const::Case, types) => {
                (types.get(1)?.clone(), self.printer.signature.constructors(types.first()?)?.len() + 1)
            }
            Kind::Const(constant, types) => {
                let (parameters, ty) = self.printer.signature.scheme(*constant)?;
                (TypeMap(parameters, types).apply(&ty), 0)
            }
            Kind::App(..) | Kind::Lambda(..) => return None,
        };
        ty.after(arguments.len().checked_sub(own)?).cloned()
    }
}

fn parameter(function: &Type, index: usize) -> Option<&Type> {
    if let Type::Arrow(from, _) = function.after(index)? { Some(from) } else { None }
}
