//! All the answers to each question: its own, and those of its parts.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use super::search::{QuestionId, Search};
use crate::components::{Component, components};

/// Some indices into [`Search::names`]. Most questions share theirs with a part.
pub type Names = Arc<FixedBitSet>;

/// What has been gathered from a search.
#[derive(Default)]
pub struct Answers {
    /// The questions that the sites rest on, parts first.
    cycles: Vec<Component<QuestionId>>,
    /// How many sites and inclusions there were when those were found.
    size: (usize, usize),
    all: Vec<Names>,
}

impl Answers {
    pub fn of(&self, question: QuestionId) -> &Names {
        &self.all[question.index()]
    }

    /// Brings the answers to the questions of the `sites` up to date.
    pub fn gather(&mut self, search: &mut Search, sites: &[QuestionId]) {
        let mut changed: FxHashSet<QuestionId> = search.answered.drain(..).collect();
        let parts = |id: QuestionId| search.questions[id.index()].parts.iter().copied();
        let size = (sites.len(), search.inclusions.len());
        let is_new_graph = std::mem::replace(&mut self.size, size) != size;
        if is_new_graph {
            let (mut pending, mut edges) = (sites.to_vec(), Vec::new());
            let mut is_seen = vec![false; search.questions.len()];
            while let Some(id) = pending.pop() {
                if !std::mem::replace(&mut is_seen[id.index()], true) {
                    edges.extend(parts(id).map(|part| (id, part)));
                    pending.extend(parts(id));
                }
            }
            self.cycles = components(sites.iter().copied(), edges);
            self.all.resize(search.questions.len(), Names::default());
        }
        for Component { members, .. } in &self.cycles {
            let below = || members.iter().flat_map(|id| parts(*id));
            if !is_new_graph
                && !below().chain(members.iter().copied()).any(|id| changed.contains(&id))
            {
                continue;
            }
            let mut all = Arc::clone(&self.all[members[0].index()]);
            below().for_each(|id| unite(&mut all, &self.all[id.index()]));
            for name in members.iter().flat_map(|id| &search.questions[id.index()].names) {
                if !all.contains(*name) {
                    Arc::make_mut(&mut all).grow_and_insert(*name);
                }
            }
            members.iter().for_each(|id| self.all[id.index()] = Arc::clone(&all));
            changed.extend(members.iter().filter(|_| !is_new_graph));
        }
    }
}

/// Adds some names to others, without a copy if either has them all.
fn unite(all: &mut Names, more: &Names) {
    if Arc::ptr_eq(all, more) {
        return;
    }
    if all.is_subset(more) {
        *all = Arc::clone(more);
    } else if !more.is_subset(all) {
        Arc::make_mut(all).union_with(more);
    }
}
