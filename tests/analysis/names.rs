//! Which predicates an unknown goal is taken to call.

use hornscope::{LoadOptions, Options, Project};

/// The predicates among `yes/0..3` and `no/0..3` that have a pattern, in a module that exports `go/1`.
fn reached(text: &str) -> String {
    let text = format!(
        ":- module(m, [go/1]).  {text}
         yes. yes(_). yes(_, _). yes(_, _, _). no. no(_). no(_, _). no(_, _, _)."
    );
    let project = Project::from_text("m.pl", &text, &LoadOptions::default()).unwrap();
    let analysis = project.analyze(&Options::default()).unwrap();
    let reached = analysis.predicates.iter().filter(|it| !it.patterns.is_empty());
    let reached = reached.filter(|it| ["yes", "no"].contains(&&*it.name));
    reached.map(|it| format!("{}/{}", it.name, it.arity)).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_name_is_followed_to_its_goal() {
    for (text, expected) in [
        ("go(_) :- pick(G, _), call(G, 1).  pick(yes, no).", "yes/1"),
        ("go(_) :- id(yes, G), id(no, H), write(H), G.  id(X, X).", "yes/0"),
        ("go(_) :- append([yes(1)], [], L), member(G, L), G, member(_, [no]).", "yes/1"),
        ("go(_) :- member(_-G, [no-yes]), G.", "yes/0"),
        (
            "go(_) :- keep([name(no)]), run([goal(yes)]).  keep(_).  run(Os) :- option(goal(G), Os), call(G, 1, 2).",
            "yes/2",
        ),
        ("go(_) :- get(D), call(D.goal).  get(D) :- D = _{goal: yes}.", "yes/0"),
        ("go(_) :- get_dict(G, t{yes: 1}, _), call(G, 1).", "yes/1"),
        ("go(_) :- dict_pairs(t{yes: 1}, _, [G-_]), G.", "yes/0"),
        ("go(_) :- dict_create(D, t, [yes=1]), get_dict(G, D, _), G.", "yes/0"),
        ("go(_) :- pick(K), put_dict(K, t{}, 1, D), get_dict(G, D, _), G.  pick(yes).", "yes/0"),
        ("go(_) :- _ = m{}.yes(1).", "yes/3"),
        ("go(_) :- G = m{}.pick(), G.  pick(_, yes).", "yes/0"),
        ("go(_) :- thread_create(throw(yes), T), thread_join(T, exception(G)), G.", "yes/0"),
        (":- dynamic h/2.  go(_) :- assertz(h(yes, no)), h(G, _), G.", "yes/0"),
        (":- dynamic h/1.  go(_) :- fact(F), assertz(F), h(G), G.  fact(h(yes)).", "yes/0"),
        (":- dynamic r/1.  go(_) :- assertz((r(G) :- G)), r(yes).", "yes/0"),
        ("go(_) :- findall(G, pick(G, _), Gs), maplist(call, Gs).  pick(yes, no).", "yes/0"),
        ("go(_) :- catch(throw(yes), G, G).", "yes/0"),
        ("go(_) :- nb_setval(k, yes), nb_setval(j, no), nb_getval(k, G), G.", "yes/0"),
        ("go(_) :- pick(G), G.  pick((yes, \\+ yes(no))).", "yes/0 yes/1"),
        ("go(_) :- pick(G), G.  pick(run(yes)).  run(G) :- G.", "yes/0"),
        ("go(_) :- pick(M), call(M, G), G.  pick(make).  make(yes).", "yes/0"),
        ("go(X) :- wait(X, G), G = yes.  wait(X, G) :- freeze(X, G).", "yes/0"),
        ("go(_) :- pick(G), phrase(G, []).  pick((yes(1), [no])).", "yes/3"),
    ] {
        assert_eq!(reached(text), expected, "{text}");
    }
}

#[test]
fn a_name_that_is_built_reaches_every_arity() {
    for text in [
        "go(_) :- pick(N, _), G =.. [N, 1], G.  pick(yes, no).",
        "go(_) :- pick(N, _), functor(G, N, 2), G.  pick(yes, no).",
        "go(_) :- extend_goal(yes(1), [a], G), G.",
        "go(_) :- pi_head(yes/2, G), G.",
        "go(_) :- merge_options([yes=1], [], [G|_]), G.",
        "go(F) :- csv_read_file(F, Rows, [functor(yes)]), maplist(call, Rows).",
        "go(_) :- dcg_translate_rule((g --> yes), C), assertz(C).",
        "go(X) :- atom_concat(ye, X, N), G =.. [N|X], G.",
    ] {
        assert_eq!(reached(text), "yes/0 yes/1 yes/2 yes/3", "{text}");
    }
    assert_eq!(reached("go(X) :- atomic_list_concat([ye, X], G), call(G, 1)."), "yes/1");
}

#[test]
fn an_interpreter_reaches_only_what_it_is_given() {
    let solve = "solve((A, B)) :- !, solve(A), solve(B).
        solve(G) :- clause(G, B), solve(B).
        solve(G) :- G.
        first :- second.  second :- yes(1).  other :- no(1).";
    assert_eq!(reached(&format!("go(_) :- pick(G), solve(G).  pick(first).  {solve}")), "yes/1");
    assert_eq!(reached(&format!("go(G) :- solve(G).  {solve}")), "");
}

#[test]
fn a_closure_from_outside_names_only_what_is_handed_out() {
    assert_eq!(reached("go(G) :- G, write(no), keep(no).  keep(_)."), "");
    assert_eq!(reached("go(G) :- call(G, yes(1)), write(no)."), "yes/2");
    assert_eq!(reached("go(handler(yes)).  go(G) :- G."), "yes/0");
    let declared = ":- meta_predicate go(0).  go(G) :- G.  go(_:f(no, m:yes)).";
    assert_eq!(reached(declared), "yes/0");
}

#[test]
fn a_bare_name_is_looked_up_where_it_is_called() {
    let texts = [
        ("a.pl", ":- module(a, [go/0]).  :- use_module(b).  go :- pick(G), G.  step.  next."),
        ("b.pl", ":- module(b, [pick/1]).  pick(step).  pick(b:next).  step.  next."),
    ];
    let project = Project::from_texts(&texts, &LoadOptions::default()).unwrap();
    let analysis = project.analyze(&Options::default()).unwrap();
    let unknown = analysis
        .predicates
        .iter()
        .filter(|it| it.patterns.iter().any(|it| it.is_from_unknown_goal));
    let unknown: Vec<String> = unknown.map(|it| format!("{}:{}", it.module, it.name)).collect();
    assert_eq!(unknown, ["a:step", "b:next"]);
}
