//! Unification and `==/2`, as tests on the arguments at the call.
//!
//! A bound term passes or fails by its principal functor, which nothing can change. An unbound one
//! unifies with anything, unless something has bound it in the meantime: an earlier goal, or an
//! earlier part of the same unification through an alias.

use smallvec::SmallVec;

use super::Reader;
use super::arithmetic::Relation;
use super::frame::{Frame, Operand};
use crate::domain::types::{Ty, Typing};
use crate::infer::behaviour::{Behaviour, Test};
use crate::infer::logic::{Formula, Formulas, Key, Literal, Quantity, Sorts, Sum, TermId};
use crate::program::{Clause, Expr, Var};
use crate::syntax::Atom;
use crate::system::Determinism;

/// What a comparison does with a variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Manner {
    Binding,
    /// `==/2`, and the head of a `=>` rule.
    Inspecting,
}

/// An operand, and the term of the [`Typing`] that it is a part of, if that is known.
#[derive(Clone, Copy)]
struct Side {
    operand: Operand,
    root: Option<usize>,
}

/// One unification or comparison in progress.
struct Matcher<'m, 'l> {
    formulas: &'m mut Formulas<'l>,
    typing: &'m Typing,
    manner: Manner,
    /// For each variable of the frame, what it stands for, once that has been looked at.
    sides: SmallVec<[Option<Side>; 12]>,
    /// The terms in which variables may have been bound so far.
    bound: SmallVec<[Side; 4]>,
    test: Test,
    /// A variable that may carry a goal is bound.
    wakes: Formula,
}

impl Reader<'_> {
    /// Unifies the arguments with a head, which gives the frame its first variables.
    pub(super) fn head(
        &mut self,
        frame: &mut Frame,
        clause: &Clause,
        args: &[Operand],
    ) -> Behaviour {
        if self.typings.state(frame.node.at(clause.first_point())).is_none() {
            return Test::FALSE.behaviour(&mut self.formulas);
        }
        let manner = if clause.is_matching { Manner::Inspecting } else { Manner::Binding };
        let call = frame.typing;
        let mut matcher = Matcher::new(&mut self.formulas, call, manner, clause.frame.width());
        // Outputs go last, so that the variables they have in common with inputs are named.
        for wanted in [false, true] {
            for (at, (arg, term)) in args.iter().zip(&clause.head).enumerate() {
                let terms = &mut matcher.formulas.terms;
                if (call.is_free(at) || terms.is_free(arg.term)) == wanted {
                    let is_new = call.is_free(at) && (arg.is_stale || !terms.is_free(arg.term));
                    let operand = if is_new { Operand::fresh(terms.local(None)) } else { *arg };
                    matcher.against(Side { operand, root: Some(at) }, term);
                }
            }
        }
        frame.operands = matcher.sides.iter().map(|side| Some(matcher.aged((*side)?))).collect();
        frame.leave(&clause.frame.keep);
        let (test, wakes) = (matcher.test, matcher.wakes);
        let test = if self.may_be_cyclic(&clause.head, 0) { self.doubted(test) } else { test };
        self.waking(frame, test, wakes)
    }

    pub(super) fn unification(
        &mut self,
        frame: &mut Frame,
        left: &Expr,
        right: &Expr,
    ) -> Behaviour {
        let is_open = |var: &Var| !frame.is_new(*var) && !frame.ty(*var).is_ground();
        let open = [left, right].into_iter().filter(|side| side.variables().iter().any(is_open));
        let may_be_cyclic = self.typings.project.features.checks_occurrence
            && self.may_be_cyclic(&[left.clone(), right.clone()], open.count());
        let (test, wakes) = self.compare(frame, left, right, Manner::Binding);
        // In a `=>` rule SWI-Prolog may move it into the head, where it binds nothing.
        let test = if frame.is_matching || may_be_cyclic { self.doubted(test) } else { test };
        self.waking(frame, test, wakes)
    }

    /// Whether the flag `occurs_check` may make a unification fail. It cannot if no variable occurs
    /// twice, and at most one side is `open`: has variables from before.
    fn may_be_cyclic(&self, terms: &[Expr], open: usize) -> bool {
        self.typings.project.features.checks_occurrence && {
            let mut all = Vec::new();
            terms.iter().for_each(|term| term.each_var(&mut |var| all.push(var)));
            all.sort_unstable();
            open > 1 || all.windows(2).any(|pair| pair[0] == pair[1])
        }
    }

    fn doubted(&mut self, test: Test) -> Test {
        Test { holds: self.formulas.doubt(test.holds), fails: Formula::MAYBE }
    }

    /// The test that two terms of a frame make, and when it may wake a goal.
    pub(super) fn compare(
        &mut self,
        frame: &mut Frame,
        left: &Expr,
        right: &Expr,
        manner: Manner,
    ) -> (Test, Formula) {
        let mut matcher = Matcher::over(&mut self.formulas, frame, manner, &[left, right]);
        if !left.equate(right, &mut |left, right| matcher.equation(left, right)) {
            return (Test::FALSE, Formula::FALSE);
        }
        matcher.finish(frame)
    }

    /// Unifies a term of a frame with a number that has been computed.
    pub(super) fn assign(&mut self, frame: &mut Frame, term: &Expr, number: TermId) -> Behaviour {
        let mut matcher = Matcher::over(&mut self.formulas, frame, Manner::Binding, &[term]);
        matcher.against(Side { operand: Operand::fresh(number), root: None }, term);
        let (test, wakes) = matcher.finish(frame);
        self.waking(frame, test, wakes)
    }

    /// A test, and then any goal that it wakes.
    fn waking(&mut self, frame: &Frame, test: Test, wakes: Formula) -> Behaviour {
        let formulas = &mut self.formulas;
        let behaviour = test.behaviour(formulas);
        if wakes == Formula::FALSE || !frame.may_wake {
            return behaviour;
        }
        let woken = Behaviour::counted(Determinism::Nondet).map(|it| formulas.and(wakes, it));
        let woken = Behaviour { answers: Formula::MAYBE, passes: Formula::MAYBE, ..woken };
        behaviour.then(woken, formulas)
    }
}

