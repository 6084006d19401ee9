//! Loading small projects.
