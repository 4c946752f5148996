//! Relations that a theory reads as statements about all large numbers, such as the order of limits.
//!
//! A formula is *eventual* if, after quantifiers and premises, it says `ex m. all n. m <= n -> A`, with `ex` or `exnc`.
//! Rules turn the goal and the hypotheses into such formulas. Those are then opened in step, at a number that is large
//! enough for all of them, and what is left goes back to `arith`.

use super::facts::{Arithmetic, Reach};
use crate::{
    derived::{Known, budget::Effort},
    elab::{FactRef, Fault, Local, Outcome, Role},
    guard::deep,
    kernel::{Formula, Hypothesis, Primitive, Proof, Rule, Side, Term},
    tactic::{
        machinery::{
            citation::{Citation, Cited},
            goal::{Goal, Path},
            matcher::{Likeness, Matcher, has_unknowns},
            shape::{is_eventual, last_conclusion, premises_and_rest},
        },
        rewriting::formula::{Direction, Rewriting},
    },
};

/// Bounds the facts that one rule yields from combinations of hypotheses.
const MAX_INSTANCES: usize = 64;

/// Which rules are applied to the hypotheses.
#[derive(Clone, Copy, PartialEq)]
enum Breadth {
    /// Those that read one hypothesis.
    Single,
    /// Also those that combine several, as products do.
    Combined,
}

impl Matcher<'_, '_> {
    /// The instances of `rule` for each way to find `premises` among the facts.
    fn combinations(&mut self, rule: &Citation, premises: &[Term], facts: &[Known], found: &mut Vec<Known>) {
        let Some((first, rest)) = premises.split_first() else {
            let instance = self.probing(|this| this.complete(rule).ok()).map(|cited| cited.using(facts));
            found.extend(instance.filter(|instance| instance.premises.is_empty()).map(|instance| instance.known));
            return;
        };
        if self.is_side_condition(first) && !has_unknowns(&self.resolve(first)) {
            return self.combinations(rule, rest, facts, found);
        }
        for fact in facts.iter().filter(|fact| fact.formula.head().as_const() == first.head().as_const()) {
            if found.len() < MAX_INSTANCES {
                self.probing(|this| {
                    this.unify(first, &fact.formula, Likeness::Written)
                        .then(|| this.combinations(rule, rest, facts, found))
                });
            }
        }
    }
}

impl Arithmetic<'_, '_> {
    pub fn introduce(&self, goal: &mut Goal, path: &mut Path) {
        while !self.can_reduce(&goal.target)
            && goal.introduce(self.matcher.signature().expose(&goal.target), None, path)
        {}
    }

    /// `room` bounds how often one relation is reduced to another.
    pub fn prove(&mut self, mut goal: Goal, room: usize) -> Outcome<Proof> {
        let (signature, mut path) = (self.matcher.signature(), Path::default());
        self.introduce(&mut goal, &mut path);
        self.matcher.assume(goal.context.clone());
        let proof = match signature.expose(&goal.target) {
            _ if let Some(proof) = self.matcher.side_condition(&goal.target) => proof,
            _ if self.can_reduce(&goal.target) => self.relation(&goal, room)?,
            _ if let Some(proof) = self.by_decision(&goal, room) => proof,
            Formula::And(left, right) if self.has_part_to_reduce(&goal.target) => {
                // Each part may search as long as if it stood alone; the first that fails ends the work.
                let steps = (self.steps_left, self.steps_in_rings);
                let mut part = |part| {
                    (self.steps_left, self.steps_in_rings) = steps;
                    deep(|| self.prove(goal.with_target(part), room))
                };
                Rule::AndIntro(part(left)?, part(right)?).into()
            }
            form => match self.search(&goal) {
                Ok(proof) => proof,
                Err(_)
                    if let Formula::Or(a, b) = form
                        && let Some(proof) = self.one_side(&goal, [a, b], room) =>
                {
                    proof
                }
                Err(failure) => self.in_ordered_ring(&goal, room).ok_or_else(|| self.report(&goal, failure))?,
            },
        };
        Ok(path.wrap(proof))
    }

    /// A product that the rules cannot take shows only after a long search, so the ordered ring comes before that.
    fn relation(&mut self, goal: &Goal, room: usize) -> Outcome<Proof> {
        if self.reach == Reach::Full {
            self.reach = Reach::Brief;
            let brief = self.reduce(goal, room, Breadth::Single);
            self.reach = Reach::Full;
            if let Some(proof) =
                brief.ok().or_else(|| self.in_ordered_ring(goal, room)).or_else(|| self.by_decision(goal, room))
            {
                return Ok(proof);
            }
        }
        self.reduce(goal, room, Breadth::Single).or_else(|fault| {
            (self.reduce(goal, room, Breadth::Combined).ok())
                .or_else(|| (self.reach != Reach::Linear).then(|| self.search(goal).ok())?)
                .ok_or(fault)
        })
    }

