//! Which compilers and which versions of the EVM have a built-in.

use crate::source::Source;

macro_rules! evm_versions {
    ($($variant:ident = $name:literal,)*) => {
        /// The values of solc's `evmVersion`, oldest first.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum EvmVersion { $($variant,)* }

        impl EvmVersion {
            pub const ALL: &[EvmVersion] = &[$(EvmVersion::$variant,)*];

            /// As solc spells it.
            pub fn as_str(self) -> &'static str {
                match self { $(EvmVersion::$variant => $name,)* }
            }
        }
    };
}

evm_versions! {
    Homestead = "homestead",
    TangerineWhistle = "tangerineWhistle",
    SpuriousDragon = "spuriousDragon",
    Byzantium = "byzantium",
    Constantinople = "constantinople",
    Petersburg = "petersburg",
    Istanbul = "istanbul",
    Berlin = "berlin",
    London = "london",
    Paris = "paris",
    Shanghai = "shanghai",
    Cancun = "cancun",
    Prague = "prague",
    Osaka = "osaka",
    Amsterdam = "amsterdam",
}

impl EvmVersion {
    /// In any case of letters, as forge takes it.
    pub fn parse(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|it| it.as_str().eq_ignore_ascii_case(name))
    }
}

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
        let is_old_enough = first <= 4 || !source.predates(first);
        is_old_enough && self.last_solc.is_none_or(|[_, last, _]| source.predates(last + 1))
    }
}
