//! Finding and decoding files, and reading them with the right operators.

use super::*;

#[test]
fn saved_variants_give_the_clean_result() {
    let text = "% café\nname('café').\nlast(\"one\ntwo\").\n";
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{mark}{text}").encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    let variants = [
        format!("\u{feff}{text}").into_bytes(),
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
        utf16("", u16::to_be_bytes),
        text.chars().map(|char| char as u8).collect(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.trim_end().into(),
        format!("{text}\u{1a}").into_bytes(),
    ];
    let clean = program(text);
    for bytes in variants {
        let project = load_bytes(&bytes, Dialect::Swi).unwrap();
        assert_eq!(project.diagnostics, []);
        assert_eq!(project.clauses("name/1"), ["name(café):-true"]);
        assert_eq!(project.clauses("last/1"), clean.clauses("last/1"));
        assert_eq!(project.position(project.one("last/1").span), (3, 1));
    }
}

#[test]
fn a_declared_encoding_is_followed() {
    let project = program(":- encoding(iso_latin_1).\na('é').");
    assert_eq!(project.clauses("a/1"), ["a('Ã©'):-true"]);
}

#[test]
fn columns_count_characters() {
    let project = program("a.\nb('éé'). c.");
    assert_eq!(project.position(project.one("c/0").span), (2, 10));
}

#[test]
fn other_files_get_one_message() {
    let perl = "use strict;\nmy $x = 'a' . 'b';\nprint $x . \"\\n\";\n";
    let (blob, qmake) = ("\0\0\u{1}\u{2}ELF\0\0\0", "TEMPLATE = app\nSOURCES += main.cpp\n");
    let folder =
        folder(&[("a.pl", "a."), ("blob.pl", blob), ("perl.pl", perl), ("app.pro", qmake)]);
    let load = |name| load(&[Input::Path(folder.path().join(name))], &LoadOptions::default());
    let problems: Vec<_> = load("").unwrap().diagnostics.iter().map(|it| it.problem).collect();
    assert_eq!(problems, [Problem::Skipped; 3]);
    assert!(load("perl.pl").unwrap_err().to_string().ends_with("is a Perl script, not Prolog"));
    assert!(load("blob.pl").unwrap_err().to_string().ends_with("is a binary file, not Prolog"));
}

#[test]
fn missing_inputs_are_refused() {
    let folder = folder(&[("queens.pl", "a."), ("empty/notes.txt", "")]);
    let error = |name| {
        load(&[Input::Path(folder.path().join(name))], &LoadOptions::default())
            .unwrap_err()
            .to_string()
    };
    assert!(error("quens.pl").ends_with("queens.pl`?"));
    assert!(error("queens").ends_with("queens.pl`?"));
    assert!(error("zebra.pl").ends_with("zebra.pl`"));
    assert!(error("empty").starts_with("no Prolog files in"));
}

#[test]
fn deep_nesting_is_refused() {
    let text = format!("a.\nb({}x{}).", "f(".repeat(20_000), ")".repeat(20_000));
    let error = load_bytes(text.as_bytes(), Dialect::Swi).unwrap_err();
    assert!(matches!(error, LoadError::TooDeep { line: 2, .. }), "{error}");
}

#[test]
fn folders_honour_ignore_files_and_exclusions() {
    let files = [".gitignore", "b.pl", "a dir/c d.pl", "build/x.pl", "old/y.pl", "notes.md"];
    let folder = folder(&files.map(|name| (name, "build/")));
    let options = LoadOptions { exclude: vec!["/old".to_owned()], ..LoadOptions::default() };
    let found = texts::list_files(folder.path(), &options).unwrap().prolog;
    assert_eq!(found, ["a dir/c d.pl", "b.pl"].map(|name| folder.path().join(name)));
}

#[test]
fn a_consulted_file_has_the_operators_of_its_loader() {
    let project = project(&[
        ("main.pl", ":- use_module(library(clpfd)).\n:- consult('my parts/a part')."),
        ("my parts/a part.pl", "double(X, Y) :- Y #= 2*X."),
    ]);
    assert_eq!(project.module_of("main.pl"), project.module_of("a part.pl"));
    assert_eq!(project.meaning("a part.pl", "#=", 2), "clpfd:#=");
}

