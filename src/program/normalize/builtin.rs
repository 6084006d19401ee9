//! Goals that call the system's predicates.

use rustc_hash::FxHashSet;

use super::call::NamedGoal;
use super::{Context, Normalizer, Scope};
use crate::load::Assumption;
use crate::load::{Key, Target, text_of};
use crate::program::{Action, Content, Expr, NameUse, Unknown, checked_kind};
use crate::syntax::{Atom, Constant, Node, Span, Term};
use crate::system::{self, Builtin, Kind, MetaArgument, Role};

impl Normalizer<'_> {
    pub(super) fn call_system(
        &mut self,
        module: &'static str,
        call: NamedGoal,
        meta: &'static [MetaArgument],
    ) {
        let NamedGoal { name, args, span, .. } = call;
        self.effects().delays |= system::may_delay(module);
        if !matches!(call.context.scope, Scope::Model(_)) {
            self.side_effects(call);
            for (closure, _) in args.iter().zip(meta).filter(|(_, it)| it.extra().is_some()) {
                self.assume_for_model(closure, span);
            }
        }
        if self.higher_order(module, call)
            || self.database(module, call)
            || self.inspection(module, call)
        {
            return;
        }
        if self.escapes_description(module, call) {
            return self.call_undescribed(module, call, meta);
        }
        if let ("system", "var", [term]) = (module, name.as_str(), args) {
            let test = Action::IsVar(self.expr(term));
            return self.push(test, span);
        }
        if self.formats_a_goal(call) {
            self.call_undescribed(module, call, meta);
            return args
                .last()
                .into_iter()
                .for_each(|goals| self.call_any_within(goals, call.context, span));
        }
        if system::model(module, name.as_str(), args.len()).is_some() {
            return self.call_model(module, call, meta);
        }
        let builtin =
            system::builtin(module, name.as_str(), args.len(), self.setting.project.dialect);
        if let Some(at) = builtin.and_then(|builtin| builtin.callbacks) {
            self.call_options(&args[at], call);
        }
        match builtin {
            Some(builtin) if builtin.is_derived => {
                // A closure is called before anything that the summary says of a success holds.
                self.bindings.variable_exprs(call.args.iter().filter(|_| !meta.is_empty()));
                self.call_back(module, call, meta);
                self.call_builtin(module, builtin, call, meta);
            }
            Some(builtin) => self.call_builtin(module, builtin, call, &[]),
            None => self.call_undescribed(module, call, meta),
        }
    }

    /// Whether this call of a built-in may do other than its description says.
    fn escapes_description(&self, module: &str, call: NamedGoal) -> bool {
        let features = &self.setting.project.features;
        match (module, call.name.as_str(), call.args) {
            ("system", "var" | "nonvar", [_]) => features.has_finite_domains,
            // In SWI-Prolog, `sub_atom(a, N, N, After, a)` succeeds and leaves `After` unbound.
            ("system", "sub_atom" | "sub_string", [_, before, length, _, _]) => {
                let [before, length] = [before, length].map(|it| self.bindings.walk(it).as_var());
                before.is_some() && before == length
            }
            ("error", "must_be" | "is_of_type", [ty, _]) => {
                features.has_own_types && !is_library_type(&self.bindings.peek(ty))
            }
            ("system", "is" | "<" | ">" | "=<" | ">=" | "=:=" | "=\\=", sides) => {
                let mut functors = sides.iter().flat_map(Term::subterms).filter_map(Key::of_head);
                !features.functions.is_empty()
                    && functors.any(|it| features.functions.contains(&it))
            }
            _ => false,
        }
    }

    /// Calls the goals that a list of options may name, unless it is written out and has none.
    fn call_options(&mut self, options: &Term, call: NamedGoal) {
        let elements: Vec<(&Term, &Term)> = self.bindings.elements(options).collect();
        let end = elements.last().map_or(self.bindings.walk(options), |(_, tail)| tail);
        let may_name = |option: &Term| {
            option.parts().is_none_or(|(name, _)| {
                name.contains("goal") || matches!(name, "=" | "write_options")
            })
        };
        if end.as_var().is_some() || elements.iter().any(|(option, _)| may_name(option)) {
            self.call_any_within(options, call.context, call.span);
        }
    }

    /// Of the meta-arguments in `meta`, only the variables are passed.
    pub(super) fn call_builtin(
        &mut self,
        module: &'static str,
        builtin: &'static Builtin,
        call: NamedGoal,
        meta: &[MetaArgument],
    ) {
        let target = Target::System { module, name: call.name, meta: &[] };
        let args = call.args.iter().enumerate().map(|(at, arg)| {
            if self.setting.survey.is_mutated(target, call.args.len(), at) {
                self.mutable(arg)
            } else {
                arg.clone()
            }
        });
        let args: Vec<Term> = args.collect();
        let mut args = self.exprs(&args);
        for (arg, _) in args.iter_mut().zip(meta).filter(|(_, meta)| **meta != MetaArgument::Data) {
            *arg = Expr::opaque(Kind::Any, arg.variables());
        }
        self.effects().delays |= builtin.delays;
        if let Some(reason) =
            builtin.unfollowed.filter(|_| !self.setting.survey.follows_change(call.span))
        {
            self.unit.assumptions.push(Assumption {
                span: call.span,
                kind: "unfollowed-builtin",
                message: format!("{}/{} {reason}", call.name, args.len()),
                is_change: builtin.changes_in_place,
            });
        }
        self.push(Action::Builtin(builtin, args), call.span);
    }

    /// Whether this is `format/2,3` or the like, with a `~@` in a format that is written out.
    fn formats_a_goal(&self, call: NamedGoal) -> bool {
        let [.., format, _] = call.args else { return false };
        let has_directive = || match self.bindings.walk(format).node {
            Node::Constant(Constant::Atom(text) | Constant::String(text)) => {
                text.as_str().contains("~@")
            }
            _ => self
                .bindings
                .elements(format)
                .any(|(code, _)| matches!(code.node, Node::Constant(Constant::Integer(0x40)))),
        };
        matches!(call.name.as_str(), "format" | "debug") && has_directive()
    }

    /// What a system predicate may do beyond its arguments' bindings and its declared closures.
    fn side_effects(&mut self, call: NamedGoal) {
        if let ("format", [.., format, _]) = (call.name.as_str(), call.args)
            && self.bindings.walk(format).as_var().is_some()
        {
            let message =
                "this format is taken to have no `~@`, unless it is written beside its goal";
            self.assume(call.span, "unknown-format", message.to_owned());
        }
        match (call.name.as_str(), call.args) {
            ("call_with_depth_limit", _) => {
                let message = "the calls that fail past this depth are not taken to fail";
                self.assume(call.span, "depth-limit", message.to_owned());
            }
            ("cancel_halt", _) => {
                let message = "halt/0 is taken not to return, though this makes it fail";
                self.assume(call.span, "cancelled-halt", message.to_owned());
            }
            // These run a goal when a later one cuts or resumes.
            (
                "call_cleanup" | "setup_call_cleanup" | "setup_call_catcher_cleanup",
                [.., cleanup],
            ) => {
                self.effects().delays |= self.may_bind(cleanup, call.context.scope);
            }
            ("format", [sink, format, _]) => {
                let prefix =
                    text_of(self.bindings.walk(format)).and_then(|it| it.split('~').next());
                let prefix = prefix.filter(|it| it.ends_with('_') && !it.contains(' '));
                if let (Some(("atom", [name])), Some(prefix)) =
                    (self.bindings.walk(sink).parts(), prefix)
                {
                    let name = [self.bindings.peek(name)].into();
                    self.push(Action::Names(NameUse::Prefixed(Atom::new(prefix)), name), call.span);
                }
            }
            ("reset", [_, _, _]) => self.effects().delays = true,
            ("tabled_call", [goal]) => self.call_later(goal, 0, &[], call.context),
            ("set_prolog_flag", [flag, options])
                if text_of(self.bindings.walk(flag))
                    .is_some_and(|it| it.ends_with("write_options")) =>
            {
                self.call_options(options, call)
            }
            (
                "abolish"
                | "copy_predicate_clauses"
                | "wrap_predicate"
                | "untable"
                | "redefine_system_predicate",
                _,
            ) => {
                let message = format!(
                    "{}/{} changes a predicate, which is analysed as written",
                    call.name,
                    call.args.len()
                );
                let (span, is_change) = (call.span, call.name.as_str() == "wrap_predicate");
                self.unit.assumptions.push(Assumption {
                    span,
                    kind: "changed-predicate",
                    message,
                    is_change,
                });
            }
            _ => {}
        }
    }

    fn may_bind(&self, goal: &Term, scope: Scope) -> bool {
        let (scope, goal) = self.unqualify(goal, scope);
        let builtin =
            goal.callable().and_then(|(name, args)| match self.resolve(scope, name, args.len()) {
                Target::System { module, name, .. } => {
                    system::builtin(module, name.as_str(), args.len(), self.setting.project.dialect)
                }
                _ => None,
            });
        !self.bindings.variables([goal]).is_empty()
            && builtin.is_none_or(|it| it.arguments.iter().any(|it| it.role == Role::Output))
    }

    /// A predicate of which no more is known than its meta-arguments. It may bind anything, and
    /// may call its closures at any later time.
    fn call_undescribed(&mut self, module: &'static str, call: NamedGoal, meta: &[MetaArgument]) {
        let unknown = Unknown::System { module, name: call.name, arity: call.args.len() };
        let is_called = |at: usize| meta.get(at).is_some_and(|meta| *meta != MetaArgument::Data);
        let terms = call.args.iter().enumerate().map(|(at, arg)| match is_called(at) {
            true => self.bindings.variable_exprs([arg]),
            false => vec![self.expr(arg)],
        });
        let terms = terms.flatten().collect();
        self.push(Action::Unknown(unknown, terms), call.span);
        self.call_back(module, call, meta);
    }

    /// The closures of a library predicate may be called at any later time.
    fn call_back(&mut self, module: &str, call: NamedGoal, meta: &[MetaArgument]) {
        let is_data = |at: &usize| meta.get(*at).is_none_or(|meta| meta.extra().is_none());
        let given: Vec<Term> =
            (0..call.args.len()).filter(is_data).map(|at| call.args[at].clone()).collect();
        for (arg, meta) in call.args.iter().zip(meta) {
            match meta {
                MetaArgument::Data => {}
                MetaArgument::Qualified if module == "html_write" => self.render(arg, call.context),
                MetaArgument::Qualified => self.call_any_within(arg, call.context, call.span),
                MetaArgument::Closure(extra) => {
                    self.call_later(arg, usize::from(*extra), &given, call.context)
                }
                MetaArgument::Existential => {
                    self.call_later(&self.without_carets(arg).1, 0, &[], call.context)
                }
                MetaArgument::Grammar => {
                    let phrase = Term::apply(Atom::new("phrase"), [arg.clone()], arg.span);
                    self.call_later(&phrase, 2, &given, call.context);
                }
            }
        }
    }

    /// Any name in a term may be called, with any arguments, and so may what its variables hold.
    pub(super) fn call_any_within(&mut self, term: &Term, context: Context, span: Span) {
        self.call_any_named(std::slice::from_ref(term), span);
        if !self.bindings.variables([term]).is_empty() {
            self.assume_unknown_goal(span);
            let term = without_names(self.bindings.peek(&self.in_own_module(term, context.scope)));
            self.call_names(NameUse::Qualified, [term].into(), span);
        }
    }

    /// Calls the grammar rules that stand after a backslash in some HTML.
    fn render(&mut self, html: &Term, context: Context) {
        let (mut pending, mut open) = (vec![(html.clone(), context.scope)], Vec::new());
        let mut entered = FxHashSet::default();
        while let Some((written, outer)) = pending.pop() {
            let (scope, term) = self.unqualify(&written, outer);
            let term = term.clone();
            match term.parts() {
                _ if written.as_var().is_some_and(|var| !entered.insert(var)) => {}
                Some(("\\", [rule])) if self.bindings.elements(rule).next().is_none() => {
                    let phrase = Term::apply(Atom::new("phrase"), [rule.clone()], rule.span);
                    self.call_later(&phrase, 2, &[], Context { scope, ..context });
                }
                Some((_, args)) => pending.extend(args.iter().map(|arg| (arg.clone(), scope))),
                None if term.as_var().is_some() => open.push(self.in_own_module(&term, scope)),
                None => {}
            }
        }
        if !open.is_empty() {
            self.assume_unknown_goal(html.span);
            let open = Expr::Compound(
                Atom::curly(),
                open.iter().map(|it| self.bindings.peek(it)).collect(),
            );
            self.call_names(NameUse::Rendered, [open].into(), html.span);
        }
    }
}

/// Whether a type of `must_be/2` is the library's own throughout.
fn is_library_type(ty: &Expr) -> bool {
    match ty {
        Expr::Compound(name, element) if name.as_str() == "list" => {
            element.iter().all(is_library_type)
        }
        _ => checked_kind(ty).is_some(),
    }
}

/// A term with only its variables and the lists and qualifiers that they stand in.
fn without_names(term: Expr) -> Expr {
    match term {
        Expr::Constant(_) => Expr::Constant(Constant::Nil),
        Expr::Compound(name, mut args) => {
            let is_qualified = name.as_str() == ":";
            for arg in args.iter_mut().skip(usize::from(is_qualified)) {
                *arg = without_names(std::mem::replace(arg, Expr::Constant(Constant::Nil)));
            }
            let is_kept = is_qualified || name == Atom::cons() || system::goal_arguments(name) != 0;
            Expr::Compound(if is_kept { name } else { Atom::nil() }, args)
        }
        Expr::Opaque(opaque) if !matches!(opaque.content, Content::Term(_)) => {
            Expr::opaque(opaque.kind, opaque.variables)
        }
        other => other,
    }
}
