//! Conversion: compare by name first, and unfold only where that fails.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{
    Machine,
    code::{FunctionId, Origin, Program},
    value::{Call, State, Value},
};
use crate::{
    guard::deep,
    kernel::{Const, Error, Kind},
};

/// A comparison step costs about as much as this many calls.
const STEP_COST: u64 = 16;
/// What a remembered verdict takes in its table.
const ENTRY_BYTES: usize = 96;

/// How readily a call is unfolded: the greater goes first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Urgency {
    Stuck,
    Primitive,
    /// A newer constant may be defined by an older one, but not the other way round.
    Constant(crate::kernel::ConstantId),
    Local,
}

pub(super) struct Comparison<'m, 's> {
    machine: &'m mut Machine<'s>,
    /// Verdicts by address. The values are kept so that their addresses are not reused.
    known: FxHashMap<(usize, usize), (bool, [Value; 2])>,
}

impl<'m, 's> Comparison<'m, 's> {
    pub fn new(machine: &'m mut Machine<'s>) -> Self {
        Self { machine, known: FxHashMap::default() }
    }

    pub fn equal(&mut self, left: &Value, right: &Value) -> Result<bool, Error> {
        let Some(key) = left.address().zip(right.address()) else {
            return deep(|| self.compare(left.clone(), right.clone()));
        };
        if let Some((verdict, _)) = self.known.get(&key) {
            return Ok(*verdict);
        }
        let verdict = deep(|| self.compare(left.clone(), right.clone()))?;
        self.machine.runtime.budget.reserve(ENTRY_BYTES);
        self.known.insert(key, (verdict, [left.clone(), right.clone()]));
        Ok(verdict)
    }

    fn all_equal(&mut self, left: &[Value], right: &[Value]) -> Result<bool, Error> {
        left.iter()
            .zip(right)
            .try_fold(left.len() == right.len(), |all, (left, right)| Ok(all && self.equal(left, right)?))
    }

    fn compare(&mut self, mut left: Value, mut right: Value) -> Result<bool, Error> {
        loop {
            self.machine.runtime.budget.spend(STEP_COST)?;
            if left.address().is_some() && left.address() == right.address() {
                return Ok(true);
            }
            if let (Value::Call(a), Value::Call(b)) = (&left, &right)
                && self.same_head(a.function, b.function)
                && self.all_equal(&a.arguments, &b.arguments)?
            {
                return Ok(true);
            }
            let (left_urgency, right_urgency) = (self.urgency(&left), self.urgency(&right));
            if left_urgency == Urgency::Stuck && right_urgency == Urgency::Stuck {
                return self.compare_normal(&left, &right);
            }
            if left_urgency >= right_urgency {
                left = self.step(left)?;
            }
            if right_urgency >= left_urgency {
                right = self.step(right)?;
            }
        }
    }

    /// Whether equal arguments make equal calls. The result type of a `case` has no bearing on its value.
    fn same_head(&self, left: FunctionId, right: FunctionId) -> bool {
        let program = &self.machine.program;
        match [left, right].map(|function| program.head(function).map(|head| head.kind())) {
            [Some(Kind::Const(Const::Case, left)), Some(Kind::Const(Const::Case, right))] => left[0] == right[0],
            // An anonymous function may capture much that it never reads.
            _ => left == right && !matches!(program.function(left).origin, Origin::Anonymous(_)),
        }
    }

    fn urgency(&self, value: &Value) -> Urgency {
        let is_stuck = |call: &Rc<Call>| matches!(*call.state.borrow(), State::Stuck | State::Delayed(_));
        if !matches!(value, Value::Call(call) if !is_stuck(call)) {
            return Urgency::Stuck;
        }
        match Program::root(value).and_then(|root| self.machine.program.constant(root)) {
            Some(Const::Defined(id)) => Urgency::Constant(id),
            Some(_) => Urgency::Primitive,
            None => Urgency::Local,
        }
    }

    fn step(&mut self, value: Value) -> Result<Value, Error> {
        let Value::Call(call) = &value else { return Ok(value) };
        Ok(self.machine.runtime.unfold(&self.machine.program, call)?.unwrap_or(value))
    }

    /// Compares weak head normal forms that are not equal calls.
    fn compare_normal(&mut self, left: &Value, right: &Value) -> Result<bool, Error> {
        let Machine { program, runtime } = &mut *self.machine;
        match (left, right) {
            (Value::Number(a), Value::Number(b)) => Ok(a == b),
            (Value::Tag(_, a), Value::Tag(_, b)) => Ok(a == b),
            (Value::Data(a), Value::Data(b)) => Ok(a.tag == b.tag && self.all_equal(&a.arguments, &b.arguments)?),
            (Value::Closure(closure), other @ (Value::Closure(_) | Value::Call(_)))
            | (other @ Value::Call(_), Value::Closure(closure)) => {
                let Some(binder) = program.next_binder(closure.function, closure.arguments.len()) else {
                    return Ok(false);
                };
                // Quantifiers take their range from their lambdas, and compared calls may differ in type.
                let other_range = match other {
                    Value::Closure(other) => program.next_binder(other.function, other.arguments.len()).map(|x| x.ty),
                    _ => program.type_of(other).and_then(|ty| ty.uncurry().0.first().copied().cloned()),
                };
                if other_range.as_ref() != Some(&binder.ty) {
                    return Ok(false);
                }
                let (_, x) = program.fresh(&binder);
                let left = runtime.call(program, FunctionId::APPLY, &[left.clone(), x.clone()])?;
                let right = runtime.call(program, FunctionId::APPLY, &[right.clone(), x])?;
                self.equal(&left, &right)
            }
            _ => Ok(false),
        }
    }
}
