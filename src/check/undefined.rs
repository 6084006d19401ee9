//! `undefined-predicate`: a call that nothing answers.

use std::collections::BTreeMap;

use crepe::crepe;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::references::{Caller, References, Undefined};
use super::{Code, Finding};
use crate::error::Error;
use crate::load::{Key, ModuleId, PredicateId, Project, Target, unqualified};
use crate::syntax::{self, Atom, SourceId, Span};

crepe! {
    // A call that resolves to nothing, in a module of that name.
    @input
    struct Unresolved(Caller, Span, ModuleId, Atom, Key);
    // The module may have predicates that no text shows.
    @input
    struct Incomplete(ModuleId);
    // What the user says is defined elsewhere. `None` stands for any.
    @input
    struct Elsewhere(Option<Atom>, Option<Key>);

    struct Excused(Span);
    @output
    struct Missing(Caller, Span, ModuleId, Key);

    Excused(call) <- Unresolved(_, call, module, _, _), Incomplete(module);
    Excused(call) <-
        Unresolved(_, call, _, name, key), Elsewhere(module, predicate),
        (module.is_none_or(|it| it == name) && predicate.is_none_or(|it| it == key));
    Missing(caller, call, module, key) <- Unresolved(caller, call, module, _, key), !Excused(call);
}

/// The predicates that something outside the loaded files defines.
pub struct External(Vec<Elsewhere>);

impl External {
    pub fn read(project: &Project, texts: &[String]) -> Result<External, Error> {
        let read = |text: &String| {
            let term = syntax::parse_term(text, project.dialect).ok()?.term;
            match unqualified(&term) {
                (module @ Some(_), all) if all.as_var().is_some() => Some(Elsewhere(module, None)),
                (module, one) => Some(Elsewhere(module, Some(Key::of_indicator(one)?))),
            }
        };
        let each = |text| read(text).ok_or_else(|| Error::External { text: text.clone() });
        texts.iter().map(each).collect::<Result<_, _>>().map(External)
    }
}

/// One finding for each name that a file misses, and the predicates that were probably meant.
pub fn findings(
    project: &Project,
    references: &References,
    external: &External,
) -> (Vec<Finding>, FxHashSet<PredicateId>) {
    let mut rules = Crepe::new();
    for (caller, text) in references.texts() {
        rules.extend(text.undefined.iter().map(|&Undefined { module, key, span }| {
            Unresolved(caller, span, module, project.modules[module].name, key)
        }));
    }
    let modules = (0..project.modules.len()).map(ModuleId::new);
    rules.extend(modules.filter(|id| project.modules[*id].is_incomplete).map(Incomplete));
    rules.extend(&external.0);

    let mut calls: BTreeMap<(SourceId, ModuleId, Key), Vec<(Span, Caller)>> = BTreeMap::new();
    for Missing(caller, span, module, key) in rules.run_with_hasher::<FxBuildHasher>().0 {
        calls.entry((span.source, module, key)).or_default().push((span, caller));
    }
    let (mut findings, mut meant) = (Vec::new(), FxHashSet::default());
    for ((_, module, key), mut calls) in calls {
        calls.sort_unstable();
        let (span, caller) = calls[0];
        let message = format!("{key} is not defined");
        let mut finding = Finding::new(project, Code::UndefinedPredicate, span, message);
        for (span, _) in &calls[1..] {
            finding = finding.with(project, *span, "it is called here too");
        }
        let suggestion = suggestion(project, module, key);
        meant.extend(suggestion.as_ref().and_then(|(id, _)| *id));
        let (help, calls) = (suggestion.map(|(_, help)| help), references.chain(project, caller));
        findings.push(Finding { help, calls, ..finding });
    }
    (findings, meant)
}

/// What was probably meant: the name with another arity, a predicate that is not imported, or
/// a name that is close.
fn suggestion(
    project: &Project,
    module: ModuleId,
    key: Key,
) -> Option<(Option<PredicateId>, String)> {
    let nearest = project.nearest_visible(module, key);
    let unimported = project.find(None, key.name, key.arity).first().copied();
    match (nearest, unimported) {
        (Some((near, target)), _) if near.name == key.name || unimported.is_none() => {
            let id = if let Target::Defined(id) = target { Some(id) } else { None };
            Some((id, format!("did you mean {near}?")))
        }
        (_, id) => Some((id, format!("{} is not imported here", project.indicator(id?)))),
    }
}
