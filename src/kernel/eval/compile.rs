//! From well-typed terms to instructions.

use super::{
    code::{Blocked, FunctionId, Head, Instruction, Operand, Operands, Origin, Position, Program, Shape},
    value::{State, Value, Values},
};
use crate::{
    guard::deep,
    kernel::{
        Body, Connective, Const, ConstantId, Error, Kind, Numeric, Signature, Term, Type, TypeMap, define::Decision,
    },
};

/// The code that a function still needs.
pub enum Job {
    /// A term in a frame, applied to the function's last so many arguments.
    Term(Term, Frame, usize),
    Rules(ConstantId, Vec<Type>),
    Instructions(Vec<Instruction>),
}

#[derive(Clone, Default)]
pub struct Frame {
    /// Where each bound variable is, the innermost last.
    bound: Vec<Operand>,
    depth: u32,
    /// The constant whose rules are being compiled.
    recursive: Option<ConstantId>,
}

impl Frame {
    fn push(&mut self) -> Operand {
        self.depth += 1;
        Operand::Slot(self.depth - 1)
    }
}

fn slots(range: std::ops::Range<usize>) -> Vec<Operand> {
    range.map(|slot| Operand::Slot(slot as u32)).collect()
}

fn shape(ty: &Type) -> Shape {
    match ty.numeric() {
        Some(Numeric::Nat) => Shape::Nat,
        Some(_) => Shape::Pos,
        None => Shape::Algebra,
    }
}

fn leading_lambdas(mut term: &Term) -> Vec<crate::kernel::Binder> {
    let mut binders = Vec::new();
    while let Kind::Lambda(binder, body) = term.kind() {
        binders.push(binder.clone());
        term = body;
    }
    binders
}

impl<'s> Program<'s> {
    pub fn new(signature: &'s Signature) -> Self {
        let code = vec![Instruction::Halt, Instruction::Update];
        let (functions, named, jobs) = Default::default();
        let mut program = Self { signature, code, functions, named, jobs };
        program.add_function(Origin::Apply, 2, true);
        program.begin(FunctionId::APPLY);
        let result =
            program.apply(Operand::Slot(0), &slots(1..2), &mut Frame { depth: 2, ..Frame::default() }, Position::Tail);
        program.code.push(Instruction::Return(result));
        program.named(&Term::boolean(true));
        program.named(&Term::boolean(false));
        program
    }

    /// Compiles a term to a function without arguments, along with all that it mentions.
    pub fn compile(&mut self, term: &Term) -> Result<FunctionId, Error> {
        if term.loose() > 0 {
            return Err(Error::Malformed("a loose index"));
        }
        let (function, _) = self.lift(term, &Frame::default(), 0);
        while let Some((id, job)) = self.jobs.pop() {
            self.begin(id);
            let arity = self.function(id).arity;
            match job {
                Job::Instructions(instructions) => self.code.extend(instructions),
                Job::Term(term, mut frame, own) => {
                    frame.depth = arity as u32;
                    self.tail(&term, slots(arity - own..arity), &mut frame);
                }
                Job::Rules(constant, types) => {
                    let definition = self.signature.constant(constant);
                    let Body::Rules(_, decision) = &definition.body else { continue };
                    if definition.is_corecursive {
                        let rules = self.add_function(Origin::Anonymous(Vec::new()), arity, true);
                        self.code.push(Instruction::Delay(id, rules, slots(0..arity).into()));
                        self.code.push(Instruction::Return(Operand::Slot(arity as u32)));
                        self.begin(rules);
                    }
                    let frame = Frame { bound: vec![], depth: arity as u32, recursive: Some(constant) };
                    self.decision(decision, TypeMap(&definition.type_parameters, &types), id, frame);
                }
            }
        }
        Ok(function)
    }

