//! From a theorem with content to its program, and to a proof that the program realizes it.
//!
//! Nothing here is trusted: the kernel checks the program as a definition and the proof as a theorem. One pass over the
//! proof yields both a raw program and its soundness proof. The raw program is then simplified by steps that
//! conversion validates, so the same proof serves for the result.

mod axiom;
mod block;
mod branch;
mod coinduction;
mod copy;
mod corecursor;
mod induction;
mod inductive;
mod lifting;
mod padding;
mod premises;
mod realizable;
mod realizer;
mod recursor;
mod simplify;
mod survey;
mod translate;

pub use copy::{Copying, Renaming};
pub use padding::coerce_with;
pub use premises::{Premise, premises};
pub use realizable::RealizableForm;
pub use recursor::{Recursor, Scheme};
use rustc_hash::FxHashMap;
pub use survey::Survey;

use self::{
    recursor::{Recursors, Uses},
    simplify::simplify,
    translate::Translator,
};
use crate::kernel::{ConstantId, Error, Signature, Term, TheoremId, Type};

/// Remembers the programs, soundness theorems and recursion operators of one signature.
#[derive(Default)]
pub struct Extractor {
    programs: FxHashMap<TheoremId, (ConstantId, Result<TheoremId, Error>)>,
    /// The theorem of each program.
    theorems: FxHashMap<ConstantId, TheoremId>,
    recursors: Recursors,
    uses: FxHashMap<TheoremId, Uses>,
}

pub struct Extraction {
    /// `cT`, with the type parameters of the theorem's [`RealizableForm`].
    pub program: ConstantId,
    /// `TSound`, or why the kernel refused it.
    pub soundness: Result<TheoremId, Error>,
    /// The recursion operators that were defined since the last extraction.
    pub helpers: Vec<ConstantId>,
}

impl Extractor {
    /// The program of a theorem that has been extracted, and its soundness theorem.
    pub fn program(&self, theorem: TheoremId) -> Option<&(ConstantId, Result<TheoremId, Error>)> {
        self.programs.get(&theorem)
    }

    /// The theorem that a constant was extracted from.
    pub fn theorem(&self, program: ConstantId) -> Option<TheoremId> {
        self.theorems.get(&program).copied()
    }

    /// The recursion operators that were asked for on the way to the program of a theorem.
    pub fn recursors_of(&self, theorem: TheoremId) -> &[(Recursor, Vec<ConstantId>)] {
        self.uses.get(&theorem).map_or(&[], Vec::as_slice)
    }

    /// The operators of a group, defined if they are new, for the next program.
    pub fn operators(&mut self, signature: &mut Signature, recursor: Recursor) -> Result<Vec<ConstantId>, Error> {
        self.recursors.operators(signature, recursor)
    }

    /// Lets a later recursion operator have this name.
    pub fn free_name(&mut self, name: &str) {
        self.recursors.names.remove(name);
    }

    /// Defines the program of a theorem and proves it sound; `None` if the theorem has no content. An axiom gets an
    /// opaque program, whose soundness is an axiom too. The theorems that the proof uses must have been extracted.
    /// A program that is `known` is taken as it is, and its soundness only claimed.
    pub fn extract(
        &mut self,
        signature: &mut Signature,
        theorem: TheoremId,
        known: Option<&Term>,
    ) -> Result<Option<Extraction>, Error> {
        let RealizableForm { statement, predicates } = signature.realizable_form(theorem);
        let Some(ty) = signature.content_type(&statement.formula)? else { return Ok(None) };
        let name = signature.theorem(theorem).name.clone();
        let (program_name, type_parameters) = (format!("c{name}").into(), statement.type_parameters.clone());
        let (program, proof) = if let Some(body) = known {
            (signature.define(program_name, type_parameters, &[], ty, body)?, Ok(None))
        } else if signature.theorem(theorem).is_proved() {
            let types: Vec<Type> = type_parameters.iter().cloned().map(Type::Var).collect();
            let mut translator = Translator::new(signature, self);
            let source = translator.instance(theorem, &types, &predicates)?;
            let raw = translator.closed(&source)?;
            let proof = translator.unsound.map_or(Ok(Some(raw.proof)), Err);
            let body = simplify(signature, &raw.term)?;
            (signature.define(program_name, type_parameters, &[], ty, &body)?, proof)
        } else {
            (signature.declare(program_name, type_parameters, ty)?, Ok(None))
        };
        // The program is of use even if the check of its soundness is stopped.
        let (limits, name) = (signature.limits.clone(), format!("{name}Sound").into());
        let soundness =
            proof.and_then(|proof| limits.watch(|| signature.add_soundness(name, &statement, program, proof))?);
        self.programs.insert(theorem, (program, soundness.clone()));
        self.theorems.insert(program, theorem);
        self.uses.insert(theorem, std::mem::take(&mut self.recursors.used));
        Ok(Some(Extraction { program, soundness, helpers: self.recursors.take_new() }))
    }
}
