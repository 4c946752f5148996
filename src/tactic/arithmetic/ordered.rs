//! Doing in a theory's ordered ring what the search does on rationals.
//!
//! The facts are mirrored in the rationals and refuted there. The refutation is then followed in the ring: its splits
//! are allowed in any proof of `False`, its products come from the theory's laws, and what remains is linear.

use rustc_hash::FxHashSet;

use super::{
    facts::{Arithmetic, Reach},
    mirror::Mirror,
};
use crate::{
    arith::{self, Factor, Outline},
    derived::{
        Known,
        budget::Effort,
        build::{Introduced, Steps, hypothesis},
    },
    elab::{Context, Role},
    guard::deep,
    kernel::{Formula, Primitive, Proof, Rule, Sign, Term},
    tactic::machinery::{citation::Cited, goal::Goal},
};

/// What a linear proof in the ring costs beside its search.
const STEPS_OF_A_REDUCTION: usize = 8000;
/// Bounds the comparisons under connectives, each of which doubles the work.
const MAX_NESTED: usize = 6;

struct Ordered<'o, 'm, 'a> {
    arithmetic: &'o mut Arithmetic<'m, 'a>,
    mirror: Mirror<'a>,
    /// The variables of the goal.
    context: Context,
    room: usize,
}

/// Calls `found` with the parts of a formula that are not built by connectives.
fn atoms(formula: &Term, found: &mut impl FnMut(&Term)) {
    match formula.formula() {
        Formula::Implies(a, b) | Formula::And(a, b) | Formula::Or(a, b) => {
            [a, b].iter().for_each(|it| deep(|| atoms(it, found)))
        }
        _ => found(formula),
    }
}

impl Arithmetic<'_, '_> {
    /// Proves a comparison in an ordered ring, or any goal whose facts in such a ring contradict each other.
    pub(super) fn in_ordered_ring(&mut self, goal: &Goal, room: usize) -> Option<Proof> {
        let scope = self.matcher.elaborator.scope;
        scope.rules(Role::Law).next().filter(|_| self.reach == Reach::Full)?;
        let target = self.rule_for(&goal.target).map_or(goal.target.clone(), |(_, relation)| relation);
        let (mut facts, mut mirror) = (self.relations(goal, room), Mirror::of(scope, &target));
        let conditional = [self.instances(goal), goal.hypotheses()].concat().into_iter();
        for fact in conditional.filter(|fact| matches!(fact.formula.formula(), Formula::Implies(..))) {
            facts.extend(facts.iter().all(|other| other.formula != fact.formula).then_some(fact));
        }
        for fact in &facts {
            atoms(&fact.formula, &mut |atom| mirror = mirror.take().or_else(|| Mirror::of(scope, atom)));
        }
        let context = Context::default().with_vars(&goal.context.vars());
        let mut ordered = Ordered { mirror: mirror?, arithmetic: self, context, room };
        let steps_left = std::mem::replace(&mut ordered.arithmetic.steps_left, ordered.arithmetic.steps_in_rings);
        ordered.arithmetic.reach = Reach::Linear;
        let proof = ordered.attempt(facts.clone(), &target).or_else(|| {
            let mut computed = |formula: &Term| ordered.arithmetic.with_calls_computed(&ordered.mirror, formula);
            let (plain, aim): (Vec<Known>, _) =
                (facts.iter().map(|fact| fact.converted(&computed(&fact.formula))).collect(), computed(&target));
            let is_new = aim != target || plain.iter().zip(&facts).any(|(new, old)| new.formula != old.formula);
            is_new.then(|| ordered.attempt(plain, &aim))?
        });
        (self.reach, self.steps_in_rings, self.steps_left) = (Reach::Full, self.steps_left, steps_left);
        Some(Rule::Convert(goal.target.clone(), proof?).into())
    }
}

