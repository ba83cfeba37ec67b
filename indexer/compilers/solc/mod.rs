//! solc, run as `solc --standard-json`.

mod ast;
mod finder;
mod ignored;
mod request;

pub use finder::{Finder, Solc};

use super::{Binding, Gas};
use crate::diagnostic::{Diagnostic, Severity};
use crate::project::Project;
use crate::sources::{FileId, Sources};
use anyhow::{Context, Result, bail};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde_json::value::RawValue;
use serde_json::{Value, json};
use solidx::project::versions::{Version, Versions};
use solidx::text::Span;
use std::collections::{BTreeMap, BTreeSet};
use std::io::{Seek, Write};
use std::time::Duration;
use tempfile::TempDir;

/// solc stops at the first stage that has an error, so it is run again without the files that are to blame.
const MAX_ROUNDS: usize = 4;

/// The WebAssembly builds of solc copy their input onto a small stack, so larger sources are passed as files.
const MAX_INLINE_BYTES: usize = 256 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ask {
    Diagnostics,
    Bindings,
    /// Bindings too.
    Gas,
}

#[derive(Default)]
pub struct Output {
    pub bindings: FxHashMap<FileId, Vec<Binding>>,
    pub gas: FxHashMap<FileId, Vec<Gas>>,
    pub diagnostics: BTreeSet<Diagnostic>,
    /// Errors that have no place.
    pub notes: BTreeSet<String>,
    pub versions: BTreeSet<Version>,
    /// The files for which no solc was found or ran, with the reason.
    pub unserved: BTreeMap<FileId, String>,
}

/// Compiles `wanted`, each with a version that its entry in `allowed` has.
pub fn compile(
    project: &Project,
    finder: &Finder,
    sources: &Sources,
    allowed: &[Versions],
    wanted: &[FileId],
    ask: Ask,
) -> Output {
    let mut run = Run { project, finder, sources, ask, output: Output::default() };
    // A dependency gets the version of the files that import it, and its own only if none of them is wanted.
    let mut served = vec![false; sources.len()];
    for dependencies in [false, true] {
        let mut groups: BTreeMap<Solc, Vec<FileId>> = BTreeMap::new();
        for &file in
            wanted.iter().filter(|&&it| project.is_dependency(&sources[it].path) == dependencies && !served[it])
        {
            match finder.find(&allowed[file]) {
                Ok(solc) => groups.entry(solc).or_default().push(file),
                Err(error) => drop(run.output.unserved.insert(file, format!("{error:#}"))),
            }
        }
        for (solc, roots) in groups {
            let mut group = sources.graph.with_imports(roots);
            group.retain(|file| wanted.binary_search(file).is_ok());
            group.iter().for_each(|&file| served[file] = true);
            if let Err(error) = run.group(&solc, group.clone()) {
                let reason = format!("solc {} failed: {error:#}", solc.version);
                run.output.unserved.extend(group.into_iter().map(|file| (file, reason.clone())));
            }
        }
    }
    run.output
}

#[derive(Deserialize)]
struct Response<'a> {
    #[serde(default)]
    errors: Vec<Message>,
    #[serde(default, borrow)]
    sources: BTreeMap<String, Tree<'a>>,
    #[serde(default)]
    contracts: BTreeMap<String, BTreeMap<String, Value>>,
}

#[derive(Deserialize)]
struct Tree<'a> {
    #[serde(borrow)]
    ast: Option<&'a RawValue>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Message {
    severity: String,
    r#type: String,
    message: String,
    error_code: Option<String>,
    source_location: Option<Location>,
}

/// An offset is -1 where the whole file is meant.
#[derive(Deserialize)]
struct Location {
    file: String,
    start: i64,
    end: i64,
}

struct Run<'a> {
    project: &'a Project,
    finder: &'a Finder<'a>,
    sources: &'a Sources,
    ask: Ask,
    output: Output,
}

