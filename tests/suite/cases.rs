//! The cases in `tests/cases`. Each is a theory under a line `=== name`, which must pass unless it has one of these:
//!
//! - `// rejected`: it must be rejected, with a position.
//! - `// twin: LINE`: likewise, and it must pass with `LINE` in place of the line below.
//!
//! `// expect: COMMAND ARG… ==> OUTPUT` runs `mlr COMMAND FILE ARG…`; `==> exit N` gives the status instead.

use std::fs;

use crate::support::{Folder, in_project};

fn twin(text: &str) -> String {
    let (mut lines, mut result) = (text.lines(), String::new());
    while let Some(line) = lines.next() {
        let replacement = line.trim_start().strip_prefix("// twin:").inspect(|_| _ = lines.next());
        result += &format!("{}\n", replacement.unwrap_or(line));
    }
    result
}

/// Splits at spaces outside single quotes.
fn words(call: &str) -> Vec<&str> {
    let parts = call.split('\'').enumerate();
    parts
        .flat_map(|(index, part)| if index % 2 == 1 { vec![part] } else { part.split_whitespace().collect() })
        .collect()
}

fn run(text: &str) -> Result<(), String> {
    let folder = Folder::with(&[("case.mlg", text)]);
    let (has_twin, is_rejected) = (text.contains("// twin:"), text.lines().any(|line| line == "// rejected"));
    if has_twin || is_rejected {
        let outcome = folder.mlr(&["check", "case.mlg"]);
        if outcome.status != Some(1) || !outcome.stderr.contains("case.mlg:") {
            return Err(format!("no clean rejection: {outcome:?}"));
        }
        if !has_twin {
            return Ok(());
        }
        folder.write("case.mlg", twin(text));
    }
    let outcome = folder.mlr(&["check", "--soundness", "case.mlg"]);
    if outcome.status != Some(0) {
        return Err(outcome.stderr);
    }
    for (call, wanted) in text.lines().filter_map(|line| line.strip_prefix("// expect: ")?.rsplit_once(" ==> ")) {
        let mut arguments = words(call);
        arguments.insert(1, "case.mlg");
        let outcome = folder.mlr(&arguments);
        let got = match outcome.status {
            Some(0) if !wanted.starts_with("exit ") => outcome.stdout.trim_end().to_owned(),
            status => format!("exit {}", status.unwrap_or(-1)),
        };
        if got != wanted {
            return Err(format!("{call}: wanted {wanted}, got {got}\n{}", outcome.stderr));
        }
    }
    Ok(())
}

#[test]
fn every_case_holds() {
    let (mut count, mut faults) = (0, String::new());
    for entry in fs::read_dir(in_project("tests/cases")).unwrap() {
        let path = entry.unwrap().path();
        let text = format!("\n{}", fs::read_to_string(&path).unwrap());
        for (name, theory) in text.split("\n=== ").skip(1).filter_map(|case| case.split_once('\n')) {
            count += 1;
            if let Err(why) = run(theory) {
                faults += &format!("{}: {name}: {why}\n", path.display());
            }
        }
    }
    assert!(count > 100 && faults.is_empty(), "{count} cases\n{faults}");
}
