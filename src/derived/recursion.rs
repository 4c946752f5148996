//! Induction along the rules of a constant, derived from structural induction.
//!
//! A recursive call may skip constructors, and may shrink a later argument while it keeps an earlier one. So there is
//! one induction for each argument that shrinks, and its hypothesis speaks of every part that some call takes.

use super::{
    branch::{as_constructed, awaited},
    build::{Introduced, Steps, case, closing, conjunct, conjunction, fields, hypothesis, terms},
};
use crate::{
    guard::deep,
    kernel::{
        Body, Const, Equation, Formula, Hypothesis, Kind, Pattern, Proof, Rule, Signature, Term, Type, TypeMap, Var,
    },
};

/// The constructors and fields on the way from a value to a part of the same type.
type Way = Vec<(usize, usize)>;

/// A rule at the types of the goal.
struct Case {
    vars: Vec<Var>,
    patterns: Vec<Term>,
    calls: Vec<Call>,
}

struct Call {
    arguments: Vec<Term>,
    /// Variables for the arguments that depend on a local name of the rule.
    open: Vec<Var>,
    /// The place in the order of the argument that gets smaller, and the way to it.
    descent: Option<(usize, Way)>,
}

pub struct Scheme<'s> {
    signature: &'s Signature,
    function: Term,
    cases: Vec<Case>,
    /// The positions of all arguments. Those that shrink come first, in the order of their inductions.
    order: Vec<usize>,
    /// For each of those, its ways and their ends.
    ways: Vec<Vec<Way>>,
}

fn pattern_vars(pattern: &Pattern, found: &mut Vec<Var>) {
    match pattern {
        Pattern::Var(var) => found.push(var.clone()),
        Pattern::Constructor(_, parts) => parts.iter().for_each(|part| deep(|| pattern_vars(part, found))),
    }
}

impl Case {
    fn new(signature: &Signature, function: &Term, rule: &Equation) -> Option<Self> {
        let Kind::Const(Const::Defined(id), types) = function.kind() else { return None };
        let (constant, mut written) = (signature.constant(*id), Vec::new());
        let (map, domains) = (TypeMap(&constant.type_parameters, types), constant.ty.uncurry().0);
        rule.patterns.iter().for_each(|pattern| pattern_vars(pattern, &mut written));
        let vars: Vec<Var> = written.iter().map(|var| Var::new(var.name().clone(), map.apply(var.ty()))).collect();
        let instance = |term: &Term| term.substitute_types(map).substitute(&written, &terms(&vars));
        let patterns = rule.patterns.iter().zip(&domains);
        let patterns: Vec<Term> =
            patterns.map(|(it, ty)| instance(&signature.pattern_term(it, ty, &mut |_| {}))).collect();
        let mut calls: Vec<Call> = Vec::new();
        instance(&rule.value).visit(&mut |part, _| {
            let (head, written) = part.spine();
            if head == function && written.len() == patterns.len() {
                let mut open = Vec::new();
                let argument = |(argument, ty): (&Term, &&Type)| match argument.loose() {
                    0 => argument.clone(),
                    _ => open.push_mut(Var::new("y", map.apply(ty))).term(),
                };
                let arguments: Vec<Term> = written.into_iter().zip(&domains).map(argument).collect();
                if calls.iter().all(|call| call.arguments != arguments) {
                    calls.push(Call { arguments, open, descent: None });
                }
            }
            true
        });
        Some(Self { vars, patterns, calls })
    }
}

impl<'s> Scheme<'s> {
    /// `None` unless `function` has rules, whose calls descend in one lexicographic order.
    pub fn of(signature: &'s Signature, function: &Term) -> Option<Self> {
        let Const::Defined(id) = function.as_const()? else { return None };
        let Body::Rules(rules, _) = &signature.constant(id).body else { return None };
        let cases = rules.iter().map(|rule| Case::new(signature, function, rule)).collect::<Option<Vec<_>>>()?;
        let (arity, ty) = (cases.first()?.patterns.len(), signature.type_of(function).ok()?);
        let mut scheme = Self { signature, function: function.clone(), cases, order: Vec::new(), ways: Vec::new() };
        while scheme.cases.iter().any(|case| case.calls.iter().any(|call| call.descent.is_none())) {
            (0..arity).find(|&position| scheme.descend_at(position, ty.uncurry().0[position]))?;
        }
        let rest: Vec<usize> = (0..arity).filter(|position| !scheme.order.contains(position)).collect();
        scheme.order.extend(rest);
        Some(scheme)
    }

    pub fn arity(&self) -> usize {
        self.order.len()
    }

    /// Whether some rule looks into this argument.
    pub fn matches_on(&self, position: usize) -> bool {
        self.cases.iter().any(|case| case.patterns[position].as_var().is_none())
    }

    pub fn skips_constructors(&self) -> bool {
        self.ways.iter().flatten().any(|way| way.len() > 1)
    }

