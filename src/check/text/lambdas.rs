//! The variables that a lambda seems to share with its clause, and does not once it is compiled.

use super::control::{branches, has_variable, inner_goals};
use crate::load::{
    Clause, Key, Loaded, ModuleId, PredicateId, Project, Target, conjuncts, directive_goal, is_nil,
};
use crate::syntax::{SourceId, Span, Term};
use crate::system::Library;

/// `Tag` in `tag(Tag, Xs, Ys) :- maplist([X,Y]>>(Y = Tag-X), Xs, Ys)`.
pub struct Detached<'t> {
    pub variable: &'t Term,
    /// Where the clause has it before the lambda.
    pub earlier: &'t Term,
}

/// The first of each lambda of a clause.
pub fn detached<'t>(project: &Project, clause: &'t Clause) -> Vec<Detached<'t>> {
    let lambdas = clause.body.subterms().filter_map(|term| match term.parts()? {
        (">>", [header, body]) => Some((term.span, header, body)),
        _ => None,
    });
    let first = |(lambda, header, body): (Span, &'t Term, &'t Term)| {
        let parameters = match header.parts() {
            Some(("/", [_, parameters])) => parameters,
            _ => header,
        };
        let (parameters, end) = parameters.elements();
        let is_plain = |goal: &&Term| {
            goal.span.end <= lambda.start
                && branches(goal).is_empty()
                && !goal.subterms().any(|it| matches!(it.parts(), Some((">>", _))))
                && inner_goals(project, clause.module, goal).is_empty()
        };
        let before = conjuncts(&clause.body).into_iter().filter(is_plain).chain([&clause.head]);
        let before = Vec::from_iter(before.flat_map(Term::subterms));
        let found = body.subterms().find_map(|variable| {
            let var = variable.as_var().filter(|var| !has_variable(header, *var))?;
            Some(Detached { variable, earlier: before.iter().find(|it| it.as_var() == Some(var))? })
        });
        found.filter(|_| is_nil(end) && is_compiled(project, clause, lambda, parameters.len()))
    };
    lambdas.filter_map(first).collect()
}

/// The lambdas that use a variable of their clause without `/`, and so need to be copied. One more
/// import or `meta_predicate` declaration may have them compiled.
pub struct Fragile(Vec<Span>);

impl Fragile {
    pub fn of(project: &Project) -> Fragile {
        let terms = project.sources.iter().flat_map(|it| &it.terms).map(|it| &it.term);
        let in_term = |whole: &Term| {
            let is_fragile = |lambda: &&Term| {
                let Some((">>", [header, body])) = lambda.parts() else { return false };
                let outside = whole.subterms().filter(|it| !lambda.span.contains(it.span));
                outside
                    .filter_map(Term::as_var)
                    .any(|var| has_variable(body, var) && !has_variable(header, var))
            };
            Vec::from_iter(whole.subterms().filter(is_fragile).map(|it| it.span))
        };
        Fragile(terms.flat_map(in_term).collect())
    }

    pub fn survive_import(&self, library: Library, into: SourceId) -> bool {
        self.0.iter().all(|it| it.source != into && !library.may_load_yall())
    }

    pub fn is_within(&self, goal: Span) -> bool {
        self.0.iter().any(|it| goal.contains(*it))
    }
}

/// It is if both `library(yall)` and the predicate that takes the lambda are there as the clause is
/// read. Autoloading comes too late.
fn is_compiled(project: &Project, clause: &Clause, lambda: Span, parameters: usize) -> bool {
    let is_loaded = |library| has_loaded(project, (clause.module, lambda), library);
    let mut is_taken = false;
    project.visit_calls(clause.module, &clause.body, &mut |call| {
        let mut arguments = call.arguments().iter().zip(project.meta_arguments(call.target));
        is_taken |= arguments
            .any(|(it, meta)| it.span == lambda && meta.extra() >= Some(parameters))
            && match call.target {
                Target::System { module, .. } => module == "system" || is_loaded(module),
                Target::Defined(id) => is_declared_before(project, id, lambda),
                Target::Undefined => false,
            };
    });
    is_taken && is_loaded("yall")
}

fn is_declared_before(project: &Project, id: PredicateId, place: Span) -> bool {
    let terms = project.source(place.source).terms.iter();
    let earlier = terms.take_while(|it| it.term.span.end <= place.start);
    earlier.filter_map(|it| directive_goal(&it.term)).any(|goal| {
        matches!(goal.parts(), Some(("meta_predicate", _)))
            && goal.subterms().any(|it| Key::of_head(it) == Some(project.predicates[id].key()))
    })
}

fn has_loaded(project: &Project, (module, place): (ModuleId, Span), library: &str) -> bool {
    project.imports.iter().any(|it| {
        matches!(it.loaded, Loaded::Library(loaded) if loaded.module == library)
            && (it.into, it.file.span.source) == (module, place.source)
            && it.file.span.end <= place.start
            && !(it.is_autoload || it.is_conditional)
    })
}
