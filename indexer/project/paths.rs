//! Between the paths of the file system and those of the index, which are relative and use `/`.

use solidx::project::imports::normalize;
use solidx::project::roots;
use std::path::{Path, PathBuf};

/// The way from the folder `from` to `to`, both absolute.
pub fn relative(from: &Path, to: &Path) -> String {
    match roots::steps(from, to) {
        Some(steps) => normalize(&steps.iter().map(|it| it.to_string_lossy()).collect::<Vec<_>>().join("/")),
        None => to.to_string_lossy().replace('\\', "/"),
    }
}

/// A path from a configuration file, as the index spells it. The root itself is `""`.
pub fn configured(root: &Path, written: &str) -> String {
    match Path::new(written) {
        path if path.is_absolute() => relative(root, path),
        _ => normalize(&written.replace('\\', "/")),
    }
}

/// `path` under `folder`, which may be the root.
pub fn join(folder: &str, path: &str) -> String {
    normalize(&format!("./{folder}/{path}"))
}

pub fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// The folder that holds a file, also where the path is a bare name.
pub fn folder_of(file: &Path) -> PathBuf {
    file.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new(".")).to_path_buf()
}