#[test]
fn a_term_that_reads_either_way_is_read_again() {
    let project = project(&[
        (
            "main.pl",
            ":- op(200, xfy, -). :- op(200, xfy, +). :- set_prolog_flag(double_quotes, chars). :- [part].",
        ),
        ("other.pl", ":- op(200, xfy, +). :- include(sum)."),
        ("part.pl", "text(\"a\"). :- use_module(m)."),
        ("m.pl", ":- module(m, []). text(\"a\")."),
        ("sum.pl", "sum(1+2+3)."),
    ]);
    assert_eq!(project.clauses("sum/1"), ["sum(1+(2+3)):-true"]);
    assert_eq!(project.clauses("text/1"), ["text([a]):-true"]);
    assert_eq!(project.clauses("m:text/1"), ["text(\"a\"):-true"]);
}

#[test]
fn operators_follow_import_lists() {
    let folder = folder(&[
        ("ops.pl", ":- module(ops, [op(700, xfx, ~~)])."),
        ("via.pl", ":- module(via, []). :- reexport(ops)."),
        ("whole.pl", ":- module(whole, []). :- use_module(via). a(x ~~ y)."),
        ("listed.pl", ":- module(listed, []). :- use_module(ops, [op(_,_,_)]). a(x ~~ y)."),
        ("none.pl", ":- module(none, []). :- use_module(ops, []). a(x ~~ y)."),
    ]);
    let project = load(&[Input::Path(folder.path().into())], &LoadOptions::default()).unwrap();
    let [error] = &project.diagnostics[..] else { panic!("{:?}", project.diagnostics) };
    assert!(project.source(error.span.source).path.ends_with("none.pl"));
}

#[test]
fn a_file_that_includes_itself_is_read_once() {
    let folder = folder(&[("a.pl", "a. :- include(b)."), ("b.pl", "b. :- include(a).")]);
    let project = load(&[Input::Path(folder.path().into())], &LoadOptions::default()).unwrap();
    assert_eq!(project.predicates.len(), 2);
    assert_eq!(project.diagnostics.len(), 1);
}

#[test]
fn search_paths_and_packs_are_followed() {
    let setup = ":- prolog_load_context(directory, D), directory_file_path(D, '../lib', L),
                    asserta(user:file_search_path(app, L)).
                 user:file_search_path(deep, app(sub)).
                 :- use_module(deep(util)), use_module(library(tool)).";
    let project = project(&[
        ("bin/run.pl", setup),
        ("lib/sub/util.pl", ":- module(util, [u/0]). u."),
        ("decoy/util.pl", ":- module(decoy, [u/0]). u."),
        ("pack/pack.pl", "name(tool)."),
        ("pack/prolog/tool.pl", ":- module(tool, [t/0]). t."),
    ]);
    assert_eq!(project.meaning("run.pl", "u", 0), "util.pl util:u/0");
    assert_eq!(project.meaning("run.pl", "t", 0), "tool.pl tool:t/0");
    assert_eq!(project.assumed(), [""; 0]);
}

#[test]
fn an_unknown_alias_is_guessed_and_said_so() {
    let project = project(&[
        ("main.pl", ":- use_module(core(util))."),
        ("src/core/util.pl", ":- module(util, [u/0]). u."),
        ("src/web/util.pl", ":- module(web, [u/0]). u."),
    ]);
    assert_eq!(project.meaning("main.pl", "u", 0), "util.pl util:u/0");
    assert_eq!(project.assumed(), ["guessed-file"]);
}

