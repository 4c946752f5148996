//! The proof checker, which alone adds theorems to a signature.

use rustc_hash::FxHashSet;

use super::{
    Assumption, Error, Formula, Hypothesis, Machine, Mode, Name, Proof, Quantifier, Rule, Signature, Statement, Term,
    Theorem, TheoremId, Type, TypeMap, Var, arithmetic, signature::Evidence, typing::Scope,
};
use crate::guard::deep;

impl Signature {
    /// Adds a statement, which is an axiom until it is proved.
    pub fn claim(&mut self, name: Name, statement: Statement) -> Result<TheoremId, Error> {
        self.check_statement(&statement)?;
        self.theorems.push(Theorem { name, statement, evidence: Default::default() });
        Ok(TheoremId(self.theorems.len() - 1))
    }

    /// Proves a claim from older ones. Claims may be proved in any order, and on any thread.
    pub fn prove(&self, this: TheoremId, proof: Proof) -> Result<(), Error> {
        let Theorem { statement, evidence, .. } = self.theorem(this);
        let (scope, hypotheses) = (self.check_statement(statement)?, FxHashSet::default());
        let mut checker = Checker {
            signature: self,
            scope,
            machine: self.machine(),
            hypotheses,
            evidence: Evidence::default(),
            this,
        };
        checker.prove(&proof, &statement.formula)?;
        let checked = Evidence { proof: self.has_content(&statement.formula).then_some(proof), ..checker.evidence };
        evidence.set(checked).map_err(|_| Error::Malformed("a theorem is proved twice"))
    }

    pub fn add_theorem(&mut self, name: Name, statement: Statement, proof: Proof) -> Result<TheoremId, Error> {
        let id = self.claim(name, statement)?;
        self.prove(id, proof).map(|()| id)
    }

    pub(super) fn check_statement(&self, statement: &Statement) -> Result<Scope<'_>, Error> {
        if statement.parameters.iter().any(|parameter| parameter.ty().sort().is_none()) {
            return Err(Error::Malformed("a parameter of a theorem is no predicate"));
        }
        let mut scope = Scope::new(self, &statement.type_parameters, &statement.parameters)?;
        scope.check(&statement.formula, &Type::PROP)?;
        Ok(scope)
    }
}

/// Something that the program of a proof reads.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Input {
    Var(Var),
    Hypothesis(Hypothesis),
}

/// The free variables of a proof's program. Empty for a proof without content.
#[derive(Default)]
struct Inputs(FxHashSet<Input>);

impl Inputs {
    fn with(mut self, mut other: Self) -> Self {
        if self.0.len() < other.0.len() {
            std::mem::swap(&mut self, &mut other);
        }
        self.0.extend(other.0);
        self
    }

    fn with_term(mut self, term: &Term) -> Self {
        term.for_each_var(&mut |var| _ = self.0.insert(Input::Var(var.clone())));
        self
    }

    /// Reads `term` only if it instantiates a quantifier that programs see.
    fn with_instance(self, mode: Mode, term: &Term) -> Self {
        if mode == Mode::Computational { self.with_term(term) } else { self }
    }
}

/// What a proof proves, and what its program reads.
type Judgement = Result<(Term, Inputs), Error>;

/// Whether the program may read the premises that a proof begins by assuming.
#[derive(Clone, Copy, PartialEq)]
enum Premises {
    Readable,
    /// So many leading premises come from an `ncprop` predicate. Those with content must be assumed outright.
    Sealed(usize),
}

struct Checker<'s> {
    signature: &'s Signature,
    scope: Scope<'s>,
    machine: Machine<'s>,
    hypotheses: FxHashSet<Hypothesis>,
    evidence: Evidence,
    this: TheoremId,
}

