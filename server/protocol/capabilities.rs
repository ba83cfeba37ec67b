//! What the client can take, and what the server offers.

use super::diagnostics::Delivery;
use super::positions::Encoding;
use crate::features::semantic_tokens::{MODIFIERS, TYPES};
use serde_json::{Value, json};
use solidx::present::describe::Markup;
use tower_lsp::lsp_types::*;

/// The kind that TypeScript's server has made customary. LSP does not name it.
pub const ADD_MISSING_IMPORTS: CodeActionKind = CodeActionKind::new("source.addMissingImports");

/// For clients that take a code action only as a command. Its argument is the edit.
pub const APPLY_EDIT: &str = "solidx.applyEdit";

/// Builds the index of each project anew.
pub const REINDEX: &str = "solidx.reindex";

/// A command of the editor's, which a completed call carries if the editor lists it.
pub const SHOW_SIGNATURE: &str = "editor.action.triggerParameterHints";

/// Whether an edit may rename a file.
#[derive(Clone, Copy, Debug, Default)]
pub enum FileRenames {
    #[default]
    Unsupported,
    Unconfirmed,
    /// The client can ask the user first.
    Confirmed,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct ClientFeatures {
    pub encoding: Encoding,
    pub hover_markup: Markup,
    pub completion_markup: Markup,
    pub signature_markup: Markup,
    pub label_details: bool,
    pub snippets: bool,
    pub signature_command: bool,
    /// Without it, only the kinds of the first version of the protocol are known.
    pub all_completion_kinds: bool,
    pub all_symbol_kinds: bool,
    pub label_offsets: bool,
    pub active_parameter_per_signature: bool,
    pub symbol_trees: bool,
    pub action_literals: bool,
    pub versioned_edits: bool,
    pub file_renames: FileRenames,
    pub diagnostics: Delivery,
    pub related_information: bool,
    pub diagnostic_tags: bool,
    pub progress: bool,
    pub file_watching: bool,
    pub settings_watching: bool,
    pub hint_refresh: bool,
    pub token_refresh: bool,
    pub lens_refresh: bool,
    pub status: bool,
    pub configuration: bool,
    pub fold_limit: Option<usize>,
}

impl ClientFeatures {
    pub fn of(capabilities: &Value) -> Self {
        let get = |path: &str| capabilities.pointer(path).unwrap_or(&Value::Null);
        let has = |path: &str| !matches!(get(path), Value::Null | Value::Bool(false));
        let list = |path: &str| get(path).as_array().into_iter().flatten();
        let lists = |path: &str, wanted: &str| list(path).any(|it| it == wanted);
        // The client lists its formats in the order that it prefers them.
        let markup = |path: &str| {
            let preferred = list(path).find(|&it| it == "markdown" || it == "plaintext");
            if preferred.is_some_and(|it| it == "markdown") { Markup::Markdown } else { Markup::Plain }
        };
        let of_diagnostics = |feature: &str| {
            ["publishDiagnostics", "diagnostic"].iter().any(|it| has(&format!("/textDocument/{it}/{feature}")))
        };
        ClientFeatures {
            encoding: if lists("/general/positionEncodings", "utf-8") { Encoding::Utf8 } else { Encoding::Utf16 },
            hover_markup: markup("/textDocument/hover/contentFormat"),
            completion_markup: markup("/textDocument/completion/completionItem/documentationFormat"),
            signature_markup: markup("/textDocument/signatureHelp/signatureInformation/documentationFormat"),
            label_details: has("/textDocument/completion/completionItem/labelDetailsSupport"),
            snippets: has("/textDocument/completion/completionItem/snippetSupport"),
            signature_command: lists("/experimental/commands/commands", SHOW_SIGNATURE),
            all_completion_kinds: has("/textDocument/completion/completionItemKind/valueSet"),
            all_symbol_kinds: has("/textDocument/documentSymbol/symbolKind/valueSet")
                || has("/workspace/symbol/symbolKind/valueSet"),
            label_offsets: has(
                "/textDocument/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport",
            ),
            active_parameter_per_signature: has(
                "/textDocument/signatureHelp/signatureInformation/activeParameterSupport",
            ),
            symbol_trees: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            action_literals: has("/textDocument/codeAction/codeActionLiteralSupport"),
            versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
            file_renames: if !lists("/workspace/workspaceEdit/resourceOperations", "rename") {
                FileRenames::Unsupported
            } else if has("/workspace/workspaceEdit/changeAnnotationSupport") {
                FileRenames::Confirmed
            } else {
                FileRenames::Unconfirmed
            },
            diagnostics: match (has("/textDocument/diagnostic"), has("/workspace/diagnostics/refreshSupport")) {
                (false, _) => Delivery::Push,
                (true, true) => Delivery::Pull,
                (true, false) => Delivery::PullAndPush,
            },
            related_information: of_diagnostics("relatedInformation"),
            diagnostic_tags: of_diagnostics("tagSupport"),
            progress: has("/window/workDoneProgress"),
            file_watching: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            settings_watching: has("/workspace/didChangeConfiguration/dynamicRegistration"),
            hint_refresh: has("/workspace/inlayHint/refreshSupport"),
            lens_refresh: has("/workspace/codeLens/refreshSupport"),
            status: has("/experimental/solidxStatus"),
            token_refresh: has("/workspace/semanticTokens/refreshSupport"),
            configuration: has("/workspace/configuration"),
            fold_limit: get("/textDocument/foldingRange/rangeLimit").as_u64().map(|it| it as usize),
        }
    }
}

/// LSP's `ServerCapabilities`. The struct of lsp-types has no field for the type hierarchy.
pub fn offered(client: ClientFeatures) -> Value {
    let commands = if client.action_literals { vec![REINDEX] } else { vec![REINDEX, APPLY_EDIT] };
    let moves = json!({ "filters": [
        { "scheme": "file", "pattern": { "glob": "**/*.sol", "matches": "file" } },
        { "scheme": "file", "pattern": { "glob": "**", "matches": "folder" } },
    ]});
    let mut offered = json!({
        "positionEncoding": if client.encoding == Encoding::Utf8 { "utf-8" } else { "utf-16" },
        "textDocumentSync": { "openClose": true, "change": TextDocumentSyncKind::INCREMENTAL, "save": {} },
        "hoverProvider": true,
        "completionProvider": {
            "triggerCharacters": [".", "\"", "'", "/", "@"],
            "resolveProvider": true,
            "completionItem": { "labelDetailsSupport": true },
        },
        "signatureHelpProvider": { "triggerCharacters": ["(", ",", "["], "retriggerCharacters": [")", "]"] },
        "inlayHintProvider": true,
        "codeLensProvider": { "resolveProvider": true },
        "definitionProvider": true,
        "declarationProvider": true,
        "implementationProvider": true,
        "typeDefinitionProvider": true,
        "referencesProvider": true,
        "documentHighlightProvider": true,
        "callHierarchyProvider": true,
        "typeHierarchyProvider": true,
        "renameProvider": { "prepareProvider": true },
        "documentSymbolProvider": true,
        "workspaceSymbolProvider": true,
        "foldingRangeProvider": true,
        "selectionRangeProvider": true,
        "documentLinkProvider": { "resolveProvider": false },
        "semanticTokensProvider": {
            "legend": { "tokenTypes": TYPES, "tokenModifiers": MODIFIERS },
            "range": true,
            "full": { "delta": true },
        },
        "executeCommandProvider": { "commands": commands },
        "codeActionProvider": { "codeActionKinds": [CodeActionKind::QUICKFIX, CodeActionKind::SOURCE_ORGANIZE_IMPORTS, ADD_MISSING_IMPORTS, CodeActionKind::SOURCE_FIX_ALL] },
        "documentFormattingProvider": true,
        "workspace": {
            "workspaceFolders": { "supported": true, "changeNotifications": true },
            "fileOperations": { "willRename": moves, "didRename": moves },
        },
    });
    if client.diagnostics != Delivery::Push {
        offered["diagnosticProvider"] = json!({ "interFileDependencies": true, "workspaceDiagnostics": false });
    }
    offered
}
