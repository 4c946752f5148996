use super::build::*;

#[test]
fn hypotheses_are_in_scope_only_under_their_binder() {
    let (no, h) = (&Term::falsity(), Hypothesis::new("H", Term::falsity()));
    let intro = |body: Proof| Proof::from(Rule::ImpliesIntro(h.clone(), body));
    let have = |proof, body| Proof::from(Rule::Have(h.clone(), proof, body));
    twins! { |(formula, proof): (Term, Proof)| prove(&formula, proof);
        (no.negation(), intro(h.proof())), (no.clone(), h.proof()) => OutOfScope(_),
        (no.negation(), intro(h.proof())), (no.negation(), assume(no, |_| h.proof())) => OutOfScope(_),
        (no.implies(&no.negation()), assume(no, |_| intro(h.proof()))),
        (no.implies(&no.negation()), intro(intro(h.proof()))) => Rebound(_),
        (no.negation().and(no), Rule::AndIntro(intro(h.proof()), given(no)).into()),
        (no.negation().and(no), Rule::AndIntro(intro(h.proof()), h.proof()).into()) => OutOfScope(_),
        (no.clone(), have(given(no), h.proof())), (no.clone(), have(h.proof(), h.proof())) => OutOfScope(_),
        (no.clone(), have(given(no), h.proof())), (no.clone(), have(truth(), h.proof())) => Mismatch { .. },
        (no.negation(), intro(h.proof())), (no.negation(), assume(&num(0), |h| h)) => TypeMismatch { .. },
    }
}

#[test]
fn connectives_have_their_rules() {
    let (yes, no) = (&Term::truth(), &Term::falsity());
    let or_intro = |formula: Term, side| Rule::OrIntro { formula, side, proof: truth() };
    let or_elim =
        |major: Term, right| Rule::OrElim { goal: no.clone(), major: given(&major), left: assume(no, |h| h), right };
    let decide = |test: Term, other: &Term| {
        let (if_true, if_false) = (given(&test.holds().implies(no)), given(&other.implies(no)));
        Rule::Decide { goal: no.clone(), test, if_true, if_false }
    };
    let (test, function) = (Term::boolean(true), lam(&[&var(NAT)], &num(0)));
    let undecidable = app(&Term::constant(Const::Primitive(Equal), [arrow([NAT, NAT])]), &[&function, &function]);
    twins! { |rule: Rule| prove(no, rule);
        Rule::ImpliesElim(given(&yes.negation()), truth()),
        Rule::ImpliesElim(given(&no.negation()), truth()) => Mismatch { .. },
        Rule::ImpliesElim(given(&yes.negation()), truth()),
        Rule::ImpliesElim(given(&yes.and(no)), truth()) => WrongForm(..),
        Rule::AndElim(Side::Right, given(&yes.and(no))),
        Rule::AndElim(Side::Left, given(&yes.and(no))) => Mismatch { .. },
        Rule::AndElim(Side::Right, given(&yes.and(no))),
        Rule::AndElim(Side::Right, given(&yes.or(no))) => WrongForm(..),
        or_elim(no.or(no), assume(no, |h| h)), or_elim(no.or(yes), assume(no, |h| h)) => Mismatch { .. },
        or_elim(no.or(no), assume(no, |h| h)), or_elim(no.and(no), assume(no, |h| h)) => WrongForm(..),
        Rule::Absurd(no.clone(), given(no)), Rule::Absurd(no.clone(), truth()) => Mismatch { .. },
        Rule::Convert(no.clone(), given(&lt(&num(1), &num(1)))), Rule::Convert(no.clone(), truth()) => Mismatch { .. },
        decide(test.clone(), &yes.negation()), decide(test.clone(), yes) => Mismatch { .. },
        decide(test.clone(), &yes.negation()), decide(undecidable, yes) => UndecidableEquality(_),
    }
    twins! { |rule: Rule| prove(&yes.or(no), rule);
        or_intro(yes.or(no), Side::Left), or_intro(yes.or(no), Side::Right) => Mismatch { .. },
        or_intro(yes.or(no), Side::Left), or_intro(yes.and(no), Side::Left) => WrongForm(..),
    }
}

