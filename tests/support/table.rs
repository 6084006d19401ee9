//! Program in, text out, with every solver held to that one text.

#![allow(dead_code, reason = "each test program uses a part")]

use hornscope::{Analysis, DomainKind, Engine, LoadOptions, Options, Project};

pub const ENGINES: [Engine; 4] =
    [Engine::Magic, Engine::TopDown, Engine::Chaotic, Engine::Reference];

pub const DOMAINS: [DomainKind; 7] = [
    DomainKind::Pos,
    DomainKind::Ground,
    DomainKind::Inst,
    DomainKind::Depth,
    DomainKind::Sharing,
    DomainKind::Shfr,
    DomainKind::Types,
];

pub fn project(text: &str) -> Project {
    Project::from_text("test.pl", text, &LoadOptions::default()).unwrap()
}

pub fn options(domain: DomainKind, entries: &[&str]) -> Options {
    let mut options = Options::default();
    options.domain = domain;
    options.entries = entries.iter().map(|entry| entry.to_string()).collect();
    options
}

/// Options with one more setting.
pub fn with(mut options: Options, set: impl FnOnce(&mut Options)) -> Options {
    set(&mut options);
    options
}

/// The result that all of `engines` give.
#[track_caller]
pub fn agreed(project: &Project, options: &Options, engines: &[Engine]) -> Analysis {
    let analyze =
        |engine| project.analyze(&with(options.clone(), |it| it.engine = engine)).unwrap();
    let first = analyze(engines[0]);
    for &engine in &engines[1..] {
        let other = analyze(engine);
        assert_eq!(table(&first), table(&other), "{engine:?} differs under {options:?}");
        assert!(first.predicates.iter().zip(&other.predicates).all(|(a, b)| {
            a.patterns
                .iter()
                .zip(&b.patterns)
                .all(|(a, b)| (&a.call, &a.success) == (&b.call, &b.success))
        }));
    }
    first
}

/// A line for each pattern: `append/3: A3 => A1 & A2 & A3`.
pub fn table(analysis: &Analysis) -> String {
    let mut lines = String::new();
    for predicate in &analysis.predicates {
        for pattern in &predicate.patterns {
            let success = pattern.success.as_ref().map_or("fails", |success| &success.text);
            lines += &format!(
                "{}/{}: {} => {success}\n",
                predicate.name, predicate.arity, pattern.call.text
            );
        }
    }
    lines
}

/// The patterns of the predicates of one name, on which all engines agree.
#[track_caller]
pub fn rows(text: &str, options: &Options, name: &str) -> Vec<String> {
    let analysis = agreed(&project(text), options, &ENGINES);
    assert!(analysis.diagnostics.is_empty(), "{:?}", analysis.diagnostics);
    assert!(analysis.predicates.iter().any(|predicate| predicate.name == name), "no {name}");
    let own = |line: &str| {
        Some(line.strip_prefix(name)?.strip_prefix('/')?.split_once(": ")?.1.to_owned())
    };
    table(&analysis).lines().filter_map(own).collect()
}
