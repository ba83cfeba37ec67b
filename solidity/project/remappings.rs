//! Reads remappings as people write them, in `remappings.txt`, `foundry.toml` or the environment.

use super::imports::{Remapping, join, normalize};
use super::roots::relative;
use std::path::Path;

/// The lines of a `remappings.txt`, which may end in any of the three ways.
pub fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().flat_map(|line| line.split('\r'))
}

/// `[context:]prefix=target`, as the project in the folder `base` under `root` declares it.
pub fn parse(root: &Path, base: &str, line: &str) -> Option<Remapping> {
    let (name, target) = line.split_once('=')?;
    let (context, prefix) = name.split_once(':').unwrap_or(("", name));
    if prefix.trim().is_empty() || target.trim().is_empty() || name.trim().contains(['#', '\t']) {
        return None;
    }
    let context = match configured_path(root, context.trim()) {
        folder if context.ends_with('/') && !folder.is_empty() => folder + "/",
        start => start,
    };
    let target = join(base, &configured_path(&root.join(base), target.trim()));
    Some(Remapping { context, prefix: with_slash(prefix.trim()), target: with_slash(&target) })
}

/// A path from a configuration file, as the index spells it. The root itself is `""`.
pub fn configured_path(root: &Path, written: &str) -> String {
    match Path::new(written) {
        path if path.is_absolute() => relative(root, path),
        _ => normalize(&written.replace('\\', "/")),
    }
}

/// forge reads `a=lib/a` as `a/=lib/a/`.
pub fn with_slash(path: &str) -> String {
    match path {
        "" => "./".into(),
        _ if path.ends_with('/') || path.ends_with(".sol") => path.into(),
        _ => format!("{path}/"),
    }
}
