//! The loop that takes steps.
//!
//! A word in a local variable is no root, so the heap is collected only in [`Runtime::poll`], with all on the stack.

use super::{
    Stop,
    code::{Action, Code, Layout, Operand, Sequel},
    heap::Heap,
    release::DeadSlots,
    trace::{Course, Site, Store},
    word::{Kind, Word},
};
use crate::{
    guard::deep,
    kernel::{
        Limits, Primitive,
        code::{Budget, FunctionId, HALT, Position, Shape, UPDATE},
    },
};

/// The calls between two looks at the budget and the heap.
const STRIDE: u32 = 256;
/// What a run inside a run takes of the native stack.
const NESTING_BYTES: usize = 1024;

/// A step, and where its frame starts on the stack.
#[derive(Clone, Copy)]
pub struct Place {
    pub next: usize,
    pub base: usize,
}

pub struct Runtime<'c> {
    pub code: &'c Code,
    pub heap: Heap,
    /// The constants, the frames, and room for one more.
    pub stack: Vec<Word>,
    pub budget: Budget,
    /// The places to go back to, each with 32 bits for a field.
    pub returns: Vec<(u32, u32)>,
    /// The calls that are left of this stride.
    pub fuel: u32,
    pub sites: Vec<Option<Box<Site>>>,
    pub dead_slots: DeadSlots,
    /// The coinductive parts of the result that have not been read yet.
    pub unread: Vec<Word>,
}

impl<'c> Runtime<'c> {
    pub fn new(code: &'c Code, heap: Heap, stack: Vec<Word>, limits: Limits) -> Self {
        // Only the heap can tell memory in use from garbage.
        let budget = Budget::new(Limits { memory: u64::MAX, ..limits });
        let sites = code.functions.iter().map(|_| None).collect();
        let (returns, dead_slots, unread) = Default::default();
        Self { code, heap, stack, budget, returns, fuel: STRIDE, sites, dead_slots, unread }
    }

    /// Runs a function on the arguments from `base` on, and leaves the result there.
    pub fn call(&mut self, function: FunctionId, base: usize) -> Result<(), Stop> {
        self.push_return(Place { next: HALT, base });
        let start = self.enter(function, base)?;
        self.execute(start)
    }

    /// The value at `address`, which is run if it is a thunk, but for a corecursive call. The stack is free from `top` on.
    pub fn force(&mut self, address: usize, top: usize) -> Result<Word, Stop> {
        self.force_unless(address, top, Code::is_delayed)
    }

    /// As [`Self::force`], through corecursive calls too.
    pub fn observe(&mut self, address: usize, top: usize) -> Result<Word, Stop> {
        self.force_unless(address, top, |_, _| false)
    }

    fn force_unless(&mut self, address: usize, top: usize, waits: impl Fn(&Code, Word) -> bool) -> Result<Word, Stop> {
        loop {
            let word = self.settle(address);
            if !word.is(Kind::Thunk) || waits(self.code, word) {
                return Ok(word);
            }
            let start = self.begin_thunk(word, top, Place { next: HALT, base: top })?;
            self.heap.reserved += NESTING_BYTES;
            deep(|| self.execute(start))?;
            self.heap.reserved -= NESTING_BYTES;
        }
    }

    /// Makes room for a frame at `base`.
    #[inline(always)]
    pub fn reserve(&mut self, base: usize) {
        if base + self.code.headroom > self.stack.len() {
            self.grow(base);
        }
    }

    #[cold]
    fn grow(&mut self, base: usize) {
        self.stack.resize(base + self.code.headroom + 1024, Word::ZERO);
    }

    /// Collects the heap if that is due. The stack is in use up to `top`.
    #[inline(always)]
    pub fn poll(&mut self, top: usize) -> Result<(), Stop> {
        let outside = top * size_of::<Word>() + size_of_val(&self.returns[..]);
        if self.heap.is_full(outside) { self.collect(top, outside) } else { Ok(()) }
    }

