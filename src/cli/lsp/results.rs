//! What proofs and `eval`s come to, in place: hover, the goal view, and inlay hints.

use std::time::Duration;

use serde_json::{Value, json};

use super::{desk::Stage, requests::Question, wire::Answer};
use crate::driver::workbench::{Evaluation, Report, TooSlow};

/// A hover waits this long for the steps before it, and inlay hints for the check.
const PATIENCE: Duration = Duration::from_millis(400);
const HINT_CHARACTERS: usize = 80;
const TOOLTIP_CHARACTERS: usize = 4000;

/// A fence longer than any run of backquotes in the text, so that the text stays text.
fn fenced(text: &str) -> String {
    let fence = "`".repeat(text.split(|c| c != '`').map(str::len).max().unwrap_or(0).max(2) + 1);
    format!("{fence}mlg\n{text}\n{fence}")
}

pub fn hover(question: &Question) -> Answer {
    let (document, offset) = question.place()?;
    let goals = document.goals_within(offset, PATIENCE).map(|goals| match goals {
        Ok(goals) => goals.to_string(),
        Err(TooSlow) => "// The steps before this take too long for a hover to show the goals.".to_owned(),
    });
    let parts: Vec<String> = document.describe_at(offset).into_iter().chain(goals).collect();
    let contents = if question.workspace.client.prefers_markdown() {
        json!({"kind": "markdown", "value": parts.iter().map(|it| fenced(it)).collect::<Vec<_>>().join("\n\n---\n\n")})
    } else {
        json!({"kind": "plaintext", "value": parts.join("\n\n")})
    };
    Ok((!parts.is_empty()).then(|| json!({"contents": contents})).into())
}

pub fn goals(question: &Question) -> Answer {
    let (document, offset) = question.place()?;
    let Some(goals) = document.goals_at(offset) else { return Ok(Value::Null) };
    let errors: Vec<String> = (goals.errors.iter().chain(&document.unread_before(offset)))
        .map(|error| match &error.location {
            Some(location) => format!("line {}: {}", location.start().line, error.message),
            None => error.message.clone(),
        })
        .collect();
    let text = errors.iter().fold(goals.to_string(), |text, error| format!("{text}\n\nerror in {error}"));
    Ok(json!({"goals": goals.open, "errors": errors, "text": text}))
}

fn shortened(text: &str, most: usize) -> String {
    text.char_indices().nth(most).map_or(text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}

pub fn hints(question: &Question) -> Answer {
    let (file, margin) = (question.workspace.file(&question.uri()?)?, question.margin()?);
    let Some(document) = file.desk.checked(&file.text, Stage::Checked, PATIENCE) else { return Ok(json!([])) };
    let offset = |position: &Value| margin.offset(document.source(), position);
    let wanted = offset(&question.parameters["range"]["start"])?..=offset(&question.parameters["range"]["end"])?;
    let hint = |Evaluation { location, value }: &Evaluation| {
        let (position, line) =
            (margin.range(location)["end"].take(), value.split_whitespace().collect::<Vec<_>>().join(" "));
        offset(&position).is_ok_and(|offset| wanted.contains(&offset)).then(|| {
            json!({
                "position": position,
                "label": format!("= {}", shortened(&line, HINT_CHARACTERS)),
                "tooltip": shortened(value, TOOLTIP_CHARACTERS),
                "paddingLeft": true,
            })
        })
    };
    Ok(Report::of(document.checker()).evaluations.iter().filter_map(hint).collect())
}
