//! The set-ups that are shipped for editors, each driven by a script of `tests/editors/` against the real server.

use std::path::Path;

use crate::support::{Folder, MLR, Outcome, has_tool, in_project};

const BASE: &str = "/// Doubles.
def Twice (n : nat) : nat := n + n
";

/// `𝛼` takes four bytes, and two units in the protocol.
const MAIN: &str = "import std.list
import lib.base
def Broken (𝛼 : list nat) := Twice (Length 𝛼) + Missing
theorem Grows : all 𝛼 : nat. 𝛼 <= Twice 𝛼
proof assume 𝛼; have Same' : 𝛼 = 𝛼 by ng; arith; qed
eval Twice 21
";

/// The goal after `ng` takes as long as the limit on steps allows.
const SLOW: &str = "const Ack : nat => nat => nat
  | Ack Zero n -> Succ n
  | Ack (Succ m) Zero -> Ack m 1
  | Ack (Succ m) (Succ n) -> Ack m (Ack (Succ m) n)
lemma Slow : Ack 4 2 = 1 proof ng;
  arith; qed
lemma Quick : all b n : nat. n<b -> n<b+1 by arith;
";

/// Every reserved word and every tactic, one to a line.
fn words() -> String {
    let spellings = include_str!("../../src/syntax/token.rs").split("#[token(\"").skip(1);
    let spellings = spellings.map(|rest| rest.split_once('"').unwrap().0);
    let reserved = spellings.filter(|it| it.bytes().all(|byte| byte.is_ascii_lowercase()));
    let listed = Folder::with(&[("a.mlg", "lemma L : True by whatever;")]).mlr(&["check", "a.mlg"]).stderr;
    let tactics = listed.lines().next().unwrap().split_once("the tactics are ").unwrap().1.split(", ");
    reserved.chain(tactics).collect::<Vec<_>>().join("\n")
}

/// Runs a script in a folder that holds a project, with `mlr` on the search path.
fn passes(program: &str, arguments: &[&str]) {
    if !has_tool(program) {
        return;
    }
    let folder = Folder::with(&[
        ("my café/mlr.toml", ""),
        ("my café/lib/base.mlg", BASE),
        ("my café/app/main.mlg", MAIN),
        ("slow.mlg", SLOW),
        ("words.txt", &words()),
    ]);
    let search_path = format!("{}:{}", Path::new(&*MLR).parent().unwrap().display(), std::env::var("PATH").unwrap());
    let mut command = folder.command(program, arguments);
    let outcome = Outcome::of(command.env("PATH", search_path).env("HOME", folder.path()).env("LC_ALL", "C.UTF-8"));
    assert_eq!(outcome.result(), "passed", "{}", outcome.stderr);
}

fn path(in_the_project: &str) -> String {
    in_project(in_the_project).display().to_string()
}

#[test]
fn neovim() {
    let (set_up, script) = (path("editors/neovim.lua"), path("tests/editors/neovim.lua"));
    passes("nvim", &["--headless", "-n", "-i", "NONE", "-u", &set_up, "-S", &script]);
}

#[test]
fn emacs_with_eglot() {
    let (mode, script) = (path("editors/mlg-mode.el"), path("tests/editors/emacs.el"));
    passes("emacs", &["--batch", "-f", "package-initialize", "-l", &mode, "-l", &script]);
}

#[test]
fn the_extension_for_vs_code() {
    passes("node", &[&path("tests/editors/vscode.js")]);
}

#[test]
fn the_grammar_and_the_brackets_for_vs_code() {
    passes("node", &[&path("tests/editors/vscode_language.js")]);
}
