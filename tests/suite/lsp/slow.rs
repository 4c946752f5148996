//! Work that never ends holds up nothing else. No limit stops it here, so a server that waited would hang.

use serde_json::{Value, json};

use super::client::Client;
use crate::support::Folder;

const SPIN: &str = "const Spin : nat => nat | Spin 0 -> 0 | Spin (Succ n) -> Spin n";

/// A proof without content, one with content, an evaluation, and the proof of a measure.
const ENDLESS: [&str; 4] = [
    "lemma Slow : Spin (10 ** 30) = 0 proof ng; qed",
    "lemma Slow : ex n : nat. Spin (10 ** 30) = n proof witness 0; ng; qed",
    "eval Spin (10 ** 30)",
    "def Slow (n : nat) : nat := if n = 0 then 0 else Slow 0 measure n proof have H : Spin (10 ** 30) = 0 { ng; } arith; qed",
];

fn around(slow: &str) -> String {
    format!("{SPIN}\nlemma Before : 1 = 2 by ng;\n{slow}\nlemma After : Spin 3 = 1 by ng;\ndef Last := Spin Unknown\n")
}

#[test]
fn requests_are_answered_and_errors_published_on_both_sides() {
    let folder = Folder::with(&[]);
    for slow in ENDLESS {
        let mut client = Client::start(&folder, json!({}));
        client.open("a.mlg", &around(slow));
        let asks = |client: &mut Client| {
            for (method, line, character, wanted) in [
                ("textDocument/hover", 3, 15, "const Spin"),
                ("textDocument/completion", 2, slow.len(), ""),
                ("textDocument/hover", 2, slow.len() - 1, ""),
                ("textDocument/completion", 4, 15, "Spin"),
                ("textDocument/definition", 4, 13, "a.mlg"),
                ("textDocument/documentSymbol", 0, 0, "After"),
                ("mlr/goals", 3, 28, "⊢ Spin 3 = 1"),
            ] {
                let answer = client.ask(method, client.at("a.mlg", line, character)).to_string();
                assert!(answer.contains(wanted), "{method} beside {slow}: {answer}");
            }
        };
        asks(&mut client);
        client.diagnostics("a.mlg", 0, &["in `Before`", "in `After`", "Unknown"]);
        asks(&mut client);
        client.open("b.mlg", "def B := Other");
        client.diagnostics("b.mlg", 0, &["Other"]);
        client.ask("shutdown", Value::Null);
        client.tell("exit", Value::Null);
        assert_eq!(client.status(), Some(0));
    }
}

#[test]
fn an_edit_ends_the_work_in_the_file_or_in_its_import() {
    for slow in ENDLESS {
        let folder = Folder::with(&[("b.mlg", &format!("{SPIN}\n{slow}"))]);
        let mut client = Client::start(&folder, json!({}));
        client.open("a.mlg", &around(slow));
        client.open("c.mlg", "import b\nlemma C : Spin 1 = 1 by ng;");
        client.diagnostics("a.mlg", 0, &["in `Before`", "in `After`", "Unknown"]);
        client.edit("a.mlg", 1, SPIN);
        client.diagnostics("a.mlg", 1, &[]);
        client.diagnostics("c.mlg", 0, &["in `C`"]);
        folder.write("b.mlg", "def Spin (n : nat) := n");
        client.diagnostics("c.mlg", 0, &[]);
    }
}

#[test]
fn a_slow_proof_that_does_end_has_its_program() {
    let folder = Folder::with(&[]);
    let mut client = Client::start(&folder, json!({}));
    let slow = "lemma Slow : ex n : nat. Spin (10 ** 7) + 7 = n proof witness 7; ng; qed";
    client.open("a.mlg", &format!("{SPIN}\n{slow}\nlemma Right : cSlow = 7 by ng;\nlemma Wrong : cSlow = 8 by ng;"));
    client.diagnostics("a.mlg", 0, &["in `Wrong`"]);
}

#[test]
fn goals_behind_an_endless_step_can_be_cancelled() {
    let (folder, text) = (Folder::with(&[]), around(ENDLESS[0]));
    let mut client = Client::start(&folder, json!({}));
    client.open("a.mlg", &text);
    let place = client.at("a.mlg", 2, ENDLESS[0].len() - 3);
    assert!(client.ask("textDocument/hover", place.clone()).to_string().contains("take too long"));

    let [cancelled, outdated] = [(); 2].map(|()| client.send("mlr/goals", place.clone()));
    client.tell("$/cancelRequest", json!({"id": cancelled}));
    assert_eq!(client.response(cancelled)["error"]["code"], -32800);
    client.edit("a.mlg", 1, &text);
    assert_eq!(client.response(outdated)["error"]["code"], -32801);
    let last = client.send("mlr/goals", place);
    client.ask("shutdown", Value::Null);
    assert_eq!(client.response(last)["error"]["code"], -32800);
    assert!(client.unread.iter().all(|it| it.get("id").is_none()), "answered twice: {:?}", client.unread);
}

#[test]
fn progress_is_shown_and_can_be_cancelled() {
    let folder = Folder::with(&[]);
    let mut client = Client::start(&folder, json!({"window": {"workDoneProgress": true}}));
    client.open("a.mlg", &format!("{SPIN}\n{}", ENDLESS[0]));
    let token = client.wait(|it| it["method"] == "window/workDoneProgress/create")["params"]["token"].take();
    let is_ours = |it: &Value| it["method"] == "$/progress" && it["params"]["token"] == token;
    let mut progress = client.wait(is_ours)["params"]["value"].take();
    assert_eq!(progress["kind"], "begin");
    while progress["message"] != "a.mlg:2 Slow" {
        progress = client.wait(is_ours)["params"]["value"].take();
    }
    client.tell("window/workDoneProgress/cancel", json!({"token": token}));
    client.wait(|it| is_ours(it) && it["params"]["value"]["kind"] == "end");
    client.diagnostics("a.mlg", 0, &["the check was cancelled"]);
}
