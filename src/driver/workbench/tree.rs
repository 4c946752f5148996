//! A proof term as a natural-deduction tree: each formula stands above the premises that it follows from.

use rustc_hash::FxHashMap;

use crate::{
    elab::Scope,
    extract::Survey,
    kernel::{Error, Hypothesis, Proof, Rule},
    print::Printer,
};

/// Deeper lines are indented no further, and give their depth.
const MAX_INDENT: usize = 60;
const MAX_LINES: usize = 100_000;

pub fn draw(scope: Scope, printer: &Printer, proof: &Proof) -> Result<String, Error> {
    let (mut survey, mut labels, mut lines) = (Survey::default(), Labels::default(), Vec::new());
    // Each proof with its depth, the guides on its left, and its own connector.
    let mut pending = vec![(proof, 0, String::new(), ["", ""])];
    while let Some((mut proof, depth, guides, [connector, continuation])) = pending.pop() {
        let formula = printer.term(&survey.conclusion(scope.signature, proof)?);
        while let Rule::Convert(_, inner) = proof.rule() {
            proof = inner;
        }
        let (formula, rule) =
            (formula.split_whitespace().collect::<Vec<_>>().join(" "), labels.rule(scope, proof.rule()));
        let level = if depth > MAX_INDENT { format!("({depth}) ") } else { String::new() };
        lines.push(format!("{guides}{connector}{level}{formula}    [{rule}]"));
        if lines.len() == MAX_LINES {
            lines.push(format!("… the tree has more than {MAX_LINES} lines"));
            break;
        }
        let guides = if depth < MAX_INDENT { guides + continuation } else { guides };
        for (index, premise) in proof.rule().subproofs().into_iter().rev().enumerate() {
            pending.push((premise, depth + 1, guides.clone(), if index == 0 { ["└ ", "  "] } else { ["├ ", "│ "] }));
        }
    }
    Ok(lines.join("\n"))
}

/// A name of its own for each hypothesis.
#[derive(Default)]
struct Labels {
    given: FxHashMap<Hypothesis, String>,
    uses: FxHashMap<String, usize>,
}

impl Labels {
    fn of(&mut self, hypothesis: &Hypothesis) -> &str {
        self.given.entry(hypothesis.clone()).or_insert_with(|| {
            let name = if &**hypothesis.name() == "_" { "H" } else { hypothesis.name() };
            let count = self.uses.entry(name.to_owned()).and_modify(|count| *count += 1).or_insert(1);
            if *count == 1 { name.to_owned() } else { format!("{name}#{count}") }
        })
    }

    fn rule(&mut self, scope: Scope, rule: &Rule) -> String {
        let name = match rule {
            Rule::Hypothesis(hypothesis) => return self.of(hypothesis).to_owned(),
            Rule::Theorem(id, ..) => return scope.theorem_name(*id),
            Rule::Have(hypothesis, ..) => return format!("Have {}", self.of(hypothesis)),
            Rule::ImpliesIntro(hypothesis, _) => return format!("ImpliesIntro {}", self.of(hypothesis)),
            Rule::AllIntro(_, var, _) => return format!("AllIntro {}", var.name()),
            Rule::Define(var, _) => return format!("Define {}", var.name()),
            Rule::Convert(..) => "Convert",
            Rule::ImpliesElim(..) => "ImpliesElim",
            Rule::AllElim(..) => "AllElim",
            Rule::AndIntro(..) => "AndIntro",
            Rule::AndElim(..) => "AndElim",
            Rule::OrIntro { .. } => "OrIntro",
            Rule::OrElim { .. } => "OrElim",
            Rule::ExistsIntro { .. } => "ExistsIntro",
            Rule::ExistsElim { .. } => "ExistsElim",
            Rule::Truth => "Truth",
            Rule::Absurd(..) => "Absurd",
            Rule::Decide { .. } => "Decide",
            Rule::Reflexivity(..) => "Reflexivity",
            Rule::Substitute { .. } => "Substitute",
            Rule::Cases { .. } => "Cases",
            Rule::Induction { .. } => "Induction",
            Rule::Clause(..) => "Clause",
            Rule::Eliminate { .. } => "Eliminate",
            Rule::Coinduction { .. } => "Coinduction",
            Rule::Arithmetic(..) => "Arithmetic",
            Rule::Invariance { .. } => "Invariance",
            Rule::Admit(_) => "Admit",
        };
        name.to_owned()
    }
}