    #[cold]
    fn collect(&mut self, top: usize, outside: usize) -> Result<(), Stop> {
        self.budget.spend(self.heap.limbs().take_steps())?;
        if !self.code.delayed.is_empty() {
            self.release();
        }
        let mut collect = |heap: &mut Heap| {
            heap.collect(self.code, outside, |visit| {
                self.stack[..top].iter_mut().chain(&mut self.unread).for_each(&mut *visit);
                self.sites.iter_mut().flatten().for_each(|site| site.visit_words(visit));
            })
        };
        // What is only remembered must not end a run.
        Ok(collect(&mut self.heap)
            .or_else(|full| if self.heap.forget() { collect(&mut self.heap) } else { Err(full) })?)
    }

    fn execute(&mut self, mut at: Place) -> Result<(), Stop> {
        let code = self.code;
        let steps = &code.steps[..];
        loop {
            let step = &steps[at.next];
            let (here, base, top) = (at, at.base, at.base + step.depth as usize);
            let stack = &mut self.stack[..];
            let read = |operand: &Operand| stack[operand.address(base)];
            let result = match &step.action {
                Action::Halt => return Ok(()),
                Action::Update => {
                    self.heap.update(stack[base], stack[base + 1]);
                    at = self.pop_return();
                    continue;
                }
                Action::Retry(function) => {
                    at = self.start(*function, base)?;
                    continue;
                }
                Action::Sequel(Sequel::Remember) => {
                    at = self.remember(base);
                    continue;
                }
                Action::Sequel(Sequel::Link) => {
                    self.heap.set_tail(stack[base + 1], stack[base + 2]);
                    at = self.pop_return();
                    continue;
                }
                Action::Sequel(Sequel::Total) => {
                    at = self.add_total(here)?;
                    continue;
                }
                Action::Loop(plan) => {
                    at = self.run_loop(plan, base)?;
                    continue;
                }
                Action::Copy(first) => read(first),
                Action::Return(result) => {
                    stack[base] = read(result);
                    at = self.pop_return();
                    continue;
                }
                Action::Primitive(primitive, function, left, right) => {
                    let Some(result) = self.heap.compute_quickly(*primitive, read(left), read(right)) else {
                        at = self.primitive(
                            *primitive,
                            *function,
                            [left.address(base), right.address(base)],
                            top,
                            here,
                        )?;
                        continue;
                    };
                    result
                }
                Action::Construct(function, fields) => match &**fields {
                    [left, right] => self.heap.pair(*function, [read(left), read(right)]),
                    _ => self.heap.node(Kind::Data, *function, fields.iter().map(read)),
                },
                Action::Build(kind, function, parts) => self.heap.node(*kind, *function, parts.iter().map(read)),
                Action::Call(function, position, operands) => {
                    let base = if *position == Position::Tail {
                        replace_frame(stack, operands, base, top);
                        base
                    } else {
                        push_operands(stack, operands, base, top);
                        self.push_return(Place { next: at.next + 1, base });
                        top
                    };
                    at = self.enter(*function, base)?;
                    continue;
                }
                Action::Invariant(functions, operands) => {
                    at = self.invariant(*functions, operands, top, here)?;
                    continue;
                }
                Action::Shared(constant) => match self.settle(constant.address(base)) {
                    thunk if thunk.is(Kind::Thunk) && !code.is_delayed(thunk) => {
                        at = self.begin_thunk(thunk, top, here)?;
                        continue;
                    }
                    value => value,
                },
                Action::Apply(callee, position, operands) => {
                    at = self.apply(callee.address(base), operands, *position, top, here)?;
                    continue;
                }
                Action::Switch { subject, shape, layout, branches } => {
                    let word = read(subject);
                    at.next = if word.is(Kind::Data) {
                        // The first branch follows its switch.
                        match *layout {
                            Layout::List(second) if word.has_fields() => {
                                push_words(stack, self.heap.words(word.index(), 2), top);
                                second as usize
                            }
                            Layout::List(_) => at.next + 1,
                            Layout::Record(count) => {
                                push_words(stack, self.heap.words(word.index(), count as usize), top);
                                at.next + 1
                            }
                            Layout::Other => {
                                let constructor = code.function(word.function());
                                push_words(stack, self.heap.words(word.index(), constructor.arity as usize), top);
                                branches[constructor.tag as usize]
                            }
                        }
                    } else if word == Word::ZERO {
                        at.next + 1
                    } else if word.is(Kind::Integer) && matches!(shape, Shape::Nat) {
                        stack[top] = Word::count(word.value() as usize - 1);
                        branches[1]
                    } else {
                        at = self.switch(subject.address(base), *shape, branches, top, here)?;
                        continue;
                    };
                    if let Action::Return(result) = steps[at.next].action {
                        stack[base] = stack[result.address(base)];
                        at = self.pop_return();
                    }
                    continue;
                }
            };
            if step.position == Position::Tail {
                at = self.give(result, base);
            } else {
                self.stack[top] = result;
                at.next += 1;
            }
        }
    }

