//! What each domain can say.

use hornscope::DomainKind::{Depth, Inst, Pos, Sharing, Shfr, Types};
use hornscope::Mode;

use crate::constructs::seen;
use crate::table::{DOMAINS, ENGINES, agreed, options, project, rows};

fn modes(domain: hornscope::DomainKind, text: &str) -> Vec<Mode> {
    let analysis =
        agreed(&project(&format!("see(_). {text}")), &options(domain, &["top/0"]), &ENGINES);
    analysis.predicates[0].patterns.iter().map(|pattern| pattern.call.args[0]).collect()
}

#[test]
fn goals_meet_heads_as_terms() {
    for domain in DOMAINS {
        assert_eq!(modes(domain, "top :- p(f(X, _)), see(X).  p(f(a, _))."), [Mode::Ground]);
        assert_eq!(
            modes(domain, "top :- p(f(X, _)), see(X).  p(T) :- T = f(a, _)."),
            [Mode::Ground]
        );
        assert_eq!(modes(domain, "top :- p(g(X)), see(X).  p(f(a))."), []);
    }
    for domain in [Shfr, Types] {
        assert_eq!(modes(domain, "top :- p(f(X)), see(X).  p(f(_))."), [Mode::Free]);
    }
}

#[test]
fn formulas_read_as_a_person_would_write_them() {
    let success = |text| rows(text, &options(Pos, &[]), "p")[0].replace("true => ", "");
    assert_eq!(success("p(X, f(X, _))."), "A2 -> A1");
    assert_eq!(success("p(a, X, X, Y, Z, f(Y, Z))."), "A1 & (A2 <-> A3) & (A6 <-> A4 & A5)");
    assert_eq!(success("p(X, Y, f(X, Y, _))."), "A3 -> A1 & A2");
    assert_eq!(success("p(X, _, f(X, _)).  p(_, Y, f(Y, _))."), "A3 -> A1 | A2");
}

#[test]
fn wide_formulas_go_through_diagrams() {
    let variables: Vec<String> = (1..=24).map(|at| format!("X{at}")).collect();
    let text = format!("p({0}, f({0})).  q({0}, T) :- p({0}, T).", variables.join(","));
    let conjunction = (1..=24).map(|at| format!("A{at}")).collect::<Vec<_>>().join(" & ");
    assert_eq!(rows(&text, &options(Pos, &[]), "q"), [format!("true => A25 <-> {conjunction}")]);
}

#[test]
fn linearity_is_lost_through_an_alias() {
    let twin = "twin(pair(V, V)).  same(X, X).";
    for alias in ["A = B", "same(A, B)"] {
        assert_eq!(
            seen(Shfr, &format!("top :- {alias}, twin(B), see(A).  {twin}")),
            "(any) sharing [[A1]]"
        );
    }
    assert_eq!(
        seen(Shfr, "top :- pair(A), see(A).  pair(pair(_, _))."),
        "(any) sharing [[A1]] linear [A1]"
    );
    assert_eq!(seen(Shfr, "top :- A = f(A, _), see(A)."), "(any) sharing [[A1]]");
}

#[test]
fn sharing_falls_back_to_cliques_and_says_so() {
    let text = "top :- unknown(A, B, C, D, E, F, G, H, I), see(A, B, C, D, E, F, G, H, I).  see(A,B,_,_,_,_,_,_,_) :- A = B.";
    for domain in [Sharing, Shfr] {
        let analysis = agreed(&project(text), &options(domain, &["top/0"]), &ENGINES);
        assert_eq!(analysis.predicates[1].patterns[0].call.cliques, [Vec::from_iter(1..=9)]);
        let widened = analysis.widened.iter().map(|it| (it.predicate.as_str(), it.reason));
        assert!(widened.eq([("see/9", "pattern-size"), ("top/0", "pattern-size")]));
    }
}

#[test]
fn types_are_recursive_along_the_programs_own_recursion() {
    let tree = "tree(leaf).  tree(node(L, 1, R)) :- tree(L), tree(R).";
    assert_eq!(
        seen(Types, &format!("top :- tree(T), see(T).  {tree}")),
        "(rec(oneof([leaf]);term(node(self,integer,self))))"
    );
    let rows = "rows([]).  rows([R|Rs]) :- numlist(1, 3, R), rows(Rs).";
    assert_eq!(seen(Types, &format!("top :- rows(L), see(L).  {rows}")), "(list(list(integer)))");
    assert_eq!(
        seen(Types, "top :- p(X), see(X).  p(1).  p(2.0).  p(\"s\").  p(k-_)."),
        "(integer;float;string;term(-(oneof([k]),any)))"
    );
}

#[test]
fn a_long_literal_list_is_a_list_of_its_elements() {
    let text = format!("top :- see({:?}).", Vec::from_iter(0..500));
    assert_eq!(seen(Types, &text), "([integer|list(integer)])");
    assert_eq!(seen(Inst, &text), "(intlist)");
}

#[test]
fn what_a_later_goal_finds_reaches_an_earlier_unification() {
    let copy = "copy(Xs, Ys) :- ( Xs = [X|Rest] -> Ys = [X|More], copy(Rest, More) ; Ys = [] ).";
    assert_eq!(seen(Types, &format!("top :- copy([1,2], L), see(L).  {copy}")), "(list(integer))");
}

#[test]
fn depth_keeps_repeated_subterms() {
    assert_eq!(seen(Depth, "top :- p(X, Y), see(X, Y).  p(f(Z), Z)."), "(f(V1:any), V1)");
    assert_eq!(seen(Depth, "top :- p(X, Y), see(X, Y).  p(1, 1).  p(2, 2)."), "(V1:int, V1)");
}
