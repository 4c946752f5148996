//! Unification of terms with unknowns. An unknown is a free variable whose name starts with `?`.

use rustc_hash::FxHashMap;

use super::{assumed::Assumed, toolkit::Toolkit};
use crate::{
    arith,
    derived::{Known, budget::Effort, equality},
    elab::{self, Elaborator, TypeUnknowns},
    guard::deep,
    kernel::{Binder, Const, Kind, Machine, Numeric, Primitive, Proof, Signature, Sort, Term, Type, Var},
    number::Rational,
};

/// Bounds the unfolding in one unification.
const MAX_UNFOLDINGS: usize = 300;
const STEPS_OF_A_UNIFICATION: u64 = 40;

/// How far two terms may differ as written.
#[derive(Clone, Copy, PartialEq)]
pub enum Likeness {
    Written,
    /// Up to conversion. Data that cannot be compared yet waits for [`Matcher::retry_postponed`].
    Convertible,
    /// Up to conversion, now or never.
    Unfolding,
}

/// How much a tactic sees in a formula.
#[derive(Clone, Copy, PartialEq)]
pub enum Reading {
    Narrow,
    /// Also connectives in boolean terms that compute to one, `b = True` as `b`, and `===` as an equation.
    Wide,
}

/// Which premises of a closure rule are proved for a side condition.
#[derive(Clone, Copy, PartialEq)]
pub enum Premises {
    /// A tactic that leaves goals must keep leaving the others.
    Plain,
    /// Also those under `all` and `->`.
    General,
}

/// A state to go back to.
pub struct Mark {
    types: elab::Mark,
    assignments: usize,
    postponed: Vec<(Term, Term)>,
}

pub struct Matcher<'m, 'a> {
    pub elaborator: Elaborator<'a>,
    pub toolkit: &'a Toolkit,
    pub machine: &'m mut Machine<'a>,
    pub(super) assumed: Assumed,
    pub reading: Reading,
    pub premises: Premises,
    values: FxHashMap<Var, Term>,
    trail: Vec<Var>,
    postponed: Vec<(Term, Term)>,
    /// The variables of the binders that unification has gone under. No unknown may mention them.
    opened: Vec<Var>,
    unfoldings: usize,
    /// The first pair of parts that differed, for an error message.
    pub clash: Option<(Term, Term)>,
}

pub fn is_unknown(var: &Var) -> bool {
    var.name().starts_with('?')
}

pub fn unknown(binder: &Binder) -> Var {
    Var::new(format!("?{}", binder.name), binder.ty.clone())
}

/// Adds the unknowns of `term` to `found`, in order of first occurrence.
pub fn collect_unknowns(term: &Term, found: &mut Vec<Var>) {
    term.for_each_var(&mut |var| {
        if is_unknown(var) && !found.contains(var) {
            found.push(var.clone());
        }
    });
}

pub fn has_unknowns(term: &Term) -> bool {
    let mut found = false;
    term.visit(&mut |part, _| {
        found |= part.as_var().is_some_and(is_unknown);
        !found && part.has_free()
    });
    found
}

impl<'m, 'a> Matcher<'m, 'a> {
    pub fn new(mut elaborator: Elaborator<'a>, toolkit: &'a Toolkit, machine: &'m mut Machine<'a>) -> Self {
        elaborator.holes = Some(Vec::new());
        let (values, trail, postponed, opened) = Default::default();
        Self {
            assumed: Assumed::new(elaborator.context.clone()),
            elaborator,
            toolkit,
            machine,
            reading: Reading::Narrow,
            premises: Premises::Plain,
            values,
            trail,
            postponed,
            opened,
            unfoldings: 0,
            clash: None,
        }
    }

