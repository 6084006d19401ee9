//! The shortest derivation of each `call_` fact.
//!
//! `call_Ai :- call_H, A1, ..., Ai-1` has one `call_` atom in its body, so a derivation is a path
//! from the query, and the edges of the abstract call graph are the instances of those rules that
//! hold in the model.

use std::collections::VecDeque;

use super::places::{Places, is_within};
use super::variables::Variables;
use super::{Caller, Link, Through};
use crate::analysis::{NodeId, Site};
use crate::program::Origin;
use crate::syntax::Span;

/// For each variant, the last call on a shortest way to it.
pub struct Chains {
    parents: Vec<Option<Site>>,
    lengths: Vec<u64>,
}

/// The length of a call to a predicate.
const CALL: u64 = 1;
/// A chain that the text spells out is preferred to any that an unknown goal might make.
const UNKNOWN_CALL: u64 = 1 << 32;

impl Chains {
    pub fn new(model: &Variables) -> Chains {
        let count = model.graph.len();
        let mut chains = Chains { parents: vec![None; count], lengths: vec![u64::MAX; count] };
        chains.lengths[0] = 0;
        // Breadth-first, with the helpers at no cost and the unknown goals put off until last.
        let (mut queue, mut put_off) = (VecDeque::from([NodeId::new(0)]), VecDeque::new());
        while let Some(node) = queue.pop_front().or_else(|| put_off.pop_front()) {
            for edge in model.graph.edges(node).iter().filter(|edge| !edge.is_quiet) {
                let (site, callee) = (node.at(edge.point), edge.callee);
                let cost = match model.origin(callee) {
                    Origin::Predicate(..) => CALL,
                    Origin::UnknownGoal | Origin::Unfollowed => UNKNOWN_CALL,
                    _ => 0,
                };
                let length = chains.lengths[node.index()] + cost;
                if length < chains.lengths[callee.index()] {
                    chains.lengths[callee.index()] = length;
                    chains.parents[callee.index()] = Some(site);
                    match cost {
                        0 => queue.push_front(callee),
                        CALL => queue.push_back(callee),
                        _ => put_off.push_back(callee),
                    }
                }
            }
        }
        chains
    }

    /// The calls that lead to a variant, from the last to the first.
    pub fn ancestors(&self, node: NodeId) -> impl Iterator<Item = Site> {
        std::iter::successors(self.parents[node.index()], |site| self.parents[site.node.index()])
    }

    /// The shortest chain to any of some variants, with a link for each of the user's predicates.
    pub fn links(&self, model: &mut Variables, places: &Places, nodes: &[NodeId]) -> Vec<Link> {
        let nearest = nodes.iter().min_by_key(|node| self.lengths[node.index()]);
        let Some(&last) = nearest else { return Vec::new() };
        let mut sites: Vec<Site> = self.ancestors(last).collect();
        sites.reverse();
        let callees = sites.iter().skip(1).map(|site| site.node).chain([last]);

        let (mut links, mut start) = (Vec::new(), 0);
        for (end, callee) in callees.enumerate() {
            if matches!(model.origin(callee), Origin::Predicate(..)) {
                links.push(link(model, places, &sites[start..=end], callee));
                start = end + 1;
            }
        }
        links
    }
}

/// One link for the goals that lead from one of the user's predicates to the next.
fn link(model: &mut Variables, places: &Places, sites: &[Site], callee: NodeId) -> Link {
    let (first, procedure) = (model.clause(sites[0]), model.graph.variant(callee).0);
    let caller = match places.text(first) {
        None if places.is_entry(first) => Caller::Entry,
        Some(text) if text.head.is_none() => Caller::Directive,
        _ => Caller::Predicate(places.name(first.procedure)),
    };
    let mut span: Span = places.heading(first, procedure);
    let mut through = None;
    for &site in sites {
        let goal = model.goal(site).span;
        match (places.text(model.clause(site)), model.origin(site.node)) {
            (Some(text), _) => {
                span = text.locate(goal);
                through = (!text.contains(goal)).then_some(Through::Closure);
            }
            (None, Origin::UnknownGoal | Origin::Unfollowed) => {
                through = Some(Through::UnknownGoal)
            }
            (None, Origin::Query) => {}
            (None, _) => {
                let library = || Through::Library(places.name(model.clause(site).procedure));
                through.get_or_insert_with(library);
                span = if is_within(goal, span) { goal } else { span };
            }
        }
    }
    let predicate = model.predicate(callee);
    Link {
        span,
        caller,
        through,
        callee: places.name(procedure),
        predicate,
        call: model.call_of(callee),
    }
}
