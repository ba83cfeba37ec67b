//! LSP's base protocol: each message is a `Content-Length` header, an empty line and a body.

use serde::Serialize;
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::sync::{Arc, Mutex, PoisonError};

/// As much as a pipe holds.
pub const BUFFER_BYTES: usize = 64 << 10;

/// The most memory that is reserved on the word of a header alone.
const MAX_RESERVED_BYTES: usize = 1 << 20;

/// The body of the next message, and of those that have come whole with it. `None` at the end of the input.
pub fn read_burst(input: &mut BufReader<impl Read>) -> Option<Vec<Vec<u8>>> {
    let mut burst = vec![read_body(input)?];
    loop {
        let mut rest = input.buffer();
        let Some(body) = read_body(&mut rest) else { return Some(burst) };
        input.consume(input.buffer().len() - rest.len());
        burst.push(body);
    }
}

/// `None` at the end of the input.
fn read_body(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let length = read_headers(input)?;
    let mut body = Vec::with_capacity((length as usize).min(MAX_RESERVED_BYTES));
    input.take(length).read_to_end(&mut body).ok()?;
    (body.len() as u64 == length).then_some(body)
}

/// Reads up to the first empty line after a valid `Content-Length`, and gives that length.
fn read_headers(input: &mut impl BufRead) -> Option<u64> {
    let mut length = None;
    let mut line = Vec::new();
    loop {
        line.clear();
        if input.read_until(b'\n', &mut line).ok()? == 0 {
            return None;
        }
        line.make_ascii_lowercase();
        let header = String::from_utf8_lossy(&line);
        if header.trim().is_empty() && length.is_some() {
            return length;
        }
        if let Some((_, value)) = header.split_once("content-length:")
            && let Ok(value) = value.trim().parse()
        {
            length = Some(value);
        }
    }
}

/// Writes messages to standard output. A failure is ignored: a client that has gone is noticed by the end of the input.
#[derive(Clone)]
pub struct Outbox(Arc<Mutex<BufWriter<File>>>);

impl Outbox {
    /// `Stdout` itself is buffered by lines. It would send each header alone, and so wake the client twice.
    pub fn new() -> io::Result<Self> {
        #[cfg(unix)]
        let output = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned()?;
        #[cfg(windows)]
        let output = std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned()?;
        let writer = BufWriter::with_capacity(BUFFER_BYTES, File::from(output));
        Ok(Outbox(Arc::new(Mutex::new(writer))))
    }

    pub fn send(&self, message: &impl Serialize) {
        if let Ok(body) = serde_json::to_vec(message) {
            self.send_body(&body);
        }
    }

    pub fn send_body(&self, body: &[u8]) {
        let _ = self.write_frame(body);
    }

    fn write_frame(&self, body: &[u8]) -> io::Result<()> {
        let mut output = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        write!(output, "Content-Length: {}\r\n\r\n", body.len())?;
        output.write_all(body)?;
        output.flush()
    }
}
