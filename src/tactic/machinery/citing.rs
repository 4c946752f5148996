//! Reading proof expressions as citations, and finding what they leave out.

use super::{
    citation::{Citation, Cited, Move, Source},
    matcher::{Likeness, Matcher, Reading, collect_unknowns, has_unknowns, unknown},
    shape::last_conclusion,
};
use crate::{
    derived::{Known, budget::Effort, equality},
    elab::{FactRef, Fault, Local, Meaning, Outcome, Role},
    guard::deep,
    kernel::{Binder, Const, ConstantId, Formula, Hypothesis, Rule, Side, Term, Type, TypeMap, Var},
    syntax::{
        Span,
        ast::{Expr, ExprKind, Reference},
    },
};

impl Matcher<'_, '_> {
    pub fn show(&self, term: &Term) -> String {
        self.elaborator.scope.printer().with_locals(&self.elaborator.context.vars()).term(&self.finish(term))
    }

    pub fn cite_fact(&mut self, fact: FactRef) -> Citation {
        let statement = self.elaborator.scope.statement(fact);
        let types: Vec<Type> = statement.type_parameters.iter().map(|_| self.elaborator.types.fresh()).collect();
        let parameter = |var: &Var| Binder {
            name: var.name().clone(),
            ty: TypeMap(&statement.type_parameters, &types).apply(var.ty()),
        };
        let parameters: Vec<Term> = statement.parameters.iter().map(|var| unknown(&parameter(var)).term()).collect();
        Citation {
            formula: statement.instance(&types, &parameters),
            source: Source::Fact(fact, types, parameters),
            moves: Vec::new(),
        }
    }

    /// Whether it applies an inductive predicate that has closure rules.
    pub fn is_side_condition(&self, formula: &Term) -> bool {
        let Some(Const::Predicate(predicate)) = formula.head().as_const() else { return false };
        self.elaborator.scope.rules(Role::Closure(predicate)).next().is_some()
    }

    fn is_sym(&self, reference: &Reference) -> bool {
        &*reference.name.text == "sym"
            && self.elaborator.context.find("sym").is_none()
            && self.elaborator.scope.lookup(reference).is_none()
    }

    /// Whether an expression is headed by a fact rather than a term.
    pub fn is_citation(&self, expr: &Expr) -> bool {
        let head = if let ExprKind::Apply(head, _) = &expr.kind { head } else { expr };
        let ExprKind::Name(reference) = &head.kind else { return false };
        match self.elaborator.context.find(&reference.name.text).filter(|_| reference.module.is_none()) {
            Some(local) => matches!(local, Local::Hypothesis(_)),
            None => self.is_sym(reference) || matches!(self.elaborator.scope.lookup(reference), Some(Meaning::Fact(_))),
        }
    }

    pub fn cite(&mut self, expr: &Expr) -> Outcome<Citation> {
        match &expr.kind {
            ExprKind::Apply(head, arguments) => deep(|| self.cite_applied(head, arguments)),
            _ => self.cite_applied(expr, &[]),
        }
    }

    fn cite_applied(&mut self, head: &Expr, arguments: &[Expr]) -> Outcome<Citation> {
        let no_fact =
            || Fault::new(head.span, "a fact is needed here: a hypothesis, theorem or clause, perhaps with arguments");
        let ExprKind::Name(reference) = &head.kind else { return Err(no_fact()) };
        if self.is_sym(reference) {
            let inner = match arguments {
                [] => return Err(Fault::new(head.span, "`sym` needs an equation: `sym H`")),
                [only] => self.cite(only)?,
                [head, rest @ ..] => deep(|| self.cite_applied(head, rest))?,
            };
            return self.turn(inner.clone(), head.span).or_else(|fault| self.turn_by_law(inner).ok_or(fault));
        }
        let context = self.elaborator.context.clone();
        let mut citation = match context.find(&reference.name.text).filter(|_| reference.module.is_none()) {
            Some(Local::Hypothesis(hypothesis)) => Known::from(hypothesis).into(),
            Some(Local::Var(_)) => return Err(no_fact()),
            None => match self.elaborator.scope.resolve(reference, &|| context.names())? {
                Meaning::Fact(fact) => self.cite_fact(*fact),
                _ => return Err(no_fact()),
            },
        };
        let mut arguments = arguments.iter().peekable();
        if let Source::Fact(_, _, parameters) = &citation.source {
            for var in parameters.iter().filter_map(Term::as_var) {
                let Some(argument) = arguments.next_if(|argument| !self.is_citation(argument)) else { break };
                let value = self.argument(argument, var.ty())?;
                self.set(var, value);
            }
        }
        for argument in arguments {
            citation = self.feed(citation, argument)?;
        }
        Ok(citation)
    }

