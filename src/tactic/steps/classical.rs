//! `contra`, `classical`, excluded middle, and the weak forms of `ex` and `or`.

use crate::{
    classical::{Obstacle, Replay, decide, is_decidable, opaque_part, stability, translate, unstable_part, weak},
    derived::{
        Known,
        build::{Introduced, Steps, hypothesis, open_clause, supposing},
    },
    elab::{Fault, Outcome},
    kernel::{Formula, Hypothesis, Proof, Rule, Term, Var},
    syntax::ast::{self, Expr},
    tactic::machinery::{
        citation::{Citation, Cited},
        goal::{Logic, Path, Refinement, Step},
        matcher::{Likeness, Matcher},
    },
};

/// A fact that denies `claim`, and so weakly says that there is a counterexample.
pub struct Weak {
    cited: Cited,
    claim: Term,
}

impl Step<'_, '_> {
    /// Proves `formula` from its double negation.
    fn stabilize(&self, formula: &Term, double: Proof) -> Outcome<Proof> {
        match unstable_part(self.signature(), formula) {
            None => Ok(stability(self.signature(), formula, double)),
            Some(_) if self.logic == Logic::Classical => Ok(self.toolkit.classical.promise(formula).given(double)),
            Some(part) => Err(self
                .fault(format!("this classical step cannot prove `{}`", self.show(&part)))
                .note("it does not follow from its double negation, and excluded middle is no rule")
                .note(
                    "state `ex y. A` as `not all y. not A`, and any other such `A` as `not not A`; or, if the theorem \
                       concludes `ex y. G` with a decidable `G`, begin its proof with `classical;`",
                )),
        }
    }

    /// Proves the goal by what `refute` makes of its denial.
    fn by_contradiction(
        &mut self,
        name: &str,
        refute: impl FnOnce(&mut Self, &Hypothesis) -> Outcome<Refinement>,
    ) -> Outcome<Refinement> {
        let (target, mark) = (self.goal.target.clone(), self.toolkit.classical);
        let (denial, double) = (Hypothesis::new(name, target.negation()), hypothesis(target.negation().negation()));
        let proof = self.stabilize(&target, double.proof())?;
        Ok(refute(self, &denial)?.wrapped(move |falsity| {
            mark.on(Rule::Have(double, falsity.under(&[Introduced::Premise(denial)]), proof).into())
        }))
    }

    pub fn contra(&mut self, name: &ast::Name) -> Outcome<Refinement> {
        self.by_contradiction(&name.text, |step, denial| {
            Ok(Refinement::unchanged(&step.goal.assuming(denial).with_target(Term::falsity())))
        })
    }

    /// `cases` on a formula.
    pub fn excluded_middle(&mut self, formula: &Term) -> Outcome<Refinement> {
        let (formula, target) = (formula.clone(), self.goal.target.clone());
        let cases = [formula.implies(&target), formula.negation().implies(&target)];
        let goals = cases.clone().map(|case| self.goal.with_target(case)).into();
        if is_decidable(self.signature(), &formula) {
            let [yes, no] = cases.map(hypothesis);
            let proof = decide(self.signature(), &formula, &target, yes.proof(), no.proof());
            let branches = [yes, no].map(Introduced::Premise);
            return Ok(Refinement::new(goals, move |steps| {
                Rule::ImpliesElim(proof.under(&branches).given(steps[0].clone()), steps[1].clone())
            }));
        }
        self.by_contradiction("denial", |_, denial| {
            let denial = denial.proof();
            Ok(Refinement::new(goals, move |steps| {
                let refuted = supposing(&formula, |yes| denial.given(steps[0].given(yes)));
                Rule::ImpliesElim(denial, steps[1].given(refuted))
            }))
        })
    }

