//! The library's front door.

use std::path::Path;

use crate::analysis::{self, Analysis, Comparison, Memory, Options, Side};
use crate::check::{self, CheckOptions, Checked};
use crate::error::Error;
use crate::infer::{self, Signatures};
use crate::load::{self, Input, LoadOptions, Workspace};
use crate::{output, threads};

/// A Prolog program that has been read, with all the files that it loads.
#[derive(Debug)]
pub struct Project {
    workspace: Workspace,
    loaded: load::Project,
    memory: Memory,
}

impl Project {
    /// Reads files and folders. Syntax errors do not stop it: they are in [`Analysis::diagnostics`].
    pub fn load(paths: &[impl AsRef<Path>], options: &LoadOptions) -> Result<Project, Error> {
        let inputs: Vec<Input> =
            paths.iter().map(|path| Input::Path(path.as_ref().to_owned())).collect();
        Project::of_inputs(&inputs, options)
    }

    /// Reads a text as if it were the file `name`.
    pub fn from_text(name: &str, text: &str, options: &LoadOptions) -> Result<Project, Error> {
        Project::from_texts(&[(name, text)], options)
    }

    /// Reads texts as if they were files, each with its path. They can load each other.
    pub fn from_texts(
        texts: &[(impl AsRef<Path>, impl AsRef<str>)],
        options: &LoadOptions,
    ) -> Result<Project, Error> {
        let input = |name: &Path, text: &str| Input::Text { name: name.into(), text: text.into() };
        let inputs: Vec<Input> =
            texts.iter().map(|(name, text)| input(name.as_ref(), text.as_ref())).collect();
        Project::of_inputs(&inputs, options)
    }

    fn of_inputs(inputs: &[Input], options: &LoadOptions) -> Result<Project, Error> {
        let workspace = Workspace::new(inputs, options)?;
        let loaded = threads::run(|| workspace.load())?;
        let memory = if options.incremental { Memory::keeping() } else { Memory::default() };
        Ok(Project { workspace, loaded, memory })
    }

    /// Replaces the text of a file, or adds one, and writes nothing to the disk. The other files
    /// stay as they were first read. After an error, the results are those of the earlier text.
    ///
    /// ```
    /// use hornscope::{CheckOptions, LoadOptions, Project};
    ///
    /// let mut options = LoadOptions::default();
    /// options.incremental = true;
    /// let main = ":- use_module(greet).  main :- greet(world).";
    /// let greet = ":- module(greet, [greet/1]).  greet(Name) :- writln(Name).";
    /// let mut project = Project::from_texts(&[("main.pl", main), ("greet.pl", greet)], &options)?;
    /// assert_eq!(project.check(&CheckOptions::default())?.findings.len(), 1);
    /// project.set_text("greet.pl", &greet.replace("writln", "writeln"))?;
    /// assert!(project.check(&CheckOptions::default())?.findings.is_empty());
    /// # Ok::<(), hornscope::Error>(())
    /// ```
    pub fn set_text(&mut self, path: impl AsRef<Path>, text: &str) -> Result<(), Error> {
        self.workspace.set_text(path.as_ref(), text.into());
        self.loaded = threads::run(|| self.workspace.load())?;
        Ok(())
    }

    /// Infers call and success patterns.
    ///
    /// ```
    /// use hornscope::{DomainKind, LoadOptions, Options, Project};
    ///
    /// let text = "len([], 0).  len([_|T], N) :- len(T, M), N is M + 1.";
    /// let project = Project::from_text("len.pl", text, &LoadOptions::default())?;
    /// let mut options = Options::default();
    /// options.domain = DomainKind::Types;
    /// options.entries.push("len(list(atom),var)".to_owned());
    /// let analysis = project.analyze(&options)?;
    /// assert_eq!(analysis.predicates[0].patterns[0].call.text, "(list(atom), var)");
    /// # Ok::<(), hornscope::Error>(())
    /// ```
    pub fn analyze(&self, options: &Options) -> Result<Analysis, Error> {
        threads::run(|| analysis::analyze(&self.loaded, options, &self.memory))
    }

    /// Infers types, non-failure and determinacy, and a PlDoc line for each way in which a
    /// predicate is used. The domain is `types`, whatever the options say.
    ///
    /// ```
    /// use hornscope::{Determinism, LoadOptions, Options, Project};
    ///
    /// let text = "sign(N, Sign) :- N < 0, Sign = minus.  sign(N, plus) :- N >= 0.";
    /// let project = Project::from_text("sign.pl", text, &LoadOptions::default())?;
    /// let mut options = Options::default();
    /// options.entries.push("sign(number,var)".to_owned());
    /// let line = &project.signatures(&options)?.lines[0];
    /// assert_eq!(line.determinism, Determinism::Det);
    /// assert_eq!(line.to_string(), "%! sign(+N:number, -Sign:oneof([minus,plus])) is det.");
    /// # Ok::<(), hornscope::Error>(())
    /// ```
    pub fn signatures(&self, options: &Options) -> Result<Signatures, Error> {
        threads::run(|| infer::signatures(&self.loaded, options, &self.memory))
    }

    /// Runs two solvers, and holds their results against each other.
    ///
    /// ```
    /// use hornscope::{Engine, LoadOptions, Options, Project, Side, Variants};
    ///
    /// let project = Project::from_text("p.pl", "p(a, _).  p(X, Y) :- p(Y, X).", &LoadOptions::default())?;
    /// let sides = [Engine::Magic, Engine::TopDown].map(|engine| Side { engine, variants: Variants::Multi });
    /// assert!(project.compare(&Options::default(), sides)?.agree());
    /// # Ok::<(), hornscope::Error>(())
    /// ```
    pub fn compare(&self, options: &Options, sides: [Side; 2]) -> Result<Comparison, Error> {
        threads::run(|| infer::compare(&self.loaded, options, sides))
    }

    /// Finds the faults that are certain.
    ///
    /// ```
    /// use hornscope::{CheckOptions, Code, LoadOptions, Project};
    ///
    /// let text = "greet(Name) :- writln(Name).";
    /// let project = Project::from_text("greet.pl", text, &LoadOptions::default())?;
    /// let finding = &project.check(&CheckOptions::default())?.findings[0];
    /// assert_eq!((finding.code, finding.at.column), (Code::UndefinedPredicate, 16));
    /// assert_eq!(finding.help.as_deref(), Some("did you mean writeln/1?"));
    /// # Ok::<(), hornscope::Error>(())
    /// ```
    pub fn check(&self, options: &CheckOptions) -> Result<Checked, Error> {
        threads::run(|| check::check(&self.loaded, options, &self.memory))
    }

    /// The patterns and the calls between them, as Prolog facts.
    ///
    /// ```
    /// use hornscope::{LoadOptions, Options, Project};
    ///
    /// let project = Project::from_text("p.pl", "p(a).", &LoadOptions::default())?;
    /// assert!(project.export(&Options::default())?.contains("success_pattern(user:p/1, 1, [ground])."));
    /// # Ok::<(), hornscope::Error>(())
    /// ```
    pub fn export(&self, options: &Options) -> Result<String, Error> {
        let options = &Options { calls: true, ..options.clone() };
        let analysis = threads::run(|| infer::analyze(&self.loaded, options, &self.memory))?;
        Ok(output::facts::prolog(&analysis, options))
    }
}
