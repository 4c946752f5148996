//! Declarations, all but their proofs.

use super::{
    Context, Elaborator, Entry, FactRef, Fault, Meaning, ModuleId, Modules, Namespace, Outcome, Scope, TypeUnknowns,
    pattern::LeftSide,
};
use crate::{
    derived::build::type_vars,
    guard::deep,
    kernel::{Const, Equation, Kind, Name, Pattern, Primitive, Signature, Sort, Statement, Term, Type, Var},
    print::Notation,
    syntax::{
        Span,
        ast::{self, ExprKind, Operator, Reference, Symbol},
    },
};

/// Adds declarations to one module.
pub struct Declarer<'a> {
    pub signature: &'a mut Signature,
    pub modules: &'a mut Modules,
    pub module: ModuleId,
}

impl Elaborator<'_> {
    /// The parameters of a declaration with their inferred types, and its `terms` in terms of those.
    pub(super) fn finish(&self, parameters: &[Var], terms: &mut [Term]) -> Vec<Var> {
        let finished: Vec<Var> =
            parameters.iter().map(|var| Var::new(var.name().clone(), self.types.finish(var.ty()))).collect();
        let images: Vec<Term> = finished.iter().map(Var::term).collect();
        for term in terms {
            *term = self.types.finish_term(term).substitute(parameters, &images);
        }
        finished
    }

    pub fn parameters_and_formula(&mut self, statement: &ast::Statement) -> Outcome<(Vec<Var>, Term)> {
        let (parameters, mut formula) = self.resolving(|this| {
            Ok((this.parameters(&statement.parameters)?, [this.check(&statement.formula, &Type::PROP)?]))
        })?;
        let parameters = self.finish(&parameters, &mut formula);
        let [formula] = formula;
        Ok((parameters, formula))
    }

    pub(super) fn parameters(&mut self, binders: &[ast::Binder]) -> Outcome<Vec<Var>> {
        binders.iter().map(|binder| self.bind(binder, None)).collect()
    }

    /// A type that is written out in full.
    pub(super) fn declared_type(&mut self, ty: &ast::Type) -> Outcome<Type> {
        let result = self.ty(ty)?;
        if TypeUnknowns::has_unknown(&result) {
            Err(Fault::new(ty.span, "write this type out, without `_`"))
        } else {
            Ok(result)
        }
    }

    /// The type of something that recursion defines.
    pub(super) fn computed_type(&mut self, ty: &ast::Type) -> Outcome<Type> {
        let declared = self.declared_type(ty)?;
        if declared.sort().is_some() {
            return Err(Fault::new(ty.span, "a `const`, or a `def` with a measure, computes data")
                .note("define a predicate with a plain `def` or `inductive`, or return `boole`"));
        }
        Ok(declared)
    }

    /// The rules of a constant of type `ty`.
    pub(super) fn equations(&mut self, constant: &ast::Constant, ty: &Type) -> Outcome<Vec<Equation>> {
        let mut equations: Vec<Equation> = Vec::new();
        for rule in &constant.rules {
            let equation = self.equation(&constant.name.text, ty, rule)?;
            if let Some(first) = equations.first().filter(|first| first.patterns.len() != equation.patterns.len()) {
                let message =
                    format!("every rule needs as many patterns as the first, which has {}", first.patterns.len());
                return Err(Fault::new(rule.pattern.span, message));
            }
            equations.push(equation);
        }
        Ok(equations)
    }

    fn equation(&mut self, name: &str, ty: &Type, rule: &ast::Branch) -> Outcome<Equation> {
        let (head, arguments) = match &rule.pattern.kind {
            ExprKind::Apply(head, arguments) => (&**head, &arguments[..]),
            _ => (&rule.pattern, &[][..]),
        };
        if !matches!(&head.kind, ExprKind::Name(reference) if *reference.name.text == *name) {
            return Err(Fault::new(head.span, format!("a rule of `{name}` must start with `{name}`")));
        }
        let too_many = || Fault::new(rule.pattern.span, format!("too many patterns for `{name}`"));
        let result = ty.after(arguments.len()).ok_or_else(too_many)?;
        let (patterns, value) = self.resolving(|this| {
            let mut left_side = LeftSide::default();
            let patterns =
                arguments.iter().zip(ty.uncurry().0).map(|(pattern, ty)| this.pattern(pattern, ty, &mut left_side));
            let patterns: Vec<Pattern> = patterns.collect::<Outcome<_>>()?;
            Ok((patterns, deep(|| this.check(&rule.body, result))?))
        })?;
        Ok(Equation { patterns, value: self.types.finish_term(&value) })
    }
}

