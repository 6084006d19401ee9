//! What the analysis knows of the variable or the predicate under the cursor.

use rustc_hash::FxHashSet;

use super::names::{Use, Variable};
use super::usage::{Manual, Usage};
use super::{Fault, Part, Snapshot};
use crate::analysis::PointState;
use crate::load::{PredicateId, Target};
use crate::syntax::Span;
use crate::system::Library;

/// So many modes of a library's predicate are shown.
const MOST_MODES: usize = 6;

pub struct Hover {
    pub span: Span,
    pub sections: Vec<Section>,
}

/// The user's text is only ever in `Code`.
pub enum Section {
    Code(String),
    Words(&'static str),
}

pub fn hover(snapshot: &Snapshot, part: &Part, offset: u32) -> Result<Option<Hover>, Fault> {
    let cursor = part.cursor(offset);
    let (span, sections) = match (cursor.variable(), cursor.named()) {
        (Some(variable), _) => (variable.span, of_variable(part, variable)?),
        (None, Some(named)) => match named.target {
            Target::Defined(id) => (named.name, of_predicate(snapshot, part, named, id)?),
            Target::System { module, .. } => (named.name, of_system(part, named, module)),
            Target::Undefined => return Ok(None),
        },
        (None, None) => return Ok(None),
    };
    Ok((!sections.is_empty()).then_some(Hover { span, sections }))
}

fn of_variable(part: &Part, variable: Variable) -> Result<Vec<Section>, Fault> {
    let (project, Some(id)) = (&part.project, variable.within.predicate) else {
        return Ok(Vec::new());
    };
    let mut clauses = project.predicates[id].clauses.iter().enumerate();
    let Some((at, clause)) = clauses.find(|(_, it)| it.span.contains(variable.span)) else {
        return Ok(Vec::new());
    };
    let points = part.points_of(id)?;
    let mut points = points.iter().filter(|point| point.clause == at + 1);
    let (point, moment) = if clause.head.span.contains(variable.span) {
        (points.find(|point| point.goal == 1), "Once the head has matched.")
    } else {
        let around = points.filter(|point| point.span.contains(variable.span));
        (around.min_by_key(|point| point.span.end - point.span.start), "Before this goal.")
    };
    let name = project.text(variable.span);
    Ok(match point {
        Some(point) => vec![Section::Code(state(point, name)), Section::Words(moment)],
        None if clause.head.span.contains(variable.span) => Vec::new(),
        None => vec![Section::Words("No run from this file's entries gets to this goal.")],
    })
}

/// `Xs: list(integer), ground`
fn state(point: &PointState, name: &str) -> String {
    let is_among = |names: &[String]| names.iter().any(|it| it == name);
    let ty = point.types.as_ref().and_then(|types| types.get(name)).map_or("any", String::as_str);
    let groups = point.sharing.iter().flatten().chain(&point.cliques).filter(|it| is_among(it));
    let mut others: Vec<&str> = groups.flatten().map(String::as_str).collect();
    others.retain(|other| *other != name);
    others.sort_unstable();
    others.dedup();
    let sharing = match others.is_empty() {
        true => String::new(),
        false => format!(", may share with {}", others.join(", ")),
    };
    match (is_among(&point.ground), is_among(&point.free), ty) {
        (true, _, "any" | "ground") => format!("{name}: ground"),
        (true, ..) => format!("{name}: {ty}, ground"),
        (_, true, _) => format!("{name}: unbound{sharing}"),
        (.., "any") => format!("{name}: any term, or unbound{sharing}"),
        _ => format!("{name}: {ty}{sharing}"),
    }
}

fn of_predicate(
    snapshot: &Snapshot,
    part: &Part,
    named: &Use,
    id: PredicateId,
) -> Result<Vec<Section>, Fault> {
    let (project, manual) = (&part.project, Manual::of(&part.project));
    let written = manual.comment(id).map(str::to_owned);
    let written = written.unwrap_or_else(|| manual.usage(named.key, named.target).to_string());
    let mut sections = vec![Section::Code(format!("% {}\n{written}", project.indicator(id)))];
    let source = project.predicates[id].span.source;
    let lines = if project.source(source).is_users {
        lines(part, id)
    } else {
        let home = snapshot.part(&project.source(source).path)?;
        let is_same = |own: &PredicateId| {
            let [own, other] = [&home.project.predicates[*own], &project.predicates[id]];
            (own.span.source, own.span.start, own.key())
                == (home.source, other.span.start, other.key())
        };
        home.project.predicate_ids().find(is_same).map_or(String::new(), |id| lines(&home, id))
    };
    if !lines.is_empty() {
        sections.extend([Section::Words("Inferred:"), Section::Code(lines)]);
    }
    Ok(sections)
}

/// None if the analysis cannot be run: what is written is still worth showing.
fn lines(part: &Part, id: PredicateId) -> String {
    let lines = part.signatures_of(id).unwrap_or_default();
    lines.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n")
}

fn of_system(part: &Part, named: &Use, module: &str) -> Vec<Section> {
    let manual = Manual::of(&part.project);
    let origin = match Library::of_module(part.project.dialect, module) {
        Some(library) => format!("from library({})", library.path),
        None => "built in".to_owned(),
    };
    let usage = manual.usage(named.key, named.target);
    let mut sections = vec![Section::Code(format!("% {}, {origin}\n{usage}", named.key))];
    let description = manual.description(named.key, named.target);
    let modes = description.map_or(Vec::new(), |it| Usage::modes_of(&usage.name, it));
    // Some modes differ from an earlier one only in the types that they give.
    let mut seen = FxHashSet::default();
    let modes = modes.iter().filter(|mode| {
        let signs = Vec::from_iter(mode.arguments.iter().map(|it| it.chars().next()));
        mode.ending != " is nondet" && seen.insert((signs, &mode.ending))
    });
    let modes: Vec<String> = modes.take(MOST_MODES).map(|mode| format!("%! {mode}.")).collect();
    if !modes.is_empty() {
        sections.extend([Section::Words("Known of its calls:"), Section::Code(modes.join("\n"))]);
    }
    sections
}
