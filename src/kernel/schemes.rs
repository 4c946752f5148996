//! The premises of case distinction, induction, coinduction, and elimination of a predicate.

use super::{Const, Error, Fixpoint, Formula, Kind, Mode, Predicate, Quantifier, Signature, Term, Type, TypeMap, Var};
use crate::guard::deep;

/// An inductive or coinductive predicate with its type arguments and parameters.
pub struct Instance<'s> {
    pub predicate: &'s Predicate,
    /// The predicate applied to its parameters.
    pub applied: Term,
    /// The clauses of this instance, in which `predicate.this` still stands for it.
    pub clauses: Vec<Term>,
    /// The arguments after the parameters.
    pub indices: Vec<Term>,
}

impl Instance<'_> {
    /// Whether elimination gives an induction hypothesis for this premise of a clause.
    pub fn recurs_in(&self, premise: &Term) -> bool {
        self.predicate.fixpoint == Fixpoint::Least && premise.mentions(&self.predicate.this)
    }

    /// `formula` with `meaning` for the predicate.
    pub fn read(&self, formula: &Term, meaning: &Term) -> Term {
        formula.substitute(std::slice::from_ref(&self.predicate.this), std::slice::from_ref(meaning))
    }
}

impl Term {
    /// What induction proves: `all x. motive x` for each motive, joined by `&` to the right.
    pub fn everywhere(motives: &[(Type, Self)]) -> Self {
        let claims = motives.iter().rev().map(|(ty, motive)| {
            let x = Var::new("x", ty.clone());
            Self::all(std::slice::from_ref(&x), &motive.beta([x.term()]))
        });
        claims.reduce(|rest, claim| claim.and(&rest)).unwrap_or_else(Self::truth)
    }
}

impl Signature {
    /// For each constructor of `ty`: `all fields. motive (C fields)`.
    pub fn case_steps(&self, ty: &Type, motive: &Term) -> Result<Vec<Term>, Error> {
        self.constructor_steps(ty, motive, |_| None)
    }

    /// For each constructor of each type, with that type's motive: `all fields. hypotheses -> motive (C fields)`. There
    /// is a hypothesis for each field of one of the types, and `all xs. motive (f xs)` for each function into one. Any
    /// inductive types will do, since a value is a well-founded tree down to its coinductive parts.
    pub fn induction_steps(&self, motives: &[(Type, Term)]) -> Result<Vec<Term>, Error> {
        if motives.iter().any(|(ty, _)| self.is_coinductive(ty)) {
            return Err(Error::Malformed("induction on a coinductive type"));
        }
        let hypothesis = |field: &Var| {
            let (arguments, result) = field.ty().uncurry();
            let (_, motive) = motives.iter().find(|(ty, _)| ty == result)?;
            let vars: Vec<Var> = arguments.into_iter().map(|ty| Var::new("x", ty.clone())).collect();
            Some(Term::all(&vars, &motive.beta([field.term().apply(vars.iter().map(Var::term))])))
        };
        let steps = motives.iter().map(|(ty, motive)| self.constructor_steps(ty, motive, hypothesis));
        Ok(steps.collect::<Result<Vec<_>, _>>()?.concat())
    }

    fn constructor_steps(
        &self,
        ty: &Type,
        motive: &Term,
        hypothesis: impl Fn(&Var) -> Option<Term>,
    ) -> Result<Vec<Term>, Error> {
        let constructors = self.constructors(ty).ok_or(Error::Malformed("cases on a type without constructors"))?;
        let step = |(index, constructor): (usize, &super::Constructor)| {
            let fields: Vec<Var> = constructor.fields.iter().map(|field| field.fresh()).collect();
            let conclusion =
                motive.beta([Term::construct(ty, index, &fields.iter().map(Var::term).collect::<Vec<_>>())]);
            let body = fields.iter().filter_map(&hypothesis).rfold(conclusion, |body, premise| premise.implies(&body));
            Term::all(&fields, &body)
        };
        Ok(constructors.iter().enumerate().map(step).collect())
    }

