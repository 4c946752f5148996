//! What is known of each atom and monomial.

use super::{
    parts::{Atom, Cases, Column, Origin, Shape, Theory},
    state::Problem,
};
use crate::{
    arith::{
        build::{atoms_of, inverse, monomial, quotient, variable_terms},
        failure::Result,
        lemma::Lemma,
    },
    kernel::{Constraint, Fact, Numeric, Polynomial, Primitive, Sign, Term},
};

impl Problem<'_, '_> {
    pub fn atom_mut(&mut self, atom: usize) -> &mut Atom {
        self.atoms[atom].get_or_insert(Atom { ty: Numeric::Rat, rewrite: None, cases: Cases::Stated })
    }

    /// Rewrites a new atom, or states its properties.
    pub fn examine(&mut self, atom: usize) -> Result<()> {
        self.atoms.resize_with(self.numbering.terms().len(), || None);
        if self.atoms[atom].is_some() {
            return Ok(());
        }
        let term = self.numbering.terms()[atom].clone();
        self.budget.spend(2 + term.size() / 8, self.machine)?;
        self.atom_mut(atom).ty = self.signature.type_of(&term)?.numeric().unwrap_or(Numeric::Rat);
        let shape = self.shape(&term)?;
        if self.identify(atom, &term, &shape)? {
            return Ok(());
        }
        if self.settings.theory != Theory::Bare {
            self.describe(atom, &term, &shape)?;
        }
        self.register(atom, shape);
        Ok(())
    }

    fn describe(&mut self, atom: usize, term: &Term, shape: &Shape) -> Result<()> {
        let Some((operation, a, b)) = term.as_primitive() else {
            self.describe_application(atom, term)?;
            return self.assume_type(&[atom]);
        };
        let first = self.propositions.len();
        match operation {
            Primitive::Power => return self.describe_power(atom, [a, b], &shape.arguments),
            Primitive::Divide => return self.describe_inverse(atom, b, &shape.arguments[1]),
            _ if !term.has_free() && self.compute_atom(atom, term)? => return Ok(()),
            Primitive::Floor => self.assume_fact(Fact::FloorBounds, &[a])?,
            Primitive::Div => self.add_rewrite(&[atom], self.fact(Fact::DivIsFloor, &[a, b]))?,
            Primitive::Mod => self.add_rewrite(&[atom], self.fact(Fact::ModIsRemainder, &[a, b]))?,
            Primitive::Abs => self.assume_lemma(Lemma::AbsAbove, &[a])?,
            Primitive::Min => self.assume_lemma(Lemma::MinBelow, &[a, b])?,
            _ => self.assume_lemma(Lemma::MaxAbove, &[a, b])?,
        }
        self.assume_type(&[atom])?;
        if matches!(operation, Primitive::Abs | Primitive::Min | Primitive::Max) {
            self.atom_mut(atom).cases = Cases::Withheld(first..self.propositions.len());
        }
        Ok(())
    }

    pub fn assume_type(&mut self, atoms: &[usize]) -> Result<()> {
        match self.type_of_monomial(atoms) {
            Numeric::Pos => self.assume_fact(Fact::PosAtLeastOne, &[&self.term_of_monomial(atoms)]),
            Numeric::Nat => self.assume_fact(Fact::NatNonNegative, &[&self.term_of_monomial(atoms)]),
            Numeric::Int | Numeric::Rat => Ok(()),
        }
    }

    pub fn add_columns(&mut self, polynomial: &Polynomial, origin: Origin) -> Result<()> {
        for (atoms, _) in variable_terms(polynomial) {
            if self.columns.contains_key(atoms) {
                continue;
            }
            self.columns.insert(atoms.to_vec(), Column { variable: self.simplex.new_variable(), origin });
            if origin == Origin::Fact && atoms.len() > 1 && self.settings.theory != Theory::Bare {
                self.assume_type(atoms)?;
                self.describe_product_of_powers(atoms)?;
            }
        }
        Ok(())
    }

    /// States the cases of the atoms that the constraint of `proposition` pushes away from their convex bounds.
    pub fn release_cases(&mut self, proposition: usize, constraint: &Constraint) -> Result<()> {
        for (atoms, coefficient) in constraint.polynomial.terms() {
            for &atom in atoms {
                let Cases::Withheld(own) = self.atom_mut(atom).cases.clone() else { continue };
                let is_min = matches!(self.numbering.terms()[atom].as_primitive(), Some((Primitive::Min, ..)));
                let is_pushed = constraint.sign == Sign::Zero || atoms.len() > 1 || coefficient.is_positive() != is_min;
                if is_pushed && !own.contains(&proposition) {
                    self.state_cases(atom)?;
                }
            }
        }
        Ok(())
    }

    /// States the cases of every atom that has not had them. Tells whether there was one.
    pub fn release_all_cases(&mut self) -> Result<bool> {
        let is_withheld = |atom: &usize| self.atoms[*atom].as_ref().is_some_and(|atom| atom.cases != Cases::Stated);
        let withheld: Vec<usize> = (0..self.atoms.len()).filter(is_withheld).collect();
        withheld.iter().try_for_each(|&atom| self.state_cases(atom))?;
        Ok(!withheld.is_empty())
    }

    fn state_cases(&mut self, atom: usize) -> Result<()> {
        self.atom_mut(atom).cases = Cases::Stated;
        match self.numbering.terms()[atom].clone().as_primitive() {
            Some((Primitive::Abs, a, _)) => self.assume_fact(Fact::AbsCases, &[a]),
            Some((Primitive::Min, a, b)) => self.assume_fact(Fact::MinCases, &[a, b]),
            Some((_, a, b)) => self.assume_fact(Fact::MaxCases, &[a, b]),
            None => Ok(()),
        }
    }

    /// States `abs (a * b) = abs a * abs b` wherever the argument of an `abs` is written as a product or quotient, or
    /// its terms have a common factor.
    pub fn split_absolute_products(&mut self) -> Result<()> {
        let mut atom = 0;
        while let Some(term) = self.numbering.terms().get(atom).cloned() {
            if let Some((Primitive::Abs, argument, _)) = term.as_primitive()
                && self.atoms.get(atom).is_some_and(Option::is_some)
                && let Some([a, b]) = self.factors_of(argument)?
            {
                self.assume_lemma(Lemma::AbsOfProduct, &[&a, &b])?;
            }
            atom += 1;
        }
        Ok(())
    }

    fn factors_of(&mut self, term: &Term) -> Result<Option<[Term; 2]>> {
        let polynomial = self.normal_form(term)?;
        if polynomial.terms().all(|(atoms, _)| atoms.len() < 2) {
            return Ok(None);
        }
        match term.as_primitive() {
            Some((Primitive::Multiply, a, b)) => return Ok(Some([a.clone(), b.clone()])),
            Some((Primitive::Divide, a, b)) => return Ok(Some([a.clone(), inverse(b)])),
            _ => {}
        }
        let common = atoms_of(&polynomial).find_map(|atom| {
            let rest = polynomial.terms().try_fold(Polynomial::default(), |sum, (atoms, coefficient)| {
                Some(sum.plus(coefficient, &monomial(&quotient(atoms, &[atom])?)))
            })?;
            Some([self.term_of_monomial(&[atom]), self.term_of(&rest)])
        });
        Ok(common)
    }
}
