//! From the normal form back to the text.

use std::collections::BTreeMap;

use crate::load::{Directive, Project};
use crate::program::{Clause, Origin, ProcedureId, Program, Var};
use crate::syntax::{Atom, Span, Term, VarId};

/// Finds what the user wrote for a clause of the normal form.
pub struct Places<'a> {
    project: &'a Project,
    program: &'a Program,
    directives: BTreeMap<Span, &'a Directive>,
}

/// A clause or a directive, as written.
pub struct Text<'a> {
    span: Span,
    /// `None` for a directive.
    pub head: Option<&'a Term>,
    guard: Option<&'a Term>,
    body: &'a Term,
    names: &'a [Option<Atom>],
}

impl<'a> Places<'a> {
    pub fn new(project: &'a Project, program: &'a Program) -> Self {
        let directives = project.directives.iter().map(|it| (it.term.span, it)).collect();
        Places { project, program, directives }
    }

    /// `None` for an entry, a model of a library predicate, and whatever else the analyser made.
    pub fn text(&self, clause: &Clause) -> Option<Text<'a>> {
        if let Some((predicate, number)) = clause.source {
            let it = &self.project.predicates[predicate].clauses[number];
            let (head, guard) = (Some(&it.head), it.guard.as_ref());
            return Some(Text { span: it.span, head, guard, body: &it.body, names: &it.variables })
                .filter(|text| self.project.has_text(text.span));
        }
        let is_query = match self.program.procedures[clause.procedure].origin {
            Origin::Helper { owner, .. } => owner == Program::QUERY,
            _ => clause.procedure == Program::QUERY,
        };
        let last = Span { end: u32::MAX, ..clause.span };
        let (&span, directive) = self.directives.range(..=last).next_back()?;
        let (body, names) = (&directive.term, &directive.variables[..]);
        Some(Text { span, head: None, guard: None, body, names })
            .filter(|text| is_query && text.contains(clause.span))
    }

    pub fn is_entry(&self, clause: &Clause) -> bool {
        clause.procedure == Program::QUERY && self.text(clause).is_none()
    }

    /// For a clause that stands for a whole predicate, or for an entry to one: the declaration, or
    /// else the first head.
    pub fn heading(&self, clause: &Clause, procedure: ProcedureId) -> Span {
        let owner = self.program.owner(procedure).map(|id| &self.project.predicates[id]);
        let first = owner.and_then(|it| it.clauses.first()).filter(|it| it.span == clause.span);
        first.map_or(clause.span, |first| first.head.span)
    }

    pub fn name(&self, procedure: ProcedureId) -> String {
        self.program.name(self.project, procedure)
    }

    /// The name of a variable. One that a rewrite has added has none.
    pub fn variable(&self, text: &Text, var: Var) -> Option<String> {
        match text.names.get(var.index())? {
            Some(name) => Some(name.as_str().to_owned()),
            None => {
                let written = self.project.text(text.occurrence(var, text.span)?);
                (written == "_").then(|| written.to_owned())
            }
        }
    }
}

impl Text<'_> {
    pub fn contains(&self, span: Span) -> bool {
        is_within(span, self.span)
    }

    pub fn is_fact(&self) -> bool {
        self.guard.is_none() && matches!(self.body.parts(), Some(("true", [])))
    }

    /// The place of a goal. One that comes from a closure has its text in another clause, so the
    /// head stands in for it.
    pub fn locate(&self, goal: Span) -> Span {
        if self.contains(goal) { goal } else { self.heading() }
    }

    /// An argument of the head, counted from 0, or else the whole head.
    pub fn argument(&self, argument: Option<usize>) -> Span {
        let args = self.head.and_then(Term::callable).map_or(&[][..], |(_, args)| args);
        let span = argument.and_then(|at| args.get(at)).map(|arg| arg.span);
        span.filter(|span| is_within(*span, self.heading())).unwrap_or(self.heading())
    }

    /// The first occurrence of a variable in a part of the text.
    pub fn occurrence(&self, var: Var, part: Span) -> Option<Span> {
        let terms = self.head.into_iter().chain(self.guard).chain([self.body]);
        let own = terms.flat_map(Term::subterms).filter(|it| it.as_var() == Some(VarId(var.0)));
        own.map(|term| term.span).find(|span| is_within(*span, part))
    }

    fn heading(&self) -> Span {
        self.head.map_or(self.span, |head| head.span)
    }
}

pub fn is_within(inner: Span, outer: Span) -> bool {
    inner.source == outer.source
        && outer.start <= inner.start
        && inner.start < inner.end
        && inner.end <= outer.end
}