#[test]
fn quantifiers_respect_types_and_eigenvariables() {
    let ([n, m], origin) = (&vars(NAT), &num(0));
    let (every, some) = (|x, body: &Term| all(Computational, x, body), |body: &Term| ex(Computational, n, body));
    let (is_zero, bounded) = (|x: &Term| eq(x, origin), |x: &Term| le(origin, x));
    let instance = |major: Term, term: &Term| (bounded(term), Rule::AllElim(given(&major), term.clone()).into());
    let generalise = |x| {
        (
            every(n, &is_zero(n).implies(&every(m, &is_zero(n)))),
            fix(Computational, n, assume(&is_zero(n), |h| fix(Computational, x, h))),
        )
    };
    let exists = |formula: Term, term: &Term| (formula.clone(), witness(&formula, term, truth()));
    let open = |major: Term, goal: &Term, step| {
        (Term::truth(), Rule::ExistsElim { goal: goal.clone(), major: given(&major), step }.into())
    };
    let step = |mode, premise: &Term| fix(mode, n, assume(premise, |_| truth()));
    let (yes, local) = (&Term::truth(), &Var::defined("x", NAT, num(0)).term());
    twins! { |(formula, proof): (Term, Proof)| prove(&formula, proof);
        instance(every(n, &bounded(n)), origin), instance(every(n, &bounded(n)), &num(-1)) => TypeMismatch { .. },
        instance(every(n, &bounded(n)), origin), instance(some(&bounded(n)), origin) => WrongForm(..),
        generalise(m), generalise(n) => Rebound(_),
        (every(n, yes), fix(Computational, n, truth())), (every(n, yes), fix(Hidden, n, truth())) => Mismatch { .. },
        (every(n, yes), fix(Computational, n, truth())),
        (every(n, yes), fix(Computational, &var(POS), truth())) => Mismatch { .. },
        (every(n, yes), fix(Computational, n, truth())),
        (every(n, yes), fix(Computational, &var(PROP), truth())) => NotData(_),
        (every(n, yes), fix(Computational, n, truth())),
        (every(n, &is_zero(n)), fix(Computational, local, truth())) => Malformed(_),
        exists(some(&is_zero(n)), origin), exists(some(&is_zero(n)), &num(1)) => Mismatch { .. },
        exists(some(&lt(n, &num(1))), origin), exists(some(&lt(n, origin)), &num(-1)) => TypeMismatch { .. },
        exists(some(yes), origin), exists(some(yes), m) => OutOfScope(_),
        exists(some(yes), origin), exists(every(n, yes), origin) => WrongForm(..),
        open(some(&is_zero(n)), yes, step(Computational, &is_zero(n))),
        open(some(&is_zero(n)), &is_zero(n), fix(Computational, n, assume(&is_zero(n), |h| h))) => OutOfScope(_),
        open(some(yes), yes, step(Computational, yes)),
        open(some(yes), yes, step(Computational, &is_zero(n))) => Mismatch { .. },
        open(some(yes), yes, step(Computational, yes)),
        open(every(n, yes), yes, step(Computational, yes)) => WrongForm(..),
    }
}

#[test]
fn a_local_definition_converts_to_its_value() {
    let define = |(x, claim): (Var, i64)| {
        prove(&Term::truth(), Rule::Define(x.clone(), Rule::Convert(eq(&x.term(), &num(claim)), truth()).into()))
    };
    let local = |value| Var::defined("x", NAT, value);
    twins! { define;
        (local(num(1)), 1), (local(num(1)), 2) => Mismatch { .. },
        (local(num(1)), 1), (local(num(-1)), -1) => TypeMismatch { .. },
        (local(num(1)), 1), (local(var(NAT)), 1) => OutOfScope(_),
        (local(num(1)), 1), (Var::new("x", NAT), 1) => Malformed(_),
    }
}

