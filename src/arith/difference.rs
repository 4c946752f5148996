//! Formulas that differ only in numbers.

use super::problem::{Context, Hole};
use crate::{
    guard::deep,
    kernel::{Proof, Signature, Term, Var},
};

pub struct Difference(Context);

impl Difference {
    pub fn between(signature: &Signature, from: &Term, to: &Term) -> Option<Self> {
        let mut holes = Vec::new();
        Some(Self(Context { term: common(signature, from, to, &mut holes)?, holes }))
    }

    pub fn pairs(&self) -> impl Iterator<Item = (&Term, &Term)> {
        self.0.holes.iter().map(|hole| (&hole.from, &hole.to))
    }

    /// Proves the second formula from the first, and an equation for each pair.
    pub fn carry(&self, proof: Proof, equations: &[Proof]) -> Proof {
        self.0.transport(Term::clone, proof, equations)
    }
}

fn common(signature: &Signature, from: &Term, to: &Term, holes: &mut Vec<Hole>) -> Option<Term> {
    let numeric = |term: &Term| signature.type_of(term).ok().filter(|ty| ty.numeric().is_some());
    if from == to {
        return Some(from.clone());
    } else if let Some((a, b)) = numeric(from).and_then(|a| Some((a, numeric(to)?))) {
        let var = Var::new("x", if a.fits(&b) { b } else { a });
        return Some(holes.push_mut(Hole { var, from: from.clone(), to: to.clone(), equation: None }).var.term());
    }
    let ((head, these), (other, those)) = (from.spine(), to.spine());
    (head == other && these.len() == those.len()).then_some(())?;
    let parts = these.into_iter().zip(those).map(|(from, to)| deep(|| common(signature, from, to, holes)));
    Some(head.apply(parts.collect::<Option<Vec<_>>>()?))
}
