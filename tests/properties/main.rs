//! A result depends only on what it is about.

#[path = "../support/command.rs"]
mod command;
#[path = "../support/random.rs"]
mod random;

mod edits;
mod neighbours;
mod order;
mod projects;
mod ties;
