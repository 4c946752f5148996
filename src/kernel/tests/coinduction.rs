//! Coinductive predicates: their definition, their rules and their realizers.

use super::build::*;

/// The clause `allnc n. n < 9 -> later (n + 1) -> now n`.
fn bounded([now, later]: [&Term; 2]) -> Term {
    let n = &var(NAT);
    all(Hidden, n, &lt(n, &num(9)).implies(&app(later, &[&plus(n, 1)]).implies(&app(now, &[n]))))
}

fn coinduction(predicate: &Term, stages: [&Term; 2], claim: &Term, step: Proof) -> Proof {
    Rule::Coinduction { predicate: predicate.clone(), stages: stages.map(raw), claim: claim.clone(), step }.into()
}

/// A proof of any instance of the rule that is well formed.
fn granted(signature: &Signature, predicate: &Term, stages: [&Term; 2], claim: &Term) -> Proof {
    let step = signature.coinduction_step(predicate, &stages.map(raw), claim).unwrap_or_else(|_| Term::truth());
    coinduction(predicate, stages, claim, given(&step))
}

#[test]
fn coinductive_predicates_are_strictly_positive() {
    let mut signature = Signature::default();
    let ([this, inner], p) = (&vars(NCPROP), &var(PROP));
    let always = &signature.predicate_of(Greatest, &[p], inner, &[p.implies(&inner.implies(inner))]).unwrap();
    let never = &signature.predicate_of(Greatest, &[p], inner, &[p.negation().implies(inner)]).unwrap();
    for fixpoint in [Least, Greatest] {
        twins! { |premise: Term| signature.predicate_of(fixpoint, &[], this, &[premise.implies(this)]);
            this.clone(), this.negation() => NegativePredicate(_),
            choice().implies(this), this.negation().negation() => NegativePredicate(_),
            app(always, &[this]), app(never, &[this]) => NegativePredicate(_),
            app(never, &[&choice()]), app(always, &[&this.negation()]) => NegativePredicate(_),
        }
    }
}

#[test]
fn with_content_only_a_coinductive_predicate_is_nested_and_only_in_an_inductive_one() {
    let (mut signature, [this, p]) = (Signature::default(), &vars(PROP));
    let mut around = |fixpoint, sort, premise: &Term| {
        let inner = &var(sort);
        signature.predicate_of(fixpoint, &[p], inner, &[premise.implies(inner)]).unwrap()
    };
    let [read, write, erased] = &[(Least, PROP), (Greatest, PROP), (Least, NCPROP)].map(|it| around(it.0, it.1, p));
    let [reads_read, reads_write, reads_erased] =
        &[read, write, erased].map(|inner| around(Least, PROP, &app(inner, &[p])));
    let refutes = &around(Least, PROP, &p.negation());
    let of = |outer: &Term| app(outer, &[this]);
    twins! { |(fixpoint, premise): (_, Term)| signature.predicate_of(fixpoint, &[], this, &[premise.implies(this)]);
        (Greatest, of(read)), (Least, of(read)) => NestedContent(_),
        (Greatest, of(read)), (Least, of(write)) => NestedContent(_),
        (Greatest, of(read)), (Greatest, of(write)) => NestedContent(_),
        (Greatest, of(read)), (Greatest, of(erased)) => NestedContent(_),
        (Greatest, of(read)), (Greatest, of(refutes)) => NegativePredicate(_),
        (Greatest, of(reads_read)), (Greatest, of(reads_write)) => NestedContent(_),
        (Greatest, of(reads_read)), (Greatest, of(reads_erased)) => NestedContent(_),
        (Greatest, app(read, &[&of(read)])), (Greatest, app(read, &[&of(erased)])) => NestedContent(_),
    }
}

