//! Whether git would list a file as untracked. git itself is not run, since a repository's configuration can name programs.

use super::disk;
use ignore::gitignore::{Gitignore, GitignoreBuilder};
use std::path::{Path, PathBuf};

/// The folder with a checkout's index. In a submodule or a linked worktree, `.git` is a file that names it.
fn git_folder(top: &Path) -> PathBuf {
    let link = disk::read(&top.join(".git")).map(|it| it.0).unwrap_or_default();
    top.join(link.strip_prefix("gitdir:").map_or(".git", str::trim))
}

fn rules(folder: &Path, file: &Path) -> Option<Gitignore> {
    let mut builder = GitignoreBuilder::new(folder);
    for line in disk::read(file)?.0.trim_start_matches('\u{feff}').lines() {
        // git too passes over a pattern that it cannot read.
        let _ = builder.add_line(None, line);
    }
    builder.build().ok()
}

/// `file` is absolute.
pub fn is_untracked(file: &Path) -> bool {
    let Some(top) = file.ancestors().skip(1).find(|it| it.join(".git").exists()) else { return false };
    let git = git_folder(top);
    let shared = git.join(disk::read(&git.join("commondir")).map(|it| it.0).unwrap_or_default().trim());
    let folders = file.ancestors().skip(1).take_while(|it| it.starts_with(top));
    let all = (folders.filter_map(|it| rules(it, &it.join(".gitignore"))))
        .chain(rules(top, &shared.join("info/exclude")))
        .chain(ignore::gitignore::gitconfig_excludes_path().and_then(|it| rules(top, &it)));
    let mut verdicts = all.map(|it| it.matched_path_or_any_parents(file, false).map(drop));
    if verdicts.find(|it| !it.is_none()).is_some_and(|it| it.is_ignore()) {
        return false;
    }
    // git's index has each tracked path, ended by a zero byte.
    let entry = solidx::project::roots::relative(top, file) + "\0";
    disk::read_bytes(&git.join("index"))
        .is_none_or(|(index, _)| memchr::memmem::find(&index, entry.as_bytes()).is_none())
}
