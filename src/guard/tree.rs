//! The bound on types. Instances can double one at each step, and comparing or freeing it can neither be stopped nor
//! grow the stack.

use super::{
    deep,
    watchdog::{self, Overrun},
};

const MAX_PARTS: usize = 1 << 22;
const MAX_DEPTH: usize = 4000;

pub trait Tree {
    /// Whether one of the immediate parts passes `test`.
    fn any_part(&self, test: impl FnMut(&Self) -> bool) -> bool;
}

/// Ends the watched work if `ty` is too large or too deep.
pub fn bound_type(ty: &impl Tree) {
    if exceeds(ty, &mut { MAX_PARTS }, MAX_DEPTH) {
        watchdog::stop(Overrun::TypeSize);
    }
}

fn exceeds(tree: &impl Tree, parts: &mut usize, depth: usize) -> bool {
    deep(|| {
        tree.any_part(|part| {
            *parts == 0 || depth == 0 || {
                *parts -= 1;
                exceeds(part, parts, depth - 1)
            }
        })
    })
}
