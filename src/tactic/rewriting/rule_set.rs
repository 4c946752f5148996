//! The rules of one `simp`. Those that are declared are prepared once for all proofs.

use std::{cell::RefCell, sync::Arc};

use rustc_hash::FxHashSet;

use super::rewrite::{is_instance_of, stays_folded};
use crate::{
    elab::{Context, Elaborator, FactRef, Scope},
    kernel::{Const, Error, Kind, Machine, Term},
    tactic::machinery::{
        citation::{Replacement, RewriteRule},
        matcher::{Matcher, is_unknown},
        toolkit::{NormalForm, Unfolding},
    },
};

/// Which definitions stay as they are written.
pub struct Folding {
    /// Those that the user lists are unfolded.
    pub definitions: Vec<Term>,
    pub unfolding: Unfolding,
}

impl Folding {
    fn lists(&self, head: &Term) -> bool {
        self.definitions.iter().any(|definition| is_instance_of(head, definition))
    }

    pub fn keeps(&self, scope: Scope, head: &Term) -> bool {
        !self.lists(head) && (self.unfolding == Unfolding::Listed || stays_folded(scope, head))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Origin {
    Given,
    Declared,
}

/// In the order in which they are tried.
pub struct RuleSet(Vec<(Arc<RewriteRule>, Origin)>);

impl RuleSet {
    /// `matcher` has no unknown type yet. The rules share its first ones, since they are tried one at a time.
    pub fn declared(matcher: &mut Matcher, facts: &[FactRef]) -> Self {
        let (scope, toolkit, mut rules) = (matcher.elaborator.scope, matcher.toolkit, Vec::new());
        for &fact in facts {
            let prepared = toolkit.rules.get_or_make(fact, || {
                let mut own = Matcher::new(Elaborator::new(scope, Context::default()), toolkit, matcher.machine);
                let citation = own.cite_fact(fact);
                Some(own.rewrite_rules(citation).into_iter().map(Arc::new).collect())
            });
            for rule in prepared.as_deref().unwrap_or_default() {
                matcher.elaborator.types.reserve(rule.citation.types().len());
                rules.push((rule.clone(), Origin::Declared));
            }
        }
        Self(rules)
    }

    pub fn put_first(&mut self, given: impl Iterator<Item = RewriteRule>) {
        self.0.splice(..0, given.map(|rule| (Arc::new(rule), Origin::Given)));
    }

    pub fn get(&self, index: usize) -> &Arc<RewriteRule> {
        &self.0[index].0
    }

    /// The places of the rules, but for those that look for a constant which `formula` lacks.
    pub fn relevant_to(&self, formula: &Term) -> Vec<usize> {
        let mut constants = FxHashSet::default();
        formula.visit(&mut |part, _| {
            part.as_const().map(|constant| constants.insert(constant));
            true
        });
        let is_relevant = |rule: &RewriteRule| {
            rule.replacement == Replacement::Equivalent
                || rule.left.head().as_const().is_none_or(|it| constants.contains(&it))
        };
        (0..self.0.len()).filter(|index| is_relevant(self.get(*index))).collect()
    }

    /// A left side that computes would never be found in a normal form, so its normal form is looked for too.
    pub fn add_computed(&mut self, matcher: &mut Matcher, folding: &Folding) {
        let scope = matcher.elaborator.scope;
        for (rule, origin) in self.0.clone() {
            let shared = (origin == Origin::Declared).then(|| shared_form(matcher, &rule.left, folding.unfolding));
            let left = match shared.flatten().filter(|form| !form.depends_on.iter().any(|head| folding.lists(head))) {
                Some(form) => form.term.clone(),
                None => {
                    let left = matcher.resolve(&rule.left);
                    computed(scope, matcher.machine, &left, &|head| folding.keeps(scope, head)).unwrap_or_default()
                }
            };
            self.0.extend(left.map(|left| (Arc::new(RewriteRule { left, ..RewriteRule::clone(&rule) }), origin)));
        }
    }
}

/// With no definition listed. It takes a machine of its own, so that it does not matter which proof comes first.
fn shared_form(matcher: &Matcher, left: &Term, unfolding: Unfolding) -> Option<Arc<NormalForm>> {
    matcher.toolkit.left_sides.get_or_make((left.clone(), unfolding), || {
        let (scope, folding) = (matcher.elaborator.scope, Folding { definitions: Vec::new(), unfolding });
        let asked = RefCell::new(FxHashSet::default());
        let keep = |head: &Term| {
            asked.borrow_mut().insert(head.clone());
            folding.keeps(scope, head)
        };
        let term = computed(scope, &mut scope.signature.machine(), left, &keep).ok()?;
        Some(Arc::new(NormalForm { term, depends_on: asked.into_inner().into_iter().collect() }))
    })
}

/// The normal form of a left side, if that is another one and does not match too much.
fn computed(
    scope: Scope,
    machine: &mut Machine,
    left: &Term,
    keep: &dyn Fn(&Term) -> bool,
) -> Result<Option<Term>, Error> {
    if scope.signature.type_of(left).is_err() {
        return Ok(None);
    }
    let normal = machine.normalize(left, keep)?;
    let is_value = matches!(normal.head().kind(), Kind::Number(_) | Kind::Const(Const::Constructor(..), _));
    Ok((normal != *left && !is_value && !normal.head().as_var().is_some_and(is_unknown)).then_some(normal))
}
