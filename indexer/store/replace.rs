//! Renames a file over another. Windows refuses that while a reader has the old one open, which is seldom for long.

use std::io;
use std::path::Path;
use std::time::Duration;
use tempfile::TempPath;

/// Ten seconds in all.
const PAUSE: Duration = Duration::from_millis(50);
const RETRIES: u32 = 200;

/// `ERROR_ACCESS_DENIED`, `ERROR_SHARING_VIOLATION` and `ERROR_LOCK_VIOLATION`.
const IN_USE_ON_WINDOWS: [i32; 3] = [5, 32, 33];

/// If it fails, `new` is removed.
pub fn replace(new: TempPath, old: &Path) -> io::Result<()> {
    let is_in_use =
        |error: &io::Error| cfg!(windows) && error.raw_os_error().is_some_and(|it| IN_USE_ON_WINDOWS.contains(&it));
    replace_when_free(new, old, is_in_use, || std::thread::sleep(PAUSE))
}

fn replace_when_free(
    mut new: TempPath,
    old: &Path,
    is_in_use: impl Fn(&io::Error) -> bool,
    mut wait: impl FnMut(),
) -> io::Result<()> {
    let mut retries = 0..RETRIES;
    while let Err(refusal) = new.persist(old) {
        if !is_in_use(&refusal.error) {
            return Err(refusal.error);
        } else if retries.next().is_none() {
            return Err(io::Error::other(format!("{}; close the program that has it open", refusal.error)));
        }
        new = refusal.path;
        wait();
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::fs;

    /// A folder in the way stands for the reader: every system refuses to rename a file over one.
    #[test]
    fn a_refused_rename_is_tried_again_for_a_while() {
        let folder = tempfile::tempdir().unwrap();
        let old = folder.path().join("old");
        let new = || tempfile::NamedTempFile::new_in(&folder).unwrap().into_temp_path();
        fs::create_dir(&old).unwrap();

        assert!(replace_when_free(new(), &old, |_| false, || panic!("no other error is waited out")).is_err());
        let mut waits = 0;
        let error = replace_when_free(new(), &old, |_| true, || waits += 1).unwrap_err();
        assert!(waits == RETRIES && error.to_string().ends_with("close the program that has it open"));

        replace_when_free(new(), &old, |_| true, || fs::remove_dir(&old).unwrap()).unwrap();
        assert!(old.is_file() && folder.path().read_dir().unwrap().count() == 1);
    }
}
