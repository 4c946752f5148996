//! Terms.

use super::{Elaborator, Fault, Local, Meaning, Outcome, Typed};
use crate::{
    guard::deep,
    kernel::{AlgebraId, Const, Numeric, Term, Type, Var},
    syntax::{
        Span,
        ast::{Binder, Expr, ExprKind, Operator, Reference},
    },
};

impl Elaborator<'_> {
    /// Elaborates a term, and makes it fit `expected` if that is given. Call it inside [`Self::resolving`].
    pub fn term(&mut self, expr: &Expr, expected: Option<&Type>) -> Outcome<Typed> {
        self.noting(expr.span, |this| this.fitted(expr, expected))
    }

    fn fitted(&mut self, expr: &Expr, expected: Option<&Type>) -> Outcome<Typed> {
        let expected = expected.map(|ty| self.types.shallow(ty));
        if let Some(Type::Formula(_)) = expected {
            return Ok(Typed::new(self.formula(expr)?, Type::PROP));
        }
        let typed = deep(|| self.guided(expr, expected.as_ref()))?;
        self.check_types(expr.span)?;
        match &expected {
            Some(expected) => self.coerce(typed, expected, expr.span),
            None => Ok(typed),
        }
    }

    pub(super) fn check(&mut self, expr: &Expr, expected: &Type) -> Outcome<Term> {
        Ok(self.term(expr, Some(expected))?.term)
    }

    /// `hint` guides inference, but the result need not fit it.
    pub(super) fn guided(&mut self, expr: &Expr, hint: Option<&Type>) -> Outcome<Typed> {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Hole => {
                let var = Var::new("?_", hint.cloned().unwrap_or_else(|| self.types.fresh()));
                self.holes
                    .as_mut()
                    .ok_or_else(|| Fault::new(span, "`_` cannot be inferred here; write the term"))?
                    .push(var.clone());
                Ok(Typed::new(var.term(), var.ty().clone()))
            }
            ExprKind::Numeral(value) => {
                let least = Numeric::of(value);
                Ok(Typed {
                    term: Term::number(value.clone()),
                    ty: Type::Number(least),
                    natural: Some(least.max(Numeric::Nat)),
                })
            }
            ExprKind::Name(reference) => self.named(reference, &[], hint, span),
            ExprKind::Apply(head, arguments) => {
                let arguments: Vec<&Expr> = arguments.iter().collect();
                if let ExprKind::Name(reference) = &head.kind {
                    return self.named(reference, &arguments, hint, span);
                }
                let function = self.term(head, None)?;
                self.apply(function, &arguments, hint)
            }
            ExprKind::Pair(left, right) => {
                self.apply_constant(Const::Constructor(AlgebraId::PAIR, 0), &[left, right], hint)
            }
            ExprKind::Annotated(inner, ty) => {
                let ty = if matches!(inner.kind, ExprKind::Name(_)) { self.type_of_name(ty) } else { self.ty(ty) }?;
                Ok(Typed::new(self.check(inner, &ty)?, ty))
            }
            ExprKind::Field(record, name) => self.field(record, name),
            ExprKind::Lambda(binders, body) => self.scoped(|this| this.lambda(binders, body, hint)),
            ExprKind::Let(binder, value, body) => self.binding(binder, value, body, hint),
            ExprKind::If(test, yes, no) => {
                let (test, result) = (self.check(test, &Type::boole())?, self.branch_type(hint));
                let (yes, no) = (self.check(yes, &result)?, self.check(no, &result)?);
                Ok(Typed::new(conditional(&result, test, yes, no), result))
            }
            ExprKind::Case(subject, branches) => self.case(subject, branches, hint, span),
            ExprKind::Quantified(..) | ExprKind::Binary(Operator::Implies | Operator::Iff, ..) => {
                Ok(Typed::new(self.formula(expr)?, Type::PROP))
            }
            ExprKind::Binary(operator, left, right) => self.binary(*operator, [left, right], hint, span),
            ExprKind::Negate(operand) => self.negate(operand, span),
            ExprKind::Not(operand) => {
                let operand = self.truth_value(operand)?;
                Ok(operand.negated())
            }
        }
    }

    /// The common type of branches. For numbers it is found from the branches, so it does not depend on the place.
    pub(super) fn branch_type(&mut self, hint: Option<&Type>) -> Type {
        match hint {
            Some(ty) if ty.numeric().is_none() && !self.types.is_unknown(ty) => ty.clone(),
            _ => self.types.fresh(),
        }
    }

    fn lambda(&mut self, binders: &[Binder], body: &Expr, hint: Option<&Type>) -> Outcome<Typed> {
        let (mut vars, mut hint) = (Vec::new(), hint.cloned());
        for binder in binders {
            let parts = if let Some(Type::Arrow(from, to)) = hint { Some((from, to)) } else { None };
            vars.push(self.bind_data(binder, parts.as_ref().map(|(from, _)| &**from))?);
            hint = parts.map(|(_, to)| self.types.shallow(&to));
        }
        let body = self.term(body, hint.as_ref())?;
        let ty = Type::arrows(vars.iter().map(|var| var.ty().clone()), body.ty);
        Ok(Typed { term: Term::lambdas(&vars, &body.term), ty, natural: body.natural })
    }

    /// `let`. In a formula the value is put in place of the variable.
    pub(super) fn binding(
        &mut self,
        binder: &Binder,
        value: &Expr,
        body: &Expr,
        hint: Option<&Type>,
    ) -> Outcome<Typed> {
        let declared = binder.ty.as_ref().map(|ty| self.data_type(ty)).transpose()?;
        let value = self.term(value, declared.as_ref())?;
        let ty = declared.unwrap_or_else(|| value.natural_type());
        let (var, body) = self.scoped(|this| {
            let var = this.bind_data(&Binder { name: binder.name.clone(), ty: None }, Some(&ty))?;
            Outcome::Ok((var, this.term(body, hint)?))
        })?;
        let value = self.coerce(value, var.ty(), binder.name.span)?.term;
        let term = if body.ty.sort().is_some() {
            Term::lambda(&var, &body.term).beta([value])
        } else {
            let_in(&var, value, &body.ty, &body.term)
        };
        Ok(Typed { term, ..body })
    }

    fn named(&mut self, reference: &Reference, arguments: &[&Expr], hint: Option<&Type>, span: Span) -> Outcome<Typed> {
        let name = &reference.name;
        let not_a_term = || Fault::new(name.span, format!("`{}` is a fact, but a term is needed here", name.text));
        match self.context.find(&name.text).filter(|_| reference.module.is_none()) {
            Some(Local::Var(var)) => return self.apply(Typed::new(var.term(), var.ty().clone()), arguments, hint),
            Some(Local::Hypothesis(_)) => return Err(not_a_term()),
            None => {}
        }
        match self.scope.resolve(reference, &|| self.context.names())? {
            Meaning::Constant(Const::Primitive(primitive)) => self.named_primitive(*primitive, arguments, hint, span),
            Meaning::Constant(constant) => self.apply_constant(*constant, arguments, hint),
            Meaning::Numeral(numeric, index) => {
                let ty = Type::Number(*numeric);
                let fields: Vec<Var> = (*index > 0).then(|| Var::new("n", ty.clone())).into_iter().collect();
                let value = Term::construct(&ty, *index, &fields.iter().map(Var::term).collect::<Vec<_>>());
                let function = Typed::new(
                    Term::lambdas(&fields, &value),
                    Type::arrows(fields.iter().map(|_| ty.clone()), ty.clone()),
                );
                let applied = self.apply(function, arguments, hint)?;
                Ok(Typed { term: self.scope.signature.unfold_head(&applied.term).unwrap_or(applied.term), ..applied })
            }
            _ => Err(not_a_term()),
        }
    }

    pub(super) fn apply_constant(
        &mut self,
        constant: Const,
        arguments: &[&Expr],
        hint: Option<&Type>,
    ) -> Outcome<Typed> {
        let function = self.instantiate(constant).ok_or(Fault::Echo)?;
        self.apply(function, arguments, hint)
    }

    fn apply(&mut self, function: Typed, arguments: &[&Expr], hint: Option<&Type>) -> Outcome<Typed> {
        let (mut term, mut ty, mut rest) = (function.term, function.ty, arguments);
        while let [first, ..] = rest {
            let mut parameters = Vec::new();
            if self.types.is_unknown(&ty) {
                let arrow = Type::arrow(self.types.fresh(), self.types.fresh());
                self.types.unify(&ty, &arrow);
            }
            while let Type::Arrow(from, to) = self.types.shallow(&ty)
                && parameters.len() < rest.len()
            {
                parameters.push(Type::clone(&from));
                ty = Type::clone(&to);
            }
            if parameters.is_empty() {
                let message = format!("one argument too many: what comes before it has type `{}`", self.show_type(&ty));
                return Err(Fault::new(first.span, message));
            }
            let (now, later) = rest.split_at(parameters.len());
            if let Some(hint) = hint.filter(|_| later.is_empty())
                && (matches!(term.as_const(), Some(Const::Constructor(..))) || !self.is_embedding_target(hint))
            {
                self.fits(&Typed::new(term.clone(), ty.clone()), hint);
            }
            term = term.apply(self.arguments(now, &parameters)?);
            rest = later;
        }
        Ok(Typed::new(term, ty))
    }

    /// Elaborates first the arguments that tell most about the type arguments: in `1 :: xs` the list, in `Map f xs` the
    /// list before a lambda.
    fn arguments(&mut self, arguments: &[&Expr], parameters: &[Type]) -> Outcome<Vec<Term>> {
        let mut order: Vec<usize> = (0..arguments.len()).collect();
        order.sort_by_key(|&i| {
            (matches!(arguments[i].kind, ExprKind::Lambda(..)), self.types.is_unknown(&parameters[i]))
        });
        let terms = order.into_iter().map(|i| Ok((i, self.check(arguments[i], &parameters[i])?)));
        let mut terms = terms.collect::<Outcome<Vec<_>>>()?;
        terms.sort_by_key(|(i, _)| *i);
        Ok(terms.into_iter().map(|(_, term)| term).collect())
    }
}

pub(super) fn conditional(result: &Type, test: Term, yes: Term, no: Term) -> Term {
    Term::constant(Const::Case, [Type::boole(), result.clone()]).apply([test, yes, no])
}

pub(super) fn let_in(var: &Var, value: Term, result: &Type, body: &Term) -> Term {
    Term::constant(Const::Let, [var.ty().clone(), result.clone()]).apply([value, Term::lambda(var, body)])
}