impl Declarer<'_> {
    pub fn scope(&self) -> Scope<'_> {
        Scope::new(self.signature, self.modules, self.module)
    }

    pub(super) fn elaborator(&self) -> Elaborator<'_> {
        Elaborator::new(self.scope(), Context::default())
    }

    pub(super) fn check_new(&self, namespace: Namespace, name: &str, span: Span) -> Outcome<()> {
        if name == "_" {
            return Err(Fault::new(span, "a declaration needs a name"));
        }
        match self.modules[self.module].names(namespace).get(name) {
            Some(entry) if entry.span != Some(span) => {
                Err(Fault::new(span, format!("`{name}` is already declared in this file")).note("choose another name"))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn add_in(&mut self, namespace: Namespace, name: Name, span: Span, meaning: Meaning) -> Outcome<()> {
        self.check_new(namespace, &name, span)?;
        let entry = Entry { meaning, span: Some(span), birth: self.modules.birth };
        self.modules[self.module].insert(namespace, name, entry);
        Ok(())
    }

    /// Gives a name its meaning. Only the declaration at the same `span` may change it afterwards.
    pub fn add(&mut self, name: Name, span: Span, meaning: Meaning) -> Outcome<()> {
        self.add_in(Namespace::Terms, name, span, meaning)
    }

    /// Marks the names of a declaration with an error, so that their uses raise no more errors.
    pub fn add_broken(&mut self, declaration: &ast::DeclarationKind) {
        use ast::DeclarationKind::{Algebra, Broken};
        for ast::Name { text, span } in declaration.names() {
            // A name that was declared before keeps its meaning.
            let _ = self.add_in(Namespace::Terms, text.clone(), *span, Meaning::Broken);
            if matches!(declaration, Algebra(_) | Broken { .. }) {
                let _ = self.add_in(Namespace::Types, text.clone(), *span, Meaning::Broken);
            }
        }
    }

    pub fn vars(&mut self, names: &[ast::Name], ty: &ast::Type) -> Outcome<()> {
        let ty = self.elaborator().declared_type(ty)?;
        let stamp = self.modules.birth.stamp;
        for name in names {
            self.modules[self.module].var_types.entry(name.text.clone()).or_default().push((ty.clone(), stamp));
        }
        Ok(())
    }

    pub fn definition(&mut self, definition: &ast::Definition) -> Outcome<()> {
        match self.plain_definition(definition) {
            Err(Fault::Error(report)) if report.unknown.as_deref() == Some(&*definition.name.text) => {
                self.recursive_definition(definition)
            }
            outcome => outcome,
        }
    }

    fn plain_definition(
        &mut self,
        ast::Definition { name, parameters, result, body, .. }: &ast::Definition,
    ) -> Outcome<()> {
        self.check_new(Namespace::Terms, &name.text, name.span)?;
        let mut elaborator = self.elaborator();
        let (parameters, declared, typed) = elaborator.resolving(|this| {
            let parameters = this.parameters(parameters)?;
            let declared = result.as_ref().map(|ty| this.ty(ty)).transpose()?;
            let typed = this.term(body, declared.as_ref())?;
            Ok((parameters, declared, typed))
        })?;
        let mut result = elaborator.types.finish(&declared.unwrap_or_else(|| typed.natural_type()));
        let mut value = [typed.term];
        let parameters = elaborator.finish(&parameters, &mut value);
        if result.sort() == Some(Sort::Prop) && !self.signature.has_content(&value[0]) {
            result = Type::arrows(result.uncurry().0.into_iter().cloned(), Type::NCPROP);
        }
        let type_parameters = type_vars(parameters.iter().map(Var::ty).chain([&result]));
        let id = self.signature.define(name.text.clone(), type_parameters, &parameters, result, &value[0]);
        let id = id.map_err(|error| self.scope().explain(body.span, &error))?;
        self.add(name.text.clone(), name.span, Meaning::Constant(Const::Defined(id)))
    }

    /// The statement of a theorem or axiom. Parameters that are data become leading quantifiers.
    pub fn statement(&self, statement: &ast::Statement) -> Outcome<Statement> {
        self.check_new(Namespace::Terms, &statement.name.text, statement.name.span)?;
        let (parameters, formula) = self.elaborator().parameters_and_formula(statement)?;
        let (parameters, data): (Vec<Var>, Vec<Var>) =
            parameters.into_iter().partition(|var| var.ty().sort().is_some());
        let formula = Term::all(&data, &formula);
        let mut types: Vec<&Type> = parameters.iter().map(Var::ty).collect();
        formula.visit(&mut |part, _| {
            match part.kind() {
                Kind::Const(_, given) => types.extend(given.iter()),
                Kind::Lambda(binder, _) => types.push(&binder.ty),
                _ => {}
            }
            true
        });
        Ok(Statement { type_parameters: type_vars(types), parameters, formula })
    }

    /// Finds the fact that a `rule` declaration names.
    pub fn fact(&self, reference: &Reference) -> Outcome<FactRef> {
        match self.scope().resolve(reference, &Vec::new)? {
            Meaning::Fact(fact) => Ok(*fact),
            _ => Err(Fault::new(reference.name.span, format!("`{}` is not a theorem", reference.name.text))),
        }
    }

    pub fn add_rule(&mut self, fact: FactRef, role: super::Role) {
        let birth = self.modules.birth;
        self.modules[self.module].rules.push(((fact, role), birth));
    }

    pub fn notation(&mut self, symbol: &Symbol, target: &Reference) -> Outcome<()> {
        let (scope, span) = (self.scope(), target.name.span);
        let constant =
            if let Meaning::Constant(constant) = scope.resolve(target, &Vec::new)? { Some(*constant) } else { None };
        let Some((constant, (_, ty))) =
            constant.and_then(|constant| Some((constant, scope.signature.scheme(constant)?)))
        else {
            return Err(Fault::new(span, "a notation must stand for a declared constant, constructor or predicate"));
        };
        let takes = ty.uncurry().0.len();
        use Operator::{Add, Append, Cons, Divide, Equivalent, Less, LessEqual, Multiply, Power, Subtract};
        let (notation, operands) = match symbol {
            Symbol::Embedding => (Notation::Embedding, 1),
            Symbol::Operator(Subtract) if takes == 1 => (Notation::Negation, 1),
            Symbol::Operator(
                operator @ (Add | Subtract | Multiply | Divide | Power | Less | LessEqual | Equivalent | Cons | Append),
            ) => (Notation::Infix(*operator), 2),
            Symbol::Name(name) if let Some(primitive) = overloadable(&name.text) => {
                (Notation::Function(name.text.clone()), primitive.arity())
            }
            _ => {
                let advice =
                    "these can: `+ - * / ** < <= === :: :+: abs min max floor div mod`, and `_` for an embedding";
                return Err(Fault::new(span, "this symbol cannot be overloaded").note(advice));
            }
        };
        if takes < operands {
            return Err(Fault::new(span, format!("this notation needs a function of {operands} argument(s)")));
        }
        let birth = self.modules.birth;
        self.modules[self.module].notations.push(((notation, constant), birth));
        Ok(())
    }
}

fn overloadable(name: &str) -> Option<Primitive> {
    super::module::NAMED_PRIMITIVES.into_iter().find(|primitive| *super::module::primitive_name(*primitive) == *name)
}
