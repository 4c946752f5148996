//! Imports, references, renaming and the symbols of a workspace.

use std::fs;

use serde_json::{Value, json};

use super::client::Client;
use crate::support::{Folder, in_project};

const BASE: &str = "// The basics.
var n : nat
algebra tree := Leaf | Node (size : nat) tree
algebra box := Box (size : nat)
def Double n := 2 * n // Double it
theorem Above : all n. ex k : nat. n < k
proof assume n; witness n + 1; arith; qed
private def Hidden := 1
";
const MAIN: &str = "import lib.base
import std.list
def Use (b : box) := Double b.size + Double@base (cAbove 1)
lemma Good : all m : nat. m < cAbove m by use AboveSound;
def Hidden := 2
";
const OTHER: &str = "import lib.base\r\neval Double 1\r\n";

fn project() -> Folder {
    Folder::with(&[
        ("p/mlr.toml", "libraries = [\"../shared\"]"),
        ("p/lib/base.mlg", BASE),
        ("p/app/main.mlg", MAIN),
        ("p/app/other.mlg", OTHER),
        ("p/apart.mlg", "import tools\ndef Double := Tool"),
        ("shared/tools.mlg", "def Tool := 0"),
    ])
}

/// Without a workspace folder, so that only the manifest leads to the other files.
fn start<'f>(folder: &'f Folder, capabilities: Value, open: &[&str]) -> Client<'f> {
    let mut client = Client::connect(folder);
    client.ask("initialize", json!({"rootUri": null, "capabilities": capabilities}));
    open.iter().for_each(|name| client.open(name, &folder.read(name)));
    client
}

/// The parameters for the start of the first `needle` in a text.
fn at(client: &Client, name: &str, text: &str, needle: &str) -> Value {
    let before = &text[..text.find(needle).unwrap()];
    client.at(name, before.matches('\n').count(), before.rsplit('\n').next().unwrap().encode_utf16().count())
}

fn with(mut parameters: Value, key: &str, value: impl Into<Value>) -> Value {
    parameters[key] = value.into();
    parameters
}

fn columns(range: &Value) -> String {
    format!("{}:{}-{}", range["start"]["line"], range["start"]["character"], range["end"]["character"])
}

fn place(location: &Value) -> String {
    format!("{} {}", location["uri"].as_str().unwrap().rsplit('/').next().unwrap(), columns(&location["range"]))
}

fn sorted(list: &Value, show: impl Fn(&Value) -> String) -> Vec<String> {
    let mut shown: Vec<String> = list.as_array().unwrap().iter().map(show).collect();
    shown.sort();
    shown
}

fn edited(text: &str, edits: &Value) -> String {
    let mut lines: Vec<Vec<u16>> = text.split('\n').map(|line| line.encode_utf16().collect()).collect();
    for edit in edits.as_array().unwrap().iter().rev() {
        let number = |side: &str, key: &str| edit["range"][side][key].as_u64().unwrap() as usize;
        let columns = number("start", "character")..number("end", "character");
        lines[number("start", "line")].splice(columns, edit["newText"].as_str().unwrap().encode_utf16());
    }
    lines.iter().map(|line| String::from_utf16(line).unwrap()).collect::<Vec<_>>().join("\n")
}

/// Renames, and saves the files.
fn rename(client: &mut Client, folder: &Folder, name: &str, needle: &str, new: &str) {
    client.open(name, &folder.read(name));
    let parameters = with(at(client, name, &folder.read(name), needle), "newName", new);
    let changes = client.ask("textDocument/rename", parameters)["changes"].take();
    client.tell("textDocument/didClose", json!({"textDocument": {"uri": client.uri(name)}}));
    for (uri, edits) in changes.as_object().unwrap() {
        let name = uri.strip_prefix(&client.uri("")).unwrap();
        folder.write(name, edited(&folder.read(name), edits));
    }
}

