//! How far solidx agrees with solc on the programs of solc's own test suite.
//!
//! The expectations that those files hold are not read: solc judges the very text that solidx gets.

mod programs;
mod verdicts;

use crate::{process, project, report};
use anyhow::{Context, Result, ensure};
use programs::Program;
use rusqlite::{Connection, OpenFlags};
use serde::Deserialize;
use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use verdicts::{EVM_VERSION, Facts, SOLC, Verdict};

/// How many disagreements of one kind are listed.
const MAX_LISTED: usize = 20;

/// A kind of fact that solc and the index both state.
struct Comparison {
    title: &'static str,
    of_solc: fn(&Facts) -> &[String],
    /// Spells each fact as `judge.js` does.
    query: &'static str,
}

const COMPARISONS: [Comparison; 3] = [
    Comparison {
        title: "names bound to the same declaration",
        of_solc: |facts| &facts.bindings,
        query: "SELECT format('%s:%d is %s:%d', path, offset, target_path, target_offset) FROM refs",
    },
    Comparison {
        title: "selectors equal",
        of_solc: |facts| &facts.selectors,
        query: "SELECT format('%s:%d has %s', path, offset, selector) FROM selectors",
    },
    Comparison {
        title: "state variables at the same slot and offset",
        of_solc: |facts| &facts.slots,
        query: "SELECT format('%s:%d keeps %s:%d at %s %s+%d', path, offset, variable_path, variable_offset,
                              iif(is_transient, 'transient', 'storage'), slot, slot_offset) FROM storage_layout",
    },
];

/// What `solidx check --json` prints.
#[derive(Deserialize)]
struct CheckReport {
    diagnostics: Vec<Diagnostic>,
}

#[derive(Deserialize)]
struct Diagnostic {
    path: String,
    line: u32,
    severity: String,
    code: Option<String>,
    message: String,
}

pub fn run(checkout: &Path) -> Result<()> {
    let suite = programs::read(checkout)?;
    let verdicts = verdicts::ask(&suite.programs)?;
    let mut valid = Vec::new();
    let mut invalid = Vec::new();
    let mut unjudged = 0;
    for (program, verdict) in suite.programs.iter().zip(&verdicts) {
        match verdict {
            Verdict::Valid(facts) => valid.push((program, facts)),
            Verdict::Invalid { codes } => invalid.push((program, codes.as_slice())),
            Verdict::Crashed => unjudged += 1,
        }
    }
    let rows = [compare_valid(&valid)?, compare_invalid(&invalid)?].concat();
    report::table(&format!("solc's tests, judged by solc {SOLC}"), &["what", "count", "of"], &rows)?;
    println!("\nLeft out: {} files that are no ordinary program, and {unjudged} that crash solc", suite.left_out);
    Ok(())
}

fn compare_valid(valid: &[(&Program, &Facts)]) -> Result<Vec<Vec<String>>> {
    let root = lay_out("solc-valid", valid.iter().map(|(program, _)| *program))?;
    let errors = errors_by_program(&root)?;
    let first_errors = errors.values().filter_map(|errors| errors.first());
    let false_errors = first_errors.map(|error| format!("{}:{}: {}", error.path, error.line, error.message));
    list("false error", false_errors.collect());
    let mut rows = vec![row("valid programs with a false error", errors.len(), valid.len())];

    process::output(solidx(&root).args(["index", "--compiler", "embedded"]))?;
    let index = Connection::open_with_flags(root.join(".solidx.db"), OpenFlags::SQLITE_OPEN_READ_ONLY)?;
    for comparison in COMPARISONS {
        let mut statement = index.prepare(comparison.query)?;
        let ours: HashSet<String> = statement.query_map([], |row| row.get(0))?.collect::<Result<_, _>>()?;
        let theirs: Vec<&String> = valid.iter().flat_map(|(_, facts)| (comparison.of_solc)(facts)).collect();
        let missing: Vec<String> = theirs.iter().copied().filter(|fact| !ours.contains(*fact)).cloned().collect();
        rows.push(row(comparison.title, theirs.len() - missing.len(), theirs.len()));
        list("only solc says", missing);
    }
    Ok(rows)
}

fn compare_invalid(invalid: &[(&Program, &[String])]) -> Result<Vec<Vec<String>>> {
    let root = lay_out("solc-invalid", invalid.iter().map(|(program, _)| *program))?;
    let errors = errors_by_program(&root)?;
    let mut with_same_code = 0;
    for (program, solc_codes) in invalid {
        let Some(found) = errors.get(&program.folder) else { continue };
        if found.iter().filter_map(|error| error.code.as_ref()).any(|code| solc_codes.contains(code)) {
            with_same_code += 1;
        }
    }
    Ok(vec![
        row("invalid programs rejected", errors.len(), invalid.len()),
        row("invalid programs rejected with one of solc's codes", with_same_code, invalid.len()),
    ])
}

/// Writes the programs into one project, and gives its root.
fn lay_out<'a>(name: &str, programs: impl Iterator<Item = &'a Program>) -> Result<PathBuf> {
    let root = project::workspace().join(name);
    if root.exists() {
        fs::remove_dir_all(&root)?;
    }
    let config = format!("[profile.default]\nsolc = '{SOLC}'\nevm_version = '{EVM_VERSION}'\n");
    project::write(&root.join("foundry.toml"), config)?;
    for (path, text) in programs.flat_map(|program| &program.sources) {
        project::write(&root.join(path), text)?;
    }
    Ok(root)
}

/// What solidx's own checks find, by the folder of each program.
fn errors_by_program(root: &Path) -> Result<HashMap<String, Vec<Diagnostic>>> {
    let output = solidx(root).args(["check", "--compiler", "embedded", "--json"]).output()?;
    let has_finished = matches!(output.status.code(), Some(0 | 1));
    ensure!(has_finished, "solidx check: {}\n{}", output.status, String::from_utf8_lossy(&output.stderr));
    let report: CheckReport = serde_json::from_slice(&output.stdout)?;
    let mut errors: HashMap<String, Vec<Diagnostic>> = HashMap::new();
    for error in report.diagnostics.into_iter().filter(|it| it.severity == "error") {
        let (folder, _) = error.path.rsplit_once('/').with_context(|| format!("{} is in no program", error.path))?;
        errors.entry(folder.to_owned()).or_default().push(error);
    }
    Ok(errors)
}

fn solidx(root: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_solidx"));
    command.current_dir(root);
    command
}

fn row(what: &str, count: usize, total: usize) -> Vec<String> {
    vec![what.into(), count.to_string(), total.to_string()]
}

fn list(label: &str, mut disagreements: Vec<String>) {
    disagreements.sort();
    for disagreement in disagreements.iter().take(MAX_LISTED) {
        eprintln!("{label}: {disagreement}");
    }
}
