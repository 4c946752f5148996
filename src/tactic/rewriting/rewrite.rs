//! `rewrite`, `unfold` and `ng`.

use super::formula::{Direction, Rewriting};
use crate::{
    derived::{
        Known,
        build::{Steps, open_clause},
        equality::{self, Equality},
        observation::{equal_when_observed, rebuilt},
    },
    elab::{Fault, Local, Meaning, Outcome, Scope},
    guard::deep,
    kernel::{
        Body, Const, ConstantId, Error, Formula, Hypothesis, Kind, Machine, Proof, Rule, Signature, Term, TheoremId,
    },
    syntax::ast::{Expr, Reference, Target},
    tactic::machinery::{
        citation::{Cited, Replacement, RewriteRule},
        goal::{Goal, Refinement, Step},
        matcher::{Likeness, Matcher, Reading},
    },
};

impl Matcher<'_, '_> {
    /// Rewrites with the first instance of `rule` in the formula itself, or else under its connectives and quantifiers.
    fn rewrite_once(
        &mut self,
        rule: &RewriteRule,
        likeness: Likeness,
        site: &mut Site,
        rewriting: &mut Rewriting,
    ) -> Outcome<()> {
        for candidate in rule.candidates(&rewriting.formula) {
            let instance = self.probing(|this| {
                let fits =
                    this.unify(&rule.left, &candidate, likeness) && this.infer_rest(&rule.citation, &site.hypotheses);
                fits.then(|| this.complete_at(&rule.citation, site.expr.span))
            });
            let Some(cited) = instance.transpose()? else { continue };
            let Cited { known, premises: mut open } = cited.using(&site.hypotheses);
            let mut conditions = Vec::new();
            if rule.replacement == Replacement::Related {
                let mut trial = Rewriting::new(rewriting.formula.clone(), rewriting.direction);
                rule.perform(self, &mut trial, &candidate, known.clone(), &mut conditions);
            }
            let (mut is_in_scope, vars) = (true, self.elaborator.context.vars());
            open.iter()
                .chain(&conditions)
                .for_each(|premise| premise.formula().for_each_var(&mut |var| is_in_scope &= vars.contains(var)));
            if is_in_scope && rule.perform(self, rewriting, &candidate, known, &mut open) {
                site.premises.extend(open);
                site.is_done = true;
                return Ok(());
            }
            site.was_ill_typed |= is_in_scope;
        }
        rewriting.descend(&mut |part| if site.is_done { Ok(()) } else { self.rewrite_once(rule, likeness, site, part) })
    }
}

/// The search for a place to use one fact of a `rewrite`.
struct Site<'e> {
    expr: &'e Expr,
    hypotheses: Vec<Known>,
    premises: Vec<Hypothesis>,
    is_done: bool,
    was_ill_typed: bool,
}

impl Step<'_, '_> {
    pub fn begin_rewriting(&self, target: &Target) -> Outcome<Rewriting> {
        Ok(match target {
            Target::Goal => Rewriting::new(self.goal.target.clone(), Direction::Backward),
            Target::Hypothesis(name) => Rewriting::new(self.hypothesis(name)?.formula().clone(), Direction::Forward),
        })
    }

    /// Puts the new formula in the place of the old. A goal that has become `True` or `t = t` is closed.
    pub fn end_rewriting(&mut self, target: &Target, rewriting: Rewriting) -> Outcome<Refinement> {
        let formula = rewriting.formula.clone();
        let Target::Hypothesis(name) = target else {
            return Ok(match equality::evident(&formula).or_else(|| self.matcher().reflexivity(&formula)) {
                Some(proof) => Refinement::closed(rewriting.justify(proof)),
                None => Refinement::single(self.goal.with_target(formula), |proof| rewriting.justify(proof)),
            });
        };
        let old = self.hypothesis(name)?;
        let known = Known { formula, proof: rewriting.justify(old.proof()) };
        let goal =
            Goal { context: self.goal.context.without(&Local::Hypothesis(old)), target: self.goal.target.clone() };
        Ok(self.add_hypothesis(&goal, &name.text, known))
    }

    pub fn rewrite(&mut self, exprs: &[Expr], target: &Target) -> Outcome<Refinement> {
        self.rewrite_each(exprs, target).or_else(|_| {
            self.reading = Reading::Wide;
            self.rewrite_each(exprs, target)
        })
    }

