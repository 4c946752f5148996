//! The instructions of the machine, and the table of compiled functions. The runner reads them too.
//!
//! A frame starts with the function's arguments. Each instruction that has a result pushes it, so a slot is written
//! once. A `Switch` is always last in its function; one that is not in the source gets a function of its own.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::compile::Job;
pub use super::{
    run::Strategy,
    value::{Call, State, Value},
};
use crate::kernel::{Binder, Body, Const, Kind, Numeric, Primitive, Signature, Term, Type, TypeMap, Var};
pub use crate::{guard::Budget, kernel::primitive::Outcome};

/// The steps for compiling or writing a node of a term. Both may keep memory beyond the evaluation, which this bounds.
pub const NODE_COST: u64 = 16;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct FunctionId(pub u32);

impl FunctionId {
    /// Applies its first argument to its second.
    pub const APPLY: Self = Self(0);
    pub const TRUE: Self = Self(1);
    pub const FALSE: Self = Self(2);
}

#[derive(Clone)]
pub enum Operand {
    Slot(u32),
    Value(Value),
}

pub type Operands = Box<[Operand]>;

#[derive(Clone, Copy, PartialEq)]
pub enum Position {
    /// The result is returned at once, so the frame can be reused.
    Tail,
    Inner,
}

#[derive(Clone, Copy)]
pub enum Shape {
    Algebra,
    Nat,
    Pos,
}

/// What a `Switch` returns when its subject has no constructor at its head.
#[derive(Clone, Copy)]
pub enum Blocked {
    /// The call of this constant on the frame's arguments.
    Rules(FunctionId),
    /// This instance of `case`, applied to the subject and the branches, each closed over the frame.
    Case(FunctionId),
}

#[repr(u8)]
pub enum Instruction {
    /// Ends a run.
    Halt,
    /// Stores the result of a suspended call, and goes back to the instruction that needed it.
    Update,
    Return(Operand),
    /// A unary one has its operand twice.
    Primitive(Primitive, FunctionId, Operand, Operand),
    Construct(FunctionId, u32, Operands),
    Close(FunctionId, Operands),
    Call(FunctionId, Operands, Position),
    /// A call that is suspended under either strategy.
    Suspend(FunctionId, Operands),
    /// A call of a corecursive constant, with the function that has its rules.
    Delay(FunctionId, FunctionId, Operands),
    /// A call of a function without rules.
    Stuck(FunctionId, Operands),
    /// The value of a constant without arguments, which is computed once.
    Shared(Value),
    /// Applies an unknown function, with the result at slot `depth`. It is followed by one for each shorter suffix of the
    /// operands: after a function that takes `k` of them, the `k`-th next instruction goes on.
    Apply {
        callee: Operand,
        operands: Operands,
        depth: u32,
        position: Position,
    },
    /// Pushes the subject's fields and goes on in the branch, a function of the frame so far and those fields.
    Switch {
        subject: Operand,
        shape: Shape,
        branches: Box<[FunctionId]>,
        blocked: Blocked,
    },
}

pub const HALT: usize = 0;
pub const UPDATE: usize = 1;

pub enum Origin {
    /// A constant or a free variable.
    Named(Term),
    Apply,
    /// A lambda or a branch, with its own variables; the arguments before them are captured.
    Anonymous(Vec<Binder>),
}

pub struct Function {
    pub origin: Origin,
    pub arity: usize,
    pub entry: usize,
    /// Whether its code mentions no free variable.
    pub is_ground: bool,
    /// With its code. A short text can call for exponentially many instances of a constant.
    _held: crate::guard::watchdog::Held<1024>,
}

/// As terms, all instances of a constant have one hash, and so do all variables of one name.
#[derive(PartialEq, Eq, Hash)]
pub enum Head {
    Constant(Const, Arc<[Type]>),
    Free(Var),
}

