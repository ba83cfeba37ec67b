//! Renames a file along with the contract that it is named after, for clients that can.

use super::capabilities::FileRenames;
use super::state::State;
use crate::features::Edits;
use crate::features::move_files::Move;
use crate::project::Project;
use solidx::World;
use solidx::project::imports::file_name;
use std::collections::HashMap;
use tower_lsp::lsp_types::*;

/// The id of the annotation under which the user accepts or declines the file's name and its imports together.
const ANNOTATION: &str = "renameFile";

/// `Old.sol` or `Old.s.sol` moves if `edits` rename the `Old` that it declares, and the new name is free.
pub fn file_move(project: &Project, edits: &Edits, new_name: &str) -> Option<Move> {
    edits.iter().find_map(|(path, edits)| {
        let (stem, extensions) = file_name(path).split_once('.')?;
        let contract = project.source(path)?.top_level().find(|it| it.kind.is_contract() && it.name == stem)?;
        if !edits.iter().any(|edit| edit.span == contract.name_span()) {
            return None;
        }
        let old = project.shown(path);
        let new = old.with_file_name(format!("{new_name}.{extensions}"));
        let is_unsaved_buffer = project.path_of(&new).is_some_and(|it| project.buffer(&it).is_some());
        let is_taken = is_unsaved_buffer || new.symlink_metadata().is_ok();
        // Renaming a link would leave the file itself under its old name.
        let is_plain_file = old.symlink_metadata().is_ok_and(|it| it.is_file());
        (is_plain_file && !is_taken).then_some(Move { old, new })
    })
}

impl State {
    /// `renamed`, with the edits to the file's imports and then its move. `None` if the client or the file cannot.
    pub fn with_file_move(&mut self, renamed: &WorkspaceEdit, moved: Move) -> Option<WorkspaceEdit> {
        let annotation_id = match self.client.file_renames {
            FileRenames::Unsupported => return None,
            FileRenames::Unconfirmed => None,
            FileRenames::Confirmed => Some(ANNOTATION.to_string()),
        };
        let Some(DocumentChanges::Edits(mut files)) = renamed.document_changes.clone() else { return None };
        let old_uri = Url::from_file_path(&moved.old).ok()?;
        let new_uri = Url::from_file_path(&moved.new).ok()?;
        let label = format!("Rename the file to {}", moved.new.file_name()?.display());

        // A document has one list of edits, since all their ranges are of its text as it is now.
        for mut imports in self.import_edits(&[moved])? {
            if let Some(id) = &annotation_id {
                imports.edits = imports.edits.into_iter().map(|edit| annotated(edit, id)).collect();
            }
            match files.iter_mut().find(|it| it.text_document.uri == imports.text_document.uri) {
                Some(file) => file.edits.extend(imports.edits),
                None => files.push(imports),
            }
        }
        let annotation = ChangeAnnotation { label, needs_confirmation: Some(true), description: None };
        let change_annotations = annotation_id.clone().map(|id| HashMap::from([(id, annotation)]));
        let rename = ResourceOp::Rename(RenameFile { old_uri, new_uri, options: None, annotation_id });
        let mut operations = Vec::from_iter(files.into_iter().map(DocumentChangeOperation::Edit));
        operations.push(DocumentChangeOperation::Op(rename));
        let document_changes = Some(DocumentChanges::Operations(operations));
        Some(WorkspaceEdit { changes: None, document_changes, change_annotations })
    }
}

fn annotated(edit: OneOf<TextEdit, AnnotatedTextEdit>, id: &str) -> OneOf<TextEdit, AnnotatedTextEdit> {
    match edit {
        OneOf::Left(text_edit) => OneOf::Right(AnnotatedTextEdit { text_edit, annotation_id: id.into() }),
        OneOf::Right(_) => edit,
    }
}
