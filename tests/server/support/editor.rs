//! Plays the editor: holds buffers, asks at a cursor, and shows answers as text.

use super::{Client, Project, lines, list, text};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::Command;
use tower_lsp::lsp_types::Url;

pub struct Editor {
    pub client: Client,
    pub root: PathBuf,
    /// The server's answer to `initialize`.
    pub offered: Value,
    pub buffers: BTreeMap<String, String>,
    pub cursor: (String, usize),
    version: i32,
}

/// The UTF-16 position of a byte offset.
pub fn position(text: &str, offset: usize) -> Value {
    let before = text[..offset].replace("\r\n", "\n");
    let line = before.rsplit(['\n', '\r']).next().unwrap();
    json!({ "line": before.matches(['\n', '\r']).count(), "character": line.encode_utf16().count() })
}

/// The byte offset of a UTF-16 position, which must lie in the text.
pub fn offset(text: &str, position: &Value) -> usize {
    let mut line = 0;
    let mut character = 0;
    for (at, c) in text.char_indices().chain([(text.len(), '\0')]) {
        if position["line"] == line && position["character"] == character {
            return at;
        }
        let ends_line = c == '\n' || c == '\r' && !text[at..].starts_with("\r\n");
        if ends_line {
            line += 1;
            character = 0;
        } else {
            character += c.len_utf16();
        }
    }
    panic!("{position} is outside {text:?}")
}

pub fn apply(original: &str, edits: &[Value]) -> String {
    let span = |edit: &Value| offset(original, &edit["range"]["start"])..offset(original, &edit["range"]["end"]);
    let mut edits = edits.to_vec();
    let mut result = original.to_string();
    edits.sort_by_key(|edit| span(edit).start);
    assert!(edits.windows(2).all(|pair| span(&pair[0]).end <= span(&pair[1]).start), "edits overlap");
    for edit in edits.iter().rev() {
        result.replace_range(span(edit), text(&edit["newText"]));
    }
    result
}

impl Editor {
    /// Those of a modern editor.
    pub fn capabilities() -> Value {
        let markdown = json!(["markdown", "plaintext"]);
        let item = json!({ "labelDetailsSupport": true, "snippetSupport": true, "documentationFormat": markdown });
        json!({
            "textDocument": {
                "hover": { "contentFormat": markdown },
                "completion": { "completionItem": item, "completionItemKind": { "valueSet": [1] } },
                "signatureHelp": { "signatureInformation": {
                    "documentationFormat": markdown,
                    "parameterInformation": { "labelOffsetSupport": true },
                    "activeParameterSupport": true,
                }},
                "documentSymbol": { "hierarchicalDocumentSymbolSupport": true, "symbolKind": { "valueSet": [1] } },
                "codeAction": { "codeActionLiteralSupport": { "codeActionKind": { "valueSet": ["quickfix"] } } },
            },
            "workspace": { "inlayHint": { "refreshSupport": true }, "didChangeWatchedFiles": { "dynamicRegistration": true } },
            "window": { "workDoneProgress": true },
        })
    }

    pub fn start(project: &Project, arguments: &[&str], capabilities: Value, settings: Value) -> Editor {
        Editor::start_command(
            project,
            project.command(env!("CARGO_BIN_EXE_solidx-lsp")).args(arguments),
            capabilities,
            settings,
        )
    }

    pub fn start_command(project: &Project, server: &mut Command, capabilities: Value, settings: Value) -> Editor {
        let mut options = json!({ "autoIndex": false, "diagnostics": false });
        options.as_object_mut().unwrap().extend(settings.as_object().unwrap().clone());
        let mut client = Client::start(server);
        let root = Url::from_file_path(&project.root).unwrap();
        let parameters = json!({ "rootUri": root, "capabilities": capabilities, "initializationOptions": options });
        let offered = client.request("initialize", parameters)["capabilities"].take();
        client.notify("initialized", json!({}));
        let cursor = project.cursor.clone().unwrap_or(("src/A.sol".into(), 0));
        let mut editor =
            Editor { client, root: project.root.clone(), offered, buffers: BTreeMap::new(), cursor, version: 0 };
        if let Some(text) = project.files.get(&editor.cursor.0) {
            editor.open_with(&editor.cursor.0.clone(), text);
        }
        editor
    }

    pub fn uri(&self, path: &str) -> Url {
        match path.strip_prefix("../") {
            _ if path.starts_with("untitled:") || path.starts_with("git:") => path.parse().unwrap(),
            Some(beside) => Url::from_file_path(self.root.with_file_name(beside)).unwrap(),
            None => Url::from_file_path(self.root.join(path)).unwrap(),
        }
    }

    pub fn path(&self, uri: &Value) -> String {
        let Ok(file) = Url::parse(text(uri)).unwrap().to_file_path() else { return text(uri).into() };
        let beside = || PathBuf::from("..").join(file.strip_prefix(self.root.parent().unwrap()).unwrap());
        file.strip_prefix(&self.root).map_or_else(|_| beside(), PathBuf::from).to_str().unwrap().replace('\\', "/")
    }

    /// The buffer, or the file as an editor would load it.
    pub fn text(&self, path: &str) -> String {
        let load = || String::from_utf8_lossy(&std::fs::read(self.root.join(path)).unwrap()).replace('\u{feff}', "");
        self.buffers.get(path).cloned().unwrap_or_else(load)
    }

