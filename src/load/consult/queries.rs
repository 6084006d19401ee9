//! Goals as they are typed at the prompt, which are loaded as one more script.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::Loader;
use crate::load::draft::{Draft, Import, Provider, Selection};
use crate::load::project::Binding;
use crate::load::terms::{Key, build, list};
use crate::load::{LoadError, ModuleId, PredicateId, Target};
use crate::syntax::{Atom, Constant, SourceId, Span, Term, VarId};

/// What the script is called in messages.
pub const QUERIES: &str = "<query>";

/// A directive on a line of its own for each goal.
pub fn script(queries: &[String]) -> String {
    let directive = |query: &String| {
        let goal = query.trim().trim_start_matches("?-").trim_start().replace('\n', " ");
        // The dots of `X =..` are no full stop.
        let is_ended = goal.strip_suffix('.').is_some_and(|rest| !rest.ends_with(['.', '=']));
        format!("?- {goal}{}\n", if is_ended { "" } else { " ." })
    };
    queries.iter().map(directive).collect()
}

impl Loader<'_> {
    /// Loads the script last. It sees the operators and the predicates of all the `inputs`.
    pub fn load_queries(&mut self, inputs: &[SourceId]) {
        let (source, user) = (self.source_at(Path::new(QUERIES).to_owned()), self.draft.new_user());
        let span = Span { source, start: 0, end: 0 };
        let any_operator = build("op", [0, 1, 2].map(|it| Term::var(VarId(it), span)), span);
        let operators = list([any_operator].into_iter(), Term::constant(Constant::Nil, span), span);
        for input in inputs {
            if let Some(&module) = self.draft.file_modules.get(input) {
                let import =
                    Import { selection: Selection::read(&operators), ..Import::whole(user, span) };
                self.draft.import(Provider::Module(module), import);
            }
        }
        self.load_file(source, user, false);
        self.draft.project.default_entries.queries = Some(source);
        self.bind_names(user);
        let project = &self.draft.project;
        let fault = project.diagnostics.iter().find(|it| it.span.source == source);
        let fault = fault.map(|it| (it.span, it.message.clone()));
        if let Some((span, reason)) = fault.or_else(|| self.ambiguous_call(user)) {
            let line = project.source(source).text.lines().nth(project.position(span).0 - 1);
            let query = line.unwrap_or_default().trim_end_matches(" .").to_owned();
            self.failure.get_or_insert(LoadError::Query { query, reason });
        }
    }

    /// Gives each name in the queries the one predicate that it is likeliest to mean.
    fn bind_names(&mut self, user: ModuleId) {
        let project = &self.draft.project;
        let goals = project.directives.iter().filter(|it| it.module == user);
        let terms = goals.flat_map(|it| it.term.subterms()).filter_map(Term::callable);
        let names: FxHashSet<Atom> = terms.map(|(name, _)| name).collect();
        let key = |id: &PredicateId| Key {
            name: project.predicates[*id].name,
            arity: project.predicates[*id].arity,
        };
        let mut named: Vec<_> =
            (project.predicate_ids().filter(|id| names.contains(&key(id).name)))
                .filter_map(|id| Some((key(&id), distance(&self.draft, id, key(&id))?, id)))
                .collect();
        named.sort_unstable_by_key(|(key, distance, _)| (key.name, key.arity, *distance));
        for namesakes in named.chunk_by(|a, b| a.0 == b.0) {
            let (key, nearest, id) = namesakes[0];
            if namesakes.get(1).is_none_or(|next| next.1 > nearest) {
                self.draft.project.bind(user, key, Binding::Fixed(Target::Defined(id)));
            }
        }
    }

    /// The first call that is left undefined because several modules have its name.
    fn ambiguous_call(&self, user: ModuleId) -> Option<(Span, String)> {
        let (project, mut found) = (&self.draft.project, Vec::new());
        for query in project.directives.iter().filter(|it| it.module == user) {
            project.visit_calls(user, &query.term, &mut |call| {
                let mut meant = project.find(None, call.key.name, call.key.arity);
                meant.retain(|id| distance(&self.draft, *id, call.key) > Some(0));
                if let ([first, second, ..], Target::Undefined, None) =
                    (&meant[..], call.target, call.elsewhere)
                    && call.module == user
                    && !project.names.in_users.contains_key(&call.key)
                {
                    let [first, second] = [first, second].map(|id| project.indicator(*id));
                    found.push((
                        call.term.span,
                        format!("it may mean {first} or {second}; name its module"),
                    ));
                }
            });
        }
        found.into_iter().next()
    }
}

/// A script's predicates come first, then exports, and then the private ones that hide nothing.
fn distance(draft: &Draft, id: PredicateId, key: Key) -> Option<u8> {
    let (project, predicate) = (&draft.project, &draft.project.predicates[id]);
    match project.is_user(predicate.module) {
        _ if !project.is_users(id) => None,
        true => Some(0),
        false if draft.interface(predicate.module).exports.contains(&key) => Some(1),
        false => project.provided(key).is_none().then_some(2),
    }
}