#[test]
fn elimination_gives_no_hypothesis() {
    let mut signature = Signature::default();
    let (this, no) = (&var(NCPROP), &Term::falsity());
    let [never, forever] =
        &[Least, Greatest].map(|fixpoint| signature.predicate_of(fixpoint, &[], this, &[this.implies(this)]).unwrap());
    let mut refute = |(predicate, step): (&Term, Term)| {
        let steps = vec![given(&predicate.implies(&step))];
        signature.theorem_of(no, Rule::Eliminate { motive: no.clone(), major: given(predicate), steps })
    };
    twins! { refute;
        (never, no.implies(no)), (forever, no.implies(no)) => Mismatch { .. },
        (forever, no.clone()), (never, no.clone()) => Mismatch { .. },
    }
    twins! { |index| signature.theorem_of(&forever.implies(forever), Rule::Clause(forever.clone(), index));
        0, 1 => Malformed(_),
    }
}

#[test]
fn a_coinductive_predicate_without_content_yields_none() {
    let (n, this) = (&var(NAT), &var(NCPROP));
    let goal = &ex(Computational, &var(NAT), &Term::truth());
    type Step<'a> = &'a dyn Fn(&Term) -> Proof;
    let eliminate = |(fixpoint, count, step): (Fixpoint, usize, Step)| {
        let mut signature = Signature::default();
        let clause = all(Computational, n, &this.implies(&goal.implies(this)));
        let predicate = &signature.predicate_of(fixpoint, &[], this, &vec![clause; count])?;
        let steps = vec![step(predicate); count];
        signature.theorem_of(goal, Rule::Eliminate { motive: goal.clone(), major: given(predicate), steps })
    };
    let step =
        |predicate: &Term, body: &dyn Fn(Proof) -> Proof| fix(Hidden, n, assume(predicate, |_| assume(goal, body)));
    let constant: Step = &|predicate| step(predicate, &|_| witness(goal, &num(0), truth()));
    twins! { eliminate;
        (Greatest, 1, constant), (Least, 1, constant) => ContentFromNcPredicate(_),
        (Greatest, 1, constant), (Greatest, 2, constant) => ContentFromNcPredicate(_),
        (Greatest, 1, constant), (Greatest, 1, &|it| step(it, &|_| witness(goal, n, truth()))) => HiddenInContent(_),
        (Greatest, 1, constant), (Greatest, 1, &|it| step(it, &|premise| premise)) => HiddenInContent(_),
    }
}

#[test]
fn the_step_goes_from_the_later_stage_to_the_present_one() {
    let mut signature = Signature::default();
    let ([this, now, later], n) = (&vars(arrow([NAT, PROP])), &var(NAT));
    let predicate = &signature.predicate_of(Greatest, &[], this, &[bounded([this, this])]).unwrap();
    let claim = |stage: &Term| all(Computational, n, &le(n, &num(3)).implies(&app(stage, &[n])));
    let includes = |mode, stage: &Term| all(mode, n, &app(predicate, &[n]).implies(&app(stage, &[n])));
    let mut prove = |(inclusion, clause, hypothesis, conclusion): (Term, [&Term; 2], &Term, &Term)| {
        let step = inclusion.implies(&bounded(clause).implies(&claim(hypothesis).implies(&claim(conclusion))));
        signature.theorem_of(&claim(predicate), coinduction(predicate, [now, later], &claim(now), given(&step)))
    };
    let done = || includes(Hidden, later);
    let good = || (done(), [now, later], later, now);
    twins! { prove;
        good(), (includes(Hidden, now), [now, later], later, now) => Mismatch { .. },
        good(), (includes(Computational, later), [now, later], later, now) => Mismatch { .. },
        good(), (done(), [now, now], later, now) => Mismatch { .. },
        good(), (done(), [later, later], later, now) => Mismatch { .. },
        good(), (done(), [now, predicate], later, now) => Mismatch { .. },
        good(), (done(), [now, later], now, now) => Mismatch { .. },
        good(), (done(), [now, later], predicate, now) => Mismatch { .. },
        good(), (done(), [now, later], later, later) => Mismatch { .. },
    }
    let proof = granted(&signature, predicate, [now, later], &claim(now));
    twins! { |goal: Term| signature.theorem_of(&goal, proof.clone());
        claim(predicate), all(Computational, n, &app(predicate, &[n])) => Mismatch { .. },
    }
}

