//! A script as a list of steps, each with the goal that it was given.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::text::{Code, Marked, printed};
use crate::{
    elab::Scope,
    guard::deep,
    kernel::{Term, Var},
    print::Names,
    syntax::{
        Token,
        ast::{Justification, Tactic, TacticKind},
        tokenize,
    },
    tactic::Goal,
};

#[derive(Default)]
pub struct Proof {
    pub steps: Vec<Step>,
    /// Each line of a goal, once.
    pub lines: Vec<Line>,
}

pub struct Step {
    pub code: Code,
    /// The number of blocks around it.
    pub depth: usize,
    /// Whether it starts with the `{` that takes up another goal.
    pub opens_block: bool,
    /// Each by its lines, the target last. A step that was never reached has none.
    pub goals: Vec<Vec<usize>>,
}

pub struct Line {
    /// The variables or the hypothesis. The target has none.
    pub names: Vec<String>,
    pub code: Code,
}

struct Place {
    /// That of its text, which takes in the braces that open before it.
    start: u32,
    /// By which the trail knows its goal.
    offset: Option<u32>,
    depth: usize,
}

fn places(tactics: &[Tactic], depth: usize, mut opening: Option<u32>, found: &mut Vec<Place>) {
    for tactic in tactics {
        let start = opening.take().unwrap_or(tactic.span.start);
        match &tactic.kind {
            TacticKind::Block(inner, _) if !inner.is_empty() => deep(|| places(inner, depth + 1, Some(start), found)),
            _ => {
                found.push(Place { start, offset: Some(tactic.span.start), depth });
                places_within(tactic, depth + 1, found);
            }
        }
    }
}

fn places_within(tactic: &Tactic, depth: usize, found: &mut Vec<Place>) {
    deep(|| match &tactic.kind {
        TacticKind::Block(tactics, _) => places(tactics, depth, None, found),
        TacticKind::Have(have) if let Justification::Tactic(inner) = &have.justification => {
            places_within(inner, depth, found);
        }
        TacticKind::Calc(_, links) => links.iter().for_each(|link| {
            found.push(Place { start: link.span.start, offset: Some(link.justification.span.start), depth });
            places_within(&link.justification, depth + 1, found);
        }),
        TacticKind::Then(first, rest) => [first, rest].into_iter().for_each(|it| places_within(it, depth, found)),
        TacticKind::Try(inner) | TacticKind::Repeat(inner) => places_within(inner, depth, found),
        TacticKind::First(choices) => choices.iter().for_each(|it| places_within(it, depth, found)),
        _ => {}
    });
}

/// The stretch of a declaration between `proof` and `qed` or after `by`, and where that first word starts.
pub fn script_in(text: &str, declaration: Range<usize>) -> Option<(usize, Range<usize>)> {
    let at = |offset: u32| declaration.start + offset as usize;
    let mut tokens = tokenize(&text[declaration.clone()]);
    let (start, _, end) = tokens.find(|(_, token, _)| matches!(token, Token::Proof | Token::By))?;
    let qed = tokens.last().filter(|(_, token, _)| *token == Token::Qed);
    Some((at(start), at(end)..qed.map_or(declaration.end, |(start, ..)| at(start))))
}

/// Moves the start of a step back over the lines of comment before it.
fn with_comments(text: &str, start: usize) -> usize {
    let before = text[..start].trim_end();
    let comments = before.split_inclusive('\n').rev().take_while(|line| line.trim_start().starts_with("//"));
    before.len() - comments.map(str::len).sum::<usize>()
}

impl Proof {
    /// All of the text in `range` goes into some step.
    pub(super) fn new(
        scope: Scope,
        marked: &Marked,
        range: Range<usize>,
        tactics: &[Tactic],
        trail: &[(u32, Goal)],
    ) -> Self {
        let (mut found, mut goals) = (Vec::new(), FxHashMap::<u32, Vec<&Goal>>::default());
        places(tactics, 0, None, &mut found);
        found.retain(|place| range.contains(&(place.start as usize)));
        if found.is_empty() {
            found.push(Place { start: 0, offset: None, depth: 0 });
        }
        trail.iter().for_each(|(offset, goal)| goals.entry(*offset).or_default().push(goal));
        let (mut writer, mut start) = (Writer::default(), range.start);
        for (index, place) in found.iter().enumerate() {
            let next = found.get(index + 1).map(|next| with_comments(marked.text, next.start as usize));
            let end = next.map_or(range.end, |next| next.max(start));
            let own = place.offset.and_then(|offset| goals.remove(&offset)).unwrap_or_default();
            let goals = own.into_iter().map(|goal| writer.goal(scope, goal)).collect();
            let opens_block = marked.text[place.start as usize..].starts_with('{');
            writer.proof.steps.push(Step { code: marked.cut(start..end), depth: place.depth, opens_block, goals });
            start = end;
        }
        writer.proof
    }
}

/// Prints each formula once, though most stay for many steps.
#[derive(Default)]
struct Writer {
    proof: Proof,
    /// By the term, and the variables whose names clash with others, since those change how it is written.
    texts: FxHashMap<(Term, Vec<Term>), String>,
    numbers: FxHashMap<String, usize>,
}

impl Writer {
    fn goal(&mut self, scope: Scope, goal: &Goal) -> Vec<usize> {
        let (vars, mut names) = (goal.context.vars(), FxHashSet::default());
        let clashing = vars.iter().filter(|var| !names.insert(&**var.name()) || scope.is_global(var.name()));
        let (clashing, printer) = (clashing.map(Var::term).collect::<Vec<_>>(), scope.printer().with_locals(&vars));
        let mut show = |term: &Term| {
            self.texts.entry((term.clone(), clashing.clone())).or_insert_with(|| printer.term(term)).clone()
        };
        let shown = scope.signature.limits.watch(|| (goal.locals(&printer, &mut show), show(&goal.target)));
        let (locals, target) = shown.unwrap_or_else(|error| (Vec::new(), format!("// cannot be shown: {error}")));
        let lines = locals.into_iter().map(|(own, text)| (format!("{own} : {text}"), own));
        let number = |(text, own): (String, String)| {
            *self.numbers.entry(text).or_insert_with_key(|text| {
                let code = printed(scope, text, |name| names.contains(name) || own == name);
                self.proof.lines.push(Line { names: own.split_whitespace().map(str::to_owned).collect(), code });
                self.proof.lines.len() - 1
            })
        };
        lines.chain([(format!("⊢ {target}"), String::new())]).map(number).collect()
    }
}
