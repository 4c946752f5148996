//! The truth of a formula at some values, and the search for values that make it false.

use super::{Purpose, Tester, sample::concrete};
use crate::{
    derived::build::{arguments, terms},
    guard::deep,
    kernel::{Formula, Numeric, Quantifier, Term, Type, Var, code::Value},
    number::Rational,
};

/// The values that an inner quantifier is tried on.
const INNER_TRIALS: usize = 12;
/// The sizes go round, up to a bound that grows to this.
const MAX_SIZE: usize = 9;
const CONFIRMATIONS: usize = 150;
const STEPS_OF_A_SCREENING: usize = 12_000;

/// For all values of the variables, the premises give the conclusion. It has no other free variables.
#[derive(Clone)]
pub struct Conjecture {
    pub vars: Vec<Var>,
    pub premises: Vec<Term>,
    pub conclusion: Term,
}

pub enum Finding {
    /// A value for each variable. That of a predicate is a boolean function.
    Counterexample(Vec<Term>),
    /// So many trials made the premises and the conclusion true.
    Confirmed(usize),
    /// Evaluation could never show it false.
    Untestable,
}

enum Test {
    /// A function of the variables at these places.
    Atom(Value, Vec<usize>),
    Not(Box<Test>),
    And(Box<[Test; 2]>),
    /// Over a variable at the next place.
    All(Type, Box<Test>),
    Unknown,
}

impl Test {
    fn not(self) -> Self {
        Self::Not(self.into())
    }

    fn and(self, other: Self) -> Self {
        Self::And([self, other].into())
    }

    fn can_be(&self, truth: bool) -> bool {
        deep(|| match self {
            Self::Atom(..) => true,
            Self::Not(inner) => inner.can_be(!truth),
            Self::And(parts) if truth => parts.iter().all(|part| part.can_be(truth)),
            Self::And(parts) => parts.iter().any(|part| part.can_be(truth)),
            Self::All(ty, body) => (!truth || *ty == Type::boole()) && body.can_be(truth),
            Self::Unknown => false,
        })
    }
}

