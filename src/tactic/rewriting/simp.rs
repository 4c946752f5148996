//! `simp`: computing and rewriting until neither changes the formula.

use std::{cmp::Ordering, collections::BTreeSet};

use rustc_hash::FxHashSet;

use super::{
    formula::{Direction, Rewriting},
    rewrite::corecursive,
    rule_set::{Folding, RuleSet},
};
use crate::{
    derived::{Known, budget::Effort, equality},
    elab::{Context, FactRef, Fault, Outcome, Role},
    guard::deep,
    kernel::{Const, Formula, Kind, Proof, Rule, Term},
    syntax::{
        Span,
        ast::{Expr, ExprKind, Hypotheses, Target},
    },
    tactic::machinery::{
        citation::{Citation, Cited, Replacement, RewriteRule},
        goal::{Goal, Path, Refinement, Remark, Step},
        matcher::{Likeness, Matcher, Reading, collect_unknowns, has_unknowns, is_unknown},
        shape::last_conclusion,
        toolkit::Unfolding,
    },
};

const MAX_REWRITES: usize = 2000;
/// How often one term is replaced before that is suspected of having no end.
const MAX_UNROLLINGS: usize = 32;
/// A formula that rewriting has made this much larger is taken to grow for ever.
const MAX_GROWTH: usize = 20_000;
/// The largest formula on which `simp` tries again with all definitions unfolded.
const MAX_UNFOLDED: usize = 2000;

struct Simplifier<'m, 'a> {
    matcher: Matcher<'m, 'a>,
    rules: RuleSet,
    given: Vec<Citation>,
    folding: Folding,
    hypotheses: Vec<Known>,
    /// The rules that were used, by their place in `rules`, and the terms that they replaced.
    rewrites: Vec<(Option<usize>, Term)>,
    span: Span,
}

impl<'a> Step<'_, 'a> {
    fn simplifier(
        &mut self,
        facts: &[&Expr],
        assumed: Vec<Known>,
        mut definitions: Vec<Term>,
    ) -> Outcome<Simplifier<'_, 'a>> {
        let (hypotheses, span, scope) = (self.goal.hypotheses(), self.span, self.scope);
        let measured = definitions.iter().filter_map(|head| Some(FactRef::Theorem(scope.unfolding(head)?.cases)));
        let declared: Vec<FactRef> = measured.chain(scope.rules(Role::Rewrite)).collect();
        definitions.retain(|head| scope.unfolding(head).is_none());
        let mut matcher = self.matcher();
        let mut rules = RuleSet::declared(&mut matcher, &declared);
        let mut given = facts.iter().map(|expr| matcher.cite(expr)).collect::<Outcome<Vec<_>>>()?;
        let mut own: Vec<_> = given.iter().flat_map(|citation| matcher.rewrite_rules(citation.clone())).collect();
        let named = given.len();
        given.extend(assumed.into_iter().map(Citation::from));
        if matcher.reading == Reading::Wide {
            given.extend(scope.rules(Role::Equivalence).map(|rule| matcher.cite_fact(rule)));
        }
        let unnamed = given[named..].iter().flat_map(|citation| matcher.rewrite_rules(citation.clone()));
        // Nobody has asked for these, so one that would match everything is left out.
        own.extend(
            unnamed.filter(|rule| !rule.left.head().as_var().is_some_and(is_unknown) && rule.left.as_const().is_none()),
        );
        rules.put_first(own.into_iter());
        let folding = Folding { definitions, unfolding: Unfolding::Listed };
        rules.add_computed(&mut matcher, &folding);
        Ok(Simplifier { matcher, rules, given, folding, hypotheses, rewrites: Vec::new(), span })
    }

    /// Simplifies each formula with the declared rules alone.
    pub fn simplify<'r>(&mut self, formulas: impl IntoIterator<Item = &'r mut Rewriting>) -> Outcome<()> {
        let mut simplifier = self.simplifier(&[], Vec::new(), Vec::new())?;
        formulas.into_iter().try_for_each(|formula| simplifier.simplify(formula))
    }

    /// Whether there are rules that only the wide reading sees.
    fn could_widen(&mut self, facts: &[&Expr]) -> bool {
        let (scope, mut matcher) = (self.scope, self.matcher());
        matcher.reading = Reading::Wide;
        let mut is_wide = |expr: &&Expr| {
            let conclusion = matcher.cite(expr).map(|fact| last_conclusion(&matcher.resolve(&fact.formula)));
            conclusion.is_ok_and(|it| matcher.equivalence(&it).is_some() || matcher.spelt_out(&it) != it)
        };
        scope.rules(Role::Equivalence).next().is_some() || facts.iter().any(&mut is_wide)
    }

    pub fn simp(&mut self, hypotheses: Hypotheses, exprs: &[Expr], target: &Target) -> Outcome<Refinement> {
        let (mut definitions, mut facts) = (Vec::new(), Vec::new());
        for expr in exprs {
            match &expr.kind {
                ExprKind::Name(reference) if !self.matcher().is_citation(expr) => {
                    if corecursive(self.signature(), definitions.push_mut(self.definition(reference)?)).is_some() {
                        let message =
                            format!("`{}` is corecursive, so `simp` would unfold it for ever", reference.name.text);
                        return Err(Fault::new(expr.span, message).note("`unfold` takes one step"));
                    }
                }
                _ => facts.push(expr),
            }
        }
        let mut rewriting = self.begin_rewriting(target)?;
        let mut assumed = Vec::new();
        if hypotheses == Hypotheses::All {
            let own = if let Target::Hypothesis(name) = target { Some(self.hypothesis(name)?) } else { None };
            assumed.extend(self.goal.context.hypotheses().filter(|it| Some(*it) != own.as_ref()).map(Known::from));
            self.reading = Reading::Wide;
        } else if self.could_widen(&facts) {
            self.remark = Some(Remark::CouldWiden);
        }
        let mut simplifier = self.simplifier(&facts, assumed, definitions)?;
        simplifier.simplify(&mut rewriting)?;
        if matches!(target, Target::Goal)
            && let Some(proof) =
                simplifier.close(&rewriting.formula).or_else(|| simplifier.close_unfolded(&rewriting.formula))
        {
            return Ok(Refinement::closed(rewriting.justify(proof)));
        }
        self.end_rewriting(target, rewriting)
    }
}

