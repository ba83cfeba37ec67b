//! An LSP client over stdio. It reads on the asking thread, so that a round trip holds no hand-over of its own.

use crate::text::Position;
use crate::{process, project, tools};
use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Read, Write};
use std::ops::Range;
use std::os::fd::AsRawFd;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};
use tower_lsp::lsp_types::{TextDocumentSyncKind, Url};

/// The longest wait for anything. A server may compile the project before it answers.
pub const PATIENCE: Duration = Duration::from_secs(300);

/// Its server is the one that `forge lsp` embeds.
const PEER: &str = "solar";

const READ_BUFFER_BYTES: usize = 64 << 10;

pub struct Server {
    pub name: String,
    command: Vec<String>,
}

impl Server {
    pub fn solidx() -> Self {
        Server { name: "solidx".into(), command: vec![env!("CARGO_BIN_EXE_solidx-lsp").into(), "--stdio".into()] }
    }

    pub fn peer() -> Option<Self> {
        let path = std::env::var_os("PATH")?;
        if !std::env::split_paths(&path).any(|folder| folder.join(PEER).is_file()) {
            eprintln!("To compare with another server: cargo install --locked solar-compiler");
            return None;
        }
        Some(Server { name: PEER.into(), command: vec![PEER.into(), "lsp".into()] })
    }

    /// The same server, started with this variable in its environment.
    pub fn with_variable(mut self, name: &str, value: &Path) -> Self {
        self.command.splice(..0, ["env".into(), format!("{name}={}", value.display())]);
        self
    }

    pub fn parse(command: &str) -> Result<Self> {
        let command: Vec<String> = command.split_whitespace().map(String::from).collect();
        let program = command.iter().rfind(|word| !word.starts_with('-')).context("the server's command is empty")?;
        Ok(Server { name: program.rsplit('/').next().unwrap_or(program).into(), command })
    }
}

pub struct Client {
    child: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    /// The last number that was used, for a request's id or a buffer's version.
    serial: u64,
    /// Whether the server takes edits as ranges.
    incremental: bool,
    /// When the last reply had been read, before it was parsed.
    pub replied: Instant,
    /// Just before the process was started.
    pub launched: Instant,
}

pub fn uri(path: &Path) -> String {
    Url::from_file_path(path).expect("projects have absolute paths").into()
}

/// A home folder with v4-core's solc alone. A server may put other versions to work if it finds them.
fn home() -> Result<PathBuf> {
    let home = project::workspace().join("home");
    let solc = tools::solc(tools::SOLC);
    let folder = home.join(".svm").join(tools::SOLC);
    let link = folder.join(format!("solc-{}", tools::SOLC));
    if !link.is_symlink() {
        std::fs::create_dir_all(folder)?;
        std::os::unix::fs::symlink(solc, link)?;
    }
    Ok(home)
}

