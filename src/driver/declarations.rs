//! Checking one declaration, so that an error in it causes no other.

use std::time::Duration;

use super::{
    Checker,
    cache::{Program, Recalled},
    proofs::Verdict,
    unit::{Findings, Standing},
};
use crate::{
    define::measure::{Defined, Termination},
    elab::{
        Context, Declarer, DiagnosticKind, Elaborator, FactRef, Fault, Meaning, ModuleId, Outcome, Provenance,
        Recursion, Scope, Stamp,
    },
    extract::Extraction,
    guard::Interrupt,
    kernel::{Const, Error, Statement, TheoremId},
    syntax::{
        FileId,
        ast::{self, DeclarationKind},
    },
    tactic,
};

/// How long the first pass waits for the proofs that it needs: those with content, and those of measures.
#[derive(Clone, Copy, PartialEq)]
pub enum Pace {
    Thorough,
    /// In a user's file, one that takes longer than this counts as failed, but has no error.
    Hasty(Duration),
    /// None is run. Nothing is known of a program but its type, unless the cache has it.
    Sketch,
}

/// One declaration on its way into a module.
struct Admission<'c> {
    checker: &'c mut Checker,
    module: ModuleId,
    findings: Findings,
    /// What an earlier run has found.
    recalled: Option<Recalled>,
    proofs: Proofs,
}

#[derive(Clone, Copy)]
enum Proofs {
    Run,
    Skip,
}

impl Checker {
    pub(super) fn declare_at_pace(&mut self, id: FileId, declaration: &ast::Declaration, stamp: Stamp) -> Findings {
        let (module, is_users) = (self.unit(id).module, self.unit(id).file.provenance() == Provenance::User);
        match self.pace {
            Pace::Hasty(time) if is_users || self.latest() == Some(id) => {
                Interrupt::after(time).run(|| self.declare(module, declaration, None)).unwrap_or_else(|| {
                    self.forget_from(module, stamp);
                    self.admit(module, declaration, None, Proofs::Skip)
                })
            }
            _ => self.declare(module, declaration, None),
        }
    }

    pub(super) fn declare(
        &mut self,
        module: ModuleId,
        declaration: &ast::Declaration,
        recalled: Option<Recalled>,
    ) -> Findings {
        self.admit(module, declaration, recalled, if self.pace == Pace::Sketch { Proofs::Skip } else { Proofs::Run })
    }

    /// Whether the pace has left a proof out.
    pub(super) fn has_skipped(&self) -> bool {
        self.live_units()
            .flat_map(|unit| &unit.records)
            .any(|it| it.findings.claim_that_is(Standing::Skipped).is_some())
    }

    fn admit(
        &mut self,
        module: ModuleId,
        declaration: &ast::Declaration,
        recalled: Option<Recalled>,
        proofs: Proofs,
    ) -> Findings {
        let (limits, span) = (self.signature.limits.clone(), declaration.span);
        let (declaration, findings) = (&declaration.kind, Findings::default());
        let mut admission = Admission { checker: self, module, findings, recalled, proofs };
        let outcome = limits.watch(|| admission.declare(declaration));
        if let Err(fault) = outcome.unwrap_or_else(|error| Err(admission.scope().explain(span, &error))) {
            admission.report(fault);
            admission.declarer().add_broken(declaration);
        }
        admission.warn_of_hiding(declaration);
        admission.findings
    }

    /// Whether a part of a theorem's program would come from a proof that failed.
    pub(super) fn lacks_content(&self, id: TheoremId) -> bool {
        !self.failed_programs.is_empty() && self.dependencies([id]).iter().any(|it| self.failed_programs.contains(it))
    }
}

