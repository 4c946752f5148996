//! A folded proof. Beside each step is what is new in its goal, and the script of the page can put the rest back.

use std::collections::BTreeSet;

use super::html::{Pen, text};
use crate::driver::{count, workbench::book::Proof};

/// Deeper blocks are not indented further.
const MAX_DEPTH: usize = 8;

impl Pen<'_> {
    pub fn proof(self, proof: &Proof) -> String {
        let size = count(proof.steps.len(), "step");
        let mut html = format!("<details class=\"proof\"><summary>Proof <small>{size}</small></summary><ol>\n");
        // The latest goal of each block that is still open, with its depth.
        let (mut open, mut last_target) = (Vec::<(usize, &[usize])>::new(), None);
        for step in &proof.steps {
            let indent =
                if step.depth == 0 { String::new() } else { format!(" class=\"d{}\"", step.depth.min(MAX_DEPTH)) };
            html += &format!("<li><pre{indent}>{}</pre>", self.code(&step.code));
            open.retain(|(depth, _)| *depth < step.depth + usize::from(!step.opens_block));
            for goal in &step.goals {
                let Some((&target, locals)) = goal.split_last() else { continue };
                let known = open.last().map_or(&[][..], |(_, locals)| locals);
                html += &format!("<div data-lines=\"{}\">{}", runs(goal), self.changes(proof, known, locals));
                html += &match last_target.replace(target) {
                    Some(last) if last == target => "<p class=\"same\">⊢ as above</p>".to_owned(),
                    _ => self.line(proof, target),
                };
                html += "</div>";
                open.pop_if(|(depth, _)| *depth == step.depth);
                open.push((step.depth, locals));
            }
            html += "</li>\n";
        }
        html + "</ol></details>\n"
    }

    fn changes(self, proof: &Proof, before: &[usize], after: &[usize]) -> String {
        let names = |lines: &[usize]| lines.iter().flat_map(|line| &proof.lines[*line].names).collect::<BTreeSet<_>>();
        let gone: Vec<String> = names(before).difference(&names(after)).map(|name| text(name)).collect();
        let gone = (!gone.is_empty()).then(|| format!("<p class=\"same\">without {}</p>", gone.join(", ")));
        let before = BTreeSet::from_iter(before);
        gone.into_iter().chain(after.iter().filter(|it| !before.contains(it)).map(|it| self.line(proof, *it))).collect()
    }

    fn line(self, proof: &Proof, number: usize) -> String {
        format!("<p data-n=\"{number}\">{}</p>", self.code(&proof.lines[number].code))
    }
}

/// Such as `0-3 7`.
fn runs(numbers: &[usize]) -> String {
    let run = |run: &[usize]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    numbers.chunk_by(|a, b| a + 1 == *b).map(run).collect::<Vec<_>>().join(" ")
}
