//! Initial values and uncertain constants. A set is `centre + radius * r`, with a variable `r` of its own.

use std::{collections::BTreeSet, ops::Range};

use super::{
    expr::Expr,
    parts::Parts,
    reader::{Read, Reader},
    text::{Kind, Symbol, Tree},
    times::Instant,
};

pub fn instant<'p>(reader: &mut Reader<'p>, tree: &'p Tree) -> Read<Instant> {
    let expr = reader.expr(tree)?;
    if expr.reaches(0) {
        return Err(reader.fault(&tree.span, "a time must be a constant, and no set"));
    }
    let text = reader.source.text[tree.span.clone()].split_whitespace().collect::<Vec<_>>().join(" ");
    Ok(Instant { expr: reader.keep(expr, &tree.span)?, text })
}

/// The start of each variable of the state.
pub struct Starts<'p> {
    reader: Reader<'p>,
    state: &'p [Symbol],
    /// How many of the state come before the uncertain constants.
    visible: usize,
    pub values: Vec<Option<Expr>>,
    /// The variables in the values, each any real from -1 to 1.
    pub spreads: usize,
}

impl<'p> Starts<'p> {
    pub fn new(reader: Reader<'p>, state: &'p [Symbol], visible: usize) -> Self {
        Self { reader, state, visible, values: vec![None; state.len()], spreads: 0 }
    }

    /// Gives every variable its value, and returns their time.
    pub fn read(&mut self, parts: &Parts<'p>) -> Read<Instant> {
        self.constants(parts)?;
        let mut begin: Option<Instant> = None;
        for (symbol, at, equation) in &parts.initial {
            let own = instant(&mut self.reader, at)?;
            if !begin.get_or_insert_with(|| own.clone()).expr.is(&own.expr.value()) {
                return Err(self.reader.fault(&at.span, "all initial values must be at one time").note(
                    "boundary values cannot be solved for; give each variable and its lower derivatives at the start",
                ));
            }
            let (index, value) = (self.place(symbol), self.value(&equation.right)?);
            if self.values[index].replace(value).is_some() {
                return Err(self.reader.fault(&equation.left.span, format!("`{symbol}` has an initial value already")));
            }
        }
        let begin = begin.unwrap_or_else(|| Instant { expr: 0.into(), text: "0".to_owned() });
        let Some(symbol) = self.values.iter().position(Option::is_none).map(|index| &self.state[index]) else {
            return Ok(begin);
        };
        let span = parts.highest.iter().find(|(top, _)| top.name == symbol.name).map_or(&(0..0), |(_, span)| span);
        let advice = format!("add `{symbol}({}) = …`", begin.text);
        Err(self.reader.fault(span, format!("`{symbol}` has no initial value")).note(advice))
    }

    fn place(&self, symbol: &Symbol) -> usize {
        self.state.iter().position(|other| other == symbol).expect("only the state gets a start")
    }

    /// The uncertain constants, each after those that it uses.
    fn constants(&mut self, parts: &Parts<'p>) -> Read<()> {
        let mut waiting = Vec::new();
        for (symbol, equation) in parts.definitions.iter().filter(|(_, equation)| equation.right.is_set()) {
            let set = self.set(&equation.right)?;
            let uses: BTreeSet<usize> = set.iter().flat_map(|it| it.variables(1)).collect();
            waiting.push((*symbol, &equation.right.span, set, uses));
        }
        while let Some(index) = waiting.iter().position(|(.., uses)| uses.is_empty()) {
            let (symbol, span, set, _) = waiting.remove(index);
            let place = self.place(symbol);
            self.values[place] = Some(self.spread(set, span)?);
            waiting.iter_mut().for_each(|(.., uses)| _ = uses.remove(&place));
        }
        let circle = waiting
            .first()
            .map(|(symbol, span, ..)| self.reader.fault(span, format!("`{symbol}` is defined by itself")));
        circle.map_or(Ok(()), Err)
    }

    fn value(&mut self, tree: &'p Tree) -> Read<Expr> {
        if tree.is_set() {
            return self.set(tree).and_then(|set| self.spread(set, &tree.span));
        }
        let value = self.constant(tree)?.substitute(1, &self.values);
        self.reader.keep(value, &tree.span)
    }

    /// An expression whose only variables are uncertain constants.
    fn constant(&mut self, tree: &'p Tree) -> Read<Expr> {
        let expr = self.reader.expr(tree).and_then(|expr| self.reader.keep(expr, &tree.span))?;
        if expr.variables(0).any(|index| index <= self.visible || index > self.state.len()) {
            return Err(self.reader.fault(&tree.span, "this must be a constant"));
        }
        Ok(expr)
    }

    /// The centre and the radius.
    fn set(&mut self, tree: &'p Tree) -> Read<[Expr; 2]> {
        let (set, complaint) = match &tree.kind {
            Kind::Between(low, high) => {
                let (low, high, at) = (self.constant(low)?, self.constant(high)?, self.reader.origin(&tree.span, None));
                let set = [low.clone() + high.clone(), high - low].map(|sum| sum.over(2.into(), &at));
                (set, "the lower end of an interval comes first")
            }
            Kind::Around(centre, radius) => {
                ([self.constant(centre)?, self.constant(radius)?], "a radius cannot be negative")
            }
            _ => unreachable!("only a set is read as one"),
        };
        let is_reversed = set[1].rational().is_some_and(|radius| radius.is_negative());
        if is_reversed { Err(self.reader.fault(&tree.span, complaint)) } else { Ok(set) }
    }

    fn spread(&mut self, set: [Expr; 2], span: &Range<usize>) -> Read<Expr> {
        let [centre, radius] = set.map(|expr| expr.substitute(1, &self.values));
        self.spreads += 1;
        self.reader.keep(centre + radius * Expr::variable(self.spreads - 1), span)
    }
}
