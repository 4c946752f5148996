//! What LSP 3.17 demands of any server.

use serde_json::{Value, json};

use super::client::Client;
use crate::support::Folder;

const TEXT: &str = "/// Doubles.\ndef Twice (n : nat) := n + n\nlemma Small : Twice 1 = 2 by ng;\n";

#[test]
fn the_exit_status_says_whether_it_was_shut_down() {
    let folder = Folder::with(&[]);
    for (is_shut_down, exits, status) in [(true, true, 0), (false, true, 1), (true, false, 0), (false, false, 1)] {
        let mut client = Client::start(&folder, json!({}));
        if is_shut_down {
            assert_eq!(client.ask("shutdown", Value::Null), Value::Null);
        }
        if exits {
            client.tell("exit", Value::Null);
        }
        assert_eq!(client.status(), Some(status));
    }
    let mut client = Client::connect(&folder);
    client.tell("exit", Value::Null);
    assert_eq!(client.status(), Some(1));
}

#[test]
fn requests_are_served_only_between_initialize_and_shutdown() {
    let folder = Folder::with(&[]);
    let mut client = Client::connect(&folder);
    let place = client.at("a.mlg", 1, 5);
    client.open("a.mlg", TEXT);
    assert_eq!(client.refusal("textDocument/hover", place.clone())["code"], -32002);
    assert_eq!(client.ask("initialize", json!({"capabilities": {}}))["serverInfo"]["name"], "mlr");
    assert_eq!(client.refusal("initialize", json!({"capabilities": {}}))["code"], -32600);
    assert_eq!(client.refusal("textDocument/hover", place.clone())["message"], "the document is not open");
    assert_eq!(client.refusal("$/unheardOf", Value::Null)["code"], -32601);

    // What was asked before is still answered.
    client.open("a.mlg", TEXT);
    let methods = ["textDocument/hover", "shutdown", "textDocument/hover", "shutdown"];
    let ids = methods.map(|method| client.send(method, place.clone()));
    client.tell("exit", Value::Null);
    let [before, shutdown, after, again] = ids.map(|id| client.response(id));
    assert!(before["result"]["contents"]["value"].as_str().unwrap().contains("Doubles"));
    assert_eq!(shutdown.get("result"), Some(&Value::Null));
    assert_eq!([&after["error"]["code"], &again["error"]["code"]], [-32600; 2]);
    assert_eq!(client.status(), Some(0));
}

