//! Writing statements and declarations.

use super::{Writer, form::Place, layout::INDENT, scope::Site, types};
use crate::{
    guard::deep,
    kernel::{
        AlgebraId, Binder, Body, Clause, ConstantId, Equation, Fixpoint, Name, Pattern, Statement, Term, Type, Var,
    },
};

/// One of the inductive predicates of a declaration.
pub struct Member {
    pub name: Name,
    /// Without the parameters.
    pub ty: Type,
    pub clauses: Vec<Clause>,
}

impl Writer<'_, '_> {
    /// Brings `vars` into scope under names that hide nothing in any of the `parts`, and gives those in terms of them.
    fn under(&mut self, vars: &[Var], parts: impl IntoIterator<Item = Term>, site: Site) -> Vec<Term> {
        let mut all = Term::lambdas(vars, &Term::number(0).apply(parts));
        for binder in vars.iter().map(Var::binder) {
            all = self.open(&all, binder, site, 0);
        }
        all.spine().1.into_iter().cloned().collect()
    }

    pub fn statement(&mut self, name: &str, statement: &Statement) {
        let parts = self.under(&statement.parameters, [statement.formula.clone()], Site::Binder);
        self.text(name);
        self.parameters();
        self.text(" :");
        self.hang(|writer| writer.whole(&parts[0], Place::TOP));
    }

    pub fn declaration(&mut self, id: ConstantId) {
        let constant = self.printer.signature.constant(id);
        let equations = match &constant.body {
            Body::Definition(function) => {
                let body = self.open_lambdas(function);
                return self.definition(id, body);
            }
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

    pub fn measured(&mut self, id: ConstantId, parameters: &[Var], body: &Term, size: &Term) {
        let parts = self.under(parameters, [body.clone(), size.clone()], Site::Binder);
        self.group(|writer| writer.definition(id, &parts[0]));
        self.indent(INDENT, |writer| {
            writer.new_line();
            writer.text("measure ");
            writer.whole(&parts[1], Place::TOP);
        });
    }

    /// The variables in scope are its parameters.
    fn definition(&mut self, id: ConstantId, body: &Term) {
        let constant = self.printer.signature.constant(id);
        let result = constant.ty.after(self.scope.depth()).unwrap_or(&constant.ty);
        self.text(&format!("def {}", constant.name));
        self.parameters();
        self.text(&format!(" : {} :=", self.printer.ty(result)));
        self.hang(|writer| writer.whole(body, Place::TOP.forced(true).expecting(Some(result.clone()))));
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
        let arguments = patterns.iter().zip(types).map(|(pattern, ty)| self.pattern_term(pattern, ty, &mut vars));
        // A rule starts with the bare name, whatever its notation.
        let call = Var::new(constant.name.clone(), constant.ty.clone()).term().apply(arguments);
        let sides = self.under(&vars, [call, value.clone()], Site::Pattern);
        let place = Place::TOP.forced(true).expecting(constant.ty.after(patterns.len()).cloned());
        self.branch(&sides[0], |writer| writer.whole(&sides[1], place));
        self.scope.leave(0);
    }

    fn pattern_term(&self, pattern: &Pattern, ty: &Type, vars: &mut Vec<Var>) -> Term {
        match pattern {
            Pattern::Var(var) => {
                vars.push(var.clone());
                var.term()
            }
            Pattern::Constructor(index, patterns) => {
                let constructor = &self.printer.signature.constructors(ty).unwrap_or_default()[*index];
                let field = |(pattern, field): (_, &Binder)| deep(|| self.pattern_term(pattern, &field.ty, vars));
                let fields: Vec<Term> = patterns.iter().zip(&constructor.fields).map(field).collect();
                self.constructed(ty, *index, &fields)
            }
        }
    }

    /// Starts member number `index` of a declaration.
    fn member(&mut self, keyword: &str, index: usize, name: &str) {
        if index > 0 {
            self.new_line();
        }
        self.text(&format!("{} {name}", if index == 0 { keyword } else { "and" }));
    }

    pub fn algebras(&mut self, group: &[AlgebraId]) {
        let printer = self.printer;
        let field = |Binder { name, ty }: &Binder| match &**name {
            // A field without a name has this one.
            "x" => format!(" {}", types::atom(printer.names, ty)),
            _ => format!(" ({name} : {})", printer.ty(ty)),
        };
        for (index, algebra) in group.iter().map(|id| printer.signature.algebra(*id)).enumerate() {
            let keyword = if algebra.fixpoint == Fixpoint::Least { "algebra" } else { "coinductive algebra" };
            self.member(keyword, index, &algebra.name);
            self.text(&algebra.type_parameters.iter().map(|var| format!(" '{}", var.0)).collect::<String>());
            self.text(" :=");
            self.group(|writer| {
                for (index, constructor) in algebra.constructors.iter().enumerate() {
                    let (bar, fields) = (if index == 0 { "" } else { "| " }, constructor.fields.iter().map(field));
                    writer
                        .hang(|writer| writer.text(&format!("{bar}{}{}", constructor.name, String::from_iter(fields))));
                }
            });
        }
    }

    pub fn predicates(&mut self, fixpoint: Fixpoint, parameters: &[Var], group: &[Member]) {
        let formulas = group.iter().flat_map(|member| &member.clauses).map(|clause| clause.formula.clone());
        let mut formulas = self.under(parameters, formulas, Site::Binder).into_iter();
        for (index, Member { name, ty, clauses }) in group.iter().enumerate() {
            self.member(if fixpoint == Fixpoint::Least { "inductive" } else { "coinductive" }, index, name);
            self.parameters();
            self.text(&format!(" : {}", self.printer.ty(ty)));
            self.indent(INDENT, |writer| {
                for (clause, formula) in clauses.iter().zip(&mut formulas) {
                    writer.new_line();
                    writer.text(&format!("| {} :", clause.name));
                    writer.group(|writer| writer.hang(|writer| writer.whole(&formula, Place::TOP)));
                }
            });
        }
    }
}
