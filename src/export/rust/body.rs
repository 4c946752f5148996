//! Functions and expressions in Rust.

use rustc_hash::FxHashMap;

use super::{Globals, block, call, types::generics};
use crate::{
    export::{
        layout::fits,
        names::{Names, Style},
        program::{Expr, Function, FunctionId, Timing},
    },
    kernel::{AlgebraId, Numeric, Primitive, Type, Var},
    number::Rational,
};

/// How a variable holds its value.
#[derive(Clone, Copy, PartialEq)]
enum Hold {
    Borrowed,
    /// A borrowed `Rc`.
    Boxed,
    Owned,
    /// Owned, and used only once.
    Movable,
}

/// How tightly an expression binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Block,
    Comparison,
    Sum,
    Product,
    Prefix,
    Atom,
}

struct Code(String, Level);

impl Code {
    fn atom(text: String) -> Self {
        Self(text, Level::Atom)
    }

    fn at(self, level: Level) -> String {
        if self.1 < level { format!("({})", self.0) } else { self.0 }
    }
}

/// What becomes of the value of a block.
#[derive(Clone, Copy, PartialEq)]
enum Ending {
    Value,
    /// It is returned, unless it is a call of the function itself, which goes round the loop.
    Loop,
}

#[derive(Clone)]
struct Writer<'g> {
    globals: &'g Globals<'g>,
    id: FunctionId,
    function: &'g Function,
    names: Names,
    vars: FxHashMap<Var, (String, Hold)>,
}

pub fn function(globals: &Globals, id: FunctionId) -> String {
    let function = &globals.program.functions[id];
    let mut writer = Writer { globals, id, function, names: globals.names.clone(), vars: FxHashMap::default() };
    let (mut parameters, mut lines) = (Vec::new(), Vec::new());
    let (is_loop, is_entry) = (globals.program.is_loop(id), id < globals.program.entries.len());
    for var in &function.parameters {
        let is_used = is_loop || function.body.uses(var) > 0;
        let name = writer.bind(var, Hold::Borrowed);
        let check = var.ty().numeric().filter(|_| is_entry).and_then(|numeric| type_check(&name, numeric));
        parameters.push(format!(
            "{}{name}: &{}",
            if is_used || check.is_some() { "" } else { "_" },
            writer.ty(var.ty())
        ));
        lines.extend(check);
    }
    let bounds =
        generics(function.type_parameters.iter().map(|var| writer.ty(&Type::Var(var.clone())) + ": Clone + 'static"));
    let head =
        call(&format!("fn {}{bounds}", globals.functions[id]), &parameters) + " -> " + &writer.ty(&function.result);
    let counting = if function.timing == Timing::AtOnce { writer.counting() } else { None };
    if is_loop || counting.is_some() {
        // A parameter may do nothing but go round.
        lines.insert(0, "#![allow(unused_variables, unused_assignments)]".to_owned());
    }
    lines.push(match counting {
        Some(counting) => counting,
        None if function.timing == Timing::WhenObserved => writer.deferring(),
        None => writer.body(),
    });
    block(&head, &lines.join("\n"))
}

/// `Num` does not tell the number types apart, and a recursion on a fraction would never end.
fn type_check(name: &str, numeric: Numeric) -> Option<String> {
    let (bound, what) = match numeric {
        Numeric::Pos => (format!(" && *{name} >= int(1)"), "a positive integer"),
        Numeric::Nat => (format!(" && *{name} >= int(0)"), "a natural number"),
        Numeric::Int => (String::new(), "an integer"),
        Numeric::Rat => return None,
    };
    Some(format!("assert!({name}.is_integer(){bound}, \"`{name}` must be {what}\");"))
}

fn number(value: &Rational) -> String {
    match (value.numerator().to_i64(), value.denominator().to_i64()) {
        (Some(numerator), Some(1)) => format!("int({numerator})"),
        (Some(numerator), Some(denominator)) => format!("ratio({numerator}, {denominator})"),
        _ => format!("long(\"{value}\")"),
    }
}