#[test]
fn coinduction_proves_a_coinductive_predicate_at_the_end_of_a_claim() {
    let mut signature = Signature::default();
    let ([this, now, later], n) = (&vars(arrow([NAT, NCPROP])), &var(NAT));
    let [least, greatest] =
        &[Least, Greatest].map(|it| signature.predicate_of(it, &[], this, &[bounded([this, this])]).unwrap());
    let (p, at) = (&var(PROP), |predicate: &Term| app(predicate, &[&num(0)]));
    let [same, not] = &[p.clone(), p.negation()].map(|body| signature.def(&[p], PROP, &body).unwrap());
    let mut prove = |(predicate, stages, claim): (&Term, [&Term; 2], Term)| {
        let goal = claim.substitute(&[raw(stages[0])], std::slice::from_ref(predicate));
        signature.theorem_of(&goal, granted(&signature, predicate, stages, &claim))
    };
    let (stages, [whole, rest], no) = ([now, later], &vars(NCPROP), &Term::falsity());
    let good = || (greatest, stages, at(now));
    twins! { prove;
        good(), (least, stages, at(now)) => WrongForm(..),
        good(), (&at(greatest), [whole, rest], whole.clone()) => WrongForm(..),
        good(), (&lam(&[n], &app(greatest, &[n])), stages, at(now)) => WrongForm(..),
        good(), (greatest, stages, no.clone()) => WrongForm(..),
        good(), (greatest, stages, at(greatest)) => WrongForm(..),
        good(), (greatest, stages, at(now).and(no)) => WrongForm(..),
        good(), (greatest, stages, ex(Hidden, n, &app(now, &[n]))) => WrongForm(..),
        (greatest, stages, app(same, &[&at(now)])), (greatest, stages, app(not, &[&at(now)])) => WrongForm(..),
        (greatest, stages, at(greatest).negation().implies(&at(now))),
        (greatest, stages, at(now).negation().implies(&at(now))) => WrongForm(..),
        (greatest, stages, no.implies(&no.implies(&at(now)))),
        (greatest, stages, at(now).negation().implies(&no.implies(&at(now)))) => WrongForm(..),
        (greatest, stages, no.implies(&no.implies(&at(now)))),
        (greatest, stages, no.implies(&app(not, &[&at(now)]).implies(&at(now)))) => WrongForm(..),
    }
}

#[test]
fn the_stages_are_new_variables_of_the_type_of_the_predicate() {
    let (mut signature, [this, now, later, p]) = (Signature::default(), &vars(PROP));
    let always = &signature.predicate_of(Greatest, &[p], this, &[p.implies(&this.implies(this))]).unwrap();
    let (predicate, erased) = (&app(always, &[p]), &var(NCPROP));
    let defined = &Var::defined("x", PROP, Term::truth()).term();
    // The result is not used, so that the statement need not mention what the claim does.
    let mut check = |(predicate, stages, claim): (&Term, [&Term; 2], &Term)| {
        let both = Rule::AndIntro(truth(), granted(&signature, predicate, stages, claim));
        let proof = Rule::AndElim(Side::Left, both.into());
        signature.add_theorem("T".into(), statement(&[p], &Term::truth()), proof.into())
    };
    let good = (predicate, [now, later], now);
    twins! { check;
        good, (predicate, [now, later], p) => WrongForm(..),
        good, (predicate, [now, now], now) => Rebound(_),
        good, (predicate, [p, later], p) => Rebound(_),
        good, (predicate, [now, p], now) => Rebound(_),
        good, (predicate, [erased, later], erased) => Malformed(_),
        good, (predicate, [now, erased], now) => Malformed(_),
        good, (predicate, [defined, later], defined) => Malformed(_),
        good, (predicate, [now, defined], now) => Malformed(_),
        good, (&app(always, &[now]), [now, later], now) => OutOfScope(_),
        good, (&app(always, &[later]), [now, later], now) => OutOfScope(_),
        (predicate, [this, later], this), (predicate, [this, this], this) => Rebound(_),
        (predicate, [now, later], &p.implies(now)), (predicate, [now, later], &later.implies(now)) => OutOfScope(_),
    }
    // Afterwards they are out of scope, and so can be used again.
    let proof = granted(&signature, predicate, [now, later], now);
    let mut then = |second: Proof| {
        let first = Rule::AndElim(Side::Left, Rule::AndIntro(proof.clone(), second).into());
        signature.add_theorem("T".into(), statement(&[p], predicate), first.into())
    };
    twins! { then; proof.clone(), given(now) => OutOfScope(_), proof.clone(), given(later) => OutOfScope(_) }
}

