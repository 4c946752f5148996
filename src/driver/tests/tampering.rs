//! Real proofs, altered at random and handed straight to the kernel, are rejected or still prove something true.

use std::cell::Cell;

use proptest::{prelude::*, test_runner::TestRunner};
use rustc_hash::FxHashMap;

use super::{Checked, seeded};
use crate::{
    kernel::{
        Binder, Certificate, Const, Formula, Hypothesis, Kind, Numeric, Polynomial, Primitive, Proof, Rule, Side,
        Signature, Statement, Term, Type, Var,
    },
    number::Rational,
};

/// Every statement quantifies over numbers and then has no quantifier, so its instances can be evaluated.
const THEORY: &str = "
    var a b c : rat
    var n m : nat
    const Sum : nat => nat | Sum Zero -> 0 | Sum (Succ n) -> Sum n + (n + 1)
    inductive Even : nat => ncprop | EvenZero : Even 0 | EvenStep : all n. Even n -> Even (n + 2)
    theorem Chain : all a b. a < b -> b <= 2 -> a < 2 by arith;
    theorem Triangle : all a b. abs (a + b) <= abs a + abs b by arith;
    theorem Discrete : all n m. n < m -> n + 1 <= m by arith;
    theorem Scale : all a b c. 0 <= c -> a <= b -> a * c <= b * c by arith;
    theorem Square : all a. 2 * a <= a * a + 1 by arith;
    theorem Cancel : all a. 0 < a -> a / a = 1 by arith;
    theorem Order : all a b. min a b < 1 -> a < 1 or b < 1 by arith;
    theorem Growth : all n. 1 <= 2 ** n by arith;
    theorem Swap : all a b. a < 1 & b <= 2 -> b <= 2 & a < 1 by auto;
    theorem Same : all a b. a = b -> b < 2 -> a < 2 proof assume a b E H; rewrite E; use H; qed
    theorem Gauss : all n. 2 * Sum n = n * (n + 1) proof ind; { arith; } { assume n IH; ng; arith; } qed
    theorem Split : all n. n = 0 or 1 <= n proof assume n; cases n then arith; qed
    theorem Parity : all n. n = 2 -> mod n 2 = 0 proof
      assume n E; have H : Even n { rewrite E; use EvenStep; use EvenZero; }
      elim H then arith; qed
    theorem Witness : all n. n < n + 2 proof
      assume n; have H : ex m. n < m & m < n + 2 { witness n + 1; arith; } obtain m Low High := H; arith; qed
    coinductive Safe : rat => ncprop | SafeStep : all a. 3 <= a -> Safe (a + 5) -> Safe a
    theorem Invariant : all a. 2 + 2 <= a -> 3 <= a proof
      have H : all a. 2 + 2 <= a -> Safe a { coind; assume IH a Large; use SafeStep; arith; use IH; arith; }
      assume a Large; obtain Low Rest := H a Large; use Low; qed
    theorem Done : all a. 3 <= a + 1 -> 2 < a + 1 proof
      have H : all a. 3 <= a -> Safe a { coind; assume IH a Large; use SafeStep; use Large; use IH; arith; }
      have K : all a. 3 <= a -> Safe a
        { coind; assume IH a Large; use SafeStep; use Large; use SafeDone; use H; arith; }
      assume a Large; obtain Low Rest := K (a + 1) Large; arith; qed
    coinductive Bits : rat => prop | Bit : all k : int. allnc a. a < 3 -> Bits (a - k) -> Bits a
    theorem Digit : all a. a <= 2 -> a < 3 proof
      have H : all a. a <= 2 -> Bits a { coind; assume IH a Small; use Bit 1; arith; use IH; arith; }
      assume a Small; obtain k High Rest := H a Small; use High; qed";

/// A change that is made in the statement and the proof alike, so that most rules still fit together.
#[derive(Clone, Debug)]
enum Everywhere {
    Nothing,
    Numeral(i64, i64),
    Operation(Primitive, Primitive),
    Widen(Numeric),
}

/// A change at one rule.
#[derive(Clone, Debug)]
enum Locally {
    /// Puts the proof that was rebuilt so many steps earlier in its place.
    Reuse(usize),
    Mirror,
    /// Forges a certificate, or the step of a coinduction.
    Forge(i64),
}

struct Tamperer<'s> {
    signature: &'s Signature,
    everywhere: Everywhere,
    /// By the number of the rule in the order of rebuilding.
    locally: FxHashMap<usize, Locally>,
    rebuilt: Vec<Proof>,
    vars: FxHashMap<Var, Var>,
    hypotheses: FxHashMap<Hypothesis, Hypothesis>,
}

