//! One version of a project: some of its files, and all that they import.

use crate::project::{Project, UNLISTED_SETTING, require_listed};
use crate::scan::{self, File};
use crate::sources::{FileId, Sources};
use crate::store::{Existing, role_in_format_1};
use anyhow::{Context, Result, anyhow, bail, ensure};
use rayon::prelude::*;
use solidx::check::InFile;
use solidx::project::compiler::CompilerSettings;
use solidx::project::role::Role;
use solidx::{Source, Span, Symbol, World};
use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;
use std::path::Path;

const SQLITE: &[u8; 6] = b"SQLite";

pub struct Side {
    /// What a message about it starts with: `at main: `. Empty for the project as it is.
    pub label: String,
    pub sources: Sources,
    /// Those of `sources` that are no test, script or dependency.
    pub own: Vec<FileId>,
    /// The files that could not be read, each with the reason.
    refused: BTreeMap<String, String>,
    settings: CompilerSettings,
    pub notes: Vec<String>,
}

/// Which files of a project are read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    Sources,
    /// Tests and scripts too, since a contract that is named may be there.
    All,
}

impl Side {
    pub fn of_project(project: &Project, label: &str, extent: Extent) -> Result<Side> {
        require_listed(&project.unlisted).map_err(|error| anyhow!("{label}{error}"))?;
        let is_own = |path: &str| project.role(path) == Role::Source;
        let roots: Vec<String> =
            project.files.iter().filter(|it| extent == Extent::All || is_own(it)).cloned().collect();
        let mut scan = scan::scan(project, &roots);
        scan.join_links(project, &roots);
        let imported: BTreeSet<&String> =
            scan.probed.keys().filter(|it| project.files.binary_search(it).is_err()).collect();
        scan.refused.retain(|path, _| is_own(path) || imported.contains(path));
        scan.refused.extend(project.unreadable.iter().map(|it| ("a project inside".into(), it.clone())));
        let notes = project.warnings.iter().chain(&scan.warnings).map(|it| format!("{label}{}", it.message)).collect();
        let sources = Sources::new(scan.files).following(|path| project.compiler_settings(path));
        let own = (0..sources.len()).filter(|&it| is_own(&sources[it].path)).collect();
        let settings = project.config.solc.clone();
        Ok(Side { label: label.into(), sources, own, refused: scan.refused, settings, notes })
    }

    /// From the texts that an index of any format holds.
    pub fn of_index(file: &Path, label: &str) -> Result<Side> {
        let damaged = || format!("{} is damaged or altered; run `solidx index` where it was made", file.display());
        let mut start = Vec::new();
        let read = std::fs::File::open(file).and_then(|it| it.take(SQLITE.len() as u64).read_to_end(&mut start));
        read.with_context(|| format!("cannot read {}", file.display()))?;
        ensure!(
            start == SQLITE,
            "{} is no index; BASE must be a git revision, a folder or an index file",
            file.display()
        );
        let existing = Existing::open(file)?;
        let (Existing::Index(connection), Some(state)) = (&existing, existing.state()) else { bail!(damaged()) };
        ensure!(Existing::is_intact(file), damaged());
        if let Some(folders) = state.settings.get(UNLISTED_SETTING) {
            bail!(
                "{} lacks {folders}, which could not be listed; run `solidx index` where it was made",
                file.display()
            );
        }
        let mut statement = connection.prepare("SELECT text FROM raw_source WHERE file = ?")?;
        let folders: Vec<String> =
            state.settings.get("folders").and_then(|it| serde_json::from_str(it).ok()).with_context(damaged)?;
        let mut files = Vec::new();
        let mut own = Vec::new();
        for (path, indexed) in &state.files {
            let text: String = statement.query_row([indexed.id], |row| row.get(0)).with_context(damaged)?;
            let role = indexed.role.unwrap_or_else(|| role_in_format_1(path, indexed.is_dependency, &folders));
            if role == Role::Source {
                own.push(files.len());
            }
            files.push(File {
                path: path.clone(),
                hash: indexed.hash.clone(),
                outline: existing.outline(indexed.id, &text),
                text,
                imports: indexed.imports.clone(),
                unresolved: Default::default(),
            });
        }
        let settings = state.settings.get(CompilerSettings::KEY).and_then(|it| serde_json::from_str(it).ok());
        let settings: CompilerSettings = settings.unwrap_or_default();
        let sources = Sources::new(files).following(|_| &settings);
        Ok(Side { label: label.into(), sources, own, refused: BTreeMap::new(), settings, notes: Vec::new() })
    }

