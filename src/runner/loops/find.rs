//! Telling which functions are loops.

use super::{Cursor, Gather, Loop, MAX_CURSORS, Operation, SLOTS, Slot, Summand};
use crate::{
    kernel::{
        Primitive,
        code::{FunctionId, Position, Shape},
    },
    runner::code::{Action, Function, Layout, Operand, Step},
};

/// A longer turn is better off in a trace.
const MAX_OPERATIONS: usize = 8;

/// The constants that a loop reads, which take its slots from the last one down.
#[derive(Default)]
struct Constants(Vec<(Slot, Operand)>);

impl Constants {
    fn slot(&mut self, operand: Operand) -> Option<Slot> {
        operand.slot().map(Slot::new).unwrap_or_else(|| {
            let slot = Slot::new(SLOTS.checked_sub(self.0.len() + 1)?)?;
            self.0.push((slot, operand));
            Some(slot)
        })
    }
}

impl Loop {
    /// Follows the last branch of each switch, which is where lists and `nat` go on.
    pub fn find(steps: &[Step], id: FunctionId, function: &Function) -> Option<Self> {
        let (mut cursors, mut operations, mut constants) = (Vec::new(), Vec::new(), Constants::default());
        let mut path = &steps[function.entry as usize..];
        while let [Step { action: Action::Switch { shape, subject, layout, branches }, depth, .. }, ..] = path {
            path = &steps[*branches.last()?..];
            let (subject, fields) = (Slot::new(subject.slot()?)?, *depth as usize);
            cursors.push(match (shape, layout) {
                _ if cursors.len() == MAX_CURSORS => return None,
                (Shape::Nat, _) => Cursor { subject, first: None, rest: Slot::new(fields)? },
                (_, Layout::List(_)) => Cursor { subject, first: Slot::new(fields), rest: Slot::new(fields + 1)? },
                _ => return None,
            });
        }
        while let [Step { action: Action::Primitive(primitive, _, left, right), depth, .. }, rest @ ..] = path {
            let (left, right, result) = (constants.slot(*left)?, constants.slot(*right)?, Slot::new(*depth as usize)?);
            operations.push(Operation { primitive: *primitive, left, right, addend: None, result });
            path = rest;
        }
        let [Step { action: Action::Call(callee, position, arguments), depth, .. }, then, ..] = path else {
            return None;
        };
        if *callee != id || operations.len() > MAX_OPERATIONS {
            return None;
        }
        let result = Operand::of_slot(*depth as usize);
        let beside = |one: &Operand, other: &Operand| *one != result && *other == result;
        let gather = match &then.action {
            _ if *position == Position::Tail => Gather::Nothing,
            _ if then.position == Position::Inner => return None,
            Action::Construct(constructor, fields)
                if let [head, tail] = &**fields
                    && beside(head, tail) =>
            {
                Gather::List(*constructor, constants.slot(*head)?)
            }
            Action::Primitive(Primitive::Add, _, term, rest) | Action::Primitive(Primitive::Add, _, rest, term)
                if beside(term, rest) =>
            {
                Gather::Sum(Summand::Plain(constants.slot(*term)?), None)
            }
            _ => return None,
        };
        let mut moves = Vec::new();
        for (place, argument) in arguments.iter().enumerate().filter(|(place, it)| it.slot() != Some(*place)) {
            // The moves are made one by one, so none may read an argument.
            if argument.slot().is_some_and(|slot| slot < arguments.len()) {
                return None;
            }
            moves.push((Slot::new(place)?, constants.slot(*argument)?));
        }
        for cursor in &cursors {
            moves.remove(moves.iter().position(|it| *it == (cursor.subject, cursor.rest))?);
        }
        let (arity, entry, constants) = (arguments.len(), function.entry as usize, constants.0);
        let ending = if let Action::Return(result) = steps[entry + 1].action { Some(result) } else { None };
        let fits = !cursors.is_empty() && *depth as usize + constants.len() <= SLOTS;
        fits.then(|| Self { arity, entry, constants, cursors, operations, moves, gather, ending }.fused())
    }

    /// Joins operations whose results are read only once.
    fn fused(mut self) -> Self {
        if let (Gather::Nothing, Some(&last)) = (self.gather, self.operations.last())
            && let Some(&(total, _)) = self.moves.iter().find(|(_, source)| *source == last.result)
            && let Some(term) = last.added_to(total)
            && self.readers(total) == 1
            && self.readers(last.result) == 1
        {
            self.operations.pop();
            self.moves.retain(|(place, _)| *place != total);
            self.gather = Gather::Sum(Summand::Plain(term), Some(total));
        }
        if let (Gather::Sum(Summand::Plain(term), total), Some(&last)) = (self.gather, self.operations.last())
            && last.result == term
            && self.readers(term) == 1
            && let Some(summand) = match last.primitive {
                Primitive::Multiply => Some(Summand::Product(last.left, last.right)),
                Primitive::Abs => Some(Summand::Abs(last.left)),
                _ => None,
            }
        {
            self.operations.pop();
            self.gather = Gather::Sum(summand, total);
        }
        for index in (1..self.operations.len()).rev() {
            let (product, sum) = (self.operations[index - 1], self.operations[index]);
            if product.primitive == Primitive::Multiply
                && self.readers(product.result) == 1
                && let addend @ Some(_) = sum.added_to(product.result)
            {
                self.operations.remove(index);
                self.operations[index - 1] = Operation { addend, result: sum.result, ..product };
            }
        }
        self
    }

    /// How often a turn reads a slot.
    fn readers(&self, slot: Slot) -> usize {
        let mut read: Vec<_> = self.moves.iter().map(|(_, source)| *source).collect();
        read.extend(self.operations.iter().flat_map(|it| [it.left, it.right].into_iter().chain(it.addend)));
        match self.gather {
            Gather::Nothing => {}
            Gather::List(_, only) | Gather::Sum(Summand::Plain(only) | Summand::Abs(only), _) => read.push(only),
            Gather::Sum(Summand::Product(left, right), _) => read.extend([left, right]),
        }
        read.into_iter().filter(|other| *other == slot).count()
    }
}

impl Operation {
    /// The other term, if this is a sum with that one.
    fn added_to(self, term: Slot) -> Option<Slot> {
        let other = if self.left == term { self.right } else { self.left };
        (self.primitive == Primitive::Add && [self.left, self.right].contains(&term)).then_some(other)
    }
}
