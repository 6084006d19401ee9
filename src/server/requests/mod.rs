//! Each request, put to [`crate::editor`] and worded as the protocol wants it.

mod changes;
mod information;
mod navigation;

use std::path::PathBuf;
use std::sync::Arc;

use gen_lsp_types::{Position, Range, Uri};
pub use information::{MODIFIERS, TOKEN_TYPES};
use lsp_server::ErrorCode;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::client::Abilities;
use super::documents::Documents;
use super::places::{Places, offset};
use super::uris::Uris;
use super::workers::{Lane, Question, Refusal};
use crate::editor::{Cursor, Fault, Folder, Index, Part, Snapshot, Urgency};
use crate::syntax::{SourceId, Span};

/// A request about one file, with the texts as they were when it came.
struct Asked {
    snapshot: Arc<Snapshot>,
    path: PathBuf,
    uris: Arc<Uris>,
    abilities: Abilities,
}

/// Why an answer could not be worked out.
struct Failed(Refusal);

type Answer<T> = Result<T, Failed>;

/// The work that a request takes, and where it is to be done.
pub fn prepare(
    method: &str,
    params: Value,
    documents: &Documents,
    abilities: Abilities,
) -> Result<(Lane, Question), Refusal> {
    use Lane::{Inference, Project, Text};

    let it = Request { params, documents, abilities };
    match method {
        "textDocument/hover" => it.on(Inference, information::hover),
        "textDocument/inlayHint" => it.on(Inference, information::hints),
        "textDocument/completion" => it.on(Text, information::completion),
        "textDocument/signatureHelp" => it.on(Text, information::signature),
        "textDocument/semanticTokens/full" => it.on(Text, information::tokens),
        "textDocument/codeAction" => it.on(Inference, changes::actions),
        "textDocument/prepareRename" => it.on(Project, changes::prepare_rename),
        "textDocument/rename" => it.on(Project, changes::rename),
        "textDocument/definition" => it.on(Text, navigation::definition),
        "textDocument/documentHighlight" => it.on(Text, navigation::highlights),
        "textDocument/documentSymbol" => it.on(Text, navigation::symbols),
        "textDocument/references" => it.on(Project, navigation::references),
        "textDocument/prepareCallHierarchy" => it.on(Project, navigation::hierarchy),
        "callHierarchy/incomingCalls" => it.on(Project, navigation::callers),
        "callHierarchy/outgoingCalls" => it.on(Project, navigation::callees),
        "workspace/symbol" => {
            let snapshots = documents.folders.iter().map(|it| Arc::clone(it.snapshot()));
            let (snapshots, uris) = (Vec::from_iter(snapshots), Arc::clone(&documents.uris));
            let params = read(it.params)?;
            Ok((Project, question(move || Ok(navigation::search(&snapshots, &uris, params)))))
        }
        _ => Err((ErrorCode::MethodNotFound, format!("there is no request `{method}`"))),
    }
}

struct Request<'a> {
    params: Value,
    documents: &'a Documents,
    abilities: Abilities,
}

impl Request<'_> {
    fn on<P: DeserializeOwned + Send + 'static, R: Serialize + 'static>(
        self,
        lane: Lane,
        answer: fn(&Asked, P) -> Answer<R>,
    ) -> Result<(Lane, Question), Refusal> {
        let Request { params, documents, abilities } = self;
        let subject = params.get("textDocument").unwrap_or(&params["item"]);
        let path = documents.path(&read::<Uri>(subject["uri"].clone())?);
        let snapshot = match documents.folder_of(&path) {
            Some(folder) => Arc::clone(folder.snapshot()),
            None => Arc::clone(Folder::new(path.clone()).snapshot()),
        };
        let asked = Asked { snapshot, path, uris: Arc::clone(&documents.uris), abilities };
        let params = read(params)?;
        Ok((lane, question(move || answer(&asked, params))))
    }
}

fn read<P: DeserializeOwned>(params: Value) -> Result<P, Refusal> {
    serde_json::from_value(params).map_err(|error| (ErrorCode::InvalidParams, error.to_string()))
}

fn question<R: Serialize>(answer: impl FnOnce() -> Answer<R> + Send + 'static) -> Question {
    Box::new(|| {
        let result = answer().map_err(|Failed(refusal)| refusal)?;
        serde_json::to_value(result).map_err(|error| (ErrorCode::InternalError, error.to_string()))
    })
}

impl Asked {
    fn part(&self) -> Answer<Arc<Part>> {
        Ok(self.snapshot.part(&self.path)?)
    }

    /// For what editors ask by themselves after each key, and ask again if they are refused so.
    fn current_part(&self) -> Answer<Arc<Part>> {
        match self.snapshot.is_outdated() {
            true => Err(Failed((ErrorCode::ContentModified, "the text has changed".to_owned()))),
            false => self.part(),
        }
    }

    /// Looks at a position in the file alone.
    fn in_part<T>(&self, at: Position, look: impl FnOnce(Cursor, &Places) -> T) -> Answer<T> {
        let part = self.part()?;
        Ok(look(cursor(&part, part.source, at), &self.places(&part)))
    }

    /// Looks at it in the whole project, unless that leaves the file out.
    fn in_whole<T>(&self, at: Position, look: impl FnOnce(Cursor, &Places) -> T) -> Answer<T> {
        let whole = self.snapshot.whole(Urgency::Now)?;
        match whole.source_at(&self.path).filter(|it| whole.project.source(*it).is_users) {
            Some(source) => Ok(look(cursor(whole, source, at), &self.places(whole))),
            None => self.in_part(at, look),
        }
    }

    fn places<'a>(&'a self, index: &'a Index) -> Places<'a> {
        Places::new(&index.project, &self.uris)
    }
}

fn cursor(index: &Index, source: SourceId, at: Position) -> Cursor<'_> {
    Cursor { index, source, offset: offset(&index.project.source(source).text, at) as u32 }
}

fn span(index: &Index, source: SourceId, range: Range) -> Span {
    let [start, end] = [range.start, range.end].map(|at| cursor(index, source, at).offset);
    Span { source, start, end }
}

impl From<Fault> for Failed {
    fn from(Fault(message): Fault) -> Failed {
        Failed((ErrorCode::RequestFailed, message))
    }
}
