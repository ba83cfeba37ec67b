//! Between the paths of the file system and those of the index, which are relative and use `/`.

use solidx::imports::normalize;
use std::path::{Component, Path, PathBuf};

/// The way from the folder `from` to `to`, both absolute.
pub fn relative(from: &Path, to: &Path) -> String {
    let shared = from.components().zip(to.components()).take_while(|(a, b)| a == b).count();
    if shared == 0 {
        // Another drive.
        return to.to_string_lossy().replace('\\', "/");
    }
    let up = from.components().skip(shared).map(|_| Component::ParentDir);
    let parts: Vec<_> = up.chain(to.components().skip(shared)).map(|it| it.as_os_str().to_string_lossy()).collect();
    normalize(&parts.join("/"))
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
