//! The text of the theory, after the pattern of `examples.swing`.

use std::collections::HashSet;

use super::{
    layout::{comment, list, separated, wrapped},
    terms::{Level, Sort, Writer, number},
};
use crate::{
    driver::Theory,
    number::Rational,
    solve::{
        Accuracy, Interval, Problem, Row,
        expr::{Expr, Form},
    },
    syntax::escapes_comment,
};

pub const IMPORT: &str = "import ivp.result";

/// A run of the solver that the kernel is to repeat.
pub struct Run<'r> {
    pub problem: &'r Problem,
    pub accuracy: Accuracy,
    pub samples: u32,
    /// For the divisions and logarithms in the times and the starts.
    pub witness: u32,
    pub last: &'r Row,
}

/// Gives out names that are no keywords, hide nothing of the library, and differ from each other.
struct Namer<'t> {
    theory: Theory<'t>,
    taken: HashSet<String>,
}

impl Namer<'_> {
    /// The wish if it can be had, or else the plain name, with as many `_` as it needs.
    fn name(&mut self, wish: &str, plain: &str) -> String {
        let others = (0..).map(|count| format!("{plain}{}", "_".repeat(count)));
        let mut names = [wish.to_owned(), format!("{wish}_")].into_iter().chain(others);
        let name = names.find(|name| !self.taken.contains(name) && self.theory.is_free(name)).unwrap_or_default();
        self.taken.insert(name.clone());
        name
    }

    fn own(&mut self, name: &str) -> String {
        self.name(name, name)
    }
}

/// `forced_swing` as `ForcedSwing`.
fn capitalised(text: &str) -> String {
    let words = text.split(|c: char| !c.is_alphanumeric());
    words.flat_map(|word| word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1))).collect()
}

/// A run, with the names that its theory has.
pub struct Draft<'r> {
    run: Run<'r>,
    /// The time and the state.
    variables: Vec<String>,
    /// Of each value that is shown.
    quantities: Vec<String>,
    /// The reals from -1 to 1 in the starts, and the hypotheses that say so.
    spreads: Vec<(String, String)>,
    /// The equation, the lemma on the run, and the two theorems.
    declarations: [String; 4],
    /// The solution, the ends of its interval, and the witness.
    binders: [String; 4],
    hypotheses: [String; 3],
}

/// The place of a variable in the state.
fn place(expr: &Expr) -> Option<usize> {
    if let Form::Variable(index) = expr.form() { index.checked_sub(1) } else { None }
}

impl<'r> Draft<'r> {
    /// The user's names are chosen first.
    pub fn new(run: Run<'r>, theory: Theory, title: &str) -> Self {
        let (problem, mut namer) = (run.problem, Namer { theory, taken: HashSet::new() });
        let typed = [problem.time_name()].into_iter().chain(problem.state.iter().map(String::as_str));
        let variables: Vec<String> = typed.enumerate().map(|(i, name)| namer.name(name, &format!("x{i}"))).collect();
        let title = Some(capitalised(title)).filter(|it| theory.is_free(&format!("{it}Equation")));
        let title = title.unwrap_or_else(|| "Solved".to_owned());
        let declarations = ["Equation", "Run", "Result", "Solvable"].map(|it| namer.own(&(title.clone() + it)));
        let quantity = |(index, (expr, typed)): (usize, (&Expr, &String))| match place(expr) {
            Some(place) => variables[place + 1].clone(),
            None if theory.is_free(&format!("Q{typed}")) => namer.own(&(title.clone() + &capitalised(typed))),
            None => namer.own(&format!("{title}Quantity{index}")),
        };
        let quantities = problem.shown.iter().zip(problem.names()).enumerate().map(quantity).collect();
        let spreads =
            (0..problem.spreads).map(|i| (namer.own(&format!("r{i}")), namer.own(&format!("R{i}")))).collect();
        let binders = ["ψ", "a", "b", "q"].map(|name| namer.own(name));
        let hypotheses = ["Solution", "End", "Claim"].map(|name| namer.own(name));
        Self { run, variables, quantities, spreads, declarations, binders, hypotheses }
    }

