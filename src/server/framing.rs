//! Messages on the wire. `lsp_server` gives up at the first bad one, so reading is done here.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message, Notification};
use serde::Serialize;
use serde_json::{Value, json};

const LENGTH: &str = "content-length:";

/// What is no message.
#[derive(Debug)]
pub struct Malformed {
    /// `null` if none can be made out.
    id: Value,
    code: ErrorCode,
    reason: String,
}

/// The next message, or `None` at the end of the input.
pub fn read(input: &mut impl BufRead) -> Option<Result<Message, Malformed>> {
    let unreadable =
        |reason: String| Malformed { id: Value::Null, code: ErrorCode::ParseError, reason };
    let (mut length, mut has_header) = (None, false);
    loop {
        let mut line = Vec::new();
        input.read_until(b'\n', &mut line).ok().filter(|count| *count > 0)?;
        let line = String::from_utf8_lossy(&line).trim().to_ascii_lowercase();
        // What is left of a message that was longer than it said may stand before the header.
        if let Some((_, number)) = line.rsplit_once(LENGTH) {
            length = number.trim().parse().ok();
        }
        if line.is_empty() && has_header {
            break;
        }
        has_header |= !line.is_empty();
    }
    let Some(length) = length else {
        return Some(Err(unreadable("a message has no `Content-Length`".to_owned())));
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok().filter(|count| *count as u64 == length)?;
    Some(serde_json::from_slice(&body).map_err(|it| unreadable(it.to_string())).and_then(message))
}

fn message(value: Value) -> Result<Message, Malformed> {
    let id = value.get("id").cloned().unwrap_or_default();
    match serde_json::from_value(value) {
        Ok(Message::Notification(_)) if !id.is_null() => None,
        read => read.ok(),
    }
    .ok_or_else(|| Malformed {
        id: if id.is_string() || id.is_number() { id } else { Value::Null },
        code: ErrorCode::InvalidRequest,
        reason: "this is no request, response or notification".to_owned(),
    })
}

/// If the editor has gone, the end of the input says so.
pub fn write(message: impl Into<Message>) {
    _ = message.into().write(&mut io::stdout().lock());
}

pub fn notify(method: &str, params: impl Serialize) {
    write(Notification::new(method.to_owned(), params));
}

pub fn refuse(Malformed { id, code, reason }: Malformed) {
    let error = json!({"code": code as i32, "message": reason});
    let (text, mut out) =
        (json!({"jsonrpc": "2.0", "id": id, "error": error}).to_string(), io::stdout());
    _ = write!(out, "Content-Length: {}\r\n\r\n{text}", text.len()).and_then(|()| out.flush());
}