impl Simplifier<'_, '_> {
    fn normal_form(&mut self, term: &Term) -> Outcome<Term> {
        let scope = self.matcher.elaborator.scope;
        let normal = self.matcher.machine.normalize(term, &|head| self.folding.keeps(scope, head));
        normal.map_err(|error| scope.explain(self.span, &error))
    }

    /// Rewrites before it computes, so that a rule about a definition gets its chance.
    fn simplify(&mut self, rewriting: &mut Rewriting) -> Outcome<()> {
        let (mut seen, mut spent) = (FxHashSet::from_iter([rewriting.formula.clone()]), Vec::new());
        let (mut limit, mut has_descended) = (rewriting.formula.size() + MAX_GROWTH, false);
        loop {
            if self.rewrite_once(rewriting, &mut seen, &mut spent)? {
                if self.rewrites.len() > MAX_REWRITES || rewriting.formula.size() > limit {
                    return Err(self.endless());
                }
            } else if self.compute(rewriting)? {
                limit = limit.max(rewriting.formula.size());
            } else if !has_descended && self.needs_descent(&rewriting.formula) {
                has_descended = true;
                rewriting.descend(&mut |part| self.simplify(part))?;
            } else {
                return Ok(());
            }
        }
    }

    /// The error for a loop, with the rules of its latest turns.
    fn endless(&self) -> Fault {
        let latest = self.rewrites.iter().rev().take(MAX_UNROLLINGS).filter_map(|(rule, _)| *rule);
        let names = latest.filter_map(|rule| self.rules.get(rule).citation.name(self.matcher.elaborator.scope));
        let names: BTreeSet<String> = names.map(|name| format!("`{name}`")).collect();
        let culprits = if names.is_empty() { "these rules".to_owned() } else { Vec::from_iter(names).join(", ") };
        Fault::new(self.span, format!("`simp` does not come to an end: it loops on {culprits}"))
            .note("use an equation that can loop with `rewrite`, which applies it once; or turn it round with `sym`")
    }

