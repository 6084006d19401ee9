//! Goals that name a predicate: looking it up, and calling clauses or nothing.

use super::{Context, Definition, Normalizer, Scope, Setting};
use crate::load::{Key, PredicateId, Target};
use crate::program::compile::unit::Request;
use crate::program::reuse::Lookup;
use crate::program::{Action, Unknown, Usage};
use crate::syntax::{Atom, Span, Term};
use crate::system::{self, Determinism, Library, MetaArgument, SystemPredicate};

/// A goal that is an atom or a compound.
#[derive(Clone, Copy)]
pub(super) struct NamedGoal<'t> {
    pub name: Atom,
    pub args: &'t [Term],
    pub span: Span,
    pub context: Context,
}

impl Normalizer<'_> {
    /// Adds a goal that is no control construct.
    pub(super) fn call(&mut self, goal: &Term, context: Context) {
        let Some((name, args)) = goal.callable() else { return };
        let fixed = self.has_unfixed.then(|| self.fixed(args, context.of_arguments()));
        let args = fixed.as_deref().unwrap_or(args);
        let call = NamedGoal { name, args, span: goal.span, context: context.of_arguments() };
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
        let target = self.resolve(context.scope, name, args.len());
        self.assume_of_renamed(target, call);
        match target {
            Target::Defined(id) => match self.described(id) {
                Some(SystemPredicate { module, meta, .. }) => {
                    let name = self.setting.project.predicates[id].name;
                    self.call_system(module, NamedGoal { name, ..call }, meta)
                }
                None if self.setting.project.predicates[id].is_delayed => {
                    self.call_delayed(id, call)
                }
                None => self.call_predicate(id, call),
            },
            Target::System { module, name, meta } => {
                self.call_system(module, NamedGoal { name, ..call }, meta)
            }
            // It throws, unless a library takes it off first, as `aggregate_all/3` may.
            Target::Undefined if (call.name.as_str(), call.args.len()) == ("^", 2) => {
                self.call_closure(&call.args[1], &[], context)
            }
            Target::Undefined if context.scope == Scope::Unknown => {
                self.unknown_goal(goal, &[], context.scope)
            }
            Target::Undefined => self.call_undefined(NamedGoal { context, ..call }),
        }
    }

    /// After `use_module(m, [run/1 as go])`, SWI-Prolog 9.0 looks for the goal of `go(G)` in `m`.
    fn assume_of_renamed(&mut self, target: Target, call: NamedGoal) {
        let project = self.setting.project;
        let own = match target {
            Target::Defined(id) => project.predicates[id].name,
            Target::System { name, .. } => name,
            Target::Undefined => return,
        };
        if own != call.name && !project.meta_arguments(target).is_empty() {
            let message = "this import is renamed, and is taken to find its goals in the caller's \
                           module, which SWI-Prolog 9.0 does not";
            self.assume(call.span, "renamed-import", message.to_owned());
        }
    }

    /// The export of a loaded library, if the options prefer its description by hand to its clauses.
    fn described(&self, id: PredicateId) -> Option<SystemPredicate> {
        let (project, predicate) = (self.setting.project, &self.setting.project.predicates[id]);
        let module = self
            .setting
            .options
            .prefers_descriptions
            .then(|| project.modules[predicate.module].name)?;
        let export = Library::of_module(project.dialect, module.as_str())?
            .export(predicate.name.as_str(), predicate.arity)?;
        let has_model = system::model(export.module, export.name, export.arity).is_some();
        (has_model || project.description(id).is_some()).then_some(export)
    }

    pub(super) fn resolve(&self, scope: Scope, name: Atom, arity: usize) -> Target {
        let project = self.setting.project;
        let look_up = |from, qualifier| {
            let key = Key { name, arity };
            let target = self.setting.resolve(from, qualifier, key);
            self.lookups.note(|| Lookup::Name { from, qualifier, key, target });
            target
        };
        match scope {
            Scope::Module(module) => look_up(module, None),
            Scope::Foreign(from, module) => look_up(from, Some(module)),
            Scope::Model(module) => Target::in_library(project.dialect, module, name, arity),
            Scope::Unknown if self.predicates_named(name).is_empty() => {
                Target::in_library(project.dialect, "system", name, arity)
            }
            Scope::Unknown => Target::Undefined,
        }
    }

    pub(super) fn predicates_named(&self, name: Atom) -> Vec<PredicateId> {
        let found = self.setting.predicates_named(self.module, name);
        self.lookups.note(|| Lookup::Namesakes { from: self.module, name, found: found.clone() });
        found
    }

    fn call_predicate(&mut self, id: PredicateId, call: NamedGoal) {
        let Setting { project, survey, .. } = self.setting;
        let predicate = &project.predicates[id];
        let meta = predicate.meta.as_deref().unwrap_or(&[]);
        let mut stand_ins = Vec::new();
        let args = call.args.iter().enumerate().map(|(at, arg)| match meta.get(at) {
            _ if survey.is_mutated(Target::Defined(id), predicate.arity, at) => self.mutable(arg),
            // An expansion may put another term there, as `rdf_meta` does for `rdf:type`.
            Some(MetaArgument::Data) | None if predicate.is_rewritten && arg.as_var().is_none() => {
                self.stand_in(arg, &mut stand_ins)
            }
            Some(MetaArgument::Data) | None => arg.clone(),
            Some(_) if self.setting.qualifies() => self.meta_argument(arg, call.context.scope),
            Some(_) => arg.clone(),
        });
        let args: Vec<Term> = args.collect();
        self.add_stand_ins(&stand_ins, Determinism::Det);
        let is_fixed = predicate.is_dynamic || predicate.is_open || predicate.tabling.is_some();
        let is_closure = |at: usize| {
            !predicate.is_transparent
                && (survey.is_called(id, at)
                    || meta.get(at).is_some_and(|meta| meta.extra().is_some()))
        };
        self.call_definition(
            Definition::Predicate(id),
            NamedGoal { args: &args, ..call },
            (!is_fixed).then_some(&is_closure),
        );
    }

    /// The clauses of a constraint run at some later time, if at all.
    fn call_delayed(&mut self, id: PredicateId, call: NamedGoal) {
        let terms = self.bindings.variable_exprs(call.args);
        self.effects().delays = true;
        self.push(Action::Unknown(Unknown::Effect(Determinism::Nondet), terms.into()), call.span);
        let (procedure, args) = (self.unit.request(Request::general(id)), self.exprs(call.args));
        self.push(Action::call(procedure, args, Usage::Effect), call.span);
    }

    /// Within models a closure is whatever has a qualifier, since their helpers declare nothing.
    pub(super) fn call_model(
        &mut self,
        module: &'static str,
        call: NamedGoal,
        meta: &[MetaArgument],
    ) {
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
        let definition =
            Definition::Model { module, name: call.name, arity: args.len(), caller: self.module };
        self.call_definition(
            definition,
            NamedGoal { args: &args, ..call },
            Some(&|at| closures[at]),
        );
    }

    /// Calls the version for the goal's shape; or without `is_closure`, the general procedure.
    fn call_definition(
        &mut self,
        definition: Definition,
        call: NamedGoal,
        is_closure: Option<&dyn Fn(usize) -> bool>,
    ) {
        let text = self.setting.text(definition);
        let has_shape = call.args.iter().any(|arg| self.bindings.walk(arg).as_var().is_none());
        let specialised = is_closure.filter(|_| has_shape).and_then(|is_closure| {
            if let Definition::Predicate(id) = definition {
                self.lookups.note(|| Lookup::Heads(id));
            }
            let skeletons = if self.setting.options.is_literal { &[] } else { text.skeletons() };
            let (version, args) = self.specialise(call.args, skeletons, is_closure)?;
            Some((Request::Clauses(definition, Some(Box::new(version))), args))
        });
        let (request, args) = match specialised {
            Some((request, args)) if !self.refused.contains(&request) => {
                (request, self.exprs(&args))
            }
            refused => {
                if let Some((Request::Clauses(_, Some(version)), _)) = refused
                    && version.closures.is_some()
                {
                    self.assume_unknown_goal(call.span);
                }
                (Request::Clauses(definition, None), self.exprs(call.args))
            }
        };
        let procedure = self.unit.request(request);
        self.push(
            Action::Call { procedure, args, usage: Usage::Keep, is_quiet: call.context.is_quiet },
            call.span,
        );
    }

    fn call_undefined(&mut self, call: NamedGoal) {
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
        if module.is_none_or(|module| self.setting.project.modules[module].is_incomplete()) {
            self.effects().delays = true;
            self.call_any_named(call.args, call.span);
        }
    }

    /// Calls, with any arguments, each predicate whose name occurs in the terms.
    pub(super) fn call_any_named(&mut self, terms: &[Term], span: Span) {
        let subterms = terms.iter().flat_map(|term| self.bindings.subterms(term));
        let names = subterms.filter_map(Term::callable).map(|(name, _)| name);
        let mut names: Vec<Atom> =
            names.filter(|name| !self.predicates_named(*name).is_empty()).collect();
        names.sort_unstable();
        names.dedup();
        names.into_iter().for_each(|name| self.effect(Request::Named(self.module, name), span));
    }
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
