//! A Pos pattern as a person would write it.

use biodivine_lib_bdd::{Bdd, BddVariable};
use rustc_hash::FxHashMap;

use super::Pattern;
use super::diagram::{self, FunctionId, Functions, Slot};

/// A function that needs more clauses is printed as the weaker one that the first of them make.
const CLAUSE_LIMIT: usize = 2_000;

/// The parts of each function that has been printed.
#[derive(Clone, Default)]
pub struct Formulas(FxHashMap<FunctionId, Vec<Part>>);

/// One conjunct, over the variables of a function.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    /// `A <-> B & C`.
    Definition(usize, Vec<usize>),
    /// `A & B -> C & D`.
    Implication(Vec<usize>, Vec<usize>),
    /// `A & B -> C | D`, or `C | D`.
    Choice(Vec<usize>, Vec<usize>),
}

/// The variables that a conjunction makes true, and those that it makes false.
type Cube = (Vec<usize>, Vec<usize>);

impl Formulas {
    pub fn text(&mut self, functions: &Functions, pattern: &Pattern, names: &[String]) -> String {
        let mut ground = Vec::new();
        let mut others = Vec::new();
        let mut related = Vec::new();
        for (at, (slot, name)) in pattern.slots.iter().zip(names).enumerate() {
            match pattern.slots[..at].iter().position(|other| other == slot) {
                _ if *slot == Slot::GROUND => ground.push(name.clone()),
                Some(first) => others.push(format!("{} <-> {name}", names[first])),
                None => related.extend(slot.is_related().then_some(name.as_str())),
            }
        }
        let parts = self.0.entry(pattern.function);
        let parts = parts
            .or_insert_with(|| split(&functions.diagram(pattern.function).to_bdd(related.len())));
        others.extend(parts.iter().map(|part| part.text(&related)));
        if ground.is_empty() && others.len() <= 1 {
            return others.pop().unwrap_or_else(|| "true".to_owned());
        }
        ground.extend(others.iter().map(|part| format!("({part})")));
        ground.join(" & ")
    }
}

impl Part {
    fn text(&self, names: &[&str]) -> String {
        let list = |variables: &[usize], by| {
            variables.iter().map(|var| names[*var]).collect::<Vec<_>>().join(by)
        };
        match self {
            Part::Definition(var, body) => format!("{} <-> {}", names[*var], list(body, " & ")),
            Part::Implication(given, all) => {
                format!("{} -> {}", list(given, " & "), list(all, " & "))
            }
            Part::Choice(given, any) if given.is_empty() => list(any, " | "),
            Part::Choice(given, any) => format!("{} -> {}", list(given, " & "), list(any, " | ")),
        }
    }
}

/// The definitions that a function implies, and then clauses for whatever they leave unsaid.
fn split(function: &Bdd) -> Vec<Part> {
    let count = usize::from(function.num_vars());
    let all = |variables: &[usize]| diagram::conjunction(variables.iter().copied(), count);
    let implies =
        |given: &[usize], var: usize| function.and(&all(given)).and_not(&all(&[var])).is_false();

    let mut parts = Vec::new();
    let mut said = diagram::constant(true, count);
    for var in 0..count {
        let mut body: Vec<usize> =
            (0..count).filter(|other| *other != var && implies(&[var], *other)).collect();
        if body.len() < 2 || !implies(&body, var) {
            continue;
        }
        for at in (0..body.len()).rev() {
            let removed = body.remove(at);
            if !implies(&body, var) {
                body.insert(at, removed);
            }
        }
        let definition = all(&[var]).iff(&all(&body));
        if !said.and_not(&definition).is_false() {
            said = said.and(&definition);
            parts.push(Part::Definition(var, body));
        }
    }

    let mut cubes = Vec::new();
    cover(&said.and_not(function), &function.not(), &mut Cube::default(), &mut cubes);
    for (given, any) in cubes {
        let same = parts
            .iter_mut()
            .find(|part| matches!(part, Part::Implication(other, _) if *other == given));
        match (same, &any[..]) {
            (Some(Part::Implication(_, all)), [one]) => {
                all.insert(all.partition_point(|var| var < one), *one)
            }
            (_, [_]) => parts.push(Part::Implication(given, any)),
            _ => parts.push(Part::Choice(given, any)),
        }
    }
    parts.sort_unstable();
    parts
}

/// Minato and Morreale's irredundant sum of products for a function between `lower` and `upper`.
/// Adds its cubes, each after `prefix`, and returns the function.
fn cover(lower: &Bdd, upper: &Bdd, prefix: &mut Cube, cubes: &mut Vec<Cube>) -> Bdd {
    if lower.is_false() || cubes.len() >= CLAUSE_LIMIT {
        return lower.clone();
    }
    if upper.is_true() {
        cubes.push(prefix.clone());
        return upper.clone();
    }
    let var: BddVariable =
        lower.var_of(lower.root_pointer()).min(upper.var_of(upper.root_pointer()));
    let [lower_0, lower_1] = [false, true].map(|value| lower.var_restrict(var, value));
    let [upper_0, upper_1] = [false, true].map(|value| upper.var_restrict(var, value));

    prefix.1.push(var.to_index());
    let when_false = cover(&lower_0.and_not(&upper_1), &upper_0, prefix, cubes);
    prefix.1.pop();
    prefix.0.push(var.to_index());
    let when_true = cover(&lower_1.and_not(&upper_0), &upper_1, prefix, cubes);
    prefix.0.pop();
    let left = lower_0.and_not(&when_false).or(&lower_1.and_not(&when_true));
    let either = cover(&left, &upper_0.and(&upper_1), prefix, cubes);
    let test = diagram::conjunction([var.to_index()].into_iter(), usize::from(lower.num_vars()));
    Bdd::if_then_else(&test, &when_true, &when_false).or(&either)
}
