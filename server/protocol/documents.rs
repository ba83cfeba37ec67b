//! Keeps the open buffers in step with the editor.

use super::positions::Positions;
use super::state::{Document, State, file_path};
use crate::workspace::Home;
use solidx::Span;
use tower_lsp::lsp_types::*;

impl State {
    pub fn open(&mut self, document: TextDocumentItem) {
        self.close(&document.uri);
        let mut homes = file_path(&document.uri).map_or(Vec::new(), |file| self.workspace.homes(&file));
        if homes.is_empty() {
            homes.push(self.workspace.home_of_unsaved(document.uri.as_str()));
        }
        for home in &homes {
            self.workspace.projects[home.project].open(&home.path, document.text.clone());
        }
        self.documents.insert(
            document.uri,
            Document { homes, version: document.version, tokens: Default::default(), caches: Default::default() },
        );
    }

    pub fn change(&mut self, parameters: DidChangeTextDocumentParams) {
        let Some(document) = self.documents.get_mut(&parameters.text_document.uri) else { return };
        document.version = parameters.text_document.version;
        for change in &parameters.content_changes {
            for Home { project, path } in &document.homes {
                let project = &mut self.workspace.projects[*project];
                let Some(source) = project.buffer(path) else { continue };
                let span = match change.range {
                    Some(range) => {
                        Positions::new(&source.text, source.lines(), self.abilities.encoding, true).span(range)
                    }
                    None => Span::new(0, source.text.len() as u32),
                };
                project.edit(path, span, &change.text);
            }
        }
    }

    pub fn close(&mut self, uri: &Url) {
        for home in self.documents.remove(uri).map_or(Vec::new(), |it| it.homes) {
            self.workspace.projects[home.project].close(&home.path);
        }
    }

    /// Shows the open buffers to a project that has come to hold them, through a new index or by being new itself.
    pub fn share_buffers(&mut self) {
        for (uri, document) in &mut self.documents {
            let Some((file, first)) = file_path(uri).zip(document.homes.first()) else { continue };
            let Some(text) = self.workspace.projects[first.project].buffer(&first.path).map(|it| it.text.clone())
            else {
                continue;
            };
            let homes = self.workspace.homes(&file);
            for home in homes.iter().filter(|it| !document.homes.contains(it)) {
                self.workspace.projects[home.project].open(&home.path, text.clone());
            }
            document.homes.retain(|it| !homes.contains(it));
            document.homes.splice(..0, homes);
        }
    }

    /// Why the document gets no answers, if it gets none.
    pub fn refusal(&self, uri: &Url) -> Option<String> {
        let home = self.documents.get(uri)?.homes.first()?;
        let refusal = self.workspace.projects[home.project].buffer(&home.path)?.outline.refusal()?;
        Some(format!("{} is not read: {refusal}.", home.path))
    }
}
