//! The indexer's time, memory and output, and how it and the server grow with the project.

use crate::client::Server;
use crate::process::{self, Usage};
use crate::project::{HARD_FILE, Project, TYPICAL_FILES};
use crate::question::Sample;
use crate::report::{megabytes, milliseconds, ratio};
use crate::{latency, report};
use anyhow::{Result, ensure};
use serde_json::Value;
use std::fs::{self, OpenOptions};
use std::io::Write;
use std::process::Command;

const MOST_IMPORTED: &str = "src/libraries/CustomRevert.sol";

const RUNS: usize = 11;
const RUNS_AT_SCALE: usize = 3;
const FACTORS: [usize; 3] = [1, 10, 25];

/// The whole process, from nothing and after changes.
pub fn changes(project: &Project) -> Result<()> {
    let full = from_nothing(project, RUNS, 1)?;
    let unchanged = median_run(RUNS, |_| process::measure(&project.indexer()))?;
    let check = median_run(RUNS, |_| process::measure(project.indexer().arg("--check")))?;
    let index_bytes = fs::metadata(project.index_file())?.len();
    let source_bytes = source_bytes(project);
    let own_checks = own_checks(project)?;
    let diff = diff(project)?;
    let comment = inner_edit(project, |text, run| format!("{}{text}", "// a comment\n".repeat(run)))?;
    let body = inner_edit(project, |text, run| {
        text.replacen("pure {", &format!("pure {{ uint256 added = {};", 10u64.pow(run as u32)), 1)
    })?;
    let one_file = added_contract(project)?;

    let changed = format!("{HARD_FILE} changed");
    let runs = [
        ("from nothing", &full),
        ("nothing changed", &unchanged),
        ("--check", &check),
        ("a comment added to the most imported file", &comment),
        ("a body edited there", &body),
        (&changed, &one_file),
        ("`solidx check --compiler embedded`", &own_checks),
        ("`solidx diff HEAD`", &diff),
    ];
    let rows = runs.map(|(name, run)| {
        let share = ratio(Some(run.wall), Some(full.wall));
        let cores = ratio(Some(run.processor), Some(run.wall));
        vec![name.into(), milliseconds(Some(run.wall)), share, cores, megabytes(run.peak_bytes)]
    });
    let header = ["run", "time", "of a full run", "cores used", "peak memory"];
    report::table(&format!("`solidx index` on v4-core, median of {RUNS}"), &header, &rows)?;
    println!(
        "\nThe index: {}, {:.1} times the sources' {}",
        megabytes(index_bytes),
        index_bytes as f64 / source_bytes as f64,
        megabytes(source_bytes)
    );
    Ok(())
}

/// Adds a contract to the hard file. Counts only if the index then has it.
fn added_contract(project: &Project) -> Result<Usage> {
    median_run(RUNS, |run| {
        let mut file = OpenOptions::new().append(true).open(project.root.join(HARD_FILE))?;
        writeln!(file, "contract Added{run} is PoolManagerTest {{}}")?;
        let usage = process::measure(&project.indexer())?;
        let found = project.count(
            "SELECT count(*) FROM inherits JOIN nodes USING (path, offset) WHERE name GLOB 'Added*' AND is_direct",
        )?;
        ensure!(found == run, "the index has {found} of {run} new contracts");
        Ok(usage)
    })
}

/// Edits the most imported file without changing a declaration. Counts only if that file alone is redone.
fn inner_edit(project: &Project, edit: impl Fn(&str, usize) -> String) -> Result<Usage> {
    let file = project.root.join(MOST_IMPORTED);
    let text = fs::read_to_string(&file)?;
    let usage = median_run(RUNS, |run| {
        fs::write(&file, edit(&text, run))?;
        let usage = process::measure(project.indexer().arg("--json"))?;
        ensure!(serde_json::from_str::<Value>(&usage.stdout)?["indexed"] == 1, "the run gave {}", usage.stdout);
        Ok(usage)
    })?;
    fs::write(&file, text)?;
    process::output(&mut project.indexer())?;
    Ok(usage)
}

