//! Keeps the open buffers in step with the editor.

use super::positions::{Encoding, LastPosition, Positions};
use super::state::{Document, State, file_path};
use crate::workspace::Home;
use solidx::Span;
use solidx::syntax::text::Lines;
use tower_lsp::lsp_types::*;

/// More changes than this in one message are applied to a copy, so that the outline is brought up to date only once.
const MAX_SEPARATE_CHANGES: usize = 8;

/// The span of `text` that a change replaces, and the new text.
fn replacement(positions: Positions, change: &TextDocumentContentChangeEvent) -> (Span, String) {
    match change.range {
        Some(range) => positions.replacement(range, &change.text),
        None => (Span::new(0, positions.text.len() as u32), change.text.clone()),
    }
}

/// Each change is to the text that the one before it leaves.
fn apply(text: &mut String, encoding: Encoding, mut changes: &[TextDocumentContentChangeEvent]) {
    let (mut lines, mut counted) = (Lines::new(text), LastPosition::default());
    while !changes.is_empty() {
        // Editors list the changes of many cursors from the end of the text, so that all their ranges hold at once.
        let positions = Positions::new(text, &lines, encoding, true, &counted);
        let mut run: Vec<(Span, String)> = Vec::new();
        for change in changes {
            let (span, new) = replacement(positions, change);
            if run.last().is_some_and(|(later, _)| span.end >= later.start) {
                break;
            }
            run.push((span, new));
        }
        changes = &changes[run.len()..];
        let (Some((first, _)), Some((last, _))) = (run.last(), run.first()) else { return };
        let (old, mut joined, mut copied) = (Span::new(first.start, last.end), String::new(), first.start);
        for (span, new) in run.iter().rev() {
            joined.extend([Span::new(copied, span.start).of(text), new]);
            copied = span.end;
        }
        let start = positions.position(old.start);
        text.replace_range(old.start as usize..old.end as usize, &joined);
        lines.edit(text, old, joined.len() as u32);
        counted = LastPosition::at(text, &lines, old.start, start);
    }
}

impl State {
    pub fn open(&mut self, TextDocumentItem { uri, version, text, .. }: TextDocumentItem) {
        self.close(&uri);
        let mut homes = file_path(&uri).map_or(Vec::new(), |file| self.workspace.homes(&file));
        if homes.is_empty() {
            homes.push(self.workspace.home_of_unsaved(uri.as_str()));
        }
        // Through a link, one file can be open twice. The project takes the first text, and the second is a view.
        let is_second = self.documents.values().any(|it| it.homes.iter().any(|home| homes.contains(home)));
        if is_second {
            homes.truncate(1);
            homes.iter_mut().for_each(|home| home.path.push_str(" (open twice)"));
        }
        let is_editable = !is_second && matches!(uri.scheme(), "file" | "untitled");
        for home in homes.iter().filter(|_| is_editable) {
            self.workspace.projects[home.project].open(&home.path, text.clone());
        }
        let (read_only_text, diagnostics, sent_tokens, caches) =
            ((!is_editable).then_some(text), Default::default(), Default::default(), Default::default());
        self.documents.insert(
            uri,
            Document { homes, version, read_only_text, had_missing_import: false, diagnostics, sent_tokens, caches },
        );
    }

    pub fn change(&mut self, parameters: DidChangeTextDocumentParams) {
        let Some(document) = self.documents.get_mut(&parameters.text_document.uri) else { return };
        let (changes, encoding) = (&parameters.content_changes, self.client.encoding);
        document.version = parameters.text_document.version;
        if let Some(text) = &mut document.read_only_text {
            return apply(text, encoding, changes);
        }
        for Home { project, path } in &document.homes {
            let project = &mut self.workspace.projects[*project];
            if changes.len() > MAX_SEPARATE_CHANGES {
                let Some(mut text) = project.buffer(path).map(|it| it.text.clone()) else { continue };
                let whole = Span::new(0, text.len() as u32);
                apply(&mut text, encoding, changes);
                project.edit(path, whole, &text);
                continue;
            }
            for change in changes {
                let Some(source) = project.buffer(path) else { break };
                let last = LastPosition::default();
                let (span, new) =
                    replacement(Positions::new(&source.text, source.lines(), encoding, true, &last), change);
                project.edit(path, span, &new);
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
