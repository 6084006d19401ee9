//! Paths that mean the same on another machine.

use std::path::{Path, PathBuf};

/// Without links and dots, if it exists.
pub fn absolute(path: &Path) -> PathBuf {
    path.canonicalize().or_else(|_| std::path::absolute(path)).unwrap_or_else(|_| path.to_owned())
}

/// The way to a file from an [`absolute`] folder, with `/` between its parts.
pub fn relative(file: &Path, folder: &Path) -> String {
    let file = absolute(file);
    let shared = file.iter().zip(folder).take_while(|(left, right)| left == right).count();
    let up = folder.iter().skip(shared).map(|_| "..".into());
    Vec::from_iter(up.chain(file.iter().skip(shared).map(|part| part.to_string_lossy()))).join("/")
}

/// The root of the Git repository that a file is in.
pub fn repository(file: &Path) -> Option<PathBuf> {
    absolute(file).ancestors().find(|folder| folder.join(".git").exists()).map(Path::to_owned)
}
