//! Carries messages between standard input and output and the tower-lsp service.
//!
//! It stands in for tower-lsp's own loop, which runs handlers out of order, stops at a malformed message
//! and does not end on `exit`. Here each message is handled, up to its first wait, before the next is looked at. Only a
//! large search is put off, when a keystroke waits behind it.

use super::backend::Backend;
use super::deferred::{Deferred, may_be_deferred};
use super::framing::{BUFFER_BYTES, Outbox, read_burst};
use super::inbox::{GivesWay, Inbox};
use super::messages::{Message, parse};
use crate::settings::Settings;
use futures::{FutureExt, SinkExt, StreamExt};
use std::io::{self, BufReader};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Duration;
use tokio::sync::mpsc::{self, UnboundedReceiver, UnboundedSender};
use tower_lsp::jsonrpc::{Error, Id, Request, Response};
use tower_lsp::{ClientSocket, LspService};
use tower_service::Service;

/// A search that has given way waits for this much quiet, in which the keystroke gets its diagnostics.
const RESUME_AFTER: Duration = Duration::from_millis(10);

/// A message from the client, or why it could not be read.
type Incoming = Result<Message, Error>;

pub fn serve(named_index: Option<PathBuf>, settings: Settings) -> io::Result<ExitCode> {
    let outbox = Outbox::new()?;
    let inbox = Arc::new(Inbox::default());
    // Input is always drained, so a client that writes a burst before it reads cannot deadlock.
    let (sender, messages) = mpsc::unbounded_channel();
    let readers_inbox = inbox.clone();
    std::thread::Builder::new().spawn(move || read_input(&readers_inbox, &sender))?;

    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    Ok(runtime.block_on(async {
        let (service, socket) = LspService::new(|client| Backend::new(client, named_index, settings, inbox.clone()));
        let connection = Connection { service, inbox, outbox, deferred: Deferred::default() };
        connection.run(messages, socket).await
    }))
}

fn read_input(inbox: &Inbox, sender: &UnboundedSender<Incoming>) {
    let mut input = BufReader::with_capacity(BUFFER_BYTES, io::stdin().lock());
    while let Some(bodies) = read_burst(&mut input) {
        let burst: Vec<Incoming> = bodies.into_iter().map(parse).collect();
        // All are counted before one is handled, so that no other work starts between them.
        for message in &burst {
            inbox.add(as_request(message));
        }
        for message in burst {
            if sender.send(message).is_err() {
                return;
            }
        }
    }
}

fn as_request(message: &Incoming) -> Option<&Request> {
    match message {
        Ok(Message::Request(request)) => Some(request),
        _ => None,
    }
}

struct Connection {
    service: LspService<Backend>,
    inbox: Arc<Inbox>,
    outbox: Outbox,
    deferred: Deferred,
}

/// How far a handler gets without waiting.
enum Handling<Pending> {
    /// A notification has no response.
    Done(Option<Response>),
    Waits(Pending),
    /// It was cancelled, or has given way.
    Stopped,
}

impl Connection {
    /// Handles messages until `exit`, or the end of the input.
    async fn run(mut self, mut messages: UnboundedReceiver<Incoming>, socket: ClientSocket) -> ExitCode {
        let (mut to_client, mut from_client) = socket.split();
        let outbox = self.outbox.clone();
        tokio::spawn(async move {
            while let Some(request) = to_client.next().await {
                outbox.send(&request);
            }
        });
        let mut is_shut_down = false;
        while let Some(message) = self.next_message(&mut messages).await {
            self.inbox.remove(as_request(&message));
            match message {
                Ok(Message::Request(request)) if request.method() == "exit" => break,
                Ok(Message::Request(request)) => {
                    is_shut_down |= request.method() == "shutdown";
                    self.receive(request);
                }
                Ok(Message::Response(response)) => {
                    let _ = from_client.send(response).await;
                }
                Err(error) => self.outbox.send(&Response::from_error(Id::Null, error)),
            }
        }
        if is_shut_down { ExitCode::SUCCESS } else { ExitCode::FAILURE }
    }

    /// Runs the deferred searches while it waits. `None` at the end of the input.
    async fn next_message(&mut self, messages: &mut UnboundedReceiver<Incoming>) -> Option<Incoming> {
        while !self.deferred.searches.is_empty() {
            if let Ok(message) = tokio::time::timeout(RESUME_AFTER, messages.recv()).await {
                return message;
            }
            if let Some(search) = self.deferred.searches.pop_front()
                && let Some(unfinished) = self.handle(search, GivesWay::ToAll)
            {
                self.deferred.searches.push_front(unfinished);
            }
        }
        messages.recv().await
    }

    fn receive(&mut self, request: Request) {
        for response in self.deferred.follow(&request) {
            self.outbox.send(&response);
        }
        let gives_way = if may_be_deferred(&request) { GivesWay::ToEdits } else { GivesWay::Never };
        if let Some(unfinished) = self.handle(request, gives_way) {
            self.deferred.searches.push_back(unfinished);
        }
        self.inbox.handled();
    }

    /// Handles a request or a notification up to its first wait. A request that has given way is handed back.
    fn handle(&mut self, request: Request, gives_way: GivesWay) -> Option<Request> {
        let id = request.id().cloned();
        let to_retry = (gives_way != GivesWay::Never).then(|| request.clone());
        let start = || {
            let mut pending = self.service.call(request);
            match (&mut pending).now_or_never() {
                Some(done) => Handling::Done(done.ok().flatten()),
                None => Handling::Waits(pending),
            }
        };
        let handling = match &id {
            Some(id) => self.inbox.work_on(id, gives_way, start).unwrap_or(Handling::Stopped),
            None => start(),
        };
        let prepared = self.service.inner().take_prepared_response();
        match handling {
            Handling::Done(None) => {}
            Handling::Done(Some(response)) => match prepared {
                Some(body) => self.outbox.send_body(&body),
                None => self.outbox.send(&response),
            },
            Handling::Waits(pending) => {
                let outbox = self.outbox.clone();
                tokio::spawn(async move {
                    if let Ok(Some(response)) = pending.await {
                        outbox.send(&response);
                    }
                });
            }
            Handling::Stopped => {
                let id = id?;
                if to_retry.is_some() && !self.inbox.is_cancelled(&id) {
                    return to_retry;
                }
                self.outbox.send(&Response::from_error(id, Error::request_cancelled()));
            }
        }
        None
    }
}
