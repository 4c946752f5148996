use super::build::*;

#[test]
fn clauses_conclude_their_predicate() {
    let (this, other, n) = (&var(arrow([NAT, NCPROP])), &var(arrow([NAT, NCPROP])), &var(NAT));
    let (own, foreign) = (&app(this, &[n]), &app(other, &[n]));
    twins! { |clause: Term| Signature::default().inductive(&[other], this, &[all(Computational, n, &clause)]);
        foreign.implies(own), own.implies(foreign) => ForeignConclusion(_),
        own.implies(own), own.negation() => ForeignConclusion(_),
        own.clone(), own.and(own) => ForeignConclusion(_),
        own.clone(), app(this, &[&var(NAT)]) => OutOfScope(_),
        own.clone(), app(this, &[&num(-1)]) => TypeMismatch { .. },
    }
    twins! { |this| Signature::default().inductive(&[other], this, &[]);
        this, n => Malformed(_),
        this, other => Rebound(_),
    }
}

#[test]
fn positivity_looks_through_definitions_and_other_predicates() {
    let mut signature = Signature::default();
    let (this, inner, p, n) = (&var(NCPROP), &var(NCPROP), &var(PROP), &var(NAT));
    let same = &signature.def(&[p], PROP, p).unwrap();
    let not = &signature.def(&[p], PROP, &p.negation()).unwrap();
    let boxed = &signature.inductive(&[p], inner, &[p.implies(inner)]).unwrap();
    let refuted = &signature.inductive(&[p], inner, &[p.negation().implies(inner)]).unwrap();
    let wrapped = &signature.inductive(&[p], inner, &[app(refuted, &[p]).implies(inner)]).unwrap();
    let q = &var(arrow([NAT, PROP]));
    let at_zero = &signature.inductive(&[q], inner, &[app(q, &[&num(0)]).implies(inner)]).unwrap();
    twins! { |premise: Term| signature.inductive(&[], this, &[premise.implies(this)]);
        app(at_zero, &[&lam(&[n], this)]), app(at_zero, &[&lam(&[n], &this.negation())]) => NegativePredicate(_),
        choice().implies(this), this.negation() => NegativePredicate(_),
        this.or(this).and(this), this.negation().negation() => NegativePredicate(_),
        ex(Hidden, n, this), ex(Hidden, n, &choice().or(&this.negation())) => NegativePredicate(_),
        app(&lam(&[n], this), &[&num(0)]), app(&lam(&[n], &this.negation()), &[&num(0)]) => NegativePredicate(_),
        app(same, &[this]), app(not, &[this]) => NegativePredicate(_),
        app(boxed, &[this]), app(refuted, &[this]) => NegativePredicate(_),
        app(boxed, &[&app(boxed, &[this])]), app(wrapped, &[this]) => NegativePredicate(_),
        app(refuted, &[&choice()]), app(boxed, &[&this.negation()]) => NegativePredicate(_),
    }
    twins! { |this: &Term| signature.inductive(&[], this, &[app(boxed, &[this]).implies(this)]);
        this, &var(PROP) => NestedContent(_),
    }
}

#[test]
fn clauses_introduce_and_the_least_fixed_point_eliminates() {
    let mut signature = Signature::default();
    let (even, n) = (&signature.even(NCPROP), &var(NAT));
    let (is_even, goal) = (|term: &Term| app(even, &[term]), |term: &Term| le(&num(0), term));
    twins! { |(predicate, index): (&Term, usize)|
            signature.theorem_of(&is_even(&num(0)), Rule::Clause(predicate.clone(), index));
        (even, 0), (even, 1) => Mismatch { .. },
        (even, 0), (even, 2) => Malformed(_),
        (even, 0), (&choice(), 0) => WrongForm(..),
    }
    let step = |hypothesis: Term| given(&all(Hidden, n, &is_even(n).implies(&hypothesis.implies(&goal(&plus(n, 2))))));
    let (motive, four) = (&lam(&[n], &goal(n)), &is_even(&num(4)));
    let eliminate = |(motive, major, steps): (&Term, &Term, Vec<Proof>)| Rule::Eliminate {
        motive: motive.clone(),
        major: given(major),
        steps,
    };
    let good = || (motive, four, vec![truth(), step(goal(n))]);
    twins! { |parts| signature.theorem_of(&goal(&num(4)), eliminate(parts));
        good(), (motive, four, vec![truth(), step(goal(&plus(n, 2)))]) => Mismatch { .. },
        good(), (motive, four, vec![truth()]) => Malformed(_),
        good(), (motive, &choice(), vec![]) => WrongForm(..),
        good(), (&lam(&[&var(POS)], &Term::truth()), four, vec![]) => TypeMismatch { .. },
    }
}

#[test]
fn a_parameter_is_not_taken_for_the_predicate() {
    let mut signature = Signature::default();
    let [this, p] = &vars(NCPROP);
    let boxed = signature.inductive(&[p], this, &[p.implies(this)]).unwrap();
    let mut introduce = |q: &Term| {
        let applied = app(&boxed, &[q]);
        signature.add_theorem("T".into(), statement(&[q], &q.implies(&applied)), Rule::Clause(applied, 0).into())
    };
    twins! { introduce; p, this => Rebound(_) }
}

#[test]
fn elimination_keeps_side_premises() {
    let (mut signature, [this, a, b]) = (Signature::default(), &vars(NCPROP));
    let chain = signature.inductive(&[a], this, &[a.implies(&this.implies(this))]).unwrap();
    let applied = &app(&chain, &[&Term::truth()]);
    let mut eliminate = |step: Term| {
        let proof = Rule::Eliminate { motive: b.clone(), major: given(applied), steps: vec![given(&step)] };
        signature.add_theorem("T".into(), statement(&[b], b), proof.into())
    };
    let step = |rest: Term| Term::truth().implies(&rest);
    twins! { eliminate; step(applied.implies(&b.implies(b))), step(b.implies(b)) => Mismatch { .. } }
}