    fn one_side(&mut self, goal: &Goal, sides: [Term; 2], room: usize) -> Option<Proof> {
        [Side::Left, Side::Right].into_iter().zip(sides).find_map(|(side, part)| {
            let proof =
                self.has_part_to_reduce(&part).then(|| deep(|| self.prove(goal.with_target(part), room)).ok())??;
            Some(Rule::OrIntro { formula: goal.target.clone(), side, proof }.into())
        })
    }

    /// The rule that concludes a formula, and the formula unfolded until it does.
    pub(super) fn rule_for(&self, formula: &Term) -> Option<(FactRef, Term)> {
        let (scope, signature) = (self.matcher.elaborator.scope, self.matcher.signature());
        let forms = std::iter::successors(Some(formula.clone()), |formula| signature.unfold_head(formula));
        forms.take_while(|form| matches!(form.formula(), Formula::Applied(_))).find_map(|form| {
            let concludes = |rule: &FactRef| {
                last_conclusion(&scope.statement(*rule).formula).head().as_const() == form.head().as_const()
            };
            Some((scope.rules(Role::FromEventually).find(concludes)?, form))
        })
    }

    fn can_reduce(&self, formula: &Term) -> bool {
        self.rule_for(formula).is_some()
    }

    /// Whether some conclusion of a formula can be reduced, or is a side condition.
    pub fn has_part_to_reduce(&self, formula: &Term) -> bool {
        self.can_reduce(formula)
            || self.matcher.is_side_condition(formula)
            || deep(|| match self.matcher.signature().expose(formula) {
                Formula::All(_, _, body) | Formula::Implies(_, body) => self.has_part_to_reduce(&body),
                Formula::And(left, right) => self.has_part_to_reduce(&left) || self.has_part_to_reduce(&right),
                _ => false,
            })
    }

    /// Proves a relation through its rule.
    fn reduce(&mut self, goal: &Goal, room: usize, breadth: Breadth) -> Outcome<Proof> {
        let no_rule = self.step(goal).fault("`arith` has no rule that reduces this relation");
        if breadth == Breadth::Combined && self.reach == Reach::Linear {
            return Err(no_rule);
        }
        let ((rule, target), room) = self.rule_for(&goal.target).zip(room.checked_sub(1)).ok_or(no_rule.clone())?;
        let facts = self.relations(goal, room);
        self.matcher.assume(goal.context.clone());
        let rule = self.matcher.opened(rule);
        let instance = self
            .matcher
            .probing(|it| it.unify(&rule.formula, &target, Likeness::Written).then(|| it.complete(&rule).ok())?);
        let Cited { known, premises } = instance.ok_or(no_rule)?;
        premises.into_iter().try_fold(known.converted(&goal.target).proof, |body, premise| {
            let (formula, part) = (premise.formula(), goal.with_target(premise.formula().clone()));
            let proof = if self.matcher.is_side_condition(formula) {
                let step = self.step(goal);
                let fault =
                    step.fault(format!("this needs `{}`, which does not follow by the rules", step.show(formula)));
                return Err(fault.note("assume it, or prove it first with `have`"));
            } else if is_eventual(formula) {
                let single = self.eventual_facts(goal, &facts, Breadth::Single);
                let facts = if breadth == Breadth::Single {
                    single
                } else {
                    let combined = self.eventual_facts(goal, &facts, breadth);
                    (combined.len() > single.len()).then_some(combined).ok_or(Fault::Echo)?
                };
                self.open_in_step(part, facts, room)?
            } else {
                self.prove(part, room)?
            };
            Ok(Rule::Have(premise, proof, body).into())
        })
    }

    /// The hypotheses and given facts, taken apart as far as their relations.
    pub(super) fn relations(&mut self, goal: &Goal, room: usize) -> Vec<Known> {
        let (signature, hypotheses) = (self.matcher.signature(), goal.hypotheses());
        let (mut pending, mut found) = ([self.instances(goal), hypotheses.clone()].concat(), Vec::<Known>::new());
        while let Some(known) = pending.pop() {
            match (self.rule_for(&known.formula), signature.expose(&known.formula)) {
                (Some((_, relation)), _) => found.push(known.converted(&relation)),
                (_, Formula::And(..)) => pending.extend(known.conjuncts(signature).into_iter().flatten()),
                (_, Formula::Implies(premise, conclusion)) if self.has_part_to_reduce(&conclusion) => {
                    let proof = match found.iter().find(|fact| fact.formula == premise) {
                        Some(fact) => Some(fact.proof.clone()),
                        None if self.can_reduce(&premise) => {
                            let (part, room) = (goal.with_target(premise), room.min(1));
                            self.reduce(&part, room, Breadth::Single)
                                .or_else(|_| self.reduce(&part, room, Breadth::Combined))
                                .ok()
                        }
                        None => self.matcher.by_arith(Effort::Quick, &hypotheses, &premise).ok(),
                    };
                    pending.extend(proof.map(|proof| known.given(signature, proof)));
                }
                _ => found.push(known),
            }
        }
        found
    }

