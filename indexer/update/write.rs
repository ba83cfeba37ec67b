//! Carries out a plan: compiles, derives the rows and writes them, while the other core does the next step.

use super::plan::Plan;
use super::{Options, Report};
use crate::compilers::{self, Choice, Compiled, Compilers, Effort, Finder};
use crate::diagnostic::Diagnostic;
use crate::facts::{self, Counts, Stale};
use crate::project::Project;
use crate::row;
use crate::scan::File;
use crate::sources::{FileId, Sources};
use crate::store::{Draft, Existing, FileState, Rows, State, Table};
use anyhow::{Context, Result, anyhow};
use indicatif::ProgressBar;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use solidx::effects::Summaries;
use solidx::project::role::Role;
use solidx::text::Span;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, mpsc};

/// How many files' rows are derived at a time. It bounds the memory that rows take.
const CHUNK: usize = 16;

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
        let mut kept_gas = FxHashMap::default();
        let keep_gas = self.plan.keep_gas.iter().filter(|_| !self.options.gas);
        for id in keep_gas.filter_map(|&it| Some(state.files.get(&files[it].path)?.id)) {
            kept_gas.insert(id, existing.gas(id)?);
        }
        let lose_gas = self.plan.redo.iter().filter(|it| self.plan.keep_gas.binary_search(it).is_err());
        let lose_gas = lose_gas.map(|&it| files[it].path.as_str());
        let lose_gas: Vec<_> =
            lose_gas.filter(|it| state.files.get(*it).is_some_and(|it| it.effort == Effort::Gas)).collect();
        if !self.options.gas && !lose_gas.is_empty() {
            let files = compilers::some_of(&lose_gas);
            report
                .notes
                .push(format!("the gas estimates of {files} were out of date and are dropped; --gas renews them"));
        }
        let stale = self.renew_state(&files, state);
        let redo: Vec<String> = self.plan.redo.iter().map(|&it| files[it].path.clone()).collect();
        // A file's id is from here on its position among those that are needed.
        let position = |file: &FileId| self.plan.needed.partition_point(|it| it < file);
        let renew: Vec<(FileId, Stale)> =
            self.plan.renew.iter().map(|(file, &stale)| (position(file), stale)).collect();
        let needed = files.into_iter().enumerate().filter(|(id, _)| self.plan.needed.binary_search(id).is_ok());
        let outlined = needed.map(|(_, file)| File {
            outline: file.outline.or_else(|| existing.outline(state.files.get(&file.path)?.id, &file.text)),
            ..file
        });
        let sources = Sources::new(outlined.collect());
        let from_copy = matches!(existing, Existing::Index(_)) && !state.is_earlier_format;
        drop(existing);

        self.progress.set_message(format!("compiling {} files", redo.len()));
        let wanted: Vec<FileId> = redo.iter().filter_map(|path| sources.id(path)).collect();
        let may_run_solc = self.options.compiler != Choice::Embedded;
        let mut compilation =
            Compilers::new(self.project, self.finder, &sources).bind(&wanted, self.options.effort(), may_run_solc)?;
        report.indexed = wanted.len();
        report.compiler_seconds = compilation.embedded_time.as_secs_f64();
        report.notes.extend(compilation.notes);

        let ids: Vec<i64> = sources.iter().map(|it| state.files.get(&it.path).map_or(0, |it| it.id)).collect();
        for &file in wanted.iter().filter(|&&it| kept_gas.contains_key(&ids[it])) {
            compilation.files[file].effort = Effort::Gas;
        }
        let roles: Vec<Role> = sources.iter().map(|it| self.project.role(&it.path)).collect();
        let world = facts::World { sources: &sources, compiled: &compilation.files, ids: &ids, roles: &roles };
        let (summaries, kept_gas) = (Arc::default(), &kept_gas);
        let (sender, receiver) = mpsc::sync_channel::<Vec<Rows>>(2);
        let (index, shared) = (self.options.index, &*state);
        let (written, outcomes) = std::thread::scope(|scope| {
            let writer = scope.spawn(|| {
                let draft = Draft::new(index, from_copy)?;
                draft.set_settings(&shared.settings)?;
                stale.iter().try_for_each(|&id| draft.remove_file(id))?;
                renew.iter().try_for_each(|&(file, stale)| draft.remove_rows(ids[file], &stale.tables()))?;
                for (file, moves) in &self.plan.moved {
                    draft.follow(ids[position(file)], &sources[position(file)], moves)?;
                }
                for (path, file) in redo.iter().filter_map(|path| shared.files.get_key_value(path)) {
                    draft.set_file(file.id, path, &file.hash, self.project.role(path))?;
                }
                receiver.into_iter().flatten().try_for_each(|rows| draft.insert(&rows))?;
                anyhow::Ok(draft)
            });
            let mut outcomes = Vec::new();
            for chunk in wanted.chunks(CHUNK) {
                self.progress.set_message(format!(
                    "indexing {} of {} files",
                    outcomes.len() + chunk.len(),
                    wanted.len()
                ));
                let derived = chunk.par_iter().map(|&file| derive(&world, &summaries, file, kept_gas.get(&ids[file])));
                let (rows, more): (Vec<_>, Vec<_>) = derived.unzip();
                outcomes.extend(more);
                if sender.send(rows).is_err() {
                    break;
                }
            }
            for chunk in renew.chunks(CHUNK) {
                let rows = chunk.par_iter().map(|&(file, stale)| facts::renew(&world, &summaries, file, stale));
                // If the writer has failed, it says why.
                let _ = sender.send(rows.collect());
            }
            drop(sender);
            (writer.join().unwrap_or_else(|_| Err(anyhow!("the writer crashed"))), outcomes)
        });
        let written = written.and_then(Draft::publish);
        written.with_context(|| format!("cannot write {}, which is left as it was", index.display()))?;

        for (&file, (counts, problems)) in wanted.iter().zip(outcomes) {
            let Compiled { effort, wants_solc, .. } = &compilation.files[file];
            if let Some(state) = state.files.get_mut(&sources[file].path) {
                (state.node_count, state.ref_count, state.problems) = (counts.nodes, counts.refs, problems);
                (state.effort, state.wants_solc) = (*effort, wants_solc.as_ref().map(ToString::to_string));
            }
        }
        Ok(())
    }

    /// Gives each file an entry, and keeps its id if it had one. Returns the ids whose rows must go.
    fn renew_state(&self, files: &[File], state: &mut State) -> Vec<i64> {
        let mut last_id = state.files.values().map(|it| it.id).max().unwrap_or(0);
        let removed = state.files.extract_if(.., |path, _| files.binary_search_by_key(&path, |it| &it.path).is_err());
        let mut stale: Vec<i64> = removed.map(|(_, file)| file.id).collect();
        for file in self.plan.redo.iter().map(|&it| &files[it]) {
            let old = state.files.get(&file.path).map(|it| it.id);
            stale.extend(old);
            last_id += i64::from(old.is_none());
            let (id, is_dependency) = (old.unwrap_or(last_id), self.project.is_dependency(&file.path));
            let entry = FileState { id, hash: file.hash.clone(), is_dependency, ..FileState::default() };
            state.files.insert(file.path.clone(), entry);
        }
        stale
    }
}

