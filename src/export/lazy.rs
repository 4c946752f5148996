use std::{
    any::{Any, TypeId},
    cell::{Cell, OnceCell, RefCell},
    collections::BTreeMap,
    mem::{self, ManuallyDrop},
    rc::Rc,
};

/// Coinductive data. Its first constructor is computed when it is first asked for, and its clones share that.
pub struct Lazy<T>(Rc<Node<T>>);

type Work<T> = Box<dyn FnOnce() -> Lazy<T>>;

struct Node<T> {
    value: OnceCell<T>,
    work: Cell<Option<Work<T>>>,
    /// Chosen where `T` is known to be `'static`, so that the types which hold a `Lazy` need no bounds.
    discard: fn(&mut Self),
}

/// The drops that may be under way inside one another.
const MAX_DEPTH: usize = 32;

thread_local! {
    static CONSTANTS: RefCell<BTreeMap<TypeId, Box<dyn Any>>> = const { RefCell::new(BTreeMap::new()) };
    // These two have no destructors, so they are still there while the constants are dropped.
    static DEPTH: Cell<usize> = const { Cell::new(0) };
    static POSTPONED: RefCell<ManuallyDrop<Vec<Box<dyn Any>>>> = const { RefCell::new(ManuallyDrop::new(Vec::new())) };
}

impl<T: Clone + 'static> Lazy<T> {
    pub fn new(work: impl FnOnce() -> T + 'static) -> Self {
        Self::defer(|| Self::ready(work()))
    }

    pub fn ready(value: T) -> Self {
        Self::node(value.into(), None)
    }

    /// The value that `work` gives, which may be waiting too.
    pub fn defer(work: impl FnOnce() -> Self + 'static) -> Self {
        Self::node(OnceCell::new(), Some(Box::new(work)))
    }

    /// As `defer`, with one value on each thread for a closure that captures nothing.
    pub(super) fn constant<F: FnOnce() -> Self + 'static>(work: F) -> Self {
        CONSTANTS.with_borrow_mut(|constants| {
            let value = constants.entry(TypeId::of::<F>()).or_insert_with(|| Box::new(Self::defer(work)));
            value.downcast_ref::<Self>().expect("a closure has one type of result").clone()
        })
    }

    fn node(value: OnceCell<T>, work: Option<Work<T>>) -> Self {
        let discard = |node: &mut Node<T>| discard((node.value.take(), node.work.take()));
        Self(Rc::new(Node { value, work: Cell::new(work), discard }))
    }

    /// The first constructor, with its fields.
    pub fn force(&self) -> &T {
        self.0.value.get_or_init(|| {
            let mut work = self.0.work.take().expect("an earlier attempt to compute this value has panicked");
            loop {
                let mut next = work();
                // Taking over the work of the next one makes a long run of them a loop.
                let Some(rest) = next.0.work.take() else {
                    let own = Rc::get_mut(&mut next.0).and_then(|node| node.value.take());
                    return own.unwrap_or_else(|| next.force().clone());
                };
                if Rc::strong_count(&next.0) > 1 {
                    let this = self.clone();
                    next.0.work.set(Some(Box::new(|| this)));
                }
                work = rest;
            }
        })
    }
}

impl<T> Clone for Lazy<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> Drop for Node<T> {
    fn drop(&mut self) {
        (self.discard)(self);
    }
}

/// Drops a chain of any length on a bounded stack.
fn discard(parts: impl Any) {
    let depth = DEPTH.get();
    if depth == MAX_DEPTH {
        return POSTPONED.with_borrow_mut(|postponed| postponed.push(Box::new(parts)));
    }
    DEPTH.set(depth + 1);
    drop(parts);
    while depth == 0 && POSTPONED.with_borrow(|postponed| !postponed.is_empty()) {
        drop(POSTPONED.with_borrow_mut(|postponed| mem::take(&mut **postponed)));
    }
    DEPTH.set(depth);
}
