//! Declarations, all but their proofs.

use super::{
    Context, Elaborator, FactRef, Meaning, ModuleId, Modules, Scope, TypeUnknowns, elaborator::type_var,
    module::Namespace,
};
use crate::{
    fault::{Fault, Outcome},
    kernel::{
        AlgebraId, Binder, Clause, Const, ConstantId, Constructor, Equation, Error, Name, Pattern, PredicateId,
        Primitive, Signature, Sort, Statement, Term, Type, TypeVar, Var,
    },
    print::Notation,
    stack::deep,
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

fn type_vars<'t>(types: impl IntoIterator<Item = &'t Type>) -> Vec<TypeVar> {
    let mut found = Vec::new();
    types.into_iter().for_each(|ty| ty.collect_vars(&mut found));
    found
}

/// The parameters with their inferred types, and `terms` in terms of those.
fn finish(types: &TypeUnknowns, parameters: &[Var], terms: &mut [Term]) -> Vec<Var> {
    let finished: Vec<Var> =
        parameters.iter().map(|var| Var::new(var.name().clone(), types.finish(var.ty()))).collect();
    let images: Vec<Term> = finished.iter().map(Var::term).collect();
    terms.iter_mut().for_each(|term| *term = types.finish_term(term).substitute(parameters, &images));
    finished
}

impl Elaborator<'_> {
    fn parameters(&mut self, binders: &[ast::Binder]) -> Outcome<Vec<Var>> {
        binders.iter().map(|binder| self.bind(binder, None)).collect()
    }

    /// A type that is written out in full.
    fn declared_type(&mut self, ty: &ast::Type) -> Outcome<Type> {
        let result = self.ty(ty)?;
        if TypeUnknowns::has_unknown(&result) {
            Err(Fault::new(ty.span, "write this type out, without `_`"))
        } else {
            Ok(result)
        }
    }
}

