//! A verdict is about the present text of each import, be it on disk or in the editor.

use std::fs;

use serde_json::json;

use super::client::Client;
use crate::support::{Folder, MLR};

const USER: &str = "import b\nlemma L : B = 1 by ng;";

/// A file that is written in place is empty for a moment.
fn replace(folder: &Folder, name: &str, text: &str) {
    folder.write("new", text);
    fs::rename(folder.path().join("new"), folder.path().join(name)).unwrap();
}

#[test]
fn it_follows_the_disk_and_forgets_a_removed_import() {
    let folder = Folder::with(&[("b.mlg", "def B := 1"), ("bad.mlg", "def Wrong := Unknown")]);
    let mut client = Client::start(&folder, json!({}));
    client.open("a.mlg", USER);
    client.diagnostics("a.mlg", 0, &[]);
    replace(&folder, "b.mlg", "def B := 2");
    client.diagnostics("a.mlg", 0, &["in `L`"]);
    replace(&folder, "b.mlg", "def B := 1");
    client.diagnostics("a.mlg", 0, &[]);
    client.edit("a.mlg", 1, &format!("import bad\n{USER}"));
    client.diagnostics("a.mlg", 1, &["an import has an error"]);
    client.edit("a.mlg", 2, USER);
    client.diagnostics("a.mlg", 2, &[]);
    replace(&folder, "bad.mlg", "def Right := 1");
    client.edit("a.mlg", 3, &format!("import bad\n{USER}\ndef Also := Right"));
    client.diagnostics("a.mlg", 3, &[]);
}

#[test]
fn it_asks_to_be_told_of_files() {
    let folder = Folder::with(&[]);
    let mut client =
        Client::start(&folder, json!({"workspace": {"didChangeWatchedFiles": {"dynamicRegistration": true}}}));
    let registration =
        client.wait(|it| it["method"] == "client/registerCapability")["params"]["registrations"][0].take();
    assert_eq!(registration["registerOptions"]["watchers"][0]["globPattern"], "**/*.mlg");
    client.open("a.mlg", USER);
    client.diagnostics("a.mlg", 0, &["there is no `b.mlg`"]);
    replace(&folder, "b.mlg", "def B := 1");
    client.tell("workspace/didChangeWatchedFiles", json!({"changes": [{"uri": client.uri("b.mlg"), "type": 1}]}));
    client.diagnostics("a.mlg", 0, &[]);
}

#[test]
fn an_open_import_counts_as_the_editor_has_it() {
    let folder = Folder::with(&[("b.mlg", "def B := 1")]);
    let mut client = Client::start(&folder, json!({}));
    client.open("a.mlg", USER);
    client.diagnostics("a.mlg", 0, &[]);
    client.open("b.mlg", "\n\ndef B := 2");
    assert_eq!(client.ask("textDocument/definition", client.at("a.mlg", 1, 10))["range"]["start"]["line"], 2);
    client.diagnostics("a.mlg", 0, &["in `L`"]);
    client.tell("textDocument/didClose", json!({"textDocument": {"uri": client.uri("b.mlg")}}));
    client.diagnostics("a.mlg", 0, &[]);
}

#[test]
fn a_bundled_theory_opens_without_a_warning_in_any_server() {
    let folder = Folder::with(&[]);
    let (mut client, mut other) = (Client::start(&folder, json!({})), Client::start(&folder, json!({})));
    client.open("a.mlg", "import std.vec\neval Length\neval At");
    let mut copies = Vec::new();
    for line in [1, 2] {
        let uri = client.ask("textDocument/definition", client.at("a.mlg", line, 6))["uri"].take();
        copies.push(uri.as_str().unwrap().to_owned());
    }
    for uri in copies {
        let path = uri.strip_prefix("file://").unwrap();
        assert!(fs::metadata(path).unwrap().permissions().readonly());
        other.open(&uri, &fs::read_to_string(path).unwrap());
        let published = other.wait(|it| it["params"]["uri"] == *uri);
        assert_eq!(published["params"]["diagnostics"], json!([]));
    }
}

#[test]
fn the_imported_library_gets_into_the_cache() {
    let folder = Folder::with(&[]);
    let cache = folder.path().join("cache");
    let mut client = Client::run(&folder, folder.command(&MLR, &["lsp"]).env("MLR_CACHE_DIR", &cache));
    client.ask("initialize", json!({"capabilities": {}}));
    client.open("a.mlg", "import std.list");
    client.diagnostics("a.mlg", 0, &[]);
    let is_filled = || fs::read_dir(&cache).is_ok_and(|mut entries| entries.next().is_some());
    assert!((0..1500).any(|_| {
        std::thread::sleep(std::time::Duration::from_millis(100));
        is_filled()
    }));
}
