//! The report in headless Chromium, and the call graph in Graphviz.

#![cfg(unix)]

#[path = "oracle/browser.rs"]
mod browser;
#[path = "support/command.rs"]
mod command;

use browser::Browser;
use command::{hornscope, outside, text};
use tempfile::TempDir;

const TAB: u8 = 9;
const ENTER: u8 = 13;
const SLASH: u8 = 191;

const HOSTILE_NAME: &str = "<img src=x onerror=alert(1)>&#\"%.pl";
const HOSTILE: &str = "% <!-- <script> é😀 \u{2028}\r\n\
    '</script><script>alert(1)</script>'(X) :- X = '<img src=x onerror=alert(2)>', '<b>&\"'(X).\r\n\
    '<b>&\"'(X) :- '<i>missing</i>'(X).\r\n";

/// A browser on the report of one file, and the folder that has both.
fn report(name: &str, program: &str, fragment: &str) -> (Browser, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let [source, page] = [name, "report.html"].map(|name| folder.path().join(name));
    std::fs::write(&source, program).unwrap();
    let run = hornscope(&["report", text(&source), "--out", text(&page)], "");
    assert!(run.status < 2, "{}", run.err);
    (Browser::open(&page, fragment), folder)
}

#[track_caller]
fn assert_chosen(browser: &mut Browser, name: &str) {
    assert_eq!(browser.texts("#details h2"), [name]);
    assert_eq!(browser.texts("#graph .centre text"), [name]);
}

#[test]
#[ignore = "needs chromium"]
fn a_small_program_can_be_browsed() {
    let program = include_str!("../examples/qsort.pl");
    let (mut browser, _folder) = report("qsort.pl", program, "#predicate=qsort/2");
    assert_chosen(&mut browser, "qsort/2");
    assert_eq!(browser.texts("#source .code").concat(), program);
    assert!(
        browser
            .texts("#details .signature")
            .concat()
            .contains(":list(integer), -Sorted:list(integer))")
    );

    let state_of = |browser: &mut Browser, name: &str| {
        let cells = browser.texts("#state dt, #state dd");
        cells.chunks(2).find(|row| row[0] == name).map(|row| row[1].clone()).unwrap_or_default()
    };
    assert_eq!(state_of(&mut browser, "Front"), "");
    browser.hover(".goal", "qsort(Small, Front)");
    assert_eq!(state_of(&mut browser, "Small"), "list(integer)");
    assert_eq!(state_of(&mut browser, "Front"), "var");
    browser.hover("#title", "");
    assert!(browser.texts("#state").is_empty());
    browser.evaluate("document.querySelectorAll('.goal')[3].focus()");
    browser.press("Tab", TAB);
    assert_eq!(browser.texts(":focus"), ["qsort(Large, Back)"]);
    assert_eq!(state_of(&mut browser, "Front"), "list(integer)");

    browser.click("#graph a", "partition/4");
    assert_chosen(&mut browser, "partition/4");
    assert_eq!(browser.evaluate("location.hash"), "#predicate=partition/4");
    browser.click("#graph a", "top/0");
    assert_chosen(&mut browser, "top/0");
    browser.evaluate("new Promise(done => (onhashchange = () => done(), history.back()))");
    assert_chosen(&mut browser, "partition/4");

    browser.press("/", SLASH);
    browser.write("CONCAT");
    assert_eq!(browser.texts("#found"), ["1 of 5 predicates; 4 lines"]);
    browser.press("Enter", ENTER);
    assert_chosen(&mut browser, "concatenate/3");

    browser.click("#tabs a", "Solvers");
    assert_eq!(browser.texts("#sheet h2"), ["The solvers agree on 5 predicates"]);
    browser.assert_no_complaints();
}

#[test]
#[ignore = "needs chromium"]
fn hostile_text_stays_text() {
    let (mut browser, _folder) =
        report(HOSTILE_NAME, HOSTILE, "#predicate=%3Cimg%20src=x%3E&line=x");
    assert_eq!(browser.texts("#source .code").concat(), HOSTILE.replace("\r\n", "\n"));
    assert_eq!(browser.texts("#details h2"), ["'</script><script>alert(1)</script>'/1"]);
    assert!(browser.texts("#title")[0].contains(HOSTILE_NAME));
    assert_eq!(browser.texts(".goal")[0], "X = '<img src=x onerror=alert(2)>'");
    browser.hover(".goal", "<b>");
    assert!(browser.texts("#state dd")[0].contains("<img src=x onerror=alert(2)>"));
    browser.click("#graph a", "<b>");
    assert_chosen(&mut browser, "'<b>&\"'/1");

    browser.click("#tabs a", "Findings");
    assert!(browser.texts("#sheet .note p").concat().contains("<i>missing</i>"));
    browser.click("#sheet .note a", HOSTILE_NAME);
    assert_eq!(browser.texts(".gutter .target"), ["3"]);
    assert_eq!(browser.evaluate("document.querySelectorAll('img, i, script').length"), 2);
    browser.assert_no_complaints();
}

#[test]
#[ignore = "needs chromium"]
fn of_ten_thousand_predicates_only_those_in_view_are_drawn() {
    let clause = |at: usize| format!("p{at}(X) :-\n    shared(X),\n    p{}(X).\n", at + 1);
    let program = (0..10_000).map(clause).collect::<String>();
    let program = format!(":- entry(p0(integer)).\n{program}p10000(_).\nshared(_).\n");
    let (mut browser, _folder) = report("large.pl", &program, "");
    browser.click("#search", "");
    browser.write("p9876");
    browser.press("Enter", ENTER);
    assert_chosen(&mut browser, "p9876/1");
    browser.hover(".goal", "p9877(X)");
    assert_eq!(browser.texts("#state dd"), ["integer"]);
    browser.click("#graph a", "shared/1");
    assert_eq!(browser.texts("#graph .heading")[0], "10,000 callers");
    assert!(browser.evaluate("document.querySelectorAll('*').length").as_u64().unwrap() < 4_000);
    browser.click("#graph a", "9,995 more");
    browser.click("#graph a", "p150/1");
    assert_chosen(&mut browser, "p150/1");
    browser.assert_no_complaints();
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_draws_any_name_as_it_is() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("calls.dot");
    let program = format!("{HOSTILE} 'a\\\\N&lt;'. {}.", "x".repeat(20_000));
    hornscope(&["export", "-", "--format", "dot", "--out", text(&path)], &program).ok();
    let picture = outside("dot", &["-Tsvg", text(&path)]).ok();
    assert!(picture.contains("a\\\\N&amp;lt;"), "{picture}");
    assert_eq!(picture.matches("class=\"node\"").count(), 4);
    assert_eq!(picture.matches("class=\"edge\"").count(), 1);
}