    /// The function of a constant or free variable, and its value if it takes no argument.
    fn named(&mut self, head: &Term) -> (FunctionId, Option<Value>) {
        let key = match head.kind() {
            Kind::Const(constant, types) => Head::Constant(*constant, types.clone()),
            Kind::Free(var) => Head::Free(var.clone()),
            _ => unreachable!("only constants and free variables have names"),
        };
        if let Some(known) = self.named.get(&key) {
            return known.clone();
        }
        let id = FunctionId(self.functions.len() as u32);
        let (arity, job) = self.meaning(head, id);
        self.add_function(Origin::Named(head.clone()), arity, !head.has_free());
        let value = (arity == 0).then(|| match (head.as_const(), &job) {
            (Some(Const::Constructor(_, tag)), _) => Value::Tag(id, tag as u32),
            (_, None) => Value::stuck(id, Values::new()),
            (_, Some(_)) => Value::suspended(id, Values::new(), !head.has_free()),
        });
        self.jobs.extend(job.map(|job| (id, job)));
        self.named.insert(key, (id, value.clone()));
        (id, value)
    }

    /// The arity and code of a constant or free variable. One without code is applied through `APPLY`.
    fn meaning(&self, head: &Term, id: FunctionId) -> (usize, Option<Job>) {
        let single = |arity: usize, instruction: &dyn Fn(Operands) -> Instruction| {
            let result = Instruction::Return(Operand::Slot(arity as u32));
            (arity, Some(Job::Instructions(vec![instruction(slots(0..arity).into()), result])))
        };
        let (constant, types) = match head.kind() {
            Kind::Const(constant, types) => (*constant, types),
            Kind::Free(var) => return (0, var.value().map(|value| Job::Term(value.clone(), Frame::default(), 0))),
            _ => return (0, None),
        };
        match constant {
            Const::Primitive(primitive) => single(primitive.arity(), &|operands| {
                Instruction::Primitive(primitive, id, operands[0].clone(), operands[operands.len() - 1].clone())
            }),
            Const::Constructor(algebra, tag) => {
                let fields = self.signature.algebra(algebra).constructors[tag].fields.len();
                single(fields, &|operands| Instruction::Construct(id, tag as u32, operands))
            }
            Const::Connective(connective) => {
                let arity = if matches!(connective, Connective::Holds | Connective::Quantifier(..)) { 1 } else { 2 };
                single(arity, &|operands| Instruction::Stuck(id, operands))
            }
            Const::Defined(defined) => {
                let definition = self.signature.constant(defined);
                match &definition.body {
                    Body::Opaque => (0, None),
                    Body::Rules(equations, _) => {
                        (equations[0].patterns.len(), Some(Job::Rules(defined, types.to_vec())))
                    }
                    Body::Definition(body) => {
                        let arity = leading_lambdas(body).len();
                        let body = body.substitute_types(TypeMap(&definition.type_parameters, types));
                        (arity, Some(Job::Term(body, Frame::default(), arity)))
                    }
                }
            }
            Const::Predicate(_) | Const::Case | Const::Let => (0, None),
        }
    }

    /// Makes a function of the slots that `term` mentions and its first `own` lambdas; returns it with those slots.
    fn lift(&mut self, term: &Term, frame: &Frame, own: usize) -> (FunctionId, Vec<Operand>) {
        let outer = &frame.bound[frame.bound.len() - term.loose()..];
        let (mut bound, mut captured) = (outer.to_vec(), Vec::new());
        term.visit(&mut |part, depth| {
            if let Kind::Bound(index) = part.kind()
                && let Some(index) = index.checked_sub(depth)
                && let Operand::Slot(slot) = outer[outer.len() - 1 - index]
            {
                let position = captured.iter().position(|other| *other == slot).unwrap_or_else(|| {
                    captured.push(slot);
                    captured.len() - 1
                });
                bound[outer.len() - 1 - index] = Operand::Slot(position as u32);
            }
            part.loose() > depth
        });
        let binders = leading_lambdas(term).into_iter().take(own).collect();
        let id = self.add_function(Origin::Anonymous(binders), captured.len() + own, !term.has_free());
        self.jobs.push((id, Job::Term(term.clone(), Frame { bound, depth: 0, recursive: frame.recursive }, own)));
        (id, captured.into_iter().map(Operand::Slot).collect())
    }

