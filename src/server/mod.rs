//! The language server: messages in, messages out. Knows nothing of algorithms.
//!
//! One thread owns all state and writes every message. It hands each question, with a snapshot of
//! the texts, to one of the [`workers`], and so never waits for an analysis.

mod client;
mod diagnostics;
mod documents;
mod framing;
mod notifications;
mod places;
mod requests;
mod uris;
mod workers;

use std::collections::HashMap;
use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};

use client::Client;
use diagnostics::{Board, Report};
use documents::Documents;
use framing::Malformed;
use lsp_server::{ErrorCode, Message, Request, RequestId, Response};
use serde_json::Value;
use workers::Workers;

/// What the main thread waits for.
enum Event {
    Received(Result<Message, Malformed>),
    /// The editor has gone.
    Closed,
    Answered(Response),
    Diagnosed(Report),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

struct Server {
    phase: Phase,
    client: Client,
    documents: Documents,
    board: Board,
    workers: Workers,
    /// The requests that wait for an answer, each with whether it is still wanted.
    pending: HashMap<RequestId, Arc<AtomicBool>>,
}

/// Serves the editor on standard input and output. Gives whether it asked for the end.
pub fn run() -> bool {
    let (sender, events) = mpsc::channel();
    let Ok(workers) = Workers::start(sender.clone()) else { return false };
    std::thread::spawn(move || {
        let mut input = io::stdin().lock();
        while let Some(message) = framing::read(&mut input) {
            _ = sender.send(Event::Received(message));
        }
        _ = sender.send(Event::Closed);
    });
    let (client, documents, board, pending) = Default::default();
    let mut server = Server { phase: Phase::Starting, client, documents, board, workers, pending };
    for event in events {
        match event {
            Event::Closed => break,
            Event::Received(Ok(Message::Notification(it))) if it.method == "exit" => break,
            Event::Received(Ok(Message::Notification(it))) => server.take_note(it),
            Event::Received(Ok(Message::Request(request))) => server.take_request(request),
            Event::Received(Ok(Message::Response(_))) => {}
            Event::Received(Err(malformed)) => framing::refuse(malformed),
            Event::Answered(response) => server.answer(response),
            Event::Diagnosed(report) => server.board.post(report, &server.documents),
        }
        if server.phase == Phase::Serving {
            server.board.keep_up(&server.documents, &server.workers);
            server.client.show_work(server.board.is_busy());
        }
    }
    let is_orderly = server.phase == Phase::ShutDown;
    // Freeing it would take longer than the process has left.
    std::mem::forget(server);
    is_orderly
}

impl Server {
    fn take_request(&mut self, Request { id, method, params }: Request) {
        let refusal = |code: ErrorCode, message: &str| Err((code, message.to_owned()));
        let result = match (self.phase, method.as_str()) {
            (Phase::Starting, "initialize") => {
                (self.phase, self.client) = (Phase::Serving, Client::of(&params));
                self.documents.set_folders(client::folders(&params));
                Ok(client::welcome())
            }
            (Phase::Starting, _) => {
                refusal(ErrorCode::ServerNotInitialized, "`initialize` must come first")
            }
            (Phase::ShutDown, _) => refusal(ErrorCode::InvalidRequest, "the server is shut down"),
            (_, "initialize") => refusal(ErrorCode::InvalidRequest, "the server has started"),
            (_, "shutdown") => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            _ => match requests::prepare(&method, params, &self.documents, self.client.abilities) {
                Ok((lane, question)) => {
                    let is_wanted = Arc::new(AtomicBool::new(true));
                    self.pending.insert(id.clone(), Arc::clone(&is_wanted));
                    return self.workers.answer(lane, id, is_wanted, question);
                }
                Err(refusal) => Err(refusal),
            },
        };
        framing::write(workers::response(id, result));
    }

    fn answer(&mut self, response: Response) {
        if self.pending.remove(&response.id).is_some() {
            framing::write(response);
        }
    }

    fn cancel(&mut self, id: RequestId) {
        if let Some(is_wanted) = self.pending.remove(&id) {
            is_wanted.store(false, Ordering::Relaxed);
            let cancelled = Err((ErrorCode::RequestCanceled, "it was cancelled".to_owned()));
            framing::write(workers::response(id, cancelled));
        }
    }
}
