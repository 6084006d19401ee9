//! What one analysis of a project leaves for the next, after a text has changed.

use std::sync::{Arc, Mutex, PoisonError};

use super::Options;
use crate::bottom_up::Cache;
use crate::domain::Interpreter;
use crate::program::CompileOptions;

/// The default keeps nothing, which is quicker if there is no next analysis.
#[derive(Default)]
pub struct Memory(Option<Mutex<Answers>>);

/// The most recent first.
type Answers = Vec<(Question, Arc<Kept>)>;

/// Analyses that ask the same differ only in their texts.
#[derive(Clone, PartialEq)]
pub(super) struct Question {
    options: Options,
    has_probes: bool,
    trusts_modes: bool,
}

pub(super) struct Kept {
    pub interpreter: Arc<Interpreter>,
    pub units: Cache,
}

/// How many questions are remembered.
const QUESTIONS: usize = 8;

impl Question {
    pub fn new(options: &Options, compile: &CompileOptions) -> Question {
        let (has_probes, trusts_modes) =
            (!compile.probes.is_empty(), !compile.documented.is_empty());
        Question { options: options.clone(), has_probes, trusts_modes }
    }
}

impl Memory {
    pub fn keeping() -> Memory {
        Memory(Some(Mutex::default()))
    }

    pub(super) fn keeps(&self) -> bool {
        self.0.is_some()
    }

    pub(super) fn recall(&self, question: &Question) -> Arc<Kept> {
        let known = self.0.as_ref().and_then(|all| {
            let all = all.lock().unwrap_or_else(PoisonError::into_inner);
            all.iter().find(|(own, _)| own == question).map(|(_, kept)| Arc::clone(kept))
        });
        known.unwrap_or_else(|| {
            let interpreter = Interpreter::new(question.options.domain, question.options.depth);
            Arc::new(Kept { interpreter: Arc::new(interpreter), units: Cache::default() })
        })
    }

    pub(super) fn keep(&self, question: Question, kept: Kept) {
        let Some(all) = &self.0 else { return };
        let mut all = all.lock().unwrap_or_else(PoisonError::into_inner);
        all.retain(|(own, _)| *own != question);
        all.truncate(QUESTIONS - 1);
        all.insert(0, (question, Arc::new(kept)));
    }
}

impl std::fmt::Debug for Memory {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("Memory").field("keeps", &self.keeps()).finish()
    }
}
