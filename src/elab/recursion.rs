//! Definitions that recurse by a measure, before their termination is proved.

use super::{Declarer, Elaborator, Fault, Outcome, module::Namespace};
use crate::{
    derived::build::type_vars,
    kernel::{Const, Kind, Signature, Term, TheoremId, Type, TypeMap, TypeVar, Var},
    syntax::ast::{self, ExprKind},
};

/// The equation `this parameters = body`, and the measure of the parameters.
pub struct Recursion {
    pub this: Var,
    pub type_parameters: Vec<TypeVar>,
    pub parameters: Vec<Var>,
    pub result: Type,
    pub body: Term,
    pub size: Term,
}

/// The theorems that stand in for the computation rules of a function with a measure.
pub struct Unfolding {
    /// The definition as it is written.
    pub equation: TheoremId,
    /// The same, with an equation for each branch.
    pub cases: TheoremId,
    /// The measure, as a function of the parameters.
    pub size: Term,
}

impl Unfolding {
    /// The measure at the types of `function`.
    pub fn size_at(&self, signature: &Signature, function: &Term) -> Term {
        let Kind::Const(Const::Defined(id), types) = function.kind() else { return self.size.clone() };
        self.size.substitute_types(TypeMap(&signature.constant(*id).type_parameters, types))
    }
}

impl Elaborator<'_> {
    /// Brings the function that is being defined into scope.
    fn bind_function(&mut self, name: &ast::Name, ty: Type) -> Var {
        let this = Var::new(name.text.clone(), ty);
        self.context = self.context.with_var(&this);
        this
    }
}

impl Declarer<'_> {
    pub fn measured_definition(&self, definition: &ast::Definition, size: &ast::Expr) -> Outcome<Recursion> {
        self.recursion(definition, Some(size))
    }

    pub(super) fn recursion(&self, definition: &ast::Definition, size: Option<&ast::Expr>) -> Outcome<Recursion> {
        let ast::Definition { name, parameters, result, body, .. } = definition;
        self.check_new(Namespace::Terms, &name.text, name.span)?;
        let advice = || format!("write `def {} … : TYPE := …`", name.text);
        let written = (result.as_ref())
            .ok_or_else(|| Fault::new(name.span, "a recursive definition needs its result type").note(advice()))?;
        let mut elaborator = self.elaborator();
        let result = elaborator.computed_type(written)?;
        let (vars, mut terms) = elaborator.resolving(|elaborator| {
            let mut vars = elaborator.parameters(parameters)?;
            let size = size.map_or(Ok(Term::number(0)), |size| elaborator.term(size, None).map(|it| it.term))?;
            let ty = Type::arrows(vars.iter().map(|var| var.ty().clone()), result.clone());
            vars.push(elaborator.bind_function(name, ty));
            Ok((vars, [elaborator.check(body, &result)?, size]))
        })?;
        let mut parameters = elaborator.finish(&vars, &mut terms);
        let (this, [body, size]) = (parameters.remove(vars.len() - 1), terms);
        Ok(Recursion { type_parameters: type_vars([this.ty()]), this, parameters, result, body, size })
    }

    /// The rules become the branches of one `case`. The measure is a function of the arguments that they match.
    pub fn measured_constant(&self, constant: &ast::Constant, size: &ast::Expr) -> Outcome<Recursion> {
        self.check_new(Namespace::Terms, &constant.name.text, constant.name.span)?;
        let mut elaborator = self.elaborator();
        let ty = elaborator.computed_type(&constant.ty)?;
        let this = elaborator.bind_function(&constant.name, ty.clone());
        let equations = elaborator.equations(constant, &ty)?;
        let arity = equations.first().map_or(0, |equation| equation.patterns.len());
        let (types, result) = (&ty.uncurry().0[..arity], ty.after(arity).unwrap_or(&ty).clone());

        let names = if let ExprKind::Lambda(binders, _) = &size.kind { &binders[..] } else { &[] };
        let parameter = |(position, ty): (usize, &&Type)| {
            let name = names.get(position).filter(|binder| !binder.name.is_wildcard());
            Var::new(name.map_or("x".into(), |binder| binder.name.text.clone()), Type::clone(ty))
        };
        let parameters: Vec<Var> = types.iter().enumerate().map(parameter).collect();
        let function = Type::arrows(types.iter().copied().cloned(), Type::RAT);
        let size = self.elaborator().closed_term(size, Some(&function)).map_err(|fault| {
            fault.note(format!("the measure of a `const` is a function of its {arity} argument(s): `measure [x, …] …`"))
        })?;
        let size = size.term.beta(parameters.iter().map(Var::term));
        let body = elaborator.split_on(&parameters, &equations, &constant.rules, &result, constant.name.span)?;
        Ok(Recursion { type_parameters: type_vars([&ty]), this, parameters, result, body, size })
    }
}
