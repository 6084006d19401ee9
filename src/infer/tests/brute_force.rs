//! The covering and exclusion tests, held against running random clauses on all small inputs.

use std::cmp::Ordering;
use std::fmt::{self, Display, Formatter};

use fastrand::Rng;

use super::{Case, case};
use crate::infer::Witness;
use crate::program::Expr;
use crate::syntax::Constant;
use crate::system::Determinism;

const PROGRAMS: u64 = 1500;
const TYPES: [&str; 5] = ["integer", "integer", "number", "atom", "list(integer)"];
const COMPARISONS: [&str; 6] = ["<", "=<", "=:=", "=\\=", ">=", ">"];

#[derive(Clone, Debug, PartialEq)]
enum Value {
    Integer(i64),
    Float(f64),
    Atom(&'static str),
    List(Vec<Value>),
}

/// What a head asks of an argument.
enum Pattern {
    Any,
    Is(Value),
    /// `[H|_]`, whose head the tests then speak of.
    Cell,
}

/// A test on the two arguments, by their numbers.
enum Goal {
    /// `factor * X + offset` against the other argument, or against 0.
    Compare {
        left: usize,
        factor: i64,
        offset: i64,
        relation: &'static str,
        right: Option<usize>,
    },
    Type(&'static str, usize),
    Identical(usize, Option<Value>, &'static str),
    Not(Box<Goal>),
    Either(Box<[Goal; 2]>),
    IfThenElse(Box<[Goal; 3]>),
    Cut,
}

struct Clause {
    head: [Pattern; 2],
    body: Vec<Goal>,
}

#[test]
fn verdicts_and_witnesses_agree_with_all_small_inputs() {
    // For never failing and for never answering twice: how often it is so, and how often proved.
    let (mut found, mut proved, mut witnesses) = ([0; 2], [0; 2], 0);
    for seed in 0..PROGRAMS {
        let mut rng = Rng::with_seed(seed);
        let types = [(); 2].map(|()| TYPES[rng.usize(..TYPES.len())]);
        let clauses: Vec<Clause> =
            (0..rng.usize(2..=4)).map(|_| Clause::new(&mut rng, types)).collect();
        let text: String = clauses.iter().map(Clause::to_string).collect();
        let entry = format!("p({})", types.join(","));
        let Case { verdicts, node, .. } = case(&text, &entry);

        let [firsts, seconds] = types.map(inputs);
        let pairs = firsts.iter().flat_map(|a| seconds.iter().map(|b| [a.clone(), b.clone()]));
        let counts: Vec<usize> = pairs.map(|input| solutions(&clauses, &input)).collect();
        let truths = [counts.iter().all(|it| *it >= 1), counts.iter().all(|it| *it <= 1)];
        let verdict = verdicts.of(node);
        let claims =
            [Determinism::Multi, Determinism::Semidet].map(|it| verdict.determinism.implies(it));
        assert_eq!(verdict.covered, claims[0], "{entry}\n{text}");
        assert!(verdict.determinism != Determinism::Failure || counts.iter().all(|it| *it == 0));
        for at in 0..2 {
            assert!(truths[at] || !claims[at], "{entry} is not {verdict:?}:\n{text}");
            found[at] += usize::from(truths[at]);
            proved[at] += usize::from(claims[at]);
        }
        let run =
            |witness: Witness| solutions(&clauses, &[0, 1].map(|at| value(&witness.arguments[at])));
        if let Some(witness) = verdicts.witness(node).filter(|witness| witness.is_certain) {
            assert_eq!(run(witness.clone()), 0, "{witness:?}\n{text}");
            witnesses += 1;
        }
        assert!(verdicts.overlap(node).is_none_or(|witness| run(witness) >= 2), "{text}");
    }
    println!("true {found:?}, proved {proved:?}, certain witnesses {witnesses}");
    for at in 0..2 {
        assert!(found[at] > 200 && proved[at] * 100 >= found[at] * 97, "{proved:?} of {found:?}");
    }
    assert!(witnesses * 100 >= (PROGRAMS as usize - found[0]) * 85, "{witnesses} witnesses");
}

fn inputs(ty: &str) -> Vec<Value> {
    let integers = || (-9..=9).map(Value::Integer);
    match ty {
        "integer" => integers().collect(),
        "number" => {
            integers().chain((-20..=20).map(|n| Value::Float(f64::from(n) / 4.0))).collect()
        }
        "atom" => {
            ["a", "b", "c", "d"].map(Value::Atom).into_iter().chain([Value::List(vec![])]).collect()
        }
        _ => {
            let short = integers().flat_map(|n| [vec![n.clone()], vec![n, Value::Integer(0)]]);
            short.chain([vec![]]).map(Value::List).collect()
        }
    }
}

fn value(term: &Expr) -> Value {
    match term {
        Expr::Constant(Constant::Integer(integer)) => Value::Integer(*integer),
        Expr::Constant(Constant::Float(bits)) => Value::Float(f64::from_bits(*bits)),
        Expr::Constant(Constant::Atom(atom)) => Value::Atom(atom.as_str()),
        Expr::Constant(Constant::Nil) => Value::List(Vec::new()),
        Expr::Compound(_, cell) => match value(&cell[1]) {
            Value::List(tail) => Value::List([vec![value(&cell[0])], tail].concat()),
            _ => panic!("{term:?} is no list"),
        },
        _ => panic!("{term:?} is not within the types"),
    }
}

fn solutions(clauses: &[Clause], input: &[Value; 2]) -> usize {
    let mut count = 0;
    for clause in clauses {
        let [Some(a), Some(b)] = [0, 1].map(|at| clause.head[at].bind(&input[at])) else {
            continue;
        };
        let (mut own, mut is_cut) = (1, false);
        for goal in &clause.body {
            match goal {
                Goal::Cut if own > 0 => (own, is_cut) = (1, true),
                _ => own *= goal.solutions([a, b]),
            }
        }
        count += own;
        if is_cut {
            break;
        }
    }
    count
}

impl Pattern {
    /// What the tests see of an argument, if it matches.
    fn bind<'v>(&self, value: &'v Value) -> Option<&'v Value> {
        match (self, value) {
            (Pattern::Any, _) => Some(value),
            (Pattern::Is(own), _) => (own == value).then_some(value),
            (Pattern::Cell, Value::List(elements)) => elements.first(),
            (Pattern::Cell, _) => None,
        }
    }
}

impl Goal {
    /// `types` are those of the terms that the tests see, where the head has a variable for them.
    fn new(rng: &mut Rng, types: [Option<&'static str>; 2], depth: u32) -> Option<Goal> {
        let inner = |rng: &mut Rng| Goal::new(rng, types, depth + 1);
        let (at, is_number) = (rng.usize(..2), |ty| matches!(ty, Some("integer" | "number")));
        let at = if types[at].is_some() { at } else { 1 - at };
        let other = Some(1 - at).filter(|other| types[*other].is_some() && rng.bool());
        Some(match rng.u32(..if depth < 2 { 12 } else { 9 }) {
            0..=5 if is_number(types[at]) => Goal::Compare {
                left: at,
                factor: if types[at] == Some("integer") {
                    [1, 1, 2, -1][rng.usize(..4)]
                } else {
                    1
                },
                offset: if types[at] == Some("integer") { rng.i64(-1..=1) } else { 0 },
                relation: COMPARISONS[rng.usize(..6)],
                right: other.filter(|other| is_number(types[*other])),
            },
            6 => Goal::Type(
                ["integer", "float", "atom", "atomic"][rng.usize(..4)],
                types[at].map(|_| at)?,
            ),
            0..=8 => {
                let constant = constant(rng, types[at]?);
                let relation = ["==", "\\==", "=", "\\="][rng.usize(..4)];
                Goal::Identical(at, other.is_none().then_some(constant), relation)
            }
            9 => Goal::Not(Box::new(inner(rng)?)),
            10 => Goal::Either(Box::new([inner(rng)?, inner(rng)?])),
            _ => Goal::IfThenElse(Box::new([inner(rng)?, inner(rng)?, inner(rng)?])),
        })
    }

    fn solutions(&self, args: [&Value; 2]) -> usize {
        usize::from(match self {
            Goal::Compare { left, factor, offset, relation, right } => {
                let left = *factor as f64 * args[*left].number() + *offset as f64;
                let order = left.partial_cmp(&right.map_or(0.0, |at| args[at].number())).unwrap();
                match order {
                    Ordering::Less => ["<", "=<", "=\\="].contains(relation),
                    Ordering::Equal => ["=<", "=:=", ">="].contains(relation),
                    Ordering::Greater => [">", ">=", "=\\="].contains(relation),
                }
            }
            Goal::Type(name, at) => match args[*at] {
                Value::List(elements) => *name == "atomic" && elements.is_empty(),
                Value::Integer(_) => ["integer", "atomic"].contains(name),
                Value::Float(_) => ["float", "atomic"].contains(name),
                Value::Atom(_) => ["atom", "atomic"].contains(name),
            },
            Goal::Identical(at, constant, relation) => {
                (args[*at] == constant.as_ref().unwrap_or(args[1 - at]))
                    != relation.starts_with('\\')
            }
            Goal::Not(goal) => goal.solutions(args) == 0,
            Goal::Either(goals) => return goals.iter().map(|goal| goal.solutions(args)).sum(),
            Goal::IfThenElse(goals) => {
                return goals[if goals[0].solutions(args) > 0 { 1 } else { 2 }].solutions(args);
            }
            Goal::Cut => true,
        })
    }
}

fn constant(rng: &mut Rng, ty: &str) -> Value {
    match ty {
        "number" if rng.bool() => Value::Float(1.0),
        "integer" | "number" => Value::Integer(rng.i64(0..=1)),
        "atom" => Value::Atom(["a", "b"][rng.usize(..2)]),
        _ => Value::List(Vec::new()),
    }
}

impl Clause {
    fn new(rng: &mut Rng, types: [&'static str; 2]) -> Clause {
        let head = types.map(|ty| match rng.u32(..4) {
            0 => Pattern::Is(constant(rng, ty)),
            1 | 2 if ty.starts_with("list") => Pattern::Cell,
            _ => Pattern::Any,
        });
        let seen = [0, 1].map(|at| match head[at] {
            Pattern::Any => Some(types[at]),
            Pattern::Is(_) => None,
            Pattern::Cell => Some("integer"),
        });
        let mut body: Vec<Goal> =
            (0..rng.usize(..3)).filter_map(|_| Goal::new(rng, seen, 0)).collect();
        if rng.u32(..3) == 0 {
            body.insert(rng.usize(..=body.len()), Goal::Cut);
        }
        Clause { head, body }
    }
}

impl Value {
    fn number(&self) -> f64 {
        match self {
            Value::Integer(integer) => *integer as f64,
            Value::Float(float) => *float,
            _ => panic!("{self} is no number"),
        }
    }
}

impl Display for Value {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Value::Integer(integer) => write!(out, "{integer}"),
            Value::Float(float) => write!(out, "{float:?}"),
            Value::Atom(atom) => write!(out, "{atom}"),
            Value::List(elements) => {
                write!(
                    out,
                    "[{}]",
                    elements.iter().map(Value::to_string).collect::<Vec<_>>().join(",")
                )
            }
        }
    }
}

impl Display for Goal {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Goal::Compare { left, factor, offset, relation, right } => {
                let right = right.map_or("0".to_owned(), |at| format!("X{at}"));
                match (factor, offset) {
                    (1, 0) => write!(out, "X{left} {relation} {right}"),
                    _ => write!(out, "({factor}) * X{left} + ({offset}) {relation} {right}"),
                }
            }
            Goal::Type(name, at) => write!(out, "{name}(X{at})"),
            Goal::Identical(at, Some(value), relation) => write!(out, "X{at} {relation} {value}"),
            Goal::Identical(at, None, relation) => write!(out, "X{at} {relation} X{}", 1 - at),
            Goal::Not(goal) => write!(out, "\\+ ({goal})"),
            Goal::Either(goals) => write!(out, "({} ; {})", goals[0], goals[1]),
            Goal::IfThenElse(goals) => write!(out, "({} -> {} ; {})", goals[0], goals[1], goals[2]),
            Goal::Cut => write!(out, "!"),
        }
    }
}

impl Display for Clause {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let [a, b] = [0, 1].map(|at| match &self.head[at] {
            Pattern::Any => format!("X{at}"),
            Pattern::Is(value) => value.to_string(),
            Pattern::Cell => format!("[X{at}|_]"),
        });
        write!(out, "p({a}, {b}) :- true")?;
        self.body.iter().try_for_each(|goal| write!(out, ", {goal}"))?;
        writeln!(out, ".")
    }
}
