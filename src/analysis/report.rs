//! The result of an analysis, in the user's terms.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::table::Row;
use super::{NodeId, Options, Prepared, Results, Table, Verdict, points};
use crate::domain::{Description, PatternId};
use crate::fixpoint::{Semantics, Work};
use crate::load::{PredicateId, Problem, Project};
use crate::program::{EntryRule, Origin};
use crate::syntax::Span;
use crate::threads::InBatches;

/// How each predicate of a project is called, and how it succeeds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Analysis {
    /// Every predicate that the user's files define, in the order of the text.
    pub predicates: Vec<Predicate>,
    /// Which call pattern calls which, if [`Options::calls`] asks for it.
    pub calls: Vec<Call>,
    /// What could not be followed.
    pub assumptions: Vec<Note>,
    /// What had to be solved less precisely.
    pub widened: Vec<Widened>,
    /// Syntax errors, and other faults in the files.
    pub diagnostics: Vec<Note>,
    /// How long it took. Nothing else varies between runs.
    pub stats: Stats,
    pub(crate) entry_rules: Vec<EntryRule>,
}

/// The result for one predicate.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Predicate {
    /// `user` for a plain file.
    pub module: String,
    /// Without quotes.
    pub name: String,
    /// A grammar rule has two more than are written.
    pub arity: usize,
    /// The file of its first clause.
    pub file: String,
    /// The line of its first clause.
    pub line: usize,
    /// None if no entry reaches it. Each call is covered by some, and its exits by theirs.
    pub patterns: Vec<Pattern>,
    /// The states before its goals, if [`Options::points`] asks for them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub points: Option<Vec<PointState>>,
    #[serde(skip)]
    pub(crate) id: PredicateId,
}

/// One way in which a predicate is called.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Pattern {
    /// The arguments at the call.
    pub call: Arc<Description>,
    /// The arguments after it, or `None` if it cannot succeed.
    pub success: Option<Arc<Description>>,
    /// Non-failure and determinacy, where they have been inferred.
    #[serde(flatten)]
    pub verdict: Option<Verdict>,
    /// No chain of calls that the program spells out leads to it from an entry.
    #[serde(rename = "only_by_unknown_goal", skip_serializing_if = "std::ops::Not::not")]
    pub is_from_unknown_goal: bool,
    /// The row of the table that it comes from.
    #[serde(skip)]
    pub(crate) row: usize,
}

/// The named variables of a clause just before one of its goals.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct PointState {
    /// Counted from 1.
    pub clause: usize,
    /// Counted from 1, through control constructs.
    pub goal: usize,
    /// The line of the goal.
    pub line: usize,
    /// The column of the goal.
    pub column: usize,
    /// The goal as written.
    pub source: String,
    /// The state, for people.
    pub text: String,
    /// The variables that are ground.
    pub ground: Vec<String>,
    /// The variables that are unbound.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub free: Vec<String>,
    /// As in [`Description::sharing`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sharing: Option<Vec<Vec<String>>>,
    /// As in [`Description::cliques`].
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub cliques: Vec<Vec<String>>,
    /// The type of each variable, in the domains that have types.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub types: Option<BTreeMap<String, String>>,
    #[serde(skip)]
    pub(crate) span: Span,
}

/// A call from one pattern to another. Each end is an index into [`Analysis::predicates`] and one
/// into its [`Predicate::patterns`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Call {
    /// `None` stands for any goal that is not known before the run.
    pub caller: Option<(usize, usize)>,
    /// `None` stands for a goal that is not known before the run.
    pub callee: Option<(usize, usize)>,
}

/// Something to be said of a place in a file.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Note {
    /// A fixed word for programs to match on, such as `syntax-error` or `unknown-goal`.
    pub kind: &'static str,
    /// The file.
    pub file: String,
    /// Counted from 1.
    pub line: usize,
    /// Counted from 1, in characters.
    pub column: usize,
    /// For people.
    pub message: String,
}

/// A predicate whose result is sound, but coarser than the domain could say.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[non_exhaustive]
pub struct Widened {
    /// Such as `lists:append/3`.
    pub predicate: String,
    /// Which limit it would have passed: `variants`, `pattern-size` or `set-size`.
    pub reason: &'static str,
}

/// Times and counts.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Stats {
    /// The time taken to bring the program into normal form.
    pub normalize: Duration,
    /// The time that the solver took.
    pub solve: Duration,
    /// What the solver did.
    pub work: Work,
    /// The clauses of the normal form.
    pub clauses: usize,
    /// The call patterns that are reached, those of helpers included.
    pub variants: usize,
}

/// Describes each pattern once.
pub(super) struct Descriptions<'a> {
    pub semantics: Semantics<'a>,
    known: FxHashMap<(PatternId, usize), Arc<Description>>,
    names: Vec<String>,
}