#[test]
fn library_folders_replace_the_index() {
    let folder = folder(&[
        ("main.pl", "go :- append(_, _, _), extra(last(_, _)), subsumes_chk(_, _)."),
        ("lib/lists.pl", ":- module(lists, [append/3, last/2]). append(_, _, _). last(_, _)."),
        ("lib/more.pl", ":- module(more, [extra/1]). :- meta_predicate extra(0). extra(G) :- G."),
        ("lib/INDEX.pl", "index((extra), 1, more, more)."),
    ]);
    let options = LoadOptions { libraries: vec![folder.path().join("lib")], ..Default::default() };
    let project = load(&[Input::Path(folder.path().join("main.pl"))], &options).unwrap();
    assert_eq!(project.meaning("main.pl", "append", 3), "lists.pl lists:append/3");
    assert_eq!(project.meaning("main.pl", "extra", 1), "more.pl more:extra/1");
    assert_eq!(project.meaning("main.pl", "last", 2), "lists.pl lists:last/2");
    assert_eq!(project.meaning("main.pl", "subsumes_chk", 2), "terms:subsumes_chk");
    assert!(project.sources.iter().map(|source| source.is_users).eq([true, false, false]));
}

#[test]
fn terms_are_read_from_both_branches() {
    let text =
        b":- use_module(library(clpfd)). :- if(fail). a #= b. :- else. c. :- endif.".to_vec();
    let input = Input::Text { name: "-".into(), text };
    let (_, terms) =
        Workspace::new(&[input], &LoadOptions::default()).unwrap().read_terms().unwrap();
    let names: Vec<_> = terms.iter().map(|read| read.term.parts().unwrap().0).collect();
    assert_eq!(names, [":-", ":-", "#=", ":-", "c", ":-"]);
}

#[test]
fn aliases_may_be_built_from_each_other() {
    let paths =
        "home(Path) :- prolog_load_context(file, File), relative_file_name(Path, File, '..').
                 :- home(Home), asserta(user:file_search_path(home, Home)).
                 :- user:file_search_path(home, Home), directory_file_path(Home, lib, Lib),
                    asserta(user:file_search_path(library, Lib)).
                 :- use_module(library(lists)).";
    let project = project(&[
        ("src/paths.pl", paths),
        ("lib/lists.pl", ":- module(mine, [last/2]). last(_, _)."),
    ]);
    assert_eq!(project.meaning("paths.pl", "last", 2), "lists.pl mine:last/2");
    assert_eq!(project.assumed(), [""; 0]);
}

#[test]
fn operators_of_a_start_file_or_a_goal_may_be_in_force() {
    let project = project(&[
        ("start.pl", ":- use_module(ops). set_up :- op(700, xfx, is_a). :- set_up. cat is_a pet."),
        ("ops.pl", ":- module(ops, [op(700, xfx, ~~)])."),
        ("plugin.pl", ":- module(plugin, []). a(x ~~ y)."),
        ("Makefile.prolog", "all: start.pl"),
    ]);
    assert_eq!(project.clauses("is_a/2").len() + project.clauses("plugin:a/1").len(), 2);
}

#[test]
fn of_two_texts_with_one_name_the_first_counts() {
    let inputs = ["a(1).", ""].map(|it| Input::Text { name: "<stdin>".into(), text: it.into() });
    assert_eq!(load(&inputs, &LoadOptions::default()).unwrap().one("a/1").clauses.len(), 1);
}

#[test]
fn a_replaced_text_hides_its_file_and_is_the_only_one_read_again() {
    let folder = folder(&[("a.pl", ":- use_module(b). % A"), ("b.pl", ":- module(b, [p/0]). p.")]);
    let options = LoadOptions { incremental: true, ..LoadOptions::default() };
    let mut workspace = Workspace::new(&[Input::Path(folder.path().into())], &options).unwrap();
    let before = workspace.load().unwrap();
    fs::remove_file(folder.path().join("a.pl")).unwrap();
    workspace.set_text(&folder.path().join("./b.pl"), b":- module(b, [q/0]). q.".to_vec());
    let after = workspace.load().unwrap();
    assert_eq!(
        [("p", 0), ("q", 0)].map(|(name, arity)| after.meaning("a.pl", name, arity)),
        ["undefined", "b.pl b:q/0"]
    );
    let pairs = before.sources.iter().zip(&after.sources);
    let is_kept = pairs.map(|(old, new)| std::sync::Arc::ptr_eq(&old.comments, &new.comments));
    assert_eq!(Vec::from_iter(is_kept), [true, false]);
}