impl Tester<'_> {
    fn test(&mut self, formula: &Term, vars: &mut Vec<Var>) -> Test {
        deep(|| {
            let (quantifier, binder, body) = match self.signature.expose(formula) {
                Formula::Holds(term) => {
                    let places: Vec<usize> = (0..vars.len()).filter(|&place| term.mentions(&vars[place])).collect();
                    let own: Vec<Var> = places.iter().map(|&place| vars[place].clone()).collect();
                    return self.compile(&own, &term).map_or(Test::Unknown, |function| Test::Atom(function, places));
                }
                Formula::And(a, b) => return self.test(&a, vars).and(self.test(&b, vars)),
                Formula::Or(a, b) => return self.test(&a, vars).not().and(self.test(&b, vars).not()).not(),
                Formula::Implies(a, b) => return self.test(&a, vars).and(self.test(&b, vars).not()).not(),
                Formula::Applied(_) => return Test::Unknown,
                Formula::All(_, binder, body) => (Quantifier::All, binder, body),
                Formula::Exists(_, binder, body) => (Quantifier::Exists, binder, body),
            };
            let body = body.instantiate(&vars.push_mut(binder.fresh()).term());
            let (body, all) = (self.test(&body, vars), |body: Test| Test::All(concrete(&binder.ty), body.into()));
            vars.pop();
            if quantifier == Quantifier::All { all(body) } else { all(body.not()).not() }
        })
    }

    /// `None` unless the answer is certain.
    fn truth(&mut self, test: &Test, values: &mut Vec<Value>) -> Option<bool> {
        deep(|| match test {
            Test::Atom(function, places) => {
                let arguments: Vec<Value> = places.iter().map(|&place| values[place].clone()).collect();
                if let Value::Tag(_, tag) = self.apply(function, &arguments)? { Some(tag == 0) } else { None }
            }
            Test::Not(inner) => self.truth(inner, values).map(|truth| !truth),
            Test::And(parts) => match self.truth(&parts[0], values) {
                Some(false) => Some(false),
                first => self.truth(&parts[1], values).filter(|second| !second || first.is_some()),
            },
            Test::All(ty, body) => {
                let is_finite = *ty == Type::boole();
                let mut verdict = is_finite.then_some(true);
                // Nested quantifiers would multiply their trials without end.
                for trial in
                    0..if is_finite && values.len() < 16 { 2 } else { INNER_TRIALS >> (values.len() / 4).min(3) }
                {
                    values.push(if is_finite { Value::boolean(trial == 0) } else { self.sample(ty, trial / 2)? });
                    let truth = self.truth(body, values);
                    verdict = verdict.and(truth).filter(|_| values.len() <= 16);
                    values.pop();
                    if truth == Some(false) {
                        return truth;
                    }
                }
                verdict
            }
            Test::Unknown => None,
        })
    }

    pub fn screen(&mut self, conjecture: &Conjecture) -> Finding {
        self.refute(conjecture, &[], STEPS_OF_A_SCREENING)
    }

    /// Looks for a counterexample. The first trials take the `hints`.
    pub fn refute(&mut self, conjecture: &Conjecture, hints: &[(Term, Rational)], steps: usize) -> Finding {
        let (mut vars, meanings): (Vec<Var>, Vec<Term>) = conjecture.vars.iter().map(as_data).unzip();
        let mut test = |formula: &Term| self.test(&formula.substitute(&conjecture.vars, &meanings), &mut vars);
        let (premises, conclusion) =
            (Vec::from_iter(conjecture.premises.iter().map(&mut test)), test(&conjecture.conclusion));
        if !conclusion.can_be(false) || !premises.iter().all(|premise| premise.can_be(true)) {
            return Finding::Untestable;
        }
        let verdict = |this: &mut Self, values: &mut Vec<Value>| {
            premises.iter().all(|it| this.truth(it, values) == Some(true)).then(|| this.truth(&conclusion, values))?
        };
        let types: Vec<Type> = vars.iter().map(|var| concrete(var.ty())).collect();
        let (end, mut confirmed) = (self.spent.saturating_add(steps), 0);
        for trial in 0.. {
            if self.spent > end
                || self.purpose == Purpose::Screening && (confirmed >= CONFIRMATIONS || trial >= 4 * CONFIRMATIONS)
            {
                break;
            }
            let hints = if trial < INNER_TRIALS { hints } else { &[] };
            let Some(mut values) = self.assignment(&vars, &types, hints, trial) else { return Finding::Untestable };
            match verdict(self, &mut values) {
                Some(true) => confirmed += 1,
                Some(false) => {
                    while self.purpose == Purpose::Report
                        && self.spent < end + steps
                        && self.simplify(&types, &mut values, |this, it| verdict(this, it) == Some(false))
                    {
                    }
                    let terms = types.iter().zip(&values).map(|(ty, value)| self.term_of(ty, value));
                    return terms.collect::<Option<_>>().map_or(Finding::Untestable, Finding::Counterexample);
                }
                None => {}
            }
            if vars.is_empty() && trial >= INNER_TRIALS {
                break;
            }
        }
        Finding::Confirmed(confirmed)
    }

    /// A variable often gets the value of an earlier one, since premises often ask for that.
    fn assignment(
        &mut self,
        vars: &[Var],
        types: &[Type],
        hints: &[(Term, Rational)],
        trial: usize,
    ) -> Option<Vec<Value>> {
        let (size, mut values) = (trial % (MAX_SIZE + 1).min(3 + trial / 12), Vec::<Value>::new());
        for (place, (var, ty)) in vars.iter().zip(types).enumerate() {
            let hint = hints.iter().find(|(term, value)| {
                term.as_var() == Some(var) && ty.numeric().is_some_and(|own| Numeric::of(value) <= own)
            });
            let other = self.roll(2 * place);
            values.push(match hint {
                Some((_, value)) => Value::Number(value.clone()),
                None if other < place && types[other] == *ty => values[other].clone(),
                None => self.sample(ty, size)?,
            });
        }
        Some(values)
    }

    /// Makes one value simpler, so that they still `fail`.
    fn simplify(
        &mut self,
        types: &[Type],
        values: &mut Vec<Value>,
        fail: impl Fn(&mut Self, &mut Vec<Value>) -> bool,
    ) -> bool {
        (0..values.len()).any(|place| {
            self.simpler(&types[place], &values[place]).into_iter().any(|simpler| {
                let old = std::mem::replace(&mut values[place], simpler);
                fail(self, values) || {
                    values[place] = old;
                    false
                }
            })
        })
    }
}

/// A variable for data, and what the given one then means: a predicate is tried as a boolean function.
fn as_data(var: &Var) -> (Var, Term) {
    if var.ty().sort().is_none() {
        return (var.clone(), var.term());
    }
    let own = arguments(var.ty());
    let test = Var::new(var.name().clone(), Type::arrows(own.iter().map(|it| it.ty().clone()), Type::boole()));
    let meaning = Term::lambdas(&own, &test.term().apply(terms(&own)).holds());
    (test, meaning)
}
