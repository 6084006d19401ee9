//! Programs that others wrote, from Debian's `gprolog-doc` and `swi-prolog-nox`.

#[path = "support/command.rs"]
mod command;
#[path = "support/table.rs"]
mod table;

use command::{hornscope, outside, programs, stem};
use hornscope::{Dialect, DomainKind, Engine, LoadOptions, Project, Variants};
use serde_json::{Value, json};
use table::{agreed, options, table, with};

const GNU_EXAMPLES: &str = "/usr/share/doc/gprolog-doc/examples/ExamplesPl";

#[test]
#[ignore = "needs gprolog-doc"]
fn the_solvers_agree_on_the_examples_of_gnu_prolog() {
    let mut loading = LoadOptions::default();
    loading.dialect = Dialect::Gnu;
    let paths = programs(GNU_EXAMPLES);
    assert!(paths.len() >= 20);
    for path in paths {
        let project = Project::load(&[&path], &loading).unwrap();
        let mut tables = Vec::new();
        for domain in [DomainKind::Pos, DomainKind::Ground] {
            for variants in [Variants::Multi, Variants::Mono] {
                let options = with(options(domain, &[]), |it| it.variants = variants);
                let analysis = agreed(&project, &options, &[Engine::Magic, Engine::TopDown]);
                assert!(analysis.diagnostics.is_empty(), "{:?}", analysis.diagnostics);
                tables.push(format!("% {domain:?}, {variants:?}\n{}", table(&analysis)));
            }
        }
        insta::with_settings!({snapshot_path => "../snapshots/gprolog", prepend_module_to_snapshot => false, omit_expression => true}, {
            insta::assert_snapshot!(stem(&path), tables.join("\n"));
        });
    }
}

#[test]
#[ignore = "needs swipl"]
fn the_solvers_agree_on_the_library_of_swi_prolog() {
    let home = outside(
        "swipl",
        &["-q", "-f", "none", "-g", "current_prolog_flag(home, Home), write(Home)", "-t", "halt"],
    )
    .ok();
    let library = format!("{home}/library");
    for sources in [&[][..], &["--library", &library]] {
        let compare = ["compare", &library, "--domain", "pos,shfr,types", "--format", "json"];
        let output = hornscope(&[&compare, sources].concat(), "").json();
        assert_eq!((&output["agree"], &output["differences"]), (&json!(true), &json!([])));
        for run in output["runs"].as_array().unwrap() {
            let compared = run["compared"].as_u64().unwrap() as usize;
            // Any call of more than seven arguments has a clique, which loses nothing.
            let is_coarse =
                |it: &&Value| it["domain"] == run["domain"] && it["reason"] == "variants";
            let widened = output["widened"].as_array().unwrap().iter().filter(is_coarse).count();
            assert!(
                compared > 10_000 && widened * 20 < compared,
                "{widened} of {compared} in {run}"
            );
        }
    }
}
