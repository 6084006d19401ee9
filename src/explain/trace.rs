//! Follows a variable that is not ground backwards, to the nearest place where that begins.
//!
//! Within a clause the blame goes to the first goal that could have bound the variable, and
//! without one to the head. The search is breadth-first. It enters a callee once for each
//! parameter, and hands what it finds there back to each goal that asked and to no other, as in the
//! tabulation algorithm of Reps, Horwitz and Sagiv.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Reason;
use super::places::Places;
use super::trail::{Clue, Trail, Trails};
use super::variables::Variables;
use crate::analysis::{NodeId, Site};
use crate::program::{Action, Expr, Origin, Point, Unknown, Usage, Var};
use crate::system::{Builtin, Flow, Role};

/// When an argument is looked at.
#[derive(Clone, Copy)]
pub enum Moment {
    Call,
    Exit,
}

/// Why an argument, counted from 0, is not ground in one of some variants.
pub fn cause(
    model: &mut Variables,
    places: &Places,
    nodes: &[NodeId],
    argument: usize,
    moment: Moment,
) -> Vec<Clue> {
    let mut search = Search { model, places, work: Work::default() };
    for &node in nodes {
        for parameter in search.parameters(node, argument) {
            match moment {
                Moment::Call => search.ask_callers(node, parameter, Path::default()),
                Moment::Exit => search.ask_clauses(node, Inquiry::Exit(parameter), Path::default()),
            }
        }
    }
    while let Some(lead) = search.work.leads.pop_front() {
        if matches!(search.work.best, Some((Rank::Cause, _))) {
            break;
        }
        search.follow(lead);
    }
    let Work { best, trails, .. } = search.work;
    best.map_or(Vec::new(), |(_, trail)| trails.clues(trail))
}

struct Search<'s, 'a> {
    model: &'s mut Variables<'a>,
    places: &'s Places<'s>,
    work: Work,
}

#[derive(Default)]
struct Work {
    leads: VecDeque<Lead>,
    seen: FxHashSet<(Inquiry, Site, Var)>,
    /// By variant and parameter.
    visits: FxHashMap<(NodeId, usize), Visit>,
    trails: Trails,
    best: Option<(Rank, Trail)>,
}

/// A variable that may not be ground before a goal.
#[derive(Clone, Copy)]
struct Lead {
    inquiry: Inquiry,
    site: Site,
    var: Var,
    /// A goal of this clause has been blamed already.
    is_blamed: bool,
    path: Path,
}

/// Why the search is in a clause, which decides where it goes from the head.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Inquiry {
    /// For one of its goals. The search goes on to every caller.
    Goal,
    /// The user asks about this parameter at the exit.
    Exit(usize),
    /// A goal asks about this parameter at the exit, and the search goes back to that goal.
    Callee(usize),
}

/// How the search got somewhere.
#[derive(Clone, Copy, Default)]
struct Path {
    trail: Trail,
    /// It took one of several parameters that hold a variable. That one may be an output, of which
    /// it is no news that it starts unbound.
    has_guessed: bool,
}

/// What is known of why a callee leaves one parameter open.
struct Visit {
    /// The trail of the first goal that asked, from which those within the callee go on.
    start: Trail,
    askers: Vec<Asker>,
    /// The parameters through which the search has come out again.
    exits: Vec<(usize, Path)>,
}

/// A call that is blamed for a lead.
#[derive(Clone, Copy)]
struct Asker {
    lead: Lead,
    call: Site,
}

/// How good an end of the search is, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Cause,
    Guess,
    DeadEnd,
}

impl Search<'_, '_> {
    fn follow(&mut self, lead: Lead) {
        let Lead { site, var, .. } = lead;
        if matches!(self.model.origin(site.node), Origin::UnknownGoal | Origin::Unfollowed) {
            return self.end_at(lead, site, Reason::UnknownCaller, Rank::Cause);
        }
        match self.earlier(site).find(|goal| self.may_bind(*goal, var)) {
            Some(goal) => self.blame(lead, goal),
            None if self.follow_unifications(lead) => {}
            None if self.model.parameters(site, var).is_empty() => self.end_unbound(lead),
            None => self.leave_by_head(lead),
        }
    }

