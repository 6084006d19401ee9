//! Findings in SARIF 2.1.0, the OASIS format that code-scanning services read.

use std::collections::BTreeMap;
use std::path::{MAIN_SEPARATOR, Path};

use serde_json::{Value, json};

use crate::check::{Checked, Code, Finding, Identity, Remark, Severity};
use crate::load::Project;
use crate::output::paths;
use crate::syntax::Span;

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

/// GitHub refuses a run with more results, or a result with more places.
const MOST_RESULTS: usize = 25_000;
const MOST_RELATED: usize = 999;

/// A project, and the URI of each of its files.
struct Files<'a> {
    project: &'a Project,
    uris: Vec<String>,
}

/// A log of one run. If there are too many findings, errors go before warnings.
pub fn log(project: &Project, Checked { findings, notices, .. }: &Checked) -> String {
    let uris = project.sources.iter().map(|source| uri(&from_root(&source.path))).collect();
    let (files, mut seen) = (Files { project, uris }, BTreeMap::<Identity, usize>::new());
    let mut kept: Vec<(usize, &Finding)> = findings.iter().enumerate().collect();
    kept.sort_by_key(|(_, finding)| finding.severity != Severity::Error);
    kept.truncate(MOST_RESULTS);
    kept.sort_by_key(|(at, _)| *at);
    let results = kept.iter().map(|(_, finding)| {
        let identity =
            Identity::of(project, finding, |_| files.uris[finding.at.span.source.index()].clone());
        let count = seen.entry(identity.clone()).and_modify(|count| *count += 1).or_insert(1);
        result(&files, finding, format!("{:016x}:{count}", fingerprint(&identity)))
    });
    let results: Vec<Value> = results.collect();
    let mut notifications: Vec<Value> = notices
        .iter()
        .map(|it| json!({ "level": "note", "message": message(&it.message), "locations": [{ "physicalLocation": place(&files, it) }] }))
        .collect();
    if findings.len() > MOST_RESULTS {
        let text = format!("{} findings are left out", findings.len() - MOST_RESULTS);
        notifications.push(json!({ "level": "warning", "message": message(&text) }));
    }
    let driver = json!({
        "name": "hornscope",
        "version": env!("CARGO_PKG_VERSION"),
        "rules": Value::from_iter(Code::ALL.iter().map(|code| rule(*code))),
    });
    let run = json!({
        "tool": { "driver": driver },
        "invocations": [{ "executionSuccessful": true, "toolExecutionNotifications": notifications }],
        "columnKind": "unicodeCodePoints",
        "results": results,
    });
    format!("{:#}\n", json!({ "$schema": SCHEMA, "version": "2.1.0", "runs": [run] }))
}

/// A file's path from the root of its repository, if it is in one.
fn from_root(file: &Path) -> std::path::PathBuf {
    paths::repository(file).map_or(file.to_owned(), |root| paths::relative(file, &root).into())
}

/// FNV-1a, which is the same in every build.
fn fingerprint(Identity { file, code, predicate, text }: &Identity) -> u64 {
    let bytes = [file, code, predicate, text].into_iter().flat_map(|part| part.bytes().chain([0]));
    bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    })
}

fn rule(code: Code) -> Value {
    let rule = code.rule();
    let first_paragraph =
        rule.explanation.split("\n\n").next().unwrap_or_default().replace('\n', " ");
    json!({
        "id": rule.name,
        "shortDescription": { "text": rule.summary },
        "fullDescription": { "text": format!("{} {first_paragraph}", rule.summary) },
        "help": {
            "text": rule.explanation,
            "markdown": format!("```prolog\n{}```\n\n{}", rule.example, rule.explanation),
        },
        "defaultConfiguration": { "level": rule.severity },
    })
}

fn result(files: &Files, finding: &Finding, fingerprint: String) -> Value {
    let Finding { code, severity, at, related, calls, help, .. } = finding;
    let text = help.as_ref().map_or(at.message.clone(), |help| format!("{}; {help}", at.message));
    let mut result = json!({
        "ruleId": code.as_str(),
        "ruleIndex": Code::ALL.iter().position(|known| known == code),
        "level": severity,
        "message": message(&text),
        "locations": [{ "physicalLocation": place(files, at) }],
        "partialFingerprints": { "primaryLocationLineHash": fingerprint },
    });
    let location = |it: &Remark| json!({ "physicalLocation": place(files, it), "message": message(&it.message) });
    for (id, remark) in related.iter().take(MOST_RELATED).enumerate() {
        let mut location = location(remark);
        location["id"] = id.into();
        push(&mut result["relatedLocations"], location);
    }
    if !calls.is_empty() {
        let steps = calls.iter().chain([at]).map(|step| json!({ "location": location(step) }));
        result["codeFlows"] =
            json!([{ "threadFlows": [{ "locations": Value::from_iter(steps) }] }]);
    }
    result
}

fn push(array: &mut Value, item: Value) {
    match array {
        Value::Array(items) => items.push(item),
        _ => *array = json!([item]),
    }
}

/// Braces would be placeholders (section 3.11.5), and `[text](target)` a link (section 3.11.6).
fn message(text: &str) -> Value {
    json!({ "text": text.replace('{', "{{").replace('}', "}}").replace("](", "\\](") })
}

fn place(Files { project, uris }: &Files, remark: &Remark) -> Value {
    let (end_line, end_column) = project.position(Span { start: remark.span.end, ..remark.span });
    json!({
        "artifactLocation": { "uri": uris[remark.span.source.index()] },
        "region": {
            "startLine": remark.line,
            "startColumn": remark.column,
            "endLine": end_line,
            "endColumn": end_column,
        },
    })
}

/// A relative reference, or for an absolute path a `file` URI (RFC 3986).
fn uri(path: &Path) -> String {
    let encode = |byte: &u8| match char::from(*byte) {
        MAIN_SEPARATOR => "/".to_owned(),
        plain @ ('a'..='z' | 'A'..='Z' | '0'..='9' | '-' | '.' | '_' | '~') => plain.to_string(),
        _ => format!("%{byte:02X}"),
    };
    let encoded: String = path.as_os_str().as_encoded_bytes().iter().map(encode).collect();
    match path.is_absolute() {
        true => format!("file:///{}", encoded.trim_start_matches('/')),
        false => encoded,
    }
}
