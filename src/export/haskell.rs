//! Haskell. Every number is a `Rational`; lists, pairs and booleans are Haskell's own.
//!
//! No signature has a constraint, so only numerals and operators ask for classes. A type that inference leaves open is
//! then harmless if no class is asked of it, a `Rational` by the module's default if `Num` is, and else written out.

use rustc_hash::FxHashMap;

use super::{
    layout::{comment, fits, hang, spread},
    names::{Names, Style},
    program::{Expr, Function, FunctionId, Program, Timing},
};
use crate::{
    derived::build::type_vars,
    kernel::{AlgebraId, Numeric, Primitive, Type, TypeVar, Var},
};

const RESERVED: &str = "case class data default deriving do else foreign forall if import in infix infixl infixr instance let \
    mdo module newtype of proc rec then type where abs min max fst snd negate error fromInteger numerator floor even \
    ratFloor ratOver ratDiv ratMod ratPower Bool True False Rational Eq Show Main Prelude";

const PRAGMAS: &str = "\
{-# LANGUAGE BangPatterns, ScopedTypeVariables #-}
{-# OPTIONS_GHC -Wno-type-defaults -freduction-depth=0 #-}";

const IMPORTS: &str = "\
import Data.Ratio (numerator)
import Prelude (Bool (..), Eq, Rational, Show, abs, error, floor, fromInteger, fst, max, min, negate, snd,
  (*), (+), (-), (/), (<), (<=), (==), (^))

default (Rational)";

const RUNTIME: &str = "\
ratFloor :: Rational -> Rational
ratFloor a = fromInteger (floor a)

ratOver, ratDiv, ratMod, ratPower :: Rational -> Rational -> Rational
ratOver a b = if b == 0 then 0 else a / b
ratDiv a b = ratFloor (ratOver a b)
ratMod a b = a - b * ratDiv a b
ratPower a k = if k < 0 then ratOver 1 a ^ numerator (negate k) else a ^ numerator k";

const TABLE_PRAGMA: &str = "{-# LANGUAGE Trustworthy #-}\n";

const TABLE_IMPORTS: &str = "\
import qualified Data.IORef as Base'
import qualified Prelude as Base'
import qualified System.IO.Unsafe as Base'
";

/// A lazy trie would need no reference, but could never forget. No name of a program has a prime.
const TABLE: &str = "\
-- Keeps the values of a function. While each argument widens the span of those before, it keeps only the first.
remembering' :: (Rational -> a) -> Rational -> a
remembering' f = Base'.unsafePerformIO (Base'.fmap ask (Base'.newIORef Unused')) where
  ask ref !a = Base'.unsafePerformIO (Base'.atomicModifyIORef' ref (step (numerator a) (f a)))
  step n new table = case table of
    Unused' -> (Scan' n n (Node' n new Tip' Tip'), new)
    Scan' low high trie
      | high < n -> (Scan' low n trie, new)
      | n < low -> (Scan' n high trie, new)
      | True -> keep 1 trie
    Kept' count trie -> keep count trie
    where
      keep count trie = case find n trie of
        Base'.Just old -> (table, old)
        Base'.Nothing | count == 4096 -> keep 0 Tip'
        Base'.Nothing -> (Kept' (count + 1) (add n trie), new)
      find _ Tip' = Base'.Nothing
      find path (Node' key old left right)
        | key == n = Base'.Just old
        | True = find (Base'.div path 2) (if Base'.even path then left else right)
      add _ Tip' = Node' n new Tip' Tip'
      add path (Node' key old left right)
        | Base'.even path = Node' key old (add (Base'.div path 2) left) right
        | True = Node' key old left (add (Base'.div path 2) right)
{-# NOINLINE remembering' #-}

data Table' a = Unused' | Scan' !Base'.Integer !Base'.Integer !(Trie' a) | Kept' !Base'.Int !(Trie' a)
data Trie' a = Tip' | Node' !Base'.Integer a !(Trie' a) !(Trie' a)";

struct Globals<'p> {
    program: &'p Program<'p>,
    functions: Vec<String>,
    /// The name of each algebra, and those of its constructors.
    algebras: FxHashMap<AlgebraId, (String, Vec<String>)>,
    names: Names,
}

pub fn module(program: &Program) -> String {
    let (mut names, mut types) = (Names::reserving(RESERVED), Names::reserving(RESERVED));
    let functions = program.functions.iter().map(|function| names.fresh(&function.name, Style::Lower)).collect();
    let declared: Vec<AlgebraId> = program.algebras.iter().copied().filter(|id| Some(*id) != program.list).collect();
    let name = |id: &AlgebraId| {
        let constructors = program.constructors(*id).iter().map(|it| names.fresh(&it.name, Style::Upper)).collect();
        (*id, (types.fresh(&program.signature.algebra(*id).name, Style::Upper), constructors))
    };
    let globals = Globals { program, functions, algebras: declared.iter().map(name).collect(), names };
    let module = Names::reserving(RESERVED).fresh(&program.functions[0].name, Style::Upper);
    let has_tables = !program.remembering.is_empty();
    let (pragma, imports) = if has_tables { (TABLE_PRAGMA, TABLE_IMPORTS) } else { ("", "") };
    let mut parts = vec![format!("{pragma}{PRAGMAS}\nmodule {module} where\n\n{imports}{IMPORTS}")];
    parts.extend(
        program.entries.iter().enumerate().map(|(id, it)| comment("--", &it.description) + &globals.function(id)),
    );
    parts.extend(declared.iter().map(|id| globals.data(*id)));
    parts.extend((program.entries.len()..program.functions.len()).map(|id| globals.function(id)));
    parts.push(RUNTIME.to_owned());
    parts.extend(has_tables.then(|| TABLE.to_owned()));
    parts.join("\n\n")
}

fn type_variable(parameters: &[TypeVar], var: &TypeVar) -> String {
    format!("t{}", parameters.iter().position(|other| other == var).unwrap_or(0) + 1)
}

/// Text, and whether it can be an argument as it stands.
struct Code(String, bool);

impl Code {
    fn atom(self) -> String {
        if self.1 { self.0 } else { format!("({})", hang(&self.0, 1)) }
    }

    fn call(head: &str, arguments: impl IntoIterator<Item = Self>) -> Self {
        let arguments: Vec<String> = arguments.into_iter().map(Self::atom).collect();
        Self(spread(head, &arguments), arguments.is_empty())
    }
}

impl Globals<'_> {
    fn ty(&self, ty: &Type, parameters: &[TypeVar]) -> Code {
        let part = |ty: &Type| self.ty(ty, parameters);
        match ty {
            Type::Var(var) => Code(type_variable(parameters, var), true),
            Type::Arrow(from, to) if matches!(**from, Type::Arrow(..)) => {
                Code(format!("{} -> {}", part(from).atom(), part(to).0), false)
            }
            Type::Arrow(from, to) => Code(format!("{} -> {}", part(from).0, part(to).0), false),
            Type::Algebra(AlgebraId::BOOLE, _) => Code("Bool".to_owned(), true),
            Type::Algebra(AlgebraId::UNIT, _) => Code("()".to_owned(), true),
            Type::Algebra(AlgebraId::PAIR, types) => {
                Code(format!("({}, {})", part(&types[0]).0, part(&types[1]).0), true)
            }
            Type::Algebra(id, types) if Some(*id) == self.program.list => {
                Code(format!("[{}]", part(&types[0]).0), true)
            }
            Type::Algebra(id, types) => Code::call(&self.algebras[id].0, types.iter().map(part)),
            Type::Number(_) | Type::Formula(_) => Code("Rational".to_owned(), true),
        }
    }

    fn data(&self, id: AlgebraId) -> String {
        let (parameters, (name, constructors)) =
            (&self.program.signature.algebra(id).type_parameters, &self.algebras[&id]);
        let head = parameters
            .iter()
            .fold(format!("data {name}"), |head, var| format!("{head} {}", type_variable(parameters, var)));
        let lines =
            self.program.constructors(id).iter().zip(constructors).enumerate().map(|(index, (constructor, name))| {
                let fields = constructor.fields.iter().map(|field| self.ty(&field.ty, parameters));
                format!("{} {}", if index == 0 { "=" } else { "|" }, Code::call(name, fields).0)
            });
        let deriving = self.program.is_plain_data(id).then(|| "deriving (Eq, Show)".to_owned());
        spread(&head, &lines.chain(deriving).collect::<Vec<_>>())
    }

    fn function(&self, id: FunctionId) -> String {
        let (function, name) = (&self.program.functions[id], &self.functions[id]);
        let ty = Type::arrows(function.parameters.iter().map(|var| var.ty().clone()), function.result.clone());
        let mut writer = Writer { globals: self, function, names: self.names.clone(), vars: FxHashMap::default() };
        // Neither a loop nor a walk along a stream should pile up unevaluated numbers.
        let goes_on = self.program.is_loop(id) || function.timing == Timing::WhenObserved;
        let bang = |var: &Var| if goes_on && var.ty().numeric().is_some() { "!" } else { "" };
        let head = function
            .parameters
            .iter()
            .fold(name.clone(), |head, var| format!("{head} {}{}", bang(var), writer.bind(var)));
        let body = spread(&format!("{head} ="), &[writer.expr(&function.body).0]);
        format!("{name} :: {}{}\n{body}", quantifier(function), hang(&self.ty(&ty, &function.type_parameters).0, 2))
    }
}

/// Brings the type variables into the body's scope, if a type that is written there may mention them.
fn quantifier(function: &Function) -> String {
    let (mut is_needed, parameters) = (false, &function.type_parameters);
    function.body.visit(&mut |expr| {
        if let Expr::Primitive(_, ty, _) = expr {
            is_needed |= !type_vars([ty]).is_empty();
        }
    });
    let names: Vec<String> = parameters.iter().map(|var| type_variable(parameters, var)).collect();
    if is_needed { format!("forall {}. ", names.join(" ")) } else { String::new() }
}

#[derive(Clone)]
struct Writer<'g> {
    globals: &'g Globals<'g>,
    function: &'g Function,
    names: Names,
    vars: FxHashMap<Var, String>,
}

fn conditional(test: &str, yes: &str, no: &str) -> String {
    spread(&format!("if {}", hang(test, 3)), &[format!("then {}", hang(yes, 5)), format!("else {}", hang(no, 5))])
}

fn binding(name: &str, value: &str, body: &str) -> String {
    format!("let {} in\n{body}", hang(&spread(&format!("{name} ="), &[value.to_owned()]), 4))
}

impl Writer<'_> {
    fn bind(&mut self, var: &Var) -> String {
        let name = self.names.fresh(var.name(), Style::Lower);
        self.vars.insert(var.clone(), name.clone());
        name
    }

    fn all(&mut self, exprs: &[Expr]) -> Vec<Code> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    fn constructor(&self, ty: &Type, index: usize, fields: Vec<Code>) -> Code {
        match (ty, &fields[..]) {
            (Type::Algebra(AlgebraId::BOOLE, _), _) => Code(["True", "False"][index].to_owned(), true),
            (Type::Algebra(AlgebraId::PAIR, _), [left, right]) => {
                Code(spread(&format!("({},", hang(&left.0, 1)), std::slice::from_ref(&right.0)) + ")", true)
            }
            (Type::Algebra(id, _), []) if Some(*id) == self.globals.program.list => Code("[]".to_owned(), true),
            (Type::Algebra(id, _), _) if Some(*id) == self.globals.program.list => infix(":", fields),
            (Type::Algebra(id, _), _) if *id != AlgebraId::UNIT => {
                Code::call(&self.globals.algebras[id].1[index], fields)
            }
            _ => Code("()".to_owned(), true),
        }
    }

    fn primitive(&mut self, primitive: Primitive, ty: &Type, operands: &[Expr]) -> Code {
        use Primitive::{AtMost, Equal, Less, Max, Min};
        let settles_type = |operand: &Expr| match operand {
            Expr::Var(var) => self.function.parameters.contains(var),
            other => matches!(other, Expr::Number(_) | Expr::Primitive(..)),
        };
        let is_open = matches!(primitive, Equal | Less | AtMost | Min | Max) && !operands.iter().any(settles_type);
        let mut operands = self.all(operands);
        if is_open {
            let annotation = format!(":: {}", self.globals.ty(ty, &self.function.type_parameters).0);
            let first = operands.remove(0).atom();
            operands.insert(0, Code(spread(&first, &[annotation]), false));
        }
        match operator(primitive) {
            name if name.starts_with(char::is_alphabetic) => Code::call(name, operands),
            symbol => infix(symbol, operands),
        }
    }

    fn expr(&mut self, expr: &Expr) -> Code {
        match expr {
            Expr::Var(var) => Code(self.vars[var].clone(), true),
            Expr::Number(number) => Code(number.to_string(), number.is_integer() && !number.is_negative()),
            Expr::Primitive(primitive, ty, operands) => self.primitive(*primitive, ty, operands),
            Expr::Construct(ty, index, fields) => {
                let fields = self.all(fields);
                self.constructor(ty, *index, fields)
            }
            Expr::Project(side, pair) => Code::call(side.pick("fst", "snd"), [self.expr(pair)]),
            Expr::Call(id, _, arguments) => Code::call(&self.globals.functions[*id], self.all(arguments)),
            Expr::Apply(function, argument) => Code::call(&self.expr(function).atom(), [self.expr(argument)]),
            Expr::Lambda(var, body) => {
                let lambda = Code(spread(&format!("\\{} ->", self.bind(var)), &[self.expr(body).0]), false);
                if self.globals.program.remembering.contains(var) {
                    Code::call("remembering'", [lambda])
                } else {
                    lambda
                }
            }
            Expr::Let(var, value, body) => {
                let value = self.expr(value).0;
                Code(binding(&self.bind(var), &value, &self.expr(body).0), false)
            }
            Expr::Case(subject, ty, branches) if ty.numeric().is_some() && !matches!(**subject, Expr::Var(_)) => {
                let (name, value) = (self.names.fresh("subject", Style::Lower), self.expr(subject).0);
                Code(binding(&name, &value, &self.case(&name, ty, branches)), false)
            }
            Expr::Case(subject, ty, branches) => {
                let subject = self.expr(subject).0;
                Code(self.case(&subject, ty, branches), false)
            }
            Expr::Absurd(_) => Code("error \"a premise is not met\"".to_owned(), false),
        }
    }

    fn case(&mut self, subject: &str, ty: &Type, branches: &[(Vec<Var>, Expr)]) -> String {
        let arms = branches.iter().map(|(fields, body)| {
            let mut inner = self.clone();
            let names = fields.iter().map(|var| if body.uses(var) > 0 { inner.bind(var) } else { "_".to_owned() });
            (names.collect::<Vec<_>>(), inner.expr(body).0)
        });
        let arms: Vec<(Vec<String>, String)> = arms.collect();
        let with_field = |(names, body): &(Vec<String>, String), value: String| binding(&names[0], &value, body);
        match (ty.numeric(), &arms[..]) {
            (Some(Numeric::Nat), [zero, successor]) => {
                conditional(&format!("{subject} == 0"), &zero.1, &with_field(successor, format!("{subject} - 1")))
            }
            (Some(_), [one, even, odd]) => {
                let [even, odd] = [even, odd].map(|arm| with_field(arm, format!("ratDiv {subject} 2")));
                conditional(
                    &format!("{subject} == 1"),
                    &one.1,
                    &conditional(&format!("ratMod {subject} 2 == 0"), &even, &odd),
                )
            }
            (_, [yes, no]) if *ty == Type::boole() => conditional(subject, &yes.1, &no.1),
            _ => arms.into_iter().enumerate().fold(
                format!("case {} of", hang(subject, 5)),
                |text, (index, (names, body))| {
                    let pattern = self.constructor(ty, index, names.into_iter().map(|name| Code(name, true)).collect());
                    format!("{text}\n  {}", hang(&spread(&format!("{} ->", pattern.0), &[body]), 2))
                },
            ),
        }
    }
}

fn infix(symbol: &str, operands: Vec<Code>) -> Code {
    let operands: Vec<String> = operands.into_iter().map(Code::atom).collect();
    let flat = operands.join(&format!(" {symbol} "));
    Code(
        if fits(&flat) {
            flat
        } else {
            format!("{}\n  {symbol} {}", operands[0], hang(&operands[1], 3 + symbol.len()))
        },
        false,
    )
}

fn operator(primitive: Primitive) -> &'static str {
    match primitive {
        Primitive::Add => "+",
        Primitive::Subtract => "-",
        Primitive::Multiply => "*",
        Primitive::AtMost => "<=",
        Primitive::Less => "<",
        Primitive::Equal => "==",
        Primitive::Negate => "negate",
        Primitive::Divide => "ratOver",
        Primitive::Power => "ratPower",
        Primitive::Abs => "abs",
        Primitive::Min => "min",
        Primitive::Max => "max",
        Primitive::Floor => "ratFloor",
        Primitive::Div => "ratDiv",
        Primitive::Mod => "ratMod",
    }
}
