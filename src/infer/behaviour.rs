//! What a goal may do, and how that composes along a clause and across clauses.
//!
//! Bueno et al. keep one constraint for each clause, under which it does not fail. With cuts and
//! negation that is not enough, since a goal's failure can make its caller succeed. So each way in
//! which a goal can end has a condition of its own, and each is *necessary*: where it is false,
//! the thing never happens. A goal that throws or loops meets none of them.

use rustc_hash::FxHashMap;

use super::logic::{Doubts, Formula, Formulas};
use crate::system::Determinism;

/// For each thing that a goal may do, a condition on the call, or just whether it ever does.
///
/// "Cut" means the cut of the clause that the goal stands in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Behaviour<T = Formula> {
    /// It gives an answer, and has not cut.
    pub answers: T,
    /// It cuts, and gives an answer.
    pub cut_answers: T,
    /// It ends without an answer and without a cut.
    pub fails: T,
    /// It cuts, and ends without a further answer.
    pub cut_fails: T,
    /// It ends without a cut, after any answers, so that the next clause is tried.
    pub passes: T,
    /// It gives a second answer.
    pub twice: T,
    /// After its first answer it throws, which `catch/3` can turn into a second.
    pub throws_late: T,
}

/// A test that gives at most one answer: when it does, and when it fails.
#[derive(Clone, Copy)]
pub struct Test {
    pub holds: Formula,
    pub fails: Formula,
}

/// A clause, as one of several.
pub struct Alternative {
    /// The condition of `->` or `*->`, whose success discards the later alternatives.
    pub condition: Option<Behaviour>,
    /// What follows the condition, or else all of the clause.
    pub body: Behaviour,
    /// It gets past the tests at its start, to a goal that might throw.
    pub acts: Formula,
    /// No call is accepted by two clauses that have different groups.
    pub group: Option<u64>,
}

/// The clauses of a procedure so far.
pub struct Alternatives {
    all: Behaviour,
    /// Whether a cut in a clause is one in the caller's too.
    is_transparent: bool,
    /// The next clause is tried.
    reached: Formula,
    /// The next clause is tried, and there has been no answer.
    barren: Formula,
    /// Some clause has answered without discarding the later ones.
    answered: Formula,
    /// The same, for the clauses of each group and for those of none.
    answered_in: FxHashMap<Option<u64>, Formula>,
}

impl<T: Copy> Behaviour<T> {
    pub const fn all(each: T) -> Self {
        Behaviour {
            answers: each,
            cut_answers: each,
            fails: each,
            cut_fails: each,
            passes: each,
            twice: each,
            throws_late: each,
        }
    }

    pub fn map<U>(self, mut each: impl FnMut(T) -> U) -> Behaviour<U> {
        self.zip(self, |own, _| each(own))
    }

    pub fn zip<U: Copy, V>(
        self,
        other: Behaviour<U>,
        mut each: impl FnMut(T, U) -> V,
    ) -> Behaviour<V> {
        Behaviour {
            answers: each(self.answers, other.answers),
            cut_answers: each(self.cut_answers, other.cut_answers),
            fails: each(self.fails, other.fails),
            cut_fails: each(self.cut_fails, other.cut_fails),
            passes: each(self.passes, other.passes),
            twice: each(self.twice, other.twice),
            throws_late: each(self.throws_late, other.throws_late),
        }
    }
}

impl Behaviour<bool> {
    /// Of no call at all.
    pub const NONE: Self = Behaviour::all(false);

    /// A goal without cuts that has so many solutions.
    pub fn of(determinism: Determinism) -> Self {
        use Determinism::{Det, Failure, Multi, Nondet};
        let twice = matches!(determinism, Multi | Nondet);
        Behaviour {
            answers: determinism != Failure,
            fails: !matches!(determinism, Det | Multi),
            passes: true,
            twice,
            throws_late: twice,
            ..Behaviour::default()
        }
    }