    /// Opens a buffer; a `$0` in it moves the cursor there.
    pub fn open_with(&mut self, path: &str, marked: &str) {
        if let Some(at) = marked.find("$0") {
            self.cursor = (path.into(), at);
        }
        let text = marked.replace("$0", "");
        let document = json!({ "uri": self.uri(path), "languageId": "solidity", "version": 0, "text": text });
        self.client.notify("textDocument/didOpen", json!({ "textDocument": document }));
        self.buffers.insert(path.into(), text);
    }

    pub fn open(&mut self, path: &str) {
        if !self.buffers.contains_key(path) {
            self.open_with(path, &self.text(path));
        }
    }

    pub fn close(&mut self, path: &str) {
        self.buffers.remove(path);
        self.client.notify("textDocument/didClose", json!({ "textDocument": { "uri": self.uri(path) } }));
    }

    pub fn save(&mut self, path: &str) {
        std::fs::write(self.root.join(path), self.text(path)).unwrap();
        self.client.notify("textDocument/didSave", json!({ "textDocument": { "uri": self.uri(path) } }));
    }

    pub fn change(&mut self, path: &str, changes: Value) {
        self.version += 1;
        let document = json!({ "uri": self.uri(path), "version": self.version });
        self.client.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": changes }));
    }

    pub fn splice(&mut self, path: &str, span: std::ops::Range<usize>, new: &str) {
        self.open(path);
        let buffer = self.buffers.get_mut(path).unwrap();
        let range = json!({ "start": position(buffer, span.start), "end": position(buffer, span.end) });
        buffer.replace_range(span.clone(), new);
        let (cursor_path, cursor) = &mut self.cursor;
        if cursor_path == path && *cursor >= span.end {
            *cursor = *cursor + new.len() - span.len();
        }
        self.change(path, json!([{ "range": range, "text": new }]));
    }

    /// Replaces the first `old`, without saving; a `$0` in `new` moves the cursor there.
    pub fn replace(&mut self, path: &str, old: &str, new: &str) {
        let start = self.text(path).find(old).unwrap_or_else(|| panic!("no {old:?} in {path}"));
        self.splice(path, start..start + old.len(), &new.replace("$0", ""));
        if let Some(at) = new.find("$0") {
            self.cursor = (path.into(), start + at);
        }
    }

    /// Moves the cursor to the `$0` of `marked`, which stands in the file without it.
    pub fn go(&mut self, path: &str, marked: &str) -> &mut Self {
        self.open(path);
        let start =
            self.text(path).find(&marked.replace("$0", "")).unwrap_or_else(|| panic!("no {marked:?} in {path}"));
        self.cursor = (path.into(), start + marked.find("$0").unwrap());
        self
    }

    /// The parameters of a request at the cursor, or about its file, with `more`.
    pub fn at_cursor(&self, more: Value) -> Value {
        let (path, cursor) = &self.cursor;
        let text = self.text(path);
        let whole = json!({ "start": position(&text, 0), "end": position(&text, text.len()) });
        let mut parameters =
            json!({ "textDocument": { "uri": self.uri(path) }, "position": position(&text, *cursor), "range": whole });
        parameters.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
        parameters
    }

    pub fn ask_with(&mut self, method: &str, more: Value) -> Value {
        self.client.request(&format!("textDocument/{method}"), self.at_cursor(more))
    }

    pub fn ask(&mut self, method: &str) -> Value {
        self.ask_with(method, json!({}))
    }

    /// Applies a workspace edit to the buffers, opening files as needed.
    pub fn apply(&mut self, edit: &Value) {
        for (uri, edits) in edit["changes"].as_object().unwrap() {
            let path = self.path(&json!(uri));
            self.open(&path);
            let text = apply(&self.text(&path), list(edits));
            self.change(&path, json!([{ "text": text }]));
            self.buffers.insert(path, text);
        }
    }

    /// The line of a range, with the range in `«»`.
    pub fn marked(&self, path: &str, range: &Value) -> String {
        let text = self.text(path);
        let start = offset(&text, &range["start"]);
        let end = offset(&text, &range["end"]);
        let before = text[..start].rsplit('\n').next().unwrap();
        let after = text[end..].lines().next().unwrap_or("");
        format!("{before}«{}»{after}", &text[start..end]).trim().into()
    }

    pub fn show(&self, locations: &Value) -> String {
        lines(list(locations).iter().map(|it| {
            let path = self.path(&it["uri"]);
            format!("{path}: {}", self.marked(&path, &it["range"]))
        }))
    }

    pub fn locations(&mut self, method: &str) -> String {
        let found = self.ask_with(method, json!({ "context": { "includeDeclaration": false } }));
        self.show(&found)
    }

    pub fn definition(&mut self) -> String {
        self.locations("definition")
    }

    pub fn references(&mut self) -> String {
        self.locations("references")
    }

    pub fn hover(&mut self) -> String {
        text(&self.ask("hover")["contents"]).into()
    }

    pub fn labels(&mut self) -> String {
        list(&self.ask("completion")["items"]).iter().map(|it| text(&it["label"])).collect::<Vec<_>>().join(" ")
    }
}
