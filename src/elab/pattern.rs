//! Patterns, and `case` expressions, where the first branch that matches is taken.

use super::{DiagnosticKind, Elaborator, Fault, Meaning, Outcome, Typed, expression::let_in};
use crate::{
    derived::build::tuple,
    guard::deep,
    kernel::{AlgebraId, Const, Equation, Numeric, Pattern, Signature, Term, Type, Var},
    number::Rational,
    print::Notation,
    syntax::{
        Span,
        ast::{Branch, Expr, ExprKind, Reference},
    },
};

/// A numeral in a pattern is spelt out in constructors.
const MAX_NUMERAL: i64 = 1000;
/// Bounds the splits of one `case`, which can be exponential in its branches.
const MAX_SPLITS: usize = 20_000;
/// Bounds the constructors of one rule or branch, which take time in the square of their number.
const MAX_CONSTRUCTORS: usize = 2 * MAX_NUMERAL as usize;

/// What the patterns of one rule or branch have had so far.
#[derive(Default)]
pub(super) struct LeftSide {
    vars: Vec<Var>,
    constructors: usize,
}

impl LeftSide {
    fn add_constructors(&mut self, count: usize, span: Span) -> Outcome<()> {
        self.constructors += count;
        if self.constructors > MAX_CONSTRUCTORS {
            let message = format!("the pattern is too large: it has more than {MAX_CONSTRUCTORS} constructors");
            return Err(Fault::new(span, message)
                .of_kind(DiagnosticKind::Limit)
                .note("bind a part of it to a variable, and look at that with `case`"));
        }
        Ok(())
    }
}

