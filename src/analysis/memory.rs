//! What one analysis of a project leaves for the next, after a text has changed.

use std::sync::{Arc, Mutex, PoisonError};

use super::Options;
use crate::bottom_up::Cache;
use crate::domain::Interpreter;
use crate::load::Project;
use crate::program::{self, CompileOptions, EntryError, Normalised, Program};

/// The default keeps nothing, which is quicker if there is no next analysis.
#[derive(Default)]
pub struct Memory(Option<Mutex<Answers>>);

/// The most recent first.
type Answers = Vec<(Question, Kept)>;

/// Analyses that ask the same differ only in their texts.
#[derive(Clone, PartialEq)]
pub(super) struct Question {
    options: Options,
    has_probes: bool,
    trusts_modes: bool,
}

#[derive(Clone)]
pub(super) struct Kept {
    pub interpreter: Arc<Interpreter>,
    pub units: Arc<Cache>,
    normalised: Arc<Mutex<Normalised>>,
}

/// How many questions are remembered.
const QUESTIONS: usize = 8;

impl Question {
    pub fn new(options: &Options, compile: &CompileOptions) -> Question {
        let (has_probes, trusts_modes) = (!compile.probes.is_empty(), compile.trusts_modes);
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

    pub(super) fn recall(&self, question: &Question) -> Kept {
        let known = self.0.as_ref().and_then(|all| {
            let all = all.lock().unwrap_or_else(PoisonError::into_inner);
            all.iter().find(|(own, _)| own == question).map(|(_, kept)| kept.clone())
        });
        known.unwrap_or_else(|| {
            let interpreter = Interpreter::new(question.options.domain, question.options.depth);
            let (units, normalised) = Default::default();
            Kept { interpreter: Arc::new(interpreter), units, normalised }
        })
    }

    /// Brings a project into normal form, taking over what the question's last program allows.
    pub(super) fn compile<T: Send>(
        &self,
        kept: &Kept,
        project: &Project,
        options: &CompileOptions,
        meanwhile: impl FnOnce(&Program) -> T + Send,
    ) -> Result<(Program, T), EntryError> {
        // The kept clauses have marks in all predicates or in none.
        if !self.keeps() || matches!(options.marks, program::Marks::In(_)) {
            return program::compile_with(project, options, None, meanwhile);
        }
        let shelf = || kept.normalised.lock().unwrap_or_else(PoisonError::into_inner);
        let mut normalised = std::mem::take(&mut *shelf());
        let program = program::compile_with(project, options, Some(&mut normalised), meanwhile);
        *shelf() = normalised;
        program
    }

    pub(super) fn keep(&self, question: Question, kept: Kept) {
        let Some(all) = &self.0 else { return };
        let mut all = all.lock().unwrap_or_else(PoisonError::into_inner);
        all.retain(|(own, _)| *own != question);
        all.truncate(QUESTIONS - 1);
        all.insert(0, (question, kept));
    }
}

impl std::fmt::Debug for Memory {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("Memory").field("keeps", &self.keeps()).finish()
    }
}
