//! Muthukumar and Hermenegildo's final algorithm (section 6).
//!
//! A call is looked up in the memo table, and if need be its subtree is explored until its own
//! success stops changing. An entry that has used a value which is still being iterated on is
//! *approximate*, and becomes *complete* when all those that it depends on do.
//!
//! Three departures:
//!
//! - The subtree is walked with a stack of frames instead of by recursion.
//! - An approximate entry is explored again only after an entry above it has grown, instead of at
//!   every use, which is exponential in a dense recursion. As in Tarjan's algorithm, the oldest
//!   unfinished entry that it depends on stands for its whole `depend_list`.
//! - A complete entry can still grow if its calls are joined, or by `assert/1`. Then the
//!   entries are explored once more.
//!
//! It ends because an iteration or a pass is repeated only after some pattern has grown, and there
//! are finitely many entries, each without an infinite ascending chain.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Outcome, Scanner, Solution};
use crate::domain::PatternId;
use crate::fixpoint::{Place, Semantics};
use crate::keyed::RowId;
use crate::program::{Action, ClauseId, Point, ProcedureId};

/// What is known of the success pattern of a variant in the memo table.
#[derive(Clone, Copy)]
enum Label {
    /// Being iterated on, at this position among the unfinished entries.
    Fixpoint {
        position: usize,
        is_used: bool,
    },
    /// Stable given values that may still grow.
    Approximate {
        position: usize,
    },
    Complete,
}

/// One run of `fixpoint_compute`.
struct Frame {
    variant: RowId,
    position: usize,
    /// The position of the oldest unfinished entry that its subtree has used.
    oldest: usize,
    /// Its success has grown after it was used, so another iteration is due.
    is_unstable: bool,
    /// The clauses still to be scanned in this iteration.
    clauses: Range<u32>,
    /// The goal being worked on, and how many of its states have been taken past it.
    goal: Option<(Point, usize)>,
}

struct Solver<'s, 'a> {
    scanner: Scanner<'s, 'a>,
    /// A variant without a label has not been explored, or must be again.
    labels: FxHashMap<RowId, Label>,
    frames: Vec<Frame>,
    /// The entries that are not complete, oldest first.
    unfinished: Vec<RowId>,
    needs_another_pass: bool,
}

/// Explores each of `roots` as called with anything.
pub fn memo(semantics: &mut Semantics, roots: &[ProcedureId]) -> Solution {
    let mut scanner = Scanner::new(semantics);
    let roots: Vec<RowId> = roots.iter().map(|root| scanner.call_with_anything(*root)).collect();
    let (labels, frames, unfinished) = Default::default();
    let mut solver = Solver { scanner, labels, frames, unfinished, needs_another_pass: true };
    let mut passes = 0;
    while std::mem::take(&mut solver.needs_another_pass) {
        passes += 1;
        solver.labels.clear();
        for root in &roots {
            if !solver.labels.contains_key(root) {
                solver.explore(*root);
            }
        }
    }
    solver.scanner.finish(Some(passes))
}

impl Solver<'_, '_> {
    fn explore(&mut self, root: RowId) {
        self.push(root);
        while let Some(mut frame) = self.frames.pop() {
            match self.run(&mut frame) {
                Some(callee) => {
                    self.frames.push(frame);
                    self.push(callee);
                }
                None => self.finish(&frame),
            }
        }
    }

    fn push(&mut self, variant: RowId) {
        let position = self.unfinished.len();
        self.unfinished.push(variant);
        self.labels.insert(variant, Label::Fixpoint { position, is_used: false });
        let clauses =
            self.scanner.program.procedures[self.scanner.procedure(variant)].clause_range();
        self.frames.push(Frame {
            variant,
            position,
            oldest: position,
            is_unstable: false,
            clauses,
            goal: None,
        });
    }

    /// Iterates until the success is stable, or until a callee has to be explored first.
    fn run(&mut self, frame: &mut Frame) -> Option<RowId> {
        let program = self.scanner.program;
        loop {
            while let Some((point, done)) = frame.goal {
                match self.scanner.held(frame.variant, Place::State(point)).get(done) {
                    Some(&state) => {
                        if let Some(callee) = self.call_to_success(frame, point, state) {
                            return Some(callee);
                        }
                        frame.goal = Some((point, done + 1));
                    }
                    None if done == 0 || matches!(program.goals[point].action, Action::Exit(_)) => {
                        frame.goal = None
                    }
                    None => frame.goal = Some((point.next(), 0)),
                }
            }
            if let Some(clause) = frame.clauses.next().map(ClauseId) {
                self.scanner.enter(clause, frame.variant);
                frame.goal = Some((program.clauses[clause].first_point(), 0));
            } else if std::mem::take(&mut frame.is_unstable) {
                // What was approximate below this entry has used its old value.
                self.unfinished
                    .drain(frame.position + 1..)
                    .for_each(|variant| _ = self.labels.remove(&variant));
                self.labels.insert(
                    frame.variant,
                    Label::Fixpoint { position: frame.position, is_used: false },
                );
                frame.clauses =
                    program.procedures[self.scanner.procedure(frame.variant)].clause_range();
            } else {
                return None;
            }
        }
    }

    /// Takes a state past its goal, unless the callee that this returns has to be explored first.
    fn call_to_success(
        &mut self,
        frame: &mut Frame,
        point: Point,
        state: PatternId,
    ) -> Option<RowId> {
        let call = self.scanner.call(point, frame.variant, state);
        if let Some((callee, has_new_call)) = call {
            let uses_answers = matches!(&self.scanner.program.goals[point].action, Action::Call { usage, .. } if usage.resumes());
            let label = self.labels.get_mut(&callee);
            self.needs_another_pass |= has_new_call && label.is_some();
            match label {
                None => return Some(callee),
                Some(Label::Complete) if has_new_call => return Some(callee),
                Some(Label::Fixpoint { position, is_used }) if uses_answers => {
                    *is_used = true;
                    frame.oldest = frame.oldest.min(*position);
                }
                Some(Label::Approximate { position }) if uses_answers => {
                    frame.oldest = frame.oldest.min(*position)
                }
                Some(_) => {}
            }
        }
        if let Outcome::Grown(variant) =
            self.scanner.advance(point, frame.variant, state, call.map(|(callee, _)| callee))
        {
            match self.labels.get(&variant) {
                Some(Label::Fixpoint { is_used, .. }) => frame.is_unstable |= is_used,
                Some(_) => self.needs_another_pass = true,
                None => {}
            }
        }
        None
    }

    fn finish(&mut self, frame: &Frame) {
        if frame.oldest < frame.position {
            self.labels.insert(frame.variant, Label::Approximate { position: frame.position });
            self.frames
                .last_mut()
                .into_iter()
                .for_each(|caller| caller.oldest = caller.oldest.min(frame.oldest));
        } else {
            self.labels.extend(
                self.unfinished.drain(frame.position..).map(|variant| (variant, Label::Complete)),
            );
        }
    }
}
