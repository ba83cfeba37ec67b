//! Which compilers and which versions of the EVM have a built-in.

use crate::syntax::source::Source;
use crate::syntax::versions::EvmVersion;

/// solidx reads Solidity from 0.4 on.
const OLDEST_SERIES: u32 = 4;

/// Both ends are included. `None` stands for no end so far.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Availability {
    /// 0.4.0 also stands for anything older.
    pub first_solc: [u32; 3],
    pub last_solc: Option<[u32; 3]>,
    pub first_evm: EvmVersion,
    pub last_evm: Option<EvmVersion>,
}

impl Availability {
    pub(super) const ALWAYS: Self =
        Availability { first_solc: [0, 4, 0], last_solc: None, first_evm: EvmVersion::Homestead, last_evm: None };

    pub fn has_solc(self, version: [u32; 3]) -> bool {
        self.first_solc <= version && self.last_solc.is_none_or(|last| version <= last)
    }

    pub fn has_evm(self, version: EvmVersion) -> bool {
        self.first_evm <= version && self.last_evm.is_none_or(|last| version <= last)
    }

    /// Whether the newest series of solc, such as 0.7, that the file's pragmas allow has it in some release.
    pub fn fits_pragmas(self, source: &Source) -> bool {
        let [_, first, _] = self.first_solc;
        let is_old_enough = first <= OLDEST_SERIES || !source.predates(first);
        is_old_enough && self.last_solc.is_none_or(|[_, last, _]| source.predates(last + 1))
    }
}
