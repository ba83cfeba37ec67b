//! `--no-tests`: the files that an answer may name.

use super::index::Index;
use anyhow::Result;
use rustc_hash::FxHashSet;

pub struct Scope {
    left_out: FxHashSet<String>,
}

impl Scope {
    pub fn new(index: &Index, no_tests: bool) -> Result<Self> {
        let roles = if no_tests { index.roles()? } else { Vec::new() };
        let tests = roles.into_iter().filter(|(_, role)| role.is_test_or_script());
        Ok(Scope { left_out: tests.map(|(path, _)| path).collect() })
    }

    pub fn has(&self, path: &str) -> bool {
        !self.left_out.contains(path)
    }
}
