//! Writing statements and the declarations of constants.

use super::{Writer, binders, form::Place, layout::INDENT, scope::Site};
use crate::{
    kernel::{Binder, Body, Const, ConstantId, Equation, Kind, Pattern, Statement, Term, Type, Var},
    stack::deep,
};

impl Writer<'_, '_> {
    pub fn statement(&mut self, name: &str, statement: &Statement) {
        let closed = Term::lambdas(&statement.parameters, &statement.formula);
        let formula = self.open_lambdas(&closed);
        self.text(name);
        self.parameters();
        self.text(" :");
        self.hang(|writer| writer.term(formula, Place::TOP));
    }

    pub fn declaration(&mut self, id: ConstantId) {
        let constant = self.printer.signature.constant(id);
        let equations = match &constant.body {
            Body::Definition(body) => return self.definition(&constant.name, &constant.ty, body),
            Body::Rules(equations, _) => &equations[..],
            Body::Opaque => &[],
        };
        self.text(&format!("const {} : {}", constant.name, self.printer.ty(&constant.ty)));
        self.indent(INDENT, |writer| {
            for equation in equations {
                writer.new_line();
                writer.rule(id, equation);
            }
        });
    }

    fn definition(&mut self, name: &str, ty: &Type, function: &Term) {
        let body = self.open_lambdas(function);
        let result = ty.after(self.scope.depth()).unwrap_or(ty);
        self.text(&format!("def {name}"));
        self.parameters();
        self.text(&format!(" : {} :=", self.printer.ty(result)));
        self.hang(|writer| writer.term(body, Place::TOP.forced(true).expecting(Some(result.clone()))));
    }

    /// Writes the variables in scope as parameters, which always show their types.
    fn parameters(&mut self) {
        for group in self.binder_groups(self.scope.since(0), " ", |_| true) {
            self.text(" ");
            self.text(&group);
        }
    }

    fn rule(&mut self, id: ConstantId, Equation { patterns, value }: &Equation) {
        let (constant, mut vars) = (self.printer.signature.constant(id), Vec::new());
        let types = constant.ty.uncurry().0;
        let arguments = patterns.iter().zip(types).map(|(pattern, ty)| self.pattern(pattern, ty, &mut vars));
        let call = Term::constant(Const::Defined(id), []).apply(arguments);
        // Both sides go under the same lambdas, so that no variable hides a name on either.
        let mut sides = Term::lambdas(&vars, &call.apply([value.clone()]));
        for binder in vars.iter().map(Var::binder) {
            sides = self.open(&sides, binder, Site::Pattern, 0);
        }
        if let Kind::App(call, value) = sides.kind() {
            self.branch(call, value, Place::TOP.forced(true).expecting(constant.ty.after(patterns.len()).cloned()));
        }
        self.scope.leave(0);
    }

    fn pattern(&self, pattern: &Pattern, ty: &Type, vars: &mut Vec<Var>) -> Term {
        match pattern {
            Pattern::Var(var) => {
                vars.push(var.clone());
                var.term()
            }
            Pattern::Constructor(index, patterns) => {
                let constructor = &self.printer.signature.constructors(ty).unwrap_or_default()[*index];
                let field = |(pattern, field): (_, &Binder)| deep(|| self.pattern(pattern, &field.ty, vars));
                let fields: Vec<Term> = patterns.iter().zip(&constructor.fields).map(field).collect();
                binders::pattern(ty, *index, constructor, &fields)
            }
        }
    }
}