    /// The theory, for a check that needs these flags.
    pub fn text(&self, flags: &[String]) -> String {
        let problem = self.run.problem;
        let (time, end) = (problem.time_name(), &problem.times.finish.text);
        let mut head =
            "// A result of `mlr solve`. To check it, the kernel runs the solver on this problem:\n//\n".to_owned();
        head += &comment(&format!("{}\n# up to {time} = {end}", problem.source.text.trim_end()));
        if !flags.is_empty() {
            head += &format!("//\n// Check it, and any file that imports it, with `mlr check {}`.\n", flags.join(" "));
        }
        [head, format!("{IMPORT}\n"), self.definitions(), self.lemma(), self.result(), self.existence()].join("\n")
    }

    fn definitions(&self) -> String {
        let (problem, exprs) = (self.run.problem, Writer { sort: Sort::Expr, variables: &self.variables });
        let uses_time = problem.field.iter().chain(&problem.all_shown()).any(|it| it.variables(0).any(|i| i == 0));
        let variables = self.variables.iter().enumerate().skip(usize::from(!uses_time));
        let mut text: String = variables.map(|(i, name)| format!("private def {name} : expr := Var {i}\n")).collect();

        let state = separated(self.variables[1..].iter().map(|name| format!("`{name}`")).collect(), ",");
        let words = ["/// The derivatives of the state, whose members are, from number 0 on,".to_owned()];
        let field = list(problem.field.iter().map(|it| exprs.term(it, Level::Sum)), "");
        let equation = [format!("def {} : list expr :=", self.declarations[0])].into_iter().chain(field);
        text += &format!("\n{}.\n{}\n", wrapped(words.into_iter().chain(state), "/// "), wrapped(equation, "  "));

        let quantities = problem.shown.iter().zip(problem.names()).zip(&self.quantities);
        for ((expr, typed), name) in quantities.filter(|((expr, _), _)| place(expr).is_none()) {
            let (typed, body) = (typed.replace(escapes_comment, " "), exprs.term(expr, Level::Sum));
            text += &format!("\n/// The quantity `{typed}`.\ndef {name} : expr := {body}\n");
        }
        text
    }

    fn lemma(&self) -> String {
        let (Run { problem, accuracy, samples, witness, last }, [equation, name, ..]) = (&self.run, &self.declarations);
        let spreads: Vec<String> = (0..problem.spreads).map(|index| format!("Var {index}")).collect();
        let exprs = Writer { sort: Sort::Expr, variables: &spreads };
        let [begin, finish] = [&problem.times.begin, &problem.times.finish].map(|it| exprs.term(&it.expr, Level::Atom));
        let accuracy = match accuracy {
            Accuracy::Places(places) => format!("Places {places}"),
            Accuracy::Significant { digits, places } => format!("Significant {digits} {places}"),
            Accuracy::Bounds(places) => format!("Bounds {places}"),
        };
        let shown = self.quantities.iter().chain(last.clock.as_ref().map(|_| &self.variables[0])).cloned();
        let task = [
            vec![format!("private lemma {name} : Lands (Problem {equation} {begin}")],
            list(problem.start.iter().map(|it| exprs.term(it, Level::Sum)), &format!(" {finish}")),
            list(shown, &format!(") ({accuracy}) {samples} {witness}")),
        ];
        let interval = |Interval { low, high }: &Interval| {
            let [low, high] = [low, high].map(|end| number(&end.clone().into(), Level::Atom));
            format!("Interval {low} {high}")
        };
        let values = list(last.values.iter().chain(&last.clock).map(interval), " by ng;");
        format!("{}\n  {}\n", wrapped(task.concat(), "  "), wrapped(values, "  "))
    }

    fn real(&self, expr: &Expr, level: Level) -> String {
        let spreads: Vec<String> = self.spreads.iter().map(|(name, _)| name.clone()).collect();
        Writer { sort: Sort::Real(self.run.witness), variables: &spreads }.term(expr, level)
    }

