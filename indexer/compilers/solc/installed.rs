//! Where svm and Hardhat keep the compilers that they have downloaded.

use solidx::syntax::versions::Version;
use std::env;
use std::path::{Path, PathBuf};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Solc {
    pub version: Version,
    pub path: PathBuf,
}

/// Each is `FOLDER/0.8.26/solc-0.8.26`.
pub fn by_svm() -> Vec<Solc> {
    let in_home = [".svm", ".local/share/svm", "Library/Application Support/svm"].map(in_home);
    let in_data = ["XDG_DATA_HOME", "APPDATA"].map(|name| Some(variable(name)?.join("svm")));
    let folders = [variable("SVM_HOME")].into_iter().chain(in_home).chain(in_data).flatten();
    let solc = |folder: PathBuf| {
        let name = folder.file_name()?.to_str()?;
        Some(Solc { version: Version::parse(name)?, path: folder.join(format!("solc-{name}")) })
    };
    folders.flat_map(|it| entries(&it)).filter_map(solc).collect()
}

/// Each is `FOLDER/compilers-v2/PLATFORM/solc-PLATFORM-v0.8.26+commit.8a97fa7a`, or the same under `compilers-v3`.
pub fn by_hardhat() -> Vec<Solc> {
    let folders = [
        variable("XDG_CACHE_HOME").or(in_home(".cache")).map(|it| it.join("hardhat-nodejs")),
        in_home("Library/Caches/hardhat-nodejs"),
        variable("LOCALAPPDATA").map(|it| it.join("hardhat-nodejs/Cache")),
    ];
    let caches =
        folders.into_iter().flatten().flat_map(|it| ["compilers-v2", "compilers-v3"].map(|name| it.join(name)));
    let solc = |path: PathBuf| {
        let name = path.file_name()?.to_str()?;
        let (_, release) = name.strip_prefix("solc")?.strip_suffix(env::consts::EXE_SUFFIX)?.split_once("-v")?;
        let (version, commit) = release.split_once("+commit.").unwrap_or((release, ""));
        // Hardhat puts this mark beside one that does not run on this machine.
        let is_broken = path.with_file_name(format!("{name}.does.not.work")).exists();
        let is_program = commit.bytes().all(|it| it.is_ascii_hexdigit()) && !version.contains('-');
        if is_broken || !is_program {
            return None;
        }
        Some(Solc { version: Version::parse(version)?, path })
    };
    caches.flat_map(|it| entries(&it)).flat_map(|platform| entries(&platform)).filter_map(solc).collect()
}

fn variable(name: &str) -> Option<PathBuf> {
    env::var_os(name).map(PathBuf::from)
}

fn in_home(folder: &str) -> Option<PathBuf> {
    Some(env::home_dir()?.join(folder))
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    folder.read_dir().into_iter().flatten().flatten().map(|it| it.path()).collect()
}
