//! A file in which some functions were emptied before indexing, so that the server cannot learn the answers from it.

use crate::client::{self, Client};
use crate::text::Text;
use anyhow::Result;
use serde_json::{Value, json};
use std::fs;
use std::ops::Range;
use std::path::Path;

pub struct EmptiedFile {
    pub uri: String,
    text: Text,
}

impl EmptiedFile {
    pub fn write(path: &Path, text: String) -> Result<Self> {
        fs::write(path, &text)?;
        Ok(EmptiedFile { uri: client::uri(path), text: Text::new(text) })
    }

    pub fn open(&self, client: &mut Client) -> Result<()> {
        client.open(&self.uri, &self.text.saved)
    }

    /// Puts `typed` and `closing` in the place of `blank`, asks for completion between the two, and undoes the edit.
    pub fn complete(&self, client: &mut Client, blank: Range<usize>, typed: &str, closing: &str) -> Result<Value> {
        let saved = &self.text.saved;
        let inserted = format!("{typed}{closing}");
        let buffer = Text::new([&saved[..blank.start], &inserted, &saved[blank.end..]].concat());
        let start = self.text.position(blank.start);
        client.change(&self.uri, start..self.text.position(blank.end), &inserted, &buffer.saved)?;

        let cursor = buffer.position(blank.start + typed.len());
        let parameters = json!({"textDocument": {"uri": self.uri}, "position": cursor});
        let completion = client.request("textDocument/completion", parameters)?;

        let end = buffer.position(blank.start + inserted.len());
        client.change(&self.uri, start..end, &saved[blank], saved)?;
        Ok(completion)
    }
}
