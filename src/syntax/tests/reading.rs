//! Well-formed text, in each dialect.

use super::*;

#[test]
fn operators_group_by_priority_and_kind() {
    assert_reads(
        &swi(),
        &[
            ("a :- b, c ; d -> e", ":-(a,;(','(b,c),->(d,e)))"),
            ("1 - 2 - 3 * 4 ^ 5 ^ 6", "-(-(1,2),*(3,^(4,^(5,6))))"),
            (r"\+ - - a = b", r"\+(=(-(-(a)),b))"),
            (":- dynamic seen/1, hits/2", ":-(dynamic(','(/(seen,1),/(hits,2))))"),
            ("p(X), X > 0 => q", "=>(','(p(X),>(X,0)),q)"),
            ("a --> b | c", "-->(a,'|'(b,c))"),
            ("f(a :- b, c | d)", "f(:-(a,b),'|'(c,d))"),
        ],
    );
    assert_rejects(&swi(), &["a = b = c", "2 ** - a", ":- :- a", "a b", "a =", "X(a)", "f(a,)"]);
}

#[test]
fn a_bracket_after_an_infix_operator_holds_one_operand() {
    assert_reads(
        &swi(),
        &[
            ("a->(b;c,d)", "->(a,;(b,','(c,d)))"),
            ("a mod(b)", "mod(a,b)"),
            ("a '='(b)", "=(a,b)"),
            ("-(a,b)", "-(a,b)"),
            ("- (a,b)", "-(','(a,b))"),
            ("a-->{b}", "-->(a,{b})"),
            ("a mod{b}", "mod(a,{b})"),
        ],
    );
}

#[test]
fn operators_can_be_atoms() {
    assert_reads(
        &swi(),
        &[
            ("f(-, dynamic, [:-|*], (;))", "f(-,dynamic,[:-|*],;)"),
            ("- = -", "=(-,-)"),
            ("* * *", "*(*,*)"),
            ("² - ₂", "-('²','₂')"),
            ("dynamic mod/2", "dynamic(/(mod,2))"),
            ("[(table)/2, 'dynamic' = x]", "[/(table,2),=(dynamic,x)]"),
            ("'-' - a", "-(-,a)"),
            ("a ',' b", "','(a,b)"),
        ],
    );
    assert_rejects(&swi(), &["'-' a", "a '=' b", r"\+ '=' b", "[table/2]", "dynamic = x"]);
    assert_rejects(&swi(), &["T = table, true", "(table | a)"]);
    assert_reads(&swi(), &[("f(a = table, b), - , c", "','(f(=(a,table),b),','(-,c))")]);
    let forgiving = Settings { bare_operators: true, ..swi() };
    assert_reads(&forgiving, &[("[table/2, dynamic = x]", "[/(table,2),=(dynamic,x)]")]);
}

#[test]
fn a_name_that_needs_its_quotes_can_be_an_operator() {
    use crate::syntax::OperatorKind::{Fy, Xfy, Yf};
    let mut settings = swi();
    for (kind, name) in [(Xfy, "||"), (Fy, "Not"), (Yf, "so far"), (Xfy, "or")] {
        settings.operators.define(200, kind, crate::syntax::Atom::new(name)).unwrap();
    }
    assert_reads(
        &settings,
        &[
            ("a '||' b", "'||'(a,b)"),
            ("'Not' - a", "'Not'(-(a))"),
            ("a 'so far'", "'so far'(a)"),
            ("f('Not', '||')", "f('Not','||')"),
            ("'Not' = a", "=('Not',a)"),
        ],
    );
    assert_rejects(&settings, &["a 'or' b"]);
}

#[test]
fn postfix_and_block_operators() {
    let declared =
        [(200, "xf", "!"), (200, "xf", "^"), (100, "yf", "[]"), (100, "yf", "{}"), (9, "fy", "f")];
    assert_reads(
        &with_operators(swi(), &declared),
        &[
            ("3! + 1", "+(!(3),1)"),
            ("a^ = b^c", "=(^(a),^(b,c))"),
            ("m[1][2,3]", "[]([2,3],[]([1],m))"),
            ("f a[]", "[](f(a))"),
            ("g(x){y}", "{}({y},g(x))"),
        ],
    );
}

