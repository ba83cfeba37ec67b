//! Code actions, in LSP's terms.

use super::capabilities::APPLY_EDIT;
use super::state::{FileRequest, Output, State};
use crate::features::diagnostics::{self, Duplicates, Origin, Severity};
use solidx::edit::actions::{Action, code_actions, is_import_selected, organize_imports};
use tower_lsp::lsp_types::*;

impl State {
    pub fn code_actions(&mut self, parameters: CodeActionParams) -> Option<CodeActionResponse> {
        let (uri, CodeActionContext { diagnostics: sent, only, .. }) =
            (&parameters.text_document.uri, &parameters.context);
        self.ensure_editable(uri).ok()?;
        let is_asked = |kind: &CodeActionKind| {
            let covers = |it: &CodeActionKind| {
                *it == CodeActionKind::EMPTY || format!("{}.", kind.as_str()).starts_with(&format!("{}.", it.as_str()))
            };
            only.as_ref().map(|kinds| kinds.iter().any(covers))
        };
        if !sent.is_empty() {
            self.update_diagnostics(uri);
        }
        self.in_document(uri, |request @ FileRequest { view, positions, output, .. }| {
            let (span, mut actions) = (positions.span(parameters.range), Vec::new());
            if is_asked(&CodeActionKind::QUICKFIX).unwrap_or(true) {
                let recognized = recognize(request, sent);
                for action in code_actions(view.for_edits(), span, &recognized) {
                    let fixed = action.fixes.map(|position| vec![sent[position].clone()]);
                    actions.extend(lsp_action(output, action, CodeActionKind::QUICKFIX, fixed));
                }
            }
            // Editors ask for every kind at each move of the cursor, so unasked it is offered only on an import.
            let is_on_import = view.source.outline.imports.iter().any(|it| is_import_selected(it, span));
            let kind = CodeActionKind::SOURCE_ORGANIZE_IMPORTS;
            if is_asked(&kind).unwrap_or(is_on_import) {
                actions.extend(organize_imports(view.for_edits()).and_then(|it| lsp_action(output, it, kind, None)));
            }
            Some(actions)
        })
    }
}

/// The diagnostics that the client has sent back, each with the fixes that the server holds for it.
fn recognize(request: FileRequest, sent: &[Diagnostic]) -> Vec<diagnostics::Diagnostic> {
    let source = request.view.source;
    let (own, others) = if sent.is_empty() { Default::default() } else { request.diagnostics() };
    let duplicates = Duplicates::new(source, own);
    let recognized = sent.iter().map(|it| {
        let code = it.code.as_ref().map(|code| match code {
            NumberOrString::Number(code) => code.to_string().as_str().into(),
            NumberOrString::String(code) => code.as_str().into(),
        });
        let (span, message) = (request.positions.span(it.range), it.message.clone());
        let bare = diagnostics::Diagnostic::new(Origin::Solc, Severity::Error, code, span, message);
        if let Some(held) = own.iter().chain(&others).find(|it| it.span == span && it.code == bare.code) {
            return held.clone();
        }
        let twin = duplicates.with_same_code(&bare);
        diagnostics::Diagnostic { fixes: twin.map_or(Vec::new(), |it| it.fixes.clone()), ..bare }
    });
    recognized.collect()
}

fn lsp_action(
    output: Output,
    action: Action,
    kind: CodeActionKind,
    diagnostics: Option<Vec<Diagnostic>>,
) -> Option<CodeActionOrCommand> {
    let (title, edit) = (action.title, output.workspace_edit(&action.edits)?);
    if !output.client.action_literals {
        return Some(Command::new(title, APPLY_EDIT.into(), Some(vec![serde_json::to_value(edit).ok()?])).into());
    }
    let (kind, edit, is_preferred) = (Some(kind), Some(edit), action.is_preferred.then_some(true));
    Some(CodeAction { title, kind, diagnostics, edit, is_preferred, ..CodeAction::default() }.into())
}
