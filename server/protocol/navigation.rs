//! Going to declarations, references, highlights and hierarchies, in LSP's terms.

use super::state::{FileRequest, Output, State};
use super::structure::symbol_kind;
use crate::features::{self, View, call_hierarchy, highlights, references, type_hierarchy};
use solidx::present::signature;
use solidx::sema::code::{Access, Route};
use solidx::{Source, Symbol};
use tower_lsp::lsp_types::*;

type Goto = for<'a> fn(View<'_, 'a>, u32) -> Vec<features::Location<'a>>;

impl State {
    pub fn goto(&mut self, parameters: GotoDefinitionParams, find: Goto) -> Option<GotoDefinitionResponse> {
        self.at(&parameters.text_document_position_params, |asked, offset| {
            let found: Vec<_> =
                find(asked.view, offset).into_iter().filter_map(|it| asked.output.location(it)).collect();
            (!found.is_empty()).then_some(GotoDefinitionResponse::Array(found))
        })
    }

    pub fn references(&mut self, parameters: ReferenceParams) -> Option<Vec<Location>> {
        self.references_at(&parameters.text_document_position, parameters.context.include_declaration)
    }

    pub fn references_at(
        &mut self,
        place: &TextDocumentPositionParams,
        with_declarations: bool,
    ) -> Option<Vec<Location>> {
        let mut found = self.at(place, |asked, offset| {
            Some(asked.output.hit_locations(&references::references(asked.view, offset, with_declarations)))
        })?;
        found.extend(self.references_elsewhere(place, with_declarations, &found));
        Some(found)
    }

    pub fn highlights(&mut self, parameters: DocumentHighlightParams) -> Option<Vec<DocumentHighlight>> {
        self.at(&parameters.text_document_position_params, |asked, offset| {
            let highlight = |highlights::Highlight { span, access }| DocumentHighlight {
                range: asked.positions.range(span),
                kind: Some(match access {
                    Some(Access::Write) => DocumentHighlightKind::WRITE,
                    Some(_) => DocumentHighlightKind::READ,
                    None => DocumentHighlightKind::TEXT,
                }),
            };
            Some(highlights::highlights(asked.view, offset).into_iter().map(highlight).collect())
        })
    }

    pub fn prepare_call_hierarchy(&mut self, parameters: CallHierarchyPrepareParams) -> Option<Vec<CallHierarchyItem>> {
        self.at(&parameters.text_document_position_params, |asked, offset| {
            Some(vec![call_item(asked.output, call_hierarchy::prepare(asked.view, offset)?)?])
        })
    }

    pub fn incoming_calls(&mut self, item: CallHierarchyItem) -> Option<Vec<CallHierarchyIncomingCall>> {
        self.of_item(&item.uri, item.selection_range, &item.name, |FileRequest { view, output, .. }, symbol| {
            let calls = call_hierarchy::incoming(view, symbol).into_iter().filter_map(|calls| {
                let from_ranges =
                    calls.spans.iter().map(|&it| output.positions(calls.symbol.source).range(it)).collect();
                let mut from = call_item(output, calls.symbol)?;
                if calls.route != Route::Name {
                    from.detail = from.detail.map(|it| format!("(via {}) {it}", calls.route.as_str()));
                }
                Some(CallHierarchyIncomingCall { from, from_ranges })
            });
            calls.collect()
        })
    }

    pub fn outgoing_calls(&mut self, item: CallHierarchyItem) -> Option<Vec<CallHierarchyOutgoingCall>> {
        self.of_item(&item.uri, item.selection_range, &item.name, |asked, symbol| {
            let calls = call_hierarchy::outgoing(asked.view, symbol).into_iter().filter_map(|calls| {
                let from_ranges = calls.spans.iter().map(|&it| asked.positions.range(it)).collect();
                Some(CallHierarchyOutgoingCall { to: call_item(asked.output, calls.symbol)?, from_ranges })
            });
            calls.collect()
        })
    }

    pub fn prepare_type_hierarchy(&mut self, parameters: TypeHierarchyPrepareParams) -> Option<Vec<TypeHierarchyItem>> {
        self.at(&parameters.text_document_position_params, |asked, offset| {
            Some(vec![type_item(asked.output, type_hierarchy::prepare(asked.view, offset)?)?])
        })
    }

    pub fn related_types(
        &mut self,
        item: TypeHierarchyItem,
        find: for<'a> fn(View<'_, 'a>, Symbol<'a>) -> Vec<Symbol<'a>>,
    ) -> Option<Vec<TypeHierarchyItem>> {
        self.of_item(&item.uri, item.selection_range, &item.name, |asked, contract| {
            find(asked.view, contract).into_iter().filter_map(|it| type_item(asked.output, it)).collect()
        })
    }

    /// Answers for an item that was given out earlier. If an edit has moved it, its name may still single it out.
    fn of_item<T>(
        &mut self,
        uri: &Url,
        range: Range,
        name: &str,
        answer: impl for<'a> Fn(FileRequest<'_, 'a>, Symbol<'a>) -> T,
    ) -> Option<T> {
        self.in_document(uri, |asked| {
            let source = asked.view.source;
            let symbol = match source.symbol_at(asked.positions.offset(range.start)) {
                Some(unmoved) if unmoved.name == name => unmoved,
                _ => only_one_named(source, name)?,
            };
            Some(answer(asked, symbol))
        })
    }
}

fn only_one_named<'a>(source: &'a Source, name: &str) -> Option<Symbol<'a>> {
    let mut same_named = source.symbols().filter(|it| it.name == name && it.is_global());
    let first = same_named.next()?;
    if same_named.next().is_some() { None } else { Some(first) }
}

fn call_item<'a>(output: Output<'a>, symbol: Symbol<'a>) -> Option<CallHierarchyItem> {
    let positions = output.positions(symbol.source);
    let signature = signature::of_symbol(symbol).text;
    let detail = match symbol.parent() {
        Some(parent) => format!("{}: {signature}", parent.name),
        None => signature,
    };
    Some(CallHierarchyItem {
        name: symbol.name.to_string(),
        kind: symbol_kind(symbol.kind, symbol.parent().is_some(), output.client),
        tags: None,
        detail: Some(detail),
        uri: output.uri(&symbol.source.path)?,
        range: positions.range(symbol.span),
        selection_range: positions.range(symbol.name_span()),
        data: None,
    })
}

fn type_item<'a>(output: Output<'a>, symbol: Symbol<'a>) -> Option<TypeHierarchyItem> {
    let CallHierarchyItem { name, kind, detail, uri, range, selection_range, .. } = call_item(output, symbol)?;
    Some(TypeHierarchyItem { name, kind, tags: None, detail, uri, range, selection_range, data: None })
}
