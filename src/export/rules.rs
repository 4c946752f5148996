//! The rules of a constant as one term of lambdas and `case`s, and what can be read off that.

use crate::{
    derived::build::{case, terms},
    kernel::{Body, Const, ConstantId, Decision, Kind, Name, Signature, Term, Type, TypeMap, Var},
};

/// A constant with rules, at its type arguments.
pub struct Recursion {
    pub parameters: Vec<Var>,
    pub result: Type,
    /// Stands in the body for the constant itself.
    pub this: Var,
    pub body: Term,
}

impl Recursion {
    pub fn of(signature: &Signature, head: &Term) -> Option<Self> {
        let Kind::Const(Const::Defined(id), types) = head.kind() else { return None };
        let constant = signature.constant(*id);
        let Body::Rules(equations, decision) = &constant.body else { return None };
        let map = TypeMap(&constant.type_parameters, types);
        let (ty, arity) = (map.apply(&constant.ty), equations[0].patterns.len());
        let parameters = slots(decision, 0, ty.uncurry().0.into_iter().take(arity).map(|ty| ("x".into(), ty.clone())));
        let (result, this) = (ty.after(arity)?.clone(), Var::new(constant.name.clone(), ty));
        let body = decided(signature, decision, map, &parameters, &result);
        Some(Self { parameters, result, body: body.replace(&mut |part, _| (part == head).then(|| this.term())), this })
    }

    /// As [`Self::of`], unless the calls of the constant wait to be observed, as those of a copy would not.
    pub fn strict(signature: &Signature, head: &Term) -> Option<Self> {
        let Const::Defined(id) = head.as_const()? else { return None };
        Self::of(signature, head).filter(|_| !signature.constant(id).is_corecursive)
    }

    /// Whether the recursive calls are arguments of a parameter, as in a recursion operator.
    pub fn hands_on_results(&self) -> bool {
        let mut found = false;
        self.body.visit(&mut |part, _| {
            let is_parameter = part.head().as_var().is_some_and(|var| self.parameters.contains(var));
            found |= is_parameter && part.mentions(&self.this);
            !found
        });
        found
    }
}

/// The defined constants in a term, with their type arguments.
pub fn constants(term: &Term) -> Vec<(ConstantId, &[Type])> {
    let mut found = Vec::new();
    term.visit(&mut |part, _| {
        if let Kind::Const(Const::Defined(id), types) = part.kind() {
            found.push((*id, &types[..]));
        }
        true
    });
    found
}

/// The arguments of each full application of `function` in a term.
pub fn calls<'t>(term: &'t Term, function: &Var) -> Vec<Vec<&'t Term>> {
    let (mut found, mut pending) = (Vec::new(), vec![term]);
    while let Some(term) = pending.pop() {
        let (head, arguments) = term.spine();
        match head.kind() {
            Kind::Free(var) if var == function => found.push(arguments.to_vec()),
            Kind::Lambda(_, body) => pending.push(body),
            _ => {}
        }
        pending.extend(arguments);
    }
    found
}

/// Variables for the slots from `first` on, named as the rules name them where they do.
fn slots(decision: &Decision, first: usize, hints: impl Iterator<Item = (Name, Type)>) -> Vec<Var> {
    hints.zip(first..).map(|((hint, ty), slot)| Var::new(name_of(decision, slot).unwrap_or(hint), ty)).collect()
}

fn name_of(decision: &Decision, slot: usize) -> Option<Name> {
    match decision {
        Decision::Split { branches, .. } => branches.iter().find_map(|branch| name_of(branch, slot)),
        Decision::Leaf { function, positions } => {
            let lambda = |term: &Term| {
                if let Kind::Lambda(binder, body) = term.kind() {
                    Some((binder.name.clone(), body.clone()))
                } else {
                    None
                }
            };
            let mut binders = std::iter::successors(lambda(function), |(_, body)| lambda(body));
            binders.nth(positions.iter().position(|position| *position == slot)?).map(|(name, _)| name)
        }
    }
}

fn decided(signature: &Signature, decision: &Decision, map: TypeMap, frame: &[Var], result: &Type) -> Term {
    match decision {
        Decision::Leaf { function, positions } => {
            function.substitute_types(map).beta(positions.iter().map(|&slot| frame[slot].term()))
        }
        Decision::Split { position, ty, branches } => {
            let ty = map.apply(ty);
            let constructors = signature.constructors(&ty).unwrap_or_default();
            let branches = constructors.into_iter().zip(branches).map(|(constructor, branch)| {
                let fields =
                    slots(branch, frame.len(), constructor.fields.into_iter().map(|field| (field.name, field.ty)));
                Term::lambdas(&fields, &decided(signature, branch, map, &[frame, &fields].concat(), result))
            });
            case(&ty, result, &terms(frame)[*position], branches)
        }
    }
}
