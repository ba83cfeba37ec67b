//! Splits a NatSpec comment into its tags.

use crate::syntax::outline::DeclKind;
use crate::syntax::source::Symbol;
use crate::syntax::text::Span;
use crate::syntax::words::is_name_char;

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

/// Where `part`, a slice of `text`, starts.
fn offset_in(text: &str, part: &str) -> u32 {
    (part.as_ptr().addr() - text.as_ptr().addr()) as u32
}

/// The lines of a comment without their marks.
fn lines(text: &str, comment: Span) -> impl Iterator<Item = &str> {
    let whole = comment.of(text);
    let inner = whole.strip_prefix("/**").map(|it| it.strip_suffix("*/").unwrap_or(it).trim_end_matches('*'));
    let lines = inner.unwrap_or(whole).lines().flat_map(|it| it.split('\r'));
    lines.map(move |line| {
        let bare = line.trim_start();
        let content = match inner {
            None => bare.strip_prefix("///").unwrap_or(bare),
            Some(_) => bare.strip_prefix('*').unwrap_or(bare),
        };
        content.trim_end()
    })
}

/// The tags written on a declaration, without any that it inherits.
pub fn own_tags(symbol: Symbol) -> Vec<Tag> {
    if symbol.doc.is_empty() {
        return Vec::new();
    }
    let mut raw: Vec<(TagKind, Vec<&str>)> = Vec::new();
    for mut line in lines(&symbol.source.text, symbol.doc) {
        let mut is_line_start = true;
        loop {
            let split = split_at_tag(line, is_line_start);
            is_line_start = false;
            let before = split.map_or(line, |(before, ..)| before).trim_end();
            if raw.is_empty() && !before.is_empty() {
                raw.push((TagKind::Notice, Vec::new()));
            }
            let is_whole_line = split.is_none();
            if (is_whole_line || !before.is_empty())
                && let Some((_, lines)) = raw.last_mut()
            {
                lines.push(before);
            }
            let Some((_, word, after)) = split else { break };
            raw.push((TagKind::parse(word), Vec::new()));
            line = after;
        }
    }
    let mut returns = 0;
    raw.into_iter().map(|(kind, lines)| finish(symbol, kind, lines, &mut returns)).collect()
}

/// What follows `erc7201:` in the `@custom:storage-location` of a struct.
pub fn namespace_id(structure: Symbol) -> Option<String> {
    if structure.kind != DeclKind::Struct {
        return None;
    }
    let tag = own_tags(structure).into_iter().find(|tag| tag.kind.as_str() == "custom:storage-location")?;
    Some(tag.text.split_whitespace().next()?.strip_prefix("erc7201:")?.into())
}

/// The text before the first tag, the tag without its `@`, and the text after it.
/// A tag starts a line. Known ones also count further along, outside code spans, as in `/** @dev A. @param b B. */`.
fn split_at_tag(text: &str, is_line_start: bool) -> Option<(&str, &str, &str)> {
    let mut is_first = is_line_start;
    let mut is_in_code = false;
    for word in text.split_whitespace() {
        let before = text.get(..offset_in(text, word) as usize)?;
        if let Some(name) = word.strip_prefix('@') {
            let is_known = !matches!(TagKind::parse(name), TagKind::Other(_)) || name.starts_with("custom:");
            let counts_further_along = is_known && before.ends_with(' ') && !is_in_code;
            let counts_as_first = is_first && !name.is_empty() && !name.contains('/');
            if counts_further_along || counts_as_first {
                return Some((before, name, text.get(before.len() + word.len()..)?));
            }
        }
        is_first = false;
        is_in_code ^= word.matches('`').count() % 2 == 1;
    }
    None
}

/// `returns` counts the `@return` tags so far: one that names no return value is about the next in order.
fn finish(symbol: Symbol, kind: TagKind, mut lines: Vec<&str>, returns: &mut usize) -> Tag {
    lines.drain(..lines.iter().take_while(|line| line.is_empty()).count());
    let first = lines.first().copied();
    let rest = first.unwrap_or_default().trim_start();
    let is_in_name = |c: char| is_name_char(c) || c == '.' && kind == TagKind::Inheritdoc;
    let word = rest.split(|c| !is_in_name(c)).next().unwrap_or_default();
    let (is_name, position) = match kind {
        TagKind::Inheritdoc => (true, None),
        TagKind::Param => {
            let mut documented =
                symbol.children().filter(|it| it.kind != DeclKind::Return && it.kind != DeclKind::Local);
            (true, documented.position(|it| !word.is_empty() && it.name == word))
        }
        TagKind::Return => {
            let named = symbol.returns().position(|it| !word.is_empty() && it.name == word);
            let position = named.unwrap_or(*returns);
            *returns += 1;
            (named.is_some(), Some(position))
        }
        _ => (false, None),
    };
    let name = if is_name { word } else { "" };
    let start = first.map_or(0, |it| offset_in(&symbol.source.text, it.trim_start()));
    let mut text = vec![rest.strip_prefix(name).unwrap_or(rest)];
    text.extend(unindented(lines.get(1..).unwrap_or_default()));
    let name_span = Span::new(start, start + name.len() as u32);
    Tag { kind, name: name.into(), name_span, position, text: text.join("\n").trim().into() }
}

/// The lines keep their indentation relative to one another, for lists and code.
fn unindented<'t>(lines: &[&'t str]) -> impl Iterator<Item = &'t str> {
    let indent_of = |line: &&str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let indent = lines.iter().filter(|line| !line.is_empty()).map(indent_of).min().unwrap_or(0);
    lines.iter().map(move |line| line.get(indent..).unwrap_or(""))
}
