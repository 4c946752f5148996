//! Free algebras: strictly positive and inhabited.

use crate::{
    kernel::{Algebra, AlgebraId, Constructor, Error, Name, Signature, Type, TypeVar, typing::Scope},
    stack::deep,
};

impl Signature {
    /// The identifier that the next algebra will get, by which its constructors mention it.
    pub fn next_algebra(&self) -> AlgebraId {
        AlgebraId(self.algebras.len())
    }

    pub fn define_algebra(
        &mut self,
        name: Name,
        type_parameters: Vec<TypeVar>,
        constructors: Vec<Constructor>,
    ) -> Result<AlgebraId, Error> {
        let id = self.next_algebra();
        self.algebras.push(Algebra { name, type_parameters, constructors });
        self.check_algebra(id).map(|()| id).inspect_err(|_| drop(self.algebras.pop()))
    }

    fn check_algebra(&self, id: AlgebraId) -> Result<(), Error> {
        let algebra = self.algebra(id);
        let scope = Scope::new(self, &algebra.type_parameters, &[])?;
        let this = Type::Algebra(id, algebra.type_parameters.iter().cloned().map(Type::Var).collect());
        for constructor in &algebra.constructors {
            for field in &constructor.fields {
                scope.check_data_type(&field.ty)?;
                let irregular =
                    field.ty.any(&mut |ty| matches!(ty, Type::Algebra(other, _) if *other == id) && *ty != this);
                if irregular || !self.is_positive_in_type(&this, &field.ty, &mut Vec::new()) {
                    return Err(Error::NegativeAlgebra(constructor.name.clone()));
                }
            }
        }
        if self.is_inhabited(&this, &mut Vec::new()) { Ok(()) } else { Err(Error::EmptyAlgebra) }
    }

    /// Whether `this` is nowhere left of an arrow in `ty`, looking inside other algebras.
    fn is_positive_in_type(&self, this: &Type, ty: &Type, seen: &mut Vec<Type>) -> bool {
        let mentions = |ty: &Type| ty.any(&mut |part| part == this);
        if ty == this || !mentions(ty) || seen.contains(ty) {
            return true;
        }
        seen.push(ty.clone());
        deep(|| match ty {
            Type::Arrow(from, to) => !mentions(from) && self.is_positive_in_type(this, to, seen),
            _ => (self.constructors(ty).iter().flatten().flat_map(|constructor| &constructor.fields))
                .all(|field| self.is_positive_in_type(this, &field.ty, seen)),
        })
    }

    /// Whether `ty` has an element that is built without one of the types in `without`.
    fn is_inhabited(&self, ty: &Type, without: &mut Vec<Type>) -> bool {
        let newest = |ty: &Type| matches!(ty, Type::Algebra(id, _) if id.0 + 1 == self.algebras.len());
        let ty = ty.uncurry().1;
        if !ty.any(&mut |part| newest(part)) {
            return true;
        }
        if without.contains(ty) {
            return false;
        }
        without.push(ty.clone());
        let inhabited = (self.constructors(ty).iter().flatten())
            .any(|constructor| constructor.fields.iter().all(|field| deep(|| self.is_inhabited(&field.ty, without))));
        without.pop();
        inhabited
    }
}
