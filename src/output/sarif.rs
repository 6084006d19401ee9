//! Findings in SARIF 2.1.0, the OASIS format that code-scanning services read.

use std::path::{MAIN_SEPARATOR, Path};

use serde_json::{Value, json};

use crate::check::{Code, Finding, Remark};
use crate::load::Project;
use crate::syntax::Span;

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

/// A log of one run.
pub fn log(project: &Project, findings: &[Finding]) -> String {
    let results: Vec<Value> = findings.iter().map(|finding| result(project, finding)).collect();
    let driver = json!({
        "name": "hornscope",
        "version": env!("CARGO_PKG_VERSION"),
        "rules": Code::ALL.map(rule),
    });
    let run = json!({
        "tool": { "driver": driver },
        "columnKind": "unicodeCodePoints",
        "results": results,
    });
    format!("{:#}\n", json!({ "$schema": SCHEMA, "version": "2.1.0", "runs": [run] }))
}

fn rule(code: Code) -> Value {
    json!({
        "id": code.as_str(),
        "shortDescription": { "text": code.summary() },
        "defaultConfiguration": { "level": code.severity() },
    })
}

fn result(project: &Project, finding: &Finding) -> Value {
    let Finding { code, severity, at, related, calls, help } = finding;
    let text = help.as_ref().map_or(at.message.clone(), |help| format!("{}; {help}", at.message));
    let mut result = json!({
        "ruleId": code.as_str(),
        "ruleIndex": Code::ALL.iter().position(|known| known == code),
        "level": severity,
        "message": message(&text),
        "locations": [{ "physicalLocation": place(project, at) }],
    });
    let location = |it: &Remark| json!({ "physicalLocation": place(project, it), "message": message(&it.message) });
    for (id, remark) in related.iter().enumerate() {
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

fn place(project: &Project, remark: &Remark) -> Value {
    let (end_line, end_column) = project.position(Span { start: remark.span.end, ..remark.span });
    json!({
        "artifactLocation": { "uri": uri(&project.source(remark.span.source).path) },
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
