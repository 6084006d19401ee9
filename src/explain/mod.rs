//! Why a predicate is called as it is, and why an argument is not ground. Knows nothing of printing.
//!
//! Both answers are read off the solved model. [`chain`] finds the shortest derivation of each
//! `call_` fact. [`trace`] follows a variable backwards through the facts in which it is not
//! ground, and [`story`] tells what it found in terms of the source.

mod chain;
mod places;
mod question;
mod story;
mod trace;
mod trail;
mod variables;

use serde::Serialize;

pub use question::{Question, QuestionError};

use crate::analysis::{Memory, NodeId, Options, Prepared, Results, Table};
use crate::domain::{Description, Mode};
use crate::error::Error;
use crate::load::{PredicateId, Project};
use crate::program::EntryRule;
use crate::syntax::Span;
use chain::Chains;
use places::Places;
use trace::Moment;
use variables::Variables;

/// The answer to a [`Question`].
pub struct Explanation {
    /// One for each module that has a predicate of that name.
    pub subjects: Vec<Subject>,
    pub entry_rules: Vec<EntryRule>,
}

/// A predicate that was asked about.
pub struct Subject {
    pub predicate: PredicateId,
    /// None if it is never called.
    pub cases: Vec<Case>,
}

/// One call pattern.
pub struct Case {
    pub call: Description,
    /// Covers all its successes; `None` if it cannot succeed.
    pub success: Option<Description>,
    pub answer: Answer,
}

/// What is said of one call pattern.
pub enum Answer {
    /// The calls that lead to it, from an entry or a directive.
    Chain(Vec<Link>),
    /// How the argument, counted from 1, stands at the call and at the exit.
    Argument { argument: usize, call: Groundness, exit: Groundness },
}

/// One call on the way to a pattern.
pub struct Link {
    pub span: Span,
    pub caller: Caller,
    /// What stands between the text and the callee.
    pub through: Option<Through>,
    pub callee: String,
    pub predicate: Option<PredicateId>,
    pub call: Description,
}

/// Who makes a call.
pub enum Caller {
    Entry,
    Directive,
    Predicate(String),
}

/// An indirect way to call.
pub enum Through {
    /// A library predicate that calls its closure.
    Library(String),
    /// A closure that the caller was given.
    Closure,
    /// A goal that is not known before the run.
    UnknownGoal,
}

/// Whether an argument is ground at some moment.
pub enum Groundness {
    Ground,
    /// No run gets there.
    Unreached,
    /// The steps lead backwards from that moment, and the last is the cause.
    Open(Vec<Step>),
}

/// One place where a term is not ground.
pub struct Step {
    pub span: Span,
    pub reason: Reason,
    /// `None` if the text has no name for it, as for the lists of a grammar rule.
    pub variable: Option<String>,
    /// The predicate that the goal calls, or else the one whose clause this is.
    pub predicate: String,
    /// Which argument of that predicate holds the term, counted from 1.
    pub argument: Option<usize>,
    /// What that argument is called, if it is one of the lists of a grammar rule.
    pub list: Option<&'static str>,
}

/// What a [`Step`] has to do with a term not being ground.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Reason {
    /// A goal passes it to its callee.
    Passed,
    /// A head gets it from the caller.
    Received,
    /// A clause succeeds with it.
    Returned,
    /// A callee can succeed without grounding it.
    LeftOpen,
    /// `findall/3` or its kin makes it of answers that are not ground.
    Collected,
    /// It is stored in the database.
    Asserted,
    /// A unification or a built-in makes it part of the term that was followed so far.
    Tied,
    /// It is a new variable, and no goal binds it.
    Unbound,
    /// It is a variable of a fact.
    Fact,
    /// It is a variable of a head, and no goal of the body binds it.
    Untouched,
    /// A branch does not bind it.
    Branch,
    /// A built-in does not promise to ground it.
    Builtin,
    /// A predicate of the system that has no description gets it.
    Undescribed,
    /// A predicate that is not defined gets it.
    Undefined,
    /// A goal that is not known before the run gets it.
    UnknownGoal,
    /// Its predicate has clauses that the text does not show.
    Dynamic,
    /// It comes from elsewhere: an exception, a delayed goal, a change in place.
    Anything,
    /// An entry allows a term that is not ground.
    Entry,
    /// An entry makes it an unbound variable.
    FreeEntry,
    /// A goal that is not known before the run may pass or assert anything.
    UnknownCaller,
    /// A library predicate passes it to a closure.
    Library,
    /// It may well be ground, but the domain does not show it.
    Imprecise,
}

/// Solves the project, and answers a question from the facts of the solution.
pub fn explain(
    project: &Project,
    options: &Options,
    question: &Question,
) -> Result<Explanation, Error> {
    let memory = Memory::default();
    let prepared = Prepared::new(project, options, &options.compile_options(), &memory)?;
    prepared.check_order()?;
    Ok(prepared.solve(|results| answer(results, question)))
}

fn answer(results: &Results, question: &Question) -> Explanation {
    let (Results { project, program, .. }, table) = (results, Table::new(results));
    let (places, mut model) = (Places::new(project, program), Variables::new(results));
    let chains = Chains::new(&model);
    let mut explainer = Explainer { model: &mut model, places: &places, chains: &chains };
    let subjects = question.predicates.iter().map(|&predicate| {
        let arity = project.predicates[predicate].arity;
        let rows = table.rows(predicate).iter().map(|row| {
            let call = explainer.model.describe(&[row.call], arity).unwrap_or_default();
            let success = explainer.model.describe(&row.successes, arity);
            let answer = explainer.answer(&row.nodes, question.argument, &call, success.as_ref());
            Case { call, success, answer }
        });
        let mut cases: Vec<Case> = rows.collect();
        cases.sort_by(|a, b| (&a.call.args, &a.call).cmp(&(&b.call.args, &b.call)));
        Subject { predicate, cases }
    });
    Explanation { subjects: subjects.collect(), entry_rules: program.entry_rules.clone() }
}

struct Explainer<'e, 'a> {
    model: &'e mut Variables<'a>,
    places: &'e Places<'a>,
    chains: &'e Chains,
}

impl Explainer<'_, '_> {
    /// `nodes` are the variants that one call pattern stands for.
    fn answer(
        &mut self,
        nodes: &[NodeId],
        argument: Option<usize>,
        call: &Description,
        success: Option<&Description>,
    ) -> Answer {
        let Some(argument) = argument else {
            return Answer::Chain(self.chains.links(self.model, self.places, nodes));
        };
        let [call, exit] =
            [(Moment::Call, Some(call)), (Moment::Exit, success)].map(|(moment, pattern)| {
                match pattern.map(|pattern| pattern.args[argument - 1]) {
                    None => Groundness::Unreached,
                    Some(Mode::Ground) => Groundness::Ground,
                    Some(_) => {
                        let clues =
                            trace::cause(self.model, self.places, nodes, argument - 1, moment);
                        Groundness::Open(story::tell(self.model, self.places, self.chains, &clues))
                    }
                }
            });
        Answer::Argument { argument, call, exit }
    }
}
