//! Gives meaning to tactics, which the grammar knows only by shape.

use super::Span;
use super::ast::{
    CalcStep, Disclosure, Expr, ExprKind, Have, Hypotheses, Justification, Name, Reference, Tactic, TacticKind, Target,
};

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
    ("ind", "`ind;`, `ind x;`, `ind F x y;` or `ind measure t;`"),
    ("induct", "`induct;` or `induct Fact1, Fact2;`, or `induct?;` to see the script"),
    ("coind", "`coind;`"),
    ("cases", "`cases t;`"),
    ("elim", "`elim H;`, or `elim;` on a goal about mutual predicates"),
    ("rewrite", "`rewrite Fact1, Fact2;` or `rewrite Fact at H;`"),
    ("unfold", "`unfold F, G;` or `unfold F at H;`"),
    ("ng", "`ng;` or `ng at H;`"),
    ("simp", "`simp;`, `simp Fact1, Fact2;`, `simp *;` or `simp at H1, H2;`"),
    ("ring", "`ring;`"),
    ("arith", "`arith;`, `arith Fact1, Fact2;` or `arith only Fact1, H;`"),
    ("auto", "`auto;` or `auto Fact1, Fact2;`"),
    ("contra", "`contra H;`"),
    ("classical", "`classical;` or `classical Fact;`"),
    ("set", "`set x := t;`"),
    ("revert", "`revert x H;`"),
    ("clear", "`clear x H;`"),
    ("try", "`try tactic;`"),
    ("repeat", "`repeat tactic;`"),
    ("first", "`first tactic | tactic;`"),
    ("calc", "`calc a <= b by tactic; _ = c by tactic;`"),
    ("admit", "`admit;`"),
];

pub fn tactic_names() -> impl Iterator<Item = &'static str> {
    USAGE.iter().map(|(name, _)| *name)
}

/// The start of every tactic: `name argument, argument : statement`.
pub struct Phrase {
    pub name: Name,
    pub sign: Option<Sign>,
    pub arguments: Vec<Expr>,
    pub statement: Option<Expr>,
    pub span: Span,
}

/// What may follow the name of a tactic.
#[derive(Clone, PartialEq)]
pub enum Sign {
    Star,
    /// With the text after it.
    Question(String),
}

/// What follows a [`Phrase`].
pub enum Tail {
    Nothing,
    /// `at H1, H2`
    At(Vec<Name>),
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
            Tail::At(names) => names.iter().fold(self.span, |span, name| span.to(name.span)),
            Tail::Value(value) | Tail::Measure(value) => self.span.to(value.span),
        };
        let name = self.name.clone();
        let Some((_, usage)) = USAGE.iter().find(|(known, _)| **known == *name.text) else {
            return Tactic { kind: TacticKind::Invalid(unknown(&name.text)), span: name.span };
        };
        let malformed = || TacticKind::Invalid(format!("`{}` is written {usage}", name.text));
        Tactic { kind: self.kind(tail, span).unwrap_or_else(malformed), span }
    }

    /// The tactic, if it has the shape that its name asks for.
    fn kind(self, tail: Tail, span: Span) -> Option<TacticKind> {
        use TacticKind::*;
        let Phrase { name, sign, arguments, statement, .. } = self;
        let bare = arguments.is_empty();
        Some(match (&*name.text, tail) {
            ("simp", tail) if sign == Some(Sign::Star) && statement.is_none() => {
                at_each(tail, span, |target| Simp(Hypotheses::All, arguments.clone(), target))?
            }
            ("induct", Tail::Nothing) if let (Some(Sign::Question(text)), None) = (&sign, &statement) => {
                Induct(arguments, Disclosure::Script(text.clone()))
            }
            _ if sign.is_some() => return None,
            ("have", tail) => have(only(names(arguments)?)?, statement, tail)?,
            _ if statement.is_some() => return None,
            ("assume", Tail::Nothing) => Assume(names(arguments)?),
            ("revert", Tail::Nothing) => Revert(names(arguments)?),
            ("clear", Tail::Nothing) => Clear(names(arguments)?),
            ("use", Tail::Nothing) => Use(only(arguments)?),
            ("cases", Tail::Nothing) => Cases(only(arguments)?),
            ("elim", Tail::Nothing) if bare => ElimTogether,
            ("elim", Tail::Nothing) => Elim(only(arguments)?),
            ("witness", Tail::Nothing) if !bare => Witness(arguments),
            ("coind", Tail::Nothing) if bare => Coind,
            ("split", Tail::Nothing) if bare => Split,
            ("left", Tail::Nothing) if bare => Left,
            ("right", Tail::Nothing) if bare => Right,
            ("ind", Tail::Nothing) if bare => Ind,
            ("ind", Tail::Nothing) => IndOn(only(arguments)?),
            ("induct", Tail::Nothing) => Induct(arguments, Disclosure::Silent),
            ("ind", Tail::Measure(size)) if bare => IndMeasure(size),
            ("ring", Tail::Nothing) if bare => Ring,
            ("admit", Tail::Nothing) if bare => Admit,
            ("arith", Tail::Nothing) => Arith(arguments),
            ("auto", Tail::Nothing) => Auto(arguments),
            ("contra", Tail::Nothing) => Contra(only(names(arguments)?)?),
            ("classical", Tail::Nothing) if bare => Classical(None),
            ("classical", Tail::Nothing) => Classical(Some(only(arguments)?)),
            ("obtain", Tail::Value(value)) => Obtain(names(arguments)?, value),
            ("set", Tail::Value(value)) => Set(only(names(arguments)?)?, value),
            ("rewrite", tail) if !bare => at_each(tail, span, |target| Rewrite(arguments.clone(), target))?,
            ("unfold", tail) if !bare => {
                let names: Vec<Reference> = words(arguments).map(reference).collect::<Option<_>>()?;
                at_each(tail, span, |target| Unfold(names.clone(), target))?
            }
            ("ng", tail) if bare => at_each(tail, span, Ng)?,
            ("simp", tail) => at_each(tail, span, |target| Simp(Hypotheses::Named, arguments.clone(), target))?,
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

/// The tactic for each of its targets in turn.
fn at_each(tail: Tail, span: Span, tactic: impl Fn(Target) -> TacticKind) -> Option<TacticKind> {
    match tail {
        Tail::Nothing => Some(tactic(Target::Goal)),
        Tail::At(names) => {
            let steps = names.into_iter().map(|name| Tactic { kind: tactic(Target::Hypothesis(name)), span });
            steps
                .reduce(|first, next| Tactic { kind: TacticKind::Then(first.into(), next.into()), span })
                .map(Tactic::into_kind)
        }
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
