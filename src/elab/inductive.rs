//! Declarations of algebras and of predicates, inductive or coinductive, alone or joined by `and`.

use super::{
    Declarer, Elaborator, FactRef, Fault, Meaning, Outcome,
    elaborator::type_var,
    family::{Family, Layout},
    module::Namespace,
};
use crate::{
    derived::build::{open_clause, terms, type_vars},
    kernel::{
        Algebra, AlgebraId, Binder, Clause, Const, Constructor, Error, Fixpoint, PredicateId, Term, Type, TypeVar, Var,
    },
    syntax::{Span, ast},
};

impl From<ast::Genesis> for Fixpoint {
    fn from(genesis: ast::Genesis) -> Self {
        match genesis {
            ast::Genesis::Inductive => Self::Least,
            ast::Genesis::Coinductive => Self::Greatest,
        }
    }
}

impl Elaborator<'_> {
    /// The parameters, which every member of a group repeats.
    fn shared_parameters(&mut self, group: &[ast::Inductive]) -> Outcome<Vec<Var>> {
        let parameters = self.parameters(&group[0].parameters)?;
        for member in &group[1..] {
            let own = self.scoped(|this| this.parameters(&member.parameters))?;
            let mut is_same = |(a, b): (&Var, &Var)| a.name() == b.name() && self.types.unify(a.ty(), b.ty());
            if own.len() != parameters.len() || !own.iter().zip(&parameters).all(&mut is_same) {
                let message =
                    format!("`{}` must have the same parameters as `{}`", member.name.text, group[0].name.text);
                return Err(Fault::new(member.name.span, message));
            }
        }
        Ok(parameters)
    }

    /// The clauses of a group, in which `members` stand for the predicates applied to their parameters.
    fn clauses(&mut self, group: &[ast::Inductive], parameters: &[Var], members: &[Var]) -> Outcome<Vec<Term>> {
        let unapplied = |member: &Var| {
            let ty = Type::arrows(parameters.iter().map(|var| var.ty().clone()), member.ty().clone());
            Var::new(member.name().clone(), ty)
        };
        let wholes: Vec<Var> = members.iter().map(unapplied).collect();
        self.context = self.context.with_vars(&wholes);
        let mut formulas = Vec::new();
        for clause in group.iter().flat_map(|member| &member.clauses) {
            let mut formula = self.check(&clause.formula, &Type::PROP)?;
            for (whole, member) in wholes.iter().zip(members) {
                let applied = whole.term().apply(terms(parameters));
                formula = formula.replace(&mut |part, _| (*part == applied).then(|| member.term()));
                if formula.mentions(whole) {
                    let message = format!("in its clauses, `{}` must be applied to its own parameters", whole.name());
                    return Err(
                        Fault::new(clause.formula.span, message).note("move an argument that varies behind the `:`")
                    );
                }
            }
            formulas.push(formula);
        }
        Ok(formulas)
    }
}