impl Run<'_> {
    fn group(&mut self, solc: &Solc, mut wanted: Vec<FileId>) -> Result<()> {
        for _ in 0..MAX_ROUNDS {
            let files = self.sources.graph.with_imports(wanted.iter().copied());
            let request = request::build(self.project, self.sources, solc.version, &files, &wanted, self.ask);
            let bytes = self.execute(solc, request, &files)?;
            let response: Response = serde_json::from_slice(&bytes).context("its output is not standard JSON")?;
            let to_blame = self.read_messages(&response.errors)?;
            self.output.versions.insert(solc.version);
            if to_blame.is_empty() {
                self.read_results(&response, &wanted);
                return Ok(());
            }
            let spoiled = self.sources.graph.with_importers(to_blame);
            wanted.retain(|file| spoiled.binary_search(file).is_err());
            if wanted.is_empty() {
                return Ok(());
            }
        }
        let note = format!("solc left {} files unchecked because of errors in others; mend those first", wanted.len());
        self.output.notes.insert(note);
        Ok(())
    }

    /// Runs solc on `request` with the sources `files`, in a folder where it finds nothing else to read.
    fn execute(&self, solc: &Solc, mut request: Value, files: &[FileId]) -> Result<Vec<u8>> {
        let temporary = empty_folder()?;
        let folder = dunce::canonicalize(&temporary)?;
        let mut command = self.finder.command(solc);
        let is_inline = files.iter().map(|&it| self.sources[it].text.len()).sum::<usize>() <= MAX_INLINE_BYTES;
        if !is_inline {
            command.arg("--allow-paths").arg(&folder);
        }
        for &file in files {
            let text = self.sources.compiler_text(file);
            request["sources"][&self.sources[file].path] = if is_inline {
                json!({ "content": text })
            } else {
                std::fs::write(folder.join(format!("{file}.source")), text)?;
                json!({ "urls": [format!("{file}.source")] })
            };
        }
        let mut input = tempfile::tempfile()?;
        input.write_all(request.to_string().as_bytes())?;
        input.rewind()?;
        let mut output = command.arg("--standard-json").current_dir(&folder).stdin(input).output()?;
        // The `solcjs` command can print a line before its JSON.
        let Some(start) = output.stdout.iter().position(|&byte| byte == b'{').filter(|_| output.status.success())
        else {
            let said = String::from_utf8_lossy(&output.stderr);
            let cause = said.lines().find(|it| it.contains("Error")).or(said.lines().next());
            bail!("{} ({})", cause.unwrap_or("no answer"), output.status);
        };
        output.stdout.drain(..start);
        Ok(output.stdout)
    }

    /// Gives the files that have errors.
    fn read_messages(&mut self, messages: &[Message]) -> Result<Vec<FileId>> {
        let mut to_blame = Vec::new();
        for message in messages {
            let severity = match message.severity.as_str() {
                "error" => Severity::Error,
                "warning" => Severity::Warning,
                _ => Severity::Info,
            };
            let place = message.source_location.as_ref().and_then(|it| Some((self.sources.id(&it.file)?, it)));
            let Some((file, location)) = place else {
                if message.r#type == "JSONError" {
                    bail!("{} Check the compiler settings in foundry.toml", message.message);
                } else if severity == Severity::Error {
                    self.output.notes.insert(format!("solc: {}: {}", message.r#type, message.message.trim()));
                }
                continue;
            };
            let [start, end] = [location.start, location.end].map(|it| u32::try_from(it).unwrap_or_default());
            let diagnostic = Diagnostic::in_source(&self.sources[file], Span::new(start, end), message.message.clone());
            let diagnostic = Diagnostic { severity, code: message.error_code.clone(), ..diagnostic };
            to_blame.extend((severity == Severity::Error).then_some(file));
            if !ignored::is_ignored(&self.project.config.ignored, &diagnostic) {
                self.output.diagnostics.insert(diagnostic);
            }
        }
        Ok(to_blame)
    }

    fn read_results(&mut self, response: &Response, wanted: &[FileId]) {
        let sources = self.sources;
        let names = response.sources.par_iter().filter_map(|(path, tree)| {
            let file = sources.id(path)?;
            Some((file, ast::Names::read(&sources[file], tree.ast?)))
        });
        for (file, bindings) in ast::bind(names.collect()).filter(|(file, _)| wanted.binary_search(file).is_ok()) {
            self.output.bindings.entry(file).or_insert(bindings);
        }
        for (path, contracts) in &response.contracts {
            let estimates = contracts.iter().flat_map(|(name, it)| read_gas(name, &it["evm"]["gasEstimates"]));
            if let Some(file) = sources.id(path) {
                self.output.gas.entry(file).or_insert(estimates.collect());
            }
        }
    }
}

/// Also removes those that killed runs have left: an editor kills a check when the next one starts.
fn empty_folder() -> std::io::Result<TempDir> {
    const PREFIX: &str = "solidx-solc-";
    const HOUR: Duration = Duration::from_secs(3600);
    for entry in std::env::temp_dir().read_dir().into_iter().flatten().flatten() {
        let age = || entry.metadata().ok()?.modified().ok()?.elapsed().ok();
        if entry.file_name().to_string_lossy().starts_with(PREFIX) && age().is_some_and(|it| it > HOUR) {
            let _ = std::fs::remove_dir_all(entry.path());
        }
    }
    TempDir::with_prefix(PREFIX)
}

fn read_gas(contract: &str, estimates: &Value) -> Vec<Gas> {
    let functions = ["external", "internal"].into_iter().filter_map(|it| estimates[it].as_object()).flatten();
    let costs =
        functions.map(|(signature, cost)| (Some(signature), cost)).chain([(None, &estimates["creation"]["totalCost"])]);
    let gas = costs.filter_map(|(function, cost)| {
        Some(Gas { contract: contract.into(), function: function.cloned(), cost: cost.as_str()?.into() })
    });
    gas.collect()
}