#[test]
fn equals_replace_equals_within_the_range_of_the_motive() {
    let (n, one, two) = (&var(NAT), &num(1), &num(2));
    let motive = &lam(&[n], &lt(n, two));
    let substitute = |(motive, equation, goal): (&Term, Term, &Term)| {
        prove(&lt(goal, two), Rule::Substitute { motive: motive.clone(), equation: given(&equation), proof: truth() })
    };
    twins! { substitute;
        (motive, eq(one, two), two), (motive, eq(two, one), one) => Mismatch { .. },
        (motive, eq(one, two), two), (motive, le(one, two), two) => WrongForm(..),
        (motive, eq(one, two), two), (motive, eq(one, &num(-1)), &num(-1)) => TypeMismatch { .. },
        (motive, eq(one, two), two), (motive, eq(&num(-1), two), two) => TypeMismatch { .. },
        (motive, eq(one, two), two), (&lam(&[n], n), eq(one, two), two) => WrongForm(..),
    }
    twins! { |ty| prove(&eq(one, one), Rule::Reflexivity(ty, num(1))); NAT, Type::boole() => TypeMismatch { .. } }
}

#[test]
fn induction_and_cases_need_every_constructor() {
    let mut signature = Signature::default();
    let ordinal = Type::Algebra(signature.data(&[], |this| vec![vec![], vec![arrow([NAT, this])]]).unwrap(), [].into());
    let (n, p, f) = (&var(NAT), &var(POS), &var(arrow([NAT, ordinal.clone()])));
    let every = |x, body: Term| all(Computational, x, &body);
    let [of_nat, of_pos, of_int, of_ordinal] = &[NAT, POS, INT, ordinal.clone()].map(|ty| var(arrow([ty, NCPROP])));
    let at = |motive: &Term, term: &Term| app(motive, &[term]);
    let mut check = |motive: &Term, goal: Term, rule: Rule| {
        signature.add_theorem("T".into(), statement(&[motive], &goal), rule.into())
    };
    let mut induction = |(motive, steps): (&Term, &[&Term])| {
        let x = &var(raw(motive).ty().uncurry().0[0].clone());
        let rule = Rule::Induction { motives: vec![motive.clone()], steps: steps.iter().copied().map(given).collect() };
        check(motive, all(Computational, x, &at(motive, x)), rule)
    };
    let (base, step) = (&at(of_nat, &num(0)), &every(n, at(of_nat, n).implies(&at(of_nat, &plus(n, 1)))));
    let twice = &Multiply.of([&num(2), p]);
    let [even, odd] = &[twice, &plus(twice, 1)].map(|next| every(p, at(of_pos, p).implies(&at(of_pos, next))));
    let (origin, limit) = (
        &at(of_ordinal, &Term::construct(&ordinal, 0, &[])),
        &at(of_ordinal, &Term::construct(&ordinal, 1, std::slice::from_ref(f))),
    );
    twins! { induction;
        (of_nat, &[base, step]), (of_nat, &[base]) => Malformed(_),
        (of_nat, &[base, step]), (of_nat, &[&at(of_nat, &num(1)), step]) => Mismatch { .. },
        (of_nat, &[base, step]), (of_int, &[]) => Malformed(_),
        (of_pos, &[&at(of_pos, &num(1)), even, odd]), (of_pos, &[&at(of_pos, &num(1)), even, even]) => Mismatch { .. },
        (of_ordinal, &[origin, &every(f, every(n, at(of_ordinal, &app(f, &[n]))).implies(limit))]),
        (of_ordinal, &[origin, &every(f, limit.implies(limit))]) => Mismatch { .. },
    }
    let mut cases = |(subject, step): (Term, &Term)| {
        check(
            of_nat,
            at(of_nat, &num(3)),
            Rule::Cases { motive: of_nat.clone(), subject, steps: vec![given(base), given(step)] },
        )
    };
    let successor = &every(n, at(of_nat, &plus(n, 1)));
    twins! { cases;
        (num(3), successor), (num(3), step) => Mismatch { .. },
        (num(3), successor), (num(-3), successor) => TypeMismatch { .. },
    }
}