#[test]
fn a_corecursive_program_reads_what_its_step_reads() {
    let (mut signature, [this, now, later], [n, m]) = (Signature::default(), &vars(PROP), &vars(NAT));
    let clause = |now: &Term, later: &Term| all(Computational, m, &later.implies(now));
    let stream = &signature.predicate_of(Greatest, &[], this, &[clause(this, this)]).unwrap();
    let mut repeat = |(mode, item): (Mode, &Term)| {
        let step = assume(&stream.implies(later), |_| {
            assume(&clause(now, later), |next| {
                assume(later, |rest| Rule::ImpliesElim(Rule::AllElim(next, item.clone()).into(), rest).into())
            })
        });
        signature.theorem_of(&all(mode, n, stream), fix(mode, n, coinduction(stream, [now, later], now, step)))
    };
    twins! { repeat;
        (Computational, n), (Hidden, n) => HiddenInContent(_),
        (Hidden, &num(0)), (Hidden, &plus(n, 1)) => HiddenInContent(_),
    }
}

#[test]
fn witnesses_and_their_realizability_are_of_the_same_fixed_point() {
    let (mut signature, this) = (Signature::default(), &var(PROP));
    for (fixpoint, constructors) in [(Least, 2), (Greatest, 1)] {
        let predicate = signature.predicate_of(fixpoint, &[], this, &[this.implies(this)]).unwrap();
        let ty = signature.content_type(&predicate).unwrap().unwrap();
        assert_eq!(signature.is_coinductive(&ty), fixpoint == Greatest);
        assert_eq!(signature.constructors(&ty).unwrap().len(), constructors);
        let realized = signature.realizes(&var(ty), &predicate).unwrap();
        assert_eq!(signature.instance(&realized).unwrap().predicate.fixpoint, fixpoint);
    }
    let empty = signature.predicate_of(Greatest, &[], this, &[]).unwrap();
    assert_eq!(signature.constructors(&signature.content_type(&empty).unwrap().unwrap()).unwrap().len(), 1);
}

#[test]
fn a_nested_predicate_is_realized_through_the_one_around_it() {
    let (mut signature, [this, inner, p]) = (Signature::default(), &vars(PROP));
    let read = &signature.inductive(&[p], inner, &[p.implies(inner)]).unwrap();
    let write = &signature.predicate_of(Greatest, &[], this, &[app(read, &[this]).implies(this)]).unwrap();
    let premise = &app(read, &[write]);
    let [ty, nested] = [write, premise].map(|formula| signature.content_type(formula).unwrap().unwrap());
    assert_eq!(signature.constructors(&ty).unwrap()[0].fields[0].ty, nested);
    let [w, other] = &vars(nested);
    let conclusion = signature.realizes(&Term::construct(&ty, 0, std::slice::from_ref(w)), write).unwrap();
    let mut clause = |realizer: &Term| {
        let formula = all(Computational, w, &signature.realizes(realizer, premise)?.implies(&conclusion));
        let proof = fix(Computational, other, Rule::Clause(conclusion.head().clone(), 0));
        signature.theorem_of(&all(Computational, other, &formula), proof)
    };
    twins! { clause; w, other => Mismatch { .. } }
}
