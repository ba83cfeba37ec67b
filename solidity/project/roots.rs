//! Which folder is a project's root, and the way from it to a file. The indexer and the server must agree on both.

use std::ffi::OsStr;
use std::path::{Component, Path};

/// What the index is called unless `--db` names another file.
pub const INDEX_FILE: &str = ".solidx.db";

/// A build tool's configuration, however far above, comes before the weaker signs.
const MARKS: [&[&str]; 2] = [
    &["foundry.toml", "hardhat.config.ts", "hardhat.config.js", "hardhat.config.cjs", "hardhat.config.mjs"],
    &["remappings.txt", INDEX_FILE],
];

/// The nearest folder at or above `start` with a file that marks a root.
pub fn marked_root(start: &Path, exists: impl Fn(&Path) -> bool) -> Option<&Path> {
    MARKS.iter().find_map(|marks| start.ancestors().find(|folder| marks.iter().any(|it| exists(&folder.join(it)))))
}

/// The steps from the folder `from` to `to`, both absolute. `None` if they are on different drives.
pub fn steps<'p>(from: &Path, to: &'p Path) -> Option<Vec<&'p OsStr>> {
    let shared = from.components().zip(to.components()).take_while(|(a, b)| a == b).count();
    let up = from.components().skip(shared).map(|_| Component::ParentDir);
    (shared > 0).then(|| up.chain(to.components().skip(shared)).map(Component::as_os_str).collect())
}
