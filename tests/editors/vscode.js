// Drives the extension on the files that `editor.rs` writes.

const assert = require("node:assert/strict");
const { readFileSync, writeFileSync } = require("node:fs");
const { setTimeout: sleep } = require("node:timers/promises");
const { pathToFileURL } = require("node:url");
const { editor, manifest, vscode } = require("./vscode_stand_in");
const extension = require("../../editors/vscode");

/** The panel's text. Any markup in it counts as none. */
const goals = () =>
  /<pre>([^<>]*)<\/pre>$/.exec(editor.panel.webview.html)?.[1].replace(/&#(\d+);/g, (_, n) => String.fromCharCode(n));
const count = (method) => editor.sent.filter((it) => it.method === method).length;

async function becomes(look, wanted) {
  for (const deadline = Date.now() + 120_000; look() !== wanted && Date.now() < deadline; ) await sleep(10);
  assert.equal(look(), wanted);
}

function open(file) {
  const uri = Object.assign(pathToFileURL(file), { scheme: "file" });
  const document = { uri, languageId: "mlg", version: 1, text: readFileSync(file, "utf8") };
  editor.client.send({ method: "textDocument/didOpen", params: { textDocument: document } });
  vscode.window.activeTextEditor = { document, selection: { active: { line: 0, character: 0 } } };
}

function go(word) {
  const textEditor = vscode.window.activeTextEditor;
  const before = textEditor.document.text.split(word)[0].split("\n");
  textEditor.selection.active = { line: before.length - 1, character: before.at(-1).length };
  editor.events.emit("selection", { textEditor });
}

function change(old, replacement) {
  const { document } = vscode.window.activeTextEditor;
  document.text = document.text.replace(old, replacement);
  const textDocument = { uri: document.uri, version: ++document.version };
  const contentChanges = [{ text: document.text }];
  editor.client.send({ method: "textDocument/didChange", params: { textDocument, contentChanges } });
  editor.events.emit("text", { document });
}

async function run() {
  editor.settings["mlr.path"] = "/nowhere/mlr";
  await extension.activate({ subscriptions: [] });
  assert.deepEqual(Object.keys(editor.commands), manifest.contributes.commands.map((it) => it.command));
  assert.match(editor.complaints.pop(), /Cannot run "\/nowhere\/mlr".*mlr\.path/);
  await becomes(goals, "The server is not running.");
  editor.settings["mlr.path"] = "mlr";
  editor.events.emit("settings", { affectsConfiguration: (name) => name === "mlr.path" });
  await becomes(goals, "The cursor is not in a proof.");

  open("my café/app/main.mlg");
  go("assume");
  await becomes(goals, "⊢ all 𝛼 : nat. 𝛼 <= Twice 𝛼");
  go("arith");
  await becomes(goals, "𝛼 : nat\nSame' : 𝛼 = 𝛼\n⊢ 𝛼 <= Twice 𝛼");
  change("<= Twice 𝛼", "<= Twice 𝛼 + 1");
  await becomes(goals, "𝛼 : nat\nSame' : 𝛼 = 𝛼\n⊢ 𝛼 <= Twice 𝛼 + 1");

  // Only the diagnostics tell that an import has changed.
  change("have Same' : 𝛼 = 𝛼 by ng;", "unfold Twice;");
  go("arith");
  await becomes(goals, "𝛼 : nat\n⊢ 𝛼 <= 𝛼 + 𝛼 + 1");
  writeFileSync("my café/lib/base.mlg", "def Twice (n : nat) : nat := 2 * n");
  await becomes(goals, "𝛼 : nat\n⊢ 𝛼 <= 2 * 𝛼 + 1");

  open("slow.mlg");
  vscode.window.activeTextEditor.selection.active = { line: 5, character: 2 };
  editor.events.emit("editor");
  await becomes(goals, "Checking…");
  const [asked, cancelled] = [count("mlr/goals"), count("$/cancelRequest")];
  ["const", "lemma", "Quick", "all b", "n<b", "arith;\n"].forEach(go);
  assert.equal(count("$/cancelRequest"), cancelled + 1);
  await becomes(goals, "⊢ all b n : nat. n < b -> n < b + 1");
  assert.ok(count("mlr/goals") < asked + 6, "each move was asked about");

  editor.commands["mlr.toggleGoals"]();
  assert.equal(editor.panel, undefined);
  editor.commands["mlr.toggleGoals"]();
  await becomes(goals, "⊢ all b n : nat. n < b -> n < b + 1");
  await extension.deactivate();
  await becomes(() => editor.client.server.exitCode, 0);
  assert.deepEqual(editor.complaints, []);
  console.log("passed");
}

run();
