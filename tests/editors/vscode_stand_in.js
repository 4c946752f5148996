// As much of `vscode` and `vscode-languageclient` as the extension uses. The client talks to the real server.

const { spawn } = require("node:child_process");
const { EventEmitter } = require("node:events");
const Module = require("node:module");

const manifest = require("../../editors/vscode/package.json");

const events = new EventEmitter();
const on = (name) => (listener) => (events.on(name, listener), { dispose: () => events.off(name, listener) });
const declared = Object.entries(manifest.contributes.configuration.properties);

/** What the test sets and looks at. */
const editor = {
  events,
  settings: Object.fromEntries(declared.map(([name, { default: value }]) => [name, value])),
  commands: {},
  complaints: [],
  sent: [],
  panel: undefined,
  client: undefined,
};

class CancellationTokenSource {
  token = { isCancellationRequested: false, onCancel() {} };
  cancel() {
    if (!this.token.isCancellationRequested) this.token.onCancel();
    this.token.isCancellationRequested = true;
  }
}

const vscode = {
  CancellationTokenSource,
  ViewColumn: { Beside: -2 },
  commands: { registerCommand: (name, run) => (editor.commands[name] = run) },
  languages: { onDidChangeDiagnostics: on("diagnostics") },
  workspace: {
    getConfiguration: (section) => ({ get: (name) => editor.settings[`${section}.${name}`] }),
    onDidChangeConfiguration: on("settings"),
    onDidChangeTextDocument: on("text"),
  },
  window: {
    onDidChangeActiveTextEditor: on("editor"),
    onDidChangeTextEditorSelection: on("selection"),
    showErrorMessage: async (message) => void editor.complaints.push(message),
    createWebviewPanel: () =>
      (editor.panel = {
        visible: true,
        webview: { html: "" },
        onDidDispose: (listener) => events.once("closed", listener),
        dispose: () => ((editor.panel = undefined), events.emit("closed")),
      }),
  },
};

class LanguageClient {
  #awaited = new Map();
  #unread = Buffer.alloc(0);
  #isRunning = false;
  code2ProtocolConverter = {
    asTextDocumentPositionParams: (document, position) => ({ textDocument: { uri: `${document.uri}` }, position }),
  };

  constructor(_name, { command, args }) {
    this.server = spawn(command, args, { stdio: ["pipe", "pipe", "inherit"] });
    this.server.stdout.on("data", (bytes) => this.#read(bytes));
    editor.client = this;
  }

  #read(bytes) {
    this.#unread = Buffer.concat([this.#unread, bytes]);
    for (let head; (head = /^Content-Length: (\d+)\r\n\r\n/.exec(this.#unread)); ) {
      const end = head[0].length + Number(head[1]);
      if (this.#unread.length < end) return;
      const { id, method, params, result, error } = JSON.parse(this.#unread.subarray(head[0].length, end));
      this.#unread = this.#unread.subarray(end);
      if (method === "textDocument/publishDiagnostics") events.emit("diagnostics", { uris: [params.uri] });
      if (!method) this.#awaited.get(id)(result, error);
    }
  }

  send(message) {
    editor.sent.push(message);
    const body = JSON.stringify({ jsonrpc: "2.0", ...message });
    this.server.stdin.write(`Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`);
  }

  sendRequest(method, params, token = {}) {
    const id = this.#awaited.size;
    this.send({ id, method, params });
    token.onCancel = () => this.send({ method: "$/cancelRequest", params: { id } });
    return new Promise((resolve, reject) =>
      this.#awaited.set(id, (result, error) => ((token.onCancel = () => {}), error ? reject(error) : resolve(result))),
    );
  }

  async start() {
    await this.sendRequest("initialize", { processId: null, rootUri: null, capabilities: {} });
    this.send({ method: "initialized", params: {} });
    this.#isRunning = true;
    this.onChange();
  }

  async dispose() {
    this.#isRunning = false;
    await this.sendRequest("shutdown");
    this.send({ method: "exit" });
  }

  isRunning = () => this.#isRunning;
  onDidChangeState = (listener) => (this.onChange = listener);
}

const modules = { vscode, "vscode-languageclient/node": { LanguageClient } };
const load = Module.prototype.require;
Module.prototype.require = function (name) {
  return modules[name] ?? load.call(this, name);
};

module.exports = { editor, manifest, vscode };
