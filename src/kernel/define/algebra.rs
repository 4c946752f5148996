//! Free algebras, inductive or coinductive: strictly positive and inhabited.

use crate::{
    guard::deep,
    kernel::{Algebra, AlgebraId, Constructor, Error, Fixpoint, Name, Signature, Type, TypeVar, typing::Scope},
};

impl Signature {
    /// The identifiers that the next algebras will get, by which their constructors mention them.
    pub fn next_algebras(&self) -> impl Iterator<Item = AlgebraId> + use<> {
        (self.algebras.len()..).map(AlgebraId)
    }

    pub fn next_algebra(&self) -> AlgebraId {
        AlgebraId(self.algebras.len())
    }

    pub fn define_algebra(
        &mut self,
        name: Name,
        type_parameters: Vec<TypeVar>,
        constructors: Vec<Constructor>,
    ) -> Result<AlgebraId, Error> {
        let (id, fixpoint) = (self.next_algebra(), Fixpoint::Least);
        self.define_algebras(vec![Algebra { name, fixpoint, type_parameters, constructors }]).map(|()| id)
    }

    /// Defines algebras that may mention each other.
    pub fn define_algebras(&mut self, algebras: Vec<Algebra>) -> Result<(), Error> {
        let first = self.algebras.len();
        self.algebras.extend(algebras);
        let mut group = Group { signature: self, first };
        group.check().map(|()| group.first = usize::MAX)
    }
}

/// The algebras from `first` on, which are being defined. They go with the group, so a check that is stopped leaves none.
struct Group<'s> {
    signature: &'s mut Signature,
    first: usize,
}

impl Drop for Group<'_> {
    fn drop(&mut self) {
        self.signature.algebras.truncate(self.first);
    }
}

impl Group<'_> {
    fn is_member(&self, ty: &Type) -> bool {
        matches!(ty, Type::Algebra(id, _) if id.0 >= self.first)
    }

    fn occurs_in(&self, ty: &Type) -> bool {
        ty.any(&mut |part| self.is_member(part))
    }

    /// The search for an inhabitant comes last, since it ends only if all the members are regular.
    fn check(&self) -> Result<(), Error> {
        let algebras = &self.signature.algebras[self.first..];
        let parameters = |algebra: &Algebra| algebra.type_parameters.iter().cloned().map(Type::Var).collect();
        for algebra in algebras {
            if algebra.fixpoint != algebras[0].fixpoint {
                return Err(Error::Malformed("a group has inductive and coinductive algebras"));
            }
            let (scope, own) = (Scope::new(self.signature, &algebra.type_parameters, &[])?, parameters(algebra));
            let mut is_irregular =
                |ty: &Type| self.is_member(ty) && !matches!(ty, Type::Algebra(_, given) if *given == own);
            for constructor in &algebra.constructors {
                for field in &constructor.fields {
                    scope.check_data_type(&field.ty)?;
                    if field.ty.any(&mut is_irregular) || !self.is_positive_in(&field.ty, &mut Vec::new()) {
                        return Err(Error::NegativeAlgebra(constructor.name.clone()));
                    }
                }
            }
        }
        let is_inhabited =
            |(id, algebra)| self.is_inhabited(&Type::Algebra(AlgebraId(id), parameters(algebra)), &mut Vec::new());
        if (self.first..).zip(algebras).all(is_inhabited) { Ok(()) } else { Err(Error::EmptyAlgebra) }
    }

    /// Whether no member is left of an arrow in `ty`, looking inside older algebras. An inductive one is not inside
    /// coinductive data either, where corecursion would give it infinite values.
    fn is_positive_in(&self, ty: &Type, seen: &mut Vec<Type>) -> bool {
        if self.is_member(ty) || !self.occurs_in(ty) || seen.contains(ty) {
            return true;
        }
        seen.push(ty.clone());
        deep(|| match ty {
            Type::Arrow(from, to) => !self.occurs_in(from) && self.is_positive_in(to, seen),
            _ if self.signature.is_coinductive(ty)
                && self.signature.algebras[self.first].fixpoint == Fixpoint::Least =>
            {
                false
            }
            _ => (self.signature.constructors(ty).iter().flatten().flat_map(|constructor| &constructor.fields))
                .all(|field| self.is_positive_in(&field.ty, seen)),
        })
    }

    /// Whether `ty` has an element that is built without one of the types in `without`.
    fn is_inhabited(&self, ty: &Type, without: &mut Vec<Type>) -> bool {
        let ty = ty.uncurry().1;
        if !self.occurs_in(ty) {
            return true;
        }
        if self.signature.is_coinductive(ty) {
            return self.signature.constructors(ty).is_some_and(|constructors| !constructors.is_empty());
        }
        if without.contains(ty) {
            return false;
        }
        without.push(ty.clone());
        let inhabited = (self.signature.constructors(ty).iter().flatten())
            .any(|constructor| constructor.fields.iter().all(|field| deep(|| self.is_inhabited(&field.ty, without))));
        without.pop();
        inhabited
    }
}
