//! Code lenses, in LSP's terms. Their commands are the editor's: the server runs no test.

use super::state::State;
use crate::features::code_lenses::{Anchor, Lens, code_lenses};
use crate::features::{self, goto};
use serde::{Deserialize, Serialize};
use serde_json::json;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;

/// Its arguments are a URI, a position and the locations.
const SHOW_LOCATIONS: &str = "solidx.showLocations";

/// Its argument has the project's `root` as a URI, the `arguments` of forge, and a `label`.
const RUN_FORGE: &str = "solidx.runForge";

/// What a lens counts, until it is resolved.
#[derive(Serialize, Deserialize)]
struct Unresolved {
    count: Count,
    uri: Url,
    anchor: Anchor,
}

#[derive(Serialize, Deserialize)]
enum Count {
    References,
    Implementations,
}

impl State {
    pub fn code_lenses(&mut self, parameters: CodeLensParams) -> Option<Vec<CodeLens>> {
        let uri = &parameters.text_document.uri;
        if self.documents.get(uri).is_some_and(|it| it.read_only_text.is_some()) {
            return None;
        }
        self.in_document(uri, |asked| {
            let root = Url::from_file_path(&asked.view.project.root).ok();
            let lenses = code_lenses(asked.view, asked.output.settings).into_iter().map(|(symbol, lens)| {
                let forge = |title: &str, arguments| {
                    let run = json!({ "root": root, "arguments": arguments, "label": symbol.name });
                    Command::new(title.into(), RUN_FORGE.into(), Some(vec![run]))
                };
                let unresolved = |count| json!(Unresolved { count, uri: uri.clone(), anchor: Anchor::of(symbol) });
                let range = asked.positions.range(symbol.name_span());
                let mut converted = CodeLens { range, command: None, data: None };
                match lens {
                    Lens::References => converted.data = Some(unresolved(Count::References)),
                    Lens::Implementations => converted.data = Some(unresolved(Count::Implementations)),
                    Lens::Run(arguments) => converted.command = Some(forge("Run", arguments)),
                    Lens::Debug(arguments) => converted.command = Some(forge("Debug", arguments)),
                }
                converted
            });
            Some(lenses.collect())
        })
    }

    /// The text may have been edited since the lens was made, so its range is not trusted.
    pub fn resolve_code_lens(&mut self, lens: CodeLens) -> Result<CodeLens> {
        let unresolved = lens.data.as_ref().and_then(|it| Unresolved::deserialize(it).ok());
        let Some(Unresolved { count, uri, anchor }) = unresolved else { return Ok(lens) };
        let range = self.in_document(&uri, |asked| {
            let symbol = anchor.find(asked.view.source)?;
            Some(asked.positions.range(symbol.name_span()))
        });
        let range = range.ok_or_else(Error::content_modified)?;
        let place = TextDocumentPositionParams::new(TextDocumentIdentifier::new(uri.clone()), range.start);
        let (noun, found) = match count {
            Count::References => ("reference", self.references_at(&place, false)),
            Count::Implementations => ("implementation", self.implementations_at(&place)),
        };
        let found = found.unwrap_or_default();
        // Without an index only some files are searched, and "0 references" would be a guess.
        let is_indexed = self.in_document(&uri, |asked| Some(asked.view.project.index.is_some())) == Some(true);
        let title = match found.len() {
            _ if !is_indexed => format!("{noun}s: not indexed"),
            1 => format!("1 {noun}"),
            count => format!("{count} {noun}s"),
        };
        let arguments = vec![json!(uri), json!(place.position), json!(found)];
        Ok(CodeLens { range, command: Some(Command::new(title, SHOW_LOCATIONS.into(), Some(arguments))), ..lens })
    }

    fn implementations_at(&mut self, place: &TextDocumentPositionParams) -> Option<Vec<Location>> {
        self.at(place, |asked, offset| {
            let is_itself =
                |found: &features::Location| found.path == asked.view.source.path && found.span.contains(offset);
            let others = goto::implementation(asked.view, offset).into_iter().filter(|it| !is_itself(it));
            Some(others.filter_map(|it| asked.output.location(it)).collect())
        })
    }
}
