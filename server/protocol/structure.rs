//! Symbols, folding, selection, links and semantic tokens, in LSP's terms.

use super::capabilities::ClientFeatures;
use super::state::{FileRequest, Output, SentTokens, State};
use crate::features::document_symbols::{Node, document_symbols};
use crate::features::folding_ranges::{FoldKind, folding_ranges};
use crate::features::{self, document_links, selection_ranges, semantic_tokens, workspace_symbols};
use solidx::present::signature;
use solidx::syntax::outline::Mutability;
use solidx::{DeclKind, Span};
use tower_lsp::lsp_types::*;

/// How many integers a semantic token is on the wire.
const TOKEN_WIDTH: usize = 5;

/// Clients parse JSON with a limit on its depth, and each selection range holds the next.
const MAX_SELECTION_DEPTH: usize = 64;

pub fn symbol_kind(kind: DeclKind, is_member: bool, client: ClientFeatures) -> SymbolKind {
    let newer = |kind, older| if client.all_symbol_kinds { kind } else { older };
    match kind {
        DeclKind::Contract | DeclKind::ValueType => SymbolKind::CLASS,
        DeclKind::Interface => SymbolKind::INTERFACE,
        DeclKind::Library | DeclKind::Namespace | DeclKind::Alias => SymbolKind::MODULE,
        DeclKind::Struct => newer(SymbolKind::STRUCT, SymbolKind::CLASS),
        DeclKind::Enum => SymbolKind::ENUM,
        DeclKind::EnumValue => newer(SymbolKind::ENUM_MEMBER, SymbolKind::CONSTANT),
        DeclKind::Field | DeclKind::StateVariable => SymbolKind::FIELD,
        DeclKind::Constant => SymbolKind::CONSTANT,
        DeclKind::Event | DeclKind::Error => newer(SymbolKind::EVENT, SymbolKind::FUNCTION),
        DeclKind::Constructor => SymbolKind::CONSTRUCTOR,
        kind if kind.is_variable() => SymbolKind::VARIABLE,
        _ if is_member => SymbolKind::METHOD,
        _ => SymbolKind::FUNCTION,
    }
}

#[expect(deprecated, reason = "lsp-types requires the field")]
fn information(
    name: String,
    kind: SymbolKind,
    location: Location,
    container_name: Option<String>,
) -> SymbolInformation {
    SymbolInformation { name, kind, tags: None, deprecated: None, location, container_name }
}

#[expect(deprecated, reason = "lsp-types requires the field")]
fn document_symbol(asked: FileRequest, Node { symbol, children }: Node) -> DocumentSymbol {
    let kind = if symbol.mutability == Some(Mutability::Constant) { DeclKind::Constant } else { symbol.kind };
    let whole = Span::new(symbol.span.start, symbol.span.end.max(symbol.name_span().end));
    DocumentSymbol {
        name: symbol.name.to_string(),
        detail: Some(signature::of_symbol(symbol).text),
        kind: symbol_kind(kind, symbol.parent().is_some(), asked.output.client),
        tags: None,
        deprecated: None,
        range: asked.positions.range(whole),
        selection_range: asked.positions.range(symbol.name_span()),
        children: (!children.is_empty()).then(|| children.into_iter().map(|it| document_symbol(asked, it)).collect()),
    }
}

fn flatten(uri: &Url, symbols: Vec<DocumentSymbol>, container: Option<&str>, out: &mut Vec<SymbolInformation>) {
    for symbol in symbols {
        let location = Location::new(uri.clone(), symbol.range);
        out.push(information(symbol.name.clone(), symbol.kind, location, container.map(Into::into)));
        flatten(uri, symbol.children.unwrap_or_default(), Some(&symbol.name), out);
    }
}

fn workspace_symbol(output: Output, found: workspace_symbols::Found) -> Option<SymbolInformation> {
    let location = output.name_location(features::Location { path: found.path, span: found.span })?;
    let kind = symbol_kind(found.kind, found.container.is_some(), output.client);
    Some(information(found.name.into(), kind, location, found.container))
}

/// The smallest range around `offset`. Each has the next larger one as its parent.
fn selection_range(asked: FileRequest, offset: u32) -> SelectionRange {
    let spans = selection_ranges::selection_ranges(asked.view.source, offset);
    let mut smallest = None;
    for span in spans.into_iter().take(MAX_SELECTION_DEPTH).rev() {
        smallest = Some(SelectionRange { range: asked.positions.range(span), parent: smallest.map(Box::new) });
    }
    smallest.unwrap_or(SelectionRange { range: asked.positions.range(Span::new(offset, offset)), parent: None })
}

/// The one edit that turns `old` into `new`. `None` if they are the same.
fn token_edit(old: &[SemanticToken], new: &[SemanticToken]) -> Option<SemanticTokensEdit> {
    if old == new {
        return None;
    }
    let prefix = old.iter().zip(new).take_while(|(a, b)| a == b).count();
    let suffix = old[prefix..].iter().rev().zip(new[prefix..].iter().rev()).take_while(|(a, b)| a == b).count();
    Some(SemanticTokensEdit {
        start: (prefix * TOKEN_WIDTH) as u32,
        delete_count: ((old.len() - prefix - suffix) * TOKEN_WIDTH) as u32,
        data: Some(new[prefix..new.len() - suffix].to_vec()),
    })
}

