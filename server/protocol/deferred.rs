//! Searches of the whole project that have given way to a keystroke. Each is run again once no message waits.

use super::inbox::{EDIT, cancelled_by};
use serde::Deserialize;
use serde_json::json;
use solidx::syntax::text::Lines;
use std::collections::VecDeque;
use tower_lsp::jsonrpc::{Error, Request, Response};
use tower_lsp::lsp_types::{Position, TextDocumentContentChangeEvent};

#[derive(Default)]
pub struct Deferred(pub VecDeque<Request>);

/// Whether its answer may be of a later text than it was asked of. An editor shows these lists as they come.
pub fn may_be_deferred(request: &Request) -> bool {
    matches!(request.method(), "textDocument/references" | "workspace/symbol" | "callHierarchy/incomingCalls")
}

impl Deferred {
    /// Keeps the searches in step with a message. Gives the answers of those that it ends.
    pub fn follow(&mut self, message: &Request) -> Vec<Response> {
        let mut ended = Vec::new();
        for search in std::mem::take(&mut self.0) {
            match followed(&search, message) {
                Ok(search) => self.0.push_back(search),
                Err(error) => ended.extend(search.id().map(|id| Response::from_error(id.clone(), error))),
            }
        }
        ended
    }
}

fn followed(search: &Request, message: &Request) -> Result<Request, Error> {
    if message.method() == "shutdown" || cancelled_by(message).as_ref() == search.id() {
        return Err(Error::request_cancelled());
    }
    let (Some(id), Some(asked), Some(sent)) = (search.id(), search.params(), message.params()) else {
        return Ok(search.clone());
    };
    let is_of_its_file = asked.get("textDocument").is_some_and(|it| it["uri"] == sent["textDocument"]["uri"]);
    let position = match message.method() {
        EDIT if is_of_its_file => {
            let changes = Vec::<TextDocumentContentChangeEvent>::deserialize(&sent["contentChanges"]).ok();
            let start = Position::deserialize(&asked["position"]).ok().zip(changes);
            start.and_then(|(at, changes)| changes.iter().try_fold(at, moved))
        }
        "textDocument/didOpen" | "textDocument/didClose" if is_of_its_file => None,
        _ => return Ok(search.clone()),
    };
    let mut asked = asked.clone();
    asked["position"] = json!(position.ok_or_else(Error::content_modified)?);
    Ok(Request::build(search.method().to_owned()).id(id.clone()).params(asked).finish())
}

/// Where `at` is after a change. `None` if that touches its line, and so perhaps the name that was asked about.
fn moved(at: Position, change: &TextDocumentContentChangeEvent) -> Option<Position> {
    let range = change.range?;
    let (first, last) = (range.start.line.min(range.end.line), range.start.line.max(range.end.line));
    if at.line < first {
        return Some(at);
    }
    let added = Lines::new(&change.text).line_of(change.text.len() as u32);
    (last < at.line).then(|| Position { line: (at.line - (last - first)).saturating_add(added), ..at })
}
