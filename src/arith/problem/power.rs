//! Powers with variable exponents, and inverses.
//!
//! A power of a number is rewritten to a product of atoms `b ** m` and `b ** -m`, where `b` is an integer and `m` a
//! monomial.

use super::{
    parts::{Origin, Power, Powers},
    state::Problem,
};
use crate::{
    arith::{
        build::{assuming, difference, equal, inverse, monomial, scaled, symmetric, variable_terms},
        failure::Result,
        lemma::Lemma,
    },
    derived::Known,
    kernel::{Fact, Numeric, Polynomial, Primitive, Proof, Rule, Term, Type},
    number::Rational,
};

/// An exponent with a larger coefficient stays whole, since the coefficient would become a degree.
const MAX_COEFFICIENT: i64 = 16;
/// The largest constant that is taken out of an exponent, or out of the difference of two.
pub const MAX_SHIFT: i64 = 1024;
const SMALL_PRIMES: [i64; 6] = [2, 3, 5, 7, 11, 13];

impl Powers {
    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    fn of_atom(&self, atom: usize) -> Option<&Power> {
        self.all.iter().find(|power| power.atoms == [atom])
    }

    /// The atom whose product with this one is 1.
    pub fn opposite(&self, atom: usize) -> Option<usize> {
        let power = self.of_atom(atom).filter(|power| is_nonzero_number(&power.base))?;
        let exponent = negated(&power.exponent);
        let other = self.all.iter().find(|other| other.base == power.base && other.exponent == exponent)?;
        Some(other.atoms[0])
    }
}

fn negated(polynomial: &Polynomial) -> Polynomial {
    scaled(&Rational::from(-1), polynomial)
}

fn is_nonzero_number(polynomial: &Polynomial) -> bool {
    polynomial.as_constant().is_some_and(|value| !value.is_zero())
}

/// Proves `not number = 0`.
fn nonzero(number: &Term) -> Proof {
    assuming(&equal(number, &Term::number(0)), |falsity| falsity)
}

/// Two proper factors of a number or of a monomial.
fn factors(polynomial: &Polynomial) -> Option<[Polynomial; 2]> {
    let mut terms = polynomial.terms();
    let (Some((atoms, value)), None) = (terms.next(), terms.next()) else { return None };
    let number = match atoms {
        [] if value.is_negative() => Some(Rational::from(-1)).filter(|sign| sign != value)?,
        [] if !value.is_integer() => Some(value.numerator()).filter(|numerator| !numerator.is_one())?,
        [] => (SMALL_PRIMES.map(Rational::from).into_iter())
            .find(|prime| prime < value && value.bits() < 32 && value.div_or_zero(prime).is_integer())?,
        _ if !value.is_one() => value.clone(),
        [_] => return None,
        [first, rest @ ..] => return Some([monomial(&[*first]), monomial(rest)]),
    };
    let rest = Polynomial::monomial(value.div_or_zero(&number), atoms.to_vec());
    Some([Polynomial::constant(number), rest])
}

/// Two simpler exponents with this sum.
fn summands(exponent: &Polynomial) -> Option<[Polynomial; 2]> {
    let is_moderate = |(atoms, value): (&[usize], &Rational)| {
        value.abs() <= Rational::from(if atoms.is_empty() { MAX_SHIFT } else { MAX_COEFFICIENT })
    };
    let (atoms, value) = exponent.terms().next().filter(|_| exponent.terms().all(is_moderate))?;
    let part = match exponent.terms().len() {
        1 if atoms.is_empty() || value.abs().is_one() => return None,
        1 => Polynomial::monomial(value.halve().0, atoms.to_vec()),
        _ => Polynomial::monomial(value.clone(), atoms.to_vec()),
    };
    Some([difference(exponent, &part), part])
}

impl Problem<'_, '_> {
    pub fn has_type(&self, polynomial: &Polynomial, ty: Numeric) -> bool {
        polynomial.terms().all(|(atoms, value)| self.type_of_monomial(atoms).max(Numeric::of(value)) <= ty)
    }

    pub fn describe_power(&mut self, atom: usize, [a, k]: [&Term; 2], arguments: &[Polynomial]) -> Result<()> {
        let (term, base, exponent) = (Primitive::Power.of([a, k]), &arguments[0], &arguments[1]);
        if self.has_type(exponent, Numeric::Int) {
            if let Some(equation) = self.simpler_power(base, exponent)? {
                return self.rewrite_by(atom, &term, &equation);
            }
            let normal = Primitive::Power.of([&self.term_of(base), &self.term_of(exponent)]);
            if normal != term {
                return self.rewrite_as(atom, &term, &normal);
            }
            self.powers.all.push(Power { atoms: vec![atom], base: base.clone(), exponent: exponent.clone() });
        }
        self.assume_type(&[atom])?;
        self.assume_positive(a, k)?;
        if !is_nonzero_number(base) {
            return self.describe_variable_base(a, k, exponent);
        }
        let Some(other) = self.powers.opposite(atom) else { return Ok(()) };
        let sum =
            self.fact(Fact::PowerOfSum, &[a, k, &self.term_of(&negated(exponent))]).given(self.signature, nonzero(a));
        let one = Primitive::Power.of([a, &Term::number(0)]);
        match self.restate(&sum, &one)? {
            Some(equation) => self.add_rewrite(&[atom, other], turned_round(&equation)),
            None => Ok(()),
        }
    }