    /// The first negation that a fact concludes and that `accept` agrees to.
    fn negation(&mut self, expr: &Expr, accept: impl Fn(&mut Matcher, &Term) -> bool) -> Option<Outcome<Weak>> {
        let (signature, hypotheses, mut matcher) = (self.signature(), self.goal.hypotheses(), self.matcher());
        let mut citation = matcher.cite(expr).ok()?;
        while !weak::denied(signature, &matcher.resolve(&citation.formula)).is_some_and(|it| accept(&mut matcher, &it))
        {
            citation = Matcher::pass(citation.clone(), matcher.form(&citation))?;
        }
        matcher.infer_rest(&citation, &hypotheses).then_some(())?;
        matcher.choose_free_arguments(&citation);
        Some(matcher.complete_at(&citation, expr.span).and_then(|cited| {
            let claim = weak::denied(signature, &cited.known.formula).ok_or(Fault::Echo)?;
            Ok(Weak { cited: cited.using(&hypotheses), claim })
        }))
    }

    pub(super) fn weak_fact(&mut self, expr: &Expr) -> Option<Outcome<Weak>> {
        self.negation(expr, |_, _| true)
    }

    /// Lets `go_on` have the strong form of a weak fact.
    pub(super) fn strengthening(
        &mut self,
        Weak { cited: Cited { known, premises }, claim }: Weak,
        go_on: impl FnOnce(&mut Self, Known) -> Outcome<Refinement>,
    ) -> Outcome<Refinement> {
        let (context, strong) = (self.goal.context.clone(), hypothesis(weak::counterexample(&claim)));
        let refinement = self.by_contradiction("denial", |step, denial| {
            let (denial, none) = (denial.proof(), hypothesis(strong.formula().negation()));
            let claimed = weak::establish(&claim, none.proof(), &|part, double| step.stabilize(part, double))?;
            Ok(go_on(step, Known::from(&strong))?.wrapped(move |goal| {
                let refuted = denial.given(goal).under(&[Introduced::Premise(strong)]);
                Rule::Have(none, refuted, known.proof.given(claimed)).into()
            }))
        });
        Ok(refinement?.with_premises(0, premises, &context))
    }

    /// `cases` on a fact.
    pub(super) fn weak_cases(&mut self, expr: &Expr) -> Outcome<Refinement> {
        let signature = self.signature();
        let sides = |claim: &Term| match signature.expose(&weak::counterexample(claim)) {
            Formula::Or(left, right) => Some([left, right]),
            _ => None,
        };
        let weak = self.negation(expr, |_, claim| sides(claim).is_some()).ok_or_else(|| {
            Fault::new(expr.span, "`cases` takes a term; to take a fact apart, write `elim` or `obtain`")
                .note("the only fact that it takes is a weak disjunction, such as `not not (A or B)`")
        })??;
        let (sides, goal) = (sides(&weak.claim).ok_or(Fault::Echo)?, self.goal.target.clone());
        self.strengthening(weak, |step, Known { proof: major, .. }| {
            Ok(Refinement::new(sides.map(|side| step.goal.with_target(side.implies(&goal))).into(), |steps| {
                Rule::OrElim { goal, major, left: steps[0].clone(), right: steps[1].clone() }
            }))
        })
    }

    /// Replaces a goal that is a weak `ex` or `or` by its strong form.
    pub(super) fn strengthen_goal(&mut self, path: &mut Path) {
        if let Some(claim) = weak::denied(self.signature(), &self.goal.target) {
            self.goal.target = weak::counterexample(&claim);
            let strong = hypothesis(self.goal.target.clone());
            let weak = supposing(&claim, |proof| weak::clash(&claim, proof, strong.proof()));
            path.push(|proof| Rule::Have(strong, proof, weak));
        }
    }

