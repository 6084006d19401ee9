//! The arguments that a predicate calls, whatever it declares.

use rustc_hash::FxHashMap;

use super::control::arguments;
use super::references::{Mentions, mentions};
use crate::load::{Calling, PredicateId, Project};
use crate::syntax::{Span, Term};

/// How one argument is called, in the predicate's own module.
#[derive(Clone, Copy)]
pub struct Called {
    /// With how many more arguments; `None` if that differs from place to place.
    pub extra: Option<usize>,
    pub is_grammar: bool,
    /// A goal that calls it, or passes it on to be called.
    pub span: Span,
    /// Every clause has a variable there, and at most prints or throws it besides.
    pub is_only_called: bool,
    /// It is printed or thrown, here or where it is passed, and so its module would show.
    pub is_shown: bool,
}

/// By predicate and argument.
#[derive(Default)]
pub struct CalledArguments(FxHashMap<(PredicateId, usize), Called>);

impl CalledArguments {
    pub fn in_text(project: &Project) -> CalledArguments {
        CalledArguments::of(project, &mentions(project))
    }

    pub fn of(project: &Project, texts: &[Mentions]) -> CalledArguments {
        let (mut pending, mut passers) = (Vec::new(), FxHashMap::<_, Vec<_>>::default());
        for id in project.predicate_ids() {
            let mentions = &texts[id.index()];
            pending.extend(mentions.called.iter().map(|(at, calling)| ((id, *at), *calling)));
            for &(at, to, span) in &mentions.passed {
                passers.entry(to).or_default().push(((id, at), span));
            }
        }
        pending.reverse();
        let mut all = FxHashMap::<_, Called>::default();
        while let Some((position, Calling { extra, is_grammar, span, .. })) = pending.pop() {
            if let Some(known) = all.get_mut(&position) {
                // That it differs must get to those who pass it, too.
                if known.extra.take_if(|it| *it != extra).is_none() {
                    continue;
                }
            } else {
                let reports = reports_if_only_called(project, texts, position);
                let (is_only_called, is_shown) = (reports.is_some(), reports > Some(0));
                all.insert(
                    position,
                    Called { extra: Some(extra), is_grammar, span, is_only_called, is_shown },
                );
            }
            let module = project.predicates[position.0].module;
            let calling = |span| Calling { extra, is_grammar, span, module: Some(module) };
            let passers = passers.get(&position).into_iter().flatten();
            pending.extend(passers.map(|(passer, span)| (*passer, calling(*span))));
        }
        // What is also passed to `is_spent(G) :- arg(1, G, spent)` is more than a goal.
        let is_data = |to: &&(PredicateId, usize)| all.get(*to).is_none_or(|it| !it.is_only_called);
        let data = passers.keys().filter(is_data).copied().collect();
        let shown = Vec::from_iter(all.iter().filter(|it| it.1.is_shown).map(|it| *it.0));
        // `mark` gives whether it has changed anything.
        let mut spread = |mut pending: Vec<_>, mark: fn(&mut Called) -> bool| {
            while let Some(to) = pending.pop() {
                let passers = passers.get(&to).into_iter().flatten().map(|it| it.0);
                pending.extend(passers.filter(|it| all.get_mut(it).is_some_and(mark)));
            }
        };
        spread(data, |it| std::mem::take(&mut it.is_only_called));
        spread(shown, |it| !std::mem::replace(&mut it.is_shown, true));
        CalledArguments(all)
    }

    pub fn get(&self, id: PredicateId, at: usize) -> Option<Called> {
        self.0.get(&(id, at)).copied()
    }
}

/// How often an argument is printed or thrown, if besides that it is only called or passed on.
fn reports_if_only_called(
    project: &Project,
    texts: &[Mentions],
    (id, at): (PredicateId, usize),
) -> Option<usize> {
    let mut reports = 0;
    let mentions = &texts[id.index()];
    let called = mentions.called.iter().filter(|it| it.0 == at).count();
    let passed = mentions.passed.iter().filter(|it| it.0 == at).count();
    let others = project.predicates[id].clauses.iter().map(|clause| {
        let var = arguments(&clause.head)[at].as_var()?;
        let count = |term: &Term| term.subterms().filter(|it| it.as_var() == Some(var)).count();
        let is_report = |term: &&Term| {
            matches!(term.parts(), Some(("throw" | "print_message" | "format" | "debug", _)))
        };
        let reported: usize = clause.body.subterms().filter(is_report).map(count).sum();
        reports += reported;
        clause.terms().map(count).sum::<usize>().checked_sub(1 + reported)
    });
    (others.sum::<Option<usize>>() == Some(called + passed)).then_some(reports)
}
