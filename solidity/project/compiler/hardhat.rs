//! The compilers that a Hardhat configuration lists.

use super::{Evm, Options};
use crate::syntax::versions::{Version, Versions};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Hardhat {
    /// Empty if they cannot be told without running the configuration.
    pub compilers: Vec<HardhatCompiler>,
    /// By the path of a file.
    pub overrides: BTreeMap<String, HardhatCompiler>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct HardhatCompiler {
    pub version: Version,
    /// `None` leaves it to solc.
    pub evm_version: Option<String>,
    pub via_ir: bool,
    pub optimizer: bool,
    pub optimizer_runs: Option<u64>,
}

impl Hardhat {
    /// The file's override, or else the newest compiler that is `allowed`.
    pub fn compiler_for(&self, path: &str, allowed: &Versions) -> Option<&HardhatCompiler> {
        // Of two entries for one version, the first counts.
        let fitting = self.compilers.iter().rev().filter(|it| allowed.contains(it.version));
        self.overrides.get(path).or_else(|| fitting.max_by_key(|it| it.version))
    }
}

impl HardhatCompiler {
    pub fn new(version: Version) -> Self {
        HardhatCompiler { version, evm_version: None, via_ir: false, optimizer: false, optimizer_runs: None }
    }

    pub(super) fn options(&self) -> Options {
        let default = Options::default();
        Options {
            evm_version: self.evm_version.clone().map(Evm::from),
            via_ir: self.via_ir,
            optimizer: self.optimizer,
            optimizer_runs: self.optimizer_runs.unwrap_or(default.optimizer_runs),
            ..default
        }
    }
}