    #[inline(always)]
    pub(super) fn push_return(&mut self, place: Place) {
        self.returns.push((place.next as u32, place.base as u32));
    }

    #[inline(always)]
    pub(super) fn pop_return(&mut self) -> Place {
        let (next, base) = self.returns.pop().expect("every frame has a place to return to");
        Place { next: next as usize, base: base as usize }
    }

    /// Returns from the frame at `base`.
    #[inline(always)]
    pub(super) fn give(&mut self, result: Word, base: usize) -> Place {
        self.stack[base] = result;
        self.pop_return()
    }

    #[inline(always)]
    pub(super) fn settle(&mut self, address: usize) -> Word {
        let slot = &mut self.stack[address];
        *slot = self.heap.settle(*slot);
        *slot
    }

    /// Prepares a call on the `count` arguments from `start` on, and gives the base of its frame.
    #[inline(always)]
    fn leave_for(&mut self, start: usize, count: usize, position: Position, then: Place) -> usize {
        if position == Position::Tail {
            (0..count).for_each(|slot| self.stack[then.base + slot] = self.stack[start + slot]);
            return then.base;
        }
        self.push_return(then);
        start
    }

    #[inline(always)]
    pub(super) fn enter(&mut self, function: FunctionId, base: usize) -> Result<Place, Stop> {
        self.begin_frame(function, base)?;
        self.start(function, base)
    }

    /// Where a call whose frame is ready goes on.
    #[inline(always)]
    fn start(&mut self, function: FunctionId, base: usize) -> Result<Place, Stop> {
        match self.code.function(function).pass() {
            Some(next) => Ok(Place { next, base }),
            None => self.consult_site(function, base),
        }
    }

    #[inline(always)]
    fn begin_frame(&mut self, function: FunctionId, base: usize) -> Result<(), Stop> {
        self.reserve(base);
        self.fuel -= 1;
        if self.fuel == 0 { self.refuel(base + self.code.arity(function)) } else { Ok(()) }
    }

    #[cold]
    fn refuel(&mut self, top: usize) -> Result<(), Stop> {
        self.fuel = STRIDE;
        self.budget.spend(u64::from(STRIDE) + self.heap.limbs().take_steps())?;
        self.poll(top)
    }

    /// Hands a call to the function's trace.
    #[inline(never)]
    fn consult_site(&mut self, function: FunctionId, base: usize) -> Result<Place, Stop> {
        let (code, top) = (self.code, base + self.code.arity(function));
        let retry = Place { next: code.retry(function), base };
        self.poll(top)?;
        let site = self.sites[function.0 as usize].get_or_insert_with(|| Site::new(function, code.warm_up).into());
        let (constants, frame) = self.stack[..top].split_at_mut(base);
        let store = &mut Store { code, constants, heap: &mut self.heap, budget: &mut self.budget };
        match site.call(store, frame)? {
            Course::Return(result) => Ok(self.give(result, base)),
            Course::Interpret => Ok(Place { next: code.function(function).start as usize, base }),
            Course::Repeat => Ok(retry),
            Course::Run(thunk) => self.begin_thunk(thunk, top, retry),
        }
    }

