//! Marks the calls in a lambda that do not depend on its argument, so that a closure with a table makes them once.

use std::mem;

use rustc_hash::FxHashSet;

use super::{
    code::{Action, Function, Operand, Step},
    word::Kind,
};
use crate::kernel::code::{FunctionId, Position};

pub fn mark(steps: &mut [Step], functions: &[Function]) {
    let closed = steps.iter().filter_map(|step| match &step.action {
        Action::Build(Kind::Closure, id, parts) => {
            let function = &functions[id.0 as usize];
            (function.remembers && parts.len() + 1 == function.arity as usize).then_some(*id)
        }
        _ => None,
    });
    for id in closed.collect::<FxHashSet<_>>() {
        let Function { entry, arity, .. } = functions[id.0 as usize];
        mark_body(&mut steps[entry as usize..], id, arity as usize - 1);
    }
}

/// Goes as far as the first switch.
fn mark_body(steps: &mut [Step], owner: FunctionId, argument: usize) {
    let mut varying = FxHashSet::from_iter([argument]);
    for Step { action, depth, .. } in steps {
        let Some(operands) = action.operands() else { return };
        if operands.into_iter().filter_map(Operand::slot).any(|slot| varying.contains(&slot)) {
            varying.insert(*depth as usize);
        } else if let Action::Call(function, Position::Inner, operands) = action {
            *action = Action::Invariant([owner, *function], mem::take(operands));
        }
    }
}
