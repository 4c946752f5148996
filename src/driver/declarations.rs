//! Checking one declaration, so that an error in it causes no other.

use super::Checker;
use crate::{
    elab::{Context, Declarer, Elaborator, FactRef, Meaning, ModuleId, Recursion},
    extract::Extraction,
    fault::{Fault, Outcome},
    kernel::{Assumption, Const, Error, Limits, Machine, Statement, TheoremId},
    syntax::ast::{self, DeclarationKind},
    tactic::{self, Defined, Proved, Termination},
};

impl Checker {
    fn declarer(&mut self, module: ModuleId) -> Declarer<'_> {
        Declarer { signature: &mut self.signature, modules: &mut self.modules, module }
    }

    pub(super) fn declare(&mut self, module: ModuleId, declaration: &ast::Declaration) {
        self.modules[module].visibility = declaration.visibility;
        if let Err(fault) = self.try_declare(module, &declaration.kind) {
            self.report(fault);
            self.declarer(module).add_broken(&declaration.kind);
        }
    }

    fn try_declare(&mut self, module: ModuleId, declaration: &DeclarationKind) -> Outcome<()> {
        let mut declarer = self.declarer(module);
        match declaration {
            DeclarationKind::Import(_) => Ok(()),
            DeclarationKind::Broken { .. } => Err(Fault::Echo),
            DeclarationKind::Var(names, ty) => declarer.vars(names, ty),
            DeclarationKind::Algebra(group) => declarer.algebras(group),
            DeclarationKind::Const(group) => match (&group[..], group.iter().find_map(|it| it.measure.as_ref())) {
                (_, None) => declarer.constants(group),
                ([constant], Some(measure)) => {
                    let recursion = declarer.measured_constant(constant, &measure.size)?;
                    self.define_by_measure(module, &constant.name, recursion, measure)
                }
                (_, Some(measure)) => {
                    Err(Fault::new(measure.size.span, "constants joined by `and` cannot have a measure")
                        .note("define one function, with an argument that tells which of them is meant"))
                }
            },
            DeclarationKind::Def(definition) => match &definition.measure {
                None => declarer.definition(definition),
                Some(measure) => {
                    let recursion = declarer.measured_definition(definition, &measure.size)?;
                    self.define_by_measure(module, &definition.name, recursion, measure)
                }
            },
            DeclarationKind::Inductive(group) => declarer.predicates(group),
            DeclarationKind::Notation(symbol, target) => declarer.notation(symbol, target),
            DeclarationKind::Rule(references) => references.iter().try_for_each(|reference| {
                let fact = declarer.fact(reference)?;
                tactic::check_rule(declarer.scope(), fact, reference.name.span).map(|()| declarer.add_rule(fact))
            }),
            DeclarationKind::Theorem(written, script) => {
                let statement = declarer.statement(written)?;
                let id = self.establish(module, &written.name, statement, script)?;
                self.name_theorem(module, &written.name, id)
            }
            DeclarationKind::Axiom(written) => {
                let (name, statement) = (&written.name, declarer.statement(written)?);
                let id = self.assume(module, name, statement)?;
                self.summary.axioms.push(name.text.to_string());
                if self.options.no_axioms {
                    let fault =
                        Fault::new(name.span, format!("`{}` is an axiom, and axioms are not allowed", name.text));
                    self.report(
                        fault.note("prove it as a `theorem`, or make it a premise of the theorems that need it"),
                    );
                }
                self.name_theorem(module, name, id)
            }
            DeclarationKind::Eval(expr) => {
                let scope = self.scope(module);
                let term = Elaborator::new(scope, Context::default()).closed_term(expr, None)?.term;
                let value = Machine::new(scope.signature, Limits::PROGRAM).run(&term);
                let text = scope.show(&value.map_err(|error| scope.explain(expr.span, &error))?);
                self.evaluations.entry(module).or_default().push(text);
                Ok(())
            }
        }
    }

    /// Defines `F`, and proves `FEquation`.
    fn define_by_measure(
        &mut self,
        module: ModuleId,
        name: &ast::Name,
        recursion: Recursion,
        measure: &ast::Measure,
    ) -> Outcome<()> {
        let termination = Termination::new(self.scope(module), recursion, measure.size.span)?;
        let decreases = ast::Name { text: format!("{}Decreases", name.text).into(), span: name.span };
        let decreases = self.establish(module, &decreases, termination.statement(), &termination.script(measure))?;
        let defined = termination.define(&mut self.signature, decreases);
        let Defined { constant, fuelled, unfolding } =
            defined.map_err(|error| self.scope(module).explain(name.span, &error))?;
        self.modules.add_helper(self.signature.constant(fuelled).name.clone(), fuelled);
        self.modules[module].unfoldings.insert(constant, unfolding);
        self.declarer(module).add(name.text.clone(), name.span, Meaning::Constant(Const::Defined(constant)))?;
        let equation = ast::Name { text: self.theorem_name(unfolding.equation), span: name.span };
        self.name_theorem(module, &equation, unfolding.equation)
    }

    /// A theorem whose proof fails is assumed, so that later proofs are still checked.
    fn establish(
        &mut self,
        module: ModuleId,
        name: &ast::Name,
        statement: Statement,
        script: &ast::Proof,
    ) -> Outcome<TheoremId> {
        match self.prove(module, name, &statement, script) {
            Some(id) => Ok(id),
            None => self.assume(module, name, statement).inspect(|id| _ = self.failed.insert(*id)),
        }
    }

    fn assume(&mut self, module: ModuleId, name: &ast::Name, statement: Statement) -> Outcome<TheoremId> {
        self.signature
            .add_axiom(name.text.clone(), statement)
            .map_err(|error| self.scope(module).explain(name.span, &error))
    }

    /// The theorem, or `None` once the errors in its proof have been reported.
    fn prove(
        &mut self,
        module: ModuleId,
        name: &ast::Name,
        statement: &Statement,
        script: &ast::Proof,
    ) -> Option<TheoremId> {
        let checked = tactic::prove(self.scope(module), statement, script).and_then(|Proved { proof, holes }| {
            let id = self.signature.add_theorem(name.text.clone(), statement.clone(), proof);
            Ok((id.map_err(|error| vec![self.scope(module).explain(name.span, &error)])?, holes))
        });
        let (id, faults) = match checked {
            Ok((id, holes)) if holes.is_empty() => {
                self.summary.theorems += 1;
                (Some(id), holes)
            }
            Ok((id, holes)) => {
                self.summary.admitted.push(name.text.to_string());
                (Some(id), if self.options.allow_admit { Vec::new() } else { holes })
            }
            Err(faults) => (None, faults),
        };
        faults.into_iter().for_each(|fault| self.report(fault.within(&name.text)));
        id
    }

    /// Names a theorem or axiom `T`, and if it has content, also `cT` and `TSound`.
    fn name_theorem(&mut self, module: ModuleId, name: &ast::Name, id: TheoremId) -> Outcome<()> {
        self.declarer(module).add(name.text.clone(), name.span, Meaning::Fact(FactRef::Theorem(id)))?;
        self.modules[module].theorems.push(id);
        let Some(extraction) = self.extractor.extract(&mut self.signature, id).transpose() else { return Ok(()) };
        let (program, soundness) = match extraction {
            Ok(Extraction { program, soundness, helpers }) => {
                for helper in helpers {
                    self.modules.add_helper(self.signature.constant(helper).name.clone(), helper);
                }
                (Ok(Meaning::Constant(Const::Defined(program))), soundness)
            }
            Err(error) => (Err(error.clone()), Err(error)),
        };
        match &soundness {
            Ok(_) => self.summary.sound_programs += usize::from(self.signature.theorem(id).proof.is_some()),
            Err(error) if self.options.soundness => {
                let fault = self.scope(module).explain(name.span, error);
                self.report(fault.note(format!("so the program of `{}` has no soundness proof", name.text)));
            }
            Err(_) => {}
        }
        let soundness = soundness.map(|id| Meaning::Fact(FactRef::Theorem(id)));
        for (generated, meaning) in [(format!("c{}", name.text), program), (format!("{}Sound", name.text), soundness)] {
            let meaning = if self.lacks_content(id) { Meaning::Broken } else { meaning.unwrap_or_else(unavailable) };
            if let Err(fault) = self.declarer(module).add(generated.into(), name.span, meaning) {
                self.report(
                    fault.note(format!("`{0}` has content, so it declares `c{0}` and `{0}Sound` too", name.text)),
                );
            }
        }
        Ok(())
    }

    /// Whether a part of a theorem's program would come from a proof that failed.
    fn lacks_content(&self, id: TheoremId) -> bool {
        self.signature.theorem(id).assumptions.iter().any(|assumption| {
            matches!(assumption, Assumption::Axiom(axiom)
                if self.failed.contains(axiom) && self.signature.has_content(&self.signature.theorem(*axiom).statement.formula))
        })
    }
}

fn unavailable(error: Error) -> Meaning {
    Meaning::Unavailable(format!("extraction failed, because {error}"))
}
