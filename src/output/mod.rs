//! Results as text, JSON, facts and programs. Knows nothing of algorithms.

pub mod check;
pub mod comparison;
pub mod diagnostics;
pub mod dot;
pub mod explanation;
pub mod facts;
pub mod html;
pub mod json;
pub mod paths;
pub mod programs;
pub mod signatures;
pub mod text;

use anstyle::{AnsiColor, Style};

/// The version of the JSON objects and of the fact schemas.
const FORMAT_VERSION: u32 = 1;

const BOLD: Style = Style::new().bold();
const DIM: Style = Style::new().dimmed();
const GOOD: Style = AnsiColor::Green.on_default();
const CAUTION: Style = AnsiColor::Yellow.on_default();
const BAD: Style = AnsiColor::Red.on_default();

/// `1 file`, `2 files`.
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn milliseconds(time: std::time::Duration) -> f64 {
    time.as_micros() as f64 / 1000.0
}

/// Appends a formatted line to a string.
macro_rules! line {
    ($out:expr) => {
        $out.push('\n')
    };
    ($out:expr, $($format:tt)*) => {{
        use std::fmt::Write as _;
        _ = writeln!($out, $($format)*);
    }};
}

use line;
