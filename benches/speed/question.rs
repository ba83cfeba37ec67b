//! The questions, and what makes an answer right.
//!
//! A time runs from before the request is encoded (or the keystroke, where there is one) until the
//! last byte of the reply has been read. Decoding and checking the reply are outside it.

use crate::client::{self, Client, PATIENCE, Server};
use crate::oracle::{Argument, Oracle, Place, Use};
use crate::project::Project;
use crate::text::{Position, Text};
use anyhow::{Result, ensure};
use serde_json::{Value, json};
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::time::{Duration, Instant};

/// How often the hints of a whole file are asked for.
const HINT_ROUNDS: usize = 20;

#[derive(Clone, Copy)]
pub struct Sample {
    pub size: usize,
    pub seed: u64,
}

#[derive(Clone, Copy)]
pub enum Question<'a> {
    Empty,
    /// Right if it has the declaration's name.
    Hover(&'a Use),
    /// Right if the active parameter has the name that solc binds.
    Signature(&'a Argument),
    /// Right if it offers the member that the author wrote.
    Completion(&'a Use),
    /// Right if it is one place, the declaration's name.
    Definition(&'a Use),
    /// Right if it has every use that solc knows.
    References(&'a Use),
    /// Right if a search for the declaration's name finds it.
    Symbols(&'a Use),
    /// Right if nine in ten last arguments have their parameter's name. Servers differ on which hints are noise.
    Hints(&'a str),
    /// As for completion, in a new statement that ends at the dot just typed.
    Keystroke(&'a Use),
}

impl<'a> Question<'a> {
    /// A named batch of each kind, about these files.
    pub fn batches(oracle: &'a Oracle, files: &[&'a str], sample: Sample) -> Vec<(&'static str, Vec<Self>)> {
        let mut random = fastrand::Rng::with_seed(sample.seed);
        let mut pick = |mut questions: Vec<Self>| {
            random.shuffle(&mut questions);
            questions.truncate(sample.size);
            questions
        };
        let uses = oracle.uses.iter().filter(|it| files.contains(&it.place.path.as_str()));
        let members = uses.clone().filter(|it| it.receiver.is_some());
        let arguments = oracle.arguments.iter().filter(|it| files.contains(&it.place.path.as_str()));
        vec![
            ("empty request", vec![Question::Empty; sample.size]),
            ("hover", pick(uses.clone().map(Question::Hover).collect())),
            ("signature help", pick(arguments.map(Question::Signature).collect())),
            ("completion after a dot", pick(members.clone().map(Question::Completion).collect())),
            ("definition", pick(uses.clone().map(Question::Definition).collect())),
            ("references", pick(uses.map(Question::References).collect())),
            ("inlay hints, whole file", pick(files.repeat(HINT_ROUNDS).into_iter().map(Question::Hints).collect())),
            ("keystroke, then completion", pick(members.map(Question::Keystroke).collect())),
        ]
    }

    fn place(self) -> Option<&'a Place> {
        match self {
            Question::Empty | Question::Hints(_) => None,
            Question::Signature(argument) => Some(&argument.place),
            Question::Hover(it)
            | Question::Completion(it)
            | Question::Definition(it)
            | Question::References(it)
            | Question::Symbols(it)
            | Question::Keystroke(it) => Some(&it.place),
        }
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
        let is_closed = |it: &&Use| !self.buffers.contains_key(oracle.declarations[&it.target].place.path.as_str());
        let members = oracle.uses.iter().filter(|it| it.receiver.is_some());
        let first = |path: &&str| members.clone().filter(|it| it.place.path == *path).find(is_closed);
        for member in self.buffers.keys().filter_map(first).collect::<Vec<_>>() {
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
        for path in self.buffers.keys().copied().collect::<Vec<_>>() {
            self.insert(path, 0, "// Unsaved: é, 漢, 🦀\n")?;
        }
        let places = questions.filter_map(Question::place);
        for (path, body) in places.filter_map(|it| Some((&it.path, it.body?))).collect::<BTreeSet<_>>() {
            self.insert(path, body, "\n        uint256 unsaved = 1;")?;
        }
        Ok(())
    }

    /// The time of the answer, if it is right.
    pub fn ask(&mut self, question: Question) -> Result<Option<Duration>> {
        let oracle = &self.project.oracle;
        let name = |it: &Use| oracle.declarations[&it.target].name.as_str();
        let (time, is_right) = match question {
            Question::Empty => {
                let started = Instant::now();
                self.client.empty_request()?;
                (self.client.replied - started, true)
            }
            Question::Hover(it) => {
                let (time, answer) = self.at("hover", &it.place, json!({}))?;
                (time, has_word(&answer["contents"].to_string().replace("\\n", " "), name(it)))
            }
            Question::Signature(it) => {
                let (time, answer) = self.at("signatureHelp", &it.place, json!({}))?;
                (time, active_parameter(&answer).is_some_and(|label| has_word(&label, &it.parameter)))
            }
            Question::Completion(it) => {
                let (time, answer) = self.at("completion", &it.place, after_dot())?;
                (time, offers(&answer, name(it)))
            }
            Question::Definition(it) => {
                let (time, answer) = self.at("definition", &it.place, json!({}))?;
                (time, locations(&answer) == [self.location(&oracle.declarations[&it.target].place)].into())
            }
            Question::References(it) => {
                let (time, answer) = self.references(&it.place)?;
                let mut uses = oracle.uses.iter().filter(|other| other.target == it.target);
                (time, uses.all(|other| answer.contains(&self.location(&other.place))))
            }
            Question::Symbols(it) => {
                let started = Instant::now();
                let answer = self.client.request("workspace/symbol", json!({"query": name(it)}))?;
                let found = answer.as_array().into_iter().flatten().map(|it| it["location"].clone()).collect();
                let place = self.location(&oracle.declarations[&it.target].place);
                (self.client.replied - started, locations(&found).contains(&place))
            }
            Question::Hints(path) => self.hints(path)?,
            Question::Keystroke(it) => {
                let (time, answer) = self.keystroke(it)?;
                (time, offers(&answer, name(it)))
            }
        };
        Ok(is_right.then_some(time))
    }

    pub fn references(&mut self, place: &Place) -> Result<(Duration, HashSet<(String, Position)>)> {
        let (time, answer) = self.at("references", place, json!({"context": {"includeDeclaration": true}}))?;
        Ok((time, locations(&answer)))
    }

    fn hints(&mut self, path: &str) -> Result<(Duration, bool)> {
        // An editor asks again because the text changed, so a remembered answer must not serve an edited buffer.
        if self.text(path).is_edited() {
            self.insert(path, self.text(path).saved.len(), " ")?;
            self.client.empty_request()?;
        }
        let range = json!({"start": Position { line: 0, character: 0 }, "end": self.text(path).end()});
        let (time, answer) = self.timed("inlayHint", path, json!({"range": range}))?;
        let hints = answer.as_array().into_iter().flatten();
        let hints: BTreeMap<_, _> = hints.filter_map(|it| Some((position(&it["position"])?, &it["label"]))).collect();
        let has_hint = |it: &&Argument| {
            let label = hints.get(&self.text(path).position(it.place.offset));
            label.is_some_and(|label| has_word(&label.to_string(), &it.parameter))
        };
        let spells_it = |it: &Argument| it.text.to_lowercase().contains(&it.parameter.trim_matches('_').to_lowercase());
        let due = self.project.oracle.arguments.iter().filter(|it| it.place.path == path && !spells_it(it));
        Ok((time, due.clone().filter(has_hint).count() * 10 >= due.count() * 9))
    }

    /// Types the receiver on a line of its own, times the dot with its completion, and takes the line away.
    fn keystroke(&mut self, member: &Use) -> Result<(Duration, Value)> {
        let (statement, receiver) = member.receiver.as_ref().expect("keystrokes are asked of members only");
        let (uri, text) = (self.uri(&member.place.path), self.text(&member.place.path));
        let start = text.position(*statement);
        let after = |typed: usize| Position { character: start.character + typed as u32, ..start };
        let (dot, next_line) = (after(receiver.len()), Position { line: start.line + 1, character: 0 });
        let typed = [format!("{receiver}\n"), format!("{receiver}.\n"), String::new()];
        let [before, with_dot, restored] = typed.each_ref().map(|typed| text.with(*statement, typed));
        let mut parameters = after_dot();
        parameters["textDocument"] = json!({"uri": uri});
        parameters["position"] = json!(after(receiver.len() + 1));

        self.client.change(&uri, [start, start], &typed[0], &before)?;
        self.client.empty_request()?;
        let started = Instant::now();
        self.client.change(&uri, [dot, dot], ".", &with_dot)?;
        let answer = self.client.request("textDocument/completion", parameters)?;
        let time = self.client.replied - started;
        self.client.change(&uri, [start, next_line], "", &restored)?;
        self.client.empty_request()?;
        Ok((time, answer))
    }

    pub fn insert(&mut self, path: &str, offset: usize, new: &str) -> Result<()> {
        let uri = self.uri(path);
        let text = self.buffers.get_mut(path).expect("only open files are edited");
        let at = text.position(offset);
        self.client.change(&uri, [at, at], new, &text.with(offset, new))?;
        text.insert(offset, new);
        Ok(())
    }

    fn at(&mut self, method: &str, place: &Place, mut parameters: Value) -> Result<(Duration, Value)> {
        parameters["position"] = json!(self.text(&place.path).position(place.offset));
        self.timed(method, &place.path, parameters)
    }

    fn timed(&mut self, method: &str, path: &str, mut parameters: Value) -> Result<(Duration, Value)> {
        parameters["textDocument"] = json!({"uri": self.uri(path)});
        let method = format!("textDocument/{method}");
        let started = Instant::now();
        let answer = self.client.request(&method, parameters)?;
        Ok((self.client.replied - started, answer))
    }

    fn text(&self, path: &str) -> &Text {
        self.buffers.get(path).unwrap_or(&self.project.oracle.sources[path])
    }

    fn uri(&self, path: &str) -> String {
        client::uri(&self.project.root.join(path))
    }

    fn location(&self, place: &Place) -> (String, Position) {
        (self.uri(&place.path), self.text(&place.path).position(place.offset))
    }
}

fn after_dot() -> Value {
    json!({"context": {"triggerKind": 2, "triggerCharacter": "."}})
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|it: char| !(it.is_alphanumeric() || it == '_' || it == '$'))
}

fn has_word(text: &str, word: &str) -> bool {
    words(text).any(|it| it == word)
}

fn offers(completion: &Value, name: &str) -> bool {
    let items = completion.get("items").unwrap_or(completion).as_array();
    items.into_iter().flatten().any(|item| item["label"].as_str().and_then(|label| words(label).next()) == Some(name))
}

fn active_parameter(help: &Value) -> Option<String> {
    let signature = &help["signatures"][help["activeSignature"].as_u64().unwrap_or(0) as usize];
    let active = signature["activeParameter"].as_u64().or(help["activeParameter"].as_u64())?;
    match &signature["parameters"][active as usize]["label"] {
        Value::String(label) => Some(label.clone()),
        range => {
            Some(signature["label"].as_str()?.get(range[0].as_u64()? as usize..range[1].as_u64()? as usize)?.into())
        }
    }
}

fn position(position: &Value) -> Option<Position> {
    serde::Deserialize::deserialize(position).ok()
}

fn locations(answer: &Value) -> HashSet<(String, Position)> {
    let list = answer.as_array().map_or(std::slice::from_ref(answer), Vec::as_slice);
    list.iter().filter_map(|it| Some((it["uri"].as_str()?.into(), position(&it["range"]["start"])?))).collect()
}