    pub fn lacks_an_import(&self) -> bool {
        self.sources.iter().any(|it| it.import_targets.contains(&None))
    }

    /// The contracts, interfaces and libraries of some files.
    pub fn contracts(&self, files: impl IntoIterator<Item = FileId>) -> impl Iterator<Item = Symbol<'_>> {
        files.into_iter().flat_map(|it| self.sources[it].top_level()).filter(|it| it.kind.is_contract())
    }

    /// What has the kind and the qualified name of a declaration on the other side.
    pub fn same_named<'a>(&'a self, other: Symbol<'a>) -> impl Iterator<Item = Symbol<'a>> {
        let in_file = move |source: &'a Source| match other.contract() {
            Some(owner) => {
                let owners = source.named(None, Some(&owner.name)).into_iter();
                owners.flat_map(|it| source.named(Some(it), Some(&other.name))).collect()
            }
            None => source.named(None, Some(&other.name)),
        };
        self.sources.iter().flat_map(in_file).filter(move |it| it.kind == other.kind)
    }

    pub fn file_of(&self, symbol: Symbol) -> Option<FileId> {
        self.sources.element_offset(symbol.source)
    }

    /// Whether it is declared in a test, a script or a dependency.
    pub fn is_outside_sources(&self, symbol: Symbol) -> bool {
        self.file_of(symbol).is_some_and(|file| !self.own.contains(&file))
    }

    /// Why the project's sources may not all be among `own`.
    pub fn refusals(&self) -> impl Iterator<Item = String> {
        self.refused.iter().map(|(path, reason)| format!("{}{path}: not read: {reason}", self.label))
    }

    /// The first fault in each of `files`, and of what they import, that may hide a declaration or a statement.
    pub fn faults(&self, files: impl IntoIterator<Item = FileId>) -> Vec<String> {
        let fault = |file: FileId| {
            let source = &self.sources[file];
            let syntax = solidx::check::first_syntax_error(&self.sources, source, &self.settings);
            let syntax = syntax.map(|it| InFile::new(source, it));
            let unread = |at| InFile::error(source, Span::new(at, at), "this declaration could not be read".into());
            let fault = syntax
                .or_else(|| source.first_gap().map(unread))
                .or_else(|| self.sources.missing_imports(file).next())?;
            Some(format!("{}{fault}", self.label))
        };
        self.sources.graph.with_imports(files).into_par_iter().filter_map(fault).collect()
    }

    /// Whether a file here and one on the other side have the same text, and so have all that they import.
    pub fn has_same_code(&self, own: &Source, other_side: &Side, other: &Source) -> bool {
        let mut pending = vec![(own, other)];
        let mut seen = BTreeSet::new();
        while let Some((own, other)) = pending.pop() {
            if !seen.insert((&own.path, &other.path)) {
                continue;
            } else if own.text != other.text {
                return false;
            }
            for ((_, own_path), (_, other_path)) in own.imports().zip(other.imports()) {
                let Some(own) = own_path.and_then(|path| self.sources.source(path)) else { return false };
                let Some(other) = other_path.and_then(|path| other_side.sources.source(path)) else { return false };
                pending.push((own, other));
            }
        }
        true
    }
}
