//! The rows that the solver returned, as text, CSV and JSON.

use serde_json::{Map, Value, json};

use super::digits;
use crate::{
    Diagnostic,
    number::Rational,
    print::decimal,
    solve::{
        Accuracy, Interval, Problem, Row, Solution,
        times::{decimal_length, exact_decimal, without_zeros},
    },
};

/// The fewest places for a rational time that has no exact decimal.
const TIME_PLACES: u32 = 15;
/// A rounded time has so many places more than its denominator has digits, so that short spans stay apart.
const SPARE_PLACES: u32 = 6;

pub struct Table<'p> {
    pub problem: &'p Problem,
    pub accuracy: Accuracy,
    pub solution: Solution,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    End,
    All,
}

fn share(row: &Row) -> Rational {
    row.share.clone().into()
}

/// A heading that a spreadsheet takes neither for two cells nor for a formula.
fn csv_heading(name: String) -> String {
    let name = if name.starts_with(['-', '+', '=', '@']) { format!("({name})") } else { name };
    if name.contains([',', '"']) { format!("\"{}\"", name.replace('"', "\"\"")) } else { name }
}

impl Table<'_> {
    pub fn is_partial(&self) -> bool {
        self.solution.shortfall.is_some()
    }

    fn exact_time(&self, row: &Row) -> Option<String> {
        exact_decimal(&self.problem.times.at(&share(row))?)
    }

    fn time(&self, row: &Row) -> String {
        match (self.problem.times.at(&share(row)), self.accuracy) {
            (Some(time), accuracy) => exact_decimal(&time).unwrap_or_else(|| {
                let asked = match accuracy {
                    Accuracy::Places(digits) | Accuracy::Bounds(digits) | Accuracy::Significant { digits, .. } => {
                        digits
                    }
                };
                let places = asked.max(TIME_PLACES).max(decimal_length(time.denominator().bits()) + SPARE_PLACES);
                without_zeros(decimal(&time, places))
            }),
            (None, Accuracy::Bounds(places)) => decimal(&row.time.centre().into(), places),
            (None, accuracy) => digits::cells(&row.time, accuracy).concat(),
        }
    }

    fn cell(&self, value: &Interval) -> String {
        match &digits::cells(value, self.accuracy)[..] {
            [low, high] => format!("[{low}, {high}]"),
            cells => cells.concat(),
        }
    }

    fn reach(&self) -> String {
        let (times, name) = (&self.problem.times, self.problem.time_name());
        format!(
            "certified only up to {name} {} of {}",
            times.reached(self.solution.last()),
            times.exact(&Rational::ONE)
        )
    }

    /// The words that mark a table which stops short.
    pub fn mark(&self) -> Option<String> {
        self.is_partial().then(|| format!("partial: {}", self.reach()))
    }

    fn mark_line(&self) -> String {
        self.mark().map(|mark| format!("# {mark}\n")).unwrap_or_default()
    }

    pub fn failure(&self) -> Option<Diagnostic> {
        let cause = self.solution.shortfall.as_ref()?.explanation.clone();
        let notes = [cause.message].into_iter().chain(cause.notes).collect();
        Some(Diagnostic { message: format!("the solution is {}", self.reach()), notes, ..cause })
    }

    /// What is proved.
    fn claim(&self) -> String {
        let claim = match self.accuracy {
            Accuracy::Places(places) => format!("within 1e-{places} of the exact solution"),
            Accuracy::Significant { .. } => "each within one unit in its last digit of the exact solution".to_owned(),
            Accuracy::Bounds(_) => "every solution lies in these intervals".to_owned(),
        };
        format!("{claim}, by the theorem {}", self.solution.theorem)
    }

    pub fn text(&self, extent: Extent) -> String {
        let (names, times, last) = (self.problem.names(), &self.problem.times, self.solution.last());
        if extent == Extent::End {
            let line = |(name, value)| format!("{name} = {}\n", self.cell(value));
            let values: String = names.iter().zip(&last.values).map(line).collect();
            let time = if self.is_partial() { times.exact(&share(last)) } else { times.formula(&Rational::ONE) };
            return format!("{values}{}# at {} = {time}, {}", self.mark_line(), self.problem.time_name(), self.claim());
        }
        let cells = |row: &Row| [self.time(row)].into_iter().chain(row.values.iter().map(|it| self.cell(it))).collect();
        let header = [&[self.problem.time_name().to_owned()], names].concat();
        let lines: Vec<Vec<String>> = [header].into_iter().chain(self.solution.rows.iter().map(cells)).collect();
        let width = |column: usize| lines.iter().map(|cells| cells[column].chars().count()).max().unwrap_or(0);
        let widths: Vec<usize> = (0..=names.len()).map(width).collect();
        let padded = |(cell, width): (&String, &usize)| " ".repeat(width - cell.chars().count()) + cell;
        let line = |cells: &Vec<String>| cells.iter().zip(&widths).map(padded).collect::<Vec<_>>().join("  ") + "\n";
        let is_rounded = self.solution.rows.iter().any(|row| self.exact_time(row).is_none());
        let caveat = if is_rounded { "; the times are shown rounded" } else { "" };
        format!("{}{}# {}{caveat}", lines.iter().map(line).collect::<String>(), self.mark_line(), self.claim())
    }

    pub fn csv(&self) -> String {
        let endings: &[&str] = if matches!(self.accuracy, Accuracy::Bounds(_)) { &["_low", "_high"] } else { &[""] };
        let names = self.problem.names().iter().flat_map(|name| endings.iter().map(move |end| format!("{name}{end}")));
        let header = [self.problem.time_name().to_owned()].into_iter().chain(names.map(csv_heading)).collect();
        let cells = |row: &Row| {
            [self.time(row)]
                .into_iter()
                .chain(row.values.iter().flat_map(|it| digits::cells(it, self.accuracy)))
                .collect()
        };
        let lines = [header].into_iter().chain(self.solution.rows.iter().map(cells));
        lines.map(|cells: Vec<String>| cells.join(",") + "\n").chain([self.mark_line()]).collect()
    }

    fn sample(&self, row: &Row) -> Value {
        let by_name = |item: &dyn Fn(&Interval) -> Value| -> Map<String, Value> {
            self.problem.names().iter().cloned().zip(row.values.iter().map(item)).collect()
        };
        let value = |value: &Interval| match &digits::cells(value, self.accuracy)[..] {
            [only] => json!(only),
            ends => json!(ends),
        };
        let mut sample = json!({ "t": self.time(row), "values": by_name(&value) });
        if self.exact_time(row).is_none() {
            sample["exact_t"] = json!(self.problem.times.formula(&share(row)));
        }
        if matches!(self.accuracy, Accuracy::Significant { .. }) {
            sample["errors"] = by_name(&|value| json!(format!("1e{}", digits::last_place(value)))).into();
        }
        sample
    }

    pub fn json(&self, extent: Extent) -> Value {
        let (mut object, rows) = (self.sample(self.solution.last()), &self.solution.rows);
        let shown = if extent == Extent::All { &rows[..] } else { &rows[rows.len() - 1..] };
        let place = match self.accuracy {
            Accuracy::Places(places) => Some(-i64::from(places)),
            Accuracy::Significant { .. } => shown.iter().flat_map(|row| &row.values).map(digits::last_place).max(),
            Accuracy::Bounds(_) => None,
        };
        if let Some(place) = place {
            object["error"] = json!(digits::unit(place));
        }
        object["theorem"] = json!(self.solution.theorem);
        if let Some(shortfall) = &self.solution.shortfall {
            object["partial"] = json!(true);
            object["cause"] = json!(shortfall.explanation.message);
        }
        if extent == Extent::All {
            object["samples"] = rows.iter().map(|row| self.sample(row)).collect();
        }
        object
    }
}
