//! Finds steps whose result only the next step reads, and which are cheaper taken together with it.

use rustc_hash::FxHashMap;

use super::code::{Action, Operand, Step};
use crate::kernel::Primitive;

pub fn mark(steps: &mut [Step]) {
    let readers = readers(steps);
    for index in (0..steps.len()).filter(|&index| readers[index] == 1) {
        let [first, second, ..] = &mut steps[index..] else { break };
        let result = Operand::of_slot(first.depth as usize);
        // A quotient that is only rounded down need not be brought to lowest terms.
        if let Action::Primitive(divide @ Primitive::Divide, ..) = &mut first.action
            && matches!(second.action, Action::Primitive(Primitive::Floor, _, operand, _) if operand == result)
        {
            *divide = Primitive::Div;
        }
    }
}

/// For each primitive step, how many operands name its result.
///
/// The branches of a switch follow it, so a slot holds the result of the latest step that had its depth.
fn readers(steps: &[Step]) -> Vec<u32> {
    let (mut readers, mut writers, mut inherited) = (vec![0; steps.len()], Vec::new(), FxHashMap::default());
    for (index, Step { action, depth, .. }) in steps.iter().enumerate() {
        writers.resize(*depth as usize, None);
        let operands = match action {
            Action::Return(only) | Action::Switch { subject: only, .. } => vec![*only],
            Action::Primitive(primitive, _, only, _) if primitive.arity() == 1 => vec![*only],
            _ => action.operands().unwrap_or_default(),
        };
        for writer in operands.into_iter().filter_map(|operand| *writers.get(operand.slot()?)?) {
            readers[writer] += 1;
        }
        match action {
            Action::Primitive(..) => writers.push(Some(index)),
            Action::Switch { branches, .. } => inherited.extend(branches.iter().map(|&entry| (entry, writers.len()))),
            Action::Return(_) => writers.truncate(inherited.remove(&(index + 1)).unwrap_or(0)),
            _ => {}
        }
    }
    readers
}
