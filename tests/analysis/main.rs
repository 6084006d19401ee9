//! What is inferred, in every solver.

#[path = "../support/command.rs"]
mod command;
#[path = "../support/table.rs"]
mod table;

mod agreement;
mod constructs;
mod domains;
mod limits;
mod names;
mod papers;
mod types;
