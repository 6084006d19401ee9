//! `hornscope.toml`: the settings of a project, for every command and for the editor.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use serde::{Deserialize, Deserializer, de};

use crate::check::{CheckOptions, Code, Severity};
use crate::load::{DefaultEntries, LoadOptions};
use crate::syntax::Dialect;

pub const FILE_NAME: &str = "hornscope.toml";
/// The format that this program reads.
const VERSION: i64 = 1;

/// What the file says. Its paths and patterns start from its own folder.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Config {
    #[serde(skip)]
    folder: Option<PathBuf>,
    #[serde(rename = "version")]
    _version: de::IgnoredAny,
    entries: Vec<String>,
    #[serde(deserialize_with = "dialect")]
    dialect: Dialect,
    #[serde(rename = "trust-modes")]
    trust_modes: bool,
    operators: Vec<String>,
    libraries: Vec<PathBuf>,
    exclude: Vec<String>,
    external: Vec<String>,
    strict: bool,
    severity: BTreeMap<Code, Level>,
}

/// A file of settings that cannot be followed.
#[derive(Debug, thiserror::Error)]
#[error("cannot use `{}`: {reason}", path.display())]
pub struct Unusable {
    pub path: PathBuf,
    pub reason: String,
}

/// The one key that every format has.
#[derive(Deserialize)]
struct Versioned {
    version: Option<i64>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Level {
    Off,
    Warning,
    Error,
}

impl Config {
    /// The nearest file beside or above a path, or else the defaults.
    pub fn nearest(start: &Path) -> Result<Config, Unusable> {
        let start = start.canonicalize().unwrap_or_default();
        let folders = start.ancestors().filter(|folder| folder.is_absolute());
        let nearest = folders.map(|folder| folder.join(FILE_NAME)).find(|path| path.is_file());
        nearest.map_or(Ok(Config::default()), Config::read)
    }

    pub fn read(path: PathBuf) -> Result<Config, Unusable> {
        let read = std::fs::read_to_string(&path).map_err(|error| error.to_string());
        let folder = Path::new(".").join(&path).parent().and_then(|it| it.canonicalize().ok());
        match read.and_then(|text| Config::parse(&text)) {
            Ok(config) => Ok(Config { folder, ..config }),
            Err(reason) => Err(Unusable { path, reason }),
        }
    }

    /// The version is looked at first, since a later format's keys are unknown here.
    fn parse(text: &str) -> Result<Config, String> {
        let explain = |error: toml::de::Error| error.to_string().trim_end().to_owned();
        match toml::from_str::<Versioned>(text).map_err(explain)?.version {
            None | Some(VERSION) => toml::from_str(text).map_err(explain),
            Some(other) => Err(format!("it has version {other}, and only {VERSION} can be read")),
        }
    }

    /// How to load these inputs.
    pub fn load_options(&self, inputs: &[PathBuf]) -> LoadOptions {
        let folder = self.folder.clone().unwrap_or_default();
        let is_whole = |path: &PathBuf| path.canonicalize().is_ok_and(|it| folder.starts_with(it));
        LoadOptions {
            dialect: self.dialect,
            libraries: self.libraries.iter().map(|library| folder.join(library)).collect(),
            exclude: self.exclude.clone(),
            root: self.folder.clone(),
            incremental: false,
            operators: self.operators.clone(),
            queries: Vec::new(),
            trust_modes: self.trust_modes,
            entries: DefaultEntries {
                texts: self.entries.clone(),
                may_be_absent: !inputs.iter().any(is_whole),
                ..Default::default()
            },
        }
    }

    pub fn check_options(&self) -> CheckOptions {
        let severity = |level| match level {
            Level::Off => None,
            Level::Warning => Some(Severity::Warning),
            Level::Error => Some(Severity::Error),
        };
        CheckOptions {
            limits: Default::default(),
            entries: Vec::new(),
            strict: self.strict,
            external: self.external.clone(),
            severities: self.severity.iter().map(|(code, it)| (*code, severity(*it))).collect(),
        }
    }
}

fn dialect<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Dialect, D::Error> {
    let name = String::deserialize(deserializer)?;
    Dialect::from_str(&name, false).map_err(|_| {
        de::Error::unknown_variant(&name, &["swi", "iso", "gnu", "scryer", "traditional"])
    })
}
