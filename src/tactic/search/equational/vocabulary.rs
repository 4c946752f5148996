//! The constants that a goal can come to mention, and the facts about them at their types.

use crate::{
    derived::Known,
    elab::{FactRef, Role, Scope, TypeUnknowns},
    kernel::{Body, Const, Kind, Term, TypeMap},
    print::Names,
    syntax::Span,
    tactic::machinery::{
        citation::Citation,
        goal::Goal,
        matcher::{Likeness, Matcher},
        shape::last_conclusion,
    },
};

const MAX_CONSTANTS: usize = 200;

/// A definition with a notation is known by its laws, and one with a measure would unfold to its fuel.
pub fn stays_folded(scope: Scope, head: &Term) -> bool {
    scope.unfolding(head).is_some() || head.as_const().is_some_and(|constant| scope.notation(constant).is_some())
}

/// Each with its type arguments, those of the formulas first.
pub fn constants<'t>(scope: Scope, formulas: impl IntoIterator<Item = &'t Term>) -> Vec<Term> {
    let (mut found, mut next) = (Vec::new(), 0);
    let add = |term: &Term, found: &mut Vec<Term>| {
        term.visit(&mut |part, _| {
            if part.as_const().is_some() && found.len() < MAX_CONSTANTS && !found.contains(part) {
                found.push(part.clone());
            }
            true
        });
    };
    formulas.into_iter().for_each(|formula| add(formula, &mut found));
    while let Some(head) = found.get(next).cloned() {
        next += 1;
        let Kind::Const(Const::Defined(id), types) = head.kind() else { continue };
        let constant = scope.signature.constant(*id);
        let bodies = match (&constant.body, scope.unfolding(&head)) {
            (_, Some(unfolding)) => vec![&scope.signature.theorem(unfolding.equation).statement.formula],
            (Body::Definition(body), _) if !stays_folded(scope, &head) => vec![body],
            (Body::Rules(rules, _), _) => rules.iter().map(|rule| &rule.value).collect(),
            _ => Vec::new(),
        };
        bodies
            .into_iter()
            .for_each(|body| add(&body.substitute_types(TypeMap(&constant.type_parameters, types)), &mut found));
    }
    found
}

impl Matcher<'_, '_> {
    /// The given facts, the rules of `simp` and the equations of functions with a measure, as far as they concern `goal`.
    pub fn background(&mut self, goal: &Goal, given: &[Citation], span: Span) -> Vec<Known> {
        let scope = self.elaborator.scope;
        let constants =
            constants(scope, [&goal.target].into_iter().chain(goal.context.hypotheses().map(|it| it.formula())));
        let concerns = |rule: &FactRef| {
            let conclusion = last_conclusion(&scope.statement(*rule).formula);
            let (mut is_relevant, left) = (true, conclusion.as_equation().map_or(conclusion, |(_, left, _)| left));
            left.visit(&mut |part, _| {
                if let Some(own @ Const::Defined(_)) = part.as_const() {
                    is_relevant &= constants.iter().any(|it| it.as_const() == Some(own));
                }
                is_relevant
            });
            is_relevant
        };
        let measured = constants.iter().filter_map(|head| Some(FactRef::Theorem(scope.unfolding(head)?.cases)));
        let mut facts: Vec<FactRef> = scope.rules(Role::Rewrite).filter(concerns).chain(measured).collect();
        facts.reverse();
        let declared: Vec<Citation> = facts.into_iter().map(|fact| self.cite_fact(fact)).collect();
        let mut found: Vec<Known> = Vec::new();
        for fact in declared.iter().chain(given) {
            self.at_each_type(fact, &constants, span, &mut found);
        }
        found
    }

    /// The instances of a fact at which a constant of it is one of `constants`, and so on until all types are known.
    fn at_each_type(&mut self, fact: &Citation, constants: &[Term], span: Span, found: &mut Vec<Known>) {
        let mut open: Vec<Term> = Vec::new();
        self.resolve(&fact.formula).visit(&mut |part, _| {
            if let Kind::Const(own @ (Const::Defined(_) | Const::Predicate(_) | Const::Constructor(..)), types) =
                part.kind()
                && types.iter().any(TypeUnknowns::has_unknown)
                && constants.iter().any(|it| it.as_const() == Some(*own))
            {
                open.push(part.clone());
            }
            true
        });
        let Some(pattern) = open.first() else {
            let known = self.probing(|this| this.generalize(fact, span).ok());
            return found.extend(known.filter(|known| found.iter().all(|other| other.formula != known.formula)));
        };
        for constant in constants.iter().filter(|it| it.as_const() == pattern.as_const()) {
            self.probing(|this| {
                let is_progress = this.unify(pattern, constant, Likeness::Written) && this.resolve(pattern) != *pattern;
                is_progress.then(|| this.at_each_type(fact, constants, span, found))
            });
        }
    }
}
