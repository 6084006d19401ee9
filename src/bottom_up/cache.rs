//! The units of one program, kept for the next.
//!
//! They are found by their code, spelled without any place or number of the program. So moving a
//! predicate, or adding another, loses none.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::rules::{Layout, OwnTable};
use super::unit::{Entry, Unit};
use crate::domain::Operation;
use crate::fixpoint::Problem;
use crate::program::{Action, ComponentId, Goal, Program};

/// The units that one component has had for each call.
pub(super) type History = FxHashMap<Entry, SmallVec<[Arc<Unit>; 1]>>;

/// Holds for one interpreter and one set of limits.
#[derive(Default)]
pub struct Cache(FxHashMap<Box<[u32]>, Arc<History>>);

impl Cache {
    /// Components that are spelled alike pool their units.
    pub(super) fn of(histories: Vec<(Box<[u32]>, History)>) -> Cache {
        let mut cache = Cache::default();
        for (spelling, history) in histories {
            let pooled = Arc::make_mut(cache.0.entry(spelling).or_default());
            for (entry, units) in history {
                let known = pooled.entry(entry).or_default();
                let new: Vec<_> = units
                    .into_iter()
                    .filter(|it| !known.iter().any(|old| Arc::ptr_eq(old, it)))
                    .collect();
                known.extend(new);
            }
        }
        cache
    }

    pub(super) fn find(&self, spelling: impl FnOnce() -> Box<[u32]>) -> Option<Arc<History>> {
        if self.0.is_empty() { None } else { self.0.get(&spelling()).cloned() }
    }

    /// All that the rules of a component are made from. The names of its members are not needed for
    /// that, but keep the many predicates of the form `p(X) :- q(X)` apart.
    pub(super) fn spelling(
        problem: &Problem,
        component: ComponentId,
        layout: &Layout,
        own_table: impl OwnTable,
    ) -> Box<[u32]> {
        let Problem { program, components, operations, .. } = problem;
        let mut words = Vec::with_capacity(4 * layout.size());
        for member in components.members(component) {
            let procedure = &program.procedures[member.procedure];
            let fingerprint = procedure.fingerprint;
            words.extend([
                fingerprint as u32,
                (fingerprint >> 32) as u32,
                member.clauses.len() as u32,
            ]);
            words.push(
                u32::from(procedure.is_helper()) << 1
                    | u32::from(member.procedure == Program::QUERY),
            );
            for clause in member.clauses() {
                words.push(operations.id(Operation::Enter(clause)).0);
                for point in program.clauses[clause].points() {
                    let goal = &program.goals[point];
                    words.push(kind(program, goal));
                    words.extend(
                        [Operation::Perform(point), Operation::Observe(point)]
                            .map(|it| operations.id(it).0),
                    );
                    words.extend(layout.table_of(program, goal, &own_table).map(|table| table.0));
                }
            }
        }
        words.into()
    }
}

/// Which rules a goal has.
fn kind(program: &Program, goal: &Goal) -> u32 {
    match &goal.action {
        Action::Exit(_) => 0,
        Action::Store(..) => 1,
        Action::Cut | Action::Commit | Action::SoftCommit => 2,
        Action::Call { usage, .. } => {
            let traits = [usage.resumes(), usage.bypasses(), program.awaited(goal).is_some()];
            traits.into_iter().fold(1, |bits, has| bits << 1 | u32::from(has))
        }
        _ => 3,
    }
}
