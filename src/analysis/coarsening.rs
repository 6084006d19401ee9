//! Which predicates are solved less precisely than the domain could.

use rayon::prelude::*;

use super::{NodeId, Results, Widened};
use crate::domain::Overflow;
use crate::fixpoint::{Level, Recursion, Semantics};
use crate::program::{Action, ProcedureId, Program};
use crate::threads::InBatches;

/// Why a result is coarser than the domain could say.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Coarsening {
    PatternSize,
    SetSize,
    Variants,
}

impl Coarsening {
    pub fn as_str(self) -> &'static str {
        match self {
            Coarsening::PatternSize => "pattern-size",
            Coarsening::SetSize => "set-size",
            Coarsening::Variants => "variants",
        }
    }

    fn of(level: Level) -> impl Iterator<Item = Coarsening> {
        let Level { recursion, outlines_answers, passes_anything, is_simple, joins_sets } = level;
        let reasons = [
            (Coarsening::PatternSize, is_simple || outlines_answers),
            (Coarsening::SetSize, joins_sets),
            (Coarsening::Variants, passes_anything || recursion != Recursion::Exact),
        ];
        reasons.into_iter().filter(|(_, holds)| *holds).map(|(reason, _)| reason)
    }
}

impl Results<'_> {
    /// The procedures that are reached and coarsened. This is read off the plan and the fixpoint, so
    /// it is the same for every engine.
    pub fn coarsened(&self) -> Vec<(ProcedureId, Coarsening)> {
        let components = &self.problem.components;
        let reasons = |component| Coarsening::of(self.plan().level(component));
        let of_query = components.of_query().flat_map(reasons);
        let mut found: Vec<_> = of_query
            .filter(|it| *it != Coarsening::SetSize)
            .map(|it| (Program::QUERY, it))
            .collect();
        for procedure in self.graph.nodes().skip(1).map(|node| self.procedure_id(node)) {
            found.extend(reasons(components.of_procedure(procedure).0).map(|it| (procedure, it)));
        }
        if self.problem.interpreter.traits.overflow == Overflow::Coarsens {
            let nodes = (0..self.graph.len()).into_par_iter().in_batches(2048).map(NodeId::new);
            let overflows = nodes.map_init(
                || self.semantics(),
                |semantics, node| self.overflows(semantics, node).then(|| self.procedure_id(node)),
            );
            found.par_extend(
                overflows.flatten().map(|procedure| (procedure, Coarsening::PatternSize)),
            );
        }
        found.sort_unstable();
        found.dedup();
        found
    }

    /// [`Results::coarsened`], by the predicates in whose text the procedures stand.
    pub fn widened(&self) -> Vec<Widened> {
        let widened = self.coarsened().into_iter().map(|(procedure, reason)| Widened {
            predicate: self.program.name(self.project, procedure),
            reason: reason.as_str(),
        });
        let mut widened: Vec<Widened> = widened.collect();
        widened.sort_unstable();
        widened.dedup();
        widened
    }

    /// Takes the steps of a node once more, from its final patterns.
    fn overflows(&self, semantics: &mut Semantics, node: NodeId) -> bool {
        semantics.has_overflowed = false;
        for clause in self.procedure(node).clauses() {
            self.call_patterns(node).iter().for_each(|call| _ = semantics.enter(clause, *call));
        }
        for site in self.sites(node) {
            for &state in self.states(site) {
                if let Action::Call { usage, .. } = &self.goal(site).action
                    && usage.resumes()
                {
                    let answers = self.callees(site).flat_map(|callee| self.answers(callee));
                    answers.for_each(|answer| _ = semantics.resume(site.point, state, *answer));
                }
                semantics.observe(site.point, state);
                semantics.step(site.point, state);
            }
        }
        semantics.has_overflowed
    }
}