impl Ordered<'_, '_, '_> {
    fn zero(&self) -> Term {
        self.mirror.number(&Term::number(0))
    }

    /// The facts as hypotheses for `body`.
    fn under(&mut self, facts: &[Known], body: impl FnOnce(&mut Self, Context) -> Option<Proof>) -> Option<Proof> {
        let named: Vec<_> = facts.iter().map(|fact| hypothesis(fact.formula.clone())).collect();
        let context = named.iter().fold(self.context.clone(), |context, it| context.with_hypothesis(it));
        self.arithmetic.matcher.assume(context.clone());
        let proof = body(self, context)?;
        let mut used = FxHashSet::default();
        proof.add_assumed(&mut used);
        let steps = named.into_iter().zip(facts).filter(|(name, _)| used.contains(name));
        Some(steps.fold(proof, |body, (name, fact)| Rule::Have(name, fact.proof.clone(), body).into()))
    }

    fn linear(&mut self, facts: &[Known], target: &Term) -> Option<Known> {
        if let Some(fact) = facts.iter().find(|fact| fact.formula == *target) {
            return Some(fact.clone());
        }
        self.arithmetic.steps_left = self.arithmetic.steps_left.checked_sub(STEPS_OF_A_REDUCTION)?;
        let proof = self.under(facts, |this, context| {
            this.arithmetic.prove(Goal { context, target: target.clone() }, this.room).ok()
        });
        Some(Known { formula: target.clone(), proof: proof? })
    }

    /// `facts` serve for the side conditions.
    fn law(&mut self, facts: &[Known], target: &Term, premises: &[Known]) -> Option<Known> {
        let conditions: Vec<Known> =
            facts.iter().filter(|it| self.mirror.comparison(&it.formula).is_none()).cloned().collect();
        let proof = self.under(&conditions, |this, _| Some(this.arithmetic.matcher.by_law(target, premises)?.proof));
        Some(Known { formula: target.clone(), proof: proof? })
    }

    /// Proves `not formula`.
    fn deny(
        &mut self,
        facts: &[Known],
        formula: &Term,
        refute: impl FnOnce(&mut Self, Vec<Known>) -> Option<Proof>,
    ) -> Option<Known> {
        let assumed = hypothesis(formula.clone());
        let falsity = deep(|| refute(self, [facts, &[(&assumed).into()]].concat()))?;
        Some(Known { formula: formula.negation(), proof: falsity.under(&[Introduced::Premise(assumed)]) })
    }

    fn attempt(&mut self, mut facts: Vec<Known>, target: &Term) -> Option<Proof> {
        self.add_laws_of_calls(&mut facts, target);
        self.prove(&facts, target)
    }

    fn prove(&mut self, facts: &[Known], target: &Term) -> Option<Proof> {
        match self.mirror.comparison(target) {
            Some((Primitive::Less, _)) => self.prove_strict(facts, target),
            Some((Primitive::AtMost, [a, b])) => {
                let denial = self.deny(facts, &self.mirror.build(Primitive::Less, [b, a]), Self::refute)?;
                Some(self.law(facts, target, &[denial])?.proof)
            }
            Some((_, [a, b])) => {
                let halves = [[a, b], [b, a]].map(|sides| self.mirror.build(Primitive::AtMost, sides));
                let halves =
                    halves.into_iter().map(|formula| Some(Known { proof: self.prove(facts, &formula)?, formula }));
                let halves = halves.collect::<Option<Vec<_>>>()?;
                Some(self.law(facts, target, &halves)?.proof)
            }
            None if let Formula::Holds(test) = target.formula()
                && test
                    .as_primitive()
                    .is_some_and(|_| target.as_equation().is_none_or(|it| it.0.numeric().is_some())) =>
            {
                let denial = self.deny(facts, &target.negation(), Self::refute)?;
                self.arithmetic.matcher.by_arith(Effort::Quick, &[denial], target).ok()
            }
            None => Some(Rule::Absurd(target.clone(), self.refute(facts.to_vec())?).into()),
        }
    }

    /// Decides the comparisons that stand under connectives, and then asks the search.
    fn refute(&mut self, facts: Vec<Known>) -> Option<Proof> {
        let is_known = |atom: &Term| facts.iter().any(|it| it.formula == *atom || it.formula == atom.negation());
        let mut nested: Vec<Term> = Vec::new();
        for fact in &facts {
            atoms(&fact.formula, &mut |atom| {
                let is_open = self.mirror.comparison(atom).is_some_and(|(primitive, [a, b])| match primitive {
                    Primitive::Less if fact.formula == atom.negation() => {
                        !is_known(&self.mirror.build(Primitive::AtMost, [b, a]))
                    }
                    Primitive::AtMost if fact.formula == atom.negation() => {
                        !is_known(&self.mirror.build(Primitive::Less, [b, a]))
                    }
                    _ => !is_known(atom),
                });
                nested.extend((is_open && !nested.contains(atom)).then(|| atom.clone()));
            });
        }
        if let Ok(proof) = self.arithmetic.matcher.by_arith(Effort::Quick, &facts, &Term::falsity()) {
            return Some(proof);
        }
        match nested.first() {
            Some(atom) if nested.len() <= MAX_NESTED => self.split(&facts, atom, |this, facts, _| this.refute(facts)),
            _ => {
                let outline = self.outline(&facts)?;
                self.follow(facts, &outline)
            }
        }
    }

    /// Proves `False` by cases on a formula. Where a comparison fails, the opposite one holds.
    fn split(
        &mut self,
        facts: &[Known],
        formula: &Term,
        mut refute: impl FnMut(&mut Self, Vec<Known>, bool) -> Option<Proof>,
    ) -> Option<Proof> {
        let (strict, weak, is_strict) = match self.mirror.comparison(formula) {
            Some((Primitive::Less, [a, b])) => {
                (formula.clone(), Some(self.mirror.build(Primitive::AtMost, [b, a])), true)
            }
            Some((Primitive::AtMost, [a, b])) => {
                (self.mirror.build(Primitive::Less, [b, a]), Some(formula.clone()), false)
            }
            _ => (formula.clone(), None, true),
        };
        let denial = self.deny(facts, &strict, |this, mut facts| {
            if let Some(weak) = weak.as_ref().filter(|_| !is_strict) {
                facts.push(this.deny(&facts, weak, |this, all| {
                    Some(this.law(&all, &Term::falsity(), &all[all.len() - 2..])?.proof)
                })?);
            }
            refute(this, facts, is_strict)
        })?;
        let named = hypothesis(denial.formula);
        let mut facts = [facts, &[(&named).into()]].concat();
        if let Some(weak) = &weak {
            facts.push(self.law(&facts, weak, &[(&named).into()])?);
        }
        Some(Rule::Have(named, denial.proof, deep(|| refute(self, facts, !is_strict))?).into())
    }

    fn outline(&mut self, facts: &[Known]) -> Option<Outline> {
        let lowered = facts.iter().map(|fact| {
            let formula = match fact.formula.formula() {
                Formula::Implies(denied, rest) if rest == Term::falsity() => {
                    self.mirror.lower(&denied).map(|it| it.negation())
                }
                _ => self.mirror.lower(&fact.formula),
            };
            Known::from(&hypothesis(formula.unwrap_or(fact.formula.clone())))
        });
        let (lowered, matcher) = (lowered.collect(), &mut self.arithmetic.matcher);
        let (signature, steps) = (matcher.signature(), self.arithmetic.steps_left / 4);
        let (outline, spent) = arith::outline(steps, signature, &matcher.toolkit.lemmas, matcher.machine, lowered);
        self.arithmetic.steps_left = self.arithmetic.steps_left.saturating_sub(spent);
        outline.ok()
    }

    fn follow(&mut self, facts: Vec<Known>, outline: &Outline) -> Option<Proof> {
        let products = outline.products();
        let Outline::Split(formula, sides) = outline else { return self.close(facts, &products) };
        if products.iter().all(|product| product.len() == 1)
            && let Some(proof) = self.close(facts.clone(), &products)
        {
            return Some(proof);
        }
        let lifted = if self.mirror.is_plain(formula) { formula.clone() } else { self.mirror.lift(formula)? };
        self.split(&facts, &lifted, |this, facts, holds| this.follow(facts, &sides[usize::from(!holds)]))
    }

    /// Proves `False` from the facts and these products.
    fn close(&mut self, mut facts: Vec<Known>, products: &[&Vec<Factor>]) -> Option<Proof> {
        self.add_products(&mut facts, products);
        let absurdity = self.mirror.build(Primitive::Less, [&self.zero(), &self.zero()]);
        if let Some(strict) = self.linear(&facts, &absurdity) {
            return Some(self.law(&facts, &Term::falsity(), &[strict])?.proof);
        }
        facts.iter().rev().find_map(|fact| {
            let Formula::Implies(denied, _) = fact.formula.formula() else { return None };
            self.mirror
                .comparison(&denied)
                .filter(|it| it.0 == Primitive::Equal && fact.formula == denied.negation())?;
            Some(fact.proof.given(self.linear(&facts, &denied)?.proof))
        })
    }

    /// Adds what the laws say of the calls that are no operations of the ring, such as `x ** n`.
    fn add_laws_of_calls(&mut self, facts: &mut Vec<Known>, target: &Term) {
        let (mut calls, mut instances) = (Vec::new(), Vec::new());
        facts.iter().map(|fact| &fact.formula).chain([target]).for_each(|it| self.mirror.calls(it, &mut calls));
        let matcher = &mut self.arithmetic.matcher;
        for law in matcher.elaborator.scope.rules(Role::Law).filter(|_| !calls.is_empty()) {
            let (law, mut patterns) = (matcher.opened(law), Vec::new());
            self.mirror.calls(&matcher.resolve(&law.formula), &mut patterns);
            if !patterns.is_empty() {
                matcher.matching(&law, &patterns, &calls, &mut instances);
            }
        }
        for Cited { known, premises } in instances {
            let proof = premises.into_iter().try_fold(known.proof, |body, premise| {
                let proof = self.linear(facts, premise.formula())?.proof;
                Some(Rule::Have(premise, proof, body).into())
            });
            facts.extend(proof.map(|proof| Known { formula: known.formula, proof }));
        }
    }

    /// Adds those that can be proved. A lone factor is a fact already, unless it must be brought into the ring for its gap.
    fn add_products(&mut self, facts: &mut Vec<Known>, products: &[&Vec<Factor>]) {
        let mut found = Vec::new();
        for (place, &product) in products.iter().enumerate() {
            let has_gap = |it: &Factor| it.sign == Some(Sign::Positive) && self.mirror.is_plain(&it.term);
            if (product.len() > 1 || product.iter().all(has_gap)) && !products[..place].contains(&product) {
                found.extend(self.product(facts, product));
            }
        }
        facts.append(&mut found);
    }

    fn claim(&self, term: &Term, sign: Sign) -> Term {
        match sign {
            Sign::Zero => self.mirror.build(Primitive::Equal, [term, &self.zero()]),
            Sign::NonNegative => self.mirror.build(Primitive::AtMost, [&self.zero(), term]),
            Sign::Positive => self.mirror.build(Primitive::Less, [&self.zero(), term]),
        }
    }

    fn factor(&mut self, facts: &[Known], term: &Term, sign: Sign) -> Option<Known> {
        let claim = self.claim(&self.mirror.lift(term)?, sign);
        let strict = Primitive::Less.of([&Term::number(0), term]).holds();
        let of_rationals = (sign == Sign::Positive && self.mirror.is_plain(term)).then(|| {
            let proof = self.arithmetic.matcher.by_arith(Effort::Full(STEPS_OF_A_REDUCTION), facts, &strict).ok()?;
            self.law(facts, &claim, &[Known { formula: strict, proof }])
        });
        of_rationals.flatten().or_else(|| self.linear(facts, &claim))
    }

    /// What the signs of the factors say of their product.
    fn product(&mut self, facts: &[Known], factors: &[Factor]) -> Option<Known> {
        let weakest = factors.iter().filter_map(|factor| factor.sign).min()?;
        let (mut term, mut known): (Option<Term>, Option<Known>) = (None, None);
        for factor in factors.iter().rev() {
            let (own, fact) =
                (self.mirror.lift(&factor.term)?, factor.sign.map(|_| self.factor(facts, &factor.term, weakest)));
            let Some(rest) = term.replace(own.clone()) else {
                known = fact?;
                continue;
            };
            let whole = term.insert(self.mirror.build(Primitive::Multiply, [&own, &rest]));
            let premises: Vec<Known> = fact.flatten().into_iter().chain(known).collect();
            known = Some(self.law(facts, &self.claim(whole, weakest), &premises)?);
        }
        known
    }

    /// A strict goal needs a gap, so its denial gives no proof. The refutation of that only says which products to take,
    /// and which factor to cancel.
    fn prove_strict(&mut self, facts: &[Known], target: &Term) -> Option<Proof> {
        let (_, [a, b]) = self.mirror.comparison(target)?;
        let denial = Known::from(&hypothesis(self.mirror.build(Primitive::AtMost, [b, a])));
        let (outline, mut facts) = (self.outline(&[facts, &[denial]].concat())?, facts.to_vec());
        let products = outline.products();
        self.add_products(&mut facts, &products);
        self.linear(&facts, target).map(|known| known.proof).or_else(|| {
            let gap = self.mirror.build(Primitive::Subtract, [b, a]);
            let mut factors: Vec<&Factor> =
                products.iter().filter(|it| it.len() > 1).flat_map(|it| it.iter()).collect();
            factors.dedup();
            factors.into_iter().find_map(|factor| {
                let sign = self.factor(&facts, &factor.term, Sign::NonNegative)?;
                let product = self.mirror.build(Primitive::Multiply, [&self.mirror.lift(&factor.term)?, &gap]);
                let positive = self.linear(&facts, &self.claim(&product, Sign::Positive))?;
                let cancelled = self.law(&facts, &self.claim(&gap, Sign::Positive), &[sign, positive])?;
                Some(self.linear(&[&facts[..], &[cancelled]].concat(), target)?.proof)
            })
        })
    }
}
