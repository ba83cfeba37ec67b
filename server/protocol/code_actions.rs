//! Code actions, in LSP's terms.

use super::capabilities::{ADD_MISSING_IMPORTS, APPLY_EDIT};
use super::state::{FileRequest, Output, State};
use crate::features::diagnostics::Duplicates;
use solidx::Span;
use solidx::check::{self, Origin, Severity};
use solidx::edit::actions::{Action, add_missing_imports, code_actions, is_import_selected, organize_imports};
use tower_lsp::lsp_types::*;

impl State {
    pub fn code_actions(&mut self, parameters: CodeActionParams) -> Option<CodeActionResponse> {
        let uri = &parameters.text_document.uri;
        let context = &parameters.context;
        self.ensure_editable(uri).ok()?;
        if !context.diagnostics.is_empty() {
            self.update_diagnostics(uri);
        }
        self.in_document(uri, |request| {
            let selection = request.positions.span(parameters.range);
            let mut actions = Vec::new();
            if is_asked(context, &CodeActionKind::QUICKFIX).unwrap_or(true) {
                actions.extend(quick_fixes(request, selection, &context.diagnostics));
            }
            // Editors ask for every kind at each move of the cursor, so unasked it is offered only on an import.
            let is_on_import = request.view.source.outline.imports.iter().any(|it| is_import_selected(it, selection));
            let kind = CodeActionKind::SOURCE_ORGANIZE_IMPORTS;
            if is_asked(context, &kind).unwrap_or(is_on_import)
                && let Some(action) = organize_imports(request.view.for_edits())
            {
                actions.extend(lsp_action(request.output, action, kind, None));
            }
            // It has two kinds, and a client that asks for both gets it once.
            let mut kinds = [ADD_MISSING_IMPORTS, CodeActionKind::SOURCE_FIX_ALL].into_iter();
            if let Some(kind) = kinds.find(|kind| is_asked(context, kind) == Some(true))
                && let Some(action) = add_missing_imports(request.view.for_edits())
            {
                actions.extend(lsp_action(request.output, action, kind, None));
            }
            Some(actions)
        })
    }
}

/// Whether `kind` is one of those that the client wants, or comes under one. `None` if it names no kinds.
fn is_asked(context: &CodeActionContext, kind: &CodeActionKind) -> Option<bool> {
    let covers = |wanted: &CodeActionKind| {
        let rest = kind.as_str().strip_prefix(wanted.as_str());
        *wanted == CodeActionKind::EMPTY || rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
    };
    Some(context.only.as_ref()?.iter().any(covers))
}

fn quick_fixes(request: FileRequest, selection: Span, sent: &[Diagnostic]) -> Vec<CodeActionOrCommand> {
    let mut fixes = Vec::new();
    for action in code_actions(request.view.for_edits(), selection, &recognize(request, sent)) {
        let fixed = action.fixes.map(|position| vec![sent[position].clone()]);
        fixes.extend(lsp_action(request.output, action, CodeActionKind::QUICKFIX, fixed));
    }
    fixes
}

/// The diagnostics that the client has sent back, each with the fixes that the server holds for it.
fn recognize(request: FileRequest, sent: &[Diagnostic]) -> Vec<check::Diagnostic> {
    if sent.is_empty() {
        return Vec::new();
    }
    let (own, others) = request.diagnostics();
    let duplicates = Duplicates::new(request.view.source, own);
    let mut recognized = Vec::new();
    for diagnostic in sent {
        let span = request.positions.span(diagnostic.range);
        let code = diagnostic.code.as_ref().map(|code| match code {
            NumberOrString::Number(code) => code.to_string().as_str().into(),
            NumberOrString::String(code) => code.as_str().into(),
        });
        if let Some(held) = own.iter().chain(&others).find(|held| held.span == span && held.code == code) {
            recognized.push(held.clone());
            continue;
        }
        let mut unknown = check::Diagnostic::new(Origin::Solc, Severity::Error, code, span, diagnostic.message.clone());
        if let Some(duplicate) = duplicates.with_same_code(&unknown) {
            unknown.fixes = duplicate.fixes.clone();
        }
        recognized.push(unknown);
    }
    recognized
}

fn lsp_action(
    output: Output,
    action: Action,
    kind: CodeActionKind,
    diagnostics: Option<Vec<Diagnostic>>,
) -> Option<CodeActionOrCommand> {
    let edit = output.workspace_edit(&action.edits)?;
    if !output.client.action_literals {
        let arguments = vec![serde_json::to_value(edit).ok()?];
        return Some(Command::new(action.title, APPLY_EDIT.into(), Some(arguments)).into());
    }
    let literal = CodeAction {
        title: action.title,
        kind: Some(kind),
        diagnostics,
        edit: Some(edit),
        is_preferred: action.is_preferred.then_some(true),
        ..CodeAction::default()
    };
    Some(literal.into())
}
