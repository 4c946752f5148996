// @ts-check
const { LanguageClient } = require("vscode-languageclient/node");

const client = new LanguageClient("mlr", { command: "mlr", args: ["lsp"] }, { documentSelector: [{ language: "mlg" }] });

/** @type {() => Promise<void>} */
exports.activate = () => client.start();

/** @type {() => Promise<void>} */
exports.deactivate = () => client.stop();
