//! Gives meaning to tactics, which the grammar knows only by shape.

use super::Span;
use super::ast::{CalcStep, Expr, ExprKind, Have, Justification, Name, Reference, Tactic, TacticKind, Target};

/// Each tactic, and how it is written.
const USAGE: &[(&str, &str)] = &[
    ("assume", "`assume x H;`"),
    ("use", "`use Fact a H;`"),
    ("have", "`have H : A by tactic;`, `have H : A { … }` or `have H := Fact a;`"),
    ("obtain", "`obtain x H := Fact;`"),
    ("witness", "`witness t;` or `witness s, t;`"),
    ("split", "`split;`"),
    ("left", "`left;`"),
    ("right", "`right;`"),
    ("ind", "`ind;` or `ind measure t;`, on a goal that begins with `all`"),
    ("cases", "`cases t;`"),
    ("elim", "`elim H;`, or `elim;` on a goal about mutual predicates"),
    ("rewrite", "`rewrite Fact1, Fact2;` or `rewrite Fact at H;`"),
    ("unfold", "`unfold F, G;` or `unfold F at H;`"),
    ("ng", "`ng;` or `ng at H;`"),
    ("simp", "`simp;`, `simp Fact1, Fact2;` or `simp at H;`"),
    ("ring", "`ring;`"),
    ("arith", "`arith;` or `arith Fact1, Fact2;`"),
    ("auto", "`auto;` or `auto Fact1, Fact2;`"),
    ("set", "`set x := t;`"),
    ("revert", "`revert x H;`"),
    ("calc", "`calc a <= b by tactic; _ = c by tactic;`"),
    ("admit", "`admit;`"),
];

pub fn tactic_names() -> impl Iterator<Item = &'static str> {
    USAGE.iter().map(|(name, _)| *name)
}

/// The start of every tactic: `name argument, argument : statement`.
pub struct Phrase {
    pub name: Name,
    pub arguments: Vec<Expr>,
    pub statement: Option<Expr>,
    pub span: Span,
}

/// What follows a [`Phrase`].
pub enum Tail {
    Nothing,
    /// `at H`
    At(Name),
    /// `:= e`
    Value(Expr),
    /// `measure t`
    Measure(Expr),
    /// `by tactic;` or a block.
    Proof(Tactic),
}

impl Phrase {
    pub fn classify(self, tail: Tail) -> Tactic {
        let span = match &tail {
            Tail::Nothing | Tail::Proof(_) => self.span,
            Tail::At(name) => self.span.to(name.span),
            Tail::Value(value) | Tail::Measure(value) => self.span.to(value.span),
        };
        let name = self.name.clone();
        let Some((_, usage)) = USAGE.iter().find(|(known, _)| **known == *name.text) else {
            return Tactic { kind: TacticKind::Invalid(unknown(&name.text)), span: name.span };
        };
        let malformed = || TacticKind::Invalid(format!("`{}` is written {usage}", name.text));
        Tactic { kind: self.kind(tail).unwrap_or_else(malformed), span }
    }

    /// The tactic, if it has the shape that its name asks for.
    fn kind(self, tail: Tail) -> Option<TacticKind> {
        use TacticKind::*;
        let Phrase { name, arguments, statement, .. } = self;
        let bare = arguments.is_empty();
        Some(match (&*name.text, tail) {
            ("have", tail) => have(only(names(arguments)?)?, statement, tail)?,
            _ if statement.is_some() => return None,
            ("assume", Tail::Nothing) => Assume(names(arguments)?),
            ("revert", Tail::Nothing) => Revert(names(arguments)?),
            ("use", Tail::Nothing) => Use(only(arguments)?),
            ("cases", Tail::Nothing) => Cases(only(arguments)?),
            ("elim", Tail::Nothing) if bare => ElimTogether,
            ("elim", Tail::Nothing) => Elim(only(arguments)?),
            ("witness", Tail::Nothing) if !bare => Witness(arguments),
            ("split", Tail::Nothing) if bare => Split,
            ("left", Tail::Nothing) if bare => Left,
            ("right", Tail::Nothing) if bare => Right,
            ("ind", Tail::Nothing) if bare => Ind,
            ("ind", Tail::Measure(size)) if bare => IndMeasure(size),
            ("ring", Tail::Nothing) if bare => Ring,
            ("admit", Tail::Nothing) if bare => Admit,
            ("arith", Tail::Nothing) => Arith(arguments),
            ("auto", Tail::Nothing) => Auto(arguments),
            ("obtain", Tail::Value(value)) => Obtain(names(arguments)?, value),
            ("set", Tail::Value(value)) => Set(only(names(arguments)?)?, value),
            ("rewrite", tail) if !bare => Rewrite(arguments, target(tail)?),
            ("unfold", tail) if !bare => Unfold(words(arguments).map(reference).collect::<Option<_>>()?, target(tail)?),
            ("ng", tail) if bare => Ng(target(tail)?),
            ("simp", tail) => Simp(arguments, target(tail)?),
            ("calc", Tail::Proof(justification)) => calc(only(arguments)?, justification)?,
            _ => return None,
        })
    }
}

