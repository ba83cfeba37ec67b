//! The settings of solc that may differ from one file to the next.

use crate::syntax::versions::EvmVersion;
use crate::syntax::versions::Version;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(default)]
pub struct Options {
    /// `None` leaves it to solc.
    pub evm_version: Option<Evm>,
    pub via_ir: bool,
    pub optimizer: bool,
    pub optimizer_runs: u64,
    /// Only restrictions ask about it.
    pub bytecode_hash: String,
}

/// forge's defaults.
impl Default for Options {
    fn default() -> Self {
        let evm_version = Some(Evm::Known(EvmVersion::Osaka));
        Options { evm_version, via_ir: false, optimizer: false, optimizer_runs: 200, bytecode_hash: "ipfs".into() }
    }
}

/// An EVM version that a configuration names.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(from = "String", into = "String")]
pub enum Evm {
    Known(EvmVersion),
    /// Misspelt, or newer than solidx. solc is left to judge.
    Unknown(String),
}

impl Evm {
    /// As forge does, this lowers a version that the compiler does not have to the newest that it has.
    /// `None` for a solc so old that it has no such setting.
    pub fn for_solc(&self, solc: Version) -> Option<Evm> {
        let Evm::Known(wanted) = self else { return Some(self.clone()) };
        let available = EvmVersion::ALL.iter().filter(|&it| it <= wanted && first_solc(*it) <= solc);
        available.max().copied().map(Evm::Known)
    }
}

fn first_solc(evm: EvmVersion) -> Version {
    use EvmVersion::*;
    Version(match evm {
        Homestead | TangerineWhistle | SpuriousDragon | Byzantium => [0, 4, 21],
        Constantinople => [0, 4, 22],
        Petersburg => [0, 5, 5],
        Istanbul => [0, 5, 14],
        Berlin => [0, 8, 5],
        London => [0, 8, 7],
        Paris => [0, 8, 18],
        Shanghai => [0, 8, 20],
        Cancun => [0, 8, 24],
        Prague => [0, 8, 27],
        Osaka => [0, 8, 29],
        Amsterdam => [0, 8, 36],
    })
}

impl From<String> for Evm {
    fn from(name: String) -> Self {
        EvmVersion::parse(&name).map_or_else(|| Evm::Unknown(name.to_lowercase()), Evm::Known)
    }
}

impl From<Evm> for String {
    fn from(evm: Evm) -> Self {
        match evm {
            Evm::Known(version) => version.as_str().into(),
            Evm::Unknown(name) => name,
        }
    }
}
