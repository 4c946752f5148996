//! General consequences of the kernel's facts. Each is a theorem, proved when a proof first cites it.

use super::build::{apply, assuming, at_most, by_contradiction, equal, inverse, less};
use crate::{
    derived::Known,
    kernel::{
        Certificate, Error, Fact, Hypothesis, Primitive, Proof, Rule, Signature, Statement, Term, TheoremId, Type, Var,
    },
};

/// Variables are quantified in the order `a b k x y m n`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Lemma {
    /// `not a < b -> not b < a -> a = b`
    Trichotomy,
    /// `a <= abs a & -a <= abs a`
    AbsAbove,
    /// `min a b <= a & min a b <= b`
    MinBelow,
    /// `a <= max a b & b <= max a b`
    MaxAbove,
    /// `abs (a * b) = abs a * abs b`
    AbsOfProduct,
    /// `(0 < a -> 0 < 1 / a) & (a < 0 -> 1 / a < 0)`
    InverseSign,
    /// `1 / (a * b) = 1 / a * (1 / b)`
    InverseOfProduct,
    /// `(a * b) ** k = 1 -> not a = 0 -> b ** k = a ** -k`
    PowerOfInverse,
    /// `0 <= a -> 0 <= a ** k`
    PowerOfNonNegative,
    /// `(x = y -> (x <-> y)) & ((x <-> y) -> x = y)`
    BooleanEquality,
    /// `(n = 0 -> a ** n = 1) & (a = 0 -> 0 < n -> a ** n = 0)`. This and the rest are proved by induction on `n`.
    PowerOfZero,
    /// `0 <= a -> a <= 1 -> m <= n -> a ** n <= a ** m`
    PowerDecreasing,
    /// `0 <= a -> a <= b -> a ** n <= b ** n & (a < b -> 0 < n -> a ** n < b ** n)`
    PowerOfOrdered,
    /// `abs (a ** n) = abs a ** n`
    PowerOfAbs,
    /// `(a ** m) ** n = a ** (m * n)`
    PowerOfPower,
    /// `0 <= a -> 1 + n * (a - 1) <= a ** n`
    Bernoulli,
}

/// The proof of one cites only those before it.
pub const ALL: [Lemma; 16] = [
    Lemma::Trichotomy,
    Lemma::AbsAbove,
    Lemma::MinBelow,
    Lemma::MaxAbove,
    Lemma::AbsOfProduct,
    Lemma::InverseSign,
    Lemma::InverseOfProduct,
    Lemma::PowerOfInverse,
    Lemma::PowerOfNonNegative,
    Lemma::BooleanEquality,
    Lemma::PowerOfZero,
    Lemma::PowerDecreasing,
    Lemma::PowerOfOrdered,
    Lemma::PowerOfAbs,
    Lemma::PowerOfPower,
    Lemma::Bernoulli,
];

/// The variables `a b k x y m n`.
pub type Variables = [Var; 7];

/// The claims of the lemmas in one signature.
pub struct Lemmas([TheoremId; ALL.len()]);

impl Lemmas {
    pub fn claim(signature: &mut Signature) -> Self {
        let vars = variables();
        Self(ALL.map(|lemma| {
            let body = lemma.body(&vars);
            let formula = Term::all(&mentioned(&vars, &body), &body);
            let statement = Statement { type_parameters: Vec::new(), parameters: Vec::new(), formula };
            signature.claim(format!("{lemma:?}").into(), statement).expect("a lemma is well typed")
        }))
    }

    /// Refuses a theorem that cites a lemma before that is proved, which would make it an axiom that nobody declared.
    pub fn check_citations(&self, signature: &Signature, id: TheoremId) -> Result<(), Error> {
        let is_cited = |lemma| signature.theorem(id).evidence().is_some_and(|evidence| evidence.cited.contains(lemma));
        let is_sound = self.0.iter().all(|lemma| signature.theorem(*lemma).is_proved() || !is_cited(lemma));
        if is_sound { Ok(()) } else { Err(Error::Malformed("a lemma of arithmetic is cited without a proof")) }
    }

    pub(super) fn theorem(&self, lemma: Lemma) -> TheoremId {
        self.0[lemma as usize]
    }
}

pub fn variables() -> Variables {
    let types = [Type::RAT, Type::RAT, Type::INT, Type::boole(), Type::boole(), Type::NAT, Type::NAT];
    std::array::from_fn(|index| Var::new(&"abkxymn"[index..=index], types[index].clone()))
}

pub fn mentioned(vars: &Variables, body: &Term) -> Vec<Var> {
    vars.iter().filter(|var| body.mentions(var)).cloned().collect()
}