    fn argument(&mut self, expr: &Expr, ty: &Type) -> Outcome<Term> {
        Ok(self.elaborator.resolving(|elaborator| elaborator.term(expr, Some(ty)))?.term)
    }

    pub fn form(&self, citation: &Citation) -> Formula {
        self.signature().expose(&self.resolve(&citation.formula))
    }

    /// Passes a leading quantifier with an unknown, or leaves a leading premise open. `form` is the citation's.
    pub fn pass(citation: Citation, form: Formula) -> Option<Citation> {
        match form {
            Formula::All(_, binder, body) => {
                let value = unknown(&binder).term();
                Some(citation.then(Move::At(value.clone()), body.instantiate(&value)))
            }
            Formula::Implies(premise, conclusion) => Some(citation.then(Move::Open(premise), conclusion)),
            _ => None,
        }
    }

    /// The conclusions that lie one step further in: past a quantifier or premise, or in either conjunct.
    pub fn inward(&self, citation: Citation) -> Vec<Citation> {
        match self.form(&citation) {
            Formula::And(left, right) => {
                vec![citation.clone().then(Move::Part(Side::Left), left), citation.then(Move::Part(Side::Right), right)]
            }
            form => Self::pass(citation, form).into_iter().collect(),
        }
    }

    /// Applies a citation to one more argument. A fact skips quantifiers, and a term skips premises.
    fn feed(&mut self, mut citation: Citation, argument: &Expr) -> Outcome<Citation> {
        let (is_fact, is_hole, start) =
            (self.is_citation(argument), matches!(argument.kind, ExprKind::Hole), citation.formula.clone());
        loop {
            citation = match self.form(&citation) {
                Formula::All(_, binder, body) if !is_fact && !is_hole => {
                    let value = self.argument(argument, &binder.ty)?;
                    return Ok(citation.then(Move::At(value.clone()), body.instantiate(&value)));
                }
                Formula::Implies(premise, conclusion) if is_fact => {
                    let given = self.cite(argument)?;
                    let is_about_it = last_conclusion(&given.formula).head().as_const() == premise.head().as_const();
                    if self.is_side_condition(&premise) && !is_about_it {
                        citation = citation.then(Move::Open(premise), conclusion);
                        continue;
                    }
                    let Some(proof) = self.conclude(given.clone(), &premise, &mut |this, _| this.retry_postponed())
                    else {
                        let fault =
                            Fault::new(argument.span, "this fact does not prove the premise that it is given for");
                        return Err(fault.note(format!(
                            "needed: {}\ngiven:  {}",
                            self.show(&premise),
                            self.show(&given.formula)
                        )));
                    };
                    return Ok(citation.then(Move::Given(proof), conclusion));
                }
                Formula::And(..) if !is_hole && let Some(fed) = self.feed_a_side(&citation, argument) => {
                    return Ok(fed);
                }
                Formula::Holds(_) if let Some(widened) = self.widened(&citation) => widened,
                form => match Self::pass(citation, form) {
                    Some(passed) if is_hole => return Ok(passed),
                    Some(passed) => passed,
                    None => {
                        // A misspelt fact is taken for a term, and is better reported as unknown.
                        if !is_fact
                            && let Err(fault) = self.elaborator.resolving(|elaborator| elaborator.term(argument, None))
                        {
                            return Err(fault);
                        }
                        let fault = Fault::new(argument.span, "one argument too many");
                        return Err(fault.note(format!("what comes before it proves: {}", self.show(&start))));
                    }
                },
            };
        }
    }

