//! The warnings that are not shown.

use crate::diagnostic::{Diagnostic, Severity};
use crate::project::config::{Code, Ignored};
use solidx::project::imports::is_inside;

/// forge's names for solc's codes.
const NAMES: [(&str, u32); 19] = [
    ("license", 1878),
    ("constructor-visibility", 2462),
    ("code-size", 5574),
    ("init-code-size", 3860),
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
    ("transient-storage", 2394),
    ("too-many-warnings", 4591),
    ("transfer-deprecated", 9207),
    ("natspec-memory-safe-assembly-deprecated", 2424),
];

/// The size of a contract depends on how it is built, which is not how it is checked.
const ALWAYS: [u32; 2] = [5574, 3860];

/// What forge hides where `ignored_error_codes` is not set.
const BY_DEFAULT: [u32; 4] = [1878, 2394, 9207, 2424];

pub fn is_ignored(ignored: &Ignored, diagnostic: &Diagnostic) -> bool {
    let code: u32 = diagnostic.code.as_deref().and_then(|it| it.parse().ok()).unwrap_or_default();
    let is_among = |codes: &[Code]| {
        codes.iter().any(|it| match it {
            Code::Number(number) => *number == code,
            Code::Name(name) => NAMES.contains(&(name, code)),
        })
    };
    let is_in = |folder: &str| is_inside(&diagnostic.path, folder);
    diagnostic.severity != Severity::Error
        && (ALWAYS.contains(&code)
            || ignored.codes.as_deref().map_or(BY_DEFAULT.contains(&code), is_among)
            || ignored.folders.iter().any(|folder| is_in(folder))
            || ignored.codes_in_folders.iter().any(|(folder, codes)| is_in(folder) && is_among(codes)))
}
