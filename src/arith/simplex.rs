//! An exact incremental simplex, after Dutertre and de Moura. Bounds come and go in the order of a stack.

use rustc_hash::FxHashMap;

use super::{build::reciprocal, failure::Result};
use crate::{derived::budget::Budget, kernel::Machine, number::Rational};

/// `real + tiny * δ` for an infinitesimal `δ > 0`, which makes strict bounds weak.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Value {
    pub real: Rational,
    pub tiny: Rational,
}

impl Value {
    pub const ZERO: Self = Self { real: Rational::ZERO, tiny: Rational::ZERO };

    pub fn add(&mut self, factor: &Rational, other: &Self) {
        self.real = &self.real + &(factor * &other.real);
        if !other.tiny.is_zero() {
            self.tiny = &self.tiny + &(factor * &other.tiny);
        }
    }

    pub fn is_integer(&self) -> bool {
        self.real.is_integer() && self.tiny.is_zero()
    }

    pub fn floor(&self) -> Rational {
        if self.real.is_integer() && self.tiny.is_negative() { &self.real - &Rational::ONE } else { self.real.floor() }
    }
}

/// A linear combination, in the order of its variables.
pub type Form = Vec<(usize, Rational)>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum End {
    Lower,
    Upper,
}

impl End {
    pub fn opposite(self) -> Self {
        if self == Self::Lower { Self::Upper } else { Self::Lower }
    }

    /// Whether `value` lies on the wrong side of a bound at this end.
    fn excludes(self, bound: &Value, value: &Value) -> bool {
        if self == Self::Lower { value < bound } else { value > bound }
    }
}

/// `scale` times the polynomial of `reason` is the distance from the bound to the variable.
pub struct Bound<R> {
    pub value: Value,
    pub scale: Rational,
    pub reason: R,
}

/// Reasons with the weights that sum their polynomials to a false constant.
pub type Conflict<R> = Vec<(Rational, R)>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Independent,
    /// Has a row.
    Basic,
    /// Stands for a form that nothing bounds at present, so pivots need not keep its row.
    Dormant,
}

struct Variable<R> {
    bounds: [Option<Bound<R>>; 2],
    role: Role,
    is_slack: bool,
    /// The variable in terms of independent ones, while it is basic.
    row: Form,
}

impl<R> Variable<R> {
    fn is_free(&self) -> bool {
        self.bounds.iter().all(Option::is_none)
    }

    fn sleep_if_unused(&mut self) {
        if self.is_slack && self.role == Role::Basic && self.is_free() {
            (self.role, self.row) = (Role::Dormant, Form::new());
        }
    }
}

pub struct Simplex<R> {
    variables: Vec<Variable<R>>,
    values: Vec<Value>,
    slacks: FxHashMap<Form, usize>,
    /// The bounds that were replaced.
    trail: Vec<(usize, End, Option<Bound<R>>)>,
}

fn coefficient(form: &Form, variable: usize) -> Option<&Rational> {
    form.binary_search_by_key(&variable, |entry| entry.0).ok().map(|index| &form[index].1)
}

/// What it costs to compute with a number, in eighths of a step. Beyond a word, each result needs a long gcd.
pub fn cost(number: &Rational) -> usize {
    let bits = number.bits() as usize;
    1 + if bits < 64 { bits / 16 } else { bits / 4 + (bits / 128).pow(2) }
}

/// `left + factor * right`.
fn combine(left: Form, factor: &Rational, right: &[(usize, Rational)]) -> Form {
    let mut sum = Form::with_capacity(left.len() + right.len());
    let mut left = left.into_iter().peekable();
    for (variable, weight) in right {
        sum.extend(std::iter::from_fn(|| left.next_if(|entry| entry.0 < *variable)));
        let mut weight = factor * weight;
        if let Some((_, own)) = left.next_if(|entry| entry.0 == *variable) {
            weight = &weight + &own;
        }
        if !weight.is_zero() {
            sum.push((*variable, weight));
        }
    }
    sum.extend(left);
    sum
}

impl<R: Clone> Simplex<R> {
    pub fn new() -> Self {
        Self { variables: Vec::new(), values: Vec::new(), slacks: FxHashMap::default(), trail: Vec::new() }
    }

    fn push(&mut self, role: Role) -> usize {
        self.variables.push(Variable { bounds: [None, None], role, is_slack: role == Role::Dormant, row: Form::new() });
        self.values.push(Value::ZERO);
        self.values.len() - 1
    }

    pub fn new_variable(&mut self) -> usize {
        self.push(Role::Independent)
    }

    pub fn value(&self, variable: usize) -> &Value {
        &self.values[variable]
    }