impl Analysis {
    pub(crate) fn new(
        prepared: &Prepared,
        results: &Results,
        table: &Table,
        options: &Options,
    ) -> Analysis {
        let Results { project, program, .. } = *results;
        let files: Vec<String> =
            project.sources.iter().map(|source| source.path.display().to_string()).collect();
        let describe = |descriptions: &mut Descriptions, id| {
            let predicate: &crate::load::Predicate = &project.predicates[id];
            Predicate {
                module: project.modules[predicate.module].name.as_str().to_owned(),
                name: predicate.name.as_str().to_owned(),
                arity: predicate.arity,
                file: files[predicate.span.source.index()].clone(),
                line: project.position(predicate.span).0,
                patterns: descriptions.patterns(table.rows(id), predicate.arity),
                points: None,
                id,
            }
        };
        let ids = listed(project).into_par_iter().in_batches(512);
        let predicates: Vec<Predicate> =
            ids.map_init(|| Descriptions::new(results), describe).collect();
        let assumptions =
            program.assumptions.iter().map(|it| Note::new(project, it.kind, it.span, &it.message));
        let analysis = Analysis {
            calls: if options.calls { calls(results, table, &predicates) } else { Vec::new() },
            predicates,
            assumptions: assumptions.collect(),
            widened: results.widened(),
            diagnostics: Note::of_diagnostics(project),
            stats: Stats { normalize: prepared.time, ..Stats::of(results) },
            entry_rules: program.entry_rules.clone(),
        };
        if options.points { analysis.with_points(points::states(results)) } else { analysis }
    }

    /// `points` has those of each predicate of the project.
    fn with_points(mut self, mut points: Vec<Vec<PointState>>) -> Analysis {
        for predicate in &mut self.predicates {
            predicate.points = Some(std::mem::take(&mut points[predicate.id.index()]));
        }
        self
    }
}

/// The predicates of the user's files, in the order of the text.
pub(super) fn listed(project: &Project) -> Vec<PredicateId> {
    let mut ids: Vec<PredicateId> =
        project.predicate_ids().filter(|id| project.is_users(*id)).collect();
    ids.sort_by_key(|id| project.predicates[*id].span);
    ids
}

impl Stats {
    pub(super) fn of(results: &Results) -> Stats {
        Stats {
            normalize: Duration::ZERO,
            solve: results.time,
            work: results.work.clone(),
            clauses: results.program.clauses.len(),
            variants: results.graph.len() - 1,
        }
    }
}

impl Note {
    fn new(project: &Project, kind: &'static str, span: Span, message: &str) -> Note {
        let ((line, column), file) =
            (project.position(span), project.source(span.source).path.display().to_string());
        Note { kind, file, line, column, message: message.to_owned() }
    }

    pub(crate) fn of_diagnostics(project: &Project) -> Vec<Note> {
        let notes = project.diagnostics.iter().map(|diagnostic| {
            let kind =
                if diagnostic.problem == Problem::Syntax { "syntax-error" } else { "warning" };
            Note::new(project, kind, diagnostic.span, &diagnostic.message)
        });
        notes.collect()
    }
}

impl<'a> Descriptions<'a> {
    pub fn new(results: &'a Results) -> Descriptions<'a> {
        Descriptions {
            semantics: results.semantics(),
            known: FxHashMap::default(),
            names: Vec::new(),
        }
    }

    /// In an order that depends neither on the solver nor on the order of the text.
    pub fn patterns(&mut self, rows: &[Row], arity: usize) -> Vec<Pattern> {
        let mut patterns = Vec::new();
        for (row, Row { call, successes, verdict, is_from_unknown_goal, .. }) in
            rows.iter().enumerate()
        {
            let call = self.describe(*call, arity);
            let successes = successes.iter().map(Some).chain(successes.is_empty().then_some(None));
            patterns.extend(successes.map(|success| {
                let success = success.map(|success| self.describe(*success, arity));
                Pattern {
                    call: call.clone(),
                    success,
                    verdict: *verdict,
                    is_from_unknown_goal: *is_from_unknown_goal,
                    row,
                }
            }));
        }
        let verdict = |it: &Pattern| it.verdict.map(|it| (it.covered, it.determinism as u8));
        patterns.sort_by(|a, b| {
            (&a.call.args, &a.call, &a.success, verdict(a)).cmp(&(
                &b.call.args,
                &b.call,
                &b.success,
                verdict(b),
            ))
        });
        patterns
    }

    fn describe(&mut self, pattern: PatternId, arity: usize) -> Arc<Description> {
        self.names.extend((self.names.len()..arity).map(|at| format!("A{}", at + 1)));
        let describe = || Arc::new(self.semantics.describe(pattern, &self.names[..arity]));
        self.known.entry((pattern, arity)).or_insert_with(describe).clone()
    }
}

/// The calls between listed patterns, through whatever is not listed.
fn calls(results: &Results, table: &Table, predicates: &[Predicate]) -> Vec<Call> {
    let graph = &results.graph;
    let mut ends: FxHashMap<NodeId, Vec<Option<(usize, usize)>>> = FxHashMap::default();
    for (at, predicate) in predicates.iter().enumerate() {
        for (number, pattern) in predicate.patterns.iter().enumerate() {
            let nodes = &table.rows(predicate.id)[pattern.row].nodes;
            nodes.iter().for_each(|node| ends.entry(*node).or_default().push(Some((at, number))));
        }
    }
    let is_unknown = |node: &NodeId| matches!(results.origin(*node), Origin::UnknownGoal);
    ends.extend(graph.called().filter(is_unknown).map(|node| (node, vec![None])));

    let mut calls = Vec::new();
    for (node, callers) in &ends {
        let (mut pending, mut seen): (Vec<NodeId>, FxHashSet<NodeId>) =
            (graph.calls(*node).collect(), FxHashSet::default());
        while let Some(next) = pending.pop() {
            match ends.get(&next) {
                _ if !seen.insert(next) => {}
                Some(callees) => {
                    calls.extend(callers.iter().flat_map(|&caller| {
                        callees.iter().map(move |&callee| Call { caller, callee })
                    }));
                }
                None => pending.extend(graph.calls(next)),
            }
        }
    }
    calls.sort_unstable();
    calls.dedup();
    calls
}
