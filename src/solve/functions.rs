//! The built-in names, by their definitions in the theory's seven functions.

use std::sync::Arc;

use super::{
    expr::{Expr, Form, Origin, Unary::*},
    text::Names,
};

type Definition = fn(Expr, &Arc<Origin>) -> Expr;

pub const KNOWN: &str = "sqrt, exp, log, log10, log2, pow, the trigonometric and hyperbolic ones, and their inverses";

/// Functions that people use and the solver cannot, since they have a corner or a jump.
const ROUGH: [&str; 17] = [
    "abs",
    "fabs",
    "sign",
    "sgn",
    "min",
    "max",
    "floor",
    "ceil",
    "round",
    "mod",
    "step",
    "unitstep",
    "heaviside",
    "dirac",
    "piecewise",
    "if",
    "where",
];

pub enum Constant {
    Pi,
    E,
}

/// The one name for `np.arcsin`, `ArcSin` and `asin`.
fn plain(name: &str) -> String {
    let name = name.rsplit('.').next().unwrap_or(name).to_ascii_lowercase();
    let inverse = name.strip_prefix("arc").or_else(|| name.strip_prefix("ar").filter(|rest| rest.ends_with('h')));
    inverse.map_or(name.clone(), |rest| format!("a{rest}"))
}

/// A bare `E` is more often an energy whose definition was forgotten, but in Mathematica.
pub fn constant(name: &str, names: &Names) -> Option<Constant> {
    match &*plain(name) {
        "pi" | "π" => Some(Constant::Pi),
        "e" if name != "E" || names.has_square_calls => Some(Constant::E),
        _ => None,
    }
}

pub fn exists(name: &str) -> bool {
    unary(name).is_some() || is_power(name)
}

pub fn is_power(name: &str) -> bool {
    matches!(&*plain(name), "pow" | "power")
}

pub fn is_rough(name: &str) -> bool {
    ROUGH.contains(&&*plain(name))
}

pub fn unary(name: &str) -> Option<Definition> {
    Some(match &*plain(name) {
        "sqrt" => |x, at| x.call(Sqrt, at),
        "exp" => |x, at| x.call(Exp, at),
        "log" | "ln" => |x, at| x.call(Log, at),
        "log10" => |x, at| x.call(Log, at).over(Expr::from(10).call(Log, at), at),
        "log2" => |x, at| x.call(Log, at).over(Expr::from(2).call(Log, at), at),
        "sin" => |x, at| x.call(Sin, at),
        "cos" => |x, at| x.call(Cos, at),
        "tan" => |x, at| x.clone().call(Sin, at).over(x.call(Cos, at), at),
        "cot" => |x, at| x.clone().call(Cos, at).over(x.call(Sin, at), at),
        "sec" => |x, at| one().over(x.call(Cos, at), at),
        "csc" => |x, at| one().over(x.call(Sin, at), at),
        "asin" => asin,
        "acos" => |x, at| Expr::from(Form::Pi).over(2.into(), at) - asin(x, at),
        "atan" => |x, at| x.call(ArcTan, at),
        "sinh" => sinh,
        "cosh" => cosh,
        "tanh" => tanh,
        "coth" => |x, at| one().over(tanh(x, at), at),
        "sech" => |x, at| one().over(cosh(x, at), at),
        "csch" => |x, at| one().over(sinh(x, at), at),
        "asinh" => |x, at| (x.clone() + (square(x) + one()).call(Sqrt, at)).call(Log, at),
        "acosh" => |x, at| (x.clone() + (square(x) - one()).call(Sqrt, at)).call(Log, at),
        "atanh" => |x, at| (one() + x.clone()).over(one() - x, at).call(Log, at).over(2.into(), at),
        _ => return None,
    })
}

fn one() -> Expr {
    1.into()
}

fn square(x: Expr) -> Expr {
    if x.rational().is_some() { x.clone() * x } else { x.power(2) }
}

/// By the half angle, which has no pole at 1.
fn asin(x: Expr, at: &Arc<Origin>) -> Expr {
    Expr::from(2) * x.clone().over(one() + (one() - square(x)).call(Sqrt, at), at).call(ArcTan, at)
}

fn sinh(x: Expr, at: &Arc<Origin>) -> Expr {
    (x.clone().call(Exp, at) - (-x).call(Exp, at)).over(2.into(), at)
}

fn cosh(x: Expr, at: &Arc<Origin>) -> Expr {
    (x.clone().call(Exp, at) + (-x).call(Exp, at)).over(2.into(), at)
}

/// With `x` only once, so that an interval is not widened.
fn tanh(x: Expr, at: &Arc<Origin>) -> Expr {
    one() - Expr::from(2).over((Expr::from(2) * x).call(Exp, at) + one(), at)
}
