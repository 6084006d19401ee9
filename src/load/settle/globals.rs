//! The global variables in which an assignment may overwrite a variable of the program.
//!
//! After `nb_setval(k, _), b_getval(k, X), X = a, b_setval(k, b)`, SWI-Prolog has `X == b`.

use super::Settler;
use crate::load::Target;
use crate::syntax::{Atom, Span};

impl Settler {
    pub(super) fn list_unbound_globals(&mut self) {
        let project = &self.draft.project;
        let suspects: Vec<_> =
            project.sources.iter().map(|it| it.text.contains("b_setval")).collect();
        let clauses = project.predicates.iter().flat_map(|it| &it.clauses);
        let bodies = clauses.map(|clause| (clause.module, &clause.body));
        let bodies = bodies.chain(project.directives.iter().map(|it| (it.module, &it.term)));
        // A key that is not written out may be any.
        let (mut lasting, mut undone) = (Vec::<(Option<Atom>, Span)>::new(), Vec::new());
        for (module, body) in
            bodies.filter(|it| suspects.get(it.1.span.source.index()) == Some(&true))
        {
            project.visit_calls(module, body, &mut |call| match (
                call.target,
                call.key.parts(),
                call.arguments(),
            ) {
                (Target::System { .. }, ("nb_setval", 2), [key, value])
                    if value.as_var().is_some() =>
                {
                    lasting.push((key.as_atom(), call.term.span))
                }
                (Target::System { .. }, ("b_setval", 2), [key, _]) => undone.push(key.as_atom()),
                _ => {}
            });
        }
        let is_assigned =
            |key: Option<Atom>| undone.iter().any(|it| it.zip(key).is_none_or(|(a, b)| a == b));
        for (_, span) in lasting.into_iter().filter(|(key, _)| is_assigned(*key)) {
            let message = "this value is taken to be bound; b_setval/2 would overwrite an unbound one in place";
            self.draft.assume("unbound-global", span, message);
        }
    }
}
