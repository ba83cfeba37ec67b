//! The diagnostics of `solidx check`: solc's where it can run, and solidx's own for the other files.

use super::solc::{self, Ask, NoSolc};
use super::{Choice, Compilers, own_checks};
use crate::output::some_of;
use crate::sources::FileId;
use anyhow::{Result, bail};
use solidx::check::InFile;
use solidx::syntax::text::Span;
use solidx::syntax::versions::Version;
use std::collections::{BTreeMap, BTreeSet};

const NOT_ASKED_FOR: &str = "solc was not run, because of `--compiler embedded`";

/// What `solidx check` found.
pub struct Checked {
    /// Those of solc that ran.
    pub versions: BTreeSet<Version>,
    pub diagnostics: BTreeSet<InFile>,
    pub notes: Vec<String>,
    /// Why solc, though it is there, has not checked all the files.
    pub failures: BTreeSet<String>,
    /// For each solc that is needed and not installed, how to get it.
    pub missing_compilers: BTreeSet<String>,
    /// How many of the wanted files no solc has read.
    pub without_solc: usize,
}

impl Compilers<'_> {
    /// solc's errors and warnings for `wanted`. Where there is no solc, those of solidx's own checks.
    pub fn check(&self, wanted: &[FileId], choice: Choice) -> Result<Checked> {
        let solc::Output { mut diagnostics, notes, mut failures, versions, skipped, .. } =
            self.run_solc(wanted, Ask::Diagnostics);
        let mut notes: Vec<String> = notes.into_iter().collect();
        let mut missing_compilers = BTreeSet::new();
        let mut not_installed: BTreeMap<String, Vec<&str>> = BTreeMap::new();
        for (&file, reason) in &skipped {
            let source = &self.sources[file];
            match reason {
                NoSolc::NotInstalled(missing) => {
                    let reason = match choice {
                        Choice::Solc => bail!("cannot check {}: {reason}", source.path),
                        Choice::Embedded => NOT_ASKED_FOR.into(),
                        Choice::Auto => {
                            missing_compilers.insert(missing.advice.clone());
                            reason.to_string()
                        }
                    };
                    not_installed.entry(reason).or_default().push(&source.path);
                }
                NoSolc::Conflict(reason) => {
                    diagnostics.insert(InFile::error(source, Span::default(), reason.clone()));
                }
                NoSolc::Failed(reason) => {
                    failures.insert(reason.clone());
                }
            }
        }
        for (reason, paths) in not_installed {
            notes.push(format!("{} got only solidx's own checks, a subset of solc's: {reason}", some_of(&paths)));
        }

        let mut unchecked = self.sources.graph.with_imports(skipped.keys().copied());
        // Where solc has read a file as another's import, its result stands.
        let compiled = self.sources.graph.with_imports(wanted.iter().copied().filter(|it| !skipped.contains_key(it)));
        let is_checked = |file: &FileId| {
            compiled.binary_search(file).is_ok()
                && (!skipped.contains_key(file) || diagnostics.iter().any(|it| it.path == self.sources[*file].path))
        };
        unchecked.retain(|file| !is_checked(file));
        diagnostics.extend(own_checks::check(self.project, self.sources, &unchecked));
        let without_solc = unchecked.iter().filter(|it| skipped.contains_key(it)).count();
        Ok(Checked { versions, diagnostics, notes, failures, missing_compilers, without_solc })
    }
}
