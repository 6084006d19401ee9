//! The order in which directives are run, clauses are added and names get their meanings.

use rustc_hash::FxHashMap;

use crate::load::project::Binding;
use crate::load::terms::Key;
use crate::load::{ModuleId, PredicateId};
use crate::syntax::Span;

/// How many directives have been run. One that is run at a moment sees all that came by then.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Moment(usize);

#[derive(Default)]
pub struct Timeline {
    /// Places in [`crate::load::Project::directives`].
    runs: Vec<usize>,
    /// For each predicate, when it was made and when it got its last clause.
    pub clauses: Vec<(Moment, Moment)>,
    pub rebindings: FxHashMap<(ModuleId, Key), Rebinding>,
}

/// A name has got a meaning, and had another before.
pub struct Rebinding {
    pub moment: Moment,
    pub span: Span,
    /// `None` for what the system provides.
    pub earlier: Option<Binding>,
}

impl Timeline {
    pub fn now(&self) -> Moment {
        Moment(self.runs.len())
    }

    pub fn run(&mut self, directive: usize) {
        self.runs.push(directive);
    }

    pub fn runs(&self) -> impl Iterator<Item = (Moment, usize)> {
        self.runs.iter().enumerate().map(|(at, directive)| (Moment(at), *directive))
    }

    pub fn add_predicate(&mut self) {
        self.clauses.push((self.now(), self.now()));
    }

    pub fn add_clause(&mut self, id: PredicateId) {
        self.clauses[id.index()].1 = self.now();
    }

    pub fn rebind(&mut self, module: ModuleId, key: Key, span: Span, earlier: Option<Binding>) {
        if !self.runs.is_empty() {
            self.rebindings.insert((module, key), Rebinding { moment: self.now(), span, earlier });
        }
    }

    /// Whether any directive may have seen something other than the finished program.
    pub fn has_changes(&self) -> bool {
        !self.rebindings.is_empty() || self.clauses.iter().any(|(first, last)| first < last)
    }
}
