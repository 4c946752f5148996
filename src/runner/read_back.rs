//! From words back to terms, without recursion. The values that are still to be read wait on the runtime's stack.

use std::{mem, num::NonZeroUsize};

use rustc_hash::FxHashMap;

use super::{
    Stop,
    execute::Runtime,
    word::{Kind, Word},
};
use crate::{
    derived::finite_part::{Observer, Outline, hole, is_coinductive_constructor},
    guard::{Budget, Excess},
    kernel::{
        self, Binder, Body, Const, Error, Term, Var,
        code::{FunctionId, NODE_COST, Program},
    },
};

/// What a value takes as a term, with the tasks that make it one.
const TERM_BYTES: usize = 128;
/// Smaller terms are made again wherever their value occurs.
const MIN_SHARED_SIZE: usize = 64;

/// A value, the number of lambdas around it, and the number of collections, each of which moves it.
type Key = (Word, usize, u64);

enum Task {
    /// Takes the latest value, and leaves its term.
    Read,
    /// Like `Read`, and applies the term before to it.
    ReadArgument,
    Apply,
    Abstract,
    Remember(Box<Key>),
}

struct Reader<'r, 's, 'c> {
    program: &'r Program<'s>,
    runtime: &'r mut Runtime<'c>,
    top: usize,
    tasks: Vec<Task>,
    terms: Vec<Term>,
    /// Those of the enclosing lambdas.
    binders: Vec<Binder>,
    /// The term of each index.
    variables: Vec<Term>,
    /// The values read so far, and the most words that the heap has had. Only sharing makes the first the larger.
    count: usize,
    peak: usize,
    known: FxHashMap<Key, Term>,
    holes: Vec<(Var, usize)>,
    /// The tasks from this one on read the arguments of a call.
    in_call: Option<usize>,
}

/// The normal form of the value at `address`, which is the last on the stack.
pub fn term(
    program: &Program,
    runtime: &mut Runtime,
    address: usize,
    cells: Option<NonZeroUsize>,
) -> Result<Term, Stop> {
    let (terms, binders, variables, count, peak, known, holes, in_call) = Default::default();
    let (top, tasks) = (address + 1, vec![Task::Read]);
    let mut reader =
        Reader { program, runtime, top, tasks, terms, binders, variables, count, peak, known, holes, in_call };
    reader.finish()?.fill(&mut reader, cells)
}

impl Observer for Reader<'_, '_, '_> {
    /// An index among the runtime's unread values.
    type Value = usize;
    type Error = Stop;

    fn first_cell(&mut self, index: usize) -> Result<Outline<usize>, Stop> {
        self.runtime.stack[self.top] = mem::replace(&mut self.runtime.unread[index], Word::ZERO);
        let word = self.runtime.observe(self.top, self.top + 1)?;
        if !word.is(Kind::Data) {
            return Err(Stop::Blocked);
        }
        // The terms so far have holes, which a cyclic value would put inside themselves.
        (self.known, self.in_call) = Default::default();
        self.push_parts(word);
        self.terms.push(self.head(word.function())?);
        self.finish()
    }

    fn budget(&mut self) -> &mut Budget {
        &mut self.runtime.budget
    }
}

