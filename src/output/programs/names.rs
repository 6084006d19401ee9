//! Names for the relations of a rewritten program. They are given only for printing, and collide
//! with nothing: `cleanup/2` does not get `call_cleanup/2`.

use rustc_hash::FxHashSet;

use crate::load::{PredicateId, Project};
use crate::program::{Construct, Origin, ProcedureId, Program};

/// What the language that is printed allows.
pub struct Spelling<'a> {
    /// The nearest name that can be written.
    pub spell: &'a dyn Fn(&str) -> String,
    /// Whether the language has its own meaning for a name and arity.
    pub is_reserved: &'a dyn Fn(&str, usize) -> bool,
    /// Whether relations of different arities may have one name.
    pub overloads: bool,
}

/// The two relations of a procedure or a predicate.
#[derive(Clone, Default)]
pub struct Pair {
    pub answer: String,
    pub call: String,
}

pub struct Names<'a> {
    spelling: Spelling<'a>,
    taken: FxHashSet<(String, usize)>,
    predicates: Vec<Pair>,
    procedures: Vec<Pair>,
}

impl<'a> Names<'a> {
    /// The user's predicates choose first. A predicate's general procedure has its name unless
    /// `is_folded` says that the predicate's relations are made from those of its versions.
    pub fn new(
        project: &Project,
        program: &Program,
        spelling: Spelling<'a>,
        is_folded: &dyn Fn(PredicateId) -> bool,
    ) -> Self {
        let mut names = Names {
            spelling,
            taken: FxHashSet::default(),
            predicates: Vec::new(),
            procedures: Vec::new(),
        };
        for predicate in &project.predicates {
            let answer = names.fresh(predicate.name.as_str(), predicate.arity);
            names.predicates.push(Pair { answer, call: String::new() });
        }
        for (at, predicate) in project.predicates.iter().enumerate() {
            names.predicates[at].call =
                names.fresh(&format!("call_{}", names.predicates[at].answer), predicate.arity);
        }
        for procedure in &program.procedures {
            let stem = match &procedure.origin {
                Origin::Predicate(id, None) if !is_folded(*id) => {
                    names.procedures.push(names.predicates[id.index()].clone());
                    continue;
                }
                Origin::Predicate(id, _) => {
                    format!("{}_version", names.predicates[id.index()].answer)
                }
                Origin::Model(name, _) => format!("library_{}", name.as_str()),
                Origin::Store(id) => format!("asserted_{}", names.predicates[id.index()].answer),
                Origin::Helper { construct, owner, .. } => {
                    let word = match construct {
                        Construct::Branches => "branch",
                        Construct::Call => "goal",
                        Construct::Catch => "catch",
                    };
                    format!("{}_{word}", names.procedures[owner.index()].answer)
                }
                Origin::Query => "query".to_owned(),
                Origin::UnknownGoal => "unknown_goal".to_owned(),
                Origin::Unfollowed => "with_anything".to_owned(),
            };
            let answer = names.fresh(&stem, procedure.arity);
            let call = names.fresh(&format!("call_{answer}"), procedure.arity);
            names.procedures.push(Pair { answer, call });
        }
        names
    }

    pub fn predicate(&self, id: PredicateId) -> &Pair {
        &self.predicates[id.index()]
    }

    pub fn procedure(&self, id: ProcedureId) -> &Pair {
        &self.procedures[id.index()]
    }

    /// The stem, or else the stem with the first number that makes it new.
    pub fn fresh(&mut self, stem: &str, arity: usize) -> String {
        let stem = (self.spelling.spell)(stem);
        let key = if self.spelling.overloads { arity } else { 0 };
        let mut name = stem.clone();
        // Starting from the number of names so far keeps many equal stems from being quadratic.
        let numbers = (2..10).chain(self.taken.len().max(10)..);
        for number in numbers {
            if !(self.spelling.is_reserved)(&name, arity) && self.taken.insert((name.clone(), key))
            {
                break;
            }
            name = format!("{stem}_{number}");
        }
        name
    }
}
