//! What an editor asks of a project, answered in spans. Knows nothing of the protocol.
//!
//! A [`Folder`] follows the editor's texts. Each of its [`Snapshot`]s loads, when asked, the whole
//! project or the [`Part`] around one file. The other files here are one kind of question each.

pub mod actions;
pub mod completion;
mod folder;
pub mod highlight;
pub mod hover;
mod names;
pub mod navigation;
pub mod rename;
mod typing;
mod usage;

pub use folder::{Fault, Folder, Part, Snapshot, Urgency, Whole};
pub use names::{Cursor, Index};
pub use usage::Usage;
