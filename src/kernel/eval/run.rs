//! The loop that executes instructions.

use std::rc::Rc;

use super::{
    code::{Blocked, FunctionId, HALT, Instruction, Operand, Origin, Position, Program, Shape, UPDATE},
    value::{Call, Node, State, Value, Values},
};
use crate::{
    guard::{Budget, Limits, deep},
    kernel::{Body, Const, Error, Primitive, Type},
    number::{Parity, Rational},
};

#[derive(Clone, Copy, PartialEq)]
pub enum Strategy {
    Eager,
    /// Calls of named functions wait until something looks into their result.
    Suspending,
}

/// An instruction, and where its frame starts on the stack.
#[derive(Clone, Copy)]
struct Place {
    next: usize,
    base: usize,
}

pub struct Runtime {
    pub budget: Budget,
    strategy: Strategy,
    stack: Vec<Value>,
    returns: Vec<Place>,
    /// The calls being unfolded, each with the place and the strategy to go back to.
    updates: Vec<(Rc<Call>, Place, Strategy)>,
}

#[inline(always)]
fn read<'v>(operand: &'v Operand, stack: &'v [Value], base: usize) -> &'v Value {
    match operand {
        Operand::Slot(slot) => &stack[base + *slot as usize],
        Operand::Value(value) => value,
    }
}

/// Whether a quick look shows that the values have no free variable.
fn are_ground(program: &Program, values: &[Value], budget: &mut usize) -> bool {
    values.iter().all(|value| match value {
        Value::Number(_) | Value::Tag(..) => true,
        Value::Call(call) => call.is_ground,
        Value::Data(node) | Value::Closure(node) => {
            *budget = budget.saturating_sub(1);
            *budget > 0 && program.function(node.function).is_ground && are_ground(program, &node.arguments, budget)
        }
    })
}

fn suspend(program: &Program, function: FunctionId, arguments: Values) -> Value {
    let is_ground = program.function(function).is_ground && are_ground(program, &arguments, &mut 64);
    Value::suspended(function, arguments, is_ground)
}

impl Runtime {
    pub fn new(limits: Limits) -> Self {
        let (stack, returns, updates) = Default::default();
        Self { budget: Budget::new(limits), strategy: Strategy::Eager, stack, returns, updates }
    }

    pub fn restart(&mut self, strategy: Strategy) {
        self.strategy = strategy;
        self.stack.clear();
        self.returns.clear();
        self.updates.clear();
        self.budget.restart();
    }

    #[inline(always)]
    fn push_return(&mut self, place: Place) {
        self.returns.push(place);
        let bytes = || size_of_val(&self.stack[..]) + size_of_val(&self.returns[..]) + size_of_val(&self.updates[..]);
        self.budget.reach_depth(self.returns.len(), bytes);
    }

    pub fn call(&mut self, program: &Program, function: FunctionId, arguments: &[Value]) -> Result<Value, Error> {
        let base = self.stack.len();
        self.stack.extend_from_slice(arguments);
        self.push_return(Place { next: HALT, base });
        deep(|| self.execute(program, Place { next: program.function(function).entry, base }))?;
        Ok(self.pop())
    }

    /// What a call unfolds to, or `None` if it is stuck.
    pub fn unfold(&mut self, program: &Program, call: &Rc<Call>) -> Result<Option<Value>, Error> {
        if matches!(*call.state.borrow(), State::Suspended) {
            let start = self.begin_unfolding(program, call.clone(), Place { next: HALT, base: 0 })?;
            deep(|| self.execute(program, start))?;
        }
        Ok(if let State::Unfolded(value) = &*call.state.borrow() { Some(value.clone()) } else { None })
    }

    #[inline(always)]
    fn pop(&mut self) -> Value {
        self.stack.pop().expect("a function leaves its result on the stack")
    }

    #[cold]
    fn begin_unfolding(&mut self, program: &Program, call: Rc<Call>, resume: Place) -> Result<Place, Error> {
        self.budget.spend(1)?;
        let start = Place { next: program.function(call.function).entry, base: self.stack.len() };
        self.stack.extend_from_slice(&call.arguments);
        self.push_return(Place { next: UPDATE, base: start.base });
        // A closed recursion has a value, so no name on the way to it is worth keeping.
        let is_closed_recursion = call.is_ground && matches!(program.body(call.function), Some(Body::Rules(..)));
        self.updates.push((call, resume, self.strategy));
        if is_closed_recursion {
            self.strategy = Strategy::Eager;
        }
        Ok(start)
    }

