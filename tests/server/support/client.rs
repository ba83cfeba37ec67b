//! JSON-RPC with a server process.

use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

/// Only so that a hang fails. No test depends on how fast anything is.
const PATIENCE: Duration = Duration::from_secs(180);

pub struct Client {
    pub process: Child,
    pub input: Option<ChildStdin>,
    messages: Receiver<Value>,
    last_id: u64,
    /// The server's notifications and requests that nothing has waited for yet.
    pub heard: Vec<Value>,
    /// The answer to `workspace/configuration`.
    pub settings: Value,
}

impl Client {
    pub fn start(command: &mut Command) -> Client {
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(process.stdout.take().unwrap());
        let (sender, messages) = channel();
        std::thread::spawn(move || {
            let mut header = String::new();
            while output.read_line(&mut header).is_ok_and(|read| read > 0) && output.read_line(&mut header).is_ok() {
                let mut body = vec![0; std::mem::take(&mut header)["Content-Length:".len()..].trim().parse().unwrap()];
                if output.read_exact(&mut body).is_err() || sender.send(serde_json::from_slice(&body).unwrap()).is_err()
                {
                    break;
                }
            }
        });
        Client { input: process.stdin.take(), process, messages, last_id: 0, heard: Vec::new(), settings: Value::Null }
    }

    pub fn send_raw(&mut self, body: &str) {
        self.input
            .as_mut()
            .unwrap()
            .write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())
            .unwrap();
    }

    pub fn notify(&mut self, method: &str, parameters: Value) {
        self.send_raw(&json!({ "jsonrpc": "2.0", "method": method, "params": parameters }).to_string());
    }

    /// Sends a request without waiting, and gives its id.
    pub fn send(&mut self, method: &str, parameters: Value) -> u64 {
        self.last_id += 1;
        self.send_raw(
            &json!({ "jsonrpc": "2.0", "id": self.last_id, "method": method, "params": parameters }).to_string(),
        );
        self.last_id
    }

    fn receive(&mut self) -> Value {
        let message = self.messages.recv_timeout(PATIENCE).unwrap_or_else(|it| panic!("{it}; heard {:#?}", self.heard));
        if message["method"].is_string() && !message["id"].is_null() {
            let result = (message["method"] == "workspace/configuration").then_some([&self.settings]);
            self.send_raw(&json!({ "jsonrpc": "2.0", "id": message["id"], "result": result }).to_string());
        }
        message
    }

    /// The next response, whole.
    pub fn response(&mut self) -> Value {
        loop {
            match self.receive() {
                message if message["method"].is_string() => self.heard.push(message),
                response => return response,
            }
        }
    }

    /// The result, or the error's message.
    pub fn try_request(&mut self, method: &str, parameters: Value) -> Result<Value, String> {
        let id = self.send(method, parameters);
        let mut response = self.response();
        assert_eq!(response["id"], id);
        match response["error"]["message"].as_str() {
            Some(message) => Err(message.into()),
            None => Ok(response["result"].take()),
        }
    }

    pub fn request(&mut self, method: &str, parameters: Value) -> Value {
        self.try_request(method, parameters).unwrap_or_else(|error| panic!("{method}: {error}"))
    }

    /// The parameters of the first message of the server's with this method that passes `test`.
    pub fn wait_for(&mut self, method: &str, test: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(at) = self.heard.iter().position(|it| it["method"] == method && test(&it["params"])) {
                return self.heard.remove(at)["params"].take();
            }
            let message = self.receive();
            self.heard.push(message);
        }
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
