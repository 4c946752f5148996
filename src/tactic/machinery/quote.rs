//! Quoting: finding the syntax that an interpreter maps to a given term, by running its rules backwards.
//!
//! Against `x + 1`, the pattern `Value ?e` takes the rule whose right side is a sum. The two then agree by computation,
//! so this needs no proof.

use super::{
    citation::{Citation, Move},
    matcher::{Likeness, Matcher, collect_unknowns, has_unknowns, is_unknown},
};
use crate::{
    derived::Known,
    elab::FactRef,
    guard::deep,
    kernel::{Body, Const, Equation, Formula, Kind, Pattern, Signature, Term, Var},
};

/// Bounds the rules that are tried for one citation.
const MAX_ATTEMPTS: usize = 50_000;
/// Bounds a chain of rules on one term, which is how far an environment is searched.
const MAX_CHAIN: usize = 64;

/// How a term is accounted for.
#[derive(Clone, Copy, PartialEq)]
enum Account {
    /// By its outermost operation.
    Operation,
    /// As a whole: it is looked up in an environment, or added to one that is still open.
    Atom,
}

/// The rules of a call, if they branch on an argument of which `is_open` holds.
pub fn rules_waiting<'s>(
    signature: &'s Signature,
    call: &Term,
    is_open: impl Fn(&Term) -> bool,
) -> Option<&'s [Equation]> {
    let (head, arguments) = call.spine();
    let Const::Defined(id) = head.as_const()? else { return None };
    let constant = signature.constant(id);
    let Body::Rules(equations, _) = &constant.body else { return None };
    let branches = |equation: &Equation| {
        let mut places = equation.patterns.iter().zip(&arguments);
        equation.patterns.len() == arguments.len()
            && places.any(|(pattern, argument)| matches!(pattern, Pattern::Constructor(..)) && is_open(argument))
    };
    (constant.type_parameters.is_empty() && equations.iter().any(branches)).then_some(equations)
}

struct Quoter<'q, 'm, 'a> {
    matcher: &'q mut Matcher<'m, 'a>,
    attempts: usize,
    /// The first premise for which no clause was found.
    missing: Option<Term>,
}

pub enum Misfit {
    Conclusion,
    Premise(Term),
}

impl Matcher<'_, '_> {
    /// The instance of `rule` that concludes `goal` once that is quoted.
    ///
    /// Premises that still have unknowns are quoted from `facts`, or come from the clauses of their predicate. An unknown
    /// that nothing decides becomes the first constructor of its type.
    pub fn quoted_instance(&mut self, rule: FactRef, goal: &Term, facts: &[Known]) -> Result<Citation, Misfit> {
        let mut quoter = Quoter { matcher: self, attempts: MAX_ATTEMPTS, missing: None };
        let citation = quoter.instance(rule, goal, facts);
        let citation = citation.ok_or(quoter.missing.map_or(Misfit::Conclusion, Misfit::Premise))?;
        for var in self.unknowns(&citation) {
            if self.signature().constructors(var.ty()).is_some_and(|all| all[0].fields.is_empty()) {
                self.set(&var, Term::construct(var.ty(), 0, &[]));
            }
        }
        Ok(citation)
    }
}

impl<'a> Quoter<'_, '_, 'a> {
    /// Takes back what `attempt` inferred if it fails.
    fn tentatively<T>(&mut self, attempt: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.attempts = self.attempts.checked_sub(1)?;
        let mark = self.matcher.mark();
        let result = deep(|| attempt(self));
        if result.is_none() {
            self.matcher.undo(mark);
        }
        result
    }

    fn instance(&mut self, rule: FactRef, goal: &Term, facts: &[Known]) -> Option<Citation> {
        let mut citation = self.matcher.opened(rule);
        self.quote(&citation.formula, goal)?;
        for step in &mut citation.moves {
            let Move::Open(premise) = step else { continue };
            let premise = self.matcher.resolve(premise);
            let is_relation = matches!(premise.formula(), Formula::Applied(_));
            if is_relation && has_unknowns(&premise) && !self.matcher.is_side_condition(&premise) {
                *step = Move::Given(self.premise(&premise, facts)?);
            }
        }
        Some(citation)
    }

    fn premise(&mut self, premise: &Term, facts: &[Known]) -> Option<Citation> {
        let Some(Const::Predicate(id)) = premise.head().as_const() else {
            let mut alike = facts.iter().filter(|fact| fact.formula.head() == premise.head());
            let fact = alike.find(|fact| self.closing(premise, |this| this.quote(premise, &fact.formula)).is_some());
            return fact.cloned().map(Citation::from);
        };
        let found = (0..self.matcher.signature().predicate(id).clauses.len())
            .find_map(|index| self.closing(premise, |this| this.instance(FactRef::Clause(id, index), premise, facts)));
        if found.is_none() {
            self.missing.get_or_insert(premise.clone());
        }
        found
    }