    pub fn signature(&self) -> &'a Signature {
        self.elaborator.scope.signature
    }

    pub fn by_arith(&mut self, effort: Effort, facts: &[Known], goal: &Term) -> Result<Proof, arith::Failure> {
        arith::prove(effort, self.signature(), &self.toolkit.lemmas, self.machine, facts, goal)
    }

    pub fn mark(&self) -> Mark {
        Mark { types: self.elaborator.types.mark(), assignments: self.trail.len(), postponed: self.postponed.clone() }
    }

    pub fn undo(&mut self, mark: Mark) {
        self.elaborator.types.undo(mark.types);
        self.trail.drain(mark.assignments..).for_each(|var| drop(self.values.remove(&var)));
        self.postponed = mark.postponed;
    }

    /// Runs `attempt`, and takes back what it inferred if it fails.
    pub fn tentatively<T>(&mut self, attempt: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mark = self.mark();
        let result = attempt(self);
        if result.is_none() {
            self.undo(mark);
        }
        result
    }

    /// Runs `attempt`, and takes back what it inferred in any case.
    pub fn probing<T>(&mut self, attempt: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.mark();
        let result = attempt(self);
        self.undo(mark);
        result
    }

    pub fn set(&mut self, var: &Var, value: Term) {
        self.values.insert(var.clone(), value);
        self.trail.push(var.clone());
    }

    fn fill(&self, term: &Term) -> Term {
        if self.values.is_empty() {
            return term.clone();
        }
        term.map_vars(&|var| self.values.get(var).map(|value| deep(|| self.fill(value))))
    }

    /// The term as far as it is known.
    pub fn resolve(&self, term: &Term) -> Term {
        let types = &self.elaborator.types;
        types.map_unknown(&self.fill(term), &|ty| types.known(ty))
    }

    /// As [`Self::resolve`], with no unknown type left.
    pub fn finish(&self, term: &Term) -> Term {
        let types = &self.elaborator.types;
        types.map_unknown(&self.fill(term), &|ty| types.finish(ty))
    }

    /// Makes two terms alike, or changes nothing.
    pub fn unify(&mut self, left: &Term, right: &Term, likeness: Likeness) -> bool {
        self.unfoldings = 0;
        if self.machine.spend(STEPS_OF_A_UNIFICATION).is_err() {
            return false;
        }
        self.tentatively(|this| this.equate(left, right, likeness).then_some(())).is_some()
    }

    pub fn has_postponed(&self) -> bool {
        !self.postponed.is_empty()
    }

    /// Works on what was postponed for as long as that helps. Fails if a pair turns out to differ.
    pub fn retry_postponed(&mut self) -> bool {
        loop {
            // Pairs without unknowns first: they decide cheaply, and unfolding the others may guess.
            let mut pairs = std::mem::take(&mut self.postponed);
            pairs.sort_by_cached_key(|(left, right)| has_unknowns(&self.fill(left)) || has_unknowns(&self.fill(right)));
            let before = pairs.len();
            for (left, right) in pairs {
                if !self.unify(&left, &right, Likeness::Unfolding) {
                    if !has_unknowns(&self.fill(&left)) && !has_unknowns(&self.fill(&right)) {
                        return false;
                    }
                    self.postponed.push((left, right));
                }
            }
            if self.postponed.is_empty() || self.postponed.len() == before {
                return true;
            }
        }
    }

    fn equate(&mut self, left: &Term, right: &Term, likeness: Likeness) -> bool {
        let (left, right) = (self.resolve_head(left), self.resolve_head(right));
        if left == right {
            return true;
        }
        let is_flexible = |term: &Term| term.head().as_var().is_some_and(is_unknown);
        for (flexible, other) in [(&left, &right), (&right, &left)] {
            if is_flexible(flexible)
                && self.tentatively(|this| this.solve(flexible, other, likeness).then_some(())).is_some()
            {
                return true;
            }
        }
        if deep(|| self.tentatively(|this| this.equate_parts(&left, &right, likeness).then_some(())).is_some()) {
            return true;
        }
        let (left, right) = (self.fill(&left), self.fill(&right));
        if self.offset(&left, &right, likeness) || self.offset(&right, &left, likeness) {
            return true;
        }
        if likeness == Likeness::Written {
            return false;
        }
        let are_alike = if !has_unknowns(&left) && !has_unknowns(&right) {
            let (left, right) = (self.finish(&left), self.finish(&right));
            self.are_convertible(&left, &right)
        } else if likeness == Likeness::Convertible && self.may_wait(&left, &right) {
            self.postponed.push((left, right));
            return true;
        } else {
            deep(|| self.equate_unfolded(&left, &right, likeness))
        };
        if !are_alike && self.clash.is_none() {
            self.clash = Some((self.finish(&left), self.finish(&right)));
        }
        are_alike
    }

    /// The machine takes well-typed terms only, and a guess at an unknown may have made one that is not.
    fn are_convertible(&mut self, left: &Term, right: &Term) -> bool {
        let is_sound = |term: &Term| self.signature().type_of(&general_equation(term)).is_ok();
        is_sound(left) && is_sound(right) && self.machine.convertible(left, right).unwrap_or(false)
    }

    fn resolve_head(&self, term: &Term) -> Term {
        let mut term = term.clone();
        loop {
            let (head, arguments) = term.spine();
            let function = match head.kind() {
                Kind::Free(var) if let Some(value) = self.values.get(var) => value,
                Kind::Lambda(..) if !arguments.is_empty() => head,
                _ => break,
            };
            let reduced = function.beta(arguments.into_iter().cloned());
            term = reduced;
        }
        term
    }

    fn equate_parts(&mut self, left: &Term, right: &Term, likeness: Likeness) -> bool {
        let ((f, these), (g, those)) = (left.spine(), right.spine());
        let types = &mut self.elaborator.types;
        let heads_agree = match (f.kind(), g.kind()) {
            (Kind::Lambda(x, a), Kind::Lambda(y, b)) if types.unify(&x.ty, &y.ty) => {
                let var = Var::new(x.name.clone(), types.likely(&x.ty));
                self.opened.push(var.clone());
                let outer = std::mem::take(&mut self.postponed);
                let agree = self.equate(&a.instantiate(&var.term()), &b.instantiate(&var.term()), likeness)
                    && self.retry_postponed();
                self.opened.pop();
                // What still waits keeps its binder, or an unknown could later be set to the variable.
                for pair in self.postponed.iter_mut().filter(|(a, b)| a.mentions(&var) || b.mentions(&var)) {
                    *pair = (Term::lambda(&var, &pair.0), Term::lambda(&var, &pair.1));
                }
                self.postponed.splice(..0, outer);
                return agree;
            }
            (Kind::Const(a, these), Kind::Const(b, those)) if a == b => match a {
                Const::Case | Const::Let => types.unify(&these[0], &those[0]),
                Const::Primitive(Primitive::Equal) if types.shallow(&those[0]).numeric().is_some() => {
                    types.fit(&these[0], None, &Type::RAT)
                }
                Const::Primitive(Primitive::Equal) if types.shallow(&these[0]).numeric().is_some() => {
                    types.fit(&those[0], None, &Type::RAT)
                }
                _ => these.iter().zip(those.iter()).all(|(this, that)| types.unify(this, that)),
            },
            _ => f == g,
        };
        heads_agree && these.len() == those.len() && these.iter().zip(those).all(|(a, b)| self.equate(a, b, likeness))
    }

    /// Solves `?n + 2` against `5`, and `2 * ?p` against `6`.
    fn offset(&mut self, pattern: &Term, value: &Term, likeness: Likeness) -> bool {
        let (Some((operation, a, b)), Some(value)) = (pattern.as_primitive(), value.as_number()) else { return false };
        let (rest, value): (&Term, Rational) = match (operation, a.as_number(), b.as_number()) {
            (Primitive::Add, _, Some(step)) => (a, value - step),
            (Primitive::Multiply, Some(factor), _) if !factor.is_zero() => (b, value.div_or_zero(factor)),
            (Primitive::Negate, ..) if value.is_negative() => (a, -value),
            _ => return false,
        };
        // A rewrite rule about sums of rationals is not meant for every numeral.
        let is_counting = |var: &Var| var.ty().numeric().is_some_and(|numeric| numeric <= Numeric::Nat);
        let is_meant = likeness != Likeness::Written || rest.as_var().is_none_or(is_counting);
        is_meant
            && has_unknowns(rest)
            && self
                .tentatively(|this| this.equate(rest, &Term::number(value), Likeness::Written).then_some(()))
                .is_some()
    }

    fn is_formula(&self, term: &Term) -> bool {
        match term.head().kind() {
            Kind::Const(Const::Connective(_) | Const::Predicate(_), _) => true,
            Kind::Const(Const::Defined(id), _) => self.signature().constant(*id).ty.sort().is_some(),
            Kind::Free(var) => !is_unknown(var) && var.ty().sort().is_some(),
            _ => false,
        }
    }

    /// Whether the two may yet become alike when more unknowns are known.
    fn may_wait(&self, left: &Term, right: &Term) -> bool {
        let is_flexible = |term: &Term| term.head().as_var().is_some_and(is_unknown);
        is_flexible(left) || is_flexible(right) || !(self.is_formula(left) || self.is_formula(right))
    }

    fn equate_unfolded(&mut self, left: &Term, right: &Term, likeness: Likeness) -> bool {
        self.unfoldings += 1;
        if self.unfoldings > MAX_UNFOLDINGS {
            return false;
        }
        let age = |term: &Term| {
            if let Some(Const::Defined(id)) = term.head().as_const() { (false, Some(id)) } else { (true, None) }
        };
        let (newer, older) = if age(left) >= age(right) { (left, right) } else { (right, left) };
        let unfolded = (self.signature().unfold_head(newer).map(|term| (term, older.clone())))
            .or_else(|| Some((newer.clone(), self.signature().unfold_head(older)?)))
            .or_else(|| Some((self.computed(newer)?, older.clone())))
            .or_else(|| Some((newer.clone(), self.computed(older)?)));
        unfolded.is_some_and(|(left, right)| self.equate(&left, &right, likeness))
    }

    /// The term with its rules computed, if that changes it.
    pub fn computed(&mut self, term: &Term) -> Option<Term> {
        let term = self.resolve(term);
        if self.is_formula(&term) || self.signature().type_of(&term).is_err() {
            return None;
        }
        self.machine.normalize(&term, &|_| true).ok().filter(|normal| *normal != term)
    }

    /// Solves for the unknown at the head of `flexible`.
    fn solve(&mut self, flexible: &Term, other: &Term, likeness: Likeness) -> bool {
        let (head, arguments) = flexible.spine();
        let Some(var) = head.as_var() else { return false };
        let (arguments, other): (Vec<Term>, _) =
            (arguments.into_iter().map(|argument| self.fill(argument)).collect(), self.fill(other));
        let are_bound = arguments.iter().all(|argument| argument.as_var().is_some_and(|var| self.opened.contains(var)));
        let is_predicate = var.ty().sort().is_some();
        if !are_bound && (!is_predicate || arguments.iter().any(has_unknowns)) {
            // Which function is meant cannot be told from one value, so other places come first.
            let (Kind::App(f, a), Kind::App(g, b)) = (flexible.kind(), other.kind()) else { return false };
            let is_partial = matches!(
                other.head().as_const(),
                Some(Const::Primitive(_) | Const::Connective(_) | Const::Case | Const::Let)
            );
            return likeness != Likeness::Convertible
                && !is_partial
                && self.equate(f, g, likeness)
                && self.equate(a, b, likeness);
        }
        let domains: Vec<Type> = self.elaborator.types.likely(var.ty()).uncurry().0.into_iter().cloned().collect();
        let parameter = |(argument, domain): (&Term, Type)| {
            let own = self.signature().type_of(argument).ok().filter(|_| TypeUnknowns::has_unknown(&domain));
            Var::new(argument.as_var().map_or("x".into(), |var| var.name().clone()), own.unwrap_or(domain))
        };
        let parameters: Vec<Var> = arguments.iter().zip(domains).map(parameter).collect();
        let mut places: Vec<_> = arguments.iter().zip(&parameters).rev().collect();
        if self.reading == Reading::Wide {
            // In `?P (f x) x`, the first argument must be found before its `x` is gone.
            places.sort_by_key(|(argument, _)| std::cmp::Reverse(argument.size()));
        }
        let body = places.into_iter().fold(other, |body, (argument, x)| equality::replace(&body, argument, &x.term()));
        self.assign(var, parameters.iter().rfold(body, |body, x| eta_reduced(Term::lambda(x, &body))))
    }

    fn assign(&mut self, var: &Var, value: Term) -> bool {
        if value.mentions(var) || self.opened.iter().any(|bound| value.mentions(bound)) {
            return false;
        }
        let (signature, resolved) = (self.signature(), self.resolve(&value));
        let fits = match signature.type_of(&resolved).or_else(|_| signature.type_of(&self.finish(&value))) {
            Ok(ty) => {
                let natural = (ty == Type::POS && value.as_var().is_none()).then_some(Numeric::Nat);
                self.elaborator.types.fit(&ty, natural, var.ty())
            }
            // The types of unknowns may be unknown too. The kernel has the last word.
            Err(_) => has_unknowns(&value),
        };
        let is_allowed = fits && !(var.ty().sort() == Some(Sort::NcProp) && signature.has_content(&resolved));
        if is_allowed {
            self.set(var, value);
        }
        is_allowed
    }
}

/// An equation as a formula, since as a term it is ill-typed at some types; any other term as it is.
fn general_equation(term: &Term) -> Term {
    if matches!(term.as_primitive(), Some((Primitive::Equal, ..))) { term.holds() } else { term.clone() }
}

/// `f` for `[x] f x`, where `f` can stand alone.
fn eta_reduced(lambda: Term) -> Term {
    let Kind::Lambda(_, body) = lambda.kind() else { return lambda };
    match (body.kind(), body.head().kind()) {
        (Kind::App(function, argument), Kind::Free(_) | Kind::Const(Const::Defined(_) | Const::Predicate(_), _))
            if matches!(argument.kind(), Kind::Bound(0)) && function.loose() == 0 =>
        {
            function.clone()
        }
        _ => lambda,
    }
}
