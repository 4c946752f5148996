//! What the machine computes with.

use std::{cell::RefCell, rc::Rc};

use smallvec::SmallVec;

use super::code::FunctionId;
use crate::{guard::meter, kernel::primitive::Outcome, number::Rational};

pub type Values = SmallVec<[Value; 3]>;

#[derive(Clone)]
pub enum Value {
    Number(Rational),
    /// A constructor without fields, and its position in its algebra.
    Tag(FunctionId, u32),
    Data(Rc<Node>),
    /// A function with some of its arguments; captured variables are leading arguments.
    Closure(Rc<Node>),
    Call(Rc<Call>),
}

pub struct Node {
    pub function: FunctionId,
    /// For data, the constructor's position in its algebra.
    pub tag: u32,
    pub arguments: Values,
}

/// A function with all its arguments. It keeps them once it is unfolded, so it can still be compared and printed by name.
pub struct Call {
    pub function: FunctionId,
    pub arguments: Values,
    /// Known to be without free variables.
    pub is_ground: bool,
    pub state: RefCell<State>,
}

#[derive(Clone)]
pub enum State {
    Suspended,
    /// No rule applies: the call is in weak head normal form.
    Stuck,
    Unfolded(Value),
    /// A corecursive call. It is a weak head normal form too, but a switch goes on with this value.
    Delayed(Value),
}

impl Value {
    #[inline(always)]
    pub fn boolean(truth: bool) -> Self {
        if truth { Self::Tag(FunctionId::TRUE, 0) } else { Self::Tag(FunctionId::FALSE, 1) }
    }

    /// Data if there is a tag, and else a closure.
    #[inline(always)]
    pub fn node<'v>(function: FunctionId, tag: Option<u32>, parts: impl ExactSizeIterator<Item = &'v Self>) -> Self {
        let arguments = Self::copies(parts);
        meter::hold(bytes::<Node>(&arguments));
        let node = Rc::new(Node { function, tag: tag.unwrap_or(0), arguments });
        if tag.is_some() { Self::Data(node) } else { Self::Closure(node) }
    }

    #[inline(always)]
    pub fn copies<'v>(mut values: impl ExactSizeIterator<Item = &'v Self>) -> Values {
        let count = values.len();
        let mut next = || values.next().map_or(Self::boolean(true), Self::clone);
        if count <= 3 { Values::from_buf_and_len([next(), next(), next()], count) } else { values.cloned().collect() }
    }

    pub fn closure(function: FunctionId, arguments: &[Self]) -> Self {
        Self::node(function, None, arguments.iter())
    }

    pub fn stuck(function: FunctionId, arguments: Values) -> Self {
        Self::call(Call { function, arguments, is_ground: false, state: RefCell::new(State::Stuck) })
    }

    pub fn suspended(function: FunctionId, arguments: Values, is_ground: bool) -> Self {
        Self::call(Call { function, arguments, is_ground, state: RefCell::new(State::Suspended) })
    }

    #[inline(always)]
    fn call(call: Call) -> Self {
        meter::hold(bytes::<Call>(&call.arguments));
        Self::Call(Rc::new(call))
    }

    /// Drops the value, without a function call if it owns nothing.
    #[inline(always)]
    pub fn discard(self) {
        match self {
            Self::Number(number) => drop(number),
            Self::Tag(..) => {}
            Self::Data(node) | Self::Closure(node) => drop(node),
            Self::Call(call) => drop(call),
        }
    }

    /// The weak head normal form if it has been computed, or else the call that must be unfolded next.
    pub fn settled(&self) -> Result<Self, Rc<Call>> {
        let Self::Call(first) = self else { return Ok(self.clone()) };
        let (mut last, mut links) = (self.clone(), 0);
        let result = loop {
            let Self::Call(call) = &last else { break Ok(last.clone()) };
            let state = call.state.borrow().clone();
            match state {
                State::Suspended => break Err(call.clone()),
                State::Stuck | State::Delayed(_) => break Ok(last.clone()),
                State::Unfolded(next) => (last, links) = (next, links + 1),
            }
        };
        // Shortening the chain keeps a loop of suspended tail calls linear, and in constant space.
        if links > 1 {
            first.state.replace(State::Unfolded(last));
        }
        result
    }

    /// What the rules give for a corecursive call.
    pub fn delayed(&self) -> Option<Self> {
        let Self::Call(call) = self else { return None };
        if let State::Delayed(value) = &*call.state.borrow() { Some(value.clone()) } else { None }
    }

    /// As [`Self::settled`], through corecursive calls too. Their chain is shortened likewise.
    pub fn observed(&self) -> Result<Self, Rc<Call>> {
        let first = self.settled()?;
        let mut last = first.clone();
        while let (Self::Call(call), Some(next)) = (&first, last.delayed()) {
            call.state.replace(State::Delayed(next.clone()));
            last = next.settled()?;
        }
        Ok(last)
    }

    /// The address of a value that has one.
    pub fn address(&self) -> Option<usize> {
        match self {
            Self::Data(node) | Self::Closure(node) => Some(Rc::as_ptr(node).addr()),
            Self::Call(call) => Some(Rc::as_ptr(call).addr()),
            _ => None,
        }
    }

    /// How many references a value with an address has.
    #[inline]
    pub fn owners(&self) -> usize {
        match self {
            Self::Data(node) | Self::Closure(node) => Rc::strong_count(node),
            Self::Call(call) => Rc::strong_count(call),
            _ => 0,
        }
    }
}

impl From<Outcome> for Value {
    #[inline(always)]
    fn from(outcome: Outcome) -> Self {
        match outcome {
            Outcome::Number(number) => Self::Number(number),
            Outcome::Truth(truth) => Self::boolean(truth),
        }
    }
}

/// The size of a counted allocation with these arguments. Their capacity never changes.
#[inline(always)]
fn bytes<Owner>(arguments: &Values) -> usize {
    let spilled = if arguments.spilled() { arguments.capacity() } else { 0 };
    2 * size_of::<usize>() + size_of::<Owner>() + spilled * size_of::<Value>()
}

/// Values that wait to be dropped, so that no chain of them needs recursion, however long it is.
#[derive(Default)]
struct Orphans(SmallVec<[Value; 4]>);

impl Orphans {
    #[inline(always)]
    fn adopt(&mut self, parts: &mut Values) {
        while let Some(part) = parts.pop() {
            if part.owners() == 1 { self.0.push(part) } else { part.discard() }
        }
    }

    fn adopt_call(&mut self, call: &mut Call) {
        if let State::Unfolded(result) | State::Delayed(result) = std::mem::replace(call.state.get_mut(), State::Stuck)
        {
            self.0.push(result);
        }
        self.adopt(&mut call.arguments);
    }

    #[inline(always)]
    fn dismantle(mut self) {
        while let Some(mut value) = self.0.pop() {
            match &mut value {
                Value::Data(node) | Value::Closure(node) => Rc::get_mut(node).map(|it| self.adopt(&mut it.arguments)),
                Value::Call(call) => Rc::get_mut(call).map(|call| self.adopt_call(call)),
                _ => None,
            };
            value.discard();
        }
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        meter::release(bytes::<Self>(&self.arguments));
        let mut orphans = Orphans::default();
        orphans.adopt(&mut self.arguments);
        orphans.dismantle();
    }
}

impl Drop for Call {
    fn drop(&mut self) {
        meter::release(bytes::<Self>(&self.arguments));
        let mut orphans = Orphans::default();
        orphans.adopt_call(self);
        orphans.dismantle();
    }
}