#[test]
fn a_tie_between_operators_is_broken_as_the_dialect_does() {
    let declared = [(9, "fy", "pre"), (9, "yfx", "in")];
    assert_reads(&with_operators(swi(), &declared), &[("pre 1 in 2", "in(pre(1),2)")]);
    let iso = with_operators(Settings::new(Dialect::Iso), &declared);
    assert_reads(&iso, &[("pre 1 in 2", "pre(in(1,2))")]);
}

#[test]
fn declarations_are_checked_and_do_not_reach_clones() {
    let before = swi();
    let mut after = with_operators(before.clone(), &[(700, "xfx", "likes"), (0, "yfx", "mod")]);
    assert_reads(&after, &[("a likes b", "likes(a,b)")]);
    assert_rejects(&after, &["a mod b"]);
    assert_rejects(&before, &["a likes b"]);
    for (priority, name) in [(1201, "big"), (1000, ","), (999, "|")] {
        assert!(after.operators.define(priority, OperatorKind::Xfy, Atom::new(name)).is_err());
    }
}

#[test]
fn numbers() {
    assert_reads(
        &swi(),
        &[
            ("[0'a, 0''', 0' , 0'\\n, 0'é, 0'., 0'%]", "[97,39,32,10,233,46,37]"),
            ("[0xff, 0o17, 0b101, 36'z, 007]", "[255,15,5,35,7]"),
            ("[1_000_000, 1 000, 1_\n  000, 0xf_f]", "[1000000,1000,1000,255]"),
            ("[1.5, 1e3, 2.5E-3, 1.0e100, -0.0]", "[1.5,1000.0,0.0025,1.0e100,-0.0]"),
            ("[1.0Inf, -1.0Inf, 1.5NaN]", "[1.0Inf,-1.0Inf,1.5NaN]"),
            ("[2r6, -1r3, 4r2]", "[1r3,-1r3,2]"),
            ("0x10000000000000000", "18446744073709551616"),
            ("[-1, - 1, -(1), a-1, a - -1, -1^2]", "[-1,-(1),-(1),-(a,1),-(a,-1),^(-1,2)]"),
        ],
    );
    assert_rejects(&swi(), &["1r0", "1.0e400", "0xg", "0'ab", "0b12"]);
    let least = parse_term("-9223372036854775808", Dialect::Swi).unwrap().term;
    assert!(matches!(least.node, Node::Constant(Constant::Integer(i64::MIN))));
}

