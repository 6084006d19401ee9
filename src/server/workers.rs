//! The threads that wait for results, so that a slow question holds up no quick one.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Sender, channel};

use lsp_server::{ErrorCode, RequestId, Response};
use serde_json::Value;

use super::Event;
use crate::threads::STACK_SIZE;

/// The jobs of one lane are done in order.
#[derive(Clone, Copy)]
pub enum Lane {
    /// Questions that need one file to be loaded.
    Text,
    /// Those that need it to be analysed.
    Inference,
    /// Those that need the whole project to be loaded.
    Project,
    CheckFile,
    CheckProject,
}

const LANES: usize = Lane::CheckProject as usize + 1;

/// Why a request has no answer.
pub type Refusal = (ErrorCode, String);

pub type Question = Box<dyn FnOnce() -> Result<Value, Refusal> + Send>;

type Job = Box<dyn FnOnce(&Sender<Event>) + Send>;

pub struct Workers(Vec<Sender<Job>>);

impl Workers {
    pub fn start(events: Sender<Event>) -> io::Result<Workers> {
        let start = |_| {
            let ((lane, jobs), events) = (channel::<Job>(), events.clone());
            let work = move || jobs.into_iter().for_each(|job| _ = guarded(|| job(&events)));
            std::thread::Builder::new().stack_size(STACK_SIZE).spawn(work).map(|_| lane)
        };
        (0..LANES).map(start).collect::<io::Result<_>>().map(Workers)
    }

    pub fn run(&self, lane: Lane, job: impl FnOnce(&Sender<Event>) + Send + 'static) {
        _ = self.0[lane as usize].send(Box::new(job));
    }

    pub fn answer(
        &self,
        lane: Lane,
        id: RequestId,
        is_wanted: Arc<AtomicBool>,
        question: Question,
    ) {
        self.run(lane, move |events| {
            if is_wanted.load(Ordering::Relaxed) {
                let result =
                    guarded(question).unwrap_or_else(|it| Err((ErrorCode::InternalError, it)));
                _ = events.send(Event::Answered(response(id, result)));
            }
        });
    }
}

/// A panic costs one result. Snapshots keep nothing of a result that was not finished.
pub fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no reason is given");
        format!("Hornscope has a bug: {text}")
    })
}

pub fn response(id: RequestId, result: Result<Value, Refusal>) -> Response {
    match result {
        Ok(value) => Response { id, response_result: Ok(value) },
        Err((code, message)) => Response::new_err(id, code as i32, message),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_is_an_error_and_the_lane_goes_on_without_what_is_cancelled() {
        let (sender, events) = channel();
        let workers = Workers::start(sender).unwrap();
        let ask = |id: i32, is_wanted, question: Question| {
            workers.answer(Lane::Text, id.into(), Arc::new(AtomicBool::new(is_wanted)), question)
        };
        ask(1, true, Box::new(|| panic!("on purpose")));
        ask(2, false, Box::new(|| Ok("cancelled".into())));
        ask(3, true, Box::new(|| Ok("well".into())));
        let answers = events.iter().take(2).map(|event| match event {
            Event::Answered(it) => it.response_result.map_err(|error| error.message),
            _ => panic!("only answers were asked for"),
        });
        let expected = [Err("Hornscope has a bug: on purpose".to_owned()), Ok("well".into())];
        assert_eq!(Vec::from_iter(answers), expected);
    }
}
