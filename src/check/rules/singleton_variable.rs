//! `singleton-variable`

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Code, Rule, WARNING};
use crate::check::Finding;
use crate::check::fix::{Edit, Fix};
use crate::check::text::control::branches;
use crate::check::text::spelling::nearest;
use crate::check::text::{Context, Style};
use crate::load::{ModuleId, PredicateId, Project, Source, WrittenTerm, conjuncts};
use crate::syntax::{Atom, Span, Term, VarId};
use crate::system::MetaArgument;

pub const RULE: Rule = Rule {
    name: "singleton-variable",
    summary: "A variable occurs only once, or one that is marked so occurs twice.",
    explanation: "\
As in `swipl`, a variable also counts as a singleton if it is alone in its branch or under `\\+`, and
a name such as `_Rest` must not occur twice in one run of the clause. Unlike there, this also holds
within `findall/3` and other meta-calls. `:- style_check(-singleton)` is followed, as for
[`discontiguous-clauses`](#discontiguous-clauses).

Correct the name, or start it with `_` if the value is not needed. `--fix` takes the `_` from a
variable that is used, unless it would then be a singleton in a branch.",
    example: "total(Prices, Total) :- sum_list(Prices, Totl), print(Total).\n",
    judges_data: true,
    in_text: check,
    ..WARNING
};

fn check(context: &Context) -> Vec<Finding> {
    let style = Style::new(context, "singleton");
    let of_source = |source: &Source| {
        let terms = source.terms.iter().zip(style.in_source(source));
        let checked = terms.filter(|(it, is_on)| *is_on && !context.project.is_query(it.term.span));
        checked.flat_map(|(written, _)| of_term(context, written)).collect::<Vec<_>>()
    };
    Vec::from_iter(context.sources()).into_par_iter().flat_map_iter(of_source).collect()
}

fn of_term(context: &Context, written: &WrittenTerm) -> Vec<Finding> {
    let mut places = vec![Vec::new(); written.variables.len()];
    let mut has_branches = false;
    for term in written.term.subterms() {
        term.as_var().inspect(|var| places[var.index()].push(term.span));
        match term.callable() {
            // Its text may name variables too.
            Some((name, _)) if name == Atom::quasi_quotation() => return Vec::new(),
            Some((name, _)) => has_branches |= matches!(name.as_str(), ";" | "|" | "\\+"),
            None => {}
        }
    }
    let name = |var: usize| written.variables[var].map(Atom::as_str);
    let has_marked =
        (0..places.len()).any(|var| places[var].len() > 1 && name(var).is_some_and(is_marked));
    // `a(X) ==> succ(X, Y) | b(Y)` is a rule of CHR, whose bar ends a guard.
    let is_chr = |id: PredicateId| {
        matches!(written.term.parts(), Some(("==>", _)))
            && !context.project.predicates[id].is_grammar_rule
    };
    let is_compiled = written.predicate.is_some_and(|id| !is_chr(id)) && !written.may_be_expanded();
    let runs = (is_compiled && (has_branches || has_marked))
        .then(|| Runs::of_clause(context.project, written));
    let finding = |(var, places): (usize, &Vec<Span>)| {
        let (name, run) = (name(var)?, runs.as_ref().and_then(|it| it.0.get(&VarId::new(var))));
        match (&places[..], run) {
            (_, Some(run)) if is_marked(name) && run.is_shared => {
                Some(of_marked(context, written, name, places, run))
            }
            _ if name.starts_with('_') => None,
            ([only], _) => Some(of_single(context, written, name, *only, "")),
            (_, Some(run)) => {
                Some(of_single(context, written, name, *run.alone.iter().min()?, " in this branch"))
            }
            _ => None,
        }
    };
    places.iter().enumerate().filter_map(finding).collect()
}

/// `_Rest` and `__Rest`, but not `_rest` or `_1`.
fn is_marked(name: &str) -> bool {
    name.starts_with('_') && name.trim_start_matches('_').starts_with(char::is_uppercase)
}

fn of_single(
    context: &Context,
    written: &WrittenTerm,
    name: &str,
    place: Span,
    scope: &str,
) -> Finding {
    let project = context.project;
    let finding = context.finding(
        Code::SingletonVariable,
        place,
        format!("`{name}` occurs only once{scope}"),
    );
    let others = written.variables.iter().flatten().map(|it| it.as_str()).filter(|it| *it != name);
    let (help, text) = match nearest(name, others.filter(|it| !it.starts_with('_'))) {
        Some(other) => (format!("did you mean `{other}`?"), other.to_owned()),
        None => (format!("if it is not needed, write `_{name}`"), format!("_{name}")),
    };
    finding.help(help).fix(Fix::likely([Edit::new(project, place, text)]))
}

fn of_marked(
    context: &Context,
    written: &WrittenTerm,
    name: &str,
    places: &[Span],
    run: &Run,
) -> Finding {
    let (project, plain) = (context.project, name.trim_start_matches('_'));
    let message = format!("`{name}` is marked as occurring once, and occurs again");
    let finding = context
        .finding(Code::SingletonVariable, places[0], message)
        .with(project, places[1], "here");
    let mut others =
        written.variables.iter().flatten().map(|it| it.as_str()).filter(|it| *it != name);
    let is_free = others.all(|it| it.trim_start_matches('_') != plain);
    let edits = places.iter().filter(|_| is_free).map(|place| Edit::new(project, *place, plain));
    finding
        .help(format!("write `{plain}` if they are one variable, and `_` if not"))
        .fix(Fix::certain_if(run.alone.is_empty(), edits))
}

/// The variables of some goals, over all the ways through them.
#[derive(Default)]
struct Runs(FxHashMap<VarId, Run>);

#[derive(Default)]
struct Run {
    /// The occurrences that no way has together with another.
    alone: Vec<Span>,
    /// Those of them under a `\+`, which later goals do not see.
    negated: usize,
    /// Some way has it twice.
    is_shared: bool,
}

impl Runs {
    fn of_clause(project: &Project, written: &WrittenTerm) -> Runs {
        let walk = |extra| Walk { project, module: written.module, extra };
        match written.term.parts() {
            Some((":-" | "=>", [head, body])) => Runs::of_data(head).then(walk(0).goal(body)),
            Some(("-->" | "==>", [head, body])) => Runs::of_data(head).then(walk(2).goal(body)),
            _ => Runs::of_data(&written.term),
        }
    }

    fn of_data(term: &Term) -> Runs {
        let mut runs = Runs::default();
        for (var, span) in term.subterms().filter_map(|it| Some((it.as_var()?, it.span))) {
            runs.add(var, Run { alone: vec![span], ..Run::default() });
        }
        runs
    }

    fn then(mut self, later: Runs) -> Runs {
        later.0.into_iter().for_each(|(var, run)| self.add(var, run));
        self
    }

    fn add(&mut self, var: VarId, later: Run) {
        match self.0.get_mut(&var) {
            Some(run) => {
                run.is_shared = true;
                run.alone.truncate(run.negated);
            }
            None => _ = self.0.insert(var, later),
        }
    }

    fn or(mut self, other: Runs) -> Runs {
        for (var, run) in other.0 {
            let own = self.0.entry(var).or_default();
            own.alone.extend(run.alone);
            own.is_shared |= run.is_shared;
        }
        self
    }
}

#[derive(Clone, Copy)]
struct Walk<'p> {
    project: &'p Project,
    module: ModuleId,
    /// Two in a grammar body.
    extra: usize,
}

