//! Termination by the size-change principle (Lee, Jones and Ben-Amram), on the order "is a part of".
//!
//! Only patterns make an argument smaller. A `case` in a rule's value passes a size on but never lowers it, so that
//! normalising under a stuck `case` ends too.

use rustc_hash::FxHashSet;

use super::Equation;
use crate::{
    guard::deep,
    kernel::{Const, ConstantId, Error, Kind, Signature, Term, Type},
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
    group: &'a [(ConstantId, usize)],
    caller: usize,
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

    fn collect(&mut self, term: &Term) -> Result<(), Error> {
        let (head, mut arguments) = term.spine();
        match head.kind() {
            Kind::Lambda(binder, body) => deep(|| self.collect(&body.instantiate(&binder.fresh().term())))?,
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
                let unknown = vec![Size::Unknown; self.group[self.caller].1];
                let size = |j| arguments.get(j).map_or(unknown.clone(), |argument: &&Term| self.sizes(argument));
                let sizes = (0..self.group[callee].1).map(size).collect();
                self.calls.push(Call { caller: self.caller, callee, sizes });
            }
            Kind::Const(Const::Case, types) => {
                let sizes = self.sizes(arguments[0]);
                for constructor in self.signature.constructors(&types[0]).into_iter().flatten() {
                    let fields: Vec<Term> = constructor.fields.iter().map(|field| field.fresh().term()).collect();
                    for field in &fields {
                        self.known.extend(sizes.iter().enumerate().map(|(i, size)| (field.clone(), i, *size)));
                    }
                    self.branch(arguments.remove(1), &fields)?;
                }
            }
            _ => {}
        }
        arguments.into_iter().try_for_each(|argument| deep(|| self.collect(argument)))
    }

    fn branch(&mut self, branch: &Term, fields: &[Term]) -> Result<(), Error> {
        deep(|| self.collect(&branch.beta(fields.iter().cloned())))
    }
}

/// Checks well-typed rules: every cycle of calls that can repeat for ever must shrink some argument.
pub(super) fn check(signature: &Signature, rules: &[(ConstantId, Vec<Equation>)]) -> Result<(), Error> {
    let arity = |equations: &[Equation]| equations.first().map_or(0, |equation| equation.patterns.len());
    let group: Vec<_> = rules.iter().map(|(id, equations)| (*id, arity(equations))).collect();
    let equations = rules.iter().enumerate().flat_map(|(caller, rules)| rules.1.iter().map(move |rule| (caller, rule)));
    let mut direct = Vec::new();
    for (index, (caller, Equation { patterns, value })) in equations.enumerate() {
        let mut known = Vec::new();
        for (i, (pattern, ty)) in patterns.iter().zip(signature.constant(group[caller].0).ty.uncurry().0).enumerate() {
            let whole = signature.pattern_term(pattern, ty, &mut |part| known.push((part.clone(), i, Size::Smaller)));
            known.push((whole, i, Size::NoLarger));
        }
        let mut collector = Collector { signature, group: &group, caller, known, calls: Vec::new() };
        collector.collect(value)?;
        direct.extend(collector.calls.into_iter().map(|call| (index, call)));
    }

    let (mut pending, mut seen) = (std::collections::VecDeque::from(direct.clone()), FxHashSet::default());
    while let Some((equation, call)) = pending.pop_front() {
        if !seen.insert(call.clone()) {
            continue;
        }
        if seen.len() > MAX_CALLS {
            return Err(Error::RulesTooComplex);
        }
        let arity = group[call.caller].1;
        let repeats = call.caller == call.callee && call.then(&call, arity) == call;
        if repeats && (0..arity).all(|i| call.sizes[i][i] != Size::Smaller) {
            return Err(Error::NotStructural { equation });
        }
        let continuations = direct.iter().filter(|(_, next)| next.caller == call.callee);
        pending.extend(continuations.map(|(_, next)| (equation, call.then(next, arity))));
    }
    Ok(())
}
