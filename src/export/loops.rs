//! Specialising a loop that is given known functions, by normalising its body.
//!
//! Each argument is split into a *skeleton* of constructors, numerals and lambdas, and the unknown parts below it. The
//! skeleton shrinks until one round of the loop gives it back. The unknown parts are then the variables of a new loop,
//! in which the known functions have been applied and the data between them is gone.

use super::{
    rules::{Recursion, calls},
    share::shared,
};
use crate::kernel::{Const, Kind, Limits, Machine, Signature, Term, Type, Var};

/// Bounds the normal form of a loop's body.
const MAX_SIZE: usize = 20_000;
const MAX_UNFOLDINGS: usize = 16;
const MAX_ROUNDS: usize = 12;

/// A new loop, and what it starts with.
pub struct Specialised {
    pub function: Recursion,
    pub arguments: Vec<Term>,
}

#[derive(Clone)]
enum Skeleton {
    /// A numeral or a lambda.
    Known(Term),
    Constructor(Term, Vec<Skeleton>),
    Unknown,
}

/// An argument, with a variable for the case that nothing of it stays known.
#[derive(Clone)]
struct Part {
    var: Var,
    start: Term,
}

fn is_constructor(term: &Term) -> bool {
    matches!(term.head().as_const(), Some(Const::Constructor(..)))
}

/// The unfoldings of a term's head, as long as they copy no work.
fn unfoldings<'s>(signature: &'s Signature, term: &Term) -> impl Iterator<Item = Term> + 's {
    let next = |term: &Term| signature.unfold_head(term).filter(|unfolded| copies_nothing(signature, term, unfolded));
    std::iter::successors(Some(term.clone()), next).take(MAX_UNFOLDINGS)
}

fn copies_nothing(signature: &Signature, call: &Term, unfolded: &Term) -> bool {
    let (head, arguments) = call.spine();
    let is_cheap = |argument: &Term| {
        let (mut copies, mut is_delayed) = (0, false);
        unfolded.visit(&mut |part, depth| {
            (copies, is_delayed) =
                (copies + usize::from(part == argument), is_delayed || part == argument && depth > 0);
            part != argument
        });
        !matches!(argument.kind(), Kind::App(..)) || copies <= 1 && !is_delayed
    };
    signature.unfold_head(head).is_some() && arguments.into_iter().all(is_cheap)
}

impl Skeleton {
    fn of(signature: &Signature, term: &Term) -> Self {
        let number = || machine(signature).run(term).ok().filter(|value| value.as_number().is_some());
        match unfoldings(signature, term).find(|term| is_constructor(term) || matches!(term.kind(), Kind::Lambda(..))) {
            Some(known) if is_constructor(&known) => Self::Constructor(
                known.clone(),
                known.spine().1.into_iter().map(|field| Self::of(signature, field)).collect(),
            ),
            Some(lambda) if !lambda.has_free() => Self::Known(lambda),
            _ if !term.has_free()
                && let Some(number) = number() =>
            {
                Self::Known(number)
            }
            _ => Self::Unknown,
        }
    }

    fn has_function(&self) -> bool {
        match self {
            Self::Known(term) => term.as_number().is_none(),
            Self::Constructor(_, fields) => fields.iter().any(Self::has_function),
            Self::Unknown => false,
        }
    }

    /// The argument with variables for its unknown parts, which are added to `parts`.
    fn pattern(&self, signature: &Signature, whole: Part, parts: &mut Vec<Part>) -> Option<Term> {
        Some(match self {
            Self::Known(term) => term.clone(),
            Self::Constructor(known, skeletons) => {
                let (head, starts) = known.spine();
                let Some(Const::Constructor(_, index)) = head.as_const() else { return None };
                let fields = signature.constructors(whole.var.ty())?.swap_remove(index).fields;
                let patterns = fields.iter().zip(starts).zip(skeletons).map(|((field, start), skeleton)| {
                    skeleton.pattern(signature, Part { var: field.fresh(), start: start.clone() }, parts)
                });
                head.apply(patterns.collect::<Option<Vec<_>>>()?)
            }
            Self::Unknown => {
                parts.push(whole.clone());
                whole.var.term()
            }
        })
    }

