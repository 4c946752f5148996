//! Normal forms, for tactics and results: the machine's values back to terms. The kernel compares values without this.

use std::{num::NonZeroUsize, rc::Rc};

use rustc_hash::FxHashMap;

use super::finite_part::{Observer, Outline, hole, is_coinductive_constructor};
use crate::{
    guard::{Budget, Excess, deep},
    kernel::{
        Binder, Body, Const, Error, Kind, Machine, Term, Type, Var,
        code::{Call, FunctionId, NODE_COST, Program, Strategy, Value},
    },
};

/// What a value takes as a term, and on the stack while it is made one.
const TERM_BYTES: usize = 256;

impl Machine<'_> {
    /// The normal form, except that a definition, global or local, stays folded where `keep` holds of it and nothing
    /// needs to look into its value.
    pub fn normalize(&mut self, term: &Term, keep: &dyn Fn(&Term) -> bool) -> Result<Term, Error> {
        self.runtime.restart(Strategy::Suspending);
        let value = self.evaluate(term)?;
        Quotation::new(self, keep).quote(&value)
    }

    /// What its rule gives for a corecursive call, with definitions kept. It is the call again if no rule applies.
    pub fn observe(&mut self, call: &Term) -> Result<Term, Error> {
        self.runtime.restart(Strategy::Suspending);
        let value = self.evaluate(call)?;
        let value = self.runtime.force(&self.program, &value)?;
        Quotation::new(self, &|_| true).quote(&value.delayed().unwrap_or(value))
    }

    /// The normal form, computed call by value.
    pub fn run(&mut self, term: &Term) -> Result<Term, Error> {
        self.runtime.restart(Strategy::Eager);
        let value = self.evaluate(term)?;
        Quotation::new(self, &|_| false).quote(&value)
    }

    /// As [`Self::run`], with a finite part of each coinductive value in place of its corecursive calls.
    pub fn run_and_observe(&mut self, term: &Term, cells: Option<NonZeroUsize>) -> Result<Term, Error> {
        self.runtime.restart(Strategy::Eager);
        let value = self.evaluate(term)?;
        Quotation::new(self, &|_| false).outline(|quotation| quotation.quote(&value))?.fill(self, cells)
    }
}

impl Observer for Machine<'_> {
    type Value = Value;
    type Error = Error;

    fn first_cell(&mut self, value: Value) -> Result<Outline<Value>, Error> {
        Quotation::new(self, &|_| false).outline(|quotation| quotation.first_cell(&value))
    }

    fn budget(&mut self) -> &mut Budget {
        &mut self.runtime.budget
    }
}

impl Program<'_> {
    /// As [`Self::next_binder`], with the name that a definition gives its parameter.
    pub fn named_binder(&self, id: FunctionId, given: usize) -> Option<Binder> {
        let mut binder = self.next_binder(id, given)?;
        if let Some(Body::Definition(body)) = self.body(id) {
            let inner = |term: &Term| if let Kind::Lambda(_, body) = term.kind() { Some(body.clone()) } else { None };
            if let Kind::Lambda(own, _) = (0..given).try_fold(body.clone(), |term, _| inner(&term))?.kind() {
                binder.name = own.name.clone();
            }
        }
        Some(binder)
    }
}

struct Quotation<'m, 's> {
    machine: &'m mut Machine<'s>,
    keep: &'m dyn Fn(&Term) -> bool,
    /// The variables of the enclosing lambdas, each with the number of lambdas outside its own.
    levels: FxHashMap<FunctionId, usize>,
    /// The coinductive values that were left for later, where that is done.
    holes: Option<Vec<(Var, Value)>>,
    /// The terms of shared values, by address and number of enclosing lambdas. The values are kept so that their
    /// addresses are not reused.
    known: FxHashMap<(usize, usize), (Term, Value)>,
}

impl<'m, 's> Quotation<'m, 's> {
    fn new(machine: &'m mut Machine<'s>, keep: &'m dyn Fn(&Term) -> bool) -> Self {
        Self { machine, keep, levels: FxHashMap::default(), holes: None, known: FxHashMap::default() }
    }

    fn outline(mut self, read: impl FnOnce(&mut Self) -> Result<Term, Error>) -> Result<Outline<Value>, Error> {
        self.holes = Some(Vec::new());
        Ok(Outline { term: read(&mut self)?, holes: self.holes.unwrap_or_default() })
    }

    fn first_cell(&mut self, value: &Value) -> Result<Term, Error> {
        loop {
            match value.observed() {
                Err(call) => self.machine.runtime.unfold(&self.machine.program, &call)?,
                Ok(Value::Tag(function, _)) => return self.application(function, &[]),
                Ok(Value::Data(node)) => return self.application(node.function, &node.arguments),
                Ok(_) => return self.without_holes(|this| this.quote(value)),
            };
        }
    }

