//! Coinduction, whose program is a corecursion. Its state is all that the claim takes. In the step, a layer realizes
//! `now` and a choice realizes `later`. Soundness is a coinduction on the realizability predicate.

use super::{
    copy::Renaming,
    corecursor::{Corecursor, packed, unpacked},
    lifting::{Lifting, Passage},
    padding::padded_instance,
    realizer::{Given, Realized, explicit, introduce},
    recursor::{Recursor, Scheme},
    translate::{Argument, Translator},
};
use crate::{
    derived::{
        build::{
            Introduced, Steps, anonymous, arguments, closing, content, hypothesis, open_clause, terms, tuple_type,
            unexpected, unit,
        },
        observation::equal_when_observed,
    },
    guard::deep,
    kernel::{Const, Error, Formula, Hypothesis, Instance, Mode, Proof, Rule, Signature, Term, Type, Var},
};

/// A claim with its variables and premises taken off.
struct Claim {
    /// What the proof that a program realizes it introduces.
    introduced: Vec<Introduced>,
    /// What the program takes.
    inputs: Vec<Var>,
    /// What a proof of it is applied to, in order.
    arguments: Vec<Argument>,
    indices: Vec<Term>,
}

impl Claim {
    fn open(signature: &Signature, claim: &Term) -> Result<Self, Error> {
        let (parts, conclusion) = open_clause(signature, claim);
        let (mut introduced, mut inputs, mut arguments) = (Vec::new(), Vec::new(), Vec::new());
        for part in parts {
            arguments.push(match part {
                Introduced::Var(mode, var) => {
                    introduced.push(Introduced::var(&var));
                    inputs.extend((mode == Mode::Computational).then(|| var.clone()));
                    Argument::Term(mode, var.term())
                }
                Introduced::Premise(premise) => match introduce(signature, premise.formula(), &mut introduced)? {
                    Given::Proved(proof) => Argument::Proved(proof),
                    Given::Realized(realized) => {
                        inputs.extend(realized.term.as_var().cloned());
                        Argument::Realized(realized)
                    }
                },
            });
        }
        let Formula::Applied(conclusion) = signature.expose(&conclusion) else { return Err(unexpected(claim)) };
        Ok(Self { introduced, inputs, arguments, indices: conclusion.spine().1.into_iter().cloned().collect() })
    }
}

