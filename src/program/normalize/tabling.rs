//! Tabling with modes, in which the answer of a clause is combined with those before it.

use super::{Context, Normalizer, Scope};
use crate::load::{PredicateId, TableMode};
use crate::program::compile::unit::Request;
use crate::program::{Action, Construct, Unknown, Usage};
use crate::syntax::{Atom, Span, Term};
use crate::system::Determinism;

impl Normalizer<'_> {
    /// Gives the `parameters` values, made of the clause's own answer. A table keeps the key apart
    /// from the other arguments, so after `p(X, X)` the two share no variable.
    pub(super) fn aggregate(
        &mut self,
        id: PredicateId,
        modes: &[TableMode],
        [parameters, answers]: [&[Term]; 2],
        span: Span,
    ) {
        let context = Context::new(Scope::Module(self.setting.project.predicates[id].module));
        let (keys, values): (Vec<_>, Vec<_>) =
            (0..modes.len()).partition(|at| modes[*at] == TableMode::Index);
        let mut results = answers.to_vec();
        for &at in &values {
            let (mode, own) = (&modes[at], &answers[at]);
            if *mode == TableMode::Chosen(None) {
                continue;
            }
            results[at] = self.bindings.fresh(span);
            let result = &results[at];
            let alone = self.block(|this| this.unification(result, own, span));
            let combined = self.block(|this| {
                let old = this.earlier_answer(id, at, span);
                let goal =
                    |name, args: &[&Term]| Term::apply(name, args.iter().copied().cloned(), span);
                match *mode {
                    TableMode::Index | TableMode::Chosen(None) => {
                        this.unification(result, own, span)
                    }
                    TableMode::Chosen(Some(name)) => {
                        this.call_closure(&goal(name, &[&old, own]), &[], context);
                        this.unification(result, own, span);
                    }
                    TableMode::Summed => {
                        let (sum, total) =
                            (goal(Atom::new("+"), &[&old, own]), this.bindings.fresh(span));
                        this.call_closure(&goal(Atom::new("is"), &[&total, &sum]), &[], context);
                        this.unification(result, &total, span);
                    }
                    TableMode::Joined(Some(name)) => {
                        let joined = this.bindings.fresh(span);
                        this.call_closure(&goal(name, &[&old, own, &joined]), &[], context);
                        this.unification(result, &joined, span);
                    }
                    TableMode::Joined(None) => {
                        let all = this.exprs(&[answers, std::slice::from_ref(result)].concat());
                        this.push(
                            Action::Unknown(Unknown::Effect(Determinism::Semidet), all),
                            span,
                        );
                    }
                }
            });
            self.nest(Construct::Branches, vec![alone, combined], Usage::Keep, context, span);
        }
        for part in [keys, values] {
            let of = |terms: &[Term]| Vec::from_iter(part.iter().map(|at| terms[*at].clone()));
            self.copy(&of(&results), &of(parameters), span);
        }
        // The table is a store. Later clauses combine with its answers, and other calls read them.
        let (store, answer) = (self.unit.request(Request::Store(id)), self.exprs(parameters));
        self.push(Action::Store(store, answer), span);
    }

    /// Unifies some terms with a copy of others.
    pub(super) fn copy(&mut self, from: &[Term], to: &[Term], span: Span) {
        let action = Action::Copy(self.exprs(&[from, to].concat()));
        self.push(action, span);
    }

    /// One argument of an answer that the table may have already.
    fn earlier_answer(&mut self, id: PredicateId, at: usize, span: Span) -> Term {
        let args: Vec<Term> = (0..self.setting.project.predicates[id].arity)
            .map(|_| self.bindings.fresh(span))
            .collect();
        let (procedure, terms) = (self.unit.request(Request::Store(id)), self.exprs(&args));
        self.push(Action::call(procedure, terms, Usage::Load), span);
        args[at].clone()
    }
}
