//! Each rule of `check`: its example, its fixture in `tests/rules`, its fixes, and its page.

#[path = "support/command.rs"]
mod command;

use command::hornscope;

fn codes() -> Vec<String> {
    let list = hornscope(&["rule"], "").ok();
    list.lines().map(|line| line.split(' ').next().unwrap().to_owned()).collect()
}

#[test]
fn each_fixture_has_its_findings_and_fixes() {
    for code in codes() {
        let path = format!("tests/rules/{code}.pl");
        let found = hornscope(&["check", &path, "--format=short"], "").out;
        assert!(found.contains(&format!("[{code}]\n")), "{path}:\n{found}");
        let shown =
            (found + &hornscope(&["check", &path, "--diff"], "").out).replace("tests/rules/", "");
        insta::with_settings!({snapshot_path => "../snapshots/rules", prepend_module_to_snapshot => false, omit_expression => true}, {
            insta::assert_snapshot!(code.as_str(), shown);
        });
    }
}

#[test]
fn each_example_has_its_code_alone_and_can_be_silenced() {
    for code in codes() {
        let page = hornscope(&["rule", &code], "").ok();
        let example = page.split("```").nth(1).unwrap().strip_prefix("prolog\n").unwrap();
        let found = hornscope(&["check", "-", "--format=json"], example).json();
        let found: Vec<_> =
            found["findings"].as_array().unwrap().iter().map(|it| &it["code"]).collect();
        assert_eq!(found, [code.as_str()], "{example}");
        let silenced = format!("% hornscope: ignore({code})\n\n{example}");
        assert_eq!(hornscope(&["check", "-", "--format=short"], &silenced).out, "");
    }
}

#[test]
fn the_manual_has_the_rules_as_they_are() {
    let page = hornscope(&["rule", "--format=markdown"], "").ok();
    assert!(
        page == include_str!("../docs/rules.md"),
        "run `hornscope rule --format markdown > docs/rules.md`"
    );
}

#[test]
fn an_unknown_code_gets_the_nearest() {
    let run = hornscope(&["rule", "choicepoint"], "");
    assert!(run.status == 2 && run.err.contains("did you mean `choice-point`?"), "{}", run.err);
}