impl Reader<'_, '_, '_> {
    fn finish(&mut self) -> Result<Outline<usize>, Stop> {
        while let Some(task) = self.tasks.pop() {
            self.in_call.take_if(|first| self.tasks.len() < *first);
            let kind = match task {
                Task::Read | Task::ReadArgument => {
                    self.tasks.extend(matches!(task, Task::ReadArgument).then_some(Task::Apply));
                    self.read()?;
                    continue;
                }
                Task::Remember(key) => {
                    if let Some(term) = self.terms.last().filter(|term| term.size() >= MIN_SHARED_SIZE) {
                        self.known.insert(*key, term.clone());
                    }
                    continue;
                }
                Task::Apply => {
                    let argument = self.latest();
                    kernel::Kind::App(self.latest(), argument)
                }
                Task::Abstract => kernel::Kind::Lambda(self.binders.pop().expect("a lambda is open"), self.latest()),
            };
            let term = Term::new(kind);
            if term.size() > self.runtime.budget.limits.term_size {
                return Err(Error::Limit(Excess::TermTooLarge).into());
            }
            self.terms.push(term);
        }
        Ok(Outline { term: self.latest(), holes: mem::take(&mut self.holes) })
    }

    fn latest(&mut self) -> Term {
        self.terms.pop().expect("each task has its terms")
    }

    /// Writes the head of the latest value, and leaves tasks for its parts.
    fn read(&mut self) -> Result<(), Stop> {
        self.runtime.heap.reserved += TERM_BYTES;
        self.runtime.budget.spend(NODE_COST)?;
        self.runtime.poll(self.top)?;
        let word = self.runtime.force(self.top - 1, self.top)?;
        (self.top, self.count, self.peak) = (self.top - 1, self.count + 1, self.peak.max(self.runtime.heap.size()));
        let (function, key) = (word.function(), (word, self.binders.len(), self.runtime.heap.collections));
        let term = match word.kind() {
            _ if let Some(number) = self.runtime.heap.number(word) => Term::number(number.into_owned()),
            _ if word.at(0) == Word::VARIABLE => self.variables[self.binders.len() - 1 - word.index()].clone(),
            _ if let Some(term) = self.known.get(&key) => term.clone(),
            Kind::Closure if !self.is_named(function) => return self.lambda(word),
            Kind::Thunk => self.leave_unread(word, self.runtime.code.delayed[&function])?,
            Kind::Data if is_coinductive_constructor(self.program, function) => self.leave_unread(word, function)?,
            _ => {
                if self.count > self.peak {
                    self.tasks.push(Task::Remember(key.into()));
                }
                if !matches!(self.program.constant(function), Some(Const::Constructor(..))) {
                    self.in_call.get_or_insert(self.tasks.len());
                }
                self.push_parts(word);
                if function == FunctionId::APPLY {
                    *self.tasks.last_mut().expect("an application has parts") = Task::Read;
                    return Ok(());
                }
                self.head(function)?
            }
        };
        self.terms.push(term);
        Ok(())
    }

    fn head(&self, function: FunctionId) -> Result<Term, Error> {
        self.program.head(function).cloned().ok_or(Error::Malformed("a value without a head"))
    }

    fn leave_unread(&mut self, word: Word, head: FunctionId) -> Result<Term, Stop> {
        // There it is written by name, which only the kernel's machine keeps.
        if self.in_call.is_some() || !self.binders.is_empty() {
            return Err(Stop::Blocked);
        }
        let var = hole(self.program, head)?;
        self.holes.push((var.clone(), self.runtime.unread.len()));
        self.runtime.unread.push(word);
        Ok(var.term())
    }

    fn push_parts(&mut self, node: Word) {
        self.runtime.reserve(self.top);
        for &part in self.runtime.heap.parts(self.runtime.code, node).iter().rev() {
            self.runtime.stack[self.top] = part;
            self.top += 1;
            self.tasks.push(Task::ReadArgument);
        }
    }

    /// Whether a partial application of `function` is written by name. A definition is unfolded instead.
    fn is_named(&self, function: FunctionId) -> bool {
        self.program.head(function).is_some() && !matches!(self.program.body(function), Some(Body::Definition(_)))
    }

    /// Applies a closure to a new variable, and leaves the result to be read.
    fn lambda(&mut self, closure: Word) -> Result<(), Stop> {
        let binder = self.program.named_binder(closure.function(), self.runtime.heap.captured(closure).len());
        let level = self.binders.len();
        self.binders.push(binder.ok_or(Error::Malformed("a function without an argument"))?);
        if level == self.variables.len() {
            self.variables.push(Term::new(kernel::Kind::Bound(level)));
        }
        self.runtime.reserve(self.top);
        self.runtime.stack[self.top..][..2].copy_from_slice(&[closure, Word::VARIABLE.at(level)]);
        self.runtime.call(FunctionId::APPLY, self.top)?;
        self.top += 1;
        self.tasks.extend([Task::Abstract, Task::Read]);
        Ok(())
    }
}
