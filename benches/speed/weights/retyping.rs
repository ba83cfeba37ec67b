//! Types a project's functions again, and asks for completion at their words.
//!
//! An eighth of the functions are emptied before indexing, so that no index has seen the answers. For the word `fee` in
//! `function f() { if (ok) { pay(fee); } }`, the buffer then holds `function f() { if (ok) { pay(‸ } }`.

use crate::client::{Client, Server};
use crate::emptied::EmptiedFile;
use crate::process;
use crate::project;
use crate::question::Sample;
use anyhow::Result;
use serde_json::json;
use solidx::syntax::body::{Body, Form};
use solidx::syntax::outline::Outline;
use solidx::syntax::{Kind, TokenId, TokenRange};
use solidx::{Source, Span};
use std::fs;
use std::path::Path;
use std::process::Command;

/// One function in this many is emptied.
const EMPTIED_ONE_IN: usize = 8;

const CLOSING_BRACE: &str = "\n    }";

pub struct Corpus {
    pub name: &'static str,
    package: &'static str,
    /// Where its own code is. The first is taken for `src` if the package has no `foundry.toml`.
    folders: &'static [&'static str],
    pub is_fitted_to: bool,
}

pub const CORPORA: [Corpus; 4] = [
    Corpus { name: "v4-core", package: project::V4_CORE, folders: &["src", "test"], is_fitted_to: true },
    Corpus { name: "OpenZeppelin", package: "@openzeppelin/contracts@5.7.0", folders: &["."], is_fitted_to: true },
    Corpus { name: "Solady", package: "solady@0.1.26", folders: &["src"], is_fitted_to: true },
    Corpus {
        name: "v4-periphery",
        package: "@uniswap/v4-periphery@1.0.3",
        folders: &["src", "test"],
        is_fitted_to: false,
    },
];

/// A word that the author wrote in a function that is now empty.
struct Word {
    text: String,
    /// Its file, by position.
    file: usize,
    /// Just after the function's opening brace, in the emptied file.
    insert_at: usize,
    /// The function's body up to the word.
    typed: String,
    /// How many braces are open in that.
    open_braces: usize,
}

/// Calls `answered` with each word of the sample, once the server has answered just before its first letter.
pub fn retype(
    server: &Server,
    corpus: &Corpus,
    sample: Sample,
    mut answered: impl FnMut(&str) -> Result<()>,
) -> Result<()> {
    let root = project::lay_out(corpus.package, &format!("retyped-{}", corpus.name))?;
    let configuration = root.join("foundry.toml");
    if !configuration.exists() {
        fs::write(configuration, format!("[profile.default]\nsrc = \"{}\"\n", corpus.folders[0]))?;
    }
    let mut random = fastrand::Rng::with_seed(sample.seed);
    let mut files = Vec::new();
    let mut words = Vec::new();
    let paths = corpus.folders.iter().flat_map(|folder| project::files_under(&root, folder));
    for path in paths.filter(|path| path.ends_with(".sol")) {
        files.push(empty_some_functions(&root.join(path), files.len(), &mut random, &mut words)?);
    }
    process::output(Command::new(env!("CARGO_BIN_EXE_solidx")).arg("index").arg(&root).arg("--compiler=embedded"))?;

    random.shuffle(&mut words);
    words.truncate(sample.size);
    words.sort_by_key(|word| word.file);
    let mut client = Client::start(server, &root, json!({"autoIndex": false, "diagnostics": false, "lint": false}))?;
    client.settle()?;
    for of_one_file in words.chunk_by(|a, b| a.file == b.file) {
        let file = &files[of_one_file[0].file];
        file.open(&mut client)?;
        for word in of_one_file {
            let closing = CLOSING_BRACE.repeat(word.open_braces);
            file.complete(&mut client, word.insert_at..word.insert_at, &word.typed, &closing)?;
            answered(&word.text)?;
        }
        client.notify("textDocument/didClose", json!({"textDocument": {"uri": file.uri}}))?;
    }
    Ok(())
}

/// Rewrites the file, and adds to `words` those that it has lost.
fn empty_some_functions(
    path: &Path,
    file: usize,
    random: &mut fastrand::Rng,
    words: &mut Vec<Word>,
) -> Result<EmptiedFile> {
    let text = fs::read_to_string(path)?;
    let outline = Outline::parse(&text);
    let source = Source::new(String::new(), text, outline, |_| None);
    let mut emptied = String::new();
    let mut copied = 0;
    for piece in source.outline.pieces.iter().filter(|piece| piece.form == Form::Callable) {
        let body = source.body_of(piece);
        let open = body.head().end;
        let Some(close) = body.partner(open) else { continue };
        if random.usize(..EMPTIED_ONE_IN) != 0 {
            continue;
        }
        let inside_start = body.token_span(open).end;
        emptied.push_str(Span::new(copied, inside_start).of(&source.text));
        let mut open_braces = 0;
        for token in TokenRange::new(open.next(), close).iter() {
            match body.kind(token) {
                Kind::OpenBrace => open_braces += 1,
                Kind::CloseBrace => open_braces -= 1,
                _ => {}
            }
            if can_be_offered(&body, token) {
                let typed = Span::new(inside_start, body.start(token)).of(&source.text).into();
                words.push(Word { text: body.word(token).into(), file, insert_at: emptied.len(), typed, open_braces });
            }
        }
        emptied.push_str(CLOSING_BRACE);
        copied = body.token_span(close).end;
    }
    emptied.push_str(&source.text[copied as usize..]);
    EmptiedFile::write(path, emptied)
}

/// False for punctuation, a literal, and a name that is being declared.
fn can_be_offered(body: &Body, token: TokenId) -> bool {
    match body.kind(token) {
        Kind::Name => body.named_by(token).is_some(),
        other => other.is_word(),
    }
}