    /// A call that neither answers nor fails, such as one that only throws, is `det`.
    pub fn determinism(self) -> Determinism {
        match (self.fails || self.cut_fails, self.twice) {
            (true, _) if !self.answers && !self.cut_answers => Determinism::Failure,
            (true, true) => Determinism::Nondet,
            (true, false) => Determinism::Semidet,
            (false, true) => Determinism::Multi,
            (false, false) => Determinism::Det,
        }
    }

    pub fn join(self, other: Self) -> Self {
        self.zip(other, |own, other| own || other)
    }

    /// Both are true of the same calls.
    pub fn meet(self, other: Self) -> Self {
        self.zip(other, |own, other| own && other)
    }
}

impl Test {
    pub const TRUE: Test = Test { holds: Formula::TRUE, fails: Formula::FALSE };
    pub const FALSE: Test = Test::TRUE.negated();
    pub const UNKNOWN: Test = Test { holds: Formula::MAYBE, fails: Formula::MAYBE };

    pub const fn negated(self) -> Test {
        Test { holds: self.fails, fails: self.holds }
    }

    pub fn and(self, next: Test, formulas: &mut Formulas) -> Test {
        Test {
            holds: formulas.and(self.holds, next.holds),
            fails: formulas.or_both(self.fails, self.holds, next.fails),
        }
    }

    /// The test of a goal that may throw instead.
    pub fn doubted(self, formulas: &mut Formulas) -> Test {
        Test { holds: formulas.doubt(self.holds), fails: formulas.doubt(self.fails) }
    }

    pub fn behaviour(self, formulas: &mut Formulas) -> Behaviour {
        let ends = formulas.or(self.holds, self.fails);
        let passes = formulas.or(Formula::MAYBE, ends);
        Behaviour { answers: self.holds, fails: self.fails, passes, ..Behaviour::NEVER }
    }
}

impl Behaviour {
    /// A goal that never comes back.
    pub const NEVER: Behaviour = Behaviour::all(Formula::FALSE);
    pub const TRUE: Behaviour =
        Behaviour { answers: Formula::TRUE, passes: Formula::TRUE, ..Behaviour::NEVER };
    pub const CUT: Behaviour = Behaviour { cut_answers: Formula::TRUE, ..Behaviour::NEVER };

    /// A goal of which only the number of solutions is known.
    pub fn counted(determinism: Determinism) -> Behaviour {
        Behaviour::of(determinism).map(Formula::maybe)
    }

    /// It gives an answer, with or without a cut.
    pub fn succeeds(self, formulas: &mut Formulas) -> Formula {
        formulas.or(self.answers, self.cut_answers)
    }

    /// The conjunction.
    pub fn then(self, next: Behaviour, f: &mut Formulas) -> Behaviour {
        if self == Behaviour::TRUE || next == Behaviour::TRUE {
            return if next == Behaviour::TRUE { self } else { next };
        }
        let (succeeds, next_succeeds) = (self.succeeds(f), next.succeeds(f));
        let next_ends = f.or(next.fails, next.cut_fails);
        let cut_answers = f.and(self.cut_answers, next_succeeds);
        let cut_fails = f.or_both(self.cut_fails, self.cut_answers, next_ends);
        // An earlier goal is retried only after an answer that no cut has followed.
        let twice = f.and(self.twice, next.answers);
        let throws_late = f.and(self.throws_late, next.answers);
        let mut passes = f.or_both(self.fails, self.answers, next.passes);
        if [self, next].iter().all(|goal| f.truth(goal.passes, Doubts::Granted) == Some(true)) {
            // Neither cuts, so no search needs to look into it.
            passes = f.or(Formula::MAYBE, passes);
        } else if f.truth(self.passes, Doubts::Granted) != Some(true) {
            passes = f.and(passes, self.passes);
        }
        Behaviour {
            answers: f.and(self.answers, next.answers),
            cut_answers: f.or_both(cut_answers, self.answers, next.cut_answers),
            fails: f.or_both(self.fails, self.answers, next.fails),
            cut_fails: f.or_both(cut_fails, self.answers, next.cut_fails),
            passes,
            twice: f.or_both(twice, succeeds, next.twice),
            throws_late: f.or_both(throws_late, succeeds, next.throws_late),
        }
    }

