//! Summaries of what SWI-Prolog's libraries export, derived from their sources.
//!
//! Each export is analysed for any call, and then for the [`calls`] that it is likely to get. What
//! is found is written as a description, in the [`kinds`] that every domain reads.

mod calls;
mod kinds;
mod versions;

use rustc_hash::{FxHashMap, FxHashSet};

use super::delays::Context;
use super::documented::probed;
use super::fixpoint::Summaries;
use crate::analysis::{Memory, NodeId, Options, Prepared, Results, Typings};
use crate::domain::types::{Ty, Types, Typing};
use crate::domain::{Domain, DomainKind, Values};
use crate::error::Error;
use crate::load::{PredicateId, Project};
use crate::program::{
    Action, CompileOptions, Entry, EntryArgument, Expr, Point, Program, Unknown, Usage,
};
use crate::syntax::Atom;
use crate::system::{
    self, Argument, Builtin, Condition, Determinism, Flow, Kind, MetaArgument, Mode, Positions,
    Role, SystemPredicate, notation,
};
use kinds::kind_of;

/// Dependencies are looked for among at most so many arguments.
const DEPENDENT_ARGUMENTS: usize = 8;

/// One export, and what is known of it so far.
struct Export {
    of: SystemPredicate,
    /// `None` if its text does not show what it does.
    id: Option<PredicateId>,
    /// The sources have it.
    is_defined: bool,
    summary: Builtin,
}

/// The lines of `summaries.tsv`, given the library's sources and the lines for its other versions.
pub fn summaries(project: &Project, earlier: &'static str) -> Result<String, Error> {
    let mut all: Vec<SystemPredicate> =
        system::all_exports(project.dialect).filter(|it| it.module != "system").collect();
    all.sort_unstable_by_key(|it| (it.module, it.name, it.arity));
    all.dedup();
    let mut exports: Vec<Export> = all.into_iter().map(|it| Export::new(project, it)).collect();

    let followed =
        exports.iter().enumerate().filter_map(|(at, it)| Some((at, Entry::any(project, it.id?))));
    probe(project, followed.collect(), |probe, probes| {
        let changing = changing_modules(probe.typings);
        let outward = reaching(probe.typings, is_outward);
        let recalling = reaching(probe.typings, Program::recalls);
        let delaying = reaching(probe.typings, is_delaying);
        for (at, node) in probes.iter().map(|(at, _, node)| (*at, *node)) {
            exports[at].note_any_call(probe, node, &changing, outward[node.index()]);
            exports[at].summary.recalls = recalling[node.index()];
            exports[at].summary.delays |=
                delaying[node.index()] && probe.summaries.delays.brings_goals(node);
        }
    })?;

    let modes = project.documented_modes();
    let followed = exports.iter().enumerate().filter_map(|(at, it)| Some((at, it, it.id?)));
    let calls = followed.flat_map(|(at, export, id)| {
        calls::likely(project, modes, id, &export.summary).into_iter().map(move |call| (at, call))
    });
    probe(project, calls.collect(), |probe, probes| {
        probes.iter().for_each(|(at, call, node)| exports[*at].note_call(probe, call, *node))
    })?;

    let earlier: FxHashMap<&str, &str> =
        earlier.lines().filter_map(|it| it.rsplit_once('\t')).collect();
    let line = |Export { of, summary, is_defined, .. }: Export| {
        let key = format!("{}:{}\t{}", of.module, of.name, of.arity);
        let other = earlier.get(&*key).and_then(|line| notation::parse(line));
        let line = match other.filter(|other| !other.is_unread) {
            Some(other) if is_defined => notation::write(&versions::join(summary, other)),
            Some(other) => notation::write(&other),
            None if is_defined => notation::write(&summary),
            None => notation::write(&Builtin { is_unread: true, ..summary }),
        };
        format!("{key}\t{line}\n")
    };
    let mut lines: Vec<String> = exports.into_iter().map(line).collect();
    lines.sort_unstable();
    Ok(lines.concat())
}

/// The results of some calls.
struct Probe<'a> {
    typings: &'a Typings<'a>,
    summaries: &'a Summaries<'a>,
    types: &'a mut Types,
}

