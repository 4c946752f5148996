//! Quantified facts: as rewrite rules, and instantiated at the terms of a goal.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;

use crate::{
    derived::{
        Known,
        build::{Introduced, Steps, closing, hypothesis, inhabitant},
    },
    guard::deep,
    kernel::{Const, Formula, Kind, Primitive, Signature, Term, Type, Var},
    number::Rational,
    tactic::steps::reflect,
};

/// Bounds the matches that are tried for one fact.
const MAX_MATCHES: usize = 400;
const MAX_INSTANCES: usize = 20;

/// What a rule makes of the terms that it matches.
#[derive(Clone, Copy, PartialEq)]
pub enum Effect {
    Forward,
    Backward,
    /// Its sides differ only in the places of their variables, so it is used where it sorts them.
    Sorting,
    Truth(bool),
}

pub struct General {
    pub known: Known,
    introduced: Vec<Introduced>,
    vars: Vec<Var>,
    pub premises: Vec<Term>,
    pub conclusion: Term,
    /// The left side, if it can serve as a rule.
    pub rule: Option<(Term, Effect)>,
}

pub type Values = Vec<Option<Term>>;

/// Whether a term applies a function that is neither built in nor a constructor.
pub fn is_call(term: &Term) -> bool {
    matches!(term.kind(), Kind::App(..))
        && matches!(term.head().kind(), Kind::Free(_) | Kind::Const(Const::Defined(_) | Const::Predicate(_), _))
}

/// Whether a formula compares numbers somewhere.
pub fn has_comparison(formula: &Term) -> bool {
    let mut found = false;
    formula.visit(&mut |part, _| {
        found |= match part.kind() {
            Kind::Const(Const::Primitive(Primitive::Equal), types) => types[0].numeric().is_some(),
            _ => matches!(part.as_const(), Some(Const::Primitive(Primitive::AtMost | Primitive::Less))),
        };
        !found
    });
    found
}

/// Whether a term applies a constructor to fields.
pub fn is_built(term: &Term) -> bool {
    matches!(term.kind(), Kind::App(..)) && matches!(term.head().as_const(), Some(Const::Constructor(..)))
}

/// Calls `found` with the parts that are no partial applications and have no loose variable, the outermost first.
pub fn parts<'t>(term: &'t Term, found: &mut impl FnMut(&'t Term)) {
    let mut pending = vec![term];
    while let Some(term) = pending.pop() {
        if term.loose() == 0 {
            found(term);
        }
        let (head, arguments) = term.spine();
        pending.extend(arguments.into_iter().rev());
        match head.kind() {
            Kind::Lambda(_, body) => pending.push(body),
            Kind::Free(_) if !head.is(term) => found(head),
            _ => {}
        }
    }
}

pub fn contains(whole: &Term, part: &Term) -> bool {
    let mut found = false;
    whole.visit(&mut |other, _| {
        found |= other == part;
        !found && other.size() > part.size()
    });
    found
}

/// A total order but for variables of one name, in which a term is greater than its parts.
pub fn compare(left: &Term, right: &Term) -> Ordering {
    let key = |term: &Term| match term.kind() {
        Kind::Const(Const::Constructor(_, index), _) => (0, *index, None, None),
        Kind::Free(var) => (2, 0, None, Some(var.name().clone())),
        Kind::Const(Const::Defined(id), _) => (3, 0, Some(*id), None),
        _ => (1, 0, None, None),
    };
    let ((f, these), (g, those)) = (left.spine(), right.spine());
    left.size().cmp(&right.size()).then_with(|| key(f).cmp(&key(g))).then_with(|| {
        these.iter().zip(&those).map(|(a, b)| deep(|| compare(a, b))).find(|it| it.is_ne()).unwrap_or(Ordering::Equal)
    })
}

