//! The results that the papers print.

use hornscope::DomainKind::{Depth, Ground, Inst, Pos, Sharing};
use hornscope::{Engine, Options, Order, PointState, Successes};

use crate::command::hornscope;
use crate::table::{DOMAINS, ENGINES, agreed, options, project, rows, with};

const APPEND: &str = "append([], Y, Y).  append([U|X], Y, [U|Z]) :- append(X, Y, Z).\n";

fn points(text: &str, options: Options, name: &str) -> Vec<PointState> {
    let (project, options) = (project(text), with(options, |it| it.points = true));
    let [first, others @ ..] = ENGINES.map(|engine| {
        let analysis = project.analyze(&with(options.clone(), |it| it.engine = engine)).unwrap();
        analysis.predicates.into_iter().find(|it| it.name == name).unwrap().points.unwrap()
    });
    others.iter().for_each(|other| assert_eq!(format!("{first:?}"), format!("{other:?}")));
    first
}

mod marriott_sondergaard_jones {
    use super::*;

    fn exact(entry: &str) -> Options {
        with(options(Depth, &[entry]), |it| {
            (it.successes, it.depth) = (Successes::Set, hornscope::Depth::Fixed(5))
        })
    }

    #[test]
    fn example_5_3_has_two_answers() {
        let text = format!("{APPEND} query(X, Y) :- append(X, Y, [a]).");
        assert_eq!(
            rows(&text, &exact("query/2"), "query"),
            ["(any, any) => ([], [a])", "(any, any) => ([a], [])"]
        );
    }

    #[test]
    fn example_6_1_lacks_the_extra_answer_of_the_lax_semantics() {
        let text = "q(X, Y, Z) :- p(X, Y), r(X, Y, Z).  p(a, _).  p(_, a).  r(_, V, V).";
        assert_eq!(
            rows(text, &exact("q/3"), "q"),
            ["(any, any, any) => (a, V1:any, V1)", "(any, any, any) => (any, a, a)"]
        );
    }

    #[test]
    fn example_7_6() {
        assert_eq!(
            rows(APPEND, &options(Pos, &["append(any,any,any)"]), "append"),
            ["true => A3 <-> A1 & A2"]
        );
        assert_eq!(
            rows(APPEND, &options(Pos, &["append(any,any,ground)"]), "append"),
            ["A3 => A1 & A2 & A3"]
        );
    }

    #[test]
    fn example_7_7() {
        let text = format!("{APPEND} rev([], []).  rev([X|Y], Z) :- append(U, [X], Z), rev(Y, U).");
        let options = options(Pos, &["rev(ground,any)"]);
        assert_eq!(rows(&text, &options, "rev"), ["A1 => A1 & A2"]);
        let point = &points(&text, options, "rev")[1];
        assert_eq!((point.clause, point.goal, point.text.as_str()), (2, 2, "X & Y & (Z <-> U)"));
    }

    #[test]
    fn section_9_gives_four_clauses() {
        let printed = hornscope(&["magic", "-", "--entry", "append(any,any,any)"], APPEND).ok();
        let expected = [
            "append([],Y,Y) :- call_append([],Y,Y).",
            "append([U|X],Y,[U|Z]) :- call_append([U|X],Y,[U|Z]), append(X,Y,Z).",
            "call_append(X,Y,Z) :- call_append([U|X],Y,[U|Z]).",
            "call_append(_,_,_).",
        ];
        assert_eq!(printed.lines().filter(|line| !line.is_empty()).collect::<Vec<_>>(), expected);
    }
}

mod jorgensen {
    use super::*;

    const SWAP: &str = "p(a, _).  p(X, Y) :- p(Y, X).";

    fn independent(domain: hornscope::DomainKind) -> Options {
        with(options(domain, &[]), |it| (it.goal_independent, it.engine) = (true, Engine::Chaotic))
    }