fn tuple(parts: &[String]) -> String {
    if let [only] = parts { only.clone() } else { call("", parts) }
}

fn conditional(test: &str, yes: &str, no: &str) -> String {
    let flat = format!("if {test} {{ {yes} }} else {{ {no} }}");
    if fits(&flat) { flat } else { block(&(block(&format!("if {test}"), yes) + " else"), no) }
}

impl Writer<'_> {
    fn ty(&self, ty: &Type) -> String {
        self.globals.types.text(ty, &self.function.type_parameters)
    }

    fn bind(&mut self, var: &Var, hold: Hold) -> String {
        let name = self.names.fresh(var.name(), Style::Snake);
        self.vars.insert(var.clone(), (name.clone(), hold));
        name
    }

    /// A variable for a new value, which its one use in `body` may take over.
    fn own(&mut self, var: &Var, body: &Expr) -> String {
        self.bind(var, if body.uses(var) == 1 { Hold::Movable } else { Hold::Owned })
    }

    fn body(&mut self) -> String {
        if self.globals.program.is_loop(self.id) {
            self.looping()
        } else {
            self.statements(&self.function.body, Ending::Value)
        }
    }

    /// The body in a closure that owns the arguments.
    fn deferring(&mut self) -> String {
        let (function, mut lines) = (self.function, String::new());
        let is_loop = self.globals.program.is_loop(self.id);
        for var in function.parameters.iter().filter(|var| is_loop || function.body.uses(var) > 0) {
            let name = self.vars[var].0.clone();
            lines += &format!("let {name} = {name}.clone();\n");
            self.vars.insert(var.clone(), (name, Hold::Owned));
        }
        let maker = if function.parameters.is_empty() { "Lazy::constant(||" } else { "Lazy::defer(move ||" };
        lines + &block(maker, &self.body()) + ")"
    }

    /// The body of a function that calls itself last.
    fn looping(&mut self) -> String {
        let (program, function) = (self.globals.program, self.function);
        let rounds: Vec<&[Expr]> =
            function.body.tails().into_iter().filter_map(|tail| program.repeats(self.id, tail)).collect();
        let mut lines = Vec::new();
        for (index, var) in function.parameters.iter().enumerate() {
            if rounds.iter().any(|arguments| !arguments[index].is(var)) {
                let (name, hold) = self.vars[var].clone();
                lines.push(format!("let mut {name} = {name}{};", if hold == Hold::Owned { "" } else { ".clone()" }));
                self.vars.insert(var.clone(), (name, Hold::Owned));
            }
        }
        lines.push(block("loop", &self.statements(&function.body, Ending::Loop)));
        lines.join("\n")
    }

    /// The body of a recursion on a number that always needs the result before, as a loop that counts up.
    fn counting(&mut self) -> Option<String> {
        let Expr::Case(subject, Type::Number(Numeric::Nat), branches) = &self.function.body else { return None };
        let (Expr::Var(limit), [(_, base), (index, Expr::Let(before, recursion, step))]) = (&**subject, &branches[..])
        else {
            return None;
        };
        let arguments = self.globals.program.repeats(self.id, recursion)?;
        let counts_down = arguments
            .iter()
            .zip(&self.function.parameters)
            .all(|(new, old)| new.is(if old == limit { &index[0] } else { old }));
        let mut recurses = false;
        [base, step]
            .into_iter()
            .for_each(|part| part.visit(&mut |expr| recurses |= matches!(expr, Expr::Call(id, ..) if *id == self.id)));
        if !counts_down
            || recurses
            || base.uses(limit) + step.uses(limit) > 0
            || !self.function.parameters.contains(limit)
        {
            return None;
        }
        let (base, limit) = (self.owned(base).0, self.place(subject).0);
        let (result, index) = (self.bind(before, Hold::Owned), self.bind(&index[0], Hold::Owned));
        let round = format!("{result} = {};\n{index} = {index} + int(1);", self.owned(step).0);
        Some(format!(
            "let (mut {result}, mut {index}) = ({base}, int(0));\n{}\n{result}",
            block(&format!("while {index} < {limit}"), &round)
        ))
    }

    /// The inside of a block.
    fn statements(&mut self, expr: &Expr, ending: Ending) -> String {
        match expr {
            Expr::Let(var, value, body) => {
                let value = self.owned(value).0;
                format!("let {} = {value};\n{}", self.own(var, body), self.statements(body, ending))
            }
            Expr::Case(subject, ty, branches) => self.case(subject, ty, branches, ending),
            _ if ending == Ending::Value => self.owned(expr).0,
            _ => {
                let Some(arguments) = self.globals.program.repeats(self.id, expr) else {
                    return format!("return {};", self.owned(expr).0);
                };
                let changed =
                    self.function.parameters.iter().zip(arguments).filter(|(var, argument)| !argument.is(var));
                let (names, values): (Vec<_>, Vec<_>) =
                    changed.map(|(var, argument)| (self.vars[var].0.clone(), self.owned(argument).0)).unzip();
                format!("{} = {};", tuple(&names), tuple(&values))
            }
        }
    }

    fn case(&mut self, subject: &Expr, ty: &Type, branches: &[(Vec<Var>, Expr)], ending: Ending) -> String {
        let Type::Algebra(id, _) = ty else { return self.number_case(subject, branches, ending) };
        let subject = match subject {
            _ if *id == AlgebraId::BOOLE => self.place(subject).0,
            _ if !self.globals.program.is_coinductive(*id) => self.borrowed(subject).0,
            Expr::Var(_) => self.receiver(subject) + ".force()",
            _ => {
                let (var, line) = self.subject(subject, ty);
                return line + &self.case(&var, ty, branches, ending);
            }
        };
        let arms = branches.iter().enumerate().map(|(index, (fields, body))| {
            let (mut inner, types) = (self.clone(), &self.globals.types);
            let names = fields.iter().enumerate().map(|(position, var)| match types.is_boxed(*id, index, position) {
                _ if body.uses(var) == 0 => "_".to_owned(),
                true => inner.bind(var, Hold::Boxed),
                false => inner.bind(var, Hold::Borrowed),
            });
            let names: Vec<String> = names.collect();
            let pattern = match *id {
                AlgebraId::BOOLE | AlgebraId::UNIT | AlgebraId::PAIR => call("", &names),
                _ if names.is_empty() => types.variant(*id, index),
                _ => call(&types.variant(*id, index), &names),
            };
            (pattern, inner.statements(body, ending))
        });
        match &arms.collect::<Vec<_>>()[..] {
            [(_, yes), (_, no)] if *id == AlgebraId::BOOLE => conditional(&subject, yes, no),
            [(pattern, body)] => format!("let {pattern} = {subject};\n{body}"),
            arms => {
                let arm = |(pattern, body): &(String, String)| match fits(body) && !body.contains(';') {
                    true => format!("{pattern} => {body},"),
                    false => block(&format!("{pattern} =>"), body),
                };
                block(&format!("match {subject}"), &arms.iter().map(arm).collect::<Vec<_>>().join("\n"))
            }
        }
    }

    /// A variable for the subject of a `case`, and the line that binds it.
    fn subject(&mut self, subject: &Expr, ty: &Type) -> (Expr, String) {
        let (var, value) = (Var::new("subject", ty.clone()), self.owned(subject).0);
        let line = format!("let {} = {value};\n", self.bind(&var, Hold::Owned));
        (Expr::Var(var), line)
    }

    fn number_case(&mut self, subject: &Expr, branches: &[(Vec<Var>, Expr)], ending: Ending) -> String {
        if !matches!(subject, Expr::Var(_)) {
            let (var, line) = self.subject(subject, &Type::NAT);
            return line + &self.number_case(&var, branches, ending);
        }
        let (place, borrowed) = (self.place(subject).0, self.borrowed(subject).0);
        let field =
            if branches.len() == 2 { format!("{borrowed} - int(1)") } else { format!("div({borrowed}, &int(2))") };
        let arms = branches.iter().map(|(fields, body)| {
            let mut inner = self.clone();
            let used = fields.first().filter(|var| body.uses(var) > 0);
            used.map(|var| format!("let {} = {field};\n", inner.own(var, body))).unwrap_or_default()
                + &inner.statements(body, ending)
        });
        match &arms.collect::<Vec<_>>()[..] {
            [one, even, odd] => conditional(
                &format!("{place} == int(1)"),
                one,
                &conditional(&format!("modulo({borrowed}, &int(2)) == int(0)"), even, odd),
            ),
            arms => conditional(&format!("{place} == int(0)"), &arms[0], &arms[1]),
        }
    }

    /// The value where it lies, or a new one.
    fn place(&mut self, expr: &Expr) -> Code {
        match expr {
            Expr::Var(var) => match &self.vars[var] {
                (name, Hold::Borrowed) => Code(format!("*{name}"), Level::Prefix),
                (name, Hold::Boxed) => Code(format!("**{name}"), Level::Prefix),
                (name, Hold::Owned | Hold::Movable) => Code::atom(name.clone()),
            },
            Expr::Project(side, pair) => Code::atom(format!("{}.{}", self.receiver(pair), side.pick(0, 1))),
            _ => self.owned(expr),
        }
    }

    /// What stands before a dot.
    fn receiver(&mut self, expr: &Expr) -> String {
        if let Expr::Var(var) = expr { self.vars[var].0.clone() } else { self.place(expr).at(Level::Atom) }
    }

    fn borrowed(&mut self, expr: &Expr) -> Code {
        match expr {
            Expr::Var(var) if let (name, Hold::Borrowed) = &self.vars[var] => Code::atom(name.clone()),
            _ => Code(format!("&{}", self.place(expr).at(Level::Prefix)), Level::Prefix),
        }
    }

    /// Operators take numbers and references alike.
    fn operand(&mut self, expr: &Expr, level: Level) -> String {
        if matches!(expr, Expr::Var(_) | Expr::Project(..)) { self.borrowed(expr) } else { self.owned(expr) }.at(level)
    }

    fn call(&mut self, head: &str, arguments: &[Expr]) -> Code {
        Code::atom(call(head, &arguments.iter().map(|argument| self.borrowed(argument).0).collect::<Vec<_>>()))
    }

    fn owned(&mut self, expr: &Expr) -> Code {
        match expr {
            Expr::Var(var) => Code::atom(match &self.vars[var] {
                (name, Hold::Movable) => name.clone(),
                (name, Hold::Boxed) => format!("{name}.as_ref().clone()"),
                (name, _) => format!("{name}.clone()"),
            }),
            Expr::Project(..) => Code::atom(self.place(expr).0 + ".clone()"),
            Expr::Number(value) => Code::atom(number(value)),
            Expr::Primitive(primitive, _, operands) => self.primitive(*primitive, operands),
            Expr::Construct(Type::Algebra(id, types), index, fields) => {
                let value = self.construct(*id, types, *index, fields);
                Code::atom(if self.globals.program.is_coinductive(*id) { call("Lazy::ready", &[value]) } else { value })
            }
            Expr::Call(id, types, arguments) => {
                let (callee, shown) = (&self.globals.program.functions[*id], &self.globals.types);
                let are_evident = callee
                    .type_parameters
                    .iter()
                    .all(|var| callee.parameters.iter().any(|it| shown.shows(it.ty(), var)));
                let explicit = if are_evident {
                    String::new()
                } else {
                    format!("::{}", generics(types.iter().map(|ty| self.ty(ty))))
                };
                self.call(&format!("{}{explicit}", self.globals.functions[*id]), arguments)
            }
            Expr::Apply(function, argument) => {
                let head = self.receiver(function) + ".call";
                self.call(&head, std::slice::from_ref(argument))
            }
            Expr::Lambda(var, body) => self.closure(var, body),
            Expr::Let(..) | Expr::Case(..) => {
                let inside = self.clone().statements(expr, Ending::Value);
                Code(if inside.starts_with("let ") { block("", &inside) } else { inside }, Level::Block)
            }
            Expr::Construct(ty, ..) | Expr::Absurd(ty) => Code::atom(format!("unmet_premise::<{}>()", self.ty(ty))),
        }
    }

    fn primitive(&mut self, primitive: Primitive, operands: &[Expr]) -> Code {
        let (symbol, level, right) = match primitive {
            Primitive::Add => ("+", Level::Sum, Level::Product),
            Primitive::Subtract => ("-", Level::Sum, Level::Product),
            Primitive::Multiply => ("*", Level::Product, Level::Prefix),
            Primitive::Divide => ("/", Level::Product, Level::Prefix),
            Primitive::Negate => {
                // The compiler warns of `--x`.
                let is_negation = matches!(operands[0], Expr::Primitive(Primitive::Negate, ..));
                let operand = self.operand(&operands[0], if is_negation { Level::Atom } else { Level::Prefix });
                return Code(format!("-{operand}"), Level::Prefix);
            }
            Primitive::AtMost => return self.comparison("<=", operands),
            Primitive::Less => return self.comparison("<", operands),
            Primitive::Equal => return self.comparison("==", operands),
            Primitive::Power => return self.call("pow", operands),
            Primitive::Mod => return self.call("modulo", operands),
            Primitive::Abs | Primitive::Min | Primitive::Max | Primitive::Floor | Primitive::Div => {
                return self.call(&format!("{primitive:?}").to_lowercase(), operands);
            }
        };
        Code(format!("{} {symbol} {}", self.operand(&operands[0], level), self.operand(&operands[1], right)), level)
    }

    fn comparison(&mut self, symbol: &str, operands: &[Expr]) -> Code {
        let [left, right] = [0, 1].map(|index| self.place(&operands[index]).at(Level::Sum));
        Code(format!("{left} {symbol} {right}"), Level::Comparison)
    }

    fn construct(&mut self, id: AlgebraId, types: &[Type], index: usize, fields: &[Expr]) -> String {
        let shown = &self.globals.types;
        let values = fields.iter().enumerate().map(|(position, field)| match field {
            _ if !shown.is_boxed(id, index, position) => self.owned(field).0,
            Expr::Var(var) if let (name, Hold::Boxed) = &self.vars[var] => format!("{name}.clone()"),
            _ => self.owned(field).at(Level::Atom) + ".into()",
        });
        let values: Vec<String> = values.collect();
        match id {
            AlgebraId::BOOLE => (index == 0).to_string(),
            AlgebraId::UNIT | AlgebraId::PAIR => call("", &values),
            _ if values.is_empty() => shown.constructor(id, types, index, &self.function.type_parameters),
            _ => call(&shown.constructor(id, types, index, &self.function.type_parameters), &values),
        }
    }

    fn closure(&mut self, var: &Var, body: &Expr) -> Code {
        let (mut inner, mut captured) = (self.clone(), Vec::new());
        body.visit(&mut |expr| {
            if let Expr::Var(var) = expr
                && self.vars.contains_key(var)
                && !captured.contains(var)
            {
                captured.push(var.clone());
            }
        });
        let mut lines = Vec::new();
        for var in captured {
            let (name, hold) = self.vars[&var].clone();
            if hold != Hold::Movable {
                lines.push(format!("let {name} = {};", self.owned(&Expr::Var(var.clone())).0));
            }
            inner.vars.insert(var, (name, Hold::Owned));
        }
        let name = if body.uses(var) == 0 { "_".to_owned() } else { inner.bind(var, Hold::Borrowed) };
        let maker = if self.globals.program.remembering.contains(var) { "remembering" } else { "new" };
        let closure = format!("Fun::{maker}(move |{name}: &{}| {})", self.ty(var.ty()), inner.owned(body).0);
        if lines.is_empty() {
            Code::atom(closure)
        } else {
            Code(block("", &format!("{}\n{closure}", lines.join("\n"))), Level::Block)
        }
    }
}