    fn rewrite_each(&mut self, exprs: &[Expr], target: &Target) -> Outcome<Refinement> {
        let (mut rewriting, mut premises) = (self.begin_rewriting(target)?, Vec::new());
        for expr in exprs {
            let mut site = Site {
                expr,
                hypotheses: self.goal.hypotheses(),
                premises: Vec::new(),
                is_done: false,
                was_ill_typed: false,
            };
            let mut matcher = self.matcher();
            let citation = matcher.cite(expr)?;
            let rules = matcher.rewrite_rules(citation.clone());
            let Some(first) = rules.first() else {
                let fault = Fault::new(expr.span, "this is no equation, equivalence or boolean fact");
                return Err(fault.note(format!("it proves: {}", matcher.show(&citation.formula))));
            };
            for (likeness, rule) in [Likeness::Written, Likeness::Convertible]
                .into_iter()
                .flat_map(|how| rules.iter().map(move |rule| (how, rule)))
            {
                if !site.is_done {
                    matcher.rewrite_once(rule, likeness, &mut site, &mut rewriting)?;
                }
            }
            if !site.is_done {
                let (left, within) = (matcher.show(&first.left), matcher.show(&rewriting.formula));
                let why = if site.was_ill_typed && first.replacement == Replacement::Related {
                    "stands where no `rule` says that `===` is respected"
                } else if site.was_ill_typed {
                    "stands where the other side's type does not fit"
                } else {
                    "does not occur"
                };
                return Err(Fault::new(expr.span, format!("`{left}` {why}")).note(format!("in: {within}")));
            }
            premises.extend(site.premises);
        }
        let refinement = self.end_rewriting(target, rewriting)?;
        let after = refinement.goals.len();
        Ok(refinement.with_premises(after, premises, &self.goal.context))
    }

    /// The head of the applications of a constant or local definition, without type arguments.
    pub fn definition(&self, reference: &Reference) -> Outcome<Term> {
        let name = &reference.name;
        match self.goal.context.find(&name.text).filter(|_| reference.module.is_none()) {
            Some(Local::Var(var)) if var.value().is_some() => return Ok(var.term()),
            Some(_) => {}
            None => {
                if let Meaning::Constant(constant @ Const::Defined(_)) =
                    self.scope.resolve(reference, &|| self.goal.context.names())?
                {
                    return Ok(Term::constant(*constant, []));
                }
            }
        }
        Err(Fault::new(name.span, format!("`{}` is not a `def`, a `const` or a name from `set`", name.text)))
    }

    pub fn unfold(&mut self, names: &[Reference], target: &Target) -> Outcome<Refinement> {
        let mut rewriting = self.begin_rewriting(target)?;
        for reference in names {
            let (definition, formula) = (self.definition(reference)?, rewriting.formula.clone());
            match self.scope.unfolding(&definition) {
                Some(unfolding) => self.unfold_measured(&mut rewriting, unfolding.equation)?,
                None if let Some(id) = corecursive(self.signature(), &definition) => {
                    if let (Target::Goal, Some(proof)) = (target, self.by_observation(&formula)) {
                        return Ok(Refinement::closed(rewriting.justify(proof)));
                    }
                    self.unfold_corecursive(&mut rewriting, id)?;
                }
                None => rewriting.convert(unfolded(self.signature(), self.machine, &formula, &definition)),
            }
            if rewriting.formula == formula {
                let message = format!("`{}` does not occur, or none of its rules applies", reference.name.text);
                return Err(Fault::new(reference.name.span, message).note(format!("in: {}", self.show(&formula))));
            }
        }
        self.end_rewriting(target, rewriting)
    }

    /// Replaces each call of `constant` in the formula by what `step` proves it equal to.
    fn unfold_calls(
        &mut self,
        rewriting: &mut Rewriting,
        (constant, arity): (Option<Const>, usize),
        step: &impl Fn(&mut Machine, &Term) -> Result<Option<Known>, Error>,
    ) -> Outcome<()> {
        if !matches!(rewriting.formula.formula(), Formula::Holds(_) | Formula::Applied(_)) {
            return rewriting.descend(&mut |part| self.unfold_calls(part, (constant, arity), step));
        }
        let mut calls = Vec::new();
        rewriting.formula.visit(&mut |part, _| {
            let is_call = part.loose() == 0 && part.head().as_const() == constant && part.spine().1.len() == arity;
            if is_call && !calls.contains(part) {
                calls.push(part.clone());
            }
            true
        });
        // A call that another one holds is smaller, and one that another one unfolds to is mostly larger.
        calls.sort_by_key(|call| std::cmp::Reverse(call.size()));
        for call in calls {
            let known = step(self.machine, &call).map_err(|error| self.explain(&error))?;
            if let Some(equality) = known.and_then(|known| Equality::of(self.signature(), &known)) {
                rewriting.substitute(self.signature(), &equality);
            }
        }
        Ok(())
    }

