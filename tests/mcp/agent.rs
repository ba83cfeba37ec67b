//! A client of the server, as small as can be.

use crate::project::Project;
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

pub struct Agent {
    pub server: Child,
    output: BufReader<ChildStdout>,
    /// Shown as `$TMP`.
    outer: String,
    last_id: u64,
    /// What it answers when the server asks for its roots.
    roots: Value,
}

impl Agent {
    pub fn new(project: &Project) -> Agent {
        Agent::with_flags(project, "")
    }

    pub fn with_flags(project: &Project, flags: &str) -> Agent {
        Agent::open(project, &mut project.command(&format!("mcp {flags}")), json!({}))
    }

    pub fn open(project: &Project, command: &mut Command, capabilities: Value) -> Agent {
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let output = BufReader::new(server.stdout.take().unwrap());
        let outer = project.outer.display().to_string();
        let mut agent = Agent { server, output, outer, last_id: 0, roots: json!([]) };
        let client = json!({"name": "test", "version": "0"});
        let hello = json!({"protocolVersion": "2025-06-18", "capabilities": capabilities, "clientInfo": client});
        let opened = agent.request("initialize", hello);
        assert_eq!(opened["result"]["protocolVersion"], "2025-06-18");
        agent.notify("notifications/initialized", json!({}));
        agent
    }

    /// `folders` are beside the project, and spelled as in a URI.
    pub fn set_roots(&mut self, folders: &[&str]) {
        self.roots = folders.iter().map(|it| json!({"uri": format!("file://{}/{it}", self.outer)})).collect();
        self.notify("notifications/roots/list_changed", json!({}));
    }

    pub fn write(&mut self, line: &str) {
        writeln!(self.server.stdin.as_mut().unwrap(), "{line}").unwrap();
    }

    pub fn notify(&mut self, method: &str, parameters: Value) {
        self.write(&json!({"jsonrpc": "2.0", "method": method, "params": parameters}).to_string());
    }

    /// Gives the request's id.
    pub fn send(&mut self, method: &str, parameters: Value) -> u64 {
        self.last_id += 1;
        self.write(&json!({"jsonrpc": "2.0", "id": self.last_id, "method": method, "params": parameters}).to_string());
        self.last_id
    }

    pub fn start(&mut self, tool: &str, arguments: Value) -> u64 {
        self.send("tools/call", json!({"name": tool, "arguments": arguments}))
    }

    pub fn receive(&mut self) -> Value {
        loop {
            let mut line = String::new();
            self.output.read_line(&mut line).unwrap();
            let message: Value = serde_json::from_str(&line.replace(&self.outer, "$TMP")).unwrap();
            if message["method"] != "roots/list" {
                return message;
            }
            self.write(&json!({"jsonrpc": "2.0", "id": message["id"], "result": {"roots": self.roots}}).to_string());
        }
    }

    pub fn request(&mut self, method: &str, parameters: Value) -> Value {
        let id = self.send(method, parameters);
        let response = self.receive();
        assert_eq!(response["id"], id, "{response}");
        response
    }

    /// The text of a call that must succeed.
    #[track_caller]
    pub fn call(&mut self, tool: &str, arguments: Value) -> String {
        text(&self.request("tools/call", json!({"name": tool, "arguments": arguments})), false)
    }

    /// The text of a call that must give a tool error.
    #[track_caller]
    pub fn fail(&mut self, tool: &str, arguments: Value) -> String {
        text(&self.request("tools/call", json!({"name": tool, "arguments": arguments})), true)
    }
}

impl Drop for Agent {
    fn drop(&mut self) {
        // This closes its input first.
        let _ = self.server.wait();
    }
}

/// Without the line that names the project, where that is the usual one.
#[track_caller]
pub fn text(response: &Value, is_error: bool) -> String {
    assert_eq!(response["result"]["isError"], is_error, "{response}");
    let whole = whole_text(response);
    whole.strip_prefix("project: $TMP/project\n").unwrap_or(&whole).into()
}

/// The block that names the project, and then the answer, which was sent first. A tab is shown as ` | `.
pub fn whole_text(response: &Value) -> String {
    let blocks = response["result"]["content"].as_array().unwrap();
    let texts: Vec<&str> = blocks.iter().rev().map(|block| block["text"].as_str().unwrap()).collect();
    texts.join("\n").replace('\t', " | ") + "\n"
}