impl Tamperer<'_> {
    fn ty(&self, ty: &Type) -> Type {
        match self.everywhere {
            Everywhere::Widen(wide) if *ty == Type::NAT => Type::Number(wide),
            _ => ty.clone(),
        }
    }

    fn term(&mut self, term: &Term) -> Term {
        term.replace(&mut |part, _| match (part.kind(), &self.everywhere) {
            (Kind::Number(value), &Everywhere::Numeral(old, new)) if *value == old.into() => Some(Term::number(new)),
            (Kind::Const(Const::Primitive(own), _), Everywhere::Operation(old, new)) if own == old => {
                Some(Term::constant(Const::Primitive(*new), []))
            }
            (Kind::Lambda(Binder { name, ty }, body), _) => {
                Some(Term::new(Kind::Lambda(Binder { name: name.clone(), ty: self.ty(ty) }, self.term(body))))
            }
            (Kind::Free(var), _) => Some(self.var(var).term()),
            _ => None,
        })
    }

    fn var(&mut self, var: &Var) -> Var {
        let new = Var::new(var.name().clone(), self.ty(var.ty()));
        self.vars.entry(var.clone()).or_insert(new).clone()
    }

    fn hypothesis(&mut self, old: &Hypothesis) -> Hypothesis {
        let new = Hypothesis::new(old.name().clone(), self.term(old.formula()));
        self.hypotheses.entry(old.clone()).or_insert(new).clone()
    }

    fn proof(&mut self, proof: &Proof) -> Proof {
        let mut parts: Vec<Proof> = proof.rule().subproofs().into_iter().map(|part| self.proof(part)).collect();
        let change = self.locally.get(&self.rebuilt.len()).cloned();
        if let Some(Locally::Mirror) = change {
            parts.reverse();
        }
        let new = match (change, self.rule(proof.rule(), parts)) {
            (Some(Locally::Reuse(back)), _) if let Some(earlier) = self.rebuilt.iter().rev().nth(back) => {
                earlier.clone()
            }
            (Some(Locally::Mirror), Rule::AndElim(side, major)) => {
                Rule::AndElim(side.pick(Side::Right, Side::Left), major).into()
            }
            (Some(Locally::Forge(factor)), Rule::Arithmetic(proofs, old)) => {
                Rule::Arithmetic(proofs, forged(old, factor)).into()
            }
            (Some(Locally::Mirror), Rule::Coinduction { predicate, stages: [now, later], claim, step }) => {
                Rule::Coinduction { predicate, stages: [later, now], claim, step }.into()
            }
            (Some(Locally::Forge(factor)), Rule::Coinduction { predicate, stages: [now, later], claim, .. }) => {
                let stages = [now.clone(), if factor == -1 { later } else { now }];
                let step = self.signature.coinduction_step(&predicate, &stages, &claim);
                let step = circular(&step.unwrap_or_else(|_| Term::truth()), &claim);
                Rule::Coinduction { predicate, stages, claim, step }.into()
            }
            (_, rule) => rule.into(),
        };
        self.rebuilt.push(new.clone());
        new
    }

    fn rule(&mut self, rule: &Rule, parts: Vec<Proof>) -> Rule {
        let part = |index: usize| parts[index].clone();
        match rule {
            Rule::Hypothesis(own) => Rule::Hypothesis(self.hypothesis(own)),
            Rule::Convert(formula, _) => Rule::Convert(self.term(formula), part(0)),
            Rule::Have(own, ..) => Rule::Have(self.hypothesis(own), part(0), part(1)),
            Rule::ImpliesIntro(own, _) => Rule::ImpliesIntro(self.hypothesis(own), part(0)),
            Rule::ImpliesElim(..) => Rule::ImpliesElim(part(0), part(1)),
            Rule::AllIntro(mode, var, _) => Rule::AllIntro(*mode, self.var(var), part(0)),
            Rule::AllElim(_, term) => Rule::AllElim(part(0), self.term(term)),
            Rule::AndIntro(..) => Rule::AndIntro(part(0), part(1)),
            Rule::AndElim(side, _) => Rule::AndElim(*side, part(0)),
            Rule::OrIntro { formula, side, .. } => {
                Rule::OrIntro { formula: self.term(formula), side: *side, proof: part(0) }
            }
            Rule::OrElim { goal, .. } => {
                Rule::OrElim { goal: self.term(goal), major: part(0), left: part(1), right: part(2) }
            }
            Rule::ExistsIntro { formula, witness, .. } => {
                Rule::ExistsIntro { formula: self.term(formula), witness: self.term(witness), proof: part(0) }
            }
            Rule::ExistsElim { goal, .. } => Rule::ExistsElim { goal: self.term(goal), major: part(0), step: part(1) },
            Rule::Absurd(goal, _) => Rule::Absurd(self.term(goal), part(0)),
            Rule::Decide { goal, test, .. } => {
                Rule::Decide { goal: self.term(goal), test: self.term(test), if_true: part(0), if_false: part(1) }
            }
            Rule::Reflexivity(ty, term) => Rule::Reflexivity(self.ty(ty), self.term(term)),
            Rule::Substitute { motive, .. } => {
                Rule::Substitute { motive: self.term(motive), equation: part(0), proof: part(1) }
            }
            Rule::Cases { motive, subject, .. } => {
                Rule::Cases { motive: self.term(motive), subject: self.term(subject), steps: parts }
            }
            Rule::Induction { motives, .. } => {
                Rule::Induction { motives: motives.iter().map(|motive| self.term(motive)).collect(), steps: parts }
            }
            Rule::Eliminate { motive, .. } => {
                Rule::Eliminate { motive: self.term(motive), major: part(0), steps: parts[1..].to_vec() }
            }
            Rule::Coinduction { predicate, stages, claim, .. } => Rule::Coinduction {
                predicate: self.term(predicate),
                stages: stages.each_ref().map(|stage| self.var(stage)),
                claim: self.term(claim),
                step: part(0),
            },
            Rule::Arithmetic(_, certificate) => Rule::Arithmetic(parts, certificate.clone()),
            other => other.clone(),
        }
    }
}

