//! solc, run as `solc --standard-json`.

mod ast;
mod choice;
mod finder;
mod installed;
mod request;
mod response;
pub mod sandbox;

pub use choice::Chooser;
pub use finder::{Finder, NoSolc};
pub use request::Ask;

use super::results::{Binding, Gas};
use crate::project::Project;
use crate::sources::{FileId, Sources};
use anyhow::{Context, Result, bail, ensure};
use choice::Build;
use installed::Solc;
use rayon::prelude::*;
use response::{Message, Response, read_gas};
use rustc_hash::FxHashMap;
use sandbox::Limits;
use serde_json::{Value, json};
use solidx::check::{InFile, Severity};
use solidx::syntax::versions::Version;
use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

/// solc stops at the first stage that has an error, so it is run again without the files that have one.
const MAX_ROUNDS: usize = 4;

/// The WebAssembly builds of solc copy their input onto a small stack, so larger sources are passed as files.
const MAX_INLINE_BYTES: usize = 256 << 10;

/// solc is stopped after this long, and the same again for each megabyte of source.
const TIME_LIMIT: Duration = Duration::from_secs(60);

/// Generating code may take this many times as long.
const GAS_TIME_FACTOR: u32 = 30;

const MAX_OUTPUT_BYTES: u64 = 2 << 30;

#[derive(Default)]
pub struct Output {
    pub bindings: FxHashMap<FileId, Vec<Binding>>,
    pub gas: FxHashMap<FileId, Vec<Gas>>,
    pub diagnostics: BTreeSet<InFile>,
    pub notes: BTreeSet<String>,
    /// Errors that have no place.
    pub failures: BTreeSet<String>,
    pub versions: BTreeSet<Version>,
    /// The files that solc did not compile, with the reason.
    pub skipped: BTreeMap<FileId, NoSolc>,
}

/// Compiles the files `wanted`, which are in order.
pub fn compile(
    project: &Project,
    finder: &Finder,
    sources: &Sources,
    chooser: &Chooser,
    wanted: &[FileId],
    ask: Ask,
) -> Output {
    let mut run = Run { project, finder, sources, ask, attempted: BTreeSet::new(), output: Output::default() };
    let (mut dependencies, own): (BTreeSet<FileId>, BTreeSet<FileId>) =
        wanted.iter().partition(|&&it| project.is_dependency(&sources[it].path));
    // A dependency is compiled with the files that import it, and by itself only if none of them is wanted.
    for (build, roots) in run.groups(chooser, own) {
        let mut group = sources.graph.with_imports(roots.iter().copied());
        group.retain(|file| roots.binary_search(file).is_ok() || dependencies.contains(file));
        run.compile_group(&build, group);
    }
    dependencies.retain(|file| !run.attempted.contains(file));
    for (build, group) in run.groups(chooser, dependencies) {
        run.compile_group(&build, group);
    }
    run.output
}

struct Run<'a> {
    project: &'a Project,
    finder: &'a Finder<'a>,
    sources: &'a Sources,
    ask: Ask,
    attempted: BTreeSet<FileId>,
    output: Output,
}