    /// Whether a goal other than a unification is meant to give a variable a value.
    fn may_bind(&self, goal: Site, var: Var) -> bool {
        let holds = |terms: &[Expr]| !self.model.positions(goal, terms, var).is_empty();
        match &self.model.goal(goal).action {
            Action::Call { args, usage, .. } => match usage {
                Usage::Keep | Usage::Load => holds(args),
                Usage::FindAll(list) => holds(std::slice::from_ref(list)),
                Usage::Bag { list, free, .. } => {
                    holds(std::slice::from_ref(list)) || holds(&args[..*free])
                }
                Usage::Negation | Usage::Effect => false,
            },
            Action::Builtin(builtin, args) => {
                let mut positions = self.model.positions(goal, args, var).into_iter();
                positions.any(|at| builtin.arguments[at].role == Role::Output)
            }
            Action::Unknown(Unknown::Effect(_), terms) => {
                holds(terms) && self.model.is_new(goal, var)
            }
            Action::Unknown(_, terms) => holds(terms),
            Action::Copy(terms) => holds(&terms[terms.len() / 2..]),
            _ => false,
        }
    }

    fn blame(&mut self, lead: Lead, goal: Site) {
        let positions = |terms| self.model.positions(goal, terms, lead.var);
        match &self.model.goal(goal).action {
            Action::Call { procedure, args, usage: Usage::Load, .. } => {
                for parameter in positions(args) {
                    for site in self.model.asserts(*procedure) {
                        self.ask_goal(site, parameter, Reason::Asserted, lead.path);
                    }
                }
            }
            Action::Call { args, usage, .. } => {
                let mut parameters = positions(args);
                if parameters.is_empty() || matches!(usage, Usage::FindAll(_)) {
                    // The variable is in the list, which is made of the template.
                    parameters = vec![args.len() - 1];
                }
                self.ask_callees(Asker { lead, call: goal }, &parameters);
            }
            Action::Builtin(builtin, args) => {
                let sources = positions(args).into_iter().flat_map(|at| flows_into(builtin, at));
                self.pass(lead, goal, sources.map(|at| &args[at]), Reason::Builtin);
            }
            Action::Copy(terms) => {
                let copies = positions(&terms[terms.len() / 2..]).into_iter();
                self.pass(lead, goal, copies.map(|at| &terms[at]), Reason::Anything);
            }
            Action::Unknown(unknown, _) => self.pass(lead, goal, [], reason_of(*unknown)),
            _ => {}
        }
    }