    /// Starts on the call that a thunk stands for, with the stack from `top` on. It gets its result before `resume`.
    #[inline(never)]
    pub(super) fn begin_thunk(&mut self, thunk: Word, top: usize, resume: Place) -> Result<Place, Stop> {
        self.reserve(top + 1);
        self.stack[top] = thunk;
        push_words(&mut self.stack, self.heap.parts(self.code, thunk), top + 1);
        self.push_return(resume);
        self.push_return(Place { next: UPDATE, base: top });
        self.begin_frame(thunk.function(), top + 1)?;
        Ok(Place { next: self.code.function(thunk.function()).entry as usize, base: top + 1 })
    }

    #[inline(never)]
    fn apply(
        &mut self,
        callee: usize,
        operands: &[Operand],
        position: Position,
        top: usize,
        here: Place,
    ) -> Result<Place, Stop> {
        let (callee, stack) = (self.settle(callee), &mut self.stack[..]);
        if callee.is(Kind::Thunk) {
            // The callee may be a result in the slot at the top, which the thunk's frame starts with too.
            return self.begin_thunk(callee, top, here);
        } else if !callee.is(Kind::Closure) {
            let parts = [callee, stack[operands[0].address(here.base)]];
            stack[top] = self.heap.node(Kind::Neutral, FunctionId::APPLY, parts.into_iter());
            return Ok(Place { next: here.next + 1, ..here });
        }
        let (function, captured) = (callee.function(), self.heap.captured(callee));
        let arity = self.code.arity(function);
        let taken = operands.len().min(arity - captured.len());
        push_words(stack, captured, top);
        push_operands(stack, &operands[..taken], here.base, top + captured.len());
        let (count, then) = (captured.len() + taken, Place { next: here.next + taken, ..here });
        if count == arity {
            let position = if taken == operands.len() { position } else { Position::Inner };
            let base = self.leave_for(top, count, position, then);
            if taken == 1 && self.code.function(function).remembers {
                return self.recall(callee, base, base + arity);
            }
            return self.enter(function, base);
        }
        stack[top] = self.heap.node(Kind::Closure, function, stack[top..top + count].iter().copied());
        Ok(then)
    }

    /// Whether the current frame returns to this step.
    #[inline(always)]
    pub(super) fn returns_to(&self, step: usize) -> bool {
        self.returns.last().is_some_and(|&(next, _)| next as usize == step)
    }

    pub(super) fn steps(&self) -> u64 {
        self.budget.spent + u64::from(STRIDE - self.fuel)
    }

    /// Branches on anything but data as it stands.
    #[inline(never)]
    fn switch(
        &mut self,
        subject: usize,
        shape: Shape,
        branches: &[usize],
        top: usize,
        here: Place,
    ) -> Result<Place, Stop> {
        let word = self.settle(subject);
        let (index, field) = match (word.kind(), shape) {
            (Kind::Data, _) => return Ok(here),
            (Kind::Thunk, _) => return self.begin_thunk(word, top, here),
            (Kind::Integer, Shape::Nat) => return Ok(here),
            (_, Shape::Pos) if word == Word::ONE => (0, word),
            _ if !word.is_number() => return Err(Stop::Blocked),
            (_, Shape::Nat) => (1, self.heap.compute(&mut self.budget, Primitive::Subtract, word, Word::ONE)?),
            (Kind::Integer, _) => (1 + word.value() as usize % 2, Word::count(word.value() as usize / 2)),
            _ => {
                let mut compute = |primitive, left, right| self.heap.compute(&mut self.budget, primitive, left, right);
                let half = compute(Primitive::Divide, word, Word::count(2))?;
                let field = compute(Primitive::Floor, half, half)?;
                (if compute(Primitive::Equal, half, field)? == Word::boolean(true) { 1 } else { 2 }, field)
            }
        };
        self.stack[top] = field;
        self.poll(top + 1)?;
        Ok(Place { next: branches[index], ..here })
    }

