//! Hornscope, a static analyser for Prolog.

#![deny(missing_docs)]

mod id;
mod load;
mod syntax;
mod system;
