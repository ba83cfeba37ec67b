//! Whether git would list a file as untracked. git itself is not run, since a repository's configuration can name programs.

use super::disk;
use ignore::gitignore::{Gitignore, GitignoreBuilder};
use std::path::{Path, PathBuf};

/// The folder with a checkout's index. In a submodule or a linked worktree, `.git` is a file that names it.
fn git_folder(top: &Path) -> PathBuf {
    let link = disk::read_text(&top.join(".git")).unwrap_or_default();
    top.join(link.strip_prefix("gitdir:").map_or(".git", str::trim))
}

fn rules(folder: &Path, file: &Path) -> Option<Gitignore> {
    let mut builder = GitignoreBuilder::new(folder);
    for line in disk::read_text(file)?.trim_start_matches('\u{feff}').lines() {
        // git too passes over a pattern that it cannot read.
        let _ = builder.add_line(None, line);
    }
    builder.build().ok()
}

/// Whether the first pattern that matches `file`, from the nearest `.gitignore` outwards, ignores it.
fn is_ignored(top: &Path, git: &Path, file: &Path) -> bool {
    let folders = file.ancestors().skip(1).take_while(|folder| folder.starts_with(top));
    let mut all_rules: Vec<Gitignore> =
        folders.filter_map(|folder| rules(folder, &folder.join(".gitignore"))).collect();
    let common_folder = git.join(disk::read_text(&git.join("commondir")).unwrap_or_default().trim());
    all_rules.extend(rules(top, &common_folder.join("info/exclude")));
    if let Some(global) = ignore::gitignore::gitconfig_excludes_path() {
        all_rules.extend(rules(top, &global));
    }
    let mut verdicts = all_rules.iter().map(|rules| rules.matched_path_or_any_parents(file, false));
    verdicts.find(|verdict| !verdict.is_none()).is_some_and(|verdict| verdict.is_ignore())
}

fn is_tracked(top: &Path, git: &Path, file: &Path) -> bool {
    let Some((git_index, _)) = disk::read_bytes(&git.join("index")) else { return false };
    // git's index has each tracked path, ended by a zero byte.
    let entry = solidx::project::roots::relative(top, file) + "\0";
    memchr::memmem::find(&git_index, entry.as_bytes()).is_some()
}

/// `file` is absolute.
pub fn is_untracked(file: &Path) -> bool {
    let Some(top) = file.ancestors().skip(1).find(|folder| folder.join(".git").exists()) else { return false };
    let git = git_folder(top);
    !is_ignored(top, &git, file) && !is_tracked(top, &git, file)
}
