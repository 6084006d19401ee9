//! The findings that a project has accepted for now, known again wherever their lines move.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::Finding;
use super::groups::{fold, unfold};
use super::text::term_at;
use super::wording::on_one_line;
use crate::load::Project;

/// The format that this program writes and reads.
const VERSION: u32 = 1;

/// What tells a finding from others, without its line.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Identity {
    /// From some folder, with `/` between its parts.
    pub file: String,
    pub code: String,
    /// The predicate in whose clause it stands, if any.
    pub predicate: String,
    /// What it points at.
    pub text: String,
}

/// The content of a baseline file.
#[derive(Serialize, Deserialize)]
pub struct Baseline {
    version: u32,
    /// Sorted, each as often as it was found.
    findings: Vec<Identity>,
}

#[derive(Deserialize)]
struct Versioned {
    version: u32,
}

impl Identity {
    /// `path` gives the name under which a file is kept.
    pub fn of(project: &Project, finding: &Finding, path: impl Fn(&Path) -> String) -> Identity {
        let span = finding.at.span;
        let predicate = term_at(project, span).and_then(|written| written.predicate);
        Identity {
            file: path(&project.source(span.source).path),
            code: finding.code.as_str().to_owned(),
            predicate: predicate
                .map_or(String::new(), |id| project.predicates[id].key().to_string()),
            text: on_one_line(project, span).replace(' ', ""),
        }
    }
}

impl Baseline {
    pub fn new(findings: impl IntoIterator<Item = Identity>) -> Baseline {
        let mut findings = Vec::from_iter(findings);
        findings.sort();
        Baseline { version: VERSION, findings }
    }

    /// The version is looked at first, since a later format's fields are unknown here.
    pub fn parse(text: &str) -> Result<Baseline, String> {
        let text = text.trim_start_matches('\u{feff}');
        match serde_json::from_str::<Versioned>(text).map_err(|it| it.to_string())?.version {
            VERSION => serde_json::from_str(text).map_err(|it| it.to_string()),
            other => Err(format!("it has version {other}, and only {VERSION} can be read")),
        }
    }

    /// Keeps the findings that are new. Of several alike, the first are taken to be the old ones.
    pub fn keep_new(&self, findings: &mut Vec<Finding>, identity: impl Fn(&Finding) -> Identity) {
        let mut known = BTreeMap::<&Identity, usize>::new();
        self.findings.iter().for_each(|it| *known.entry(it).or_default() += 1);
        let mut each = unfold(std::mem::take(findings));
        each.retain(|finding| {
            let left = known.get_mut(&identity(finding)).filter(|count| **count > 0);
            left.map(|count| *count -= 1).is_none()
        });
        *findings = fold(each);
    }
}
