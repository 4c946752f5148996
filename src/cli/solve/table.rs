//! The rows that the solver returned, as text, CSV and JSON.

use serde_json::{Map, Value, json};

use crate::{number::Rational, print::decimal};

/// The places of a time in a message.
const MESSAGE_PLACES: u32 = 9;
/// The fewest places for a time that has no exact decimal.
const TIME_PLACES: u32 = 15;

#[derive(Clone)]
pub struct Table {
    pub names: Vec<String>,
    /// Each time with its state, which the theory has rounded to `digits` places.
    pub rows: Vec<(Rational, Vec<Rational>)>,
    pub digits: u32,
    pub theorem: &'static str,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    End,
    All,
}

fn without_zeros(text: String) -> String {
    if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.').to_owned() } else { text }
}

/// A time in a few places, rounded so that it does not claim more than was reached from `start`.
pub fn towards(time: &Rational, start: &Rational) -> String {
    let scale = Rational::from(10i64.pow(MESSAGE_PLACES) * if time < start { -1 } else { 1 });
    without_zeros(decimal(&(time * &scale).floor().div_or_zero(&scale), MESSAGE_PLACES))
}

impl Table {
    pub fn thinned(&self, stride: usize) -> Self {
        Self { rows: self.rows.iter().step_by(stride).cloned().collect(), ..self.clone() }
    }

    fn cells(&self, (time, state): &(Rational, Vec<Rational>)) -> Vec<String> {
        // A denominator of twos and fives divides ten to its own length.
        let places = u32::try_from(time.denominator().bits()).unwrap_or(0);
        let is_exact =
            Rational::from(10).pow(&i64::from(places).into()).is_ok_and(|scale| (time * &scale).is_integer());
        let time = without_zeros(decimal(time, if is_exact { places } else { self.digits.max(TIME_PLACES) }));
        [time].into_iter().chain(state.iter().map(|value| decimal(value, self.digits))).collect()
    }

    fn lines(&self) -> Vec<Vec<String>> {
        let header = ["t".to_owned()].into_iter().chain(self.names.iter().cloned()).collect();
        [header].into_iter().chain(self.rows.iter().map(|row| self.cells(row))).collect()
    }

    fn end(&self) -> &(Rational, Vec<Rational>) {
        self.rows.last().expect("a table has the end time")
    }

    pub fn text(&self, extent: Extent) -> String {
        let bound = format!("within 1e-{} of the exact solution, by the theorem {}", self.digits, self.theorem);
        if extent == Extent::End {
            let values = self
                .names
                .iter()
                .zip(&self.cells(self.end())[1..])
                .map(|(name, value)| format!("{name} = {value}\n"))
                .collect::<String>();
            return format!("{values}# at t = {}, {bound}", self.end().0);
        }
        let lines = self.lines();
        let width = |column: usize| lines.iter().map(|cells| cells[column].chars().count()).max().unwrap_or(0);
        let widths: Vec<usize> = (0..=self.names.len()).map(width).collect();
        let padded = |(cell, width): (&String, &usize)| " ".repeat(width - cell.chars().count()) + cell;
        let line = |cells: &Vec<String>| cells.iter().zip(&widths).map(padded).collect::<Vec<_>>().join("  ") + "\n";
        format!("{}# {bound}", lines.iter().map(line).collect::<String>())
    }

    /// A name starts with a letter and has no comma or quote, so it needs no quoting and is no formula.
    pub fn csv(&self) -> String {
        self.lines().iter().map(|cells| cells.join(",") + "\n").collect()
    }

    pub fn json(&self, extent: Extent) -> Value {
        let sample = |row| {
            let cells = self.cells(row);
            let values: Map<String, Value> =
                self.names.iter().cloned().zip(cells[1..].iter().map(|cell| json!(cell))).collect();
            json!({ "t": cells[0], "values": values })
        };
        let mut object = sample(self.end());
        object["error"] = json!(if self.digits == 0 {
            "1".to_owned()
        } else {
            format!("0.{}1", "0".repeat(self.digits as usize - 1))
        });
        object["theorem"] = json!(self.theorem);
        if extent == Extent::All {
            object["samples"] = self.rows.iter().map(sample).collect();
        }
        object
    }
}
