//! The state of type inference, types as written, and bound variables.

use rustc_hash::FxHashMap;

use super::{
    Context, Fault, Meaning, Outcome, Scope, TypeUnknowns, module::Namespace, size::oversized_type,
    unknowns::MAX_TYPE_DEPTH,
};
use crate::{
    guard::deep,
    kernel::{Const, Numeric, Term, Type, TypeMap, TypeVar, Var},
    print::Names,
    syntax::{
        Span,
        ast::{self, TypeKind},
    },
};

/// A term with its least type.
#[derive(Clone)]
pub struct Typed {
    pub term: Term,
    pub ty: Type,
    /// The number type that a reader would give it, where that is larger: `n + 1` is a `pos`, but reads as a `nat`.
    pub natural: Option<Numeric>,
}

impl Typed {
    pub fn new(term: Term, ty: Type) -> Self {
        Self { term, ty, natural: None }
    }

    /// The type that a variable gets from this value.
    pub fn natural_type(&self) -> Type {
        match (&self.ty, self.natural) {
            (Type::Number(_), Some(natural)) => Type::Number(natural),
            _ => self.ty.clone(),
        }
    }
}

/// What one attempt at an expression leaves to be looked at when it ends.
#[derive(Default)]
struct Pending {
    /// Variables without a given type.
    binders: Vec<(ast::Name, Type)>,
    /// The first operator whose operand had no type yet. The term built for it is a placeholder.
    undecided: Option<Span>,
    /// The types at which boolean `=` was used.
    equalities: Vec<(Span, Type)>,
    /// The expressions that are part of no other.
    wholes: Vec<(Span, Typed)>,
    is_in_expression: bool,
}

pub struct Elaborator<'a> {
    pub scope: Scope<'a>,
    pub context: Context,
    pub types: TypeUnknowns,
    /// The variables made for `_`, where a tactic can infer them.
    pub holes: Option<Vec<Var>>,
    /// The types that earlier attempts found for bound variables.
    inferred: FxHashMap<Span, Type>,
    pending: Pending,
    /// How far inside a written type elaboration is.
    type_depth: usize,
}

impl<'a> Elaborator<'a> {
    pub fn new(scope: Scope<'a>, context: Context) -> Self {
        let (types, inferred, pending) = Default::default();
        Self { scope, context, types, holes: None, inferred, pending, type_depth: 0 }
    }

    /// Runs `attempt` until the types of its bound variables are known. An operator forces no type, so one that comes
    /// before the place that fixes its operand's type is elaborated in the next attempt. All elaboration passes
    /// through here, so this is where the bounds on size apply.
    pub fn resolving<T>(&mut self, mut attempt: impl FnMut(&mut Self) -> Outcome<T>) -> Outcome<T> {
        loop {
            let (mark, context, holes) = (self.types.mark(), self.context.clone(), self.holes.clone());
            let result = attempt(self);
            self.context = context;
            let Pending { binders, undecided, equalities, wholes, .. } = std::mem::take(&mut self.pending);
            let binders = binders.into_iter().map(|(name, ty)| (name, self.types.likely(&ty)));
            let (open, known): (Vec<_>, Vec<_>) = binders.partition(|(_, ty)| TypeUnknowns::has_unknown(ty));
            if undecided.is_some() && !known.is_empty() {
                self.inferred.extend(known.into_iter().map(|(name, ty)| (name.span, ty)));
                self.types.undo(mark);
                self.holes = holes;
                continue;
            }
            let result = result?;
            if let Some((name, _)) = open.first().filter(|_| undecided.is_some() || self.holes.is_none()) {
                let advice = format!("write `{0} : TYPE`, or declare `var {0} : TYPE`", name.text);
                return Err(Fault::new(name.span, format!("the type of `{}` is not known", name.text)).note(advice));
            }
            if let Some(span) = undecided {
                return Err(Fault::new(span, "the type of an operand is not known").note("write it as `(term : TYPE)`"));
            }
            wholes.iter().try_for_each(|(span, whole)| self.check_size(*span, whole))?;
            for (span, ty) in equalities {
                if !self.scope.signature.is_finitary(&self.types.finish(&ty)) {
                    let message = format!("a program cannot compare values of type `{}`", self.show_type(&ty));
                    return Err(Fault::new(span, message)
                        .note("boolean `=` needs a type without functions, type variables or coinductive data"));
                }
            }
            return Ok(result);
        }
    }