    /// `call/1`: its cuts end at it.
    pub fn sealed(self, formulas: &mut Formulas) -> Behaviour {
        Behaviour {
            answers: self.succeeds(formulas),
            fails: formulas.or(self.fails, self.cut_fails),
            passes: Formula::MAYBE,
            cut_answers: Formula::FALSE,
            cut_fails: Formula::FALSE,
            ..self
        }
    }

    /// Its first answer only.
    pub fn once(self) -> Behaviour {
        Behaviour { twice: Formula::FALSE, throws_late: Formula::FALSE, ..self }
    }

    /// `catch/3`. Any goal is taken to be able to throw before its first answer.
    pub fn catching(self, recovery: Behaviour, formulas: &mut Formulas) -> Behaviour {
        let recovery = recovery.map(|condition| formulas.doubt(condition));
        let either = self.zip(recovery, |own, other| formulas.or(own, other));
        let twice = formulas.or_both(either.twice, self.throws_late, recovery.answers);
        Behaviour { twice, ..either }
    }
}

impl Alternatives {
    pub fn new(is_transparent: bool) -> Alternatives {
        Alternatives {
            all: Behaviour::NEVER,
            is_transparent,
            reached: Formula::TRUE,
            barren: Formula::TRUE,
            answered: Formula::FALSE,
            answered_in: FxHashMap::default(),
        }
    }

    /// When the next clause is tried.
    pub fn reached(&self) -> Formula {
        self.reached
    }

    pub fn add(&mut self, alternative: Alternative, f: &mut Formulas) {
        let Alternative { condition, body, acts, group } = alternative;
        let clause = condition.map_or(body, |condition| condition.then(body, f));
        let (all, reached) = (self.all, self.reached);
        let (rivals, succeeds) = (self.rivals(group, f), clause.succeeds(f));
        let twice = f.or_both(clause.twice, rivals, succeeds);
        let throws_late = f.or_both(clause.throws_late, rivals, acts);
        // The caller's clause can fail on an answer, and come back for a branch that cuts it.
        let spoilt = if self.is_transparent { reached } else { self.barren };
        self.all = Behaviour {
            answers: f.or_both(all.answers, reached, clause.answers),
            cut_answers: f.or_both(all.cut_answers, reached, clause.cut_answers),
            cut_fails: f.or_both(all.cut_fails, spoilt, clause.cut_fails),
            twice: f.or_both(all.twice, reached, twice),
            throws_late: f.or_both(all.throws_late, reached, throws_late),
            ..all
        };
        if let Some(condition) = condition {
            let [fails, passes] = [body.fails, body.passes].map(|it| f.and(condition.answers, it));
            self.all.fails = f.or_both(all.fails, self.barren, fails);
            self.all.passes = f.or_both(all.passes, reached, passes);
            self.barren = f.and(self.barren, condition.fails);
            self.reached = f.and(reached, condition.fails);
        } else {
            self.barren = f.and(self.barren, clause.fails);
            self.reached = f.and(reached, clause.passes);
            if clause.answers != Formula::FALSE {
                self.answered = f.or(self.answered, clause.answers);
                let own = self.answered_in.entry(group).or_insert(Formula::FALSE);
                *own = f.or(*own, clause.answers);
            }
        }
    }

    /// An earlier clause that a clause of this group may overlap has answered.
    fn rivals(&self, group: Option<u64>, formulas: &mut Formulas) -> Formula {
        let of = |group| self.answered_in.get(&group).copied().unwrap_or(Formula::FALSE);
        if group.is_some() { formulas.or(of(group), of(None)) } else { self.answered }
    }

    /// The whole, if a call that gets past the last clause `fails`, and does not throw.
    pub fn finish(self, fails: bool, formulas: &mut Formulas) -> Behaviour {
        let mut all = self.all;
        all.fails = formulas.or_both(all.fails, self.barren, Formula::known(fails));
        all.passes = formulas.or(all.passes, self.reached);
        if all.cut_answers == Formula::FALSE && all.cut_fails == Formula::FALSE {
            all.passes = Formula::MAYBE;
        }
        if self.is_transparent { all } else { all.sealed(formulas) }
    }
}
