//! The results as the page's script reads them. `script/data.js` is the other half.
//!
//! What grows with the program is kept small: a text that recurs is written once and named by its
//! number, and so is a state.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use serde::Serialize;
use serde_json::{Value, json};

use super::Report;
use super::offsets::Offsets;
use super::states::{Goal, States, TextId};
use crate::analysis::{Analysis, Comparison, Note, Predicate, SideReport, Widened};
use crate::check::{Finding, Remark};
use crate::domain::Description;
use crate::error::word;
use crate::load::Project;
use crate::output::{milliseconds, text};
use crate::syntax::{SourceId, Span};

/// Stands for a goal that is not known before the run, where a predicate's number would.
const UNKNOWN_GOAL: isize = -1;

#[derive(Serialize)]
pub struct Page<'a> {
    title: &'a str,
    domain: String,
    entries: String,
    files: Vec<File<'a>>,
    predicates: Vec<Entry>,
    /// The callees of a goal that is not known before the run.
    unknown: Vec<isize>,
    texts: Vec<String>,
    states: Vec<State>,
    findings: Vec<Value>,
    assumptions: &'a [Note],
    widened: &'a [Widened],
    comparison: Value,
}

#[derive(Serialize)]
struct File<'a> {
    path: String,
    text: &'a str,
}

/// A predicate.
#[derive(Serialize)]
struct Entry {
    name: String,
    arguments: Vec<String>,
    place: Range,
    /// Each clause, and where its head ends.
    clauses: Vec<(Range, usize)>,
    /// The texts of each call and its success.
    patterns: Vec<(usize, Option<usize>)>,
    /// Each goal that is reached, and the state before it.
    goals: Vec<(Range, usize)>,
    calls: Vec<isize>,
    signatures: Vec<String>,
}

/// The number of a file, and the start and end within it, in UTF-16 code units.
type Range = [usize; 3];

/// Texts: what relates the variables, and then the name, mode and value of each.
type State = Vec<usize>;

/// Numbers what the page refers to.
struct Tables<'a> {
    project: &'a Project,
    files: FxHashMap<SourceId, (usize, Offsets)>,
    texts: IndexSet<String, FxBuildHasher>,
    states: IndexSet<State, FxBuildHasher>,
    of_goals: &'a States,
    /// Where the texts of those are among `texts`.
    numbers: FxHashMap<TextId, usize>,
}

impl<'a> Page<'a> {
    pub fn new(report: &'a Report) -> Page<'a> {
        let Report { project, options, analysis, .. } = *report;
        let ids = (0..project.sources.len()).map(SourceId::new);
        let shown: Vec<SourceId> = ids.filter(|id| project.source(*id).is_users).collect();
        let mut tables = Tables::new(project, report.states, &shown);
        let mut calls = callees(analysis);
        let unknown = calls.pop().unwrap_or_default();
        let predicates = analysis.predicates.iter().zip(calls);
        let mut predicates: Vec<Entry> =
            predicates.map(|(it, calls)| tables.entry(it, calls)).collect();
        for signature in report.signatures {
            let line = signature.to_string().trim_start_matches("%! ").to_owned();
            predicates[signature.predicate].signatures.push(line);
        }
        let files = shown.iter().map(|id| project.source(*id));
        Page {
            title: &report.title,
            domain: word(options.domain),
            entries: text::entries(&analysis.entry_rules, options),
            files: files
                .map(|it| File { path: it.path.display().to_string(), text: &it.text })
                .collect(),
            predicates,
            unknown,
            findings: report.findings.iter().filter_map(|it| tables.finding(it)).collect(),
            texts: tables.texts.into_iter().collect(),
            states: tables.states.into_iter().collect(),
            assumptions: &analysis.assumptions,
            widened: &analysis.widened,
            comparison: comparison(report.comparison),
        }
    }
}

impl<'a> Tables<'a> {
    fn new(project: &'a Project, of_goals: &'a States, shown: &[SourceId]) -> Self {
        let files = shown.iter().enumerate();
        let files = files.map(|(at, id)| (*id, (at, Offsets::new(&project.source(*id).text))));
        Tables {
            project,
            files: files.collect(),
            texts: IndexSet::default(),
            states: IndexSet::default(),
            of_goals,
            numbers: FxHashMap::default(),
        }
    }