    #[inline(always)]
    fn operands<'v>(&'v self, operands: &'v [Operand], base: usize) -> impl ExactSizeIterator<Item = &'v Value> {
        operands.iter().map(move |operand| read(operand, &self.stack, base))
    }

    #[inline(always)]
    fn truncate(&mut self, length: usize) {
        while self.stack.len() > length {
            self.pop().discard();
        }
    }

    #[inline(always)]
    fn push_operands(&mut self, operands: &[Operand], base: usize) {
        for operand in operands {
            let value = read(operand, &self.stack, base).clone();
            self.stack.push(value);
        }
    }

    /// Enters `function`, whose arguments are the stack from `start` on. Its result goes there, before `then` goes on.
    #[inline(always)]
    fn enter(
        &mut self,
        program: &Program,
        id: FunctionId,
        start: usize,
        position: Position,
        then: Place,
    ) -> Result<Place, Error> {
        let function = program.function(id);
        if self.strategy == Strategy::Suspending && matches!(function.origin, Origin::Named(_)) {
            let arguments = self.stack.drain(start..).collect();
            self.stack.push(suspend(program, id, arguments));
            return Ok(then);
        }
        self.budget.spend(1)?;
        let next = function.entry;
        if position == Position::Tail {
            let frame = &mut self.stack[then.base..];
            (0..function.arity).for_each(|slot| frame.swap(slot, start - then.base + slot));
            self.truncate(then.base + function.arity);
            return Ok(Place { next, base: then.base });
        }
        self.push_return(then);
        Ok(Place { next, base: start })
    }

    #[inline(always)]
    fn leave(&mut self, result: Value, base: usize) -> Place {
        self.truncate(base);
        self.stack.push(result);
        self.returns.pop().expect("every frame has a place to return to")
    }

    fn execute(&mut self, program: &Program, mut at: Place) -> Result<(), Error> {
        loop {
            let Place { next: here, base } = at;
            at.next += 1;
            let result = match &program.code[here] {
                Instruction::Halt => return Ok(()),
                Instruction::Update => {
                    let (call, resume, strategy) = self.updates.pop().expect("an update has its call");
                    call.state.replace(State::Unfolded(self.pop()));
                    (at, self.strategy) = (resume, strategy);
                    continue;
                }
                Instruction::Return(operand) => {
                    at = self.leave(read(operand, &self.stack, base).clone(), base);
                    continue;
                }
                Instruction::Primitive(primitive, function, left, right) => {
                    match (read(left, &self.stack, base), read(right, &self.stack, base)) {
                        (Value::Number(left), Value::Number(right)) => {
                            self.budget.compute(*primitive, left, right)?.into()
                        }
                        (left, right) => {
                            let operands = [left, right].into_iter().take(primitive.arity()).cloned().collect();
                            at = self.open_primitive(
                                program,
                                *primitive,
                                *function,
                                operands,
                                Place { next: here, base },
                            )?;
                            continue;
                        }
                    }
                }
                Instruction::Construct(function, tag, fields) => {
                    Value::node(*function, Some(*tag), self.operands(fields, base))
                }
                Instruction::Close(function, operands) => Value::node(*function, None, self.operands(operands, base)),
                Instruction::Suspend(function, operands) => {
                    suspend(program, *function, Value::copies(self.operands(operands, base)))
                }
                Instruction::Delay(function, rules, operands) => {
                    let call = |function| suspend(program, function, Value::copies(self.operands(operands, base)));
                    let (named, rules) = (call(*function), call(*rules));
                    if let Value::Call(call) = &named {
                        call.state.replace(State::Delayed(rules));
                    }
                    named
                }
                Instruction::Stuck(function, operands) => {
                    Value::stuck(*function, Value::copies(self.operands(operands, base)))
                }
                Instruction::Shared(value) if self.strategy == Strategy::Suspending => value.clone(),
                Instruction::Shared(value) => match value.settled() {
                    Ok(value) => value,
                    Err(call) => {
                        at = self.begin_unfolding(program, call, Place { next: here, base })?;
                        continue;
                    }
                },
                Instruction::Call(function, operands, position) => {
                    let start = self.stack.len();
                    self.push_operands(operands, base);
                    at = self.enter(program, *function, start, *position, at)?;
                    continue;
                }
                Instruction::Apply { callee, operands, depth, position } => {
                    let closure = match read(callee, &self.stack, base) {
                        Value::Closure(closure) => closure.clone(),
                        other => match self.open_callee(program, other, here) {
                            Ok(Some(closure)) => closure,
                            Ok(None) => {
                                let arguments =
                                    Value::copies([other, read(&operands[0], &self.stack, base)].into_iter());
                                let application = match other.settled() {
                                    Ok(Value::Call(_)) => Value::stuck(FunctionId::APPLY, arguments),
                                    _ => suspend(program, FunctionId::APPLY, arguments),
                                };
                                self.truncate(base + *depth as usize);
                                self.stack.push(application);
                                continue;
                            }
                            Err(call) => {
                                at = self.begin_unfolding(program, call, Place { next: here, base })?;
                                continue;
                            }
                        },
                    };
                    let start = base + *depth as usize;
                    self.truncate(start);
                    let wanted = program.function(closure.function).arity - closure.arguments.len();
                    let taken = wanted.min(operands.len());
                    self.stack.extend_from_slice(&closure.arguments);
                    self.push_operands(&operands[..taken], base);
                    at.next = here + taken;
                    if taken == wanted {
                        let position = if taken == operands.len() { *position } else { Position::Inner };
                        at = self.enter(program, closure.function, start, position, at)?;
                        continue;
                    }
                    let partial = Value::closure(closure.function, &self.stack[start..]);
                    self.truncate(start);
                    partial
                }
                Instruction::Switch { subject: operand, shape, branches, blocked } => {
                    let subject = read(operand, &self.stack, base).clone();
                    let branch = match &subject {
                        Value::Call(_) => match subject.observed() {
                            Ok(settled) => self.push_fields(program, settled, *shape),
                            Err(call) => {
                                at = self.begin_unfolding(program, call, Place { next: here, base })?;
                                continue;
                            }
                        },
                        _ => self.push_fields(program, subject, *shape),
                    };
                    at = match branch {
                        Some(index) => Place { next: program.function(branches[index]).entry, base },
                        None => self.block(program, operand, branches, *blocked, base),
                    };
                    continue;
                }
            };
            self.stack.push(result);
        }
    }

