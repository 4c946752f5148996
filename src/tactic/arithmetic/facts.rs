//! Gathering the facts for the search, and reporting its failure.

use crate::{
    arith::{self, Failure},
    derived::{Known, budget::Effort, equality},
    elab::{Fault, Outcome, Scope},
    guard::deep,
    kernel::{Const, Formula, Proof, Rule, Term, Var},
    number::Rational,
    print::Notation,
    syntax::{
        Span,
        ast::{Expr, Operator},
    },
    tactic::{
        machinery::{
            citation::Citation,
            goal::{Goal, Step, gave_up},
            matcher::{Matcher, Premises},
        },
        rewriting::formula::{Direction, Rewriting},
        steps::reflect,
    },
};

/// Among many hypotheses, so many of the newest and of the oldest are tried first. Else a long proof takes square time.
const LIKELY_HYPOTHESES: usize = 8;
const MANY_HYPOTHESES: usize = 64;
const MAX_NAMED_TERMS: usize = 4;
const MORE_FACTS: &str = "give it facts to use: `arith Lemma a b, H`";

/// A search gets so many steps even when none are left, which is enough for its brief attempts.
const LEAST_STEPS: usize = 20_000;

/// What `arith` works with, through the goals that it reduces its own to.
pub struct Arithmetic<'m, 'a> {
    pub matcher: Matcher<'m, 'a>,
    pub given: Vec<Citation>,
    span: Span,
    pub reach: Reach,
    /// For all its searches together.
    pub steps_left: usize,
    /// Work in an ordered ring has steps of its own, so that it takes none from the rules.
    pub steps_in_rings: usize,
    /// The values at which the latest search ended.
    pub model: Vec<(Term, Rational)>,
    /// A decision rule that fitted, and the premise of it that could not be proved.
    pub obstacle: Option<(String, Goal)>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    /// For a small step in a larger proof, which must fail soon if it fails.
    Linear,
    /// Also the rules that combine hypotheses, but no long search.
    Brief,
    Full,
}

