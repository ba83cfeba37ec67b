//! The versions of Solidity and of the EVM that a file is written for.

use crate::project::compiler::{CompilerSettings, Evm};
use crate::sema::builtins::Builtin;
use crate::syntax::source::Source;
use crate::syntax::versions::EvmVersion;
use crate::syntax::versions::{Version, Versions};

pub struct Dialect {
    versions: Versions,
    /// Each that the project may compile the file for. Empty if that is not known.
    evms: Vec<EvmVersion>,
}

impl Dialect {
    pub fn of(source: &Source, settings: &CompilerSettings) -> Self {
        let allowed = source.versions();
        let fixed = settings.fixed_version(&source.path, allowed).filter(|&it| allowed.contains(it));
        let versions = match fixed {
            Some(version) => Versions::exactly(version),
            None if *allowed == Versions::any() => Versions::since(Version([0, 8, 0])),
            None => allowed.clone(),
        };
        // Which profile a file gets depends on all that imports it, so any of them may apply.
        let options = settings.options_for(&source.path, allowed, &[]);
        let evms = options.iter().chain(&settings.other_options).map(|it| {
            let evm = it.evm_version.as_ref()?;
            match fixed.map_or(Some(evm.clone()), |solc| evm.for_solc(solc))? {
                Evm::Known(evm) => Some(evm),
                Evm::Unknown(_) => None,
            }
        });
        Dialect { versions, evms: evms.collect::<Option<_>>().unwrap_or_default() }
    }

    /// Whether it may be compiled by a solc older than this.
    pub fn may_predate(&self, version: [u32; 3]) -> bool {
        self.versions.oldest().is_none_or(|oldest| oldest < Version(version))
    }

    /// Whether it is certainly compiled by a solc older than this.
    pub fn predates(&self, version: [u32; 3]) -> bool {
        self.versions.is_before(Version(version))
    }

    /// The rules for types are those of 0.8. Of older code only what no version took is wrong.
    pub fn is_old(&self) -> bool {
        self.may_predate([0, 8, 0])
    }

    /// Whether it needs a solc newer than any that these checks were tried against.
    pub fn is_too_new(&self) -> bool {
        !self.may_predate([0, 9, 0])
    }

    pub fn solc_lacks(&self, builtin: &Builtin) -> bool {
        let is_gone = |[major, minor, patch]: [u32; 3]| !self.may_predate([major, minor, patch + 1]);
        self.predates(builtin.availability.first_solc) || builtin.availability.last_solc.is_some_and(is_gone)
    }

    /// The EVM version that lacks the built-in, if each possible one does.
    pub fn evm_lacking(&self, builtin: &Builtin) -> Option<EvmVersion> {
        // An older solc lowers the version, which can only bring back what was removed.
        let comes_later = |&evm: &EvmVersion| evm < builtin.availability.first_evm;
        let was_removed = |&evm: &EvmVersion| !builtin.availability.has_evm(evm) && !self.may_predate([0, 8, 18]);
        let all_lack_it = self.evms.iter().all(|evm| comes_later(evm) || was_removed(evm));
        if all_lack_it { self.evms.iter().max().copied() } else { None }
    }
}
