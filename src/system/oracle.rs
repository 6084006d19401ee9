//! Holds the table and the models against the real systems, by calling the real predicates.
//!
//! The checks themselves are Prolog programs, in `tests/oracle`. Each prints a line for a fault.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::{Builtin, Condition, Flow, Kind, model, notation, summary, system_predicate, table};
use crate::syntax::{Constant, Dialect};

/// The libraries whose predicates can be called with any terms, since they touch nothing outside.
const HARMLESS: &str = "assoc base32 base64 codesio ctypes date dcg_basics dcg_high_order dicts heaps \
    json lists occurs ordsets oset pairs prolog_code prolog_format rbtrees sort strings swi_option terms \
    ugraphs url utf8 varnumbers";

/// A way to run one of the scripts, with the facts beside it.
#[derive(Clone, Copy)]
enum Swi {
    /// The installed `swipl`, and the goal that it runs.
    Installed(&'static str),
    /// Version 10, from npm's `swipl-wasm`. It has no threads and few packages.
    Wasm,
}

const INSTALLED: Swi = Swi::Installed("main");

#[test]
#[ignore = "needs swipl and swipl-wasm"]
fn the_table_describes_the_real_predicates() {
    let mut entries = table::entries(Dialect::Swi);
    // The forms of `./3` hold only for the functions that they are chosen for.
    entries.retain(|(module, it)| it.name == it.plain_name() && !module.starts_with("scryer_"));
    let facts = || entries.iter().map(|(module, it)| entry_fact(module, it));
    assert_no_faults(&faults(INSTALLED, "builtins.pl", facts()));
    assert_no_faults(&faults(Swi::Wasm, "builtins.pl", facts().chain(["may_lack.\n".to_owned()])));
}

#[test]
#[ignore = "needs swipl and swipl-wasm"]
fn the_summaries_describe_the_real_predicates() {
    for system in [INSTALLED, Swi::Wasm] {
        let harmless = summary::all().filter(|(module, builtin)| {
            HARMLESS.split_whitespace().any(|it| it == *module) && builtin.unfollowed.is_none()
        });
        let facts =
            harmless.map(|(module, it)| entry_fact(module, it)).chain(["may_lack.\n".to_owned()]);
        assert_no_faults(&faults(system, "builtins.pl", facts));
    }
}

#[test]
#[ignore = "needs swipl and gprolog"]
fn the_table_describes_gnu_prolog() {
    assert_describes(Dialect::Gnu, "3", |script, goal| {
        ["gprolog", "--init-goal", &format!("consult('{script}'), {goal}")].map(String::from).into()
    });
}

#[test]
#[ignore = "needs swipl, and HORNSCOPE_SCRYER to name scryer-prolog"]
fn the_table_describes_scryer() {
    let program = std::env::var("HORNSCOPE_SCRYER").expect("HORNSCOPE_SCRYER names scryer-prolog");
    assert_describes(Dialect::Scryer, "30", |script, goal| {
        [&program, script, "-g", goal].map(String::from).into()
    });
}

/// Holds the built-ins of a dialect against the system that `command` starts with a script and a goal.
fn assert_describes(dialect: Dialect, seconds: &str, command: impl Fn(&str, &str) -> Vec<String>) {
    let mut entries = table::entries(dialect);
    entries.retain(|(module, it)| {
        *module == "system" && system_predicate(dialect, it.name, it.arguments.len()).is_some()
    });
    // It destroys the strings in its argument: mthom/scryer-prolog#3231.
    entries.retain(|(_, it)| (dialect, it.name) != (Dialect::Scryer, "acyclic_term"));
    let folder = with_facts(entries.iter().map(|(module, it)| entry_fact(module, it)));
    assert_no_faults(&run(Swi::Installed("calls"), "others.pl", folder.path()));
    let text = |name| {
        std::fs::read(folder.path().join(name)).map(|it| String::from_utf8_lossy(&it).into_owned())
    };
    let (count, mut first) = (text("calls.txt").unwrap().lines().count(), 0);
    // A call may loop or overflow a stack. The system is then started again with the next one.
    while first < count {
        let command =
            command(&script("run_calls.pl").to_string_lossy(), &format!("run_calls({first})"));
        let mut process = Command::new("timeout");
        process.args(["-s", "KILL", seconds]).args(command).current_dir(folder.path());
        process.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).status().unwrap();
        let events = text("events.txt").expect("the system is installed");
        let next = events.matches("started(").count();
        assert!(next > first, "the system has run nothing");
        std::fs::write(folder.path().join("events.txt"), events + " .\n").unwrap();
        first = next;
    }
    assert_no_faults(&run(Swi::Installed("judge"), "others.pl", folder.path()));
}

#[test]
#[ignore = "needs swipl"]
fn a_wrong_entry_is_caught() {
    for (line, fault) in [
        ("no_such_builtin(@any)", "is not defined"),
        ("atom_length(+atom, ?integer)", "no_error_for(1)"),
        ("atomic(@atom)", "accepts(1)"),
        ("is(?integer, +evaluable)", "kind_of(1)"),
        ("functor(@nonvar, ?atomic, ?integer)", "binds_an_input"),
        ("term_variables(@any, ?list(any))", "aliases_without_a_flow"),
        ("arg(?integer, +compound, ?any) same(2, 3)", "not(same(2,3))"),
        ("arg(?integer, +compound, ?any) part(3, 2) semidet", "semidet"),
        ("succ(?integer, ?integer) det(-, _)", "-det"),
        ("put_attr(?any, +atom, ?any)", "delays"),
        ("nl never", "succeeds"),
        ("atom_length(+text, ?natural) checks(2)", "no_error_for(2)"),
        ("atom_codes(?text, ?text) det(_, -) gives(_, list(atom))", "gives(2)"),
        ("length(?any, ?any) within(1, 2)", "not(within(1,[2]))"),
    ] {
        let found = faults(
            INSTALLED,
            "builtins.pl",
            [entry_fact("system", &notation::parse(line).unwrap())],
        );
        assert!(found.contains(fault), "`{line}` should give `{fault}`, and gives:\n{found}");
    }
}