impl State {
    pub fn document_symbols(&mut self, parameters: DocumentSymbolParams) -> Option<DocumentSymbolResponse> {
        let uri = &parameters.text_document.uri;
        self.in_document(uri, |asked| {
            let tree = document_symbols(asked.view.source).into_iter().map(|it| document_symbol(asked, it)).collect();
            if asked.output.client.symbol_trees {
                return Some(DocumentSymbolResponse::Nested(tree));
            }
            let mut flat = Vec::new();
            flatten(uri, tree, None, &mut flat);
            Some(DocumentSymbolResponse::Flat(flat))
        })
    }

    pub fn workspace_symbols(&mut self, parameters: WorkspaceSymbolParams) -> Option<Vec<SymbolInformation>> {
        let mut symbols: Vec<SymbolInformation> = Vec::new();
        for project in 0..self.workspace.projects.len() {
            let mut found: Vec<_> = self.in_project(project, |output| {
                let found = workspace_symbols::workspace_symbols(output.project, &parameters.query);
                found.into_iter().filter_map(|it| workspace_symbol(output, it)).collect()
            })?;
            found.retain(|symbol| !symbols.iter().any(|earlier| earlier.location == symbol.location));
            symbols.extend(found);
        }
        Some(symbols)
    }

    pub fn folding_ranges(&mut self, parameters: FoldingRangeParams) -> Option<Vec<FoldingRange>> {
        self.in_document(&parameters.text_document.uri, |asked| {
            let folds = folding_ranges(asked.view.source).into_iter().map(|fold| FoldingRange {
                start_line: fold.first,
                end_line: fold.last,
                kind: match fold.kind {
                    FoldKind::Code => None,
                    FoldKind::Comment => Some(FoldingRangeKind::Comment),
                    FoldKind::Imports => Some(FoldingRangeKind::Imports),
                },
                ..FoldingRange::default()
            });
            Some(folds.take(asked.output.client.fold_limit.unwrap_or(usize::MAX)).collect())
        })
    }

    pub fn selection_ranges(&mut self, parameters: SelectionRangeParams) -> Option<Vec<SelectionRange>> {
        self.in_document(&parameters.text_document.uri, |asked| {
            let offsets = parameters.positions.iter().map(|&it| asked.positions.offset(it));
            Some(offsets.map(|offset| selection_range(asked, offset)).collect())
        })
    }

    pub fn document_links(&mut self, parameters: DocumentLinkParams) -> Option<Vec<DocumentLink>> {
        self.in_document(&parameters.text_document.uri, |FileRequest { view, positions, output, .. }| {
            let link = |(span, path): (Span, &str)| DocumentLink {
                range: positions.range(span),
                target: output.uri(path),
                tooltip: Some(path.into()),
                data: None,
            };
            Some(document_links::document_links(view.source).map(link).collect())
        })
    }

    /// Those of the range, or of the whole document.
    pub fn semantic_tokens(&mut self, uri: &Url, range: Option<Range>) -> Option<Vec<SemanticToken>> {
        self.in_document(uri, |FileRequest { view, positions, caches, .. }| {
            let span = range.map_or(Span::new(0, u32::MAX), |it| positions.span(it));
            let found = semantic_tokens::semantic_tokens(view, span, &caches.tokens);
            let mut tokens = Vec::with_capacity(found.len());
            let mut previous = Position::default();
            for (offset, token) in found {
                let start = positions.position(offset);
                let counted_from = if start.line == previous.line { previous.character } else { 0 };
                tokens.push(SemanticToken {
                    delta_line: start.line - previous.line,
                    delta_start: start.character - counted_from,
                    length: token.len,
                    token_type: token.kind,
                    token_modifiers_bitset: token.modifiers,
                });
                previous = start;
            }
            Some(tokens)
        })
    }

    /// The whole document's tokens, as a change from those with the id `previous` if they are still held.
    pub fn semantic_tokens_since(
        &mut self,
        uri: &Url,
        previous: Option<&str>,
    ) -> Option<SemanticTokensFullDeltaResult> {
        let data = self.semantic_tokens(uri, None)?;
        let Some(document) = self.documents.get_mut(uri) else {
            return Some(SemanticTokens { result_id: None, data }.into());
        };
        let id = document.sent_tokens.id + 1;
        let old = std::mem::replace(&mut document.sent_tokens, SentTokens { id, data: data.clone() });
        let result_id = Some(id.to_string());
        if previous != Some(&old.id.to_string()) {
            return Some(SemanticTokens { result_id, data }.into());
        }
        Some(SemanticTokensDelta { result_id, edits: Vec::from_iter(token_edit(&old.data, &data)) }.into())
    }
}
