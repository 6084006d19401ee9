//! Test units: `:- begin_tests(Name).` to `:- end_tests(Name).`

use super::{Loader, Place};
use crate::load::Clause;
use crate::load::draft::Variables;
use crate::load::project::Parent;
use crate::load::terms::{Key, build, conjunction, hidden_variable, members};
use crate::syntax::{Atom, Term, pretty};

impl Loader<'_> {
    /// Opens a unit: a module that inherits from the one around it.
    pub(super) fn begin_tests(
        &mut self,
        name: &Term,
        options: Option<&Term>,
        variables: &Variables,
        place: &mut Place,
    ) {
        let outer = place.module;
        let name =
            name.as_atom().map_or_else(|| pretty(name, variables), |it| it.as_str().to_owned());
        let unit = self
            .draft
            .new_module(Atom::new(&format!("plunit_{name}")), self.draft.project.scope(outer).home);
        self.draft.project.modules[unit].is_declared = true;
        self.draft.project.scope_mut(unit).parent = Parent::Module(outer);
        self.draft.project.scope_mut(outer).loads.insert(unit);
        self.draft.interface_mut(unit).notation = self.draft.interface(outer).notation.inherited();
        self.draft.interface_mut(unit).lacks_operators =
            self.draft.interface(outer).lacks_operators;
        place.enclosing.push(outer);
        place.module = unit;
        let options = Options::read(options);
        if matches!(options.outcome, Outcome::Any) {
            self.blocked_units.insert(unit);
        }
        let mut goals = [options.before, options.cleanup].concat();
        if let Some(last) = goals.pop() {
            self.draft.run_at_load(&conjunction(goals, last), variables, unit);
        }
    }
}

pub fn is_test(key: Key) -> bool {
    matches!(key.parts(), ("test", 1 | 2))
}

/// Makes a test's body run the goals of its options, in the order and manner that plunit does.
pub fn add_test_options(clause: &mut Clause, is_unit_blocked: bool) {
    let Some(("test", [_, options @ ..])) = clause.head.parts() else { return };
    if options.len() > 1 || options.is_empty() && !is_unit_blocked {
        return;
    }
    let Options { before, mut checks, cleanup, outcome } = Options::read(options.first());
    let outcome = if is_unit_blocked { Outcome::Any } else { outcome };
    let (mut body, span) = (clause.body.clone(), clause.body.span);
    let truth = || build("true", [], span);
    let mut variables = clause.variables.to_vec();
    let mut fresh = || Term::var(hidden_variable(&mut variables), span);
    match outcome {
        Outcome::Success => {}
        Outcome::Failure => body = build("\\+", [body], span),
        Outcome::Exception => body = build("catch", [body, fresh(), truth()], span),
        Outcome::Any => {
            body = checks.drain(..).fold(body, |body, check| conjunction(vec![body], check));
            body = build("catch", [build(";", [body, truth()], span), fresh(), truth()], span)
        }
        Outcome::Solutions(comparison) => {
            if let Some((name, [template, expected])) = comparison.parts() {
                let solutions = fresh();
                let collect = build("findall", [template.clone(), body, solutions.clone()], span);
                let compare = build(name, [], comparison.span);
                let check =
                    build("maplist", [compare, solutions, expected.clone()], comparison.span);
                body = conjunction(vec![collect], check);
            }
        }
    }
    clause.variables = variables.into();
    body = checks.into_iter().fold(body, |body, check| conjunction(vec![body], check));
    for goal in cleanup {
        body = conjunction(vec![build(";", [body, truth()], span)], goal);
    }
    clause.body = conjunction(before, body);
}

/// The goals among the options of a test or a unit.
#[derive(Default)]
struct Options {
    before: Vec<Term>,
    checks: Vec<Term>,
    cleanup: Vec<Term>,
    outcome: Outcome,
}

/// What a test's body is expected to do.
#[derive(Default)]
enum Outcome {
    #[default]
    Success,
    Failure,
    Exception,
    /// It is marked `blocked` or `fixme`, or its unit is.
    Any,
    /// `Template == List`, or another comparison of all its solutions with a list.
    Solutions(Term),
}

impl Options {
    fn read(list: Option<&Term>) -> Options {
        let mut options = Options::default();
        let mut before = Vec::new();
        for option in list.into_iter().flat_map(members) {
            match option.parts() {
                Some(("forall", [goal])) => before.push((0, goal)),
                Some(("condition", [goal])) => before.push((1, goal)),
                Some(("setup", [goal])) => before.push((2, goal)),
                Some(("cleanup", [goal])) => options.cleanup.push(goal.clone()),
                Some(("true", [goal])) => options.checks.push(goal.clone()),
                Some(("=" | "==" | "=@=" | "=:=", [_, _])) => options.checks.push(option.clone()),
                Some(("all" | "set", [comparison])) => {
                    options.outcome = Outcome::Solutions(comparison.clone())
                }
                Some(("fail" | "false", [])) => options.outcome = Outcome::Failure,
                Some(("throws" | "error" | "exception", [_, ..])) => {
                    options.outcome = Outcome::Exception
                }
                _ => {}
            }
        }
        let is_marked = |option: &Term| matches!(option.parts(), Some(("blocked" | "fixme", [_])));
        if list.into_iter().flat_map(members).any(is_marked) {
            options.outcome = Outcome::Any;
        }
        before.sort_by_key(|(turn, _)| *turn);
        options.before = before.into_iter().map(|(_, goal)| goal.clone()).collect();
        options
    }
}
