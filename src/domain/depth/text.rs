//! The terms of a pattern, with `V1:term` at the first occurrence of what is repeated.

use super::graph::{Graph, Node, NodeId};
use crate::syntax::{Atom, Constant};

const INSTANTIATIONS: [&str; 7] = ["int", "intlist", "clist", "list", "c", "nv", "any"];

pub fn terms(graph: &Graph) -> Vec<String> {
    let mut uses = vec![0; graph.nodes.len()];
    graph
        .nodes
        .iter()
        .flat_map(Node::children)
        .chain(&graph.roots)
        .for_each(|id| uses[id.index()] += 1);
    let mut writer = Writer { graph, uses, named: Vec::new() };
    graph.roots.iter().map(|root| writer.term(*root)).collect()
}

struct Writer<'g> {
    graph: &'g Graph,
    uses: Vec<usize>,
    named: Vec<NodeId>,
}

impl Writer<'_> {
    fn term(&mut self, id: NodeId) -> String {
        if let Some(at) = self.named.iter().position(|named| *named == id) {
            return format!("V{}", at + 1);
        }
        if self.uses[id.index()] < 2 || matches!(self.graph.nodes[id], Node::Constant(_)) {
            return self.structure(id);
        }
        self.named.push(id);
        let name = format!("V{}", self.named.len());
        let structure = self.structure(id);
        // A symbol would run into the colon.
        let gap = if structure.starts_with(|c: char| c.is_alphanumeric() || "['".contains(c)) {
            ""
        } else {
            " "
        };
        format!("{name}:{gap}{structure}")
    }

    fn structure(&mut self, id: NodeId) -> String {
        let (name, args) = match &self.graph.nodes[id] {
            Node::Leaf(label) => return label.name().to_owned(),
            Node::Constant(Constant::Atom(atom)) if INSTANTIATIONS.contains(&atom.as_str()) => {
                return format!("atom({atom})");
            }
            Node::Constant(constant) => return constant.to_string(),
            Node::Link(next) => return self.structure(*next),
            Node::Compound(name, args) => {
                (name, args.iter().map(|arg| self.term(*arg)).collect::<Vec<_>>())
            }
        };
        match (name.as_str(), &args[..]) {
            (_, [head, tail]) if *name == Atom::cons() => match tail.strip_prefix('[') {
                Some("]") => format!("[{head}]"),
                Some(rest) => format!("[{head},{rest}"),
                None => format!("[{head}|{tail}]"),
            },
            ("atom" | "term", [_]) | (":", [_, _]) => format!("term({name}({}))", args.join(",")),
            _ => format!("{name}({})", args.join(",")),
        }
    }
}
