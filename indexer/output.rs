//! All that solidx prints goes through here, so that no text from a project reaches a terminal or a CI log as it is.

use anyhow::{Context, Result};
use solidx::project::printable::{self, one_line};
use std::fmt;
use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

#[derive(Clone, Copy)]
pub enum Level {
    Error,
    Warning,
    Note,
}

impl Level {
    /// What a message of this level starts with.
    pub fn prefix(self) -> &'static str {
        match self {
            Level::Error => "error: ",
            Level::Warning => "warning: ",
            Level::Note => "note: ",
        }
    }
}

/// An error with a list under it. Any other message is kept to one line.
#[derive(Debug)]
pub struct ListError {
    pub message: String,
    pub items: Vec<String>,
}

impl fmt::Display for ListError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} {}", self.message, self.items.join(", "))
    }
}

impl std::error::Error for ListError {}

/// Prints `warning: …` or the like on stderr.
pub fn tell(level: Level, message: &str) {
    let _ = writeln!(io::stderr(), "{}{}", level.prefix(), one_line(message));
}

pub fn tell_each(level: Level, messages: &[String]) {
    for message in messages {
        tell(level, message);
    }
}

pub fn tell_error(error: &anyhow::Error) {
    let Some(ListError { message, items }) = error.downcast_ref() else {
        return tell(Level::Error, &format!("{error:#}"));
    };
    tell(Level::Error, message);
    for item in items {
        let _ = writeln!(io::stderr(), "  {}", one_line(item));
    }
}

pub fn print_line(line: &str) -> Result<()> {
    write(&(one_line(line) + "\n")).map(drop)
}

/// For text whose line breaks are solidx's own.
pub fn print_lines(text: &str) -> Result<()> {
    write(&(printable::lines(text.trim_end_matches('\n')) + "\n")).map(drop)
}

pub fn print_json(value: &impl serde::Serialize) -> Result<()> {
    write(&(printable::json(&serde_json::to_string(value)?) + "\n")).map(drop)
}

/// Whether anybody still reads stdout.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reader {
    Present,
    Gone,
}

/// For text that is safe already. A reader that has left, as `head` does, is no failure. A full disk is.
pub fn write(text: &str) -> Result<Reader> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(Reader::Gone),
        written => written.map(|()| Reader::Present).context("cannot write the output"),
    }
}

/// The exit status of a command that has no result to give.
pub const COULD_NOT_RUN: u8 = 2;

/// 1 for a finding, and otherwise 0.
pub fn exit_code(is_finding: bool) -> ExitCode {
    ExitCode::from(u8::from(is_finding))
}

/// `1 file`, `2 files`
pub fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// `a, b`, or `a, b and 3 more`
pub fn first_few(items: &[String], limit: usize) -> String {
    match items.split_at_checked(limit) {
        Some((shown, rest @ [_, ..])) => format!("{} and {} more", shown.join(", "), rest.len()),
        _ => items.join(", "),
    }
}

/// `a.sol`, or `a.sol and 3 more files`.
pub fn some_of(paths: &[&str]) -> String {
    match paths {
        [] => "no file".into(),
        [only] => only.to_string(),
        [first, second] => format!("{first} and {second}"),
        [first, rest @ ..] => format!("{first} and {} more files", rest.len()),
    }
}

/// `text`, or its start with a mark that says how long it is. `advice` goes into the mark.
pub fn cut(text: &str, max_chars: usize, advice: &str) -> String {
    if text.chars().nth(max_chars).is_none() {
        return text.into();
    }
    let start: String = text.chars().take(max_chars).collect();
    format!("{start}…[cut: {max_chars} of {} characters{advice}]", text.chars().count())
}
