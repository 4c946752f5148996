//! Constants that are defined by rules.

use super::{
    Declarer, DiagnosticKind, Fault, Meaning, Outcome,
    reshape::{self, Group, Rebuilt, Traced},
};
use crate::{
    derived::build::type_vars,
    kernel::{Const, ConstantId, Equation, Error, Pattern, Term, Type},
    syntax::{Span, ast},
};

/// Bounds the helpers of one declaration.
const MAX_UNPACKINGS: usize = 8;

impl Declarer<'_> {
    fn declare_constant(&mut self, name: &ast::Name, ty: Type, span: Span) -> Outcome<ConstantId> {
        let id = self.signature.declare(name.text.clone(), type_vars([&ty]), ty);
        let id = id.map_err(|error| self.scope().explain(span, &error))?;
        self.add(name.text.clone(), name.span, Meaning::Constant(Const::Defined(id))).map(|()| id)
    }

    pub fn constants(&mut self, written: &[ast::Constant]) -> Outcome<()> {
        let (mut group, mut origins) = (Group::new(), 0..);
        for ast::Constant { name, ty, .. } in written {
            let declared = self.elaborator().computed_type(ty)?;
            group.push((self.declare_constant(name, declared, ty.span)?, Vec::new()));
        }
        for (constant, (id, rules)) in written.iter().zip(&mut group) {
            let equations = self.elaborator().equations(constant, &self.signature.constant(*id).ty)?;
            rules.extend(equations.into_iter().zip(&mut origins).map(|(equation, origin)| Traced { origin, equation }));
        }
        let ids: Vec<ConstantId> = group.iter().map(|(id, _)| *id).collect();
        let rules: Vec<&ast::Branch> = written.iter().flat_map(|constant| &constant.rules).collect();
        let helpers = self.define_group(group).map_err(|error| match &error {
            Error::Overlap { first, second } => self.scope().explain(rules[*second].pattern.span, &error).note(format!(
                "the other is rule {} of this declaration; rules have no order, so their patterns must differ, but for a \
                 last rule of variables that takes the cases which are left",
                first + 1
            )),
            Error::NotStructural { equation } => self.explain_rules(&ids, rules[*equation].body.span, &error),
            _ => {
                let head = if let Error::MissingCase(case) = &error { case.head().as_const() } else { None };
                let culprit = ids.iter().position(|id| head == Some(Const::Defined(*id)));
                self.scope().explain(written[culprit.unwrap_or(0)].name.span, &error)
            }
        })?;
        self.name_helpers(&helpers, written[0].name.span)
    }

    /// A `def` that calls itself is a constant with one rule.
    pub(super) fn recursive_definition(&mut self, definition: &ast::Definition) -> Outcome<()> {
        let (recursion, span) = (self.recursion(definition, None)?, definition.body.span);
        let id = self.declare_constant(&definition.name, recursion.this.ty().clone(), span)?;
        let this = Term::constant(Const::Defined(id), recursion.type_parameters.into_iter().map(Type::Var));
        let equation = Equation {
            patterns: recursion.parameters.into_iter().map(Pattern::Var).collect(),
            value: recursion.body.substitute(&[recursion.this], &[this]),
        };
        let helpers = self.define_group(vec![(id, vec![Traced { origin: 0, equation }])]);
        self.name_helpers(&helpers.map_err(|error| self.explain_rules(&[id], span, &error))?, definition.name.span)
    }

    /// Recursion into coinductive data was likely meant to be guarded.
    fn explain_rules(&self, group: &[ConstantId], span: Span, error: &Error) -> Fault {
        let is_infinite = |id: &ConstantId| {
            self.signature.constant(*id).ty.uncurry().1.any(&mut |ty| self.signature.is_coinductive(ty))
        };
        if !matches!(error, Error::NotStructural { .. }) || !group.iter().any(is_infinite) {
            return self.scope().explain(span, error);
        }
        Fault::new(span, "the recursion is neither guarded nor structural").of_kind(DiagnosticKind::of_kernel(error)).note(
            "a guarded call stands in a constructor of coinductive data, with only constructors, lambdas, branches and \
             bodies of `let` around it, and in a rule whose result is coinductive data",
        )
    }

    fn name_helpers(&mut self, helpers: &[ConstantId], span: Span) -> Outcome<()> {
        helpers.iter().try_for_each(|&id| {
            let name = self.signature.constant(id).name.clone();
            let note = format!("a recursive call here rebuilds its argument, so the declaration brings `{name}` too");
            self.add(name, span, Meaning::Constant(Const::Defined(id))).map_err(|fault| fault.note(note))
        })
    }

    /// Reshapes the rules no further than the kernel needs, and gives the helpers. An error counts written rules.
    fn define_group(&mut self, mut group: Group) -> Result<Vec<ConstantId>, Error> {
        let written = group.len();
        group.iter_mut().try_for_each(|(_, rules)| reshape::expand_default(self.signature, rules))?;
        for round in 0.. {
            let rules = group.iter().map(|(id, rules)| (*id, rules.iter().map(|it| it.equation.clone()).collect()));
            let Err(error) = self.signature.define_rules(rules.collect()) else { break };
            let all: Vec<_> = group.iter().flat_map(|(id, rules)| rules.iter().map(move |rule| (*id, rule))).collect();
            let rebuilt = |(id, rule): &(ConstantId, &Traced)| Rebuilt::find(self.signature, *id, &rule.equation);
            match error {
                Error::NotStructural { .. } if round == 0 => reshape::lift_cases(self.signature, &mut group)?,
                Error::NotStructural { equation } => match all[equation..].iter().chain(&all).find_map(rebuilt) {
                    Some(rebuilt) if round <= MAX_UNPACKINGS => rebuilt.unpack(self.signature, &mut group)?,
                    _ => return Err(Error::NotStructural { equation: all[equation].1.origin }),
                },
                Error::Overlap { first, second } => {
                    return Err(Error::Overlap { first: all[first].1.origin, second: all[second].1.origin });
                }
                other => return Err(other),
            }
        }
        Ok(group[written..].iter().map(|(id, _)| *id).collect())
    }
}
