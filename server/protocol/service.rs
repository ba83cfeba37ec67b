//! The tower-lsp service. A handler does its work under one lock, which it never holds while it waits.

use super::backend::Backend;
use super::capabilities::{APPLY_EDIT, ClientFeatures, REINDEX, offered};
use super::reply::{Encoded, Reply};
use super::state::{State, file_path};
use crate::features::{goto, type_hierarchy};
use serde::Serialize;
use serde_json::{Value, json};
use solidx::project::roots::INDEX_FILE;
use std::collections::BTreeSet;
use std::path::PathBuf;
use tower_lsp::LanguageServer;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;

impl Backend {
    /// Answers a request with what `work` gives. tower-lsp is handed `null` in its place: `reply.rs` says why.
    fn answer<T: Serialize>(&self, work: impl FnOnce(&mut State) -> Option<T>) -> Result<Option<T>> {
        self.answer_encoded(|state, reply| Some(reply.encode(&work(state)?)))
    }

    /// As `answer`, for `work` that encodes its result itself, since that borrows from the state.
    fn answer_encoded<T>(&self, work: impl FnOnce(&mut State, &Reply) -> Option<Encoded>) -> Result<Option<T>> {
        let reply = self.reply()?;
        if let Some(response) = self.with_state(|state| work(state, &reply))? {
            self.prepare_response(response)?;
        }
        Ok(None)
    }

    fn warn_if_refused(&self, state: &State, uri: &Url) {
        if let Some(reason) = state.refusal(uri) {
            self.warn_once(reason);
        }
    }

