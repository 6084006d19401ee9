//! Tuples of terms as graphs, which may be cyclic since unification has no occurs check.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use crate::domain::Values;
use crate::domain::inst::{Instantiation, Instantiations};
use crate::id::id;
use crate::syntax::{Atom, Constant};

id! {
    /// A node of a graph.
    NodeId => Node
}

type Nodes = SmallVec<[NodeId; 4]>;
type Stack<T> = SmallVec<[T; 16]>;

/// Describes the instances of its roots in which each leaf is within its instantiation.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Graph {
    pub nodes: Vec<Node>,
    pub roots: SmallVec<[NodeId; 8]>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Leaf(Instantiation),
    Constant(Constant),
    Compound(Atom, Nodes),
    /// Unified with another node. A canonical graph has none.
    Link(NodeId),
}

impl Node {
    pub fn children(&self) -> &[NodeId] {
        match self {
            Node::Compound(_, args) => args,
            _ => &[],
        }
    }

    fn map(&self, mut new: impl FnMut(NodeId) -> NodeId) -> Node {
        match self {
            Node::Compound(name, args) => {
                Node::Compound(*name, args.iter().map(|arg| new(*arg)).collect())
            }
            other => other.clone(),
        }
    }
}

impl Graph {
    pub fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        NodeId::new(self.nodes.len() - 1)
    }

    /// Adds a copy of a canonical graph, and returns its roots.
    pub fn append(&mut self, other: &Graph) -> Stack<NodeId> {
        let base = self.nodes.len() as u32;
        self.nodes.extend(other.nodes.iter().map(|node| node.map(|id| NodeId(id.0 + base))));
        other.roots.iter().map(|root| NodeId(root.0 + base)).collect()
    }

    fn find(&self, mut id: NodeId) -> NodeId {
        while let Node::Link(next) = self.nodes[id] {
            id = next;
        }
        id
    }

    pub fn unify(&mut self, left: NodeId, right: NodeId) -> bool {
        let mut pending: Stack<_> = smallvec![(left, right)];
        let mut labels: Stack<_> = SmallVec::new();
        while let Some((left, right)) = pending.pop() {
            let (mut left, mut right) = (self.find(left), self.find(right));
            if left == right {
                continue;
            }
            if matches!(self.nodes[right], Node::Leaf(_)) {
                std::mem::swap(&mut left, &mut right);
            }
            match (std::mem::replace(&mut self.nodes[left], Node::Link(right)), &self.nodes[right])
            {
                (Node::Leaf(label), _) => labels.push((right, label)),
                (Node::Compound(f, xs), Node::Compound(g, ys))
                    if f == *g && xs.len() == ys.len() =>
                {
                    pending.extend(xs.into_iter().zip(ys.iter().copied()));
                }
                (Node::Constant(a), Node::Constant(b)) if a == *b => {}
                _ => return false,
            }
        }
        labels.into_iter().all(|(node, label)| self.narrow(node, label))
    }

    /// Requires a term to be within an instantiation.
    pub fn narrow(&mut self, id: NodeId, label: Instantiation) -> bool {
        if label.is_within(Instantiation::LIST) && self.spine(id).nth(self.nodes.len()).is_some() {
            return false;
        }
        let mut pending: Stack<_> = smallvec![(id, label)];
        let mut seen = FxHashSet::default();
        while let Some((id, label)) = pending.pop() {
            let id = self.find(id);
            let own = match &self.nodes[id] {
                _ if label == Instantiation::ANY => continue,
                Node::Leaf(own) => *own,
                Node::Constant(constant)
                    if Instantiations.of_constant(*constant).is_within(label) =>
                {
                    continue;
                }
                Node::Compound(name, args)
                    if !args.is_empty() || Instantiation::GROUND.is_within(label) =>
                {
                    for (at, arg) in args.iter().enumerate() {
                        let Some(label) = Instantiations.argument(label, *name, args.len(), at)
                        else {
                            return false;
                        };
                        pending.extend(
                            Some((*arg, label))
                                .filter(|step| label != Instantiation::ANY && seen.insert(*step)),
                        );
                    }
                    continue;
                }
                _ => return false,
            };
            let Some(both) = Instantiations.meet(own, label) else { return false };
            self.nodes[id] = Node::Leaf(both);
        }
        true
    }

    /// The head and tail of each list cell from a node on; without end if the list is cyclic.
    fn spine(&self, mut id: NodeId) -> impl Iterator<Item = (NodeId, NodeId)> {
        std::iter::from_fn(move || match &self.nodes[self.find(id)] {
            Node::Compound(name, args) if *name == Atom::cons() && args.len() == 2 => {
                id = args[1];
                Some((args[0], args[1]))
            }
            _ => None,
        })
    }

    pub fn is_ground(&self, id: NodeId) -> bool {
        let mut pending: Stack<_> = smallvec![id];
        let mut seen = FxHashSet::default();
        while let Some(id) = pending.pop() {
            match &self.nodes[self.find(id)] {
                Node::Leaf(label) if !label.is_within(Instantiation::GROUND) => return false,
                node => pending
                    .extend(node.children().iter().copied().filter(|child| seen.insert(*child))),
            }
        }
        true
    }

    /// The least instantiation that holds a term.
    pub fn instantiation(&self, id: NodeId) -> Instantiation {
        let shallow = |id: NodeId| match &self.nodes[self.find(id)] {
            Node::Leaf(label) => *label,
            Node::Constant(constant) => Instantiations.of_constant(*constant),
            _ if self.is_ground(id) => Instantiation::GROUND,
            _ => Instantiation::NONVAR,
        };
        let cells: Stack<_> = self.spine(id).take(self.nodes.len()).collect();
        let end = cells.last().map_or(id, |(_, tail)| *tail);
        let heads = cells.iter().rev().map(|(head, _)| shallow(*head));
        heads.fold(shallow(end), |tail, head| {
            Instantiations.of_compound(Atom::cons(), &[head, tail])
        })
    }

    /// The least general graph that two canonical ones are instances of, up to [`Graph::canonical`].
    pub fn product(&self, other: &Graph) -> Graph {
        let mut pairs = indexmap::IndexSet::<_, rustc_hash::FxBuildHasher>::default();
        let roots = self
            .roots
            .iter()
            .zip(&other.roots)
            .map(|(x, y)| NodeId::new(pairs.insert_full((*x, *y)).0));
        let mut product = Graph { roots: roots.collect(), nodes: Vec::new() };
        while let Some(&(left, right)) = pairs.get_index(product.nodes.len()) {
            product.add(match (&self.nodes[left], &other.nodes[right]) {
                (Node::Constant(a), Node::Constant(b)) if a == b => Node::Constant(*a),
                (Node::Compound(f, xs), Node::Compound(g, ys))
                    if f == g && xs.len() == ys.len() =>
                {
                    let args =
                        xs.iter().zip(ys).map(|(x, y)| NodeId::new(pairs.insert_full((*x, *y)).0));
                    Node::Compound(*f, args.collect())
                }
                _ => Node::Leaf(
                    Instantiations.join(self.instantiation(left), other.instantiation(right)),
                ),
            });
        }
        product
    }

    /// The graph with one node for each distinct subterm, cut at a depth, in breadth-first order.
    pub fn canonical(&self, depth: usize) -> Graph {
        let reached = self.cut(usize::MAX, |id| self.find(id));
        let representatives = reached.representatives();
        reached.cut(depth, |id| representatives.get(id.index()).copied().unwrap_or(id))
    }

    /// The nodes within a depth of the roots, each taken for its representative.
    fn cut(&self, depth: usize, representative: impl Fn(NodeId) -> NodeId) -> Graph {
        let mut numbers: SmallVec<[Option<NodeId>; 32]> = smallvec![None; self.nodes.len()];
        let mut queue: SmallVec<[(NodeId, usize); 32]> = SmallVec::new();
        let mut number = |id: NodeId, level: usize, queue: &mut SmallVec<_>| {
            let id = representative(id);
            *numbers[id.index()].get_or_insert_with(|| {
                queue.push((id, level));
                NodeId::new(queue.len() - 1)
            })
        };
        let roots = self.roots.iter().map(|root| number(*root, 0, &mut queue)).collect();
        let mut cut = Graph { roots, nodes: Vec::with_capacity(self.nodes.len()) };
        while let Some(&(id, level)) = queue.get(cut.nodes.len()) {
            cut.add(match level < depth {
                true => self.nodes[id].map(|child| number(child, level + 1, &mut queue)),
                false => Node::Leaf(self.instantiation(id)),
            });
        }
        cut
    }

    /// For each node the first that is the same term, found by refining a partition. Empty if
    /// there are not two nodes that could be.
    fn representatives(&self) -> Vec<NodeId> {
        let structured =
            || self.nodes.iter().enumerate().filter(|(_, node)| !matches!(node, Node::Leaf(_)));
        let Some((first, _)) = structured().next().filter(|_| structured().nth(1).is_some()) else {
            return Vec::new();
        };
        let mut classes: Vec<NodeId> = (0..self.nodes.len()).map(NodeId::new).collect();
        structured().for_each(|(at, _)| classes[at] = NodeId::new(first));
        let mut firsts: FxHashMap<Node, NodeId> = FxHashMap::default();
        loop {
            let (count, before) = (firsts.len(), classes.clone());
            firsts.clear();
            for (at, node) in structured() {
                classes[at] = *firsts
                    .entry(node.map(|child| before[child.index()]))
                    .or_insert(NodeId::new(at));
            }
            if firsts.len() == count || firsts.len() == structured().count() {
                return classes;
            }
        }
    }
}