    /// A finished term, of the type `expected` if one is given.
    pub fn closed_term(&mut self, expr: &ast::Expr, expected: Option<&Type>) -> Outcome<Typed> {
        self.closed(|this| this.term(expr, expected))
    }

    pub fn closed_application(&mut self, constant: Const, arguments: &[ast::Expr]) -> Outcome<Typed> {
        self.closed(|this| this.apply_constant(constant, &arguments.iter().collect::<Vec<_>>(), None))
    }

    fn closed(&mut self, attempt: impl FnMut(&mut Self) -> Outcome<Typed>) -> Outcome<Typed> {
        let typed = self.resolving(attempt)?;
        Ok(Typed { term: self.types.finish_term(&typed.term), ty: self.types.finish(&typed.ty), ..typed })
    }

    pub fn closed_formula(&mut self, expr: &ast::Expr) -> Outcome<Term> {
        Ok(self.closed_term(expr, Some(&Type::PROP))?.term)
    }

    /// Elaborates the expression at `span`, and notes it for [`Self::resolving`] unless it is part of another.
    pub(super) fn noting(&mut self, span: Span, elaborate: impl FnOnce(&mut Self) -> Outcome<Typed>) -> Outcome<Typed> {
        if std::mem::replace(&mut self.pending.is_in_expression, true) {
            return elaborate(self);
        }
        let outcome = elaborate(self);
        self.pending.is_in_expression = false;
        outcome.inspect(|whole| self.pending.wholes.push((span, whole.clone())))
    }

    /// Stands in for an operation whose operand has no type yet.
    pub(super) fn undecided(&mut self, span: Span, ty: Option<Type>) -> Typed {
        self.pending.undecided.get_or_insert(span);
        Typed::new(Term::boolean(true), ty.unwrap_or_else(|| self.types.fresh()))
    }

    pub(super) fn require_finitary(&mut self, span: Span, ty: Type) {
        self.pending.equalities.push((span, ty));
    }

    /// A constructor, constant or predicate, with unknown type arguments.
    pub(super) fn instantiate(&mut self, constant: Const) -> Option<Typed> {
        let (parameters, ty) = self.scope.signature.scheme(constant)?;
        let types: Vec<Type> = parameters.iter().map(|_| self.types.fresh()).collect();
        let ty = TypeMap(parameters, &types).apply(&ty);
        Some(Typed::new(Term::constant(constant, types), ty))
    }

    /// Brings a variable into scope. Its type is the annotation, else `expected`, else that of its `var` declaration,
    /// else that of the place where it is used.
    pub(super) fn bind(&mut self, binder: &ast::Binder, expected: Option<&Type>) -> Outcome<Var> {
        let ty = match (&binder.ty, expected.filter(|ty| !self.types.is_unknown(ty))) {
            (Some(ty), _) => self.ty(ty)?,
            (None, Some(ty)) => ty.clone(),
            (None, None) => {
                let known = self
                    .scope
                    .default_type(&binder.name.text)
                    .or_else(|| self.inferred.get(&binder.name.span).cloned());
                known.unwrap_or_else(|| {
                    let ty = expected.cloned().unwrap_or_else(|| self.types.fresh());
                    self.pending.binders.push((binder.name.clone(), ty.clone()));
                    ty
                })
            }
        };
        let var = Var::new(binder.name.text.clone(), ty);
        self.context = self.context.with_var(&var);
        Ok(var)
    }

