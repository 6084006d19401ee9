//! A program that uses each public item of the release.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use hornscope::*;

const SHOP: &str = "tests/release/shop.pl";

fn shop() -> Project {
    let mut options = LoadOptions::default();
    (options.dialect, options.root) = (Dialect::Swi, None::<PathBuf>);
    (options.libraries, options.exclude) = (Vec::<PathBuf>::new(), Vec::<String>::new());
    Project::load(&[SHOP], &options).unwrap()
}

fn options() -> Options {
    let mut options = Options::default();
    options.entries = vec!["total(list(atom),var)".to_owned()];
    (options.domain, options.engine, options.depth) =
        (DomainKind::Types, Engine::Magic, Depth::Fixed(2));
    (options.variants, options.successes, options.order) =
        (Variants::Multi, Successes::Join, Order::LeftToRight);
    (options.goal_independent, options.no_specialize) = (false, false);
    (options.points, options.calls) = (true, true);
    options
}

#[test]
fn an_analysis_is_read_as_before() {
    let Analysis { predicates, calls, assumptions, widened, diagnostics, stats, .. } =
        shop().analyze(&options()).unwrap();
    let Predicate { module, name, arity, file, line, patterns, points, .. } = &predicates[1];
    assert_eq!((&**module, &**name, *arity, &**file, *line), ("shop", "total", 2, SHOP, 6));

    let Pattern { call, success, verdict, .. } = &patterns[0];
    let Description { text, args, types, sharing, cliques, aliases, linear, .. } = &**call;
    assert_eq!((&**text, args[1].as_str()), ("(list(atom), var)", "free"));
    assert_eq!(types.as_deref(), Some(&["list(atom)".to_owned(), "var".to_owned()][..]));
    assert_eq!((sharing, cliques), (&None::<Vec<Vec<usize>>>, &Vec::<Vec<usize>>::new()));
    assert_eq!((aliases, linear), (&Some(Vec::<[usize; 2]>::new()), &Some(vec![1, 2])));
    assert_eq!(success.as_ref().map(|it: &Arc<Description>| it.args[1]), Some(Mode::Ground));
    assert_eq!(*verdict, None::<Verdict>);

    let PointState { clause, goal, line, column, source, text, ground, free, .. } =
        &points.as_ref().unwrap()[0];
    assert_eq!((*clause, *goal, *line, *column, &**source), (2, 1, 7, 29, "price(Item, Price)"));
    assert!(text.contains("Item: atom") && ground[0] == "Item" && free[0] == "Price");
    let _ = |it: PointState| -> (Option<Vec<Vec<String>>>, Vec<Vec<String>>) {
        (it.sharing, it.cliques)
    };
    let _ = |it: PointState| -> Option<BTreeMap<String, String>> { it.types };

    let Call { caller, callee, .. } = calls[0];
    assert_eq!((caller, callee), (Some((1, 0)), Some((0, 0))));
    assert!(assumptions.is_empty() && widened.is_empty() && diagnostics.is_empty());
    let _ = |it: Note| -> (&'static str, String, usize, usize, String) {
        (it.kind, it.file, it.line, it.column, it.message)
    };
    let _ = |it: Widened| -> (String, &'static str) { (it.predicate, it.reason) };

    let Stats { normalize, solve, work, clauses, variants, .. } = stats;
    let Work { steps, rounds, scans, most_scans, .. } = work;
    assert!(normalize + solve > Duration::ZERO && clauses >= 4 && variants >= 2);
    assert!(steps > 0 && rounds > Some(0) && scans.or(most_scans).is_none());
}

#[test]
fn the_other_questions_are_asked_as_before() {
    let Signatures { analysis, lines, .. } = shop().signatures(&options()).unwrap();
    let Signature { predicate, determinism, returns, .. } = lines[1];
    assert!(lines[1].to_string().starts_with("%! total(+Items:list(atom), -Sum:integer)"));
    assert!(returns && determinism.as_str() == "semidet" && Determinism::Det.implies(determinism));
    let Verdict { covered, determinism, .. } =
        analysis.predicates[predicate].patterns[0].verdict.unwrap();
    assert_eq!((covered, determinism), (false, Determinism::Semidet));

    let sides = [Engine::Chaotic, Engine::Reference]
        .map(|engine| Side { engine, variants: Variants::Mono });
    let comparison: Comparison = shop().compare(&options(), sides).unwrap();
    let Comparison { compared, differences, widened_differences, widened, left, right, .. } =
        &comparison;
    assert!(comparison.agree() && *compared == 4 && widened.is_empty());
    assert!(differences.is_empty() && widened_differences.is_empty());
    let SideReport { side, patterns, ground, stats, .. } = left;
    assert!(*side == sides[0] && (*patterns, *ground) == (2, right.ground) && stats.clauses > 0);
    let _ = |it: Difference| -> (String, Precision, [Vec<Pattern>; 2]) {
        (it.predicate, it.relation, [it.left, it.right])
    };

    let mut checking = CheckOptions::default();
    (checking.entries, checking.strict) = (Vec::new(), false);
    checking.external = vec!["host_log/1".to_owned()];
    checking.severities = BTreeMap::from([(Code::UnusedPredicate, None::<Severity>)]);
    let Checked { findings, notices, .. } = shop().check(&checking).unwrap();
    let is_undefined = |it: &&Finding| it.code.as_str() == "undefined-predicate";
    let Finding { severity, at, related, calls, help, .. } =
        findings.iter().find(is_undefined).unwrap();
    let Remark { file, line, column, message, .. } = at;
    assert_eq!((severity.as_str(), &**file, *line, *column), ("error", SHOP, 9, 71));
    assert!(message.contains("writln/1") && help.is_some());
    let _: [&Vec<Remark>; 3] = [related, calls, &notices];

    assert!(shop().export(&options()).unwrap().contains("hornscope_format(1, types)."));
}

#[test]
fn errors_and_names_are_as_before() {
    let missing = Project::load(&["tests/release/shp.pl"], &LoadOptions::default());
    assert!(matches!(missing, Err(Error::Load(LoadError::Missing { path: _, nearest: Some(_) }))));
    let project = Project::from_text("p.pl", "p.", &LoadOptions::default()).unwrap();
    let unknown = project.analyze(&options());
    assert!(matches!(unknown, Err(Error::Entry(EntryError::Unknown { entry: _, nearest: _ }))));

    let _ = |error| {
        matches!(
            error,
            Error::External { text: _ }
                | Error::Unordered { cause: _, domain: _ }
                | Error::TooWide { clause: _, width: _, limit: _ }
                | Error::Entry(EntryError::Malformed { entry: _, reason: _ })
        )
    };
    let _ = |error| {
        matches!(
            error,
            LoadError::Unreadable { path: _, reason: _ }
                | LoadError::NotProlog { path: _, content: _ }
                | LoadError::NoFiles { path: _ }
                | LoadError::BadPattern { reason: _ }
                | LoadError::TooDeep { path: _, line: _, column: _, message: _ }
        )
    };
    let _ = |it| match it {
        Determinism::Det | Determinism::Semidet | Determinism::Multi => {}
        Determinism::Nondet | Determinism::Failure => {}
    };
    let _ = [Dialect::Iso, Dialect::Gnu, Dialect::Traditional];
    let _ = [DomainKind::Pos, DomainKind::Ground, DomainKind::Inst, DomainKind::Depth];
    let _ = ([DomainKind::Sharing, DomainKind::Shfr], [Mode::Free, Mode::Nonvar, Mode::Any]);
    let _ = (Engine::TopDown, Successes::Set, Order::Any, Depth::Auto);
    let _ = [Precision::MorePrecise, Precision::LessPrecise, Precision::Incomparable];
    let _ =
        [Code::SyntaxError, Code::UndefinedPredicate, Code::InstantiationError, Code::TypeError];
    let _ = [Code::NeverSucceeds, Code::UnreachableClause, Code::ModeViolation];
    let _ = (Code::DeterminismViolation, Severity::Warning, Severity::Error);
    let _: fn() -> std::process::ExitCode = run_command_line;
}
