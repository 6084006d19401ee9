//! The expressions that are passed as data, and have another value each time they are evaluated.
//!
//! After `p(random(6))`, the tests `X > 2` and `X =< 2` of two clauses may both hold.

use super::Settler;
use crate::load::Target;
use crate::syntax::{Span, Term};
use crate::system::changing_functions;

impl Settler {
    pub(super) fn list_changing_expressions(&mut self) {
        let (project, mut found) = (&self.draft.project, Vec::<Span>::new());
        let functions: Vec<_> = changing_functions().collect();
        let has_name = |text: &str| functions.iter().any(|(name, _)| text.contains(name));
        let suspects: Vec<_> = project.sources.iter().map(|it| has_name(&it.text)).collect();
        let mut search = |arguments: &[Term]| {
            let is_changing = |term: &&Term| {
                term.parts().is_some_and(|(name, args)| functions.contains(&(name, args.len())))
            };
            let terms = arguments.iter().flat_map(Term::subterms);
            found.extend(terms.filter(is_changing).map(|term| term.span));
        };
        let clauses = project.predicates.iter().flat_map(|it| &it.clauses);
        for clause in clauses.filter(|it| suspects[it.span.source.index()]) {
            search(clause.head.callable().map_or(&[], |(_, arguments)| arguments));
            project.visit_calls(clause.module, &clause.body, &mut |call| {
                let is_own = matches!(call.target, Target::Defined(_));
                if call.key.parts() == ("=", 2)
                    || is_own && project.meta_arguments(call.target).is_empty()
                {
                    search(call.arguments());
                }
            });
        }
        for span in found {
            let message = "if this is evaluated twice, it is taken to have the same value";
            self.draft.assume("changing-value", span, message);
        }
    }
}