impl Run<'_> {
    /// The files that each build compiles. Those that have none are skipped.
    fn groups(&mut self, chooser: &Chooser, files: BTreeSet<FileId>) -> BTreeMap<Build, Vec<FileId>> {
        let mut groups: BTreeMap<Build, Vec<FileId>> = BTreeMap::new();
        for file in files {
            match chooser.choose(file) {
                Ok(build) => groups.entry(build).or_default().push(file),
                Err(reason) => {
                    self.output.skipped.insert(file, reason);
                }
            }
        }
        groups
    }

    fn compile_group(&mut self, build: &Build, files: Vec<FileId>) {
        let version = build.solc.version;
        self.attempted.extend(&files);
        self.output.notes.extend(build.doubt.as_ref().map(|doubt| format!("solc {version} is a guess: {doubt}")));
        if let Err(error) = self.compile_in_rounds(build, files.clone()) {
            let reason = NoSolc::Failed(format!("solc {version} failed: {error:#}"));
            self.output.skipped.extend(files.into_iter().map(|file| (file, reason.clone())));
        }
    }

    /// Each round leaves out the files that had errors in the last, with their importers, until the rest compiles.
    fn compile_in_rounds(&mut self, build: &Build, mut wanted: Vec<FileId>) -> Result<()> {
        let sources = self.sources;
        let graph = &sources.graph;
        let mut with_errors = graph.with_imports(wanted.iter().copied());
        with_errors.retain(|&file| request::may_misresolve(self.project, sources, file));
        self.output.diagnostics.extend(with_errors.iter().flat_map(|&file| sources.missing_imports(file)));
        for round in 0.. {
            let affected = graph.with_importers(with_errors);
            wanted.retain(|file| affected.binary_search(file).is_err());
            if wanted.is_empty() {
                break;
            } else if round == MAX_ROUNDS {
                let left = wanted.len();
                let note = format!("solc left {left} files unchecked because of errors in others; fix those first");
                self.output.notes.insert(note);
                break;
            }
            let files = graph.with_imports(wanted.iter().copied());
            let request = request::build(self.project, sources, build, &files, &wanted, self.ask);
            let bytes = self.execute(&build.solc, request, &files)?;
            let response: Response = serde_json::from_slice(&bytes).context("its output is not standard JSON")?;
            with_errors = self.read_messages(&response.errors)?;
            self.output.versions.insert(build.solc.version);
            if with_errors.is_empty() {
                let has_failed = response.errors.iter().any(|it| it.severity == Severity::Error);
                ensure!(has_failed || !response.sources.is_empty(), "its output has neither errors nor sources");
                self.read_results(&response, &wanted);
                break;
            }
        }
        Ok(())
    }

    /// Runs solc on `request` with the sources `files`, in a folder where it finds nothing else to read.
    fn execute(&self, solc: &Solc, mut request: Value, files: &[FileId]) -> Result<Vec<u8>> {
        let sandbox = self.finder.sandbox()?;
        let bytes: usize = files.iter().map(|&it| self.sources[it].text.len()).sum();
        let is_inline = bytes <= MAX_INLINE_BYTES;
        for &file in files {
            let text = self.sources.compiler_text(file);
            request["sources"][&self.sources[file].path] = if is_inline {
                json!({ "content": text })
            } else {
                std::fs::write(sandbox.folder.join(format!("{file}.source")), text)?;
                json!({ "urls": [format!("{file}.source")] })
            };
        }
        let mut arguments = vec!["--standard-json".as_ref()];
        if !is_inline {
            arguments.extend(["--allow-paths".as_ref(), sandbox.folder.as_os_str()]);
        }
        let megabytes = (bytes >> 20) as u32;
        let factor = if self.ask == Ask::Gas { GAS_TIME_FACTOR } else { 1 };
        let time = TIME_LIMIT * (1 + megabytes) * factor;
        let limits = Limits { time, output_bytes: MAX_OUTPUT_BYTES };
        let mut output = sandbox.run(&solc.path, &arguments, request.to_string().as_bytes(), limits)?;
        // The `solcjs` command can print a line before its JSON.
        let json_start = output.iter().position(|&byte| byte == b'{').context("it printed no JSON")?;
        output.drain(..json_start);
        Ok(output)
    }

    /// Gives the files that have errors.
    fn read_messages(&mut self, messages: &[Message]) -> Result<Vec<FileId>> {
        let mut with_errors = Vec::new();
        let mut unplaced = Vec::new();
        for message in messages {
            let file = message.source_location.as_ref().and_then(|it| self.sources.id(&it.file));
            let Some(file) = file else {
                if message.r#type == "JSONError" {
                    bail!("{} Check the compiler settings in the configuration", message.message);
                }
                if message.severity == Severity::Error {
                    unplaced.push(format!("solc: {}: {}", message.r#type, message.message.trim()));
                }
                continue;
            };
            let source = &self.sources[file];
            let diagnostic = message.to_diagnostic();
            let (owner, path) = self.project.owner_of(&source.path);
            if diagnostic.is_error() {
                with_errors.push(file);
            } else if owner.config.solc.ignored.hides(path, diagnostic.number()) {
                continue;
            }
            self.output.diagnostics.insert(InFile::new(source, diagnostic));
        }
        // Beside errors that have a place, the check fails anyway, and those are the ones to show.
        let Output { failures, notes, .. } = &mut self.output;
        if with_errors.is_empty() {
            failures.extend(unplaced)
        } else {
            notes.extend(unplaced)
        }
        Ok(with_errors)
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
