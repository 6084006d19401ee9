//! What single clauses and directives become.

use super::*;
use crate::system::MetaArgument;

#[test]
fn grammar_rules_are_translated() {
    let project = program(
        r#"a --> [x], "y", b(1).   b(X) --> \+ a, !, {c(X)}.   c, [p] --> m:(a | call(d)).   d(G) --> G."#,
    );
    assert_eq!(project.clauses("a/2"), ["a(V0,V1):-V0=[x|V2],V2=[121|V3],b(1,V3,V1)"]);
    assert_eq!(project.clauses("b/3"), [r"b(X,V0,V1):-(\+a(V0,V3),V2=V0),(!,V4=V2),c(X),V1=V4"]);
    assert_eq!(project.clauses("c/2"), ["c(V0,V1):-(m:a(V0,V2);m:call(d,V0,V2)),V1=[p|V2]"]);
    assert_eq!(project.clauses("d/3"), ["d(G,V0,V1):-phrase(G,V0,V1)"]);
    assert!(project.one("a/2").is_grammar_rule);
}

#[test]
fn dict_access_stays_inside_goal_arguments() {
    let project = program(
        "p(D, L) :- each(q(D.a.b), [D.c|L]).  :- meta_predicate each(0, ?).  each(_, _).
         M.twice() := M.x.",
    );
    assert_eq!(
        project.clauses("p/2"),
        ["p(D,L):-'.'(D,c,V2),each(('.'(D,a,V0),'.'(V0,b,V1),q(V1)),[V2|L])"]
    );
    assert_eq!(project.clauses("twice/2"), ["twice(M,V0):-true,'.'(M,x,V1),V0=V1"]);
    assert!(project.one("twice/2").is_hook);
}

#[test]
fn single_sided_rules_keep_their_guard() {
    let project = program("p(X), X > 0 => q. p(_) => r. p(0).");
    let guards = project
        .one("p/1")
        .clauses
        .iter()
        .map(|it| Some(compact(it.guard.as_ref()?, &it.variables)));
    assert!(guards.eq([Some("X>0".to_owned()), Some("true".to_owned()), None]));
}

#[test]
fn declarations_set_properties() {
    let project = program(
        ":- dynamic seen/1, hits/2.  :- dynamic m:far/1 as incremental.  :- multifile [rule//1].
         :- meta_predicate run(1, ?), absent(0).  run(_, _).
         :- table path(_, lattice(shorter/3)), fib/1.  path(_, _).  fib(_).",
    );
    assert!(["seen/1", "hits/2", "m:far/1"].iter().all(|name| project.one(name).is_dynamic));
    assert!(project.one("rule/3").is_open);
    let meta = [MetaArgument::Closure(1), MetaArgument::Data];
    assert_eq!(project.one("run/2").meta.as_deref(), Some(&meta[..]));
    assert!(project.all("absent/1").is_empty());
    let modes = project.one("path/2").tabling.as_deref();
    assert!(matches!(modes, Some([TableMode::Index, TableMode::Joined(Some(_))])));
    assert!(project.one("fib/1").tabling.is_some() && project.directives.is_empty());
}

#[test]
fn other_prologs_declarations_are_read() {
    let project = program(
        ":- module(_, [p/2], [assertions]).
         :- entry p(A, B) : (list(A, num), var(B)).  :- qmode(p(g, f)).  :- mode p(+, -), q(?).
         :- pred p(A, B) : int(A) => int(B) + is_det.  :- det(p/2).
         p(A, B) :- q(A) & q(B).",
    );
    assert_eq!(project.diagnostics, []);
    let names: Vec<_> = project.declarations.iter().map(|it| it.term.parts().unwrap().0).collect();
    assert_eq!(names, ["entry", "qmode", "mode", "pred", "det"]);
    assert!(project.one("text:p/2").is_exported);
}

#[test]
fn directives_that_run_are_kept() {
    let project = program(":- initialization(main, main). :- dynamic(a/0), go. main(_).");
    assert_eq!(project.goals(), ["main", "go", "current_prolog_flag(argv,V0),main(V0)"]);
}

#[test]
fn test_units_inherit_and_run_their_options() {
    let project = program(
        ":- module(m, []). p(1).
         :- begin_tests(u, [setup(up)]).
         test(a, [cleanup(down), X == 1, forall(p(X))]) :- p(X).
         test(b, throws(x)) :- p(_).
         :- end_tests(u). q.",
    );
    let tests = project.one("plunit_u:test/2");
    let bodies: Vec<_> = tests.clauses.iter().map(|it| compact(&it.body, &it.variables)).collect();
    assert_eq!(bodies, ["p(X),(p(X),X==1;true),down", "catch(p(V0),V1,true)"]);
    assert!(tests.is_hook && !project.one("m:q/0").is_hook);
    assert_eq!(project.describe(project.resolve(tests.module, Atom::new("p"), 1)), "text.pl m:p/1");
    assert_eq!(project.goals(), ["up"]);
}

#[test]
fn records_and_persistent_facts_have_clauses_and_constraints_are_open() {
    let project = program(
        ":- use_module(library(record)). :- use_module(library(persistency)). :- use_module(library(chr)).
         :- record point(x:integer=0).  :- persistent score(who:atom).  :- chr_constraint leq/2.
         both @ leq(X, Y) \\ leq(Y, X) <=> ready | X = Y.",
    );
    for name in ["point_x/2", "set_x_of_point/3", "assert_score/1", "make_point/2"] {
        assert!(project.one(name).is_generated && project.one(name).is_as_written(), "{name}");
    }
    assert!(project.one("score/1").is_dynamic && project.one("leq/2").is_open);
    assert_eq!(project.clauses("leq/2"), ["leq(X,Y):-leq(Y,X),ready,X=Y"]);
    assert!(!project.is_incomplete("text.pl"));
}

#[test]
fn a_syntax_error_does_not_leave_its_predicate_undefined() {
    let project = program("main :- broken(1), absent.\n% A note.\nbroken(X) :- X X.\n3. after.");
    let problems: Vec<_> = project.diagnostics.iter().map(|it| it.problem).collect();
    assert_eq!(problems, [Problem::Syntax, Problem::Misplaced]);
    assert!(project.one("broken/1").is_open && !project.is_incomplete("text.pl"));
    assert_eq!(project.clauses("after/0").len(), 1);
}

#[test]
fn old_programs_are_read_as_meant() {
    let project = program("debugs(spy a). different('\\=').\n\u{1a}\n");
    assert_eq!(project.clauses("debugs/1"), ["debugs(spy(a)):-true"]);
    assert_eq!(project.one("different/1").clauses.len(), 1);
    assert!(project.diagnostics.iter().map(|it| it.problem).eq([Problem::Syntax]));
}

#[test]
fn a_missing_library_excuses_what_cannot_be_read() {
    let project = program(":- use_module(library(absent)). p(1). p(a with b).");
    assert!(project.diagnostics.iter().map(|it| it.problem).eq([Problem::UnknownOperator]));
    assert!(project.one("p/1").is_open);
}

#[test]
fn a_programs_own_predicate_is_no_declaration() {
    assert_eq!(program("record(_). :- record(a(b)).").goals(), ["record(a(b))"]);
}

#[test]
fn an_operator_that_a_module_declares_for_user_holds_in_that_module() {
    assert_eq!(program(":- module(m, []). :- user:op(700, xfx, <--). p(a <-- b).").diagnostics, []);
}
