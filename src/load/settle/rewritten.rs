//! The goals that the program's own `goal_expansion` may replace.
//!
//! Such a hook holds for all that is loaded after it, so also where it is imported only indirectly.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Settler;
use crate::load::project::Parent;
use crate::load::terms::{Key, unqualified};
use crate::load::{Clause, Gap, GapCause, ModuleId, Project, Target};
use crate::syntax::{Span, Term};

/// Through how many helpers a goal is followed to the heads that take it apart.
const HELPERS: usize = 3;

/// The predicates whose goals may be replaced in each module.
type Taken = FxHashMap<ModuleId, FxHashSet<Key>>;

/// Where a clause of a hook holds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Scope {
    Own(ModuleId),
    /// In all that load the module of its file.
    Loaders(ModuleId),
}

impl Settler {
    pub(super) fn mark_rewritten_goals(&mut self) {
        let project = &mut self.draft.project;
        let (mut taken, mut gaps) = (Taken::default(), Vec::new());
        for (scope, clauses) in expansions(project) {
            let mut keys = FxHashSet::default();
            clauses.iter().for_each(|clause| note_taken(project, clause, 0, HELPERS, &mut keys));
            let takes_any =
                |it: &&&Clause| it.head.callable().is_some_and(|it| it.1[0].as_var().is_some());
            let gap = clauses
                .iter()
                .find(takes_any)
                .map(|it| Gap { span: it.head.span, cause: GapCause::Expansion });
            let modules = match scope {
                Scope::Loaders(module) => loaders(project, module),
                Scope::Own(module) => FxHashSet::from_iter([module]),
            };
            for module in modules {
                taken.entry(module).or_default().extend(&keys);
                gaps.extend(gap.map(|gap| (module, gap)));
            }
        }
        for (module, gap) in gaps {
            project.modules[module].rewriter.get_or_insert(gap);
        }
        for span in clauses_with(project, &taken) {
            let terms = &mut project.sources[span.source.index()].terms;
            if let Ok(at) = terms.binary_search_by_key(&span.start, |it| it.term.span.start) {
                terms[at].has_rewritten_goal = true;
            }
        }
    }
}

/// The clauses of the hooks. What those of the standard library do is known.
fn expansions(project: &Project) -> BTreeMap<Scope, Vec<&Clause>> {
    let mut found = BTreeMap::<_, Vec<_>>::new();
    let hooks = project.predicate_ids().map(|id| (id, &project.predicates[id]));
    for (id, hook) in hooks.filter(|it| matches!(it.1.key().parts(), ("goal_expansion", 2 | 4))) {
        let is_global = project.is_user(hook.module) || project.names.system == Some(hook.module);
        for clause in &hook.clauses {
            let home = project.source(clause.span.source).module;
            if project.scope(home).parent != Parent::System || project.is_user(home) {
                let scopes = match is_global {
                    true => vec![Scope::Loaders(home)],
                    false => project.holders(id).map(Scope::Own).collect(),
                };
                scopes.into_iter().for_each(|scope| found.entry(scope).or_default().push(clause));
            }
        }
    }
    found
}

/// A module, those that load it by any way, and their test units.
fn loaders(project: &Project, module: ModuleId) -> FxHashSet<ModuleId> {
    let mut found = FxHashSet::from_iter([module]);
    loop {
        let is_new = |id: &ModuleId| {
            !found.contains(id)
                && (found.contains(&project.outside_tests(*id))
                    || project.loaded_by(*id).any(|it| found.contains(&it)))
        };
        let new: Vec<_> = (0..project.modules.len()).map(ModuleId::new).filter(is_new).collect();
        if new.is_empty() {
            return found;
        }
        found.extend(new);
    }
}

/// The goals that a clause takes in one argument: `X is Y`, for `expand(G, N) :- G = (X is Y)`.
fn note_taken(
    project: &Project,
    clause: &Clause,
    at: usize,
    depth: usize,
    keys: &mut FxHashSet<Key>,
) {
    let Some(pattern) = clause.head.callable().map(|it| unqualified(&it.1[at]).1) else { return };
    keys.extend(Key::of_head(pattern));
    let is_goal = |term: &Term| pattern.as_var().is_some() && term.as_var() == pattern.as_var();
    project.visit_calls(clause.module, &clause.body, &mut |call| {
        let Some(at) = call.arguments().iter().position(is_goal) else { return };
        match (call.target, call.term.parts()) {
            (Target::Defined(id), _) if depth > 0 => {
                let clauses = project.predicates[id].clauses.iter();
                clauses.for_each(|it| note_taken(project, it, at, depth - 1, keys))
            }
            (_, Some(("=", sides @ [_, _]))) => keys.extend(Key::of_head(&sides[1 - at])),
            _ => {}
        }
    });
}

/// The places of the clauses that have a goal which is taken, and would else be analysed.
fn clauses_with(project: &Project, taken: &Taken) -> Vec<Span> {
    let has_any = |clause: &&Clause| {
        let Some(keys) = taken.get(&clause.module).filter(|it| !it.is_empty()) else {
            return false;
        };
        let mut is_found = false;
        project.visit_calls(clause.module, &clause.body, &mut |call| {
            is_found |= call.target != Target::Undefined && keys.contains(&call.key)
        });
        is_found
    };
    let clauses = project.predicates.iter().flat_map(|it| &it.clauses);
    clauses.filter(has_any).map(|it| it.span).collect()
}
