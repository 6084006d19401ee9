//! Which versions of predicates are made.
//!
//! A version passes its shape on, and so asks for more versions. It is made if all that it leads to
//! in this way is small enough. That depends on the code below it, and not on who else calls there.

use indexmap::IndexMap;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::unit::{Request, Unit};
use crate::program::normalize::Setting;
use crate::program::reuse::Reuse;
use crate::threads::InBatches;

/// How many goals a version may have, with all the versions that it leads to.
const GOALS: usize = 20_000;
/// How many goals each of them counts for at the least.
const LEAST_GOALS: usize = 20;

/// The versions that have been asked for.
pub(in crate::program) struct Versions<'a> {
    setting: &'a Setting<'a>,
    reuse: &'a Reuse,
    candidates: IndexMap<Request, Candidate, FxBuildHasher>,
}

#[derive(Default)]
struct Candidate {
    /// From when it is normalised until the program takes it.
    unit: Option<Unit>,
    /// Once it is normalised: its goals, and the positions of the versions that it calls.
    outline: Option<(usize, Vec<usize>)>,
    is_admitted: Option<bool>,
}

/// A search for all that one version leads to.
struct Search {
    start: usize,
    seen: FxHashSet<usize>,
    frontier: Vec<usize>,
    goals: usize,
}

impl<'a> Versions<'a> {
    pub fn new(setting: &'a Setting<'a>, reuse: &'a Reuse) -> Versions<'a> {
        Versions { setting, reuse, candidates: IndexMap::default() }
    }

    /// The units for some requests, which call only versions that are made.
    pub fn units(&mut self, requests: &[&Request]) -> Vec<Unit> {
        let ready: Vec<Option<Unit>> = requests.iter().map(|it| self.take(it)).collect();
        let pairs = requests.par_iter().zip(ready).in_batches(32);
        let mut units: Vec<Unit> = pairs
            .map(|(request, ready)| ready.unwrap_or_else(|| self.reuse.unit(self.setting, request)))
            .collect();

        // All that an admitted version leads to is admitted too.
        let open = (0..units.len()).filter(|at| !requests[*at].is_version());
        let mut open: Vec<(usize, Vec<Request>)> = open.map(|at| (at, Vec::new())).collect();
        while !open.is_empty() {
            self.decide(open.iter().flat_map(|(at, _)| units[*at].versions()));
            open.retain_mut(|(at, refused)| {
                let count = refused.len();
                let is_refused = |it: &&Request| self.candidates[*it].is_admitted == Some(false);
                refused.extend(units[*at].versions().filter(is_refused).cloned());
                refused.len() > count
            });
            let again = open
                .par_iter()
                .map(|(at, refused)| Unit::new(self.setting, requests[*at], refused));
            for ((at, _), unit) in open.iter().zip(again.collect::<Vec<Unit>>()) {
                units[*at] = unit;
            }
        }
        units
    }

    fn take(&mut self, request: &Request) -> Option<Unit> {
        request.is_version().then(|| self.candidates.get_mut(request)?.unit.take())?
    }

    fn position(&mut self, request: &Request) -> usize {
        let known = self.candidates.get_index_of(request);
        known
            .unwrap_or_else(|| self.candidates.insert_full(request.clone(), Candidate::default()).0)
    }

    /// Admits or refuses each of some versions. Their searches go on side by side.
    fn decide<'r>(&mut self, versions: impl Iterator<Item = &'r Request>) {
        let mut starts: Vec<usize> = versions.map(|version| self.position(version)).collect();
        starts.retain(|start| self.candidates[*start].is_admitted.is_none());
        starts.sort_unstable();
        starts.dedup();
        let mut searches: Vec<Search> = starts.into_iter().map(Search::new).collect();
        while !searches.is_empty() {
            self.normalise(searches.iter().flat_map(|it| &it.frontier).copied().collect());
            searches.retain_mut(|search| {
                let outcome = search.advance(self);
                self.candidates[search.start].is_admitted = outcome;
                outcome.is_none()
            });
        }
    }

    fn normalise(&mut self, mut positions: Vec<usize>) {
        positions.retain(|at| self.candidates[*at].outline.is_none());
        positions.sort_unstable();
        positions.dedup();
        let unit = |at: &usize| self.reuse.unit(self.setting, &self.candidates.keys()[*at]);
        let units: Vec<Unit> = positions.par_iter().in_batches(16).map(unit).collect();
        for (at, unit) in positions.into_iter().zip(units) {
            let callees = unit.versions().map(|version| self.position(version)).collect();
            self.candidates[at].outline = Some((unit.size(), callees));
            self.candidates[at].unit = Some(unit);
        }
    }
}

impl Search {
    fn new(start: usize) -> Search {
        Search { start, seen: FxHashSet::default(), frontier: vec![start], goals: 0 }
    }

    /// Goes one step further. At its end, gives whether the version is admitted.
    fn advance(&mut self, versions: &Versions) -> Option<bool> {
        for at in std::mem::take(&mut self.frontier) {
            let Some((goals, callees)) = &versions.candidates[at].outline else { continue };
            self.goals += LEAST_GOALS.max(*goals);
            let new = callees.iter().filter(|it| **it != self.start && self.seen.insert(**it));
            self.frontier.extend(new);
        }
        match self.goals > GOALS {
            true => Some(false),
            false => self.frontier.is_empty().then_some(true),
        }
    }
}
