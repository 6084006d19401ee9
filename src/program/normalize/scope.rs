//! Module qualifiers: adding them to meta-arguments, and reading them back.

use super::{Normalizer, Scope};
use crate::load::ModuleId;
use crate::program::reuse::Lookup;
use crate::syntax::{Atom, SourceId, Span, Term};

/// The qualifier of a closure that a model passes on is this and the model's module.
const MODEL_PREFIX: &str = "$model ";

/// The qualifier of a closure whose module is not known.
pub(in crate::program) const UNKNOWN_MODULE: &str = "$unknown module";

impl Normalizer<'_> {
    /// A meta-argument as the clauses of the callee receive it.
    pub(super) fn meta_argument(&mut self, arg: &Term, scope: Scope) -> Term {
        let (scope_within, inner) = self.unqualify(arg, scope);
        let outermost = match self.bindings.walk(arg).parts() {
            Some((":", [module, _])) => self.bindings.walk(module).as_atom().is_some(),
            _ => true,
        };
        if inner.as_var().is_none() && scope_within != Scope::Unknown && outermost {
            return self.qualified(arg, scope);
        }
        // Only the run can tell which qualifiers it adds or takes away.
        let qualified = self.expr(&self.with_qualifier(arg, scope));
        self.compound_of(qualified.variables(), qualified, arg.span)
    }

    /// A term as it must be written in this clause's module, to mean what it does in `scope`.
    pub(super) fn in_own_module(&self, term: &Term, scope: Scope) -> Term {
        match scope {
            Scope::Module(module) if module == self.module => term.clone(),
            Scope::Model(_) => term.clone(),
            _ => self.with_qualifier(term, scope),
        }
    }

    /// `Module:Term`, with the innermost of the qualifiers that it has, or else that of `scope`.
    pub(super) fn qualified(&self, term: &Term, scope: Scope) -> Term {
        let mut term = self.bindings.walk(term);
        while let Some((":", [module, inner])) = term.parts() {
            let inner = self.bindings.walk(inner);
            if self.bindings.walk(module).as_atom().is_none()
                || !matches!(inner.parts(), Some((":", [_, _])))
            {
                return term.clone();
            }
            term = inner;
        }
        match term.as_var() {
            Some(_) => self.in_own_module(term, scope),
            None => self.with_qualifier(term, scope),
        }
    }

    /// A goal that only models have.
    pub(super) fn in_model(&self, goal: &Term) -> Term {
        self.with_qualifier(goal, Scope::Model("system"))
    }

    fn with_qualifier(&self, term: &Term, scope: Scope) -> Term {
        let (name, from) = match scope {
            Scope::Module(module) => (self.setting.project.modules[module].name, Some(module)),
            Scope::Foreign(from, name) => (name, Some(from)),
            Scope::Model(module) => (Atom::new(&format!("{MODEL_PREFIX}{module}")), None),
            Scope::Unknown => (Atom::new(UNKNOWN_MODULE), None),
        };
        let module = Term::apply(name, [], from.map_or(term.span, seen_from));
        Term::apply(Atom::new(":"), [module, term.clone()], term.span)
    }

    /// A term without its qualifiers, and the scope that they give.
    pub(super) fn unqualify<'t>(&'t self, term: &'t Term, mut scope: Scope) -> (Scope, &'t Term) {
        let mut term = self.bindings.walk(term);
        while let Some((":", [module, inner])) = term.parts() {
            scope = self.scope_of(self.bindings.walk(module), scope);
            term = self.bindings.walk(inner);
        }
        (scope, term)
    }

    /// The scope that a qualifier names. Which `user` that is depends on where it was written.
    pub(super) fn scope_of(&self, qualifier: &Term, outer: Scope) -> Scope {
        let project = self.setting.project;
        let Some(name) = qualifier.as_atom().filter(|name| name.as_str() != UNKNOWN_MODULE) else {
            return Scope::Unknown;
        };
        if let Some(module) = name.as_str().strip_prefix(MODEL_PREFIX) {
            return Scope::Model(module);
        }
        let span = qualifier.span;
        let from = match outer {
            _ if is_seen_from(span) => ModuleId(span.start),
            _ if !project.has_text(span) => return Scope::Model(name.as_str()),
            Scope::Module(from) | Scope::Foreign(from, _) => from,
            Scope::Model(_) | Scope::Unknown => project.source(span.source).module,
        };
        if project.modules[from].name == name {
            return Scope::Module(from);
        }
        let found = project.module_named(from, name);
        self.lookups.note(|| Lookup::Module { from, name, found });
        found.map_or(Scope::Foreign(from, name), Scope::Module)
    }
}

/// The place of a qualifier that no text has. Several modules can have one name, so it tells
/// from which module the name is to be looked up.
pub(in crate::program) fn seen_from(module: ModuleId) -> Span {
    Span { source: SourceId::NONE, start: module.0, end: u32::MAX }
}

pub(in crate::program) fn is_seen_from(span: Span) -> bool {
    span == seen_from(ModuleId(span.start))
}