    /// Applies the first side of a conjunction or equivalence that takes the argument.
    fn feed_a_side(&mut self, citation: &Citation, argument: &Expr) -> Option<Citation> {
        let mut sides = self.inward(citation.clone()).into_iter();
        sides.find_map(|side| self.tentatively(|this| deep(|| this.feed(side, argument)).ok()))
    }

    /// `sym`: turns round the equation or equivalence that a citation concludes.
    fn turn(&mut self, mut citation: Citation, span: Span) -> Outcome<Citation> {
        loop {
            let form = self.form(&citation);
            if let Some(turned) = equality::turned_formula(&form) {
                return Ok(citation.then(Move::Turn, turned));
            }
            let no_equation = Fault::new(span, "`sym` needs an equation or an equivalence")
                .note(format!("this proves: {}", self.show(&citation.formula)));
            citation = Self::pass(citation, form).ok_or(no_equation)?;
        }
    }

    /// Turns round a `===`, by the law that says it is symmetric.
    fn turn_by_law(&mut self, mut citation: Citation) -> Option<Citation> {
        while self.equivalence(&self.resolve(&citation.formula)).is_none() {
            citation = Self::pass(citation.clone(), self.form(&citation))?;
        }
        let formula = self.resolve(&citation.formula);
        let [left, right] = self.equivalence(&formula)?;
        let turned = formula.head().apply([right.clone(), left.clone()]);
        self.elaborator.scope.rules(Role::Law).find_map(|law| {
            self.tentatively(|this| {
                let mut law = this.opened(law);
                let Some(Move::Open(premise)) = law.moves.pop() else { return None };
                let [a, b] = this.equivalence(&premise)?;
                let is_symmetry =
                    law.formula == premise.head().apply([b.clone(), a.clone()]) && a.as_var().and(b.as_var()).is_some();
                (is_symmetry && this.unify(&premise, &formula, Likeness::Written))
                    .then(|| law.then(Move::Given(citation.clone()), turned.clone()))
            })
        })
    }

    /// Finds a conclusion of `citation` that matches `goal` and that `accept` agrees to, the outermost first.
    pub fn conclude(
        &mut self,
        citation: Citation,
        goal: &Term,
        accept: &mut dyn FnMut(&mut Self, &Citation) -> bool,
    ) -> Option<Citation> {
        let mut pending = vec![citation];
        while let Some(citation) = pending.pop() {
            let matches = |this: &mut Self| {
                (this.unify(&citation.formula, goal, Likeness::Convertible) && accept(this, &citation)).then_some(())
            };
            if self.tentatively(matches).is_some() {
                return Some(citation);
            }
            if self.reading == Reading::Wide {
                let (own, wanted) = (self.resolve(&citation.formula), self.resolve(goal));
                let [read, wanted] = [&own, &wanted].map(|formula| self.spelt_out(formula));
                let citation = citation.clone().then(Move::Read(goal.clone()), goal.clone());
                let matches = |this: &mut Self| {
                    (this.unify(&read, &wanted, Likeness::Convertible) && accept(this, &citation)).then_some(())
                };
                if self.tentatively(matches).is_some() {
                    return Some(citation);
                }
            }
            pending.extend(self.widened(&citation));
            pending.extend(self.inward(citation).into_iter().rev());
        }
        None
    }

    /// The unknowns that a citation still has.
    pub fn unknowns(&self, citation: &Citation) -> Vec<Var> {
        let (mut arguments, mut unknowns) = (Vec::new(), Vec::new());
        citation.arguments(&mut arguments);
        arguments.iter().for_each(|argument| collect_unknowns(&self.resolve(argument), &mut unknowns));
        unknowns
    }

    /// Advice for a failure, if some of the facts lack a predicate.
    pub fn missing_predicates(&self, facts: &[Citation]) -> Option<String> {
        let missing = facts.iter().flat_map(|fact| {
            let predicates = self.unknowns(fact).into_iter().filter(|var| var.ty().sort().is_some());
            predicates.filter_map(|var| {
                let (fact, name) = (fact.name(self.elaborator.scope)?, var.name().trim_start_matches('?'));
                Some(format!("`{fact}` has the predicate `{name}` as a parameter; give it as an argument"))
            })
        });
        missing.reduce(|all, next| format!("{all}\n{next}"))
    }

