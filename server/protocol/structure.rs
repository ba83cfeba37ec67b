//! Symbols, folding, selection, links and semantic tokens, in LSP's terms.

use super::capabilities::ClientFeatures;
use super::state::{FileRequest, SentTokens, State};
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
    DocumentSymbol {
        name: symbol.name.to_string(),
        detail: Some(signature::of_symbol(symbol).text),
        kind: symbol_kind(kind, symbol.parent().is_some(), asked.output.client),
        tags: None,
        deprecated: None,
        range: asked.positions.range(Span::new(symbol.span.start, symbol.span.end.max(symbol.name_span().end))),
        selection_range: asked.positions.range(symbol.name_span()),
        children: (!children.is_empty()).then(|| children.into_iter().map(|it| document_symbol(asked, it)).collect()),
    }
}

fn flatten(uri: &Url, symbols: Vec<DocumentSymbol>, container: Option<&str>, out: &mut Vec<SymbolInformation>) {
    for symbol in symbols {
        out.push(information(
            symbol.name.clone(),
            symbol.kind,
            Location::new(uri.clone(), symbol.range),
            container.map(Into::into),
        ));
        flatten(uri, symbol.children.unwrap_or_default(), Some(&symbol.name), out);
    }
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
                let found = workspace_symbols::workspace_symbols(output.project, &parameters.query).into_iter();
                let found = found.filter_map(|it| {
                    let location = output.name_location(features::Location { path: it.path, span: it.span })?;
                    Some(information(
                        it.name.into(),
                        symbol_kind(it.kind, it.container.is_some(), output.client),
                        location,
                        it.container,
                    ))
                });
                found.collect()
            })?;
            found.retain(|it| !symbols.iter().any(|earlier| earlier.location == it.location));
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
        self.in_document(&parameters.text_document.uri, |FileRequest { view, positions, .. }| {
            let around = |&position: &Position| {
                let offset = positions.offset(position);
                let spans =
                    selection_ranges::selection_ranges(view.source, offset).into_iter().take(MAX_SELECTION_DEPTH).rev();
                let nested = spans.fold(None, |parent, span| {
                    Some(SelectionRange { range: positions.range(span), parent: parent.map(Box::new) })
                });
                nested.unwrap_or(SelectionRange { range: positions.range(Span::new(offset, offset)), parent: None })
            };
            Some(parameters.positions.iter().map(around).collect())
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
            let mut previous = Position::default();
            let tokens = semantic_tokens::semantic_tokens(
                view,
                range.map_or(Span::new(0, u32::MAX), |it| positions.span(it)),
                &caches.tokens,
            );
            let tokens = tokens.into_iter().map(|(start, token)| {
                let start = positions.position(start);
                let before = std::mem::replace(&mut previous, start);
                SemanticToken {
                    delta_line: start.line - before.line,
                    delta_start: start.character - if start.line == before.line { before.character } else { 0 },
                    length: token.len,
                    token_type: token.kind,
                    token_modifiers_bitset: token.modifiers,
                }
            });
            Some(tokens.collect())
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
        let SentTokens { id: old_id, data: old } =
            std::mem::replace(&mut document.sent_tokens, SentTokens { id, data: data.clone() });
        let result_id = Some(id.to_string());
        if previous != Some(&old_id.to_string()) {
            return Some(SemanticTokens { result_id, data }.into());
        }
        let prefix = old.iter().zip(&data).take_while(|(a, b)| a == b).count();
        let suffix = old[prefix..].iter().rev().zip(data[prefix..].iter().rev()).take_while(|(a, b)| a == b).count();
        let edit = (old != data).then(|| SemanticTokensEdit {
            start: (prefix * TOKEN_WIDTH) as u32,
            delete_count: ((old.len() - prefix - suffix) * TOKEN_WIDTH) as u32,
            data: Some(data[prefix..data.len() - suffix].to_vec()),
        });
        Some(SemanticTokensDelta { result_id, edits: edit.into_iter().collect() }.into())
    }
}
