//! The messages on standard input and output, one to a line.
//!
//! rmcp passes over a line that is not JSON, which leaves its sender waiting. So each line is looked at here first.

use rmcp::service::{RxJsonRpcMessage, TxJsonRpcMessage};
use rmcp::transport::Transport;
use rmcp::transport::async_rw::{AsyncRwTransport, DEFAULT_MAX_LINE_LENGTH};
use rmcp::{ErrorData, RoleServer};
use serde_json::Value;
use std::io;
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader, DuplexStream, Stdout};
use tokio::sync::mpsc;
use tokio::task::JoinHandle;

const PIPE_BYTES: usize = 64 << 10;

pub struct Stdio {
    inner: AsyncRwTransport<RoleServer, DuplexStream, Stdout>,
    parse_errors: mpsc::Receiver<ErrorData>,
    /// The parse error that is being written. It is kept here, since rmcp may drop a `receive` at any point.
    sending: Option<JoinHandle<io::Result<()>>>,
}

impl Stdio {
    pub fn open() -> Self {
        let (writer, reader) = tokio::io::duplex(PIPE_BYTES);
        let (sender, parse_errors) = mpsc::channel(1);
        tokio::spawn(forward_input(writer, sender));
        Stdio { inner: AsyncRwTransport::new(reader, tokio::io::stdout()), parse_errors, sending: None }
    }
}

impl Transport<RoleServer> for Stdio {
    type Error = io::Error;

    fn send(&mut self, item: TxJsonRpcMessage<RoleServer>) -> impl Future<Output = io::Result<()>> + Send + 'static {
        self.inner.send(item)
    }

    async fn receive(&mut self) -> Option<RxJsonRpcMessage<RoleServer>> {
        loop {
            if let Some(sending) = &mut self.sending {
                let outcome = sending.await;
                self.sending = None;
                outcome.ok()?.ok()?;
            }
            let error = tokio::select! {
                biased;
                Some(error) = self.parse_errors.recv() => error,
                message = self.inner.receive() => return message,
            };
            let response = TxJsonRpcMessage::<RoleServer>::error(error, None);
            self.sending = Some(tokio::spawn(self.inner.send(response)));
        }
    }

    async fn close(&mut self) -> io::Result<()> {
        self.inner.close().await
    }
}

/// Hands each line of standard input to rmcp, or else says why it is not JSON.
async fn forward_input(mut to_rmcp: DuplexStream, parse_errors: mpsc::Sender<ErrorData>) -> anyhow::Result<()> {
    let mut input = BufReader::new(tokio::io::stdin());
    let mut is_in_long_line = false;
    loop {
        let mut line = Vec::new();
        let length = (&mut input).take(DEFAULT_MAX_LINE_LENGTH as u64).read_until(b'\n', &mut line).await?;
        if length == 0 {
            return Ok(());
        }
        let is_cut = length == DEFAULT_MAX_LINE_LENGTH && !line.ends_with(b"\n");
        if is_cut || is_in_long_line {
            // rmcp refuses such a line without holding all of it.
            is_in_long_line = is_cut;
            to_rmcp.write_all(&line).await?;
            continue;
        }
        let text = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&line).trim_ascii();
        if text.is_empty() {
            continue;
        }
        match serde_json::from_slice(text) {
            Ok(mut message) => {
                unquote_arguments(&mut message);
                to_rmcp.write_all(format!("{message}\n").as_bytes()).await?;
            }
            Err(error) => {
                let message = format!("this line is not JSON ({error}); send each message on one line");
                parse_errors.send(ErrorData::parse_error(message, None)).await?;
            }
        }
    }
}

/// Some clients pass on the arguments of a call as the model wrote them: one string that holds the object.
fn unquote_arguments(message: &mut Value) {
    if let Some(arguments) = message.pointer_mut("/params/arguments")
        && let Some(text) = arguments.as_str()
        && let Ok(object @ Value::Object(_)) = serde_json::from_str(text)
    {
        *arguments = object;
    }
}
