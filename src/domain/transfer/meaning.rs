//! What heads and goals do to patterns, in terms of a domain's few operations.

use smallvec::SmallVec;

use super::effect::Effect;
use crate::domain::values::Row;
use crate::domain::{Domain, Mode, Value, Values};
use crate::program::{Action, Clause, Expr, Frame, Goal, Guard, Region, Usage, Var};
use crate::syntax::{Atom, Constant};
use crate::system::Kind;

/// A domain at work on the code of one region. `None` means that no run gets there.
pub struct Meaning<'a, D> {
    pub domain: &'a mut D,
    pub region: &'a Region,
    pub keeps_sets: bool,
    /// See [`crate::program::Program::recalls`].
    pub recalls: bool,
}

impl<D: Domain> Meaning<'_, D> {
    /// The call has not passed the `guards` of earlier clauses.
    pub fn enter(self, clause: &Clause, guards: &[Guard], call: &D::Pattern) -> Option<D::Pattern> {
        let (domain, width) = (self.domain, clause.frame.width());
        if D::IS_CLOSED_UNDER_SUBSTITUTION {
            let mut state = domain.open(&D::Pattern::default(), width);
            return domain
                .combine(&mut state, &clause.head, call)
                .then(|| keep(domain, state, &clause.frame))?;
        }
        let (places, count) = places(&clause.head, width);
        let mut state = domain.open(call, count);
        if !guards.is_empty() {
            let before: Row<Value<D>> =
                (0..clause.head.len()).map(|at| domain.value(call, at)).collect();
            let mut left = before.clone();
            guards.iter().try_for_each(|guard| refute(domain, &state, guard, &mut left))?;
            for (at, value) in left.into_iter().enumerate().filter(|(at, it)| *it != before[*at]) {
                domain.narrow(&mut state, &Expr::var(at), value).then_some(())?;
            }
        }
        let placed = |var: Var| Expr::Var(places[var.index()]);
        for (at, term) in clause.head.iter().enumerate() {
            let (argument, term) = (Expr::var(at), term.substitute(&placed));
            (argument == term || domain.unify(&mut state, &argument, &term)).then_some(())?;
        }
        let live: SmallVec<[Expr; 16]> = clause.frame.keep.iter().copied().map(placed).collect();
        domain.close(state, &live)
    }

    /// The pattern of the terms that a goal passes on, cut at a depth if one is given.
    pub fn observe(
        self,
        goal: &Goal,
        before: &D::Pattern,
        depth: Option<usize>,
    ) -> Option<D::Pattern> {
        let state = self.domain.open(before, goal.frame.width());
        let pattern = self.domain.close(state, goal.action.passed())?;
        let is_exit = matches!(goal.action, Action::Exit(_));
        let pattern = if is_exit { pattern } else { D::as_passed(pattern) };
        Some(depth.and_then(|depth| self.domain.cut(&pattern, depth)).unwrap_or(pattern))
    }

    /// The state after a goal that has no answer to go by.
    pub fn step(self, goal: &Goal, before: &D::Pattern) -> Option<D::Pattern> {
        let mut effect = Effect::new(self.domain, before, goal, self.region.parallel.is_none());
        let succeeds = match &goal.action {
            Action::Unify(left, right) => effect.unify(left, right),
            Action::Builtin(builtin, args) => effect.builtin(builtin, args),
            Action::IsVar(term) => effect.is_var(term, self.region.delays),
            Action::Copy(terms) => {
                effect.copy_together(&terms[..terms.len() / 2], &terms[terms.len() / 2..])
            }
            Action::Call { usage: Usage::FindAll(list), .. } => {
                effect.unify(list, &Expr::Constant(Constant::Nil))
            }
            Action::Unknown(_, terms) => {
                effect.domain.blur(&mut effect.state, terms);
                true
            }
            _ => true,
        };
        if self.recalls {
            effect.domain.entangle(&mut effect.state);
        }
        succeeds.then(|| keep(effect.domain, effect.state, &goal.frame))?
    }

    /// The state after a call, given one of its answers.
    pub fn resume(
        mut self,
        goal: &Goal,
        before: &D::Pattern,
        answer: &D::Pattern,
    ) -> Option<D::Pattern> {
        let Action::Call { args, usage, .. } = &goal.action else { return None };
        if let Usage::Keep = usage {
            let mut state = self.domain.open(before, goal.frame.width());
            self.domain.combine(&mut state, args, answer).then_some(())?;
            if self.recalls {
                self.domain.entangle(&mut state);
            }
            return keep(self.domain, state, &goal.frame);
        }

        // The other usages bind terms to copies of what the answer holds.
        let mut values: Row<Value<D>> =
            (0..args.len()).map(|at| self.domain.value(answer, at)).collect();
        let mut terms = args.to_vec();
        if let Usage::FindAll(list) | Usage::Bag { list, .. } = usage {
            let all = self.collected(values.pop()?, matches!(usage, Usage::Bag { .. }));
            let (free, is_exact) = match usage {
                Usage::Bag { free, is_exact, .. } => (*free, *is_exact),
                _ => (0, true),
            };
            terms.truncate(free);
            values.truncate(free);
            if !is_exact {
                values.fill(self.domain.values().of_kind(&Kind::Any));
            }
            terms.push(list.clone());
            values.push(all);
        }
        let mut effect = Effect::new(self.domain, before, goal, self.region.parallel.is_none());
        effect
            .bind_to_copies(&terms, &values)
            .then(|| keep(effect.domain, effect.state, &goal.frame))?
    }

    /// The list of all answers, given one. Answers that are kept as a set are seen one at a time,
    /// so only groundness can be kept of them: the worst answer then speaks for all.
    fn collected(&mut self, answer: Value<D>, has_some: bool) -> Value<D> {
        let values = self.domain.values();
        let element = match values.mode(answer) {
            _ if !self.keeps_sets => answer,
            Mode::Ground => values.of_kind(&Kind::Ground),
            _ => values.of_kind(&Kind::Any),
        };
        let list = values.list_of(element);
        if has_some { values.of_compound(Atom::cons(), &[element, list]) } else { list }
    }
}

