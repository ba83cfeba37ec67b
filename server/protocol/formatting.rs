//! Formats a document with `forge fmt`.

use super::backend::Backend;
use super::editing::failed;
use super::positions::{LastPosition, Positions};
use super::state::{FileRequest, State, text_edits};
use crate::tools::forge::{Forge, NOT_INSTALLED, Tool};
use solidx::edit::text_diff;
use solidx::syntax::text::Lines;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;

impl Backend {
    pub async fn format(&self, uri: &Url) -> Result<Option<Vec<TextEdit>>> {
        let version_in = |state: &State| state.documents.get(uri).map(|it| it.version);
        let (version, encoding) = self.with_state(|state| (version_in(state), state.client.encoding))?;
        let found = self.with_state(|state| {
            state.in_document(uri, |FileRequest { view, output, .. }| {
                let forge = Forge::find(view.project, output.settings, Tool::Fmt);
                Some((forge, view.source.path.clone(), view.source.text.clone()))
            })
        });
        let Some((forge, path, text)) = found? else { return Ok(None) };
        let not_formatted = |cause: anyhow::Error| failed(format!("forge fmt did not format {path}: {cause:#}"));
        let Some(forge) = forge.map_err(not_formatted)? else {
            self.warn_once(NOT_INSTALLED.into());
            return Ok(None);
        };
        for warning in forge.warnings() {
            self.warn_once(warning);
        }
        let formatted = self.while_wanted(|state| version_in(state) == version, forge.format(&path, &text)).await;
        let formatted = formatted.ok_or_else(Error::content_modified)?.map_err(not_formatted)?;
        let lines = Lines::new(&text);
        let last = LastPosition::default();
        let positions = Positions::new(&text, &lines, encoding, version.is_some(), &last);
        Ok(Some(text_edits(positions, &text_diff::edits(&text, &formatted))))
    }
}