    /// Unfolds a function with a measure, by its `equation`.
    fn unfold_measured(&mut self, rewriting: &mut Rewriting, equation: TheoremId) -> Outcome<()> {
        let signature = self.signature();
        let statement = &signature.theorem(equation).statement;
        let Some((_, general, _)) = open_clause(signature, &statement.formula).1.as_equation() else { return Ok(()) };
        self.unfold_calls(rewriting, (general.head().as_const(), general.spine().1.len()), &|machine, call| {
            let (head, arguments) = call.spine();
            let Kind::Const(_, types) = head.kind() else { return Ok(None) };
            let cited = Known::new(statement.instance(types, &[]), Rule::Theorem(equation, types.to_vec(), Vec::new()));
            let instance = arguments.into_iter().fold(cited, |known, argument| known.at(signature, argument));
            let Some((ty, _, value)) = instance.formula.as_equation() else { return Ok(None) };
            Ok(Some(instance.converted(&Term::equation(&ty, call, &machine.normalize(&value, &|_| true)?))))
        })
    }

    /// Proves that a corecursive call is what its rule gives. Unfolding would move both sides of that alike.
    fn by_observation(&mut self, formula: &Term) -> Option<Proof> {
        let (signature, (introduced, conclusion)) = (self.signature(), open_clause(self.signature(), formula));
        let (ty, left, right) = conclusion.as_equation().filter(|(ty, ..)| signature.is_coinductive(ty))?;
        let is_same =
            self.machine.convertible(&rebuilt(signature, &ty, &left), &rebuilt(signature, &ty, &right)).ok()?;
        is_same.then(|| equal_when_observed(signature, &ty, &left, &right).under(&introduced))
    }

    /// Unfolds a corecursive function, which conversion does only under a `case`.
    fn unfold_corecursive(&mut self, rewriting: &mut Rewriting, id: ConstantId) -> Outcome<()> {
        let signature = self.signature();
        let arity = signature.constant(id).ty.uncurry().0.len();
        self.unfold_calls(rewriting, (Some(Const::Defined(id)), arity), &|machine, call| {
            let (ty, value) = (signature.type_of(call)?, machine.observe(call)?);
            let proof = equal_when_observed(signature, &ty, call, &value);
            Ok(Some(Known { formula: Term::equation(&ty, call, &value), proof }))
        })
    }

    /// `ng`. Definitions of predicates stay, since tactics look through them.
    pub fn normalize(&mut self, target: &Target) -> Outcome<Refinement> {
        let (mut rewriting, scope) = (self.begin_rewriting(target)?, self.scope);
        let normal = self.machine.normalize(&rewriting.formula, &|head| stays_folded(scope, head));
        rewriting.convert(normal.map_err(|error| self.explain(&error))?);
        self.end_rewriting(target, rewriting)
    }
}

/// Whether `head` defines a predicate, or a function with a measure, which would unfold to its fuel.
pub fn stays_folded(scope: Scope, head: &Term) -> bool {
    matches!(head.as_const(), Some(Const::Defined(id)) if scope.signature.constant(id).ty.sort().is_some())
        || scope.unfolding(head).is_some()
}

pub fn corecursive(signature: &Signature, head: &Term) -> Option<ConstantId> {
    let Const::Defined(id) = head.as_const()? else { return None };
    signature.constant(id).is_corecursive.then_some(id)
}

pub fn is_instance_of(head: &Term, definition: &Term) -> bool {
    head == definition || (head.as_const().is_some() && head.as_const() == definition.as_const())
}

fn unfolded(signature: &Signature, machine: &mut Machine, term: &Term, definition: &Term) -> Term {
    let (head, arguments) = term.spine();
    deep(|| {
        let arguments: Vec<Term> =
            arguments.into_iter().map(|argument| unfolded(signature, machine, argument, definition)).collect();
        if let Kind::Lambda(binder, body) = head.kind() {
            let x = binder.fresh();
            return Term::lambda(&x, &unfolded(signature, machine, &body.instantiate(&x.term()), definition))
                .apply(arguments);
        }
        let term = head.apply(arguments);
        match head.as_const() {
            _ if !is_instance_of(head, definition) => None,
            Some(Const::Defined(id)) if matches!(signature.constant(id).body, Body::Rules(..)) => {
                machine.normalize(&term, &|_| true).ok()
            }
            _ => signature.unfold_head(&term),
        }
        .unwrap_or(term)
    })
}
