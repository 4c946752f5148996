//! Before a collection, a program with streams lets go of what it will not read again. A cell that is kept by chance
//! keeps every later one, so that a walk along a stream would fill the memory.

use rustc_hash::FxHashMap;

use super::{
    code::{Action, Operand, Step},
    execute::Runtime,
    word::Word,
};
use crate::kernel::code::UPDATE;

/// For each step that a frame has waited at, the slots that it and the later steps do not read, in order.
pub type DeadSlots = FxHashMap<usize, Vec<usize>>;

impl Runtime<'_> {
    pub(super) fn release(&mut self) {
        let code = self.code;
        for (index, &(next, base)) in self.returns.iter().enumerate() {
            let (next, base) = (next as usize, base as usize);
            if next == UPDATE {
                // A thunk that is running has handed its arguments to its frame.
                self.heap.clear_arguments(code, self.stack[base]);
            } else if code.is_in_function(next) {
                // A frame waits for a thunk at the step that needs it, and for a call at the step after.
                let waits_for_thunk = self.returns.get(index + 1).is_some_and(|&(next, _)| next as usize == UPDATE);
                let own = code.steps[if waits_for_thunk { next } else { next - 1 }].depth as usize;
                let dead = self.dead_slots.entry(next).or_insert_with(|| dead_slots(&code.steps, next));
                dead.iter().take_while(|&&slot| slot < own).for_each(|slot| self.stack[base + slot] = Word::ZERO);
            }
        }
        self.sites.iter_mut().flatten().for_each(|site| site.forget());
    }
}

fn dead_slots(steps: &[Step], start: usize) -> Vec<usize> {
    let (mut is_read, mut pending) = (vec![false; steps[start].depth as usize], vec![start]);
    while let Some(index) = pending.pop() {
        let operands = match &steps[index].action {
            // It tells its closure by all that the frame has captured.
            Action::Invariant(..) => return Vec::new(),
            Action::Return(result) => vec![*result],
            Action::Switch { subject, branches, .. } => {
                pending.extend(branches);
                vec![*subject]
            }
            action => {
                pending.push(index + 1);
                action.operands().unwrap_or_default()
            }
        };
        for slot in operands.into_iter().filter_map(Operand::slot) {
            is_read.get_mut(slot).into_iter().for_each(|is_read| *is_read = true);
        }
    }
    (0..is_read.len()).filter(|&slot| !is_read[slot]).collect()
}