impl<'m, 'l> Matcher<'m, 'l> {
    fn new(
        formulas: &'m mut Formulas<'l>,
        typing: &'m Typing,
        manner: Manner,
        width: usize,
    ) -> Self {
        let (sides, bound) = (SmallVec::from_elem(None, width), SmallVec::new());
        Matcher { formulas, typing, manner, sides, bound, test: Test::TRUE, wakes: Formula::FALSE }
    }

    /// For some terms of a goal.
    fn over<'t: 'm>(
        formulas: &'m mut Formulas<'l>,
        frame: &mut Frame<'t>,
        manner: Manner,
        terms: &[&Expr],
    ) -> Self {
        let mut matcher = Matcher::new(formulas, frame.typing, manner, frame.operands.len());
        for term in terms {
            term.each_var(&mut |var| {
                if !frame.is_new(var) || manner == Manner::Inspecting {
                    let operand = frame.operand(var, &mut matcher.formulas.terms);
                    let root = Some(var.index()).filter(|_| !frame.is_new(var));
                    matcher.sides[var.index()] = Some(Side { operand, root });
                }
            });
        }
        matcher
    }

    /// Tells the frame what has been named and what may have been bound.
    fn finish(self, frame: &mut Frame) -> (Test, Formula) {
        for (at, side) in self.sides.iter().enumerate() {
            let root = Some(at).filter(|at| !frame.is_new(Var::new(*at)));
            let side = side.or(frame.operands[at].map(|operand| Side { operand, root }));
            frame.operands[at] = side.map(|side| self.aged(side));
        }
        (self.test, self.wakes)
    }