    #[test]
    fn examples_4_1_and_4_3_take_three_scans() {
        assert_eq!(rows(SWAP, &independent(Ground), "p"), ["(any, any) => (any, any)"]);
        assert_eq!(rows(SWAP, &independent(Pos), "p"), ["true => A1 | A2"]);
        assert_eq!(project(SWAP).analyze(&independent(Ground)).unwrap().stats.work.scans, Some(3));
    }

    #[test]
    fn example_5_1_each_pattern_succeeds_with_itself() {
        let all =
            options(Ground, &["p(ground,ground)", "p(ground,any)", "p(any,ground)", "p(any,any)"]);
        let patterns = ["(ground, ground)", "(ground, any)", "(any, ground)", "(any, any)"];
        assert_eq!(
            rows(SWAP, &all, "p"),
            patterns.map(|pattern| format!("{pattern} => {pattern}"))
        );
    }

    /// A clause that rotates the arguments loses one of them at each scan.
    fn rotation(arity: usize) -> String {
        let variables: Vec<String> = (0..arity).map(|at| format!("X{at}")).collect();
        let (head, rotated) =
            (variables.join(","), [&variables[1..], &variables[..1]].concat().join(","));
        format!("p({}_).  p({head}) :- p({rotated}), p({rotated}).", "a,".repeat(arity - 1))
    }

    #[test]
    fn propositions_4_3_and_5_2_bound_the_scans_of_a_clause() {
        for arity in 2..6 {
            let (atoms, height, size) = (2, arity as u64 + 1, 1 << arity);
            let project = project(&rotation(arity));
            let most = |options: &Options| {
                project.analyze(options).unwrap().stats.work.most_scans.unwrap()
            };
            let bottom_up = most(&independent(Ground));
            assert!(
                (arity as u64..=atoms * height).contains(&bottom_up),
                "{bottom_up} at arity {arity}"
            );

            let entry = format!("p({}any)", "ground,".repeat(arity - 1));
            let top_down =
                most(&with(options(Ground, &[&entry]), |it| it.engine = Engine::Chaotic));
            assert!(
                (arity as u64..=atoms * height * size).contains(&top_down),
                "{top_down} at arity {arity}"
            );
        }
    }
}

mod debray {
    use super::*;

    #[test]
    fn example_3_3_inherits_through_lists() {
        let text = "p(M, [E|L], [E|U1], U2) :- seen(M, E, L, U1, U2).  seen(_, _, _, _, _).";
        let seen = rows(text, &options(Inst, &["p(integer,list(integer),any,any)"]), "seen");
        assert_eq!(seen, ["(int, int, intlist, any, any) => (int, int, intlist, any, any)"]);
    }

    #[test]
    fn definition_4_1_joins_nothing() {
        let text = "top :- p(X, Y), q(X, Y).  p(1, _).  p(_, [a]).  q(_, _).";
        let sets = with(options(Inst, &["top/0"]), |it| it.successes = Successes::Set);
        assert_eq!(
            rows(text, &sets, "p"),
            ["(any, any) => (any, clist)", "(any, any) => (int, any)"]
        );
        assert_eq!(
            rows(text, &sets, "q"),
            ["(int, any) => (int, any)", "(any, clist) => (any, clist)"]
        );
    }

    #[test]
    fn definition_5_2_calls_see_only_their_predecessors() {
        let parts = "a(1).  b(X, f(X)).  c(_, _).";
        let sequential = format!("top(X, Y) :- a(X), b(X, Y), c(X, Y).  {parts}");
        let ordered = options(Inst, &["top/2"]);
        let unordered = with(ordered.clone(), |it| it.order = Order::Any);
        assert_eq!(rows(&sequential, &ordered, "b"), ["(int, any) => (int, c)"]);
        assert_eq!(rows(&sequential, &unordered, "b"), ["(any, any) => (any, nv)"]);
        assert_eq!(rows(&sequential, &unordered, "top"), rows(&sequential, &ordered, "top"));

        let partial = format!("top(X, Y) :- (a(X) & b(X, Y)), c(X, Y).  {parts}");
        assert_eq!(rows(&partial, &ordered, "b"), ["(any, any) => (any, nv)"]);
        assert_eq!(rows(&partial, &ordered, "c"), ["(int, c) => (int, c)"]);
    }