impl Client {
    pub fn start(server: &Server, root: &Path, settings: Value) -> Result<Self> {
        let mut command = Command::new(&server.command[0]);
        command.args(&server.command[1..]).current_dir(root).env("HOME", home()?);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).process_group(0);
        let launched = Instant::now();
        let mut child = command.spawn().with_context(|| format!("cannot run {:?}", server.command))?;
        let input = child.stdin.take().context("no input pipe")?;
        let output = child.stdout.take().context("no output pipe")?;
        let output = BufReader::with_capacity(READ_BUFFER_BYTES, output);
        let mut client = Client { child, input, output, serial: 0, incremental: false, replied: launched, launched };
        client.initialize(root, settings).with_context(|| format!("{:?}", server.command))?;
        Ok(client)
    }

    fn initialize(&mut self, root: &Path, settings: Value) -> Result<()> {
        let signatures = json!({"parameterInformation": {"labelOffsetSupport": true}, "activeParameterSupport": true});
        let capabilities = json!({"textDocument": {
            "hover": {"contentFormat": ["markdown"]},
            "completion": {"completionItem": {"labelDetailsSupport": true, "documentationFormat": ["markdown"]}},
            "signatureHelp": {"signatureInformation": signatures},
            "inlayHint": {},
            "publishDiagnostics": {},
        }});
        let parameters = json!({
            "processId": std::process::id(),
            "rootUri": uri(root),
            "workspaceFolders": [{"uri": uri(root), "name": "project"}],
            "capabilities": capabilities,
            "initializationOptions": settings,
        });
        let reply = self.request("initialize", parameters)?;
        ensure!(reply.is_object(), "the server refused `initialize`");
        let sync = &reply["capabilities"]["textDocumentSync"];
        let incremental = json!(TextDocumentSyncKind::INCREMENTAL);
        self.incremental = *sync == incremental || sync["change"] == incremental;
        self.notify("initialized", json!({}))
    }

    pub fn pid(&self) -> u32 {
        self.child.id()
    }

    pub fn notify(&mut self, method: &str, parameters: Value) -> Result<()> {
        self.send(json!({"jsonrpc": "2.0", "method": method, "params": parameters}))
    }

    /// The result, which is null for an error.
    pub fn request(&mut self, method: &str, parameters: Value) -> Result<Value> {
        self.serial += 1;
        self.send(json!({"jsonrpc": "2.0", "id": self.serial, "method": method, "params": parameters}))?;
        let deadline = Instant::now() + PATIENCE;
        loop {
            let mut reply = self.next_reply(deadline)?.with_context(|| format!("no answer to {method}"))?;
            if reply["id"] == self.serial {
                return Ok(reply["result"].take());
            }
        }
    }

    /// A request that no server knows: the floor of a round trip, and a way to wait for earlier messages.
    pub fn empty_request(&mut self) -> Result<()> {
        self.request("benchmark/empty", json!({}))?;
        Ok(())
    }

    pub fn open(&mut self, uri: &str, text: &str) -> Result<()> {
        let document = json!({"uri": uri, "languageId": "solidity", "version": 0, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}))
    }

    /// Tells of one edit: as a range, or as the whole text that it gives to a server that takes no ranges.
    pub fn change(&mut self, uri: &str, range: Range<Position>, text: &str, whole: &str) -> Result<()> {
        if !self.incremental {
            return self.replace(uri, whole);
        }
        self.did_change(uri, json!({"range": {"start": range.start, "end": range.end}, "text": text}))
    }

    pub fn replace(&mut self, uri: &str, whole: &str) -> Result<()> {
        self.did_change(uri, json!({"text": whole}))
    }

    fn did_change(&mut self, uri: &str, change: Value) -> Result<()> {
        self.serial += 1;
        let document = json!({"uri": uri, "version": self.serial});
        self.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": [change]}))
    }

    /// The first diagnostics that are published for the last change. Those without a version count as that.
    pub fn diagnostics(&mut self, uri: &str, deadline: Instant) -> Result<Option<Vec<Value>>> {
        let version = self.serial;
        let published = self.next_message(deadline, |message| {
            let parameters = &message["params"];
            let is_current = parameters["version"].as_u64().is_none_or(|it| it == version);
            message["method"] == "textDocument/publishDiagnostics" && parameters["uri"] == uri && is_current
        })?;
        Ok(published.and_then(|it| it["params"]["diagnostics"].as_array().cloned()))
    }

    /// Serves the server's own messages for a while.
    pub fn idle(&mut self, time: Duration) -> Result<()> {
        let deadline = Instant::now() + time;
        while self.next_reply(deadline)?.is_some() {}
        Ok(())
    }

    /// Waits until the server and the compilers that it runs have done nothing for a second.
    pub fn settle(&mut self) -> Result<()> {
        let deadline = Instant::now() + PATIENCE;
        loop {
            let before = process::tree_ticks(self.pid())?;
            self.idle(Duration::from_secs(1))?;
            // One tick allows for a timer.
            if process::tree_ticks(self.pid())?.abs_diff(before) <= 1 {
                return Ok(());
            }
            ensure!(Instant::now() < deadline, "the server never came to rest");
        }
    }

    fn send(&mut self, message: Value) -> Result<()> {
        let body = message.to_string();
        let frame = format!("Content-Length: {}\r\n\r\n{body}", body.len());
        self.input.write_all(frame.as_bytes()).context("the server has gone")
    }

    fn next_reply(&mut self, deadline: Instant) -> Result<Option<Value>> {
        self.next_message(deadline, |it| it.get("method").is_none())
    }

    /// Serves the server's other requests on the way.
    fn next_message(&mut self, deadline: Instant, is_wanted: impl Fn(&Value) -> bool) -> Result<Option<Value>> {
        while self.is_readable(deadline) {
            let body = self.read_body()?;
            self.replied = Instant::now();
            let message: Value = serde_json::from_slice(&body)?;
            if is_wanted(&message) {
                return Ok(Some(message));
            }
            if message.get("method").is_some()
                && let Some(id) = message.get("id")
            {
                // `workspace/configuration` wants an entry for each item.
                let result = message["params"]["items"].as_array().map(|items| vec![Value::Null; items.len()]);
                self.send(json!({"jsonrpc": "2.0", "id": id, "result": result}))?;
            }
        }
        Ok(None)
    }

    fn is_readable(&self, deadline: Instant) -> bool {
        if !self.output.buffer().is_empty() {
            return true;
        }
        let milliseconds = deadline.saturating_duration_since(Instant::now()).as_micros().div_ceil(1000) as i32;
        let mut pipe = libc::pollfd { fd: self.output.get_ref().as_raw_fd(), events: libc::POLLIN, revents: 0 };
        // SAFETY: `pipe` is one valid `pollfd`.
        unsafe { libc::poll(&mut pipe, 1, milliseconds) > 0 }
    }

    fn read_body(&mut self) -> Result<Vec<u8>> {
        let mut line = String::new();
        let mut length = 0;
        while line != "\r\n" {
            line.clear();
            ensure!(self.output.read_line(&mut line)? > 0, "the server has gone");
            if let Some(number) = line.to_ascii_lowercase().strip_prefix("content-length:") {
                length = number.trim().parse()?;
            }
        }
        let mut body = vec![0; length];
        self.output.read_exact(&mut body)?;
        Ok(body)
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        // SAFETY: the group is the child's own, and its id is not reused before the `wait`.
        unsafe { libc::killpg(self.pid() as i32, libc::SIGKILL) };
        let _ = self.child.wait();
    }
}