    /// Whether `found`, which was replaced often already, computes back out of its replacement, while nothing around it
    /// computes. The limits would end that too, but only once the formula is so deep that each turn is slow.
    fn only_unrolls(&mut self, found: &Term, instance: &Known, [before, after]: [&Term; 2]) -> Outcome<bool> {
        let is_frequent = || self.rewrites.iter().filter(|(_, other)| other == found).count() >= MAX_UNROLLINGS;
        let Some((_, _, right)) = instance.formula.as_equation().filter(|_| is_frequent()) else { return Ok(false) };
        let right = self.normal_form(&right)?;
        Ok(occurs(found, &right)
            && self.normal_form(after)? == equality::replace(&self.normal_form(before)?, found, &right))
    }

    fn compute(&mut self, rewriting: &mut Rewriting) -> Outcome<bool> {
        let normal = self.normal_form(&rewriting.formula)?;
        let changes = normal != rewriting.formula;
        rewriting.convert(normal);
        Ok(changes)
    }

    /// Whether a rule might match a subformula, or a term that mentions a quantified variable.
    fn needs_descent(&self, formula: &Term) -> bool {
        let (rules, mut is_needed) = (self.rules.relevant_to(formula), false);
        formula.visit(&mut |part, _| {
            let might_match = |rule: &RewriteRule| {
                (part.loose() > 0 || rule.replacement == Replacement::Equivalent) && rule.resembles(part)
            };
            is_needed = is_needed || rules.iter().any(|index| might_match(self.rules.get(*index)));
            !is_needed
        });
        is_needed
    }

    /// Performs one rewrite that leads to a new formula. `spent` has the terms that reappear in their own replacement.
    fn rewrite_once(
        &mut self,
        rewriting: &mut Rewriting,
        seen: &mut FxHashSet<Term>,
        spent: &mut Vec<Term>,
    ) -> Outcome<bool> {
        for index in self.rules.relevant_to(&rewriting.formula) {
            for found in self.rules.get(index).candidates(&rewriting.formula) {
                let rule = self.rules.get(index).clone();
                let Some(instance) = self.instance(&rule, &found).filter(|_| !spent.contains(&found)) else { continue };
                let (mut trial, mut open) =
                    (Rewriting::new(rewriting.formula.clone(), rewriting.direction), Vec::new());
                if rule.perform(&mut self.matcher, &mut trial, &found, instance.clone(), &mut open)
                    && open.is_empty()
                    && seen.insert(trial.formula.clone())
                {
                    self.rewrites.push((Some(index), found.clone()));
                    if self.only_unrolls(&found, &instance, [&rewriting.formula, &trial.formula])? {
                        return Err(self.endless());
                    }
                    rule.perform(&mut self.matcher, rewriting, &found, instance, &mut open);
                    if occurs(&found, &trial.formula) {
                        spent.push(found);
                    }
                    return Ok(true);
                }
            }
        }
        let is_decided = self.decide_identity(rewriting);
        self.rewrites.extend(is_decided.then(|| (None, Term::truth())));
        Ok(is_decided)
    }

    /// Replaces a test `t = t` inside a term by `True`.
    fn decide_identity(&mut self, rewriting: &mut Rewriting) -> bool {
        let mut test = None;
        rewriting.formula.visit(&mut |part, _| {
            if let Kind::App(case, subject) = part.kind()
                && case.as_const() == Some(Const::Case)
                && subject.loose() == 0
                && let Some(proof) = subject.as_primitive().and_then(|_| equality::evident(&subject.holds()))
            {
                test = Some(equality::Equality::of_truth_value(subject, true, proof));
            }
            test.is_none()
        });
        test.is_some_and(|test| rewriting.substitute(self.matcher.signature(), &test))
    }

    /// The instance of `rule` for `found`, if its premises can be proved. A rule that only permutes its variables is used
    /// in the direction that sorts them.
    fn instance(&mut self, rule: &RewriteRule, found: &Term) -> Option<Known> {
        let hypotheses = &self.hypotheses;
        let Cited { mut known, premises } = self.matcher.probing(|matcher| {
            let fits =
                matcher.unify(&rule.left, found, Likeness::Written) && matcher.infer_rest(&rule.citation, hypotheses);
            fits.then(|| matcher.complete(&rule.citation).ok()).flatten()
        })?;
        let sides = |formula: &Term| match rule.replacement {
            Replacement::Related => self.matcher.equivalence(formula).map(|sides| sides.map(Term::clone)),
            _ => formula.as_equation().map(|(_, left, right)| [left, right]),
        };
        if let Some(([left, right], [_, result])) = sides(&rule.citation.formula).zip(sides(&known.formula))
            && has_unknowns(&left)
            && is_permutation(&left, &right)
            && order(&result, found) != Ordering::Less
        {
            return None;
        }
        for premise in premises {
            let proof = self.side_condition(premise.formula())?;
            known.proof = Rule::Have(premise, proof, known.proof).into();
        }
        Some(known)
    }

