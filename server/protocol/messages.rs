//! Reads the body of a message.
//!
//! LSP says that a value which one side does not know must not make a message fail, but lsp-types refuses it. So the
//! parts of a message that the server does not use are dropped before lsp-types sees them.

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Id, Request, Response};
use tower_lsp::lsp_types::{CompletionTriggerKind, Diagnostic, Documentation, FileChangeType, Url};

/// The length of an escape such as `\ud83d`.
const ESCAPE_LEN: usize = 6;

const REPLACEMENT_CHARACTER: &str = "\u{fffd}";

pub enum Message {
    Request(Request),
    Response(Response),
}

pub fn parse(mut body: Vec<u8>) -> Result<Message, Error> {
    let mut parsed = serde_json::from_slice(&body);
    if parsed.is_err() {
        replace_lone_surrogates(&mut body);
        parsed = serde_json::from_slice(String::from_utf8_lossy(&body).as_bytes());
    }
    let mut message: Value = parsed.map_err(|_| Error::parse_error())?;
    let Some(method) = message["method"].as_str().map(String::from) else {
        return serde_json::from_value(message).map(Message::Response).map_err(|_| Error::invalid_request());
    };
    let mut request = Request::build(method.clone());
    let mut parameters = message["params"].take();
    // tower-lsp refuses parameters where it expects none, and some clients send `null` or `{}` there.
    if !parameters.is_null() && method != "shutdown" {
        drop_unused(&method, &mut parameters);
        request = request.params(parameters);
    }
    if !message["id"].is_null() {
        let id: Id = serde_json::from_value(message["id"].take()).map_err(|_| Error::invalid_request())?;
        request = request.id(id);
    }
    Ok(Message::Request(request.finish()))
}

/// An editor's text is UTF-16, and may hold half of a pair. U+FFFD is as long in either encoding, so positions stay right.
fn replace_lone_surrogates(body: &mut [u8]) {
    let mut at = 0;
    while let Some(rest @ [_, ..]) = body.get_mut(at..) {
        let unit = escaped_unit(rest);
        let next_unit = rest.get(ESCAPE_LEN..).and_then(escaped_unit);
        at += match (unit, next_unit, &*rest) {
            // A whole pair.
            (Some(0xd800..=0xdbff), Some(0xdc00..=0xdfff), _) => 2 * ESCAPE_LEN,
            // Half of one, as an escape.
            (Some(0xd800..=0xdfff), ..) => {
                rest[..ESCAPE_LEN].copy_from_slice(br"\ufffd");
                ESCAPE_LEN
            }
            // Half of one, encoded as if it were a character.
            (.., [0xed, 0xa0..=0xbf, 0x80..=0xbf, ..]) => {
                rest[..REPLACEMENT_CHARACTER.len()].copy_from_slice(REPLACEMENT_CHARACTER.as_bytes());
                REPLACEMENT_CHARACTER.len()
            }
            // Another escape, whose second byte may be a backslash too.
            (.., [b'\\', ..]) => 2,
            _ => 1,
        };
    }
}

/// The UTF-16 code unit of the `\u` escape that `bytes` start with.
fn escaped_unit(bytes: &[u8]) -> Option<u16> {
    let digits = bytes.get(..ESCAPE_LEN)?.strip_prefix(br"\u")?;
    u16::from_str_radix(std::str::from_utf8(digits).ok()?, 16).ok()
}

/// It reads a copy, as tower-lsp's own deserialisers do, so that a second set for `&Value` is not compiled.
fn is<T: DeserializeOwned>(value: &Value) -> bool {
    serde_json::from_value::<T>(value.clone()).is_ok()
}

/// Drops the other fields of an object.
fn keep(value: Option<&mut Value>, fields: &[&str]) {
    if let Some(Value::Object(object)) = value {
        object.retain(|key, _| fields.contains(&key.as_str()));
    }
}

fn drop_unused(method: &str, parameters: &mut Value) {
    if !parameters.is_object() {
        return;
    }
    match method {
        "initialize" => *parameters = initialize_parameters(parameters),
        "textDocument/signatureHelp" => keep(Some(parameters), &["textDocument", "position"]),
        "textDocument/completion" => {
            let trigger = parameters["context"]["triggerCharacter"].as_str();
            parameters["context"] =
                json!({ "triggerKind": CompletionTriggerKind::INVOKED, "triggerCharacter": trigger });
        }
        "completionItem/resolve" if !is::<Documentation>(&parameters["documentation"]) => {
            parameters["documentation"] = Value::Null;
        }
        "textDocument/codeAction" => {
            keep(parameters.get_mut("context"), &["diagnostics", "only"]);
            if let Some(Value::Array(diagnostics)) = parameters.pointer_mut("/context/diagnostics") {
                drop_unreadable_diagnostics(diagnostics);
            }
        }
        "workspace/didChangeWatchedFiles" => {
            if let Some(Value::Array(changes)) = parameters.get_mut("changes") {
                changes.retain(|it| is::<Url>(&it["uri"]));
                for change in changes.iter_mut().filter(|it| !is::<FileChangeType>(&it["type"])) {
                    change["type"] = json!(FileChangeType::CHANGED);
                }
            }
        }
        "callHierarchy/incomingCalls"
        | "callHierarchy/outgoingCalls"
        | "typeHierarchy/supertypes"
        | "typeHierarchy/subtypes" => {
            keep(parameters.get_mut("item"), &["name", "kind", "uri", "range", "selectionRange"]);
        }
        _ => {}
    }
}

/// Those of other servers are among them. One that lsp-types refuses loses its extra fields, or else is dropped.
fn drop_unreadable_diagnostics(diagnostics: &mut Vec<Value>) {
    for mut diagnostic in std::mem::take(diagnostics) {
        if !is::<Diagnostic>(&diagnostic) {
            keep(Some(&mut diagnostic), &["range", "code", "source", "message"]);
            if !is::<Diagnostic>(&diagnostic) {
                continue;
            }
        }
        diagnostics.push(diagnostic);
    }
}

/// The client's capabilities go whole into `experimental`, which takes any JSON.
fn initialize_parameters(sent: &Value) -> Value {
    let from_path = || Url::from_file_path(sent["rootPath"].as_str()?).ok();
    let folders = sent["workspaceFolders"].as_array().map(|folders| {
        let named = folders.iter().filter(|it| is::<Url>(&it["uri"]));
        named.map(|it| json!({ "uri": it["uri"], "name": "" })).collect::<Vec<_>>()
    });
    json!({
        "rootUri": Url::deserialize(&sent["rootUri"]).ok().or_else(from_path),
        "workspaceFolders": folders,
        "initializationOptions": sent["initializationOptions"],
        "capabilities": { "experimental": sent["capabilities"] },
    })
}