    /// Runs a primitive on any operands.
    #[inline(never)]
    fn primitive(
        &mut self,
        primitive: Primitive,
        function: FunctionId,
        operands: [usize; 2],
        top: usize,
        here: Place,
    ) -> Result<Place, Stop> {
        let words @ [left, right] = [self.settle(operands[0]), self.settle(operands[1])];
        self.stack[top] = match words {
            _ if left.is_number() && right.is_number() => {
                self.heap.compute(&mut self.budget, primitive, left, right)?
            }
            _ if let Some(thunk) = words.iter().find(|word| word.is(Kind::Thunk)) => {
                return self.begin_thunk(*thunk, top, here);
            }
            _ if primitive == Primitive::Equal => Word::boolean(self.are_equal(words, top)?),
            _ => self.heap.node(Kind::Neutral, function, words.into_iter().take(primitive.arity())),
        };
        self.poll(top + 1)?;
        Ok(Place { next: here.next + 1, ..here })
    }

    /// Compares data. The pairs that are left wait on the stack from `bottom` on.
    fn are_equal(&mut self, pair: [Word; 2], bottom: usize) -> Result<bool, Stop> {
        push_words(&mut self.stack, &pair, bottom);
        let mut top = bottom + 2;
        while top > bottom {
            self.budget.spend(1)?;
            self.force(top - 2, top)?;
            // The first may move while the second is run.
            let (right, left) = (self.force(top - 1, top)?, self.stack[top - 2]);
            top -= 2;
            if left.is_number() && right.is_number() {
                if self.heap.number(left) != self.heap.number(right) {
                    return Ok(false);
                }
            } else if !left.is(Kind::Data) || !right.is(Kind::Data) {
                return Err(Stop::Blocked);
            } else if self.code.function(left.function()).tag != self.code.function(right.function()).tag {
                return Ok(false);
            } else {
                self.reserve(top + self.code.arity(left.function()));
                for (left, right) in
                    self.heap.parts(self.code, left).iter().zip(self.heap.parts(self.code, right)).rev()
                {
                    push_words(&mut self.stack, &[*left, *right], top);
                    top += 2;
                }
            }
        }
        Ok(true)
    }
}

#[inline(always)]
pub fn push_operands(stack: &mut [Word], operands: &[Operand], base: usize, top: usize) {
    let mut push = |offset: usize, operand: Operand| stack[top + offset] = stack[operand.address(base)];
    match *operands {
        [only] => push(0, only),
        _ => operands.iter().enumerate().for_each(|(offset, operand)| push(offset, *operand)),
    }
}

/// Puts the operands of a tail call at the start of the frame, where some of them may be.
#[inline(always)]
fn replace_frame(stack: &mut [Word], operands: &[Operand], base: usize, top: usize) {
    #[inline(always)]
    fn through_registers<const N: usize>(stack: &mut [Word], operands: [Operand; N], base: usize) {
        let mut words = [Word::ZERO; N];
        (0..N).for_each(|slot| words[slot] = stack[operands[slot].address(base)]);
        stack[base..base + N].copy_from_slice(&words);
    }
    match *operands {
        [a, b] => through_registers(stack, [a, b], base),
        [a, b, c] => through_registers(stack, [a, b, c], base),
        [a, b, c, d] => through_registers(stack, [a, b, c, d], base),
        _ => {
            push_operands(stack, operands, base, top);
            (0..operands.len()).for_each(|slot| stack[base + slot] = stack[top + slot]);
        }
    }
}

/// Most nodes are too short to be worth a call of `memcpy`.
#[inline(always)]
pub fn push_words(stack: &mut [Word], words: &[Word], top: usize) {
    match *words {
        [] => {}
        [only] => stack[top] = only,
        [first, second] => (stack[top + 1], stack[top]) = (second, first),
        _ => stack[top..top + words.len()].copy_from_slice(words),
    }
}
