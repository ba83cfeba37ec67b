//! Carries out a plan: derives the rows of the files, while another thread writes those that are ready to a draft.
//!
//! That shows which files need solc. Few ever do. If there are some, solc binds them and the draft is made again, since
//! the effects of the files that import them rest on those bindings too.

use super::derive::{self, KeptGas, Outcome};
use super::plan::Plan;
use super::{Options, Report};
use crate::compilers::{Choice, Compilation, Compilers, Effort, Embedded, Finder};
use crate::facts;
use crate::output::some_of;
use crate::project::Project;
use crate::scan::File;
use crate::sources::{FileId, Sources};
use crate::store::{Draft, Existing, FileState, Rows, State};
use anyhow::{Context, Result, anyhow};
use indicatif::ProgressBar;
use rayon::prelude::*;
use solidx::analysis::Memos;
use solidx::project::role::Role;
use std::collections::BTreeMap;
use std::sync::mpsc;
use std::time::Instant;

/// How many files' rows may wait for the writer, which starts with the outlines. It bounds their memory.
const MAX_WAITING: usize = 128;

/// So many files in a row share the graphs and summaries of functions. That bounds their memory, and neighbours call alike.
const SHARING_FILES: usize = 512;

/// What a draft is made from, apart from solc's results.
struct Inputs<'a> {
    sources: &'a Sources,
    embedded: Embedded<'a>,
    /// Each source's id in the index.
    ids: &'a [i64],
    /// The sources to redo.
    wanted: &'a [FileId],
    /// The ids whose rows must go.
    removed: &'a [i64],
    kept_gas: &'a KeptGas,
    state: &'a State,
    from_copy: bool,
}

pub struct Job<'a> {
    pub project: &'a Project,
    pub finder: &'a Finder<'a>,
    pub options: &'a Options<'a>,
    pub plan: &'a Plan,
    pub progress: &'a ProgressBar,
}

