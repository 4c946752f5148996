//! Inductively defined predicates, and the witness algebra and realizability predicate of one with content.

use crate::{
    guard::deep,
    kernel::{
        Binder, Clause, Const, Constructor, Error, Formula, Kind, Name, Predicate, PredicateId, Signature, Sort, Term,
        Type, TypeVar, Var, Witness,
        realize::{Realizability, Realizer},
        typing::Scope,
    },
};

/// Why a predicate variable is not strictly positive in a formula.
enum Occurrence {
    Negative,
    NestedContent,
}

impl Signature {
    /// Defines the least predicate that is closed under `clauses`, in which `this` stands for it, applied to its
    /// parameters.
    pub fn define_predicate(
        &mut self,
        type_parameters: Vec<TypeVar>,
        parameters: Vec<Var>,
        this: Var,
        clauses: Vec<Clause>,
    ) -> Result<PredicateId, Error> {
        let sort = this.ty().sort().ok_or(Error::Malformed("an inductive definition is no predicate"))?;
        let mut scope = Scope::new(self, &type_parameters, &[&parameters[..], std::slice::from_ref(&this)].concat())?;
        for Clause { name, formula } in &clauses {
            scope.check(formula, &Type::PROP)?;
            let (premises, conclusion) = self.clause_parts(formula);
            if conclusion.head().as_var() != Some(&this) {
                return Err(Error::ForeignConclusion(name.clone()));
            }
            premises.iter().try_for_each(|premise| self.check_positive(&this, sort, premise)).map_err(
                |why| match why {
                    Occurrence::Negative => Error::NegativePredicate(name.clone()),
                    Occurrence::NestedContent => Error::NestedContent(name.clone()),
                },
            )?;
        }
        let name = this.name().clone();
        let mut predicate = Predicate { name, type_parameters, parameters, this, clauses, witness: None };
        if sort == Sort::Prop {
            predicate.witness = Some(self.define_witness(&predicate)?);
        }
        self.predicates.push(predicate);
        Ok(PredicateId(self.predicates.len() - 1))
    }

    /// The premises and the conclusion of a clause, with its variables left loose.
    pub(in crate::kernel) fn clause_parts(&self, clause: &Term) -> (Vec<Term>, Term) {
        let (mut premises, mut rest) = (Vec::new(), clause.clone());
        loop {
            match self.expose(&rest) {
                Formula::All(_, _, body) => rest = body,
                Formula::Implies(premise, conclusion) => {
                    premises.push(premise);
                    rest = conclusion;
                }
                Formula::Applied(conclusion) => return (premises, conclusion),
                _ => return (premises, rest),
            }
        }
    }

    /// `sort` is that of the predicate being defined.
    fn check_positive(&self, var: &Var, sort: Sort, formula: &Term) -> Result<(), Occurrence> {
        if !formula.mentions(var) {
            return Ok(());
        }
        deep(|| match self.expose(formula) {
            Formula::Holds(_) => Ok(()),
            Formula::Implies(premise, _) if premise.mentions(var) => Err(Occurrence::Negative),
            Formula::Implies(_, body) | Formula::All(_, _, body) | Formula::Exists(_, _, body) => {
                self.check_positive(var, sort, &body)
            }
            Formula::And(left, right) | Formula::Or(left, right) => {
                self.check_positive(var, sort, &left).and_then(|()| self.check_positive(var, sort, &right))
            }
            Formula::Applied(applied) => match applied.head().kind() {
                Kind::Lambda(_, body) => self.check_positive(var, sort, body),
                Kind::Const(Const::Predicate(id), _) => {
                    self.check_nested(var, sort, self.predicate(*id), &applied.spine().1)
                }
                // A predicate variable takes data, and data cannot mention a predicate.
                _ => Ok(()),
            },
        })
    }

    /// `var` may be passed to `outer` for a parameter that is strictly positive there.
    fn check_nested(&self, var: &Var, sort: Sort, outer: &Predicate, arguments: &[&Term]) -> Result<(), Occurrence> {
        for (parameter, argument) in outer.parameters.iter().zip(arguments).filter(|(_, given)| given.mentions(var)) {
            self.check_positive(var, sort, argument)?;
            let premises = outer.clauses.iter().flat_map(|clause| self.clause_parts(&clause.formula).0);
            premises.into_iter().try_for_each(|premise| self.check_positive(parameter, sort, &premise))?;
            if sort == Sort::Prop {
                return Err(Occurrence::NestedContent);
            }
        }
        Ok(())
    }

    fn define_witness(&mut self, predicate: &Predicate) -> Result<Witness, Error> {
        let Predicate { name, parameters, this, clauses, .. } = predicate;
        let mut type_parameters = predicate.type_parameters.clone();
        let mut realizers = Realizer::for_parameters(parameters, &mut type_parameters);
        let realized_parameters = parameters.iter().chain(realizers.iter().map(|realizer| &realizer.realized));
        let realized_parameters: Vec<Var> = realized_parameters.cloned().collect();
        let ty = Type::Algebra(self.next_algebra(), type_parameters.iter().cloned().map(Type::Var).collect());
        realizers.push(Realizer::new(this, ty.clone()));

        let content = Realizability { signature: self, realizers: &realizers };
        let (mut constructors, mut realized_clauses) = (Vec::new(), Vec::new());
        for (index, clause) in clauses.iter().enumerate() {
            let constructor_type = content.content_type(&clause.formula)?.unwrap_or(ty.clone());
            let field = |ty: &Type| Binder { name: "w".into(), ty: ty.clone() };
            let fields = constructor_type.uncurry().0.into_iter().map(field).collect();
            constructors.push(Constructor { name: format!("C{}", clause.name).into(), fields });
            let formula = content.realizes(&Term::construct(&ty, index, &[]), &clause.formula)?;
            realized_clauses.push(Clause { name: format!("{}Realized", clause.name).into(), formula });
        }

        let algebra_name: Name = format!("{name}Witness").into();
        let algebra = self.define_algebra(algebra_name.clone(), type_parameters.clone(), constructors.clone());
        let algebra = algebra.or_else(|_| {
            constructors.push(Constructor { name: format!("C{name}Dummy").into(), fields: Vec::new() });
            self.define_algebra(algebra_name, type_parameters.clone(), constructors)
        })?;
        let this = realizers[realizers.len() - 1].realized.clone();
        let realized = self.define_predicate(type_parameters, realized_parameters, this, realized_clauses)?;
        Ok(Witness { algebra, realized })
    }
}
