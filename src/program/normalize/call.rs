//! Goals that name a predicate: the user's, the system's, or nobody's.

use super::{Context, Definition, Normalizer, Scope, Setting};
use crate::load::{ModuleId, PredicateId, Target};
use crate::program::compile::Request;
use crate::program::{Action, Unknown, Usage};
use crate::syntax::{Atom, Constant, Node, Span, Term};
use crate::system::{self, Builtin, Determinism, MetaArgument};

/// The qualifier of a closure that a model passes on is this and the model's module.
const MODEL_PREFIX: &str = "$model ";

/// Libraries whose predicates may leave goals on variables, whether or not they are described.
const DELAYING_LIBRARIES: &[&str] = &[
    "bounds",
    "chr_runtime",
    "clpb",
    "clpfd",
    "clpq",
    "clpr",
    "dif",
    "lazy_lists",
    "pure_input",
    "when",
    "$attvar",
];

/// A goal that is an atom or a compound.
#[derive(Clone, Copy)]
pub(super) struct Call<'t> {
    pub name: Atom,
    pub args: &'t [Term],
    pub span: Span,
    pub context: Context,
}

impl Normalizer<'_> {
    /// Adds a goal that is no control construct.
    pub(super) fn call(&mut self, goal: &Term, context: Context) {
        let Some((name, args)) = goal.callable() else { return };
        let call = Call { name, args, span: goal.span, context };
        if let Scope::Model(module) = context.scope {
            if let Some(determinism) = pseudo_goal(name) {
                let terms = self.exprs(args);
                return self.push(Action::Unknown(Unknown::Effect(determinism), terms), call.span);
            }
            if system::model(module, name.as_str(), args.len()).is_some() {
                let target = self.resolve(context.scope, name, args.len());
                return self.call_model(module, call, self.setting.project.meta_arguments(target));
            }
        }
        if context.scope == Scope::Unknown {
            return self.unknown_goal(goal, &[]);
        }
        match self.resolve(context.scope, name, args.len()) {
            Target::Defined(id) => self.call_predicate(id, call),
            Target::System { module, name, meta } => {
                self.call_system(module, Call { name, ..call }, meta)
            }
            Target::Undefined => self.call_undefined(call),
        }
    }

    pub(super) fn resolve(&self, scope: Scope, name: Atom, arity: usize) -> Target {
        let project = self.setting.project;
        match scope {
            Scope::Module(module) => project.resolve(module, name, arity),
            Scope::Foreign(from, module) => project.resolve_in(from, module, name, arity),
            Scope::Model(module) => Target::in_library(project.dialect, module, name, arity),
            Scope::Unknown => Target::Undefined,
        }
    }

    fn call_predicate(&mut self, id: PredicateId, call: Call) {
        let Setting { project, survey, .. } = self.setting;
        let predicate = &project.predicates[id];
        let meta = predicate.meta.as_deref().unwrap_or(&[]);
        let args = call.args.iter().enumerate().map(|(at, arg)| match meta.get(at) {
            _ if survey.is_mutated(Target::Defined(id), at) => self.mutable(arg),
            Some(MetaArgument::Data) | None => arg.clone(),
            Some(_) if self.setting.qualifies() => self.meta_argument(arg, call.context.scope),
            Some(_) => arg.clone(),
        });
        let args: Vec<Term> = args.collect();
        let is_fixed = predicate.is_dynamic || predicate.is_open || predicate.tabling.is_some();
        let is_closure = |at: usize| {
            !predicate.is_transparent
                && (survey.is_called(id, at)
                    || meta.get(at).is_some_and(|meta| meta.extra().is_some()))
        };
        self.call_definition(
            Definition::Predicate(id),
            Call { args: &args, ..call },
            (!is_fixed).then_some(&is_closure),
        );
    }

    /// Within models a closure is whatever has a qualifier, since their helpers declare nothing.
    fn call_model(&mut self, module: &'static str, call: Call, meta: &[MetaArgument]) {
        let args = call.args.iter().enumerate().map(|(at, arg)| match meta.get(at) {
            Some(MetaArgument::Data) | None => arg.clone(),
            Some(_) => self.qualified(arg, call.context.scope),
        });
        let args: Vec<Term> = args.collect();
        let passes_on = matches!(call.context.scope, Scope::Model(_));
        let closures: Vec<bool> = (0..args.len())
            .map(|at| {
                meta.get(at).is_some_and(|meta| *meta != MetaArgument::Data)
                    || passes_on
                        && matches!(self.bindings.walk(&args[at]).parts(), Some((":", [_, _])))
            })
            .collect();
        // The goal that cannot be followed stands in the model, which has no place to point to.
        if args
            .iter()
            .zip(meta)
            .any(|(arg, meta)| meta.extra().is_some() && !self.is_known_closure(arg))
        {
            self.assume_unknown_goal(call.span);
        }
        let definition = Definition::Model { module, name: call.name, arity: args.len() };
        self.call_definition(definition, Call { args: &args, ..call }, Some(&|at| closures[at]));
    }

    /// Calls the version for the goal's shape; or without `is_closure`, the general procedure.
    fn call_definition(
        &mut self,
        definition: Definition,
        call: Call,
        is_closure: Option<&dyn Fn(usize) -> bool>,
    ) {
        let text = self.setting.text(definition);
        let has_shape = call.args.iter().any(|arg| self.bindings.walk(arg).as_var().is_none());
        let specialised = is_closure.filter(|_| has_shape).and_then(|is_closure| {
            let skeletons = if self.setting.options.is_literal { &[] } else { text.skeletons() };
            self.specialise(call.args, skeletons, is_closure)
        });
        let (version, args) = match specialised {
            Some((version, args)) => (Some(Box::new(version)), self.exprs(&args)),
            None => (None, self.exprs(call.args)),
        };
        let procedure = self.unit.request(Request::Clauses(definition, version));
        self.push(
            Action::Call { procedure, args, usage: Usage::Keep, is_quiet: call.context.is_quiet },
            call.span,
        );
    }

    fn call_system(&mut self, module: &'static str, call: Call, meta: &'static [MetaArgument]) {
        let Call { name, args, span, .. } = call;
        self.unit.delays |= DELAYING_LIBRARIES.contains(&module);
        if self.higher_order(module, call) || self.database(module, call) {
            return;
        }
        if let ("system", "var", [term]) = (module, name.as_str(), args) {
            let test = Action::IsVar(self.expr(term));
            return self.push(test, span);
        }
        let unknown = Unknown::System { module, name, arity: args.len() };
        if self.formats_a_goal(call) {
            self.call_undescribed(unknown, call, meta);
            return self.call_any_named(args, span);
        }
        if system::model(module, name.as_str(), args.len()).is_some() {
            return self.call_model(module, call, meta);
        }
        match system::builtin(module, name.as_str(), args.len(), self.setting.project.dialect) {
            Some(builtin) => self.call_builtin(module, builtin, call),
            None => self.call_undescribed(unknown, call, meta),
        }
    }

    fn call_builtin(&mut self, module: &'static str, builtin: &'static Builtin, call: Call) {
        let target = Target::System { module, name: call.name, meta: &[] };
        let args = call.args.iter().enumerate().map(|(at, arg)| {
            if self.setting.survey.is_mutated(target, at) { self.mutable(arg) } else { arg.clone() }
        });
        let args: Vec<Term> = args.collect();
        let args = self.exprs(&args);
        self.unit.delays |= builtin.delays;
        if let Some(reason) = builtin.unfollowed {
            self.assume(
                call.span,
                "unfollowed-builtin",
                format!("{}/{} {reason}", call.name, args.len()),
            );
        }
        self.push(Action::Builtin(builtin, args), call.span);
    }

    /// Whether this is `format/2,3` or the like, with a `~@` in a format that is written out.
    fn formats_a_goal(&self, call: Call) -> bool {
        let [.., format, _] = call.args else { return false };
        matches!(call.name.as_str(), "format" | "debug")
            && matches!(
                self.bindings.walk(format).node,
                Node::Constant(Constant::Atom(text) | Constant::String(text)) if text.as_str().contains("~@")
            )
    }

    /// A predicate of which no more is known than its meta-arguments. It may bind anything, and
    /// may call its closures at any later time.
    fn call_undescribed(&mut self, unknown: Unknown, call: Call, meta: &[MetaArgument]) {
        let is_called = |at: usize| meta.get(at).is_some_and(|meta| meta.extra().is_some());
        let terms = call.args.iter().enumerate().map(|(at, arg)| match is_called(at) {
            true => self.bindings.variable_exprs([arg]),
            false => vec![self.expr(arg)],
        });
        let terms = terms.flatten().collect();
        self.push(Action::Unknown(unknown, terms), call.span);
        for (arg, meta) in call.args.iter().zip(meta) {
            match meta {
                MetaArgument::Data => {}
                MetaArgument::Qualified => {
                    self.call_any_named(std::slice::from_ref(arg), call.span)
                }
                MetaArgument::Closure(extra) => {
                    self.call_later(arg, usize::from(*extra), call.context)
                }
                MetaArgument::Existential => {
                    self.call_later(&self.without_carets(arg).1, 0, call.context)
                }
                MetaArgument::Grammar => {
                    let phrase = Term::apply(Atom::new("phrase"), [arg.clone()], arg.span);
                    self.call_later(&phrase, 2, call.context);
                }
            }
        }
    }

    fn call_undefined(&mut self, call: Call) {
        let module = match call.context.scope {
            Scope::Module(module) => Some(module),
            _ => None,
        };
        let terms = self.exprs(call.args);
        self.push(
            Action::Unknown(
                Unknown::Undefined { module, name: call.name, arity: terms.len() },
                terms,
            ),
            call.span,
        );
        // Code that is not loaded may define it, as a meta-predicate or a constraint.
        if module.is_none_or(|module| self.setting.project.modules[module].is_incomplete) {
            self.unit.delays = true;
            self.call_any_named(call.args, call.span);
        }
    }

    /// Calls, with any arguments, each predicate whose name occurs in the terms.
    fn call_any_named(&mut self, terms: &[Term], span: Span) {
        let subterms = terms.iter().flat_map(|term| self.bindings.subterms(term));
        let names = subterms.filter_map(Term::callable).map(|(name, _)| name);
        let mut names: Vec<Atom> =
            names.filter(|name| !self.setting.predicates_named(*name).is_empty()).collect();
        names.sort_unstable();
        names.dedup();
        names.into_iter().for_each(|name| self.effect(Request::Named(name), span));
    }

    /// A meta-argument as the clauses of the callee receive it.
    fn meta_argument(&mut self, arg: &Term, scope: Scope) -> Term {
        let (_, inner) = self.unqualify(arg, scope);
        if inner.as_var().is_none() {
            return self.qualified(arg, scope);
        }
        // The run adds a qualifier only if the value has none.
        let variables = self.expr(arg).variables();
        self.compound_of(variables, arg.span)
    }

    /// `Module:Term`, with the innermost of the qualifiers that it has, or else that of `scope`.
    fn qualified(&self, term: &Term, scope: Scope) -> Term {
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
        let (name, from) = match scope {
            _ if term.as_var().is_some() => return term.clone(),
            Scope::Module(module) => (self.setting.project.modules[module].name, Some(module)),
            Scope::Foreign(from, name) => (name, Some(from)),
            Scope::Model(module) => (Atom::new(&format!("{MODEL_PREFIX}{module}")), None),
            Scope::Unknown => return term.clone(),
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
        let Some(name) = qualifier.as_atom() else { return Scope::Unknown };
        if let Some(module) = name.as_str().strip_prefix(MODEL_PREFIX) {
            return Scope::Model(module);
        }
        let span = qualifier.span;
        let from = match outer {
            _ if span == seen_from(ModuleId(span.start)) => ModuleId(span.start),
            _ if !project.has_text(span) => return Scope::Model(name.as_str()),
            Scope::Module(from) | Scope::Foreign(from, _) => from,
            Scope::Model(_) | Scope::Unknown => project.source(span.source).module,
        };
        if project.modules[from].name == name {
            return Scope::Module(from);
        }
        project.module_named(from, name).map_or(Scope::Foreign(from, name), Scope::Module)
    }
}

/// The place of a qualifier that no text has. Several modules can have one name, so it tells
/// from which module the name is to be looked up.
fn seen_from(module: ModuleId) -> Span {
    Span { source: crate::syntax::SourceId::NONE, start: module.0, end: u32::MAX }
}

/// The solutions of a goal by which a model says what clauses cannot.
fn pseudo_goal(name: Atom) -> Option<Determinism> {
    match name.as_str() {
        "$unknown" => Some(Determinism::Det),
        "$may_fail" => Some(Determinism::Semidet),
        "$many" => Some(Determinism::Multi),
        _ => None,
    }
}
