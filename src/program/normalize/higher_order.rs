//! Goals that call goals: closures, grammar bodies, `findall/3` and kin, coroutines.

use super::call::NamedGoal;
use super::control::{is_control, operands};
use super::{Context, Normalizer, Scope};
use crate::load;
use crate::program::compile::lower::{Item, Nested};
use crate::program::{Action, Construct, Expr, NameUse, Unknown, Usage, Var};
use crate::syntax::{Atom, Constant, Span, Term, VarId};
use crate::system::Determinism;

impl Normalizer<'_> {
    /// Adds `call(Closure, Extra...)`.
    pub(super) fn call_closure(&mut self, closure: &Term, extra: &[Term], context: Context) {
        let (scope, inner) = self.unqualify(closure, context.scope);
        let inner = inner.clone();
        match inner.callable() {
            Some((name, args)) if self.fuel > 0 => {
                self.fuel -= 1;
                let goal = Term::apply(name, args.iter().chain(extra).cloned(), inner.span);
                let goal = self.spliced(&goal, false);
                self.opaque_body(&goal, Context { scope, ..context.unmarked() });
            }
            _ => self.unknown_goal(&Term { span: closure.span, ..inner }, extra, scope),
        }
    }

    /// A body that is compiled at run time, when its variables have their values. One that is not
    /// known may then be a cut, or the `If -> Then` before a semicolon, and so it may cut.
    fn spliced(&mut self, body: &Term, is_grammar: bool) -> Term {
        let Some((name, args)) = body.callable().filter(|_| is_control(body) && self.fuel > 0)
        else {
            return body.clone();
        };
        let goal = |name: &str, args: &[Term]| {
            Term::apply(Atom::new(name), args.iter().cloned(), Span::NOWHERE)
        };
        let args = args.iter().enumerate().map(|(at, written)| {
            let arg = self.bindings.walk(written).clone();
            if matches!((name.as_str(), at), (":", 0) | ("@", 1)) {
                return written.clone();
            }
            if arg.as_var().is_none() {
                self.fuel = self.fuel.saturating_sub(usize::from(written.as_var().is_some()));
                return self.spliced(&arg, is_grammar);
            }
            let test = self.in_model(&goal("$may_fail", &[]));
            let cut = goal(";", &[goal("->", &[test, goal("!", &[])]), goal("true", &[])]);
            goal(",", &[if is_grammar { goal("{}", &[cut]) } else { cut }, written.clone()])
        });
        Term::apply(name, args.collect::<Vec<_>>(), body.span)
    }

    /// A goal that is not known may call any predicate whose name flows to it.
    pub(super) fn unknown_goal(&mut self, closure: &Term, extra: &[Term], scope: Scope) {
        let (span, placed) = (closure.span, self.in_own_module(closure, scope));
        let [named, terms] =
            [&placed, closure].map(|it| self.exprs(&[std::slice::from_ref(it), extra].concat()));
        self.assume_unknown_goal(span);
        self.call_names(NameUse::Called, named, span);
        self.push(Action::Unknown(Unknown::Closure, terms), span);
    }

    /// In `maplist(call, Goals)` the unknown goal is a variable of a model, which has no place. So
    /// the assumption stands at the name that calls it.
    pub(super) fn assume_for_model(&mut self, closure: &Term, caller: Span) {
        if self.bindings.walk(closure).as_var().is_some()
            && !self.setting.project.has_text(closure.span)
        {
            self.assume_unknown_goal(caller);
        }
    }

    pub(super) fn assume_unknown_goal(&mut self, span: Span) {
        let message = "this goal is not known before the run: it is taken to call only \
                       predicates whose names can flow here from the text, and none that is named by input";
        self.assume(span, "unknown-goal", message.to_owned());
    }

    /// A closure may be called at any later time, with `extra` arguments of which nothing is known
    /// but that they may be made of `given`.
    pub(super) fn call_later(
        &mut self,
        closure: &Term,
        extra: usize,
        given: &[Term],
        context: Context,
    ) {
        let block = self.block(|this| {
            let extra: Vec<Term> = (0..extra).map(|_| this.bindings.fresh(closure.span)).collect();
            let seen = this
                .bindings
                .variables([closure])
                .into_iter()
                .filter(|var| this.bindings.is_seen(*var));
            let mut unknown: Vec<Expr> = seen.map(|var| Expr::Var(Var(var.0))).collect();
            unknown.extend(this.exprs(&extra));
            this.push(Action::blur(unknown.into()), closure.span);
            // `listen(job(G), G)`: the library may bind the closure's variables through other terms.
            let (own, others) =
                (this.bindings.variables([closure]), this.bindings.variables(given));
            let shared = own.into_iter().filter(|var| others.contains(var));
            let supplied: Vec<Term> =
                shared.map(|var| Term::var(var, closure.span)).chain(extra.clone()).collect();
            if !supplied.is_empty() {
                let given = given.iter().filter(|it| this.bindings.is_seen_term(it));
                let terms: Vec<Term> = supplied.iter().chain(given).cloned().collect();
                let names =
                    Action::Names(NameUse::Supplied { count: supplied.len() }, this.exprs(&terms));
                this.push(names, closure.span);
            }
            this.call_closure(closure, &extra, context);
        });
        self.nest(Construct::Call, vec![block], Usage::Effect, context, closure.span);
    }

    /// A goal that waits for a condition. With guards, the analysis can tell if it need not wait.
    fn delayed(&mut self, condition: &Term, goal: &Term, call: NamedGoal) {
        let NamedGoal { span, context, .. } = call;
        let wait = |this: &mut Self| {
            let terms = this.bindings.variable_exprs([condition, goal]);
            this.effects().delays = true;
            this.push(Action::Unknown(Unknown::Effect(Determinism::Nondet), terms.into()), span);
            this.call_later(goal, 0, &[], context);
        };
        let mut tests = Vec::new();
        operands(condition, ";", &mut tests);
        tests.retain(|test| matches!(test.parts(), Some(("nonvar" | "ground", [_]))));
        if tests.is_empty() || !self.setting.options.finds_guards {
            return wait(self);
        }
        let at_once = tests.into_iter().map(|test| {
            self.block(|this| {
                this.body(test, Context { scope: Scope::Model("system"), ..context });
                this.push(Action::Commit, span);
                this.call_closure(goal, &[], context);
            })
        });
        let mut blocks: Vec<_> = at_once.collect();
        blocks.push(self.block(wait));
        self.nest(Construct::Branches, blocks, Usage::Keep, context, span);
    }

    /// Adds the goal if it is one of the system's that this file knows.
    pub(super) fn higher_order(&mut self, module: &str, call: NamedGoal) -> bool {
        let NamedGoal { span, context, .. } = call;
        match (module, call.name.as_str(), call.args) {
            ("yall", ">>", [parameters, body, actual @ ..]) => {
                self.lambda(parameters, body, actual, call)
            }
            ("yall", "/", [_, body, actual @ ..]) => self.lambda(&call.args[0], body, actual, call),
            (_, "freeze", [trigger, goal]) => {
                let condition = Term::apply(Atom::new("nonvar"), [trigger.clone()], span);
                self.delayed(&condition, goal, call)
            }
            (_, "when", [condition, goal]) => self.delayed(condition, goal, call),
            (_, "findall", [template, goal, list]) => {
                self.collect(template, goal, list, false, call)
            }
            (_, "bagof" | "setof", [template, goal, list]) => {
                self.collect(template, goal, list, true, call)
            }
            (_, "phrase", [body, list]) => {
                self.phrase(body, list, &Term::constant(Constant::Nil, span), context)
            }
            (_, "phrase", [body, list, rest]) => self.phrase(body, list, rest, context),
            (_, "catch", [goal, ball, recovery]) => {
                let tried = self.block(|this| this.call_closure(goal, &[], context));
                let caught = self.block(|this| {
                    let ball = this.expr(ball);
                    this.push(Action::blur([ball].into()), span);
                    this.call_closure(recovery, &[], context);
                });
                self.nest(Construct::Catch, vec![tried, caught], Usage::Keep, context, span);
            }
            ("system", "^", [_, goal]) | ("system", "$", [goal]) => {
                self.call_closure(goal, &[], context)
            }
            ("system", "@", [goal, _]) => {
                self.call_closure(goal, &[], Context { is_transparent: true, ..context })
            }
            ("system", "$", []) => self.push(Action::Cut, span),
            _ => return false,
        }
        true
    }

    fn phrase(&mut self, body: &Term, list: &Term, rest: &Term, context: Context) {
        let (scope, inner) = self.unqualify(body, context.scope);
        let inner = inner.clone();
        if inner.as_var().is_some() || self.fuel == 0 {
            return self.unknown_goal(&inner, &[list.clone(), rest.clone()], scope);
        }
        self.fuel -= 1;
        let inner = self.spliced(&inner, true);
        let goal = load::grammar_body(&inner, list.clone(), rest.clone(), &mut || {
            self.bindings.fresh_id()
        });
        self.opaque_body(&goal, Context { scope, ..context });
    }

    /// `findall/3`, or with `is_bag`, `bagof/3` and `setof/3`.
    fn collect(
        &mut self,
        template: &Term,
        goal: &Term,
        list: &Term,
        is_bag: bool,
        call: NamedGoal,
    ) {
        let NamedGoal { span, context, .. } = call;
        let (mut hidden, goal) =
            if is_bag { self.without_carets(goal) } else { (Vec::new(), goal.clone()) };
        hidden.extend(self.bindings.variables([template]));
        let is_exact = !hidden.iter().any(|var| self.bindings.is_seen(*var));
        let free = self
            .bindings
            .variables([&goal])
            .into_iter()
            .filter(|var| is_bag && !hidden.contains(var));
        let leading: Vec<Var> = free.map(|var| Var(var.0)).collect();
        // A variable within a goal that is not known may stand under a caret.
        let is_exact = is_exact && self.unqualify(&goal, context.scope).1.as_var().is_none();

        let result = self.bindings.fresh(span);
        let block = self.block(|this| {
            this.call_closure(&goal, &[], context);
            this.unification(&result, template, span);
        });
        let list = self.expr(list);
        let usage = if is_bag {
            Usage::Bag { list, free: leading.len(), is_exact }
        } else {
            Usage::FindAll(list)
        };
        self.items.push(Item::Nested(Box::new(Nested {
            construct: Construct::Call,
            blocks: vec![block],
            usage,
            leading,
            template: result.as_var().map(|var| Var(var.0)),
            is_quiet: context.is_quiet,
            span,
        })));
    }

    /// The variables before the carets of `X^Y^Goal`, and the goal.
    pub(super) fn without_carets(&self, goal: &Term) -> (Vec<VarId>, Term) {
        let goal = self.bindings.walk(goal);
        match goal.parts() {
            Some(("^", [hidden, inner])) => {
                let (mut variables, inner) = self.without_carets(inner);
                variables.extend(self.bindings.variables([hidden]));
                (variables, inner)
            }
            Some((":", [module, inner])) => {
                let (variables, inner) = self.without_carets(inner);
                (variables, Term::apply(Atom::new(":"), [module.clone(), inner], goal.span))
            }
            _ => (Vec::new(), goal.clone()),
        }
    }
}
