//! Whether git would list a file as untracked. git itself is not run, since a repository's configuration can name programs.

use super::disk;
use crate::workspace::relative;
use globset::GlobBuilder;
use std::path::{Path, PathBuf};

fn text(file: &Path) -> String {
    disk::read(file).map(|it| it.0).unwrap_or_default()
}

/// The folder with a checkout's index. In a submodule or a linked worktree, `.git` is a file that names it.
fn git_folder(top: &Path) -> PathBuf {
    let link = text(&top.join(".git"));
    top.join(link.strip_prefix("gitdir:").map_or(".git", str::trim))
}

/// The user's own file of patterns: `core.excludesFile`, or its default.
fn user_patterns() -> Option<PathBuf> {
    let home = std::env::home_dir()?;
    let folder = std::env::var_os("XDG_CONFIG_HOME").map_or(home.join(".config"), PathBuf::from).join("git");
    let configuration = [text(&folder.join("config")), text(&home.join(".gitconfig"))].join("\n");
    let mut settings = configuration.lines().rev().filter_map(|it| it.split_once('='));
    Some(match settings.find(|(key, _)| key.trim().eq_ignore_ascii_case("excludesfile")) {
        Some((_, value)) => home.join(value.trim().trim_matches('"').trim_start_matches("~/")),
        None => folder.join("ignore"),
    })
}

/// Whether the last of `patterns` that matches `path` ignores it. `None` if none matches.
fn verdict(patterns: &str, path: &str, is_folder: bool) -> Option<bool> {
    let mut lines = patterns.trim_start_matches('\u{feff}').lines().rev().map(str::trim_end);
    lines.find_map(|line| {
        let pattern = Some(line.strip_prefix('!').unwrap_or(line)).filter(|_| !line.starts_with('#'))?;
        let pattern = pattern.strip_suffix('/').filter(|_| is_folder).unwrap_or(pattern);
        // One without a slash holds at any depth.
        let glob = if pattern.contains('/') { pattern.trim_start_matches('/').into() } else { format!("**/{pattern}") };
        let glob = GlobBuilder::new(&glob).literal_separator(true).backslash_escape(true).build().ok()?;
        (!pattern.is_empty() && glob.compile_matcher().is_match(path)).then_some(!line.starts_with('!'))
    })
}

/// `file` is absolute.
pub fn is_untracked(file: &Path) -> bool {
    let Some(top) = file.ancestors().skip(1).find(|it| it.join(".git").exists()) else { return false };
    let git = git_folder(top);
    let shared = git.join(text(&git.join("commondir")).trim());
    let is_ignored = |path: &Path| {
        let folders = path.ancestors().skip(1).take_while(|it| it.starts_with(top));
        let general = [shared.join("info/exclude")].into_iter().chain(user_patterns()).map(|it| (top, it));
        let mut lists = folders.map(|it| (it, it.join(".gitignore"))).chain(general);
        lists.find_map(|(folder, list)| verdict(&text(&list), &relative(folder, path)?, path != file)) == Some(true)
    };
    if file.ancestors().take_while(|&it| it != top).any(is_ignored) {
        return false;
    }
    // git's index has each tracked path, ended by a zero byte.
    let entry = relative(top, file).unwrap_or_default() + "\0";
    disk::read_bytes(&git.join("index"))
        .is_none_or(|(index, _)| memchr::memmem::find(&index, entry.as_bytes()).is_none())
}