    /// Forgets what `term` does not share, and adds the terms in the unknown places. Tells whether nothing was lost.
    fn meet(&mut self, signature: &Signature, term: &Term, found: &mut Vec<Term>) -> bool {
        let fits = match self {
            Self::Unknown => {
                found.push(term.clone());
                true
            }
            Self::Known(known) => known == term || normal(signature, known).as_ref() == Some(term),
            Self::Constructor(known, fields) if known.head() == term.head() => {
                let verdicts =
                    fields.iter_mut().zip(term.spine().1).map(|(field, term)| field.meet(signature, term, found));
                return verdicts.filter(|fits| !fits).count() == 0;
            }
            Self::Constructor(..) => false,
        };
        if !fits {
            *self = Self::Unknown;
        }
        fits
    }
}

fn machine(signature: &Signature) -> Machine<'_> {
    Machine::new(signature, Limits { steps: 2_000_000, term_size: MAX_SIZE, ..signature.limits.clone() })
}

fn normal(signature: &Signature, term: &Term) -> Option<Term> {
    machine(signature).normalize(term, &|_| false).ok()
}

/// Whether only the branches of a `case` are lambdas, so that no work has moved into a function.
fn is_first_order(term: &Term) -> bool {
    let (head, arguments) = term.spine();
    let under_lambdas = |mut term: &Term| {
        while let Kind::Lambda(_, body) = term.kind() {
            term = body;
        }
        is_first_order(term)
    };
    !matches!(head.kind(), Kind::Lambda(..))
        && arguments.into_iter().all(if head.as_const() == Some(Const::Case) { under_lambdas } else { is_first_order })
}

/// A new loop for a call of one, if that has known functions among its arguments and they can all be applied.
pub fn specialise(signature: &Signature, call: &Term) -> Option<Specialised> {
    let (call, old) = unfoldings(signature, call)
        .find_map(|call| Some((call.clone(), Recursion::strict(signature, call.head())?)))?;
    let starts = call.spine().1;
    let is_loop = old.body.mentions(&old.this) && has_only_tail_calls(&old.body, &old.this);
    if !is_loop || starts.len() != old.parameters.len() {
        return None;
    }
    let mut skeletons: Vec<Skeleton> = starts.iter().map(|start| Skeleton::of(signature, start)).collect();
    for _ in 0..MAX_ROUNDS {
        skeletons.iter().any(Skeleton::has_function).then_some(())?;
        let mut parts = Vec::new();
        let wholes = old
            .parameters
            .iter()
            .zip(&starts)
            .map(|(var, start)| Part { var: var.binder().fresh(), start: (*start).clone() });
        let patterns =
            skeletons.iter().zip(wholes).map(|(skeleton, whole)| skeleton.pattern(signature, whole, &mut parts));
        let body = normal(signature, &old.body.substitute(&old.parameters, &patterns.collect::<Option<Vec<_>>>()?))?;

        let this = Var::new(
            old.this.name().clone(),
            Type::arrows(parts.iter().map(|part| part.var.ty().clone()), old.result.clone()),
        );
        let mut is_stable = calls(&body, &old.this).iter().all(|arguments| arguments.len() == skeletons.len());
        let body = body.replace(&mut |part, _| {
            let (head, arguments) = part.spine();
            (head.as_var() == Some(&old.this)).then(|| {
                let mut found = Vec::new();
                skeletons
                    .iter_mut()
                    .zip(arguments)
                    .for_each(|(skeleton, term)| is_stable &= skeleton.meet(signature, term, &mut found));
                this.term().apply(found)
            })
        });
        if is_stable {
            let body = shared(signature, is_first_order(&body).then_some(&body)?)?;
            let (parameters, arguments) = parts.into_iter().map(|part| (part.var, part.start)).unzip();
            return Some(Specialised { function: Recursion { parameters, result: old.result, this, body }, arguments });
        }
    }
    None
}

fn has_only_tail_calls(term: &Term, this: &Var) -> bool {
    let (head, arguments) = term.spine();
    let are_free_of_it = |terms: &[&Term]| !terms.iter().any(|term| term.mentions(this));
    match head.kind() {
        Kind::Lambda(_, body) => arguments.is_empty() && has_only_tail_calls(body, this),
        Kind::Const(Const::Case | Const::Let, _) => {
            are_free_of_it(&arguments[..1]) && arguments[1..].iter().all(|branch| has_only_tail_calls(branch, this))
        }
        _ => are_free_of_it(&arguments),
    }
}
