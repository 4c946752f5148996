//! Gives a normal form its sharing back: a part that is needed more than once gets a `let`.

use rustc_hash::FxHashMap;

use crate::kernel::{Const, Kind, Signature, Term, Type, Var};

/// The parts that are evaluated whichever branches are taken, inner ones first.
fn certain_parts<'t>(term: &'t Term, found: &mut Vec<&'t Term>) {
    let (head, arguments) = term.spine();
    let evaluated = if matches!(head.as_const(), Some(Const::Case | Const::Let)) { 1 } else { arguments.len() };
    if !arguments.is_empty() && !found.contains(&term) {
        arguments[..evaluated].iter().for_each(|argument| certain_parts(argument, found));
        found.push(term);
    }
}

/// `None` if a part has no type, which a normal form's parts always have.
pub fn shared(signature: &Signature, term: &Term) -> Option<Term> {
    if let Kind::Lambda(binder, body) = term.kind() {
        let var = binder.fresh();
        return Some(Term::lambda(&var, &shared(signature, &body.instantiate(&var.term()))?));
    }
    // A part of a shared term counts once for all the copies of that.
    let (mut counts, mut pending, mut parts) = (FxHashMap::<&Term, usize>::default(), vec![term], Vec::new());
    while let Some(part) = pending.pop() {
        if *counts.entry(part).and_modify(|count| *count += 1).or_insert(1) == 1 {
            pending.extend(part.spine().1);
            if let Kind::Lambda(_, body) = part.kind() {
                pending.push(body);
            }
        }
    }
    certain_parts(term, &mut parts);
    let Some(repeated) = parts.into_iter().find(|part| counts[part] > 1) else {
        let (head, arguments) = term.spine();
        let arguments: Option<Vec<Term>> = arguments.into_iter().map(|argument| shared(signature, argument)).collect();
        return Some(head.apply(arguments?));
    };
    let (ty, result): (Type, Type) = (signature.type_of(repeated).ok()?, signature.type_of(term).ok()?);
    let var = Var::new("v", ty.clone());
    let body = shared(signature, &term.replace(&mut |part, _| (part == repeated).then(|| var.term())))?;
    Some(Term::constant(Const::Let, [ty, result]).apply([shared(signature, repeated)?, Term::lambda(&var, &body)]))
}
