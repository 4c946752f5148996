//! Following a recursion along a strictly positive formula: from what a witness realizes to what its image realizes.

use super::{
    padding::padded_instance,
    realizer::{Given, Realized, explicit, inject, inspect, introduce, split},
    recursor::Recursion,
};
use crate::{
    derived::build::{
        ANONYMOUS, Introduced, Steps, anonymous, arguments, content, hypothesis, open_clause, terms, unexpected, unpack,
    },
    guard::deep,
    kernel::{Error, Formula, Instance, Mode, Proof, Rule, Side, Term, Var},
};

/// Two readings of a predicate variable. That a witness realizes `known` converts to that its image realizes `goal`.
#[derive(Clone)]
pub struct Passage {
    pub var: Var,
    pub known: Term,
    pub goal: Term,
}

impl Passage {
    /// `claim` says that the image of `witness` realizes `goal` at the `indices`.
    pub fn settling(var: &Var, witness: &Var, indices: &[Var], claim: &Term, goal: &Term) -> Self {
        Self { var: var.clone(), known: explicit(indices, witness, claim), goal: goal.clone() }
    }
}

pub struct Lifting<'a> {
    pub recursion: &'a Recursion<'a>,
    /// That of the innermost predicate first.
    pub passages: Vec<Passage>,
}

