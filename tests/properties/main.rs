//! A result depends only on what it is about, and no input ends in a panic.

#[path = "../support/command.rs"]
mod command;
#[path = "../support/random.rs"]
mod random;

mod edits;
mod fuzz;
mod neighbours;
mod order;
mod projects;
mod ties;