impl<'a> Arithmetic<'_, 'a> {
    pub fn step(&mut self, goal: &Goal) -> Step<'_, 'a> {
        let (scope, toolkit, span) = (self.matcher.elaborator.scope, self.matcher.toolkit, self.span);
        Step::new(scope, self.matcher.machine, toolkit, goal.clone(), span)
    }

    /// The terms that say which instances of a fact are wanted.
    fn formulas(goal: &Goal) -> Vec<Term> {
        let hypotheses = goal.context.hypotheses().map(|hypothesis| hypothesis.formula().clone());
        let values = goal.context.vars().into_iter().filter_map(|var| var.value().cloned());
        [goal.target.clone()].into_iter().chain(hypotheses).chain(values).collect()
    }

    /// The instances of the given facts that the goal calls for.
    pub fn instances(&mut self, goal: &Goal) -> Vec<Known> {
        self.matcher.assume(goal.context.clone());
        // In a step of a larger proof they are among the hypotheses.
        let given = if self.reach == Reach::Linear { Vec::new() } else { self.given.clone() };
        self.matcher.instances(given, &Self::formulas(goal))
    }

    fn search_likely(&mut self, goal: &Goal) -> Option<Proof> {
        let all: Vec<_> = goal.context.hypotheses().collect();
        if all.len() < MANY_HYPOTHESES {
            return None;
        }
        let likely = all[..LIKELY_HYPOTHESES].iter().chain(&all[all.len() - LIKELY_HYPOTHESES..]);
        let facts: Vec<Known> = likely.copied().map(Known::from).collect();
        self.matcher.by_arith(Effort::Quick, &facts, &goal.target).ok()
    }

    fn search_with(&mut self, goal: &Goal, instances: Vec<Known>) -> Result<Proof, Failure> {
        let (hypotheses, signature) = (goal.hypotheses(), self.matcher.signature());
        let injected = (hypotheses.iter())
            .filter(|it| it.formula.as_equation().is_none_or(|(ty, ..)| ty.numeric().is_none()))
            .filter_map(|hypothesis| reflect::injected(signature, hypothesis));
        let facts: Vec<Known> = instances.into_iter().chain(hypotheses.iter().cloned()).chain(injected).collect();
        let (facts, target) = fold_definitions(signature, &goal.context.vars(), facts, &goal.target);
        let effort =
            Effort::Full(if self.reach == Reach::Full { self.steps_left.max(LEAST_STEPS) } else { LEAST_STEPS });
        let (lemmas, machine) = (&self.matcher.toolkit.lemmas, &mut *self.matcher.machine);
        let (outcome, spent) = arith::prove_counting(effort, signature, lemmas, machine, &facts, &target);
        self.steps_left = self.steps_left.saturating_sub(spent);
        outcome.map(|proof| Rule::Convert(goal.target.clone(), proof).into())
    }

    /// With the given facts, then with instances of the hypotheses too, and last with all of them simplified.
    pub fn search(&mut self, goal: &Goal) -> Result<Proof, Failure> {
        if let Some(proof) = self.search_likely(goal) {
            return Ok(proof);
        }
        let mut instances = self.instances(goal);
        let mut outcome = self.search_with(goal, instances.clone());
        if outcome.is_ok() || self.reach == Reach::Linear {
            return outcome;
        }
        let general = goal.hypotheses().into_iter().filter(|it| matches!(it.formula.formula(), Formula::All(..)));
        let all: Vec<Citation> = self.given.iter().cloned().chain(general.map(Citation::from)).collect();
        if all.len() > self.given.len()
            && let more = self.matcher.instances(all.clone(), &Self::formulas(goal))
            && more.len() > instances.len()
        {
            (outcome, instances) = (self.search_with(goal, more.clone()), more);
        }
        outcome.or_else(|failure| self.search_simplified(goal, all, instances).ok_or(failure))
    }

    /// Adds what the rules of `simp` make of the facts, and the instances that are called for once definitions are
    /// unfolded. `None` at once if that is nothing new.
    fn search_simplified(&mut self, goal: &Goal, general: Vec<Citation>, mut facts: Vec<Known>) -> Option<Proof> {
        let (scope, known) = (self.matcher.elaborator.scope, facts.len());
        let mut formulas = Self::formulas(goal);
        formulas.extend(formulas.clone().iter().map(|formula| unfolded(scope, formula)));
        let unfolded = general.iter().cloned().map(|mut fact| {
            fact.formula = unfolded(scope, &self.matcher.resolve(&fact.formula));
            fact
        });
        for instance in self.matcher.instances([general.clone(), unfolded.collect()].concat(), &formulas) {
            facts.extend(facts.iter().all(|fact| fact.formula != instance.formula).then_some(instance));
        }
        let mut sources = [facts.clone(), goal.hypotheses()].concat();
        sources.retain(|fact| !matches!(fact.formula.formula(), Formula::Applied(_) | Formula::All(..)));
        let mut target = Rewriting::new(goal.target.clone(), Direction::Backward);
        let mut simple: Vec<_> =
            sources.iter().map(|it| Rewriting::new(it.formula.clone(), Direction::Forward)).collect();
        self.step(goal).simplify(simple.iter_mut().chain([&mut target])).ok()?;
        for (source, simple) in sources.into_iter().zip(simple).filter(|(source, it)| source.formula != it.formula) {
            facts.push(Known { formula: simple.formula.clone(), proof: simple.justify(source.proof) });
        }
        (facts.len() > known || target.formula != goal.target).then_some(())?;
        let proof = self.search_with(&goal.with_target(target.formula.clone()), facts).ok()?;
        Some(target.justify(proof))
    }

    pub(super) fn report(&mut self, goal: &Goal, failure: Failure) -> Fault {
        if let Failure::Counterexample(model) = &failure {
            self.model = model.clone();
        }
        self.step(goal).report(failure)
    }
}

