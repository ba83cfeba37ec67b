//! Keeps the open buffers in step with the editor.

use super::positions::{Encoding, LastPosition, Positions};
use super::state::{Document, State, file_path};
use crate::features::Edit;
use crate::workspace::Home;
use solidx::Span;
use solidx::syntax::text::Lines;
use tower_lsp::lsp_types::*;

/// More changes than this in one message are applied to a copy, so that the outline is brought up to date only once.
const MAX_SEPARATE_CHANGES: usize = 8;

/// A change in terms of byte offsets.
fn as_edit(positions: Positions, change: &TextDocumentContentChangeEvent) -> Edit {
    let Some(range) = change.range else {
        return Edit::replace(Span::new(0, positions.text.len() as u32), &change.text);
    };
    let (span, new) = positions.replacement(range, &change.text);
    Edit::replace(span, new)
}

/// Each change is to the text that the one before it leaves.
fn apply(text: &mut String, encoding: Encoding, mut changes: &[TextDocumentContentChangeEvent]) {
    let mut lines = Lines::new(text);
    let mut last_position = LastPosition::default();
    loop {
        let positions = Positions::new(text, &lines, encoding, true, &last_position);
        let run = descending_run(positions, changes);
        changes = &changes[run.len()..];
        let Some(edit) = joined(text, &run) else { return };
        let start = positions.position(edit.span.start);
        text.replace_range(edit.span.start as usize..edit.span.end as usize, &edit.text);
        lines.edit(text, edit.span, edit.text.len() as u32);
        last_position = LastPosition::at(text, &lines, edit.span.start, start);
    }
}

/// The first changes, for as long as each lies before the last. All their ranges then hold in the same text, which is
/// why editors list the changes of many cursors from the end.
fn descending_run(positions: Positions, changes: &[TextDocumentContentChangeEvent]) -> Vec<Edit> {
    let mut run: Vec<Edit> = Vec::new();
    for change in changes {
        let edit = as_edit(positions, change);
        if run.last().is_some_and(|later| edit.span.end >= later.span.start) {
            break;
        }
        run.push(edit);
    }
    run
}

/// One edit that does what a descending run does. `None` if that is empty.
fn joined(text: &str, run: &[Edit]) -> Option<Edit> {
    let span = Span::new(run.last()?.span.start, run.first()?.span.end);
    let mut new = String::new();
    let mut copied = span.start;
    for edit in run.iter().rev() {
        new.push_str(Span::new(copied, edit.span.start).of(text));
        new.push_str(&edit.text);
        copied = edit.span.end;
    }
    Some(Edit::replace(span, new))
}

impl State {
    pub fn open(&mut self, TextDocumentItem { uri, version, text, .. }: TextDocumentItem) {
        self.close(&uri);
        let mut homes = file_path(&uri).map_or(Vec::new(), |file| self.workspace.homes(&file));
        if homes.is_empty() {
            homes.push(self.workspace.home_of_unsaved(uri.as_str()));
        }
        // Through a link, one file can be open twice. The project takes the first text, and the second is a view.
        let is_second = self.documents.values().any(|open| open.homes.iter().any(|home| homes.contains(home)));
        if is_second {
            homes.truncate(1);
            homes[0].path.push_str(" (open twice)");
        }
        let is_editable = !is_second && matches!(uri.scheme(), "file" | "untitled");
        if is_editable {
            for home in &homes {
                self.workspace.projects[home.project].open(&home.path, text.clone());
            }
        }
        let document = Document {
            homes,
            version,
            read_only_text: if is_editable { None } else { Some(text) },
            had_missing_import: false,
            diagnostics: Default::default(),
            sent_tokens: Default::default(),
            caches: Default::default(),
        };
        self.documents.insert(uri, document);
    }

    pub fn change(&mut self, parameters: DidChangeTextDocumentParams) {
        let Some(document) = self.documents.get_mut(&parameters.text_document.uri) else { return };
        let changes = &parameters.content_changes;
        let encoding = self.client.encoding;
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
                let edit = as_edit(Positions::new(&source.text, source.lines(), encoding, true, &last), change);
                project.edit(path, edit.span, &edit.text);
            }
        }
    }

    pub fn close(&mut self, uri: &Url) {
        let Some(document) = self.documents.remove(uri) else { return };
        for home in document.homes {
            self.workspace.projects[home.project].close(&home.path);
        }
    }

    /// Shows the open buffers to a project that has come to hold them, through a new index or by being new itself.
    pub fn share_buffers(&mut self) {
        for (uri, document) in &mut self.documents {
            let Some(file) = file_path(uri) else { continue };
            let Some(first) = document.homes.first() else { continue };
            let Some(buffer) = self.workspace.projects[first.project].buffer(&first.path) else { continue };
            let text = buffer.text.clone();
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
