//! What in the text of a module may lead to other code.

use crate::load::{
    ModuleId, PredicateId, Project, Target, Visit, WrittenCall, text_of, unqualified,
};
use crate::syntax::{Atom, Term};
use crate::system::{self, MetaArgument};

/// What ties the text of a module to other code.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Tie {
    /// It calls a predicate, or names one with its module.
    Uses(PredicateId),
    /// It names a module in front of a term, or as that of an attribute.
    Qualifies(ModuleId),
    /// It calls a name that it lacks, or in a module that only the run can tell.
    CallsAnywhere(Atom),
    /// It passes terms through the global variable, record, flag or broadcast of this key.
    Shares(Atom),
    /// It uses a flag, which can hold a term only if the program has created it.
    UsesFlag(Atom),
    /// It has a clause of a message hook for the terms of this name.
    Receives(Atom),
    /// Something that it uses is known only at run time, and may be any name of its region.
    Computes(Computed),
}

/// What a name that occurs as data may become.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Computed {
    /// A goal or an asserted clause.
    Goal,
    /// The module in front of such a goal.
    Module,
    /// A goal in any module, since it asks which there are.
    GoalAnywhere,
    Key,
    /// A term for the message hooks.
    Message,
}

/// The key of all message queues. A thread reads its own without naming it.
const QUEUES: &str = "$queues";

impl Tie {
    pub fn of_goal(project: &Project, goal: &Visit) -> [Option<Tie>; 2] {
        let computed = Some(Tie::Computes(Computed::Goal));
        let Visit::Call(call) = goal else { return [computed, None] };
        match call.target {
            Target::Defined(id) => [Some(Tie::Uses(id)), None],
            Target::System { module, name, meta } => [
                Tie::of_system_call(project, call, module, name.as_str()),
                computed.filter(|_| may_call_data(call, name.as_str(), meta)),
            ],
            Target::Undefined => [Some(Tie::CallsAnywhere(call.key.name)), computed],
        }
    }

    fn of_system_call(
        project: &Project,
        call: &WrittenCall,
        library: &'static str,
        name: &str,
    ) -> Option<Tie> {
        let shares = |at: usize| {
            let key = call.arguments().get(at).and_then(Term::callable);
            key.map_or(Tie::Computes(Computed::Key), |(key, _)| Tie::Shares(key))
        };
        let atom = |at: usize| call.arguments().get(at).and_then(Term::as_atom);
        match (name, call.key.arity) {
            ("broadcast" | "broadcast_request", 1) | ("create_prolog_flag", 3) => Some(shares(0)),
            ("listen", arity @ (2 | 3)) => Some(shares(arity - 2)),
            ("current_prolog_flag" | "set_prolog_flag", 2) => atom(0).map(Tie::UsesFlag),
            ("put_attr" | "get_attr", 3) => match atom(1) {
                Some(module) => project.module_named(call.module, module).map(Tie::Qualifies),
                None => Some(Tie::Computes(Computed::Module)),
            },
            ("print_message" | "message_to_string", 2) | ("translate_message", 3) => {
                Some(Tie::Computes(Computed::Message))
            }
            ("current_module", 1) if atom(0).is_none() => {
                Some(Tie::Computes(Computed::GoalAnywhere))
            }
            (_, arity) if !system::builtin(library, name, arity, project.dialect)?.is_keyed => None,
            _ if name.starts_with("thread_") => Some(Tie::Shares(Atom::new(QUEUES))),
            _ => Some(shares(0)),
        }
    }

    /// Of the head of a clause.
    pub fn of_head(head: &Term) -> Option<Tie> {
        match head.parts()? {
            ("message" | "message_hook" | "thread_message_hook", [message, _, _]) => {
                message.callable().map(|(name, _)| Tie::Receives(name))
            }
            _ => None,
        }
    }

    /// Of any term in the text of a module.
    pub fn of_term(project: &Project, module: ModuleId, term: &Term) -> Option<Tie> {
        let computed = Some(Tie::Computes(Computed::Module));
        let (qualifier, inner) = match term.parts()? {
            (":", [qualifier, inner]) => (qualifier, inner),
            (":", []) | ("@", [_, _]) => return computed,
            _ => return None,
        };
        let (named, Some(qualifier)) = (inner.callable(), qualifier.as_atom()) else {
            let anywhere = inner.callable().map(|(name, _)| Tie::CallsAnywhere(name));
            return qualifier.as_var().and(anywhere.or(computed));
        };
        match named.map(|(name, args)| project.resolve_in(module, qualifier, name, args.len())) {
            Some(Target::Defined(id)) => Some(Tie::Uses(id)),
            // There is a `user` for each script.
            None if qualifier.as_str() == "user" => computed,
            _ => project.module_named(module, qualifier).map(Tie::Qualifies),
        }
    }
}

/// Whether a meta-predicate of the system may call or assert something that is not among the goals
/// of the text.
fn may_call_data(call: &WrittenCall, name: &str, meta: &[MetaArgument]) -> bool {
    let is_fact = |term| unqualified(term).1.parts().is_some_and(|it| !matches!(it.0, ":-" | "=>"));
    match (name, call.arguments()) {
        (_, written) if written.len() < call.key.arity => {
            meta.iter().any(|it| *it != MetaArgument::Data)
        }
        ("format", [.., format, _]) => text_of(format).is_none_or(|text| text.contains('@')),
        ("assert" | "asserta" | "assertz" | "retract" | "retractall", [clause, ..]) => {
            !is_fact(clause)
        }
        _ => meta.contains(&MetaArgument::Qualified),
    }
}
