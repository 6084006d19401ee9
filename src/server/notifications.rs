//! What the editor says without wanting an answer.

use std::path::Path;

use gen_lsp_types::{
    DidChangeTextDocumentParams, DidChangeWatchedFilesParams, DidChangeWorkspaceFoldersParams,
    DidCloseTextDocumentParams, DidOpenTextDocumentParams, FileChangeType, FileEvent,
};
use lsp_server::Notification;
use serde_json::{from_value, json};

use super::{Phase, Server, framing};
use crate::config;
use crate::load::EXTENSIONS;

impl Server {
    pub(super) fn take_note(&mut self, notification: Notification) {
        let method = notification.method.clone();
        if self.phase == Phase::Serving
            && let Err(error) = self.follow(notification)
        {
            let message = format!("cannot read `{method}`: {error}");
            framing::notify("window/logMessage", json!({"type": 1, "message": message}));
        }
    }

    fn follow(&mut self, Notification { method, params }: Notification) -> serde_json::Result<()> {
        match method.as_str() {
            "initialized" => self.client.begin(),
            "$/cancelRequest" => self.cancel(from_value(params["id"].clone())?),
            "textDocument/didOpen" => {
                let DidOpenTextDocumentParams { text_document } = from_value(params)?;
                let path = self.documents.open(text_document);
                self.board.check_first(path, &self.documents, &self.workers);
            }
            "textDocument/didChange" => {
                let DidChangeTextDocumentParams { text_document: it, content_changes } =
                    from_value(params)?;
                let uri = &it.text_document_identifier.uri;
                if let Some(path) = self.documents.change(uri, it.version, content_changes) {
                    self.board.check_first(path, &self.documents, &self.workers);
                }
            }
            "textDocument/didClose" => {
                let DidCloseTextDocumentParams { text_document } = from_value(params)?;
                self.documents.close(&text_document.uri);
            }
            "textDocument/didSave" if !self.client.abilities.watches_files => {
                self.documents.forget_disk()
            }
            "workspace/didChangeWatchedFiles" => {
                let DidChangeWatchedFilesParams { changes } = from_value(params)?;
                if changes.iter().any(|change| self.matters(change)) {
                    self.documents.forget_disk();
                }
            }
            "workspace/didChangeWorkspaceFolders" => {
                let DidChangeWorkspaceFoldersParams { event } = from_value(params)?;
                let mut roots = self.documents.roots().to_vec();
                roots.retain(|root| event.removed.iter().all(|it| it.uri != *root));
                roots.extend(event.added.into_iter().map(|it| it.uri));
                self.documents.set_folders(roots);
            }
            _ => {}
        }
        Ok(())
    }

    /// Editors also report their own backups, and all that git does.
    fn matters(&self, FileEvent { uri, kind }: &FileEvent) -> bool {
        let path = self.documents.path(uri);
        let is_hidden = |it: &Path| it.iter().any(|name| name.as_encoded_bytes().starts_with(b"."));
        let within =
            self.documents.folder_of(&path).and_then(|it| path.strip_prefix(it.root()).ok());
        match path.extension() {
            _ if path.ends_with(config::FILE_NAME) || path.ends_with(".gitignore") => true,
            _ if self.documents.version(&path).is_some() => *kind != FileChangeType::Changed,
            _ if within.is_some_and(is_hidden) => false,
            Some(ending) if EXTENSIONS.iter().any(|it| ending.eq_ignore_ascii_case(it)) => true,
            ending => path.is_dir() || ending.is_none() && *kind == FileChangeType::Deleted,
        }
    }
}