    /// The closure that a call stands for; `None` if it is stuck or may stay suspended; or what to unfold first.
    #[cold]
    fn open_callee(&self, program: &Program, callee: &Value, here: usize) -> Result<Option<Rc<Node>>, Rc<Call>> {
        if self.strategy == Strategy::Suspending && here != program.function(FunctionId::APPLY).entry {
            return Ok(None);
        }
        Ok(if let Value::Closure(closure) = callee.settled()? { Some(closure) } else { None })
    }

    /// Runs a primitive on operands that are not all numbers as they stand.
    #[cold]
    fn open_primitive(
        &mut self,
        program: &Program,
        primitive: Primitive,
        function: FunctionId,
        operands: Values,
        at: Place,
    ) -> Result<Place, Error> {
        let result = if self.strategy == Strategy::Suspending && at.next != program.function(function).entry {
            suspend(program, function, operands)
        } else {
            match (operands[0].settled(), operands[operands.len() - 1].settled()) {
                (Err(call), _) | (_, Err(call)) => return self.begin_unfolding(program, call, at),
                (Ok(Value::Number(left)), Ok(Value::Number(right))) => {
                    self.budget.compute(primitive, &left, &right)?.into()
                }
                (Ok(left), Ok(right)) if primitive == Primitive::Equal => {
                    self.compare(program, left, right)?.map_or_else(|| Value::stuck(function, operands), Value::boolean)
                }
                _ => Value::stuck(function, operands),
            }
        };
        self.stack.push(result);
        Ok(Place { next: at.next + 1, ..at })
    }

    /// Whether two values are equal, if their constructors and numbers tell.
    fn compare(&mut self, program: &Program, left: Value, right: Value) -> Result<Option<bool>, Error> {
        let (mut pending, mut verdict) = (vec![(left, right)], Some(true));
        while let Some((left, right)) = pending.pop() {
            self.budget.spend(1)?;
            match (self.force(program, &left)?, self.force(program, &right)?) {
                (Value::Call(_) | Value::Closure(_), _) | (_, Value::Call(_) | Value::Closure(_)) => verdict = None,
                (Value::Number(left), Value::Number(right)) if left == right => {}
                (Value::Tag(_, left), Value::Tag(_, right)) if left == right => {}
                (Value::Data(left), Value::Data(right)) if left.tag == right.tag => {
                    pending.extend(left.arguments.iter().cloned().zip(right.arguments.iter().cloned()).rev());
                }
                _ => return Ok(Some(false)),
            }
        }
        Ok(verdict)
    }