    fn assume_positive(&mut self, a: &Term, k: &Term) -> Result<()> {
        let positive = self.fact(Fact::PowerOfPositive, &[a, k]);
        match a.as_number() {
            Some(base) if base.is_positive() => self.assume(&positive.given(self.signature, Rule::Truth.into())),
            _ => self.assume(&positive),
        }
    }

    /// The laws that hold only for some values of the base.
    fn describe_variable_base(&mut self, a: &Term, k: &Term, exponent: &Polynomial) -> Result<()> {
        self.assume_lemma(Lemma::PowerOfNonNegative, &[a, k])?;
        match summands(exponent).filter(|_| self.has_type(exponent, Numeric::Int)) {
            Some([k, l]) => self.assume_fact(Fact::PowerOfSum, &[a, &self.term_of(&k), &self.term_of(&l)]),
            None => Ok(()),
        }
    }

    /// An equation that expresses the power by simpler ones.
    fn simpler_power(&mut self, base: &Polynomial, exponent: &Polynomial) -> Result<Option<Known>> {
        let (a, k) = (&self.term_of(base), &self.term_of(exponent));
        if let Some(parts) = factors(base) {
            let [a, b] = &parts.map(|part| self.term_of(&part));
            return Ok(Some(self.fact(Fact::PowerOfProduct, &[a, b, k])));
        }
        match base.as_constant() {
            Some(value) if value.is_one() => return Ok(Some(self.fact(Fact::PowerOfOne, &[k]))),
            Some(value) if !value.is_integer() => {
                let whole = &Term::number(value.denominator());
                let law = self.lemma(Lemma::PowerOfInverse, &[whole, a, k]);
                let law = law.given(self.signature, self.fact(Fact::PowerOfOne, &[k]).proof);
                return Ok(Some(law.given(self.signature, nonzero(whole))));
            }
            _ => {}
        }
        let parts = summands(exponent).map(|parts| parts.map(|part| self.term_of(&part)));
        Ok(match &parts {
            Some([k, l]) if is_nonzero_number(base) => {
                Some(self.fact(Fact::PowerOfSum, &[a, k, l]).given(self.signature, nonzero(a)))
            }
            Some([n, m]) if self.has_type(exponent, Numeric::Nat) => Some(self.fact(Fact::PowerOfNatSum, &[a, n, m])),
            _ if !is_nonzero_number(base)
                && exponent.terms().next().is_some()
                && exponent.terms().all(|term| term.1.is_negative()) =>
            {
                Some(self.fact(Fact::PowerOfNegative, &[a, &self.term_of(&negated(exponent))]))
            }
            _ => None,
        })
    }

    /// Describes the atom `1 / a`.
    pub fn describe_inverse(&mut self, atom: usize, a: &Term, divisor: &Polynomial) -> Result<()> {
        let term = inverse(a);
        let Some((atoms, lead)) = variable_terms(divisor).last() else {
            return self.rewrite_as(atom, &term, &inverse(&self.term_of(divisor)));
        };
        let monic = scaled(&Rational::ONE.div_or_zero(lead), divisor);
        let parts = if lead.is_one() { factors(divisor) } else { Some([Polynomial::constant(lead.clone()), monic]) };
        if let Some(parts) = parts {
            let [a, b] = &parts.map(|part| self.term_of(&part));
            let law = self.lemma(Lemma::InverseOfProduct, &[a, b]);
            return self.rewrite_by(atom, &term, &law);
        }
        if let Some(power) = self.powers.of_atom(atoms[0])
            && divisor.terms().len() == 1
            && is_nonzero_number(&power.base)
        {
            let law = self.fact(Fact::PowerOfNegative, &[&self.term_of(&power.base), &self.term_of(&power.exponent)]);
            return self.rewrite_by(atom, &term, &turned_round(&law));
        }
        self.assume_fact(Fact::InverseCases, &[a])?;
        self.assume_lemma(Lemma::InverseSign, &[a])
    }

    /// Treats the powers of one number in a monomial as one power.
    pub fn describe_product_of_powers(&mut self, atoms: &[usize]) -> Result<()> {
        let powers = atoms.iter().filter_map(|&atom| self.powers.of_atom(atom));
        let mut powers = powers.filter(|power| is_nonzero_number(&power.base));
        let Some(mut product) = powers.next().cloned() else { return Ok(()) };
        let base = product.base.clone();
        for power in powers.filter(|power| power.base == base) {
            product.atoms.extend(&power.atoms);
            product.exponent = product.exponent.plus(&Rational::ONE, &power.exponent);
        }
        if product.atoms != atoms {
            return self.add_columns(&monomial(&product.atoms), Origin::Fact);
        }
        let (a, k) = (self.term_of(&base), self.term_of(&product.exponent));
        self.powers.all.push(product);
        self.assume_positive(&a, &k)
    }
}

fn turned_round(equation: &Known) -> Known {
    match equation.formula.as_equation() {
        Some((_, left, right)) => {
            Known { formula: equal(&right, &left), proof: symmetric(&Type::RAT, &left, equation.proof.clone()) }
        }
        None => equation.clone(),
    }
}
