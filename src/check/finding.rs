//! What `check` reports.

use serde::{Deserialize, Serialize};

use crate::load::Project;
use crate::syntax::Span;

/// One fault of a program.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// Which kind of fault it is.
    pub code: Code,
    /// The code's own, unless the options give another.
    pub severity: Severity,
    /// Where the fault is, and what it is.
    #[serde(flatten)]
    pub at: Remark,
    /// The other places that bear on it: the call that causes it, a declaration, a namesake.
    pub related: Vec<Remark>,
    /// The calls that lead to it, from an entry on.
    pub calls: Vec<Remark>,
    /// What may mend it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub help: Option<String>,
}

/// A place in a file, and something about it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Remark {
    /// The path, as the user would write it.
    pub file: String,
    /// Counted from 1.
    pub line: usize,
    /// In characters, counted from 1.
    pub column: usize,
    /// One line, with the program's text between back quotes.
    pub message: String,
    #[serde(skip)]
    pub(crate) span: Span,
}

/// The kinds of finding. `docs/check.md` has an example of each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Code {
    /// A term cannot be read.
    SyntaxError,
    /// Nothing defines, imports, autoloads or could generate a predicate that is called.
    UndefinedPredicate,
    /// A goal needs an argument that is certainly unbound.
    InstantiationError,
    /// A goal's argument certainly has a type that it rejects.
    TypeError,
    /// A goal or predicate that is meant to succeed cannot.
    NeverSucceeds,
    /// No entry reaches a predicate.
    UnusedPredicate,
    /// No call can enter a clause.
    UnreachableClause,
    /// A call or a success contradicts a declared mode or type.
    ModeViolation,
    /// A declared determinism is refuted.
    DeterminismViolation,
}

/// How much a finding weighs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// The program is not what its author meant.
    Warning,
    /// The program throws an error, or cannot be loaded.
    Error,
}

impl Finding {
    /// `span` must have text.
    pub(super) fn new(project: &Project, code: Code, span: Span, message: String) -> Finding {
        let (severity, at) = (code.severity(), Remark::new(project, span, message));
        Finding { code, severity, at, related: Vec::new(), calls: Vec::new(), help: None }
    }

    /// Adds a related place, unless it has no text or is the finding's own.
    pub(super) fn with(mut self, project: &Project, span: Span, message: &str) -> Finding {
        if project.has_text(span) && span != self.at.span {
            self.related.push(Remark::new(project, span, message.to_owned()));
        }
        self
    }
}

impl Remark {
    pub(super) fn new(project: &Project, span: Span, message: String) -> Remark {
        let (line, column) = project.position(span);
        let file = project.source(span.source).path.display().to_string();
        Remark { file, line, column, message, span }
    }
}

impl Code {
    pub(crate) const ALL: [Code; 9] = [
        Code::SyntaxError,
        Code::UndefinedPredicate,
        Code::InstantiationError,
        Code::TypeError,
        Code::NeverSucceeds,
        Code::UnusedPredicate,
        Code::UnreachableClause,
        Code::ModeViolation,
        Code::DeterminismViolation,
    ];

    /// The name that messages, comments and `hornscope.toml` have for it.
    pub fn as_str(self) -> &'static str {
        match self {
            Code::SyntaxError => "syntax-error",
            Code::UndefinedPredicate => "undefined-predicate",
            Code::InstantiationError => "instantiation-error",
            Code::TypeError => "type-error",
            Code::NeverSucceeds => "never-succeeds",
            Code::UnusedPredicate => "unused-predicate",
            Code::UnreachableClause => "unreachable-clause",
            Code::ModeViolation => "mode-violation",
            Code::DeterminismViolation => "determinism-violation",
        }
    }

    /// When it is reported, as a sentence.
    pub(crate) fn summary(self) -> &'static str {
        match self {
            Code::SyntaxError => "A term cannot be read.",
            Code::UndefinedPredicate => "Nothing defines a predicate that is called.",
            Code::InstantiationError => "A goal needs an argument that is certainly unbound.",
            Code::TypeError => "A goal's argument certainly has a type that it rejects.",
            Code::NeverSucceeds => "A goal or predicate that is meant to succeed cannot.",
            Code::UnusedPredicate => "No entry reaches a predicate.",
            Code::UnreachableClause => "No call can enter a clause.",
            Code::ModeViolation => "A call or a success contradicts a declared mode or type.",
            Code::DeterminismViolation => "A declared determinism is refuted.",
        }
    }

    pub(crate) fn severity(self) -> Severity {
        if self <= Code::TypeError { Severity::Error } else { Severity::Warning }
    }
}

impl Severity {
    /// `error` or `warning`.
    pub fn as_str(self) -> &'static str {
        match self {
            Severity::Warning => "warning",
            Severity::Error => "error",
        }
    }
}