#[test]
fn quoted_text() {
    assert_reads(
        &swi(),
        &[
            (r"'it''s \'so\''", r"'it\'s \'so\''"),
            (r"'\x41\\101\\x41 \u00e9\U0001F600\e\s'", r"'AAA é😀\x1b\ '"),
            ("'a\\c\n   b\\\n  c\nd'", r"'abc\nd'"),
            (r#"f("a""b", `ab`, "")"#, r#"f("a\"b",[97,98],"")"#),
            ("f([], '[]', '[|]'(a, []), '{}'(x), {}(x), [](x))", "f([],'[]',[a],{x},{x},[](x))"),
        ],
    );
    assert_rejects(&swi(), &[r"'\d'", r"'\xD800\'", r"'\u12'"]);
}

#[test]
fn unicode_names() {
    let settings = with_operators(swi(), &[(700, "xfx", "→")]);
    assert_reads(
        &settings,
        &[("été(Été, 日本, naïve)\u{a0}→ Été", "'→'(été(Été,日本,naïve),Été)")],
    );
}

#[test]
fn dicts_and_other_extensions() {
    assert_reads(
        &swi(),
        &[
            ("point{x: 1, table:(a,b), 3: -4}", "point{x:1,table:','(a,b),3: -4}"),
            ("_{}", "_{}"),
            ("f(={table:{a}})", "f('='{table:{a}})"),
            ("X = D.put(a, 1).a", "=(X,'.'('.'(D,put(a,1)),a))"),
            ("f()", "f()"),
            ("{|html(X)||<b>it's. </b>|}", r#"'C\'quasi_quotation\''(html(X),"<b>it's. </b>")"#),
        ],
    );
    assert_rejects(&swi(), &["t{a}", "t{a:1,}", "t{f(x):1}", "{|a|}"]);
}

#[test]
fn flags_change_what_is_read() {
    for (flag, value, text, expected) in [
        ("double_quotes", "codes", r#""ab""#, "[97,98]"),
        ("double_quotes", "chars", r#""ab""#, "[a,b]"),
        ("double_quotes", "atom", r#""a b""#, "'a b'"),
        ("double_quotes", "nonsense", r#""ab""#, r#""ab""#),
        ("back_quotes", "string", "`ab`", r#""ab""#),
        ("back_quotes", "symbol_char", "`+`", "'`+`'"),
        ("character_escapes", "false", r"'a\n'", r"'a\\n'"),
        ("var_prefix", "true", "Foo(Bar, _x)", "'Foo'('Bar',_x)"),
        ("rational_syntax", "natural", "2/6", "1r3"),
        ("allow_variable_name_as_functor", "true", "Foo(Bar)", "'Foo'(Bar)"),
    ] {
        let mut settings = swi();
        settings.set_flag(flag, value);
        assert_reads(&settings, &[(text, expected)]);
    }
}

#[test]
fn older_dialects_have_dotted_lists_and_no_strings() {
    for dialect in [Dialect::Iso, Dialect::Gnu, Dialect::Traditional] {
        let settings = Settings::new(dialect);
        assert_reads(&settings, &[("'.'(a, '[]')", "[a]"), (r#""ab""#, "[97,98]")]);
        assert_rejects(&settings, &["X.a"]);
    }
    let gnu = Settings::new(Dialect::Gnu);
    assert_rejects(&gnu, &["t{a:1}"]);
    assert_reads(&gnu, &[("X #= - 1", "#=(X,-1)"), (r"`a\b`", r"'a\\b'")]);
}

#[test]
fn iso_is_strict() {
    let iso = Settings::new(Dialect::Iso);
    assert_reads(&iso, &[("f(- /**/ 1, (-) = (*), -)", "f(-1,=(-,*),-)")]);
    assert_rejects(
        &iso,
        &["f(a :- b)", "- = a", "f()", "1e3", r"'\e'", r"'\x41'", "'\t'", "a | b"],
    );
}

#[test]
fn comments_and_the_script_line_are_passed_over() {
    let clauses =
        |text, settings| read_all(text, &settings).into_iter().flatten().collect::<Vec<_>>();
    assert_eq!(clauses("/** end. of note **/ a(1). /* ***/ a(2).", swi()), ["a(1)", "a(2)"]);
    assert_eq!(clauses("#!/usr/bin/env swipl\na.% one\r\nb.", swi()), ["a", "b"]);
    assert_eq!(clauses("/* /* */ a. */ b.", swi()), ["b"]);
    assert_eq!(clauses("/* /* */ a.", Settings::new(Dialect::Gnu)), ["a"]);
}

#[test]
fn a_comment_read_twice_is_recorded_once() {
    let text = "% one\r\na(/* two */ b). % three";
    let mut reader = Reader::new(text, SourceId(3));
    reader.next_term(&swi());
    reader.rewind(0);
    while reader.next_term(&swi()).is_some() {}
    let comments: Vec<_> = reader.into_comments().iter().map(|&span| slice(text, span)).collect();
    assert_eq!(comments, ["% one", "/* two */", "% three"]);
}

#[test]
fn each_subterm_knows_its_place() {
    let text = "(a ; b) = f([X, -1|T])";
    let term = parse_term(text, Dialect::Swi).unwrap().term;
    let places: Vec<_> = term.subterms().map(|term| slice(text, term.span)).collect();
    let expected = [text, "a ; b", "a", "b", "f([X, -1|T])", "[X, -1|T]", "X", "-1|T]", "-1", "T"];
    assert_eq!(places, expected);
}

#[test]
fn variables_are_numbered_in_order() {
    let names: Vec<_> = (0..100).map(|n| format!("V{n}")).collect();
    let read = parse_term(&format!("f(_, _, {0}, {0})", names.join(",")), Dialect::Swi).unwrap();
    let numbers: Vec<_> = read.term.subterms().filter_map(Term::as_var).map(VarId::index).collect();
    assert_eq!(numbers, (0..102).chain(2..102).collect::<Vec<_>>());
    assert_eq!(read.variables[1..3], [None, Some(Atom::new("V0"))]);
}

#[test]
fn one_term_needs_no_full_stop() {
    for text in ["top/0", "top/0.", "top/0 % note"] {
        assert_eq!(parse_term(text, Dialect::Swi).unwrap().term.parts().unwrap().0, "/");
    }
    for text in ["", "% note", "a. b", "f("] {
        assert!(parse_term(text, Dialect::Swi).is_err(), "{text}");
    }
}