    /// One side is a variable or opaque.
    fn equation(&mut self, left: &Expr, right: &Expr) -> bool {
        let side = |term: &Expr| self.sides[term.as_var()?.index()];
        match (side(left), side(right)) {
            (Some(side), _) => self.against(side, right),
            (_, Some(side)) => self.against(side, left),
            _ => {
                let is_new = |term: &Expr| term.as_var().is_some();
                let test = if is_new(left) || is_new(right) { Test::TRUE } else { Test::UNKNOWN };
                for term in [left, right] {
                    self.forget(term, test.fails != Formula::FALSE);
                }
                self.require(test);
            }
        }
        true
    }

    fn against(&mut self, side: Side, term: &Expr) {
        let (key, args) = match term {
            _ if self.test.holds == Formula::FALSE => return,
            Expr::Var(var) => match self.sides[var.index()] {
                Some(other) => return self.pair(side, other),
                None => return self.sides[var.index()] = Some(side),
            },
            _ if self.is_output(side) => {
                self.forget(term, false);
                return self.bind(side);
            }
            Expr::Opaque(_) => {
                self.forget(term, true);
                self.require(Test::UNKNOWN);
                return self.bind(side);
            }
            Expr::Constant(constant) => (Key::Constant(*constant), &[][..]),
            Expr::Compound(name, args) => (Key::Functor(*name, args.len()), &args[..]),
        };
        self.structure(side, key, |this, at, part| this.against(part, &args[at]));
    }

    /// Requires a principal functor, and gives `each` the arguments.
    fn structure(&mut self, side: Side, key: Key, mut each: impl FnMut(&mut Self, usize, Side)) {
        let operand = self.aged(side);
        let formulas = &mut *self.formulas;
        let [is, is_not] = formulas.is(operand.term, key);
        let unbound = formulas.within(operand.term, Sorts::VAR);
        let bound = formulas.within(operand.term, !Sorts::VAR);
        let is_other = formulas.and(is_not, bound);
        let test = match self.manner {
            _ if operand.is_stale => Test {
                holds: formulas.or_both(is, unbound, Formula::MAYBE),
                fails: formulas.or_both(is_other, unbound, Formula::MAYBE),
            },
            Manner::Binding => Test { holds: formulas.or(is, unbound), fails: is_other },
            Manner::Inspecting => Test { holds: is, fails: is_not },
        };
        self.require(test);
        for at in 0..key.arity() {
            if self.test.holds != Formula::FALSE {
                let term = self.formulas.terms.part(operand.term, key, at);
                let is_stale = operand.is_stale && !self.formulas.terms.is_ground(term);
                each(self, at, Side { operand: Operand { term, is_stale }, ..side });
            }
        }
        if unbound != Formula::FALSE && self.manner == Manner::Binding {
            self.note_binding(side, unbound);
        }
    }

    /// Compares two terms that both have names.
    fn pair(&mut self, left: Side, right: Side) {
        if left.operand.term == right.operand.term {
            return;
        }
        if let Some(output) = [left, right].into_iter().find(|side| self.is_output(*side)) {
            return self.bind(output);
        }
        for (open, spelt) in [(left, right), (right, left)] {
            if let Some(key) = self.formulas.terms.key(spelt.operand.term) {
                return self.structure(open, key, |this, at, part| {
                    let term = this.formulas.terms.part(spelt.operand.term, key, at);
                    let is_stale = spelt.operand.is_stale && !this.formulas.terms.is_ground(term);
                    this.pair(part, Side { operand: Operand { term, is_stale }, ..spelt });
                });
            }
        }
        let (a, b) = (self.aged(left), self.aged(right));
        let is_ground = [a, b].iter().all(|it| self.formulas.terms.is_ground(it.term));
        let test = match self.manner {
            _ if a.is_stale || b.is_stale => Test::UNKNOWN,
            Manner::Binding if !is_ground => unifiable(self.formulas, a.term, b.term),
            _ => identical(self.formulas, a.term, b.term),
        };
        self.require(test);
        self.bind(left);
        self.bind(right);
    }

    fn require(&mut self, test: Test) {
        self.test = self.test.and(test, self.formulas);
    }

