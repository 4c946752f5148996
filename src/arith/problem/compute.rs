//! Atoms and boolean terms that compute: `if`, `let`, definitions and rules.

use rustc_hash::FxHashSet;

use super::{
    parts::{Literal, Meaning, Unfolding},
    state::Problem,
};
use crate::{
    arith::{
        build::{absurd, apply, assuming, equal},
        failure::Result,
        lemma::Lemma,
    },
    derived::Known,
    guard::deep,
    kernel::{AlgebraId, Body, Const, Formula, Kind, Proof, Rule, Signature, Term, Type, Var},
};

/// The size up to which a definition counts as a mere abbreviation.
const SMALL_BODY: usize = 80;
/// A larger normal form is of no use to the search.
const HUGE_TERM: usize = 4000;

/// Whether a term is small and built of arithmetic and `if` alone, also in the definitions that it mentions.
fn is_abbreviation(signature: &Signature, term: &Term, room: &mut usize) -> bool {
    let Some(rest) = room.checked_sub(term.size()) else { return false };
    *room = rest;
    let mut is_arithmetic = true;
    term.visit(&mut |part, _| {
        is_arithmetic &= match part.kind() {
            Kind::Const(Const::Defined(id), _) => {
                matches!(&signature.constant(*id).body, Body::Definition(body) if is_abbreviation(signature, body, room))
            }
            Kind::Const(Const::Case, types) => types[0] == Type::boole(),
            Kind::Const(Const::Constructor(id, _), _) => *id == AlgebraId::BOOLE,
            _ => true,
        };
        is_arithmetic
    });
    is_arithmetic
}

/// The test and the branches of an `if`.
pub fn as_conditional(term: &Term) -> Option<(Term, [Term; 2])> {
    let (head, arguments) = term.spine();
    let Kind::Const(Const::Case, types) = head.kind() else { return None };
    let [test, if_true, if_false, rest @ ..] = &arguments[..] else { return None };
    let branches = [if_true, if_false].map(|branch| branch.beta(rest.iter().copied().cloned()));
    (types[0] == Type::boole()).then(|| ((*test).clone(), branches))
}

impl Problem<'_, '_> {
    /// One step that is always worth taking.
    fn expand(&self, term: &Term) -> Option<Term> {
        let (head, arguments) = term.spine();
        match (head.kind(), &arguments[..]) {
            (Kind::Const(Const::Let, _), [value, body, rest @ ..]) => {
                Some(body.beta([value].into_iter().chain(rest).copied().cloned()))
            }
            (Kind::Const(Const::Defined(_), _), _) if !is_abbreviation(self.signature, head, &mut { SMALL_BODY }) => {
                None
            }
            _ => self.signature.unfold_head(term),
        }
    }

    /// A different term that this one converts to.
    fn computed(&mut self, term: &Term, unfolding: Unfolding) -> Option<Term> {
        if let Some(expanded) = self.expand(term) {
            return Some(expanded).filter(|expanded| expanded.size() <= HUGE_TERM);
        }
        let normal = match if term.has_free() { unfolding } else { Unfolding::Everything } {
            _ if term.as_var().is_some() => return None,
            Unfolding::None => return None,
            Unfolding::Rules => self.machine.normalize(term, &|_| true),
            Unfolding::OneLevel => {
                let mut mentioned = FxHashSet::default();
                term.visit(&mut |part, _| mentioned.insert(part));
                self.machine.normalize(term, &|definition| !mentioned.contains(definition))
            }
            Unfolding::Everything => self.machine.normalize(term, &|_| false),
        };
        normal.ok().filter(|normal| normal != term && normal.size() <= HUGE_TERM)
    }

    /// Whether a search with this unfolding would see anything that this one did not.
    pub fn gains_from(&mut self, unfolding: Unfolding) -> bool {
        let atoms = (0..self.atoms.len()).filter(|&atom| self.atoms[atom].is_some() && !self.is_rewritten(atom));
        let atoms = atoms.map(|atom| self.numbering.terms()[atom].clone()).filter(|term| term.as_primitive().is_none());
        let opaque = self.propositions.iter().filter(|proposition| matches!(proposition.meaning, Meaning::Opaque));
        let tests = opaque.filter_map(|proposition| match proposition.formula.formula() {
            Formula::Holds(test) => Some(test),
            _ => None,
        });
        let terms: Vec<Term> = atoms.chain(tests).collect();
        terms.iter().any(|term| self.computed(term, unfolding).is_some())
    }

