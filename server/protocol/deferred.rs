//! Searches of the whole project that have given way to a keystroke. Each is run again once no message waits.

use super::inbox::{EDIT, cancelled_by};
use serde_json::{Value, json};
use solidx::syntax::text::Lines;
use std::collections::VecDeque;
use tower_lsp::jsonrpc::{Error, Request, Response};
use tower_lsp::lsp_types::{Position, TextDocumentContentChangeEvent};

#[derive(Default)]
pub struct Deferred {
    /// Oldest first.
    pub searches: VecDeque<Request>,
}

/// Whether its answer may be of a later text than it was asked of. An editor shows these lists as they come.
pub fn may_be_deferred(request: &Request) -> bool {
    matches!(request.method(), "textDocument/references" | "workspace/symbol" | "callHierarchy/incomingCalls")
}

impl Deferred {
    /// Keeps the searches in step with a message. Gives the answers of those that it ends.
    pub fn follow(&mut self, message: &Request) -> Vec<Response> {
        let mut ended = Vec::new();
        for search in std::mem::take(&mut self.searches) {
            match followed(&search, message) {
                Ok(search) => self.searches.push_back(search),
                Err(error) => ended.extend(search.id().map(|id| Response::from_error(id.clone(), error))),
            }
        }
        ended
    }
}

/// The search as it must be asked after `message`. The error is its answer, if the message ends it.
fn followed(search: &Request, message: &Request) -> Result<Request, Error> {
    if message.method() == "shutdown" || cancelled_by(message).as_ref() == search.id() {
        return Err(Error::request_cancelled());
    }
    let (Some(id), Some(asked), Some(sent)) = (search.id(), search.params(), message.params()) else {
        return Ok(search.clone());
    };
    let is_of_its_file = asked.get("textDocument").is_some_and(|it| it["uri"] == sent["textDocument"]["uri"]);
    let position = match message.method() {
        EDIT if is_of_its_file => position_after_edit(&asked["position"], &sent["contentChanges"]),
        "textDocument/didOpen" | "textDocument/didClose" if is_of_its_file => None,
        _ => return Ok(search.clone()),
    };
    let mut asked = asked.clone();
    asked["position"] = json!(position.ok_or_else(Error::content_modified)?);
    Ok(Request::build(search.method().to_owned()).id(id.clone()).params(asked).finish())
}

fn position_after_edit(position: &Value, changes: &Value) -> Option<Position> {
    let position: Position = serde_json::from_value(position.clone()).ok()?;
    let changes: Vec<TextDocumentContentChangeEvent> = serde_json::from_value(changes.clone()).ok()?;
    changes.iter().try_fold(position, moved)
}

/// Where `at` is after a change. `None` if that touches its line, and so perhaps the name that was asked about.
fn moved(at: Position, change: &TextDocumentContentChangeEvent) -> Option<Position> {
    let range = change.range?;
    let first_line = range.start.line.min(range.end.line);
    let last_line = range.start.line.max(range.end.line);
    if at.line < first_line {
        return Some(at);
    }
    if at.line <= last_line {
        return None;
    }
    let removed_lines = last_line - first_line;
    let added_lines = Lines::new(&change.text).line_of(change.text.len() as u32);
    Some(Position { line: (at.line - removed_lines).saturating_add(added_lines), ..at })
}
