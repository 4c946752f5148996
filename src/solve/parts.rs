//! Sorting the equations of a problem into differential ones, definitions and initial values.

use std::{
    collections::{HashMap, HashSet},
    ops::Range,
    sync::Arc,
};

use super::{
    functions,
    reader::Read,
    text::{Equation, Kind, Symbol, Tree},
};
use crate::driver::{Diagnostic, DiagnosticKind, Source};

const MAX_VARIABLES: usize = 1000;

#[derive(Default)]
pub struct Parts<'p> {
    pub differential: Vec<&'p Equation>,
    /// `name = …` and `name(t) = …`.
    pub definitions: Vec<(&'p Symbol, &'p Equation)>,
    /// With the time.
    pub initial: Vec<(&'p Symbol, &'p Tree, &'p Equation)>,
    /// The highest derivative of each variable and a place that has it, in the order of the equations.
    pub highest: Vec<(&'p Symbol, &'p Range<usize>)>,
}

/// The symbol of `x'` or `x'(t)`.
fn bare<'p>(tree: &'p Tree, time: &str) -> Option<&'p Symbol> {
    match &tree.kind {
        Kind::Symbol(symbol) => Some(symbol),
        Kind::Applied(symbol, arguments) if matches!(&arguments[..], [only] if only.is_name(time)) => Some(symbol),
        _ => None,
    }
}

fn derivatives(Equation { left, right }: &Equation) -> Vec<(&Symbol, &Range<usize>)> {
    [left.derivatives(), right.derivatives()].concat()
}

impl<'p> Parts<'p> {
    pub fn of(source: &Arc<Source>, equations: &'p [Equation], time: &str) -> Read<Self> {
        let fault = |span: &Range<usize>, message: String| Diagnostic::at(source, span.clone(), message);
        let variables: HashSet<&str> = equations.iter().flat_map(derivatives).map(|(it, _)| &*it.name).collect();
        let (mut parts, mut taken, mut explicit) = (Self::default(), HashSet::new(), HashMap::new());
        let mut claim = |name: &'p str, span: &Range<usize>| match taken.insert(name) {
            _ if name == time => Err(fault(span, format!("`{time}` is the independent variable; choose another name"))),
            true => Ok(()),
            false => Err(fault(span, format!("`{name}` has an equation already"))
                .note(format!("an initial value is written `{name}(0) = …`"))),
        };
        for equation in equations {
            let (left, right) = (&equation.left, equation.right.derivatives());
            let is_call = |name: &str| functions::exists(name) && !variables.contains(name);
            match (bare(left, time), &left.kind) {
                (_, Kind::Applied(symbol, _)) if is_call(&symbol.name) && !derivatives(equation).is_empty() => {
                    parts.differential.push(equation);
                }
                // `v = x'` is an equation for `x` if `v` has its own.
                (Some(symbol), _) if symbol.order == 0 && (right.is_empty() || !variables.contains(&*symbol.name)) => {
                    claim(&symbol.name, &left.span)?;
                    parts.definitions.push((symbol, equation));
                }
                (Some(symbol), _) => {
                    if symbol.order > 0
                        && right.iter().all(|(it, _)| it.name != symbol.name || it.order <= symbol.order)
                    {
                        claim(&symbol.name, &left.span)?;
                        explicit.insert(&*symbol.name, (parts.differential.len(), symbol, &left.span));
                    }
                    parts.differential.push(equation);
                }
                (_, Kind::Applied(symbol, arguments)) if let [at] = &arguments[..] => {
                    parts.initial.push((symbol, at, equation));
                }
                (_, Kind::Applied(symbol, _)) => return Err(with_arguments(source, &left.span, symbol)),
                _ => parts.differential.push(equation),
            }
        }

        // Each with the number of its equation. One that stands alone on the left settles the order.
        let mut highest = HashMap::<&str, (usize, &Symbol, &Range<usize>)>::new();
        let others = parts.definitions.iter().map(|(_, equation)| equation);
        for (number, equation) in parts.differential.iter().chain(others).enumerate() {
            for (symbol, span) in derivatives(equation).into_iter().filter(|(it, _)| !explicit.contains_key(&*it.name))
            {
                if highest.get(&*symbol.name).is_none_or(|(_, known, _)| known.order < symbol.order) {
                    highest.insert(&symbol.name, (number, symbol, span));
                }
            }
        }
        highest.retain(|name, _| !taken.contains(name) && *name != time);
        let mut highest: Vec<_> = highest.into_values().chain(explicit.into_values()).collect();
        highest.sort_by_key(|(number, _, span)| (*number, span.start));
        parts.highest = highest.into_iter().map(|(_, symbol, span)| (symbol, span)).collect();

        let sets = parts.definitions.iter().filter(|(_, it)| it.right.is_set()).map(|(_, it)| (1, &it.left.span));
        let mut count = 0;
        for (more, span) in parts.highest.iter().map(|(symbol, span)| (symbol.order, *span)).chain(sets) {
            count += more;
            if count > MAX_VARIABLES {
                return Err(fault(span, format!("a problem may have at most {MAX_VARIABLES} variables"))
                    .of_kind(DiagnosticKind::Limit));
            }
        }
        if parts.differential.is_empty() {
            let message = "there is no differential equation".to_owned();
            return Err(fault(&(0..source.text.len()), message).note("write one as `x' = -x; x(0) = 1`"));
        }
        Ok(parts)
    }
}

/// For `f(x, y) = …`.
pub fn with_arguments(source: &Arc<Source>, span: &Range<usize>, symbol: &Symbol) -> Diagnostic {
    Diagnostic::at(source, span.clone(), format!("`{symbol}` cannot be defined with arguments of its own"))
        .note(format!("write `{} = …` in terms of the variables, and use it with no arguments", symbol.name))
}