    /// Accepts an attempt only if it gives the unknowns of `premise` values without variables, which a test can compute.
    fn closing<T>(&mut self, premise: &Term, attempt: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut unknowns = Vec::new();
        collect_unknowns(premise, &mut unknowns);
        self.tentatively(|this| {
            let (result, mut is_closed) = (attempt(this)?, true);
            for unknown in unknowns {
                this.matcher.resolve(&unknown.term()).for_each_var(&mut |var| is_closed &= is_unknown(var));
            }
            is_closed.then_some(result)
        })
    }

    fn rules(&self, pattern: &Term) -> Option<&'a [Equation]> {
        rules_waiting(self.matcher.signature(), pattern, |argument| argument.as_var().is_some_and(is_unknown))
    }

    fn unify(&mut self, pattern: &Term, term: &Term) -> Option<()> {
        self.matcher.unify(pattern, term, Likeness::Written).then_some(())
    }

    fn quote(&mut self, pattern: &Term, term: &Term) -> Option<()> {
        let pattern = self.matcher.resolve(pattern);
        let (head, parts) = pattern.spine();
        self.tentatively(|this| match head.kind() {
            _ if this.rules(&pattern).is_some() => {
                this.operation(&pattern, term).or_else(|| this.backwards(&pattern, term, Account::Atom, MAX_CHAIN))
            }
            Kind::Lambda(binder, body) if parts.is_empty() && has_unknowns(body) => {
                let x = binder.fresh();
                this.quote(&body.instantiate(&x.term()), &term.beta([x.term()]))?;
                (!this.matcher.resolve(&pattern).mentions(&x)).then_some(())
            }
            Kind::Const(..) if head == term.head() => this.operands(&pattern, term),
            _ => this.unify(&pattern, term),
        })
    }

    fn operands(&mut self, pattern: &Term, term: &Term) -> Option<()> {
        let (parts, operands) = (pattern.spine().1, term.spine().1);
        (parts.len() == operands.len()).then_some(())?;
        parts.into_iter().zip(operands).try_for_each(|(part, operand)| self.quote(part, operand))
    }

    /// Unfolds and computes the term until some rule gives its outermost operation.
    fn operation(&mut self, pattern: &Term, term: &Term) -> Option<()> {
        let (signature, mut form) = (self.matcher.signature(), term.clone());
        while self.backwards(pattern, &form, Account::Operation, MAX_CHAIN).is_none() {
            form = match signature.unfold_head(&form) {
                Some(unfolded) => unfolded,
                // Computing a closed call would run it to its end.
                None if form.head() == pattern.head() && !form.has_free() => return self.unify(pattern, &form),
                None => rules_waiting(signature, &form, |_| true).and_then(|_| self.matcher.computed(&form))?,
            };
        }
        Some(())
    }

    fn backwards(&mut self, pattern: &Term, term: &Term, account: Account, chain: usize) -> Option<()> {
        let (signature, chain) = (self.matcher.signature(), chain.checked_sub(1)?);
        let (head, arguments) = pattern.spine();
        let ty = signature.type_of(head).ok()?;
        self.rules(pattern)?.iter().find_map(|Equation { patterns, value }| {
            let passes_on = rules_waiting(signature, value, |argument| argument.as_var().is_some()).is_some();
            let is_lookup = passes_on && value.spine().1.iter().all(|argument| argument.as_var().is_some());
            let is_last = match account {
                Account::Operation if is_lookup || value.head() == head => return None,
                Account::Operation => value.head() == term.head(),
                Account::Atom => value.as_var().is_some(),
            };
            (is_last || passes_on).then_some(())?;
            let written =
                patterns.iter().zip(ty.uncurry().0).map(|(it, ty)| signature.pattern_term(it, ty, &mut |_| ()));
            let [left, right] = with_unknowns([head.apply(written), value.clone()]);
            self.tentatively(|this| {
                left.spine().1.into_iter().zip(&arguments).try_for_each(|(own, given)| this.unify(own, given))?;
                let right = this.matcher.resolve(&right);
                match account {
                    _ if !is_last => this.backwards(&right, term, account, chain),
                    Account::Operation => this.operands(&right, term),
                    Account::Atom => this.unify(&right, term),
                }
            })
        })
    }
}

/// The sides of a rule, with a fresh unknown for each of its variables.
fn with_unknowns(sides: [Term; 2]) -> [Term; 2] {
    let mut vars = Vec::new();
    sides[0].for_each_var(&mut |var| vars.push(var.clone()));
    let unknowns: Vec<Term> =
        vars.iter().map(|var| Var::new(format!("?{}", var.name()), var.ty().clone()).term()).collect();
    sides.map(|side| side.substitute(&vars, &unknowns))
}