    /// Finishes what unification postponed, and finds further unknowns by matching open premises with `hypotheses`.
    pub fn infer_rest(&mut self, citation: &Citation, hypotheses: &[Known]) -> bool {
        if !self.retry_postponed() {
            return false;
        }
        let mut premises = citation.premises();
        premises.retain(|premise| has_unknowns(&self.resolve(premise)));
        // Many hypotheses fit a side condition, so the other premises choose first.
        premises.sort_by_key(|premise| self.is_side_condition(premise));
        let mut budget = 2000;
        if !self.match_premises(&premises, hypotheses, &mut budget) {
            // Not all of them are hypotheses, so each takes the first that fits.
            for premise in &premises {
                self.match_premises(std::slice::from_ref(premise), hypotheses, &mut 200);
            }
        }
        self.retry_postponed() && !self.has_postponed()
    }

    /// Matches every premise that has unknowns with some hypothesis, or changes nothing.
    fn match_premises(&mut self, premises: &[Term], hypotheses: &[Known], budget: &mut usize) -> bool {
        let Some((first, rest)) = premises.split_first() else { return true };
        let first = self.resolve(first);
        if !has_unknowns(&first) {
            return self.match_premises(rest, hypotheses, budget);
        }
        [Likeness::Written, Likeness::Unfolding].into_iter().any(|likeness| {
            hypotheses.iter().any(|hypothesis| {
                let Some(left) = budget.checked_sub(1) else { return false };
                *budget = left;
                let attempt = |this: &mut Self| {
                    let fits = this.unify(&first, &hypothesis.formula, likeness) && this.retry_postponed();
                    (fits && this.match_premises(rest, hypotheses, budget)).then_some(())
                };
                self.tentatively(attempt).is_some()
            })
        })
    }

    /// The proof from all open premises, if every unknown that matters is known; otherwise one that is not.
    pub fn assemble(&mut self, citation: &Citation) -> Result<Cited, Var> {
        let formulas: Vec<Term> =
            citation.premises().iter().chain([&citation.formula]).map(|formula| self.resolve(formula)).collect();
        for var in self.unknowns(citation) {
            if var.ty().sort().is_some() || formulas.iter().any(|formula| formula.mentions(&var)) {
                return Err(var);
            }
            self.set(&var, Term::constant(Const::Defined(ConstantId::INHABITANT), [var.ty().clone()]));
        }
        let mut premises = Vec::new();
        Ok(Cited { known: self.replay(citation, &mut premises), premises })
    }

    fn replay(&mut self, citation: &Citation, premises: &mut Vec<Hypothesis>) -> Known {
        let signature = self.signature();
        let start = match &citation.source {
            Source::Known(known) => known.clone(),
            Source::Fact(fact, types, parameters) => {
                let types: Vec<Type> = types.iter().map(|ty| self.elaborator.types.finish(ty)).collect();
                let parameters: Vec<Term> = parameters.iter().map(|parameter| self.finish(parameter)).collect();
                let formula = fact.statement(signature).instance(&types, &parameters);
                match *fact {
                    FactRef::Theorem(id) => Known::new(formula, Rule::Theorem(id, types, parameters)),
                    FactRef::Clause(id, index) => Known::new(
                        formula,
                        Rule::Clause(Term::constant(Const::Predicate(id), types).apply(parameters), index),
                    ),
                }
            }
        };
        citation.moves.iter().fold(start, |known, step| match step {
            Move::At(term) => known.at(signature, &self.finish(term)),
            Move::Given(inner) => known.given(signature, deep(|| self.replay(inner, premises)).proof),
            Move::Open(premise) => {
                premises.push(Hypothesis::new("premise", self.finish(premise)));
                known.given(signature, premises[premises.len() - 1].proof())
            }
            Move::Part(side) => known.conjuncts(signature).map_or(known, |[left, right]| side.pick(left, right)),
            Move::Read(formula) => {
                let formula = self.finish(formula);
                let proof = self.by_arith(Effort::USUAL, std::slice::from_ref(&known), &formula);
                Known::new(formula.clone(), Rule::Convert(formula, proof.unwrap_or(known.proof)))
            }
            Move::Turn => equality::turned(signature, &known),
        })
    }
}
