//! The goals that may bring back variables which were put aside.
//!
//! After `b_setval(k, X), get(Y)` the two may be one variable, though `get/1` is not given `X`. So
//! each goal that may lead to `b_getval/2` may alias all that its clause has, but for what is free.

use super::{Action, Point, Program, Unknown, Usage};

impl Program {
    pub fn recalls(&self, point: Point) -> bool {
        self.recalling.get(point.index()) == Some(&true)
    }

    pub(super) fn find_recalls(&mut self) {
        let points = || (0..self.goals.len()).map(Point::new);
        let mut pending: Vec<Point> =
            points().filter(|it| is_recall(&self.goals[*it].action)).collect();
        if pending.is_empty() {
            return;
        }
        let awaited = points().filter_map(|point| match &self.goals[point].action {
            Action::Call { procedure, usage: Usage::Keep | Usage::Effect, .. } => {
                Some((*procedure, point))
            }
            _ => None,
        });
        let mut calls: Vec<_> = awaited.collect();
        calls.sort_unstable();
        let (mut recalling, mut is_reached) =
            (vec![false; self.goals.len()], vec![false; self.procedures.len()]);
        while let Some(point) = pending.pop() {
            recalling[point.index()] = true;
            // The call for the callees of an unknown goal comes before the goal that binds its terms.
            let next = self.goals.get(point.index() + 1).map(|goal| &goal.action);
            if matches!(next, Some(Action::Unknown(Unknown::Closure, _))) {
                recalling[point.index() + 1] = true;
            }
            let procedure = self.clauses[self.goals[point].clause].procedure;
            if !std::mem::replace(&mut is_reached[procedure.index()], true) {
                let own = &calls[calls.partition_point(|(callee, _)| *callee < procedure)..];
                pending.extend(own.iter().take_while(|it| it.0 == procedure).map(|it| it.1));
            }
        }
        self.recalling = recalling;
    }
}

fn is_recall(action: &Action) -> bool {
    matches!(action, Action::Builtin(builtin, _) if builtin.recalls)
}
