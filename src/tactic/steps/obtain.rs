//! `obtain`: naming the parts of a fact.

use super::reflect::conjunction;
use crate::{
    derived::Known,
    elab::{Fault, Outcome},
    guard::deep,
    kernel::{Formula, Hypothesis, Mode, Quantifier, Rule, Signature, Term, Var},
    syntax::ast::{self, Expr},
    tactic::machinery::{
        citation::Cited,
        goal::{Path, Refinement, Step},
    },
};

impl Step<'_, '_> {
    /// A negation is read as a weak `ex` only if it has too few parts as it stands.
    pub fn obtain(&mut self, names: &[ast::Name], expr: &Expr) -> Outcome<Refinement> {
        let (goal, reading) = (self.goal.clone(), self.reading);
        let as_it_stands = self.widening(|step| {
            let Cited { known, premises } = step.conclusion(expr)?;
            Ok(step.name_parts(names, known)?.with_premises(0, premises, &goal.context))
        });
        as_it_stands.or_else(|fault| {
            (self.goal, self.reading) = (goal, reading);
            let weak = self.weak_fact(expr).ok_or(fault)??;
            self.strengthening(weak, |step, known| step.widening(|step| step.name_parts(names, known.clone())))
        })
    }

    fn name_parts(&mut self, names: &[ast::Name], known: Known) -> Outcome<Refinement> {
        let (mut path, anonymous) = (Path::default(), ast::Name { text: "_".into(), span: self.span });
        match (names, self.signature().expose(&known.formula)) {
            ([only], Formula::Exists(..)) => self.take_apart(&[only.clone(), anonymous], known, &mut path)?,
            _ => {
                let known = self.opened(known);
                self.take_apart(names, known, &mut path)?;
            }
        }
        Ok(path.to(self.goal.clone()))
    }

    /// The fact in a form that has parts, if it has one.
    fn opened(&mut self, known: Known) -> Known {
        inverted(self.signature(), &known).unwrap_or_else(|| self.reflected(known))
    }

    /// Into how many parts a fact can be taken, counting no further than `limit`.
    fn parts(&mut self, formula: &Term, limit: usize) -> usize {
        if limit <= 1 {
            return 1;
        }
        let opened = self.opened(Known::from(&Hypothesis::new("_", formula.clone())));
        deep(|| match self.signature().expose(&opened.formula) {
            Formula::Exists(_, binder, body) => 1 + self.parts(&body.instantiate(&binder.fresh().term()), limit - 1),
            Formula::And(left, right) => {
                let on_the_right = self.parts(&right, limit - 1);
                on_the_right + self.parts(&left, limit - on_the_right)
            }
            _ => 1,
        })
    }

    fn take_apart(&mut self, names: &[ast::Name], known: Known, path: &mut Path) -> Outcome<()> {
        let [first, rest @ ..] = names else { return Ok(()) };
        if rest.is_empty() {
            let hypothesis = Hypothesis::new(first.text.clone(), known.formula);
            if !first.is_wildcard() {
                self.goal = self.goal.assuming(&hypothesis);
            }
            path.push(|body| Rule::Have(hypothesis, known.proof, body));
            return Ok(());
        }
        let Known { formula, proof } = self.opened(known);
        match self.signature().expose(&formula) {
            Formula::Exists(mode, binder, body) => {
                let var = Var::new(first.text.clone(), binder.ty);
                let (inner, goal) = (Hypothesis::new("part", body.instantiate(&var.term())), self.goal.target.clone());
                self.goal.context = self.goal.context.with_var(&var);
                let known = Known::from(&inner);
                path.push(move |body| {
                    let step = Rule::AllIntro(mode, var, Rule::ImpliesIntro(inner, body).into()).into();
                    Rule::ExistsElim { goal, major: proof, step }
                });
                deep(|| self.take_apart(rest, known, path))
            }
            Formula::And(..) => {
                let both = Hypothesis::new("parts", formula);
                let [left, right] = Known::from(&both).conjuncts(self.signature()).ok_or(Fault::Echo)?;
                path.push(|body| Rule::Have(both, proof, body));
                let (for_left, for_right) = names.split_at(names.len() - self.parts(&right.formula, rest.len()));
                deep(|| self.take_apart(for_left, left, path).and_then(|()| self.take_apart(for_right, right, path)))
            }
            form => {
                let fault = Fault::new(rest[0].span, "more names than parts")
                    .note(format!("this has no parts: {}", self.show(&formula)));
                Err(if matches!(form, Formula::Or(..)) {
                    fault.note("`elim` distinguishes the cases of `or`")
                } else {
                    fault
                })
            }
        }
    }
}