    /// Files were made, changed, moved or removed by something other than a save.
    fn changed_on_disk(&self, uris: impl Iterator<Item = Url>) {
        let files: Vec<PathBuf> = uris.filter_map(|it| file_path(&it)).filter(|it| !it.ends_with(INDEX_FILE)).collect();
        let _ = self.with_state(|state| {
            let projects: BTreeSet<usize> =
                files.iter().flat_map(|file| state.workspace.projects_reaching(file)).collect();
            self.follow_files(state, projects);
        });
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Backend {
    async fn initialize(&self, parameters: InitializeParams) -> Result<InitializeResult> {
        let client = ClientFeatures::of(&parameters.capabilities.experimental.unwrap_or_default());
        let folders: Vec<Url> = match parameters.workspace_folders {
            Some(folders) => folders.into_iter().map(|it| it.uri).collect(),
            None => parameters.root_uri.into_iter().collect(),
        };
        self.with_state(|state| {
            state.client = client;
            self.configure(state, &parameters.initialization_options.unwrap_or_default());
            state.workspace.folders = folders.iter().filter_map(file_path).collect();
            state.workspace.open_folders();
        })?;
        let server_info = json!({ "name": "solidx-lsp", "version": env!("CARGO_PKG_VERSION") });
        let result = json!({ "capabilities": offered(client), "serverInfo": server_info });
        self.prepare_response(self.reply()?.encode(&result))?;
        Ok(InitializeResult::default())
    }

    async fn initialized(&self, _: InitializedParams) {
        self.register_for_changes();
        tokio::spawn(self.clone().keep_warming_up());
        let backend = self.clone();
        tokio::spawn(async move {
            backend.await_first_settings().await;
            tokio::spawn(backend.clone().keep_indexing());
            tokio::spawn(backend.clone().keep_checking_live());
            tokio::spawn(backend.clone().keep_compiling());
            tokio::spawn(backend.clone().keep_checking_importers());
            backend.keep_following_the_disk().await;
        });
    }

    async fn shutdown(&self) -> Result<()> {
        self.with_state(|state| state.is_shut_down = true)
    }

    async fn did_change_configuration(&self, parameters: DidChangeConfigurationParams) {
        self.settings_changed(&parameters.settings).await;
    }

    async fn did_change_workspace_folders(
        &self,
        DidChangeWorkspaceFoldersParams { event }: DidChangeWorkspaceFoldersParams,
    ) {
        let paths =
            |folders: &[WorkspaceFolder]| folders.iter().filter_map(|it| file_path(&it.uri)).collect::<Vec<_>>();
        let _ = self.with_state(|state| state.workspace.change_folders(paths(&event.added), &paths(&event.removed)));
    }

    async fn did_open(&self, parameters: DidOpenTextDocumentParams) {
        let uri = parameters.text_document.uri.clone();
        if uri.path().ends_with(".toml") || uri.path().ends_with(".txt") {
            return;
        }
        let _ = self.with_state(|state| {
            state.open(parameters.text_document);
            self.warn_if_refused(state, &uri);
            self.document_opened(state, &uri);
        });
    }

    async fn did_change(&self, parameters: DidChangeTextDocumentParams) {
        let uri = parameters.text_document.uri.clone();
        let _ = self.with_state(|state| {
            state.change(parameters);
            self.document_edited(state, &uri);
            self.warn_if_refused(state, &uri);
        });
    }

    async fn did_save(&self, parameters: DidSaveTextDocumentParams) {
        let Some(file) = file_path(&parameters.text_document.uri) else { return };
        let _ = self.with_state(|state| {
            let projects = state.workspace.projects_reaching(&file);
            self.refresh_projects(state, projects);
            self.document_saved(state, &parameters.text_document.uri);
        });
    }

    async fn did_close(&self, parameters: DidCloseTextDocumentParams) {
        let _ = self.with_state(|state| {
            self.document_closing(state, &parameters.text_document.uri);
            state.close(&parameters.text_document.uri);
        });
    }

    async fn did_change_watched_files(&self, parameters: DidChangeWatchedFilesParams) {
        self.changed_on_disk(parameters.changes.into_iter().map(|it| it.uri));
    }

    async fn did_rename_files(&self, parameters: RenameFilesParams) {
        let uris = parameters.files.iter().flat_map(|it| [&it.old_uri, &it.new_uri]);
        self.changed_on_disk(uris.filter_map(|it| it.parse().ok()));
    }

    async fn execute_command(&self, mut parameters: ExecuteCommandParams) -> Result<Option<Value>> {
        let no_such_command = || Error::invalid_params("no such command");
        match parameters.command.as_str() {
            REINDEX => self.with_state(|state| self.rebuild_indexes(state))?,
            APPLY_EDIT => {
                let argument = parameters.arguments.pop().ok_or_else(no_such_command)?;
                let edit = serde_json::from_value(argument).map_err(|_| no_such_command())?;
                let client = self.client.clone();
                tokio::spawn(async move { client.apply_edit(edit).await });
            }
            _ => return Err(no_such_command()),
        }
        Ok(None)
    }

    async fn diagnostic(&self, parameters: DocumentDiagnosticParams) -> Result<DocumentDiagnosticReportResult> {
        self.pull_diagnostics(parameters).await.map(DocumentDiagnosticReportResult::Report)
    }

    async fn formatting(&self, parameters: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.format(&parameters.text_document.uri).await
    }

    async fn semantic_tokens_full(&self, parameters: SemanticTokensParams) -> Result<Option<SemanticTokensResult>> {
        self.answer(|state| match state.semantic_tokens_since(&parameters.text_document.uri, None)? {
            SemanticTokensFullDeltaResult::Tokens(tokens) => Some(tokens.into()),
            _ => None,
        })
    }

    async fn semantic_tokens_full_delta(
        &self,
        parameters: SemanticTokensDeltaParams,
    ) -> Result<Option<SemanticTokensFullDeltaResult>> {
        self.answer(|state| {
            state.semantic_tokens_since(&parameters.text_document.uri, Some(&parameters.previous_result_id))
        })
    }

    async fn semantic_tokens_range(
        &self,
        parameters: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        self.answer(|state| {
            let data = state.semantic_tokens(&parameters.text_document.uri, Some(parameters.range))?;
            Some(SemanticTokens { result_id: None, data }.into())
        })
    }

    async fn hover(&self, parameters: HoverParams) -> Result<Option<Hover>> {
        self.answer(|state| state.hover(parameters))
    }

    async fn completion(&self, parameters: CompletionParams) -> Result<Option<CompletionResponse>> {
        self.answer_encoded(|state, reply| state.completion(parameters, reply))
    }

    async fn signature_help(&self, parameters: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        self.answer(|state| state.signature_help(parameters))
    }

    async fn inlay_hint(&self, parameters: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.answer_encoded(|state, reply| state.inlay_hints(parameters, reply))
    }

    async fn code_lens(&self, parameters: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        self.answer(|state| state.code_lenses(parameters))
    }

    async fn code_lens_resolve(&self, lens: CodeLens) -> Result<CodeLens> {
        self.with_state(|state| state.resolve_code_lens(lens))?
    }

    async fn goto_definition(&self, parameters: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        self.answer(|state| state.goto(parameters, goto::definition))
    }

    async fn goto_declaration(&self, parameters: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        self.answer(|state| state.goto(parameters, goto::declaration))
    }

    async fn goto_implementation(&self, parameters: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        self.answer(|state| state.goto(parameters, goto::implementation))
    }

    async fn goto_type_definition(&self, parameters: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        self.answer(|state| state.goto(parameters, goto::type_definition))
    }

    async fn references(&self, parameters: ReferenceParams) -> Result<Option<Vec<Location>>> {
        self.answer(|state| state.references(parameters))
    }

    async fn document_highlight(&self, parameters: DocumentHighlightParams) -> Result<Option<Vec<DocumentHighlight>>> {
        self.answer(|state| state.highlights(parameters))
    }

    async fn prepare_call_hierarchy(
        &self,
        parameters: CallHierarchyPrepareParams,
    ) -> Result<Option<Vec<CallHierarchyItem>>> {
        self.answer(|state| state.prepare_call_hierarchy(parameters))
    }

    async fn incoming_calls(
        &self,
        parameters: CallHierarchyIncomingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyIncomingCall>>> {
        self.answer(|state| state.incoming_calls(parameters.item))
    }

    async fn outgoing_calls(
        &self,
        parameters: CallHierarchyOutgoingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyOutgoingCall>>> {
        self.answer(|state| state.outgoing_calls(parameters.item))
    }

    async fn prepare_type_hierarchy(
        &self,
        parameters: TypeHierarchyPrepareParams,
    ) -> Result<Option<Vec<TypeHierarchyItem>>> {
        self.answer(|state| state.prepare_type_hierarchy(parameters))
    }

    async fn supertypes(&self, parameters: TypeHierarchySupertypesParams) -> Result<Option<Vec<TypeHierarchyItem>>> {
        self.answer(|state| state.related_types(parameters.item, type_hierarchy::supertypes))
    }

    async fn subtypes(&self, parameters: TypeHierarchySubtypesParams) -> Result<Option<Vec<TypeHierarchyItem>>> {
        self.answer(|state| state.related_types(parameters.item, type_hierarchy::subtypes))
    }

    async fn document_symbol(&self, parameters: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        self.answer(|state| state.document_symbols(parameters))
    }

    async fn symbol(&self, parameters: WorkspaceSymbolParams) -> Result<Option<Vec<SymbolInformation>>> {
        self.answer(|state| state.workspace_symbols(parameters))
    }

    async fn folding_range(&self, parameters: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.answer(|state| state.folding_ranges(parameters))
    }

    async fn selection_range(&self, parameters: SelectionRangeParams) -> Result<Option<Vec<SelectionRange>>> {
        self.answer(|state| state.selection_ranges(parameters))
    }

    async fn document_link(&self, parameters: DocumentLinkParams) -> Result<Option<Vec<DocumentLink>>> {
        self.answer(|state| state.document_links(parameters))
    }

    async fn code_action(&self, parameters: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        self.answer(|state| state.code_actions(parameters))
    }

    async fn will_rename_files(&self, parameters: RenameFilesParams) -> Result<Option<WorkspaceEdit>> {
        self.answer(|state| state.will_rename_files(parameters))
    }

    async fn completion_resolve(&self, item: CompletionItem) -> Result<CompletionItem> {
        self.with_state(|state| state.resolve_completion(item))
    }

    async fn prepare_rename(&self, parameters: TextDocumentPositionParams) -> Result<Option<PrepareRenameResponse>> {
        self.with_state(|state| state.prepare_rename(parameters))?
    }

    async fn rename(&self, parameters: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let answer = self.with_state(|state| state.rename(parameters))??;
        if let Some(warning) = answer.warning {
            self.client.show_message(MessageType::WARNING, warning).await;
            // This lets the warning out first, for a client that applies the edit and leaves.
            tokio::task::yield_now().await;
        }
        Ok(answer.edit)
    }
}
