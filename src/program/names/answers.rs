//! All the answers to each question: its own, and those of its parts.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::search::{QuestionId, Search};
use crate::components::{Component, components};

/// Some indices into [`Search::names`], sorted. Most questions share theirs with a part.
pub type Names = Rc<[usize]>;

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
        let mut has = vec![usize::MAX; search.names.len()];
        for (number, Component { members, .. }) in self.cycles.iter().enumerate() {
            let below = || members.iter().flat_map(|id| parts(*id));
            if !is_new_graph
                && !below().chain(members.iter().copied()).any(|id| changed.contains(&id))
            {
                continue;
            }
            let inherited = || below().chain([members[0]]).map(|id| &self.all[id.index()]);
            let largest = inherited().max_by_key(|it| it.len()).cloned().unwrap_or_default();
            let others =
                inherited().filter(|it| !Rc::ptr_eq(it, &largest)).flat_map(|it| it.iter());
            let own = members.iter().flat_map(|id| &search.questions[id.index()].names);
            let is_new = |name: &usize| {
                std::mem::replace(&mut has[*name], number) != number
                    && largest.binary_search(name).is_err()
            };
            let mut all: Vec<usize> = others.chain(own).copied().filter(is_new).collect();
            let all = match all.is_empty() {
                true => largest,
                false => {
                    all.extend_from_slice(&largest);
                    all.sort();
                    all.into()
                }
            };
            members.iter().for_each(|id| self.all[id.index()] = Rc::clone(&all));
            changed.extend(members.iter().filter(|_| !is_new_graph));
        }
    }
}
