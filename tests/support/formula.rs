//! The meaning of the formulas that `pos` prints.

/// Each assignment that satisfies a formula over `A1`.., as `1,0,1`.
pub fn models(formula: &str, arity: usize) -> Vec<String> {
    let assignments = (0..1u32 << arity).filter(|bits| holds(formula, *bits));
    assignments
        .map(|bits| (0..arity).map(|at| (bits >> at & 1).to_string()).collect::<Vec<_>>().join(","))
        .collect()
}

fn holds(formula: &str, bits: u32) -> bool {
    let formula = formula.trim();
    let sides = |operator| {
        split(formula, operator).map(|(left, right)| (holds(left, bits), holds(right, bits)))
    };
    let connected = sides(" <-> ")
        .map(|(left, right)| left == right)
        .or_else(|| sides(" -> ").map(|(left, right)| !left || right))
        .or_else(|| sides(" | ").map(|(left, right)| left || right))
        .or_else(|| sides(" & ").map(|(left, right)| left && right));
    connected.unwrap_or_else(|| match formula.split_at(1) {
        ("(", rest) => holds(rest.strip_suffix(')').unwrap(), bits),
        ("A", number) => bits >> (number.parse::<u32>().unwrap() - 1) & 1 == 1,
        _ => formula.parse().unwrap(),
    })
}

/// The two sides of the first use of an operator outside parentheses.
pub fn split<'a>(formula: &'a str, operator: &str) -> Option<(&'a str, &'a str)> {
    let is_outside =
        |at: &usize| formula[..*at].matches('(').count() == formula[..*at].matches(')').count();
    let at = formula.match_indices(operator).map(|(at, _)| at).find(is_outside)?;
    Some((&formula[..at], &formula[at + operator.len()..]))
}
