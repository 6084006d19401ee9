//! Conjunction, disjunction, if-then-else, negation, cut and unification.

use super::{Context, Normalizer, Scope};
use crate::load::Target;
use crate::program::compile::lower::{Block, Item};
use crate::program::{Action, Construct, Content, Expr, Mark, Unknown, Usage, Var};
use crate::syntax::{Atom, Span, Term, VarId};
use crate::system::{Determinism, Kind};

impl Normalizer<'_> {
    /// Adds the goals of a body, or of any part of one.
    pub(super) fn body(&mut self, body: &Term, context: Context) {
        let mut goals = Vec::new();
        operands(body, ",", &mut goals);
        if self.setting.options.any_order && goals.len() > 1 {
            return self.in_any_order(&goals, context);
        }
        goals.into_iter().for_each(|goal| self.goal(goal, context));
    }

    fn goal(&mut self, goal: &Term, context: Context) {
        let span = goal.span;
        match goal.parts() {
            Some((";" | "|" | "->" | "*->", [_, _])) => return self.branches(goal, context),
            Some(("\\+", [inner])) => {
                let block = self.block(|this| this.body(inner, context));
                return self.nest(Construct::Call, vec![block], Usage::Negation, context, span);
            }
            Some(("&", [_, _])) if self.is_parallel_conjunction(context.scope) => {
                let mut goals = Vec::new();
                operands(goal, "&", &mut goals);
                if self.version.is_none_or(|version| version.closures.is_none()) {
                    return self.in_any_order(&goals, context);
                }
                // A term that was passed in may be data that no run calls, so no domain refuses it.
                let terms = self.bindings.variable_exprs([goal]).into();
                self.push(Action::Unknown(Unknown::Effect(Determinism::Nondet), terms), span);
                return goals.into_iter().for_each(|goal| self.call_later(goal, 0, &[], context));
            }
            // A cut in `Module:(A, !)` or `@((A, !), Module)` is the clause's own.
            Some((name @ ":", [module, inner]) | (name @ "@", [inner, module]))
                if self.shares_cuts(goal, context.scope) =>
            {
                let is_transparent = name == "@";
                let scope = match is_transparent {
                    true => context.scope,
                    false => self.scope_of(self.bindings.walk(module), context.scope),
                };
                if context.is_marked {
                    self.mark(span);
                }
                return self.body(inner, Context { scope, is_transparent, ..context.unmarked() });
            }
            _ => {}
        }
        if context.is_marked {
            self.mark(span);
        }
        let context = context.unmarked();
        match goal.parts() {
            Some(("true", [])) => {}
            Some(("!", [])) => self.push(Action::Cut, span),
            Some(("=", sides @ [_, _])) => {
                let sides = self.fixed(sides, context);
                self.unification(&sides[0], &sides[1], span)
            }
            Some((":", [_, _])) | None => self.call_closure(goal, &[], context.of_arguments()),
            Some(("call", [closure, extra @ ..])) => {
                self.assume_for_model(closure, goal.span);
                self.call_closure(closure, extra, context.of_arguments())
            }
            Some(_) => self.call(goal, context),
        }
    }

    fn shares_cuts(&self, goal: &Term, scope: Scope) -> bool {
        let is_own = |name| matches!(self.resolve(scope, name, 2), Target::Defined(_));
        is_control(goal)
            && !goal.callable().is_some_and(|(name, _)| name.as_str() == "@" && is_own(name))
    }

    /// Adds the goals of a body whose cuts are local to it.
    pub(super) fn opaque_body(&mut self, body: &Term, context: Context) {
        let start = self.items.len();
        let mark = self.bindings.mark();
        self.body(body, context);
        if self.items[start..].iter().any(cuts) {
            let block =
                Block { items: self.items.split_off(start), bindings: self.bindings.undo(mark) };
            self.nest(Construct::Call, vec![block], Usage::Keep, context, body.span);
        }
    }

    /// One helper for a whole chain, with a clause for each branch.
    fn branches(&mut self, whole: &Term, context: Context) {
        let mut blocks = Vec::new();
        // A test that has failed before a branch tells that a term is no variable, or is one.
        let mut refuted: Vec<&Term> = Vec::new();
        let mut rest = Some(whole);
        while let Some(term) = rest {
            let branch = match term.parts() {
                Some((";" | "|", [branch, others])) => {
                    rest = Some(others);
                    branch
                }
                _ => rest.take().unwrap_or(term),
            };
            let guarded = match branch.parts() {
                Some(("->", [condition, then])) => Some((condition, Action::Commit, then)),
                Some(("*->", [condition, then])) => Some((condition, Action::SoftCommit, then)),
                _ => None,
            };
            let condition = guarded.as_ref().map(|(condition, ..)| *condition);
            match condition.and_then(|condition| self.decided(condition, context)) {
                Some(false) => continue,
                Some(true) => rest = None,
                None => {}
            }
            blocks.push(self.block(|this| {
                refuted.iter().for_each(|test| this.converse(test, context));
                let Some((condition, commit, then)) = guarded else {
                    return this.body(branch, context);
                };
                this.opaque_body(condition, context);
                this.push(commit, condition.span);
                this.body(then, context);
            }));
            refuted.extend(
                condition.filter(|test| matches!(test.parts(), Some(("var" | "nonvar", [_])))),
            );
        }
        self.nest(Construct::Branches, blocks, Usage::Keep, context, whole.span);
    }

    /// The outcome of a condition by which a model tells its cases apart, if the goal's shape
    /// settles it.
    fn decided(&self, condition: &Term, context: Context) -> Option<bool> {
        let (Scope::Model(_), Some(("=", [given, case]))) = (context.scope, condition.parts())
        else {
            return None;
        };
        let ((name, args), (case, parts)) =
            (self.bindings.walk(given).callable()?, case.callable()?);
        if (name, args.len()) != (case, parts.len()) {
            return Some(false);
        }
        let is_new = |part: &Term| {
            !self.bindings.is_seen_term(part) && self.bindings.walk(part).as_var() == part.as_var()
        };
        (parts.len() <= 1 && parts.iter().all(is_new)).then_some(true)
    }

    /// Adds `nonvar(X)` for `var(X)`, and the reverse.
    fn converse(&mut self, test: &Term, context: Context) {
        if let Some((name, args)) = test.parts().filter(|_| !self.setting.options.is_literal) {
            let converse = Atom::new(if name == "var" { "nonvar" } else { "var" });
            self.call(&Term::apply(converse, args.iter().cloned(), test.span), context.unmarked());
        }
    }

    /// Debray's section 5. Each goal is called with what is known before any of them has run. The
    /// success is then that of running them from left to right, by calls that are not reported.
    fn in_any_order(&mut self, goals: &[&Term], context: Context) {
        let first = &mut self.effects().parallel;
        *first = first.or(goals.first().map(|goal| goal.span));
        if !context.is_quiet {
            for goal in goals {
                let block = self.block(|this| this.body(goal, context));
                self.nest(Construct::Call, vec![block], Usage::Effect, context, goal.span);
            }
        }
        goals
            .iter()
            .for_each(|goal| self.body(goal, Context { is_quiet: true, ..context.unmarked() }));
    }

    /// Whether `&` means what it does in Ciao, because the program does not define it.
    fn is_parallel_conjunction(&self, scope: Scope) -> bool {
        matches!(scope, Scope::Module(_))
            && self.resolve(scope, Atom::new("&"), 2) == Target::Undefined
    }

    fn mark(&mut self, span: Span) {
        let named = self.names.iter().enumerate().filter(|(_, name)| name.is_some());
        let terms = named.map(|(var, _)| self.bindings.peek(&Term::var(VarId::new(var), span)));
        let mark = Action::Mark(Mark(self.marks), terms.collect());
        self.marks += 1;
        self.push(mark, span);
    }

    pub(super) fn unification(&mut self, left: &Term, right: &Term, span: Span) {
        let is_mutated = |term: &Term| term.as_var().is_some_and(|var| self.mutated.contains(&var));
        let (left, right) = match (is_mutated(left), is_mutated(right)) {
            (true, _) if !self.bindings.is_seen_term(left) => (left.clone(), self.mutable(right)),
            (_, true) if !self.bindings.is_seen_term(right) => (self.mutable(left), right.clone()),
            _ => (left.clone(), right.clone()),
        };
        let unify = Action::Unify(self.expr(&left), self.expr(&right));
        self.push(unify, span);
        let is_mutated = |term: &Term| term.as_var().is_some_and(|var| self.mutated.contains(&var));
        if !is_mutated(&left) && !is_mutated(&right) {
            self.bindings.identify(&left, &right);
        }
    }

    /// A variable for a compound whose arguments `setarg/3` may replace by anything.
    pub(super) fn mutable(&mut self, term: &Term) -> Term {
        if self.bindings.walk(term).callable().is_none_or(|(_, args)| args.is_empty()) {
            return term.clone();
        }
        let later = self.bindings.fresh(term.span);
        let written = self.expr(term);
        let mut variables = written.variables();
        variables.extend(self.expr(&later).as_var());
        self.push(Action::blur(variables.iter().copied().map(Expr::Var).collect()), term.span);
        self.compound_of(variables, written, term.span)
    }

    /// A new variable that is bound to some compound made of `variables`, with its names where
    /// `like` has them.
    pub(super) fn compound_of(&mut self, variables: Vec<Var>, like: Expr, span: Span) -> Term {
        let whole = self.bindings.fresh(span);
        let compound = Expr::holding(Kind::Compound, variables, Content::Term(like));
        let unify = Action::Unify(self.expr(&whole), compound);
        self.push(unify, span);
        whole
    }
}

/// Whether the goals within a term are compiled as part of the body that it stands in.
pub(super) fn is_control(term: &Term) -> bool {
    match term.parts() {
        Some((":", [module, inner]) | ("@", [inner, module])) => {
            (module.as_atom().is_some() || module.as_var().is_some()) && is_control(inner)
        }
        parts => matches!(parts, Some(("," | ";" | "|" | "->" | "*->", [_, _]) | ("!", []))),
    }
}

/// Collects the operands of a chain of one operator.
pub(super) fn operands<'t>(mut term: &'t Term, operator: &str, found: &mut Vec<&'t Term>) {
    while let Some((_, [left, right])) = term.parts().filter(|(name, _)| *name == operator) {
        operands(left, operator, found);
        term = right;
    }
    found.push(term);
}

/// Whether a goal can cut the clause that it stands in.
fn cuts(item: &Item) -> bool {
    match item {
        Item::Plain(action, _) => matches!(action, Action::Cut),
        Item::Nested(nested) => {
            nested.construct == Construct::Branches
                && nested.blocks.iter().flat_map(|block| &block.items).any(cuts)
        }
    }
}