    /// Goes on before a goal that calls no procedure: with the terms that it makes the variable
    /// of, or if they are not the cause, with the variable itself.
    fn pass<'t>(
        &mut self,
        lead: Lead,
        goal: Site,
        sources: impl IntoIterator<Item = &'t Expr>,
        reason: Reason,
    ) {
        let tied = self.still_open(lead, goal, sources);
        tied.iter().for_each(|var| self.tie(lead, goal, *var));
        if tied.is_empty() {
            let lead = self.noted(lead, goal, reason);
            self.push(Lead { site: goal, is_blamed: true, ..lead });
        }
    }

    fn tie(&mut self, lead: Lead, goal: Site, var: Var) {
        let lead = self.noted(Lead { var, ..lead }, goal, Reason::Tied);
        self.push(Lead { site: goal, is_blamed: false, ..lead });
    }

    /// Goes on with the variables that earlier unifications tie to the lead's. False if the lead's
    /// own still has to be followed.
    fn follow_unifications(&mut self, lead: Lead) -> bool {
        let mut is_tied = false;
        for goal in self.earlier(lead.site) {
            let Action::Unify(left, right) = &self.model.goal(goal).action else { continue };
            let mut opposite = Vec::new();
            left.equate(right, &mut |left, right| {
                for (own, other) in [(left, right), (right, left)] {
                    if self.model.variables(goal, own).contains(&lead.var) {
                        opposite.push(other.clone());
                    }
                }
                true
            });
            for var in self.still_open(lead, goal, &opposite) {
                if !self.model.is_new(goal, var) && !self.is_output(lead, var) {
                    self.tie(lead, goal, var);
                    is_tied = true;
                }
            }
        }
        is_tied && self.inputs(lead, lead.var).is_empty()
    }

    /// The lead's variable is new, and all goals that could bind it have been blamed.
    fn end_unbound(&mut self, lead: Lead) {
        let has_it = |goal: &Site| self.model.goal(*goal).frame.scope.contains(&lead.var);
        let first = self.earlier(lead.site).find(has_it).unwrap_or(lead.site);
        match lead.is_blamed {
            true => self.end(lead.path, Rank::Cause),
            false => self.end_at(lead, first, Reason::Unbound, lead.path.rank()),
        }
    }

    fn leave_by_head(&mut self, lead: Lead) {
        let Lead { inquiry, site, var, mut path, .. } = lead;
        let inputs = self.inputs(lead, var);
        path.has_guessed |= inputs.len() > 1;
        for &input in &inputs {
            let clue = Clue { site, var, reason: Reason::Received, parameter: Some(input) };
            let path = self.extended(path, clue);
            match inquiry {
                Inquiry::Callee(asked) => self.come_out((site.node, asked), input, path),
                _ => self.ask_callers(site.node, input, path),
            }
        }
        let Some(asked) = inquiry.parameter().filter(|_| inputs.is_empty()) else { return };
        if !lead.is_blamed {
            let clue = Clue { site, var, reason: Reason::Untouched, parameter: Some(asked) };
            path = self.extended(path, clue);
        }
        match inquiry {
            Inquiry::Callee(_) => self.come_out((site.node, asked), asked, path),
            _ => self.end(path, Rank::Cause),
        }
    }

    fn ask_callers(&mut self, node: NodeId, parameter: usize, path: Path) {
        for site in self.model.real_callers(node) {
            self.ask_goal(site, parameter, Reason::Passed, path);
        }
    }

    /// Goes on with one of the terms that a goal passes or asserts.
    fn ask_goal(&mut self, site: Site, parameter: usize, reason: Reason, path: Path) {
        let (Action::Call { args, .. } | Action::Store(_, args)) = &self.model.goal(site).action
        else {
            return;
        };
        let is_entry = self.places.is_entry(self.model.clause(site));
        for var in self.model.open_variables(site, &args[parameter]) {
            let reason = match is_entry {
                true if self.model.is_new(site, var) => Reason::FreeEntry,
                true => Reason::Entry,
                false => reason,
            };
            let path = self.extended(path, Clue { site, var, reason, parameter: Some(parameter) });
            match reason {
                Reason::Entry => self.end(path, Rank::Cause),
                Reason::FreeEntry => self.end(path, path.rank()),
                _ => self.push(Lead { inquiry: Inquiry::Goal, site, var, is_blamed: false, path }),
            }
        }
    }

    /// Goes on from the exit of each clause that leaves the inquiry's parameter open.
    fn ask_clauses(&mut self, node: NodeId, inquiry: Inquiry, path: Path) {
        let parameter = inquiry.parameter();
        for site in self.model.sites(node).collect::<Vec<Site>>() {
            let (Action::Exit(terms), Some(at)) = (&self.model.goal(site).action, parameter) else {
                continue;
            };
            for var in self.model.open_variables(site, &terms[at]) {
                let path =
                    self.extended(path, Clue { site, var, reason: Reason::Returned, parameter });
                self.push(Lead { inquiry, site, var, is_blamed: false, path });
            }
        }
    }

    fn ask_callees(&mut self, Asker { lead, call }: Asker, parameters: &[usize]) {
        let lead = self.noted(lead, call, Reason::LeftOpen);
        let asker = Asker { lead, call };
        let callees = self.model.callees(call);
        let mut keys: Vec<_> =
            callees.flat_map(|it| parameters.iter().map(move |at| (it, *at))).collect();
        keys.retain(|(callee, parameter)| self.model.is_open_at_exit(*callee, *parameter));
        if keys.is_empty() {
            self.push(Lead { site: call, is_blamed: true, ..lead });
        }
        for key @ (callee, parameter) in keys {
            if let Some(visit) = self.work.visits.get_mut(&key) {
                visit.askers.push(asker);
                for (exit, path) in visit.exits.clone() {
                    self.resume(asker, key, exit, path);
                }
            } else {
                let visit =
                    Visit { start: lead.path.trail, askers: vec![asker], exits: Vec::new() };
                self.work.visits.insert(key, visit);
                self.ask_clauses(callee, Inquiry::Callee(parameter), lead.path);
            }
        }
    }

    /// The search within a callee has reached one of its parameters.
    fn come_out(&mut self, key: (NodeId, usize), exit: usize, path: Path) {
        let Some(visit) = self.work.visits.get_mut(&key) else { return };
        if visit.exits.iter().all(|(known, _)| *known != exit) {
            visit.exits.push((exit, path));
            for asker in visit.askers.clone() {
                self.resume(asker, key, exit, path);
            }
        }
    }

    /// Goes on before a call, with the argument that the search came out by.
    fn resume(&mut self, asker: Asker, key: (NodeId, usize), exit: usize, within: Path) {
        let Asker { lead, call } = asker;
        let Action::Call { args, .. } = &self.model.goal(call).action else { return };
        let start = self.work.visits[&key].start;
        let trail = self.work.trails.splice(lead.path.trail, start, within.trail);
        let path = Path { trail, has_guessed: lead.path.has_guessed || within.has_guessed };
        if exit == key.1 {
            return self.push(Lead { site: call, is_blamed: true, path, ..lead });
        }
        if self.model.open_variables(call, &args[exit]).is_empty() {
            // This call shares its variant with one that is less instantiated.
            return self.ask_callers(key.0, exit, path);
        }
        let passed = self.still_open(lead, call, [&args[exit]]);
        if passed.is_empty() {
            self.end_at(Lead { path, ..lead }, call, Reason::Imprecise, Rank::DeadEnd);
        }
        for var in passed {
            let clue = Clue { site: call, var, reason: Reason::Passed, parameter: Some(exit) };
            let path = self.extended(path, clue);
            self.push(Lead { site: call, var, is_blamed: false, path, ..lead });
        }
    }

    /// The variables of an earlier goal's terms that are not ground by the time of the lead.
    fn still_open<'t>(
        &mut self,
        lead: Lead,
        goal: Site,
        terms: impl IntoIterator<Item = &'t Expr>,
    ) -> Vec<Var> {
        let mut variables: Vec<Var> =
            terms.into_iter().flat_map(|term| self.model.variables(goal, term)).collect();
        variables.retain(|var| self.model.stays_open(goal, *var, lead.site.point));
        variables
    }

    /// The parameters that hold a variable, but for the one that is asked about.
    fn inputs(&self, lead: Lead, var: Var) -> Vec<usize> {
        let mut parameters = self.model.parameters(lead.site, var);
        parameters.retain(|parameter| Some(*parameter) != lead.inquiry.parameter());
        parameters
    }

    /// Whether the head has a variable only in the parameter that is asked about.
    fn is_output(&self, lead: Lead, var: Var) -> bool {
        lead.inquiry.parameter().is_some_and(|at| self.model.parameters(lead.site, var) == [at])
    }

    /// The parameters of a variant that make up an argument of its predicate.
    fn parameters(&self, node: NodeId, argument: usize) -> Vec<usize> {
        let Origin::Predicate(_, Some(shape)) = self.model.origin(node) else {
            return vec![argument];
        };
        let arity = self.model.program.procedures[self.model.graph.variant(node).0].arity;
        let variables = shape.arguments[argument].variables().into_iter();
        variables.map(Var::index).filter(|parameter| *parameter < arity).collect()
    }

    /// The goals of a clause before this one.
    fn earlier(&self, site: Site) -> impl Iterator<Item = Site> + use<> {
        let first = self.model.clause(site).first_point();
        (first.0..site.point.0).map(move |point| Site { point: Point(point), ..site })
    }

    /// The lead, with a clue about its variable at a goal.
    fn noted(&mut self, lead: Lead, site: Site, reason: Reason) -> Lead {
        let clue = Clue { site, var: lead.var, reason, parameter: None };
        Lead { path: self.extended(lead.path, clue), ..lead }
    }

    fn extended(&mut self, path: Path, clue: Clue) -> Path {
        Path { trail: self.work.trails.add(path.trail, clue), ..path }
    }

    fn push(&mut self, lead: Lead) {
        if self.work.seen.insert((lead.inquiry, lead.site, lead.var)) {
            self.work.leads.push_back(lead);
        }
    }

    fn end_at(&mut self, lead: Lead, site: Site, reason: Reason, rank: Rank) {
        let Lead { path, .. } = self.noted(lead, site, reason);
        self.end(path, rank);
    }

    fn end(&mut self, path: Path, rank: Rank) {
        if self.work.best.is_none_or(|(best, _)| rank < best) {
            self.work.best = Some((rank, path.trail));
        }
    }
}

