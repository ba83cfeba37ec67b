//! Lets one writer at a time work on an index. The lock file exists only while somebody holds it.

use anyhow::{Result, anyhow};
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

pub struct Lock {
    file: File,
    path: PathBuf,
}

impl Lock {
    /// Waits for other writers, calling `on_wait` first, and then removes what killed ones left.
    pub fn acquire(index: &Path, on_wait: impl Fn()) -> Result<Lock> {
        let folder = crate::project::paths::folder_of(index);
        anyhow::ensure!(
            folder.is_dir(),
            "there is no folder {}; make it, or name another file with --db",
            folder.display()
        );
        let lock = Lock::wait(super::beside(index, ".lock"), on_wait).map_err(|cause| {
            anyhow!(
                "cannot write in {}: {cause}; make it writable, or put the index elsewhere with --db",
                folder.display()
            )
        })?;
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            if super::draft::is_draft_of(index, &entry.file_name()) {
                let _ = fs::remove_file(entry.path());
            }
        }
        Ok(lock)
    }

    fn wait(path: PathBuf, on_wait: impl Fn()) -> io::Result<Lock> {
        loop {
            // A project may ship anything under this name: a link to a file of the user's, say.
            let is_foreign = path.symlink_metadata().is_ok_and(|it| !it.is_file() || it.len() > 0);
            if is_foreign
                && let Err(error) = fs::remove_file(&path)
                && error.kind() != ErrorKind::NotFound
            {
                return Err(error);
            }
            let file = File::options().write(true).create(true).truncate(false).open(&path)?;
            // Where the file system has no locks, writers overlap, and each still leaves a whole index.
            if let Err(TryLockError::WouldBlock) = file.try_lock() {
                on_wait();
                file.lock()?;
            }
            if file.metadata()?.len() == 0 {
                return Ok(Lock { file, path });
            }
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // The length tells those who wait on the removed file to start again with a new one.
        if fs::remove_file(&self.path).is_ok() {
            let _ = self.file.set_len(1);
        }
    }
}
