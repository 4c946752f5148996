//! A program of named functions, close to what each target language can say.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHashSet;

use super::Entry;
use crate::{
    derived::build::type_vars,
    kernel::{AlgebraId, Binder, Constructor, Fixpoint, Name, Primitive, Side, Signature, Type, TypeVar, Var},
    number::Rational,
};

/// An index into [`Program::functions`].
pub type FunctionId = usize;

#[derive(Clone, PartialEq, Eq)]
pub enum Expr {
    Var(Var),
    Number(Rational),
    /// With the type of its operands, which only an equation tells from `rat`.
    Primitive(Primitive, Type, Vec<Expr>),
    Construct(Type, usize, Vec<Expr>),
    Project(Side, Box<Expr>),
    /// With its type arguments and all its arguments.
    Call(FunctionId, Vec<Type>, Vec<Expr>),
    Apply(Box<Expr>, Box<Expr>),
    Lambda(Var, Box<Expr>),
    Let(Var, Box<Expr>, Box<Expr>),
    /// The fields and the body for each constructor of the type.
    Case(Box<Expr>, Type, Vec<(Vec<Var>, Expr)>),
    /// An element of a type variable. It is met only if the host chose the type.
    Absurd(Type),
}

impl Hash for Expr {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.visit(&mut |part| match part {
            Self::Var(var) => var.hash(state),
            Self::Number(number) => number.hash(state),
            Self::Call(id, ..) | Self::Construct(_, id, _) => id.hash(state),
            _ => std::mem::discriminant(part).hash(state),
        });
    }
}

impl Expr {
    pub fn parts(&self) -> Vec<&Self> {
        match self {
            Self::Var(_) | Self::Number(_) | Self::Absurd(_) => Vec::new(),
            Self::Primitive(_, _, parts) | Self::Construct(_, _, parts) | Self::Call(_, _, parts) => {
                parts.iter().collect()
            }
            Self::Project(_, part) | Self::Lambda(_, part) => vec![part],
            Self::Apply(first, second) | Self::Let(_, first, second) => vec![first, second],
            Self::Case(subject, _, branches) => {
                [&**subject].into_iter().chain(branches.iter().map(|it| &it.1)).collect()
            }
        }
    }

    pub fn parts_mut(&mut self) -> Vec<&mut Self> {
        match self {
            Self::Var(_) | Self::Number(_) | Self::Absurd(_) => Vec::new(),
            Self::Primitive(_, _, parts) | Self::Construct(_, _, parts) | Self::Call(_, _, parts) => {
                parts.iter_mut().collect()
            }
            Self::Project(_, part) | Self::Lambda(_, part) => vec![part],
            Self::Apply(first, second) | Self::Let(_, first, second) => vec![first, second],
            Self::Case(subject, _, branches) => {
                [&mut **subject].into_iter().chain(branches.iter_mut().map(|it| &mut it.1)).collect()
            }
        }
    }

    pub fn visit<'e>(&'e self, found: &mut impl FnMut(&'e Self)) {
        found(self);
        self.parts().into_iter().for_each(|part| part.visit(found));
    }

    pub fn is(&self, var: &Var) -> bool {
        matches!(self, Self::Var(own) if own == var)
    }

    pub fn uses(&self, var: &Var) -> usize {
        usize::from(self.is(var)) + self.parts().into_iter().map(|part| part.uses(var)).sum::<usize>()
    }

    /// The expressions whose value this one may have.
    pub fn tails(&self) -> Vec<&Self> {
        match self {
            Self::Let(_, _, body) => body.tails(),
            Self::Case(_, _, branches) => branches.iter().flat_map(|(_, body)| body.tails()).collect(),
            _ => vec![self],
        }
    }
}

/// When the body of a function is computed.
#[derive(Clone, Copy, PartialEq)]
pub enum Timing {
    AtOnce,
    /// When a `case` looks into the result, which is coinductive. Without parameters, that is once for all calls.
    WhenObserved,
}

