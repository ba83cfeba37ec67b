//! Splits a NatSpec comment into its tags.

use crate::outline::DeclKind;
use crate::source::Symbol;
use crate::syntax::words::is_name_byte;
use crate::text::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TagKind {
    Title,
    Author,
    /// Untagged text too.
    Notice,
    Dev,
    Param,
    Return,
    Inheritdoc,
    /// `custom:…`, or a tag that solc does not know, without the `@`.
    Other(String),
}

impl TagKind {
    fn parse(word: &str) -> Self {
        let known = [Self::Title, Self::Author, Self::Notice, Self::Dev, Self::Param, Self::Return, Self::Inheritdoc];
        known.into_iter().find(|it| it.as_str() == word).unwrap_or_else(|| Self::Other(word.into()))
    }

    pub fn as_str(&self) -> &str {
        match self {
            Self::Title => "title",
            Self::Author => "author",
            Self::Notice => "notice",
            Self::Dev => "dev",
            Self::Param => "param",
            Self::Return => "return",
            Self::Inheritdoc => "inheritdoc",
            Self::Other(word) => word,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tag {
    pub kind: TagKind,
    /// The parameter or return value, or the contract after `@inheritdoc`. Empty if there is none.
    pub name: String,
    /// Where that name is written, in the file of the comment.
    pub name_span: Span,
    /// Which parameter or return value it is about.
    pub position: Option<usize>,
    /// With its line breaks.
    pub text: String,
}

/// The lines of a comment without their marks, each with its offset.
fn lines(text: &str, comment: Span) -> impl Iterator<Item = (u32, &str)> {
    let whole = comment.of(text);
    let inner = whole.strip_prefix("/**").map(|it| it.strip_suffix("*/").unwrap_or(it).trim_end_matches('*'));
    inner.unwrap_or(whole).split_inclusive('\n').map(move |line| {
        let bare = line.trim_start();
        let content = match inner {
            None => bare.strip_prefix("///").unwrap_or(bare),
            Some(_) => bare.strip_prefix('*').unwrap_or(bare),
        };
        ((content.as_ptr().addr() - text.as_ptr().addr()) as u32, content.trim_end())
    })
}

/// The tags written on a declaration, without any that it inherits.
pub fn own_tags(symbol: Symbol) -> Vec<Tag> {
    if symbol.doc.is_empty() {
        return Vec::new();
    }
    let mut raw: Vec<(TagKind, Vec<(u32, &str)>)> = Vec::new();
    for (offset, line) in lines(&symbol.source.text, symbol.doc) {
        // A tag starts a line. Known ones also count further along, as in `/** @dev A. @param b B. */`.
        let mut starts = line.match_indices('@').map(|(at, _)| at).filter(|&at| {
            let (before, word) = (&line[..at], tag_word(&line[at + 1..]));
            let is_known = !matches!(TagKind::parse(word), TagKind::Other(_)) || word.starts_with("custom:");
            is_known && before.ends_with(' ') && before.matches('`').count() % 2 == 0
                || before.trim().is_empty() && !word.is_empty() && !word.contains('/')
        });
        let mut from = 0;
        loop {
            let next = starts.next();
            let part = &line[from..next.unwrap_or(line.len()).max(from)];
            let is_blank = part.trim().is_empty();
            if raw.is_empty() && !is_blank {
                raw.push((TagKind::Notice, Vec::new()));
            }
            if let Some((_, lines)) = raw.last_mut().filter(|_| !is_blank || next.is_none()) {
                lines.push((offset + from as u32, part.trim_end()));
            }
            let Some(at) = next else { break };
            let word = tag_word(&line[at + 1..]);
            raw.push((TagKind::parse(word), Vec::new()));
            from = at + 1 + word.len();
        }
    }
    let mut returns = 0;
    raw.into_iter().map(|(kind, lines)| finish(symbol, kind, lines, &mut returns)).collect()
}

fn tag_word(rest: &str) -> &str {
    rest.split(char::is_whitespace).next().unwrap_or(rest)
}

fn finish(symbol: Symbol, kind: TagKind, mut lines: Vec<(u32, &str)>, returns: &mut usize) -> Tag {
    lines.drain(..lines.iter().take_while(|(_, line)| line.trim().is_empty()).count());
    let (offset, first) = lines.first().copied().unwrap_or_default();
    let rest = first.trim_start();
    let in_name = |byte: &u8| is_name_byte(*byte) || *byte == b'.' && kind == TagKind::Inheritdoc;
    let word = &rest[..rest.bytes().take_while(in_name).count()];
    let (is_name, position) = match kind {
        TagKind::Inheritdoc => (true, None),
        TagKind::Param => {
            let mut documented =
                symbol.children().filter(|it| it.kind != DeclKind::Return && it.kind != DeclKind::Local);
            (true, documented.position(|it| !word.is_empty() && it.name == word))
        }
        TagKind::Return => {
            let named = symbol.returns().position(|it| !word.is_empty() && it.name == word);
            *returns += 1;
            (named.is_some(), named.or(Some(*returns - 1)))
        }
        _ => (false, None),
    };
    let name = if is_name { word } else { "" };
    let start = offset + (first.len() - rest.len()) as u32;
    // Further lines keep their indentation relative to one another, for lists and code.
    let further = || lines.iter().skip(1).map(|(_, line)| *line);
    let indents = further().filter(|it| !it.is_empty()).map(|it| it.len() - it.trim_start_matches([' ', '\t']).len());
    let indent = indents.min().unwrap_or(0);
    let text: Vec<&str> =
        [&rest[name.len()..]].into_iter().chain(further().map(|it| it.get(indent..).unwrap_or(""))).collect();
    let name_span = Span::new(start, start + name.len() as u32);
    Tag { kind, name: name.into(), name_span, position, text: text.join("\n").trim().into() }
}