#[test]
fn a_malformed_message_gets_an_error_and_costs_nothing_else() {
    let folder = Folder::with(&[]);
    let mut client = Client::start(&folder, json!({}));
    client.open("a.mlg", TEXT);
    let nested = "[".repeat(100_000);
    for (body, id, code) in [
        ("{", Value::Null, -32700),
        ("", Value::Null, -32700),
        (&nested, Value::Null, -32700),
        ("[]", Value::Null, -32600),
        ("7", Value::Null, -32600),
        (r#"{"id": "x"}"#, json!("x"), -32600),
        (r#"{"id": 90, "method": 3}"#, json!(90), -32600),
        (r#"{"id": {}, "method": "shutdown"}"#, Value::Null, -32600),
        (r#"{"id": 91, "method": "textDocument/hover"}"#, json!(91), -32602),
        (r#"{"id": 92, "method": "textDocument/hover", "params": [1]}"#, json!(92), -32602),
    ] {
        client.write_frame(body);
        assert_eq!(client.response(id)["error"]["code"], code, "{body}");
    }
    for frame in
        ["Content-Length: many\r\n\r\n{}", "Content-Type: none\r\n\r\n{}", "Content-Length: 1\r\n\r\n{\"id\": 1}"]
    {
        client.write(frame.as_bytes());
        assert_eq!(client.response(Value::Null)["error"]["code"], -32700, "{frame}");
    }
    for method in ["textDocument/didOpen", "textDocument/didChange", "textDocument/didClose", "$/cancelRequest", "odd"]
    {
        [json!(7), json!({"textDocument": 7})].into_iter().for_each(|parameters| client.tell(method, parameters));
    }
    let mut place = client.at("a.mlg", 1, 5);
    assert!(client.ask("textDocument/hover", place.clone()).to_string().contains("Doubles"));
    place["position"]["line"] = u64::MAX.into();
    assert_eq!(client.ask("textDocument/definition", place.clone()), Value::Null);
    place["position"]["line"] = (-1).into();
    assert_eq!(client.refusal("textDocument/hover", place)["code"], -32602);
}

#[test]
fn half_a_surrogate_pair_is_one_column() {
    let folder = Folder::with(&[]);
    let mut client = Client::start(&folder, json!({}));
    let halves: [(&[u8], u64); 5] =
        [(br"\ud800", 1), (br"\uDC00\ud800", 2), (br"\ud835\udefc", 2), (br"\\ud800", 6), (b"\xed\xa0\x80", 1)];
    for (index, (half, width)) in halves.into_iter().enumerate() {
        let name = format!("{index}.mlg");
        let start = format!(
            r#"{{"method": "textDocument/didOpen", "params": {{"textDocument": {{"uri": "{}", "version": 0, "text": "def A := "#,
            client.uri(&name)
        );
        client.write_frame([start.as_bytes(), half, br#" def B := Missing"}}}"#].concat());
        assert_eq!(client.diagnostics(&name, 0, &["", "Missing"])[1]["range"]["start"]["character"], 19 + width);
    }
}

#[test]
fn a_byte_order_mark_counts_in_the_first_line() {
    let folder = Folder::with(&[]);
    let mut client = Client::start(&folder, json!({}));
    client.open("a.mlg", "\u{feff}def A := 1 def B := A+Odd\r\ndef C := A+Even");
    let errors = client.diagnostics("a.mlg", 0, &["Odd", "Even"]);
    assert_eq!([&errors[0]["range"]["start"]["character"], &errors[1]["range"]["start"]["character"]], [23, 11]);
    let definition = client.ask("textDocument/definition", client.at("a.mlg", 0, 21));
    assert_eq!(definition["range"], json!({"start": {"line": 0, "character": 5}, "end": {"line": 0, "character": 6}}));

    let change = |line, from, to| json!({"text": "A", "range": {"start": {"line": line, "character": from}, "end": {"line": line, "character": to}}});
    let document = json!({"uri": client.uri("a.mlg"), "version": 1});
    let changes = [change(0, 23, 26), change(1, 11, 15)];
    client.tell("textDocument/didChange", json!({"textDocument": document, "contentChanges": changes}));
    client.diagnostics("a.mlg", 1, &[]);
}

#[test]
fn answers_keep_to_the_clients_capabilities() {
    let folder = Folder::with(&[]);
    let rich = json!({"textDocument": {
        "hover": {"contentFormat": ["markdown", "plaintext"]},
        "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
        "completion": {"completionItemKind": {"valueSet": (1..=25).collect::<Vec<_>>()}},
    }});
    let plain = json!({"textDocument": {"hover": {"contentFormat": ["plaintext"]}}});
    for (capabilities, is_rich) in [(rich, true), (plain, false), (json!({}), false)] {
        let mut client = Client::start(&folder, capabilities);
        client.open("a.mlg", &format!("{TEXT}rule Smal"));
        let hover = client.ask("textDocument/hover", client.at("a.mlg", 1, 5))["contents"].take();
        assert_eq!(hover["kind"], if is_rich { "markdown" } else { "plaintext" });
        assert_eq!(hover["value"].as_str().unwrap().contains("```"), is_rich);
        let symbol = client.ask("textDocument/documentSymbol", client.at("a.mlg", 0, 0))[0].take();
        assert_eq!((symbol["selectionRange"].is_object(), symbol["location"].is_object()), (is_rich, !is_rich));
        let item = client.ask("textDocument/completion", client.at("a.mlg", 3, 9))[0].take();
        assert_eq!((&item["label"], item["kind"].as_u64() > Some(18)), (&json!("Small"), is_rich));
        assert!(
            client.unread.iter().all(|it| it["method"] == "textDocument/publishDiagnostics"),
            "{:?}",
            client.unread
        );
    }
}

#[test]
fn values_and_goals_stand_in_place() {
    let folder = Folder::with(&[]);
    let capabilities =
        json!({"experimental": {"evaluations": true}, "workspace": {"inlayHint": {"refreshSupport": true}}});
    let mut client = Client::start(&folder, capabilities);
    client.open(
        "a.mlg",
        "eval 6 * 7\neval 10 ** 100\nlemma L : all n : nat. n = n & True\nproof assume n; split; left; qed",
    );
    client.diagnostics("a.mlg", 0, &["in `L`"]);
    client.wait(|it| it["method"] == "workspace/inlayHint/refresh");
    client.wait(|it| it["method"] == "mlr/evaluations" && it["params"]["evaluations"][0]["value"] == "42");
    let mut hints = |from: u32| {
        let range = json!({"start": {"line": from, "character": 0}, "end": {"line": 9, "character": 0}});
        client.ask("textDocument/inlayHint", json!({"textDocument": {"uri": client.uri("a.mlg")}, "range": range}))
    };
    let (all, later) = (hints(0), hints(1));
    assert_eq!((&all[0]["label"], &all[0]["position"]), (&json!("= 42"), &json!({"line": 0, "character": 10})));
    assert!(later[0]["label"].as_str().unwrap().ends_with("0…") && later[0]["tooltip"].as_str().unwrap().len() == 101);

    let [outside, split, failed] =
        [(0, 3), (3, 22), (3, 29)].map(|(line, at)| client.ask("mlr/goals", client.at("a.mlg", line, at)));
    assert_eq!((outside, &split["goals"]), (Value::Null, &json!(["n : nat\n⊢ n = n", "n : nat\n⊢ True"])));
    assert!(split["errors"] == json!([]) && failed["errors"][0].as_str().unwrap().starts_with("line 4: "), "{failed}");
    client.edit("a.mlg", 1, "lemma L : True & True proof split; use (; auto; qed");
    let [before, behind] = [35, 47].map(|at| client.ask("mlr/goals", client.at("a.mlg", 0, at))["errors"].take());
    assert!(before == json!([]) && behind[0].as_str().unwrap().contains("found `;`"), "{before} {behind}");
    client.wait(|it| it["method"] == "mlr/evaluations" && it["params"]["evaluations"] == json!([]));
}
