//! The goals that load files: `use_module`, `consult` and their kin.

use crate::load::terms::members;
use crate::syntax::{Atom, Term};

/// A goal that loads files.
pub struct LoadRequest<'t> {
    /// One specification, or a list.
    pub files: &'t Term,
    pub imports: Option<&'t Term>,
    /// The module to load them into, whichever they declare.
    pub module: Option<Atom>,
    pub is_reexport: bool,
    pub is_autoload: bool,
}

impl<'t> LoadRequest<'t> {
    pub fn of(goal: &'t Term) -> Option<LoadRequest<'t>> {
        let (name, arguments) = goal.parts()?;
        let (files, imports) = match (name, arguments) {
            ("[|]", [_, _]) => (goal, None),
            ("use_module" | "reexport" | "autoload", [files, imports]) => (files, Some(imports)),
            ("use_module" | "reexport" | "autoload" | "ensure_loaded", [files])
            | ("consult" | "reconsult" | "compile" | "qcompile" | "load_files", [files]) => {
                (files, None)
            }
            ("load_files", [files, options]) => (files, option(options, "imports")),
            _ => return None,
        };
        let reexports = arguments.get(1).and_then(|options| option(options, "reexport"));
        let is_reexport = name == "reexport"
            || reexports.is_some_and(|value| matches!(value.parts(), Some(("true", []))));
        let options = arguments.get(1).filter(|_| name == "load_files");
        let module = options.and_then(|options| option(options, "module")?.as_atom());
        Some(LoadRequest { files, imports, module, is_reexport, is_autoload: name == "autoload" })
    }
}

fn option<'t>(options: &'t Term, name: &str) -> Option<&'t Term> {
    members(options).into_iter().find_map(|option| match option.parts()? {
        (given, [value]) if given == name => Some(value),
        _ => None,
    })
}