impl Checker<'_> {
    fn prove(&mut self, proof: &Proof, expected: &Term) -> Result<Inputs, Error> {
        self.prove_with(proof, expected, Premises::Readable)
    }

    fn prove_with(&mut self, proof: &Proof, expected: &Term, premises: Premises) -> Result<Inputs, Error> {
        let (found, inputs) = self.infer_with(proof, premises)?;
        if self.machine.convertible(&found, expected)? {
            Ok(inputs)
        } else {
            Err(Error::Mismatch { expected: expected.clone(), found })
        }
    }

    fn prove_all(&mut self, proofs: &[Proof], expected: &[Term], premises: Premises) -> Result<Inputs, Error> {
        if proofs.len() != expected.len() {
            return Err(Error::Malformed("a wrong number of steps"));
        }
        (proofs.iter().zip(expected)).try_fold(Inputs::default(), |inputs, (proof, step)| {
            Ok(inputs.with(self.prove_with(proof, step, premises)?))
        })
    }

    fn infer(&mut self, proof: &Proof) -> Judgement {
        self.infer_with(proof, Premises::Readable)
    }

    fn infer_with(&mut self, proof: &Proof, premises: Premises) -> Judgement {
        let (formula, inputs) = deep(|| self.rule(proof.rule(), premises))?;
        let is_read = inputs.0.is_empty() || self.signature.has_content(&formula);
        Ok((formula, if is_read { inputs } else { Inputs::default() }))
    }

    /// Checks a formula that a rule mentions, and gives it back.
    fn formula(&mut self, formula: &Term) -> Result<Term, Error> {
        self.scope.check(formula, &Type::PROP).map(|()| formula.clone())
    }

    /// The type that a motive with one argument ranges over.
    fn domain(&mut self, motive: &Term) -> Result<Type, Error> {
        match self.scope.infer(motive)? {
            Type::Arrow(from, to) if matches!(*to, Type::Formula(_)) => {
                self.scope.check_data_type(&from).map(|()| Type::clone(&from))
            }
            _ => Err(Error::WrongForm("a predicate of one argument", motive.clone())),
        }
    }

    /// Checks `body` under `hypothesis`, and tells whether the program reads it.
    fn assuming(
        &mut self,
        hypothesis: &Hypothesis,
        body: &Proof,
        premises: Premises,
    ) -> Result<(Term, Inputs, bool), Error> {
        self.formula(hypothesis.formula())?;
        if !self.hypotheses.insert(hypothesis.clone()) {
            return Err(Error::Rebound(hypothesis.name().clone()));
        }
        let (formula, mut inputs) = self.infer_with(body, premises)?;
        self.hypotheses.remove(hypothesis);
        let is_read = inputs.0.remove(&Input::Hypothesis(hypothesis.clone()));
        Ok((formula, inputs, is_read))
    }

    /// Checks `body` with `var` in scope, and tells whether the program reads it.
    fn fixing(&mut self, var: &Var, body: &Proof, premises: Premises) -> Result<(Term, Inputs, bool), Error> {
        self.scope.check_data_type(var.ty())?;
        self.scope.enter(var)?;
        let (formula, mut inputs) = self.infer_with(body, premises)?;
        self.scope.leave(var);
        let is_read = inputs.0.remove(&Input::Var(var.clone()));
        Ok((formula, inputs, is_read))
    }

    fn rule(&mut self, rule: &Rule, premises: Premises) -> Judgement {
        let signature = self.signature;
        match rule {
            Rule::ImpliesIntro(hypothesis, body) => {
                let rest = if let Premises::Sealed(count @ 2..) = premises {
                    Premises::Sealed(count - 1)
                } else {
                    Premises::Readable
                };
                let (conclusion, inputs, is_read) = self.assuming(hypothesis, body, rest)?;
                if is_read && premises != Premises::Readable {
                    return Err(Error::HiddenInContent(hypothesis.name().clone()));
                }
                Ok((hypothesis.formula().implies(&conclusion), inputs))
            }
            Rule::AllIntro(mode, var, body) => {
                if var.value().is_some() {
                    return Err(Error::Malformed("a local definition is generalised"));
                }
                let (body, inputs, is_read) = self.fixing(var, body, premises)?;
                if is_read && *mode == Mode::Hidden {
                    return Err(Error::HiddenInContent(var.name().clone()));
                }
                Ok((Term::quantify(Quantifier::All, *mode, var, &body), inputs))
            }
            Rule::Convert(formula, proof) => Ok((self.formula(formula)?, self.prove_with(proof, formula, premises)?)),
            _ if premises != Premises::Readable => {
                Err(Error::Malformed("premises with content from an `ncprop` predicate must be assumed first"))
            }

            Rule::Hypothesis(hypothesis) if self.hypotheses.contains(hypothesis) => Ok((
                hypothesis.formula().clone(),
                Inputs([Input::Hypothesis(hypothesis.clone())].into_iter().collect()),
            )),
            Rule::Hypothesis(hypothesis) => Err(Error::OutOfScope(hypothesis.name().clone())),
            Rule::Theorem(id, types, predicates) => self.theorem(*id, types, predicates),
            Rule::Have(hypothesis, proof, body) => {
                let (conclusion, inputs, is_read) = self.assuming(hypothesis, body, Premises::Readable)?;
                let own_inputs = self.prove(proof, hypothesis.formula())?;
                Ok((conclusion, if is_read { inputs.with(own_inputs) } else { inputs }))
            }
            Rule::Define(var, body) => {
                let value = var.value().ok_or(Error::Malformed("a local definition has no value"))?;
                self.scope.check(value, var.ty())?;
                let (formula, inputs, is_read) = self.fixing(var, body, Premises::Readable)?;
                let formula = formula.substitute(std::slice::from_ref(var), std::slice::from_ref(value));
                Ok((formula, if is_read { inputs.with_term(value) } else { inputs }))
            }

            Rule::ImpliesElim(major, minor) => {
                let (formula, inputs) = self.infer(major)?;
                let Formula::Implies(premise, conclusion) = signature.expose(&formula) else {
                    return Err(Error::WrongForm("an implication", formula));
                };
                Ok((conclusion, inputs.with(self.prove(minor, &premise)?)))
            }
            Rule::AllElim(major, term) => {
                let (formula, inputs) = self.infer(major)?;
                let Formula::All(mode, binder, body) = signature.expose(&formula) else {
                    return Err(Error::WrongForm("universal", formula));
                };
                self.scope.check(term, &binder.ty)?;
                Ok((body.instantiate(term), inputs.with_instance(mode, term)))
            }
            Rule::AndIntro(left, right) => {
                let ((left, left_inputs), (right, right_inputs)) = (self.infer(left)?, self.infer(right)?);
                Ok((left.and(&right), left_inputs.with(right_inputs)))
            }
            Rule::AndElim(side, major) => {
                let (formula, inputs) = self.infer(major)?;
                let Formula::And(left, right) = signature.expose(&formula) else {
                    return Err(Error::WrongForm("a conjunction", formula));
                };
                Ok((side.pick(left, right), inputs))
            }
            Rule::OrIntro { formula, side, proof } => {
                let Formula::Or(left, right) = signature.expose(&self.formula(formula)?) else {
                    return Err(Error::WrongForm("a disjunction", formula.clone()));
                };
                Ok((formula.clone(), self.prove(proof, &side.pick(left, right))?))
            }
            Rule::OrElim { goal, major, left, right } => {
                let (goal, (formula, inputs)) = (self.formula(goal)?, self.infer(major)?);
                let Formula::Or(a, b) = signature.expose(&formula) else {
                    return Err(Error::WrongForm("a disjunction", formula));
                };
                let inputs =
                    inputs.with(self.prove(left, &a.implies(&goal))?).with(self.prove(right, &b.implies(&goal))?);
                Ok((goal, inputs))
            }
            Rule::ExistsIntro { formula, witness, proof } => {
                let Formula::Exists(mode, binder, body) = signature.expose(&self.formula(formula)?) else {
                    return Err(Error::WrongForm("existential", formula.clone()));
                };
                self.scope.check(witness, &binder.ty)?;
                Ok((formula.clone(), self.prove(proof, &body.instantiate(witness))?.with_instance(mode, witness)))
            }
            Rule::ExistsElim { goal, major, step } => {
                let (goal, (formula, inputs)) = (self.formula(goal)?, self.infer(major)?);
                let Formula::Exists(mode, binder, body) = signature.expose(&formula) else {
                    return Err(Error::WrongForm("existential", formula));
                };
                let x = binder.fresh();
                let expected = Term::quantify(Quantifier::All, mode, &x, &body.instantiate(&x.term()).implies(&goal));
                Ok((goal, inputs.with(self.prove(step, &expected)?)))
            }

            Rule::Truth => Ok((Term::truth(), Inputs::default())),
            Rule::Absurd(goal, proof) => Ok((self.formula(goal)?, self.prove(proof, &Term::falsity())?)),
            Rule::Decide { goal, test, if_true, if_false } => {
                let goal = self.formula(goal)?;
                self.scope.check(test, &Type::boole())?;
                let if_true = self.prove(if_true, &test.holds().implies(&goal))?;
                let if_false = self.prove(if_false, &test.holds().negation().implies(&goal))?;
                Ok((goal, if_true.with(if_false).with_term(test)))
            }
            Rule::Reflexivity(ty, term) => Ok((self.formula(&Term::equation(ty, term, term))?, Inputs::default())),
            Rule::Substitute { motive, equation, proof } => self.substitute(motive, equation, proof),

            Rule::Cases { motive, subject, steps } => {
                let ty = self.domain(motive)?;
                self.scope.check(subject, &ty)?;
                let inputs = self.prove_all(steps, &signature.case_steps(&ty, motive)?, Premises::Readable)?;
                Ok((motive.beta([subject.clone()]), inputs.with_term(subject)))
            }
            Rule::Induction { motives, steps } => {
                let typed = motives.iter().map(|motive| Ok((self.domain(motive)?, motive.clone())));
                let motives = typed.collect::<Result<Vec<_>, Error>>()?;
                let inputs = self.prove_all(steps, &signature.induction_steps(&motives)?, Premises::Readable)?;
                Ok((Term::everywhere(&motives), inputs))
            }
            Rule::Clause(predicate, index) => {
                self.scope.infer(predicate)?;
                let instance = signature.instance(predicate)?;
                let clause = instance.clauses.get(*index).ok_or(Error::Malformed("an unknown clause"))?;
                Ok((instance.read(clause, &instance.applied), Inputs::default()))
            }
            Rule::Eliminate { motive, major, steps } => self.eliminate(motive, major, steps),
            Rule::Coinduction { predicate, stages: stages @ [now, later], claim, step } => {
                let ty = self.scope.infer(predicate)?;
                if stages.iter().any(|stage| *stage.ty() != ty || stage.value().is_some()) {
                    return Err(Error::Malformed("a stage of a coinduction is no variable of the predicate's type"));
                }
                self.scope.enter(now)?;
                self.formula(claim)?;
                self.scope.enter(later)?;
                let inputs = self.prove(step, &signature.coinduction_step(predicate, stages, claim)?)?;
                stages.iter().for_each(|stage| self.scope.leave(stage));
                Ok((claim.substitute(&stages[..1], std::slice::from_ref(predicate)), inputs))
            }

            Rule::Arithmetic(proofs, certificate) => {
                let comparisons: Result<Vec<Term>, Error> =
                    proofs.iter().map(|proof| Ok(self.infer(proof)?.0)).collect();
                arithmetic::refute(&comparisons?, certificate)?;
                Ok((Term::falsity(), Inputs::default()))
            }
            Rule::Invariance { formula, realizer, proof } => {
                let ty = signature.content_type(&self.formula(formula)?)?;
                self.scope
                    .check(realizer, &ty.ok_or_else(|| Error::WrongForm("one with content", formula.clone()))?)?;
                self.evidence.assumptions.insert(Assumption::Invariance);
                Ok((formula.clone(), self.prove(proof, &signature.realizes(realizer, formula)?)?.with_term(realizer)))
            }
            Rule::Admit(formula) => {
                self.evidence.assumptions.insert(Assumption::Admitted(self.this));
                Ok((self.formula(formula)?, Inputs::default()))
            }
        }
    }

    fn theorem(&mut self, id: TheoremId, types: &[Type], predicates: &[Term]) -> Judgement {
        let older = &self.signature.theorems[..self.this.0];
        let theorem = older.get(id.0).ok_or(Error::Malformed("a theorem that is not older is cited"))?;
        let Statement { type_parameters, parameters, .. } = &theorem.statement;
        self.scope.check_type_arguments(type_parameters.len(), types)?;
        if predicates.len() != parameters.len() {
            return Err(Error::Malformed("a wrong number of predicate arguments"));
        }
        for (predicate, parameter) in predicates.iter().zip(parameters) {
            self.scope.check(predicate, &TypeMap(type_parameters, types).apply(parameter.ty()))?;
        }
        self.evidence.cited.insert(id);
        Ok((theorem.statement.instance(types, predicates), Inputs::default()))
    }

    fn substitute(&mut self, motive: &Term, equation: &Proof, proof: &Proof) -> Judgement {
        let (domain, (formula, _)) = (self.domain(motive)?, self.infer(equation)?);
        let written = if let Formula::Holds(term) = self.signature.expose(&formula) { term.holds() } else { formula };
        let (_, left, right) = written.as_equation().ok_or(Error::WrongForm("an equation", written))?;
        // Numbers share one equality, so each side must be seen to fit the motive.
        self.scope.check(&left, &domain)?;
        self.scope.check(&right, &domain)?;
        let inputs = self.prove(proof, &motive.beta([left]))?;
        Ok((motive.beta([right]), inputs))
    }

    fn eliminate(&mut self, motive: &Term, major: &Proof, steps: &[Proof]) -> Judgement {
        let signature = self.signature;
        let (formula, inputs) = self.infer(major)?;
        let instance = signature.instance(&formula)?;
        let ty = self.scope.infer(&instance.applied)?;
        self.scope.check(motive, &Type::arrows(ty.uncurry().0.into_iter().cloned(), Type::PROP))?;
        let expected = signature.elimination_steps(&instance, motive)?;
        let mut premises = Premises::Readable;
        if instance.predicate.witness.is_none() && signature.has_content(motive) {
            let released = signature.clause_parts(&instance.clauses[0]).0;
            if let Some(last) = released.iter().rposition(|premise| signature.has_content(premise)) {
                premises = Premises::Sealed(last + 1);
            }
        }
        Ok((motive.beta(instance.indices), inputs.with(self.prove_all(steps, &expected, premises)?)))
    }
}
