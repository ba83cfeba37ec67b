//! Rename, in LSP's terms. The server edits no file itself.

use super::state::{FileRequest, State, file_path};
use crate::features;
use solidx::edit::rename::{self, Refusal, Renamed};
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::*;

/// LSP's `RequestFailed`.
pub fn failed(message: String) -> Error {
    Error { code: ErrorCode::ServerError(-32803), message: message.into(), data: None }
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
        let prepared = self.at(&place, |FileRequest { view, positions, .. }, offset| {
            Some(
                rename::prepare(view.for_edits(), offset)
                    .map(|span| PrepareRenameResponse::Range(positions.range(span))),
            )
        });
        prepared.transpose().map_err(|Refusal(reason)| failed(reason))
    }

    pub fn rename(&mut self, parameters: RenameParams) -> Result<RenameAnswer> {
        self.ensure_editable(&parameters.text_document_position.text_document.uri)?;
        let place = &parameters.text_document_position;
        let renamed = self.at(place, |FileRequest { view, output, .. }, offset| {
            let renamed = rename::rename_or_warn(view.for_edits(), offset, &parameters.new_name);
            Some(renamed.map(|Renamed { edits, warning }| {
                let spans = edits.iter().flat_map(|(path, edits)| edits.iter().map(move |it| (path, it.span)));
                let edited = spans.filter_map(|(path, span)| output.location(features::Location { path, span }));
                (RenameAnswer { edit: output.workspace_edit(&edits), warning }, edited.collect::<Vec<_>>())
            }))
        });
        let Some((answer, edited)) = renamed.transpose().map_err(|Refusal(reason)| failed(reason))? else {
            return Ok(RenameAnswer::default());
        };
        if !edited.is_empty()
            && let Some(Location { uri, range }) = self.references_elsewhere(place, true, &edited).first()
        {
            let (file, line) = (file_path(uri).unwrap_or_default(), range.start.line + 1);
            return Err(failed(format!("The name is also used in another project, at {}:{line}.", file.display())));
        }
        Ok(answer)
    }
}
