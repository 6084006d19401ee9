//! Turns the analyser's JSON into the Prolog terms that `real_runs.pl` reads.

use serde_json::Value;

/// The term `analysis(Options, Predicates)` for the output of one command.
pub fn analysis(options: &str, output: &Value) -> String {
    let domain = output["domain"].as_str().expect("the output names its domain");
    let as_sets = options.contains("--successes set");
    let predicates = list(items(&output["predicates"]).iter().map(|predicate| {
        let name = quoted(predicate["name"].as_str().expect("a predicate has a name"));
        let patterns = patterns(items(&predicate["patterns"]), domain, as_sets);
        let module = predicate["module"].as_str().filter(|module| *module != "user");
        let module = module.map_or(String::new(), |module| format!("({}):", quoted(module)));
        format!("({module}({name})/{})-{patterns}", predicate["arity"])
    }));
    format!("analysis({}, {predicates})", quoted(options))
}

/// An atom, as Prolog reads it.
pub fn quoted(text: &str) -> String {
    format!("'{}'", text.replace('\\', "\\\\").replace('\'', "\\'").replace('\n', "\\n"))
}

/// A Prolog list.
pub fn list(elements: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", Vec::from_iter(elements).join(", "))
}

/// When successes are kept as sets, the rows of one call make one pattern.
fn patterns(rows: &[Value], domain: &str, as_sets: bool) -> String {
    let mut groups: Vec<Vec<&Value>> = Vec::new();
    for row in rows {
        match groups.iter_mut().find(|group| as_sets && group[0]["call"] == row["call"]) {
            Some(group) => group.push(row),
            None => groups.push(vec![row]),
        }
    }
    list(groups.iter().map(|group| {
        let successes = group.iter().map(|row| &row["success"]).filter(|it| !it.is_null());
        let successes = list(successes.map(|success| claims(success, domain)));
        let determinism = group[0]["determinism"].as_str().unwrap_or("nondet");
        format!("pattern({}, {successes}, {determinism})", claims(&group[0]["call"], domain))
    }))
}

/// Everything that one call or success says.
fn claims(pattern: &Value, domain: &str) -> String {
    let terms =
        |field: &str| list(items(&pattern[field]).iter().map(|it| format!("({})", text(it))));
    let mut claims = vec![format!("args({})", terms("args"))];
    if domain == "pos" {
        claims.push(format!("pos({})", formula(text(&pattern["text"]))));
    }
    claims.extend(pattern.get("dependencies").map(|it| format!("pos({})", formula(text(it)))));
    if let Some(integers) = pattern.get("integers") {
        let test = |bound: &Value| match text(bound).splitn(3, ' ').collect::<Vec<_>>()[..] {
            [argument, relation, value] => format!("{}-'{relation}'({value})", &argument[1..]),
            _ => panic!("{bound} is no bound"),
        };
        claims.push(format!("integers({})", list(items(integers).iter().map(test))));
    }
    if let Some(sharing) = pattern.get("sharing") {
        let cliques = pattern.get("cliques").map_or("[]".to_owned(), Value::to_string);
        claims.push(format!("sharing({sharing}, {cliques})"));
    }
    for field in ["linear", "aliases", "equal"] {
        claims.extend(pattern.get(field).map(|positions| format!("{field}({positions})")));
    }
    if matches!(domain, "inst" | "depth" | "types") {
        claims.push(format!("types({domain}, {})", terms("types")));
    }
    list(claims)
}

/// A Pos formula as a term. It is split at its loosest operator, and `->` groups to the right.
fn formula(source: &str) -> String {
    let source = source.trim();
    for (operator, name) in [("<->", "iff"), ("->", "implies"), ("|", "or"), ("&", "and")] {
        if let Some((left, right)) = split_outside_parentheses(source, operator) {
            return format!("{name}({}, {})", formula(left), formula(right));
        }
    }
    if let Some(negated) = source.strip_prefix('~') {
        format!("not({})", formula(negated))
    } else if let Some(inner) = source.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) {
        formula(inner)
    } else if let Some(position) = source.strip_prefix('A') {
        format!("ground({position})")
    } else {
        assert!(matches!(source, "true" | "false"), "`{source}` is not a formula");
        source.to_owned()
    }
}

fn split_outside_parentheses<'a>(source: &'a str, operator: &str) -> Option<(&'a str, &'a str)> {
    let balanced = |text: &str| text.matches('(').count() == text.matches(')').count();
    let (at, _) = source.match_indices(operator).find(|&(at, _)| balanced(&source[..at]))?;
    Some((&source[..at], &source[at + operator.len()..]))
}

fn items(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("{value} is not an array"))
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("{value} is not a string"))
}