    /// Takes an argument into the order, if no call that is left makes it larger and some make it smaller.
    fn descend_at(&mut self, position: usize, ty: &Type) -> bool {
        let (signature, mut smaller) = (self.signature, Vec::new());
        for Case { patterns, calls, .. } in &mut self.cases {
            for call in calls.iter_mut().filter(|call| call.descent.is_none()) {
                match way_to(signature, ty, &patterns[position], &call.arguments[position]) {
                    None => return false,
                    Some(way) if way.is_empty() => {}
                    Some(way) => smaller.push((call, way)),
                }
            }
        }
        let mut ways: Vec<Way> = Vec::new();
        for (call, way) in smaller {
            ways.extend((0..way.len()).map(|start| way[start..].to_vec()));
            call.descent = Some((self.order.len(), way));
        }
        ways.sort();
        ways.dedup();
        let descends = !ways.is_empty();
        if descends {
            self.order.push(position);
            self.ways.push(ways);
        }
        descends
    }

    /// Proves `all vars. body`, with a variable for each argument, from a step for each rule.
    pub fn prove(&self, vars: &[Var], body: &Term) -> (Vec<Hypothesis>, Proof) {
        let claim = |arguments: &[Term]| body.substitute(vars, arguments);
        let step = |case: &Case| {
            let premise = |call: &Call| Term::all(&call.open, &claim(&call.arguments));
            let formula = case.calls.iter().rfold(claim(&case.patterns), |rest, call| premise(call).implies(&rest));
            let is_idle = |var: &Var| !formula.mentions(var) && case.patterns.contains(&var.term());
            let kept: Vec<Var> = case.vars.iter().filter(|var| !is_idle(var)).cloned().collect();
            (hypothesis(Term::all(&kept, &formula)), kept)
        };
        let steps: Vec<_> = self.cases.iter().map(step).collect();
        let ordered: Vec<Var> = self.order.iter().map(|&position| vars[position].clone()).collect();
        let motives: Vec<Term> = (0..self.ways.len())
            .map(|level| Term::lambda(&ordered[level], &Term::all(&ordered[level + 1..], body)))
            .collect();
        let below: Vec<Hypothesis> =
            (0..motives.len()).map(|level| hypothesis(self.below(level, &motives[level], &ordered[level]))).collect();
        let premises: Vec<Introduced> = below.iter().cloned().map(Introduced::Premise).collect();
        let introduced = |vars: &[Var]| vars.iter().map(Introduced::var).collect::<Vec<_>>();

        let by_cases = self.split(&terms(vars), &closing(&premises, body), &steps).with(&premises);
        let mut proof = by_cases.under(&introduced(&ordered[motives.len()..]));
        for (level, var) in ordered.iter().enumerate().take(motives.len()).rev() {
            let opening = [Introduced::var(var), premises[level].clone()];
            let step = hypothesis(closing(&opening, &motives[level].beta([var.term()])));
            let everywhere = self.induction(level, &motives[level], var, &step.proof());
            proof = Rule::Have(step, proof.under(&opening), everywhere).into();
        }
        let given: Vec<Var> = vars.iter().map(|var| var.binder().fresh()).collect();
        let instance = self.order.iter().fold(proof, |proof, &position| proof.at(&given[position].term()));
        (steps.into_iter().map(|(step, _)| step).collect(), instance.under(&introduced(&given)))
    }

    /// The test whether a value has a part at the end of `way`, and that part.
    fn follow(&self, ty: &Type, value: &Term, way: &[(usize, usize)]) -> [Term; 2] {
        let Some((&(constructor, field), rest)) = way.split_first() else {
            return [Term::boolean(true), value.clone()];
        };
        let all = fields(self.signature, ty);
        let [test, part] = deep(|| self.follow(ty, &all[constructor][field].term(), rest));
        let select = |result: &Type, found: Term, otherwise: Term| {
            let branch = |(index, fields): (usize, &Vec<Var>)| {
                Term::lambdas(fields, if index == constructor { &found } else { &otherwise })
            };
            case(ty, result, value, all.iter().enumerate().map(branch))
        };
        [select(&Type::boole(), test, Term::boolean(false)), select(ty, part, value.clone())]
    }

    /// That the motive holds of each part of `var` at the end of a way.
    fn below(&self, level: usize, motive: &Term, var: &Var) -> Term {
        let parts = self.ways[level].iter().rev().map(|way| {
            let [test, part] = self.follow(var.ty(), &var.term(), way);
            test.holds().implies(&motive.beta([part]))
        });
        parts.reduce(|rest, part| part.and(&rest)).unwrap_or_else(Term::truth)
    }

    fn at_way(&self, level: usize, below: &Proof, way: &[(usize, usize)]) -> Proof {
        let ways = &self.ways[level];
        conjunct(below, ways.iter().position(|other| other == way).unwrap_or(0), ways.len())
    }

