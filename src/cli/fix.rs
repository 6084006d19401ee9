//! The files as `check --fix` leaves them.

use std::collections::BTreeMap;
use std::path::PathBuf;

use similar::TextDiff;

use super::{Failure, sink};
use crate::check::{Finding, certain_edits};
use crate::load::{Project, Workspace, rewrite};
use crate::output::check::findings;

/// The mends so far. Nothing is written until all are made.
#[derive(Default)]
pub struct Mended {
    /// The bytes of each changed file: as they were read, and as they are now.
    files: BTreeMap<PathBuf, [Vec<u8>; 2]>,
    count: usize,
}

impl Mended {
    /// Makes the certain fixes of some findings, in memory. Gives whether any text has changed.
    pub fn apply(
        &mut self,
        project: &Project,
        findings: &[Finding],
        workspace: &mut Workspace,
    ) -> bool {
        let (edits, count) = certain_edits(findings);
        let mut has_changed = false;
        for (source, edits) in edits.iter().map(|(id, edits)| (project.source(*id), edits)) {
            let known = self.files.get(&source.path).cloned();
            let read = || std::fs::read(&source.path).ok().map(|bytes| [bytes.clone(), bytes]);
            let mended = known
                .or_else(read)
                .and_then(|[old, now]| Some([old, rewrite(&now, &source.text, edits)?]));
            let Some([old, new]) = mended else {
                sink::error(&format!(
                    "note: `{}` cannot be mended without loss\n",
                    source.path.display()
                ));
                continue;
            };
            workspace.set_text(&source.path, new.clone());
            self.files.insert(source.path.clone(), [old, new]);
            has_changed = true;
        }
        self.count += if has_changed { count } else { 0 };
        has_changed
    }

    pub fn is_empty(&self) -> bool {
        self.files.is_empty()
    }

    /// In the unified format, which `patch -p0` takes.
    pub fn diff(&self) -> String {
        let of_file = |(path, texts): (&PathBuf, &[Vec<u8>; 2])| {
            let ([old, new], name) =
                (texts.each_ref().map(|it| String::from_utf8_lossy(it)), path.to_string_lossy());
            TextDiff::from_lines(&*old, &*new).unified_diff().header(&name, &name).to_string()
        };
        self.files.iter().map(of_file).collect()
    }

    /// Replaces the files, unless one of them has changed meanwhile.
    pub fn write(&self) -> Result<(), Failure> {
        let is_stale = |(path, [old, _]): &(&PathBuf, &[Vec<u8>; 2])| {
            std::fs::read(path).is_ok_and(|now| now != *old)
        };
        if let Some((path, _)) = self.files.iter().find(is_stale) {
            return Err(Failure::Usage(format!(
                "`{}` has changed since it was read, so nothing is mended",
                path.display()
            )));
        }
        sink::files(&Vec::from_iter(
            self.files.iter().map(|(path, [_, new])| (path.as_path(), &new[..])),
        ))?;
        if !self.is_empty() {
            sink::error(&findings::mended(self.count, self.files.len()));
        }
        Ok(())
    }
}
