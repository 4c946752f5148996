//! Reading a fact as rewrite rules.

use super::formula::Rewriting;
use crate::{
    derived::{
        Known,
        equality::{self, Equality},
    },
    kernel::{Formula, Hypothesis, Kind, Primitive, Term, Type},
    tactic::machinery::{
        citation::{Citation, Replacement, RewriteRule},
        matcher::{Matcher, Reading, has_unknowns},
    },
};

impl RewriteRule {
    /// Performs an instance of the rule. Fails if the result would be ill-typed, or if no law allows it. The side conditions
    /// of such laws that cannot be proved go to `open`.
    pub fn perform(
        &self,
        matcher: &mut Matcher,
        rewriting: &mut Rewriting,
        found: &Term,
        instance: Known,
        open: &mut Vec<Hypothesis>,
    ) -> bool {
        let signature = matcher.signature();
        let says = |left: &Term, right: &Term, ty: &Type| instance.converted(&Term::equation(ty, left, right));
        let equality = match self.replacement {
            Replacement::TruthValue(value) => Some(Equality::of_truth_value(found, value, instance.proof)),
            Replacement::Equal => Equality::of(signature, &instance)
                .and_then(|own| Equality::of(signature, &says(found, &own.right, &own.ty))),
            Replacement::Related => {
                let (head, arguments) = instance.formula.spine();
                let says = head.apply([found.clone(), arguments[1].clone()]);
                return matcher.rewrite_equivalent(rewriting, &instance.converted(&says), open);
            }
            Replacement::Equivalent => {
                let sides = equality::as_equivalence(&signature.expose(&instance.formula));
                return sides.map(|(_, right)| rewriting.exchange(right, instance)).is_some();
            }
        };
        equality.is_some_and(|equality| rewriting.substitute(signature, &equality))
    }

    /// The parts of `formula` that the rule might match, the outermost first. They have no loose variables.
    pub fn candidates(&self, formula: &Term) -> Vec<Term> {
        if self.replacement == Replacement::Equivalent {
            return vec![formula.clone()];
        }
        let mut found: Vec<Term> = Vec::new();
        formula.visit(&mut |part, _| {
            if part.loose() == 0 && self.resembles(part) && !found.contains(part) {
                found.push(part.clone());
            }
            true
        });
        found
    }

    /// Whether `term` has the head and the number of arguments of the left side.
    pub fn resembles(&self, term: &Term) -> bool {
        let (mut pattern, mut term) = (&self.left, term);
        loop {
            match (pattern.kind(), term.kind()) {
                (Kind::App(f, _), Kind::App(g, _)) => (pattern, term) = (f, g),
                (Kind::Const(a, _), Kind::Const(b, _)) => return a == b,
                _ => return pattern == term || (has_unknowns(pattern) && pattern.as_var().is_some()),
            }
        }
    }
}

impl Matcher<'_, '_> {
    /// The rewrite rules in a fact: one for each equation, equivalence, boolean term or negated one that it concludes.
    pub fn rewrite_rules(&mut self, citation: Citation) -> Vec<RewriteRule> {
        let (mut pending, mut rules) = (vec![citation], Vec::new());
        while let Some(citation) = pending.pop() {
            let form = self.form(&citation);
            pending.extend(self.widened(&citation));
            let written = (self.reading == Reading::Wide).then(|| self.resolve(&citation.formula));
            let (left, replacement) = match &form {
                _ if let Some([left, _]) = written.as_ref().and_then(|it| self.equivalence(it)) => {
                    (left.clone(), Replacement::Related)
                }
                Formula::Holds(test) => match test.as_primitive() {
                    Some((Primitive::Equal, left, _)) => (left.clone(), Replacement::Equal),
                    _ => (test.clone(), Replacement::TruthValue(true)),
                },
                Formula::Implies(premise, conclusion) if *conclusion == Term::falsity() => match premise.formula() {
                    Formula::Holds(test)
                        if has_unknowns(&test) || self.signature().type_of(&self.finish(&test)).is_ok() =>
                    {
                        (test, Replacement::TruthValue(false))
                    }
                    _ => continue,
                },
                _ if let Some((left, _)) = equality::as_equivalence(&form) => (left, Replacement::Equivalent),
                _ => {
                    pending.extend(self.inward(citation).into_iter().rev());
                    continue;
                }
            };
            let left = if has_unknowns(&left) { left } else { self.finish(&left) };
            rules.push(RewriteRule { citation, left, replacement });
        }
        rules
    }
}
