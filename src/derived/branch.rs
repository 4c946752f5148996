//! The branches of a `case`, and what is known in each.

use super::{
    Known,
    build::{Introduced, hypothesis, terms},
    equality::Equality,
};
use crate::{
    kernel::{Body, Const, Decision, Hypothesis, Kind, Numeric, Primitive, Proof, Signature, Term, Type, Var},
    number::{Parity, Rational},
};

pub struct Branch {
    pub fields: Vec<Var>,
    /// The constructor with these fields.
    pub pattern: Term,
    /// As the tactic `cases` has it: `test`, `not test`, or `subject = pattern`.
    pub condition: Hypothesis,
    pub value: Term,
}

/// A term whose head is `case`.
pub struct Split {
    head: Term,
    pub ty: Type,
    pub subject: Term,
    /// The branches as they are written, and any arguments after them.
    rest: Vec<Term>,
    pub branches: Vec<Branch>,
}

impl Split {
    pub fn of(signature: &Signature, term: &Term) -> Option<Self> {
        let (head, arguments) = term.spine();
        let Kind::Const(Const::Case, types) = head.kind() else { return None };
        let (ty, subject, constructors) = (&types[0], arguments[0], signature.constructors(&types[0])?);
        let rest: Vec<Term> = arguments[1..].iter().copied().cloned().collect();
        let extra = &rest[constructors.len()..];
        let branches = constructors.iter().zip(&rest).enumerate().map(|(index, (constructor, function))| {
            let (mut value, mut fields) = (function.clone(), Vec::new());
            for field in &constructor.fields {
                let var = match value.kind() {
                    Kind::Lambda(own, _) if &*own.name != "_" => own.fresh(),
                    _ => field.fresh(),
                };
                value = value.beta([var.term()]);
                fields.push(var);
            }
            let pattern = Term::construct(ty, index, &terms(&fields));
            let condition = match index {
                _ if *ty != Type::boole() => Term::equation(ty, subject, &pattern),
                0 => subject.holds(),
                _ => subject.holds().negation(),
            };
            Branch { fields, pattern, condition: hypothesis(condition), value: value.beta(extra.iter().cloned()) }
        });
        let branches = branches.collect();
        Some(Self { head: head.clone(), ty: ty.clone(), subject: subject.clone(), rest, branches })
    }

    pub fn with_subject(&self, subject: &Term) -> Term {
        self.head.apply([subject].into_iter().chain(&self.rest).cloned())
    }

    /// The variable that a pattern can replace. As in `cases`, a boolean is never replaced.
    pub fn variable(&self) -> Option<&Var> {
        self.subject.as_var().filter(|var| *var.ty() == self.ty && self.ty != Type::boole())
    }

    /// `subject = pattern`, from the condition of a branch.
    pub fn equality(&self, signature: &Signature, branch: &Branch) -> Equality {
        let proof: Proof = branch.condition.proof();
        let stated = Equality::of(signature, &Known::from(&branch.condition)).filter(|_| self.ty != Type::boole());
        stated.unwrap_or_else(|| Equality::of_truth_value(&self.subject, branch.pattern == Term::boolean(true), proof))
    }
}

impl Branch {
    pub fn introduced(&self) -> Vec<Introduced> {
        self.fields.iter().map(Introduced::var).chain([Introduced::Premise(self.condition.clone())]).collect()
    }
}

/// The term after one step, if its head is a `let`, an applied lambda, or a `case` of a constructor.
pub fn reduce(signature: &Signature, term: &Term) -> Option<Term> {
    let (head, arguments) = term.spine();
    let applied = |function: &Term, first: &[&Term], rest: &[&Term]| {
        Some(function.beta(first.iter().chain(rest).copied().cloned()))
    };
    match head.kind() {
        Kind::Lambda(..) if !arguments.is_empty() => applied(head, &arguments, &[]),
        Kind::Const(Const::Let, _) => applied(arguments[1], &arguments[..1], &arguments[2..]),
        Kind::Const(Const::Case, types) => {
            let (constructor, fields) = arguments[0].spine();
            let Const::Constructor(_, index) = constructor.as_const()? else { return None };
            applied(arguments[1 + index], &fields, &arguments[1 + signature.constructors(&types[0])?.len()..])
        }
        _ => None,
    }
}

/// The constructor of `ty` and the fields that a term shows, read as the evaluator reads them.
pub fn as_constructed(signature: &Signature, ty: &Type, term: &Term) -> Option<(usize, Vec<Term>)> {
    let half = |term: &Term| match term.as_primitive()? {
        (Primitive::Multiply, two, half) if *two == Term::number(2) && signature.type_of(half).ok()? == Type::POS => {
            Some(vec![half.clone()])
        }
        _ => None,
    };
    let sum = match term.as_primitive() {
        Some((Primitive::Add, rest, step)) => step.as_number().filter(|it| it.is_positive()).map(|step| (rest, step)),
        _ => None,
    };
    let less = |number: &Rational| Term::number(number - &Rational::ONE);
    match (ty.numeric(), term.as_number(), sum) {
        (None, ..) => {
            let (head, fields) = term.spine();
            let Const::Constructor(_, index) = head.as_const()? else { return None };
            Some((index, fields.into_iter().cloned().collect()))
        }
        (Some(Numeric::Nat), Some(n), _) => Some(if n.is_zero() { (0, Vec::new()) } else { (1, vec![less(n)]) }),
        (Some(Numeric::Nat), _, Some((rest, step))) => {
            Some((1, vec![if step.is_one() { rest.clone() } else { Primitive::Add.of([rest, &less(step)]) }]))
        }
        (Some(Numeric::Pos), Some(p), _) if p.is_one() => Some((0, Vec::new())),
        (Some(Numeric::Pos), Some(p), _) => {
            let (half, parity) = p.halve();
            Some((if parity == Parity::Even { 1 } else { 2 }, vec![Term::number(half)]))
        }
        (Some(Numeric::Pos), _, Some((rest, step))) if step.is_one() => Some((2, half(rest)?)),
        (Some(Numeric::Pos), _, None) => Some((1, half(term)?)),
        _ => None,
    }
}

/// The part of its arguments whose constructor a call waits for, before one of its rules applies.
pub fn awaited(signature: &Signature, call: &Term) -> Option<Term> {
    let (head, arguments) = call.spine();
    let Const::Defined(id) = head.as_const()? else { return None };
    let Body::Rules(rules, decision) = &signature.constant(id).body else { return None };
    let mut subjects: Vec<Term> = arguments.get(..rules.first()?.patterns.len())?.iter().copied().cloned().collect();
    let mut decision = decision;
    while let Decision::Split { position, ty, branches } = decision {
        let Some((index, fields)) = as_constructed(signature, ty, &subjects[*position]) else {
            return Some(subjects.swap_remove(*position));
        };
        subjects.extend(fields);
        decision = &branches[index];
    }
    None
}