/// Certificates that would yield a contradiction if one of the conditions on signs were not checked.
fn forged(certificate: Certificate, factor: i64) -> Certificate {
    match factor {
        0 => Certificate::Product(vec![Certificate::Constant(0.into()), certificate]),
        -1 => Certificate::Constant((-1).into()),
        -2 => Certificate::Multiple(Polynomial::constant((-1).into()), Certificate::Constant(1.into()).into()),
        -3 => Certificate::Square(Polynomial::default()),
        _ => Certificate::Sum(vec![Certificate::Product(vec![Certificate::Constant(factor.into()), certificate])]),
    }
}

/// Assumes the premises of `step` and gives back the last, which would prove `claim` if the stages were not told apart.
fn circular(step: &Term, claim: &Term) -> Proof {
    let Formula::Implies(premise, rest) = step.formula() else { return Rule::Truth.into() };
    let hypothesis = Hypothesis::new("H", premise);
    let body = if rest == *claim { hypothesis.proof() } else { circular(&rest, claim) };
    Rule::ImpliesIntro(hypothesis, body).into()
}

/// Whether a statement holds for a grid of values.
fn seems_true(theory: &Checked, formula: &Term) -> bool {
    let Formula::All(_, binder, body) = formula.formula() else { return theory.evaluate(formula) != Some(false) };
    let values = [-4, -2, -1, 0, 1, 2, 4, 6].map(|halves| Rational::from(halves).div_or_zero(&2.into()));
    let mut fitting = values.into_iter().filter(|value| Some(Numeric::of(value)) <= binder.ty.numeric());
    fitting.all(|value| seems_true(theory, &body.instantiate(&Term::number(value))))
}

fn tampering() -> impl Strategy<Value = (Everywhere, Vec<(usize, Locally)>)> {
    use Primitive::{Add, AtMost, Divide, Less, Max, Min, Multiply, Subtract};
    let swaps = vec![(Less, AtMost), (AtMost, Less), (Add, Subtract), (Multiply, Add), (Min, Max), (Divide, Multiply)];
    let everywhere = prop_oneof![
        1 => Just(Everywhere::Nothing),
        4 => (0i64..3, -1i64..4).prop_map(|(old, new)| Everywhere::Numeral(old, new)),
        4 => prop::sample::select(swaps).prop_map(|(old, new)| Everywhere::Operation(old, new)),
        2 => prop::sample::select(vec![Numeric::Int, Numeric::Rat]).prop_map(Everywhere::Widen),
    ];
    let locally =
        prop_oneof![(0usize..6).prop_map(Locally::Reuse), Just(Locally::Mirror), (-3i64..3).prop_map(Locally::Forge)];
    (everywhere, prop::collection::vec((0usize..40, locally), 0..4))
}

#[test]
fn altered_proofs_are_rejected_or_prove_something_true() {
    let theory = std::cell::RefCell::new(Checked::new(THEORY));
    let theorems = theory.borrow().proofs();
    let (new_truths, refused_falsehoods) = (Cell::new(0), Cell::new(0));
    let cases = (prop::sample::select(theorems), tampering(), prop::option::weighted(0.3, -3i64..0));
    let outcome = TestRunner::new(seeded(3000)).run(&cases, |((original, proof), (everywhere, locally), forgery)| {
        let theory = &mut *theory.borrow_mut();
        let forgeries = forgery.into_iter().flat_map(|factor| (0..400).map(move |rule| (rule, Locally::Forge(factor))));
        let (rebuilt, vars, hypotheses) = Default::default();
        let (signature, locally) = (&theory.checker.signature, forgeries.chain(locally).collect());
        let mut tamperer = Tamperer { signature, everywhere, locally, rebuilt, vars, hypotheses };
        let (formula, proof) = (tamperer.term(&original.formula), tamperer.proof(&proof));
        let (is_new, statement) =
            (formula != original.formula, Statement { formula: formula.clone(), ..original.clone() });
        let is_accepted = theory.checker.signature.add_theorem("Altered".into(), statement, proof).is_ok();
        let is_false = is_new && theory.checker.signature.type_of(&formula).is_ok() && !seems_true(theory, &formula);
        prop_assert!(!(is_accepted && is_false), "the kernel accepted {}", theory.scope().show(&formula));
        new_truths.update(|count| count + usize::from(is_accepted && is_new));
        refused_falsehoods.update(|count| count + usize::from(is_false));
        Ok(())
    });
    outcome.unwrap();
    // Otherwise the alterations would be too mild or too wild to tell anything.
    assert!(new_truths.get() > 50 && refused_falsehoods.get() > 300, "{new_truths:?} {refused_falsehoods:?}");
}
