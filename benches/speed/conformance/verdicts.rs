//! What solc says of each program. One Node process judges them all, and its output is kept for the next run.

use super::programs::Program;
use crate::{process, project, tools};
use anyhow::{Result, ensure};
use serde::Deserialize;
use serde_json::json;
use solidx::syntax::text::content_hash;
use std::fs;
use std::process::Command;

pub const SOLC: &str = "0.8.28";
pub const EVM_VERSION: &str = "cancun";

const JUDGE: &str = include_str!("judge.js");

#[derive(Deserialize)]
#[serde(tag = "verdict")]
pub enum Verdict {
    Valid(Facts),
    Invalid { codes: Vec<String> },
    Crashed,
}

/// What solc knows of a valid program, with each fact as a line of text.
#[derive(Deserialize)]
pub struct Facts {
    pub bindings: Vec<String>,
    pub selectors: Vec<String>,
    pub slots: Vec<String>,
}

/// A verdict for each program, in their order.
pub fn ask(programs: &[Program]) -> Result<Vec<Verdict>> {
    let sources: Vec<_> = programs.iter().map(|program| &program.sources).collect();
    let input = json!({"evmVersion": EVM_VERSION, "programs": sources}).to_string();
    let key = content_hash([SOLC, JUDGE, &input].concat().as_bytes());
    let cache = project::workspace().join(format!("verdicts-{key}.json"));
    if !cache.exists() {
        eprintln!("Asking solc about {} programs, once", programs.len());
        let request = tempfile::NamedTempFile::new()?;
        fs::write(&request, input)?;
        let mut node = Command::new("node");
        node.args(["--eval", JUDGE]).arg(tools::package("solc", SOLC)).arg(request.path());
        project::write(&cache, process::output(&mut node)?)?;
    }
    let verdicts: Vec<Verdict> = serde_json::from_slice(&fs::read(&cache)?)?;
    ensure!(verdicts.len() == programs.len(), "{} is incomplete; delete it", cache.display());
    Ok(verdicts)
}