/// Where each of the `width` variables of a head stands in a state that starts with the arguments of
/// the call, and how wide that state is. One that first occurs as a whole argument is that argument.
fn places(head: &[Expr], width: usize) -> (SmallVec<[Var; 32]>, usize) {
    const UNPLACED: Var = Var(u32::MAX);
    let (mut places, mut count) = (SmallVec::<[_; 32]>::from_elem(UNPLACED, width), head.len());
    for (at, term) in head.iter().enumerate() {
        term.each_var(&mut |var| match &mut places[var.index()] {
            place @ &mut UNPLACED if term.as_var().is_some() => *place = Var::new(at),
            place @ &mut UNPLACED => (*place, count) = (Var::new(count), count + 1),
            _ => {}
        });
    }
    for place in places.iter_mut().filter(|place| **place == UNPLACED) {
        (*place, count) = (Var::new(count), count + 1);
    }
    (places, count)
}

/// Takes from the values of some arguments, which are the first variables, what a guard would have
/// taken. `None` if that is all.
fn refute<D: Domain>(
    domain: &mut D,
    state: &D::State,
    guard: &Guard,
    values: &mut [Value<D>],
) -> Option<()> {
    let mut doubtful = SmallVec::<[_; 2]>::new();
    for test in &guard.tests {
        let own = Expr::var(test.at);
        let is_apart = |at| at == test.at || domain.are_apart(state, &own, &Expr::var(at));
        let is_free = test.takes_free
            && domain.is_free(state, Var::new(test.at))
            && (test.is_var || (0..values.len()).all(is_apart));
        let rest = domain.values().without(values[test.at], &test.filter).filter(|_| !is_free);
        doubtful.extend(rest.map(|rest| (test, rest)));
    }
    match doubtful[..] {
        [] => return None,
        [(test, rest)] if test.is_var => {
            let bound = domain.values().of_kind(&Kind::Nonvar);
            values[test.at] = domain.values().meet(rest, bound)?;
        }
        [(test, rest)] => values[test.at] = rest,
        _ => {}
    }
    Some(())
}

/// The pattern of the variables that stay live.
fn keep<D: Domain>(domain: &mut D, state: D::State, frame: &Frame) -> Option<D::Pattern> {
    let live: SmallVec<[Expr; 16]> = frame.keep.iter().copied().map(Expr::Var).collect();
    domain.close(state, &live)
}
