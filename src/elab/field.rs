//! `t.name`: a named field, as a `case`.

use super::{Elaborator, Fault, Outcome, Typed};
use crate::{
    derived::build::case,
    kernel::{Const, Term, Type, Var},
    syntax::ast::{Expr, Name},
};

impl Elaborator<'_> {
    pub(super) fn field(&mut self, record: &Expr, name: &Name) -> Outcome<Typed> {
        let value = self.term(record, None)?;
        let ty = self.types.likely(&value.ty);
        if self.types.is_unknown(&ty) {
            return Ok(self.undecided(record.span, None));
        }
        let refusal = |why: &str| {
            Fault::new(name.span, format!("the type `{}` has no field `{}`{why}", self.show_type(&ty), name.text))
        };
        let Type::Algebra(id, _) = &ty else { return Err(refusal("")) };
        let mut projections = Vec::new();
        let constructors = self.scope.signature.constructors(&ty).unwrap_or_default();
        for (index, constructor) in constructors.iter().enumerate() {
            let names = self.scope.field_names(Const::Constructor(*id, index));
            let fields: Vec<Var> = constructor.fields.iter().map(|field| field.fresh()).collect();
            let Some(position) = names.iter().position(|own| own.as_ref() == Some(&name.text)) else {
                let own: Vec<String> = names.iter().flatten().map(|name| format!("`{name}`")).collect();
                return Err(match (constructors.len(), own.is_empty()) {
                    (1, true) => {
                        refusal("").note("a field is named as in `algebra point := Point (x : rat) (y : rat)`")
                    }
                    (1, false) => refusal("").note(format!("its fields are {}", own.join(", "))),
                    _ => refusal(&format!(" in `{}`", constructor.name))
                        .note("a field must be in every constructor; otherwise take the value apart with `case`"),
                });
            };
            projections.push((fields[position].ty().clone(), Term::lambdas(&fields, &fields[position].term())));
        }
        let result = projections[0].0.clone();
        if projections.iter().any(|(ty, _)| *ty != result) {
            return Err(refusal(" of one type").note("its constructors differ on it; use `case`"));
        }
        Ok(Typed::new(case(&ty, &result, &value.term, projections.into_iter().map(|it| it.1)), result))
    }
}
