//! A theory's ordered ring, such as the reals, mirrored in the rationals through its notation.

use crate::{
    elab::Scope,
    guard::deep,
    kernel::{Const, Formula, Primitive, Term, Type, Var},
    print::{Names, Notation},
    syntax::ast::Operator,
};

fn notations() -> [(Primitive, Notation); 12] {
    use Notation::{Function, Infix, Negation};
    [
        (Primitive::Add, Infix(Operator::Add)),
        (Primitive::Subtract, Infix(Operator::Subtract)),
        (Primitive::Multiply, Infix(Operator::Multiply)),
        (Primitive::Divide, Infix(Operator::Divide)),
        (Primitive::Power, Infix(Operator::Power)),
        (Primitive::Negate, Negation),
        (Primitive::Abs, Function("abs".into())),
        (Primitive::Min, Function("min".into())),
        (Primitive::Max, Function("max".into())),
        (Primitive::AtMost, Infix(Operator::LessEqual)),
        (Primitive::Less, Infix(Operator::Less)),
        (Primitive::Equal, Infix(Operator::Equivalent)),
    ]
}

fn applied(primitive: Primitive, operands: &[Term]) -> Option<Term> {
    match operands {
        [a] if primitive.arity() == 1 => Some(primitive.of([a])),
        [a, b] if primitive.arity() == 2 => Some(primitive.of([a, b])),
        _ => None,
    }
}

pub struct Mirror<'a> {
    scope: Scope<'a>,
    ty: Type,
    embedding: Term,
    /// The terms that are built by no operation, and the rational variables that stand for them.
    atoms: Vec<(Term, Var)>,
}

impl<'a> Mirror<'a> {
    /// For the type that `relation` compares, if that has an order and holds the rationals.
    pub fn of(scope: Scope<'a>, relation: &Term) -> Option<Self> {
        let ty = scope.signature.type_of(scope.relation(relation)?.1[0]).ok()?;
        let embeds =
            |it: &Const| scope.signature.scheme(*it).is_some_and(|it| it.1 == Type::arrow(Type::RAT, ty.clone()));
        let embedding = Term::constant(scope.overloads(&Notation::Embedding).into_iter().find(embeds)?, []);
        let mirror = Self { scope, ty, embedding, atoms: Vec::new() };
        let operations =
            [Primitive::Less, Primitive::AtMost, Primitive::Equal, Primitive::Subtract, Primitive::Multiply];
        operations.into_iter().all(|it| mirror.operation(it).is_some()).then_some(mirror)
    }

    /// The ring's own constant for a primitive, with the types of its operands.
    fn operation(&self, primitive: Primitive) -> Option<(Term, Vec<Type>)> {
        let (_, notation) = notations().into_iter().find(|(own, _)| *own == primitive)?;
        self.scope.overloads(&notation).into_iter().find_map(|constant| {
            let (parameters, ty) = self.scope.signature.scheme(constant)?;
            let operands: Vec<Type> = ty.uncurry().0.into_iter().cloned().collect();
            let is_own = parameters.is_empty() && operands.len() == primitive.arity() && operands[0] == self.ty;
            is_own.then(|| (Term::constant(constant, []), operands))
        })
    }

    fn primitive(&self, head: &Term) -> Option<Primitive> {
        let notation = self.scope.notation(head.as_const()?)?;
        let (primitive, _) = notations().into_iter().find(|(_, own)| *own == notation)?;
        self.operation(primitive).filter(|(own, _)| own == head).map(|_| primitive)
    }

    /// How a formula compares two elements of the ring, if it does.
    pub fn comparison<'t>(&self, formula: &'t Term) -> Option<(Primitive, [&'t Term; 2])> {
        Some((self.primitive(formula.head())?, self.scope.relation(formula)?.1))
    }

    /// The comparison or operation in the ring.
    pub fn build(&self, primitive: Primitive, [a, b]: [&Term; 2]) -> Term {
        let (head, _) = self.operation(primitive).expect("a mirror has the comparisons, `-` and `*`");
        head.apply([a.clone(), b.clone()])
    }

    pub fn holds(&self, ty: &Type) -> bool {
        *ty == self.ty
    }

    pub fn number(&self, rational: &Term) -> Term {
        self.embedding.apply([rational.clone()])
    }

    /// A comparison in the ring as one of rationals.
    pub fn lower(&mut self, formula: &Term) -> Option<Term> {
        let (primitive, sides) = self.comparison(formula)?;
        Some(applied(primitive, &sides.map(|side| self.lower_term(side)))?.holds())
    }

    fn lower_term(&mut self, term: &Term) -> Term {
        let signature = self.scope.signature;
        let forms = std::iter::successors(Some(term.clone()), |form| signature.unfold_head(form));
        for form in forms.take(8) {
            let (head, arguments) = form.spine();
            if *head == self.embedding {
                return arguments[0].clone();
            } else if let Some((primitive, (_, types))) =
                self.primitive(head).and_then(|it| Some((it, self.operation(it)?)))
            {
                let operands = arguments.into_iter().zip(types).map(|(operand, ty)| {
                    if ty == self.ty { deep(|| self.lower_term(operand)) } else { operand.clone() }
                });
                if let Some(lowered) = applied(primitive, &operands.collect::<Vec<_>>()) {
                    return lowered;
                }
            }
        }
        let known = self.atoms.iter().position(|(atom, _)| atom == term).unwrap_or_else(|| {
            self.atoms.push((term.clone(), Var::new("x", Type::RAT)));
            self.atoms.len() - 1
        });
        self.atoms[known].1.term()
    }

    /// Adds the calls in a comparison that yield an element of the ring, and are no polynomial in their arguments.
    pub fn calls(&self, term: &Term, found: &mut Vec<Term>) {
        let (head, arguments) = term.spine();
        let is_call = match (self.primitive(head), &arguments[..]) {
            (Some(Primitive::Power), [_, exponent]) => exponent.as_number().is_none(),
            (Some(_), _) => false,
            (None, _) if arguments.is_empty() || *head == self.embedding => return,
            (None, _) if self.scope.signature.type_of(term).is_ok_and(|ty| ty == self.ty) => true,
            (None, _) => return,
        };
        found.extend((is_call && !found.contains(term)).then(|| term.clone()));
        arguments.into_iter().for_each(|argument| deep(|| self.calls(argument, found)));
    }

    /// Whether a rational term or formula speaks of no element of the ring.
    pub fn is_plain(&self, term: &Term) -> bool {
        !self.atoms.iter().any(|(_, var)| term.mentions(var))
    }

    /// A rational term, or a comparison of such, in the ring.
    pub fn lift(&self, term: &Term) -> Option<Term> {
        if let Formula::Holds(test) = term.formula() {
            return self.lift_operation(&test);
        } else if let Some((atom, _)) = self.atoms.iter().find(|(_, var)| term.as_var() == Some(var)) {
            return Some(atom.clone());
        }
        if self.is_plain(term) { Some(self.number(term)) } else { deep(|| self.lift_operation(term)) }
    }

    fn lift_operation(&self, term: &Term) -> Option<Term> {
        let (primitive, a, b) = term.as_primitive()?;
        let (head, types) = self.operation(primitive)?;
        let operands = [a, b].into_iter().zip(types).map(|(operand, ty)| match ty == self.ty {
            true => self.lift(operand),
            false => self
                .scope
                .signature
                .type_of(operand)
                .is_ok_and(|own| own.fits(&ty) && self.is_plain(operand))
                .then(|| operand.clone()),
        });
        Some(head.apply(operands.collect::<Option<Vec<_>>>()?))
    }
}
