//! Names for the arguments of a predicate, from its documentation and its heads.

use crate::load::{Clause, PredicateId, Project};
use crate::syntax::{Atom, Term};

/// How many clauses are looked through.
const CLAUSES: usize = 16;

impl Project {
    /// A different name for each argument. One that the source does not name is `A1`, `A2`.
    pub fn argument_names(&self, id: PredicateId) -> Vec<String> {
        let predicate = &self.predicates[id];
        self.first_argument_names(id, predicate.arity, |at| match predicate.arity - at {
            2 if predicate.is_grammar_rule => "Input".to_owned(),
            1 if predicate.is_grammar_rule => "Rest".to_owned(),
            _ => format!("A{}", at + 1),
        })
    }

    /// The same for the first `count`, with other names where the source has none.
    pub fn first_argument_names(
        &self,
        id: PredicateId,
        count: usize,
        or: impl Fn(usize) -> String,
    ) -> Vec<String> {
        let mode = self.documentation(id).first();
        let mut names: Vec<String> = Vec::new();
        for at in 0..count {
            let documented = mode.and_then(|it| it.arguments[at].name).map(|name| name.as_str());
            let heads = || {
                let clauses = self.predicates[id].clauses.iter().take(CLAUSES);
                clauses.filter_map(|clause| Some((clause, clause.head.callable()?.1.get(at)?)))
            };
            let tails = heads().filter(|(_, arg)| arg.as_var().is_none());
            let tails = tails.filter_map(|(clause, arg)| name_of_list(clause, arg));
            // In `sum([], Sum, Sum)` the name is of neither argument alone.
            let named = |is_alone| {
                let heads =
                    heads().filter(move |(clause, arg)| stands_alone(clause, arg) == is_alone);
                heads.filter_map(|(clause, arg)| name(clause, arg))
            };
            let written = named(true).chain(tails).chain(named(false));
            let mut candidates = documented.into_iter().chain(written).filter(|it| is_telling(it));
            let unused = candidates.clone().find(|name| !names.iter().any(|used| used == name));
            let stem = unused.or(candidates.next()).map_or_else(|| or(at), str::to_owned);
            let mut spellings =
                [stem.clone()].into_iter().chain((2..).map(|n| format!("{stem}{n}")));
            names.extend(spellings.find(|spelling| !names.contains(spelling)));
        }
        names
    }
}

fn stands_alone(clause: &Clause, argument: &Term) -> bool {
    let all = clause.head.callable().map_or(&[][..], |(_, args)| args);
    all.iter().filter(|other| other.as_var() == argument.as_var()).count() == 1
}

fn name(clause: &Clause, term: &Term) -> Option<&'static str> {
    let name = (*clause.variables.get(term.as_var()?.index())?)?;
    Some(name.as_str().trim_start_matches('_'))
}

/// `Xs` for `[X|Xs]`, but `Items` for `[Item|Rest]`.
fn name_of_list(clause: &Clause, list: &Term) -> Option<&'static str> {
    let (elements, tail) = list.elements();
    let own = name(clause, tail)?;
    let is_of_part = ["Rest", "More", "Tail", "Other", "Remaining"].iter().any(|word| {
        own.strip_prefix(word).is_some_and(|it| it == "s" || !it.starts_with(char::is_lowercase))
    });
    if !is_of_part {
        return Some(own);
    }
    let element = elements
        .first()
        .and_then(|it| name(clause, it))
        .filter(|it| is_telling(it) && !matches!(*it, "H" | "Head" | "First"));
    Some(element.map_or("List", |it| Atom::new(&format!("{it}s")).as_str()))
}

fn is_telling(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}
