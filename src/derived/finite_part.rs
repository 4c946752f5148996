//! What is shown of infinite data. A value is read back with a hole for each coinductive part, and the holes are then
//! filled breadth first, so that no branch of a tree takes all the room.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::{
    guard::Excess,
    kernel::{
        Const, Error, Fixpoint, Term, Type, Var,
        code::{FunctionId, Program},
    },
};

/// The name of the variables that stand for what is left out. No text can spell it.
pub const OMITTED: &str = "…";

pub fn is_omitted(term: &Term) -> bool {
    term.as_var().is_some_and(|var| &**var.name() == OMITTED)
}

/// How much is read back.
#[derive(Clone, Copy)]
pub struct Extent {
    /// The coinductive constructors of each value that is not inside another.
    pub cells: usize,
    pub term_size: usize,
}

/// A term, and what each of its holes stands for.
pub struct Outline<V> {
    pub term: Term,
    pub holes: Vec<(Var, V)>,
}

pub fn is_coinductive_constructor(program: &Program, function: FunctionId) -> bool {
    matches!(program.constant(function),
        Some(Const::Constructor(algebra, _)) if program.signature.algebra(algebra).fixpoint == Fixpoint::Greatest)
}

/// A hole for a call of a constructor or a constant.
pub fn hole(program: &Program, function: FunctionId) -> Result<Var, Error> {
    let head = program.head(function).ok_or(Error::Malformed("a value without a head"))?;
    let ty = program.signature.type_of(head)?.after(program.function(function).arity).cloned();
    Ok(Var::new(OMITTED, ty.ok_or(Error::Malformed("a call with too many arguments"))?))
}

impl<V> Outline<V> {
    /// `observe` gives the outline of a hole's first constructor.
    pub fn fill<E: From<Excess>>(
        self,
        extent: Extent,
        mut observe: impl FnMut(V) -> Result<Self, E>,
    ) -> Result<Term, E> {
        let (mut layers, mut fillings) = (Vec::new(), FxHashMap::default());
        let mut omissions = FxHashMap::<Type, Term>::default();
        for outermost in self.holes {
            let mut waiting = VecDeque::from([outermost]);
            for _ in 0..extent.cells {
                let Some((hole, value)) = waiting.pop_front() else { break };
                let layer = observe(value)?;
                layers.push((hole, layer.term));
                waiting.extend(layer.holes);
            }
            for (hole, _) in waiting {
                let omission = omissions.entry(hole.ty().clone()).or_insert_with(|| hole.term());
                fillings.insert(hole, omission.clone());
            }
        }
        // A filling is read where its hole is, so the lambdas around the hole bind its indices as they stand.
        let filled = |term: &Term, fillings: &FxHashMap<Var, Term>| {
            let whole = term.replace(&mut |part, _| match part.as_var() {
                Some(var) => fillings.get(var).cloned(),
                None => (!part.has_free()).then(|| part.clone()),
            });
            if whole.size() > extent.term_size { Err(Excess::TermTooLarge) } else { Ok(whole) }
        };
        for (hole, layer) in layers.into_iter().rev() {
            fillings.insert(hole, filled(&layer, &fillings)?);
        }
        Ok(filled(&self.term, &fillings)?)
    }
}