    /// Whether a term is still unbound, so that it unifies with anything.
    fn is_output(&self, side: Side) -> bool {
        self.manner == Manner::Binding
            && self.formulas.terms.is_free(side.operand.term)
            && !self.aged(side).is_stale
    }

    /// Any variable in a term may have been bound.
    fn bind(&mut self, side: Side) {
        if self.manner == Manner::Binding && !self.formulas.terms.is_ground(side.operand.term) {
            self.note_binding(side, Formula::TRUE);
        }
    }

    fn note_binding(&mut self, side: Side, condition: Formula) {
        let is_stale = self.aged(side).is_stale;
        if is_stale || !self.formulas.terms.is_free(side.operand.term) {
            self.wakes = self.formulas.or(self.wakes, condition);
        }
        // What this unification has bound it to may share with anything.
        let root = side.root.filter(|_| !self.is_disturbed(side));
        self.bound.push(Side { root, ..side });
    }

    /// A term has been unified with something that is not followed. Its new variables now stand
    /// for nothing known, and the others may have been `bound`.
    fn forget(&mut self, term: &Expr, bound: bool) {
        term.each_var(&mut |var| match self.sides[var.index()] {
            Some(side) if bound => self.bind(side),
            Some(_) => {}
            None => {
                let term = self.formulas.terms.local(Some(Ty::ANY));
                let operand = Operand { term, is_stale: true };
                self.sides[var.index()] = Some(Side { operand, root: None });
            }
        });
    }

    /// An operand, as stale as it is by now.
    fn aged(&self, side: Side) -> Operand {
        Operand { is_stale: side.operand.is_stale || self.is_disturbed(side), ..side.operand }
    }

    /// Whether this unification may have bound a variable in a term.
    fn is_disturbed(&self, side: Side) -> bool {
        let terms = &self.formulas.terms;
        let disturbs = |bound: &Side| match (side.root, bound.root) {
            (Some(own), Some(other)) if own != other => self.typing.may_share(own, other),
            (Some(own), Some(_)) => {
                !self.typing.is_linear(own) || terms.contains(side.operand.term, bound.operand.term)
            }
            _ => true,
        };
        !terms.is_ground(side.operand.term) && self.bound.iter().any(disturbs)
    }
}

/// `==/2` between terms of which neither is spelt out.
fn identical(formulas: &mut Formulas, left: TermId, right: TermId) -> Test {
    let sorts = [left, right].map(|term| formulas.terms.sorts(term));
    if !sorts[0].meets(sorts[1]) {
        return Test::FALSE;
    }
    let values = [left, right].map(|term| formulas.terms.value(term));
    let same = formulas.literal(Literal::Same(left, right));
    let equal = Relation::EQUAL.test(formulas, &values);
    let mut holds = formulas.and(same, equal.holds);
    if sorts == [Sorts::INTEGER; 2] {
        return Test { holds, fails: equal.fails };
    }
    // Identical terms have one value, but that must not be asked of an example that is no number.
    if !sorts.iter().all(|sorts| sorts.is_within(Sorts::NUMBER)) {
        holds = same;
    }
    let ranks = [left, right].map(|term| Sum::of(Quantity::Rank(term)));
    let level = Relation::EQUAL.test(formulas, &ranks);
    Test { holds: formulas.and(holds, level.holds), fails: level.fails }
}

/// `=/2` between terms of which neither is spelt out, and one may have variables.
fn unifiable(formulas: &mut Formulas, left: TermId, right: TermId) -> Test {
    let pair = [left.min(right), left.max(right)];
    let goal = formulas.terms.compound(Atom::new("="), pair.into_iter().collect());
    let [holds, mut fails] =
        [true, false].map(|holds| formulas.literal(Literal::Holds(goal, holds)));
    for term in pair {
        let bound = formulas.within(term, !Sorts::VAR);
        fails = formulas.and(fails, bound);
    }
    let differ = identical(formulas, left, right).fails;
    Test { holds, fails: formulas.and(fails, differ) }
}
