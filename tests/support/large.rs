//! Programs that are large in one direction each.

/// A name and a text with `top/0`, for each limit in the docs, at `1 / shrink` of its size.
pub fn programs(shrink: usize) -> Vec<(&'static str, String)> {
    let joined = |count: usize, by: &str, part: &dyn Fn(usize) -> String| {
        (0..count).map(part).collect::<Vec<_>>().join(by)
    };
    let (many, chain, goals) = (200_000 / shrink, 100_000 / shrink, 3_000);
    let list = joined(many, ",", &|at| at.to_string());
    let facts = joined(many, "\n", &|at| format!("f({at}, a{at})."));
    let links = joined(chain, "\n", &|at| format!("p{at}(X) :- p{}(X).", at + 1));
    let body = joined(goals, ", ", &|at| format!("step(X{at}, X{})", at + 1));
    let wide = joined(80, ",", &|at| format!("X{at}"));
    let rotated = joined(80, ",", &|at| format!("X{}", (at + 1) % 80));
    let paired = joined(40, ",", &|at| format!("f(X{at}),X{at}"));
    let choices = joined(60, ", ", &|at| format!("(X{at} = a ; X{} = f(X{at}))", at + 1));
    let chosen = joined(61, ",", &|at| format!("X{at}"));
    vec![
        (
            "list",
            format!(
                "top :- last_of([{list}], _).\nlast_of([X], X).\nlast_of([_|T], X) :- last_of(T, X).\n"
            ),
        ),
        ("facts", format!("top :- f(X, _), f(X, _).\n{facts}\n")),
        ("chain", format!("top :- p0(_).\n{links}\np{chain}(end).\n")),
        ("body", format!("top :- X0 = a, {body}.\nstep(X, f(X)).\n")),
        (
            "arity",
            format!("top :- w({wide}), w({wide}).\nw({paired}).\nw({wide}) :- w({rotated}).\n"),
        ),
        ("disjunctions", format!("top :- {choices}, use([{chosen}]).\nuse(_).\n")),
    ]
}
