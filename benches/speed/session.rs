//! Asks a server the questions, and judges its answers.
//!
//! A time runs from before the request is encoded (or the keystroke, where there is one) until the
//! last byte of the reply has been read. Decoding and checking the reply are outside it.

use crate::answer::{Location, active_parameter, has_word, hints_by_position, locations, offers, symbol_locations};
use crate::client::{self, Client, PATIENCE, Server};
use crate::oracle::{Argument, Place, Receiver, Use};
use crate::project::Project;
use crate::question::Question;
use crate::text::{Position, Text};
use anyhow::{Result, ensure};
use serde_json::{Value, json};
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::time::{Duration, Instant};
use tower_lsp::lsp_types::CompletionTriggerKind;

pub struct Timed<T> {
    time: Duration,
    pub answer: T,
}

impl<T> Timed<T> {
    fn time_if(self, is_right: impl FnOnce(&T) -> bool) -> Option<Duration> {
        is_right(&self.answer).then_some(self.time)
    }
}

/// A server with some files open.
pub struct Session<'a> {
    pub client: Client,
    project: &'a Project,
    buffers: BTreeMap<&'a str, Text>,
}

impl<'a> Session<'a> {
    pub fn start(server: &Server, project: &'a Project, files: &[&'a str], mut settings: Value) -> Result<Self> {
        // The check of hints wants names such as `left` too, which solidx leaves out by default.
        settings["allHints"] = json!(true);
        let buffers: BTreeMap<_, _> = files.iter().map(|&path| (path, project.oracle.sources[path].clone())).collect();
        let mut client = Client::start(server, &project.root, settings)?;
        for (path, text) in &buffers {
            client.open(&client::uri(&project.root.join(path)), &text.saved)?;
        }
        Ok(Session { client, project, buffers })
    }

    /// Asks until the server finds, from each open file, a member that is declared in a closed one.
    pub fn wait_for_right_answers(&mut self) -> Result<()> {
        let oracle = &self.project.oracle;
        let mut members: Vec<&Use> = oracle.uses.iter().filter(|it| it.receiver.is_some()).collect();
        members.retain(|member| !self.buffers.contains_key(oracle.target_of(member).place.path.as_str()));
        for path in self.open_paths() {
            let Some(member) = members.iter().find(|member| member.place.path == path) else { continue };
            while self.ask(Question::Definition(member))?.is_none() {
                let waited = self.client.launched.elapsed();
                ensure!(waited < PATIENCE, "no right answer in {}", member.place.path);
                // Often enough to be within 2% of the moment, and seldom enough not to slow the server down.
                self.client.idle(waited / 50)?;
            }
        }
        Ok(())
    }

    /// Moves every offset with an unsaved comment, and adds a local to each function that is asked about.
    pub fn edit(&mut self, questions: impl Iterator<Item = Question<'a>>) -> Result<()> {
        for path in self.open_paths() {
            self.insert(path, 0, "// Unsaved: é, 漢, 🦀\n")?;
        }
        let places = questions.filter_map(Question::place);
        let bodies: BTreeSet<_> = places.filter_map(|place| Some((&place.path, place.body?))).collect();
        for (path, body) in bodies {
            self.insert(path, body, "\n        uint256 unsaved = 1;")?;
        }
        Ok(())
    }

    /// The time of the answer, if it is right.
    pub fn ask(&mut self, question: Question) -> Result<Option<Duration>> {
        let oracle = &self.project.oracle;
        let name_of = |name: &Use| oracle.target_of(name).name.as_str();
        Ok(match question {
            Question::Empty => {
                let started = Instant::now();
                self.client.empty_request()?;
                Some(self.client.replied - started)
            }
            Question::Hover(name) => {
                let reply = self.at("hover", &name.place, json!({}))?;
                reply.time_if(|hover| has_word(&hover["contents"].to_string().replace("\\n", " "), name_of(name)))
            }
            Question::Signature(argument) => {
                let reply = self.at("signatureHelp", &argument.place, json!({}))?;
                reply.time_if(|help| active_parameter(help).is_some_and(|label| has_word(label, &argument.parameter)))
            }
            Question::Completion(member) => {
                let reply = self.at("completion", &member.place, after_dot())?;
                reply.time_if(|completion| offers(completion, name_of(member)))
            }
            Question::Definition(name) => {
                let reply = self.at("definition", &name.place, json!({}))?;
                let expected = HashSet::from([self.location(&oracle.target_of(name).place)]);
                reply.time_if(|found| locations(found) == expected)
            }
            Question::References(name) => {
                let reply = self.references(&name.place)?;
                let uses = oracle.uses.iter().filter(|other| other.target == name.target);
                let expected: HashSet<Location> = uses.map(|other| self.location(&other.place)).collect();
                reply.time_if(|found| found.is_superset(&expected))
            }
            Question::Symbols(name) => {
                let started = Instant::now();
                let answer = self.client.request("workspace/symbol", json!({"query": name_of(name)}))?;
                let reply = Timed { time: self.client.replied - started, answer };
                let expected = self.location(&oracle.target_of(name).place);
                reply.time_if(|symbols| symbol_locations(symbols).contains(&expected))
            }
            Question::Hints(path) => self.hints(path)?.time_if(|hints| self.has_enough_hints(path, hints)),
            Question::Keystroke(member) => {
                self.keystroke(member)?.time_if(|completion| offers(completion, name_of(member)))
            }
        })
    }

    pub fn references(&mut self, place: &Place) -> Result<Timed<HashSet<Location>>> {
        let Timed { time, answer } = self.at("references", place, json!({"context": {"includeDeclaration": true}}))?;
        Ok(Timed { time, answer: locations(&answer) })
    }

    fn hints(&mut self, path: &str) -> Result<Timed<Value>> {
        // An editor asks again because the text changed, so a remembered answer must not serve an edited buffer.
        if self.text(path).is_edited() {
            self.insert(path, self.text(path).saved.len(), " ")?;
            self.client.empty_request()?;
        }
        let range = json!({"start": Position { line: 0, character: 0 }, "end": self.text(path).end()});
        self.timed("inlayHint", path, json!({"range": range}))
    }

    /// Whether nine in ten of the arguments that need a hint have the right one.
    fn has_enough_hints(&self, path: &str, hints: &Value) -> bool {
        let labels = hints_by_position(hints);
        let mut needed = 0;
        let mut right = 0;
        for argument in self.project.oracle.arguments.iter().filter(|it| it.place.path == path && needs_hint(it)) {
            needed += 1;
            let label = labels.get(&self.text(path).position(argument.place.offset));
            if label.is_some_and(|label| has_word(&label.to_string(), &argument.parameter)) {
                right += 1;
            }
        }
        right * 10 >= needed * 9
    }

    /// Puts the receiver on a new line above its statement, types the dot, and takes the line out again.
    fn keystroke(&mut self, member: &Use) -> Result<Timed<Value>> {
        let Receiver { text: receiver, statement_start } =
            member.receiver.as_ref().expect("keystrokes are asked of members only");
        let uri = self.uri(&member.place.path);
        let text = self.text(&member.place.path);
        let start = text.position(*statement_start);
        let dot = start.after(receiver.len());
        let next_line = Position { line: start.line + 1, character: 0 };
        let new_line = format!("{receiver}\n");
        let without_dot = text.with(*statement_start, &new_line);
        let with_dot = text.with(*statement_start, &format!("{receiver}.\n"));
        let restored = text.with(*statement_start, "");
        let mut parameters = after_dot();
        parameters["textDocument"] = json!({"uri": uri});
        parameters["position"] = json!(dot.after(".".len()));

        self.client.change(&uri, start..start, &new_line, &without_dot)?;
        self.client.empty_request()?;
        let started = Instant::now();
        self.client.change(&uri, dot..dot, ".", &with_dot)?;
        let answer = self.client.request("textDocument/completion", parameters)?;
        let time = self.client.replied - started;
        self.client.change(&uri, start..next_line, "", &restored)?;
        self.client.empty_request()?;
        Ok(Timed { time, answer })
    }

    pub fn insert(&mut self, path: &str, offset: usize, new: &str) -> Result<()> {
        let uri = self.uri(path);
        let text = self.buffers.get_mut(path).expect("only open files are edited");
        let at = text.position(offset);
        self.client.change(&uri, at..at, new, &text.with(offset, new))?;
        text.insert(offset, new);
        Ok(())
    }

    fn at(&mut self, method: &str, place: &Place, mut parameters: Value) -> Result<Timed<Value>> {
        parameters["position"] = json!(self.text(&place.path).position(place.offset));
        self.timed(method, &place.path, parameters)
    }

    fn timed(&mut self, method: &str, path: &str, mut parameters: Value) -> Result<Timed<Value>> {
        parameters["textDocument"] = json!({"uri": self.uri(path)});
        let method = format!("textDocument/{method}");
        let started = Instant::now();
        let answer = self.client.request(&method, parameters)?;
        Ok(Timed { time: self.client.replied - started, answer })
    }

    fn open_paths(&self) -> Vec<&'a str> {
        self.buffers.keys().copied().collect()
    }

    fn text(&self, path: &str) -> &Text {
        self.buffers.get(path).unwrap_or(&self.project.oracle.sources[path])
    }

    fn uri(&self, path: &str) -> String {
        client::uri(&self.project.root.join(path))
    }

    fn location(&self, place: &Place) -> Location {
        Location { uri: self.uri(&place.path), position: self.text(&place.path).position(place.offset) }
    }
}

fn after_dot() -> Value {
    json!({"context": {"triggerKind": CompletionTriggerKind::TRIGGER_CHARACTER, "triggerCharacter": "."}})
}

/// An argument that already spells its parameter's name needs none.
fn needs_hint(argument: &Argument) -> bool {
    let name = argument.parameter.trim_matches('_').to_lowercase();
    !argument.text.to_lowercase().contains(&name)
}