impl Elaborator<'_> {
    /// Elaborates a pattern at `ty` and brings its variables into scope.
    pub(super) fn pattern(&mut self, expr: &Expr, ty: &Type, left_side: &mut LeftSide) -> Outcome<Pattern> {
        let is_variable =
            |reference: &Reference| reference.module.is_none() && !reference.name.text.starts_with(char::is_uppercase);
        let no_pattern = || {
            Fault::new(expr.span, "this is not a pattern")
                .note("a pattern is a variable, `_`, a numeral, or a constructor such as `Succ` applied to patterns")
        };
        let (meaning, fields): (Meaning, Vec<&Expr>) = match &expr.kind {
            ExprKind::Hole => return Ok(Pattern::Var(Var::new("_", ty.clone()))),
            ExprKind::Name(reference) if is_variable(reference) => {
                let var = Var::new(reference.name.text.clone(), ty.clone());
                if left_side.vars.iter().any(|other| other.name() == var.name()) {
                    let fault = Fault::new(expr.span, format!("`{}` occurs twice in this pattern", var.name()));
                    return Err(fault.note("use two variables, and compare them with `if`"));
                }
                self.context = self.context.with_var(&var);
                left_side.vars.push(var.clone());
                return Ok(Pattern::Var(var));
            }
            ExprKind::Numeral(value) => {
                let pattern = self.numeral_pattern(value, ty, expr.span)?;
                let parts = std::iter::successors(Some(&pattern), |part| match part {
                    Pattern::Constructor(_, fields) => fields.first(),
                    Pattern::Var(_) => None,
                });
                left_side.add_constructors(parts.count(), expr.span)?;
                return Ok(pattern);
            }
            ExprKind::Name(reference) => {
                let advice = |fault: Fault| fault.note("in a pattern, a variable starts with a small letter");
                (self.scope.resolve(reference, &Vec::new).map_err(advice)?.clone(), Vec::new())
            }
            ExprKind::Apply(head, fields) => match &head.kind {
                ExprKind::Name(reference) if !is_variable(reference) => {
                    (self.scope.resolve(reference, &Vec::new)?.clone(), fields.iter().collect())
                }
                _ => return Err(no_pattern()),
            },
            ExprKind::Pair(left, right) => {
                (Meaning::Constant(Const::Constructor(AlgebraId::PAIR, 0)), vec![left, right])
            }
            ExprKind::Binary(operator, left, right) => {
                let wanted = self.types.shallow(ty);
                let mut constructors = self.scope.overloads(&Notation::Infix(*operator));
                constructors.retain(|constant| matches!(constant, Const::Constructor(..)));
                constructors.sort_by_key(|constant| !matches!((constant, &wanted), (Const::Constructor(a, _), Type::Algebra(b, _)) if a == b));
                (Meaning::Constant(*constructors.first().ok_or_else(no_pattern)?), vec![left, right])
            }
            _ => return Err(no_pattern()),
        };
        left_side.add_constructors(1, expr.span)?;
        let (index, own_type) = match meaning {
            Meaning::Numeral(numeric, index) => (index, Type::Number(numeric)),
            Meaning::Constant(Const::Constructor(id, index)) => {
                let parameters = &self.scope.signature.algebra(id).type_parameters;
                (index, Type::Algebra(id, parameters.iter().map(|_| self.types.fresh()).collect()))
            }
            _ => return Err(no_pattern()),
        };
        if !self.types.unify(&own_type, ty) {
            let (found, wanted) = (self.show_type(&own_type), self.show_type(ty));
            return Err(Fault::new(expr.span, format!("this pattern is for `{found}`, but the value is `{wanted}`")));
        }
        let constructor = self.scope.signature.constructors(&own_type).ok_or(Fault::Echo)?.swap_remove(index);
        if constructor.fields.len() != fields.len() {
            let (name, wanted) = (constructor.name, constructor.fields.len());
            return Err(Fault::new(expr.span, format!("`{name}` takes {wanted} argument(s), not {}", fields.len())));
        }
        let fields = fields.into_iter().zip(&constructor.fields).map(|(pattern, field)| {
            let ty = self.types.likely(&field.ty);
            deep(|| self.pattern(pattern, &ty, left_side))
        });
        Ok(Pattern::Constructor(index, fields.collect::<Outcome<_>>()?))
    }

    fn numeral_pattern(&mut self, value: &Rational, ty: &Type, span: Span) -> Outcome<Pattern> {
        if self.types.is_unknown(&self.types.likely(ty)) {
            self.types.unify(ty, &Type::NAT);
        }
        let wrap = |inner, index| Pattern::Constructor(index, vec![inner]);
        let base = Pattern::Constructor(0, Vec::new());
        match (self.types.settle(ty).numeric(), value.to_i64()) {
            (Some(Numeric::Nat), Some(n @ 0..=MAX_NUMERAL)) => Ok((0..n).fold(base, |inner, _| wrap(inner, 1))),
            (Some(Numeric::Pos), Some(p @ 1..)) => {
                Ok((0..p.ilog2()).rfold(base, |inner, bit| wrap(inner, 1 + (p >> bit & 1) as usize)))
            }
            _ => Err(Fault::new(span, format!("this numeral is no pattern at type `{}`", self.show_type(ty))).note(
                format!("a pattern can be a `pos`, or a `nat` up to {MAX_NUMERAL}; otherwise compare with `if`"),
            )),
        }
    }

    pub(super) fn case(
        &mut self,
        subject: &Expr,
        branches: &[Branch],
        hint: Option<&Type>,
        span: Span,
    ) -> Outcome<Typed> {
        let value = self.term(subject, None)?;
        let (var, result) = (Var::new("x", value.natural_type()), self.branch_type(hint));
        let mut arms = Vec::new();
        for Branch { pattern, body } in branches {
            arms.push(self.scoped(|this| {
                Outcome::Ok((this.pattern(pattern, var.ty(), &mut LeftSide::default())?, this.check(body, &result)?))
            })?);
        }
        let rows = arms.iter().enumerate().map(|(index, (pattern, body))| Row {
            index,
            tests: vec![(var.clone(), pattern)],
            body: body.clone(),
        });
        let body = self.split_rows(rows.collect(), branches, &var.term(), &result, span)?;
        let mut uses = 0;
        body.for_each_var(&mut |other| uses += usize::from(*other == var));
        let term = if uses > 1 && value.term.as_var().is_none() {
            let_in(&var, value.term, &result, &body)
        } else {
            body.substitute(&[var], &[value.term])
        };
        Ok(Typed::new(term, result))
    }

    /// The rules of a constant as one term, which splits on `subjects`.
    pub(super) fn split_on(
        &self,
        subjects: &[Var],
        equations: &[Equation],
        written: &[Branch],
        result: &Type,
        span: Span,
    ) -> Outcome<Term> {
        let rows = equations.iter().enumerate().map(|(index, Equation { patterns, value })| Row {
            index,
            tests: subjects.iter().cloned().zip(patterns).collect(),
            body: value.clone(),
        });
        self.split_rows(
            rows.collect(),
            written,
            &tuple(subjects.iter().map(|var| (var.ty().clone(), var.term()))),
            result,
            span,
        )
    }

    fn split_rows(&self, rows: Vec<Row>, written: &[Branch], case: &Term, result: &Type, span: Span) -> Outcome<Term> {
        let mut splitter = Splitter { elaborator: self, result, is_used: vec![false; rows.len()], splits: 0, span };
        let body = splitter.split(rows, case)?;
        match splitter.is_used.iter().position(|is_used| !is_used) {
            Some(unused) => {
                Err(Fault::new(written[unused].pattern.span, "this branch is never taken: earlier ones cover it"))
            }
            None => Ok(body),
        }
    }
}

