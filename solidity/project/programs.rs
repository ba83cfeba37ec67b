//! Which programs may be run on a project's behalf, and with what environment.
//!
//! A project is untrusted, and can supply a program through an entry of `PATH` that is relative or lies inside it, as
//! `node_modules/.bin` does under `npm run`.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

/// What a program needs in order to start at all. Nothing here names code to load or settings to read.
const INHERITED: [&str; 8] = ["TMPDIR", "TEMP", "TMP", "SystemRoot", "SystemDrive", "windir", "ComSpec", "PATHEXT"];

#[derive(Clone, Debug)]
pub struct Programs {
    /// Folders with links resolved.
    untrusted: Vec<PathBuf>,
}

impl Programs {
    /// For a project that the user trusts.
    pub fn anywhere() -> Self {
        Programs { untrusted: Vec::new() }
    }

    /// Those that the project at `root` does not hold, itself or among the packages that are hoisted above it.
    pub fn outside(root: &Path) -> Self {
        let real = |path: &Path| dunce::canonicalize(path).unwrap_or(path.into());
        let root = real(root);
        let home = env::home_dir().map(|it| real(&it));
        // An editor may be opened at the home folder, which holds the user's own tools. But CI may make a checkout the home.
        let is_checkout = |folder: &Path| [".git", super::foundry::FILE].iter().any(|it| folder.join(it).exists());
        let is_users = |folder: &Path| home.as_ref().is_some_and(|it| it.starts_with(folder)) && !is_checkout(folder);
        let packages = root.ancestors().filter(|it| !is_users(it)).map(|it| real(&it.join("node_modules")));
        let mut untrusted: Vec<PathBuf> = packages.collect();
        if !is_users(&root) {
            untrusted.push(root);
        }
        Programs { untrusted }
    }

    /// Those that both allow.
    pub fn and(mut self, other: Programs) -> Self {
        self.untrusted.extend(other.untrusted);
        self
    }

    /// Whether a program, or a folder of them, exists and may be used.
    pub fn may_run(&self, path: &Path) -> bool {
        let is_trusted = |real: PathBuf| !self.untrusted.iter().any(|folder| real.starts_with(folder));
        // A link in the project can lead anywhere, so no step of the way may be in it.
        path.is_absolute() && path.ancestors().all(|step| dunce::canonicalize(step).is_ok_and(is_trusted))
    }

    /// Each program of this name on `PATH`, in order.
    pub fn on_path(&self, name: &str) -> impl Iterator<Item = PathBuf> {
        let name = with_suffix(name);
        let programs = self.folders().into_iter().map(move |folder| folder.join(&name));
        programs.filter(|it| is_executable(it) && self.may_run(it))
    }

    /// `solidx` or `solidx-lsp`: the one beside this program, or else on `PATH`.
    pub fn companion(&self, name: &str) -> Option<PathBuf> {
        let beside = env::current_exe().and_then(dunce::canonicalize).map(|it| it.with_file_name(with_suffix(name)));
        beside.ok().filter(|it| is_executable(it)).or_else(|| self.on_path(name).next())
    }

    /// A `PATH` through which a launcher script cannot find its interpreter in the project.
    pub fn path(&self) -> OsString {
        // An empty one would mean the working folder.
        let path = env::join_paths(self.folders()).ok().filter(|it| !it.is_empty());
        path.unwrap_or_else(|| "/nonexistent".into())
    }

    /// The whole environment of a child, to be set after `env_clear`. `home` is a folder that the caller has made.
    pub fn environment(&self, home: &Path) -> Vec<(&'static str, OsString)> {
        system_variables().chain([("PATH", self.path()), ("HOME", home.into()), ("USERPROFILE", home.into())]).collect()
    }

    fn folders(&self) -> Vec<PathBuf> {
        env::split_paths(&env::var_os("PATH").unwrap_or_default()).filter(|it| self.may_run(it)).collect()
    }
}

/// The part of this environment that any child gets.
pub fn system_variables() -> impl Iterator<Item = (&'static str, OsString)> {
    INHERITED.into_iter().filter_map(|name| Some((name, env::var_os(name)?)))
}

/// Lets `kill_tree` end the program with all that it starts.
#[cfg(unix)]
pub fn lead_a_group(command: &mut Command) {
    std::os::unix::process::CommandExt::process_group(command, 0);
}

/// `leader` is the id of a child that leads a group.
#[cfg(unix)]
pub fn kill_tree(leader: u32) {
    // SAFETY: it takes and gives plain integers.
    unsafe { libc::killpg(leader as libc::pid_t, libc::SIGKILL) };
}

#[cfg(not(unix))]
pub fn lead_a_group(_: &mut Command) {}

#[cfg(not(unix))]
pub fn kill_tree(leader: u32) {
    let system = PathBuf::from(env::var_os("SystemRoot").unwrap_or(r"C:\Windows".into()));
    let _ =
        Command::new(system.join(r"System32\taskkill.exe")).args(["/T", "/F", "/PID", &leader.to_string()]).output();
}

fn with_suffix(name: &str) -> String {
    let suffix = env::consts::EXE_SUFFIX;
    format!("{}{suffix}", name.strip_suffix(suffix).unwrap_or(name))
}

#[cfg(unix)]
fn is_executable(file: &Path) -> bool {
    use std::os::unix::fs::PermissionsExt;
    file.metadata().is_ok_and(|it| it.is_file() && it.permissions().mode() & 0o111 != 0)
}

#[cfg(not(unix))]
fn is_executable(file: &Path) -> bool {
    file.is_file()
}
