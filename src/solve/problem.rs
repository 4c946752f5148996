//! From text to the theory's `problem`.
//!
//! The variables of an expression are the time, the state, and while equations are read, the highest derivatives. The
//! state has each lower derivative, and then each uncertain constant.

use std::{fmt, sync::Arc};

use super::{
    expr::{Expr, Form, Origin, constructor},
    linear,
    parts::{Parts, with_arguments},
    reader::{Read, Reader, Scope},
    starts::{Starts, instant},
    text::{Kind, Parser, Symbol},
    times::Times,
};
use crate::driver::{Diagnostic, DiagnosticKind, Source, Value};

const MAX_SHOWN: usize = 2000;

/// An initial value problem, with the time at its end and the quantities to be shown.
#[derive(Clone)]
pub struct Problem {
    pub(super) source: Arc<Source>,
    pub(super) field: Vec<Expr>,
    pub(super) start: Vec<Expr>,
    pub(crate) times: Times,
    pub(super) shown: Vec<Expr>,
    /// Of what is shown.
    names: Vec<String>,
    /// The names of the whole state.
    pub(super) state: Vec<String>,
    /// The variables in `start`, each any real from -1 to 1.
    pub(super) spreads: usize,
    scope: Scope,
    highest: Vec<Option<Expr>>,
}

impl fmt::Debug for Problem {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Problem").field("text", &self.source.text).field("names", &self.names).finish_non_exhaustive()
    }
}

/// The equations and initial values, as they were given.
impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.source.text)
    }
}

/// Problems are equal if they ask the solver the same thing under the same names, however they were laid out.
impl PartialEq for Problem {
    fn eq(&self, other: &Self) -> bool {
        (&self.names, self.time_name()) == (&other.names, other.time_name()) && self.value() == other.value()
    }
}

impl Eq for Problem {}

fn unparsed(error: Diagnostic) -> Diagnostic {
    error.of_kind(DiagnosticKind::Syntax)
}

impl Problem {
    /// Reads equations and initial values, and the time at the end, as `mlr solve` and its `--to` take them.
    pub fn parse(text: &str, end: &str) -> Result<Self, Diagnostic> {
        Self::read(&Source::new("<problem>", text), &Source::new("<end>", end))
    }

    /// Adds quantities to each row, as `--show` does: names, expressions or `name = expression`, with commas between.
    pub fn show(&mut self, quantities: &str) -> Result<(), Diagnostic> {
        self.read_shown(&Source::new("<quantities>", quantities))
    }

    /// The name of each value in a row: the variables with their lower derivatives, then what [`Self::show`] added.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The name of the independent variable.
    pub fn time_name(&self) -> &str {
        &self.scope.names.time
    }

    /// Whether an initial value or a constant is a set, so that there are many solutions.
    pub fn has_sets(&self) -> bool {
        self.spreads > 0
    }

    pub(crate) fn read(source: &Arc<Source>, end: &Arc<Source>) -> Read<Self> {
        let (equations, names) = Parser::problem(source).map_err(unparsed)?;
        let parts = Parts::of(source, &equations, &names.time)?;
        let mut scope = Scope::new(names);
        let mut reader = Reader::new(source, &mut scope);
        let (state, visible) = declare(&mut reader, &parts);
        for (symbol, equation) in &parts.definitions {
            reader.symbol(symbol, &equation.left.span)?;
        }
        check_initial(&reader, &parts, &state[..visible])?;

        let highest = linear::solve(&mut reader, &parts.differential, &parts.highest, state.len() + 1)?;
        let mut field = Vec::new();
        for ((symbol, _), slope) in parts.highest.iter().zip(&highest) {
            let next = field.len() + 2;
            field.extend((next..next + symbol.order - 1).map(Expr::variable).chain([slope.clone()]));
        }
        field.resize(state.len(), 0.into());

        let mut starts = Starts::new(reader, &state, visible);
        let begin = starts.read(&parts)?;
        let (start, spreads) = (starts.values.into_iter().flatten().collect(), starts.spreads);
        let tree = Parser::new(end, &scope.names).and_then(|parser| parser.expression()).map_err(unparsed)?;
        let finish = instant(&mut Reader::new(end, &mut scope), &tree)?;

        let state: Vec<String> = state.iter().map(Symbol::to_string).collect();
        let (shown, names) = ((1..=visible).map(Expr::variable).collect(), state[..visible].to_vec());
        let (times, highest) = (Times { begin, finish }, highest.into_iter().map(Some).collect());
        Ok(Self { source: source.clone(), field, start, times, shown, names, state, spreads, scope, highest })
    }

