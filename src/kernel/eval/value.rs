//! What the machine computes with.

use std::{cell::RefCell, rc::Rc};

use smallvec::SmallVec;

use super::code::FunctionId;
use crate::number::Rational;

pub(super) type Values = SmallVec<[Value; 3]>;

#[derive(Clone)]
pub(super) enum Value {
    Number(Rational),
    /// A constructor without fields, and its position in its algebra.
    Tag(FunctionId, u32),
    Data(Rc<Node>),
    /// A function with some of its arguments; captured variables are leading arguments.
    Closure(Rc<Node>),
    Call(Rc<Call>),
}

pub(super) struct Node {
    pub function: FunctionId,
    /// For data, the constructor's position in its algebra.
    pub tag: u32,
    pub arguments: Values,
}

/// A function with all its arguments. It keeps them once it is unfolded, so it can still be compared and printed by name.
pub(super) struct Call {
    pub function: FunctionId,
    pub arguments: Values,
    /// Known to be without free variables.
    pub is_ground: bool,
    pub state: RefCell<State>,
}

#[derive(Clone)]
pub(super) enum State {
    Suspended,
    /// No rule applies: the call is in weak head normal form.
    Stuck,
    Unfolded(Value),
}

impl Value {
    pub fn boolean(truth: bool) -> Self {
        if truth { Self::Tag(FunctionId::TRUE, 0) } else { Self::Tag(FunctionId::FALSE, 1) }
    }

    pub fn closure(function: FunctionId, arguments: Values) -> Self {
        Self::Closure(Rc::new(Node { function, tag: 0, arguments }))
    }

    pub fn stuck(function: FunctionId, arguments: Values) -> Self {
        Self::Call(Rc::new(Call { function, arguments, is_ground: false, state: RefCell::new(State::Stuck) }))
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
                State::Stuck => break Ok(last.clone()),
                State::Unfolded(next) => (last, links) = (next, links + 1),
            }
        };
        // Shortening the chain keeps a loop of suspended tail calls linear, and in constant space.
        if links > 1 {
            first.state.replace(State::Unfolded(last));
        }
        result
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

impl Call {
    fn release_result(&mut self) {
        if let State::Unfolded(value) = std::mem::replace(self.state.get_mut(), State::Stuck) {
            self.arguments.push(value);
        }
    }
}

/// Drops values without recursion, however long a chain they own.
fn dismantle(values: &mut Values) {
    while let Some(mut value) = values.pop() {
        let parts = match &mut value {
            Value::Data(node) | Value::Closure(node) => Rc::get_mut(node).map(|node| &mut node.arguments),
            Value::Call(call) => Rc::get_mut(call).map(|call| {
                call.release_result();
                &mut call.arguments
            }),
            _ => None,
        };
        if let Some(parts) = parts {
            while let Some(part) = parts.pop() {
                if part.owners() == 1 {
                    values.push(part);
                }
            }
        }
    }
}

impl Drop for Node {
    #[inline]
    fn drop(&mut self) {
        dismantle(&mut self.arguments);
    }
}

impl Drop for Call {
    fn drop(&mut self) {
        self.release_result();
        dismantle(&mut self.arguments);
    }
}