    fn without_holes(&mut self, read: impl FnOnce(&mut Self) -> Result<Term, Error>) -> Result<Term, Error> {
        let holes = self.holes.take();
        let term = read(self);
        self.holes = holes;
        term
    }

    /// The constructor or corecursive constant at the head of coinductive data.
    fn coinductive_head(&self, value: &Value) -> Option<FunctionId> {
        let is_coinductive = |function: &FunctionId| is_coinductive_constructor(&self.machine.program, *function);
        match value {
            Value::Tag(function, _) => Some(*function).filter(is_coinductive),
            Value::Data(node) => Some(node.function).filter(is_coinductive),
            Value::Call(call) => value.delayed().map(|_| call.function),
            Value::Number(_) | Value::Closure(_) => None,
        }
    }

    fn quote(&mut self, value: &Value) -> Result<Term, Error> {
        let shared = value.address().filter(|_| value.owners() > 1).map(|address| (address, self.levels.len()));
        if let Some((term, _)) = shared.and_then(|key| self.known.get(&key)) {
            return Ok(term.clone());
        }
        self.machine.runtime.budget.reserve(TERM_BYTES);
        self.machine.runtime.budget.spend(NODE_COST)?;
        let term = deep(|| self.quote_new(value.clone()))?;
        if term.size() > self.machine.runtime.budget.limits.term_size {
            return Err(Error::Limit(Excess::TermTooLarge));
        }
        self.known.extend(shared.map(|key| (key, (term.clone(), value.clone()))));
        Ok(term)
    }

    fn quote_new(&mut self, mut value: Value) -> Result<Term, Error> {
        while let Value::Call(call) = &value
            && !self.stays_folded(call, &value)
            && let Some(unfolded) = self.machine.runtime.unfold(&self.machine.program, call)?
        {
            value = unfolded;
        }
        if self.holes.is_some()
            && self.levels.is_empty()
            && let Some(head) = self.coinductive_head(&value)
        {
            let var = hole(&self.machine.program, head)?;
            self.holes.get_or_insert_default().push((var.clone(), value));
            return Ok(var.term());
        }
        match &value {
            Value::Number(number) => Ok(Term::number(number.clone())),
            Value::Tag(function, _) => self.application(*function, &[]),
            Value::Data(node) => self.application(node.function, &node.arguments),
            Value::Call(call) => self.application(call.function, &call.arguments),
            Value::Closure(node) if self.is_named(node.function) => self.application(node.function, &node.arguments),
            Value::Closure(node) => {
                let Machine { program, runtime } = &mut *self.machine;
                let binder = program.named_binder(node.function, node.arguments.len());
                let binder = binder.ok_or(Error::Malformed("a function without an argument"))?;
                let (variable, x) = program.fresh(&binder);
                let body = runtime.call(program, FunctionId::APPLY, &[value.clone(), x])?;
                self.levels.insert(variable, self.levels.len());
                let body = self.quote(&body)?;
                self.levels.remove(&variable);
                Ok(Term::new(Kind::Lambda(binder, body)))
            }
        }
    }

    /// For a global or local definition, whether the caller wants it kept.
    fn is_kept(&self, function: FunctionId) -> Option<bool> {
        let head = self.machine.program.head(function)?;
        let is_global = matches!(self.machine.program.body(function), Some(Body::Definition(_)));
        (is_global || head.as_var().is_some_and(|var| var.value().is_some())).then(|| (self.keep)(head))
    }

    /// Whether a partial application of `function` is written by name.
    fn is_named(&self, function: FunctionId) -> bool {
        self.is_kept(function).unwrap_or(self.machine.program.head(function).is_some())
    }

    /// A kept definition stays, unless it is applied to closed arguments and yields a number or a truth value.
    fn stays_folded(&self, call: &Rc<Call>, value: &Value) -> bool {
        let is_simple = |ty: Type| ty.numeric().is_some() || ty == Type::boole();
        Program::root(value).and_then(|root| self.is_kept(root)) == Some(true)
            && !(call.is_ground && self.machine.program.type_of(value).is_some_and(is_simple))
    }

    fn application(&mut self, function: FunctionId, arguments: &[Value]) -> Result<Term, Error> {
        if self.holes.is_some() && !matches!(self.machine.program.constant(function), Some(Const::Constructor(..))) {
            return self.without_holes(|this| this.application(function, arguments));
        }
        let bound = self.levels.get(&function).map(|level| Term::new(Kind::Bound(self.levels.len() - 1 - level)));
        let mut term = bound.or_else(|| self.machine.program.head(function).cloned());
        for argument in arguments {
            let argument = self.quote(argument)?;
            term = Some(match term {
                Some(function) => Term::new(Kind::App(function, argument)),
                None => argument,
            });
        }
        term.ok_or(Error::Malformed("a value without a head"))
    }
}
