//! The kernel's objects as bytes. Their numbers depend on what else a run has read, so each goes by an [`Address`].

use num_bigint::BigInt;
use num_rational::BigRational;
use rustc_hash::FxHashMap;

use super::wire::{Reader, Writer};
use crate::{
    elab::{Address, FactRef, Meaning, ModuleId, Modules},
    extract::{Recursor, Scheme},
    guard::deep,
    kernel::{
        Binder, Connective, Const, Kind, Mode, Primitive, Quantifier, Statement, Term, TheoremId, Type, TypeVar, Var,
    },
};

/// The constants that no module names.
const FIXED: [Const; 25] = {
    use Connective::{And, Holds, Implies, Or};
    use Const::{Connective as C, Primitive as P};
    use Primitive::*;
    const fn binding(quantifier: Quantifier, mode: Mode) -> Const {
        C(Connective::Quantifier(quantifier, mode))
    }
    let (all, ex, seen, hidden) = (Quantifier::All, Quantifier::Exists, Mode::Computational, Mode::Hidden);
    #[rustfmt::skip]
    let all = [
        C(Holds), C(Implies), C(And), C(Or), Const::Case, Const::Let,
        binding(all, seen), binding(all, hidden), binding(ex, seen), binding(ex, hidden),
        P(Add), P(Subtract), P(Multiply), P(Divide), P(Negate), P(Power), P(AtMost), P(Less), P(Equal),
        P(Abs), P(Min), P(Max), P(Floor), P(Div), P(Mod),
    ];
    all
};
const SIMPLE_TYPES: [Type; 6] = [Type::POS, Type::NAT, Type::INT, Type::RAT, Type::PROP, Type::NCPROP];

/// What a memo mentions by position: the parameters of its statement, and the recursion operators of its program.
#[derive(Default)]
pub struct Own {
    pub parameters: Vec<Var>,
    pub operators: Vec<Const>,
}

/// The address of each thing that a module can reach.
#[derive(Default)]
pub struct Addresses<'m> {
    constants: FxHashMap<Const, Address<'m>>,
    pub theorems: FxHashMap<TheoremId, Address<'m>>,
}

impl<'m> Addresses<'m> {
    pub fn new(modules: &'m Modules, module: ModuleId) -> Self {
        let mut addresses = Self::default();
        for (address, meaning) in modules.addresses(module) {
            match meaning {
                Meaning::Constant(constant) => addresses.constants.insert(*constant, address),
                Meaning::Fact(FactRef::Theorem(id)) => addresses.theorems.insert(*id, address),
                _ => None,
            };
        }
        addresses
    }
}

/// Fails on what has no address.
pub type TermWriter<'m> = Writer<(&'m Addresses<'m>, Own)>;
pub type TermReader<'b> = Reader<'b, (&'b Modules, ModuleId, Own)>;

impl TermWriter<'_> {
    pub fn address(&mut self, Address { module, name }: Address) -> Option<()> {
        self.number(module).and_then(|()| self.text(name))
    }

    fn constant(&mut self, constant: Const) -> Option<()> {
        match FIXED.iter().chain(&self.names.1.operators).position(|other| *other == constant) {
            Some(position) => self.number(1 + position),
            None => self.number(0).and_then(|()| self.address(*self.names.0.constants.get(&constant)?)),
        }
    }

    fn ty(&mut self, ty: &Type) -> Option<()> {
        deep(|| match ty {
            Type::Var(var) => self.number(0).and(self.text(&var.0)),
            Type::Arrow(from, to) => self.number(1).and_then(|()| self.ty(from)).and_then(|()| self.ty(to)),
            Type::Algebra(id, types) => {
                self.number(2).and(self.constant(Const::Constructor(*id, 0))).and_then(|()| self.list(types, Self::ty))
            }
            _ => self.number(3 + SIMPLE_TYPES.iter().position(|other| other == ty)?),
        })
    }

    fn binder(&mut self, binder: &Binder) -> Option<()> {
        self.text(&binder.name).and(self.ty(&binder.ty))
    }

    pub fn term(&mut self, term: &Term) -> Option<()> {
        deep(|| match term.kind() {
            Kind::App(function, argument) => {
                self.number(0).and_then(|()| self.term(function)).and_then(|()| self.term(argument))
            }
            Kind::Lambda(binder, body) => self.number(1).and(self.binder(binder)).and_then(|()| self.term(body)),
            Kind::Const(constant, types) => {
                self.number(2).and(self.constant(*constant)).and(self.list(types, Self::ty))
            }
            Kind::Bound(index) => self.number(3).and(self.number(*index)),
            Kind::Free(var) => {
                self.number(4).and(self.number(self.names.1.parameters.iter().position(|it| it == var)?))
            }
            Kind::Number(value) if let Some(small) = value.to_i64().and_then(|it| usize::try_from(it).ok()) => {
                self.number(5).and(self.number(small))
            }
            Kind::Number(value) => {
                let (above, below) = value.to_big().into_raw();
                self.number(6).and(self.bytes(&above.to_signed_bytes_le())).and(self.bytes(&below.to_signed_bytes_le()))
            }
        })
    }

    pub fn statement(&mut self, Statement { type_parameters, parameters, formula }: &Statement) -> Option<()> {
        self.list(type_parameters, |writer, var| writer.text(&var.0))?;
        self.list(parameters, |writer, var| writer.binder(var.binder()))?;
        self.names.1.parameters.clone_from(parameters);
        self.term(formula)
    }

    pub fn recursor(&mut self, Recursor { subjects, scheme }: &Recursor) -> Option<()> {
        self.list(subjects, Self::ty)?;
        match scheme {
            Scheme::Induction => self.number(0),
            Scheme::Elimination { predicate, clauses } => self.number(2 + clauses).and(self.text(predicate)),
            Scheme::Corecursion { predicate } => self.number(1).and(self.text(predicate)),
        }
    }
}

