//! The names in types, terms and patterns. A type that does not fit is passed over: errors are the elaborator's job.

use super::{Target, Typing, fields::Access, walk::Walk};
use crate::{
    elab::{Meaning, Namespace},
    guard::deep,
    kernel::{AlgebraId, Const, Type, TypeMap, TypeVar, Var},
    print::{Names, Notation},
    syntax::ast::{self, Expr, ExprKind, Operator, Reference, TypeKind},
};

/// Types are compared and dropped by plain recursion, so what lies deeper in a written one is left unknown.
const MAX_DEPTH: usize = 100;

impl Walk<'_> {
    pub fn type_variable(&mut self, name: &ast::Name) {
        let first = *self.type_variables.entry(name.text.clone()).or_insert(name.span);
        self.note(name.span, Target::Local(first));
    }

    pub fn ty(&mut self, ty: &ast::Type) -> Type {
        self.type_within(ty, 0)
    }

    fn type_within(&mut self, ty: &ast::Type, depth: usize) -> Type {
        let mut part = |ty| deep(|| self.type_within(ty, depth + 1));
        let known = match &ty.kind {
            TypeKind::Hole => None,
            TypeKind::Function(from, to) => Some(Type::arrow(part(from), part(to))),
            TypeKind::Sum(left, right) => Some(Type::sum(part(left), part(right))),
            TypeKind::Product(left, right) => Some(Type::pair(part(left), part(right))),
            TypeKind::Variable(name) => {
                self.type_variable(name);
                Some(Type::Var(TypeVar(name.text.trim_start_matches('\'').into())))
            }
            TypeKind::Named(reference, arguments) => {
                let arguments = arguments.iter().map(part).collect();
                match self.global(Namespace::Types, reference) {
                    Some(Meaning::Algebra(id)) => Some(Type::Algebra(*id, arguments)),
                    Some(Meaning::Type(ty)) => Some(ty.clone()),
                    _ => None,
                }
            }
        };
        known.filter(|_| depth < MAX_DEPTH).unwrap_or_else(|| self.types.fresh())
    }

    pub fn binder(&mut self, ast::Binder { name, ty }: &ast::Binder, expected: Option<Type>) -> Var {
        let (ty, typing) = match (ty, expected) {
            (Some(ty), _) => (self.ty(ty), Typing::Given),
            (None, Some(ty)) if !self.types.is_unknown(&ty) => (ty, Typing::Given),
            (None, _) => match self.scope.default_type(&name.text) {
                Some(ty) => (ty, self.var_declaration(&name.text).map_or(Typing::Uses, Typing::Var)),
                None => (self.types.fresh(), Typing::Uses),
            },
        };
        self.bind(name, ty, typing)
    }

    pub fn infer(&mut self, expr: &Expr) -> Type {
        let ty = self.types.fresh();
        self.check(expr, &ty);
        ty
    }

    pub fn check(&mut self, expr: &Expr, expected: &Type) {
        self.look(expr.span.start);
        if let Some(found) = deep(|| self.term(expr, expected)) {
            self.types.unify(expected, &found);
        }
        self.look(expr.span.end.saturating_add(1));
    }

    /// Its type, if that says more than `expected`.
    fn term(&mut self, expr: &Expr, expected: &Type) -> Option<Type> {
        match &expr.kind {
            ExprKind::Name(reference) => return self.name(reference),
            ExprKind::Apply(head, arguments) => {
                // A lambda comes last, since the other arguments tell the types of its variables.
                let (function, mut lambdas) = (self.infer(head), Vec::new());
                let result = self.apply(function, arguments, |this, argument, ty| match argument.kind {
                    ExprKind::Lambda(..) => lambdas.push((argument, ty.clone())),
                    _ => this.check(argument, ty),
                });
                self.types.unify(expected, &result);
                lambdas.iter().for_each(|(lambda, ty)| self.check(lambda, ty));
            }
            ExprKind::Pair(left, right) => {
                let pair = self.instance(Const::Constructor(AlgebraId::PAIR, 0))?;
                return Some(self.apply(pair, [&**left, right], Self::check));
            }
            ExprKind::Binary(operator, left, right) => {
                let operands = [self.infer(left), self.infer(right)];
                return self.operation(*operator, operands);
            }
            ExprKind::Annotated(inner, ty) => {
                let ty = self.ty(ty);
                self.check(inner, &ty);
                return Some(ty);
            }
            ExprKind::Field(record, name) => {
                let result = self.types.fresh();
                let access = Access { record: self.infer(record), name: name.clone(), result: result.clone() };
                if self.try_field(&access).is_none() {
                    self.accesses.push(access);
                }
                return Some(result);
            }
            ExprKind::Quantified(_, binders, body) => self.scoped(|this| {
                binders.iter().for_each(|binder| _ = this.binder(binder, None));
                this.infer(body);
            }),
            ExprKind::Lambda(binders, body) => self.scoped(|this| {
                let result = this.apply(expected.clone(), binders, |this, binder, ty| {
                    let var = this.binder(binder, Some(ty.clone()));
                    this.types.unify(ty, var.ty());
                });
                this.check(body, &result);
            }),
            ExprKind::Let(binder, value, body) => {
                let ty = if let Some(ty) = &binder.ty { self.ty(ty) } else { self.types.fresh() };
                self.check(value, &ty);
                self.scoped(|this| {
                    this.bind(&binder.name, ty, Typing::Given);
                    this.check(body, expected);
                });
            }
            ExprKind::If(test, yes, no) => {
                self.infer(test);
                [yes, no].iter().for_each(|branch| self.check(branch, expected));
            }
            ExprKind::Case(subject, branches) => {
                let ty = self.infer(subject);
                for ast::Branch { pattern, body } in branches {
                    self.scoped(|this| {
                        this.pattern(pattern, &ty);
                        this.check(body, expected);
                    });
                }
            }
            ExprKind::Negate(operand) | ExprKind::Not(operand) => _ = self.infer(operand),
            ExprKind::Hole | ExprKind::Numeral(_) => {}
        }
        None
    }

    pub fn name(&mut self, reference: &Reference) -> Option<Type> {
        let Reference { name, module } = reference;
        if module.is_none()
            && let Some(var) = self.local_in(&self.context.clone(), name)
        {
            return Some(var.ty().clone());
        }
        match self.global(Namespace::Terms, reference)? {
            Meaning::Constant(constant) => self.instance(*constant),
            _ => None,
        }
    }

    fn instance(&mut self, constant: Const) -> Option<Type> {
        let (parameters, ty) = self.scope.signature.scheme(constant)?;
        let types: Vec<Type> = parameters.iter().map(|_| self.types.fresh()).collect();
        Some(TypeMap(parameters, &types).apply(&ty))
    }

    /// Visits each argument of a function at its type, and gives the type of the result.
    pub fn apply<T>(
        &mut self,
        mut function: Type,
        arguments: impl IntoIterator<Item = T>,
        mut visit: impl FnMut(&mut Self, T, &Type),
    ) -> Type {
        for argument in arguments {
            let (from, to) = match self.types.shallow(&function) {
                Type::Arrow(from, to) => (Type::clone(&from), Type::clone(&to)),
                _ => {
                    let (from, to) = (self.types.fresh(), self.types.fresh());
                    self.types.unify(&function, &Type::arrow(from.clone(), to.clone()));
                    (from, to)
                }
            };
            visit(self, argument, &from);
            function = to;
        }
        function
    }

    /// The type of the result, if the operands leave just one of the operator's notations.
    fn operation(&mut self, operator: Operator, operands: [Type; 2]) -> Option<Type> {
        if matches!(operator, Operator::Equal | Operator::NotEqual) {
            self.types.unify(&operands[0], &operands[1]);
        }
        let is_algebra = |ty| matches!(self.types.shallow(ty), Type::Algebra(..));
        (matches!(operator, Operator::Cons | Operator::Append) || operands.iter().any(is_algebra)).then_some(())?;
        let attempt = |this: &mut Self, constant| {
            let (function, mut fits) = (this.instance(constant)?, true);
            let result = this.apply(function, &operands, |this, operand, ty| {
                fits &= this.types.unify(ty, operand) || ty.numeric().is_some() && this.is_number(operand);
            });
            fits.then_some(result)
        };
        let mut overloads = self.scope.overloads(&Notation::Infix(operator));
        overloads.retain(|constant| {
            let (mark, fits) = (self.types.mark(), attempt(self, *constant).is_some());
            self.types.undo(mark);
            fits
        });
        if let [only] = overloads[..] { attempt(self, only) } else { None }
    }

    fn is_number(&self, ty: &Type) -> bool {
        self.types.shallow(ty).numeric().is_some()
    }

    pub fn pattern(&mut self, expr: &Expr, ty: &Type) {
        deep(|| match &expr.kind {
            ExprKind::Name(Reference { name, module: None }) if !name.text.starts_with(char::is_uppercase) => {
                self.bind(name, ty.clone(), Typing::Given);
            }
            ExprKind::Apply(head, fields) => {
                let constructor = self.infer(head);
                let own = self.apply(constructor, fields, Self::pattern);
                self.types.unify(ty, &own);
            }
            ExprKind::Pair(left, right) | ExprKind::Binary(_, left, right) => {
                let parts = [self.types.fresh(), self.types.fresh()];
                self.pattern(left, &parts[0]);
                self.pattern(right, &parts[1]);
                let own = match (&expr.kind, parts) {
                    (ExprKind::Binary(operator, ..), parts) => self.operation(*operator, parts),
                    (_, [left, right]) => Some(Type::pair(left, right)),
                };
                own.inspect(|own| _ = self.types.unify(ty, own));
            }
            _ => self.check(expr, ty),
        })
    }
}