impl Translator<'_> {
    pub fn coinduction(
        &mut self,
        predicate: &Term,
        stages: &[Var; 2],
        claim: &Term,
        step: &Proof,
    ) -> Result<Realized, Error> {
        let (predicate, claim) = (self.term(predicate), Claim::open(self.signature, &self.term(claim))?);
        let indices = arguments(&self.signature.type_of(&predicate)?);
        let w = anonymous(&content(self.signature, &predicate.apply(terms(&indices)))?);
        let state = Var::new("state", tuple_type(&claim.inputs));
        let corecursor = Corecursor::new(self.signature, w.ty(), state.ty());
        let operators = self.corecursors(&predicate, w.ty(), state.ty())?;
        // Formulas must mention the program of the step before there is one.
        let placeholder = Var::new("step", corecursor.step_type());
        let corecursion = |step: &Term| operators[0].apply([packed(&claim.inputs), step.clone()]);

        let signature = &*self.signature;
        let realized = signature.instance(&signature.realizes(&w.term(), &predicate.apply(terms(&indices)))?)?.applied;
        let ty = signature.type_of(&realized)?;
        let realized_stages = stages.each_ref().map(|stage| Var::new(stage.name().clone(), ty.clone()));
        let is_now = Term::lambda(&w, &realized_stages[0].term().apply([w.term()]).apply(claim.indices.clone()));
        let realized_claim = closing(&claim.introduced, &is_now.beta([corecursion(&placeholder.term())]));
        let instance = padded_instance(signature, &predicate)?;
        let given = premises(signature.coinduction_step(&realized, &realized_stages, &realized_claim)?, &instance);

        let recursion = corecursor.recursion(signature, &operators, &placeholder.term());
        let (building, resuming) = (corecursor.building(&recursion), &recursion.targets[0].function);
        let through = |stage: &Var, function: &Term, from: &Type| {
            let w = anonymous(from);
            explicit(&indices, &w, &stage.term().apply([function.beta([w.term()])]).apply(terms(&indices)))
        };
        let now = through(&realized_stages[0], &building, &corecursor.layer_type(0));
        let later = through(&realized_stages[1], resuming, &corecursor.choice());
        let goal = through(&realized_stages[1], &Term::lambda(&w, &w.term()), w.ty());
        let passage = Passage { var: instance.predicate.this.clone(), known: later.clone(), goal };
        let lifting = Lifting { recursion: &recursion, passages: vec![passage] };

        let staged = |clause: &Term| {
            let (parts, conclusion) = open_clause(signature, clause);
            instance.read(&closing(&parts, &instance.read(&conclusion, &now)), &later)
        };
        let mut clauses = Vec::new();
        for (index, (padded, plain)) in instance.clauses.iter().zip(signature.instance(&predicate)?.clauses).enumerate()
        {
            let constructor = Realized { term: Term::construct(w.ty(), index, &[]), proof: given[1 + index].proof() };
            let proof = lifting.clause((&instance, padded), constructor, |premise| instance.read(premise, &later))?;
            clauses.push((Realized { term: corecursor.layer(index), proof }, staged(padded), staged(&plain)));
        }
        let indexed: Vec<Introduced> = indices.iter().map(Introduced::var).collect();
        let done = given[0].proof().at(&w.term()).with(&indexed).under(&[Introduced::var(&w)]).under(&indexed);
        let done = Realized { term: Term::construct(&corecursor.choice(), 0, &[]), proof: done };
        let again = Term::lambdas(&claim.inputs, &Term::construct(&corecursor.choice(), 1, &[packed(&claim.inputs)]));
        let again = Realized { term: again, proof: given[given.len() - 1].proof() };
        let first_layer = building.beta([placeholder.term().apply([packed(&claim.inputs)])]);
        let equation = equal_when_observed(signature, w.ty(), &first_layer, &corecursion(&placeholder.term()));

        let packings: Vec<Term> = clauses.iter().map(|it| &it.0).chain([&again]).map(|it| it.term.clone()).collect();
        let step = self.renamed(Renaming::of_vars(stages.iter().cloned().zip([now.clone(), later])), step)?;
        self.survey.note_reads(self.signature, &step)?;
        let body = self.in_block(&now.beta(claim.indices.clone()), |this| {
            let mut pending = vec![Argument::Realized(done)];
            for (realized, padded, plain) in clauses {
                pending.push(Argument::Realized(this.unpadded(realized, &padded, &plain)?));
            }
            pending.extend([Argument::Realized(again)].into_iter().chain(claim.arguments));
            this.value(&step, pending.into_iter().rev().collect())
        })?;
        let program = Term::lambdas(&claim.inputs, &inlined(&body.term, &packings));
        let program = Term::lambda(&state, &program.apply(unpacked(&claim.inputs, &state)));
        let name = Var::defined("step", corecursor.step_type(), program.clone());

        let step =
            Proof::from(Rule::Substitute { motive: is_now, equation, proof: body.proof }).under(&claim.introduced);
        let step = step.under(&Vec::from_iter(given.into_iter().map(Introduced::Premise)));
        let mut renaming = Renaming::of_vars([(placeholder, name.term())]);
        renaming.parts = Some(Box::new(restoring(predicate, realized_stages[1].clone(), w.ty().clone())));
        let proof = Rule::Coinduction { predicate: realized, stages: realized_stages, claim: realized_claim, step };
        let proof = Rule::Define(name, self.renamed(renaming, &proof.into())?).into();
        Ok(Realized { term: Term::lambdas(&claim.inputs, &corecursion(&program)), proof })
    }

    /// The operators from `state` into `whole`, the witnesses of `predicate`.
    fn corecursors(&mut self, predicate: &Term, whole: &Type, state: &Type) -> Result<Vec<Term>, Error> {
        let Type::Algebra(id, types) = whole else { return Err(unexpected(predicate)) };
        let general = self.signature.algebra(*id).type_parameters.iter().cloned().map(Type::Var).collect();
        let scheme = Scheme::Corecursion { predicate: self.signature.instance(predicate)?.predicate.name.clone() };
        let recursor = Recursor { subjects: vec![Type::Algebra(*id, general)], scheme };
        let ids = self.extractor.recursors.operators(self.signature, recursor)?;
        Ok(ids.into_iter().map(|id| Term::constant(Const::Defined(id), types.iter().chain([state]).cloned())).collect())
    }
}

/// `term` without the `let`s for these functions, which only pack their arguments.
fn inlined(term: &Term, packings: &[Term]) -> Term {
    term.replace(&mut |part, _| {
        let (head, arguments) = part.spine();
        let is_packing = head.as_const() == Some(Const::Let) && arguments.len() > 1 && packings.contains(arguments[0]);
        is_packing.then(|| {
            deep(|| {
                inlined(&arguments[1].beta(arguments[..1].iter().chain(&arguments[2..]).copied().cloned()), packings)
            })
        })
    })
}

/// What the step of a coinduction is given: the inclusion, each clause, and the claim.
fn premises(mut step: Term, instance: &Instance) -> Vec<Hypothesis> {
    let next = || {
        let Formula::Implies(premise, rest) = step.formula() else { return None };
        step = rest;
        Some(hypothesis(premise))
    };
    std::iter::from_fn(next).take(instance.clauses.len() + 2).collect()
}

/// The realizability of a nested predicate keeps its parameters, though it never reads them. In the kernel's clauses they
/// mention `predicate`, where lifting leaves what a witness realizes when it is `later`.
fn restoring(predicate: Term, later: Var, witness: Type) -> impl Fn(&Term) -> Option<Term> {
    move |part| match part.formula() {
        Formula::Exists(_, binder, body) if binder.ty == witness && body.head().as_var() == Some(&later) => {
            Some(predicate.apply(body.instantiate(&unit()).spine().1.into_iter().skip(1).cloned()))
        }
        _ => None,
    }
}