impl Declarer<'_> {
    pub fn algebras(&mut self, group: &[ast::Algebra]) -> Outcome<()> {
        let ids: Vec<AlgebraId> = self.signature.next_algebras().take(group.len()).collect();
        let mut algebras = Vec::new();
        for (ast::Algebra { genesis, name, parameters, .. }, id) in group.iter().zip(&ids) {
            let type_parameters: Vec<TypeVar> = parameters.iter().map(type_var).collect();
            let this = Type::Algebra(*id, type_parameters.iter().cloned().map(Type::Var).collect());
            self.add_in(Namespace::Types, name.text.clone(), name.span, Meaning::Type(this))?;
            algebras.push(Algebra {
                name: name.text.clone(),
                fixpoint: (*genesis).into(),
                type_parameters,
                constructors: Vec::new(),
            });
        }
        for (algebra, written) in algebras.iter_mut().zip(group) {
            algebra.constructors =
                written.constructors.iter().map(|it| self.constructor(it)).collect::<Outcome<_>>()?;
        }
        self.signature.define_algebras(algebras).map_err(|error| {
            let mut names = group.iter().flat_map(|it| it.constructors.iter().map(|it| &it.name));
            let culprit = names.find(|it| matches!(&error, Error::NegativeAlgebra(name) if *name == it.text));
            self.scope().explain(culprit.unwrap_or(&group[0].name).span, &error)
        })?;
        group.iter().zip(ids).try_for_each(|(algebra, id)| {
            for (index, constructor) in algebra.constructors.iter().enumerate() {
                let names = constructor.fields.iter().map(|field| Some(field.name.as_ref()?.text.clone()));
                self.modules[self.module].field_names.insert(Const::Constructor(id, index), names.collect());
            }
            self.name_algebra(id, algebra.name.span, &mut algebra.constructors.iter().map(|it| it.name.span))
        })
    }

    fn constructor(&mut self, ast::Constructor { name, fields }: &ast::Constructor) -> Outcome<Constructor> {
        if !name.text.starts_with(char::is_uppercase) {
            let message = "a constructor must start with a capital, so that no pattern takes it for a variable";
            return Err(Fault::new(name.span, message));
        }
        self.add(name.text.clone(), name.span, Meaning::Broken)?;
        let field = |field: &ast::Field| {
            let mut elaborator = self.elaborator();
            elaborator.data_type(&field.ty)?;
            let name = field.name.as_ref().map_or("x".into(), |name| name.text.clone());
            Ok(Binder { name, ty: elaborator.declared_type(&field.ty)? })
        };
        Ok(Constructor { name: name.text.clone(), fields: fields.iter().map(field).collect::<Outcome<_>>()? })
    }

    fn name_algebra(&mut self, id: AlgebraId, span: Span, spans: &mut dyn Iterator<Item = Span>) -> Outcome<()> {
        let algebra = self.signature.algebra(id);
        let (name, constructors) = (algebra.name.clone(), algebra.constructors.clone());
        self.add_in(Namespace::Types, name, span, Meaning::Algebra(id))?;
        constructors.into_iter().enumerate().try_for_each(|(index, constructor)| {
            self.add(constructor.name, spans.next().unwrap_or(span), Meaning::Constant(Const::Constructor(id, index)))
        })
    }

    pub fn predicates(&mut self, group: &[ast::Inductive]) -> Outcome<()> {
        let (mut elaborator, mut members) = (self.elaborator(), Vec::<Var>::new());
        for ast::Inductive { name, ty, .. } in group {
            self.check_new(Namespace::Terms, &name.text, name.span)?;
            let member = Var::new(name.text.clone(), elaborator.declared_type(ty)?);
            if member.ty().sort().is_none() {
                return Err(Fault::new(ty.span, "the type of an inductive predicate must end in `prop` or `ncprop`"));
            }
            if members.iter().any(|other| other.ty().sort() != member.ty().sort()) {
                return Err(Fault::new(ty.span, "predicates joined by `and` must be all `prop` or all `ncprop`"));
            }
            members.push(member);
        }
        let (parameters, mut formulas) = elaborator.resolving(|this| {
            let parameters = this.shared_parameters(group)?;
            this.clauses(group, &parameters, &members).map(|formulas| (parameters, formulas))
        })?;
        let parameters = elaborator.finish(&parameters, &mut formulas);
        match &members[..] {
            [only] => self.predicate(group, parameters, only.clone(), formulas).map(drop),
            _ if group[0].genesis == ast::Genesis::Coinductive => {
                Err(Fault::new(group[1].name.span, "coinductive predicates cannot be joined by `and`")
                    .note("make them one predicate, with an argument that tells which is meant"))
            }
            _ => self.family(group, parameters, &members, &formulas),
        }
    }

    fn predicate(
        &mut self,
        group: &[ast::Inductive],
        parameters: Vec<Var>,
        this: Var,
        formulas: Vec<Term>,
    ) -> Outcome<PredicateId> {
        let (span, clauses) = (group[0].name.span, group.iter().flat_map(|member| &member.clauses));
        let type_parameters = type_vars(parameters.iter().chain([&this]).map(Var::ty));
        let named =
            clauses.clone().zip(formulas).map(|(clause, formula)| Clause { name: clause.name.text.clone(), formula });
        let id = self
            .signature
            .define_predicate(group[0].genesis.into(), type_parameters, parameters, this, named.collect())
            .map_err(|error| {
                let (Error::NegativePredicate(culprit)
                | Error::NestedContent(culprit)
                | Error::ForeignConclusion(culprit)) = &error
                else {
                    return self.scope().explain(span, &error);
                };
                let clause = clauses.clone().find(|clause| clause.name.text == *culprit);
                self.scope().explain(clause.map_or(span, |clause| clause.formula.span), &error)
            })?;
        self.name_predicate(id, span, &clauses.map(|clause| clause.name.span).collect::<Vec<_>>()).map(|()| id)
    }

    fn family(
        &mut self,
        group: &[ast::Inductive],
        parameters: Vec<Var>,
        members: &[Var],
        formulas: &[Term],
    ) -> Outcome<()> {
        let owners = group.iter().zip(members).flat_map(|(it, member)| it.clauses.iter().map(move |it| (it, member)));
        for ((clause, member), formula) in owners.zip(formulas) {
            if open_clause(self.signature, formula).1.head().as_var() != Some(member) {
                let error = Error::ForeignConclusion(clause.name.text.clone());
                return Err(self.scope().explain(clause.formula.span, &error));
            }
        }
        let layout = Layout(members.iter().map(|it| it.ty().uncurry().0.into_iter().cloned().collect()).collect());
        let name = members.iter().map(|member| &**member.name()).collect::<Vec<_>>().join("_");
        let this = Var::new(name, layout.joint_type(members[0].ty().uncurry().1.clone()));
        let type_parameters = type_vars(parameters.iter().chain([&this]).map(Var::ty));
        for (written, member) in group.iter().zip(members) {
            if type_vars(parameters.iter().chain([member]).map(Var::ty)).len() < type_parameters.len() {
                return Err(Fault::new(
                    written.ty.span,
                    "predicates joined by `and` must have the same type variables",
                ));
            }
        }
        let selected: Vec<Term> = (0..members.len()).map(|member| layout.select(&this.term(), member)).collect();
        let formulas = formulas.iter().map(|formula| formula.substitute(members, &selected)).collect();
        let predicate = self.predicate(group, parameters.clone(), this, formulas)?;

        let joint = Term::constant(Const::Predicate(predicate), type_parameters.iter().cloned().map(Type::Var));
        let mut ids = Vec::new();
        for (index, (ast::Inductive { name, .. }, member)) in group.iter().zip(members).enumerate() {
            let body = layout.select(&joint.apply(terms(&parameters)), index);
            let id = self.signature.define(
                name.text.clone(),
                type_parameters.clone(),
                &parameters,
                member.ty().clone(),
                &body,
            );
            ids.push(id.map_err(|error| self.scope().explain(name.span, &error))?);
            self.add(name.text.clone(), name.span, Meaning::Constant(Const::Defined(ids[index])))?;
        }
        self.modules[self.module].families.push(Family {
            predicate,
            members: ids,
            parameters: parameters.len(),
            layout,
        });
        Ok(())
    }

    fn name_predicate(&mut self, id: PredicateId, span: Span, clause_spans: &[Span]) -> Outcome<()> {
        self.add(self.signature.predicate(id).name.clone(), span, Meaning::Constant(Const::Predicate(id)))?;
        for (index, &span) in clause_spans.iter().enumerate() {
            let name = self.signature.predicate(id).clauses[index].name.clone();
            self.add(name, span, Meaning::Fact(FactRef::Clause(id, index)))?;
        }
        let Some(witness) = self.signature.predicate(id).witness else { return Ok(()) };
        self.name_algebra(witness.algebra, span, &mut clause_spans.iter().copied())?;
        self.name_predicate(witness.realized, span, clause_spans)
    }
}
