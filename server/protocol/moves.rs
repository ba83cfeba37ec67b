//! Files and folders that the editor is about to move, in LSP's terms. One request can concern several projects.

use super::state::{State, file_path, workspace_edit};
use crate::features::move_files::{Move, move_files};
use crate::project::solidity_files;
use solidx::project::imports::{file_name, parent};
use solidx::project::resolution::MODULES;
use solidx::project::roots::marked_root;
use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::path::Path;
use tower_lsp::lsp_types::*;

fn as_move(rename: &FileRename) -> Option<Move> {
    let path = |uri: &str| file_path(&Url::parse(uri).ok()?);
    Some(Move { old: path(&rename.old_uri)?, new: path(&rename.new_uri)? })
}

impl State {
    pub fn will_rename_files(&mut self, parameters: RenameFilesParams) -> Option<WorkspaceEdit> {
        let moves: Vec<Move> = parameters.files.iter().filter_map(as_move).collect();
        let edits = self.import_edits(&moves)?;
        if edits.is_empty() { None } else { Some(workspace_edit(self.client, edits)) }
    }

    /// What keeps the imports of all projects right after `moves`. `None` if a file has gone.
    pub fn import_edits(&mut self, moves: &[Move]) -> Option<Vec<TextDocumentEdit>> {
        // A project that is opened only for this answer is closed again, so that it is not indexed.
        let checkpoint = self.workspace.checkpoint();
        let outcome = catch_unwind(AssertUnwindSafe(|| self.edits_for(moves)));
        self.workspace.restore(checkpoint);
        outcome.unwrap_or_else(|panic| resume_unwind(panic))
    }

    /// Opens the project around a file or folder and those inside it, if there is any Solidity in it.
    fn open_projects_of(&mut self, moved: &Path) {
        let (files, _) = solidity_files(moved, "", |it| file_name(it) == MODULES);
        let is_in_project = moved.parent().is_some_and(|it| marked_root(it, Path::is_file).is_some());
        let is_solidity_file = moved.extension().is_some_and(|it| it == "sol");
        if is_solidity_file || (is_in_project && !files.is_empty()) {
            self.workspace.homes(moved);
        }
        let mut folders = BTreeSet::new();
        for file in &files {
            if folders.insert(parent(file)) {
                self.workspace.homes(&moved.join(file));
            }
        }
    }

    /// A file's imports are spelled by the rules of the project that answers for it. `None` if a file has gone.
    fn edits_for(&mut self, moves: &[Move]) -> Option<Vec<TextDocumentEdit>> {
        for moved in moves {
            self.open_projects_of(&moved.old);
        }
        let mut all = Vec::new();
        // Asking who answers for a file can open another project.
        for project in 0.. {
            let Some(candidate) = self.workspace.projects.get(project) else { break };
            if candidate.is_dormant() {
                continue;
            }
            let edits =
                self.in_project(project, |output| output.document_edits(&move_files(output.project, moves)))??;
            for edit in edits {
                if self.home(&edit.text_document.uri).is_some_and(|it| it.project == project) {
                    all.push(edit);
                }
            }
        }
        Some(all)
    }
}