impl Walk<'_> {
    fn goal(self, goal: &Term) -> Runs {
        match (goal.parts(), &branches(goal)[..]) {
            (Some((",", [_, _])), _) => conjuncts(goal)
                .into_iter()
                .map(|it| self.goal(it))
                .fold(Runs::default(), Runs::then),
            (Some(("{}", [inner])), _) if self.extra > 0 => Walk { extra: 0, ..self }.goal(inner),
            (Some(("\\+", [inner])), _) => {
                let mut runs = self.goal(inner);
                runs.0.values_mut().for_each(|run| run.negated = run.alone.len());
                runs
            }
            (Some(_), []) => self.call(goal),
            (None, _) => Runs::of_data(goal),
            (_, all) => all.iter().fold(Runs::default(), |runs, branch| {
                let condition = branch.condition.map(|it| self.goal(it)).unwrap_or_default();
                runs.or(condition.then(self.goal(branch.body)))
            }),
        }
    }

    fn call(self, goal: &Term) -> Runs {
        let Some((name, arguments)) = goal.callable() else { return Runs::default() };
        let meta = self.project.meta_arguments(self.project.resolve(
            self.module,
            name,
            arguments.len() + self.extra,
        ));
        let is_goal = |at: &usize| meta.get(*at) == Some(&MetaArgument::Closure(0));
        let (goals, data): (Vec<_>, Vec<_>) = (0..arguments.len()).partition(is_goal);
        let mut runs =
            data.iter().map(|at| Runs::of_data(&arguments[*at])).fold(Runs::default(), Runs::then);
        for at in goals {
            runs = runs.then(Walk { extra: 0, ..self }.goal(&arguments[at]));
        }
        runs
    }
}
