//! Gives a `let` to a call that one body repeats with the same operands, as the runner computes it only once.

use rustc_hash::FxHashMap;

use super::program::{Expr, Function};
use crate::kernel::{Type, TypeMap, Var};

pub fn share(functions: &mut [Function]) {
    for id in 0..functions.len() {
        let mut body = functions[id].body.clone();
        share_in_block(functions, &mut body);
        functions[id].body = body;
    }
}

fn share_in_block(functions: &[Function], block: &mut Expr) {
    while let Some((call, ty)) = repeated(functions, block) {
        let var = Var::new("v", ty);
        replace(block, &call, &var);
        *block = Expr::Let(var, call.into(), block.clone().into());
    }
    share_below(functions, block);
}

fn share_below(functions: &[Function], expr: &mut Expr) {
    let certain = certain_parts(expr).len();
    for (index, part) in expr.parts_mut().into_iter().enumerate() {
        if index < certain { share_below(functions, part) } else { share_in_block(functions, part) }
    }
}

/// The first parts, which are evaluated whenever the whole is, and in its scope.
fn certain_parts(expr: &Expr) -> Vec<&Expr> {
    match expr {
        Expr::Lambda(..) => Vec::new(),
        Expr::Let(_, first, _) | Expr::Case(first, ..) => vec![first],
        _ => expr.parts(),
    }
}

/// An outermost call that is certain to be made, and that occurs again outside any lambda.
fn repeated(functions: &[Function], block: &Expr) -> Option<(Expr, Type)> {
    let (mut counts, mut pending) = (FxHashMap::<&Expr, usize>::default(), vec![block]);
    while let Some(expr) = pending.pop() {
        if matches!(expr, Expr::Call(..) | Expr::Apply(..)) {
            *counts.entry(expr).or_default() += 1;
        }
        if !matches!(expr, Expr::Lambda(..)) {
            pending.extend(expr.parts());
        }
    }
    counts.retain(|_, count| *count > 1);
    pending.extend((!counts.is_empty()).then_some(block));
    while let Some(expr) = pending.pop() {
        if let Some(ty) = counts.get(expr).and_then(|_| type_of(functions, expr)) {
            return Some((expr.clone(), ty));
        }
        pending.extend(certain_parts(expr));
    }
    None
}

/// The type of a call, if the function has a name.
fn type_of(functions: &[Function], expr: &Expr) -> Option<Type> {
    match expr {
        Expr::Var(var) => Some(var.ty().clone()),
        Expr::Call(id, types, _) => Some(TypeMap(&functions[*id].type_parameters, types).apply(&functions[*id].result)),
        Expr::Apply(function, _) => type_of(functions, function)?.after(1).cloned(),
        _ => None,
    }
}

fn replace(expr: &mut Expr, call: &Expr, var: &Var) {
    if expr == call {
        *expr = Expr::Var(var.clone());
    } else if !matches!(expr, Expr::Lambda(..)) {
        expr.parts_mut().into_iter().for_each(|part| replace(part, call, var));
    }
}
