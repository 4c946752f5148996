//! Loops, against the kernel's machine.

use proptest::{collection::vec, prelude::*, test_runner::RngSeed};

use super::{assert_agreement, numbers::number, runners};
use crate::{kernel::tests::build::*, number::Rational};

/// What a recursion along two lists returns, from their heads, a further argument, and the call on their tails.
type Body = fn([&Term; 3], Rest) -> Term;
/// That call, for each further argument.
type Rest<'a> = &'a dyn Fn(Term) -> Term;

const SUMS: [Body; 12] = [
    |[a, b, x], rest| rest(Add.of([x, &Multiply.of([a, b])])),
    |[a, b, x], rest| rest(Add.of([&Abs.of([&Subtract.of([a, b])]), x])),
    |[a, _, x], rest| rest(Add.of([x, a])),
    |[a, b, x], rest| rest(Max.of([x, &Multiply.of([a, b])])),
    |[a, _, x], rest| rest(Add.of([x, &Add.of([x, a])])),
    |[a, _, x], rest| rest(Add.of([x, &Min.of([x, a])])),
    |[_, b, _], rest| rest(b.clone()),
    |[a, _, x], rest| Add.of([&Abs.of([a]), &rest(x.clone())]),
    |[a, b, x], rest| Add.of([&Multiply.of([a, x]), &rest(b.clone())]),
    |[a, _, x], rest| Add.of([&Multiply.of([a, x]), &rest(Multiply.of([a, x]))]),
    |[_, _, x], rest| Add.of([&rest(Negate.of([x])), &num(1)]),
    |[a, _, x], rest| Subtract.of([a, &rest(x.clone())]),
];

const ELEMENTS: [fn([&Term; 3]) -> Term; 4] = [
    |[a, _, _]| a.clone(),
    |[a, b, x]| Add.of([&Multiply.of([x, a]), b]),
    |[a, b, x]| Add.of([b, &Multiply.of([&Add.of([&Multiply.of([a, x]), &num(1)]), a])]),
    |[a, _, x]| Divide.of([&Floor.of([&Divide.of([&Multiply.of([a, x]), &num(3)])]), &num(1 << 40)]),
];

struct Programs {
    signature: Signature,
    list: Type,
    /// Each takes two lists and a number.
    functions: Vec<Term>,
}

impl Programs {
    fn new() -> Self {
        let mut signature = Signature::default();
        let list = Type::Algebra(signature.list(), [RAT].into());
        let ([a, b, x], [us, vs]) = (&vars(RAT), &vars(list.clone()));
        let cons = |head: &Term, tail: &Term| Term::construct(&list, 1, &[head.clone(), tail.clone()]);
        let mut define = |result: Type, end: &Term, body: &dyn Fn(Rest) -> Term| {
            let (empty, pair) = (|| con(0, []), |head, tail| con(1, [bind(head), bind(tail)]));
            let rules = |f: &Term| {
                vec![
                    rule([empty(), bind(vs), bind(x)], end),
                    rule([pair(a, us), empty(), bind(x)], end),
                    rule([pair(a, us), pair(b, vs), bind(x)], &body(&|next| app(f, &[us, vs, &next]))),
                ]
            };
            signature.program(arrow([list.clone(), list.clone(), RAT, result]), rules).unwrap()
        };
        let mut functions = SUMS.map(|body| define(RAT, x, &|rest| body([a, b, x], rest))).to_vec();
        let end = &cons(x, &Term::construct(&list, 0, &[]));
        for element in ELEMENTS {
            functions.push(define(list.clone(), end, &|rest| cons(&element([a, b, x]), &rest(x.clone()))));
        }
        Self { signature, list, functions }
    }

    fn calls(&self, left: impl Iterator<Item = Term>, right: impl Iterator<Item = Term>, last: &Term) -> Vec<Term> {
        let empty = || Term::construct(&self.list, 0, &[]);
        let cons = |tail, head| Term::construct(&self.list, 1, &[head, tail]);
        let (left, right) = (left.fold(empty(), cons), right.fold(empty(), cons));
        self.functions.iter().map(|function| app(function, &[&left, &right, last])).collect()
    }
}

#[test]
fn long_loops_go_on_after_strides_collections_and_fractions() {
    let programs = Programs::new();
    let entry = |index: i64| {
        let divisor = if index % 190 == 7 { num(3) } else { Power.of([&num(2), &num(index % 150)]) };
        Divide.of([&num([1, -1, i64::MAX][index as usize % 3]), &divisor])
    };
    assert_agreement(&programs.signature, &programs.calls((0..600).map(entry), (5..620).map(entry), &entry(70)));
}

#[test]
fn a_sum_with_an_unknown_keeps_its_order() {
    let (programs, x) = (Programs::new(), &var(RAT));
    let known = || (1..4).map(num);
    let with_unknown = known().chain([x.clone()]).chain(known());
    for call in [programs.calls(known(), known(), x), programs.calls(with_unknown, (0..9).map(num), &num(1))].concat() {
        let function = lam(&[x], &call);
        for runner in runners(&programs.signature) {
            assert_eq!(runner.run(&function).unwrap(), programs.signature.machine().run(&function).unwrap());
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(2104), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn loops_agree_with_the_kernel(left in vec(number(), 0..7), right in vec(number(), 0..7), last in number()) {
        let (programs, terms) = (Programs::new(), |numbers: Vec<Rational>| numbers.into_iter().map(Term::number));
        assert_agreement(&programs.signature, &programs.calls(terms(left), terms(right), &Term::number(last)));
    }
}
