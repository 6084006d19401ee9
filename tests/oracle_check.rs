//! `check`, held against what SWI-Prolog says and does.

#[path = "support/command.rs"]
mod command;
#[path = "oracle/mutants.rs"]
#[allow(dead_code, reason = "the kinds are for the benchmark")]
mod mutants;

use std::fs;
use std::path::Path;

use command::{hornscope, outside, programs, stem, text};
use mutants::Outcome;
use rayon::prelude::*;

#[test]
#[ignore = "needs swipl"]
fn a_mutant_that_swipl_warns_of_has_a_finding() {
    let folder = tempfile::tempdir().unwrap();
    let mutants = mutants::draw(folder.path(), command::setting("HORNSCOPE_MUTANTS", 2) as usize);
    let outcomes: Vec<_> =
        mutants.par_iter().map(|(_, path)| (path, Outcome::unrun(path))).collect();
    let warned: Vec<_> =
        outcomes.iter().filter(|(_, it)| it.check_warns || it.loading_warns).collect();
    let missed = warned.iter().filter(|(_, it)| it.findings.is_empty());
    let missed: String = missed.map(|(path, _)| fs::read_to_string(path).unwrap() + "\n").collect();
    assert!(missed.is_empty(), "{missed}");
    assert!(warned.len() > 100, "only {} mutants were warned of", warned.len());
}

/// Three clauses of `p(+Input, -Output)`, with tests that leave each input one answer.
fn declared_det(seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let inputs = ["0", "a", "f(0)", "f(a)", "[]"];
    let inputs = random.choose_multiple(inputs, 3);
    let clause = |(at, input): (usize, &&str)| {
        let (head, test) = match random.u8(..3) {
            0 => (input.to_string(), "true".to_owned()),
            1 if input.starts_with("f(") => ("f(X)".to_owned(), format!("f(X) == {input}")),
            _ => ("X".to_owned(), format!("X == {input}")),
        };
        let rests =
            ["true", "!", "q(_)", "q(_), !", "once(q(_))", "( q(_) -> true )", "( true ; fail )"];
        format!("p({head}, {at}) :- {test}, {}.\n", random.choice(rests).unwrap())
    };
    let clauses: String = inputs.iter().enumerate().map(clause).collect();
    let calls = inputs.join(", ");
    format!(
        "%! p(+Input, -Output) is det.\n{clauses}q(1) :- flag(q, 0, 0).\nq(2) :- flag(q, 1, 1).\n\
         leaves(Input) :- p(Input, _), deterministic(Last), !, Last == false.\n\
         top :- member(Input, [{calls}]), leaves(Input) -> print(left) ; true.\n"
    )
}

#[test]
#[ignore = "needs swipl"]
fn a_choice_point_that_is_reported_is_left() {
    let folder = tempfile::tempdir().unwrap();
    let judge = |seed: u64| {
        let (path, program) = (folder.path().join(format!("{seed}.pl")), declared_det(seed));
        fs::write(&path, &program).unwrap();
        let is_reported =
            hornscope(&["check", text(&path), "--format=short"], "").out.contains("[choice-point]");
        let is_left =
            outside("swipl", &["-q", "-f", "none", "-g", "top", "-t", "halt", text(&path)]).out
                == "left";
        assert!(is_left || !is_reported, "none is left by\n{program}");
        (usize::from(is_reported), usize::from(is_left))
    };
    let (reported, left) =
        (0..150).into_par_iter().map(judge).reduce(|| (0, 0), |a, b| (a.0 + b.0, a.1 + b.1));
    println!("{reported} of the {left} programs that leave one are reported");
    assert!(left < 150 && 4 * reported > 3 * left, "{reported} of {left}");
}

#[test]
#[ignore = "needs swipl"]
fn a_mended_fixture_loads_and_stays_as_it_is() {
    let (folder, mut mended) = (tempfile::tempdir().unwrap(), 0);
    let complaints = |path: &Path| {
        let printed = outside("swipl", &["-q", "-f", "none", "-g", "halt", text(path)]).err;
        printed.lines().filter(|line| line.contains(text(path)) && line.ends_with(':')).count()
    };
    for fixture in programs(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/rules")) {
        let path = folder.path().join(fixture.file_name().unwrap());
        fs::copy(&fixture, &path).unwrap();
        let (original, before) = (fs::read(&path).unwrap(), complaints(&path));
        let fixed = || {
            hornscope(&["check", text(&path), "--fix"], "");
            fs::read(&path).unwrap()
        };
        let once = fixed();
        assert_eq!(once, fixed(), "{}", stem(&path));
        assert!(complaints(&path) <= before, "{}", stem(&path));
        mended += usize::from(once != original);
    }
    assert!(mended >= 9, "only {mended} fixtures have changed");
}