#[test]
#[ignore = "needs swipl"]
fn the_models_cover_the_real_predicates() {
    let facts = || {
        model::models().flat_map(|found| {
            found
                .modules()
                .map(move |module| model_fact(module, found.name, found.arity, found.clauses))
        })
    };
    assert_no_faults(&faults(INSTALLED, "models.pl", facts()));
    assert_no_faults(&faults(Swi::Wasm, "models.pl", facts()));
}

#[test]
#[ignore = "needs swipl"]
fn a_wrong_model_is_caught() {
    for (clauses, fault) in [
        ("member(X, [X|_]).", "misses_an_answer"),
        ("member(X, [X|_]) :- !. member(X, [_|Xs]) :- member(X, Xs).", "answers_too_seldom"),
        ("member(_, _).", "cannot_fail"),
    ] {
        let found = faults(INSTALLED, "models.pl", [model_fact("lists", "member", 2, clauses)]);
        assert!(found.contains(fault), "`{clauses}` should give `{fault}`, and gives:\n{found}");
    }
}

fn assert_no_faults(faults: &str) {
    assert!(faults.is_empty(), "the system disagrees:\n{faults}");
}

/// What a script prints about `facts`.
fn faults(system: Swi, name: &str, facts: impl IntoIterator<Item = String>) -> String {
    run(system, name, with_facts(facts).path())
}

fn with_facts(facts: impl IntoIterator<Item = String>) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("facts.pl"), String::from_iter(facts)).unwrap();
    folder
}

fn script(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/oracle").join(name)
}

fn run(system: Swi, name: &str, folder: &Path) -> String {
    let mut command = Command::new("timeout");
    match system {
        Swi::Installed(goal) => {
            command.args(["900", "swipl", "-q", "-f", "none", "-g", goal, "-t", "halt(0)"]);
            command.arg(script(name)).arg("facts.pl")
        }
        Swi::Wasm => command.args(["900", "node"]).arg(script("swipl_wasm.js")).arg(script(name)),
    };
    let output = command.current_dir(folder).stdin(Stdio::null()).output().expect("`timeout` runs");
    let printed = String::from_utf8_lossy(&output.stdout).into_owned();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "swipl: {}\n{printed}{errors}", output.status);
    printed
}

fn model_fact(module: &str, name: &str, arity: usize, clauses: &str) -> String {
    format!("model({module}, {}, {arity}, {clauses:?}).\n", quoted(name))
}

fn entry_fact(module: &str, builtin: &Builtin) -> String {
    let name = quoted(builtin.plain_name());
    let arguments = list(&builtin.arguments, |it| format!("{}-{}", word(it.role), kind(&it.kind)));
    let flows = list(&builtin.flows, flow);
    let modes = list(&builtin.modes, |mode| {
        let [conditions, results] = [&mode.conditions, &mode.results].map(|it| list(it, condition));
        format!("{conditions}-{}-{results}", word(mode.determinism))
    });
    let flags = [
        builtin.never_succeeds.then_some("never"),
        builtin.delays.then_some("delays"),
        builtin.unfollowed.and(Some("unfollowed")),
    ];
    let checks = builtin.checked.iter().map(|at| format!("checks({})", at + 1));
    let flags = list(flags.into_iter().flatten().map(str::to_owned).chain(checks), |it| it);
    format!("entry({module}:({name}), {arguments}, {flows}, {modes}, {flags}).\n")
}

fn flow(flow: &Flow) -> String {
    match *flow {
        Flow::Same(left, right) => format!("same({}, {})", left + 1, right + 1),
        Flow::Elements { from, to } => format!("elements({}, {})", from + 1, to + 1),
        Flow::Copy { from, to } => format!("copy({}, {})", from + 1, to + 1),
        Flow::Part { part, wholes } | Flow::Within { part, wholes } => {
            let name = if flow.binds(part) { "part" } else { "within" };
            format!("{name}({}, {})", part + 1, list(wholes.iter(), |at| (at + 1).to_string()))
        }
    }
}

fn quoted(name: &str) -> String {
    format!("'{}'", name.replace('\\', "\\\\").replace('\'', "\\'"))
}

fn condition(condition: &Condition) -> String {
    match condition {
        Condition::Free => "free".to_owned(),
        Condition::Is(wanted) => format!("is({})", kind(wanted)),
    }
}

fn kind(of: &Kind) -> String {
    match of {
        Kind::List(element) => format!("list({})", kind(element)),
        Kind::Exactly(Constant::Atom(atom)) => format!("exactly(({}))", quoted(atom.as_str())),
        Kind::Exactly(_) => "exactly([])".to_owned(),
        Kind::Term(name, args) => {
            format!("term(({}), {})", quoted(name.as_str()), list(args, kind))
        }
        Kind::Either(kinds) => format!("either({})", list(kinds, kind)),
        simple => word(simple),
    }
}

/// The name of a variant, as an atom.
fn word(variant: impl std::fmt::Debug) -> String {
    format!("{variant:?}").to_lowercase()
}

fn list<T>(items: impl IntoIterator<Item = T>, show: impl Fn(T) -> String) -> String {
    format!("[{}]", items.into_iter().map(show).collect::<Vec<_>>().join(", "))
}
