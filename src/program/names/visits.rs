//! Where each variable of a clause occurs, and which questions have come to it.

use std::collections::hash_map::Entry;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::goals::may_bind;
use super::path::Path;
use super::search::{POOL, QuestionId};
use super::terms::{scope, terms};
use crate::program::{ClauseId, Point, Program, Var};
use crate::threads::InBatches;

/// One argument of a goal, or without a goal, of the head.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Occurrence {
    /// One more than the goal's point.
    goal: u32,
    at: u32,
}

/// A question that has come to a variable of a clause.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Visit {
    pub question: QuestionId,
    pub clause: ClauseId,
    pub var: Var,
    pub path: Path,
}

/// Which occurrences of a variable a visit is to follow.
#[derive(Clone, Copy)]
pub enum Onward {
    AllBut(Occurrence),
    Only(Occurrence),
}

/// The visits so far. Each has the occurrence that it came by, unless that has been followed too.
#[derive(Default)]
pub struct Visits {
    clauses: Vec<Variables>,
    /// Those for which their variable has no room.
    others: FxHashMap<Visit, Option<Occurrence>>,
    pending: Vec<(Visit, Onward)>,
}

/// The variables of one clause.
struct Variables {
    /// Those that can give their variable a name, sorted by variable and then as in the clause.
    occurrences: Box<[Occurrence]>,
    each: Box<[Variable]>,
}

struct Variable {
    /// Where its occurrences end.
    end: u32,
    /// Most have no more than two: one for the pool, and one for their own procedure.
    visits: [Option<(QuestionId, Path, Option<Occurrence>)>; 2],
}

impl Occurrence {
    pub fn new(goal: Option<Point>, at: usize) -> Occurrence {
        Occurrence { goal: goal.map_or(0, |point| point.0 + 1), at: at as u32 }
    }

    pub fn goal(self) -> Option<Point> {
        self.goal.checked_sub(1).map(Point)
    }

    pub fn at(self) -> usize {
        self.at as usize
    }
}

impl Visits {
    /// Takes in the clauses that are new.
    pub fn extend(&mut self, program: &Program) {
        let new = (self.clauses.len()..program.clauses.len()).into_par_iter().in_batches(1024);
        self.clauses.par_extend(new.map(|at| Variables::of(program, ClauseId::new(at))));
    }

    pub fn occurrences(&self, clause: ClauseId, var: Var) -> &[Occurrence] {
        let Variables { occurrences, each } = &self.clauses[clause.index()];
        let start = var.index().checked_sub(1).map_or(0, |before| each[before].end);
        &occurrences[start as usize..each[var.index()].end as usize]
    }

    /// Whether the pool has gone wherever a visit by this occurrence would.
    pub fn is_pooled(&self, Visit { clause, var, path, .. }: Visit, origin: Occurrence) -> bool {
        let mut own = self.clauses[clause.index()].each[var.index()].visits.iter().flatten();
        own.any(|it| (it.0, it.1) == (POOL, path) && it.2.is_none_or(|left| left == origin))
    }

    /// A question has come to a variable by one of its occurrences.
    pub fn add(&mut self, visit: Visit, origin: Occurrence) {
        let Visit { question, clause, var, path } = visit;
        let mut own = self.clauses[clause.index()].each[var.index()].visits.iter_mut();
        let earlier = match own.find(|it| it.is_none_or(|it| (it.0, it.1) == (question, path))) {
            Some(Some((.., earlier))) => Some(earlier),
            Some(vacant) => (vacant.insert((question, path, Some(origin))), None).1,
            None => match self.others.entry(visit) {
                Entry::Occupied(entry) => Some(entry.into_mut()),
                Entry::Vacant(entry) => (entry.insert(Some(origin)), None).1,
            },
        };
        let onward = match earlier {
            None => Some(Onward::AllBut(origin)),
            Some(earlier) => earlier.take_if(|it| *it != origin).map(Onward::Only),
        };
        self.pending.extend(onward.map(|onward| (visit, onward)));
    }

    pub fn next_pending(&mut self) -> Option<(Visit, Onward)> {
        self.pending.pop()
    }
}

impl Variables {
    fn of(program: &Program, clause: ClauseId) -> Variables {
        let (mut found, mut count) = (Vec::with_capacity(32), 0);
        for goal in [None].into_iter().chain(program.clauses[clause].points().map(Some)) {
            let scope = scope(program, clause, goal);
            count = scope.iter().fold(count, |count, var| count.max(var.0 + 1));
            for (at, term) in terms(program, clause, goal).enumerate() {
                if goal.is_none_or(|point| may_bind(program, point, at)) {
                    let occurrence = Occurrence::new(goal, at);
                    term.each_var(&mut |it| found.push((scope[it.index()], occurrence)));
                }
            }
        }
        found.sort_by_key(|(var, _)| *var);
        let end = |var| found.partition_point(|it| it.0.0 <= var) as u32;
        let each = (0..count).map(|var| Variable { end: end(var), visits: [None; 2] }).collect();
        let occurrences = found.iter().map(|(_, occurrence)| *occurrence).collect();
        Variables { occurrences, each }
    }
}
