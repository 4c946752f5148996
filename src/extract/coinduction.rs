//! Coinduction, whose program is a corecursion. Its state is all that the claim takes. In the step, a layer realizes
//! `now` and a choice realizes `later`. Soundness is a coinduction on the realizability predicate.

use super::{
    copy::{Copying, Renaming},
    corecursor::{Corecursor, packed, unpacked},
    lifting::{Lifting, Passage},
    padding::padded_instance,
    realizer::{Given, Realized, explicit, introduce},
    recursor::{Recursion, Recursor, Scheme},
    translate::{Argument, Translator},
};
use crate::{
    derived::{
        build::{
            ANONYMOUS, Introduced, Steps, anonymous, arguments, closing, content, hypothesis, open_clause, terms,
            tuple_type, unexpected, unit,
        },
        observation::equal_when_observed,
    },
    guard::deep,
    kernel::{Const, Error, Formula, Hypothesis, Mode, Proof, Rule, Signature, Term, Type, Var},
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
                Introduced::Premise(premise) => {
                    let given = introduce(signature, ANONYMOUS, premise.formula(), &mut introduced)?;
                    inputs.extend(given.var().cloned());
                    Argument::Given(given)
                }
            });
        }
        let Formula::Applied(conclusion) = signature.expose(&conclusion) else { return Err(unexpected(claim)) };
        Ok(Self { introduced, inputs, arguments, indices: conclusion.spine().1.into_iter().cloned().collect() })
    }
}

/// The coinduction that proves soundness, as far as it does not depend on the step.
struct Frame {
    /// The realizability predicate, and its stages.
    realized: Term,
    stages: [Var; 2],
    /// That a witness is `now` at the indices of the claim.
    is_now: Term,
    claim: Term,
    /// What the step is given: the inclusion, each clause, and the claim.
    given: Vec<Hypothesis>,
}

impl Frame {
    /// `program` is the corecursion on the inputs of the claim, and `witness` a variable of its type.
    fn new(
        signature: &Signature,
        predicate: &Term,
        claim: &Claim,
        witness: &Var,
        program: &Term,
    ) -> Result<Self, Error> {
        let instance =
            signature.instance(&signature.realizes(&witness.term(), &predicate.apply(claim.indices.clone()))?)?;
        let (realized, ty) = (instance.applied.clone(), signature.type_of(&instance.applied)?);
        let stages = ["Now", "Later"].map(|name| Var::new(name, ty.clone()));
        let is_now = Term::lambda(witness, &stages[0].term().apply([witness.term()]).apply(claim.indices.clone()));
        let claim = closing(&claim.introduced, &is_now.beta([program.clone()]));
        let (mut step, mut given) = (signature.coinduction_step(&realized, &stages, &claim)?, Vec::new());
        while given.len() < instance.clauses.len() + 2
            && let Formula::Implies(premise, rest) = step.formula()
        {
            given.push(hypothesis(premise));
            step = rest;
        }
        Ok(Self { realized, stages, is_now, claim, given })
    }

    /// How the step of the source reads its stages, and what realizes the premises that it is given.
    fn staging(
        &self,
        predicate: &Term,
        claim: &Claim,
        corecursor: &Corecursor,
        (recursion, building): (&Recursion, &Term),
    ) -> Result<Staging, Error> {
        let signature = recursion.signature;
        let (indices, w) = (arguments(&signature.type_of(predicate)?), anonymous(&corecursor.whole));
        let through = |stage: &Var, function: &Term, from: &Type| {
            let w = anonymous(from);
            explicit(&indices, &w, &stage.term().apply([function.beta([w.term()])]).apply(terms(&indices)))
        };
        let now = through(&self.stages[0], building, &corecursor.layer_type(0));
        let later = through(&self.stages[1], &recursion.targets[0].function, &corecursor.choice());
        let goal = through(&self.stages[1], &Term::lambda(&w, &w.term()), w.ty());
        let (padded, plain) = (padded_instance(signature, predicate)?, signature.instance(predicate)?);
        let passage = Passage { var: padded.predicate.this.clone(), known: later.clone(), goal };
        let lifting = Lifting { recursion, passages: vec![passage] };

        let staged = |clause: &Term| {
            let (parts, conclusion) = open_clause(signature, clause);
            padded.read(&closing(&parts, &padded.read(&conclusion, &now)), &later)
        };
        let mut clauses = Vec::new();
        for (index, clause) in padded.clauses.iter().enumerate() {
            let constructor =
                Realized { term: Term::construct(w.ty(), index, &[]), proof: self.given[1 + index].proof() };
            let proof = lifting.clause((&padded, clause), constructor, |premise| padded.read(premise, &later))?;
            clauses
                .push((Realized { term: corecursor.layer(index), proof }, [clause, &plain.clauses[index]].map(staged)));
        }
        let indexed: Vec<Introduced> = indices.iter().map(Introduced::var).collect();
        let included = self.given[0].proof().at(&w.term()).with(&indexed).under(&[Introduced::var(&w)]).under(&indexed);
        let done = Realized { term: Term::construct(&corecursor.choice(), 0, &[]), proof: included };
        let again = Term::lambdas(&claim.inputs, &Term::construct(&corecursor.choice(), 1, &[packed(&claim.inputs)]));
        let again = Realized { term: again, proof: self.given[1 + clauses.len()].proof() };
        Ok(Staging { now, later, done, clauses, again })
    }
}