/// Analyses some calls, each for the export of some number, beside the library's own entries.
fn probe(
    project: &Project,
    calls: Vec<(usize, Entry)>,
    read: impl FnOnce(&mut Probe, &[(usize, Entry, NodeId)]),
) -> Result<(), Error> {
    let (options, memory) =
        (Options { domain: DomainKind::Types, ..Options::default() }, Memory::default());
    let probes = calls.iter().map(|(_, call)| call.clone()).collect();
    let compile =
        CompileOptions { probes, prefers_descriptions: true, ..options.compile_options() };
    Prepared::new(project, &options, &compile, &memory)?.solve(|results| {
        let nodes = probed(results, calls.len());
        let calls =
            calls.into_iter().zip(nodes).filter_map(|((at, call), node)| Some((at, call, node?)));
        let (calls, typings): (Vec<_>, _) = (calls.collect(), &Typings::new(results));
        let summaries = &Summaries::of(typings, calls.iter().map(|it| it.2).collect());
        read(
            &mut Probe { typings, summaries, types: &mut results.semantics().types().domain },
            &calls,
        );
    });
    Ok(())
}

impl Export {
    fn new(project: &Project, of: SystemPredicate) -> Export {
        let found = project.find(Some(Atom::new(of.module)), Atom::new(of.name), of.arity);
        // A call that is rewritten as it is loaded does not have the arguments that are written.
        let id = found
            .first()
            .copied()
            .filter(|id| found.len() == 1 && !project.predicates[*id].is_rewritten);
        let arguments = vec![Argument { role: Role::Output, kind: Kind::Any }; of.arity];
        let delays = system::may_delay(of.module);
        Export {
            of,
            id,
            is_defined: !found.is_empty(),
            summary: Builtin { arguments, hands_out: true, delays, ..Builtin::default() },
        }
    }

    fn note_any_call(
        &mut self,
        probe: &mut Probe,
        node: NodeId,
        changing: &FxHashSet<&str>,
        hands_out: bool,
    ) {
        // One that only throws is a directive, or stands for what an expansion does.
        let Some(answer) = probe.typings.answer(node) else { return self.id = None };
        if changing.contains(self.of.module) {
            self.summary.unfollowed = Some("may change a term in place");
            return self.id = None;
        }
        self.summary.hands_out = hands_out;
        probe.types.enter_region(probe.typings.region(node));
        for (at, ty) in answer.types().iter().enumerate() {
            if self.is_data(at) {
                self.summary.arguments[at].kind = kind_of(probe.types.values(), *ty);
            }
        }
        self.summary.flows = dependencies(probe.types, answer);
        let determinism = probe.determinism(node);
        let conditions = vec![Condition::Is(Kind::Any); self.of.arity];
        let mode = Mode { conditions, determinism, results: Vec::new() };
        self.summary.modes.extend((determinism != Determinism::Nondet).then_some(mode));
    }

    /// Adds a mode, if it says more than those that apply to the call already.
    fn note_call(&mut self, probe: &mut Probe, call: &Entry, node: NodeId) {
        let Some(answer) = probe.typings.answer(node) else { return };
        probe.types.enter_region(probe.typings.region(node));
        let determinism = probe.determinism(node);
        let lattice = probe.types.values();
        let conditions = call.arguments.iter().map(|argument| match argument {
            EntryArgument::Free => Condition::Free,
            EntryArgument::Is(kind) => Condition::Is(kind.clone()),
        });
        let conditions: Vec<Condition> = conditions.collect();
        let mut implies = |own: &Condition, other: &Condition| match (own, other) {
            (Condition::Is(own), Condition::Is(other)) => {
                let (own, other) = (lattice.of_kind(own), lattice.of_kind(other));
                lattice.join(own, other) == other
            }
            _ => own == other || *other == Condition::Is(Kind::Any),
        };
        let wider = self.summary.modes.iter();
        let wider: Vec<&Mode> = wider
            .filter(|it| conditions.iter().zip(&it.conditions).all(|(a, b)| implies(a, b)))
            .collect();
        let mut results: Vec<Condition> = (0..self.of.arity)
            .map(|at| match answer.is_free(at) {
                true => Condition::Free,
                false if self.is_data(at) => {
                    Condition::Is(kind_of(probe.types.values(), answer.types()[at]))
                }
                false => Condition::Is(Kind::Any),
            })
            .collect();
        let lattice = probe.types.values();
        let mut known: Vec<Ty> =
            self.summary.arguments.iter().map(|it| lattice.of_kind(&it.kind)).collect();
        for row in wider.iter().map(|mode| &mode.results).chain([&conditions]) {
            for (known, condition) in known.iter_mut().zip(row) {
                if let Condition::Is(kind) = condition {
                    let ty = lattice.of_kind(kind);
                    *known = lattice.meet(*known, ty).unwrap_or(*known);
                }
            }
        }
        for flow in self.summary.flows.iter().cycle().take(self.summary.flows.len() * self.of.arity)
        {
            if let Flow::Within { part, wholes } = *flow
                && wholes.iter().all(|at| known[at].is_ground())
            {
                known[part] = lattice.meet(known[part], Ty::GROUND).unwrap_or(Ty::GROUND);
            }
        }
        for (at, result) in results.iter_mut().enumerate() {
            let is_known = match &*result {
                Condition::Free => {
                    wider.iter().any(|it| it.results.get(at) == Some(&Condition::Free))
                }
                Condition::Is(kind) => {
                    let ty = lattice.of_kind(kind);
                    lattice.join(known[at], ty) == ty
                }
            };
            if is_known {
                *result = Condition::Is(Kind::Any);
            }
        }
        if results.iter().all(|result| *result == Condition::Is(Kind::Any)) {
            results.clear();
        }
        let is_known = determinism == Determinism::Nondet
            || wider.iter().any(|it| it.determinism.implies(determinism));
        if !is_known || !results.is_empty() {
            self.summary.modes.push(Mode { conditions, determinism, results });
        }
    }

