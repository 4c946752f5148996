//! The names in each kind of declaration, seen as the elaborator sees them.

use rustc_hash::FxHashMap;

use super::{Target, fields::field_names, walk::Walk};
use crate::{
    elab::{Local, Namespace},
    kernel::Type,
    syntax::ast::{self, DeclarationKind, Decrease, ExprKind, Reference, Symbol},
};

impl Walk<'_> {
    pub fn declaration(&mut self, kind: &DeclarationKind) {
        kind.names().iter().for_each(|name| _ = self.note(name.span, Target::Global(name.span)));
        match kind {
            DeclarationKind::Import(path) => {
                let file = self.record.link.as_ref().and_then(|link| link.target);
                self.note(path[0].span.to(path[path.len() - 1].span), file.map_or(Target::Unknown, Target::File));
            }
            DeclarationKind::Var(names, ty) => {
                names.iter().for_each(|name| _ = self.note(name.span, Target::Local(name.span)));
                self.ty(ty);
            }
            DeclarationKind::Algebra(group) => self.algebras(group),
            DeclarationKind::Const(group) => self.constants(group),
            DeclarationKind::Def(definition) => self.definition(definition),
            DeclarationKind::Inductive(group) => self.predicates(group),
            DeclarationKind::Theorem(statement, proof) => {
                self.statement(statement);
                self.proof(proof, statement.formula.span.end);
            }
            DeclarationKind::Axiom(statement) => self.statement(statement),
            DeclarationKind::Rule(facts) => facts.iter().for_each(|fact| _ = self.global(Namespace::Terms, fact)),
            DeclarationKind::Notation(symbol, meaning) => {
                if let Symbol::Name(name) = symbol {
                    self.note(name.span, Target::BuiltIn);
                }
                self.global(Namespace::Terms, meaning);
            }
            DeclarationKind::Eval(expr) => _ = self.infer(expr),
            DeclarationKind::Unread(_) | DeclarationKind::Broken { .. } => self.has_gaps = true,
        }
    }

    fn algebras(&mut self, group: &[ast::Algebra]) {
        self.own.extend(group.iter().map(|it| (Namespace::Types, it.name.text.clone())));
        for ast::Algebra { parameters, constructors, .. } in group {
            parameters.iter().for_each(|name| self.type_variable(name));
            let mut first = FxHashMap::default();
            for name in constructors.iter().flat_map(field_names) {
                self.note(name.span, Target::Global(*first.entry(&name.text).or_insert(name.span)));
            }
            constructors.iter().flat_map(|it| &it.fields).for_each(|field| _ = self.ty(&field.ty));
        }
    }

    fn constants(&mut self, group: &[ast::Constant]) {
        let types: Vec<Type> = group.iter().map(|constant| self.ty(&constant.ty)).collect();
        for (constant, ty) in group.iter().zip(&types) {
            let Some(measure) = &constant.measure else { continue };
            self.check(&measure.size, ty);
            self.scoped(|this| {
                this.quantify(&measure.size);
                this.decrease(measure);
            });
        }
        self.own.extend(group.iter().map(|it| (Namespace::Terms, it.name.text.clone())));
        for (constant, ty) in group.iter().zip(&types) {
            for ast::Branch { pattern, body } in &constant.rules {
                let (head, patterns) = match &pattern.kind {
                    ExprKind::Apply(head, patterns) => (&**head, &patterns[..]),
                    _ => (pattern, &[][..]),
                };
                self.scoped(|this| {
                    this.infer(head);
                    let result = this.apply(ty.clone(), patterns, Self::pattern);
                    this.look(pattern.span.end);
                    this.check(body, &result);
                });
            }
        }
    }

    fn definition(&mut self, ast::Definition { name, parameters, result, body, measure }: &ast::Definition) {
        let vars: Vec<_> = parameters.iter().map(|binder| self.binder(binder, None)).collect();
        let result = if let Some(ty) = result { self.ty(ty) } else { self.types.fresh() };
        if let Some(measure) = measure {
            self.infer(&measure.size);
            self.scoped(|this| {
                (this.context, this.goal) = (Default::default(), this.goal.with_vars(&vars));
                this.decrease(measure);
            });
        }
        // Without a measure, it calls itself only if its name means nothing yet.
        if measure.is_some() || self.scope.lookup(&Reference { name: name.clone(), module: None }).is_none() {
            self.own.push((Namespace::Terms, name.text.clone()));
        }
        self.check(body, &result);
    }

    fn decrease(&mut self, measure: &ast::Measure) {
        if let Decrease::Each(proof) | Decrease::InTurn(proof) = &measure.decrease {
            self.proof(proof, measure.size.span.end);
        }
    }

    fn predicates(&mut self, group: &[ast::Inductive]) {
        group[0].parameters.iter().for_each(|binder| _ = self.binder(binder, None));
        for binder in group[1..].iter().flat_map(|member| &member.parameters) {
            self.local_in(&self.context.clone(), &binder.name);
            binder.ty.iter().for_each(|ty| _ = self.ty(ty));
        }
        group.iter().for_each(|member| _ = self.ty(&member.ty));
        self.own.extend(group.iter().map(|it| (Namespace::Terms, it.name.text.clone())));
        group.iter().flat_map(|member| &member.clauses).for_each(|clause| _ = self.infer(&clause.formula));
    }

    /// Leaves the context and the goal with which its proof starts: parameters that are data are quantified.
    fn statement(&mut self, ast::Statement { parameters, formula, .. }: &ast::Statement) {
        let vars: Vec<_> = parameters.iter().map(|binder| self.binder(binder, None)).collect();
        self.infer(formula);
        for var in vars.into_iter().filter(|var| var.ty().sort().is_none()) {
            self.goal = self.goal.with_var(&var);
            self.context = self.context.without(&Local::Var(var));
        }
        self.quantify(formula);
    }
}