impl Inquiry {
    fn parameter(self) -> Option<usize> {
        match self {
            Inquiry::Goal => None,
            Inquiry::Exit(parameter) | Inquiry::Callee(parameter) => Some(parameter),
        }
    }
}

impl Path {
    /// The worth of ending at a variable that starts unbound.
    fn rank(self) -> Rank {
        if self.has_guessed { Rank::Guess } else { Rank::Cause }
    }
}

/// The arguments of a built-in of whose variables another is made.
fn flows_into(builtin: &Builtin, argument: usize) -> impl Iterator<Item = usize> {
    builtin.flows.iter().flat_map(move |flow| match *flow {
        Flow::Same(to, from) if to == argument => vec![from],
        Flow::Same(from, to) | Flow::Copy { from, to } if to == argument => vec![from],
        Flow::Part { part, wholes } | Flow::Within { part, wholes } if part == argument => {
            wholes.iter().collect()
        }
        _ => Vec::new(),
    })
}

fn reason_of(unknown: Unknown) -> Reason {
    match unknown {
        Unknown::Effect(_) => Reason::Anything,
        Unknown::System { .. } => Reason::Undescribed,
        Unknown::Undefined { .. } => Reason::Undefined,
        Unknown::Closure => Reason::UnknownGoal,
        Unknown::OtherClauses => Reason::Dynamic,
    }
}
