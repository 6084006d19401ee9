//! What the writers print, and that it reads back as the same term.

use std::fs;
use std::process::{Command, Stdio};

use fastrand::Rng;

use super::*;

#[test]
fn pretty_writes_as_a_person_would() {
    for text in [
        "N is M+1",
        "sign(0,_)",
        "lists:append/3",
        r"(p(X) :- q(X), \+ (r ; s), (a -> b ; c))",
        "(a+b)*c-(d-e)",
        "a- -1",
        "-a+ -(1)- -1.5",
        "- 1^2",
        "- (a+b)",
        "X mod 2 =:= 0",
        "(-)/2",
        "f(-,(a, b),[x|T],{y, z})",
        "dynamic(seen/1)",
        "(dynamic) = 'A b'",
        "_{a:1,b: -2}",
    ] {
        let read = parse_term(text, Dialect::Swi).unwrap();
        assert_eq!(pretty(&read.term, &read.variables), text);
    }
}

#[test]
fn atoms_are_quoted_only_where_needed() {
    let spell =
        |texts: &[&str]| texts.iter().map(|text| Atom::new(text).to_string()).collect::<Vec<_>>();
    let bare = ["a_B1", "=..", "!", ";", "{}", "été", "日本"];
    assert_eq!(spell(&bare), bare);
    assert_eq!(
        spell(&["", "A", "_", "1", ".", ",", "|", "[]", "/*", "a b", "a'\\\n\t\0"]).join(" "),
        r"'' 'A' '_' '1' '.' ',' '|' '[]' '/*' 'a b' 'a\'\\\n\t\x0\'"
    );
}

#[test]
fn shared_variables_without_a_name_get_a_fresh_one() {
    let term = parse_term("f(A, B, C, B, D, D)", Dialect::Swi).unwrap().term;
    let names = [Some(Atom::new("_1")), None, None];
    assert_eq!(canonical(&term, &names, Dialect::Swi), "f(_1,_2,_,_2,_3,_3)");
}

#[test]
fn written_terms_read_back() {
    let mut random = Rng::with_seed(7);
    for _ in 0..10_000 {
        let term = random_term(&mut random, 4);
        let written = canonical(&term, &[], Dialect::Swi);
        for text in [format!("{written}."), pretty(&term, &[]) + " ."] {
            let read = parse_term(&text, Dialect::Swi).unwrap_or_else(|e| panic!("{text}: {e}"));
            assert!(shape(&read.term) == shape(&term), "{text}");
            assert_eq!(canonical(&read.term, &[], Dialect::Swi), written, "{text}");
        }
    }
}

#[test]
#[ignore = "oracle: needs swipl"]
fn swipl_reads_both_forms_of_a_term_alike() {
    let mut random = Rng::with_seed(8);
    let pairs = (0..20_000).map(|_| random_term(&mut random, 4)).map(|term| {
        format!("t({}, {}).\n", canonical(&term, &[], Dialect::Swi), pretty(&term, &[]))
    });
    assert_holds_in_swipl(pairs.collect(), "t(A, B)", r"copy_term(A, C), C =@= B");
}

#[test]
#[ignore = "oracle: needs swipl"]
fn swipl_reads_every_character_of_an_atom_back() {
    let characters = ('\0'..='\u{ffff}').chain('\u{1f000}'..='\u{1f700}').chain([char::MAX]);
    let facts = characters.map(|c| {
        let (alone, inside) = (Atom::new(&c.to_string()), Atom::new(&format!("a{c}")));
        format!("t({}, {alone}, {inside}).\n", u32::from(c))
    });
    let check = "atom_codes(A, [C]), atom_codes(B, [0'a, C])";
    assert_holds_in_swipl(facts.collect(), "t(C, A, B)", check);
}

/// Asserts that swipl reads each of `lines` as `pattern`, and that `check` then succeeds.
fn assert_holds_in_swipl(lines: Vec<String>, pattern: &str, check: &str) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("terms"), lines.concat()).unwrap();
    let goal = format!(
        "open(terms, read, In, [encoding(utf8)]),
         forall(between(1, {}, Line),
                ( catch(read(In, {pattern}), _, fail), {check} -> true ; writeln(Line) ))",
        lines.len()
    );
    let output = Command::new("timeout")
        .args(["120", "swipl", "-g", &goal, "-t", "halt"])
        .current_dir(folder.path())
        .stdin(Stdio::null())
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let failed = String::from_utf8(output.stdout).unwrap();
    let failed: Vec<_> = failed.lines().map(|n| &lines[n.parse::<usize>().unwrap() - 1]).collect();
    assert!(
        failed.is_empty(),
        "{} fail, such as {:#?}",
        failed.len(),
        &failed[..failed.len().min(9)]
    );
}

/// The term node by node, apart from which variable is which.
fn shape(term: &Term) -> Vec<(Option<Constant>, Option<usize>)> {
    let describe = |term: &Term| match &term.node {
        Node::Var(_) => (None, None),
        Node::Constant(constant) => (Some(*constant), None),
        Node::Compound(name, args) => (Some(Constant::Atom(*name)), Some(args.len())),
    };
    term.subterms().map(describe).collect()
}

fn random_term(random: &mut Rng, depth: u32) -> Term {
    let node = match random.u32(0..if depth == 0 { 3 } else { 9 }) {
        0 => Node::Var(VarId(random.u32(0..3))),
        1 => Node::Constant(Constant::Atom(random_name(random))),
        2 => Node::Constant(random_constant(random)),
        _ => {
            let arity = [0, 1, 1, 1, 2, 2, 2, 2, 2, 3][random.usize(..10)];
            let name = random_name(random);
            Node::Compound(name, (0..arity).map(|_| random_term(random, depth - 1)).collect())
        }
    };
    Term { node, span: Span::default() }
}

fn random_name(random: &mut Rng) -> Atom {
    const NAMES: &str = r"- - + \ \+ :- ?- --> , | ; -> = is mod ^ ** * : [|] [|] {}
                          . ! # $ /* => dynamic a f X é → it's";
    let names: Vec<_> = NAMES.split_whitespace().chain(["", "a b", "\n"]).collect();
    Atom::new(names[random.usize(..names.len())])
}

fn random_constant(random: &mut Rng) -> Constant {
    match random.u32(0..8) {
        0 => Constant::Nil,
        1 => Constant::String(random_name(random)),
        2 => Constant::BigInteger(Atom::new("-123456789012345678901234567890")),
        3 => Constant::Rational(Atom::new("2r3")),
        4 => Constant::Float(((random.f64() - 0.5) * 10_f64.powi(random.i32(-30..30))).to_bits()),
        _ => Constant::Integer(random.i64(-2..3)),
    }
}