impl Admission<'_> {
    fn declarer(&mut self) -> Declarer<'_> {
        Declarer { signature: &mut self.checker.signature, modules: &mut self.checker.modules, module: self.module }
    }

    fn scope(&self) -> Scope<'_> {
        self.checker.scope(self.module)
    }

    fn report(&mut self, fault: Fault) {
        self.findings.errors.extend(self.checker.diagnose(fault));
    }

    fn warn_of_hiding(&mut self, declaration: &DeclarationKind) {
        let warnings = self.scope().hidings(declaration).into_iter().filter_map(|it| self.checker.diagnose(it));
        self.findings.warnings.extend(warnings);
    }

    fn declare(&mut self, declaration: &DeclarationKind) -> Outcome<()> {
        let mut declarer = self.declarer();
        match declaration {
            DeclarationKind::Import(_) | DeclarationKind::Unread(None) => Ok(()),
            DeclarationKind::Unread(Some(name)) => {
                let Some(Recalled::Theorem { statement, evidence, program }) = self.recalled.take() else {
                    return Err(Fault::new(name.span, "the cache does not fit this file").note("check with `--fresh`"));
                };
                let id = self.claim(name, statement, Standing::Recalled)?;
                self.checker.recalled.insert(id, evidence);
                self.name_theorem(name, id, program)
            }
            DeclarationKind::Broken { error, .. } => Err(error.clone().into()),
            DeclarationKind::Var(names, ty) => declarer.vars(names, ty),
            DeclarationKind::Algebra(group) => declarer.algebras(group),
            DeclarationKind::Const(group) => match (&group[..], group.iter().find_map(|it| it.measure.as_ref())) {
                (_, None) => declarer.constants(group),
                ([constant], Some(measure)) => {
                    let recursion = declarer.measured_constant(constant, &measure.size)?;
                    self.define_by_measure(&constant.name, recursion, measure)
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
                    self.define_by_measure(&definition.name, recursion, measure)
                }
            },
            DeclarationKind::Inductive(group) => declarer.predicates(group),
            DeclarationKind::Notation(symbol, target) => declarer.notation(symbol, target),
            DeclarationKind::Rule(references) => references.iter().try_for_each(|reference| {
                let fact = self.declarer().fact(reference)?;
                let roles = tactic::roles_of_rule(self.scope(), &self.checker.toolkit, fact, reference.name.span)?;
                roles.into_iter().for_each(|role| self.declarer().add_rule(fact, role));
                Ok(())
            }),
            DeclarationKind::Theorem(written, script) => {
                let (name, statement) = (&written.name, declarer.statement(written)?);
                let has_content = self.checker.signature.has_content(&statement.formula);
                let id = self.claim(name, statement, Standing::Waiting)?;
                // Later declarations may compute with its program.
                let standing = if has_content { self.prove(id, name, script, None) } else { Standing::Waiting };
                if standing == Standing::Failed || standing == Standing::Skipped && self.checker.pace != Pace::Sketch {
                    self.checker.failed_programs.push(id);
                }
                self.name_theorem(name, id, None)
            }
            DeclarationKind::Axiom(written) => {
                let (name, statement) = (&written.name, declarer.statement(written)?);
                let id = self.claim(name, statement, Standing::Axiom)?;
                if self.checker.options.no_axioms {
                    let fault =
                        Fault::new(name.span, format!("`{}` is an axiom, and axioms are not allowed", name.text))
                            .of_kind(DiagnosticKind::Axiom);
                    self.report(
                        fault.note("prove it as a `theorem`, or make it a premise of the theorems that need it"),
                    );
                }
                self.name_theorem(name, id, None)
            }
            DeclarationKind::Eval(expr) => {
                self.findings.to_evaluate =
                    Some(Elaborator::new(self.scope(), Context::default()).closed_term(expr, None)?);
                Ok(())
            }
        }
    }

    /// Defines `F`, and proves `FEquation`.
    fn define_by_measure(&mut self, name: &ast::Name, recursion: Recursion, measure: &ast::Measure) -> Outcome<()> {
        let termination = Termination::new(self.scope(), recursion, measure.size.span)?;
        let decrease = ast::Name { text: format!("{}Decreases", name.text).into(), span: name.span };
        let advice = matches!(measure.decrease, ast::Decrease::Automatic).then_some(
            "the measure must get smaller at each recursive call; if it does, say why: `measure … by arith Lemma;` or \
             `measure … proof … qed`",
        );
        let decreases = self.claim(&decrease, termination.statement(), Standing::Waiting)?;
        if let Some(Recalled::Termination(evidence)) = self.recalled.take() {
            self.findings.claim = Some((decreases, Standing::Recalled));
            self.checker.recalled.insert(decreases, evidence);
        } else {
            self.prove(decreases, &decrease, &termination.script(measure), advice);
        }
        let defined = termination.define(&mut self.checker.signature, &self.checker.toolkit.lemmas, decreases);
        let Defined { constant, fuelled, unfolding } =
            defined.map_err(|error| self.scope().explain(name.span, &error))?;
        let Checker { signature, modules, .. } = &mut *self.checker;
        let equation = unfolding.equation;
        modules[self.module].unfoldings.insert(constant, unfolding);
        modules.add_theorem(self.module, equation);
        let meanings = [
            (name.text.clone(), Meaning::Constant(Const::Defined(constant))),
            (signature.constant(fuelled).name.clone(), Meaning::Constant(Const::Defined(fuelled))),
            (signature.theorem(equation).name.clone(), Meaning::Fact(FactRef::Theorem(equation))),
        ];
        let named = meanings.into_iter().try_for_each(|(text, meaning)| self.declarer().add(text, name.span, meaning));
        named.map_err(|fault| {
            fault.note(format!("`{0}` has a measure, so it declares `{0}Equation` and `{0}Fuel` too", name.text))
        })
    }

    fn claim(&mut self, name: &ast::Name, statement: Statement, standing: Standing) -> Outcome<TheoremId> {
        let id = self.checker.signature.claim(name.text.clone(), statement);
        let id = id.map_err(|error| self.scope().explain(name.span, &error))?;
        self.findings.claim = Some((id, standing));
        Ok(id)
    }

    fn prove(&mut self, id: TheoremId, name: &ast::Name, script: &ast::Proof, advice: Option<&str>) -> Standing {
        let Verdict { standing, errors, notices } = match self.proofs {
            Proofs::Run => self.checker.prove(self.scope(), id, name, script),
            Proofs::Skip => Verdict { standing: Standing::Skipped, errors: Vec::new(), notices: Vec::new() },
        };
        self.findings.warnings.extend(notices.into_iter().filter_map(|notice| self.checker.diagnose(notice)));
        errors.into_iter().for_each(|fault| self.report(advice.into_iter().fold(fault, Fault::note)));
        self.findings.claim = Some((id, standing));
        standing
    }

    /// Names a theorem or axiom `T`, and if it has content, also `cT` and `TSound`.
    fn name_theorem(&mut self, name: &ast::Name, id: TheoremId, known: Option<Program>) -> Outcome<()> {
        self.declarer().add(name.text.clone(), name.span, Meaning::Fact(FactRef::Theorem(id)))?;
        let Checker { signature, modules, extractor, recalled, .. } = &mut *self.checker;
        modules.add_theorem(self.module, id);
        let extraction = signature
            .limits
            .clone()
            .watch(|| extractor.extract(signature, id, known.as_ref().map(|it| &it.body)))
            .flatten();
        let Some(extraction) = extraction.transpose() else { return Ok(()) };
        let (program, soundness) = match extraction {
            Ok(Extraction { program, soundness, helpers }) => {
                helpers
                    .into_iter()
                    .for_each(|helper| modules.add_helper(signature.constant(helper).name.clone(), helper));
                (Ok(Meaning::Constant(Const::Defined(program))), soundness)
            }
            Err(error) => (Err(error.clone()), Err(error)),
        };
        recalled.extend(soundness.clone().ok().zip(known.map(|it| it.soundness)));
        let lacks_content = self.checker.lacks_content(id);
        match &soundness {
            Ok(_) => self.findings.has_sound_program = self.checker.evidence(id).is_some(),
            Err(error) if self.checker.options.soundness && !lacks_content => {
                let fault = self.scope().explain(name.span, error).of_kind(DiagnosticKind::Extraction);
                self.report(fault.note(format!("so the program of `{}` has no soundness proof", name.text)));
            }
            Err(_) => {}
        }
        let soundness = soundness.map(|id| Meaning::Fact(FactRef::Theorem(id)));
        for (generated, meaning) in [(format!("c{}", name.text), program), (format!("{}Sound", name.text), soundness)] {
            let meaning = if lacks_content { Meaning::Broken } else { meaning.unwrap_or_else(unavailable) };
            if let Err(fault) = self.declarer().add(generated.into(), name.span, meaning) {
                self.report(
                    fault.note(format!("`{0}` has content, so it declares `c{0}` and `{0}Sound` too", name.text)),
                );
            }
        }
        Ok(())
    }
}

fn unavailable(error: Error) -> Meaning {
    Meaning::Unavailable(format!("extraction failed, because {error}"))
}
