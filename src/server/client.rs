//! What the editor can do, and what it is told that the server can.

use gen_lsp_types::Uri;
use lsp_server::Request;
use serde_json::{Value, json};

use super::framing;
use super::requests::{MODIFIERS, TOKEN_TYPES};
use crate::config;
use crate::load::EXTENSIONS;

/// Names the one kind of work whose progress is shown.
const PROGRESS: &str = "hornscope/checking";

#[derive(Clone, Copy, Default)]
pub struct Abilities {
    pub shows_markdown: bool,
    pub watches_files: bool,
    shows_progress: bool,
    refreshes_hints: bool,
}

#[derive(Default)]
pub struct Client {
    pub abilities: Abilities,
    is_ready: bool,
    is_shown_work: bool,
    requests: i32,
}

impl Client {
    /// Editors differ in what they leave out of `initialize` or add to it, so only what is needed
    /// is read.
    pub fn of(params: &Value) -> Client {
        let at = |path: &str| params["capabilities"].pointer(path).unwrap_or(&Value::Null);
        let formats = at("/textDocument/hover/contentFormat").as_array();
        let abilities = Abilities {
            shows_markdown: formats.is_some_and(|all| all.iter().any(|it| it == "markdown")),
            watches_files: at("/workspace/didChangeWatchedFiles/dynamicRegistration") == true,
            shows_progress: at("/window/workDoneProgress") == true,
            refreshes_hints: at("/workspace/inlayHint/refreshSupport") == true,
        };
        Client { abilities, ..Client::default() }
    }

    /// From now on it may be asked things.
    pub fn begin(&mut self) {
        self.is_ready = true;
        if self.abilities.watches_files {
            let patterns = EXTENSIONS.map(|it| format!("**/*.{it}")).into_iter();
            let patterns =
                patterns.chain([config::FILE_NAME, ".gitignore"].map(|it| format!("**/{it}")));
            let mut watchers: Vec<Value> = patterns.map(|it| json!({"globPattern": it})).collect();
            // Of a folder that is moved or deleted, editors name only the folder.
            watchers.push(json!({"globPattern": "**/*", "kind": 5}));
            let method = "workspace/didChangeWatchedFiles";
            let watching =
                json!({"id": method, "method": method, "registerOptions": {"watchers": watchers}});
            self.ask("client/registerCapability", json!({"registrations": [watching]}));
        }
    }

    pub fn show_work(&mut self, is_busy: bool) {
        if !self.is_ready || is_busy == self.is_shown_work {
            return;
        }
        self.is_shown_work = is_busy;
        if self.abilities.shows_progress {
            let value = if is_busy {
                self.ask("window/workDoneProgress/create", json!({"token": PROGRESS}));
                json!({"kind": "begin", "title": "Checking"})
            } else {
                json!({"kind": "end"})
            };
            framing::notify("$/progress", json!({"token": PROGRESS, "value": value}));
        }
        // The hints of one file depend on the text of others.
        if self.abilities.refreshes_hints && !is_busy {
            self.ask("workspace/inlayHint/refresh", Value::Null);
        }
    }

    /// No answer is of any use.
    fn ask(&mut self, method: &str, params: Value) {
        self.requests = self.requests.wrapping_add(1);
        framing::write(Request::new(self.requests.into(), method.to_owned(), params));
    }
}

/// The folders that `initialize` names.
pub fn folders(params: &Value) -> Vec<Uri> {
    let listed = params["workspaceFolders"].as_array().filter(|all| !all.is_empty());
    let uris =
        listed.map_or(vec![&params["rootUri"]], |all| all.iter().map(|it| &it["uri"]).collect());
    uris.into_iter().filter_map(|uri| Some(uri.as_str()?.into())).collect()
}

/// The answer to `initialize`.
pub fn welcome() -> Value {
    json!({
        "serverInfo": {"name": "hornscope", "version": env!("CARGO_PKG_VERSION")},
        "capabilities": {
            "positionEncoding": "utf-16",
            "textDocumentSync": {"openClose": true, "change": 2, "save": true},
            "hoverProvider": true,
            "inlayHintProvider": true,
            "codeActionProvider": {"codeActionKinds": ["quickfix", "refactor.rewrite"]},
            "definitionProvider": true,
            "referencesProvider": true,
            "documentHighlightProvider": true,
            "callHierarchyProvider": true,
            "renameProvider": {"prepareProvider": true},
            "completionProvider": {"triggerCharacters": [":"]},
            "signatureHelpProvider": {"triggerCharacters": ["(", ","]},
            "documentSymbolProvider": true,
            "workspaceSymbolProvider": true,
            "semanticTokensProvider": {
                "legend": {"tokenTypes": TOKEN_TYPES, "tokenModifiers": MODIFIERS},
                "full": true,
            },
            "workspace": {"workspaceFolders": {"supported": true, "changeNotifications": true}},
        },
    })
}