impl Lifting<'_> {
    fn read(&self, formula: &Term, reading: impl Fn(&Passage) -> &Term) -> Term {
        formula.map_vars(&|var| self.passages.iter().find(|passage| passage.var == *var).map(&reading).cloned())
    }

    fn known(&self, formula: &Term) -> Term {
        self.read(formula, |passage| &passage.known)
    }

    fn goal(&self, formula: &Term) -> Term {
        self.read(formula, |passage| &passage.goal)
    }

    /// Introduces the induction hypothesis for a premise that is `given`, and lifts it.
    pub fn recurring(&self, premise: &Term, given: Given, introduced: &mut Vec<Introduced>) -> Result<Given, Error> {
        let Given::Realized(Realized { term, .. }) = given else { return Ok(given) };
        let known = hypothesis(self.recursion.signature.realizes(&term, &self.known(premise))?);
        introduced.push(Introduced::Premise(known.clone()));
        self.lift(premise, &Realized { term, proof: known.proof() }).map(Given::Realized)
    }

    /// Introduces what a clause takes, and passes its images to `constructor`, which realizes the clause for the goals.
    /// `plain` is a premise as it is introduced.
    pub fn clause(
        &self,
        (instance, clause): (&Instance, &Term),
        mut constructor: Realized,
        plain: impl Fn(&Term) -> Term,
    ) -> Result<Proof, Error> {
        let (signature, mut introduced) = (self.recursion.signature, Vec::new());
        for part in open_clause(signature, clause).0 {
            constructor = match part {
                Introduced::Var(mode, var) => {
                    introduced.push(Introduced::var(&var));
                    constructor.at(mode, &var.term())
                }
                Introduced::Premise(premise) => {
                    let premise = premise.formula();
                    constructor.passed(&match introduce(signature, ANONYMOUS, &plain(premise), &mut introduced)? {
                        given if instance.recurs_in(premise) => self.recurring(premise, given, &mut introduced)?,
                        Given::Realized(whole) => Given::Realized(self.lift(premise, &whole)?),
                        proved => proved,
                    })
                }
            };
        }
        Ok(constructor.proof.under(&introduced))
    }

    /// Lifts through an inductive predicate that has the variables in its parameters, by induction.
    fn nested(&self, premise: &Term, whole: &Realized) -> Result<Proof, Error> {
        let signature = self.recursion.signature;
        let instance = padded_instance(signature, premise)?;
        let (known, goal) = (self.known(&instance.applied), self.goal(&instance.applied));
        let indices = arguments(&signature.type_of(&known)?);
        let (w, wanted) = (anonymous(&content(signature, &known.apply(terms(&indices)))?), goal.apply(terms(&indices)));
        let claim = signature.realizes(&self.recursion.image(w.ty(), &w.term()), &wanted)?;
        let own = Passage::settling(&instance.predicate.this, &w, &indices, &claim, &goal);
        let inner = Self { recursion: self.recursion, passages: [&[own], &self.passages[..]].concat() };
        let (image, realized) = (content(signature, &wanted)?, signature.instance(&claim)?.applied);
        let step = |(index, clause)| {
            let (term, proof) = (Term::construct(&image, index, &[]), Rule::Clause(realized.clone(), index).into());
            let plain = |premise: &Term| self.known(&instance.read(premise, &instance.applied));
            inner.clause((&instance, clause), Realized { term, proof }, plain)
        };
        let steps = instance.clauses.iter().enumerate().map(step).collect::<Result<_, _>>()?;
        let motive = Term::lambda(&w, &Term::lambdas(&indices, &claim));
        Ok(Rule::Eliminate { motive, major: whole.proof.clone(), steps }.into())
    }

    /// From a realizer of `premise` for what is known, its image realizes `premise` for the goals.
    fn lift(&self, premise: &Term, whole: &Realized) -> Result<Realized, Error> {
        let signature = self.recursion.signature;
        if !self.passages.iter().any(|passage| premise.mentions(&passage.var)) || !signature.has_content(premise) {
            return Ok(whole.clone());
        }
        let (known, goal) = (self.known(premise), self.goal(premise));
        let ty = content(signature, &known)?;
        let lift = |part: &Term, realized: &Realized| deep(|| self.lift(part, realized));
        let claim = |term: &Term| signature.realizes(&self.recursion.image(&ty, term), &goal);
        let proof = match signature.expose(premise) {
            Formula::All(mode, binder, body) => {
                let x = binder.fresh();
                lift(&body.instantiate(&x.term()), &whole.at(mode, &x.term()))?.proof.under(&[Introduced::var(&x)])
            }
            Formula::Implies(condition, conclusion) => {
                let mut introduced = Vec::new();
                let given = introduce(signature, ANONYMOUS, &condition, &mut introduced)?;
                lift(&conclusion, &whole.passed(&given))?.proof.under(&introduced)
            }
            Formula::And(left, right) => {
                let both = |whole: &Realized, [first, second]: [&Term; 2]| {
                    let side = |side, part, term: &Term| {
                        lift(part, &Realized { term: term.clone(), proof: whole.proof.conjunct(side) })
                    };
                    let (left, right) = (side(Side::Left, &left, first)?, side(Side::Right, &right, second)?);
                    Ok(Rule::AndIntro(left.proof, right.proof).into())
                };
                if signature.has_content(&left) && signature.has_content(&right) {
                    inspect(signature, &known, whole, claim, |_, fields, pair| both(&pair, [&fields[0], &fields[1]]))?
                } else {
                    both(whole, [&whole.term; 2])?
                }
            }
            Formula::Or(left, right) => split(signature, &known, whole, claim, |side, part| {
                Ok(inject(signature, &goal, side, lift(side.pick(&left, &right), &part)?)?.proof)
            })?,
            Formula::Exists(Mode::Computational, _, body) => {
                inspect(signature, &known, whole, claim, |_, fields, Realized { proof, .. }| {
                    Ok(lift(&body.instantiate(&fields[0]), &Realized { term: fields[1].clone(), proof })?.proof)
                })?
            }
            Formula::Exists(Mode::Hidden, binder, body) => {
                let (x, formula) = (binder.fresh(), claim(&whole.term)?);
                let body = body.instantiate(&x.term());
                let fact = hypothesis(signature.realizes(&whole.term, &self.known(&body))?);
                let proof = lift(&body, &Realized { term: whole.term.clone(), proof: fact.proof() })?.proof;
                let again = Rule::ExistsIntro { formula: formula.clone(), witness: x.term(), proof };
                unpack(&formula, whole.proof.clone(), (Mode::Hidden, &x), &fact, &again.into())
            }
            Formula::Applied(applied) if applied.head().as_var().is_some() => whole.proof.clone(),
            Formula::Applied(nested) => self.nested(&nested, whole)?,
            Formula::Holds(_) => return Err(unexpected(premise)),
        };
        Ok(Realized { term: self.recursion.image(&ty, &whole.term), proof })
    }
}