    /// Runs `consume` on what the term computes to, if it computes.
    fn with_computed<T>(
        &mut self,
        term: &Term,
        consume: impl FnOnce(&mut Self, Term) -> Result<T>,
    ) -> Result<Option<T>> {
        let unfolding = self.settings.unfolding;
        let Some(value) = self.computed(term, unfolding) else { return Ok(None) };
        self.budget.spend(value.size() / 4 + 1, self.machine)?;
        if unfolding == Unfolding::OneLevel && self.expand(term).is_none() {
            self.settings.unfolding = Unfolding::Rules;
        }
        let result = deep(|| consume(self, value));
        self.settings.unfolding = unfolding;
        result.map(Some)
    }

    /// Rewrites an atom to what it computes to. Tells whether it computes.
    pub fn compute_atom(&mut self, atom: usize, term: &Term) -> Result<bool> {
        let rewrite = |this: &mut Self, value: Term| {
            this.add_rewrite(&[atom], Known::new(equal(term, &value), Rule::Reflexivity(Type::RAT, term.clone())))
        };
        Ok(self.with_computed(term, rewrite)?.is_some())
    }

    pub fn describe_application(&mut self, atom: usize, term: &Term) -> Result<()> {
        if self.compute_atom(atom, term)? {
            return Ok(());
        }
        self.assume_branches(term, equal, |branch| Rule::Reflexivity(Type::RAT, branch.clone()).into())
    }

    pub fn define_boolean(&mut self, this: Literal, test: &Term) -> Result<Meaning> {
        if let Some(Const::Constructor(..)) = test.as_const() {
            let is_true = *test == Term::boolean(true);
            let proof = if is_true { Rule::Truth.into() } else { assuming(&test.holds(), |falsity| falsity) };
            self.add_unit(Literal { truth: is_true, ..this }, proof);
            return Ok(Meaning::Opaque);
        }
        if let Some((ty, left, right)) = test.holds().as_equation() {
            if ty == Type::boole() {
                self.assume_lemma(Lemma::BooleanEquality, &[&left, &right])?;
                return Ok(Meaning::Opaque);
            }
            if left == right {
                self.add_unit(this, Rule::Reflexivity(ty, left).into());
            }
            self.congruences.equations.push(this);
        }
        if let Some(meaning) = self.with_computed(test, |problem, value| problem.define_as(this, &value.holds()))? {
            return Ok(meaning);
        }
        let same = |a: &Term, b: &Term| a.holds().implies(&b.holds()).and(&b.holds().implies(&a.holds()));
        let identity = |branch: &Term| assuming(&branch.holds(), |proof| proof);
        self.assume_branches(test, same, |branch| Rule::AndIntro(identity(branch), identity(branch)).into())?;
        Ok(Meaning::Opaque)
    }

    /// If `term` is an `if`, states that it is the `same` as the branch that its test selects.
    fn assume_branches(
        &mut self,
        term: &Term,
        same: impl Fn(&Term, &Term) -> Term,
        reflexivity: impl Fn(&Term) -> Proof,
    ) -> Result<()> {
        let Some((test, branches)) = as_conditional(term) else { return Ok(()) };
        let (head, arguments) = term.spine();
        let with_test = |test: &Term| head.apply([test].into_iter().chain(arguments[1..].iter().copied()).cloned());
        let x = Var::new("x", Type::boole());
        for (selected, branch) in [true, false].into_iter().zip(&branches) {
            let premise = |test: &Term| if selected { test.holds() } else { test.holds().negation() };
            let motive = Term::lambda(&x, &premise(&x.term()).implies(&same(&with_test(&x.term()), branch)));
            let steps = [true, false].map(|value| {
                let test = Term::boolean(value);
                assuming(&premise(&test), |proof| match (value == selected, selected) {
                    (true, _) => reflexivity(branch),
                    (false, true) => absurd(&same(&with_test(&test), branch), proof),
                    (false, false) => absurd(&same(&with_test(&test), branch), apply(&proof, &Rule::Truth.into())),
                })
            });
            let formula = motive.beta([test.clone()]);
            self.assume(&Known::new(formula, Rule::Cases { motive, subject: test.clone(), steps: steps.into() }))?;
        }
        Ok(())
    }
}