    /// The spreads and their hypotheses as words to add to a line, their premises, and the proof that those make a cube.
    fn cube(&self) -> ([String; 2], Vec<String>, String) {
        let (names, labels) =
            self.spreads.iter().map(|(name, label)| (format!(" {name}"), format!(" {label}"))).unzip();
        let premises = self.spreads.iter().map(|(name, _)| format!("Between (-1) 1 {name} ->")).collect();
        let side = |rest, (_, label): &(String, String)| format!("(UnitCubeCons {label} {rest})");
        ([names, labels], premises, self.spreads.iter().rfold("UnitCubeNil".to_owned(), side))
    }

    /// That the solution solves the problem, `sign` that it reaches the end, and then `rest`.
    fn solves(&self, sign: &str, rest: &str) -> Vec<String> {
        let (problem, [psi, a, b, _]) = (self.run.problem, &self.binders);
        let [begin, finish] = [&problem.times.begin, &problem.times.finish].map(|it| self.real(&it.expr, Level::Atom));
        let mut pieces =
            list(problem.start.iter().map(|it| self.real(it, Level::Sum)), &format!(" {psi} {a} {b} {sign}"));
        pieces[0].insert_str(0, &format!("Solves {} {begin} ", self.declarations[0]));
        pieces.push(format!("Between {a} {b} {finish}{rest}"));
        pieces
    }

    fn result(&self) -> String {
        let (problem, [_, run, name, _], [psi, a, b, q]) = (self.run.problem, &self.declarations, &self.binders);
        let (([spreads, labels], premises, cube), [solution, end, claim]) = (self.cube(), &self.hypotheses);
        let [finish, time] = [Level::Atom, Level::Product].map(|level| self.real(&problem.times.finish.expr, level));
        let inside = |((expr, name), value)| match place(expr) {
            Some(place) => self.inside(&format!("RealAt ({psi} {finish}) {place}"), value),
            None => {
                let at = format!("{name} {q} ({time} :: {psi} {finish})");
                format!("(exnc {q}. Defined {at} &\n    {})", self.inside(&format!("Meaning {at}"), value))
            }
        };
        let claims: Vec<_> =
            problem.shown.iter().zip(&self.quantities).zip(&self.run.last.values).map(inside).collect();
        let statement =
            [vec![format!("theorem {name} : all{spreads} {psi} {a} {b}.")], premises, self.solves("->", " ->")];
        let last = claims.len() - 1;
        let uses = (0..last).map(|i| format!("split; {{ use {claim} {i}; }}")).chain([format!("use {claim} {last};")]);
        let lines = [
            "/// Every solution has these values at the end.".to_owned(),
            wrapped(statement.concat(), "  "),
            format!("  {}", claims.join(" &\n  ")),
            format!("proof\n  assume{spreads} {psi} {a} {b}{labels} {solution} {end};"),
            format!("  obtain {q} {claim} := LandsInside {run} {cube} {solution} {end};"),
            format!("  {}\nqed\n", wrapped(uses, "  ")),
        ];
        lines.join("\n")
    }

    /// That the real `y` is in an interval.
    fn inside(&self, y: &str, value: &Interval) -> String {
        let [low, high, centre, radius] =
            [value.low.clone(), value.high.clone(), value.centre(), value.radius()].map(Rational::from);
        if matches!(self.run.accuracy, Accuracy::Bounds(_)) {
            return format!("Between {} {} ({y})", number(&low, Level::Atom), number(&high, Level::Atom));
        }
        let places = radius.denominator().to_string().len() - 1;
        let radius = if places == 0 { radius.to_string() } else { format!("10 ** -{places}") };
        format!("abs ({y} - {}) <= {radius}", number(&centre, Level::Product))
    }

    fn existence(&self) -> String {
        let ([_, run, _, name], [psi, a, b, _]) = (&self.declarations, &self.binders);
        let ([spreads, labels], premises, cube) = self.cube();
        let [all, assume] = [format!(" all{spreads}."), format!(" assume{spreads}{labels};")]
            .map(|it| if spreads.is_empty() { String::new() } else { it });
        let statement = [
            vec![format!("theorem {name} :{all}")],
            premises,
            vec![format!("exnc {psi} {a} {b}.")],
            self.solves("&", ""),
        ];
        let statement = wrapped(statement.concat(), "  ");
        format!("/// There is such a solution.\n{statement}\nproof{assume} use LandsSolvable {run} {cube}; qed\n")
    }
}
