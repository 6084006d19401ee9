//! The goals of a body as the text shows them, without any analysis.

use crate::load::{ModuleId, Project, Target};
use crate::syntax::{Atom, Term, VarId};

/// A goal met on a walk.
pub enum Visit<'t> {
    /// A variable that is called.
    Variable(VarId),
    /// A goal or closure, with the arguments that are written.
    Goal { target: Target, args: &'t [Term] },
}

/// Visits the goals of `body`, through control constructs and declared meta-arguments.
pub fn goals<'t>(
    project: &Project,
    module: ModuleId,
    body: &'t Term,
    visit: &mut impl FnMut(Visit<'t>),
) {
    let mut pending: Vec<(&Term, Option<Atom>, usize)> = vec![(body, None, 0)];
    while let Some((goal, qualifier, extra)) = pending.pop() {
        if let Some(var) = goal.as_var() {
            visit(Visit::Variable(var));
        }
        let Some((name, args)) = goal.callable() else { continue };
        match (name.as_str(), args) {
            ("," | ";" | "|" | "->" | "*->" | "&", [_, _]) | ("\\+", [_]) => {
                pending.extend(args.iter().rev().map(|arg| (arg, qualifier, extra)));
            }
            (":", [module, goal]) => pending.push((goal, module.as_atom().or(qualifier), extra)),
            ("^" | ">>", [_, goal]) => pending.push((goal, qualifier, 0)),
            ("call", [closure, rest @ ..]) => {
                pending.push((closure, qualifier, rest.len() + extra))
            }
            ("true" | "!", []) => {}
            _ => {
                let arity = args.len() + extra;
                let target = match qualifier {
                    Some(qualifier) => project.resolve_in(module, qualifier, name, arity),
                    None => project.resolve(module, name, arity),
                };
                let called = args.iter().zip(project.meta_arguments(target));
                pending
                    .extend(called.filter_map(|(arg, meta)| Some((arg, qualifier, meta.extra()?))));
                visit(Visit::Goal { target, args });
            }
        }
    }
}
