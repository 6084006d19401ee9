//! Tabling with modes, in which the answer of a clause is combined with those before it.

use super::{Context, Normalizer, Scope};
use crate::load::{PredicateId, TableMode};
use crate::program::unit::Request;
use crate::program::{Action, Construct, Unknown, Usage};
use crate::syntax::{Atom, Span, Term};
use crate::system::Determinism;

impl Normalizer<'_> {
    /// Gives each of the `parameters` that is no key a value, made of the clause's own answer.
    pub(super) fn aggregate(
        &mut self,
        id: PredicateId,
        modes: &[TableMode],
        [parameters, answers]: [&[Term]; 2],
        span: Span,
    ) {
        let context = Context::new(Scope::Module(self.setting.project.predicates[id].module));
        for (at, mode) in modes.iter().enumerate().filter(|(_, mode)| **mode != TableMode::Index) {
            let (result, own) = (&parameters[at], &answers[at]);
            if *mode == TableMode::Chosen(None) {
                self.unification(result, own, span);
                continue;
            }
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
                        let all = this.exprs(parameters);
                        this.push(
                            Action::Unknown(Unknown::Effect(Determinism::Semidet), all),
                            span,
                        );
                    }
                }
            });
            self.nest(Construct::Branches, vec![alone, combined], Usage::Keep, context, span);
        }
        // The table is a store, from which later clauses take the answers that they combine with.
        if modes.iter().any(|mode| !matches!(mode, TableMode::Index | TableMode::Chosen(None))) {
            let (store, answer) = (self.unit.request(Request::Store(id)), self.exprs(parameters));
            self.push(Action::Store(store, answer), span);
        }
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
