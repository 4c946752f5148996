//! Rules as people write them, reshaped into rules that the kernel takes.

use crate::{
    derived::{
        branch::{as_constructed, reduce},
        build::terms,
    },
    guard::{deep, pulse},
    kernel::{Const, ConstantId, Equation, Error, Kind, Pattern, Signature, Term, Type, Var},
};

/// Bounds the rules that one written rule becomes.
const MAX_RULES: usize = 20_000;

#[derive(Clone)]
pub struct Traced {
    /// The place of the written rule in its declaration.
    pub origin: usize,
    pub equation: Equation,
}

/// Constants that are defined together, with their rules.
pub type Group = Vec<(ConstantId, Vec<Traced>)>;

impl Traced {
    /// A rule for each constructor that the pattern variable `var` can be.
    fn narrowed(&self, signature: &Signature, var: &Var) -> Vec<Self> {
        fn put(pattern: &Pattern, var: &Var, new: &Pattern) -> Pattern {
            match pattern {
                Pattern::Var(own) => if own == var { new } else { pattern }.clone(),
                Pattern::Constructor(index, parts) => {
                    Pattern::Constructor(*index, parts.iter().map(|part| deep(|| put(part, var, new))).collect())
                }
            }
        }
        let constructors = signature.constructors(var.ty()).into_iter().flatten().enumerate();
        let rules = constructors.map(|(index, constructor)| {
            let fields: Vec<Var> = constructor.fields.iter().map(|field| field.fresh()).collect();
            let value = Term::construct(var.ty(), index, &terms(&fields));
            let new = Pattern::Constructor(index, fields.into_iter().map(Pattern::Var).collect());
            let equation = Equation {
                patterns: self.equation.patterns.iter().map(|pattern| put(pattern, var, &new)).collect(),
                value: self.equation.value.substitute(std::slice::from_ref(var), &[value]),
            };
            Self { origin: self.origin, equation }
        });
        rules.collect()
    }
}

/// How the arguments that some patterns match lie to those of an earlier rule.
enum Coverage<'p> {
    Apart,
    Covered,
    /// It depends on this variable.
    Partial(&'p Var),
}

fn coverage<'p>(patterns: &'p [Pattern], earlier: &[Pattern]) -> Coverage<'p> {
    pulse();
    let each = patterns.iter().zip(earlier).map(|pair| match pair {
        (_, Pattern::Var(_)) => Coverage::Covered,
        (Pattern::Var(var), _) => Coverage::Partial(var),
        (Pattern::Constructor(a, own), Pattern::Constructor(b, other)) if a == b => deep(|| coverage(own, other)),
        _ => Coverage::Apart,
    });
    each.fold(Coverage::Covered, |sum, part| match (sum, part) {
        (Coverage::Covered, other) | (_, other @ Coverage::Apart) | (other, _) => other,
    })
}

/// Puts the cases that the other rules leave in the place of a last rule of variables. If they leave none, it stays.
pub fn expand_default(signature: &Signature, rules: &mut Vec<Traced>) -> Result<(), Error> {
    let is_default = |rule: &Traced| rule.equation.patterns.iter().all(|pattern| matches!(pattern, Pattern::Var(_)));
    let Some((default, earlier)) = rules.split_last().filter(|(last, _)| is_default(last)) else { return Ok(()) };
    let (mut pending, mut left) = (vec![default.clone()], Vec::new());
    while let Some(rule) = pending.pop() {
        let mut coverages = earlier.iter().map(|other| coverage(&rule.equation.patterns, &other.equation.patterns));
        match coverages.find(|coverage| !matches!(coverage, Coverage::Apart)) {
            _ if left.len() > MAX_RULES => return Err(Error::RulesTooComplex),
            Some(Coverage::Partial(var)) => pending.extend(rule.narrowed(signature, var).into_iter().rev()),
            Some(_) => {}
            None => left.push(rule),
        }
    }
    if !left.is_empty() {
        rules.pop();
        rules.extend(left);
    }
    Ok(())
}

/// The term with each `case` of a constructor taken, also where a `let` names the constructor.
fn decided(signature: &Signature, term: &Term) -> Term {
    term.replace(&mut |part, _| {
        let (head, arguments) = part.spine();
        let next = match (head.kind(), &arguments[..]) {
            (Kind::Const(Const::Case, types), [subject, branches @ ..]) => {
                let (index, fields) = as_constructed(signature, &types[0], subject)?;
                let extra = branches.get(signature.constructors(&types[0])?.len()..)?;
                branches[index].beta(fields.into_iter().chain(extra.iter().copied().cloned()))
            }
            (Kind::Const(Const::Let, types), [value, _, ..])
                if value.as_var().is_some() || as_constructed(signature, &types[0], value).is_some() =>
            {
                reduce(signature, part)?
            }
            _ => return None,
        };
        Some(deep(|| decided(signature, &next)))
    })
}

fn calls(term: &Term, group: &[ConstantId]) -> bool {
    let mut found = false;
    term.visit(&mut |part, _| {
        found |= matches!(part.as_const(), Some(Const::Defined(id)) if group.contains(&id));
        !found
    });
    found
}

