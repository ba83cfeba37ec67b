//! What the server keeps for each project that it has been asked about.

use super::child::Runner;
use super::refresh::Refresher;
use anyhow::Result;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

#[derive(Clone)]
pub struct Served {
    pub runner: Runner,
    pub refresher: Arc<Refresher>,
}

pub struct Projects {
    /// For the project that the server was started in. `--trust` and `--db` were given for that one, and hold for no other.
    own: Served,
    others: Mutex<HashMap<PathBuf, Served>>,
}

impl Projects {
    pub fn new(runner: Runner, index: Option<&Path>) -> Result<Self> {
        let refresher = Refresher::new(runner.clone(), index)?;
        Ok(Projects { own: Served { runner, refresher }, others: Mutex::default() })
    }

    pub fn get(&self, root: &Path) -> Result<Served> {
        if root == self.own.runner.root {
            return Ok(self.own.clone());
        }
        let mut others = self.others.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = others.get(root) {
            return Ok(known.clone());
        }
        let runner = self.own.runner.untrusted_in(root);
        let served = Served { refresher: Refresher::new(runner.clone(), None)?, runner };
        others.insert(root.into(), served.clone());
        Ok(served)
    }
}
