//! Which folder is a project's root, and the way from it to a file. The indexer and the server must agree on both.

use super::imports::normalize;
use std::ffi::OsStr;
use std::path::{Component, Path};

/// What the index is called unless `--db` names another file.
pub const INDEX_FILE: &str = ".solidx.db";

/// In the order in which Hardhat looks for them.
pub const HARDHAT_CONFIGS: [&str; 6] = [
    "hardhat.config.ts",
    "hardhat.config.cts",
    "hardhat.config.mts",
    "hardhat.config.cjs",
    "hardhat.config.js",
    "hardhat.config.mjs",
];

/// Whether `folder` has a build tool's configuration.
pub fn is_configured(folder: &Path, exists: impl Fn(&Path) -> bool) -> bool {
    [super::foundry::FILE].iter().chain(&HARDHAT_CONFIGS).any(|it| exists(&folder.join(it)))
}

/// The nearest folder at or above `start` with a file that marks a root. A build tool's configuration, however far
/// above, comes before the weaker signs.
pub fn marked_root(start: &Path, exists: impl Fn(&Path) -> bool) -> Option<&Path> {
    let has_weak_sign = |folder: &&Path| ["remappings.txt", INDEX_FILE].iter().any(|it| exists(&folder.join(it)));
    start.ancestors().find(|it| is_configured(it, &exists)).or_else(|| start.ancestors().find(has_weak_sign))
}

/// The way from the folder `from` to `to`, both absolute, as the index spells a path.
pub fn relative(from: &Path, to: &Path) -> String {
    match steps(from, to) {
        Some(steps) => normalize(&steps.iter().map(|it| it.to_string_lossy()).collect::<Vec<_>>().join("/")),
        None => to.to_string_lossy().replace('\\', "/"),
    }
}

/// The steps from the folder `from` to `to`, both absolute. `None` if they are on different drives.
pub fn steps<'p>(from: &Path, to: &'p Path) -> Option<Vec<&'p OsStr>> {
    let shared = from.components().zip(to.components()).take_while(|(a, b)| a == b).count();
    let up = from.components().skip(shared).map(|_| Component::ParentDir);
    if shared == 0 {
        return None;
    }
    let down = to.components().skip(shared);
    Some(up.chain(down).map(Component::as_os_str).collect())
}
