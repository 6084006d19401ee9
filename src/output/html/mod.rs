//! The report: one page that needs no other file.
//!
//! The page is a fixed frame, with the results in one block of JSON from which the script draws
//! what is in view. Nothing of the user's is ever markup: `<` is escaped within that block, the
//! script makes text nodes only, and the page's policy forbids both the network and `innerHTML`.

mod data;
mod offsets;
mod states;

use base64::prelude::{BASE64_STANDARD, Engine as _};

use crate::analysis::{Analysis, Comparison, Options};
use crate::check::Finding;
use crate::infer::Signature;
use crate::load::Project;
pub use states::States;

/// All that the page shows.
pub struct Report<'a> {
    /// What was analysed, as the user named it.
    pub title: String,
    pub project: &'a Project,
    pub options: &'a Options,
    /// With calls.
    pub analysis: &'a Analysis,
    pub states: &'a States,
    pub signatures: &'a [Signature],
    pub findings: &'a [Finding],
    pub comparison: &'a Comparison,
}

/// Results that are longer are compressed.
const PLAIN_BYTES: usize = 2 << 20;

const STYLE: &str = include_str!("page.css");

/// The parts share one scope, and the last starts the page.
const SCRIPT: [&str; 9] = [
    include_str!("script/data.js"),
    include_str!("script/dom.js"),
    include_str!("script/highlight.js"),
    include_str!("script/source.js"),
    include_str!("script/state.js"),
    include_str!("script/graph.js"),
    include_str!("script/search.js"),
    include_str!("script/panels.js"),
    include_str!("script/main.js"),
];

pub fn page(report: &Report) -> String {
    let data = super::json::text(&data::Page::new(report));
    format!(
        include_str!("page.html"),
        style = STYLE,
        data = if data.len() > PLAIN_BYTES { packed(&data) } else { inert(&data) },
        script = SCRIPT.join("\n")
    )
}

/// JSON that cannot end its `<script>` element, or open a comment in it.
fn inert(json: &str) -> String {
    json.replace('<', "\\u003c").replace('\u{2028}', "\\u2028").replace('\u{2029}', "\\u2029")
}

/// A JSON string that has some JSON, deflated and in Base64.
fn packed(json: &str) -> String {
    let bytes = miniz_oxide::deflate::compress_to_vec(json.as_bytes(), 2);
    format!("\"{}\"", BASE64_STANDARD.encode(bytes))
}
