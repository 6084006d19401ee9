//! Programs that others wrote, from Debian's `gprolog-doc` and `swi-prolog-nox`.

#[path = "support/command.rs"]
mod command;
#[path = "support/table.rs"]
mod table;

use command::{hornscope, outside, programs, stem};
use hornscope::{Dialect, DomainKind, Engine, LoadOptions, Project, Variants};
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
    let output =
        hornscope(&["compare", &library, "--library", &library, "--format", "json"], "").json();
    assert_eq!(output["differences"], serde_json::json!([]));
    let compared = output["compared"].as_u64().unwrap() as usize;
    let widened =
        output["widened"].as_array().unwrap().iter().filter(|it| it["reason"] != "depends").count();
    let excused = output["widened_differences"].as_array().unwrap().len();
    assert!(
        compared > 10_000 && widened.max(excused) * 100 < compared,
        "{widened} and {excused} of {compared}"
    );
}