    #[test]
    fn lemma_4_1_keeps_any_order_to_domains_closed_under_substitution() {
        for (domain, is_closed) in
            DOMAINS.into_iter().zip([true, true, true, true, false, false, false])
        {
            let flagged = project("p :- q, q.  q.")
                .analyze(&with(options(domain, &[]), |it| it.order = Order::Any));
            let written = project("p :- q & q.  q.").analyze(&options(domain, &[]));
            for result in [flagged, written] {
                assert_eq!(result.is_ok(), is_closed);
                assert!(
                    result.err().is_none_or(|error| error
                        .to_string()
                        .contains("closed under substitution"))
                );
            }
        }
    }

    #[test]
    fn example_6_2_cuts_at_depth_2() {
        assert_eq!(rows("p(f(g(f(g(_))))).", &options(Depth, &[]), "p"), ["(any) => (f(g(nv)))"]);
    }

    #[test]
    fn section_6_ends_with_a_fixed_and_with_an_adaptive_depth() {
        let text = "top :- p(0).  p(X) :- p([X]).";
        let calls =
            |depth| rows(text, &with(options(Depth, &["top/0"]), |it| it.depth = depth), "p");
        let failing = |calls: &[&str]| {
            calls.iter().map(|call| format!("({call}) => fails")).collect::<Vec<_>>()
        };
        assert_eq!(
            calls(hornscope::Depth::Fixed(2)),
            failing(&["0", "[0]", "[[clist]]", "[[int]]", "[[intlist]]"])
        );
        assert_eq!(
            calls(hornscope::Depth::Auto),
            failing(&["0", "[clist|intlist]", "[intlist|intlist]", "[int|intlist]"])
        );
    }
}

mod muthukumar_hermenegildo {
    use super::*;

    const QSORT: &str = "
        :- qmode(qsort(Xs,Ys,[]), [[Ys]]).
        qsort([], A, A).
        qsort([C|D], A, B) :- partition(D,C,E,F), qsort(F,G,B), qsort(E,A,[C|H]), G = H.
        partition([], _, [], []).
        partition([C|D], A, B, [C|E]) :- C > A, !, partition(D,A,B,E).
        partition([C|D], A, [C|E], B) :- C =< A, partition(D,A,E,B).";

    fn sharing(name: &str) -> Vec<String> {
        let groups = |point: PointState| {
            point.sharing.unwrap().iter().map(|group| group.concat()).collect::<Vec<_>>().join(" ")
        };
        points(QSORT, options(Sharing, &[]), name).into_iter().map(groups).collect()
    }

    #[test]
    fn table_1() {
        assert_eq!(sharing("partition"), ["B E"; 5]);
        assert_eq!(sharing("qsort"), ["A B E F G H", "A B G H", "A BG H", "AH BG"]);
    }

    /// Section 4's algorithm would keep the first success of `q/2`, found while `p/2` had only one.
    #[test]
    fn section_4_1_mutual_recursion_is_iterated_to_the_end() {
        let text = "p(a, a).  p(X, Y) :- q(X, Y).  q(X, _) :- p(_, X).";
        assert_eq!(rows(text, &options(Ground, &["p/2"]), "q"), ["(any, any) => (any, any)"]);
        let analysis = agreed(&project(text), &options(Pos, &["p/2"]), &ENGINES);
        assert!(
            analysis
                .predicates
                .iter()
                .all(|it| it.patterns[0].success.as_ref().unwrap().text == "true")
        );
    }
}
