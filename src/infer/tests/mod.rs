//! Tests of what only the crate can ask: witnesses, and what is known of single clauses and goals.

mod brute_force;
mod evidence;

use super::{Reach, Verdicts};
use crate::analysis::{Memory, NodeId, Options, Prepared, Typings};
use crate::domain::DomainKind;
use crate::load::{self, Input, LoadOptions};
use crate::program::{ClauseId, Program};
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
    let options = Options {
        entries: vec![entry.to_owned()],
        domain: DomainKind::Types,
        ..Options::default()
    };
    let (memory, compile) = (Memory::default(), options.compile_options());
    let mut prepared = Prepared::new(&project, &options, &compile, &memory).unwrap();
    let (verdicts, node, procedure) = prepared.solve(|results| {
        let node = results.graph.edges(NodeId::QUERY)[0].callee;
        (
            Verdicts::new(&super::Summaries::new(&Typings::new(results), Reach::All), vec![node]),
            node,
            results.procedure_id(node),
        )
    });
    let program = std::mem::take(&mut prepared.program);
    let name = project.predicates[program.owner(procedure).unwrap()].name;
    let clauses = program.procedures[procedure].clauses().collect();
    Case { program, verdicts, node, clauses, name }
}
