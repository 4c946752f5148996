//! Operators: the primitives on numbers, and what `notation` adds.

use super::{Elaborator, Fault, Outcome, Typed, module::primitive_name};
use crate::{
    kernel::{Const, Numeric, Primitive, Term, Type, Var},
    print::Notation,
    syntax::{
        Span,
        ast::{Expr, Operator},
    },
};

/// One use of an operator.
struct Operation {
    notation: Notation,
    /// What it means on numbers.
    primitive: Option<Primitive>,
    symbol: String,
    span: Span,
}

impl Elaborator<'_> {
    pub(super) fn binary(
        &mut self,
        operator: Operator,
        operands: [&Expr; 2],
        hint: Option<&Type>,
        span: Span,
    ) -> Outcome<Typed> {
        let (meaning, primitive) = match operator {
            Operator::And | Operator::Or => return self.junction(operator, operands),
            Operator::Equal | Operator::NotEqual => {
                let (term, ty) = self.equality(operands, span)?;
                self.require_finitary(span, ty);
                let test = Typed::new(term, Type::boole());
                return Ok(if operator == Operator::Equal { test } else { test.negated() });
            }
            Operator::Less | Operator::Greater => (Operator::Less, Some(Primitive::Less)),
            Operator::LessEqual | Operator::GreaterEqual => (Operator::LessEqual, Some(Primitive::AtMost)),
            Operator::Add => (operator, Some(Primitive::Add)),
            Operator::Subtract => (operator, Some(Primitive::Subtract)),
            Operator::Multiply => (operator, Some(Primitive::Multiply)),
            Operator::Divide => (operator, Some(Primitive::Divide)),
            Operator::Power => (operator, Some(Primitive::Power)),
            _ => (operator, None),
        };
        let notation = Notation::Infix(meaning);
        if let (None, [only]) = (primitive, &self.scope.overloads(&notation)[..]) {
            return self.apply_constant(*only, &operands, hint);
        }
        let mut typed = vec![self.term(operands[0], None)?, self.term(operands[1], None)?];
        if meaning != operator {
            typed.reverse();
        }
        self.operate(&Operation { notation, primitive, symbol: operator.symbol().into(), span }, typed)
    }

    pub(super) fn negate(&mut self, operand: &Expr, span: Span) -> Outcome<Typed> {
        let operand = self.term(operand, None)?;
        let operation =
            Operation { notation: Notation::Negation, primitive: Some(Primitive::Negate), symbol: "-".into(), span };
        self.operate(&operation, vec![operand])
    }

    /// `abs`, `min` and the like. Missing operands are bound by lambdas.
    pub(super) fn named_primitive(
        &mut self,
        primitive: Primitive,
        arguments: &[&Expr],
        hint: Option<&Type>,
        span: Span,
    ) -> Outcome<Typed> {
        let name = primitive_name(primitive);
        if let Some(extra) = arguments.get(primitive.arity()) {
            return Err(Fault::new(extra.span, format!("one argument too many for `{name}`")));
        }
        let mut operands = arguments.iter().map(|argument| self.term(argument, None)).collect::<Outcome<Vec<_>>>()?;
        let hint = hint.map(|ty| self.types.likely(ty));
        let hinted = hint.as_ref().map(|ty| ty.uncurry().0).unwrap_or_default();
        let widest = if matches!(primitive, Primitive::Div | Primitive::Mod) { Type::INT } else { Type::RAT };
        let missing = (0..primitive.arity() - operands.len())
            .map(|i| hinted.get(i).copied().filter(|ty| !self.types.is_unknown(ty)));
        let vars: Vec<Var> = missing.map(|ty| Var::new("x", ty.unwrap_or(&widest).clone())).collect();
        operands.extend(vars.iter().map(|var| Typed::new(var.term(), var.ty().clone())));
        let operation = Operation {
            notation: Notation::Function(name.clone()),
            primitive: Some(primitive),
            symbol: name.to_string(),
            span,
        };
        let body = self.operate(&operation, operands)?;
        let ty = Type::arrows(vars.iter().map(|var| var.ty().clone()), body.ty);
        Ok(Typed { term: Term::lambdas(&vars, &body.term), ty, natural: body.natural })
    }

    fn operate(&mut self, operation: &Operation, mut operands: Vec<Typed>) -> Outcome<Typed> {
        for operand in &mut operands {
            operand.ty = self.types.settle(&operand.ty);
        }
        if operands.iter().any(|operand| self.types.is_unknown(&operand.ty)) {
            let is_comparison = matches!(operation.notation, Notation::Infix(operator) if operator.is_comparison());
            return Ok(self.undecided(operation.span, is_comparison.then(Type::boole)));
        }
        if let Some(typed) = operation.primitive.and_then(|primitive| arithmetic(primitive, &operands)) {
            return Ok(typed);
        }
        let overloads = self.scope.overloads(&operation.notation);
        let cost = |&candidate: &Const| {
            let mark = self.types.mark();
            let cost = self.overload(candidate, &operands).map(|(_, cost)| (cost, candidate));
            self.types.undo(mark);
            cost
        };
        let best = overloads.iter().filter_map(cost).min_by_key(|(cost, _)| *cost);
        best.and_then(|(_, candidate)| self.overload(candidate, &operands)).map(|(typed, _)| typed).ok_or_else(|| {
            let types: Vec<_> =
                operands.iter().map(|operand| format!("`{}`", self.show_type(&operand.natural_type()))).collect();
            let fault =
                Fault::new(operation.span, format!("`{}` does not apply to {}", operation.symbol, types.join(" and ")));
            match operation.primitive {
                Some(Primitive::Power) if operands[1].ty == Type::RAT => fault.note("an exponent must be an integer"),
                Some(Primitive::Div | Primitive::Mod) => fault.note("it takes integers"),
                _ => fault.note("a `notation` declaration gives an operator a meaning at further types"),
            }
        })
    }

    /// `candidate` applied to the operands, and how many of them had to be embedded.
    fn overload(&mut self, candidate: Const, operands: &[Typed]) -> Option<(Typed, usize)> {
        let (mut result, mut embeddings) = (self.instantiate(candidate)?, 0);
        for operand in operands {
            let Type::Arrow(from, to) = &result.ty else { return None };
            let argument = self.try_coerce(operand, from)?.term;
            embeddings += usize::from(!argument.is(&operand.term));
            result = Typed::new(result.term.apply([argument]), Type::clone(to));
        }
        Some((result, embeddings))
    }

    /// `left = right` as a term, and the type at which they are compared.
    pub(super) fn equality(&mut self, [left, right]: [&Expr; 2], span: Span) -> Outcome<(Term, Type)> {
        let mut first = self.term(left, None)?;
        first.ty = self.types.settle(&first.ty);
        let hint = Some(&first.ty).filter(|ty| ty.numeric().is_none() && !self.types.is_unknown(ty));
        let mut second = self.guided(right, hint)?;
        second.ty = self.types.settle(&second.ty);
        let is_open = |ty: &Type| ty.numeric().is_some() || self.types.is_unknown(ty);
        let ty = match (first.ty.numeric(), second.ty.numeric()) {
            (Some(_), Some(_)) => Type::RAT,
            _ if is_open(&first.ty) && is_open(&second.ty) => return Ok((self.undecided(span, None).term, Type::RAT)),
            _ if first.ty.sort().is_some() || second.ty.sort().is_some() => {
                return Err(Fault::new(span, "`=` compares data, not formulas").note("for formulas, write `<->`"));
            }
            _ if self.fits(&second, &first.ty) => first.ty.clone(),
            _ if let Some(embedded) = self.try_coerce(&first, &second.ty) => {
                first = embedded;
                second.ty.clone()
            }
            _ => {
                second = self.coerce(second, &first.natural_type(), right.span)?;
                first.natural_type()
            }
        };
        Ok((Term::constant(Const::Primitive(Primitive::Equal), [ty.clone()]).apply([first.term, second.term]), ty))
    }
}

/// The primitive applied, if the operands are numbers that it takes.
fn arithmetic(primitive: Primitive, operands: &[Typed]) -> Option<Typed> {
    let (left, right) = (operands.first()?, operands.last()?);
    let ty = primitive.result(left.ty.numeric()?, right.ty.numeric()?)?;
    // `-3` and `1/2` are numerals. They keep the type of the operation, so that `4/2` is a `rat` like any quotient.
    let term = match (primitive, left.term.as_number(), right.term.as_number()) {
        (Primitive::Negate, Some(value), _) => Term::number(-value),
        (Primitive::Divide, Some(a), Some(b)) if !b.is_zero() => Term::number(a.div_or_zero(b)),
        _ => Term::constant(Const::Primitive(primitive), []).apply(operands.iter().map(|operand| operand.term.clone())),
    };
    let bases = if primitive == Primitive::Power { &operands[..1] } else { operands };
    let keeps_pos = bases.iter().any(|operand| operand.natural_type() == Type::POS);
    let natural = (ty == Type::POS && !keeps_pos).then_some(Numeric::Nat);
    Some(Typed { term, ty, natural })
}
