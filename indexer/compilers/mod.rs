//! The compilers, and the choice between them. solc only says what a use means; its ids stay in its adapter.
//!
//! The embedded compiler, which is the library, binds every file. A file needs solc only if a name is left that solc could
//! bind. Where solc is not installed, the file is indexed as far as it goes, and `wants_solc` has a later run try again.
//! `--compiler solc` and `--gas` send every file to solc.

mod check;
mod embedded;
mod own_checks;
mod requirements;
mod results;
mod solc;

pub use check::Checked;
pub use embedded::{Conclusion, Embedded, Review};
pub use results::{Binding, Gas};
pub use solc::{Finder, sandbox};

use crate::project::Project;
use crate::sources::{FileId, Sources};
use anyhow::{Result, bail};
use requirements::Requirements;
use solc::{Ask, Chooser, NoSolc};
use solidx::check::InFile;
use solidx::syntax::text::Span;
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Choice {
    /// The embedded compiler, and solc for what that cannot bind
    Auto,
    /// Never run solc
    Embedded,
    /// The project's solc, for every file
    Solc,
}

/// How much was asked of solc for a file. Each gives all that the one before gives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effort {
    #[default]
    Embedded = 0,
    Solc = 1,
    Gas = 2,
}

impl Effort {
    /// From `raw_build.effort`.
    pub fn from_number(number: u8) -> Option<Self> {
        [Effort::Embedded, Effort::Solc, Effort::Gas].into_iter().find(|&it| it as u8 == number)
    }
}

/// What solc made of one file.
pub struct Compiled {
    /// Sorted. `None` if solc refused the file, or one that it imports.
    pub bindings: Option<Vec<Binding>>,
    pub gas: Vec<Gas>,
    pub errors: Vec<InFile>,
    /// Why no solc can be chosen for the file.
    pub conflict: Option<InFile>,
    pub effort: Effort,
}

impl Compiled {
    /// What to report of the file, where the embedded compiler has found `own`. solc has the last word on what it accepts.
    pub fn errors_with(&self, mut own: Vec<InFile>) -> Vec<InFile> {
        if self.bindings.is_some() {
            return Vec::new();
        }
        own.extend(self.conflict.clone());
        if own.is_empty() { self.errors.clone() } else { own }
    }
}

#[derive(Default)]
pub struct Compilation {
    /// Without the files for which solc is missing, or has failed to run.
    pub files: BTreeMap<FileId, Compiled>,
    pub notes: Vec<String>,
}

pub struct Compilers<'a> {
    project: &'a Project,
    finder: &'a Finder<'a>,
    sources: &'a Sources,
    requirements: Vec<Requirements<'a>>,
}

impl<'a> Compilers<'a> {
    pub fn new(project: &'a Project, finder: &'a Finder<'a>, sources: &'a Sources) -> Self {
        Compilers { project, finder, sources, requirements: requirements::of_files(project, sources) }
    }

    pub fn embedded(&self) -> Embedded<'_> {
        Embedded::new(self.project, self.sources, &self.requirements)
    }

    /// Has solc bind the files `wanted`, which are in order. With an `effort` above the embedded compiler, it must be there.
    pub fn bind_with_solc(&self, wanted: &[FileId], effort: Effort) -> Result<Compilation> {
        let ask = if effort == Effort::Gas { Ask::Gas } else { Ask::Bindings };
        let mut output = self.run_solc(wanted, ask);
        let mut files = BTreeMap::new();
        for &file in wanted {
            let source = &self.sources[file];
            let conflict = match output.skipped.get(&file) {
                Some(NoSolc::Conflict(reason)) => Some(InFile::error(source, Span::default(), reason.clone())),
                Some(reason) if effort > Effort::Embedded => bail!("cannot compile {}: {reason}", source.path),
                // The file keeps `wants_solc`, of which every run makes a note.
                Some(NoSolc::NotInstalled(_)) => continue,
                Some(NoSolc::Failed(reason)) => {
                    output.notes.insert(reason.clone());
                    continue;
                }
                None => None,
            };
            let mut bindings = output.bindings.remove(&file);
            if let Some(bindings) = &mut bindings {
                bindings.sort_unstable();
            }
            let is_its_error = |it: &&InFile| it.diagnostic.is_error() && it.path == source.path;
            let errors = output.diagnostics.iter().filter(is_its_error).cloned().collect();
            let gas = output.gas.remove(&file).unwrap_or_default();
            files.insert(file, Compiled { bindings, gas, errors, conflict, effort: effort.max(Effort::Solc) });
        }
        Ok(Compilation { files, notes: output.notes.into_iter().chain(output.failures).collect() })
    }

    fn run_solc(&self, wanted: &[FileId], ask: Ask) -> solc::Output {
        let chooser = Chooser::new(self.project, self.finder, self.sources, &self.requirements);
        solc::compile(self.project, self.finder, self.sources, &chooser, wanted, ask)
    }
}