    /// The goals are those of a classical proof. The runner has it translated once they are closed.
    pub fn classical(&mut self, fact: Option<&Expr>) -> Outcome<Refinement> {
        let (signature, mark) = (self.signature(), self.toolkit.classical);
        if let Some(part) = opaque_part(signature, &open_clause(signature, &self.goal.target).1) {
            return Err(self
                .fault(format!("`classical` needs a decidable conclusion, and no test decides `{}`", self.show(&part)))
                .note(
                    "the goal must be `all x. A -> ex y. G`, with boolean terms under `&`, `or`, `not` and `->` in `G`",
                )
                .note("write that part as a boolean function, or prove it afterwards from a decidable property")
                .note("if it needs no program, drop `classical`, and write `not all y. not A` for `ex y. A`"));
        }
        let Some(fact) = fact else { return Ok(Refinement::single(self.goal.clone(), move |proof| mark.on(proof))) };
        let mut path = Path::default();
        while self.goal.introduce(signature.expose(&self.goal.target), None, &mut path) {}
        self.matcher().cite(fact)?;
        let target = self.goal.target.clone();
        let fits = |matcher: &mut Matcher, claim: &Term| {
            matcher.unify(&weak::counterexample(claim), &target, Likeness::Convertible)
        };
        let weak = self.negation(fact, fits).ok_or_else(|| {
            Fault::new(fact.span, format!("this fact is no weak form of `{}`", self.show(&target)))
                .note("for `ex y. G` it must conclude `not all y. not G` or `not not ex y. G`")
                .note("if it says that in other words, write `classical;`, and then `obtain` from it")
        })??;
        Ok(self.strengthening(weak, |_, known| Ok(Refinement::closed(known.proof)))?.wrapped(|proof| path.wrap(proof)))
    }

    /// A constructive proof of the goal from a classical one.
    pub fn translate(&self, proof: &Proof, replay: Replay) -> Outcome<Proof> {
        let translated = translate(self.signature(), self.toolkit.classical, replay, &self.goal.target, proof);
        let stuck = |formula: &Term| {
            self.fault(format!("the classical proof cannot be translated because of `{}`", self.show(formula)))
        };
        translated.map(|proof| self.toolkit.classical.on(proof)).map_err(|obstacle| match obstacle {
            Obstacle::Premise { fact, premise } => {
                let source = match fact.proof.rule() {
                    Rule::Theorem(id, ..) => format!("`{}`", self.scope.theorem_name(*id)),
                    _ => "this fact".to_owned(),
                };
                let need = format!("no test decides this premise of {source}, which has no proof to translate");
                stuck(&premise)
                    .note(format!("{need}:\n{}", self.show(&fact.formula)))
                    .note("assume that with `ex` in place of `not all`, or prove the premise without classical steps")
            }
            Obstacle::Induction(predicate) => stuck(&predicate)
                .note("the program would follow an `elim` on it, but it is an `ncprop`, or nested in its own clauses")
                .note("declare it as `prop`, or do the `elim` in a `have` that needs no classical step"),
            Obstacle::Rule(formula) => stuck(&formula).note("prove it in a `have` that needs no classical step"),
            Obstacle::Lemma(id) => {
                self.fault(format!("the translation needs the proof of `{}`, which fails", self.scope.theorem_name(id)))
            }
            Obstacle::Kernel(error) => self.explain(&error),
        })
    }
}

impl Matcher<'_, '_> {
    /// An argument that no formula mentions may still be where the program starts, so `Inhabitant` will not do.
    fn choose_free_arguments(&mut self, citation: &Citation) {
        let formulas = [citation.premises(), vec![citation.formula.clone()]].concat();
        for unknown in self.unknowns(citation) {
            let ty = self.elaborator.types.finish(unknown.ty());
            let mut vars = self.elaborator.context.vars();
            vars.retain(|var| *var.ty() == ty);
            let namesake = vars.iter().find(|var| **var.name() == *unknown.name().trim_start_matches('?'));
            let value = namesake.or(vars.first()).map(Var::term).or(ty.numeric().map(|_| Term::number(1)));
            let is_free = ty.sort().is_none() && !formulas.iter().any(|it| self.resolve(it).mentions(&unknown));
            value.filter(|_| is_free).into_iter().for_each(|value| self.set(&unknown, value));
        }
    }
}
