//! Turns the files of solc's syntax and semantic tests into programs that one project can hold side by side.
//!
//! A test file may hold several sources, under names that need not be paths. Each test gets a folder, its sources are
//! numbered, and the imports are rewritten to match:
//!
//! ```text
//! ==== Source: a ====
//! contract A {}           becomes   src/syntaxTests/x/0.sol   contract A {}
//! ==== Source: b ====
//! import "a";             becomes   src/syntaxTests/x/1.sol   import "./0.sol";
//! ```

use crate::project;
use anyhow::{Result, ensure};
use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

const TESTS: &str = "test/libsolidity";
const KINDS: [&str; 2] = ["syntaxTests", "semanticTests"];

/// A test with one of these reads other files, or is written in the prototype of another language.
const NOT_ORDINARY: [&str; 2] = ["==== ExternalSource:", "pragma experimental solidity"];

pub struct Program {
    /// From the project's root.
    pub folder: String,
    /// By path from the project's root.
    pub sources: BTreeMap<String, String>,
}

#[derive(Default)]
pub struct Suite {
    pub programs: Vec<Program>,
    /// How many files are not ordinary, or not UTF-8.
    pub left_out: usize,
}

struct Source<'a> {
    name: &'a str,
    lines: Vec<&'a str>,
}

pub fn read(checkout: &Path) -> Result<Suite> {
    let tests = checkout.join(TESTS);
    let mut suite = Suite::default();
    for kind in KINDS {
        ensure!(tests.join(kind).is_dir(), "{} has no {TESTS}/{kind}; give a checkout of solc", checkout.display());
        for path in project::files_under(&tests, kind) {
            let Some(name) = path.strip_suffix(".sol") else { continue };
            match String::from_utf8(fs::read(tests.join(&path))?) {
                Ok(text) if is_ordinary(&text) => suite.programs.push(program(name, &text)),
                _ => suite.left_out += 1,
            }
        }
    }
    Ok(suite)
}

fn is_ordinary(text: &str) -> bool {
    !NOT_ORDINARY.iter().any(|mark| text.contains(mark))
}

fn program(name: &str, text: &str) -> Program {
    let folder = format!("src/{name}");
    let parts = split(text);
    let mut sources = BTreeMap::new();
    for (number, part) in parts.iter().enumerate() {
        let text = part.lines.iter().map(|line| with_numbered_imports(line, &parts)).collect();
        sources.insert(format!("{folder}/{number}.sol"), text);
    }
    Program { folder, sources }
}

fn split(text: &str) -> Vec<Source<'_>> {
    let mut sources = Vec::new();
    let mut current = Source { name: "", lines: Vec::new() };
    for line in text.split_inclusive('\n') {
        let Some(header) = line.strip_prefix("==== Source:") else {
            current.lines.push(line);
            continue;
        };
        if !current.name.is_empty() || !current.lines.is_empty() {
            sources.push(current);
        }
        current = Source { name: header.trim().trim_end_matches('=').trim(), lines: Vec::new() };
    }
    sources.push(current);
    sources
}

fn with_numbered_imports(line: &str, sources: &[Source]) -> String {
    let mut line = line.to_owned();
    if !line.contains("import") {
        return line;
    }
    for (number, Source { name, .. }) in sources.iter().enumerate() {
        if name.is_empty() {
            continue;
        }
        for written in [format!("\"{name}\""), format!("'{name}'"), format!("\"./{name}\"")] {
            line = line.replace(&written, &format!("\"./{number}.sol\""));
        }
    }
    line
}