    fn side_condition(&mut self, formula: &Term) -> Option<Proof> {
        let assumed =
            self.hypotheses.iter().find(|hypothesis| hypothesis.formula == *formula).map(|known| known.proof.clone());
        assumed
            .or_else(|| self.by_given_fact(formula))
            .or_else(|| self.matcher.by_arith(Effort::Quick, &self.hypotheses, formula).ok())
    }

    fn by_given_fact(&mut self, formula: &Term) -> Option<Proof> {
        self.given.iter().find_map(|citation| {
            self.matcher.probing(|matcher| {
                let accept = &mut |matcher: &mut Matcher, instance: &Citation| {
                    instance.premises().is_empty() && matcher.infer_rest(instance, &[])
                };
                let instance = matcher.conclude(citation.clone(), formula, accept)?;
                Some(matcher.complete(&instance).ok()?.known.proof)
            })
        })
    }

    /// Proves a formula that has become trivial: `True`, `t = t` or a given fact, also under `all`, `->` and `&`.
    fn close(&mut self, formula: &Term) -> Option<Proof> {
        let (mut goal, mut path) = (Goal { context: Context::default(), target: formula.clone() }, Path::default());
        while goal.introduce(goal.target.formula(), None, &mut path) {}
        let assumed = |wanted: &Term| {
            goal.context.hypotheses().find(|hypothesis| hypothesis.formula() == wanted).map(|it| it.proof())
        };
        let proof = match goal.target.formula() {
            _ if let Some(proof) = equality::evident(&goal.target).or_else(|| assumed(&goal.target)) => proof,
            _ if let Some(proof) = assumed(&Term::falsity()) => Rule::Absurd(goal.target.clone(), proof).into(),
            Formula::And(left, right) => deep(|| Some(Rule::AndIntro(self.close(&left)?, self.close(&right)?)))?.into(),
            Formula::Applied(_) => {
                (self.by_given_fact(&goal.target).or_else(|| self.matcher.side_condition(&goal.target)))
                    .or_else(|| self.matcher.reflexivity(&goal.target))?
            }
            _ => return None,
        };
        Some(path.wrap(proof))
    }

    /// As [`Self::close`], with every definition of data unfolded.
    fn close_unfolded(&mut self, formula: &Term) -> Option<Proof> {
        self.folding.unfolding = Unfolding::AllData;
        let mut rewriting = Rewriting::new(formula.clone(), Direction::Backward);
        if !self.compute(&mut rewriting).ok()? || rewriting.formula.size() > MAX_UNFOLDED {
            return None;
        }
        self.rules.add_computed(&mut self.matcher, &self.folding);
        self.simplify(&mut rewriting).ok()?;
        self.close(&rewriting.formula).map(|proof| rewriting.justify(proof))
    }
}

fn occurs(part: &Term, whole: &Term) -> bool {
    equality::replace(whole, part, &Term::truth()) != *whole
}

/// Whether the two are the same but for the places of their unknowns.
fn is_permutation(left: &Term, right: &Term) -> bool {
    let mut unknowns = Vec::new();
    collect_unknowns(left, &mut unknowns);
    let blank = |term: &Term| term.map_vars(&|var| unknowns.contains(var).then(Term::truth));
    blank(left) == blank(right)
}

/// Some fixed order on terms.
fn order(left: &Term, right: &Term) -> Ordering {
    let key = |term: &Term| {
        let mut words = Vec::new();
        term.visit(&mut |part, _| {
            words.push(match part.kind() {
                Kind::Free(var) => var.name().to_string(),
                Kind::App(..) | Kind::Lambda(..) => "~".to_owned(),
                Kind::Number(number) => format!("Number({number})"),
                other => format!("{other:?}"),
            });
            true
        });
        words
    };
    key(left).cmp(&key(right))
}