    pub(crate) fn read_shown(&mut self, source: &Arc<Source>) -> Read<()> {
        let quantities = Parser::new(source, &self.scope.names).and_then(|parser| parser.quantities());
        let (quantities, mut next) = (quantities.map_err(unparsed)?, self.clone());
        let mut reader = Reader::new(source, &mut next.scope);
        for (name, tree) in &quantities {
            let expr = reader.expr(tree).and_then(|expr| reader.keep(expr, &tree.span))?;
            let expr = reader.keep(expr.substitute(self.state.len() + 1, &self.highest), &tree.span)?;
            let is_itself = matches!(&tree.kind, Kind::Symbol(symbol) if symbol.to_string() == *name);
            let is_column = next.names.contains(name) || name == self.time_name();
            if !is_itself && (is_column || reader.scope.meanings.contains_key(&Symbol::new(name, 0))) {
                return Err(reader.fault(&tree.span, format!("`{name}` is taken; choose another name for this")));
            } else if next.names.len() >= MAX_SHOWN {
                return Err(reader
                    .fault(&tree.span, format!("a row may have at most {MAX_SHOWN} values"))
                    .of_kind(DiagnosticKind::Limit));
            } else if !is_column {
                next.names.push(name.clone());
                next.shown.push(expr);
            }
        }
        *self = next;
        Ok(())
    }

    /// What the solver is to show: a time that is not rational comes last.
    pub(super) fn all_shown(&self) -> Vec<Expr> {
        self.shown.iter().cloned().chain(self.times.rational().is_none().then(|| Expr::variable(0))).collect()
    }

    pub(super) fn value(&self) -> Value {
        let list = |exprs: &[Expr]| Value::List(exprs.iter().map(Expr::value).collect());
        let [begin, finish] = [&self.times.begin, &self.times.finish].map(|time| time.expr.value());
        constructor("Problem", [list(&self.field), begin, list(&self.start), finish, list(&self.all_shown())])
    }

    /// The operand of a call that was sent, and where that comes from.
    pub(super) fn origin(&self, call: &Value) -> Option<(&Expr, &Origin)> {
        let times = [&self.times.begin.expr, &self.times.finish.expr];
        let exprs = self.field.iter().chain(&self.start).chain(times).chain(&self.shown);
        exprs.flat_map(|expr| expr.walk(|_| true)).find_map(|part| match part.form() {
            Form::Call(_, operand, origin) if part.is(call) => Some((operand, &**origin)),
            _ => None,
        })
    }
}

/// Gives each name its place, and returns the state and how much of it is no constant.
fn declare<'p>(reader: &mut Reader<'p>, parts: &Parts<'p>) -> (Vec<Symbol>, usize) {
    let lower =
        |(top, _): &(&'p Symbol, _)| (0..top.order).map(|order| Symbol::new(&top.name, order)).collect::<Vec<_>>();
    let mut state: Vec<Symbol> = parts.highest.iter().flat_map(lower).collect();
    let visible = state.len();
    reader.scope.of_time.extend(state.iter().map(|symbol| symbol.name.clone()));
    for (symbol, equation) in &parts.definitions {
        let is_input = matches!(equation.left.kind, Kind::Applied(..));
        reader.scope.of_time.extend(is_input.then(|| symbol.name.clone()));
        if equation.right.is_set() && !is_input {
            state.push((*symbol).clone());
        } else {
            reader.waiting.insert(&symbol.name, Some(&equation.right));
        }
    }
    let symbols = state.iter().chain(parts.highest.iter().map(|(symbol, _)| *symbol));
    reader.scope.meanings.extend(symbols.cloned().zip((1..).map(Expr::variable)));
    (state, visible)
}

/// Refuses what looks like an initial value but is of no variable.
fn check_initial(reader: &Reader, parts: &Parts, state: &[Symbol]) -> Read<()> {
    let Some((symbol, at, equation)) = parts.initial.iter().find(|(symbol, ..)| !state.contains(symbol)) else {
        return Ok(());
    };
    let is_parameter = matches!(&at.kind, Kind::Symbol(name) if !reader.waiting.contains_key(&*name.name));
    if is_parameter && symbol.order == 0 {
        return Err(with_arguments(reader.source, &equation.left.span, symbol));
    }
    let message = format!("there is no equation for `{symbol}'`, so `{symbol}` takes no initial value");
    Err(reader.fault(&equation.left.span, message))
}
