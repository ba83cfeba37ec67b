//! Whatever a server has seen, it answers as a new one does on a new index of the same texts.

use crate::support::{Editor, Project, list, text};
use crate::variants::{self, File};
use fastrand::Rng;
use serde_json::{Value, json};
use std::collections::BTreeMap;

const ROUNDS: usize = 6;

const OPEN_AT_FIRST: [&str; 2] = ["src/Base.sol", "src/Till.sol"];

/// Each place where one of these stands is asked about.
const NAMES: [&str; 12] =
    ["Order", "SIZE", "fee", "price", "settle", "total", "born", "last", "pay", "record", "ring", "stock"];

/// Completion is asked for after each of these.
const RECEIVERS: [&str; 2] = ["till.", "last."];

#[derive(Debug)]
enum Action {
    Save,
    Index,
    Close,
}

/// Mostly nothing, since each action outdates most caches, and so would hide a stale one.
const AFTER_AN_EDIT: [&[Action]; 10] = [
    &[],
    &[],
    &[],
    &[],
    &[],
    &[],
    &[Action::Save],
    &[Action::Save, Action::Index],
    &[Action::Save, Action::Close],
    &[Action::Close],
];

/// By the request and its place.
type Answers = BTreeMap<String, String>;

fn indexed_project(files: &[File]) -> Project {
    let project = Project::new("");
    for file in files {
        file.write(&project.root);
    }
    project.indexed();
    project
}

fn edit_anywhere(file: &mut File, random: &mut Rng) -> String {
    let place = random.choice(file.variable_places()).unwrap();
    file.edit(place, random)
}

/// It pulls diagnostics, so an answer has solidx's own and none that the compiler finds later.
fn start(project: &Project) -> Editor {
    let mut capabilities = Editor::capabilities();
    capabilities["textDocument"]["diagnostic"] = json!({});
    Editor::start(project, &[], capabilities, json!({ "diagnostics": true }))
}

fn note(answers: &mut Answers, editor: &Editor, method: &str, answer: &Value) {
    let (path, offset) = &editor.cursor;
    let in_any_folder = answer.to_string().replace(editor.uri("").as_str(), "");
    answers.insert(format!("{method} at {path}:{offset}"), in_any_folder);
}

/// The items, but not their order, which goes by the usage counts of whatever index there is.
fn completion_items(editor: &mut Editor) -> Value {
    let answer = editor.ask("completion");
    let describe = |item: &Value| format!("{} {} {}", text(&item["label"]), item["detail"], item["labelDetails"]);
    let mut items: Vec<String> = list(&answer["items"]).iter().map(describe).collect();
    items.sort();
    json!(items)
}

fn answers(editor: &mut Editor, files: &[File]) -> Answers {
    let mut answers = Answers::new();
    let mut ask = |editor: &mut Editor, file: &File, offset: usize, method: &str| {
        editor.cursor = (file.path.into(), offset);
        let answer = match method {
            "completion" => completion_items(editor),
            "references" => editor.ask_with(method, json!({ "context": { "includeDeclaration": true } })),
            _ => editor.ask(method),
        };
        note(&mut answers, editor, method, &answer);
    };
    for file in files.iter().filter(|file| file.exists()) {
        let text = file.text();
        ask(editor, file, 0, "inlayHint");
        ask(editor, file, 0, "semanticTokens/range");
        for name in NAMES {
            let offsets: Vec<usize> = solidx::syntax::words::find_word(text.as_bytes(), name).collect();
            for &offset in &offsets {
                ask(editor, file, offset, "hover");
                ask(editor, file, offset, "definition");
            }
            if let Some(&first) = offsets.first() {
                ask(editor, file, first, "references");
                ask(editor, file, first, "implementation");
            }
        }
        for receiver in RECEIVERS {
            if let Some(offset) = text.find(receiver) {
                ask(editor, file, offset + receiver.len(), "completion");
            }
        }
    }
    answers
}

fn diagnostics(editor: &mut Editor) -> Answers {
    let mut answers = Answers::new();
    let open: Vec<String> = editor.buffers.keys().cloned().collect();
    for path in open {
        editor.cursor = (path, 0);
        let items = editor.ask("diagnostic")["items"].take();
        note(&mut answers, editor, "diagnostic", &items);
    }
    answers
}

