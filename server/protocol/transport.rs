//! Carries messages between standard input and output and the tower-lsp service.
//!
//! It stands in for tower-lsp's own loop, which runs handlers out of order, stops at a malformed message
//! and does not end on `exit`. Here each message is handled, up to its first wait, before the next is looked at.

use super::backend::Backend;
use super::inbox::Inbox;
use super::messages::{Message, parse};
use crate::settings::Settings;
use futures::{FutureExt, SinkExt, StreamExt};
use serde::Serialize;
use std::io::{self, BufRead, Read, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;
use tokio::sync::mpsc;
use tower_lsp::LspService;
use tower_lsp::jsonrpc::{Id, Response};
use tower_service::Service;

pub fn serve(named_index: Option<PathBuf>, settings: Settings) -> io::Result<ExitCode> {
    // Input is always drained, so a client that writes a burst before it reads cannot deadlock.
    let (sender, mut messages) = mpsc::unbounded_channel();
    let inbox = Arc::new(Inbox::default());
    let counted = inbox.clone();
    std::thread::Builder::new().spawn(move || {
        let mut input = io::stdin().lock();
        while read_message(&mut input).inspect(|_| counted.add()).is_some_and(|body| sender.send(body).is_ok()) {}
    })?;

    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
        let (mut service, socket) =
            LspService::new(|client| Backend::new(client, named_index, settings, inbox.clone()));
        let (to_client, mut from_client) = socket.split();
        tokio::spawn(to_client.for_each(|request| async move { send(&request) }));
        let mut is_shut_down = false;
        while let Some(body) = messages.recv().await {
            inbox.remove();
            match parse(body) {
                Ok(Message::Request(request)) if request.method() == "exit" => break,
                Ok(Message::Request(request)) => {
                    is_shut_down |= request.method() == "shutdown";
                    let is_initialize = request.method() == "initialize";
                    let mut reply = service.call(request);
                    let Some(response) = (&mut reply).now_or_never() else {
                        tokio::spawn(reply.map(|response| response.into_iter().flatten().for_each(|it| send(&it))));
                        continue;
                    };
                    match (response, service.inner().prepared.lock().ok().and_then(|mut it| it.take())) {
                        (Ok(Some(response)), Some(result)) => {
                            let id = serde_json::to_vec(response.id())?;
                            send_parts(&[br#"{"jsonrpc":"2.0","id":"#, &id, br#","result":"#, &result, b"}"]);
                        }
                        (Ok(Some(response)), _) if is_initialize => send(&super::capabilities::complete(response)),
                        (Ok(Some(response)), _) => send(&response),
                        _ => {}
                    }
                }
                Ok(Message::Response(response)) => drop(from_client.send(response).await),
                Err(error) => send(&Response::from_error(Id::Null, error)),
            }
        }
        Ok(if is_shut_down { ExitCode::SUCCESS } else { ExitCode::FAILURE })
    })
}

/// `None` at the end of the input.
fn read_message(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let (mut length, mut line) = (None, Vec::new());
    loop {
        line.clear();
        input.read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        line.make_ascii_lowercase();
        match (String::from_utf8_lossy(&line).trim(), length) {
            ("", Some(length)) => {
                let mut body = Vec::with_capacity((length as usize).min(1 << 20));
                input.take(length).read_to_end(&mut body).ok()?;
                return (body.len() as u64 == length).then_some(body);
            }
            (header, _) => {
                length = header.split_once("content-length:").and_then(|it| it.1.trim().parse().ok()).or(length)
            }
        }
    }
}

fn send(message: &impl Serialize) {
    if let Ok(body) = serde_json::to_vec(message) {
        send_parts(&[&body]);
    }
}

/// A client that has gone away is noticed by the end of the input.
fn send_parts(body: &[&[u8]]) {
    let mut frame = format!("Content-Length: {}\r\n\r\n", body.iter().map(|it| it.len()).sum::<usize>()).into_bytes();
    body.iter().for_each(|part| frame.extend_from_slice(part));
    let mut output = io::stdout().lock();
    let _ = output.write_all(&frame).and_then(|()| output.flush());
}
