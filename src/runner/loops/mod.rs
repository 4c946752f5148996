//! Recursion along lists and numbers, run as a loop.
//!
//! A *turn* takes arguments apart, does some arithmetic and calls its function again, at most to put an element before
//! the result or to add a term to it. Turns need no frames. The first that cannot be taken whole has changed nothing, and
//! is left to the function's steps. That is how a loop ends, and how it meets thunks, fractions and the collector.

mod find;

use std::ops::{Index, IndexMut};

use super::{
    Stop,
    code::{Operand, Sequel},
    execute::{Place, Runtime},
    heap::Heap,
    shortcuts::on_integers,
    word::{Kind, Span, Word},
};
use crate::kernel::{Primitive, code::FunctionId};

/// The slots that a turn may use. Their number is fixed, so that no index needs a check.
pub const SLOTS: usize = 16;
const MAX_CURSORS: usize = 3;

#[derive(Clone, Copy, PartialEq)]
struct Slot(u8);

impl Slot {
    fn new(index: usize) -> Option<Self> {
        (index < SLOTS).then_some(Self(index as u8))
    }
}

type Frame = [Word; SLOTS];

impl Index<Slot> for Frame {
    type Output = Word;

    #[inline(always)]
    fn index(&self, slot: Slot) -> &Word {
        &self[usize::from(slot.0) % SLOTS]
    }
}

impl IndexMut<Slot> for Frame {
    #[inline(always)]
    fn index_mut(&mut self, slot: Slot) -> &mut Word {
        &mut self[usize::from(slot.0) % SLOTS]
    }
}

/// An argument that each turn takes apart, and passes on the rest of.
struct Cursor {
    subject: Slot,
    /// Where the head of a list goes. A `nat` has none.
    first: Option<Slot>,
    rest: Slot,
}

#[derive(Clone, Copy)]
struct Operation {
    primitive: Primitive,
    left: Slot,
    right: Slot,
    /// What is added to a product.
    addend: Option<Slot>,
    result: Slot,
}

#[derive(Clone, Copy)]
enum Summand {
    Plain(Slot),
    Abs(Slot),
    Product(Slot, Slot),
}

/// What the turns make between them.
#[derive(Clone, Copy)]
enum Gather {
    Nothing,
    /// The start of the result, by this constructor.
    List(FunctionId, Slot),
    /// A sum, to be added to this argument or else to the result.
    Sum(Summand, Option<Slot>),
}

pub struct Loop {
    arity: usize,
    /// The function's first step.
    entry: usize,
    constants: Vec<(Slot, Operand)>,
    cursors: Vec<Cursor>,
    operations: Vec<Operation>,
    /// Each other argument that changes, and where its next value is.
    moves: Vec<(Slot, Slot)>,
    gather: Gather,
    /// What a call returns if its first cursor has run out, where that takes no other step.
    ending: Option<Operand>,
}

impl Operation {
    #[inline(always)]
    fn perform(self, heap: &mut Heap, frame: &Frame) -> Option<Word> {
        let (left, right) = (frame[self.left], frame[self.right]);
        match self.addend.map(|addend| frame[addend]) {
            None => heap.compute_quickly(self.primitive, left, right),
            Some(addend) => match on_integers(Primitive::Multiply, left, right) {
                Some(product) => heap.compute_quickly(Primitive::Add, product, addend),
                None => heap.limbs().multiply_add(left, right, addend),
            },
        }
    }
}

impl Cursor {
    /// Puts the fields of `word` in the frame, and gives the last.
    #[inline(always)]
    fn open(&self, word: Word, heap: &Heap, frame: &mut Frame) -> Option<Word> {
        let rest = match self.first {
            Some(first) if word.is(Kind::Data) && word.has_fields() => {
                let fields = heap.words(word.index(), 2);
                frame[first] = fields[0];
                fields[1]
            }
            None if word.is(Kind::Integer) && word != Word::ZERO => Word::count(word.value() as usize - 1),
            _ => return None,
        };
        frame[self.rest] = rest;
        Some(rest)
    }
}

