//! Normal forms: the kernel's polynomials, with atoms rewritten by proved equations.
//!
//! So `2 ** -(p + 1)` is `2 ** -p / 2` even inside a product, and the search never sees the first. A certificate pays
//! for the rewriting with multiples of the equations.

use std::collections::BTreeMap;

use super::{
    parts::{Rewrite, Source},
    state::Problem,
};
use crate::{
    arith::{
        build::{atoms_of, constant_term, equal, quotient, variable_terms},
        failure::Result,
        lemma::Lemma,
        simplex::cost,
    },
    derived::Known,
    guard::deep,
    kernel::{Numeric, Polynomial, Primitive, Proof, Term},
    number::Rational,
};

/// For each rule, the multiple of its change that was added.
pub type Cofactors = BTreeMap<usize, Polynomial>;

impl Problem<'_, '_> {
    pub fn normal_form(&mut self, term: &Term) -> Result<Polynomial> {
        let polynomial = self.numbering.polynomial(term)?;
        self.normalize(polynomial)
    }

    pub fn normalize(&mut self, polynomial: Polynomial) -> Result<Polynomial> {
        let length: usize = variable_terms(&polynomial).map(|(_, coefficient)| cost(coefficient) / 8).sum();
        self.budget.spend(polynomial.terms().len() + length, self.machine)?;
        atoms_of(&polynomial).try_for_each(|atom| deep(|| self.examine(atom)))?;
        Ok(self.reduce(polynomial, self.rewrites.len())?.0)
    }

    /// Applies the first `count` rules.
    pub fn reduce(&mut self, mut polynomial: Polynomial, count: usize) -> Result<(Polynomial, Cofactors)> {
        let mut cofactors = Cofactors::new();
        loop {
            let step = polynomial.terms().find_map(|(atoms, coefficient)| {
                atoms.iter().find_map(|&atom| {
                    let rule = self.atoms.get(atom)?.as_ref()?.rewrite.filter(|rule| *rule < count)?;
                    Some((rule, Polynomial::monomial(coefficient.clone(), quotient(atoms, &self.rewrites[rule].left)?)))
                })
            });
            let Some((rule, cofactor)) = step else { return Ok((polynomial, cofactors)) };
            self.budget
                .spend(self.rewrites[rule].change.terms().len() + polynomial.terms().len() / 8 + 1, self.machine)?;
            polynomial = polynomial.plus(&Rational::ONE, &cofactor.times(&self.rewrites[rule].change)?);
            let sum = cofactors.remove(&rule).unwrap_or_default().plus(&Rational::ONE, &cofactor);
            cofactors.insert(rule, sum);
        }
    }

    /// From now on, the right side of `equation` replaces `left`, the monomial on its left.
    pub fn add_rewrite(&mut self, left: &[usize], equation: Known) -> Result<()> {
        let Some((_, _, right)) = equation.formula.as_equation() else { return self.assume(&equation) };
        if atoms_of(&self.normal_form(&right)?).any(|atom| left.contains(&atom)) {
            return self.assume(&equation);
        }
        let change = self.numbering.constraint(&equation.formula)?.polynomial;
        let proof = self.share(&equation.formula, Source::Derived(equation.proof));
        self.atom_mut(left[0]).rewrite = Some(self.rewrites.len());
        self.rewrites.push(Rewrite { left: left.to_vec(), change, equation: Known { proof, ..equation } });
        Ok(())
    }

    pub fn is_rewritten(&self, atom: usize) -> bool {
        self.atoms[atom].as_ref().and_then(|atom| atom.rewrite).is_some_and(|rule| self.rewrites[rule].left.len() == 1)
    }

    /// Proves `left = right`, if they have the same normal form.
    pub fn identity(&mut self, left: &Term, right: &Term) -> Result<Option<Proof>> {
        if self.normal_form(left)? != self.normal_form(right)? {
            return Ok(None);
        }
        let trichotomy = self.lemma(Lemma::Trichotomy, &[]).proof;
        let source =
            Source::Identity { left: left.clone(), right: right.clone(), rules: self.rewrites.len(), trichotomy };
        Ok(Some(self.share(&equal(left, right), source)))
    }

    pub fn is_integral(&self, atoms: &[usize]) -> bool {
        self.type_of_monomial(atoms) <= Numeric::Int
    }

    pub fn type_of_monomial(&self, atoms: &[usize]) -> Numeric {
        let types = atoms.iter().map(|&atom| self.atoms[atom].as_ref().map_or(Numeric::Rat, |atom| atom.ty));
        types.max().unwrap_or(Numeric::Pos)
    }

    pub fn term_of_monomial(&self, atoms: &[usize]) -> Term {
        let factors = atoms.iter().map(|&atom| self.numbering.terms()[atom].clone());
        factors.reduce(|product, factor| Primitive::Multiply.of([&product, &factor])).unwrap_or(Term::number(1))
    }

    /// A term with this normal form, of the least type that its atoms and coefficients allow.
    pub fn term_of(&self, polynomial: &Polynomial) -> Term {
        let summands = variable_terms(polynomial).map(|(atoms, coefficient)| {
            let product = self.term_of_monomial(atoms);
            match coefficient.to_i64() {
                Some(1) => product,
                Some(-1) => Primitive::Negate.of([&product]),
                _ => Primitive::Multiply.of([&Term::number(coefficient.clone()), &product]),
            }
        });
        let constant = Some(constant_term(polynomial)).filter(|value| !value.is_zero()).map(Term::number);
        summands.chain(constant).reduce(|sum, summand| Primitive::Add.of([&sum, &summand])).unwrap_or(Term::number(0))
    }
}
