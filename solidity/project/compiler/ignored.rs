//! The warnings that are not shown.

use crate::project::imports::is_inside;
use serde::{Deserialize, Serialize};

/// forge's names for solc's codes.
const NAMES: [(&str, u32); 19] = [
    ("license", NO_LICENSE),
    ("constructor-visibility", 2462),
    ("code-size", CODE_SIZE),
    ("init-code-size", INIT_CODE_SIZE),
    ("func-mutability", 2018),
    ("unused-var", 2072),
    ("unused-param", 5667),
    ("unused-return", 9302),
    ("virtual-interfaces", 5815),
    ("missing-receive-ether", 3628),
    ("shadowing", 2519),
    ("same-varname", 8760),
    ("unnamed-return", 6321),
    ("unreachable", 5740),
    ("pragma-solidity", 3420),
    ("transient-storage", TRANSIENT_STORAGE),
    ("too-many-warnings", 4591),
    ("transfer-deprecated", TRANSFER_DEPRECATED),
    ("natspec-memory-safe-assembly-deprecated", MEMORY_SAFE_COMMENT),
];

const NO_LICENSE: u32 = 1878;
const CODE_SIZE: u32 = 5574;
const INIT_CODE_SIZE: u32 = 3860;
const TRANSIENT_STORAGE: u32 = 2394;
const TRANSFER_DEPRECATED: u32 = 9207;
const MEMORY_SAFE_COMMENT: u32 = 2424;

/// The size of a contract depends on how it is built, which is not how it is checked.
const ALWAYS: [u32; 2] = [CODE_SIZE, INIT_CODE_SIZE];

/// What forge hides where `ignored_error_codes` is not set.
const BY_DEFAULT: [u32; 4] = [NO_LICENSE, TRANSIENT_STORAGE, TRANSFER_DEPRECATED, MEMORY_SAFE_COMMENT];

/// Folders are relative to the root.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Ignored {
    /// `None` means forge's default list.
    pub codes: Option<Vec<WarningCode>>,
    pub folders: Vec<String>,
    pub codes_in_folders: Vec<(String, Vec<WarningCode>)>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged)]
pub enum WarningCode {
    Number(u32),
    Name(String),
}

impl Ignored {
    /// Whether a warning is hidden in the file at `path`. An error never is. Those of an old solc have no code.
    pub fn hides(&self, path: &str, code: Option<u32>) -> bool {
        if self.folders.iter().any(|folder| is_inside(path, folder)) {
            return true;
        }
        let Some(code) = code else { return false };
        let is_among = |codes: &[WarningCode]| {
            codes.iter().any(|it| match it {
                WarningCode::Number(number) => *number == code,
                WarningCode::Name(name) => NAMES.contains(&(name, code)),
            })
        };
        ALWAYS.contains(&code)
            // forge always hides it in a test.
            || code == NO_LICENSE && path.ends_with(".t.sol")
            || self.codes.as_deref().map_or(BY_DEFAULT.contains(&code), is_among)
            || self.codes_in_folders.iter().any(|(folder, codes)| is_inside(path, folder) && is_among(codes))
    }
}