    fn emit(&mut self, instruction: Instruction, frame: &mut Frame) -> Operand {
        self.code.push(instruction);
        frame.push()
    }

    fn close(&mut self, function: FunctionId, operands: Vec<Operand>, frame: &mut Frame) -> Operand {
        if operands.is_empty() {
            return Operand::Value(Value::closure(function, &[]));
        }
        self.emit(Instruction::Close(function, operands.into()), frame)
    }

    fn apply(&mut self, callee: Operand, operands: &[Operand], frame: &mut Frame, position: Position) -> Operand {
        if operands.is_empty() {
            return callee;
        }
        let depth = frame.depth;
        for taken in 0..operands.len() {
            let callee = if taken == 0 { callee.clone() } else { Operand::Slot(depth) };
            self.code.push(Instruction::Apply { callee, operands: operands[taken..].into(), depth, position });
        }
        frame.push()
    }

    /// Emits code that returns `term` applied to `extra`.
    fn tail(&mut self, term: &Term, extra: Vec<Operand>, frame: &mut Frame) {
        if let Some(result) = self.term(term, extra, frame, Position::Tail) {
            self.code.push(Instruction::Return(result));
        }
    }

    fn operand(&mut self, term: &Term, frame: &mut Frame) -> Operand {
        self.term(term, Vec::new(), frame, Position::Inner).expect("only a term in tail position returns by itself")
    }

    /// Emits code for `term` applied to `extra`. Gives the result's place, or `None` if the code has returned it.
    fn term(&mut self, term: &Term, extra: Vec<Operand>, frame: &mut Frame, position: Position) -> Option<Operand> {
        deep(|| {
            let (head, arguments) = term.spine();
            match head.kind() {
                Kind::Const(Const::Let, _) => {
                    let mut operands = vec![self.operand(arguments[0], frame)];
                    operands.extend(arguments[2..].iter().map(|argument| self.operand(argument, frame)));
                    self.term(arguments[1], [operands, extra].concat(), frame, position)
                }
                Kind::Const(Const::Case, types) => {
                    let constructors = self.signature.constructors(&types[0]).unwrap_or_default();
                    let (own, rest) = arguments.split_at(1 + constructors.len());
                    if position == Position::Tail && rest.is_empty() && extra.is_empty() {
                        self.case(head, own, frame);
                        return None;
                    }
                    let (function, captured) = self.lift(&head.apply(own.iter().copied().cloned()), frame, 0);
                    let callee = self.emit(Instruction::Call(function, captured.into(), Position::Inner), frame);
                    let operands: Vec<_> =
                        rest.iter().map(|argument| self.operand(argument, frame)).chain(extra).collect();
                    Some(self.apply(callee, &operands, frame, position))
                }
                _ => {
                    let is_unknown = matches!(head.kind(), Kind::Bound(_));
                    let operands = (arguments.iter()).map(|argument| {
                        if is_unknown { self.deferred(argument, frame) } else { self.operand(argument, frame) }
                    });
                    let operands = operands.chain(extra).collect();
                    self.application(head, operands, frame, position)
                }
            }
        })
    }

    /// An argument of an unknown function. A recursive call there is suspended, so that the step of a recursion
    /// operator computes an induction hypothesis only in the branches that use it.
    fn deferred(&mut self, term: &Term, frame: &mut Frame) -> Operand {
        let (head, arguments) = term.spine();
        if frame.recursive.is_some_and(|constant| head.as_const() == Some(Const::Defined(constant))) {
            let (function, _) = self.named(head);
            if self.function(function).arity == arguments.len() {
                let operands = arguments.iter().map(|argument| self.operand(argument, frame)).collect();
                return self.emit(Instruction::Suspend(function, operands), frame);
            }
        }
        self.operand(term, frame)
    }