#[test]
fn theorems_are_used_at_well_formed_instances() {
    let mut signature = Signature::default();
    let (p, x, n) = (&var(arrow([generic(), NCPROP])), &var(generic()), &var(NAT));
    let general = Statement { type_parameters: vec![alpha()], ..statement(&[p], &all(Hidden, x, &app(p, &[x]))) };
    let id = signature.claim("A".into(), general).unwrap();
    let (plain, next) = (|| vec![lam(&[n], &Term::truth())], TheoremId(id.0 + 100));
    twins! { |(id, types, predicates)|
            signature.theorem_of(&all(Hidden, n, &Term::truth()), Rule::Theorem(id, types, predicates));
        (id, vec![NAT], plain()), (next, vec![NAT], plain()) => Malformed(_),
        (id, vec![NAT], plain()), (id, vec![], plain()) => Malformed(_),
        (id, vec![NAT], plain()), (id, vec![NAT], vec![]) => Malformed(_),
        (id, vec![NAT], plain()), (id, vec![RAT], plain()) => TypeMismatch { .. },
        (id, vec![NAT], plain()), (id, vec![generic()], plain()) => HiddenTypeVariable(_),
        (id, vec![NAT], plain()), (id, vec![NAT], vec![lam(&[n], &choice())]) => UnexpectedContent(_),
    }
    twins! { |statement| signature.claim("A".into(), statement);
        statement(&[], &Term::truth()), statement(&[n], &Term::truth()) => Malformed(_),
        statement(&[], &Term::truth()), statement(&[], &eq(n, n)) => OutOfScope(_),
    }
}

#[test]
fn assumptions_are_inherited() {
    let (mut signature, yes) = (Signature::default(), &Term::truth());
    let axiom = signature.claim("A".into(), statement(&[], yes)).unwrap();
    let [admitted, proved] = [given(yes), truth()].map(|proof| signature.theorem_of(yes, proof).unwrap());
    let [a, b] = [axiom, admitted].map(|id| Rule::Theorem(id, vec![], vec![]).into());
    let both = signature.theorem_of(&yes.and(yes), Rule::AndIntro(a, b)).unwrap();
    assert_eq!(signature.assumptions([both]), [Assumption::Axiom(axiom), Assumption::Admitted(admitted)].into());
    assert!(signature.assumptions([proved]).is_empty());
}

#[test]
fn a_deep_proof_needs_no_deep_stack() {
    let proof =
        (0..100_000).fold(truth(), |proof, _| Rule::AndElim(Side::Left, Rule::AndIntro(proof, truth()).into()).into());
    assert!(prove(&Term::truth(), proof).is_ok());
}

#[test]
fn a_claim_is_an_axiom_until_older_ones_prove_it() {
    let (mut signature, yes) = (Signature::default(), &Term::truth());
    let [first, second, third] = [0; 3].map(|_| signature.claim("C".into(), statement(&[], yes)).unwrap());
    twins! { |(claim, cited)| signature.prove(claim, Rule::Theorem(cited, vec![], vec![]).into());
        (third, second), (second, second) => Malformed(_),
        (second, first), (first, third) => Malformed(_),
    }
    assert_eq!(signature.assumptions([third]), [Assumption::Axiom(first)].into());
    assert!(!signature.theorem(first).is_proved() && signature.theorem(second).is_proved());
    twins! { |claim| signature.prove(claim, truth()); first, first => Malformed(_) }
    assert!(signature.assumptions([third]).is_empty());
}

#[test]
fn a_variable_is_in_scope_only_under_its_binder() {
    let (n, yes) = (&var(NAT), &Term::truth());
    let afterwards = |witness_term: &Term| {
        let some = ex(Hidden, n, yes);
        let proof = Rule::AndIntro(fix(Computational, n, truth()), witness(&some, witness_term, truth()));
        prove(&all(Computational, n, yes).and(&some), proof)
    };
    twins! { afterwards; &num(0), n => OutOfScope(_) }
}

#[test]
fn hypotheses_that_look_alike_are_different() {
    let [first, second] = [0, 1].map(|_| Hypothesis::new("H", Term::truth()));
    assert!(first == first.clone() && first != second);
}
