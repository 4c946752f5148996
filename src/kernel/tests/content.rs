use super::build::*;

/// A formula with content, and a proof of it whose program is `term`.
fn reading(term: &Term) -> (Term, Proof) {
    let formula = ex(Computational, &var(NAT), &Term::truth());
    (formula.clone(), witness(&formula, term, truth()))
}

#[test]
fn content_comes_from_positive_disjunctions_and_witnesses() {
    let mut signature = Signature::default();
    let (yes, choice, n, p) = (&Term::truth(), &choice(), &var(NAT), &var(PROP));
    let same = &signature.def(&[p], PROP, p).unwrap();
    let [even, even_nc] = [PROP, NCPROP].map(|sort| app(&signature.even(sort), &[&num(0)]));
    for (with, without) in [
        (yes.implies(choice), choice.implies(yes)),
        (yes.and(choice), yes.and(yes)),
        (ex(Computational, n, yes), ex(Hidden, n, yes)),
        (all(Hidden, n, choice), all(Computational, n, yes)),
        (app(same, &[choice]), app(same, &[yes])),
        (p.clone(), var(NCPROP)),
        (even, even_nc),
    ] {
        assert!(signature.has_content(&with) && !signature.has_content(&without), "{with:?}");
    }
}

#[test]
fn no_rule_lets_a_hidden_variable_into_the_program() {
    let ([n, m], origin) = (&vars(NAT), &num(0));
    let (goal, constant) = &reading(origin);
    let instantiate = |mode, term: &Term| Rule::AllElim(given(&all(mode, m, goal)), term.clone()).into();
    let decide = |term: &Term| {
        let test = Less.of([term, origin]);
        let [if_true, if_false] = [test.holds(), test.holds().negation()].map(|case| given(&case.implies(goal)));
        Rule::Decide { goal: goal.clone(), test, if_true, if_false }.into()
    };
    let steps = vec![constant.clone(), fix(Computational, m, constant.clone())];
    let cases =
        |term: &Term| Rule::Cases { motive: lam(&[m], goal), subject: term.clone(), steps: steps.clone() }.into();
    let (local, h) = (Var::defined("x", NAT, n.clone()), Hypothesis::new("H", goal.clone()));
    let define = |term: &Term| Rule::Define(local.clone(), reading(term).1).into();
    let have = |body: &Proof| Rule::Have(h.clone(), reading(n).1, body.clone()).into();
    let invariance =
        |term: &Term| Rule::Invariance { formula: goal.clone(), realizer: term.clone(), proof: truth() }.into();
    let pass = |result: &Term| Proof::from(Rule::ImpliesElim(given(&goal.implies(result)), reading(n).1));
    twins! { |proof: Proof| prove(&all(Hidden, n, goal), fix(Hidden, n, proof));
        constant.clone(), reading(&plus(n, 1)).1 => HiddenInContent(_),
        instantiate(Hidden, n), instantiate(Computational, n) => HiddenInContent(_),
        decide(origin), decide(n) => HiddenInContent(_),
        cases(origin), cases(n) => HiddenInContent(_),
        define(origin), define(&local.term()) => HiddenInContent(_),
        have(constant), have(&h.proof()) => HiddenInContent(_),
        invariance(origin), invariance(n) => HiddenInContent(_),
        Rule::Absurd(goal.clone(), pass(&Term::falsity())).into(), pass(goal) => HiddenInContent(_),
    }
}

#[test]
fn hidden_variables_are_checked_inside_a_proof_without_content() {
    let n = &var(NAT);
    let (goal, proof) = reading(n);
    let check = |mode| {
        let refutation = all(mode, n, &goal).negation();
        prove(&refutation.negation(), assume(&refutation, |h| Rule::ImpliesElim(h, fix(mode, n, proof.clone())).into()))
    };
    twins! { check; Computational, Hidden => HiddenInContent(_) }
}

#[test]
fn a_hidden_witness_stays_hidden() {
    let (n, yes) = (&var(NAT), &Term::truth());
    let open = |(major, step, term): (Mode, Mode, &Term)| {
        let (goal, proof) = reading(term);
        let (major, step) = (given(&ex(major, n, yes)), fix(step, n, assume(yes, |_| proof)));
        prove(&goal.clone(), Rule::ExistsElim { goal, major, step })
    };
    twins! { open;
        (Computational, Computational, n), (Hidden, Computational, n) => Mismatch { .. },
        (Hidden, Hidden, &num(0)), (Hidden, Hidden, n) => HiddenInContent(_),
    }
}

#[test]
fn a_predicate_without_content_yields_none() {
    let (n, yes, choice) = (&var(NAT), &Term::truth(), &choice());
    type Clauses<'a> = &'a dyn Fn(&Term) -> Vec<Term>;
    let eliminate = |(sort, clauses, goal, steps): (Type, Clauses, &Term, Vec<Proof>)| {
        let (mut signature, this) = (Signature::default(), &var(sort));
        let predicate = signature.inductive(&[], this, &clauses(this))?;
        signature.theorem_of(goal, Rule::Eliminate { motive: goal.clone(), major: given(&predicate), steps })
    };
    let (two, recursive) = (&|this: &Term| vec![this.clone(); 2], &|this: &Term| vec![this.implies(this)]);
    let (variable, premise) =
        (&|this: &Term| vec![all(Computational, n, this)], &|this: &Term| vec![yes.implies(&choice.implies(this))]);
    let (number, reads) = &reading(n);
    let premises = |body: &dyn Fn(Proof) -> Proof| vec![assume(yes, |_| assume(choice, body))];
    twins! { eliminate;
        (PROP, two, choice, vec![given(choice); 2]),
        (NCPROP, two, choice, vec![given(choice); 2]) => ContentFromNcPredicate(_),
        (NCPROP, two, yes, vec![truth(); 2]), (NCPROP, recursive, choice, vec![]) => ContentFromNcPredicate(_),
        (PROP, variable, number, vec![fix(Computational, n, reads.clone())]),
        (NCPROP, variable, number, vec![fix(Computational, n, reads.clone())]) => Mismatch { .. },
        (NCPROP, variable, number, vec![fix(Hidden, n, given(number))]),
        (NCPROP, variable, number, vec![fix(Hidden, n, reads.clone())]) => HiddenInContent(_),
        (PROP, premise, choice, premises(&|h| h)), (NCPROP, premise, choice, premises(&|h| h)) => HiddenInContent(_),
        (NCPROP, premise, choice, premises(&|_| given(choice))),
        (NCPROP, premise, choice, vec![given(&yes.implies(&choice.implies(choice)))]) => Malformed(_),
    }
}
