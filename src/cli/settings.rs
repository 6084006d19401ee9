//! The flags, and what `hornscope.toml` adds to them. Flags win.

use std::path::{Path, PathBuf};

use super::Failure;
use super::arguments::{Sources, Starts};
use crate::config::Config;
use crate::load::LoadOptions;

impl Sources {
    /// The file that `--config` names, or else the nearest one beside or above the first input.
    pub fn config(&self) -> Result<Config, Failure> {
        let first = self.paths.first().filter(|path| path.as_os_str() != "-");
        let nearest = || Config::nearest(first.map_or(Path::new("."), PathBuf::as_path));
        Ok(self.config.clone().map_or_else(nearest, Config::read)?)
    }

    pub fn options(&self, starts: &Starts) -> Result<LoadOptions, Failure> {
        Ok(self.options_over(&self.config()?, starts))
    }

    pub fn options_over(&self, config: &Config, starts: &Starts) -> LoadOptions {
        let mut options = config.load_options(&self.paths);
        if !self.libraries.is_empty() {
            options.libraries.clone_from(&self.libraries);
        }
        options.dialect = self.dialect.unwrap_or(options.dialect);
        options.queries.clone_from(&starts.queries);
        options.trust_modes |= starts.trust_modes;
        options
    }
}
