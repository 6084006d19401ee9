//! The manual's commands print what it shows.

#![cfg(unix)]

#[path = "support/manual.rs"]
mod manual;

#[test]
fn each_command_prints_what_the_manual_shows() {
    assert!(manual::run_all(false) >= 25);
}