#[derive(Clone)]
pub struct Function<Body = Expr> {
    pub name: Name,
    pub type_parameters: Vec<TypeVar>,
    pub parameters: Vec<Var>,
    pub result: Type,
    pub timing: Timing,
    pub body: Body,
}

pub struct Program<'s> {
    pub signature: &'s Signature,
    pub list: Option<AlgebraId>,
    pub entries: &'s [Entry],
    /// The first are those of the entries.
    pub functions: Vec<Function>,
    /// Those that need a declaration. `boole`, `unit` and pairs need none.
    pub algebras: Vec<AlgebraId>,
    /// The variables of the lambdas that remember their values.
    pub remembering: FxHashSet<Var>,
}

impl Program<'_> {
    /// Adds the algebras that the functions mention.
    pub fn with_all_algebras(mut self) -> Self {
        let mut types = Vec::new();
        for function in &self.functions {
            types.extend(function.parameters.iter().map(Var::ty).chain([&function.result]).cloned());
            function.body.visit(&mut |expr| match expr {
                Expr::Construct(ty, ..) | Expr::Case(_, ty, _) | Expr::Absurd(ty) => types.push(ty.clone()),
                Expr::Call(_, arguments, _) => types.extend_from_slice(arguments),
                Expr::Lambda(var, _) => types.push(var.ty().clone()),
                _ => {}
            });
        }
        let mut found = self.reachable(&types);
        found.retain(|id| {
            ![AlgebraId::BOOLE, AlgebraId::UNIT, AlgebraId::PAIR].contains(id) && !self.algebras.contains(id)
        });
        self.algebras.extend(found);
        self
    }

    /// The algebras in the types, in the fields of those, and so on.
    pub fn reachable(&self, types: &[Type]) -> Vec<AlgebraId> {
        let (mut found, mut pending) = (Vec::new(), types.to_vec());
        while let Some(ty) = pending.pop() {
            ty.any(&mut |part| {
                if let Type::Algebra(id, _) = part
                    && !found.contains(id)
                {
                    found.push(*id);
                    pending.extend(self.fields(*id).cloned());
                }
                false
            });
        }
        found
    }

    pub fn constructors(&self, id: AlgebraId) -> &[Constructor] {
        &self.signature.algebra(id).constructors
    }

    pub fn fields(&self, id: AlgebraId) -> impl Iterator<Item = &Type> {
        self.constructors(id).iter().flat_map(|constructor| &constructor.fields).map(|Binder { ty, .. }| ty)
    }

    pub fn is_coinductive(&self, id: AlgebraId) -> bool {
        self.signature.algebra(id).fixpoint == Fixpoint::Greatest
    }

    pub fn has_coinductive_data(&self) -> bool {
        self.algebras.iter().any(|id| self.is_coinductive(*id))
    }

    /// Whether values can be compared and printed, if those of the type arguments can.
    pub fn is_plain_data(&self, id: AlgebraId) -> bool {
        let count = self.signature.algebra(id).type_parameters.len();
        self.signature.is_finitary(&Type::Algebra(id, vec![Type::NAT; count].into()))
    }

    /// Whether a function calls itself last, so that it can be a loop.
    pub fn is_loop(&self, id: FunctionId) -> bool {
        self.functions[id].body.tails().into_iter().any(|tail| self.repeats(id, tail).is_some())
    }

    /// The arguments, if `expr` calls the function at its own types.
    pub fn repeats<'e>(&self, id: FunctionId, expr: &'e Expr) -> Option<&'e [Expr]> {
        let Expr::Call(callee, types, arguments) = expr else { return None };
        let are_own =
            types.iter().all(|ty| matches!(ty, Type::Var(_))) && type_vars(types) == self.functions[id].type_parameters;
        (*callee == id && are_own).then_some(arguments)
    }
}
