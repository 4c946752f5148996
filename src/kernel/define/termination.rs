//! Termination by the size-change principle (Lee, Jones and Ben-Amram), on the order "is a part of".
//!
//! Only patterns make an argument smaller. A `case` in a rule's value passes a size on but never lowers it, so that
//! normalising under a stuck `case` ends too.
//!
//! Each constant has one more argument for this check: the depth to which its result is observed. A call that stands
//! directly under a coinductive constructor is observed less deeply than its caller.

use rustc_hash::FxHashSet;

use super::Equation;
use crate::{
    guard::deep,
    kernel::{Const, ConstantId, Error, Fixpoint, Kind, Signature, Term, Type},
};

/// Bounds the closure of the call graph, which can be exponential in the number of arguments.
const MAX_CALLS: usize = 20_000;

/// How a term compares with one of the caller's arguments. Greater is more informative.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Size {
    Unknown,
    NoLarger,
    Smaller,
}

/// A chain of calls: `sizes[j][i]` compares the callee's argument `j` with the caller's argument `i`.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Call {
    caller: usize,
    callee: usize,
    sizes: Vec<Vec<Size>>,
}

impl Call {
    fn then(&self, next: &Self, caller_arity: usize) -> Self {
        crate::guard::pulses((next.sizes.len() * self.sizes.len() * caller_arity) as u64);
        let chain = |a: Size, b: Size| if a.min(b) == Size::Unknown { Size::Unknown } else { a.max(b) };
        let through = |row: &Vec<Size>, i: usize| {
            row.iter().zip(&self.sizes).map(|(&second, first)| chain(first[i], second)).max().unwrap_or(Size::Unknown)
        };
        let sizes = next.sizes.iter().map(|row| (0..caller_arity).map(|i| through(row, i)).collect()).collect();
        Self { caller: self.caller, callee: next.callee, sizes }
    }
}

/// Finds the calls in one equation.
struct Collector<'a> {
    signature: &'a Signature,
    /// With their numbers of arguments, the depth last.
    group: &'a [(ConstantId, usize)],
    caller: usize,
    /// What a coinductive constructor does to the depth. It guards a call only if the caller can wait to be observed.
    guarded: Size,
    /// Terms of known size, with the argument they are compared with.
    known: Vec<(Term, usize, Size)>,
    calls: Vec<Call>,
}

impl Collector<'_> {
    fn sizes(&self, term: &Term) -> Vec<Size> {
        let mut sizes = vec![Size::Unknown; self.group[self.caller].1];
        for (known, argument, size) in &self.known {
            // The values of a function that a constructor holds are parts too.
            if known == term || (*size == Size::Smaller && known == term.head()) {
                sizes[*argument] = sizes[*argument].max(*size);
            }
        }
        sizes
    }

    /// `depth` compares how deeply `term` is observed with how deeply the caller is.
    fn collect(&mut self, term: &Term, depth: Size) -> Result<(), Error> {
        let ((head, mut arguments), mut inner) = (term.spine(), Size::Unknown);
        match head.kind() {
            Kind::Lambda(binder, body) => deep(|| self.collect(&body.instantiate(&binder.fresh().term()), depth))?,
            Kind::Const(Const::Defined(id), types)
                if let Some(callee) = self.group.iter().position(|(other, _)| other == id) =>
            {
                // The evaluator compiles a constant once for each instance of its types, so those must not grow.
                if !types
                    .iter()
                    .all(|ty| matches!(ty, Type::Var(_)) || !ty.any(&mut |part| matches!(part, Type::Var(_))))
                {
                    return Err(Error::Malformed("a recursive call at a larger type"));
                }
                let mut unknown = vec![Size::Unknown; self.group[self.caller].1];
                let size = |j| arguments.get(j).map_or(unknown.clone(), |argument: &&Term| self.sizes(argument));
                let mut sizes: Vec<_> = (0..self.group[callee].1 - 1).map(size).collect();
                unknown[self.group[self.caller].1 - 1] = depth;
                sizes.push(unknown);
                self.calls.push(Call { caller: self.caller, callee, sizes });
            }
            Kind::Const(Const::Case, types) => {
                let sizes = if self.signature.is_coinductive(&types[0]) { vec![] } else { self.sizes(arguments[0]) };
                for constructor in self.signature.constructors(&types[0]).into_iter().flatten() {
                    let fields: Vec<Term> = constructor.fields.iter().map(|field| field.fresh().term()).collect();
                    for field in &fields {
                        self.known.extend(sizes.iter().enumerate().map(|(i, size)| (field.clone(), i, *size)));
                    }
                    deep(|| self.collect(&arguments.remove(1).beta(fields), depth))?;
                }
            }
            Kind::Const(Const::Let, _) => deep(|| self.collect(arguments.remove(1), depth))?,
            Kind::Const(Const::Constructor(id, _), _) if depth != Size::Unknown => {
                inner = if self.signature.algebra(*id).fixpoint == Fixpoint::Greatest { self.guarded } else { depth };
            }
            _ => {}
        }
        arguments.into_iter().try_for_each(|argument| deep(|| self.collect(argument, inner)))
    }
}

