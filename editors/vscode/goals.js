// @ts-check
const vscode = require("vscode");

/** @typedef {import("vscode-languageclient/node").LanguageClient} LanguageClient */

const DEBOUNCE_MS = 80;
const PATIENCE_MS = 400;
const REQUEST_CANCELLED = -32800;
const CONTENT_MODIFIED = -32801;

/** Other schemes, such as that of a Git diff, hold old texts whose imports cannot be found. */
const SCHEMES = ["file", "untitled"];

/** @type {(editor: vscode.TextEditor) => boolean} */
const isTheory = ({ document }) => document.languageId === "mlg" && SCHEMES.includes(document.uri.scheme);

/** @param {string} text */
function page(text) {
  return `<!DOCTYPE html>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
  pre {
    font: var(--vscode-editor-font-size) / 1.4 var(--vscode-editor-font-family);
    color: var(--vscode-editor-foreground);
    white-space: pre-wrap;
    overflow-wrap: anywhere;
  }
</style>
<pre>${text.replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`)}</pre>`;
}

/** A panel beside the editor, with the goals at the cursor. */
class GoalView {
  /** @type {vscode.WebviewPanel | undefined} */
  #panel;
  /** Cancelled as soon as its answer would be stale. */
  #request = new vscode.CancellationTokenSource();
  /** The last editor of a theory, which stays the subject while the panel has the focus.
   * @type {vscode.TextEditor | undefined} */
  #editor;
  #client;
  #listeners;

  /** @param {() => LanguageClient | undefined} client */
  constructor(client) {
    this.#client = client;
    /** @param {readonly vscode.Uri[]} uris */
    const changed = (uris) => uris.some((uri) => `${uri}` === `${this.#editor?.document.uri}`) && this.refresh();
    this.#listeners = [
      vscode.window.onDidChangeActiveTextEditor(() => this.refresh()),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => isTheory(textEditor) && this.refresh()),
      vscode.workspace.onDidChangeTextDocument(({ document }) => changed([document.uri])),
      // A changed import changes the goals too, and this is the only sign of it.
      vscode.languages.onDidChangeDiagnostics(({ uris }) => changed(uris)),
    ];
  }

  toggle() {
    if (this.#panel?.visible) return void this.#panel.dispose();
    if (this.#panel) return this.#panel.reveal(undefined, true);
    const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    this.#panel = vscode.window.createWebviewPanel("mlr.goals", "Goals", place, { localResourceRoots: [] });
    this.#panel.onDidDispose(() => {
      this.#panel = undefined;
      this.#request.cancel();
    });
    this.refresh();
  }

  refresh() {
    const active = vscode.window.activeTextEditor;
    if (active && isTheory(active)) this.#editor = active;
    this.#request.cancel();
    const { token } = (this.#request = new vscode.CancellationTokenSource());
    /** @param {string | undefined} text */
    const show = (text) => {
      if (text !== undefined && this.#panel && !token.isCancellationRequested) this.#panel.webview.html = page(text);
    };
    setTimeout(async () => {
      if (!this.#panel || token.isCancellationRequested) return;
      const late = setTimeout(show, PATIENCE_MS, "Checking…");
      show(await this.#ask(token));
      clearTimeout(late);
    }, DEBOUNCE_MS);
  }

  /**
   * @param {vscode.CancellationToken} token
   * @returns {Promise<string | undefined>} what to show, unless a newer request is due
   */
  async #ask(token) {
    const client = this.#client();
    if (!client?.isRunning()) return "The server is not running.";
    if (!this.#editor || this.#editor.document.isClosed) return "The cursor is not in a proof.";
    const place = client.code2ProtocolConverter.asTextDocumentPositionParams(
      this.#editor.document,
      this.#editor.selection.active,
    );
    try {
      /** @type {{ text: string } | null} */
      const result = await client.sendRequest("mlr/goals", place, token);
      return result?.text ?? "The cursor is not in a proof.";
    } catch (failure) {
      const { code, message } = /** @type {{ code?: number, message: string }} */ (failure);
      return code === REQUEST_CANCELLED || code === CONTENT_MODIFIED ? undefined : message;
    }
  }

  dispose() {
    this.#panel?.dispose();
    this.#listeners.forEach((listener) => listener.dispose());
  }
}

module.exports = { GoalView, SCHEMES };
