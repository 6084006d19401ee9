//! `hornscope.toml`: the settings of a project, for every command. Flags win over it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use serde::{Deserialize, Deserializer, de};

use super::Failure;
use super::arguments::{Sources, Starts};
use crate::check::{CheckOptions, Code, Severity};
use crate::load::{DefaultEntries, LoadOptions};
use crate::syntax::Dialect;

const FILE_NAME: &str = "hornscope.toml";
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
    /// The file that `--config` names, or else the nearest one beside or above the first input.
    pub fn find(sources: &Sources) -> Result<Config, Failure> {
        let nearest = || {
            let first = sources.paths.first().filter(|path| path.as_os_str() != "-");
            let start = first.map_or(Path::new("."), PathBuf::as_path).canonicalize().ok()?;
            start.ancestors().map(|folder| folder.join(FILE_NAME)).find(|path| path.is_file())
        };
        sources.config.clone().or_else(nearest).map_or(Ok(Config::default()), Config::read)
    }

    fn read(path: PathBuf) -> Result<Config, Failure> {
        let read = std::fs::read_to_string(&path).map_err(|error| error.to_string());
        let folder = Path::new(".").join(&path).parent().and_then(|it| it.canonicalize().ok());
        match read.and_then(|text| Config::parse(&text)) {
            Ok(config) => Ok(Config { folder, ..config }),
            Err(reason) => Err(Failure::Config { path, reason }),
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

    pub fn load_options(&self, sources: &Sources, starts: &Starts) -> LoadOptions {
        let folder = self.folder.clone().unwrap_or_default();
        let libraries = match &sources.libraries[..] {
            [] => self.libraries.iter().map(|library| folder.join(library)).collect(),
            given => given.to_vec(),
        };
        let is_whole = |path: &PathBuf| path.canonicalize().is_ok_and(|it| folder.starts_with(it));
        let may_be_absent = !sources.paths.iter().any(is_whole);
        LoadOptions {
            dialect: sources.dialect.unwrap_or(self.dialect),
            libraries,
            exclude: self.exclude.clone(),
            root: self.folder.clone(),
            incremental: false,
            operators: self.operators.clone(),
            queries: starts.queries.clone(),
            trust_modes: starts.trust_modes || self.trust_modes,
            entries: DefaultEntries {
                texts: self.entries.clone(),
                may_be_absent,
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