#[derive(Clone)]
struct Row<'p> {
    index: usize,
    tests: Vec<(Var, &'p Pattern)>,
    body: Term,
}

/// Turns nested patterns into one split after another.
struct Splitter<'e, 'a> {
    elaborator: &'e Elaborator<'a>,
    result: &'e Type,
    is_used: Vec<bool>,
    splits: usize,
    span: Span,
}

impl Splitter<'_, '_> {
    /// `case` is the subject as far as it is known here.
    fn split(&mut self, mut rows: Vec<Row>, case: &Term) -> Outcome<Term> {
        let scope = self.elaborator.scope;
        let Some(first) = rows.first_mut() else {
            return Err(Fault::new(self.span, format!("no branch covers `{}`", scope.show_case(case))));
        };
        let Some((subject, _)) =
            first.tests.iter().find(|(_, pattern)| matches!(pattern, Pattern::Constructor(..))).cloned()
        else {
            self.is_used[first.index] = true;
            let image = |var: &Var| {
                first
                    .tests
                    .iter()
                    .find(|test| matches!(test.1, Pattern::Var(own) if own == var))
                    .map(|test| test.0.term())
            };
            return Ok(first.body.map_vars(&image));
        };
        self.splits += 1;
        if self.splits > MAX_SPLITS {
            return Err(Fault::new(self.span, "this `case` is too intricate; nest several simpler ones")
                .of_kind(DiagnosticKind::Limit));
        }
        let ty = self.elaborator.types.likely(subject.ty());
        let mut term = Term::constant(Const::Case, [ty.clone(), self.result.clone()]).apply([subject.term()]);
        for index in 0..scope.signature.constructors(&ty).map_or(0, |constructors| constructors.len()) {
            let fields = field_vars(scope.signature, &ty, index, &subject, &rows);
            let narrowed = rows.iter().cloned().filter_map(|mut row| {
                let test = row
                    .tests
                    .iter()
                    .position(|(var, pattern)| *var == subject && matches!(pattern, Pattern::Constructor(..)));
                if let Some((_, Pattern::Constructor(wanted, patterns))) = test.map(|test| row.tests.remove(test)) {
                    row.tests.extend(fields.iter().cloned().zip(patterns));
                    return (*wanted == index).then_some(row);
                }
                Some(row)
            });
            let value = Term::construct(&ty, index, &fields.iter().map(Var::term).collect::<Vec<_>>());
            let case = case.substitute(std::slice::from_ref(&subject), &[value]);
            let body = deep(|| self.split(narrowed.collect(), &case))?;
            term = term.apply([Term::lambdas(&fields, &body)]);
        }
        Ok(term)
    }
}

/// Variables for the fields of a constructor, named as in the first branch that matches `subject` with it.
fn field_vars(signature: &Signature, ty: &Type, index: usize, subject: &Var, rows: &[Row]) -> Vec<Var> {
    let written = rows.iter().flat_map(|row| &row.tests).find_map(|(var, pattern)| match pattern {
        Pattern::Constructor(wanted, patterns) if var == subject && *wanted == index => Some(patterns),
        _ => None,
    });
    let fields = signature.constructors(ty).map(|mut constructors| constructors.swap_remove(index).fields);
    let var = |(i, field): (usize, crate::kernel::Binder)| match written.map(|patterns| &patterns[i]) {
        Some(Pattern::Var(var)) => Var::new(var.name().clone(), field.ty),
        _ => field.fresh(),
    };
    fields.into_iter().flatten().enumerate().map(var).collect()
}
