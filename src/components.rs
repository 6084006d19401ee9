//! The strongly connected components of a graph that is given by its edges.

use std::hash::Hash;

use indexmap::IndexSet;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxBuildHasher;

/// Vertices that all reach each other.
pub struct Component<V> {
    /// Sorted.
    pub members: Vec<V>,
    /// Whether an edge stays within it.
    pub is_cycle: bool,
    /// Whether no edge leaves it.
    pub is_sink: bool,
}

/// The components of the graph of some vertices, and of all that the edges touch. Each comes after
/// those that it has edges to.
pub fn components<V: Copy + Ord + Hash>(
    vertices: impl IntoIterator<Item = V>,
    edges: impl IntoIterator<Item = (V, V)>,
) -> Vec<Component<V>> {
    let mut numbers: IndexSet<V, FxBuildHasher> = vertices.into_iter().collect();
    let mut number = |vertex| numbers.insert_full(vertex).0 as u32;
    let edges: Vec<_> = edges.into_iter().map(|(from, to)| (number(from), number(to))).collect();
    let mut graph = DiGraph::<(), ()>::from_edges(edges);
    (graph.node_count()..numbers.len()).for_each(|_| _ = graph.add_node(()));
    let describe = |mut indices: Vec<NodeIndex>| {
        indices.sort_unstable();
        let targets = indices.iter().flat_map(|index| graph.neighbors(*index));
        let stays: Vec<bool> = targets.map(|to| indices.binary_search(&to).is_ok()).collect();
        let mut members: Vec<V> = indices.iter().map(|index| numbers[index.index()]).collect();
        members.sort_unstable();
        Component { members, is_cycle: stays.contains(&true), is_sink: !stays.contains(&false) }
    };
    // Kosaraju's algorithm needs no native recursion.
    petgraph::algo::kosaraju_scc(&graph).into_iter().map(describe).collect()
}