impl Lemma {
    pub fn body(self, vars: &Variables) -> Term {
        use Primitive::{Abs, Add, Max, Min, Multiply, Negate, Power, Subtract};
        let [a, b, k, x, y, m, n] = &vars.each_ref().map(Var::term);
        let (zero, product) = (&Term::number(0), &Multiply.of([a, b]));
        let (one, power) = (&Term::number(1), &Power.of([a, n]));
        match self {
            Self::PowerOfZero => (equal(n, zero).implies(&equal(power, one)))
                .and(&equal(a, zero).implies(&less(zero, n).implies(&equal(power, zero)))),
            Self::PowerDecreasing => at_most(zero, a)
                .implies(&at_most(a, one).implies(&at_most(m, n).implies(&at_most(power, &Power.of([a, m]))))),
            Self::PowerOfOrdered => {
                let strictly = less(a, b).implies(&less(zero, n).implies(&less(power, &Power.of([b, n]))));
                at_most(zero, a).implies(&at_most(a, b).implies(&at_most(power, &Power.of([b, n])).and(&strictly)))
            }
            Self::PowerOfAbs => equal(&Abs.of([power]), &Power.of([&Abs.of([a]), n])),
            Self::PowerOfPower => equal(&Power.of([&Power.of([a, m]), n]), &Power.of([a, &Multiply.of([m, n])])),
            Self::Bernoulli => {
                at_most(zero, a).implies(&at_most(&Add.of([one, &Multiply.of([n, &Subtract.of([a, one])])]), power))
            }
            Self::Trichotomy => less(a, b).negation().implies(&less(b, a).negation().implies(&equal(a, b))),
            Self::AbsAbove => at_most(a, &Abs.of([a])).and(&at_most(&Negate.of([a]), &Abs.of([a]))),
            Self::MinBelow => at_most(&Min.of([a, b]), a).and(&at_most(&Min.of([a, b]), b)),
            Self::MaxAbove => at_most(a, &Max.of([a, b])).and(&at_most(b, &Max.of([a, b]))),
            Self::AbsOfProduct => equal(&Abs.of([product]), &Multiply.of([&Abs.of([a]), &Abs.of([b])])),
            Self::InverseSign => {
                less(zero, a).implies(&less(zero, &inverse(a))).and(&less(a, zero).implies(&less(&inverse(a), zero)))
            }
            Self::InverseOfProduct => equal(&inverse(product), &Multiply.of([&inverse(a), &inverse(b)])),
            Self::PowerOfInverse => equal(&Power.of([product, k]), &Term::number(1)).implies(
                &equal(a, zero).negation().implies(&equal(&Power.of([b, k]), &Power.of([a, &Negate.of([k])]))),
            ),
            Self::PowerOfNonNegative => at_most(zero, a).implies(&at_most(zero, &Power.of([a, k]))),
            Self::BooleanEquality => {
                let same = x.holds().implies(&y.holds()).and(&y.holds().implies(&x.holds()));
                let equation = Term::equation(&Type::boole(), x, y);
                equation.implies(&same).and(&same.implies(&equation))
            }
        }
    }

    /// The instances from which the search proves the lemma.
    pub fn facts(self, signature: &Signature, vars: &Variables, lemmas: &Lemmas) -> Vec<Known> {
        use Primitive::{Multiply, Negate};
        let [a, b, k, ..] = &vars.each_ref().map(Var::term);
        let (zero, product, minus_one) = (&Term::number(0), &Multiply.of([a, b]), &Negate.of([&Term::number(1)]));
        let fact = |fact, terms: &[&Term]| Known::fact(signature, fact, terms);
        match self {
            Self::PowerDecreasing => {
                let id = lemmas.theorem(Self::PowerOfZero);
                let general = Known::new(
                    signature.theorem(id).statement.formula.clone(),
                    Rule::Theorem(id, Vec::new(), Vec::new()),
                );
                vec![general.at(signature, a).at(signature, &vars[5].term())]
            }
            Self::AbsAbove => vec![fact(Fact::AbsCases, &[a])],
            Self::MinBelow => vec![fact(Fact::MinCases, &[a, b])],
            Self::MaxAbove => vec![fact(Fact::MaxCases, &[a, b])],
            Self::AbsOfProduct => [product, a, b].map(|term| fact(Fact::AbsCases, &[term])).into(),
            Self::InverseSign => vec![fact(Fact::InverseCases, &[a])],
            Self::InverseOfProduct => ([product, a, b].into_iter())
                .map(|base| fact(Fact::PowerOfNegative, &[base, &Term::number(1)]))
                .chain([fact(Fact::PowerOfProduct, &[a, b, minus_one])])
                .collect(),
            Self::PowerOfInverse => {
                vec![fact(Fact::PowerOfProduct, &[a, b, k]), fact(Fact::PowerOfSum, &[a, k, &Negate.of([k])])]
            }
            Self::PowerOfNonNegative => {
                vec![fact(Fact::PowerOfPositive, &[a, k]), fact(Fact::PowerOfProduct, &[zero, zero, k])]
            }
            _ => Vec::new(),
        }
    }
}

/// Written out, because the search proves every equation by it.
pub fn trichotomy(signature: &Signature, vars: &Variables) -> Proof {
    let [a, b, ..] = &vars.each_ref().map(Var::term);
    let ordered = |small, large, not_above| {
        let (denial, sum) = (Hypothesis::new("H", at_most(small, large).negation()), [0, 1].map(Certificate::Premise));
        let falsity = Rule::Arithmetic(vec![not_above, denial.proof()], Certificate::Sum(sum.into())).into();
        by_contradiction(&Primitive::AtMost.of([small, large]), denial, falsity)
    };
    let antisymmetric = Known::fact(signature, Fact::RatAntisymmetric, &[a, b]).proof;
    assuming(&less(a, b).negation(), |first| {
        assuming(&less(b, a).negation(), |second| {
            apply(&apply(&antisymmetric, &ordered(a, b, second)), &ordered(b, a, first))
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lemma_may_be_cited_only_once_it_is_proved() {
        let mut signature = Signature::default();
        let lemmas = Lemmas::claim(&mut signature);
        let lemma = lemmas.theorem(Lemma::Trichotomy);
        let (statement, citation) = (signature.theorem(lemma).statement.clone(), Rule::Theorem(lemma, vec![], vec![]));
        let id = signature.add_theorem("Copy".into(), statement, citation.into()).unwrap();
        assert!(lemmas.check_citations(&signature, id).is_err());

        let vars = variables();
        let general = |proof, var: &Var| Rule::AllIntro(crate::kernel::Mode::Computational, var.clone(), proof).into();
        signature.prove(lemma, vars[..2].iter().rfold(trichotomy(&signature, &vars), general)).unwrap();
        assert!(lemmas.check_citations(&signature, id).is_ok());
    }
}
