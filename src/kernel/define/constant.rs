//! Definitions, and program constants whose rules cover every case exactly once.

use super::termination;
use crate::{
    guard::deep,
    kernel::{Body, Const, Constant, ConstantId, Error, Name, Signature, Term, Type, TypeVar, Var, typing::Scope},
};

/// Bounds the nodes of a decision tree, which can be exponential in the rules.
const MAX_DECISIONS: usize = 200_000;

#[derive(Clone, Debug)]
pub enum Pattern {
    Var(Var),
    /// A constructor, by its position among those of the type that is matched.
    Constructor(usize, Vec<Pattern>),
}

/// A computation rule.
#[derive(Clone, Debug)]
pub struct Equation {
    pub patterns: Vec<Pattern>,
    pub value: Term,
}

/// The rules of a constant as a tree. Positions count the arguments, then the fields of each split on the way.
#[derive(Debug)]
pub enum Decision {
    Split {
        position: usize,
        ty: Type,
        branches: Vec<Decision>,
    },
    /// A closed function, to be applied to the values at `positions`.
    Leaf {
        function: Term,
        positions: Vec<usize>,
    },
}

/// An equation on its way down the tree: what is still to be matched, and where its variables were found.
#[derive(Clone)]
struct Row<'e> {
    index: usize,
    value: &'e Term,
    tests: Vec<(usize, usize, &'e [Pattern])>,
    vars: Vec<Var>,
    positions: Vec<usize>,
}

impl<'e> Row<'e> {
    fn expect(&mut self, first_position: usize, patterns: &'e [Pattern]) {
        for (position, pattern) in (first_position..).zip(patterns) {
            match pattern {
                Pattern::Constructor(index, fields) => self.tests.push((position, *index, fields)),
                Pattern::Var(var) => {
                    self.vars.push(var.clone());
                    self.positions.push(position);
                }
            }
        }
    }
}

impl Signature {
    /// A constant of which nothing is known. This is harmless, since every data type is inhabited.
    pub fn declare(&mut self, name: Name, type_parameters: Vec<TypeVar>, ty: Type) -> Result<ConstantId, Error> {
        Scope::new(self, &type_parameters, &[])?.check_data_type(&ty)?;
        Ok(self.add_constant(name, type_parameters, ty, Body::Opaque))
    }

    /// Defines data or a predicate. Only a predicate may have predicates as parameters.
    pub fn define(
        &mut self,
        name: Name,
        type_parameters: Vec<TypeVar>,
        parameters: &[Var],
        result: Type,
        body: &Term,
    ) -> Result<ConstantId, Error> {
        let mut scope = Scope::new(self, &type_parameters, parameters)?;
        scope.check_parameter_type(&result)?;
        scope.check(body, &result)?;
        let ty = Type::arrows(parameters.iter().map(|var| var.ty().clone()), result);
        if ty.sort().is_none() {
            scope.check_data_type(&ty)?;
        }
        let body = Body::Definition(Term::lambdas(parameters, body));
        Ok(self.add_constant(name, type_parameters, ty, body))
    }

    fn add_constant(&mut self, name: Name, type_parameters: Vec<TypeVar>, ty: Type, body: Body) -> ConstantId {
        self.constants.push(Constant { name, type_parameters, ty, body, is_corecursive: false });
        ConstantId(self.constants.len() - 1)
    }

    /// Gives rules to the constants that were declared last, in their order. No other constant can depend on those, so
    /// all recursion is within the group.
    pub fn define_rules(&mut self, group: Vec<(ConstantId, Vec<Equation>)>) -> Result<(), Error> {
        let (mut decisions, mut first_index) = (Vec::new(), 0);
        for (offset, (id, equations)) in group.iter().enumerate() {
            let is_open = id.0 + group.len() == self.constants.len() + offset
                && *id != ConstantId::INHABITANT
                && matches!(self.constant(*id).body, Body::Opaque);
            if !is_open {
                return Err(Error::Malformed("rules for a constant that was not just declared"));
            }
            decisions.push(self.decide_rules(*id, equations, first_index)?);
            first_index += equations.len();
        }
        let corecursive = termination::check(self, &group)?;
        for ((id, equations), decision) in group.into_iter().zip(decisions) {
            self.constants[id.0].is_corecursive = corecursive.contains(&id);
            self.constants[id.0].body = Body::Rules(equations, decision);
        }
        Ok(())
    }