fn unknown(name: &str) -> String {
    // The length test keeps a very long name from costing time.
    let near = tactic_names().filter(|known| known.len().abs_diff(name.len()) <= 2);
    match near.map(|known| (strsim::damerau_levenshtein(known, name), known)).min() {
        Some((0..=2, nearest)) => format!("there is no tactic `{name}`; did you mean `{nearest}`?"),
        _ => format!("there is no tactic `{name}`; the tactics are {}", tactic_names().collect::<Vec<_>>().join(", ")),
    }
}

fn have(name: Name, statement: Option<Expr>, tail: Tail) -> Option<TacticKind> {
    let justification = match tail {
        Tail::Value(fact) => Justification::Expr(fact),
        Tail::Proof(tactic) if statement.is_some() => Justification::Tactic(tactic),
        _ => return None,
    };
    Some(TacticKind::Have(Box::new(Have { name, statement, justification })))
}

fn calc(comparison: Expr, justification: Tactic) -> Option<TacticKind> {
    let span = comparison.span;
    match comparison.into_kind() {
        ExprKind::Binary(relation, left, right) if relation.is_comparison() => {
            Some(TacticKind::Calc(*left, vec![CalcStep { relation, right: *right, justification, span }]))
        }
        _ => None,
    }
}

fn target(tail: Tail) -> Option<Target> {
    match tail {
        Tail::Nothing => Some(Target::Goal),
        Tail::At(name) => Some(Target::Hypothesis(name)),
        Tail::Value(_) | Tail::Measure(_) | Tail::Proof(_) => None,
    }
}

fn only<T>(items: Vec<T>) -> Option<T> {
    <[T; 1]>::try_from(items).ok().map(|[item]| item)
}

/// Takes applications apart, since that is how the grammar reads `x y z`.
fn words(arguments: Vec<Expr>) -> impl Iterator<Item = Expr> {
    arguments.into_iter().flat_map(|argument| {
        let span = argument.span;
        match argument.into_kind() {
            ExprKind::Apply(head, rest) => std::iter::once(*head).chain(rest).collect(),
            kind => vec![Expr { kind, span }],
        }
    })
}

fn reference(word: Expr) -> Option<Reference> {
    match word.into_kind() {
        ExprKind::Name(reference) => Some(reference),
        _ => None,
    }
}

/// One or more plain names or `_`.
fn names(arguments: Vec<Expr>) -> Option<Vec<Name>> {
    let name = |word: Expr| match word.kind {
        ExprKind::Hole => Some(Name { text: "_".into(), span: word.span }),
        _ => reference(word).filter(|reference| reference.module.is_none()).map(|reference| reference.name),
    };
    words(arguments).map(name).collect::<Option<Vec<_>>>().filter(|names| !names.is_empty())
}

/// An entry of a proof or block.
pub enum Line {
    Tactic(Tactic),
    /// A step that continues the `calc` before it.
    Step(CalcStep),
}

/// Joins each step to its `calc`.
pub fn sequence(lines: impl IntoIterator<Item = Line>) -> Vec<Tactic> {
    let mut tactics = Vec::new();
    for line in lines {
        match line {
            Line::Tactic(tactic) => tactics.push(tactic),
            Line::Step(step) => match tactics.last_mut().and_then(open_chain) {
                Some(steps) => steps.push(step),
                None => {
                    let message = "a step that begins with `_` must follow `calc` or another such step";
                    tactics.push(Tactic { kind: TacticKind::Invalid(message.into()), span: step.span });
                }
            },
        }
    }
    tactics
}

/// The steps of the outermost `calc` that a tactic ends in.
fn open_chain(mut tactic: &mut Tactic) -> Option<&mut Vec<CalcStep>> {
    loop {
        tactic = match &mut tactic.kind {
            TacticKind::Calc(_, steps) => return Some(steps),
            TacticKind::Then(_, rest) => rest,
            TacticKind::Have(have) => match &mut have.justification {
                Justification::Tactic(tactic) => tactic,
                Justification::Expr(_) => return None,
            },
            _ => return None,
        };
    }
}