/// Finds values for `vars` that make the pattern the term. Their types are not looked at.
pub fn matches(vars: &[Var], pattern: &Term, term: &Term, values: &mut Values) -> bool {
    match (pattern.kind(), term.kind()) {
        _ if !pattern.has_free() => pattern == term,
        (Kind::Free(var), _) if let Some(place) = vars.iter().position(|own| own == var) => {
            term.loose() == 0 && *values[place].get_or_insert_with(|| term.clone()) == *term
        }
        (Kind::App(f, a), Kind::App(g, b)) => deep(|| matches(vars, f, g, values) && matches(vars, a, b, values)),
        (Kind::Lambda(x, a), Kind::Lambda(y, b)) => x.ty == y.ty && deep(|| matches(vars, a, b, values)),
        (_, Kind::Number(number)) if let Some((Primitive::Add, rest, step)) = pattern.as_primitive() => {
            *step == Term::number(1) && deep(|| matches(vars, rest, &Term::number(number - &Rational::ONE), values))
        }
        _ => pattern == term,
    }
}

pub fn is_instance(vars: &[Var], pattern: &Term, term: &Term) -> bool {
    matches(vars, pattern, term, &mut vec![None; vars.len()])
}

/// The boolean term of a formula that a program can decide.
pub fn as_test(signature: &Signature, formula: &Term) -> Option<Term> {
    let Formula::Holds(test) = formula.formula() else { return None };
    formula.as_equation().is_none_or(|(ty, ..)| signature.is_finitary(&ty)).then_some(test)
}

impl General {
    /// One for each conclusion of a fact.
    pub fn of(signature: &Signature, known: &Known) -> Vec<Self> {
        let (introduced, conclusion) = open_written(&known.formula);
        let last = Known { formula: conclusion.clone(), proof: known.proof.with(&introduced) };
        let parts = match conclusion.formula() {
            Formula::And(..) => last.conjuncts(signature).map(Vec::from),
            _ => reflect::injected(signature, &last).map(|fields| vec![fields]),
        };
        if let Some(parts) = parts {
            let whole = |part: Known| Known {
                formula: closing(&introduced, &part.formula),
                proof: part.proof.under(&introduced),
            };
            return parts.into_iter().flat_map(|part| deep(|| Self::of(signature, &whole(part)))).collect();
        }
        let (mut vars, mut premises) = (Vec::new(), Vec::new());
        for part in &introduced {
            match part {
                Introduced::Var(_, var) => vars.push(var.clone()),
                Introduced::Premise(premise) => premises.push(premise.formula().clone()),
            }
        }
        let mut general = Self { known: known.clone(), introduced, vars, premises, conclusion, rule: None };
        general.rule = general.orient(signature);
        vec![general]
    }

    /// Left to right, unless that would match too much, leave a variable open, or go on for ever.
    fn orient(&self, signature: &Signature) -> Option<(Term, Effect)> {
        let binds_all = |side: &Term| {
            let is_flexible = side.head().as_var().is_some_and(|var| self.vars.contains(var));
            let is_used = |var: &&Var| self.premises.iter().chain([&self.conclusion]).any(|it| it.mentions(var));
            !is_flexible && self.vars.iter().filter(is_used).all(|var| side.mentions(var))
        };
        let Some((_, left, right)) = self.conclusion.as_equation() else {
            let (formula, truth) = match self.premises.last() {
                Some(denied) if self.conclusion == Term::falsity() => (denied, false),
                _ => (&self.conclusion, true),
            };
            return as_test(signature, formula).filter(binds_all).map(|test| (test, Effect::Truth(truth)));
        };
        if binds_all(&left) && is_instance(&self.vars, &left, &right) && is_instance(&self.vars, &right, &left) {
            return Some((left, Effect::Sorting));
        }
        let ends = |from: &Term, to: &Term| {
            let mut recurs = false;
            parts(to, &mut |part| recurs |= is_instance(&self.vars, from, part));
            is_call(from) && binds_all(from) && (!recurs || !self.premises.is_empty() && from.size() <= to.size())
        };
        [(&left, &right, Effect::Forward), (&right, &left, Effect::Backward)]
            .into_iter()
            .find_map(|(from, to, effect)| ends(from, to).then(|| (from.clone(), effect)))
    }

    /// The values at which the left side of the rule is `term`.
    pub fn match_rule(&self, signature: &Signature, left: &Term, term: &Term) -> Option<Vec<Term>> {
        let mut values = vec![None; self.vars.len()];
        matches(&self.vars, left, term, &mut values).then(|| self.completed(signature, values))?
    }

