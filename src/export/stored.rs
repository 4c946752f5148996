//! Finds the lambdas that are to remember their values: those on `nat` or `pos` that call something, and end up in a
//! field of a constructor. They are wrapped where they are made, since a constructor may be given the same one again
//! and again.

use rustc_hash::{FxHashMap, FxHashSet};

use super::program::{Expr, Function, FunctionId};
use crate::kernel::{Numeric, Var};

/// What passes a value on.
#[derive(PartialEq, Eq, Hash)]
enum Source<'e> {
    Var(&'e Var),
    Result(FunctionId),
}

fn is_worth_it(var: &Var, body: &Expr) -> bool {
    let mut calls = false;
    body.visit(&mut |expr| calls |= matches!(expr, Expr::Call(..) | Expr::Apply(..)));
    calls && matches!(var.ty().numeric(), Some(Numeric::Nat | Numeric::Pos)) && !matches!(body, Expr::Lambda(..))
}

/// The variables of those lambdas.
pub fn remembering(functions: &[Function]) -> FxHashSet<Var> {
    let (mut stored, mut origins) = (Vec::new(), FxHashMap::<Source, Vec<&Expr>>::default());
    for (id, function) in functions.iter().enumerate() {
        let mut flows = |expr, source| origins.entry(source).or_default().push(expr);
        flows(&function.body, Source::Result(id));
        function.body.visit(&mut |expr| match expr {
            Expr::Construct(_, _, fields) => stored.extend(fields),
            Expr::Let(var, value, _) => flows(value, Source::Var(var)),
            Expr::Call(callee, _, arguments) => {
                let parameters = functions[*callee].parameters.iter().map(Source::Var);
                arguments.iter().zip(parameters).for_each(|(argument, parameter)| flows(argument, parameter));
            }
            _ => {}
        });
    }
    let mut found = FxHashSet::default();
    while let Some(expr) = stored.pop() {
        for tail in expr.tails() {
            let source = match tail {
                Expr::Var(var) => Source::Var(var),
                Expr::Call(id, ..) => Source::Result(*id),
                Expr::Lambda(var, body) if is_worth_it(var, body) => {
                    found.insert(var.clone());
                    continue;
                }
                _ => continue,
            };
            stored.extend(origins.remove(&source).unwrap_or_default());
        }
    }
    found
}
