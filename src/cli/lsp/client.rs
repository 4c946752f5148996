//! What the editor can take, and what we offer it.

use serde_json::{Value, json};

/// The kinds of symbols and completions that every editor knows are those up to this.
const LAST_BASIC_KIND: u8 = 18;

/// The editor's capabilities.
#[derive(Default)]
pub struct Client(pub Value);

impl Client {
    /// `path` is a JSON pointer.
    pub fn supports(&self, path: &str) -> bool {
        self.0.pointer(path) == Some(&Value::Bool(true))
    }

    /// The formats are listed from the one that it likes best.
    pub fn prefers_markdown(&self) -> bool {
        self.0.pointer("/textDocument/hover/contentFormat/0").is_some_and(|format| format == "markdown")
    }

    pub fn knows_completion_kind(&self, kind: u8) -> bool {
        kind <= LAST_BASIC_KIND || self.0.pointer("/textDocument/completion/completionItemKind/valueSet").is_some()
    }

    pub fn offer(&self) -> Value {
        const WHOLE_TEXT: u8 = 1;
        let prepares = self.supports("/textDocument/rename/prepareSupport");
        let rename = if prepares { json!({"prepareProvider": true}) } else { json!(true) };
        let capabilities = json!({
            "positionEncoding": "utf-16",
            "textDocumentSync": {"openClose": true, "change": WHOLE_TEXT, "save": true},
            "hoverProvider": true,
            "definitionProvider": true,
            "completionProvider": {"triggerCharacters": ["."]},
            "referencesProvider": true,
            "documentHighlightProvider": true,
            "renameProvider": rename,
            "workspaceSymbolProvider": true,
            "documentSymbolProvider": true,
            "inlayHintProvider": true,
            "workspace": {"workspaceFolders": {"supported": true, "changeNotifications": true}},
            "experimental": {"goals": true},
        });
        json!({"capabilities": capabilities, "serverInfo": {"name": "mlr", "version": env!("CARGO_PKG_VERSION")}})
    }
}