    /// The clauses have a meta-argument with its module, and the caller without.
    fn is_data(&self, at: usize) -> bool {
        self.of.meta.get(at).is_none_or(|meta| *meta == MetaArgument::Data)
    }
}

impl Probe<'_> {
    fn determinism(&self, node: NodeId) -> Determinism {
        self.summaries.get(Context::plain(node)).counts.determinism()
    }
}

/// For each argument, the least sets of others that make it ground.
fn dependencies(types: &mut Types, answer: &Typing) -> Vec<Flow> {
    let arity = answer.types().len();
    let open: Vec<usize> =
        (0..arity.min(32)).filter(|at| !answer.types()[*at].is_ground()).collect();
    let open = if open.len() > DEPENDENT_ARGUMENTS { &[] } else { &open[..] };
    let subset =
        |bits: u32| Positions(Positions(bits).iter().fold(0, |all, at| all | 1 << open[at]));
    let mut subsets: Vec<Positions> = (1..1 << open.len()).map(subset).collect();
    subsets.sort_by_key(|it| it.0.count_ones());
    let mut found: Vec<(usize, Positions)> = Vec::new();
    for wholes in subsets {
        let mut state = types.open(answer, arity);
        let may_be_ground =
            wholes.iter().all(|at| types.narrow(&mut state, &Expr::var(at), Ty::GROUND));
        let Some(after) = may_be_ground.then(|| types.close(state, &Expr::vars(arity))).flatten()
        else {
            continue;
        };
        let mut implied = wholes.0;
        while let Some((part, _)) =
            found.iter().find(|(part, by)| by.0 & !implied == 0 && implied >> part & 1 == 0)
        {
            implied |= 1 << part;
        }
        let parts =
            open.iter().filter(|at| implied >> **at & 1 == 0 && after.types()[**at].is_ground());
        found.extend(parts.map(|part| (*part, wholes)).collect::<Vec<_>>());
    }
    found.into_iter().map(|(part, wholes)| Flow::Within { part, wholes }).collect()
}

/// The modules with an export that changes one of its arguments in place.
fn changing_modules(results: &Results) -> FxHashSet<&'static str> {
    let Results { project, program, .. } = results;
    let changing =
        program.changing.iter().map(|id| &project.predicates[*id]).filter(|it| it.is_exported);
    changing.map(|predicate| project.modules[predicate.module].name.as_str()).collect()
}

/// Whether a goal may keep a term, or give one to code that is not seen.
fn is_outward(program: &Program, point: Point) -> bool {
    match &program.goals[point].action {
        Action::Builtin(builtin, _) => builtin.hands_out || builtin.is_keyed,
        Action::Unknown(unknown, _) => !matches!(unknown, Unknown::Effect(_) | Unknown::Closure),
        action => matches!(action, Action::Store(..) | Action::Call { usage: Usage::Load, .. }),
    }
}

/// Whether a goal puts a goal on a variable.
fn is_delaying(program: &Program, point: Point) -> bool {
    match &program.goals[point].action {
        Action::Builtin(builtin, _) => builtin.delays && !builtin.is_keyed,
        _ => program.is_delayed(point),
    }
}

/// For each node, whether it leads to a goal that is wanted.
fn reaching(results: &Results, is_wanted: fn(&Program, Point) -> bool) -> Vec<bool> {
    let has_any =
        |node: &NodeId| results.sites(*node).any(|site| is_wanted(results.program, site.point));
    let mut pending: Vec<NodeId> = results.graph.nodes().filter(has_any).collect();
    let mut reaches = vec![false; results.graph.len()];
    while let Some(node) = pending.pop() {
        if super::fixpoint::has_text(results, node)
            && !std::mem::replace(&mut reaches[node.index()], true)
        {
            pending.extend(results.users(node).iter().map(|site| site.node));
        }
    }
    reaches
}
