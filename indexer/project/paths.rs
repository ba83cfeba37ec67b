//! Between the paths of the file system and those of the index, which are relative and use `/`.

use solidx::project::imports::normalize;
use std::path::{Path, PathBuf};

pub use solidx::project::imports::{file_name, join};
pub use solidx::project::roots::relative;

/// A path from a configuration file, as the index spells it. The root itself is `""`.
pub fn configured(root: &Path, written: &str) -> String {
    match Path::new(written) {
        path if path.is_absolute() => relative(root, path),
        _ => normalize(&written.replace('\\', "/")),
    }
}

/// The folder that holds a file, also where the path is a bare name.
pub fn folder_of(file: &Path) -> PathBuf {
    file.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new(".")).to_path_buf()
}