pub struct Program<'s> {
    pub signature: &'s Signature,
    pub code: Vec<Instruction>,
    pub functions: Vec<Function>,
    /// The function of each constant and free variable, and its one call if it takes no argument.
    pub named: FxHashMap<Head, (FunctionId, Option<Value>)>,
    pub jobs: Vec<(FunctionId, Job)>,
}

impl Program<'_> {
    #[inline]
    pub fn function(&self, id: FunctionId) -> &Function {
        &self.functions[id.0 as usize]
    }

    pub fn add_function(&mut self, origin: Origin, arity: usize, is_ground: bool) -> FunctionId {
        self.functions.push(Function { origin, arity, entry: HALT, is_ground, _held: Default::default() });
        FunctionId(self.functions.len() as u32 - 1)
    }

    /// Makes the instructions that follow the code of this function.
    pub fn begin(&mut self, id: FunctionId) {
        self.functions[id.0 as usize].entry = self.code.len();
    }

    /// A new free variable, and its value.
    pub fn fresh(&mut self, binder: &Binder) -> (FunctionId, Value) {
        let function = self.add_function(Origin::Named(binder.fresh().term()), 0, false);
        (function, Value::stuck(function, [].into_iter().collect()))
    }

    pub fn head(&self, id: FunctionId) -> Option<&Term> {
        if let Origin::Named(head) = &self.function(id).origin { Some(head) } else { None }
    }

    pub fn constant(&self, id: FunctionId) -> Option<Const> {
        self.head(id)?.as_const()
    }

    pub fn body(&self, id: FunctionId) -> Option<&Body> {
        let Const::Defined(id) = self.constant(id)? else { return None };
        Some(&self.signature.constant(id).body)
    }

    /// The function that a call applies in the end, looking through `APPLY`.
    pub fn root(value: &Value) -> Option<FunctionId> {
        let mut value = value;
        loop {
            match value {
                Value::Call(call) if call.function == FunctionId::APPLY => value = &call.arguments[0],
                Value::Call(call) => return Some(call.function),
                _ => return None,
            }
        }
    }

    /// The variable that a closure takes next.
    pub fn next_binder(&self, id: FunctionId, given: usize) -> Option<Binder> {
        let function = self.function(id);
        if let Origin::Anonymous(binders) = &function.origin {
            return binders.get((binders.len() + given).checked_sub(function.arity)?).cloned();
        }
        let Type::Arrow(from, _) = self.declared_type(id)?.after(given)?.clone() else { return None };
        Some(Binder { name: "x".into(), ty: Type::clone(&from) })
    }

    fn declared_type(&self, id: FunctionId) -> Option<Type> {
        match self.head(id)?.kind() {
            Kind::Free(var) => Some(var.ty().clone()),
            Kind::Const(constant, types) => {
                self.signature.scheme(*constant).map(|(parameters, ty)| TypeMap(parameters, types).apply(&ty))
            }
            _ => None,
        }
    }

    /// The type of a number or a call, as far as declarations tell it.
    pub fn type_of(&self, value: &Value) -> Option<Type> {
        let call = match value {
            Value::Number(number) => return Some(Type::Number(Numeric::of(number))),
            Value::Call(call) => call,
            _ => return None,
        };
        let operand = |index: usize| crate::guard::deep(|| self.type_of(call.arguments.get(index)?));
        match self.head(call.function).map(Term::kind) {
            None if call.function == FunctionId::APPLY => operand(0)?.after(1).cloned(),
            Some(Kind::Const(Const::Primitive(Primitive::Equal), _)) => Some(Type::boole()),
            Some(Kind::Const(Const::Primitive(primitive), _)) => {
                let left = operand(0)?.numeric()?;
                primitive.result(left, if primitive.arity() == 1 { left } else { operand(1)?.numeric()? })
            }
            Some(Kind::Const(Const::Case, types)) => types.get(1).cloned(),
            _ => self.declared_type(call.function)?.after(call.arguments.len()).cloned(),
        }
    }
}
