//! An editor, as far as a language server can tell.

#![allow(dead_code, reason = "each program uses a part")]

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

/// A server that says nothing for so long has hung.
const PATIENCE: Duration = Duration::from_secs(180);

pub struct Editor {
    pub server: Child,
    messages: Receiver<Value>,
    pub root: PathBuf,
    /// The text and version of each open file, by its name.
    pub open: BTreeMap<String, (String, i64)>,
    /// The last that were published, by URI.
    pub diagnostics: BTreeMap<String, Vec<Value>>,
    /// Everything that has been received.
    pub log: Vec<Value>,
    is_busy: bool,
    requests: i64,
}

impl Editor {
    /// Starts `hornscope server` with one folder.
    pub fn on(root: &Path) -> Editor {
        let mut editor = Editor::before_greeting(root);
        editor.greet(&[""]);
        editor
    }

    pub fn before_greeting(root: &Path) -> Editor {
        Editor::with(Command::new(env!("CARGO_BIN_EXE_hornscope")).arg("server"), root)
    }

    pub fn with(command: &mut Command, root: &Path) -> Editor {
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, (sender, messages)) =
            (BufReader::new(server.stdout.take().unwrap()), channel());
        std::thread::spawn(
            move || while read(&mut output).is_some_and(|it| sender.send(it).is_ok()) {},
        );
        let (open, diagnostics, log) = Default::default();
        let root = root.to_owned();
        Editor { server, messages, root, open, diagnostics, log, is_busy: false, requests: 0 }
    }

    /// Names some folders under the root as the workspace.
    pub fn greet(&mut self, folders: &[&str]) -> Value {
        let folders: Vec<Value> =
            folders.iter().map(|it| json!({"uri": self.uri(it), "name": it})).collect();
        let capabilities = json!({
            "window": {"workDoneProgress": true},
            "workspace": {"didChangeWatchedFiles": {"dynamicRegistration": true}},
            "textDocument": {"hover": {"contentFormat": ["markdown"]}},
        });
        let root = folders.first().map(|it| it["uri"].clone());
        let params =
            json!({"rootUri": root, "workspaceFolders": folders, "capabilities": capabilities});
        let welcome = self.ask("initialize", params);
        self.tell("initialized", json!({}));
        welcome
    }

    /// A name with a colon is a URI already.
    pub fn uri(&self, name: &str) -> String {
        if name.contains(':') {
            return name.to_owned();
        }
        let path = self.root.join(name);
        let parts = path.to_str().unwrap().split('/').filter(|part| !part.is_empty());
        let kept = const { &NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'_') };
        parts.fold("file://".to_owned(), |uri, it| {
            format!("{uri}/{}", utf8_percent_encode(it, kept))
        })
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send(&mut self, body: &str) {
        self.write(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn tell(&mut self, method: &str, params: Value) {
        self.send(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    /// Sends a request, and gives its id.
    pub fn begin(&mut self, method: &str, params: Value) -> i64 {
        self.requests += 1;
        let id = self.requests;
        self.send(
            &json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params}).to_string(),
        );
        id
    }

    pub fn response(&mut self, method: &str, params: Value) -> Value {
        let id = self.begin(method, params);
        self.until(|it| it["id"] == id && it.get("method").is_none())
    }

    #[track_caller]
    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        let response = self.response(method, params);
        response.get("result").unwrap_or_else(|| panic!("{method}: {response}")).clone()
    }

    /// The next message that fits.
    pub fn until(&mut self, fits: impl Fn(&Value) -> bool) -> Value {
        self.within(PATIENCE, fits).expect("the server says what is waited for")
    }

    pub fn within(&mut self, time: Duration, fits: impl Fn(&Value) -> bool) -> Option<Value> {
        loop {
            let message = self.messages.recv_timeout(time).ok()?;
            let params = &message["params"];
            match message["method"].as_str() {
                Some("$/progress") => self.is_busy = params["value"]["kind"] != "end",
                Some("textDocument/publishDiagnostics") => {
                    let all = params["diagnostics"].as_array().unwrap().clone();
                    self.diagnostics.insert(params["uri"].as_str().unwrap().to_owned(), all);
                }
                _ => {}
            }
            self.log.push(message.clone());
            if fits(&message) {
                return Some(message);
            }
        }
    }

    /// Waits until the server has checked all that it has been told.
    pub fn settle(&mut self) {
        self.response("test/barrier", json!({}));
        while self.is_busy {
            self.until(|it| it["method"] == "$/progress");
        }
    }

    pub fn open(&mut self, name: &str) {
        self.open_as(name, &std::fs::read_to_string(self.root.join(name)).unwrap());
    }

    pub fn open_as(&mut self, name: &str, text: &str) {
        self.open.insert(name.to_owned(), (text.to_owned(), 1));
        let document =
            json!({"uri": self.uri(name), "languageId": "prolog", "version": 1, "text": text});
        self.tell("textDocument/didOpen", json!({"textDocument": document}));
    }

    pub fn close(&mut self, name: &str) {
        self.open.remove(name);
        self.tell("textDocument/didClose", self.document(name));
    }

    /// Replaces some bytes of an open file, and gives its new version.
    pub fn edit(&mut self, name: &str, bytes: std::ops::Range<usize>, new: &str) -> i64 {
        let uri = self.uri(name);
        let (text, version) = self.open.get_mut(name).unwrap();
        let range = json!({"start": position(text, bytes.start), "end": position(text, bytes.end)});
        text.replace_range(bytes, new);
        *version += 1;
        let (version, changes) = (*version, json!([{"range": range, "text": new}]));
        let params =
            json!({"textDocument": {"uri": uri, "version": version}, "contentChanges": changes});
        self.tell("textDocument/didChange", params);
        version
    }

    pub fn replace(&mut self, name: &str, old: &str, new: &str) -> i64 {
        let start = self.open[name].0.find(old).unwrap();
        self.edit(name, start..start + old.len(), new)
    }

    pub fn document(&self, name: &str) -> Value {
        json!({"textDocument": {"uri": self.uri(name)}})
    }

    /// The place of the `^` in a piece of an open file, as the parameters of any request.
    #[track_caller]
    pub fn at(&self, name: &str, marked: &str) -> Value {
        let text = &self.open[name].0;
        let start = text.find(&marked.replacen('^', "", 1)).expect("the file has that text");
        let position = position(text, start + marked.find('^').unwrap());
        json!({
            "textDocument": {"uri": self.uri(name)},
            "position": position,
            "range": {"start": position, "end": position},
            "context": {"includeDeclaration": true, "diagnostics": []},
        })
    }

    /// Each diagnostic of a file as `line code`, with lines counted from 1.
    pub fn codes(&self, name: &str) -> Vec<String> {
        let all = self.diagnostics.get(&self.uri(name)).into_iter().flatten();
        let line = |it: &Value| it["range"]["start"]["line"].as_u64().unwrap() + 1;
        all.map(|it| format!("{} {}", line(it), it["code"].as_str().unwrap())).collect()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        drop(self.server.stdin.take());
        _ = self.server.kill().and_then(|()| self.server.wait());
    }
}

pub fn position(text: &str, offset: usize) -> Value {
    let line = text[..offset].rsplit('\n').next().unwrap();
    json!({"line": text[..offset].matches('\n').count(), "character": line.encode_utf16().count()})
}

pub fn offset(text: &str, wanted: &Value) -> usize {
    let line = wanted["line"].as_u64().unwrap() as usize;
    let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
    let mut offsets = (start..=text.len()).filter(|at| text.is_char_boundary(*at));
    offsets.find(|at| position(text, *at) == *wanted).expect("the position is in the text")
}

fn read(output: &mut impl BufRead) -> Option<Value> {
    let mut length = None;
    for line in output.by_ref().lines().map_while(Result::ok).take_while(|it| !it.is_empty()) {
        length = line.strip_prefix("Content-Length: ").and_then(|it| it.parse().ok()).or(length);
    }
    serde_json::from_reader(output.take(length?)).ok()
}
