//! The built-in facts: all that is known of numbers beyond evaluation, induction and the arithmetic rule.

use super::{Error, Primitive, Signature, Statement, Term, TheoremId, Type, Var};

/// `a`, `b` are rationals, `k`, `l` integers, `n`, `m` naturals and `p` is positive. Variables are quantified in the
/// order in which this sentence names them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fact {
    /// `0 <= n`
    NatNonNegative,
    /// `1 <= p`
    PosAtLeastOne,
    /// `k < l -> k + 1 <= l`
    IntDiscrete,
    /// `a <= b -> b <= a -> a = b`
    RatAntisymmetric,
    /// `floor a <= a & a < floor a + 1`
    FloorBounds,
    /// `(a = 0 -> 1 / a = 0) & (not a = 0 -> a * (1 / a) = 1)`
    InverseCases,
    /// `(a <= b -> min a b = a) & (b <= a -> min a b = b)`
    MinCases,
    /// `(a <= b -> max a b = b) & (b <= a -> max a b = a)`
    MaxCases,
    /// `(0 <= a -> abs a = a) & (a <= 0 -> abs a = -a)`
    AbsCases,
    /// `div k l = floor (k / l)`
    DivIsFloor,
    /// `mod k l = k - l * div k l`
    ModIsRemainder,
    /// `a ** (n + m) = a ** n * a ** m`
    PowerOfNatSum,
    /// `not a = 0 -> a ** (k + l) = a ** k * a ** l`
    PowerOfSum,
    /// `a ** -k = 1 / a ** k`
    PowerOfNegative,
    /// `(a * b) ** k = a ** k * b ** k`
    PowerOfProduct,
    /// `0 < a -> 0 < a ** k`
    PowerOfPositive,
    /// `1 <= a -> k <= l -> a ** k <= a ** l`
    PowerIncreasing,
    /// `1 ** k = 1`
    PowerOfOne,
}

impl Fact {
    pub const ALL: [Self; 18] = [
        Self::NatNonNegative,
        Self::PosAtLeastOne,
        Self::IntDiscrete,
        Self::RatAntisymmetric,
        Self::FloorBounds,
        Self::InverseCases,
        Self::MinCases,
        Self::MaxCases,
        Self::AbsCases,
        Self::DivIsFloor,
        Self::ModIsRemainder,
        Self::PowerOfNatSum,
        Self::PowerOfSum,
        Self::PowerOfNegative,
        Self::PowerOfProduct,
        Self::PowerOfPositive,
        Self::PowerIncreasing,
        Self::PowerOfOne,
    ];

    pub fn theorem(self) -> TheoremId {
        TheoremId(self as usize)
    }

    fn formula(self) -> Term {
        use Primitive::{Abs, Add, Div, Divide, Floor, Max, Min, Mod, Multiply, Negate, Power, Subtract};
        let types = [Type::RAT, Type::RAT, Type::INT, Type::INT, Type::NAT, Type::NAT, Type::POS];
        let vars: [Var; 7] = std::array::from_fn(|i| Var::new(&"abklnmp"[i..=i], types[i].clone()));
        let [a, b, k, l, n, m, p] = &vars.each_ref().map(Var::term);
        let [zero, one] = &[0, 1].map(Term::number);
        let le = |x: &Term, y: &Term| Primitive::AtMost.of([x, y]).holds();
        let lt = |x: &Term, y: &Term| Primitive::Less.of([x, y]).holds();
        let eq = |x: &Term, y: &Term| Primitive::Equal.of([x, y]).holds();
        let choice = |value: &Term, x, y| le(a, b).implies(&eq(value, x)).and(&le(b, a).implies(&eq(value, y)));
        let power = |exponent: &Term| Power.of([a, exponent]);
        let power_of_sum = |x, y| eq(&power(&Add.of([x, y])), &Multiply.of([&power(x), &power(y)]));
        let (floor, inverse, abs) = (&Floor.of([a]), &Divide.of([one, a]), &Abs.of([a]));
        let body = match self {
            Self::NatNonNegative => le(zero, n),
            Self::PosAtLeastOne => le(one, p),
            Self::IntDiscrete => lt(k, l).implies(&le(&Add.of([k, one]), l)),
            Self::RatAntisymmetric => le(a, b).implies(&le(b, a).implies(&eq(a, b))),
            Self::FloorBounds => le(floor, a).and(&lt(a, &Add.of([floor, one]))),
            Self::InverseCases => (eq(a, zero).implies(&eq(inverse, zero)))
                .and(&eq(a, zero).negation().implies(&eq(&Multiply.of([a, inverse]), one))),
            Self::MinCases => choice(&Min.of([a, b]), a, b),
            Self::MaxCases => choice(&Max.of([a, b]), b, a),
            Self::AbsCases => le(zero, a).implies(&eq(abs, a)).and(&le(a, zero).implies(&eq(abs, &Negate.of([a])))),
            Self::DivIsFloor => eq(&Div.of([k, l]), &Floor.of([&Divide.of([k, l])])),
            Self::ModIsRemainder => eq(&Mod.of([k, l]), &Subtract.of([k, &Multiply.of([l, &Div.of([k, l])])])),
            Self::PowerOfNatSum => power_of_sum(n, m),
            Self::PowerOfSum => eq(a, zero).negation().implies(&power_of_sum(k, l)),
            Self::PowerOfNegative => eq(&power(&Negate.of([k])), &Divide.of([one, &power(k)])),
            Self::PowerOfProduct => {
                eq(&Power.of([&Multiply.of([a, b]), k]), &Multiply.of([&power(k), &Power.of([b, k])]))
            }
            Self::PowerOfPositive => lt(zero, a).implies(&lt(zero, &power(k))),
            Self::PowerIncreasing => le(one, a).implies(&le(k, l).implies(&le(&power(k), &power(l)))),
            Self::PowerOfOne => eq(&Power.of([one, k]), one),
        };
        Term::all(&vars.into_iter().filter(|var| body.mentions(var)).collect::<Vec<_>>(), &body)
    }
}

impl Signature {
    pub(super) fn add_facts(&mut self) -> Result<(), Error> {
        for fact in Fact::ALL {
            let statement = Statement { type_parameters: vec![], parameters: vec![], formula: fact.formula() };
            let id = self.claim(format!("{fact:?}").into(), statement)?;
            self.theorem(id).evidence.get_or_init(Default::default);
        }
        Ok(())
    }
}