    fn decide_rules(&self, id: ConstantId, equations: &[Equation], first_index: usize) -> Result<Decision, Error> {
        let Constant { type_parameters, ty, .. } = self.constant(id);
        let arity = equations.first().map_or(ty.uncurry().0.len(), |equation| equation.patterns.len());
        let result = ty.after(arity).ok_or(Error::Malformed("a rule has too many patterns"))?;
        let mut subjects: Vec<Var> = ty.uncurry().0[..arity].iter().map(|&ty| Var::new("_", ty.clone())).collect();
        let mut rows = Vec::new();
        for (index, Equation { patterns, value }) in (first_index..).zip(equations) {
            let mut vars = Vec::new();
            self.check_patterns(patterns, &ty.uncurry().0[..arity], &mut vars)?;
            Scope::new(self, type_parameters, &vars)?.check(value, result)?;
            let mut row = Row { index, value, tests: vec![], vars: vec![], positions: vec![] };
            row.expect(0, patterns);
            rows.push(row);
        }
        let head = Term::constant(Const::Defined(id), type_parameters.iter().cloned().map(Type::Var));
        let case = head.apply(subjects.iter().map(Var::term));
        self.decide(rows, &mut subjects, &case, &mut { MAX_DECISIONS })
    }

    fn check_patterns(&self, patterns: &[Pattern], types: &[&Type], vars: &mut Vec<Var>) -> Result<(), Error> {
        if patterns.len() != types.len() {
            return Err(Error::Malformed("a wrong number of patterns"));
        }
        patterns.iter().zip(types).try_for_each(|(pattern, &ty)| match pattern {
            Pattern::Var(var) if var.ty() == ty => {
                vars.push(var.clone());
                Ok(())
            }
            Pattern::Constructor(index, fields)
                if let Some(constructor) = self.constructors(ty).iter().flatten().nth(*index) =>
            {
                let types: Vec<&Type> = constructor.fields.iter().map(|field| &field.ty).collect();
                deep(|| self.check_patterns(fields, &types, vars))
            }
            _ => Err(Error::Malformed("a pattern has the wrong type")),
        })
    }

    /// Splits until one rule is left. `case` is the call that this node stands for, in terms of `subjects`.
    fn decide(
        &self,
        rows: Vec<Row>,
        subjects: &mut Vec<Var>,
        case: &Term,
        fuel: &mut usize,
    ) -> Result<Decision, Error> {
        *fuel = fuel.checked_sub(1).ok_or(Error::RulesTooComplex)?;
        let tests = |row: &Row, position: usize| row.tests.iter().position(|test| test.0 == position);
        // Splitting where most rules look keeps a rule from waiting for an argument that it ignores.
        let tested = rows.iter().take(2).flat_map(|row| &row.tests).map(|test| test.0);
        let best = tested.min_by_key(|&at| (rows.iter().filter(|row| tests(row, at).is_none()).count(), at));
        let Some(position) = best else {
            return match &rows[..] {
                [] => Err(Error::MissingCase(case.clone())),
                [row] => Ok(Decision::Leaf {
                    function: Term::lambdas(&row.vars, row.value),
                    positions: row.positions.clone(),
                }),
                [first, second, ..] => Err(Error::Overlap { first: first.index, second: second.index }),
            };
        };
        let (subject, depth) = (subjects[position].clone(), subjects.len());
        let mut branches = Vec::new();
        for (index, constructor) in self.constructors(subject.ty()).iter().flatten().enumerate() {
            let narrowed = rows.iter().cloned().filter_map(|mut row| {
                let Some(test) = tests(&row, position) else { return Some(row) };
                let (_, wanted, fields) = row.tests.remove(test);
                row.expect(depth, fields);
                (wanted == index).then_some(row)
            });
            let narrowed = narrowed.collect();
            subjects.extend(constructor.fields.iter().map(|field| Var::new("_", field.ty.clone())));
            let fields: Vec<Term> = subjects[depth..].iter().map(Var::term).collect();
            let case =
                case.substitute(std::slice::from_ref(&subject), &[Term::construct(subject.ty(), index, &fields)]);
            branches.push(deep(|| self.decide(narrowed, subjects, &case, fuel))?);
            subjects.truncate(depth);
        }
        Ok(Decision::Split { position, ty: subject.ty().clone(), branches })
    }

    /// The term that a well-typed pattern at type `ty` stands for. `part` is told of each proper part. What
    /// coinductive data hold is no part of them.
    pub fn pattern_term(&self, pattern: &Pattern, ty: &Type, part: &mut dyn FnMut(&Term)) -> Term {
        let (index, patterns) = match pattern {
            Pattern::Var(var) => return var.term(),
            Pattern::Constructor(index, patterns) => (*index, patterns),
        };
        let constructors = self.constructors(ty).unwrap_or_default();
        let (mut fields, part) = (Vec::new(), if self.is_coinductive(ty) { &mut |_: &Term| () } else { part });
        for (pattern, field) in patterns.iter().zip(&constructors[index].fields) {
            fields.push(deep(|| self.pattern_term(pattern, &field.ty, part)));
            part(&fields[fields.len() - 1]);
        }
        Term::construct(ty, index, &fields)
    }
}
