//! Boolean terms, read as the formulas that they amount to.

use super::{
    citation::{Citation, Move},
    matcher::{Matcher, Reading},
};
use crate::{
    guard::deep,
    kernel::{Const, Formula, Kind, Term, Type},
};

/// `a & b`, `a or b` or `not a` for a boolean term of that shape.
fn connective(test: &Term) -> Option<Term> {
    let (head, arguments) = test.spine();
    let (Kind::Const(Const::Case, types), &[a, yes, no]) = (head.kind(), &arguments[..]) else { return None };
    let is = |term: &Term, value| *term == Term::boolean(value);
    match () {
        () if types[0] != Type::boole() => None,
        () if is(yes, false) && is(no, true) => Some(a.holds().negation()),
        () if is(no, false) => Some(a.holds().and(&yes.holds())),
        () => is(yes, true).then(|| a.holds().or(&no.holds())),
    }
}

/// `b` for `b = True`, and `not b` for `b = False`.
fn truth_value(test: &Term) -> Option<Term> {
    let (_, left, right) = test.holds().as_equation()?;
    [(&left, &right), (&right, &left)].into_iter().find_map(|(subject, value)| {
        (*value == Term::boolean(true))
            .then(|| subject.holds())
            .or_else(|| (*value == Term::boolean(false)).then(|| subject.holds().negation()))
    })
}

impl Matcher<'_, '_> {
    /// What a boolean term says, if it is a connective.
    pub fn as_formula(&mut self, test: &Term) -> Option<Term> {
        if self.reading == Reading::Narrow {
            return connective(test);
        }
        let signature = self.signature();
        let formula = connective(test).or_else(|| truth_value(test)).or_else(|| {
            let unfolded = std::iter::successors(Some(test.clone()), |test| signature.unfold_head(test)).last()?;
            let read = |test: &Term| connective(test).or_else(|| truth_value(test));
            read(&unfolded).or_else(|| {
                signature
                    .type_of(&unfolded)
                    .ok()
                    .filter(|_| matches!(unfolded.head().as_const(), Some(Const::Defined(_))))?;
                read(&self.machine.normalize(&unfolded, &|_| true).ok()?)
            })
        })?;
        let Formula::Holds(inner) = formula.formula() else { return Some(formula) };
        Some(deep(|| self.as_formula(&inner)).unwrap_or(formula))
    }

    /// The formula with all boolean connectives in it read so, but for those under a quantifier.
    pub fn spelt_out(&mut self, formula: &Term) -> Term {
        deep(|| match formula.formula() {
            Formula::Holds(test) => self.as_formula(&test).map_or(formula.clone(), |read| self.spelt_out(&read)),
            Formula::Implies(a, b) => self.spelt_out(&a).implies(&self.spelt_out(&b)),
            Formula::And(a, b) => self.spelt_out(&a).and(&self.spelt_out(&b)),
            Formula::Or(a, b) => self.spelt_out(&a).or(&self.spelt_out(&b)),
            _ => formula.clone(),
        })
    }

    /// In the wide reading, a citation that concludes a boolean connective as one that concludes the formula.
    pub fn widened(&mut self, citation: &Citation) -> Option<Citation> {
        let Formula::Holds(test) = (self.reading == Reading::Wide).then(|| self.form(citation))? else { return None };
        let formula = self.as_formula(&test)?;
        Some(citation.clone().then(Move::Read(formula.clone()), formula))
    }
}