#[test]
fn an_import_leads_to_its_file_and_is_completed() {
    let folder = project();
    let mut client = start(&folder, json!({}), &["p/app/main.mlg"]);
    let mut ask = |method, needle| client.ask(method, at(&client, "p/app/main.mlg", MAIN, needle));
    assert_eq!(place(&ask("textDocument/definition", "lib.")), "base.mlg 0:0-0");
    assert_eq!(place(&ask("textDocument/definition", "base (")), "base.mlg 0:0-0");
    assert_eq!(place(&ask("textDocument/definition", "list")), "list.mlg 0:0-0");
    assert!(ask("textDocument/hover", "base")["contents"]["value"].as_str().unwrap().contains("The basics."));
    for (version, (text, label)) in (1..).zip([
        ("import ", "tools"),
        ("import lib.", "lib.base"),
        ("import std.li", "std.list"),
        ("import ot", "other"),
    ]) {
        client.edit("p/app/main.mlg", version, &format!("{text}\ndef A := 1"));
        let items = client.ask("textDocument/completion", client.at("p/app/main.mlg", 0, text.len()));
        let item = items.as_array().unwrap().iter().find(|item| item["label"] == label).unwrap();
        assert_eq!(edited(text, &json!([item["textEdit"]])), format!("import {label}"));
        assert!(items.as_array().unwrap().iter().all(|item| item["kind"] == 9), "{items}");
    }
}

#[test]
fn locals_and_fields_have_definitions_and_locals_are_completed() {
    let folder = project();
    let mut client = start(&folder, json!({}), &["p/app/main.mlg"]);
    let mut ask = |method, needle| client.ask(method, at(&client, "p/app/main.mlg", MAIN, needle));
    assert_eq!(place(&ask("textDocument/definition", "b.size")), "main.mlg 2:9-10");
    assert_eq!(place(&ask("textDocument/definition", "size")), "base.mlg 3:20-24");
    assert_eq!(place(&ask("textDocument/definition", "AboveSound")), "base.mlg 5:8-13");
    assert_eq!(ask("textDocument/completion", ".size")[0]["label"], "b");
}

#[test]
fn references_cover_closed_files_and_unsaved_text() {
    let folder = project();
    let mut client = start(&folder, json!({}), &["p/lib/base.mlg"]);
    client.open("p/app/main.mlg", &format!("{MAIN}eval Double 2"));
    let mut find = |needle, declaration: bool| {
        let context = json!({"includeDeclaration": declaration});
        let parameters = with(at(&client, "p/lib/base.mlg", BASE, needle), "context", context);
        sorted(&client.ask("textDocument/references", parameters), place)
    };
    let uses = ["main.mlg 2:21-27", "main.mlg 2:37-43", "main.mlg 5:5-11", "other.mlg 1:5-11"];
    assert_eq!(find("Double", false), uses);
    assert_eq!(find("Double", true), [&["base.mlg 4:4-10"], &uses[..]].concat());
    assert_eq!(find("Above", false), ["main.mlg 2:50-56", "main.mlg 3:30-36", "main.mlg 3:46-56"]);
    assert_eq!(find("Hidden", false), [""; 0]);
    assert_eq!(find("n + 1", true), ["base.mlg 6:13-14", "base.mlg 6:24-25"]);
    let highlights = client.ask("textDocument/documentHighlight", at(&client, "p/app/main.mlg", MAIN, "m <"));
    let show = |it: &Value| format!("{} {}", it["kind"], columns(&it["range"]));
    assert_eq!(sorted(&highlights, show), ["2 3:26-27", "2 3:37-38", "3 3:17-18"]);
}

#[test]
fn renaming_follows_generated_and_qualified_names_through_the_project() {
    let folder = project();
    let mut client = start(&folder, json!({}), &[]);
    rename(&mut client, &folder, "p/app/main.mlg", "Double", "Twiçe");
    rename(&mut client, &folder, "p/app/main.mlg", "cAbove", "Over");
    rename(&mut client, &folder, "p/app/main.mlg", "size", "width");
    rename(&mut client, &folder, "p/lib/base.mlg", "Hidden", "Secret");
    let main = MAIN.replace("Double", "Twiçe").replace("Above", "Over").replace("size", "width");
    let base = BASE.replacen("Double", "Twiçe", 1).replace("Above", "Over").replace("Box (size", "Box (width");
    assert_eq!(
        [folder.read("p/app/main.mlg"), folder.read("p/lib/base.mlg")],
        [main, base.replace("Hidden", "Secret")]
    );
    assert_eq!(folder.read("p/app/other.mlg"), OTHER.replace("Double", "Twiçe"));
    assert!(folder.read("p/apart.mlg").contains("Double"));
    folder.mlr(&["check", "p/app/main.mlg", "p/app/other.mlg"]).result();
}