    /// The weak head normal form.
    pub fn force(&mut self, program: &Program, value: &Value) -> Result<Value, Error> {
        loop {
            match value.settled() {
                Ok(value) => return Ok(value),
                Err(call) => self.unfold(program, &call)?,
            };
        }
    }

    /// Pushes the fields of a weak head normal form and gives its constructor, unless it has none.
    #[inline(always)]
    fn push_fields(&mut self, program: &Program, subject: Value, shape: Shape) -> Option<usize> {
        let (index, field) = match (subject, shape) {
            (Value::Tag(_, tag), _) => return Some(tag as usize),
            (Value::Data(node), _) => {
                node.arguments.iter().for_each(|field| self.stack.push(field.clone()));
                return Some(node.tag as usize);
            }
            (Value::Number(n), Shape::Nat) if n.is_zero() => return Some(0),
            (Value::Number(n), Shape::Nat) => (1, Value::Number(&n - &Rational::ONE)),
            (Value::Number(p), _) if p.is_one() => return Some(0),
            (Value::Number(p), _) => {
                let (half, parity) = p.halve();
                (if parity == Parity::Even { 1 } else { 2 }, Value::Number(half))
            }
            (open, shape) => open_number(program, &open, shape)?,
        };
        self.stack.push(field);
        Some(index)
    }

    /// Returns from a switch whose subject has no constructor.
    #[cold]
    fn block(
        &mut self,
        program: &Program,
        subject: &Operand,
        branches: &[FunctionId],
        blocked: Blocked,
        base: usize,
    ) -> Place {
        let frame = &self.stack[base..];
        let result = match blocked {
            Blocked::Case(case) => {
                let branch = |&branch: &FunctionId| match program.function(branch).arity > frame.len() {
                    true => Value::closure(branch, frame),
                    false => suspend(program, branch, frame.into()),
                };
                let subject = read(subject, &self.stack, base);
                let observed = subject.settled().ok().and_then(|call| call.delayed());
                let subject = observed.unwrap_or_else(|| subject.clone());
                Value::stuck(case, std::iter::once(subject).chain(branches.iter().map(branch)).collect())
            }
            Blocked::Rules(function) => Value::stuck(function, frame[..program.function(function).arity].into()),
        };
        self.leave(result, base)
    }
}

/// Sees `n + k` as a successor, and `2 * p` and `2 * p + 1` as constructors of `pos`.
#[cold]
fn open_number(program: &Program, value: &Value, shape: Shape) -> Option<(usize, Value)> {
    let operation = |value: &Value, primitive| match value.settled().ok()? {
        Value::Call(call) if program.constant(call.function) == Some(Const::Primitive(primitive)) => Some(call),
        _ => None,
    };
    let number = |value: &Value| if let Ok(Value::Number(number)) = value.settled() { Some(number) } else { None };
    let half = |value: &Value| {
        let product = operation(value, Primitive::Multiply)?;
        let is_pos = |value: &Value| program.type_of(value) == Some(Type::POS);
        let half = product.arguments[1].clone();
        (number(&product.arguments[0])? == Rational::from(2) && (is_pos(&half) || is_pos(&half.settled().ok()?)))
            .then_some(half)
    };
    let sum = operation(value, Primitive::Add).and_then(|sum| Some((number(&sum.arguments[1])?, sum)));
    match (shape, sum) {
        // The typing of `+` leaves only naturals as operands of a natural sum.
        (Shape::Nat, Some((k, sum))) if k.is_one() => Some((1, sum.arguments[0].clone())),
        (Shape::Nat, Some((k, sum))) if k.is_positive() => {
            let operands = [sum.arguments[0].clone(), Value::Number(&k - &Rational::ONE)];
            Some((1, Value::stuck(sum.function, operands.into_iter().collect())))
        }
        (Shape::Pos, Some((k, sum))) if k.is_one() => Some((2, half(&sum.arguments[0])?)),
        (Shape::Pos, None) => Some((1, half(value)?)),
        _ => None,
    }
}
