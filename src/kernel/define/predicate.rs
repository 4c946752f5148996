//! Inductive and coinductive predicates, and the witness algebra and realizability predicate of one with content.

use crate::{
    guard::deep,
    kernel::{
        Algebra, Binder, Clause, Const, Constructor, Error, Fixpoint, Formula, Kind, Predicate, PredicateId, Signature,
        Sort, Term, Type, TypeVar, Var, Witness,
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
    /// Defines a fixed point of `clauses`, in which `this` stands for it, applied to its parameters.
    pub fn define_predicate(
        &mut self,
        fixpoint: Fixpoint,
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
            premises.iter().try_for_each(|premise| self.check_positive(&this, (sort, fixpoint), premise)).map_err(
                |why| match why {
                    Occurrence::Negative => Error::NegativePredicate(name.clone()),
                    Occurrence::NestedContent => Error::NestedContent(name.clone()),
                },
            )?;
        }
        let (id, name) = (PredicateId(self.predicates.len()), this.name().clone());
        // Its realizability may mention it. If that fails, it stays as a predicate without content.
        self.predicates.push(Predicate { name, fixpoint, type_parameters, parameters, this, clauses, witness: None });
        if sort == Sort::Prop {
            self.predicates[id.0].witness = Some(self.define_witness(id)?);
        }
        Ok(id)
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

    /// `own` is the kind of the predicate being defined.
    fn check_positive(&self, var: &Var, own: (Sort, Fixpoint), formula: &Term) -> Result<(), Occurrence> {
        if !formula.mentions(var) {
            return Ok(());
        }
        deep(|| match self.expose(formula) {
            Formula::Holds(_) => Ok(()),
            Formula::Implies(premise, _) if premise.mentions(var) => Err(Occurrence::Negative),
            Formula::Implies(_, body) | Formula::All(_, _, body) | Formula::Exists(_, _, body) => {
                self.check_positive(var, own, &body)
            }
            Formula::And(left, right) | Formula::Or(left, right) => {
                self.check_positive(var, own, &left).and_then(|()| self.check_positive(var, own, &right))
            }
            Formula::Applied(applied) => match applied.head().kind() {
                Kind::Lambda(_, body) => self.check_positive(var, own, body),
                Kind::Const(Const::Predicate(id), _) => {
                    self.check_nested(var, own, self.predicate(*id), &applied.spine().1)
                }
                // A predicate variable takes data, and data cannot mention a predicate.
                _ => Ok(()),
            },
        })
    }

    /// `var` may be passed to `outer` for a parameter that is strictly positive there. With content, only a coinductive
    /// predicate may, to an inductive one that keeps that content.
    fn check_nested(
        &self,
        var: &Var,
        own: (Sort, Fixpoint),
        outer: &Predicate,
        arguments: &[&Term],
    ) -> Result<(), Occurrence> {
        use Fixpoint::{Greatest, Least};
        for (parameter, argument) in outer.parameters.iter().zip(arguments).filter(|(_, given)| given.mentions(var)) {
            self.check_positive(var, own, argument)?;
            let premises = outer.clauses.iter().flat_map(|clause| self.clause_parts(&clause.formula).0);
            premises.into_iter().try_for_each(|premise| self.check_positive(parameter, own, &premise))?;
            if own.0 == Sort::Prop && (own.1, outer.fixpoint, outer.witness.is_some()) != (Greatest, Least, true) {
                return Err(Occurrence::NestedContent);
            }
        }
        Ok(())
    }

    fn define_witness(&mut self, id: PredicateId) -> Result<Witness, Error> {
        let Predicate { name, fixpoint, type_parameters, parameters, this, clauses, .. } = self.predicate(id);
        let (name, fixpoint, mut type_parameters) = (name.clone(), *fixpoint, type_parameters.clone());
        let itself = Term::constant(Const::Predicate(id), type_parameters.iter().cloned().map(Type::Var));
        let itself = [itself.apply(parameters.iter().map(Var::term))];
        let mut realizers = Realizer::for_parameters(parameters, &mut type_parameters);
        let realized_parameters = parameters.iter().chain(realizers.iter().map(|realizer| &realizer.realized));
        let realized_parameters: Vec<Var> = realized_parameters.cloned().collect();
        let algebra = self.next_algebra();
        let ty = Type::Algebra(algebra, type_parameters.iter().cloned().map(Type::Var).collect());
        realizers.push(Realizer::new(this, ty.clone()));

        let content = Realizability { signature: self, realizers: &realizers };
        let (mut constructors, mut realized_clauses) = (Vec::new(), Vec::new());
        for (index, clause) in clauses.iter().enumerate() {
            let constructor_type = content.content_type(&clause.formula)?.unwrap_or(ty.clone());
            let field = |ty: &Type| Binder { name: "w".into(), ty: ty.clone() };
            let fields = constructor_type.uncurry().0.into_iter().map(field).collect();
            constructors.push(Constructor { name: format!("C{}", clause.name).into(), fields });
            let formula = content.realizes(&Term::construct(&ty, index, &[]), &clause.formula)?;
            let formula = formula.substitute(std::slice::from_ref(this), &itself);
            realized_clauses.push(Clause { name: format!("{}Realized", clause.name).into(), formula });
        }

        let mut define = |constructors| {
            let (name, type_parameters) = (format!("{name}Witness").into(), type_parameters.clone());
            self.define_algebras(vec![Algebra { name, fixpoint, type_parameters, constructors }])
        };
        define(constructors.clone()).or_else(|_| {
            constructors.push(Constructor { name: format!("C{name}Dummy").into(), fields: Vec::new() });
            define(constructors)
        })?;
        let this = realizers[realizers.len() - 1].realized.clone();
        let realized = self.define_predicate(fixpoint, type_parameters, realized_parameters, this, realized_clauses)?;
        Ok(Witness { algebra, realized })
    }
}
