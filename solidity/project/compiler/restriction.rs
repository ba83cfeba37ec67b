//! An entry of `compilation_restrictions`.

use super::{Evm, Options};
use crate::project::pattern::Pattern;
use crate::syntax::versions::Versions;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Restriction {
    pub paths: Pattern,
    pub versions: Versions,
    pub evm_version: Bounds<Evm>,
    pub optimizer_runs: Bounds<u64>,
    pub via_ir: Option<bool>,
    pub bytecode_hash: Option<String>,
}

/// Both ends are included.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Bounds<T> {
    pub min: Option<T>,
    pub max: Option<T>,
}

impl Restriction {
    pub(super) fn allows(&self, options: &Options) -> bool {
        let needs_optimizer = self.optimizer_runs.min.is_some_and(|runs| runs > 0);
        options.evm_version.as_ref().is_none_or(|it| self.evm_version.contains(it))
            && self.optimizer_runs.contains(&options.optimizer_runs)
            && (options.optimizer || !needs_optimizer)
            && self.via_ir.is_none_or(|it| it == options.via_ir)
            && self.bytecode_hash.as_ref().is_none_or(|it| *it == options.bytecode_hash)
    }

    pub(super) fn contradicts(&self, other: &Restriction) -> bool {
        self.evm_version.is_apart_from(&other.evm_version)
            || self.optimizer_runs.is_apart_from(&other.optimizer_runs)
            || self.via_ir.zip(other.via_ir).is_some_and(|(a, b)| a != b)
            || self.bytecode_hash.as_ref().zip(other.bytecode_hash.as_ref()).is_some_and(|(a, b)| a != b)
    }
}

impl<T: Ord> Bounds<T> {
    fn contains(&self, value: &T) -> bool {
        self.min.as_ref().is_none_or(|min| min <= value) && self.max.as_ref().is_none_or(|max| value <= max)
    }

    fn is_apart_from(&self, other: &Self) -> bool {
        let is_below = |a: &Self, b: &Self| a.max.as_ref().zip(b.min.as_ref()).is_some_and(|(max, min)| max < min);
        is_below(self, other) || is_below(other, self)
    }
}
