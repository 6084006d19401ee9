//! Findings that one edit mends are shown as one. A comment or a baseline still knows each alone.

use rustc_hash::FxHashMap;

use super::{Finding, Remark};
use crate::load::ModuleId;
use crate::syntax::{SourceId, Span};

/// What several findings may have in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Group {
    /// A file does not import a module.
    Import(SourceId, ModuleId),
    /// The clause with this head takes the calls of later ones.
    Commit(Span),
}

/// Lets the first of each group stand for the others.
pub fn fold(findings: Vec<Finding>) -> Vec<Finding> {
    let (mut folded, mut firsts) = (Vec::<Finding>::new(), FxHashMap::default());
    for finding in findings {
        let first = finding.group.map(|group| *firsts.entry(group).or_insert(folded.len()));
        match first.and_then(|at| folded.get_mut(at)) {
            Some(first) => {
                let message = format!(
                    "likewise: {}",
                    finding.at.message.split(", unless").next().unwrap_or_default()
                );
                first.related.push(Remark { message, ..finding.at.clone() });
                first.others.push(finding);
            }
            None => folded.push(finding),
        }
    }
    folded
}

/// The reverse of [`fold`], but for the order.
pub fn unfold(findings: Vec<Finding>) -> Vec<Finding> {
    let each = |mut first: Finding| {
        let others = std::mem::take(&mut first.others);
        first.related.truncate(first.related.len() - others.len());
        [first].into_iter().chain(others)
    };
    findings.into_iter().flat_map(each).collect()
}