    fn completed(&self, signature: &Signature, values: Values) -> Option<Vec<Term>> {
        let value = |(var, value): (&Var, Option<Term>)| match value {
            Some(value) => signature.type_of(&value).is_ok_and(|ty: Type| ty.fits(var.ty())).then_some(value),
            None => Some(inhabitant(var.ty().clone())),
        };
        self.vars.iter().zip(values).map(value).collect()
    }

    pub fn at(&self, term: &Term, values: &[Term]) -> Term {
        term.substitute(&self.vars, values)
    }

    /// The instance, with its premises.
    pub fn instance(&self, values: &[Term]) -> Known {
        let (mut proof, mut premises, mut values_left) = (self.known.proof.clone(), Vec::new(), values.iter());
        for part in &self.introduced {
            proof = match part {
                Introduced::Var(..) => values_left.next().map_or(proof.clone(), |value| proof.at(value)),
                Introduced::Premise(premise) => {
                    let premise = hypothesis(self.at(premise.formula(), values));
                    premises.push(Introduced::Premise(premise.clone()));
                    proof.given(premise.proof())
                }
            };
        }
        Known { formula: closing(&premises, &self.at(&self.conclusion, values)), proof: proof.under(&premises) }
    }

    /// The instances whose calls are most nearly all among `terms`, and which lack at most `tolerance` of them.
    pub fn instances(&self, signature: &Signature, terms: &[Term], tolerance: usize) -> Vec<Known> {
        let mut calls: Vec<&Term> = Vec::new();
        // A constructor serves only for a variable that no call has.
        for is_trigger in [is_call, is_built] {
            let open: Vec<&Var> = self.vars.iter().filter(|var| !calls.iter().any(|call| call.mentions(var))).collect();
            for formula in self.premises.iter().chain([&self.conclusion]) {
                parts(formula, &mut |part| {
                    if is_trigger(part) && open.iter().any(|var| part.mentions(var)) && !calls.contains(&part) {
                        calls.push(part);
                    }
                });
            }
        }
        let is_needed = |var: &Var| self.premises.iter().chain([&self.conclusion]).any(|it| it.mentions(var));
        let needed: Vec<usize> = (0..self.vars.len()).filter(|&place| is_needed(&self.vars[place])).collect();
        let (mut pending, mut seen, mut found) = (vec![vec![None; self.vars.len()]], FxHashSet::default(), Vec::new());
        while let Some(values) = pending.pop().filter(|_| seen.len() < MAX_MATCHES) {
            let Some(&place) = needed.iter().find(|&&place| values[place].is_none()) else {
                found.extend(self.completed(signature, values));
                continue;
            };
            for call in calls.iter().filter(|call| call.mentions(&self.vars[place])) {
                for term in terms {
                    let mut values = values.clone();
                    if matches(&self.vars, call, term, &mut values) && seen.insert(values.clone()) {
                        pending.push(values);
                    }
                }
            }
        }
        let lacking = |values: &[Term]| calls.iter().filter(|call| !terms.contains(&self.at(call, values))).count();
        let mut ranked: Vec<_> = found.iter().rev().map(|values| (lacking(values), values)).collect();
        ranked.sort_by_key(|(lacking, _)| *lacking);
        let instances =
            ranked.into_iter().take_while(|(lacking, _)| *lacking <= tolerance).map(|it| self.instance(it.1));
        instances.take(MAX_INSTANCES).collect()
    }
}

/// The leading variables and premises, as they are written, and what follows them.
fn open_written(formula: &Term) -> (Vec<Introduced>, Term) {
    let (mut introduced, mut rest) = (Vec::new(), formula.clone());
    loop {
        rest = match rest.formula() {
            Formula::All(mode, binder, body) => {
                let var = binder.fresh();
                introduced.push(Introduced::Var(mode, var.clone()));
                body.instantiate(&var.term())
            }
            Formula::Implies(premise, conclusion) => {
                introduced.push(Introduced::Premise(hypothesis(premise)));
                conclusion
            }
            _ => return (introduced, rest),
        };
    }
}
