//! Between the editor's names for files and the one path that each has.

use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};

use gen_lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b':');

/// The names that the editor has used, so that it gets the same ones back.
#[derive(Clone, Default)]
pub struct Uris {
    /// Of open files and of folders.
    pub known: HashMap<PathBuf, Uri>,
    /// The open files whose lines end in CR and LF.
    pub with_returns: Vec<PathBuf>,
}

impl Uris {
    pub fn of(&self, path: &Path) -> Uri {
        let path = canonical(path);
        let known = path.ancestors().find_map(|above| Some((above, self.known.get(above)?)));
        let (mut uri, rest) = match known {
            Some((above, uri)) if above == path => return uri.clone(),
            Some((above, uri)) => {
                let rest = path.strip_prefix(above).unwrap_or(&path);
                (uri.as_ref().trim_end_matches('/').to_owned(), rest)
            }
            None => ("file://".to_owned(), path.as_path()),
        };
        for component in rest.components().filter(|it| *it != Component::RootDir) {
            let name = component.as_os_str().as_encoded_bytes();
            uri.push('/');
            uri.extend(percent_encode(name.strip_prefix(br"\\?\").unwrap_or(name), ESCAPED));
        }
        uri.into()
    }
}

/// The canonical path of a file. A text that is no file gets one in a folder that does not exist.
pub fn path_of(uri: &Uri) -> PathBuf {
    let Some(rest) = uri.as_ref().strip_prefix("file:") else {
        let name = percent_encode(uri.as_ref().as_bytes(), NON_ALPHANUMERIC).to_string();
        return canonical(&Path::new("/hornscope-unsaved").join(name));
    };
    let rest = ["//localhost/", "///"].iter().find_map(|host| rest.strip_prefix(host)).map_or_else(
        || rest.to_owned(),
        // `file:///c:/src` on Windows.
        |path| if cfg!(windows) { path.to_owned() } else { format!("/{path}") },
    );
    canonical(Path::new(&*percent_decode_str(&rest).decode_utf8_lossy()))
}

/// The part of a path that exists is made canonical, and the rest is kept.
pub fn canonical(path: &Path) -> PathBuf {
    let existing = path.ancestors().find_map(|above| {
        let (mut start, rest) = (above.canonicalize().ok()?, path.strip_prefix(above).ok()?);
        start.extend(rest);
        Some(start)
    });
    existing.unwrap_or_else(|| path.to_owned())
}