    /// Proves that the motive holds everywhere, from the `step` that it holds wherever it holds below.
    fn induction(&self, level: usize, motive: &Term, var: &Var, step: &Proof) -> Proof {
        let (ty, below) = (var.ty(), Term::lambda(var, &self.below(level, motive, var)));
        let steps = fields(self.signature, ty).into_iter().enumerate().map(|(index, fields)| {
            let known = |field: &Var| {
                let (arguments, result) = field.ty().uncurry();
                let vars: Vec<Var> = arguments.into_iter().map(|ty| Var::new("x", ty.clone())).collect();
                (result == ty).then(|| hypothesis(Term::all(&vars, &below.beta([field.term().apply(terms(&vars))]))))
            };
            let (known, value) =
                (Vec::from_iter(fields.iter().map(known)), Term::construct(ty, index, &terms(&fields)));
            let parts = self.ways[level].iter().map(|way| {
                let ([test, part], (constructor, field)) = (self.follow(ty, &value, way), way[0]);
                let test = hypothesis(test.holds());
                let proof = match known.get(field).and_then(Option::as_ref).filter(|_| constructor == index) {
                    None => Rule::Absurd(motive.beta([part]), test.proof()).into(),
                    Some(known) if way.len() == 1 => step.at(&fields[field].term()).given(known.proof()),
                    Some(known) => self.at_way(level, &known.proof(), &way[1..]).given(test.proof()),
                };
                proof.under(&[Introduced::Premise(test)])
            });
            let premises = known.iter().flatten().cloned().map(Introduced::Premise);
            conjunction(parts).under(&fields.iter().map(Introduced::var).chain(premises).collect::<Vec<_>>())
        });
        let (everywhere, x) =
            (Rule::Induction { steps: steps.collect(), motives: vec![below.clone()] }, var.binder().fresh());
        step.at(&x.term()).given(Proof::from(everywhere).at(&x.term())).under(&[Introduced::var(&x)])
    }

    /// Proves `claim`, which has a premise for each induction, by cases on the arguments until a rule applies.
    fn split(&self, arguments: &[Term], claim: &Term, steps: &[(Hypothesis, Vec<Var>)]) -> Proof {
        let call = self.function.apply(arguments.iter().cloned());
        let Some(var) = awaited(self.signature, &call).and_then(|subject| subject.as_var().cloned()) else {
            let applied =
                self.cases.iter().zip(steps).find_map(|(case, step)| self.by_rule(case, step, arguments, claim));
            return applied.expect("the rules cover every case");
        };
        let proofs = fields(self.signature, var.ty()).into_iter().enumerate().map(|(index, fields)| {
            let value = [Term::construct(var.ty(), index, &terms(&fields))];
            let narrow = |term: &Term| term.substitute(std::slice::from_ref(&var), &value);
            let proof = deep(|| self.split(&Vec::from_iter(arguments.iter().map(narrow)), &narrow(claim), steps));
            proof.under(&fields.iter().map(Introduced::var).collect::<Vec<_>>())
        });
        Rule::Cases { motive: Term::lambda(&var, claim), subject: var.term(), steps: proofs.collect() }.into()
    }

    fn by_rule(&self, case: &Case, step: &(Hypothesis, Vec<Var>), arguments: &[Term], claim: &Term) -> Option<Proof> {
        let mut values = terms(&case.vars);
        let mut pending: Vec<(&Term, &Term)> = case.patterns.iter().zip(arguments).collect();
        while let Some((pattern, argument)) = pending.pop() {
            match (pattern.kind(), argument.kind()) {
                (Kind::Free(var), _) => values[case.vars.iter().position(|own| own == var)?] = argument.clone(),
                (Kind::App(f, a), Kind::App(g, b)) => pending.extend([(f, g), (a, b)]),
                _ => (pattern == argument).then_some(())?,
            }
        }
        let (mut below, mut rest) = (Vec::new(), claim.clone());
        for _ in &self.ways {
            let Formula::Implies(premise, conclusion) = rest.formula() else { return None };
            below.push(hypothesis(premise));
            rest = conclusion;
        }
        let instance = |term: &Term| term.substitute(&case.vars, &values);
        let mut proof = step.1.iter().fold(step.0.proof(), |proof, var| proof.at(&instance(&var.term())));
        for Call { arguments, open, descent } in &case.calls {
            let (level, way) = descent.as_ref()?;
            let general = self.at_way(*level, &below[*level].proof(), way).given(Rule::Truth.into());
            let known = self.order[level + 1..].iter().fold(general, |it, &later| it.at(&instance(&arguments[later])));
            proof = proof.given(known.under(&open.iter().map(Introduced::var).collect::<Vec<_>>()));
        }
        Some(proof.under(&below.into_iter().map(Introduced::Premise).collect::<Vec<_>>()))
    }
}

fn way_to(signature: &Signature, ty: &Type, whole: &Term, part: &Term) -> Option<Way> {
    if whole == part {
        return Some(Vec::new());
    }
    let (index, values) = as_constructed(signature, ty, whole).filter(|_| !signature.is_coinductive(ty))?;
    let fields = signature.constructors(ty)?.swap_remove(index).fields;
    values
        .iter()
        .enumerate()
        .filter(|(field, _)| fields[*field].ty == *ty)
        .find_map(|(field, value)| Some([vec![(index, field)], deep(|| way_to(signature, ty, value, part))?].concat()))
}
