//! What is shown of infinite data. A value is read back with a hole for each coinductive part, and the holes are then
//! filled breadth first, so that no branch of a tree takes all the room.
//!
//! There are no holes in a function or a stuck call. Corecursive calls keep their names there, which is finite too.

use std::{collections::VecDeque, num::NonZeroUsize};

use rustc_hash::FxHashMap;

use crate::{
    guard::{Budget, Excess},
    kernel::{
        Const, Error, Fixpoint, Term, Type, Var,
        code::{FunctionId, Program},
    },
};

/// The name of the variables that stand for what is left out. No text can spell it.
pub const OMITTED: &str = "…";

/// The coinductive constructors that are shown of a value, unless a number is asked for.
const USUAL_CELLS: usize = 20;
/// In that case a value is shown whole if it ends within so many, and that takes only so many more steps.
const MOST_CELLS: usize = 500;
const TRIAL_STEPS: u64 = 1 << 20;

pub fn is_omitted(term: &Term) -> bool {
    term.as_var().is_some_and(|var| &**var.name() == OMITTED)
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

/// A term, and what each of its holes stands for.
pub struct Outline<V> {
    pub term: Term,
    pub holes: Vec<(Var, V)>,
}

/// One of the two machines.
pub trait Observer {
    type Value;
    type Error: From<Excess>;

    /// The outline of the first constructor.
    fn first_cell(&mut self, value: Self::Value) -> Result<Outline<Self::Value>, Self::Error>;
    fn budget(&mut self) -> &mut Budget;
}

/// A coinductive value that is not inside another.
struct Unfolding<V> {
    /// The holes that have been looked into, in order, with the terms for them.
    cells: Vec<(Var, Term)>,
    waiting: VecDeque<(Var, V)>,
    has_failed: bool,
}

impl<V> Unfolding<V> {
    fn extend<O: Observer<Value = V>>(&mut self, observer: &mut O, length: usize) -> Result<(), O::Error> {
        while self.cells.len() < length
            && let Some((hole, value)) = self.waiting.pop_front()
        {
            let Outline { term, holes } = observer.first_cell(value).inspect_err(|_| self.has_failed = true)?;
            self.cells.push((hole, term));
            self.waiting.extend(holes);
        }
        Ok(())
    }
}

impl<V> Outline<V> {
    /// The term with so many constructors of each coinductive value that is not inside another.
    pub fn fill<O: Observer<Value = V>>(self, observer: &mut O, cells: Option<NonZeroUsize>) -> Result<Term, O::Error> {
        if self.holes.is_empty() {
            return Ok(self.term);
        }
        let length = cells.map_or(USUAL_CELLS, NonZeroUsize::get);
        let mut values: Vec<_> = self
            .holes
            .into_iter()
            .map(|hole| Unfolding { cells: Vec::new(), waiting: [hole].into(), has_failed: false })
            .collect();
        values.iter_mut().try_for_each(|value| value.extend(observer, length))?;
        if cells.is_none() {
            let Budget { limits, spent, .. } = observer.budget();
            limits.steps = limits.steps.min(*spent + TRIAL_STEPS);
            // Nobody has asked for these cells, so one that fails only ends the trial.
            let mut round = |length| values.iter_mut().try_for_each(|value| value.extend(observer, length));
            _ = (length..=MOST_CELLS).try_for_each(&mut round);
        }
        let mut filler = Filler { term_size: observer.budget().limits.term_size, ..Filler::default() };
        for value in values {
            let shown = if value.waiting.is_empty() && !value.has_failed { value.cells.len() } else { length };
            for (hole, term) in value.cells.into_iter().take(shown).rev() {
                let whole = filler.filled(&term)?;
                filler.fillings.insert(hole, whole);
            }
        }
        Ok(filler.filled(&self.term)?)
    }
}

#[derive(Default)]
struct Filler {
    fillings: FxHashMap<Var, Term>,
    /// The holes that stay become one variable of each type.
    omissions: FxHashMap<Type, Term>,
    term_size: usize,
}

impl Filler {
    fn filled(&mut self, term: &Term) -> Result<Term, Excess> {
        let whole = term.replace(&mut |part, _| match part.as_var() {
            Some(hole) if let Some(filling) = self.fillings.get(hole) => Some(filling.clone()),
            Some(hole) if is_omitted(part) => {
                Some(self.omissions.entry(hole.ty().clone()).or_insert(part.clone()).clone())
            }
            _ => (!part.has_free()).then(|| part.clone()),
        });
        if whole.size() > self.term_size { Err(Excess::TermTooLarge) } else { Ok(whole) }
    }
}