    /// Reads a well-typed term as an inductive predicate with at least its parameters.
    pub fn instance(&self, term: &Term) -> Result<Instance<'_>, Error> {
        let wrong_form = || Error::WrongForm("an inductive predicate", term.clone());
        let Formula::Applied(term) = self.expose(term) else { return Err(wrong_form()) };
        let (head, arguments) = term.spine();
        let Kind::Const(Const::Predicate(id), types) = head.kind() else { return Err(wrong_form()) };
        let predicate = self.predicate(*id);
        let arguments: Vec<Term> = arguments.into_iter().cloned().collect();
        let (parameters, indices) = arguments.split_at_checked(predicate.parameters.len()).ok_or_else(wrong_form)?;
        if parameters.iter().any(|parameter| parameter.mentions(&predicate.this)) {
            return Err(Error::Rebound(predicate.name.clone()));
        }
        let clause = |clause: &super::Clause| {
            let formula = clause.formula.substitute_types(TypeMap(&predicate.type_parameters, types));
            formula.substitute(&predicate.parameters, parameters)
        };
        Ok(Instance {
            predicate,
            applied: head.apply(parameters.iter().cloned()),
            clauses: predicate.clauses.iter().map(clause).collect(),
            indices: indices.to_vec(),
        })
    }

    /// Each clause with `motive` as its conclusion. A premise in which an inductive predicate recurs is followed by the
    /// same premise for `motive`. Content comes from an `ncprop` predicate only if that has one clause and no recursion, and
    /// then the clause's variables are hidden.
    pub fn elimination_steps(&self, instance: &Instance, motive: &Term) -> Result<Vec<Term>, Error> {
        let mut mode = None;
        if instance.predicate.witness.is_none() && self.has_content(motive) {
            let is_recursive = |clause| self.clause_parts(clause).0.iter().any(|premise| instance.recurs_in(premise));
            if !matches!(&instance.clauses[..], [clause] if !is_recursive(clause)) {
                return Err(Error::ContentFromNcPredicate(instance.applied.clone()));
            }
            mode = Some(Mode::Hidden);
        }
        Ok(instance.clauses.iter().map(|clause| self.elimination_step(instance, clause, motive, mode)).collect())
    }

    /// What proves `claim` of a coinductive predicate, for which `now` stands in its conclusion: the same claim, given
    /// that the predicate implies `later`, each clause from `later` to `now`, and the claim for `later`.
    pub fn coinduction_step(&self, predicate: &Term, [now, later]: &[Var; 2], claim: &Term) -> Result<Term, Error> {
        let (instance, (premises, conclusion)) = (self.instance(predicate)?, self.clause_parts(claim));
        if instance.predicate.fixpoint != Fixpoint::Greatest || !instance.indices.is_empty() {
            return Err(Error::WrongForm("a coinductive predicate", predicate.clone()));
        }
        if conclusion.head().as_var() != Some(now) || premises.iter().any(|premise| premise.mentions(now)) {
            return Err(Error::WrongForm("a claim with the predicate as its conclusion alone", claim.clone()));
        }
        let indices: Vec<Var> = now.ty().uncurry().0.into_iter().map(|ty| Var::new("x", ty.clone())).collect();
        let at = |predicate: &Term| predicate.apply(indices.iter().map(Var::term));
        let hide = |body: Term, x| Term::quantify(Quantifier::All, Mode::Hidden, x, &body);
        let inclusion = indices.iter().rfold(at(&instance.applied).implies(&at(&later.term())), hide);
        let instance = Instance { applied: later.term(), ..instance };
        let clauses = instance.clauses.iter().map(|clause| self.elimination_step(&instance, clause, &now.term(), None));
        let given = std::iter::once(inclusion)
            .chain(clauses)
            .chain([claim.substitute(std::slice::from_ref(now), &[later.term()])]);
        Ok(given.rfold(claim.clone(), |rest, premise| premise.implies(&rest)))
    }

    fn elimination_step(&self, instance: &Instance, clause: &Term, motive: &Term, mode: Option<Mode>) -> Term {
        let step = |rest: &Term| deep(|| self.elimination_step(instance, rest, motive, mode));
        match self.expose(clause) {
            Formula::All(own_mode, binder, body) => {
                let x = binder.fresh();
                Term::quantify(Quantifier::All, mode.unwrap_or(own_mode), &x, &step(&body.instantiate(&x.term())))
            }
            Formula::Implies(premise, rest) => {
                let hypothesis = instance.recurs_in(&premise).then(|| instance.read(&premise, motive));
                let rest = hypothesis.iter().fold(step(&rest), |rest, hypothesis| hypothesis.implies(&rest));
                instance.read(&premise, &instance.applied).implies(&rest)
            }
            _ => instance.read(clause, motive),
        }
    }
}