/// A server that lives through all the edits.
struct Session {
    files: Vec<File>,
    /// As they are on disk.
    saved: Vec<File>,
    project: Project,
    editor: Editor,
    /// The files that were written with no word to the server.
    unreported: Vec<&'static str>,
    history: Vec<String>,
}

impl Session {
    fn new() -> Self {
        let files = variants::files();
        let project = indexed_project(&files);
        let mut editor = start(&project);
        for path in OPEN_AT_FIRST {
            editor.open(path);
        }
        Session { saved: files.clone(), files, project, editor, unreported: Vec::new(), history: Vec::new() }
    }

    fn write_on_disk(&mut self, position: usize) {
        let file = &self.files[position];
        file.write(&self.project.root);
        self.saved[position] = file.clone();
        self.unreported.push(file.path);
        self.history.push("  on disk".into());
    }

    fn type_in_buffer(&mut self, position: usize) {
        let file = &self.files[position];
        let old_length = self.editor.text(file.path).len();
        self.editor.splice(file.path, 0..old_length, &file.text());
    }

    fn edit(&mut self, random: &mut Rng) {
        let position = random.usize(..self.files.len());
        let file = &mut self.files[position];
        let is_open = self.editor.buffers.contains_key(file.path);
        let existed = file.exists();
        self.history.push(edit_anywhere(file, random));
        let path = file.path;
        let is_made_or_removed = file.exists() != existed;
        if is_made_or_removed || (!is_open && random.bool()) {
            self.write_on_disk(position);
            return;
        }
        self.type_in_buffer(position);
        let actions: &[Action] = random.choice(AFTER_AN_EDIT).unwrap();
        self.history.push(format!("  in a buffer, then {actions:?}"));
        for action in actions {
            match action {
                Action::Save => {
                    self.editor.save(path);
                    self.saved[position] = self.files[position].clone();
                }
                Action::Index => {
                    self.project.indexed();
                }
                Action::Close => {
                    self.editor.close(path);
                    self.files[position] = self.saved[position].clone();
                }
            }
        }
    }

    /// Makes an edit that keeps the surface of its file, and so leaves most caches in use.
    fn edit_inside(&mut self, random: &mut Rng) {
        let surface = |file: &File| solidx::Outline::parse(&file.text()).surface();
        loop {
            let position = random.usize(..self.files.len());
            let mut edited = self.files[position].clone();
            let description = edit_anywhere(&mut edited, random);
            if surface(&edited) == surface(&self.files[position]) {
                self.history.push(description);
                self.files[position] = edited;
                if self.editor.buffers.contains_key(self.files[position].path) {
                    self.type_in_buffer(position);
                } else {
                    self.write_on_disk(position);
                }
                return;
            }
        }
    }

    /// Diagnostics follow a change on disk only once it is reported, or a timer has found it.
    fn report_changes_on_disk(&mut self) {
        for path in std::mem::take(&mut self.unreported) {
            let changes = json!([{ "uri": self.editor.uri(path), "type": 2 }]);
            self.editor.client.notify("workspace/didChangeWatchedFiles", json!({ "changes": changes }));
        }
    }

    fn assert_same(&self, live: Answers, fresh: Answers) {
        assert!(fresh.values().any(|answer| answer != "null"));
        for (question, wanted) in &fresh {
            assert_eq!(&live[question], wanted, "{question}, after\n{}", self.history.join("\n"));
        }
    }

    fn compare_with_a_fresh_server(&mut self) {
        let project = indexed_project(&self.files);
        let mut fresh = start(&project);
        for path in self.editor.buffers.keys() {
            fresh.open(path);
        }
        let live = answers(&mut self.editor, &self.files);
        self.assert_same(live, answers(&mut fresh, &self.files));

        self.report_changes_on_disk();
        if !self.editor.buffers.is_empty() {
            let live = diagnostics(&mut self.editor);
            self.assert_same(live, diagnostics(&mut fresh));
        }
    }
}

#[test]
fn a_live_server_answers_as_a_fresh_one() {
    for seed in variants::seeds() {
        let mut random = Rng::with_seed(seed);
        let mut session = Session::new();
        session.history.push(format!("seed {seed}"));
        session.compare_with_a_fresh_server();
        for _ in 0..ROUNDS {
            for _ in 0..random.u8(1..4) {
                session.edit(&mut random);
            }
            session.compare_with_a_fresh_server();
            session.edit_inside(&mut random);
            session.edit_inside(&mut random);
            session.compare_with_a_fresh_server();
        }
    }
}
