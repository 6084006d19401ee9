//! The `iso` dialect against Ulrich Neumerkel's table of ISO syntax, which is kept outside the repo.

use super::*;

#[test]
#[ignore = "needs HORNSCOPE_ISO_TABLE to name the table"]
fn iso_accepts_and_rejects_as_the_conformity_table_says() {
    let path =
        std::env::var_os("HORNSCOPE_ISO_TABLE").expect("HORNSCOPE_ISO_TABLE names the table");
    let table = std::fs::read_to_string(path).unwrap();
    let rows: Vec<_> = table.split("TEST: ").skip(1).map(Row::parse).collect();
    let rows: Vec<_> = rows.into_iter().filter(|row| row.output != "<waits/>").collect();
    let missed: Vec<_> = rows.iter().filter(|row| !row.holds()).map(|row| row.number).collect();
    println!("{} of {} rows hold; missed: {missed:?}", rows.len() - missed.len(), rows.len());
    assert!(rows.len() > 250 && missed.len() * 50 <= rows.len());
}

struct Row<'t> {
    number: &'t str,
    /// A goal that is run first.
    init: Option<&'t str>,
    input: &'t str,
    output: &'t str,
}

impl<'t> Row<'t> {
    fn parse(text: &'t str) -> Row<'t> {
        let field = |label| Some(text.split_once(label)?.1.split_once("</string>")?.0);
        Row {
            number: text.lines().next().unwrap(),
            init: field("Init   : <string>"),
            input: field("Input  : <string>").unwrap(),
            output: text.split_once("Output : ").unwrap().1.trim(),
        }
    }

    fn holds(&self) -> bool {
        let mut settings = Settings::new(Dialect::Iso);
        if let Some(init) = self.init {
            run(&parse_term(init, Dialect::Iso).unwrap().term, &mut settings);
        }
        let read = Reader::new(self.input, SourceId::default()).next_term(&settings);
        if read.is_some_and(|read| read.is_ok()) {
            !self.output.contains("syntax") || self.output.contains("succ.")
        } else {
            self.output.contains("syntax")
        }
    }
}

/// Runs the declarations in `goal`. Some rows make one that must be refused, and then read on.
fn run(goal: &Term, settings: &mut Settings) {
    let word = |term: &Term| term.as_atom().unwrap().as_str();
    match goal.parts().unwrap() {
        (",", goals) => goals.iter().for_each(|goal| run(goal, settings)),
        ("set_prolog_flag", [flag, value]) => settings.set_flag(word(flag), word(value)),
        ("op", [priority, kind, names]) => {
            let priority = pretty(priority, &[]).parse().unwrap();
            let kind = OperatorKind::parse(word(kind)).unwrap();
            for name in names.subterms().filter_map(Term::as_atom) {
                settings.operators.define(priority, kind, name).ok();
            }
        }
        other => panic!("unexpected goal {other:?}"),
    }
}
