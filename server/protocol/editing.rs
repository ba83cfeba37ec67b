//! Rename, in LSP's terms. The server edits no file itself.

use super::file_rename::file_move;
use super::state::{FileRequest, State, file_path};
use crate::features;
use crate::features::move_files::Move;
use solidx::edit::rename::{self, Refusal};
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::*;

/// LSP's `RequestFailed`.
const REQUEST_FAILED: i64 = -32803;

pub fn failed(message: String) -> Error {
    Error { code: ErrorCode::ServerError(REQUEST_FAILED), message: message.into(), data: None }
}

#[derive(Default)]
pub struct RenameAnswer {
    pub edit: Option<WorkspaceEdit>,
    /// To be shown to the user.
    pub warning: Option<String>,
}

impl State {
    pub fn ensure_editable(&self, uri: &Url) -> Result<()> {
        if self.documents.get(uri).is_some_and(|it| it.read_only_text.is_some()) {
            return Err(failed(match uri.scheme() {
                "file" => "This file was already open under another path. Edit it there, or open it anew.".into(),
                scheme => format!("This is a `{scheme}:` view, and no file of the project."),
            }));
        }
        Ok(())
    }

    pub fn prepare_rename(&mut self, place: TextDocumentPositionParams) -> Result<Option<PrepareRenameResponse>> {
        self.ensure_editable(&place.text_document.uri)?;
        let prepared = self.at(&place, |request, offset| {
            let span = rename::prepare(request.view.for_edits(), offset);
            Some(span.map(|span| request.positions.range(span)))
        });
        let range = prepared.transpose().map_err(refused)?;
        Ok(range.map(PrepareRenameResponse::Range))
    }

    pub fn rename(&mut self, parameters: RenameParams) -> Result<RenameAnswer> {
        let place = &parameters.text_document_position;
        self.ensure_editable(&place.text_document.uri)?;
        let renamed = self.at(place, |request, offset| Some(rename_in_project(request, offset, &parameters.new_name)));
        let Some(InProject { mut answer, edited, moved }) = renamed.transpose()? else {
            return Ok(RenameAnswer::default());
        };
        if !edited.is_empty()
            && let Some(missed) = self.references_elsewhere(place, true, &edited).first()
        {
            let file = file_path(&missed.uri).unwrap_or_default();
            let line = missed.range.start.line + 1;
            return Err(failed(format!("The name is also used in another project, at {}:{line}.", file.display())));
        }
        if let Some(moved) = moved
            && let Some(renamed) = &answer.edit
            && let Some(with_move) = self.with_file_move(renamed, moved)
        {
            answer.edit = Some(with_move);
        }
        Ok(answer)
    }
}

/// A rename as far as one project can tell.
struct InProject {
    answer: RenameAnswer,
    edited: Vec<Location>,
    /// The file that is named after what is renamed.
    moved: Option<Move>,
}

fn rename_in_project(request: FileRequest, offset: u32, new_name: &str) -> Result<InProject> {
    let renamed = rename::rename_or_warn(request.view.for_edits(), offset, new_name).map_err(refused)?;
    let mut edited = Vec::new();
    for (path, edits) in &renamed.edits {
        for edit in edits {
            edited.extend(request.output.location(features::Location { path, span: edit.span }));
        }
    }
    let answer = RenameAnswer { edit: request.output.workspace_edit(&renamed.edits), warning: renamed.warning };
    let moved = file_move(request.view.project, &renamed.edits, new_name);
    Ok(InProject { answer, edited, moved })
}

fn refused(Refusal(reason): Refusal) -> Error {
    failed(reason)
}