struct Staging {
    now: Term,
    later: Term,
    done: Realized,
    /// Each with the padded clause that it realizes, and the plain one.
    clauses: Vec<(Realized, [Term; 2])>,
    again: Realized,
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
        let w = anonymous(&content(self.signature, &predicate.apply(claim.indices.clone()))?);
        let (state, start) = (Var::new("state", tuple_type(&claim.inputs)), packed(&claim.inputs));
        let corecursor = Corecursor::new(self.signature, w.ty(), state.ty());
        let operators = self.corecursors(&predicate, w.ty(), state.ty())?;
        let corecursion = |step: &Term| operators[0].apply([start.clone(), step.clone()]);

        // Formulas must mention the program of the step before there is one.
        let placeholder = Var::new("step", corecursor.step_type());
        let (signature, whole) = (&*self.signature, corecursion(&placeholder.term()));
        let frame = Frame::new(signature, &predicate, &claim, &w, &whole)?;
        let recursion = corecursor.recursion(signature, &operators, &placeholder.term());
        // It grows with the clauses, and each of them mentions it, so it gets a name.
        let building = Var::defined(
            "build",
            Type::arrow(corecursor.layer_type(0), w.ty().clone()),
            corecursor.building(&recursion),
        );
        let staging = frame.staging(&predicate, &claim, &corecursor, (&recursion, &building.term()))?;
        let first_layer = building.term().apply([placeholder.term().apply([start.clone()])]);
        let equation = equal_when_observed(signature, w.ty(), &first_layer, &whole);

        let Claim { introduced, inputs, arguments, indices } = claim;
        let body = self.first_layer(stages, step, staging, (arguments, indices))?;
        let program = Term::lambda(&state, &Term::lambdas(&inputs, &body.term).apply(unpacked(&inputs, &state)));
        let name = Var::defined("step", corecursor.step_type(), program.clone());

        let Frame { realized, stages, is_now, claim, given } = frame;
        let step = Proof::from(Rule::Substitute { motive: is_now, equation, proof: body.proof }).under(&introduced);
        let step = step.under(&Vec::from_iter(given.into_iter().map(Introduced::Premise)));
        let mut renaming = Renaming::of_vars([(placeholder, name.term())]);
        renaming.parts = Some(Box::new(restoring(predicate, stages[1].clone(), w.ty().clone())));
        let proof = Rule::Coinduction { predicate: realized, stages, claim, step };
        let proof = self.renamed(renaming, &Rule::Define(building, proof.into()).into())?;
        Ok(Realized { term: Term::lambdas(&inputs, &corecursion(&program)), proof: Rule::Define(name, proof).into() })
    }

    /// Translates the step, applied to all its premises and to the `arguments` of the claim.
    fn first_layer(
        &mut self,
        stages: &[Var; 2],
        step: &Proof,
        Staging { now, later, done, clauses, again }: Staging,
        (arguments, indices): (Vec<Argument>, Vec<Term>),
    ) -> Result<Realized, Error> {
        let packings: Vec<Term> = clauses.iter().map(|it| &it.0).chain([&again]).map(|it| it.term.clone()).collect();
        let step = self.renamed(Renaming::of_vars(stages.iter().cloned().zip([now.clone(), later])), step)?;
        self.survey.note_reads(self.signature, &step)?;
        let Realized { term, proof } = self.in_block(&now.beta(indices), |this| {
            let mut premises = vec![done];
            for (realized, [padded, plain]) in clauses {
                premises.push(this.unpadded(realized, &padded, &plain)?);
            }
            let premises = premises.into_iter().chain([again]).map(|it| Argument::Given(Given::Realized(it)));
            this.value(&step, premises.chain(arguments).rev().collect())
        })?;
        Ok(Realized { term: inlined(&term, &packings), proof })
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