impl Declarer<'_> {
    pub fn scope(&self) -> Scope<'_> {
        Scope { signature: self.signature, modules: self.modules, module: self.module }
    }

    fn elaborator(&self) -> Elaborator<'_> {
        Elaborator::new(self.scope(), Context::default())
    }

    fn check_new(&self, namespace: Namespace, name: &str, span: Span) -> Outcome<()> {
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

    fn add_in(&mut self, namespace: Namespace, name: Name, span: Span, meaning: Meaning) -> Outcome<()> {
        self.check_new(namespace, &name, span)?;
        self.modules[self.module].insert(namespace, name, meaning, Some(span));
        Ok(())
    }

    /// Gives a name its meaning. Only the declaration at the same `span` may change it afterwards.
    pub fn add(&mut self, name: Name, span: Span, meaning: Meaning) -> Outcome<()> {
        self.add_in(Namespace::Terms, name, span, meaning)
    }

    /// Marks the names of a declaration with an error, so that their uses raise no more errors.
    pub fn add_broken(&mut self, declaration: &ast::DeclarationKind) {
        use ast::DeclarationKind::{Algebra, Axiom, Broken, Const, Def, Inductive, Theorem};
        let names: Vec<&ast::Name> = match declaration {
            Algebra { name, constructors, .. } => constructors.iter().map(|it| &it.name).chain([name]).collect(),
            Inductive { name, clauses, .. } => clauses.iter().map(|it| &it.name).chain([name]).collect(),
            Const(group) => group.iter().map(|it| &it.name).collect(),
            Def { name, .. } | Theorem(ast::Statement { name, .. }, _) | Axiom(ast::Statement { name, .. }) => {
                vec![name]
            }
            Broken { names } => names.iter().collect(),
            _ => Vec::new(),
        };
        for ast::Name { text, span } in names {
            // A name that was declared before keeps its meaning.
            let _ = self.add_in(Namespace::Terms, text.clone(), *span, Meaning::Broken);
            if matches!(declaration, Algebra { .. } | Broken { .. }) {
                let _ = self.add_in(Namespace::Types, text.clone(), *span, Meaning::Broken);
            }
        }
    }

    pub fn vars(&mut self, names: &[ast::Name], ty: &ast::Type) -> Outcome<()> {
        let ty = self.elaborator().declared_type(ty)?;
        self.modules[self.module].var_types.extend(names.iter().map(|name| (name.text.clone(), ty.clone())));
        Ok(())
    }

    pub fn algebra(
        &mut self,
        name: &ast::Name,
        parameters: &[ast::Name],
        constructors: &[ast::Constructor],
    ) -> Outcome<()> {
        let parameters: Vec<TypeVar> = parameters.iter().map(type_var).collect();
        let this = Type::Algebra(self.signature.next_algebra(), parameters.iter().cloned().map(Type::Var).collect());
        self.add_in(Namespace::Types, name.text.clone(), name.span, Meaning::Type(this))?;
        let mut elaborated = Vec::new();
        for ast::Constructor { name, fields } in constructors {
            if !name.text.starts_with(char::is_uppercase) {
                return Err(Fault::new(
                    name.span,
                    "a constructor must start with a capital, so that no pattern takes it for a variable",
                ));
            }
            self.add(name.text.clone(), name.span, Meaning::Broken)?;
            let field = |field: &ast::Field| {
                let mut elaborator = self.elaborator();
                elaborator.data_type(&field.ty)?;
                let name = field.name.as_ref().map_or("x".into(), |name| name.text.clone());
                Ok(Binder { name, ty: elaborator.declared_type(&field.ty)? })
            };
            elaborated.push(Constructor {
                name: name.text.clone(),
                fields: fields.iter().map(field).collect::<Outcome<_>>()?,
            });
        }
        let id = self.signature.define_algebra(name.text.clone(), parameters, elaborated).map_err(|error| {
            let culprit =
                constructors.iter().find(|it| matches!(&error, Error::NegativeAlgebra(name) if *name == it.name.text));
            self.scope().explain(culprit.map_or(name.span, |constructor| constructor.name.span), &error)
        })?;
        self.name_algebra(id, name.span, &mut constructors.iter().map(|constructor| constructor.name.span))
    }

    fn name_algebra(&mut self, id: AlgebraId, span: Span, spans: &mut dyn Iterator<Item = Span>) -> Outcome<()> {
        let algebra = self.signature.algebra(id);
        let (name, constructors) = (algebra.name.clone(), algebra.constructors.clone());
        self.add_in(Namespace::Types, name, span, Meaning::Algebra(id))?;
        constructors.into_iter().enumerate().try_for_each(|(index, constructor)| {
            self.add(constructor.name, spans.next().unwrap_or(span), Meaning::Constant(Const::Constructor(id, index)))
        })
    }

    pub fn constants(&mut self, group: &[ast::Constant]) -> Outcome<()> {
        let mut ids = Vec::new();
        for ast::Constant { name, ty, .. } in group {
            let declared = self.elaborator().declared_type(ty)?;
            if declared.sort().is_some() {
                return Err(Fault::new(ty.span, "a `const` computes data")
                    .note("define a predicate with `def` or `inductive`, or return `boole`"));
            }
            let id = self.signature.declare(name.text.clone(), type_vars([&declared]), declared);
            ids.push(id.map_err(|error| self.scope().explain(ty.span, &error))?);
            self.add(name.text.clone(), name.span, Meaning::Constant(Const::Defined(ids[ids.len() - 1])))?;
        }
        let mut rules = Vec::new();
        for (constant, &id) in group.iter().zip(&ids) {
            let mut equations: Vec<Equation> = Vec::new();
            for rule in &constant.rules {
                let equation = self.equation(id, rule)?;
                if let Some(first) = equations.first().filter(|first| first.patterns.len() != equation.patterns.len()) {
                    let message =
                        format!("every rule needs as many patterns as the first, which has {}", first.patterns.len());
                    return Err(Fault::new(rule.pattern.span, message));
                }
                equations.push(equation);
            }
            rules.push((id, equations));
        }
        let written: Vec<&ast::Branch> = group.iter().flat_map(|constant| &constant.rules).collect();
        self.signature.define_rules(rules).map_err(|error| match &error {
            Error::Overlap { first, second } => (self.scope().explain(written[*second].pattern.span, &error))
                .note(format!("the other is rule {} of this declaration; rules have no order, so their patterns must differ", first + 1)),
            Error::NotStructural { equation } => self.scope().explain(written[*equation].body.span, &error),
            _ => {
                let is_culprit = |id: &ConstantId| matches!(&error, Error::MissingCase(case) if case.head().as_const() == Some(Const::Defined(*id)));
                self.scope().explain(group[ids.iter().position(is_culprit).unwrap_or(0)].name.span, &error)
            }
        })
    }

    fn equation(&self, id: ConstantId, rule: &ast::Branch) -> Outcome<Equation> {
        let constant = self.signature.constant(id);
        let (head, arguments) = match &rule.pattern.kind {
            ExprKind::Apply(head, arguments) => (&**head, &arguments[..]),
            _ => (&rule.pattern, &[][..]),
        };
        if !matches!(&head.kind, ExprKind::Name(reference) if reference.name.text == constant.name) {
            return Err(Fault::new(head.span, format!("a rule of `{0}` must start with `{0}`", constant.name)));
        }
        let too_many = || Fault::new(rule.pattern.span, format!("too many patterns for `{}`", constant.name));
        let result = constant.ty.after(arguments.len()).ok_or_else(too_many)?;
        let mut elaborator = self.elaborator();
        let (patterns, value) = elaborator.resolving(|this| {
            let mut vars = Vec::new();
            let patterns =
                arguments.iter().zip(constant.ty.uncurry().0).map(|(pattern, ty)| this.pattern(pattern, ty, &mut vars));
            let patterns: Vec<Pattern> = patterns.collect::<Outcome<_>>()?;
            Ok((patterns, deep(|| this.check(&rule.body, result))?))
        })?;
        Ok(Equation { patterns, value: elaborator.types.finish_term(&value) })
    }

    pub fn definition(
        &mut self,
        name: &ast::Name,
        parameters: &[ast::Binder],
        result: Option<&ast::Type>,
        body: &ast::Expr,
    ) -> Outcome<()> {
        self.check_new(Namespace::Terms, &name.text, name.span)?;
        let mut elaborator = self.elaborator();
        let (parameters, declared, typed) = elaborator.resolving(|this| {
            let parameters = this.parameters(parameters)?;
            let declared = result.map(|ty| this.ty(ty)).transpose()?;
            let typed = this.term(body, declared.as_ref())?;
            Ok((parameters, declared, typed))
        })?;
        let mut result = elaborator.types.finish(&declared.unwrap_or_else(|| typed.natural_type()));
        let mut value = [typed.term];
        let parameters = finish(&elaborator.types, &parameters, &mut value);
        if result.sort() == Some(Sort::Prop) && !self.signature.has_content(&value[0]) {
            result = Type::arrows(result.uncurry().0.into_iter().cloned(), Type::NCPROP);
        }
        let type_parameters = type_vars(parameters.iter().map(Var::ty).chain([&result]));
        let id = self.signature.define(name.text.clone(), type_parameters, &parameters, result, &value[0]);
        let id = id.map_err(|error| self.scope().explain(body.span, &error))?;
        self.add(name.text.clone(), name.span, Meaning::Constant(Const::Defined(id)))
    }

    pub fn inductive(
        &mut self,
        name: &ast::Name,
        binders: &[ast::Binder],
        ty: &ast::Type,
        clauses: &[ast::Clause],
    ) -> Outcome<()> {
        self.check_new(Namespace::Terms, &name.text, name.span)?;
        let mut elaborator = self.elaborator();
        let this = Var::new(name.text.clone(), elaborator.declared_type(ty)?);
        if this.ty().sort().is_none() {
            return Err(Fault::new(ty.span, "the type of an inductive predicate must end in `prop` or `ncprop`"));
        }
        let (parameters, mut formulas) = elaborator.resolving(|elaborator| {
            let parameters = elaborator.parameters(binders)?;
            let whole = Var::new(
                name.text.clone(),
                Type::arrows(parameters.iter().map(|var| var.ty().clone()), this.ty().clone()),
            );
            elaborator.context = elaborator.context.with_var(&whole);
            let applied = whole.term().apply(parameters.iter().map(Var::term));
            let formula = |clause: &ast::Clause| {
                let formula = elaborator
                    .formula(&clause.formula)?
                    .replace(&mut |part, _| (*part == applied).then(|| this.term()));
                if formula.mentions(&whole) {
                    let message = format!("in its clauses, `{}` must be applied to its own parameters", name.text);
                    return Err(
                        Fault::new(clause.formula.span, message).note("move an argument that varies behind the `:`")
                    );
                }
                Ok(formula)
            };
            Ok((parameters.clone(), clauses.iter().map(formula).collect::<Outcome<Vec<_>>>()?))
        })?;
        let parameters = finish(&elaborator.types, &parameters, &mut formulas);
        let type_parameters = type_vars(parameters.iter().chain([&this]).map(Var::ty));
        let named =
            clauses.iter().zip(formulas).map(|(clause, formula)| Clause { name: clause.name.text.clone(), formula });
        let id =
            self.signature.define_predicate(type_parameters, parameters, this, named.collect()).map_err(|error| {
                let (Error::NegativePredicate(culprit)
                | Error::NestedContent(culprit)
                | Error::ForeignConclusion(culprit)) = &error
                else {
                    return self.scope().explain(name.span, &error);
                };
                let clause = clauses.iter().find(|clause| clause.name.text == *culprit);
                self.scope().explain(clause.map_or(name.span, |clause| clause.formula.span), &error)
            })?;
        let spans: Vec<Span> = clauses.iter().map(|clause| clause.name.span).collect();
        self.name_predicate(id, name.span, &spans)
    }

    fn name_predicate(&mut self, id: PredicateId, span: Span, clause_spans: &[Span]) -> Outcome<()> {
        self.add(self.signature.predicate(id).name.clone(), span, Meaning::Constant(Const::Predicate(id)))?;
        for (index, &span) in clause_spans.iter().enumerate() {
            self.add(
                self.signature.predicate(id).clauses[index].name.clone(),
                span,
                Meaning::Fact(FactRef::Clause(id, index)),
            )?;
        }
        let Some(witness) = self.signature.predicate(id).witness else { return Ok(()) };
        self.name_algebra(witness.algebra, span, &mut clause_spans.iter().copied())?;
        self.name_predicate(witness.realized, span, clause_spans)
    }

    /// The statement of a theorem or axiom. Parameters that are data become leading quantifiers.
    pub fn statement(&self, statement: &ast::Statement) -> Outcome<Statement> {
        self.check_new(Namespace::Terms, &statement.name.text, statement.name.span)?;
        let mut elaborator = self.elaborator();
        let (parameters, formula) = elaborator
            .resolving(|this| Ok((this.parameters(&statement.parameters)?, this.formula(&statement.formula)?)))?;
        let mut formula = [formula];
        let parameters = finish(&elaborator.types, &parameters, &mut formula);
        let (parameters, data): (Vec<Var>, Vec<Var>) =
            parameters.into_iter().partition(|var| var.ty().sort().is_some());
        let formula = Term::all(&data, &formula[0]);
        let found = std::cell::RefCell::new(type_vars(parameters.iter().map(Var::ty)));
        formula.map_types(&|ty| {
            ty.collect_vars(&mut found.borrow_mut());
            ty.clone()
        });
        Ok(Statement { type_parameters: found.into_inner(), parameters, formula })
    }

    /// Finds the fact that a `rule` declaration names.
    pub fn fact(&self, reference: &Reference) -> Outcome<FactRef> {
        match self.scope().resolve(reference, &Vec::new)? {
            Meaning::Fact(fact) => Ok(*fact),
            _ => Err(Fault::new(reference.name.span, format!("`{}` is not a theorem", reference.name.text))),
        }
    }

    pub fn add_rule(&mut self, fact: FactRef) {
        let module = &mut self.modules[self.module];
        module.rules.push((fact, module.visibility));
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
        let module = &mut self.modules[self.module];
        module.notations.push((notation, constant, module.visibility));
        Ok(())
    }
}

fn overloadable(name: &str) -> Option<Primitive> {
    super::module::NAMED_PRIMITIVES.into_iter().find(|primitive| *super::module::primitive_name(*primitive) == *name)
}
