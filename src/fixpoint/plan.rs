//! How precisely each component is solved.
//!
//! Each level is a monotone abstraction, and holds for all calls of its component. To fall back for
//! one call alone would give a smaller call a larger answer, and then solvers that meet different
//! calls on their way would end in different places.

use super::Problem;
use crate::program::{ComponentId, RegionId};

/// The settings that decide which fixpoint is meant.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Policy {
    /// All calls of a procedure are one variant.
    pub is_monovariant: bool,
    /// Patterns are kept as sets instead of being joined (Debray, definition 4.1).
    pub keeps_sets: bool,
    /// Every procedure has one call, with any arguments.
    pub is_goal_independent: bool,
}

/// What one call of a component may cost. None depends on other calls, or on other code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// How many goals it may solve within its recursion.
    pub goals_within: Allowance,
    /// How often it may derive something, for the goals that it solves. A type that takes in one
    /// functor after another has all its goals derived anew each time.
    pub tasks_within: Allowance,
    /// How many distinct calls it may lead to, other than those with any arguments.
    pub calls_below: Allowance,
    /// How many patterns one place may hold when they are kept as a set.
    pub set_size: usize,
    /// False only in tests, which show that memoising changes nothing.
    pub memoises: bool,
}

/// A number of goals or calls that grows with the code that they are in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Allowance {
    pub fixed: usize,
    /// For each goal that is written, or each procedure that is called.
    pub each: usize,
}

/// A limit that a call has gone beyond.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Excess {
    Variants,
    Growth,
    CallsBelow,
    PatternSize,
    SetSize,
}

/// How precisely one component is solved. The default loses nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Level {
    pub recursion: Recursion,
    /// Only the classes of the terms in its answers are kept.
    pub outlines_answers: bool,
    /// Other components are called with any arguments.
    pub passes_anything: bool,
    /// See [`crate::domain::Overflow::Simplifies`].
    pub is_simple: bool,
    /// Patterns are joined although the policy is to keep sets.
    pub joins_sets: bool,
}

/// What is kept of the calls of a recursive component. Each keeps less than the one before.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Recursion {
    /// All of each.
    #[default]
    Exact,
    /// The classes of their terms: `walk([1,2], [a|Path])` is `walk(list(integer), list(atom))`.
    Outlined,
    /// The modes of a call from outside, and the join of all the calls that it leads to within.
    Joined,
    /// The modes of a call from outside, and nothing of those within.
    General,
}

/// A level for each component.
#[derive(Clone)]
pub struct Plan {
    pub policy: Policy,
    levels: Vec<Level>,
    /// Whether any level is simple, which few plans have.
    pub(super) has_simple: bool,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits {
            goals_within: Allowance { fixed: 600, each: 8 },
            tasks_within: Allowance { fixed: 20_000, each: 8 },
            calls_below: Allowance { fixed: 20_000, each: 100 },
            set_size: 128,
            memoises: true,
        }
    }
}

impl Allowance {
    /// For code of this size.
    pub fn of(self, size: usize) -> usize {
        self.fixed + self.each * size
    }
}

impl Policy {
    /// Whether the answers to a call depend on that call alone.
    pub fn tells_calls_apart(self) -> bool {
        !self.is_monovariant && !self.is_goal_independent
    }
}

impl Plan {
    /// The plan that loses nothing.
    pub fn exact(problem: &Problem, policy: Policy) -> Plan {
        Plan { policy, levels: vec![Level::default(); problem.components.len()], has_simple: false }
    }

    pub fn level(&self, component: ComponentId) -> Level {
        self.levels[component.index()]
    }

    /// `None` where coarser answers would not help, or cannot be had.
    pub fn tasks_within(&self, problem: &Problem, level: Level) -> Option<Allowance> {
        let keeps_sets = self.policy.keeps_sets && !level.joins_sets;
        let may_outline = problem.interpreter.traits.has_outlines && !level.outlines_answers;
        (may_outline && !keeps_sets).then_some(problem.limits.tasks_within)
    }

    /// Takes each component one level down for each limit that it has gone beyond, however often.
    /// Returns those that have changed.
    pub fn coarsen(
        &mut self,
        problem: &Problem,
        mut excesses: Vec<(ComponentId, Excess)>,
    ) -> Vec<ComponentId> {
        excesses.sort_unstable();
        excesses.dedup();
        let (before, mut crowded) = (self.levels.clone(), Vec::new());
        for (component, excess) in excesses {
            let level = &mut self.levels[component.index()];
            match excess {
                Excess::Variants => level.recursion = level.recursion.coarser(problem),
                Excess::Growth => level.outlines_answers = true,
                Excess::CallsBelow => level.passes_anything = true,
                Excess::PatternSize => (level.is_simple, self.has_simple) = (true, true),
                Excess::SetSize => crowded.extend(regions(problem, component)),
            }
        }
        // A set would keep each value that a joined place has on its way up. So in one region
        // either all places are sets, or none.
        crowded.sort_unstable();
        crowded.dedup();
        for component in problem.components.ids().filter(|_| !crowded.is_empty()) {
            self.levels[component.index()].joins_sets |=
                regions(problem, component).any(|region| crowded.binary_search(&region).is_ok());
        }
        problem.components.ids().filter(|id| self.level(*id) != before[id.index()]).collect()
    }
}

impl Level {
    /// How many goals one call may solve within a recursion of so many. Each step down loses more
    /// than the last, and is taken less readily.
    pub fn goals_within(self, limits: Limits, goals: usize) -> usize {
        let factor = match self.recursion {
            Recursion::Exact => 1,
            Recursion::Outlined => 2,
            Recursion::Joined => 16,
            Recursion::General => return usize::MAX,
        };
        factor * limits.goals_within.of(goals)
    }
}

impl Recursion {
    fn coarser(self, problem: &Problem) -> Recursion {
        match self {
            Recursion::Exact if problem.interpreter.traits.has_outlines => Recursion::Outlined,
            Recursion::Exact | Recursion::Outlined => Recursion::Joined,
            Recursion::Joined | Recursion::General => Recursion::General,
        }
    }
}

/// The regions that a component has clauses in, or holds asserted facts of.
fn regions(problem: &Problem, component: ComponentId) -> impl Iterator<Item = RegionId> {
    let program = problem.program;
    problem.components.members(component).iter().flat_map(|member| {
        let stored = program.owner(member.procedure).filter(|_| member.clauses.is_empty());
        let written = member.clauses().map(|it| program.regions.id(program.clauses[it].module));
        written.chain(stored.map(|id| program.regions.of_predicate(id)))
    })
}