    fn application(
        &mut self,
        head: &Term,
        mut operands: Vec<Operand>,
        frame: &mut Frame,
        position: Position,
    ) -> Option<Operand> {
        let callee = match head.kind() {
            Kind::Number(number) => Operand::Value(Value::Number(number.clone())),
            Kind::Bound(index) => frame.bound[frame.bound.len() - 1 - index].clone(),
            Kind::Lambda(..) if operands.is_empty() => {
                let (function, captured) = self.lift(head, frame, leading_lambdas(head).len());
                self.close(function, captured, frame)
            }
            Kind::Lambda(_, body) => {
                frame.bound.push(operands.remove(0));
                let result = self.term(body, operands, frame, position);
                frame.bound.pop();
                return result;
            }
            _ => match self.named(head) {
                (_, Some(value)) if matches!(&value, Value::Call(call) if !matches!(*call.state.borrow(), State::Stuck)) => {
                    self.emit(Instruction::Shared(value), frame)
                }
                (_, Some(value)) => Operand::Value(value),
                (function, None) if operands.len() < self.function(function).arity => {
                    return Some(self.close(function, operands, frame));
                }
                (function, None) => {
                    let own: Operands = operands.drain(..self.function(function).arity).collect();
                    let instruction = match head.as_const() {
                        Some(Const::Primitive(primitive)) => {
                            Instruction::Primitive(primitive, function, own[0].clone(), own[own.len() - 1].clone())
                        }
                        Some(Const::Constructor(_, tag)) => Instruction::Construct(function, tag as u32, own),
                        Some(Const::Connective(_)) => Instruction::Stuck(function, own),
                        _ => Instruction::Call(
                            function,
                            own,
                            if operands.is_empty() { position } else { Position::Inner },
                        ),
                    };
                    self.emit(instruction, frame)
                }
            },
        };
        Some(self.apply(callee, &operands, frame, position))
    }

    /// Emits a switch on `ty`, then has `branch` emit each constructor's code in a frame that holds its fields.
    fn switch(
        &mut self,
        (subject, ty, blocked): (Operand, &Type, Blocked),
        frame: &Frame,
        mut branch: impl FnMut(&mut Self, usize, FunctionId, Frame),
    ) {
        let (at, mut branches) = (self.code.len(), Vec::new());
        self.code.push(Instruction::Halt);
        for (index, constructor) in self.signature.constructors(ty).into_iter().flatten().enumerate() {
            let depth = frame.depth + constructor.fields.len() as u32;
            let function = self.add_function(Origin::Anonymous(constructor.fields), depth as usize, false);
            branches.push(function);
            self.begin(function);
            deep(|| branch(self, index, function, Frame { depth, ..frame.clone() }));
        }
        self.code[at] = Instruction::Switch { subject, shape: shape(ty), branches: branches.into(), blocked };
    }

    fn case(&mut self, head: &Term, arguments: &[&Term], frame: &mut Frame) {
        let Kind::Const(_, types) = head.kind() else { return };
        let switch = (self.operand(arguments[0], frame), &types[0], Blocked::Case(self.named(head).0));
        self.switch(switch, frame, |program, index, function, mut inner| {
            if let Origin::Anonymous(fields) = &mut program.functions[function.0 as usize].origin {
                fields
                    .iter_mut()
                    .zip(leading_lambdas(arguments[1 + index]))
                    .for_each(|(field, own)| field.name = own.name);
            }
            program.tail(arguments[1 + index], slots(frame.depth as usize..inner.depth as usize), &mut inner);
        });
    }

    fn decision(&mut self, decision: &Decision, types: TypeMap, function: FunctionId, mut frame: Frame) {
        match decision {
            Decision::Leaf { function, positions } => {
                let operands = positions.iter().map(|&slot| Operand::Slot(slot as u32)).collect();
                self.tail(&function.substitute_types(types), operands, &mut frame);
            }
            Decision::Split { position, ty, branches } => {
                let switch = (Operand::Slot(*position as u32), &types.apply(ty), Blocked::Rules(function));
                self.switch(switch, &frame, |program, index, _, inner| {
                    program.decision(&branches[index], types, function, inner)
                });
            }
        }
    }
}
