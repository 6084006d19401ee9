//! The manual's commands that need other programs print what it shows.

#![cfg(unix)]

#[path = "support/manual.rs"]
mod manual;

#[test]
#[ignore = "needs SWI-Prolog's library, and Graphviz"]
fn each_command_prints_what_the_manual_shows() {
    assert!(manual::run_all(true) >= 2);
}