impl Runtime<'_> {
    /// Takes the turns that it can of the call whose frame is at `base`.
    #[inline(always)]
    pub(super) fn run_loop(&mut self, plan: &Loop, base: usize) -> Result<Place, Stop> {
        for (slot, constant) in &plan.constants {
            self.stack[base + usize::from(slot.0)] = self.stack[constant.address(0)];
        }
        match plan.gather {
            Gather::Nothing => _ = self.take_turns(plan, base, |_, _| Some(())),
            Gather::List(constructor, element) => {
                // Turns make no other node, so each is followed by the next.
                let first = Word::new(Kind::Data, constructor, self.heap.size());
                if self.take_turns(
                    plan,
                    base,
                    #[inline(always)]
                    move |heap, frame| {
                        heap.pair(constructor, [frame[element], first.at(heap.size() + 2)]);
                        Some(())
                    },
                ) {
                    let last = first.at(self.heap.size() - 2);
                    let tail = self.ending(plan, base);
                    self.heap.set_tail(last, tail.unwrap_or(Word::ZERO));
                    return Ok(match tail {
                        Some(_) => self.give(first, base),
                        None => self.postpone(Sequel::Link, [first, last], plan, base),
                    });
                }
            }
            Gather::Sum(summand, total) => return self.run_sum(plan, summand, total, base),
        }
        Ok(self.go_on(plan, base))
    }

    #[inline(never)]
    fn run_sum(&mut self, plan: &Loop, summand: Summand, total: Option<Slot>, base: usize) -> Result<Place, Stop> {
        let total = total.map(|slot| base + usize::from(slot.0));
        let has_turned = match summand {
            _ if total.is_some_and(|total| !self.stack[total].is_number()) => false,
            Summand::Product(left, right) => self.take_turns(
                plan,
                base,
                #[inline(always)]
                move |heap, frame| heap.limbs().tally_product(frame[left], frame[right]),
            ),
            Summand::Plain(term) | Summand::Abs(term) => {
                let is_signed = matches!(summand, Summand::Plain(_));
                let change = move |span: Span| Span { is_negative: span.is_negative & is_signed, ..span };
                self.take_turns(
                    plan,
                    base,
                    #[inline(always)]
                    move |heap, frame| heap.limbs().tally(frame[term], change),
                )
            }
        };
        if has_turned {
            let sum = self.heap.limbs().take_total();
            let Some(total) = total else {
                return Ok(match self.ending(plan, base) {
                    Some(Word::ZERO) => self.give(sum, base),
                    _ => self.postpone(Sequel::Total, [sum], plan, base),
                });
            };
            self.stack[total] = self.add(sum, self.stack[total])?;
        }
        Ok(self.go_on(plan, base))
    }

    /// The result of the call at `base`, if that is plain.
    #[inline(always)]
    fn ending(&self, plan: &Loop, base: usize) -> Option<Word> {
        let word = self.stack[base + usize::from(plan.cursors[0].subject.0)];
        let has_run_out = word == Word::ZERO || word.is(Kind::Data) && !word.has_fields();
        Some(self.stack[plan.ending.filter(|_| has_run_out)?.address(base)])
    }

    #[inline(always)]
    fn go_on(&mut self, plan: &Loop, base: usize) -> Place {
        match self.ending(plan, base) {
            Some(result) => self.give(result, base),
            None => Place { next: plan.entry, base },
        }
    }

    #[inline(always)]
    fn add(&mut self, sum: Word, rest: Word) -> Result<Word, Stop> {
        Ok(if rest == Word::ZERO { sum } else { self.heap.compute(&mut self.budget, Primitive::Add, sum, rest)? })
    }

    /// Tells whether it took any.
    #[inline(always)]
    fn take_turns(&mut self, plan: &Loop, base: usize, gather: impl Fn(&mut Heap, &Frame) -> Option<()>) -> bool {
        let frame = self.stack[base..].first_chunk_mut().expect("a frame has room for a turn");
        let (heap, fuel) = (&mut self.heap, self.fuel);
        self.fuel = match plan.cursors.len() {
            1 => plan.turn::<1>(heap, frame, fuel, gather),
            2 => plan.turn::<2>(heap, frame, fuel, gather),
            _ => plan.turn::<MAX_CURSORS>(heap, frame, fuel, gather),
        };
        self.fuel != fuel
    }

    /// Puts words below a frame for the step that is to get its result, and goes on with its steps.
    #[inline(always)]
    fn postpone<const N: usize>(&mut self, sequel: Sequel, words: [Word; N], plan: &Loop, base: usize) -> Place {
        self.reserve(base + N);
        let frame = &mut self.stack[base..base + N + plan.arity];
        // For so few words this beats a call of `memmove`.
        let mut carried = words;
        for slot in frame {
            std::mem::swap(slot, &mut carried[0]);
            carried.swap(0, N - 1);
        }
        self.push_return(Place { next: self.code.sequel(sequel), base });
        Place { next: plan.entry, base: base + N }
    }

    /// Adds the result of the rest of a call to the sum of its first turns.
    #[inline(never)]
    pub(super) fn add_total(&mut self, here: Place) -> Result<Place, Stop> {
        let (sum, rest) = (self.stack[here.base], self.settle(here.base + 1));
        if rest.is(Kind::Thunk) {
            return self.begin_thunk(rest, here.base + 2, here);
        } else if !rest.is_number() {
            // The normal form has the terms one by one.
            return Err(Stop::Blocked);
        }
        self.stack[here.base] = self.add(sum, rest)?;
        self.poll(here.base + 1)?;
        Ok(self.pop_return())
    }
}

impl Loop {
    /// Gives the fuel that is left. Each turn counts as a call, and the last of a stride is left to the steps.
    #[inline(never)]
    fn turn<const CURSORS: usize>(
        &self,
        heap: &mut Heap,
        frame: &mut Frame,
        mut fuel: u32,
        gather: impl Fn(&mut Heap, &Frame) -> Option<()>,
    ) -> u32 {
        let (cursors, mut words) = (&self.cursors[..CURSORS], [Word::ZERO; CURSORS]);
        (0..CURSORS).for_each(|index| words[index] = frame[cursors[index].subject]);
        while fuel > 1 {
            for index in 0..CURSORS {
                let Some(rest) = cursors[index].open(words[index], heap, frame) else { return fuel };
                words[index] = rest;
            }
            for operation in &self.operations {
                let Some(result) = operation.perform(heap, frame) else { return fuel };
                frame[operation.result] = result;
            }
            if gather(heap, frame).is_none() {
                return fuel;
            }
            self.moves.iter().for_each(|&(argument, source)| frame[argument] = frame[source]);
            (0..CURSORS).for_each(|index| frame[cursors[index].subject] = words[index]);
            fuel -= 1;
        }
        fuel
    }
}
