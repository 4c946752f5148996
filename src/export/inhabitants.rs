//! Values for `Inhabitant`.
//!
//! A program may pass one round and still have a value, so it must be a real element of its type. A function that needs
//! one of a type variable is therefore copied for each of its instances.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Refusal, lower::MAX_DEPTH, rules::constants};
use crate::{
    derived::build::{inhabitant, type_vars},
    kernel::{Body, ConstantId, Signature, Term, Type, Var},
};

/// Bounds the parts of all the types that are looked at, which a short text can make exponentially many.
const MAX_PARTS: usize = 1_000_000;

pub struct Inhabitants<'s> {
    signature: &'s Signature,
    needed_by: FxHashMap<ConstantId, bool>,
    parts: usize,
}

impl<'s> Inhabitants<'s> {
    pub fn new(signature: &'s Signature) -> Self {
        Self { signature, needed_by: FxHashMap::default(), parts: 0 }
    }

    pub fn pay_for(&mut self, ty: &Type) -> Result<(), Refusal> {
        let is_spent = ty.any(&mut |_| {
            self.parts += 1;
            self.parts > MAX_PARTS
        });
        if is_spent { Err(Refusal::TooManyInstances) } else { Ok(()) }
    }

    /// Whether a constant may ask for an element that depends on its type arguments.
    pub fn are_needed_by(&mut self, root: ConstantId) -> Result<bool, Refusal> {
        if let Some(known) = self.needed_by.get(&root) {
            return Ok(*known);
        }
        let (mut reached, mut pending, mut are_needed) = (FxHashSet::default(), vec![root], false);
        while let Some(id) = pending.pop() {
            let terms = match &self.signature.constant(id).body {
                _ if !reached.insert(id) => continue,
                Body::Opaque => continue,
                Body::Definition(body) => vec![body],
                Body::Rules(equations, _) => equations.iter().map(|equation| &equation.value).collect(),
            };
            for (id, types) in terms.into_iter().flat_map(constants).filter(|(_, it)| !type_vars(*it).is_empty()) {
                pending.push(id);
                // `Nil` serves every list. `Inr 1` cannot serve every `'a + nat`, as `nat + nat` has `Inl 1`.
                are_needed |= id == ConstantId::INHABITANT && !constants(&self.first(&types[0])?).is_empty();
            }
        }
        Ok(*self.needed_by.entry(root).or_insert(are_needed))
    }

    /// The element that the earliest constructors give.
    fn first(&mut self, ty: &Type) -> Result<Term, Refusal> {
        Ok(self.without(ty, &mut Vec::new())?.expect("the kernel accepts only inhabited algebras"))
    }

    /// An element in which `Inhabitant` is left only at coinductive types, and at type variables if there is no other.
    pub fn element(&mut self, ty: &Type) -> Result<Term, Refusal> {
        self.pay_for(ty)?;
        match self.without(ty, &mut type_vars([ty]).into_iter().map(Type::Var).collect())? {
            Some(element) => Ok(element),
            None => self.first(ty),
        }
    }

    /// An element that needs none of the `barred` types.
    fn without(&mut self, ty: &Type, barred: &mut Vec<Type>) -> Result<Option<Term>, Refusal> {
        self.pay_for(ty)?;
        if barred.len() > MAX_DEPTH {
            return Err(Refusal::TooDeep);
        }
        Ok(match ty {
            _ if barred.contains(ty) => None,
            Type::Arrow(from, to) => {
                self.without(to, barred)?.map(|body| Term::lambda(&Var::new("x", Type::clone(from)), &body))
            }
            _ if self.signature.is_coinductive(ty)
                && !type_vars([ty]).into_iter().any(|var| barred.contains(&Type::Var(var))) =>
            {
                Some(inhabitant(ty.clone()))
            }
            Type::Algebra(..) => {
                barred.push(ty.clone());
                let built = self.constructed(ty, barred);
                barred.pop();
                built?
            }
            Type::Number(_) => Some(Term::number(1)),
            Type::Var(_) | Type::Formula(_) => Some(inhabitant(ty.clone())),
        })
    }

    fn constructed(&mut self, ty: &Type, barred: &mut Vec<Type>) -> Result<Option<Term>, Refusal> {
        for (index, constructor) in self.signature.constructors(ty).into_iter().flatten().enumerate() {
            let fields = constructor.fields.iter().map(|field| self.without(&field.ty, barred));
            if let Some(fields) = fields.collect::<Result<Option<Vec<_>>, _>>()? {
                return Ok(Some(Term::construct(ty, index, &fields)));
            }
        }
        Ok(None)
    }
}