/// Makes patterns of each `case` that is on an argument and has a recursive call, since only patterns make a value
/// smaller for the kernel.
pub fn lift_cases(signature: &Signature, group: &mut Group) -> Result<(), Error> {
    let ids: Vec<ConstantId> = group.iter().map(|(id, _)| *id).collect();
    for (_, rules) in group {
        let mut pending: Vec<Traced> = rules.drain(..).rev().collect();
        while let Some(mut rule) = pending.pop() {
            rule.equation.value = decided(signature, &rule.equation.value);
            let mut subject = None;
            rule.equation.value.visit(&mut |part, _| {
                if let (head, arguments) = part.spine()
                    && let Kind::Const(Const::Case, types) = head.kind()
                    && let Some(var) = arguments.first().and_then(|subject| subject.as_var())
                    && subject.is_none()
                    && *var.ty() == types[0]
                    && types[0] != Type::boole()
                    && calls(part, &ids)
                {
                    subject = Some(var.clone());
                }
                subject.is_none()
            });
            match subject {
                _ if rules.len() > MAX_RULES => return Err(Error::RulesTooComplex),
                Some(var) => pending.extend(rule.narrowed(signature, &var).into_iter().rev()),
                None => rules.push(rule),
            }
        }
    }
    Ok(())
}

/// An argument of a recursive call that is put together anew.
pub struct Rebuilt {
    callee: ConstantId,
    position: usize,
    constructor: usize,
}

impl Rebuilt {
    /// The first one in a rule of `id` that has fewer constructors than its pattern, and is no part of that.
    pub fn find(signature: &Signature, id: ConstantId, Equation { patterns, value }: &Equation) -> Option<Self> {
        let (types, mut found) = (signature.constant(id).ty.uncurry().0, None);
        value.visit(&mut |part, _| {
            let (head, arguments) = part.spine();
            if found.is_none() && head.as_const() == Some(Const::Defined(id)) {
                let mut places = arguments.into_iter().zip(patterns).zip(&types).enumerate();
                found = places.find_map(|(position, ((argument, pattern), ty))| {
                    let Const::Constructor(_, constructor) = argument.head().as_const()? else { return None };
                    let mut is_part = false;
                    let whole = signature.pattern_term(pattern, ty, &mut |part| is_part |= part == argument);
                    (!is_part && argument.size() < whole.size()).then_some(Self { callee: id, position, constructor })
                });
            }
            found.is_none()
        });
        found
    }

    /// Adds a helper that takes the fields in place of the constructor, and hands it the callee's rules for that case.
    /// The callee computes as it is written, and the kernel sees the fields get smaller.
    pub fn unpack(&self, signature: &mut Signature, group: &mut Group) -> Result<(), Error> {
        let (&Self { callee, position, constructor: index }, own) = (self, signature.constant(self.callee));
        let Some((_, rules)) = group.iter_mut().find(|(id, _)| *id == callee) else { return Ok(()) };
        let arity = rules[0].equation.patterns.len();
        let mut vars: Vec<Var> = own.ty.uncurry().0[..arity].iter().map(|&ty| Var::new("y", ty.clone())).collect();
        let constructor = signature.constructors(vars[position].ty()).unwrap_or_default().swap_remove(index);
        let fields: Vec<Var> = constructor.fields.iter().map(|field| field.fresh()).collect();
        let mut patterns: Vec<Pattern> = vars.iter().cloned().map(Pattern::Var).collect();
        patterns[position] = Pattern::Constructor(index, fields.iter().cloned().map(Pattern::Var).collect());
        vars.splice(position..=position, fields);
        let ty = Type::arrows(vars.iter().map(|var| var.ty().clone()), own.ty.after(arity).unwrap_or(&own.ty).clone());
        let (name, parameters) = (format!("{}{}", own.name, constructor.name), own.type_parameters.clone());
        let helper = signature.declare(name.into(), parameters.clone(), ty)?;

        let (origin, mut moved) = (rules[0].origin, Vec::new());
        let split = std::mem::take(rules).into_iter().flat_map(|rule| match &rule.equation.patterns[position] {
            Pattern::Var(var) => rule.narrowed(signature, var),
            Pattern::Constructor(..) => vec![rule],
        });
        for mut rule in split {
            match rule.equation.patterns[position].clone() {
                Pattern::Constructor(own, parts) if own == index => {
                    rule.equation.patterns.splice(position..=position, parts);
                    moved.push(rule);
                }
                _ => rules.push(rule),
            }
        }
        let value = Term::constant(Const::Defined(helper), parameters.into_iter().map(Type::Var)).apply(terms(&vars));
        rules.push(Traced { origin, equation: Equation { patterns, value } });
        group.push((helper, moved));
        for rule in group.iter_mut().flat_map(|(_, rules)| rules) {
            rule.equation.value = self.redirected(&rule.equation.value, helper);
        }
        Ok(())
    }

    fn redirected(&self, term: &Term, helper: ConstantId) -> Term {
        term.replace(&mut |part, _| {
            let (head, mut arguments) = part.spine();
            let Kind::Const(Const::Defined(id), types) = head.kind() else { return None };
            let (constructor, fields) = arguments.get(self.position).filter(|_| *id == self.callee)?.spine();
            matches!(constructor.as_const()?, Const::Constructor(_, index) if index == self.constructor)
                .then_some(())?;
            arguments.remove(self.position);
            arguments.insert_many(self.position, fields);
            let arguments = arguments.into_iter().map(|argument| deep(|| self.redirected(argument, helper)));
            Some(Term::constant(Const::Defined(helper), types.iter().cloned()).apply(arguments))
        })
    }
}