    /// As [`Self::bind`], for a variable of a quantifier, lambda or `let`.
    pub(super) fn bind_data(&mut self, binder: &ast::Binder, expected: Option<&Type>) -> Outcome<Var> {
        let var = self.bind(binder, expected)?;
        if var.ty().any(&mut |part| matches!(part, Type::Formula(_))) {
            let fault =
                Fault::new(binder.name.span, format!("`{}` is a predicate, so it cannot be bound here", var.name()));
            return Err(fault.note("a predicate can only be a parameter of a declaration: `theorem T (A : prop) : …`"));
        }
        Ok(var)
    }

    /// Runs `inner`, and then forgets the variables that it has bound.
    pub(super) fn scoped<T>(&mut self, inner: impl FnOnce(&mut Self) -> T) -> T {
        let context = self.context.clone();
        let result = inner(self);
        self.context = context;
        result
    }

    pub(super) fn ty(&mut self, ty: &ast::Type) -> Outcome<Type> {
        if self.type_depth == MAX_TYPE_DEPTH {
            return Err(oversized_type(ty.span));
        }
        self.type_depth += 1;
        let result = self.written_type(ty);
        self.type_depth -= 1;
        result
    }

    /// The type of a name, which may have been declared with predicates as parameters.
    pub(super) fn type_of_name(&mut self, mut ty: &ast::Type) -> Outcome<Type> {
        let mut parameters = Vec::new();
        while let TypeKind::Function(from, to) = &ty.kind {
            if parameters.len() == MAX_TYPE_DEPTH {
                return Err(oversized_type(ty.span));
            }
            parameters.push(self.ty(from)?);
            ty = to;
        }
        Ok(Type::arrows(parameters, self.ty(ty)?))
    }

    fn written_type(&mut self, ty: &ast::Type) -> Outcome<Type> {
        deep(|| {
            Ok(match &ty.kind {
                TypeKind::Hole => self.types.fresh(),
                TypeKind::Variable(name) => Type::Var(type_var(name)),
                TypeKind::Function(from, to) => Type::arrow(self.data_type(from)?, self.ty(to)?),
                TypeKind::Sum(left, right) => Type::sum(self.data_type(left)?, self.data_type(right)?),
                TypeKind::Product(left, right) => Type::pair(self.data_type(left)?, self.data_type(right)?),
                TypeKind::Named(reference, arguments) => {
                    let types = arguments.iter().map(|argument| self.data_type(argument)).collect::<Outcome<_>>()?;
                    let (wanted, named) = match self.scope.resolve_in(Namespace::Types, reference, &Vec::new)? {
                        Meaning::Algebra(id) => {
                            (self.scope.signature.algebra(*id).type_parameters.len(), Type::Algebra(*id, types))
                        }
                        // An algebra that is being declared has its parameters here.
                        Meaning::Type(Type::Algebra(id, parameters)) => (parameters.len(), Type::Algebra(*id, types)),
                        Meaning::Type(named) => (0, named.clone()),
                        _ => return Err(Fault::Echo),
                    };
                    if wanted != arguments.len() {
                        let (name, given) = (&reference.name.text, arguments.len());
                        return Err(Fault::new(
                            ty.span,
                            format!("`{name}` takes {wanted} type argument(s), not {given}"),
                        ));
                    }
                    named
                }
            })
        })
    }

    pub(super) fn data_type(&mut self, ty: &ast::Type) -> Outcome<Type> {
        let result = self.ty(ty)?;
        if result.sort().is_some() {
            return Err(Fault::new(ty.span, "a predicate type cannot stand here; only a type of data can"));
        }
        Ok(result)
    }

    pub fn show_type(&self, ty: &Type) -> String {
        self.scope.printer().ty(&self.types.likely(ty))
    }
}

pub(super) fn type_var(name: &ast::Name) -> TypeVar {
    TypeVar(name.text.trim_start_matches('\'').into())
}