impl<'b> TermReader<'b> {
    fn meaning(&mut self) -> Option<&'b Meaning> {
        let address = Address { module: self.number()?, name: self.text()? };
        self.names.0.meaning_at(self.names.1, address)
    }

    pub fn theorem(&mut self) -> Option<TheoremId> {
        if let Meaning::Fact(FactRef::Theorem(id)) = self.meaning()? { Some(*id) } else { None }
    }

    fn constant(&mut self) -> Option<Const> {
        match self.number()?.checked_sub(1) {
            Some(position) => FIXED.iter().chain(&self.names.2.operators).nth(position).copied(),
            None if let Meaning::Constant(constant) = self.meaning()? => Some(*constant),
            None => None,
        }
    }

    fn ty(&mut self) -> Option<Type> {
        deep(|| match self.number()? {
            0 => Some(Type::Var(TypeVar(self.text()?.into()))),
            1 => Some(Type::arrow(self.ty()?, self.ty()?)),
            2 => {
                let Const::Constructor(id, _) = self.constant()? else { return None };
                Some(Type::Algebra(id, self.types()?))
            }
            simple => SIMPLE_TYPES.get(simple - 3).cloned(),
        })
    }

    fn types(&mut self) -> Option<std::sync::Arc<[Type]>> {
        self.list(Self::ty).map(|types| if types.is_empty() { Default::default() } else { types.into() })
    }

    fn binder(&mut self) -> Option<Binder> {
        Some(Binder { name: self.text()?.into(), ty: self.ty()? })
    }

    pub fn term(&mut self) -> Option<Term> {
        let kind = deep(|| {
            Some(match self.number()? {
                0 => Kind::App(self.term()?, self.term()?),
                1 => Kind::Lambda(self.binder()?, self.term()?),
                2 => Kind::Const(self.constant()?, self.types()?),
                3 => Kind::Bound(u32::try_from(self.number()?).ok()? as usize),
                4 => Kind::Free(self.number().and_then(|index| self.names.2.parameters.get(index))?.clone()),
                5 => Kind::Number(i64::try_from(self.number()?).ok()?.into()),
                _ => {
                    let [above, below] = [self.bytes()?, self.bytes()?].map(BigInt::from_signed_bytes_le);
                    Kind::Number((below != BigInt::ZERO).then(|| BigRational::new(above, below))?.into())
                }
            })
        });
        kind.map(Term::new)
    }

    pub fn statement(&mut self) -> Option<Statement> {
        let type_parameters = self.list(|reader| Some(TypeVar(reader.text()?.into())))?;
        self.names.2.parameters = self.list(|reader| Some(reader.binder()?.fresh()))?;
        Some(Statement { type_parameters, parameters: self.names.2.parameters.clone(), formula: self.term()? })
    }

    pub fn recursor(&mut self) -> Option<Recursor> {
        let subjects = self.list(Self::ty)?;
        let scheme = match self.number()?.checked_sub(1) {
            None => Scheme::Induction,
            Some(0) => Scheme::Corecursion { predicate: self.text()?.into() },
            Some(count) => Scheme::Elimination { predicate: self.text()?.into(), clauses: count - 1 },
        };
        Some(Recursor { subjects, scheme })
    }
}
