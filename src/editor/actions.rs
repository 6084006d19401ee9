//! The changes that are offered: mends, imports, PlDoc lines and silence.

use super::{Fault, Index, Part, Whole};
use crate::check::{Code, Edit, Finding, import_goal, name_of, term_at};
use crate::load::{PredicateId, Project, quoted};
use crate::output::paths;
use crate::syntax::{Atom, Span};

/// Edits within one file.
pub struct Action {
    pub title: String,
    pub edits: Vec<Edit>,
    /// It keeps the meaning that was intended.
    pub is_certain: bool,
}

/// The inferred PlDoc lines of a predicate that has none.
pub struct Hint {
    pub predicate: PredicateId,
    pub lines: Vec<String>,
    /// The blank line above the first clause, or else the end of its first line.
    pub place: Span,
    /// Writes them.
    pub edit: Edit,
}

/// `finding` is one of `index`.
pub fn for_finding(index: &Index, finding: &Finding, whole: &Whole) -> Vec<Action> {
    let mend = finding.fix.as_ref().map(|fix| Action {
        title: match (&fix.edits[..], &finding.help) {
            ([edit], _) if edit.span.start < edit.span.end && is_short(&edit.text) => {
                format!("Change to `{}`", edit.text)
            }
            (_, help) => capitalised(help.as_deref().unwrap_or("mend this")),
        },
        edits: fix.edits.clone(),
        is_certain: fix.is_certain,
    });
    let imports = imports(index, finding, &whole.project);
    mend.into_iter().chain(imports).chain(silence(&index.project, finding)).collect()
}

/// One for each module of the project that exports what is called.
fn imports(index: &Index, finding: &Finding, whole: &Project) -> Vec<Action> {
    let (project, span) = (&index.project, finding.at.span);
    let call = index.uses_in(span.source).iter().find(|it| it.term == span);
    let Some(key) = call.map(|it| it.key).filter(|_| finding.code == Code::UndefinedPredicate)
    else {
        return Vec::new();
    };
    let folder = project.source(span.source).path.with_file_name("");
    let import = |id: PredicateId| {
        let exporter = whole.source(whole.predicates[id].span.source);
        let file = paths::relative(&exporter.path, &folder);
        let file = quoted(Atom::new(file.strip_suffix(".pl").unwrap_or(&file)));
        let edit = Edit::import(project, span.source, &import_goal(&file, &[key]))?;
        let title = format!("Import {key} from `{file}`");
        Some(Action { title, edits: vec![edit], is_certain: false })
    };
    let namesakes = whole.find(None, key.name, key.arity).into_iter();
    namesakes.filter(|id| whole.predicates[*id].is_exported).filter_map(import).collect()
}

fn silence(project: &Project, finding: &Finding) -> Option<Action> {
    let code = Some(finding.code).filter(|it| *it != Code::SyntaxError)?.as_str();
    let term = term_at(project, finding.at.span).map_or(finding.at.span, |it| it.term.span);
    // On a line that has other text before the term, the comment would be about that.
    let place = match project.line_before(term).1 {
        before if before.trim().is_empty() || term == finding.at.span => line_start(project, term),
        _ => return None,
    };
    let edit = Edit::new(project, place, format!("% hornscope: ignore({code})\n"));
    Some(Action { title: format!("Silence {code} here"), edits: vec![edit], is_certain: false })
}

/// For the predicates whose first clause lies in a stretch of the file.
pub fn hints(part: &Part, stretch: Span) -> Result<Vec<Hint>, Fault> {
    let project = &part.project;
    let mut hints = Vec::new();
    for id in project.predicate_ids().filter(|id| project.documentation(*id).is_empty()) {
        let predicate = &project.predicates[id];
        let first = predicate.span;
        let is_shown = first.source == stretch.source
            && first.start <= stretch.end
            && stretch.start <= first.end
            && !predicate.clauses.is_empty()
            && !predicate.is_generated
            && project.outside_tests(predicate.module) == predicate.module
            && project.line_before(first).1.is_empty();
        let lines = if is_shown { part.signatures_of(id)? } else { Vec::new() };
        let lines: Vec<String> = lines.iter().map(ToString::to_string).collect();
        if !lines.is_empty() {
            let edit = Edit::new(project, line_start(project, first), lines.join("\n") + "\n");
            hints.push(Hint { predicate: id, lines, place: above(project, first), edit });
        }
    }
    Ok(hints)
}

impl Hint {
    pub fn action(self, project: &Project) -> Action {
        let title = format!("Write the PlDoc line of {}", name_of(project, self.predicate));
        Action { title, edits: vec![self.edit], is_certain: false }
    }
}

fn above(project: &Project, clause: Span) -> Span {
    let (before, after) = project.source(clause.source).text.split_at(clause.start as usize);
    let at = match before.ends_with("\n\n") {
        true => clause.start - 1,
        false => clause.start + after.find('\n').unwrap_or(after.len()) as u32,
    };
    Span { start: at, end: at, ..clause }
}

fn line_start(project: &Project, span: Span) -> Span {
    let start = span.start - project.line_before(span).1.len() as u32;
    Span { start, end: start, ..span }
}

fn is_short(text: &str) -> bool {
    (1..=40).contains(&text.trim().len()) && !text.contains('\n')
}

fn capitalised(text: &str) -> String {
    let is_word = text.split(' ').next().is_some_and(|it| it.chars().all(char::is_alphabetic));
    let mut letters = text.chars();
    match letters.next().filter(|_| is_word) {
        Some(first) => first.to_uppercase().chain(letters).collect(),
        None => text.to_owned(),
    }
}