/// What the only clause of a predicate says of its arguments: `ex` (or `exnc`) over the variables that are not
/// arguments themselves, the premises, and an equation for each other argument.
fn inverted(signature: &Signature, known: &Known) -> Option<Known> {
    let instance = signature.instance(&known.formula).ok()?;
    let [clause] = &instance.clauses[..] else { return None };
    let (mut rest, mut vars, mut premises) = (clause.clone(), Vec::new(), Vec::new());
    let conclusion = loop {
        rest = match signature.expose(&rest) {
            Formula::All(mode, binder, body) => {
                vars.push((binder.fresh(), if instance.predicate.witness.is_some() { mode } else { Mode::Hidden }));
                body.instantiate(&vars[vars.len() - 1].0.term())
            }
            Formula::Implies(premise, conclusion) if !instance.recurs_in(&premise) => {
                premises.push(Hypothesis::new("premise", instance.read(&premise, &instance.applied)));
                conclusion
            }
            Formula::Applied(conclusion) => break conclusion,
            _ => return None,
        };
    };

    let (mut parts, mut indices): (Vec<Known>, Vec<Var>) = (premises.iter().map(Known::from).collect(), Vec::new());
    let mut equations = Vec::new();
    for (argument, ty) in conclusion.spine().1.into_iter().zip(signature.type_of(&instance.applied).ok()?.uncurry().0) {
        let is_own = |var: &&Var| var.ty() == ty && !indices.contains(var) && vars.iter().any(|(own, _)| own == *var);
        indices.push(argument.as_var().filter(is_own).cloned().unwrap_or_else(|| {
            let x = Var::new("x", ty.clone());
            parts.push(Known::new(
                Term::equation(ty, &x.term(), argument),
                Rule::Reflexivity(ty.clone(), argument.clone()),
            ));
            equations.push((x.clone(), argument.clone()));
            x
        }));
    }
    let (extra, arguments): (Vec<Var>, Vec<Term>) = equations.into_iter().unzip();
    let hidden = vars.iter().filter(|(var, _)| !indices.contains(var));
    let Known { formula, proof } = hidden.rfold(conjunction(parts)?, |body, (var, mode)| {
        let formula = Term::quantify(Quantifier::Exists, *mode, var, &body.formula);
        let proof = Rule::ExistsIntro {
            formula: formula.substitute(&extra, &arguments),
            witness: var.term(),
            proof: body.proof,
        };
        Known::new(formula, proof)
    });
    let motive = Term::lambdas(&indices, &formula);

    // The step binds the clause's variables and premises in the order, and with the modes, that the kernel asks for.
    let (mut step, mut path) = (signature.elimination_steps(&instance, &motive).ok()?.pop()?, Path::default());
    let (mut vars, mut premises) = (vars.into_iter(), premises.into_iter());
    for _ in 0..vars.len() + premises.len() {
        step = match step.formula() {
            Formula::All(mode, _, body) => {
                vars.next().map(|(var, _)| path.push(move |proof| Rule::AllIntro(mode, var, proof))).and(Some(body))?
            }
            Formula::Implies(_, rest) => {
                premises.next().map(|premise| path.push(|proof| Rule::ImpliesIntro(premise, proof))).and(Some(rest))?
            }
            _ => return None,
        };
    }
    let formula = motive.beta(instance.indices);
    Some(Known::new(formula, Rule::Eliminate { motive, major: known.proof.clone(), steps: vec![path.wrap(proof)] }))
}