#[test]
fn a_renamed_variable_keeps_its_type() {
    let text = "var n : nat\ndef F n := n + 1\ndef G n1 := F n1\nlemma L : all n. 0 <= n proof assume n; arith; qed";
    for (needle, new, changes) in [
        ("n := n", "k", &[("n := n", "(k : nat) := k")][..]),
        ("n1 :=", "k", &[("n1", "k")]),
        ("n. 0", "k", &[("n. 0 <= n", "(k : nat). 0 <= k")]),
        ("n. 0", "n'", &[("n. 0 <= n", "n'. 0 <= n'")]),
        ("n; arith", "k", &[("n; arith", "k; arith")]),
        ("n : nat", "m", &[("n :", "m :"), ("n +", "m +"), ("n1", "m1"), ("n. 0 <= n", "m. 0 <= m")]),
    ] {
        let folder = Folder::with(&[("a.mlg", text)]);
        rename(&mut start(&folder, json!({}), &[]), &folder, "a.mlg", needle, new);
        assert_eq!(
            folder.read("a.mlg"),
            changes.iter().fold(text.to_owned(), |text, (old, new)| text.replace(old, new))
        );
    }
}

#[test]
fn renaming_is_refused_with_its_reason() {
    let folder = project();
    folder.write("p/broken.mlg", "import lib.base\ndef B := Leaf + + 1");
    let text = "import lib.base import tools import std.list\n\
                def F (x y : nat) := abs x + y + Tool + Double 1 + Length [Leaf]\n\
                const G : boole => boole | G z -> z\n\
                def Later := F 1 2 + cAbove 0";
    let mut client = start(&folder, json!({}), &[]);
    client.open("p/new.mlg", text);
    for (needle, new, reason) in [
        ("F (", "two words", "is not a name"),
        ("F (", "", "is not a name"),
        ("F (", "lemma", "reserved"),
        ("F (", "Later", "`Later` is already declared"),
        ("F (", "cAbove", "cannot rename `F` to `cAbove`"),
        ("F (", "monus", "hides the built-in"),
        ("x y", "y", "`x` at"),
        ("y :", "Tool", "`Tool` at"),
        ("z ->", "Z", "cannot rename `z` to `Z`"),
        ("Double", "Hidden", "already declared"),
        ("Double", "Tool", "cannot rename `Double` to `Tool`"),
        ("Leaf", "Tip", "broken.mlg:2:10, in text that has a syntax error"),
        ("abs", "size", "built in"),
        ("Length", "Size", "bundled"),
        ("Tool +", "Aid", "outside this project"),
        ("tools", "aids", "name of a file"),
        ("def", "Aid", "no name here"),
    ] {
        let parameters = with(at(&client, "p/new.mlg", text, needle), "newName", new);
        let error = client.refusal("textDocument/rename", parameters);
        assert!(error["code"] == -32803 && error["message"].as_str().unwrap().contains(reason), "{new}: {error}");
    }
    client.refusal("textDocument/prepareRename", at(&client, "p/new.mlg", text, "Length"));
    assert_eq!(client.ask("textDocument/prepareRename", at(&client, "p/new.mlg", text, "const")), Value::Null);
    let prepared = client.ask("textDocument/prepareRename", at(&client, "p/new.mlg", text, "cAbove"));
    assert_eq!((columns(&prepared["range"]), &prepared["placeholder"]), ("3:21-27".to_owned(), &json!("Above")));
}