/// Counts only if it finds no error in any file.
fn own_checks(project: &Project) -> Result<Usage> {
    let mut check = Command::new(env!("CARGO_BIN_EXE_solidx"));
    check.args(["check", "--compiler", "embedded", "--root"]).arg(&project.root);
    median_run(RUNS, |_| process::measure(&check))
}

/// Against a commit of the project and its libraries, after an edit that nearly every contract imports.
fn diff(project: &Project) -> Result<Usage> {
    for arguments in
        ["init -q", "add -- *.sol foundry.toml remappings.txt", "commit -q --no-verify --no-gpg-sign -m old"]
    {
        let mut git = Command::new("git");
        git.args(["-c", "user.name=bench", "-c", "user.email=bench@example.invalid"]).args(arguments.split(' '));
        process::output(git.current_dir(&project.root))?;
    }
    let file = project.root.join(MOST_IMPORTED);
    let text = fs::read_to_string(&file)?;
    fs::write(&file, format!("{text}contract Added {{}}"))?;
    let mut diff = Command::new(env!("CARGO_BIN_EXE_solidx"));
    diff.args(["diff", "HEAD", "--root"]).arg(&project.root);
    let usage = median_run(RUNS, |_| process::measure(&diff))?;
    ensure!(usage.stdout.contains("0 warnings, 1 other change in"), "diff found {}", usage.stdout);
    fs::write(&file, text)?;
    process::output(&mut project.indexer())?;
    Ok(usage)
}

pub fn scale(server: &Server, sample: Sample) -> Result<()> {
    let mut sizes = Vec::new();
    let mut runs = Vec::new();
    for factor in FACTORS {
        let project = Project::times(factor)?;
        let full = from_nothing(&project, RUNS_AT_SCALE, factor)?;
        let unchanged = median_run(RUNS_AT_SCALE, |_| process::measure(&project.indexer()))?;
        let run = latency::run(server, &project, TYPICAL_FILES, sample)?;
        let lines: usize = project.oracle.sources.values().map(|text| text.saved.lines().count()).sum();
        sizes.push(vec![
            format!("{factor}x"),
            (lines * factor).to_string(),
            milliseconds(Some(full.wall)),
            milliseconds(Some(unchanged.wall)),
            megabytes(full.peak_bytes),
            megabytes(fs::metadata(project.index_file())?.len()),
            megabytes(run.peak_bytes),
        ]);
        runs.push(run);
    }
    let header = ["v4-core", "lines", "from nothing", "nothing changed", "indexer's peak", "index", "server's peak"];
    report::table("Scale: the indexer, and memory", &header, &sizes)?;

    let mut header = vec!["request".to_owned(), "buffer".into()];
    header.extend(FACTORS.iter().flat_map(|factor| [format!("{factor}x: right"), "median".into(), "p95".into()]));
    let mut rows = Vec::new();
    for (index, row) in runs[0].rows.iter().enumerate() {
        let mut cells = vec![row.request.to_owned(), row.state.into()];
        cells.extend(runs.iter().flat_map(|run| run.rows[index].cells()));
        rows.push(cells);
    }
    Ok(report::table("Scale: the same requests", &header, &rows)?)
}

/// Counts only if the index then has every file, and a reference for every use that solc knows.
fn from_nothing(project: &Project, runs: usize, copies: usize) -> Result<Usage> {
    let usage = median_run(runs, |_| {
        if project.index_file().exists() {
            fs::remove_file(project.index_file())?;
        }
        process::measure(project.indexer().arg("--json"))
    })?;
    let files = project.count("SELECT count(*) FROM files")?;
    let references = project.count("SELECT count(*) FROM refs")?;
    ensure!(files == project.oracle.sources.len() * copies, "the index has {files} files, which is not what solc read");
    ensure!(references >= project.oracle.uses.len() * copies, "the index has only {references} references");
    Ok(usage)
}

/// `run` is given its number, from 1.
fn median_run(runs: usize, run: impl FnMut(usize) -> Result<Usage>) -> Result<Usage> {
    let mut usages = (1..=runs).map(run).collect::<Result<Vec<_>>>()?;
    usages.sort_by_key(|usage| usage.wall);
    Ok(usages.swap_remove(runs / 2))
}

fn source_bytes(project: &Project) -> u64 {
    project.oracle.sources.values().map(|text| text.saved.len() as u64).sum()
}
