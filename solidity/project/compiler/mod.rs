//! How a project wants its files compiled and judged. The indexer reads this from the configuration, and stores it in
//! the index, so that whatever reports on a file heeds the same settings.

mod hardhat;
mod ignored;
mod options;
mod restriction;

pub use hardhat::{Hardhat, HardhatCompiler};
pub use ignored::{Ignored, WarningCode};
pub use options::{Evm, Options};
pub use restriction::{Bounds, Restriction};

use crate::syntax::source::Source;
use crate::syntax::versions::EvmVersion;
use crate::syntax::versions::{Version, Versions};
use serde::{Deserialize, Serialize};
use std::path::Path;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct CompilerSettings {
    /// The version of solc that `foundry.toml` fixes.
    pub version: Option<Version>,
    /// For a Hardhat project, in the place of `version` and `options`.
    pub hardhat: Option<Hardhat>,
    pub options: Options,
    /// `additional_compiler_profiles`, in the order in which they are tried.
    pub other_options: Vec<Options>,
    pub restrictions: Vec<Restriction>,
    pub experimental: bool,
    pub ignored: Ignored,
    /// Whether a warning that is not ignored fails the build.
    pub denies_warnings: bool,
}

impl CompilerSettings {
    /// Tells a file which version of solc compiles it, if these settings fix one.
    pub fn apply_to(&self, source: &mut Source) {
        source.set_fixed_version(self.fixed_version(&source.path, source.versions()));
    }

    /// The key in `raw_setting`, whose value is this as JSON. The first release wrote none.
    pub const KEY: &str = "compiler";

    /// The version that the configuration fixes for a file. `allowed` is what its pragmas and those of its imports allow.
    pub fn fixed_version(&self, path: &str, allowed: &Versions) -> Option<Version> {
        match &self.hardhat {
            Some(hardhat) => Some(hardhat.compiler_for(path, allowed)?.version),
            None => self.version,
        }
    }

    /// Every version that the configuration names.
    pub fn named_versions(&self) -> impl Iterator<Item = Version> {
        let of_hardhat = self.hardhat.iter().flat_map(|it| it.compilers.iter().chain(it.overrides.values()));
        self.version.into_iter().chain(of_hardhat.map(|it| it.version))
    }

    /// Whether solc is to allow its experimental features.
    pub fn is_experimental(&self, options: &Options) -> bool {
        // Hardhat's own switch is not read, but no project builds for amsterdam without it.
        self.experimental || self.hardhat.is_some() && options.evm_version == Some(Evm::Known(EvmVersion::Amsterdam))
    }

    /// The restrictions on one file. They also hold for each file that imports it.
    /// As in forge, one that contradicts an earlier one is dropped.
    pub fn restrictions_on(&self, root: &Path, path: &str) -> Vec<&Restriction> {
        let mut kept: Vec<&Restriction> = Vec::new();
        for restriction in self.restrictions.iter().filter(|it| it.paths.matches(root, path)) {
            if !kept.iter().any(|it| it.contradicts(restriction)) {
                kept.push(restriction);
            }
        }
        kept
    }

    /// The options for a file, given the `restrictions` on it and on all that it imports. `None` if none meet them.
    pub fn options_for(&self, path: &str, allowed: &Versions, restrictions: &[&Restriction]) -> Option<Options> {
        if let Some(hardhat) = &self.hardhat {
            let compiler = hardhat.compiler_for(path, allowed);
            return Some(compiler.map_or_else(|| self.options.clone(), HardhatCompiler::options));
        }
        let mut all = std::iter::once(&self.options).chain(&self.other_options);
        all.find(|options| restrictions.iter().all(|it| it.allows(options))).cloned()
    }
}