#[test]
fn edits_carry_versions_and_wait_for_no_proof() {
    let text = "\u{feff}const Ack : nat => nat => nat | Ack 0 n -> n + 1 | Ack (Succ m) 0 -> Ack m 1\n\
                | Ack (Succ m) (Succ n) -> Ack m (Ack (Succ m) n)\n\
                theorem T : ex k : nat. Ack 4 2 = k proof witness 1; ng; qed\neval Ack 4 2 + cT";
    let folder = Folder::with(&[("user.mlg", "import ack\neval Ack 4 2")]);
    folder.write("ack.mlg", "");
    let mut client = Client::start(&folder, json!({"workspace": {"workspaceEdit": {"documentChanges": true}}}));
    client.open("ack.mlg", "");
    client.edit("ack.mlg", 7, text);
    let changes = client.ask("textDocument/rename", with(at(&client, "ack.mlg", text, "Ack"), "newName", "A"));
    let [own, other] = &changes["documentChanges"].as_array().unwrap()[..] else { panic!("{changes}") };
    assert_eq!(own["textDocument"], json!({"uri": client.uri("ack.mlg"), "version": 7}));
    assert_eq!(other["textDocument"], json!({"uri": client.uri("user.mlg"), "version": null}));
    assert_eq!(edited(text, &own["edits"]), text.replace("Ack", "A"));
}

#[test]
fn a_released_script_passes_with_every_declaration_renamed() {
    let folder = Folder::with(&[("a.mlg", &fs::read_to_string(in_project("tests/released/sorting.mlg")).unwrap())]);
    let mut client = Client::start(&folder, json!({}));
    let count = client.ask("workspace/symbol", json!({"query": ""})).as_array().unwrap().len();
    for index in 0..count {
        let symbol = client.ask("workspace/symbol", json!({"query": ""}))[index].take();
        let (text, start) = (folder.read("a.mlg"), &symbol["location"]["range"]["start"]);
        let line = text.split_inclusive('\n').take(start["line"].as_u64().unwrap() as usize).map(str::len);
        let rest = &text[line.sum::<usize>() + start["character"].as_u64().unwrap() as usize..];
        rename(&mut client, &folder, "a.mlg", rest, &format!("Name{index}"));
    }
    assert!(count > 5 && folder.read("a.mlg").contains(&format!("Name{}", count - 1)));
    folder.mlr(&["check", "a.mlg"]).result();
}

#[test]
fn symbols_come_from_the_whole_project_the_closest_first() {
    let folder = project();
    let mut client = start(&folder, json!({}), &["p/app/other.mlg"]);
    client.open("untitled:1", "inductive Dbl : ncprop | Made : Dbl");
    let mut find = |query| {
        let show =
            |it: &Value| format!("{} {} {} {}", it["name"], it["kind"], it["containerName"], place(&it["location"]));
        let found = client.ask("workspace/symbol", json!({"query": query}));
        found.as_array().unwrap().iter().map(|it| show(it).replace('"', "")).collect::<Vec<_>>()
    };
    let doubles = ["Double 12 apart apart.mlg 1:4-10", "Double 12 base base.mlg 4:4-10"];
    assert_eq!(find("dbl"), [&["Dbl 11 untitled:1 untitled:1 0:10-13"], &doubles[..]].concat());
    assert_eq!(find("Node"), ["Node 9 tree base.mlg 2:23-27"]);
    assert_eq!(find("xyz"), [""; 0]);
}

#[test]
fn a_hover_marks_a_theorem_that_rests_on_a_classical_step() {
    let text = "var s : nat => boole
var n : nat
lemma Weak : all s. (not all n. not s n) -> not all n. not s n
proof assume s H; obtain n Yes := H; witness n; use Yes; qed
lemma Plain : all n : nat. n <= n by arith;
lemma Last : 1 < 0 by arith;";
    let folder = Folder::with(&[("a.mlg", text)]);
    let mut client = start(&folder, json!({}), &["a.mlg"]);
    client.diagnostics("a.mlg", 0, &["Last"]);
    let is_marked = |name| {
        let hover = client.ask("textDocument/hover", at(&client, "a.mlg", text, name)).to_string();
        assert!(hover.contains(name), "{hover}");
        hover.contains("// proved classically")
    };
    assert_eq!(["Weak", "Plain"].map(is_marked), [true, false]);
}
