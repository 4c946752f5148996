//! Local value numbering: a step that repeats an earlier one of its frame becomes a copy of that one's result.

use rustc_hash::FxHashMap;

use super::{
    code::{Action, Operand, Step},
    word::Kind,
};
use crate::kernel::code::FunctionId;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Head {
    Call(FunctionId),
    Build(Kind, FunctionId),
    Shared,
    Apply,
}

/// What a step computes, with each operand named by the first place that holds its value.
type Computation = (Head, Vec<Operand>);

enum Slot {
    Argument,
    First(Computation),
    CopyOf(Operand),
}

#[derive(Default)]
struct Frame {
    slots: Vec<Slot>,
    results: FxHashMap<Computation, Operand>,
}

impl Frame {
    fn resize(&mut self, depth: usize) {
        for slot in self.slots.drain(depth.min(self.slots.len())..) {
            if let Slot::First(computation) = slot {
                self.results.remove(&computation);
            }
        }
        self.slots.resize_with(depth, || Slot::Argument);
    }

    fn computation(&self, action: &Action) -> Option<Computation> {
        let head = match action {
            Action::Primitive(_, function, ..) | Action::Construct(function, _) | Action::Call(function, ..) => {
                Head::Call(*function)
            }
            Action::Build(kind, function, _) => Head::Build(*kind, *function),
            Action::Shared(_) => Head::Shared,
            Action::Apply(..) => Head::Apply,
            _ => return None,
        };
        let mut operands = action.operands()?;
        for operand in &mut operands {
            if let Some(Slot::CopyOf(first)) = operand.slot().map(|slot| &self.slots[slot]) {
                *operand = *first;
            }
        }
        Some((head, operands))
    }
}

/// One pass does, since the branches of a switch follow it, each with all its own branches.
pub fn share(steps: &mut [Step]) {
    let (mut frame, mut inherited, mut index) = (Frame::default(), FxHashMap::default(), 0);
    while let Some(Step { action, depth, .. }) = steps.get(index) {
        let depth = *depth as usize;
        frame.resize(depth);
        let Some(computation) = frame.computation(action) else {
            if let Action::Switch { branches, .. } = action {
                inherited.extend(branches.iter().map(|&entry| (entry, depth)));
            }
            index += 1;
            frame.resize(inherited.remove(&index).unwrap_or(0));
            continue;
        };
        // An application has a step for each operand.
        let length = if let Action::Apply(_, _, operands) = action { operands.len() } else { 1 };
        if let Some(&first) = frame.results.get(&computation) {
            steps[index..index + length].iter_mut().for_each(|step| step.action = Action::Copy(first));
            frame.slots.push(Slot::CopyOf(first));
        } else {
            frame.results.insert(computation.clone(), Operand::of_slot(depth));
            frame.slots.push(Slot::First(computation));
        }
        index += length;
    }
}