impl Job<'_> {
    /// Writes the index, and brings `state` up to date with it.
    pub fn run(&self, files: Vec<File>, existing: Existing, state: &mut State, report: &mut Report) -> Result<()> {
        let kept_gas = self.kept_gas(&files, &existing, state, report)?;
        let removed = self.renew_state(&files, state);
        let sources = self.needed_sources(files, &existing, state);
        let from_copy = matches!(existing, Existing::Index(_)) && !state.is_earlier_format;
        drop(existing);
        let ids: Vec<i64> = sources.iter().map(|source| state.files.get(&source.path).map_or(0, |it| it.id)).collect();
        let wanted: Vec<FileId> = self.plan.redo.iter().map(|&it| self.plan.position(it)).collect();
        report.indexed = wanted.len();

        let compilers = Compilers::new(self.project, self.finder, &sources);
        let inputs = Inputs {
            sources: &sources,
            embedded: compilers.embedded(),
            ids: &ids,
            wanted: &wanted,
            removed: &removed,
            kept_gas: &kept_gas,
            state,
            from_copy,
        };
        let (draft, outcomes) = self.compile(&compilers, &inputs, report)?;
        draft.publish().with_context(|| self.cannot_write())?;
        for (&file, outcome) in wanted.iter().zip(outcomes) {
            if let Some(state) = state.files.get_mut(&sources[file].path) {
                state.node_count = outcome.counts.nodes;
                state.ref_count = outcome.counts.refs;
                state.problems = outcome.problems;
                state.effort = outcome.effort;
                state.wants_solc = outcome.wants_solc;
            }
        }
        // Nothing needs to wait for this.
        rayon::spawn(|| drop(sources));
        Ok(())
    }

    /// The files that the plan needs. One that was not parsed gets its outline from the index.
    fn needed_sources(&self, files: Vec<File>, existing: &Existing, state: &State) -> Sources {
        let mut needed = Vec::new();
        for (id, mut file) in files.into_iter().enumerate() {
            if self.plan.needed.binary_search(&id).is_err() {
                continue;
            }
            if file.outline.is_none() {
                file.outline = state.files.get(&file.path).and_then(|old| existing.outline(old.id, &file.text));
            }
            needed.push(file);
        }
        Sources::new(needed).following(|path| self.project.compiler_settings(path))
    }

    /// Makes the draft, with solc for the files that need it. There is an outcome for each file that is wanted.
    fn compile(&self, compilers: &Compilers, inputs: &Inputs, report: &mut Report) -> Result<(Draft, Vec<Outcome>)> {
        let effort = self.options.effort();
        let run_solc = |files: &[FileId], report: &mut Report| {
            self.progress.set_message(format!("compiling {} files", files.len()));
            let mut compilation = compilers.bind_with_solc(files, effort)?;
            report.notes.append(&mut compilation.notes);
            anyhow::Ok(compilation)
        };
        if effort > Effort::Embedded {
            let compilation = run_solc(inputs.wanted, report)?;
            return self.draft(inputs, &compilation, report);
        }
        let (draft, outcomes) = self.draft(inputs, &Compilation::default(), report)?;
        let incomplete = inputs.wanted.iter().zip(&outcomes).filter(|(_, outcome)| outcome.wants_solc.is_some());
        let incomplete: Vec<FileId> = incomplete.map(|(&file, _)| file).collect();
        if incomplete.is_empty() || self.options.compiler == Choice::Embedded {
            return Ok((draft, outcomes));
        }
        let compilation = run_solc(&incomplete, report)?;
        if compilation.files.is_empty() {
            return Ok((draft, outcomes));
        }
        drop(draft);
        self.draft(inputs, &compilation, report)
    }

    fn draft(&self, inputs: &Inputs, compilation: &Compilation, report: &mut Report) -> Result<(Draft, Vec<Outcome>)> {
        let project = self.project;
        let plan = self.plan;
        let index = self.options.index;
        let (sender, receiver) = mpsc::sync_channel(MAX_WAITING);
        let write = || {
            let mut draft = Draft::new(index, inputs.from_copy)?;
            for &id in inputs.removed {
                draft.remove_file(id)?;
            }
            write_outlines(project, plan, &draft, inputs)?;
            draft.flush()?;
            write_in_order(&draft, receiver, plan.redo.len() + plan.renew.len())?;
            Ok(draft)
        };
        std::thread::scope(|scope| {
            let writer = scope.spawn(write);
            let started = Instant::now();
            let outcomes = self.derive_all(inputs, compilation, sender);
            report.compiler_seconds += started.elapsed().as_secs_f64();
            let draft = writer.join().unwrap_or_else(|_| Err(anyhow!("the writer crashed")));
            Ok((draft.with_context(|| self.cannot_write())?, outcomes))
        })
    }

    fn cannot_write(&self) -> String {
        format!("cannot write {}, which is left as it was", self.options.index.display())
    }

    /// The estimates that still hold, by the ids in the index. A note names the files that lose theirs.
    fn kept_gas(&self, files: &[File], existing: &Existing, state: &State, report: &mut Report) -> Result<KeptGas> {
        let mut kept = KeptGas::default();
        if self.options.gas {
            return Ok(kept);
        }
        let mut lost = Vec::new();
        for &file in &self.plan.redo {
            let path = files[file].path.as_str();
            match state.files.get(path).filter(|it| it.effort == Effort::Gas) {
                Some(old) if self.plan.keep_gas.binary_search(&file).is_ok() => {
                    kept.insert(old.id, existing.gas(old.id)?);
                }
                Some(_) => lost.push(path),
                None => {}
            }
        }
        if !lost.is_empty() {
            let files = some_of(&lost);
            report
                .notes
                .push(format!("the gas estimates of {files} were out of date and are dropped; --gas renews them"));
        }
        Ok(kept)
    }

    /// Sends all rows but those of the outlines to the writer. If that has failed, it says why.
    fn derive_all(
        &self,
        inputs: &Inputs,
        compilation: &Compilation,
        writer: mpsc::SyncSender<(usize, Rows<'static>)>,
    ) -> Vec<Outcome> {
        let &Inputs { sources, ids, wanted, kept_gas, .. } = inputs;
        let roles: Vec<Role> = sources.iter().map(|it| self.project.role(&it.path)).collect();
        let world = facts::World { sources, compilation, ids, roles: &roles };
        let mut outcomes = Vec::new();
        for group in wanted.chunks(SHARING_FILES) {
            let memos = Memos::default();
            let numbered = (outcomes.len()..).zip(group);
            outcomes.par_extend(numbered.par_bridge().map(|(number, &file)| {
                self.progress.set_message(format!("indexing {} of {} files", number + 1, wanted.len()));
                let (rows, outcome) = derive::file(&world, &inputs.embedded, &memos, file, kept_gas);
                let _ = writer.send((number, rows));
                (number, outcome)
            }));
        }
        let memos = Memos::default();
        let numbered = (wanted.len()..).zip(&self.plan.renew);
        numbered.par_bridge().for_each(|(number, (&file, &stale))| {
            let rows = facts::renew(&world, &memos, self.plan.position(file), stale);
            let _ = writer.send((number, rows));
        });
        outcomes.sort_by_key(|&(number, _)| number);
        outcomes.into_iter().map(|(_, outcome)| outcome).collect()
    }

    /// Gives each file an entry, and keeps its id if it had one. Returns the ids whose rows must go.
    fn renew_state(&self, files: &[File], state: &mut State) -> Vec<i64> {
        let mut last_id = state.files.values().map(|it| it.id).max().unwrap_or(0);
        let removed = state.files.extract_if(.., |path, _| files.binary_search_by_key(&path, |it| &it.path).is_err());
        let mut stale: Vec<i64> = removed.map(|(_, file)| file.id).collect();
        for file in self.plan.redo.iter().map(|&it| &files[it]) {
            let id = match state.files.get(&file.path) {
                Some(old) => {
                    stale.push(old.id);
                    old.id
                }
                None => {
                    last_id += 1;
                    last_id
                }
            };
            let is_dependency = self.project.is_dependency(&file.path);
            let entry = FileState { id, hash: file.hash.clone(), is_dependency, ..FileState::default() };
            state.files.insert(file.path.clone(), entry);
        }
        stale
    }
}

