//! The magic rewrite (Marriott, Søndergaard and Jones, section 9): rules in, rules out. Knows
//! nothing of domains or evaluation.
//!
//! ```text
//! original ─ guard ─┬─ demand ─────── the form of section 9, which is printed
//!     │             └─ supplement ─── the form that is evaluated
//!     └─────────────── supplement ─── the goal-independent program
//! ```

use smallvec::{SmallVec, smallvec};

use crate::program::{Action, ClauseId, Point, Program, Usage};

/// An atom of a rule, named by the place in the program that gives its relation and its terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Literal {
    /// `H`: the head of a clause.
    Head(ClauseId),
    /// `call_H`.
    CallHead(ClauseId),
    /// `A`: a goal, which is a call or a built-in.
    Goal(Point),
    /// `call_A`.
    CallGoal(Point),
    /// The fact that a goal asserts.
    Stored(Point),
    /// The supplementary relation of a point, over the variables that are live there.
    State(Point),
}

/// `head :- body`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule {
    pub head: Literal,
    pub body: SmallVec<[Literal; 2]>,
}

/// `H :- A1, ..., An` for each clause.
pub fn original(program: &Program) -> impl Iterator<Item = Rule> {
    program.clause_ids().map(|clause| of_clause(program, clause))
}

/// `H :- A1, ..., An`.
pub fn of_clause(program: &Program, clause: ClauseId) -> Rule {
    let goals = program.clauses[clause]
        .points()
        .filter(|point| !matches!(program.goals[*point].action, Action::Exit(_)));
    Rule { head: Literal::Head(clause), body: goals.map(Literal::Goal).collect() }
}

/// `H :- call_H, A1, ..., An`. Afterwards a clause has answers only to the calls that are made.
/// The query needs no call.
pub fn guard(program: &Program, mut rule: Rule) -> Rule {
    if let Literal::Head(clause) = rule.head
        && program.clauses[clause].procedure != Program::QUERY
    {
        rule.body.insert(0, Literal::CallHead(clause));
    }
    rule
}

/// Adds `call_Ai :- call_H, A1, ..., Ai-1` for each call. Afterwards the `call_` relations hold
/// the calls of a left-to-right run. The size is quadratic in the length of the body.
pub fn demand(program: &Program, rule: Rule) -> Vec<Rule> {
    let mut rules = vec![rule.clone()];
    for (at, literal) in rule.body.iter().enumerate() {
        rules.extend(
            side_effect(program, *literal).map(|head| Rule { head, body: rule.body[..at].into() }),
        );
    }
    rules
}

/// Gives each prefix of the body a relation of its own, so that the rules of [`demand`] share
/// them. Afterwards every rule is at most one join, and the size is linear.
///
/// ```text
/// state_1 :- call_H.
/// call_Ai :- state_i.            (only with `demands`)
/// state_i+1 :- state_i, Ai.
/// H :- state_n+1.
/// ```
pub fn supplement(program: &Program, rule: &Rule, demands: bool, emit: &mut impl FnMut(Rule)) {
    let Literal::Head(clause) = rule.head else { return };
    let guards =
        rule.body.iter().take_while(|literal| matches!(literal, Literal::CallHead(_))).count();
    let mut point = program.clauses[clause].first_point();
    emit(Rule { head: Literal::State(point), body: rule.body[..guards].into() });
    for &goal in &rule.body[guards..] {
        let state = Literal::State(point);
        if let Some(head) =
            side_effect(program, goal).filter(|head| demands || matches!(head, Literal::Stored(_)))
        {
            emit(Rule { head, body: smallvec![state] });
        }
        point = point.next();
        emit(Rule { head: Literal::State(point), body: smallvec![state, goal] });
    }
    emit(Rule { head: rule.head, body: smallvec![Literal::State(point)] });
}

/// What follows from reaching a goal, whether or not it succeeds.
fn side_effect(program: &Program, literal: Literal) -> Option<Literal> {
    let Literal::Goal(point) = literal else { return None };
    match program.goals[point].action {
        Action::Call { usage: Usage::Load, .. } => None,
        Action::Call { .. } => Some(Literal::CallGoal(point)),
        Action::Store(..) => Some(Literal::Stored(point)),
        _ => None,
    }
}
