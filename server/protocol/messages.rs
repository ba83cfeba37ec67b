//! Reads the body of a message.
//!
//! LSP says that a value which one side does not know must not make a message fail, but lsp-types refuses it. So the
//! parts of a message that the server does not use are dropped before lsp-types sees them.

use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Id, Request, Response};
use tower_lsp::lsp_types::{Diagnostic, Documentation, Url};

pub enum Message {
    Request(Request),
    Response(Response),
}

pub fn parse(mut body: Vec<u8>) -> Result<Message, Error> {
    let parsed = serde_json::from_slice(&body).or_else(|_| {
        replace_lone_surrogates(&mut body);
        serde_json::from_str(&String::from_utf8_lossy(&body))
    });
    let mut message: Value = parsed.map_err(|_| Error::parse_error())?;
    let Some(method) = message["method"].as_str().map(String::from) else {
        return serde_json::from_value(message).map(Message::Response).map_err(|_| Error::invalid_request());
    };
    // tower-lsp refuses parameters where it expects none, and some clients send `null` or `{}` there.
    let parameters = Some(message["params"].take()).filter(|it| !it.is_null() && method != "shutdown");
    let mut request = Request::build(method.clone());
    if let Some(mut parameters) = parameters {
        drop_unused(&method, &mut parameters);
        request = request.params(parameters);
    }
    if !message["id"].is_null() {
        request = request.id(serde_json::from_value::<Id>(message["id"].take()).map_err(|_| Error::invalid_request())?);
    }
    Ok(Message::Request(request.finish()))
}

/// An editor's text is UTF-16, and may hold half of a pair. U+FFFD is as long in either encoding, so positions stay right.
fn replace_lone_surrogates(body: &mut [u8]) {
    let escaped_unit = |bytes: &[u8]| {
        let digits = bytes.strip_prefix(br"\u")?.get(..4)?;
        u16::from_str_radix(std::str::from_utf8(digits).ok()?, 16).ok()
    };
    let mut at = 0;
    while let Some(rest) = body.get_mut(at..).filter(|it| !it.is_empty()) {
        at += match (escaped_unit(rest), rest.get(6..).and_then(escaped_unit), &*rest) {
            (Some(0xd800..=0xdbff), Some(0xdc00..=0xdfff), _) => 12,
            (Some(0xd800..=0xdfff), ..) => {
                rest[..6].copy_from_slice(br"\ufffd");
                6
            }
            (.., [0xed, 0xa0..=0xbf, 0x80..=0xbf, ..]) => {
                rest[..3].copy_from_slice("\u{fffd}".as_bytes());
                3
            }
            (.., [b'\\', ..]) => 2,
            _ => 1,
        };
    }
}

fn is<'v, T: Deserialize<'v>>(value: &'v Value) -> bool {
    T::deserialize(value).is_ok()
}

/// Drops the other fields of an object.
fn keep(value: Option<&mut Value>, fields: &[&str]) {
    if let Some(Value::Object(object)) = value {
        object.retain(|key, _| fields.contains(&key.as_str()));
    }
}

fn items(value: Option<&mut Value>) -> impl Iterator<Item = &mut Value> {
    value.and_then(Value::as_array_mut).into_iter().flatten()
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
            parameters["context"] = json!({ "triggerKind": 1, "triggerCharacter": trigger });
        }
        "completionItem/resolve" if !is::<Documentation>(&parameters["documentation"]) => {
            parameters["documentation"] = Value::Null;
        }
        "textDocument/codeAction" => {
            keep(parameters.get_mut("context"), &["diagnostics", "only"]);
            // Those of other servers are among them.
            for diagnostic in items(parameters.pointer_mut("/context/diagnostics")).filter(|it| !is::<Diagnostic>(it)) {
                keep(Some(diagnostic), &["range", "code", "source", "message"]);
            }
            if let Some(Value::Array(diagnostics)) = parameters.pointer_mut("/context/diagnostics") {
                diagnostics.retain(|it| is::<Diagnostic>(it));
            }
        }
        "workspace/didChangeWatchedFiles" => {
            if let Some(Value::Array(changes)) = parameters.get_mut("changes") {
                changes.retain(|it| is::<Url>(&it["uri"]));
                changes.iter_mut().filter(|it| !is::<i32>(&it["type"])).for_each(|it| it["type"] = json!(2));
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