/// The formula with each definition of data in it replaced by its body, once.
fn unfolded(scope: Scope, formula: &Term) -> Term {
    formula.replace(&mut |part, _| {
        let Const::Defined(id) = part.head().as_const()? else { return None };
        let (head, arguments) = part.spine();
        (scope.signature.constant(id).ty.sort().is_none() && scope.unfolding(head).is_none()).then_some(())?;
        let call = head.apply(arguments.into_iter().map(|argument| deep(|| unfolded(scope, argument))));
        Some(scope.signature.unfold_head(&call).unwrap_or(call))
    })
}

impl<'a> Step<'_, 'a> {
    pub(super) fn arithmetic(&mut self, exprs: &[Expr]) -> Outcome<Arithmetic<'_, 'a>> {
        let (span, steps_left) = (self.span, self.toolkit.effort.steps());
        let mut matcher = self.matcher();
        let given = exprs.iter().map(|expr| matcher.cite(expr)).collect::<Outcome<_>>()?;
        matcher.premises = Premises::General;
        Ok(Arithmetic {
            matcher,
            given,
            span,
            reach: Reach::Full,
            steps_left,
            steps_in_rings: steps_left / 2,
            model: Vec::new(),
            obstacle: None,
        })
    }

    /// Advice for a goal that ends in `=` at a type that has an equality of its own.
    pub(super) fn equivalence_hint(&self) -> Option<String> {
        let mut rest = self.goal.target.clone();
        while let Formula::All(_, _, next) | Formula::Implies(_, next) = self.signature().expose(&rest) {
            rest = next;
        }
        let (ty, ..) = rest.as_equation()?;
        let compares =
            |constant| self.signature().scheme(constant).is_some_and(|it| it.1.uncurry().0.first() == Some(&&ty));
        self.scope.overloads(&Notation::Infix(Operator::Equivalent)).into_iter().any(compares).then(|| {
            format!(
                "at `{}`, `=` says that both sides are built alike; did you mean `===`?",
                self.scope.printer().ty(&ty)
            )
        })
    }

    fn report(&self, failure: Failure) -> Fault {
        match failure {
            Failure::Counterexample(_) | Failure::NotFound if let Some(hint) = self.equivalence_hint() => {
                self.fault("`arith` cannot prove this").note(hint)
            }
            Failure::Counterexample(values) => {
                let calls = values.iter().filter(|(term, _)| term.as_var().is_none()).take(MAX_NAMED_TERMS);
                let calls: Vec<String> = calls.map(|(term, _)| format!("`{}`", self.show(term))).collect();
                let advice = (!calls.is_empty()).then(|| format!("it knows too little of {}", calls.join(", ")));
                advice.into_iter().fold(self.fault("`arith` cannot prove this"), Fault::note).note(MORE_FACTS)
            }
            Failure::NotFound => self.fault("`arith` cannot prove this").note(MORE_FACTS),
            Failure::GaveUp => gave_up(self.span, "arith"),
            Failure::Kernel(error) => self.explain(&error),
        }
    }
}

/// Writes the name from each `set` for its value, so that a term reads the same in the facts and in the goal.
fn fold_definitions(
    signature: &crate::kernel::Signature,
    vars: &[Var],
    facts: Vec<Known>,
    goal: &Term,
) -> (Vec<Known>, Term) {
    let mut definitions: Vec<(Term, &Var)> = Vec::new();
    let fold = |term: &Term, definitions: &[(Term, &Var)]| {
        let folded =
            definitions.iter().fold(term.clone(), |term, (value, var)| equality::replace(&term, value, &var.term()));
        if folded == *term || signature.type_of(&folded).is_ok() { folded } else { term.clone() }
    };
    for var in vars {
        if let Some(value) = var.value().filter(|value| value.size() > 1) {
            definitions.push((fold(value, &definitions), var));
        }
    }
    (facts.iter().map(|fact| fact.converted(&fold(&fact.formula, &definitions))).collect(), fold(goal, &definitions))
}
