//! Terms cut at a depth, with instantiations at the leaves (Debray, section 6).
//!
//! Beyond Debray, repeated subterms are kept: a pattern is a graph, and a node is cut only if
//! every path to it is too long. Cutting each occurrence on its own would not be monotone.

mod graph;
mod text;

use super::inst::{Instantiation, Instantiations};
use super::{Depth, Description, Domain, Outline, Values};
use crate::program::Expr;
use crate::system::Kind;
use graph::{Graph, Node, NodeId};

/// Under [`Depth::Auto`], where terms outside recursion are cut.
const AUTO_DEPTH: usize = 32;

#[derive(Clone)]
pub struct Terms {
    instantiations: Instantiations,
    depth: usize,
}

/// A graph that is being unified.
pub struct State {
    graph: Graph,
    /// Each opaque term, with the nodes of its variables: it is ground when they all are.
    opaque: Vec<(NodeId, Vec<NodeId>)>,
}

impl Terms {
    pub fn new(depth: Depth) -> Terms {
        let depth = match depth {
            Depth::Fixed(depth) => depth,
            Depth::Auto => AUTO_DEPTH,
        };
        Terms { instantiations: Instantiations, depth }
    }
}

impl State {
    fn build(&mut self, term: &Expr) -> NodeId {
        let node = match term {
            Expr::Var(var) => return self.graph.roots[var.index()],
            Expr::Constant(constant) => Node::Constant(*constant),
            Expr::Compound(name, args) => {
                Node::Compound(*name, args.iter().map(|arg| self.build(arg)).collect())
            }
            Expr::Opaque(opaque) => Node::Leaf(Instantiations.of_kind(&opaque.kind)),
        };
        let node = self.graph.add(node);
        if let Expr::Opaque(opaque) = term {
            self.opaque.push((
                node,
                opaque.variables.iter().map(|var| self.graph.roots[var.index()]).collect(),
            ));
        }
        node
    }

    /// Passes groundness between opaque terms and their variables, there and back.
    fn settle_opaque(&mut self) -> bool {
        let graph = &mut self.graph;
        let ground = Instantiations.of_kind(&Kind::Ground);
        self.opaque.iter().chain(self.opaque.iter().rev()).all(|(whole, parts)| {
            let is_ground =
                graph.is_ground(*whole) || parts.iter().all(|part| graph.is_ground(*part));
            !is_ground || parts.iter().chain([whole]).all(|node| graph.narrow(*node, ground))
        })
    }
}

impl Domain for Terms {
    type Pattern = Graph;
    type State = State;
    type Values = Instantiations;

    const IS_CLOSED_UNDER_SUBSTITUTION: bool = true;
    const HAS_OUTLINES: bool = true;

    fn values(&mut self) -> &mut Instantiations {
        &mut self.instantiations
    }

    fn open(&mut self, pattern: &Graph, width: usize) -> State {
        let mut graph = pattern.clone();
        while graph.roots.len() < width {
            let new = graph.add(Node::Leaf(Instantiation::ANY));
            graph.roots.push(new);
        }
        State { graph, opaque: Vec::new() }
    }

    fn close(&mut self, mut state: State, terms: &[Expr]) -> Option<Graph> {
        state.graph.roots = terms.iter().map(|term| state.build(term)).collect();
        state.settle_opaque().then(|| state.graph.canonical(self.depth))
    }

    fn join(&mut self, left: &Graph, right: &Graph) -> Graph {
        left.product(right).canonical(self.depth)
    }

    fn unify(&mut self, state: &mut State, left: &Expr, right: &Expr) -> bool {
        let (left, right) = (state.build(left), state.build(right));
        state.graph.unify(left, right)
    }

    fn combine(&mut self, state: &mut State, args: &[Expr], answer: &Graph) -> bool {
        let roots = state.graph.append(answer);
        args.iter().zip(roots).all(|(arg, root)| {
            let arg = state.build(arg);
            state.graph.unify(arg, root)
        })
    }

    fn narrow(&mut self, state: &mut State, term: &Expr, value: Instantiation) -> bool {
        let node = state.build(term);
        state.graph.narrow(node, value)
    }

    fn value(&mut self, pattern: &Graph, index: usize) -> Instantiation {
        pattern.instantiation(pattern.roots[index])
    }

    fn describe(&mut self, pattern: &Graph, _names: &[String]) -> Description {
        let args = pattern
            .roots
            .iter()
            .map(|root| Instantiations.mode(pattern.instantiation(*root)))
            .collect();
        let types = text::terms(pattern);
        Description {
            text: super::tuple(&types),
            args,
            types: Some(types),
            ..Description::default()
        }
    }

    fn outline(&mut self, pattern: &Graph, _: Outline) -> Option<Graph> {
        Some(pattern.canonical(0))
    }

    fn cut(&mut self, pattern: &Graph, depth: usize) -> Option<Graph> {
        Some(pattern.canonical(depth))
    }
}
