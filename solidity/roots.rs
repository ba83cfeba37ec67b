//! Which folder is a project's root. The indexer and the server must agree on it.

use std::path::Path;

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
