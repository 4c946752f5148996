//! Comparing sizes, and the fuel that a recursion on a size needs.

use crate::{
    arith::{self, Lemmas},
    derived::{
        Known,
        budget::Effort,
        build::{Introduced, Steps, hypothesis},
    },
    kernel::{Error, Numeric, Primitive, Proof, Rule, Signature, Term, Type, Var},
};

/// The well-founded order on the values of a measure.
#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    Naturals,
    /// A negative integer has nothing below it.
    Integers,
}

fn less(left: &Term, right: &Term) -> Term {
    Primitive::Less.of([left, right]).holds()
}

pub fn successor(fuel: &Term) -> Term {
    Term::construct(&Type::NAT, 1, std::slice::from_ref(fuel))
}

impl Order {
    pub fn of(signature: &Signature, size: &Term) -> Option<Self> {
        match signature.type_of(size).ok()?.numeric()? {
            Numeric::Pos | Numeric::Nat => Some(Self::Naturals),
            Numeric::Int => Some(Self::Integers),
            Numeric::Rat => None,
        }
    }

    pub fn decreases(self, new: &Term, old: &Term) -> Term {
        match self {
            Self::Naturals => less(new, old),
            Self::Integers => less(new, old).and(&Primitive::AtMost.of([&Term::number(0), old]).holds()),
        }
    }

    /// The formula that says `fuel` lasts for every descent from `size`.
    pub fn lasts(self, fuel: &Term, size: &Term) -> Term {
        match self {
            Self::Naturals => less(size, fuel),
            Self::Integers => less(&successor(size), fuel).and(&less(&Term::number(0), fuel)),
        }
    }

    /// Fuel that lasts. The `max` also keeps a recursion on an open term from unrolling.
    pub fn fuel(self, size: &Term) -> Term {
        let spare = Term::number(if self == Self::Naturals { 1 } else { 2 });
        Primitive::Max.of([&Primitive::Add.of([size, &spare]), &Term::number(1)])
    }
}

/// What is true of [`Order::lasts`]. It is proved of variables, so that `arith` need not look into the user's terms.
pub struct FuelLaws {
    empty: Proof,
    descent: Proof,
    start: Proof,
    more: Proof,
}

impl FuelLaws {
    pub fn new(signature: &Signature, lemmas: &Lemmas, order: Order) -> Result<Self, Error> {
        let ty = if order == Order::Naturals { Type::NAT } else { Type::INT };
        let vars = [Var::new("m", ty.clone()), Var::new("k", Type::NAT), Var::new("n", ty)];
        let [old, fuel, new] = &vars.each_ref().map(Var::term);
        let mut machine = signature.machine();
        let mut law = |arity: usize, premises: &[Term], conclusion: Term| {
            let premises: Vec<_> = premises.iter().cloned().map(hypothesis).collect();
            let facts: Vec<Known> = premises.iter().map(Known::from).collect();
            let proof = arith::prove(Effort::USUAL, signature, lemmas, &mut machine, &facts, &conclusion)
                .map_err(|_| Error::Malformed("a law of measures has no proof"))?;
            let introduced = vars[..arity].iter().map(Introduced::var);
            let introduced: Vec<_> = introduced.chain(premises.into_iter().map(Introduced::Premise)).collect();
            Ok::<_, Error>(Proof::from(Rule::Convert(conclusion, proof)).under(&introduced))
        };
        let before_step = order.lasts(&successor(fuel), old);
        Ok(Self {
            empty: law(1, &[order.lasts(&Term::number(0), old)], Term::falsity())?,
            descent: law(3, &[before_step.clone(), order.decreases(new, old)], order.lasts(fuel, new))?,
            start: law(1, &[], order.lasts(&order.fuel(old), old))?,
            more: law(2, &[order.lasts(fuel, old)], before_step)?,
        })
    }

    /// Proves `goal` from the claim that no fuel lasts for `size`.
    pub fn run_out(&self, goal: Term, size: &Term, lasts: Proof) -> Proof {
        Rule::Absurd(goal, self.empty.at(size).given(lasts)).into()
    }

    /// If one more than `fuel` lasts for `old`, then `fuel` lasts for the smaller `new`.
    pub fn descend(&self, fuel: &Term, [old, new]: [&Term; 2], lasts: Proof, decreases: Proof) -> Proof {
        self.descent.at(old).at(fuel).at(new).given(lasts).given(decreases)
    }

    /// [`Order::fuel`] lasts.
    pub fn start(&self, size: &Term) -> Proof {
        self.start.at(size)
    }

    /// One more than `fuel` lasts, if `fuel` does.
    pub fn add_one(&self, fuel: &Term, size: &Term, lasts: Proof) -> Proof {
        self.more.at(size).at(fuel).given(lasts)
    }
}