    /// The variable that equals `form`, whose first coefficient is 1.
    pub fn variable_for(&mut self, form: &Form) -> usize {
        if let [(variable, _)] = form[..] {
            return variable;
        }
        let slack = self.slacks.get(form).copied().unwrap_or_else(|| {
            let slack = self.push(Role::Dormant);
            self.slacks.insert(form.clone(), slack);
            slack
        });
        if self.variables[slack].role == Role::Dormant {
            let (mut row, mut value) = (Form::new(), Value::ZERO);
            for (index, weight) in form {
                value.add(weight, &self.values[*index]);
                row = match &self.variables[*index] {
                    Variable { role: Role::Basic, row: other, .. } => combine(row, weight, other),
                    _ => combine(row, weight, &[(*index, Rational::ONE)]),
                };
            }
            self.values[slack] = value;
            (self.variables[slack].role, self.variables[slack].row) = (Role::Basic, row);
        }
        slack
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn undo(&mut self, mark: usize) {
        for (index, end, bound) in self.trail.drain(mark..).rev() {
            self.variables[index].bounds[end as usize] = bound;
            self.variables[index].sleep_if_unused();
        }
    }

    fn bound(&self, variable: usize, end: End) -> Option<&Bound<R>> {
        self.variables[variable].bounds[end as usize].as_ref()
    }

    pub fn restrict(&mut self, variable: usize, end: End, bound: Bound<R>) -> Option<Conflict<R>> {
        if self.bound(variable, end).is_some_and(|old| !end.excludes(&bound.value, &old.value)) {
            return None;
        }
        if let Some(other) = self.bound(variable, end.opposite())
            && end.excludes(&bound.value, &other.value)
        {
            return Some(vec![(other.scale.clone(), other.reason.clone()), (bound.scale, bound.reason)]);
        }
        if self.variables[variable].role == Role::Independent && end.excludes(&bound.value, &self.values[variable]) {
            let mut step = bound.value.clone();
            step.add(&Rational::from(-1), &self.values[variable]);
            self.shift(variable, &step);
        }
        self.trail.push((variable, end, self.variables[variable].bounds[end as usize].replace(bound)));
        None
    }

    /// Moves an independent variable, and the basic ones with it.
    fn shift(&mut self, moved: usize, step: &Value) {
        self.values[moved].add(&Rational::ONE, step);
        for (variable, value) in self.variables.iter().zip(&mut self.values) {
            if let Some(weight) = coefficient(&variable.row, moved) {
                value.add(weight, step);
            }
        }
    }

    /// Brings all values within their bounds, or tells why that cannot be.
    pub fn check(&mut self, budget: &mut Budget, machine: &mut Machine) -> Result<Option<Conflict<R>>> {
        loop {
            let violated = (0..self.variables.len()).find_map(|index| {
                [End::Lower, End::Upper].into_iter().find_map(|end| {
                    let bound = self.bound(index, end)?;
                    end.excludes(&bound.value, &self.values[index]).then_some((index, end, bound))
                })
            });
            let Some((leaving, end, bound)) = violated else { return Ok(None) };
            let row = &self.variables[leaving].row;
            let obstacle = |(index, weight): &(usize, Rational)| {
                let obstacle = self.bound(*index, if weight.is_positive() { end.opposite() } else { end })?;
                (obstacle.value == self.values[*index]).then_some(obstacle)
            };
            // A free variable never leaves again; among the others, Bland's rule ensures termination.
            let free = row.iter().find(|entry| self.variables[entry.0].is_free());
            let Some((entering, weight)) = free.or_else(|| row.iter().find(|entry| obstacle(entry).is_none())).cloned()
            else {
                let obstacles = row.iter().filter_map(|entry| Some((entry.1.abs(), obstacle(entry)?)));
                let weighted = obstacles.chain([(Rational::ONE, bound)]);
                return Ok(Some(weighted.map(|(weight, by)| (&weight * &by.scale, by.reason.clone())).collect()));
            };
            let (mut step, factor) = (Value::ZERO, reciprocal(&weight));
            step.add(&factor, &bound.value);
            step.add(&-&factor, &self.values[leaving]);
            self.shift(entering, &step);
            let work = self.pivot(leaving, entering, &factor);
            budget.spend(work / 8 + 1, machine)?;
        }
    }

    /// Swaps the roles of two variables, and tells what the entries that it wrote have cost.
    fn pivot(&mut self, leaving: usize, entering: usize, factor: &Rational) -> usize {
        let old = std::mem::take(&mut self.variables[leaving].row);
        // This sums to zero, and has the coefficient -1 for the entering variable.
        let mut zero = combine(vec![(leaving, factor.clone())], &-factor, &old);
        let mut work = self.variables.len() / 2;
        for variable in &mut self.variables {
            if let Some(weight) = coefficient(&variable.row, entering).cloned() {
                variable.row = combine(std::mem::take(&mut variable.row), &weight, &zero);
                work += variable.row.len() * cost(&weight).max(cost(factor));
            }
        }
        zero.retain(|entry| entry.0 != entering);
        self.variables[leaving].role = Role::Independent;
        (self.variables[entering].role, self.variables[entering].row) = (Role::Basic, zero);
        self.variables[entering].sleep_if_unused();
        work
    }

    /// Whether one more bound could be met. The values stay as they are.
    pub fn admits(
        &mut self,
        variable: usize,
        end: End,
        bound: Bound<R>,
        budget: &mut Budget,
        machine: &mut Machine,
    ) -> Result<bool> {
        let (mark, values) = (self.mark(), self.values.clone());
        budget.spend(values.len() / 16 + 1, machine)?;
        let admitted = self.restrict(variable, end, bound).is_none() && self.check(budget, machine)?.is_none();
        self.undo(mark);
        self.values = values;
        Ok(admitted)
    }
}
