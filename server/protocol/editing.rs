//! Rename, code actions and moved files, in LSP's terms. The server edits no file itself.

use super::capabilities::APPLY_EDIT;
use super::state::{FileRequest, State, file_path};
use crate::features;
use crate::features::code_actions::{self, code_actions};
use crate::features::move_files::move_files;
use crate::features::rename::{self, Refusal};
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::*;

/// LSP's `RequestFailed`.
pub fn failed(message: String) -> Error {
    Error { code: ErrorCode::ServerError(-32803), message: message.into(), data: None }
}

impl State {
    fn ensure_editable(&self, uri: &Url) -> Result<()> {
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
            Some(rename::prepare(view, offset).map(|span| PrepareRenameResponse::Range(positions.range(span))))
        });
        prepared.transpose().map_err(|Refusal(reason)| failed(reason))
    }

    pub fn rename(&mut self, parameters: RenameParams) -> Result<Option<WorkspaceEdit>> {
        self.ensure_editable(&parameters.text_document_position.text_document.uri)?;
        let place = &parameters.text_document_position;
        let renamed = self.at(place, |FileRequest { view, output, .. }, offset| {
            let edits = rename::rename(view, offset, &parameters.new_name);
            Some(edits.map(|edits| {
                let spans = edits.iter().flat_map(|(path, edits)| edits.iter().map(move |it| (path, it.span)));
                let edited = spans.filter_map(|(path, span)| output.location(features::Location { path, span }));
                (output.workspace_edit(&edits), edited.collect::<Vec<_>>())
            }))
        });
        let Some((edit, edited)) = renamed.transpose().map_err(|Refusal(reason)| failed(reason))? else {
            return Ok(None);
        };
        if let Some(Location { uri, range }) =
            self.references_elsewhere(place, true, &edited).first().filter(|_| !edited.is_empty())
        {
            let (file, line) = (file_path(uri).unwrap_or_default(), range.start.line + 1);
            return Err(failed(format!("The name is also used in another project, at {}:{line}.", file.display())));
        }
        Ok(edit)
    }

    pub fn code_actions(&mut self, parameters: CodeActionParams) -> Option<CodeActionResponse> {
        self.ensure_editable(&parameters.text_document.uri).ok()?;
        let CodeActionContext { diagnostics, only, .. } = &parameters.context;
        if only
            .as_ref()
            .is_some_and(|kinds| !kinds.iter().any(|it| [CodeActionKind::QUICKFIX, CodeActionKind::EMPTY].contains(it)))
        {
            return None;
        }
        self.in_document(&parameters.text_document.uri, |FileRequest { view, positions, output, .. }| {
            // solc's codes are numbers. Those of lints are names, and have no fixes.
            let (sent, fixable): (Vec<&Diagnostic>, Vec<_>) = diagnostics
                .iter()
                .filter_map(|it| {
                    let code = match it.code.as_ref()? {
                        NumberOrString::Number(code) => u32::try_from(*code).ok()?,
                        NumberOrString::String(code) => code.parse().ok()?,
                    };
                    Some((it, code_actions::Diagnostic { code, span: positions.span(it.range), message: &it.message }))
                })
                .unzip();
            let actions =
                code_actions(view, &output.settings.profile_name(), positions.span(parameters.range), &fixable);
            let actions = actions.into_iter().filter_map(|action| {
                let edit = output.workspace_edit(&action.edits)?;
                if !output.client.action_literals {
                    let arguments = Some(vec![serde_json::to_value(edit).ok()?]);
                    return Some(Command::new(action.title, APPLY_EDIT.into(), arguments).into());
                }
                let diagnostics = action.fixes.map(|position| vec![sent[position].clone()]);
                let kind = Some(CodeActionKind::QUICKFIX);
                Some(
                    CodeAction { title: action.title, kind, diagnostics, edit: Some(edit), ..CodeAction::default() }
                        .into(),
                )
            });
            Some(actions.collect())
        })
    }

    pub fn will_rename_files(&mut self, parameters: RenameFilesParams) -> Option<WorkspaceEdit> {
        let path = |uri: &str| file_path(&Url::parse(uri).ok()?);
        let moves: Vec<_> = parameters.files.iter().filter_map(|it| path(&it.old_uri).zip(path(&it.new_uri))).collect();
        let project = self.workspace.homes(&moves.first()?.0).first()?.project;
        self.in_project(project, |output| {
            let path = |file| output.project.path_of(file);
            let moves: Vec<_> = moves.iter().filter_map(|(old, new)| path(old).zip(path(new))).collect();
            output.workspace_edit(&Some(move_files(output.project, &moves)).filter(|it| !it.is_empty())?)
        })?
    }
}