/// Checks well-typed rules: every cycle of calls that can repeat for ever must shrink some argument. If on some cycle
/// that is only the depth, gives the constants that make a guarded call.
pub(super) fn check(signature: &Signature, rules: &[(ConstantId, Vec<Equation>)]) -> Result<Vec<ConstantId>, Error> {
    let arity = |equations: &[Equation]| equations.first().map_or(0, |equation| equation.patterns.len());
    let group: Vec<_> = rules.iter().map(|(id, equations)| (*id, arity(equations) + 1)).collect();
    let can_wait = |&(id, count): &(ConstantId, usize)| {
        signature.constant(id).ty.after(count - 1).is_some_and(|result| signature.is_coinductive(result))
    };
    let depth = if group.iter().any(can_wait) { Size::NoLarger } else { Size::Unknown };
    let equations = rules.iter().enumerate().flat_map(|(caller, rules)| rules.1.iter().map(move |rule| (caller, rule)));
    let mut direct = Vec::new();
    for (index, (caller, Equation { patterns, value })) in equations.enumerate() {
        let mut known = Vec::new();
        for (i, (pattern, ty)) in patterns.iter().zip(signature.constant(group[caller].0).ty.uncurry().0).enumerate() {
            let whole = signature.pattern_term(pattern, ty, &mut |part| known.push((part.clone(), i, Size::Smaller)));
            known.push((whole, i, Size::NoLarger));
        }
        let guarded = if can_wait(&group[caller]) { Size::Smaller } else { Size::NoLarger };
        let mut collector = Collector { signature, group: &group, caller, guarded, known, calls: Vec::new() };
        collector.collect(value, depth)?;
        direct.extend(collector.calls.into_iter().map(|call| (index, call)));
    }

    let (mut pending, mut seen) = (std::collections::VecDeque::from(direct.clone()), FxHashSet::default());
    let mut needs_depth = false;
    while let Some((equation, call)) = pending.pop_front() {
        if !seen.insert(call.clone()) {
            continue;
        }
        if seen.len() > MAX_CALLS {
            return Err(Error::RulesTooComplex);
        }
        let arity = group[call.caller].1;
        let repeats = call.caller == call.callee && call.then(&call, arity) == call;
        if repeats {
            let shrinking = (0..arity).find(|&i| call.sizes[i][i] == Size::Smaller);
            needs_depth |= shrinking.ok_or(Error::NotStructural { equation })? == arity - 1;
        }
        let continuations = direct.iter().filter(|(_, next)| next.caller == call.callee);
        pending.extend(continuations.map(|(_, next)| (equation, call.then(next, arity))));
    }
    let guarded = direct.iter().filter(|(_, call)| call.sizes.iter().flatten().next_back() == Some(&Size::Smaller));
    Ok(guarded.filter(|_| needs_depth).map(|(_, call)| group[call.caller].0).collect())
}