/// Every row of one file, with its counts and its problems.
fn derive<'a>(
    world: &'a facts::World,
    summaries: &Arc<Summaries<'a>>,
    file: FileId,
    kept_gas: Option<&'a Vec<(u32, String)>>,
) -> (Rows<'a>, (Counts, Vec<String>)) {
    let (source, compiled) = (&world.sources[file], &world.compiled[file]);
    let mut errors = compiled.errors.clone();
    let mut rows = Rows::new(world.ids[file]);
    facts::text(world, source, &mut rows);
    for (offset, gas) in kept_gas.into_iter().flatten() {
        rows.add(Table::Gas, row![*offset, gas.as_str()]);
    }
    let counts = catch_unwind(AssertUnwindSafe(|| facts::derive(world, summaries, file, &mut rows, &mut errors)))
        .unwrap_or_else(|_| {
            let message = "solidx crashed on this file, so it is indexed in part; please report it";
            errors.push(Diagnostic::in_source(source, Span::default(), message.into()));
            Counts::default()
        });
    let problems: Vec<String> = errors.iter().map(|it| format!("{}: {}", it.place(), it.message)).collect();
    for (position, problem) in (0u32..).zip(&problems) {
        rows.add(Table::Problem, row![position, problem.clone()]);
    }
    let wants_solc = compiled.wants_solc.as_ref().map(ToString::to_string);
    rows.add(Table::Build, row![compiled.effort as u8, wants_solc, counts.nodes, counts.refs]);
    (rows, (counts, problems))
}
