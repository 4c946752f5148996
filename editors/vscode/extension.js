// @ts-check
const { execFile } = require("node:child_process");
const { homedir } = require("node:os");
const { promisify } = require("node:util");
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");
const { GoalView, SCHEMES } = require("./goals");

/** @type {LanguageClient | undefined} */
let client;
/** One restart ends before the next begins. */
let restarts = Promise.resolve();

/** @param {string} program */
async function complainOf(program) {
  const message = `Cannot run "${program}". Put mlr on your PATH, or give its full path in the setting mlr.path.`;
  if (await vscode.window.showErrorMessage(message, "Open Settings")) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "mlr.path");
  }
}

async function stop() {
  const old = client;
  client = undefined;
  // This fails for a server that has died, which is as good as stopped.
  await old?.dispose().catch(() => {});
}

/** @param {GoalView} goals */
async function start(goals) {
  const command = (vscode.workspace.getConfiguration("mlr").get("path") || "mlr").replace(/^~(?=[\\/])/, homedir);
  const options = { cwd: vscode.workspace.workspaceFolders?.[0]?.uri.fsPath, timeout: 30_000 };
  try {
    await promisify(execFile)(command, ["--version"], options);
  } catch {
    void complainOf(command);
    return;
  }
  const documentSelector = SCHEMES.map((scheme) => ({ scheme, language: "mlg" }));
  client = new LanguageClient("mlr", { command, args: ["lsp"] }, { documentSelector });
  client.onDidChangeState(() => goals.refresh());
  // The client reports a failure itself.
  await client.start().catch(() => {});
}

/** @param {vscode.ExtensionContext} context */
exports.activate = (context) => {
  const goals = new GoalView(() => client);
  const restart = () => (restarts = restarts.then(stop).then(() => start(goals)));
  context.subscriptions.push(
    goals,
    vscode.commands.registerCommand("mlr.toggleGoals", () => goals.toggle()),
    vscode.commands.registerCommand("mlr.restart", restart),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("mlr.path") && restart()),
  );
  if (vscode.workspace.getConfiguration("mlr").get("showGoalsAtStart")) goals.toggle();
  return restart();
};

/** @returns {Promise<void>} */
exports.deactivate = () => restarts.then(stop);
