//! What a program says of its own predicates: modes, types and determinism.

mod directives;
mod pldoc;
#[cfg(test)]
mod tests;

use crate::load::terms::Key;
use crate::load::{ModuleId, PredicateId, Project, Target};
use crate::syntax::{Atom, Span, Term};
use crate::system::Determinism;
use crate::threads;

/// One way in which a predicate is declared to be used.
#[derive(Clone, Debug)]
pub struct DeclaredMode {
    pub predicate: PredicateId,
    /// As many as the predicate has, with the two lists of a grammar rule.
    pub arguments: Vec<DeclaredArgument>,
    pub determinism: Option<Determinism>,
    pub span: Span,
    pub source: ModeSource,
}

/// What a [`DeclaredMode`] says of one argument.
#[derive(Clone, Debug, Default)]
pub struct DeclaredArgument {
    pub mode: ArgumentMode,
    pub name: Option<Atom>,
    /// As written, such as `list(number)`. Its spans may have no text.
    pub type_term: Option<Term>,
}

/// PlDoc's mode indicators.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum ArgumentMode {
    /// `++`.
    Ground,
    /// `+`: bound as far as its type needs.
    Input,
    /// `-`: an output, which may be bound all the same.
    Output,
    /// `--`.
    Unbound,
    /// `?`, or no indicator.
    #[default]
    Either,
    /// `@`: not bound any further.
    Inspected,
    /// `:`: a goal, or another term that depends on a module.
    Meta,
    /// `!`: changed in place.
    Mutable,
}

/// The notation that a mode was declared in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ModeSource {
    /// A structured comment.
    PlDoc,
    /// `:- mode`.
    Mode,
    /// `:- det`, which speaks of every call.
    Det,
    /// Ciao's `:- pred`.
    Pred,
}

impl Project {
    /// The [`Project::declared_modes`] that are PlDoc lines.
    pub fn documented_modes(&self) -> &[DeclaredMode] {
        let read = || {
            let loaded = self.sources.iter().filter(|source| source.is_loaded);
            let mut modes: Vec<_> = loaded.flat_map(|source| pldoc::modes(self, source)).collect();
            modes.sort_by_key(|mode| (mode.predicate, mode.span));
            modes
        };
        self.documented.get().unwrap_or_else(|| threads::run(|| self.documented.get_or_init(read)))
    }

    /// The PlDoc lines of one predicate.
    pub fn documentation(&self, id: PredicateId) -> &[DeclaredMode] {
        let modes = self.documented_modes();
        let later = &modes[modes.partition_point(|it| it.predicate < id)..];
        &later[..later.partition_point(|it| it.predicate == id)]
    }

    /// Every mode that is declared for a loaded predicate, by predicate and then by place.
    pub fn declared_modes(&self) -> Vec<DeclaredMode> {
        let mut modes = self.documented_modes().to_vec();
        modes.extend(self.declarations.iter().flat_map(|it| directives::modes(self, it)));
        modes.sort_by_key(|mode| (mode.predicate, mode.span));
        modes
    }

    /// The predicate that a declaration in `module` is about. An import is not: what is said of
    /// another module's predicate binds nobody.
    fn declared_in(
        &self,
        module: ModuleId,
        qualifier: Option<Atom>,
        key: Key,
    ) -> Option<PredicateId> {
        let module = qualifier.map_or(Some(module), |name| self.module_named(module, name))?;
        match self.bound(module, key)? {
            Target::Defined(id) if self.predicates[id].module == module => Some(id),
            _ => None,
        }
    }
}

impl DeclaredArgument {
    /// Reads `+Name:type`, `+Name`, `+type`, `+` and their kin. `variables` names the variables.
    fn read(term: &Term, variables: &[Option<Atom>]) -> DeclaredArgument {
        let name_of = |term: &Term| *variables.get(term.as_var()?.index())?;
        let indicated = term.parts().and_then(|(name, rest)| Some((ArgumentMode::of(name)?, rest)));
        match (indicated, term.parts()) {
            (Some((mode, [])), _) => DeclaredArgument { mode, ..DeclaredArgument::default() },
            (Some((mode, [inner])), _) => DeclaredArgument { mode, ..Self::read(inner, variables) },
            (_, Some((":", [named, type_term]))) => DeclaredArgument {
                type_term: Some(type_term.clone()),
                ..Self::read(named, variables)
            },
            (_, None) => DeclaredArgument { name: name_of(term), ..DeclaredArgument::default() },
            _ => DeclaredArgument { type_term: Some(term.clone()), ..DeclaredArgument::default() },
        }
    }
}

impl ArgumentMode {
    const INDICATORS: [(ArgumentMode, &str); 8] = [
        (ArgumentMode::Ground, "++"),
        (ArgumentMode::Input, "+"),
        (ArgumentMode::Output, "-"),
        (ArgumentMode::Unbound, "--"),
        (ArgumentMode::Either, "?"),
        (ArgumentMode::Inspected, "@"),
        (ArgumentMode::Meta, ":"),
        (ArgumentMode::Mutable, "!"),
    ];

    /// Its indicator.
    pub fn as_str(self) -> &'static str {
        Self::INDICATORS.into_iter().find(|(mode, _)| *mode == self).map_or("", |(_, text)| text)
    }

    fn of(indicator: &str) -> Option<ArgumentMode> {
        Self::INDICATORS.into_iter().find(|(_, text)| *text == indicator).map(|(mode, _)| mode)
    }
}

/// A determinism in PlDoc's words, which Ciao has too.
fn determinism(word: &str) -> Option<Determinism> {
    Some(match word {
        "det" => Determinism::Det,
        "semidet" => Determinism::Semidet,
        "multi" => Determinism::Multi,
        "nondet" => Determinism::Nondet,
        "failure" => Determinism::Failure,
        _ => return None,
    })
}