    fn eventual_facts(&mut self, goal: &Goal, facts: &[Known], breadth: Breadth) -> Vec<Known> {
        let (scope, mut all) = (self.matcher.elaborator.scope, Vec::new());
        self.matcher.assume(goal.context.clone());
        for rule in scope.rules(Role::ToEventually) {
            let (side, main): (Vec<_>, Vec<_>) = premises_and_rest(&scope.statement(rule).formula)
                .0
                .into_iter()
                .partition(|it| self.matcher.is_side_condition(it));
            // A variable that only a side condition mentions ranges over the hypotheses.
            let is_single = main.len() == 1 && side.len() <= main[0].spine().1.len() || side.len() + main.len() == 1;
            if is_single || breadth == Breadth::Combined {
                let (rule, mut found) = (self.matcher.opened(rule), Vec::new());
                let mut premises = rule.premises();
                premises.sort_by_key(|premise| self.matcher.is_side_condition(premise));
                self.matcher.combinations(&rule, &premises, facts, &mut found);
                all.extend(found);
            }
        }
        all
    }

    /// Proves an eventual goal from those of the facts that begin as it does.
    fn open_in_step(&mut self, mut goal: Goal, mut facts: Vec<Known>, room: usize) -> Outcome<Proof> {
        let mut path = Path::default();
        while !matches!(goal.target.formula(), Formula::Exists(..)) {
            facts = self.introduce_with(&mut goal, facts, &mut path);
        }
        let Formula::Exists(mode, _, body) = goal.target.formula() else { unreachable!("the loop ends at one") };
        let (mut bound, mut opened) = (Term::number(0), Vec::new());
        for fact in facts {
            let Formula::Exists(own, binder, body) = fact.formula.formula() else { continue };
            if own == mode {
                let (m, target) = (binder.fresh(), goal.target.clone());
                let late = Hypothesis::new("_", body.instantiate(&m.term()));
                bound = if opened.is_empty() { m.term() } else { Primitive::Add.of([&bound, &m.term()]) };
                opened.push(Known::from(&late));
                path.push(move |proof| {
                    let step = Rule::AllIntro(mode, m, Rule::ImpliesIntro(late, proof).into()).into();
                    Rule::ExistsElim { goal: target, major: fact.proof, step }
                });
            }
        }
        let formula = std::mem::replace(&mut goal.target, body.instantiate(&bound));
        path.push(|proof| Rule::ExistsIntro { formula, witness: bound, proof });
        let at_n = self.introduce_with(&mut goal, opened, &mut path);
        let facts = self.introduce_with(&mut goal, at_n, &mut path);

        let mut target = Rewriting::new(goal.target.clone(), Direction::Backward);
        let mut simplified: Vec<_> =
            facts.iter().map(|it| Rewriting::new(it.formula.clone(), Direction::Forward)).collect();
        self.step(&goal).simplify(simplified.iter_mut().chain([&mut target]))?;
        for (fact, rewriting) in facts.into_iter().zip(simplified) {
            let hypothesis = Hypothesis::new("_", rewriting.formula.clone());
            goal = goal.assuming(&hypothesis);
            path.push(move |proof| Rule::Have(hypothesis, rewriting.justify(fact.proof), proof));
        }
        let proof = self.prove(goal.with_target(target.formula.clone()), room)?;
        Ok(path.wrap(target.justify(proof)))
    }

    /// Introduces the goal's variable or premise, and applies to it each fact that it fits.
    fn introduce_with(&mut self, goal: &mut Goal, facts: Vec<Known>, path: &mut Path) -> Vec<Known> {
        let (signature, form) = (self.matcher.signature(), goal.target.formula());
        goal.introduce(form, None, path);
        let newest = goal.context.iter().next().cloned();
        let applied = facts.into_iter().filter_map(|fact| match (fact.formula.formula(), newest.as_ref()?) {
            (Formula::All(_, binder, _), Local::Var(var)) => {
                (binder.ty == *var.ty()).then(|| fact.at(signature, &var.term()))
            }
            (Formula::Implies(premise, _), Local::Hypothesis(given)) => {
                let proof = self.matcher.by_arith(Effort::Quick, &[given.into()], &premise);
                Some(fact.given(signature, proof.ok()?))
            }
            _ => None,
        });
        applied.collect()
    }
}
