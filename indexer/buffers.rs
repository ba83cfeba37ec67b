//! The unsaved texts that the language server hands to `solidx check`, to be read in the place of their files.
//!
//! They come as the first line of standard input: a JSON object of texts by absolute path, with links resolved.
//! A path need not exist.

use anyhow::{Context, Result};
use solidx::project::imports::normalize;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

static BUFFERS: OnceLock<HashMap<PathBuf, String>> = OnceLock::new();

pub fn read_from_input() -> Result<()> {
    let mut line = String::new();
    std::io::stdin().read_line(&mut line).context("cannot read the buffers")?;
    let buffers = serde_json::from_str(&line).context("the buffers are not a JSON object of texts by path")?;
    BUFFERS.get_or_init(|| buffers);
    Ok(())
}

/// Whether the language server is the caller.
pub fn are_given() -> bool {
    BUFFERS.get().is_some()
}

pub fn text_of(file: &Path) -> Option<&'static str> {
    let buffers = BUFFERS.get()?;
    let path = match dunce::canonicalize(file) {
        Ok(real) => real,
        // It has never been saved.
        Err(_) => normalize(&file.to_str()?.replace(std::path::MAIN_SEPARATOR, "/")).into(),
    };
    buffers.get(&path).map(String::as_str)
}