/// All that needs no bindings, and so is written while the other rows are derived.
fn write_outlines(project: &Project, plan: &Plan, draft: &Draft, inputs: &Inputs) -> Result<()> {
    let &Inputs { sources, ids, state, .. } = inputs;
    draft.set_settings(&state.settings)?;
    for (&file, stale) in &plan.renew {
        draft.remove_rows(ids[plan.position(file)], &stale.tables())?;
    }
    for (file, moves) in &plan.moved {
        let file = plan.position(*file);
        draft.follow(ids[file], &sources[file], moves)?;
    }
    for &file in inputs.wanted {
        let path = &sources[file].path;
        let entry = state.files.get(path).context("a file has no entry")?;
        draft.set_file(ids[file], path, &entry.hash, project.role(path))?;
        draft.insert(&facts::outline(sources, ids, file))?;
    }
    Ok(())
}

/// Writes the rows of `count` files. Their order keeps the file the same from run to run.
fn write_in_order(draft: &Draft, numbered: mpsc::Receiver<(usize, Rows)>, count: usize) -> Result<()> {
    let mut early = BTreeMap::new();
    for number in 0..count {
        let rows = loop {
            if let Some(rows) = early.remove(&number) {
                break rows;
            }
            let (arrived, rows) = numbered.recv().context("the rows stopped coming")?;
            early.insert(arrived, rows);
        };
        draft.insert(&rows)?;
    }
    Ok(())
}
