//! Tests of what only the crate can ask: witnesses, and what is known of single clauses and goals.

mod brute_force;
mod evidence;

use super::Verdicts;
use crate::analysis::{self, NodeId, Options};
use crate::domain::Transfer;
use crate::domain::types::Types;
use crate::load::{self, Input, LoadOptions};
use crate::program::{self, ClauseId, Program};
use crate::syntax::Atom;

/// The verdicts for a program, and the variant that its entry calls.
struct Case {
    program: Program,
    verdicts: Verdicts,
    node: NodeId,
    clauses: Vec<ClauseId>,
    name: Atom,
}

fn case(text: &str, entry: &str) -> Case {
    let input = Input::Text { name: "case.pl".into(), text: text.into() };
    let project = load::load(&[input], &LoadOptions::default()).unwrap();
    assert_eq!(project.diagnostics, [], "{text}");
    let options = Options { entries: vec![entry.to_owned()], ..Options::default() };
    let program = program::compile(&project, &options.compile_options()).unwrap();
    let mut transfer = Transfer::new(Types::new(&program), &program, options.policy());
    let solved = analysis::solve(&program, &mut transfer, &options);
    let verdicts = Verdicts::new(&project, &program, &mut transfer, &solved);
    let node = solved.graph.edges(NodeId(0))[0].callee;
    let procedure = solved.graph.variant(node).0;
    let name = project.predicates[program.owner(procedure).unwrap()].name;
    let clauses = program.procedures[procedure].clauses().collect();
    drop(transfer);
    Case { program, verdicts, node, clauses, name }
}