    fn entry(&mut self, predicate: &Predicate, calls: Vec<isize>) -> Entry {
        let loaded = &self.project.predicates[predicate.id];
        let clauses = loaded.clauses.iter().filter_map(|clause| {
            Some((self.range(clause.span)?, self.range(clause.head.span)?[2]))
        });
        let clauses = clauses.collect();
        let arguments = self.project.argument_names(predicate.id);
        let patterns = predicate.patterns.iter().map(|pattern| {
            let mut text = |it: &Description| self.text(&it.text_for(&arguments));
            (text(&pattern.call), pattern.success.as_deref().map(text))
        });
        let patterns = patterns.collect();
        let goals = self.of_goals.of(predicate.id).iter();
        let goals = goals.filter_map(|goal| Some((self.range(goal.span)?, self.state(goal))));
        let goals = goals.collect();
        let place = self.range(loaded.span).unwrap_or_default();
        Entry {
            name: text::indicator(predicate),
            arguments,
            place,
            clauses,
            patterns,
            goals,
            calls,
            signatures: Vec::new(),
        }
    }

    fn state(&mut self, goal: &Goal) -> usize {
        let number = |id: &TextId| match self.numbers.get(id) {
            Some(known) => *known,
            None => {
                let new = self.text(self.of_goals.text(*id));
                self.numbers.insert(*id, new);
                new
            }
        };
        let state = goal.texts.iter().map(number).collect();
        self.states.insert_full(state).0
    }

    fn finding(&self, finding: &Finding) -> Option<Value> {
        let Finding { code, severity, at, related, calls, help, .. } = finding;
        let note = |it: &Remark| json!({"text": it.message, "place": self.range(it.span)});
        let help = help.iter().map(|help| json!({"text": format!("help: {help}")}));
        Some(json!({
            "code": code,
            "severity": severity,
            "message": at.message,
            "place": self.range(at.span)?,
            "notes": related.iter().chain(calls).map(note).chain(help).collect::<Value>(),
        }))
    }

    fn text(&mut self, text: &str) -> usize {
        self.texts.get_index_of(text).unwrap_or_else(|| self.texts.insert_full(text.to_owned()).0)
    }

    /// `None` outside the files that are shown.
    fn range(&self, span: Span) -> Option<Range> {
        let (file, offsets) = self.files.get(&span.source)?;
        Some([*file, offsets.units(span.start), offsets.units(span.end)])
    }
}

/// The callees of each predicate, whatever its pattern, and then those of an unknown goal.
fn callees(analysis: &Analysis) -> Vec<Vec<isize>> {
    let count = analysis.predicates.len();
    let mut callees = vec![BTreeSet::new(); count + 1];
    for call in &analysis.calls {
        let callee = call.callee.map_or(UNKNOWN_GOAL, |(predicate, _)| predicate as isize);
        callees[call.caller.map_or(count, |(predicate, _)| predicate)].insert(callee);
    }
    callees.into_iter().map(Vec::from_iter).collect()
}

fn comparison(comparison: &Comparison) -> Value {
    let side = |SideReport { side, patterns, ground, stats }: &SideReport| {
        json!({
            "name": format!("{}:{}", word(side.engine), word(side.variants)),
            "patterns": patterns,
            "ground": ground,
            "work": stats.work,
            "solve_ms": milliseconds(stats.solve),
        })
    };
    json!({
        "compared": comparison.compared,
        "sides": [side(&comparison.left), side(&comparison.right)],
        "differences": comparison.differences,
    })
}
